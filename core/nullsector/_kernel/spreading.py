"""The two halves of a non-uniform FFT: spreading onto a lattice, and undoing the window."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, blocks, read_only

# A Kaiser-Bessel window of this width and oversampling aliases under 2e-10 of each weight.
WIDTH = 14
OVERSAMPLING = 1.5
_BETA = 0.98 * math.pi * WIDTH * (1 - 1 / (2 * OVERSAMPLING))
# The window is evaluated as a polynomial of so many terms in each cell.
_TERMS = 11
_CACHED_POINTS = 5000

# Rough costs: spreading one point, each weight set's share of that, and one cell of an FFT.
POINT_NS = 80.0
POINT_SET_NS = 12.0
CELL_NS = 10.0


def _tap_polynomials() -> Floats:
    """Coefficients (terms, WIDTH) of each tap in the point's place within its cell, −½ to ½."""
    place = np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS) / 2
    offsets = place[:, None] + np.arange(WIDTH) - (WIDTH - 1) / 2
    taps = np.i0(_BETA * np.sqrt(1 - (2 * offsets / WIDTH) ** 2)) * math.exp(-_BETA)
    return np.linalg.solve(polynomial.polyvander(place, _TERMS - 1), taps).astype(np.float64)


_TAPS = read_only(_tap_polynomials())
_TAP_CELLS = read_only(np.tile(np.arange(WIDTH, dtype=np.int32), (_CACHED_POINTS, 1)))


def lattice_size(count: int) -> int:
    """The FFT length that gives `count` outputs. Factors of two make it quick."""
    return 16 * scipy.fft.next_fast_len(max(math.ceil(OVERSAMPLING * count / 16), 4), real=True)


def _powers(places: Floats) -> Floats:
    """The powers (P, terms) of `places` (P,)."""
    powers = np.empty((_TERMS, len(places)))
    powers[0] = 1
    powers[1] = places
    for term in range(2, _TERMS):
        np.multiply(powers[term - 1], places, out=powers[term])
    return powers.T


class Spreader:
    """Spreads arrays round rings of `size` cells, through one sparse matrix that it refills."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._matrix: scipy.sparse.csc_array | None = None

    def __call__(self, cells: Floats, weights: Complexes) -> Complexes:
        """Weights (K, S, N) at the places `cells` (S, N), as rings (S, K, size)."""
        arrays = len(cells)
        points = cells.size
        size = self._size
        padded = self._size + WIDTH
        if self._matrix is None or self._matrix.shape != (arrays * padded, points):
            starts = np.arange(0, WIDTH * points + 1, WIDTH, dtype=np.int32)
            entries = np.empty(WIDTH * points), np.empty(WIDTH * points, dtype=np.int32), starts
            self._matrix = scipy.sparse.csc_array(entries, shape=(arrays * padded, points))
        places = cells - (WIDTH - 1) / 2
        first = np.rint(places)
        places = np.subtract(first, places, out=places).reshape(-1)
        first -= size * np.floor(first / size)
        first += np.arange(0.0, arrays * padded, padded)[:, None]
        firsts = first.astype(np.int32).reshape(-1)
        taps = self._matrix.data.reshape(-1, WIDTH)
        rows = self._matrix.indices.reshape(-1, WIDTH)
        for some in blocks(points, 1, len(_TAP_CELLS)):
            np.matmul(_powers(places[some]), _TAPS, out=taps[some])
            repeated = firsts[some].repeat(WIDTH).reshape(-1, WIDTH)
            np.add(repeated, _TAP_CELLS[: len(repeated)], out=rows[some])
        columns = np.ascontiguousarray(weights.transpose(1, 2, 0), dtype=np.complex128)
        sums = self._matrix @ columns.reshape(points, len(weights)).view(np.float64)
        rings: Complexes = sums.view(np.complex128).reshape(arrays, padded, -1)
        rings[:, :WIDTH] += rings[:, size:]
        return rings[:, :size].swapaxes(1, 2)


def correction(count: int, size: int) -> Floats:
    """What undoes the window at the `count` frequencies from −(count // 2) on."""
    half = count // 2
    root = np.sqrt(_BETA**2 - (np.arange(half + 1) * (np.pi * WIDTH / size)) ** 2)
    upper = np.exp(_BETA - root) * root * (2 / WIDTH)
    return np.concatenate([upper[:0:-1], upper[: count - half]])


def transform(rings: Complexes) -> Complexes:
    """Σᵢ ringᵢ exp(+j2π i m / size) along the last axis. It overwrites `rings`."""
    return np.asarray(scipy.fft.ifft(rings, norm="forward", overwrite_x=True), np.complex128)


def read_out(
    spectra: NDArray[Any], correction: Floats, out: NDArray[Any] | None = None
) -> NDArray[Any]:
    """The corrected frequencies (..., count) from −(count // 2) on, in `out` if it is given."""
    half = len(correction) // 2
    count = len(correction)
    if out is None:
        out = np.empty((*spectra.shape[:-1], count), dtype=spectra.dtype)
    np.multiply(spectra[..., spectra.shape[-1] - half :], correction[:half], out=out[..., :half])
    np.multiply(spectra[..., : count - half], correction[half:], out=out[..., half:])
    return out
