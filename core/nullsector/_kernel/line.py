"""Patterns of line arrays on an even grid, by a batched type-1 non-uniform FFT.

A short sum takes one matrix product instead, which is quicker than setting the transform up.
"""

import math

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._kernel import spreading
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.phasors import PHASOR_NS, bulk_phasors

# A longer grid goes in pieces, which bounds memory and keeps each FFT in the cache.
_LONGEST_PIECE = 1 << 16
_SET_UP_NS, _PRODUCT_NS = 150_000.0, 0.3


def grid_sum_ns(elements: int, sets: int, count: int) -> float:
    """The rough cost of one array's non-uniform FFT."""
    spread = elements * (spreading.POINT_NS + sets * spreading.POINT_SET_NS)
    return spread + sets * spreading.lattice_size(count) * spreading.CELL_NS


def grid_sum(x: Floats, weights: Complexes, start: float, step: float, count: int) -> Complexes:
    """Σₙ wₙ exp(j2π xₙ u) at u = start + step·(0 … count − 1), for S arrays and K weight sets.

    `x` is (S, N), `weights` broadcasts to (K, S, N), and the result is (K, S, count). The error
    is under 2e-10 of Σ|wₙ|, beside the rounding of xu that the direct sum has too.

    >>> x = np.arange(100)[None] / 2
    >>> abs(grid_sum(x, np.ones(100), -1.0, 0.002, 1001)[0, 0, [500, 510]]).round(9).tolist()
    [100.0, 0.0]
    """
    sets = weights
    if weights.shape[1:] != x.shape:
        sets = np.broadcast_to(weights, np.broadcast_shapes(weights.shape, (1, *x.shape)))
    arrays, elements = x.shape
    phasors_ns = (2 * PHASOR_NS + len(sets)) * math.sqrt(count)
    product_ns = elements * (phasors_ns + len(sets) * count * _PRODUCT_NS)
    is_short = arrays * (product_ns - grid_sum_ns(elements, len(sets), count)) < _SET_UP_NS
    fill = _by_product if is_short else _by_transform
    fields = np.empty((len(sets), arrays, count), dtype=np.complex128)
    for piece in blocks(count, 1, _LONGEST_PIECE):
        fill(fields[..., piece], x, sets, start + step * piece.start, step)
    return fields


def _by_product(
    fields: Complexes, x: Floats, weights: Complexes, start: float, step: float
) -> None:
    """Each direction is some long strides and some steps, so about 2√count phasors serve."""
    sets, arrays, count = fields.shape
    side = math.isqrt(count - 1) + 1
    steps = step * np.arange(side)
    places = np.concatenate([steps, start + side * steps])[:, None]
    for rows in blocks(arrays, side * max(side, x.shape[1]) * max(sets, 2), CACHED_ENTRIES):
        turns = bulk_phasors(places * x[rows, None])
        sums = (weights[:, rows, None] * turns[:, side:]) @ turns[:, :side].swapaxes(1, 2)
        fields[:, rows] = sums.reshape(sets, len(turns), -1)[..., :count]


def _by_transform(
    fields: Complexes, x: Floats, weights: Complexes, start: float, step: float
) -> None:
    sets, arrays, count = fields.shape
    size, middle = spreading.lattice_size(count), start + step * (count // 2)
    spread, correction = spreading.Spreader(size), spreading.correction(count, size)
    for rows in blocks(arrays, max(6 * x.shape[1], sets * size), CACHED_ENTRIES):
        turned = weights[:, rows] * bulk_phasors(x[rows] * middle) if middle else weights[:, rows]
        spectra = spreading.transform(spread(x[rows] * (step * size), turned))
        spreading.read_out(spectra.swapaxes(0, 1), correction, fields[:, rows])


def real_grid_sum(x: Floats, weights: Complexes, start: float, step: float, count: int) -> Floats:
    """The real part (K, count) of `grid_sum` for one array (N,) and weights (K, N), sooner."""
    size, middle = spreading.lattice_size(count), start + step * (count // 2)
    cells, edge = x * (step * size), spreading.WIDTH // 2
    cells -= size * np.rint(cells / size)
    half = min(size // 2, int(np.abs(cells).max(initial=0)) + edge + 2)
    # A point and its conjugate mirror image have the same real part, so half a ring serves,
    # or as much of it as the points reach.
    turned = weights * bulk_phasors(x * middle)
    np.conjugate(turned, out=turned, where=cells < 0)
    places = np.abs(cells)[None] + edge
    strips = spreading.Spreader(half + 2 * edge + 1)(places, turned[:, None])[0]
    terms = strips[:, edge : edge + half + 1]
    terms[:, : edge + 1] += strips[:, edge::-1].conj()
    terms[:, half - edge :] += strips[:, : half + edge - 1 : -1].conj()
    sums, correction = np.empty((len(weights), count)), spreading.correction(count, size) / 2
    for rows in blocks(len(weights), size, CACHED_ENTRIES):
        spreading.read_out(
            scipy.fft.irfft(terms[rows], size, norm="forward"), correction, sums[rows]
        )
    return sums
