"""`nullsector sidelobes`: the Peak sidelobe screen's analysis."""

import argparse
from dataclasses import asdict
from typing import Any

from nullsector.papers.random_sidelobes import SidelobeLevels
from nullsector_app.analysis.sidelobes import Curves, SidelobeResult
from nullsector_app.cli.arguments import refuse_idle
from nullsector_app.cli.commands.sweeps import add_sweeps_argument, with_asked_sweeps
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.screens.sidelobes import SIDELOBES
from nullsector_app.views.random_arrays.sidelobes import theory_cautions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, SIDELOBES)
    add_sweeps_argument(parser, "the level against L")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.export:
        why = "adds to a plot: add --export, or leave it out, as his estimate is printed anyway"
        refuse_idle(arguments, ["sidelobes.steinberg"], why)
    screen = with_asked_sweeps(SIDELOBES, arguments, "sidelobes.curves", "sidelobes.sweep_samples")
    run_screen(arguments, screen, _as_json)


def _as_json(result: SidelobeResult) -> dict[str, Any]:
    study = result.study
    needed = result.needed
    best = result.best
    assert needed is not None
    assert best is not None
    return {
        **_levels(study.levels),
        "probability": study.probability,
        "samples": result.settings.samples,
        "region": study.levels.array.region,
        "distribution": asdict(study.distribution),
        "elements_needed": {"level_db": result.settings.level, **asdict(needed)},
        "best_layout": {
            "seed": best.seed,
            "layouts": len(best.peaks_db),
            "min_spacing": best.min_spacing,
            "peak_db": best.peak_db,
            "median_db": best.median_db,
            "positions": best.layout.positions,
        },
        "against_aperture": _points(result.theory),
        "against_aperture_simulated": _points(result.simulated),
        "warnings": [*study.levels.warnings, *theory_cautions(result)],
    }


def _levels(levels: SidelobeLevels) -> dict[str, Any]:
    return {
        "elements": levels.array.elements,
        "aperture": levels.array.aperture,
        "stationary_db": levels.stationary_db,
        "nonstationary_db": levels.nonstationary_db,
        "steinberg_db": levels.steinberg_db,
        "simulated_db": levels.simulated_db,
        "simulated_interval_db": levels.simulated_interval_db,
    }


def _points(curves: Curves | None) -> list[dict[str, Any]] | None:
    return None if curves is None else [_levels(point) for curve in curves for point in curve]
