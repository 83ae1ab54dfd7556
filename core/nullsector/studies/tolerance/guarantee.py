"""The worst case, as far as a design has one. A figure that cannot be given stops no other."""

from dataclasses import dataclass, replace

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress, in_stages, stage
from nullsector.exceptions import NullsectorError
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.pattern.search.specification import limits_of
from nullsector.studies.tolerance.error_bounds import is_bounded
from nullsector.studies.tolerance.joint_trials import JointTrials
from nullsector.studies.tolerance.trials import Trials
from nullsector.studies.tolerance.worst_case import (
    GuaranteedDelta,
    WorstCase,
    guaranteed_delta,
    guaranteed_excess_db,
    worst_case,
    worst_case_power,
)


@dataclass(frozen=True, eq=False)
class Guarantee:
    """The guaranteed `level` and `delta`. `left_out` says why one that was sought is None."""

    level: WorstCase | None = None
    delta: GuaranteedDelta | None = None
    left_out: str | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.left_out is None:
            return ()
        figure = "level" if self.level is None else "δ"
        return (f"No guaranteed {figure} is given. {self.left_out}",)

    @classmethod
    def of_weights(
        cls, design: Design, weights: Complexes, progress: Progress | None
    ) -> "Guarantee":
        try:
            return Guarantee(worst_case(design, weights, progress=progress))
        except NullsectorError as refusal:
            return Guarantee(left_out=str(refusal))

    @classmethod
    def of_trials(cls, trials: Trials, progress: Progress | None) -> "Guarantee":
        if isinstance(trials, JointTrials):
            return _at_every_beam(trials, progress)
        design = trials.design
        weights = trials.solution(design.tolerance).weights
        found = Guarantee.of_weights(design, weights, stage(progress, 0, 0.1))
        if found.level is None:
            return found
        try:
            delta = guaranteed_delta(
                design,
                trials.requirement,
                trials.method,
                quantiser=trials.quantiser,
                progress=stage(progress, 0.1, 1),
            )
        except NullsectorError as refusal:
            return replace(found, left_out=str(refusal))
        return replace(found, delta=delta)

    def is_met(self, design: Design, requirement: Requirement) -> bool:
        """Whether every build passes."""
        return self.level is not None and guaranteed_excess_db(design, self.level, requirement) <= 0

    @classmethod
    def of_targets(
        cls, design: Design, weights: Complexes, progress: Progress | None
    ) -> "Guarantee | None":
        """As `of_weights`, but None where the errors are bounded and nothing is suppressed."""
        if not limits_of(design) and is_bounded(design):
            return None
        return cls.of_weights(design, weights, progress)

    @staticmethod
    def power(design: Design, weights: Complexes, cut: Cut) -> Floats | None:
        """The most that any build radiates along the cut. None if the errors have no bound."""
        return worst_case_power(design, weights, cut) if is_bounded(design) else None


def _at_every_beam(trials: JointTrials, progress: Progress | None) -> Guarantee:
    """The highest of the beams' guaranteed levels, and the smallest of their δ."""
    beams = trials.beams(trials.design.tolerance)
    levels = []
    deltas = []
    left_out = None
    for beam, step in in_stages(beams, progress):
        found = Guarantee.of_trials(beam, step)
        if found.level is None:
            return found
        levels.append(
            (guaranteed_excess_db(beam.design, found.level, beam.requirement), found.level)
        )
        left_out = left_out or found.left_out
        deltas += [found.delta] if found.delta else []
    _, level = max(levels, key=lambda pair: pair[0])
    if left_out is not None:
        return Guarantee(level, left_out=left_out)
    return Guarantee(level, min(deltas, key=lambda each: -1 if each.delta is None else each.delta))
