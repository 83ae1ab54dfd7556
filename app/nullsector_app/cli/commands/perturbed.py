"""`nullsector perturbed`: the Perturbed arrays screen's analysis."""

import argparse
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from nullsector.papers.perturbed_patterns import PerturbedFigures, PerturbedStudy
from nullsector_app.analysis.perturbed import PerturbedResult, Sweep
from nullsector_app.cli.commands.sweeps import add_sweeps_argument, with_asked_sweeps
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.screens.perturbed import PERTURBED

_PATTERNS = (
    "periodic",
    "coherent",
    "coherent_simulated",
    "mean_power",
    "mean_power_simulated",
    "single_array",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, PERTURBED)
    add_sweeps_argument(parser, "the figures against the spread and against N")


def run(arguments: argparse.Namespace) -> None:
    screen = with_asked_sweeps(PERTURBED, arguments, "perturbed.curves", "perturbed.sweep_samples")
    run_screen(arguments, screen, _as_json)


def _as_json(result: PerturbedResult) -> dict[str, Any]:
    own, *others = map(_study, result.studies)
    return {
        **own,
        "other_pdf": next(iter(others), None),
        "against_spread": _points(result.against_spread),
        "against_elements": _points(result.against_elements),
    }


def _study(study: PerturbedStudy) -> dict[str, Any]:
    return {
        **_figures(study.figures),
        "positions": study.layout.positions,
        "u": study.u,
        "curves": {name: getattr(study, name) for name in _PATTERNS},
        "warnings": study.figures.warnings,
    }


def _figures(figures: PerturbedFigures) -> dict[str, Any]:
    array = figures.array
    return {
        "elements": array.elements,
        "pdf": array.pdf,
        "ends": array.ends,
        "spread": array.scale,
        "samples": figures.samples,
        **{
            f"{pattern}_{name}": value
            for pattern in _PATTERNS
            for name, value in asdict(getattr(figures, pattern)).items()
        },
        "single_array_range_db": figures.single_array_range_db,
        "noise_db": figures.noise_db,
    }


def _points(sweeps: Sequence[Sweep]) -> list[dict[str, Any]] | None:
    return [_figures(point) for sweep in sweeps for point in sweep.simulated or ()] or None
