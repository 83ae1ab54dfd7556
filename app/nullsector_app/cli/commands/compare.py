"""`nullsector compare`: every method on one design."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from nullsector._common.progress import Progress
from nullsector_app.analysis.compare import Comparison, analyse_comparison
from nullsector_app.cli.arguments import (
    PICTURE_AXES,
    add_settings,
    asks_for_verdict,
    refuse_axes_without_pictures,
    refuse_idle,
)
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.screens.design import COMPARE
from nullsector_app.settings.study import Study
from nullsector_app.views.compare import entry_warnings

_METRICS = (
    "sector_power_db",
    "band_power_db",
    "gain_loss_db",
    "peak_sidelobe_db",
    "dynamic_range_db",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, COMPARE)
    add_settings(parser, PICTURE_AXES)


def run(arguments: argparse.Namespace) -> None:
    refuse_axes_without_pictures(arguments)
    run_screen(arguments, replace(COMPARE, analyse=partial(_analyse, arguments)), _as_json)


def _analyse(
    arguments: argparse.Namespace, study: Study, progress: Progress
) -> Iterator[Comparison]:
    """Whether anything is sampled, for a correction or for the yields, shows once it is solved."""
    judged = asks_for_verdict(arguments, study)
    for result in analyse_comparison(study, progress, judged=judged):
        if result.entries and result.sampled_builds is None and result.yield_builds is None:
            _refuse_sampling(arguments)
        yield result


def _refuse_sampling(arguments: argparse.Namespace) -> None:
    why = "is for a simulation, and this comparison is exact: leave it out"
    refuse_idle(arguments, ["samples", "sample_seed"], why)


def _as_json(result: Comparison) -> dict[str, Any]:
    return {
        "methods": {
            entry.method.name: {name: getattr(entry.metrics, name) for name in _METRICS}
            | {"margin_db": entry.margin_db, "warnings": entry_warnings(entry)}
            | {"noise_floor_db": entry.levels.noise_floor_db, "yield": entry.yield_}
            for entry in result.entries
        },
        "refused": {method.name: reason for method, reason in result.refusals},
        "sampled_builds": result.sampled_builds,
    }
