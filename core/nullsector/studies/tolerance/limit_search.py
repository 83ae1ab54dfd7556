"""The search for the largest error that still meets a requirement.

The yield need not fall as an error grows: the weights change, and rounding them makes the yield
jump. So the search also tries sizes away from the crossing that it finds.

Two things save time. A step needs only pass or fail, so it stops sampling once the verdict is
statistically clear (`confidence.is_plain`). At a yield of 95% that takes a few builds for a clear
failure, and about 300 for a clear pass. Every yield that is reported uses all the samples.

The mask method takes about ten solutions to choose its margin κ. So the search holds κ fixed,
chooses it again at the answer, and repeats until the answer settles.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_DOWN, Context

import numpy as np

from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo import confidence
from nullsector.studies.tolerance.error_kinds import with_sizes
from nullsector.studies.tolerance.trials import Trials, Verdict

_LEAST_SIZE = 1e-15
_MOST_SECANT_STEPS = 12
# The search ends when a size that fails is within this ratio of one that passes.
_FINE_RATIO = 1.002
_ROUGH_RATIO = 1.02
# Tuning a method is slow, so it is done again only for a limit that is larger by this ratio.
_WORTH_TUNING_RATIO = 1.05
_MOST_TUNINGS = 4


def rounded_down(size: float, figures: int = 3) -> float:
    """A size cut to a few significant figures.

    >>> rounded_down(0.12289), rounded_down(0.3), rounded_down(0.0)
    (0.122, 0.3, 0.0)
    """
    return float(Context(prec=figures, rounding=ROUND_DOWN).create_decimal(repr(float(size))))


@dataclass(frozen=True)
class ErrorScale:
    """Fields of a tolerance that grow together: each is its ratio times one size.

    `own` is the size that gives `tolerance` itself, and `most` is where a search ends.
    """

    tolerance: Tolerance
    ratios: Mapping[str, float]
    own: float
    most: float

    def at(self, size: float, figures: int | None = None) -> Tolerance:
        """The tolerance at `size`, with each scaled field rounded down to `figures` if given."""
        if size == self.own and figures is None:
            return self.tolerance
        sizes = {name: size * ratio for name, ratio in self.ratios.items()}
        if figures is not None:
            sizes = {name: rounded_down(value, figures) for name, value in sizes.items()}
        return with_sizes(self.tolerance, sizes)


@dataclass
class LimitSearch:
    """Looks for the largest size that passes, and keeps the verdict on each size that it tried.

    A `rough` search tries three-figure sizes only, and ends at 2%.
    """

    trials: Trials
    scale: ErrorScale
    rough: bool = False
    tried: dict[float, Verdict] = field(default_factory=dict)

    def largest(
        self, start: float, to_check: Callable[[float | None], Iterable[float]] = lambda _: ()
    ) -> float | None:
        """The largest size that passed, or None. The next size tried above it did not pass.

        It tries 0, the design's own size, and whatever `to_check` gives for the answer so far.
        """
        own = self.scale.own
        low = 0.0
        high = math.inf
        if self.rough or self.trials.is_tuned:
            # The verdict on the design's own size is known already, and gives one end for free.
            if self.passes(own):
                low = own
            else:
                high = own
        if self.trials.is_tuned and self.tried[own].refusal is None:
            best = self._with_tuning_held(start)
        else:
            best = self._crossing(low, high, start) if self.passes(low) else None
        self.passes(own)
        while True:
            for size in to_check(best):
                self.passes(size)
            top = max((size for size, verdict in self.tried.items() if verdict.met), default=None)
            if top is None or top == best:
                return best
            best = self._crossing(top, self._next_above(top))

    def passes(self, size: float) -> bool:
        tolerance = self.scale.at(size)
        self.tried[size] = self.trials.judge(tolerance, stop_early=True)
        return self.tried[size].met

    def failing_below(self, size: float) -> tuple[float, ...]:
        return tuple(sorted(s for s, verdict in self.tried.items() if s < size and not verdict.met))

    def is_unlimited(self, size: float | None) -> bool:
        return size is not None and size >= self.scale.most and not self.failing_below(math.inf)

    def refusal_above(self, size: float) -> str | None:
        """Why the next size above was not simulated, where that is what ended the search."""
        verdict = self.tried.get(self._next_above(size))
        return None if verdict is None or verdict.refusal is None else str(verdict.refusal)

    def _next_above(self, size: float) -> float:
        return min((other for other in self.tried if other > size), default=math.inf)

    def _with_tuning_held(self, start: float) -> float | None:
        """Searches with the method's tuning held, which is quick, and tunes afresh at each answer.

        It ends on a size that passes with its own tuning, and that its own tuning cannot raise.
        """
        size = self.scale.own
        for _ in range(_MOST_TUNINGS):
            held = self.trials.held(self.scale.at(size))
            if held.is_tuned:
                # The method does not say what it tuned, so its quick draft stands in.
                held = replace(held, method=held.method.draft() or held.method)
            found = LimitSearch(held, self.scale, rough=True).largest(start) or 0.0
            if found == size or (self.tried[size].met and found <= size * _WORTH_TUNING_RATIO):
                # For a design that is close to its limit, a small rise is all the room there is.
                if size == self.scale.own and found > size and self.passes(found):
                    size = found
                break
            size = found
            start = size or start
            self.passes(size)
            if self.tried[size].refusal is not None:
                break
        if self.tried[size].met:
            return size
        low = max((s for s, verdict in self.tried.items() if verdict.met and s < size), default=0.0)
        return self._crossing(low, size, 0.95 * size) if self.passes(low) else None

    def _crossing(self, low: float, high: float, start: float | None = None) -> float:
        """A size that passes, close under one that fails. `low` passes and `high` fails."""
        rough = self.rough or self.trials.is_tuned
        ratio = _ROUGH_RATIO if rough else _FINE_RATIO
        most = self.scale.most
        excesses = [] if start else [(math.log(low), self.tried[low].excess_db)]
        steps = 0
        while low < most and high > max(low * ratio, _LEAST_SIZE):
            guess = _next_size(low, high, excesses, steps, ratio)
            if start and not steps:
                guess = min(max(start, low * ratio), high / ratio)
            size = min(float(f"{guess:.3g}") if rough else guess, most)
            if not low < size < high:
                break
            if self.passes(size):
                low = size
            else:
                high = size
            steps += 1
            if self.tried[size].refusal is None:
                excesses.append((math.log(size), self.tried[size].excess_db))
        return low


def _next_size(
    low: float, high: float, excesses: list[tuple[float, float]], steps: int, ratio: float
) -> float:
    """A step of the secant method on (ln size, dB over the level), safeguarded by bisection."""
    guess = math.nan
    if excesses:
        log_size, excess = excesses[-1]
        # With one point, assume that this error alone sets the level: 20 dB a decade.
        slope = 20 / math.log(10)
        if len(excesses) > 1:
            last_log_size, last_excess = excesses[-2]
            slope = max((excess - last_excess) / (log_size - last_log_size), 0.01)
        guess = math.exp(log_size + np.clip(-excess / slope, -8, math.log(4)))
    # The secant method can converge very slowly, so in a long search every other step bisects.
    if low <= guess <= high and (steps < _MOST_SECANT_STEPS or steps % 2 == 0):
        least_step = ratio**0.9
        return float(min(max(guess, low * least_step), high / least_step))
    if math.isinf(high):
        return 4 * low
    return math.sqrt(low * high) if low else high / 8


def certain_size(
    trials: Trials, scale: ErrorScale, limit: float, figures: int | None = None
) -> float | None:
    """A size at or under `limit` at which the yield's whole confidence interval passes, or None.

    At the limit the sampled yield is only just the required one, so the true yield is as likely
    to be under it as over it. With `figures`, each size that is tried is first cut to so many.
    """
    own_is_sure = scale.own <= limit and trials.is_sure(scale.tolerance)
    if not own_is_sure:
        without = scale.at(0.0)
        if trials.judge(without, stop_early=True).met and not trials.is_sure(without):
            # The doubt comes from the other errors.
            return None
    for size in _sizes_under(trials, scale, limit):
        if own_is_sure and size <= scale.own:
            break
        if trials.is_sure(scale.at(size, figures)):
            return size
    return scale.own if own_is_sure else None


def _sizes_under(trials: Trials, scale: ErrorScale, limit: float) -> Iterator[float]:
    """Falling three-figure sizes. The first is the largest that is likely to be sure."""
    if not limit:
        yield 0.0
        return
    if limit >= scale.most:
        yield rounded_down(limit)
    # The level falls by about 20 dB a decade, and must fall by the percentile's uncertainty.
    margin_db = trials.judge(scale.at(limit), stop_early=True).margin_db
    cut_by_level = 1 - 10 ** (-margin_db / 18)
    # That overstates the cut for rare failures, which spoil builds in proportion to their rate.
    share = trials.requirement.probability
    may_fail = trials.samples - confidence.rank_of(share, trials.samples)
    may_fail_if_sure = trials.samples - confidence.sure_rank(share, trials.samples)
    cut = max(min(cut_by_level, 1 - may_fail_if_sure / may_fail), 0.005)
    while cut < 0.6:
        yield rounded_down(limit * (1 - cut))
        cut *= 1.5
    for part in (0.3, 0.15, 0.05):
        yield rounded_down(limit * part)
