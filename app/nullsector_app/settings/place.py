"""What the Layout screen's search may do."""

from nullsector.model.bounds import Bounded
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import ELEMENTS
from nullsector_app.settings.kinds import Length, Number, Phrase, Switch, Whole
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax.options import parse_element_numbers, restate_element_numbers

STAND_INS = {name: f"place.{name}" for name in ("min_spacing", "aperture", "main_lobe")}
"""Settings of the design that the search reads, and those that it reads where they do not apply."""

_DESIGN = DesignSettings.declarations()
_MOVING = Rule(
    lambda settings: settings.keep is None,
    "where elements move, with no sites to keep",
    first="place.keep",
)


def _length(blank: str) -> Length:
    """A positive length, checked as an aperture is."""
    kind = _DESIGN["aperture"].kind
    assert isinstance(kind, Length)
    return Length(kind.check, blank=blank)


class PlaceSettings(Section):
    min_spacing: float | str = setting(
        0.0, _DESIGN["min_spacing"].kind, "Minimum spacing", "No two elements come closer."
    )
    aperture: float | str | None = setting(
        None,
        _length("as it is"),
        "Aperture L",
        "A line's length, a grid's side, or the diameter of any other plane.",
        _MOVING,
    )
    main_lobe: str | None = setting(
        None,
        _DESIGN["main_lobe"].kind,
        "Main lobe half-width",
        "Sidelobes count from here: in u, or as 5°. By default the present beam is held.",
    )
    keep: int | None = setting(
        None,
        Whole(Bounded.between(2, 100_000), blank="all", unit=ELEMENTS.unit),
        "Sites to keep",
        "Thinning: nothing moves, and this many of the array's sites are chosen.",
        also="thinning, thinned array, sparse array",
    )
    fixed: str | None = setting(
        None,
        Phrase(parse_element_numbers, blank="none", wide=True, restate=restate_element_numbers),
        "Fixed elements",
        "Elements that stay where they are, counted from 1, such as 1,5.",
        also="locked elements, pinned elements",
    )
    max_move: float | str | None = setting(
        None,
        _length("any"),
        "Largest move",
        "How far an element may go from where it is.",
        _MOVING,
        also="displacement limit",
    )
    symmetric: bool = setting(
        False,
        Switch(),
        "Symmetric",
        "Each element has a partner opposite to it.",
        also="symmetry, mirror",
    )
    effort: float = setting(
        1.0,
        Number(Bounded.between(0.01, 100), (0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0)),
        "Effort",
        "How long to search: 2 is twice as long. The same seed and effort always give the "
        "same layout.",
        also="optimisation time, iterations",
    )
