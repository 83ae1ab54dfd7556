"""The Tolerance screen's trials where it is to hold for a whole scan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InfeasibleError, InputError, NullsectorError
from nullsector.model.design import Design
from nullsector.studies.scan.cases import Setup
from nullsector.studies.tolerance.joint_trials import JointTrials
from nullsector.studies.tolerance.trials import Trials
from nullsector_app.analysis.model import make_requirement
from nullsector_app.analysis.scan import make_cases
from nullsector_app.settings.design.errors import ErrorSettings
from nullsector_app.settings.design.methods import OPTION_KEYS
from nullsector_app.settings.design.shared_errors import SharedErrorSettings
from nullsector_app.settings.scan import Over
from nullsector_app.settings.study import Study

# What the searches vary, or need to be one and the same in every case.
_HELD = {
    *ErrorSettings.declarations(),
    *SharedErrorSettings.declarations(),
    *OPTION_KEYS,
    *("elements", "seed", "tolerance.level", "tolerance.yield"),
}


@dataclass(frozen=True, eq=False)
class CoveredCases:
    """The cases of `over` that the answers hold for, by index. The others are blind.

    `shares` are their own yields, and `worst` is the index of the one that fails most.
    """

    over: Over
    solved: tuple[int, ...]
    shares: tuple[float, ...] = ()
    worst: int = 0

    @property
    def is_blind(self) -> list[bool]:
        solved = set(self.solved)
        return [index not in solved for index in range(len(self.over.points))]


def scan_trials(study: Study, progress: Progress | None) -> tuple[JointTrials, CoveredCases]:
    """The trials of all the cases that have weights at the design's own errors."""
    over = study.scan.cases(study.design)
    if over.key in _HELD:
        raise _not_one_unit(study, over)
    setups: dict[int, Setup] = {}
    blind: list[NullsectorError] = []
    for index, case in enumerate(make_cases(study, over)):
        try:
            setups[index] = case.setup()
        except InfeasibleError as refusal:
            blind.append(refusal)
    while setups:
        trials = _joined(study, over, setups)
        tolerance = trials.design.tolerance
        count = len(setups)
        for done, (index, beam) in enumerate(
            zip(list(setups), trials.beams(tolerance), strict=True)
        ):
            try:
                beam.solution(tolerance, stage(progress, done / count, (done + 1) / count))
            except InfeasibleError as refusal:
                blind.append(refusal)
                del setups[index]
        if len(setups) == count:
            return trials, CoveredCases(over, tuple(setups))
        progress = stage(progress, 1, 1)
    raise blind[0].reworded(f"No case of the scan has weights. {blind[0]}")


def led_by_worst(trials: Trials, covered: CoveredCases) -> CoveredCases:
    """Makes the case that fails most the trials' own design, and says how each case fares."""
    assert isinstance(trials, JointTrials)
    tolerance = trials.design.tolerance
    trials.lead_with(worst := trials.worst_beam(tolerance))
    shares = tuple(trials.beam_shares(tolerance).tolist())
    return replace(covered, shares=shares, worst=covered.solved[worst])


def _joined(study: Study, over: Over, setups: dict[int, Setup]) -> JointTrials:
    designs = [setup.design for setup in setups.values()]
    first = next(iter(setups.values()))
    present = len(first.design.layout)
    if any(each.tolerance != first.design.tolerance for each in designs):
        raise _not_one_unit(study, over)
    indices = tuple(setups)

    @lru_cache(maxsize=2)
    def with_count(count: int) -> Sequence[Design]:
        if count == present:
            return designs
        cases = make_cases(replace(study, design=study.design.changed(elements=count)), over)
        return [cases[index].setup().design for index in indices]

    return JointTrials(
        first.design,
        make_requirement(study.tolerance),
        first.method,
        first.quantiser,
        study.design.samples,
        first.seed,
        beams_with=with_count,
    )


def _not_one_unit(study: Study, over: Over) -> InputError:
    return InputError(
        "A tolerance is found for one array, with one set of errors, one method and one "
        f"requirement, and a scan over “{study.declaration(over.key).label}” changes one of those: "
        "scan the look direction here, or use Scan.",
        arguments=["over"],
        suggestion={"over": None},
    )
