"""The Tolerance screen: the design's own controls, with the requirement and the errors first."""

from collections.abc import Iterator

from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.design.specification import uses_required_level
from nullsector_app.analysis.forecast import tolerance_seconds
from nullsector_app.analysis.tolerance import analyse_tolerance
from nullsector_app.screens.design import (
    DATA_SHEET,
    FOLDED,
    MAIN,
    METHOD_OPTIONS,
    NEW_LAYOUT,
    NEW_SAMPLES,
    suggested_settings,
)
from nullsector_app.screens.sampling import more_samples_remedy
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.views.display import Offer
from nullsector_app.views.tolerance import present_tolerance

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


def _others(*groups: Group) -> Iterator[Group]:
    """The groups without what is at the top already, and without the cut, which is not plotted."""
    for group in groups:
        if items := tuple(item for item in group.items if item not in (*_FIRST, "cut")):
            yield Group(group.title, items)


def _remedies(error: NullsectorError) -> tuple[Offer, ...]:
    alone = [Offer("Leave out the scan", {"scan.over": None})] if "over" in error.suggestion else []
    return (*alone, *suggested_settings(error), *more_samples_remedy(error))


TOLERANCE = Screen(
    sections=("design", "tolerance", "scan"),
    groups=(
        Group(
            None,
            (*_FIRST, "scan.over", NEW_SAMPLES),
            only={"tolerance.level": lambda study: uses_required_level(study.design)},
        ),
        *_others(
            Group("Design", (*MAIN, *METHOD_OPTIONS, NEW_LAYOUT)),
            Group("Frequency, beam, bits", DATA_SHEET.items),
            *FOLDED,
        ),
        Group("Simulation", ("samples", "sample_seed", "tolerance.fewest", "tolerance.worst_case")),
    ),
    analyse=analyse_tolerance,
    forecast=tolerance_seconds,
    present=present_tolerance,
    remedies=_remedies,
)
