"""Judges variants of one design against a requirement, for the searches to share."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, repeat
from typing import Any, Protocol
from weakref import WeakValueDictionary

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, in_stages, report, stage
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky_detail import shared_rms
from nullsector.exceptions import NullsectorError
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Null
from nullsector.model.requirement import Requirement
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo import confidence
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.montecarlo.verdict_peaks import EarlierTrial, VerdictSampler
from nullsector.montecarlo.yields import LineYield, Tally, Yield, checked_samples, has_own_levels
from nullsector.studies.tolerance.budget import Budget, error_budget
from nullsector.synthesis import Method, Quantiser, Solution, synthesize
from nullsector.synthesis.solved import check_method

_SOLVING_SHARE = 0.2
# So many builds' peaks are kept for later trials, or else those of one whole trial.
_KEPT_BUILDS = 1 << 17


@dataclass(frozen=True, eq=False)
class Verdict:
    """Whether the requirement is met, and how far the required percentile is above its level.

    `is_certain` is None where sampling stopped early, or where there is a `refusal`. `margin_db` is
    how far the percentile's own confidence interval reaches above it.
    """

    met: bool
    excess_db: float
    is_certain: bool | None = None
    refusal: NullsectorError | None = None
    margin_db: float = 0.0


class Sampler(Protocol):
    """Gives builds' peaks over each limit, and their directions, as `PeakSampler` does."""

    def slices(
        self, count: int, progress: Progress | None, *, growing: bool = False, done: int = 0
    ) -> Iterator[tuple[Floats, Floats]]: ...


@dataclass(eq=False)
class Trials:
    """Finds weights and the yield for `design` under any tolerance, and remembers both.

    Every trial uses the same random draws. `dataclasses.replace` gives the trials of another
    design or quantiser, which report to the same progress and share one allowance of memory.
    """

    design: Design
    requirement: Requirement
    method: Method
    quantiser: Quantiser | None
    samples: int
    seed: int
    stages: Iterator[Progress | None] = field(default_factory=lambda: repeat(None))
    recent: deque[Yield] = field(default_factory=deque)
    # A yield holds every build's peak, so it lasts only while it is `recent` or a caller keeps it.
    _yields: MutableMapping[Tolerance, Yield] = field(
        default_factory=WeakValueDictionary, init=False
    )
    _solutions: dict[Tolerance, Solution] = field(default_factory=dict, init=False)
    _verdicts: dict[Tolerance, Verdict] = field(default_factory=dict, init=False)
    # The last trial that passed early. A stricter question goes on from its builds.
    _unfinished: dict[Tolerance, Tally] = field(default_factory=dict, init=False)
    # The last long trial. A search's next ones lie close to it.
    _earlier: EarlierTrial | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        check_method(self.method)
        self.samples = checked_samples(self.requirement, self.samples)

    @property
    def goal(self) -> str:
        return goal_of(self.design, self.requirement)

    @property
    def largest_displacement(self) -> float:
        """The largest δ along any axis, or rms of the shifts that elements share."""
        return float(max(*self.design.tolerance.deltas, *shared_rms(self.design)))

    def reporting(self, progress: Progress | None, usual_trials: int) -> "Trials":
        """Report the coming trials, however many they turn out to be, to `progress`."""
        report(progress, 0.0)
        self.stages = (
            stage(progress, *(-math.expm1(-2 * n / usual_trials) for n in (done, done + 1)))
            for done in count()
        )
        return self

    def varied(self, tolerance: Tolerance) -> Design:
        own = tolerance == self.design.tolerance
        return self.design if own else replace(self.design, tolerance=tolerance)

    def solution(self, tolerance: Tolerance, progress: Progress | None = None) -> Solution:
        if tolerance not in self._solutions:
            self._solutions[tolerance] = synthesize(
                self.varied(tolerance),
                self.method,
                quantiser=self.quantiser,
                samples=self.samples,
                seed=self.seed,
                progress=progress,
            )
        return self._solutions[tolerance]

    @property
    def is_tuned(self) -> bool:
        """Whether the method tunes itself by simulation, which makes each solution slow."""
        return self.method.draft() is not None

    @property
    def is_sampled(self) -> bool:
        """Whether the design's correction has no closed form, so that theory gives no guess."""
        return SignalWay(self.solution(self.design.tolerance).design).correction.is_sampled

    def beams(self, tolerance: Tolerance) -> list["Trials"]:
        """The trials of each beam alone. Only a scan has more than one."""
        return [self]

    def design_with(self, count: int, make: Callable[[int], Design]) -> Design:
        """The design with another count of elements, which `make` gives for one beam."""
        return make(count)

    def quick_yield(
        self, tolerance: Tolerance, builds: int, progress: Progress | None
    ) -> tuple[Solution, float, LineYield]:
        """The design's weights, and the share of a few `builds` that pass at every beam.

        The last value is the limit that fails most, at the beam where it does.
        """
        beams = self.beams(self.design.tolerance)
        passing = np.ones(builds, dtype=np.bool_)
        worst_lines = []
        for beam, step in in_stages(beams, progress):
            found, built = beam._few_builds(tolerance, builds, step)
            passing &= built.peaks_db <= built.level_db
            worst_lines.append(built.worst)
            if beam.design is self.design:
                solution = found
        worst = min(worst_lines, key=lambda line: (line.share, line.level_db - line.percentile_db))
        return solution, float(passing.mean()), worst

    def held(self, tolerance: Tolerance) -> "Trials":
        """Quick trials that keep what the method tuned for `tolerance`, and so agree there."""
        tuned: Mapping[str, Any] = self.solution(tolerance).tuned
        return replace(self, method=replace(self.method, **tuned)) if tuned else self

    def judge(self, tolerance: Tolerance, *, stop_early: bool = False) -> Verdict:
        """With `stop_early`, sampling ends as soon as the verdict is statistically clear."""
        known = self._verdicts.get(tolerance)
        if known is None or not (stop_early or known.refusal or tolerance in self._yields):
            try:
                if stop_early:
                    needed = confidence.rank_of(self.requirement.probability, self.samples)
                    self._verdicts[tolerance] = self._verdict(tolerance, needed)
                else:
                    deque(self.sharpening(tolerance, growing=False), maxlen=0)
            except NullsectorError as refusal:
                self._verdicts[tolerance] = Verdict(False, math.inf, refusal=refusal)
        return self._verdicts[tolerance]

    def is_sure(self, tolerance: Tolerance) -> bool:
        """Whether the whole confidence interval of the yield passes."""
        known = self._verdicts.get(tolerance)
        if known is not None and (known.is_certain is not None or not known.met):
            return known.met and bool(known.is_certain)
        needed = confidence.sure_rank(self.requirement.probability, self.samples)
        try:
            return self._verdict(tolerance, needed).met
        except NullsectorError:
            return False

    def sharpening(self, tolerance: Tolerance, *, growing: bool = True) -> Iterator[Tally]:
        """The tally after each slice of builds but the last. Then `achieved` has the yield."""
        sampler, tally, progress = self._started(tolerance)
        for found in sampler.slices(self.samples, progress, growing=growing):
            self._add(tally, found)
            if tally.seen < self.samples:
                yield tally
        self._finish(tolerance, tally)

    def achieved(self, tolerance: Tolerance) -> Yield:
        """The yield over all the samples. Raises the refusal, if there is one."""
        verdict = self.judge(tolerance)
        if verdict.refusal is not None:
            raise verdict.refusal
        return self._yields[tolerance]

    def budget(self, tolerance: Tolerance, built: Yield | None = None) -> Budget:
        """The error budget, with the shares of rounding and of designing for ideal elements.

        Where the limits have their own levels, it is of the direction that fails most, in `built`
        if that is given.
        """
        unrounded = replace(self.held(tolerance), quantiser=None)
        exact = unrounded.solution(tolerance).weights if self.quantiser else None
        knowing = None
        if self.method.uncompensated:
            with suppress(NullsectorError):
                method = replace(unrounded.method, uncompensated=False)
                knowing = replace(unrounded, method=method).solution(tolerance).weights
        design = self.solution(tolerance).design
        weights = self.solution(tolerance).weights
        if has_own_levels(design):
            design = toward(design, (built or self.achieved(tolerance)).worst.direction)
        return error_budget(design, weights, unquantised=exact, compensated=knowing)

    def _few_builds(
        self, tolerance: Tolerance, builds: int, progress: Progress | None
    ) -> tuple[Solution, Yield]:
        """One beam's weights, and the yield of so many builds with them."""
        solution = synthesize(
            self.varied(tolerance),
            self.method,
            quantiser=self.quantiser,
            samples=builds,
            seed=self.seed,
            progress=stage(progress, 0, 0.1),
        )
        tally = Tally(solution.design, self.requirement, builds)
        sampler = PeakSampler(solution.design, solution.weights, self.seed)
        for found in sampler.slices(builds, stage(progress, 0.1, 1), growing=True):
            tally.add(*found)
        return solution, tally.result()

    def _started(self, tolerance: Tolerance) -> tuple[Sampler, Tally, Progress | None]:
        progress = next(self.stages)
        solution = self.solution(tolerance, stage(progress, 0, _SOLVING_SHARE))
        design = solution.design
        weights = solution.weights
        sampler = PeakSampler(design, weights, self.seed)
        tally = Tally(design, self.requirement, self.samples)
        return sampler, tally, stage(progress, _SOLVING_SHARE, 1)

    def _verdict(self, tolerance: Tolerance, needed: int) -> Verdict:
        """Whether `needed` of the builds pass, from as few of them as can tell."""
        sampler, tally, progress = self._started(tolerance)
        total = self.samples
        tally = self._unfinished.pop(tolerance, tally)
        bounding = None
        if isinstance(sampler, PeakSampler) and not sampler.way.is_perfect:
            bounding = VerdictSampler(sampler, tally, self._earlier)
        slices = (bounding or sampler).slices(total, progress, growing=True, done=tally.seen)
        while tally.seen < total and (
            not tally.seen
            or not confidence.is_plain(tally.seen - tally.hits, tally.seen, total, total - needed)
        ):
            self._add(tally, next(slices))
        met = tally.hits * total >= needed * tally.seen
        if bounding and (self._earlier is None or 2 * tally.seen >= len(self._earlier.peaks_db)):
            self._earlier = bounding.as_earlier(_KEPT_BUILDS)
        if tally.seen < total:
            if met and tally.seen < _KEPT_BUILDS // 8:
                self._unfinished = {tolerance: tally}
            return self._verdict_of(tally, met)
        return replace(self._finish(tolerance, tally, has_bounds=bool(bounding)), met=met)

    def _add(self, tally: Tally, found: tuple[Floats, Floats]) -> None:
        """Old yields make room as a trial grows, so a short trial costs none of them."""
        allowed = max(_KEPT_BUILDS, self.samples + _KEPT_BUILDS // 8)
        while self.recent and len(self.recent) * self.samples + tally.seen > allowed:
            self.recent.popleft()
        tally.add(*found)

    def _finish(self, tolerance: Tolerance, tally: Tally, *, has_bounds: bool = False) -> Verdict:
        """Keeps the verdict of all the builds, and their yield if every peak is a true one."""
        if not has_bounds:
            built = self._yields[tolerance] = tally.result()
            self.recent.append(built)
        met = tally.hits >= confidence.rank_of(self.requirement.probability, tally.seen)
        verdict = replace(self._verdict_of(tally, met), is_certain=tally.is_certain)
        self._verdicts[tolerance] = verdict
        return verdict

    def _verdict_of(self, tally: Tally, met: bool) -> Verdict:
        peaks_db = tally.peaks_db
        top = confidence.percentile(peaks_db, self.requirement.probability)
        upper = confidence.percentile_interval(peaks_db, self.requirement.probability)[1]
        return Verdict(met, top - tally.level_db, margin_db=upper - top)


def goal_of(design: Design, requirement: Requirement) -> str:
    """What must be met, in words."""
    if has_own_levels(design):
        return f"the specification in {100 * requirement.probability:.6g}% of builds"
    return str(requirement)


def toward(design: Design, direction: Direction) -> Design:
    """The design with one direction to suppress, and nothing else."""
    return replace(
        design,
        sectors=(),
        nulls=[Null(direction.u, direction.v, behind=direction.behind)],
        mask=None,
    )
