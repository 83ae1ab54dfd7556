"""What a displacement multiplies an element's signal by: the new path's factor over the old one's.

That ratio changes slowly with direction, however large the array is. Several accelerators compute
it in a few directions, and interpolate.
"""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._kernel.phasors import bulk_phasors
from nullsector.model.design import Design


def displacement_factors(
    design: Design, positions: Floats, moves: Floats, waves: Floats
) -> Complexes:
    """The factors (M, S, N) toward waves (M, 3), when `positions` (N, 3) move by (S, N, 3)."""
    cycles, growth = _lead_and_growth(design, positions, moves, waves)
    factors = bulk_phasors(cycles)
    if growth is not None:
        factors *= 1 + growth
    return factors


def displacement_changes(
    design: Design, positions: Floats, moves: Floats, waves: Floats
) -> Complexes:
    """The same less 1, with all its digits however small it is."""
    cycles, growth = _lead_and_growth(design, positions, moves, waves)
    log_amplitude = 0 if growth is None else np.log1p(growth)
    return np.asarray(np.expm1(log_amplitude + 2j * np.pi * cycles))


def _lead_and_growth(
    design: Design, positions: Floats, moves: Floats, waves: Floats
) -> tuple[Floats, Floats | None]:
    """The phase that is gained, in cycles, and the share of the amplitude that is gained."""
    by_axis = moves.transpose(2, 0, 1)
    along = (waves @ by_axis.reshape(3, -1)).reshape(len(waves), *moves.shape[:2])
    if design.focus is None:
        return along, None
    ratios = np.linalg.norm(waves, axis=1)[:, None, None]
    rays = design.focus * waves[:, None] / ratios - positions
    squared = np.einsum("mna,mna->mn", rays, rays)[:, None]
    # R − R′ is found as (R² − R′²)/(R + R′), so that no two large distances are subtracted.
    square_gap = along * (2 * design.focus / ratios)
    square_gap -= (by_axis * (2 * positions.T[:, None] + by_axis)).sum(axis=0)
    moved = np.sqrt(np.maximum(squared - square_gap, 0))
    nearer = square_gap / (np.sqrt(squared) + moved)
    return ratios * nearer, nearer / moved if design.spreading else None
