"""A band-limited function on a fine even grid, from its samples on a coarse one."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, blocks
from nullsector._kernel.phasors import phasor_ramp

MARGIN = 18
"""The samples on each side that a value depends on."""

_BETA = math.pi / 2 * MARGIN
_CACHED_ENTRIES = 22_000


class Resampler:
    """Interpolation by a windowed sinc to `count` points, `fine` of them to `coarse` samples.

    With no frequency above a quarter of a cycle a sample, the error is under 2e-12 of the
    function's size nearby. It takes `samples` samples, and both grids have their origin at the
    index of half their length. The places repeat, so the work is a matrix product.

    >>> resample = Resampler(2, 5, 4)
    >>> ramp = np.arange(resample.samples) - resample.samples // 2 + 1.0
    >>> resample(ramp[None]).round(9).tolist()
    [[0.2, 0.6, 1.0, 1.4]]
    """

    def __init__(self, coarse: int, fine: int, count: int) -> None:
        first, rest = divmod(-(count // 2) * coarse, fine)
        side = MARGIN + coarse - first + 1
        self.samples = 2 * side + 1
        self._count = count
        self._start = side + first + 1 - MARGIN
        self._stride = coarse
        places = (rest + coarse * np.arange(fine)) / fine
        gaps = places - np.arange(1 - MARGIN, coarse + MARGIN + 1)[:, None]
        window = np.sinh(_BETA * np.sqrt(np.maximum(1 - (gaps / MARGIN) ** 2, 0)))
        self._matrix = np.sinc(gaps) * window / math.sinh(_BETA)

    def __call__(self, samples: NDArray[Any]) -> NDArray[Any]:
        """The values (K, count) of K real or complex functions, from `samples` (K, samples)."""
        out = np.empty((len(samples), self._count), dtype=samples.dtype)
        planes = _planes(samples).copy()
        parts = _planes(out)
        width, fine = self._matrix.shape
        windows = sliding_window_view(planes[..., self._start :], width, axis=2)
        windows = windows[:, :, :: self._stride]
        for some in blocks(math.ceil(self._count / fine), windows[:, :, 0].size, _CACHED_ENTRIES):
            values = windows[:, :, some].copy().reshape(-1, width) @ self._matrix
            for part, found in zip(parts, values.reshape(*parts.shape[:2], -1), strict=True):
                target = part[:, some.start * fine : some.stop * fine]
                target[:] = found[:, : target.shape[1]]
        return out


def _planes(values: NDArray[Any]) -> Floats:
    """A view (1 or 2, K, M) of the real part of values (K, M), and of any imaginary part."""
    return values.view(np.float64).reshape(*values.shape, -1).transpose(2, 0, 1)


def doubled(halves: Floats) -> Floats:
    """Real trigonometric polynomials of degree under J at 4J points (K, 4J), from 2J points.

    Those are given as (K, 2, J), the even and the odd, which keeps every FFT short and paired.
    """
    length = halves.shape[2]
    spectra = scipy.fft.rfft(halves)
    turn = phasor_ramp(0, 1 / (4 * length), spectra.shape[2])
    # Bin k holds the terms k and k − J, which half a step turns a right angle apart.
    even = spectra[:, 0] * turn
    odd = spectra[:, 1] * (1j * turn.conj())
    spectra[:, 0] = even + odd
    spectra[:, 1] = (even - odd) * (1j * turn * turn)
    spectra *= 0.5 - 0.5j
    between = scipy.fft.irfft(spectra, length)
    quarters = halves[:, 0], between[:, 0], halves[:, 1], between[:, 1]
    return np.stack(quarters, axis=2).reshape(len(halves), -1)
