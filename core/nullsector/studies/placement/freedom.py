"""What a search may do to a layout, and the designs whose elements must stay."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nullsector._common import checks
from nullsector.exceptions import InputError
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.tapers import GivenWeights
from nullsector.synthesis import Given, Method, Quantiser


@dataclass(frozen=True, kw_only=True)
class Freedom:
    """Where `place` may put the elements. Lengths are in wavelengths.

    Parameters
    ----------
    min_spacing : float
        No two elements come closer.
    aperture : float or (float, float), optional
        A line's length, a disc's diameter, or a rectangle's sides along x and y. An element stands
        at each end of a line. By default a line has the layout's aperture, and a plane the smaller
        of the disc and the rectangle that just hold its elements.
    keep : int, optional
        Nothing moves, and this many of the layout's sites are chosen. A line keeps its ends.
    fixed : sequence of int
        Elements, counted from 0, that stay where they are.
    max_move : float, optional
        How far an element may go from where it is. A line's end elements then stay.
    symmetric : bool
        Each element has a partner opposite to it, through the centre of the aperture.

    Raises
    ------
    InputError
        If a value is out of range, or `keep` is given with `aperture` or `max_move`.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.Freedom(min_spacing=0.5, fixed=[4, 0]).fixed
    (0, 4)
    """

    min_spacing: float = 0.0
    aperture: float | tuple[float, float] | None = None
    keep: int | None = None
    fixed: Sequence[int] = ()
    max_move: float | None = None
    symmetric: bool = False

    def __post_init__(self) -> None:
        checks.non_negative(self.min_spacing, "The minimum spacing")
        if self.aperture is not None:
            sides = self.aperture if isinstance(self.aperture, tuple | list) else [self.aperture]
            if len(sides) not in (1, 2):
                raise InputError("An aperture is one length, or a rectangle's (width, height).")
            for side in sides:
                checks.aperture(side)
        if np.ndim(self.fixed) != 1:
            raise InputError(f"List the fixed elements' indices, not {self.fixed!r}.")
        fixed = {checks.whole(index, "A fixed element's index", 0) for index in self.fixed}
        object.__setattr__(self, "fixed", tuple(sorted(fixed)))
        if self.max_move is not None:
            checks.positive(self.max_move, "The largest move")
        if self.keep is None:
            return
        checks.whole(self.keep, "The number of sites to keep", 2)
        if self.max_move is not None or self.aperture is not None:
            raise InputError(
                "Thinning chooses among sites and moves nothing: leave out the largest move and "
                "the aperture, or the number to keep.",
                arguments=["keep", "max_move"],
            )


def check_thinnable(method: Method, quantiser: Quantiser | None) -> None:
    """Refuses what is listed by element number, since thinning numbers the elements afresh."""
    costs = getattr(method, "element_costs", "uniform")
    lists = {
        "controlled": ("The controlled elements", getattr(method, "controlled", None) is not None),
        "element_costs": ("Costs for each element", not isinstance(costs, str)),
    }
    for part in ("phase", "gain"):
        states = getattr(quantiser, f"{part}_states", None)
        is_listed = states is not None and states.values.ndim == 2
        lists[f"{part}_states"] = (f"{part.capitalize()} states for each channel", is_listed)
    for argument, (subject, is_listed) in lists.items():
        if is_listed:
            raise InputError(
                f"{subject} go by the elements' numbers, which thinning changes: leave them out "
                "to thin the array, and give them for the new layout.",
                arguments=[argument],
            )


def check_movable(design: Design, method: Method, freedom: Freedom) -> None:
    """Refuses a design that holds data for its present positions alone."""
    count = len(design.layout)
    taper = getattr(method, "taper", None)
    is_given = isinstance(taper, GivenWeights)
    has_phases = isinstance(taper, GivenWeights) and np.iscomplexobj(taper.weights)
    has_patterns = design.element is not None and design.element.count > 1
    for is_bound, subject, argument in (
        (has_patterns, "Patterns for each element belong", "element"),
        (isinstance(design.coupling, SMatrixCoupling), "An S-matrix belongs", "coupling"),
        (design.calibration is not None, "A calibration belongs", "calibration"),
        (isinstance(method, Given), "Given weights belong", "method"),
        (has_phases or (is_given and freedom.keep), "A given taper belongs", "taper"),
    ):
        if is_bound:
            raise InputError(
                f"{subject} to fixed positions, and would not hold for another layout: leave "
                "that out to place the elements.",
                arguments=[argument],
            )
    shared = design.tolerance.shared
    if shared is not None and freedom.keep is None and isinstance(shared.panel_size, tuple):
        raise InputError(
            "Panels of columns and rows belong to a grid, which moved elements would leave: thin "
            "the grid, name the panels in a column of the layout, or leave them out.",
            arguments=["panel_size"],
        )
    if shared is not None and freedom.keep is not None and shared.panels is not None:
        raise InputError(
            "Named panels belong to all the sites, and thinning does not follow them: give a "
            "panel size, or leave them out.",
            arguments=["panel_size"],
        )
    if design.radiator is not None and not _face_alike(design.layout):
        raise InputError(
            "The elements face different ways, which the search for a layout does not follow: "
            "leave out their normals and turns, or the element pattern.",
            arguments=["layout", "element"],
        )
    if freedom.fixed and freedom.fixed[-1] >= count:
        raise InputError(
            f"Element number {freedom.fixed[-1] + 1:,}, counting from 1, is fixed, but the array "
            f"has {count:,} elements: choose among those.",
            arguments=["fixed"],
        )
    if design.layout.extent == 0:
        raise InputError("The array is one point, and has no sidelobes: use more elements.")


def _face_alike(layout: Layout) -> bool:
    facings = (layout.normals, layout.turns_deg)
    return all(each is None or np.allclose(each, each[0]) for each in facings)
