"""The Tolerance screen: the design's own controls, with the requirement and the errors first."""

from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.forecast import tolerance_seconds
from nullsector_app.analysis.tolerance.stages import analyse_tolerance
from nullsector_app.screens.design import NEW_LAYOUT, NEW_SAMPLES, suggested_settings
from nullsector_app.screens.groups import FOLDED, HAS_NO_OWN_LEVEL, MAIN, SAMPLING, after
from nullsector_app.screens.sampling import more_samples_remedy
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.views.display import Offer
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


def _remedies(error: NullsectorError) -> tuple[Offer, ...]:
    alone = [Offer("Leave out the scan", {"scan.over": None})] if "over" in error.suggestion else []
    return (*alone, *suggested_settings(error), *more_samples_remedy(error))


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
    remedies=_remedies,
)
