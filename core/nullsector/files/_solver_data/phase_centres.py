"""Where each pattern seems to radiate from, read from the slope of its phase."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks, phasors
from nullsector.files._solver_data.grids import Grid, unit_vectors

_MOST_ROWS = 30
_MOST_COLUMNS = 24
# In multiples of the shortest step.
_LONGEST_STEPS = (1.5, 3.5, 8, np.inf, np.inf)


class PhaseSlopes:
    """The change of each pattern's phase between neighbouring directions.

    A source at r has the phase 2π r·k, so E(k₂)·E(k₁)* has the angle 2π r·(k₂ − k₁).
    """

    def __init__(self, grid: Grid) -> None:
        """`grid.fields` is (2, N, T, P)."""
        thetas = len(grid.theta_deg)
        phis = len(grid.phi_deg)
        if thetas == 1:
            columns = _few(phis - 1, _MOST_ROWS * _MOST_COLUMNS)
            rows = 0 * columns
            moves = [(0, 1)]
        else:
            mesh = np.meshgrid(_few(thetas - 1, _MOST_ROWS) + 1, _few(phis - 1, _MOST_COLUMNS))
            rows = mesh[0].ravel()
            columns = mesh[1].ravel()
            moves = [(-1, 0), (0, 1)]
        corner, fields = _vectors(grid, rows, columns)
        neighbours = [_vectors(grid, rows + down, columns + across) for down, across in moves]
        solid_angle = np.sin(np.radians(grid.theta_deg[rows]))
        self._steps = np.concatenate([directions - corner for directions, _ in neighbours])
        self._products = np.hstack(
            [solid_angle * (other * fields.conj()).sum(axis=-1) for _, other in neighbours]
        )

    def centres(self, guess: Floats) -> tuple[Floats, Floats]:
        """The phase centres (N, 3) in wavelengths, and how well each fits, from 0 to 1.

        Long steps can wrap the phase by whole turns, so the short ones are fitted first.
        """
        centres = np.array(guess, dtype=np.float64)
        fits = np.zeros(len(centres))
        lengths = np.linalg.norm(self._steps, axis=1)
        moves = lengths > 1e-6  # At a pole, a step in φ goes nowhere.
        for part in blocks(len(centres), len(lengths)):
            weights = np.abs(self._products[part])
            weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
            for longest in _LONGEST_STEPS:
                used = moves & (lengths <= longest * lengths[moves].min())
                steps = self._steps[used]
                share = weights[:, used]
                turns = self._turns(part, centres[part], used)
                normal = (share @ (steps[:, :, None] * steps[:, None]).reshape(-1, 9)).reshape(
                    -1, 3, 3
                )
                inverse = np.linalg.pinv(normal, rcond=0.02, hermitian=True)
                centres[part] += (inverse @ ((share * turns) @ steps)[..., None])[..., 0]
            misses = self._turns(part, centres[part], used)
            fits[part] = (share * np.cos(2 * np.pi * misses)).sum(axis=1)
        return centres, fits

    def _turns(self, part: slice, centres: Floats, used: np.ndarray) -> Floats:
        rest = self._products[part, used] * phasors(-centres @ self._steps[used].T)
        return np.asarray(np.angle(rest) / (2 * np.pi))


def _few(count: int, most: int) -> np.ndarray:
    return np.arange(0, count, -(-count // most))


def _vectors(grid: Grid, rows: np.ndarray, columns: np.ndarray) -> tuple[Floats, Complexes]:
    """Directions (M, 3) and Cartesian fields (N, M, 3)."""
    directions, down, across = unit_vectors(grid.theta_deg[rows], grid.phi_deg[columns])
    e_theta, e_phi = grid.fields[:, :, rows, columns, None]
    return directions, e_theta * down + e_phi * across
