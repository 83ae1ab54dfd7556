"""What a set of samples can say about a probability."""

import bisect
import math

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError

CONFIDENCE = 0.95
# A probability is resolved once so many samples fall on its rarer side.
_LEAST_IN_TAIL = 10
# The chance of a wrong verdict that stopping early may take.
_RISK = 1e-6
# `ranked` sorts about so many of a long list, to find which part of it holds the answer.
_COPIED = 1 << 14


def resolving_samples(samples: object, probability: float, argument: str = "samples") -> int:
    """The sample count, if it leaves ten samples on the rarer side of `probability`."""
    count = checks.sample_count(samples)
    needed = _LEAST_IN_TAIL / min(probability, 1 - probability) * (1 - 1e-9)
    if count >= needed:
        return count
    enough = math.ceil(needed)
    possible = enough <= limits.MAX_SAMPLES
    more = (
        f"use at least {enough:,} samples, or"
        if possible
        else f"no count up to the limit of {limits.MAX_SAMPLES:,} does, so use"
    )
    raise InputError(
        f"{count:,} samples are too few to resolve a probability of {probability:.10g}: "
        f"{more} a probability further from 0 and 1.",
        arguments=[argument],
        suggestion={argument: enough} if possible else None,
    )


def rank_of(share: float, count: int) -> int:
    """The fewest of `count` samples that make up `share` of them."""
    return max(1, math.ceil(share * count * (1 - 1e-12)))


def percentile(values: NDArray[np.floating], share: float) -> float:
    """The lowest sample that `share` of the samples do not exceed.

    >>> percentile(np.arange(1.0, 11.0), 0.9)
    9.0
    """
    return ranked(values, rank_of(share, len(values)))


def ranked(values: NDArray[np.floating], rank: int) -> float:
    """The sample that is `rank`th from the lowest. Of many, only those near it are copied."""
    if (step := len(values) // _COPIED) > 1:
        some = np.concatenate([[-np.inf], np.sort(values[::step]), [np.inf]])
        room = 2 * math.isqrt(len(some))
        low, high = some.take([rank // step - room, rank // step + room], mode="clip")
        under = np.count_nonzero(values < low)
        near = (values >= low) & (values <= high)
        if under < rank <= under + np.count_nonzero(near):
            if low == high:
                return float(low)
            values = values[near]
            rank = rank - int(under)
    return float(np.partition(values, rank - 1)[rank - 1])


class RunningPercentiles:
    """The `percentile` of each column of `count` rows, which arrive in parts.

    Only the values at or above the percentile are kept. If more than `most` rows would have to be,
    the later parts are left out, and the result is the percentile of the earlier ones.
    """

    def __init__(self, share: float, count: int, most: int) -> None:
        self._share = share
        self._seen = 0
        self._counted = 0
        self._kept = min(self._tail(count), most)
        self._highest: list[Floats] = []

    def add(self, rows: Floats) -> None:
        self._seen += len(rows)
        if not self._highest:
            self._kept = max(self._kept, self._tail(self._seen))
        if self._tail(self._seen) > self._kept:
            return
        self._counted = self._seen
        self._highest.append(rows)
        if sum(map(len, self._highest)) > 2 * self._kept:
            highest = np.concatenate(self._highest)
            highest.partition(-self._kept, axis=0)
            self._highest = [highest[-self._kept :].copy()]

    def found(self) -> list[float]:
        highest = np.concatenate(self._highest)
        rank = len(highest) + 1 - self._tail(self._counted)
        return [ranked(column, rank) for column in highest.T]

    def _tail(self, count: int) -> int:
        """How many of `count` rows are at or above the percentile."""
        return count + 1 - rank_of(self._share, count)


def percentile_interval(values: NDArray[np.floating], share: float) -> tuple[float, float]:
    """A 95% confidence interval for `percentile`, from the order statistics round it."""
    margin = 1.96 * math.sqrt(share * (1 - share) / len(values))
    upper = min(share + margin + 1 / len(values), 1.0)
    return percentile(values, share - margin), percentile(values, upper)


def share_interval(hits: int, count: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% confidence interval for a probability.

    >>> [round(end, 4) for end in share_interval(90, 100)]
    [0.8238, 0.951]
    """
    tail = (1 - CONFIDENCE) / 2
    low = float(scipy.special.betaincinv(hits, count - hits + 1, tail)) if hits else 0.0
    high = (
        float(scipy.special.betaincinv(hits + 1, count - hits, 1 - tail)) if hits < count else 1.0
    )
    return low, high


def sure_rank(share: float, count: int) -> int:
    """The fewest of `count` samples whose whole confidence interval lies at or above `share`.

    >>> sure_rank(0.95, 1000)
    964
    """
    return bisect.bisect_left(range(count), share, key=lambda hits: share_interval(hits, count)[0])


def is_plain(failures: int, seen: int, count: int, allowed: int) -> bool:
    """Whether the first `seen` of `count` samples already tell if more than `allowed` will fail.

    The failures among the first `seen` follow the hypergeometric law. The answer is yes if the
    number observed would have a chance of under one in a million, were the total just on the other
    side of `allowed`.

    >>> [is_plain(failures, 500, 10_000, 500) for failures in (2, 25, 60)]
    [True, False, True]
    """
    if failures > allowed or failures + count - seen <= allowed:
        return True
    seems_met = failures * count <= allowed * seen
    total = allowed + seems_met
    least = max(0, seen + total - count)
    most = min(seen, total)
    tail = np.arange(least, failures + 1) if seems_met else np.arange(failures, most + 1)
    ways = _log_choices(total, tail) + _log_choices(count - total, seen - tail)
    return bool(np.exp(ways - _log_choices(count, np.array(seen))).sum() < _RISK)


def _log_choices(count: int, chosen: NDArray[np.intp]) -> Floats:
    gammaln = scipy.special.gammaln
    return np.asarray(gammaln(count + 1) - gammaln(chosen + 1) - gammaln(count - chosen + 1))
