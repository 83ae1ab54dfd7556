"""The design's controls, which five screens share. Each folded group answers one question."""

from nullsector_app.analysis.design.specification import is_specified, uses_required_level
from nullsector_app.screens.screen import Button, Group
from nullsector_app.settings.design.antennas import ANTENNA_KEYS
from nullsector_app.settings.design.correction import CORRECTION_KEYS
from nullsector_app.settings.design.methods import OPTION_KEYS
from nullsector_app.settings.design.shared_errors import SHARED_ERROR_KEYS
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.settings.section import Rule

HAS_NO_OWN_LEVEL = Rule(
    lambda study: uses_required_level(study.design),
    "to a sector, a region or a null that has no level of its own",
    first="sector",
)
_SPECIFIED = Rule(
    lambda study: is_specified(study.design),
    "with a sidelobe mask, a sector or a null that has its own level, or the method "
    "“Under the mask”",
    first="mask",
)
MAIN = (
    *("elements", "aperture", "spacing", "delta", "pdf", "sector", "region", "method"),
    *OPTION_KEYS,
)
FOLDED = (
    # Where are the elements?
    Group(
        "Array geometry",
        (
            *("geometry", "layout", "height", "columns", "row_spacing", "outline", "rings"),
            *("arc", "outward", "facing", "min_spacing", "seed"),
        ),
    ),
    # At which frequencies must it work?
    Group("Frequency and band", ("frequency", "speed", "bandwidth", "delay", "delay_step")),
    # Where does it look, and what must it reject?
    Group(
        "Beam, nulls and focus",
        (
            *("look", "find_beam", "null", "null_order", "null_spacing"),
            *("focus", "spreading", "fresnel"),
        ),
    ),
    # What must it achieve?
    Group(
        "Specification",
        ("mask", "main_lobe", *REQUIREMENT_KEYS),
        only={"tolerance.level": (_SPECIFIED, HAS_NO_OWN_LEVEL), "tolerance.yield": (_SPECIFIED,)},
    ),
    # What are the elements?
    Group("Antennas and coupling", ("element", "element_table", *ANTENNA_KEYS)),
    # Which weights can the hardware set?
    Group(
        "Bits and rounding",
        ("phase_bits", "attenuator_bits", "gain_code", "attenuator_step", "rounding"),
    ),
    # What goes wrong in each element?
    Group(
        "Errors and failures",
        (
            *("gain_error", "phase_error", "delta_y", "delta_z", "delay_error"),
            *("failure", "dead", "gain_bound", "phase_bound"),
        ),
    ),
    # What goes wrong in many elements at once?
    Group("Panel errors and warp", SHARED_ERROR_KEYS),
    # What is done about the errors?
    Group("Calibrate or adapt", (*CORRECTION_KEYS, "calibration", "phase_states", "gain_states")),
)
SAMPLING = ("samples", "sample_seed")
AXES = ("view.axis", "view.floor")


def after(first: Group, *groups: Group) -> tuple[Group, ...]:
    """The group at the top of a screen, then the others without what it holds already."""

    def rest(group: Group) -> tuple[str | Button, ...]:
        return tuple(item for item in group.items if item not in first.items)

    return first, *(Group(g.title, rest(g), g.only) for g in groups if rest(g))
