"""The poles of a grid. At θ = 0° or 180° every φ is the same direction, so the field is one vector.

θ̂ and φ̂ turn with φ there, and so the components Eθ and Eφ of that vector must turn too.
"""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.files._solver_data.blocks import from_ludwig3
from nullsector.files._solver_data.grids import Grid, pole_components, pole_vectors

# Differences round a pole, as shares of the pattern's peak.
_NEGLIGIBLE = 1e-3
_WORTH_A_WARNING = 0.05
# The scatter of a measurement that passes the pole once in each cut, as a share of its field there.
_LARGEST_SCATTER = 0.25
# One reading of a pole is preferred to another if it lies this many times nearer to the next ring.
_CLEAR_LEAD = 3.0


def with_single_vectors(grid: Grid, precision: float, notes: list[str]) -> Grid:
    """One pattern (2, T, P), with its poles corrected where the cause of a difference is plain."""
    fields = grid.fields.astype(np.complex128)
    tolerance = max(4 * precision, _NEGLIGIBLE) * np.abs(fields).max()
    for row, next_row in _pole_rows(grid):
        theta = grid.theta_deg[row]
        ring = fields[:, row]
        vectors = pole_vectors(ring, theta, grid.phi_deg)
        mean = vectors.mean(axis=1, keepdims=True)
        if np.abs(vectors - mean).max() <= tolerance:
            continue
        scatter = np.linalg.norm(vectors - mean, axis=0).mean()
        if _repeats_one_row(ring, tolerance):
            rebuilt = _rebuilt(ring, fields[:, next_row], theta, grid.phi_deg)
            if rebuilt is not None:
                fields[:, row] = rebuilt
                notes.append(
                    f"At θ = {theta:g}° the file repeats one row for every φ. It was read as one "
                    "vector, whose components turn with φ."
                )
        elif scatter <= _LARGEST_SCATTER * np.linalg.norm(mean):
            fields[:, row] = pole_components(mean, theta, grid.phi_deg)
            notes.append(f"At θ = {theta:g}° the cuts differ a little, and their mean was taken.")
    return replace(grid, fields=fields)


def continuous_in_front(grid: Grid, broadside: Floats, warnings: list[str]) -> Grid:
    """The fields (2, F, N, T, P), with one vector at each pole that is in front of the array.

    This is for the differences that `with_single_vectors` could not explain. A field that jumps
    at a pole cannot be interpolated, so the likeliest reading is taken, with a warning.
    """
    phi = grid.phi_deg
    for row, next_row in _pole_rows(grid):
        theta = grid.theta_deg[row]
        ring = grid.fields[..., row, :]
        vectors = pole_vectors(ring, theta, phi)
        difference = np.abs(vectors - vectors.mean(axis=-1, keepdims=True)).max()
        is_in_front = broadside[2] * np.cos(np.radians(theta)) > 0.01
        if not is_in_front or difference <= _WORTH_A_WARNING * np.abs(grid.fields).max():
            continue
        first_vector = pole_components(vectors[..., :1], theta, phi)
        if theta == 0 and _is_nearer(ring, first_vector, grid.fields[..., next_row, :]):
            fields = np.array(from_ludwig3(grid.fields[0], grid.fields[1], phi))
            taken = "They do not turn with φ, so they were all taken as Ludwig 3's x and y"
        else:
            fields = grid.fields.astype(np.complex128)
            fields[..., row, :] = first_vector
            taken = f"Those at φ = {phi[0]:g}° were taken, and figures near there cannot be trusted"
        grid = replace(grid, fields=fields.astype(grid.fields.dtype))
        warnings.append(
            f"At θ = {theta:g}° the components do not make one vector, as an antenna's Eθ and Eφ "
            f"must. {taken}: check what the file holds."
        )
    return grid


def _is_nearer(ring: np.ndarray, other: np.ndarray, next_ring: np.ndarray) -> bool:
    """Whether `ring` is the same at every φ, and fits the next ring clearly better than `other`."""
    is_constant = np.abs(ring - ring[..., :1]).max() <= _WORTH_A_WARNING * np.abs(ring).max()
    lead = _CLEAR_LEAD * np.linalg.norm(ring - next_ring) < np.linalg.norm(other - next_ring)
    return bool(is_constant and lead)


def _pole_rows(grid: Grid) -> list[tuple[int, int]]:
    """The row of each pole that the grid has, and the row beside it."""
    if len(grid.theta_deg) < 2:
        return []
    return [(row, beside) for row, beside in ((0, 1), (-1, -2)) if grid.theta_deg[row] % 180 == 0]


def _repeats_one_row(ring: Complexes, tolerance: float) -> bool:
    """Whether all of `ring` (2, P) is its first column. A signed θ gives half of it as negative."""
    same = np.abs(ring - ring[:, :1]).max(axis=0) <= tolerance
    opposite = np.abs(ring + ring[:, :1]).max(axis=0) <= tolerance
    return bool((same | opposite).all())


def _rebuilt(ring: Complexes, next_ring: Complexes, theta: float, phi: Floats) -> Complexes | None:
    """The components (2, P) of the vector that a repeated row stands for.

    GRASP repeats the row of φ = 0. Another φ is taken only if it fits the next ring clearly better.
    The result is None if the next ring repeats the row too, as that of an ideal source may.
    """
    readings = [
        pole_components(pole_vectors(ring[:, :1], theta, np.array([azimuth])), theta, phi)
        for azimuth in (0.0, *phi)
    ]
    misfits = np.array([np.linalg.norm(reading - next_ring) for reading in readings])
    best = int(misfits.argmin()) if _CLEAR_LEAD * misfits.min() < misfits[0] else 0
    if _CLEAR_LEAD * np.linalg.norm(ring - next_ring) < misfits[best]:
        return None
    return readings[best]
