"""One design fixed, probed, surveyed and adaptive: the level and the yield of each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from nullsector._common.progress import Progress, report, stage
from nullsector.exceptions import NullsectorError
from nullsector.metrics import sector_power_db
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import LineYield
from nullsector.studies.costs import Costs
from nullsector.studies.tolerance.trials import Trials
from nullsector_app.analysis.model.correction import correction_fields, sampled_builds
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.correction import CORRECTIONS

# The table only ranks the choices, so each gets few builds and about this much work.
_MOST_BUILDS = 1000
_FEWEST_BUILDS = 100
_MOST_NS = 2e8
_SLOWEST_NS = 1e9
_TOO_SLOW = "Not tried here, since it would be slow."
# What is assumed of a measurement whose settings are untouched.
_USUAL_PROBE_DEG = 1.0
_USUAL_SURVEY_SHARE = 0.05
_USUAL_SNAPSHOTS_EACH = 4


@dataclass(frozen=True)
class Choice:
    """What the settings `changes` give, from so many `builds`. `left_out` says why there is none.

    The level is the mean over the sectors and the band. It is exact unless `is_sampled`.
    `failing` is the limit that fails most, if too few builds pass.
    """

    correction: str
    changes: Mapping[str, object]
    tolerance: Tolerance
    is_in_use: bool
    level_db: float | None = None
    is_sampled: bool = False
    share: float | None = None
    failing: LineYield | None = None
    builds: int = 0
    left_out: str | None = None
    can_use: bool = True


def compare_corrections(
    settings: DesignSettings, trials: Trials, progress: Progress | None
) -> tuple[Choice, ...]:
    """There are none with a calibration, which describes one unit and not a production run."""
    if trials.design.calibration is not None:
        return ()
    choices = []
    for index, name in enumerate(CORRECTIONS):
        step = stage(progress, index / len(CORRECTIONS), (index + 1) / len(CORRECTIONS))
        report(step, 0)
        is_in_use = name == settings.correction
        if "survey" in name and not is_in_use and not trials.largest_displacement:
            # With every element in its place, a survey has nothing to find.
            continue
        changes = {} if is_in_use else dict(_changes(settings, trials, name))
        choice = Choice(name, changes, trials.design.tolerance, is_in_use)
        try:
            fields = correction_fields(settings.changed(**changes))
            choice = replace(choice, tolerance=replace(choice.tolerance, **fields))
            choices.append(_judged(choice, settings, trials, step))
        except NullsectorError as refusal:
            choices.append(replace(choice, left_out=str(refusal), can_use=False))
    return tuple(choices)


def _changes(settings: DesignSettings, trials: Trials, name: str) -> Iterator[tuple[str, object]]:
    """The correction, with usual sizes for a measurement of which the user has set nothing."""
    yield "correction", name
    design = trials.design
    touched = settings.changed(correction=name).changes()

    def is_new(kind: str, *keys: str) -> bool:
        return kind in name and kind not in settings.correction and touched.keys().isdisjoint(keys)

    if is_new("probe", "probe_gain_error", "probe_phase_error"):
        yield "probe_phase_error", _USUAL_PROBE_DEG
    if is_new("survey", "survey_error"):
        largest = trials.largest_displacement
        yield "survey_error", float(f"{_USUAL_SURVEY_SHARE * largest:.2g}")
    if is_new("adaptive", "snapshots", "loading"):
        yield "snapshots", _USUAL_SNAPSHOTS_EACH * len(design.layout)


def _judged(
    choice: Choice, settings: DesignSettings, trials: Trials, progress: Progress | None
) -> Choice:
    if choice.is_in_use:
        solution = trials.solution(choice.tolerance)
        builds = trials.samples
        achieved = trials.achieved(choice.tolerance)
        share = achieved.share
        worst = achieved.worst
    else:
        design = trials.varied(choice.tolerance)
        costs = Costs(design)
        each_ns = costs.own_weights_ns(settings.method, is_rounded=settings.is_quantised)
        # In a scan, a build must pass at every beam.
        beams = trials.beams(trials.design.tolerance)
        each_ns = len(beams) * (each_ns + costs.peaks_ns)
        if trials.is_tuned or _FEWEST_BUILDS * each_ns > _SLOWEST_NS:
            return replace(choice, left_out=_TOO_SLOW)
        affordable = max(_FEWEST_BUILDS, 100 * int(_MOST_NS / each_ns / 100))
        builds = min(trials.samples, _MOST_BUILDS, affordable)
        solution, share, worst = trials.quick_yield(choice.tolerance, builds, progress)
    return replace(
        choice,
        level_db=sector_power_db(solution.design, solution.weights, over_band=True),
        is_sampled=sampled_builds(solution.design) is not None,
        share=share,
        failing=worst if share < trials.requirement.probability else None,
        builds=builds,
    )
