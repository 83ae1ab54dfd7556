"""The highest value of a smooth function over a short range, from its Chebyshev series.

Over a few lobes this takes one call of the function, where `highest` takes a grid and then climbs.
"""

import math
from collections.abc import Callable

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._kernel import chebyshev

_DEGREE_STEP = 16
# The series has ended if its last terms are below this share of its first.
_TAIL, _NEGLIGIBLE = 6, 1e-8
# With this many steps between nodes, a parabola gives each top to 1e-6 dB.
_FINER = 64


def series_degree(cycles: float) -> int:
    """The degree that holds a function of at most `cycles` cycles over the range."""
    swing = math.pi * cycles
    return _DEGREE_STEP * math.ceil((swing + 8 * math.cbrt(swing) + _TAIL) / _DEGREE_STEP)


def series_peak(
    power: Callable[[Floats], Floats], low: float, high: float, degree: int
) -> float | None:
    """The highest of `power` from `low` to `high`. None if its series does not end.

    >>> round(series_peak(lambda x: 1 + np.sin(x), 0.0, 3.0, 32), 9)
    2.0
    """
    values = power(chebyshev.nodes(low, high, degree + 1))
    # In the nodes' angle the function is even and periodic, so an end is a top like any other.
    terms = np.fft.rfft(np.concatenate([values, values[-2:0:-1]]), norm="forward").real
    if not np.abs(terms[-_TAIL:]).max() < _NEGLIGIBLE * terms[0]:
        return None
    fine = np.fft.irfft(terms, 2 * _FINER * degree, norm="forward")
    near = np.flatnonzero(fine[: _FINER * degree + 1] >= 0.999 * fine.max())
    centre = fine[near]
    left, right = centre - fine[near - 1], centre - fine[near + 1]
    lift = (left - right) ** 2 / np.maximum(8 * (left + right), 1e-300)
    return float(np.where(np.minimum(left, right) >= 0, centre + lift, centre).max())
