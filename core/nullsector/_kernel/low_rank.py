"""Low-rank factors of large positive semidefinite matrices, from a few of their columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices, abs2

_GOLDEN = 0.6180339887498949


def pivoted_cholesky(
    column: Callable[[int], NDArray[Any]],
    diagonal: Floats,
    allowed: Callable[[int], float],
    most: int,
) -> tuple[NDArray[Any], list[int]] | None:
    """Rows L (R, N) with Lᵀ L* near the matrix, and their pivots. None if R would pass `most`.

    It stops at the first rank R at which no diagonal entry is more than `allowed(R)` short.
    """
    left = diagonal.astype(np.float64)
    pivots = list[int]()
    # Symmetric layouts tie, and rounding must not be what settles the order.
    favour = 1 + 1e-3 * (np.arange(len(left)) * _GOLDEN % 1)
    rows = np.empty((0, len(left)))
    while left.max() > allowed(rank := len(pivots)):
        if rank == most:
            return None
        pivot = int((left * favour).argmax())
        rest = column(pivot) - rows[:rank, pivot].conj() @ rows[:rank]
        if rank == len(rows):
            rows = np.concatenate([rows, np.empty((max(rank // 2, 16), len(left)), rest.dtype)])
        rows[rank] = rest / np.sqrt(left[pivot])
        left -= abs2(rows[rank])
        left[pivot] = 0
        pivots.append(pivot)
    return rows[: len(pivots)], pivots


def scattered_indices(count: int, wanted: int) -> Indices:
    """About `wanted` of `count` indices. Steps of the golden ratio do not follow a grid's rows."""
    shares = np.arange(wanted) * _GOLDEN % 1
    return np.unique(np.append((shares * count).astype(np.intp), count - 1))
