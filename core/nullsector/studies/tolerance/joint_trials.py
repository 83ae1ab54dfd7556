"""Trials in which a build passes only if it passes at every beam of a scan."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, in_stages, stage
from nullsector.exceptions import InfeasibleError
from nullsector.model.design import Design
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import Tally, Yield, line_levels_db
from nullsector.studies.scan.cases import check_steers, directions_of, steered
from nullsector.studies.tolerance.budget import Budget
from nullsector.studies.tolerance.trials import Sampler, Trials
from nullsector.synthesis import Method, Quantiser, Solution

# The beams' solutions are kept for later trials while they hold no more weights than this.
_KEPT_WEIGHTS = 1 << 19
# Every beam is set up afresh for each slice of builds, so the slices are few and large.
_FIRST_BUILDS = 128
_MOST_PEAKS = 1 << 18


@dataclass(eq=False, kw_only=True)
class JointTrials(Trials):
    """`Trials` of a whole scan. `beams_with` gives every beam's design, for a count of elements.

    `design` is the beam at the index `lead`, which stands for all where one must. A build's peak
    over each limit is its highest at any beam, so every search works unchanged.
    `tunings` are the method's options for each beam, where they are held.
    """

    beams_with: Callable[[int], Sequence[Design]]
    lead: int = 0
    tunings: Sequence[Mapping[str, Any]] = ()
    _beams: dict[Tolerance, list[Trials]] = field(default_factory=dict, init=False)
    _samplers: dict[Tolerance, "_JointSampler"] = field(default_factory=dict, init=False)

    @property
    def goal(self) -> str:
        count = len(self.beams_with(len(self.design.layout)))
        return super().goal + f", through {count:,} cases of the scan" * (count > 1)

    def beams(self, tolerance: Tolerance) -> list[Trials]:
        """The trials of each beam alone."""
        if tolerance not in self._beams:
            designs = self.beams_with(len(self.design.layout))
            while self._beams and (
                len(self._beams) * len(designs) * len(self.design.layout) > _KEPT_WEIGHTS
            ):
                del self._beams[next(iter(self._beams))]
            tunings = self.tunings or [{}] * len(designs)
            self._beams[tolerance] = [
                Trials(
                    design,
                    self.requirement,
                    replace(self.method, **tuned) if tuned else self.method,
                    self.quantiser,
                    self.samples,
                    self.seed,
                )
                for design, tuned in zip(designs, tunings, strict=True)
            ]
        return self._beams[tolerance]

    def design_with(self, count: int, make: Callable[[int], Design]) -> Design:
        return self.beams_with(count)[self.lead]

    def lead_with(self, index: int) -> None:
        self.design = self.beams(self.design.tolerance)[index].design
        self.lead = index

    def solution(self, tolerance: Tolerance, progress: Progress | None = None) -> Solution:
        return self.beams(tolerance)[self.lead].solution(tolerance, progress)

    def held(self, tolerance: Tolerance) -> Trials:
        held = super().held(tolerance)
        if held is self:
            return self
        tunings = [beam.solution(tolerance).tuned for beam in self.beams(tolerance)]
        return replace(self, method=held.method, tunings=tunings)

    def beam_shares(self, tolerance: Tolerance) -> Floats:
        """Each beam's own yield (K,), over the builds that were judged so far."""
        sampler = self._sampled(tolerance)
        return sampler.hits / sampler.seen

    def worst_beam(self, tolerance: Tolerance) -> int:
        """The index of the beam that fails most, or that comes nearest to failing."""
        sampler = self._sampled(tolerance)
        return int(np.lexsort((-sampler.summed_excess_db, sampler.hits))[0])

    def budget(self, tolerance: Tolerance, built: Yield | None = None) -> Budget:
        """The error budget of the worst beam."""
        return self.beams(tolerance)[self.worst_beam(tolerance)].budget(tolerance)

    def _judged_as(self) -> Design:
        """The beam that gives the limits their names and levels. It is always the first."""
        return self.beams_with(len(self.design.layout))[0]

    def _sampled(self, tolerance: Tolerance) -> "_JointSampler":
        if tolerance not in self._samplers or not self._samplers[tolerance].seen:
            self.achieved(tolerance)
        return self._samplers[tolerance]

    def _started(self, tolerance: Tolerance) -> tuple[Sampler, Tally, Progress | None]:
        if tolerance not in self._samplers:
            self._samplers[tolerance] = _JointSampler(self, tolerance)
        tally = Tally(self._judged_as(), self.requirement, self.samples)
        return self._samplers[tolerance], tally, next(self.stages)


class _JointSampler:
    """Each build's highest peaks over all the beams, in the way that `PeakSampler` gives one's.

    It counts the builds that pass at each beam alone: `hits` (K,) of `seen`.
    """

    def __init__(self, trials: JointTrials, tolerance: Tolerance) -> None:
        self._trials = trials
        self._tolerance = tolerance
        self._levels_db = line_levels_db(trials._judged_as(), trials.requirement)
        self._restart()

    def slices(
        self, count: int, progress: Progress | None, *, growing: bool = False, done: int = 0
    ) -> Iterator[tuple[Floats, Floats]]:
        if not done:
            self._restart()
        most = max(1, _MOST_PEAKS // max(len(self._levels_db), 1))
        while done < count:
            size = min(max(_FIRST_BUILDS, done) if growing else most, most, count - done)
            yield self._highest(done, size, stage(progress, done / count, (done + size) / count))
            done += size

    def _restart(self) -> None:
        beams = len(self._trials.beams(self._tolerance))
        self.seen = 0
        self.hits = np.zeros(beams)
        self.summed_excess_db = np.zeros(beams)

    def _highest(self, first: int, size: int, progress: Progress | None) -> tuple[Floats, Floats]:
        beams = self._trials.beams(self._tolerance)
        highest = np.full((size, len(self._levels_db)), -np.inf)
        places = np.zeros((*highest.shape, 3))
        for index, (beam, step) in enumerate(in_stages(beams, progress)):
            beam.solution(self._tolerance, stage(step, 0, 0))
            sampler, _, _ = beam._started(self._tolerance)
            parts = sampler.slices(first + size, step, done=first)
            peaks, cosines = map(np.concatenate, zip(*parts, strict=True))
            levels_db = line_levels_db(beam.design, beam.requirement)
            excess_db = (peaks - levels_db).max(axis=1)
            self.hits[index] += np.count_nonzero(excess_db <= 0)
            self.summed_excess_db[index] += excess_db.sum()
            # Where the beams' levels differ, each peak keeps its excess over its own.
            peaks += self._levels_db - levels_db
            is_higher = peaks > highest
            highest[is_higher] = peaks[is_higher]
            places[is_higher] = cosines[is_higher]
        self.seen += size
        return highest, places


def trials_at(
    looks: Iterable[Any] | None,
    design: Design,
    requirement: Requirement,
    method: Method,
    quantiser: Quantiser | None,
    samples: int,
    seed: int,
) -> Trials:
    """The trials of a design at all these look directions, or with None at its own."""
    if looks is None:
        return Trials(design, requirement, method, quantiser, samples, seed)
    check_steers(method)
    try:
        beams = [steered(design, look) for look in directions_of(looks)]
    except InfeasibleError as error:
        raise error.reworded(f"The scan has a blind beam, which no unit passes. {error}") from None
    return JointTrials(
        beams[0], requirement, method, quantiser, samples, seed, beams_with=lambda _: beams
    )
