"""Long curves as a min/max envelope, so that no peak or null falls between pixels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats

BINS = 1200
# Off screen a curve only has to look right for the moment of a pan.
_OUTSIDE_BINS = 200


@dataclass(frozen=True, eq=False)
class Envelope:
    """Runs of samples that each become two points. Without runs, curves pass unchanged."""

    x: Floats
    starts: NDArray[np.intp] | None = None

    def of(self, y: Floats) -> Floats:
        if self.starts is None:
            return y
        low = np.minimum.reduceat(y, self.starts)
        high = np.maximum.reduceat(y, self.starts)
        rising = y[self.starts] <= y[_ends(self.starts, len(y))]
        return np.column_stack([np.where(rising, low, high), np.where(rising, high, low)]).ravel()

    def bound(self, y: Floats, extreme: np.ufunc) -> Floats:
        """One side of the envelope, for the edge of a band."""
        return y if self.starts is None else np.repeat(extreme.reduceat(y, self.starts), 2)


def envelope(x: Floats, window: tuple[float, float] | None = None) -> Envelope:
    """The envelope for curves on ascending `x`, finest inside `window`."""
    if len(x) <= 2 * BINS:
        return Envelope(x)
    low, high = window or (x[0], x[-1])
    first = max(int(np.searchsorted(x, low)) - 1, 0)
    last = min(int(np.searchsorted(x, high)) + 1, len(x))
    starts = np.concatenate(
        [
            _run_starts(x, 0, first, _OUTSIDE_BINS),
            _run_starts(x, first, last, BINS),
            _run_starts(x, last, len(x), _OUTSIDE_BINS),
        ]
    )
    return Envelope(np.column_stack([x[starts], x[_ends(starts, len(x))]]).ravel(), starts)


def _run_starts(x: Floats, first: int, last: int, bins: int) -> NDArray[np.intp]:
    if last - first <= 2 * bins:
        # A run of two samples is its own envelope.
        return np.arange(first, last, 2)
    edges = np.linspace(x[first], x[last - 1], bins, endpoint=False)
    return np.unique(first + np.searchsorted(x[first:last], edges))


def _ends(starts: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    return np.append(starts[1:] - 1, count - 1)
