"""Patterns of flat arrays on an even (u, v) grid, in single precision.

The error is about 1e-6 of Σ|w|, which suits pictures and searches but not null depths.
"""

import functools

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, phasors, read_only

Singles = NDArray[np.float32]
Fields = NDArray[np.complex64]

# A matrix product costs N for each direction and an FFT does not. They break even near here.
_MOST_ELEMENTS_BY_PRODUCT = 150
# The exponential-of-semicircle window of Barnett, Magland and af Klinteberg, at twice the grid.
_WIDTH = 7
_SHARPNESS = 2.3 * _WIDTH


class PlaneSum:
    """Σₙ wₙ exp(j2π(xₙ u + yₙ v)) at u = step·(i − count // 2), and likewise v.

    `xy` is (N, 2), and `steps` and `counts` are for u, then v. Calling it with weights (N,) gives
    the field indexed [v, u]. The grid is moved by a phase in the weights, so one serves many tiles.

    >>> field = PlaneSum(np.array([[0.0, 0], [1, 0]]), (0.5, 0.1), (3, 1))(np.ones(2))
    >>> np.abs(field).round(3).tolist()
    [[0.0, 2.0, 0.0]]
    """

    def __init__(self, xy: Floats, steps: tuple[float, float], counts: tuple[int, int]) -> None:
        method = _Product if len(xy) <= _MOST_ELEMENTS_BY_PRODUCT else _Transform
        self._method = method(xy[:, 0] * steps[0], xy[:, 1] * steps[1], counts)

    def __call__(self, weights: Complexes) -> Fields:
        return self._method(weights.astype(np.complex64))


def single_phasors(cycles: Floats) -> Fields:
    """exp(j2π·cycles). Whole turns go in double precision, so the phase keeps its digits."""
    angle = single_angles(cycles)
    result = np.empty(angle.shape, dtype=np.complex64)
    result.real = np.cos(angle)
    result.imag = np.sin(angle)
    return result


def single_angles(cycles: Floats) -> Singles:
    angle = (cycles - np.rint(cycles)).astype(np.float32)
    angle *= np.float32(2 * np.pi)
    return angle


def _modes(count: int) -> Floats:
    return np.arange(count, dtype=np.float64) - count // 2


class _Product:
    """The exponential separates in u and v, so the grid is one matrix product."""

    def __init__(self, x_cycles: Floats, y_cycles: Floats, counts: tuple[int, int]) -> None:
        self._along_u = single_phasors(np.outer(x_cycles, _modes(counts[0])))
        self._along_v = single_phasors(np.outer(_modes(counts[1]), y_cycles))

    def __call__(self, weights: Fields) -> Fields:
        return (self._along_v * weights) @ self._along_u


class _Transform:
    """A non-uniform FFT: spread the elements onto a lattice, transform, and undo the window."""

    def __init__(self, x_cycles: Floats, y_cycles: Floats, counts: tuple[int, int]) -> None:
        self._u = _Axis(x_cycles, counts[0])
        self._v = _Axis(y_cycles, counts[1])
        cells = self._v.cells[:, :, None] * np.int32(self._u.used) + self._u.cells[:, None, :]
        shares = self._v.shares[:, :, None] * self._u.shares[:, None, :]
        starts = _WIDTH**2 * np.arange(len(x_cycles) + 1, dtype=np.int32)
        self._spread = scipy.sparse.csc_array(
            (shares.ravel(), cells.ravel(), starts),
            shape=(self._v.used * self._u.used, len(x_cycles)),
        )

    def __call__(self, weights: Fields) -> Fields:
        u = self._u
        v = self._v
        lattice = (self._spread @ weights).reshape(v.used, u.used)
        # Only the lattice that holds elements is transformed along the slow, strided axis.
        columns = (
            scipy.fft.ifft(lattice, v.size, axis=0, norm="forward")[: len(v.undo)] * v.undo[:, None]
        )
        rows = scipy.fft.ifft(columns, u.size, axis=1, norm="forward")
        return np.asarray(rows[:, : len(u.undo)] * u.undo, dtype=np.complex64)


class _Axis:
    """The lattice cells (N, width) that each element reaches along one axis, and its shares."""

    def __init__(self, cycles: Floats, count: int) -> None:
        self.size = int(scipy.fft.next_fast_len(2 * max(count, _WIDTH)))
        place = (cycles - np.rint(cycles)) * self.size
        reached = np.ceil(place - _WIDTH / 2)[:, None] + np.arange(_WIDTH)
        first = int(reached.min())
        self.cells: NDArray[np.int32] = ((reached - first) % self.size).astype(np.int32)
        self.used = int(self.cells.max()) + 1
        # This ramp moves the wanted modes to the front of the transform.
        ramp = single_phasors(-(count // 2) / self.size * np.arange(self.used, dtype=np.float64))
        self.shares = _window(reached - place[:, None]).astype(np.float32) * ramp[self.cells]
        shift = phasors(first / self.size * _modes(count))
        self.undo = (shift / _window_spectrum(count, self.size)).astype(np.complex64)


def _window(cells: Floats) -> Floats:
    semicircle = np.sqrt(np.maximum(1 - (2 / _WIDTH * cells) ** 2, 0))
    return np.asarray(np.exp(_SHARPNESS * (semicircle - 1)))


@functools.lru_cache(maxsize=64)
def _window_spectrum(count: int, size: int) -> Floats:
    nodes, weights = (_WIDTH / 2 * part for part in scipy.special.roots_legendre(4 * _WIDTH))
    waves = np.cos(2 * np.pi / size * np.outer(_modes(count), nodes))
    return read_only(np.asarray(waves @ (weights * _window(nodes))))
