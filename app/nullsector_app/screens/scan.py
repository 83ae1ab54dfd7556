"""The Scan screen: the design's own controls, with what to scan and the specification first."""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Floats
from nullsector_app.analysis.scan import ScanResult, analyse_scan, scan_seconds
from nullsector_app.screens.buttons import NEW_LAYOUT, NEW_SAMPLES
from nullsector_app.screens.groups import AXES, FOLDED, MAIN, SAMPLING, after
from nullsector_app.screens.remedies import more_samples, suggested_settings
from nullsector_app.screens.screen import Changes, Group, Screen
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.settings.section import Rule
from nullsector_app.settings.study import Study
from nullsector_app.views.display import Box
from nullsector_app.views.scan.names import opening
from nullsector_app.views.scan.plots import places, rows_of
from nullsector_app.views.scan.screen import present_scan

_NOT_STEERED = Rule(
    lambda study: not study.scan.cases(study.design).steers,
    "where the scan is over something other than the beam's direction",
    first="scan.over",
)


def _open_nearest(result: ScanResult, distances: Floats) -> Changes:
    return opening(result.over, int(distances.argmin())).changes


def _click_case(_: Study, result: ScanResult, box: Box) -> Changes:
    at = places(result.over)
    clicked = np.array([box[0][0], box[1][0]])[: at.shape[1]]
    return _open_nearest(result, np.linalg.norm(at - clicked, axis=1))


def _click_row(_: Study, result: ScanResult, box: Box) -> Changes:
    return _open_nearest(result, np.abs(rows_of(result.over) - box[1][0]))


SCAN = Screen(
    sections=("design", "tolerance", "scan"),
    groups=after(
        Group(None, ("scan.over", *REQUIREMENT_KEYS, *MAIN, NEW_LAYOUT, NEW_SAMPLES)),
        *(replace(group, only={"look": (_NOT_STEERED,)}) for group in FOLDED),
        Group("Simulation", SAMPLING),
        Group("Plots", (*AXES, "cut")),
    ),
    analyse=analyse_scan,
    forecast=scan_seconds,
    present=present_scan,
    selections={"case": _click_case, "case_row": _click_row},
    remedies=lambda error: (*suggested_settings(error), *more_samples(error)),
)
