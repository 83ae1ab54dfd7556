"""`nullsector scan`: the Scan screen's analysis."""

import argparse
from typing import Any

import numpy as np

from nullsector_app.analysis.scan import ScanResult
from nullsector_app.cli.arguments import (
    PICTURE_AXES,
    add_settings,
    refuse_axes_without_pictures,
)
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.cli.terminal.output import asdict
from nullsector_app.screens.scan import SCAN
from nullsector_app.views.as_typed import row_name
from nullsector_app.views.scan.failures import fails
from nullsector_app.views.scan.grating_lobes import grating_entries
from nullsector_app.views.scan.screen import scan_warnings, sentence


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, SCAN)
    add_settings(parser, PICTURE_AXES)


def run(arguments: argparse.Namespace) -> None:
    refuse_axes_without_pictures(arguments)
    run_screen(arguments, SCAN, _as_json)


def _as_json(result: ScanResult) -> dict[str, Any]:
    scan = result.scan
    cases = [_case(result, index, loss) for index, loss in enumerate(scan.scan_loss_db)]
    return {
        "over": {"setting": result.over.key, "unit": result.over.unit},
        "yield": scan.share,
        "met": scan.met,
        "required_yield": result.requirement.probability,
        "samples": result.settings.samples,
        "solved_yield": scan.solved_share,
        "solved_yield_interval": scan.interval,
        "back_off_db": scan.back_off_db,
        "worst": None if scan.worst is None else cases[scan.cases.index(scan.worst)],
        "blind": [case.value for case in scan.cases if case.is_blind],
        "grating_lobe_enters": [scan.cases[index].value for index in grating_entries(result)],
        "sentence": sentence(result),
        "cases": cases,
        "warnings": list(scan_warnings(result)),
    }


def _case(result: ScanResult, index: int, scan_loss_db: float | None) -> dict[str, Any]:
    case = result.scan.cases[index]
    worst = case.worst_line if fails(case) else None
    weights = metrics = None
    if case.weights is not None and case.metrics is not None:
        weights = np.column_stack([case.weights.real, case.weights.imag])
        metrics = {
            name: value for name, value in asdict(case.metrics).items() if name != "warnings"
        }
        metrics |= {
            "beam_db": case.beam_db,
            "scan_loss_db": scan_loss_db,
            "max_active_reflection": case.reflection,
        }
    return {
        "index": index,
        "value": case.value,
        "look": None if case.look is None else asdict(case.look),
        "weights": weights,
        "phase_codes": case.phase_codes,
        "gain_codes": case.gain_codes,
        "metrics": metrics,
        "yield": case.share,
        "excess_db": case.excess_db,
        "fails_most_on": worst and row_name(result.settings, worst.line),
        "worst_direction": worst and asdict(worst.direction),
        "refused": case.refused,
        "warnings": case.warnings,
    }
