"""Patterns of line arrays on an even grid, by a batched type-1 non-uniform FFT."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._kernel import spreading
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.phasors import bulk_phasors

# A longer grid goes in pieces, which bounds memory and keeps each FFT in the cache.
_LONGEST_PIECE = 1 << 16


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
    sets = np.broadcast_to(weights, np.broadcast_shapes(weights.shape, (1, *x.shape)))
    fields = np.empty((len(sets), len(x), count), dtype=np.complex128)
    for piece in blocks(count, 1, _LONGEST_PIECE):
        _fill(fields[..., piece], x, sets, start + step * piece.start, step)
    return fields


def _fill(fields: Complexes, x: Floats, weights: Complexes, start: float, step: float) -> None:
    sets, arrays, count = fields.shape
    size = spreading.lattice_size(count)
    middle = start + step * (count // 2)
    spread = spreading.Spreader(size)
    correction = spreading.correction(count, size)
    for rows in blocks(arrays, max(6 * x.shape[1], sets * size), CACHED_ENTRIES):
        turned = weights[:, rows] * bulk_phasors(x[rows] * middle) if middle else weights[:, rows]
        spectra = spreading.transform(spread(x[rows] * (step * size), turned))
        spreading.read_out(spectra.swapaxes(0, 1), correction, fields[:, rows])
