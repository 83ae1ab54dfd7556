"""The searches for the largest errors, and the smallest count, that still meet a requirement.

The yield need not fall as an error grows, or rise with a count: the weights change, and rounding
them makes the yield jump. So each search also tries values away from the crossing that it finds.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_DOWN, Context

import numpy as np

from nullsector.exceptions import NullsectorError
from nullsector.model.tolerance import Tolerance
from nullsector.studies.tolerance.error_kinds import with_sizes
from nullsector.studies.tolerance.trials import Trials, Verdict

CHECKED_BELOW = 4
_LEAST_SIZE = 1e-15
_MOST_SECANT_STEPS = 12
# The search ends when a size that passes and one that fails are this close, as a ratio.
_FINE, _ROUGH = 1.002, 1.02
# A method is tuned again only for a limit that is this much larger, and only so often.
_TUNED_GAIN, _MOST_TUNINGS = 1.05, 4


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
        """The largest size that passed, or None. The next size tried above it failed.

        It tries 0, the design's own size, and whatever `to_check` gives for the answer so far.
        """
        own, low, high = self.scale.own, 0.0, math.inf
        # A rough search starts from what is known already: the design's own verdict.
        if self.rough or self.trials.is_tuned:
            low, high = (own, high) if self.passes(own) else (low, own)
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
            best = self._crossing(top, min((s for s in self.tried if s > top), default=math.inf))

    def passes(self, size: float) -> bool:
        tolerance = self.scale.at(size)
        self.tried[size] = self.trials.judge(tolerance, stop_early=True)
        return self.tried[size].met

    def failing_below(self, size: float) -> tuple[float, ...]:
        return tuple(sorted(s for s, verdict in self.tried.items() if s < size and not verdict.met))

    def is_unlimited(self, size: float | None) -> bool:
        return size is not None and size >= self.scale.most and not self.failing_below(math.inf)

    def _with_tuning_held(self, start: float) -> float | None:
        """Searches with the method's tuning held, which is quick, and tunes afresh at each answer.

        It ends on a size that passes with its own tuning, and that its own tuning cannot raise.
        """
        size = self.scale.own
        for _ in range(_MOST_TUNINGS):
            held = self.trials.held(self.scale.at(size))
            if held.is_tuned:
                # The method does not say what it tuned, so nothing can be held.
                held = replace(held, method=held.method.draft() or held.method)
            found = LimitSearch(held, self.scale, rough=True).largest(start) or 0.0
            if found == size or (self.tried[size].met and found <= size * _TUNED_GAIN):
                # A small gain is still the whole answer where the design is close to its limit.
                size = found if found > size == self.scale.own and self.passes(found) else size
                break
            self.passes(size := found)
            start = size or start
            if self.tried[size].refusal is not None:
                break
        if self.tried[size].met:
            return size
        low = max((s for s, verdict in self.tried.items() if verdict.met and s < size), default=0.0)
        return self._crossing(low, size, 0.95 * size) if self.passes(low) else None

    def _crossing(self, low: float, high: float, start: float | None = None) -> float:
        """A size that passes, close under one that fails. `low` passes and `high` fails."""
        rough = self.rough or self.trials.is_tuned
        close, most = _ROUGH if rough else _FINE, self.scale.most
        excesses = [] if start else [(math.log(low), self.tried[low].excess_db)]
        steps = 0
        while low < most and high > max(low * close, _LEAST_SIZE):
            guess = _next_size(low, high, excesses, steps, close)
            if start and not steps:
                guess = min(max(start, low * close), high / close)
            size = min(float(f"{guess:.3g}") if rough else guess, most)
            if not low < size < high:
                break
            low, high = (size, high) if self.passes(size) else (low, size)
            steps += 1
            if self.tried[size].refusal is None:
                excesses.append((math.log(size), self.tried[size].excess_db))
        return low


def _next_size(
    low: float, high: float, excesses: list[tuple[float, float]], steps: int, close: float
) -> float:
    """A secant step on (ln size, dB over the level), kept between what passed and what failed."""
    guess = math.nan
    if excesses:
        # Alone, a small error raises the level by 20 dB a decade.
        (at, excess), slope = excesses[-1], 20 / math.log(10)
        if len(excesses) > 1:
            slope = max((excess - excesses[-2][1]) / (at - excesses[-2][0]), 0.01)
        guess = math.exp(at + np.clip(-excess / slope, -8, math.log(4)))
    nudge = close**0.9
    # Halving is sure to end, where the secant may creep.
    if low <= guess <= high and (steps < _MOST_SECANT_STEPS or steps % 2 == 0):
        return float(min(max(guess, low * nudge), high / nudge))
    if math.isinf(high):
        return 4 * low
    return math.sqrt(low * high) if low else high / 8


@dataclass
class CountSearch:
    """Looks for the fewest elements or bits that pass. A count that is refused fails."""

    trials_for: Callable[[int], Trials]
    tried: dict[int, Verdict] = field(default_factory=dict)
    _trials: dict[int, Trials] = field(default_factory=dict)

    def record(self) -> dict[int, bool]:
        return {count: self.tried[count].met for count in sorted(self.tried)}

    def trials(self, count: int) -> Trials:
        if count not in self._trials:
            self._trials[count] = self.trials_for(count)
        return self._trials[count]

    def judge(self, count: int) -> Verdict:
        if count not in self.tried:
            try:
                trials = self.trials(count)
                self.tried[count] = trials.judge(trials.design.tolerance, stop_early=True)
            except NullsectorError as refusal:
                self.tried[count] = Verdict(False, math.inf, refusal=refusal)
        return self.tried[count]

    def fewest(self, least: int, most: int, present: int | None) -> int | None:
        """Doubles from `least` until a count passes, and closes in. It tries `present` too."""
        count = least
        while not self.judge(count).met and count < most:
            count = min(2 * count, most)
        if not self.tried[count].met:
            self._try_largest_that_fits()
        self._descend(least)
        if present is not None:
            self.judge(present)
        return self._descend(least)

    def certain(self, fewest: int, most: int) -> int | None:
        """A count from `fewest` up whose whole confidence interval passes."""
        steps = {0, 1, 2, 3, *(math.ceil(fewest * share) for share in (0.04, 0.08, 0.15, 0.3, 0.5))}
        for count in sorted(fewest + step for step in steps if fewest + step <= most):
            if self.judge(count).met and (trials := self.trials(count)).is_sure(
                trials.design.tolerance
            ):
                return count
        return None

    def _try_largest_that_fits(self) -> None:
        """Doubling may jump from a count that fails to one that does not fit in the aperture."""
        fitting = [count for count, verdict in self.tried.items() if verdict.refusal is None]
        if not fitting or max(fitting) == max(self.tried):
            return
        low = max(fitting)
        high = min(count for count in self.tried if count > low)
        while high - low > 1 and not self.judge(middle := (low + high) // 2).met:
            low, high = (low, middle) if self.tried[middle].refusal else (middle, high)

    def _descend(self, least: int) -> int | None:
        """From the lowest count that passed, down to one with four failures just below it."""
        high = min((count for count, verdict in self.tried.items() if verdict.met), default=None)
        if high is None:
            return None
        low = max((count for count in self.tried if count < high), default=least - 1)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if self.judge(middle).met else (middle, high)
        below = high - 1
        while below >= max(least, high - CHECKED_BELOW):
            high = below if self.judge(below).met else high
            below -= 1
        return high
