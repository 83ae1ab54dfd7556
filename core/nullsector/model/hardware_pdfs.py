"""The distributions of an element's own gain and phase errors, with or without a bound."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.model.tolerance import Tolerance

# A bound this many times the rms is beyond every Gaussian draw in double precision.
_FARTHEST_BOUND = 10.0
# Enough terms of the series for the largest bounds, 180 degrees and 20 dB.
_SERIES_TERMS = 30
# The inverse cdf of a beta distribution is slow, so it is tabulated at these Gaussian deviates.
_DEVIATES = np.linspace(0, 8.5, 8501)


@dataclass(frozen=True)
class HardwarePdf:
    """A symmetric distribution of an error x, with this `rms`.

    With no `bound` it is Gaussian. With one it is the beta distribution on ±`bound` that has the
    same rms. That is nearly Gaussian under a wide bound, uniform where the bound is √3 times the
    rms, and ±`bound` alone where the two are equal. No error with an rms above its bound can keep
    to it, so such an error is Gaussian too.
    """

    rms: float
    bound: float | None = None

    def quantile(self, shares: Floats) -> Floats:
        """The inverse cdf, which turns uniform draws into errors."""
        deviates = scipy.special.ndtri(shares)
        shape = self._beta_shape()
        if self.bound is None or shape is None:
            return np.asarray(self.rms * deviates)
        sizes = np.interp(np.abs(deviates), _DEVIATES, _beta_sizes(shape))
        return np.asarray(np.copysign(self.bound * sizes, deviates))

    def mean_expm1(self, t: complex) -> float:
        """E exp(t x) − 1, for a real or an imaginary t. Leaving out the 1 keeps small values exact.

        >>> round(HardwarePdf(math.pi / 3, bound=math.pi / 3).mean_expm1(1j), 9)  # cos 60° − 1
        -0.5
        """
        square = (t * t).real
        shape = self._beta_shape()
        if self.bound is None or shape is None:
            return math.expm1(square * self.rms**2 / 2)
        # The hypergeometric series ₀F₁(; shape + ½; (t · bound)² / 4), without its first term.
        orders = np.arange(1, _SERIES_TERMS + 1)
        ratios = square * self.bound**2 / (4 * orders * (shape + orders - 0.5))
        return float(np.cumprod(ratios).sum())

    def _beta_shape(self) -> float | None:
        """Both parameters of the beta distribution. None where the error is Gaussian."""
        if self.bound is None or not self.rms <= self.bound < _FARTHEST_BOUND * self.rms:
            return None
        return ((self.bound / self.rms) ** 2 - 1) / 2


@functools.lru_cache(maxsize=8)
def _beta_sizes(shape: float) -> Floats:
    """|x| over the bound, at the same shares of the distribution as `_DEVIATES` are."""
    if not shape:
        return np.ones(len(_DEVIATES))
    return np.asarray(
        1 - 2 * scipy.special.betaincinv(shape, shape, scipy.special.ndtr(-_DEVIATES))
    )


class HardwareFactor:
    """The factor c = alive · exp(g + jφ) that an element's own hardware puts on its weight.

    `gain` is the distribution of g in nepers, and `phase` that of φ in radians. `mean` is E c,
    which is real, `variance` is E|c|² − mean², and `pseudo_variance` is E c² − mean².
    `power_gain` is E|c|² for an element that is alive.
    """

    def __init__(self, tolerance: Tolerance) -> None:
        self.gain = _scaled(tolerance.gain_db, tolerance.gain_bound_db, math.log(10) / 20)
        self.phase = _scaled(tolerance.phase_deg, tolerance.phase_bound_deg, math.pi / 180)
        alive = 1 - tolerance.failure
        # For a live element: E c, (E c)², E|c|² and E c², each less 1.
        mean = _product_less_one(self.gain.mean_expm1(1), self.phase.mean_expm1(1j))
        mean_squared = _product_less_one(mean, mean)
        power = self.gain.mean_expm1(2)
        square = _product_less_one(power, self.phase.mean_expm1(2j))
        from_failures = tolerance.failure * (1 + mean_squared)
        self.mean = alive * (1 + mean)
        self.variance = alive * (power - mean_squared + from_failures)
        self.pseudo_variance = alive * (square - mean_squared + from_failures)
        self.power_gain = 1 + power


def _scaled(rms: float, bound: float | None, unit: float) -> HardwarePdf:
    return HardwarePdf(rms * unit, None if bound is None else bound * unit)


def _product_less_one(first: float, second: float) -> float:
    """(1 + first)(1 + second) − 1, without rounding away small values."""
    return first + second + first * second
