"""The plain sum over elements, for directions that lie on no grid."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._kernel.phasors import bulk_phasors

CACHED_ENTRIES = 1 << 15
"""Complex numbers in a block of work that stays in the processor's cache."""


def direct_sum(positions: Floats, weights: Complexes, waves: Floats) -> Complexes:
    """Σₙ wₙ exp(j2π rₙ·k) for positions (N, D), weights (..., N) and waves (M, D): (..., M).

    >>> direct_sum(np.array([[0.0], [0.5]]), np.ones(2), np.array([[0.0], [1.0]])).real.tolist()
    [2.0, 0.0]
    """
    if len(waves) * len(positions) <= CACHED_ENTRIES:
        return np.asarray(weights @ bulk_phasors(waves @ positions.T).T)
    fields = np.empty((*weights.shape[:-1], len(waves)), dtype=np.complex128)
    for rows in blocks(len(waves), len(positions), max(CACHED_ENTRIES, weights.size)):
        fields[..., rows] = weights @ bulk_phasors(waves[rows] @ positions.T).T
    return fields


def direct_sums(positions: Floats, weights: Complexes, waves: Floats) -> Complexes:
    """The same for S arrays (S, N, D) with weights (K, S, N): (K, S, M)."""
    sets, arrays, elements = weights.shape
    fields = np.empty((sets, arrays, len(waves)), dtype=np.complex128)
    for columns in blocks(len(waves), elements, CACHED_ENTRIES):
        toward = waves[columns].T
        for rows in blocks(arrays, elements * toward.shape[1], CACHED_ENTRIES):
            sums = weights[:, rows].swapaxes(0, 1) @ bulk_phasors(positions[rows] @ toward)
            fields[:, rows, columns] = sums.swapaxes(0, 1)
    return fields
