"""`nullsector run`: the Design screen's analysis."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress
from nullsector.exceptions import InputError
from nullsector.metrics import Margins
from nullsector.model.directions import Facing
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.description import to_degrees
from nullsector.synthesis import MinSectorPower
from nullsector_app.analysis.design.advice import Advice
from nullsector_app.analysis.design.beam_reference import relative_to_beam
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.analysis.model.correction import sampled_builds
from nullsector_app.cli.arguments import (
    PICTURE_AXES,
    add_settings,
    asks_for_verdict,
    flag,
    given_settings,
    refuse_axes_without_pictures,
    refuse_idle,
)
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.cli.terminal.output import asdict
from nullsector_app.screens.design import DESIGN
from nullsector_app.screens.screen import Screen
from nullsector_app.settings.design.antennas import POLARISED
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.design.advice import cautions
from nullsector_app.views.design.ignored_effects import trust
from nullsector_app.views.design.screen import present_design
from nullsector_app.views.design.specification import is_met, line_name
from nullsector_app.views.design.verdict import sentence

AsJson = Callable[[DesignResult], dict[str, Any]]
_CURVES = (
    *("show.percentile_band", "show.builds", "show.ratio", "show.beams", "show.cross_polar"),
    *("show.polar", "show.az_el_cuts", "show.pattern_3d", "view.reference"),
)


def add_design_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, DESIGN)
    add_settings(parser, (*PICTURE_AXES, "view.reference"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_design_arguments(parser)
    parser.add_argument(
        "--papers",
        action="store_true",
        help="Add the tables that set the exact figures against the papers' estimates. The papers' "
        "own designs always have them.",
    )


def run(arguments: argparse.Namespace) -> None:
    screen, as_json = design_screen(arguments)
    present = partial(present_design, papers=arguments.papers, yield_first=True)
    run_screen(arguments, replace(screen, present=present), as_json)


def design_screen(arguments: argparse.Namespace) -> tuple[Screen[DesignResult], AsJson]:
    """The Design screen as these flags want it, and what makes JSON of its result."""
    if not (arguments.json or arguments.export):
        refuse_idle(arguments, _CURVES, "adds curves: add --json or --export, or leave it out")
    refuse_axes_without_pictures(arguments)
    # Only an export shows the map, which takes seconds on a large array.
    analyse = partial(
        _analyse,
        arguments,
        with_map=bool(arguments.export),
        with_draft=False,
        with_ranges=True,
    )
    reference = given_settings(arguments).get("view.reference")
    return replace(DESIGN, analyse=analyse), partial(_as_json, reference)


def _analyse(
    arguments: argparse.Namespace, study: Study, progress: Progress, **options: bool
) -> Iterator[DesignResult]:
    if study.show.cross_polar and not study.applies("polarisation"):
        raise InputError(f"--cross-polar applies only {POLARISED.needs}.")
    given = given_settings(arguments)
    judged = asks_for_verdict(arguments, study)
    for result in analyse_design(study, progress, judged=judged, **options):
        for name in ("az_el_cuts", "pattern_3d"):
            if (
                f"show.{name}" in given
                and getattr(study.show, name)
                and not result.design.is_planar
            ):
                raise InputError(f"{flag(name)} applies only to a planar array: use --polar.")
        yield result


def _as_json(reference: object, result: DesignResult) -> dict[str, Any]:
    """Only the flag changes what the curves are relative to: a design file's view does not."""
    view = ViewSettings()
    beam_db = result.levels.beam_db
    if reference is not None:
        view.reference = str(reference)
    if view.reference == "beam":
        result = relative_to_beam(result)
    assert result.metrics is not None
    assert result.levels.causes is not None
    solution = result.solution
    extras = result.extras
    cut = result.cut
    metrics = {name: value for name, value in asdict(result.metrics).items() if name != "warnings"}
    lower = next((advice for advice in result.advice if _is_least_power(advice)), None)
    beams = extras.beams
    cost = extras.cost
    risk = result.coupling_risk
    return {
        "positions": result.design.layout.positions,
        "normals": result.design.layout.normals,
        "turns_deg": result.design.layout.turns_deg,
        "weights": _pairs(solution.weights),
        "excitation": _pairs(solution.excitation),
        "look": asdict(result.design.look),
        "u": result.trace.u,
        "curves": {"variance_paper": None, **result.trace.curves},
        "reference": view.reference,
        "beam_db": beam_db,
        "targets": _targets(result),
        "yield": None if result.ranges is None else result.ranges.yield_,
        "build": {"displacements": result.build.displacements[0]},
        "polar": {"angles_deg": to_degrees(result.trace.u / cut.stop)}
        if result.show.polar
        else None,
        "az_el_cuts": {each.along: asdict(each) for each in result.angle_cuts} or None,
        "pattern_3d": _fields(result.surface),
        "metrics": {
            **metrics,
            "sector_power_unconstrained_db": result.levels.unconstrained_db,
            "sinr_db": result.adaptation and result.adaptation.sinr_db,
            "sinr_loss_db": result.adaptation and result.adaptation.sinr_loss_db,
            "sector_power_with_drift_db": result.with_drift_db,
            "cancellation_db": result.cancellation_db,
            "nulls": len(solution.null_waves),
            "rank": solution.rank,
            "null_depth_db": solution.null_depth_db,
            "weight_change": solution.change,
            "rms_displacement": result.design.tolerance.rms,
        },
        "warnings": cautions(result),
        "verdict": {
            "sentence": sentence(result),
            "names": result.levels.causes,
            "without_db": result.levels.without_db,
            "noise_floor_db": result.levels.noise_floor_db,
            "on_hardware_db": result.levels.on_hardware_db,
            "fitting_main_lobe": result.levels.fitting_main_lobe,
        },
        "offers": [_offer(advice) for advice in result.advice],
        "wavelength_m": result.settings.wavelength,
        "cut": {"azimuth_deg": cut.azimuth_deg, "offset": cut.offset},
        "controlled": None if solution.controlled is None else solution.controlled + 1,
        "bar_ness": asdict(result.estimates),
        "tuned": dict(solution.tuned),
        "coupling": _coupling(result),
        "calibration": _fields(result.contrasts.get("calibration")),
        "delays": result.design.delays,
        "phase_codes": solution.phase_codes,
        "gain_codes": solution.gain_codes,
        "correction": _correction(result),
        "dead": [index + 1 for index in result.design.dead],
        "repair": _fields(result.contrasts.get("dead")),
        "shared_errors": _fields(result.contrasts.get("shared")),
        "specification": _specification(result.margins, result.design.facing),
        "worst_case": extras.guarantee and _fields(extras.guarantee.level),
        "worst_case_left_out": extras.guarantee and extras.guarantee.left_out,
        "coupling_risk": risk
        and {"dipole_level_db": risk.dipole_level_db, "is_estimate": risk.is_estimate},
        "steyskal": _fields(cost),
        "least_sector_power": lower and _offer(lower),
        "band": _fields(extras.band),
        "band_beam": _fields(extras.band_beam),
        "nulls_needed": _fields(extras.needed),
        "cancellation_beams": _fields(beams),
    }


def _correction(result: DesignResult) -> dict[str, Any] | None:
    tolerance = result.design.tolerance
    if not tolerance.is_corrected:
        return None
    return {
        "kind": result.settings.correction,
        "probe": _fields(tolerance.probe),
        "survey": _fields(tolerance.survey),
        "adaptive": _fields(tolerance.adaptive),
        "sampled_builds": sampled_builds(result.design),
        "build_sidelobes_db": result.adaptation and result.adaptation.sidelobes_db,
    }


def _fields(value: Any) -> dict[str, Any] | None:
    return None if value is None else asdict(value)


def _offer(advice: Advice) -> dict[str, Any]:
    return {name.removesuffix("_"): value for name, value in asdict(advice).items()}


def _is_least_power(advice: Advice) -> bool:
    return advice.aim == "level" and advice.changes.get("method") == MinSectorPower.name


def _specification(margins: Margins | None, facing: Facing) -> dict[str, Any] | None:
    if margins is None or (worst := margins.worst) is None or worst.margin_db is None:
        return None
    return {
        "met": is_met(worst.margin_db),
        "margin_db": worst.margin_db,
        "at": asdict(worst.at),
        "main_lobe": margins.main_lobe,
        "lines": [
            {**vars(each), "line": line_name(each.line, facing), "at": asdict(each.at)}
            for each in margins.lines
        ],
    }


def _targets(result: DesignResult) -> list[dict[str, Any]]:
    ranges = result.ranges
    found = []
    for index, line in enumerate(limits_of(result.design)):
        levels = result.levels.target_levels_db[index:]
        entry: dict[str, Any] = {
            "line": line_name(line, result.design.facing),
            "level_db": levels[0] if levels else None,
            "builds": None,
        }
        if ranges is not None:
            peaks = zip(("p5_db", "median_db", "p95_db"), ranges.peaks_db[index], strict=True)
            share = None if ranges.shares is None else ranges.shares[index]
            entry["builds"] = {"count": ranges.builds, **dict(peaks), "share_that_holds": share}
        found.append(entry)
    return found


def _pairs(values: Complexes) -> Floats:
    return np.column_stack([values.real, values.imag])


def _coupling(result: DesignResult) -> dict[str, Any] | None:
    if (contrast := result.contrasts.get("coupling")) is None:
        return None
    reflection = result.extras.reflection
    return {
        **asdict(contrast),
        "active_reflection": None if reflection is None else _pairs(reflection),
        "trust": trust(result.design),
    }
