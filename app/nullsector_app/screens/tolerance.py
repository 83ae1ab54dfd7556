"""The Tolerance screen: the design's own controls, with the requirement and the errors first."""

from nullsector_app.analysis.forecast import tolerance_seconds
from nullsector_app.analysis.tolerance.stages import analyse_tolerance
from nullsector_app.screens.buttons import NEW_LAYOUT, NEW_SAMPLES
from nullsector_app.screens.groups import FOLDED, HAS_NO_OWN_LEVEL, MAIN, SAMPLING, after
from nullsector_app.screens.remedies import with_optional_scan
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.views.tolerance.screen import present_tolerance

_FIRST = (
    *REQUIREMENT_KEYS,
    "mask",
    "main_lobe",
    "delta",
    "pdf",
    "gain_error",
    "phase_error",
    "failure",
)


TOLERANCE = Screen(
    sections=("design", "tolerance", "scan"),
    groups=after(
        Group(
            None,
            (*_FIRST, "scan.over", NEW_SAMPLES),
            only={"tolerance.level": (HAS_NO_OWN_LEVEL,)},
        ),
        Group("Size, sector and method", (*MAIN, NEW_LAYOUT)),
        *FOLDED,
        Group("Simulation", (*SAMPLING, "tolerance.fewest", "tolerance.worst_case")),
    ),
    analyse=analyse_tolerance,
    forecast=tolerance_seconds,
    present=present_tolerance,
    remedies=with_optional_scan,
)
