"""The Tolerance screen's analysis: the yield and the budget first, then the searches."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InputError, NullsectorError
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.design import Design
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import Yield, has_own_levels
from nullsector.studies.diagnosis import Diagnosis, diagnose
from nullsector.studies.tolerance.budget import Budget
from nullsector.studies.tolerance.delta_search import (
    DeltaPoint,
    MaxDelta,
    leading_delta,
)
from nullsector.studies.tolerance.element_search import (
    FewestElements,
)
from nullsector.studies.tolerance.guarantee import Guarantee
from nullsector.studies.tolerance.searches import Searches
from nullsector.studies.tolerance.trials import Trials
from nullsector.studies.tolerance.workshop import (
    WorkshopBudget,
)
from nullsector.synthesis import Solution
from nullsector_app.analysis.coupling_drift import DriftRisk, drift_risk, risk_with_largest
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.analysis.squint import BetterDelay, better_delay, worst_band_loss_db
from nullsector_app.analysis.tolerance.corrections import Choice, compare_corrections
from nullsector_app.analysis.tolerance.over_scan import CoveredCases, led_by_worst, scan_trials
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study

_FIRST_SHARE = 0.3
# A long simulation shows its yield after this long, and again each time its builds have doubled.
_FIRST_SECONDS = 0.25
_USUALLY_MOST_ELEMENTS = 2000
# Coupling, and the mask method, cost N³ for each count.
_MOST_COUPLED_ELEMENTS = 256
_MOST_TUNED_ELEMENTS = 64


@dataclass(frozen=True, eq=False)
class ToleranceResult:
    """The searches' results are None until they are found.

    `error_free_db` is the mean level that the method reaches with no random errors, where the
    nominal pattern leads the budget. `no_fewest` says why the fewest elements are not sought, if
    they are not. With a scan the yield is of all that is `covered`, and `design` is its worst case.
    """

    settings: DesignSettings
    design: Design
    solution: Solution
    levels: Diagnosis
    achieved: Yield
    budget: Budget
    error_free_db: float | None
    warnings: tuple[str, ...]
    no_fewest: str | None
    seeks_workshop: bool
    largest: MaxDelta | None = None
    fewest: FewestElements | None = None
    workshop: WorkshopBudget | None = None
    passed_bounds: Mapping[str, list[tuple[str, float, str]]] = field(default_factory=dict)
    trade: tuple[tuple[float, float], ...] | None = None
    guarantee: Guarantee | None = None
    curve: tuple[DeltaPoint, ...] | None = None
    drift_risk: DriftRisk | None = None
    choices: tuple[Choice, ...] | None = None
    covered: CoveredCases | None = None
    band_edge_loss_db: float | None = None
    better_delay: BetterDelay | None = None

    @property
    def delta(self) -> float:
        return leading_delta(self.design.tolerance)


_Step = Callable[[ToleranceResult, Trials, Progress | None], ToleranceResult]


def analyse_tolerance(
    study: Study, progress: Progress, *, sweeps: bool = True, workshop: bool | None = True
) -> Iterator[ToleranceResult]:
    """With `workshop` None, its limits are found only where lines have their own levels."""
    asked = study.tolerance
    trials, covered = _trials(study, stage(progress, 0, 0))
    design = trials.design
    workshop = has_own_levels(design) if workshop is None else workshop
    yields = _yield_estimates(trials.reporting(stage(progress, 0, _FIRST_SHARE), 1))
    yield (result := _judged(study, trials, next(yields), workshop, covered))
    for built in yields:
        if covered is not None:
            # More builds may show another case to be the worst.
            yield (result := _judged(study, trials, built, workshop, covered))
            continue
        # The budget follows the simulation only where it is of the worst direction.
        budget = trials.budget(design.tolerance, built) if has_own_levels(design) else result.budget
        warnings = (*result.solution.warnings, *built.warnings)
        yield (result := replace(result, achieved=built, budget=budget, warnings=warnings))
    wanted: list[tuple[_Step, bool]] = [
        (partial(_largest, for_curve=sweeps), True),
        (_choices, True),
        (_guarantee, asked.worst_case),
        (_curve, sweeps),
        (_workshop, workshop),
        (_fewest, result.no_fewest is None),
        (_trade, workshop and sweeps),
    ]
    steps = [step for step, is_wanted in wanted if is_wanted]
    ends = np.linspace(_FIRST_SHARE, 1, len(steps) + 1).tolist()
    for step, span in zip(steps, pairwise(ends), strict=True):
        result = step(result, trials, stage(progress, *span))
        yield result


def _trials(study: Study, progress: Progress | None) -> tuple[Trials, CoveredCases | None]:
    if study.scan.over is not None:
        return scan_trials(study, progress)
    settings = study.design
    requirement = make_requirement(study.tolerance)
    design = make_design(settings)
    method = make_method(settings, requirement)
    quantiser = make_quantiser(settings)
    return Trials(
        design, requirement, method, quantiser, settings.samples, settings.errors_seed
    ), None


def _largest(
    result: ToleranceResult, trials: Trials, progress: Progress | None, for_curve: bool
) -> ToleranceResult:
    largest = Searches(trials, progress).largest_delta(for_curve=for_curve)
    risk = risk_with_largest(result.drift_risk, trials, largest.tolerance)
    return replace(result, largest=largest, drift_risk=risk)


def _choices(result: ToleranceResult, trials: Trials, progress: Progress | None) -> ToleranceResult:
    return replace(result, choices=compare_corrections(result.settings, trials, progress))


def _guarantee(
    result: ToleranceResult, trials: Trials, progress: Progress | None
) -> ToleranceResult:
    found = Guarantee.of_trials(trials, progress)
    return replace(result, guarantee=found, warnings=(*found.warnings, *result.warnings))


def _curve(result: ToleranceResult, trials: Trials, progress: Progress | None) -> ToleranceResult:
    assert result.largest is not None
    return replace(result, curve=Searches(trials, progress).delta_curve(result.largest))


def _fewest(result: ToleranceResult, trials: Trials, progress: Progress | None) -> ToleranceResult:
    settings = result.settings
    most = max(
        _MOST_COUPLED_ELEMENTS if trials.design.coupling else _USUALLY_MOST_ELEMENTS,
        4 * settings.elements,
    )
    if trials.is_tuned or trials.is_sampled:
        most = max(_MOST_TUNED_ELEMENTS, 2 * settings.elements)

    def design_with(count: int) -> Design:
        return make_design(settings.changed(elements=count))

    return replace(result, fewest=Searches(trials, progress).fewest_elements(design_with, most))


def _workshop(
    result: ToleranceResult, trials: Trials, progress: Progress | None
) -> ToleranceResult:
    assert result.largest is not None
    searches = Searches(trials, progress)
    found = searches.workshop_budget(result.largest)
    return replace(result, workshop=found, passed_bounds=searches.passed_bounds(found))


def _trade(result: ToleranceResult, trials: Trials, progress: Progress | None) -> ToleranceResult:
    return replace(result, trade=Searches(trials, progress).delta_against_phase())


def _yield_estimates(trials: Trials) -> Iterator[Yield]:
    """The design's yield from more and more builds. The last is from all of them."""
    design = trials.design
    due = time.monotonic() + _FIRST_SECONDS
    shown = 0
    if not (design.sectors or design.nulls or design.mask):
        raise InputError(
            "The requirement has nothing to apply to: add a sector or a null, or a mask.",
            arguments=["sector"],
        )
    for tally in trials.sharpening(design.tolerance):
        if tally.seen >= 2 * shown and time.monotonic() >= due:
            shown = tally.seen
            yield replace(tally.result(), warnings=())
    yield trials.achieved(design.tolerance)


def _judged(
    study: Study,
    trials: Trials,
    achieved: Yield,
    seeks_workshop: bool,
    covered: CoveredCases | None,
) -> ToleranceResult:
    if covered is not None:
        covered = led_by_worst(trials, covered)
    design = trials.design
    solution = trials.solution(trials.design.tolerance)
    budget = trials.budget(design.tolerance, achieved)
    solutions = _solutions(trials)
    nominal_leads = budget.largest.name == "nominal" and not has_own_levels(design)
    return ToleranceResult(
        settings=study.design,
        design=design,
        solution=solution,
        levels=diagnose(design, solution, solve_again=False),
        achieved=achieved,
        budget=budget,
        error_free_db=_error_free_db(trials) if nominal_leads else None,
        warnings=(*solution.warnings, *achieved.warnings),
        no_fewest=_why_no_fewest(study, design),
        seeks_workshop=seeks_workshop,
        covered=covered,
        drift_risk=drift_risk(solution.design, solution.weights),
        band_edge_loss_db=worst_band_loss_db(solutions),
        better_delay=better_delay(study.design, solutions),
    )


def _solutions(trials: Trials) -> list[Solution]:
    """The design's weights, or those of every beam of a scan."""
    tolerance = trials.design.tolerance
    return [beam.solution(tolerance) for beam in trials.beams(tolerance)]


def _error_free_db(trials: Trials) -> float | None:
    try:
        return trials.budget(Tolerance(0.0, trials.design.tolerance.pdf)).total_db
    except NullsectorError:
        return None


def _why_no_fewest(study: Study, design: Design) -> str | None:
    if design.element is not None and design.element.count > 1:
        return "the element patterns set N"
    if isinstance(design.coupling, SMatrixCoupling):
        return "the S-matrix sets N"
    if design.calibration is not None:
        return "the calibration sets N"
    states = (study.design.phase_states, study.design.gain_states)
    if any(each is not None and each.table.labels for each in states):
        return "the channels' states set N"
    if not study.design.applies("elements"):
        return "the layout sets N"
    if study.design.geometry == "cylinder" and study.design.columns is not None:
        return "the cylinder's rows set N"
    if study.design.applies("rings") and study.design.rings is not None:
        return "the rings set N"
    if study.design.applies("outline") and study.design.outline == "circle":
        return "the circle sets N"
    return None if study.tolerance.fewest else "the search is off"
