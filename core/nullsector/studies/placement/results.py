"""What a search for a layout gives."""

from dataclasses import dataclass

from nullsector._common.printing import readable
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.synthesis import Solution


@readable
@dataclass(frozen=True, eq=False)
class Placement:
    """A layout and its figures on the expected pattern. Over a scan each is the worst beam's.

    Attributes
    ----------
    design : Design
        The design on this layout. Its mask, if it has one, starts where the search held it.
    solution : Solution
        The method's weights for the design's own beam.
    main_lobe : float
        The half-width in u, or the radius in (u, v), that was held.
    sidelobe_db : float
        The highest level outside that main lobe. Under a sloped mask, it is where the margin is
        least, and in dBi if the mask is.
    sector_db : float or None
        The mean level in the sectors, or with none at the point nulls.
    margin_db : float or None
        The least margin on the specification, if there is one.
    sites : tuple of int, or None
        After thinning, the sites that were kept, counted from 0.
    before : Placement or None
        The same figures for the layout that the search started from, whose own `before` is None.
    warnings : tuple of str
        What the designer should know.
    """

    design: Design
    solution: Solution
    main_lobe: float
    sidelobe_db: float
    sector_db: float | None
    margin_db: float | None
    sites: tuple[int, ...] | None = None
    before: "Placement | None" = None
    warnings: tuple[str, ...] = ()

    @property
    def layout(self) -> Layout:
        """Where the elements go."""
        return self.design.layout
