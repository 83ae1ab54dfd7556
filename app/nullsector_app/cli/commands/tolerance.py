"""`nullsector tolerance`: the Tolerance screen's analysis."""

import argparse
from dataclasses import replace
from functools import partial
from typing import Any

from nullsector.model.directions import Null
from nullsector.model.requirement import Mask
from nullsector.montecarlo.yields import LineYield
from nullsector.studies.tolerance.delta_search import leading_delta
from nullsector.studies.tolerance.workshop import WorkshopBudget
from nullsector_app.analysis.forecast import tolerance_seconds
from nullsector_app.analysis.tolerance.corrections import Choice
from nullsector_app.analysis.tolerance.stages import ToleranceResult, analyse_tolerance
from nullsector_app.cli.arguments import refuse_idle
from nullsector_app.cli.commands.sweeps import add_sweeps_argument, with_asked_sweeps
from nullsector_app.cli.running import add_screen_arguments, run_screen
from nullsector_app.cli.terminal.output import asdict
from nullsector_app.screens.tolerance import TOLERANCE
from nullsector_app.views.cautions import drift_offers
from nullsector_app.views.tolerance.error_budget import budget_sentence
from nullsector_app.views.tolerance.over_scan import blind_zones
from nullsector_app.views.tolerance.screen import line_name, present_tolerance

# They pin a yield of 95% to ±0.4%, where the screen's 1,000 leave ±1.4%.
_SAMPLES = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_screen_arguments(parser, TOLERANCE, {"samples": _SAMPLES})
    add_sweeps_argument(
        parser, "the level against δ, and the phase error that each δ leaves room for,"
    )
    parser.add_argument(
        "--workshop",
        action=argparse.BooleanOptionalAction,
        help="Also find the largest gain error, phase error and failure rate, the fewest bits, and "
        "how far all errors may grow together. Default: on with a mask, with a null or sector "
        "that has its own level, or with --export.",
    )


def run(arguments: argparse.Namespace) -> None:
    refuse_idle(
        arguments, ["cut"], "picks the plotted cut, and this command has none: leave it out"
    )
    workshop = True if arguments.export and arguments.workshop is None else arguments.workshop
    screen = replace(
        TOLERANCE,
        analyse=partial(analyse_tolerance, workshop=workshop),
        forecast=partial(tolerance_seconds, workshop=workshop),
        # Scripts may read this line of the summary, so its order stays as it was released.
        present=partial(present_tolerance, wavelengths_first=True),
    )
    run_screen(arguments, with_asked_sweeps(screen, arguments), _as_json)


def _as_json(result: ToleranceResult) -> dict[str, Any]:
    achieved = result.achieved
    largest = result.largest
    fewest = result.fewest
    assert largest is not None
    wavelength = result.settings.wavelength
    budget = result.budget
    metres = None if largest.delta is None or wavelength is None else largest.delta * wavelength
    return {
        "max_delta": largest.delta,
        "max_delta_m": metres,
        "max_delta_xyz": largest.tolerance and largest.tolerance.deltas,
        "every_delta_passes": largest.every_delta_passes,
        "smaller_deltas_that_fail": largest.failing_below,
        "certain_delta": largest.certain and leading_delta(largest.certain),
        "fewest_elements": fewest and fewest.elements,
        "certain_elements": fewest and fewest.certain_elements,
        "refused_elements": fewest and list(fewest.refused),
        "fewest_beamwidth_deg": fewest and fewest.beamwidth_deg,
        "present_beamwidth_deg": fewest and fewest.present_beamwidth_deg,
        "fewest_elements_left_out": result.no_fewest,
        "statements": [each.statement for each in (largest, fewest) if each is not None],
        "level_db": achieved.level_db,
        "required_yield": achieved.requirement.probability,
        "delta": result.delta,
        "samples": len(achieved.peaks_db),
        "yield": achieved.share,
        "yield_interval": achieved.interval,
        "met": achieved.met,
        "band_edge_loss_db": result.band_edge_loss_db,
        "percentile_db": achieved.percentile_db,
        "median_db": achieved.median_db,
        "excess_db": achieved.excess_db,
        "back_off_db": achieved.back_off_db,
        "lines": [_line(result, line) for line in achieved.lines],
        "worst_line": achieved.lines.index(achieved.worst),
        "worst_direction": asdict(achieved.worst.direction),
        "histogram": {"edges_db": achieved.bin_edges_db, "shares": achieved.bin_shares},
        "budget": {
            "total_db": budget.total_db,
            "largest": budget.largest.name,
            "statement": budget_sentence(result),
            "error_free_db": result.error_free_db,
            "causes": {c.name: {"level_db": c.level_db, "share": c.share} for c in budget.causes},
        },
        "corrections": [_choice(choice, result) for choice in result.choices or ()],
        "against_delta": result.curve and [asdict(point) for point in result.curve],
        "workshop": result.workshop and _workshop(result.workshop),
        "delta_against_phase": result.trade
        and [{"phase_deg": phase, "delta": delta} for phase, delta in result.trade],
        "worst_case": _worst_case(result),
        "worst_case_left_out": result.guarantee and result.guarantee.left_out,
        **_over_the_scan(result),
        "warnings": (
            *blind_zones(result.covered),
            *result.warnings,
            *(each.reason for each in drift_offers(result.drift_risk)),
        ),
    }


def _over_the_scan(result: ToleranceResult) -> dict[str, Any]:
    """The keys of `nullsector scan`. A blind case is no pass, so it replaces the verdict."""
    if (covered := result.covered) is None:
        return {}
    over = covered.over
    shares = dict(zip(covered.solved, covered.shares, strict=True))
    cases = [
        {"index": index, "value": over.value(index), "yield": shares.get(index)}
        for index in range(len(over.points))
    ]
    blind = [case["value"] for case in cases if case["yield"] is None]
    return {
        "over": {"setting": over.key, "unit": over.unit},
        "solved_yield": result.achieved.share,
        "solved_yield_interval": result.achieved.interval,
        "worst": cases[covered.worst] | {"look": asdict(result.design.look)},
        "blind": blind,
        "cases": cases,
        **({"yield": 0.0, "yield_interval": (0.0, 0.0), "met": False} if blind else {}),
    }


def _line(result: ToleranceResult, line: LineYield) -> dict[str, Any]:
    return {
        "name": line_name(result.design, line.line),
        "kind": {Mask: "mask", Null: "null"}.get(type(line.line), "sector"),
        "level_db": line.level_db,
        "yield": line.share,
        "percentile_db": line.percentile_db,
        "worst_direction": asdict(line.direction),
    }


def _choice(choice: Choice, result: ToleranceResult) -> dict[str, Any]:
    return {
        "correction": choice.correction,
        "in_use": choice.is_in_use,
        "changes": dict(choice.changes),
        "level_db": choice.level_db,
        "level_is_sampled": choice.is_sampled,
        "yield": choice.share,
        "fails_most_on": choice.failing and line_name(result.design, choice.failing.line),
        "builds": choice.builds,
        "left_out": choice.left_out,
    }


def _workshop(budget: WorkshopBudget) -> dict[str, Any]:
    limits = {limit.name: limit for limit in budget.limits} | {
        "common_factor": budget.common_factor
    }
    keys = ("certain", "limit", "present", "unit", "unlimited", "steady", "refusal")
    return {
        name: limit and {key: getattr(limit, key) for key in keys} for name, limit in limits.items()
    }


def _worst_case(result: ToleranceResult) -> dict[str, Any] | None:
    guarantee = result.guarantee
    if guarantee is None or guarantee.level is None:
        return None
    return asdict(guarantee.level) | {
        "max_delta": guarantee.delta and guarantee.delta.delta,
        "met": guarantee.is_met(result.design, result.achieved.requirement),
        "statement": guarantee.delta.statement if guarantee.delta else guarantee.left_out,
    }
