"""The mask that the sidelobes must stay under, and the elements that are known to be dead."""

from nullsector.model.bounds import Allowed
from nullsector_app.settings.kinds import MaskLevels, Phrase, even_stops
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax import parse_half_width
from nullsector_app.settings.syntax.numbers import LEVEL_DB
from nullsector_app.settings.syntax.options import parse_dead, restate_element_numbers
from nullsector_app.settings.syntax.restating import restate_half_width

# The Tolerance screen's settings that the mask method and the other screens read too.
REQUIREMENT_KEYS = ("tolerance.level", "tolerance.yield")


class SpecificationSettings(Section):
    mask: float | str | None = setting(
        None,
        MaskLevels(
            Allowed.MASK_LEVEL_DB,
            even_stops(-60, -5, 0.5),
            blank="none",
            unit=LEVEL_DB,
        ),
        "Sidelobe mask, dB",
        "One level for all that is outside the main lobe, or a slope through corners at angles "
        "from the beam, as 4deg:-20,40deg:-45. The corners' levels may be in dBi.",
        also="sidelobe level, SLL, sidelobe specification, sidelobe limit, envelope, template",
    )
    main_lobe: str | None = setting(
        None,
        Phrase(parse_half_width, blank="auto", restate=restate_half_width),
        "Main lobe half-width",
        "Where the mask starts: in u, or as 5°. A radius on a planar array.",
        Rule(
            lambda settings: isinstance(settings.mask, float),
            "with a mask of one level",
            first="mask",
        ),
        also="beamwidth, beam width, mainlobe, main beam",
    )
    dead: str | None = setting(
        None,
        Phrase(parse_dead, blank="none", wide=True, restate=restate_element_numbers),
        "Dead elements",
        "Elements known to have failed, counted from 1, such as 5,20,27. Type zeros for "
        "those with zero weight in an imported file.",
        also="failed elements, broken elements, faulty elements, missing elements, switched off",
    )
