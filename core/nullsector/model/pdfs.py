"""The distributions of a position error, each for δ = 1."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError

_SMALL_ANGLE = 0.1


@dataclass(frozen=True)
class Pdf:
    """A symmetric distribution: what δ means, its rms, 1 − η(δu), and its inverse cdf.

    1 − η is kept rather than η, so that a tiny variance near the beam is not lost in rounding.
    """

    delta_means: str
    rms: float
    one_minus_eta: Callable[[Floats], Floats]
    quantile: Callable[[Floats], Floats]


def _one_minus_sinc(x: Floats, width: float = 1.0) -> Floats:
    size = np.abs(np.pi * width * x)
    small = size < _SMALL_ANGLE
    if (count := np.count_nonzero(small)) == size.size:
        return _near_zero(size)
    angle = np.maximum(size, _SMALL_ANGLE)
    loss = np.asarray(1 - np.sin(angle) / angle)
    if count:
        loss[small] = _near_zero(size[small])
    return loss


def _near_zero(angle: Floats) -> Floats:
    """1 − sin(a)/a as a series, which keeps the digits that the difference would lose."""
    s = angle * angle
    return np.asarray(s * (1 / 6 - s * (1 / 120 - s * (1 / 5040 - s / 362880))))


def _one_minus_sinc_squared(x: Floats) -> Floats:
    loss = _one_minus_sinc(x)
    return loss * (2 - loss)


def _one_minus_lorentzian(x: Floats) -> Floats:
    s = (2 * np.pi * x) ** 2
    return s / (1 + s)


def _gaussian_quantile(p: Floats) -> Floats:
    return scipy.special.ndtri(p)


def _triangular_quantile(p: Floats) -> Floats:
    return np.asarray(np.copysign(1 - np.sqrt(2 * np.minimum(p, 1 - p)), p - 0.5))


def _laplace_quantile(p: Floats) -> Floats:
    return np.asarray(np.copysign(np.log(2 * np.minimum(p, 1 - p)), p - 0.5))


PDFS: Mapping[str, Pdf] = MappingProxyType(
    {
        "uniform": Pdf(
            "half-width", 1 / math.sqrt(3), lambda x: _one_minus_sinc(x, 2), lambda p: 2 * p - 1
        ),
        "gaussian": Pdf(
            "standard deviation",
            1.0,
            lambda x: -np.expm1(-2 * (np.pi * x) ** 2),
            _gaussian_quantile,
        ),
        "triangular": Pdf(
            "half-width", 1 / math.sqrt(6), _one_minus_sinc_squared, _triangular_quantile
        ),
        "laplace": Pdf("scale", math.sqrt(2), _one_minus_lorentzian, _laplace_quantile),
    }
)


def pdf_named(name: str) -> Pdf:
    if not isinstance(name, str) or name not in PDFS:
        raise InputError(f"There is no pdf called {name!r}: choose from {', '.join(PDFS)}.")
    return PDFS[name]
