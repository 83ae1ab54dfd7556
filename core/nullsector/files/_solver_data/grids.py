"""From a file's directions to one grid, with θ in 0° to 180° and φ in 0° to 360°."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector.exceptions import InputError
from nullsector.files._solver_data.blocks import Samples

_DECIMALS = 4
SAME_DEG = 0.011


@dataclass(frozen=True)
class Grid:
    """`fields` (2, ..., T, P) holds Eθ and Eφ."""

    theta_deg: Floats
    phi_deg: Floats
    fields: NDArray[np.complexfloating[Any, Any]]

    def matches(self, other: "Grid") -> bool:
        return self.fields.shape[-2:] == other.fields.shape[-2:] and np.allclose(
            np.r_[self.theta_deg, self.phi_deg], np.r_[other.theta_deg, other.phi_deg], 0, SAME_DEG
        )

    def __str__(self) -> str:
        return f"{_span('θ', self.theta_deg)} and {_span('φ', self.phi_deg)}"


def _span(name: str, angles: Floats) -> str:
    if len(angles) == 1:
        return f"{name} = {angles[0]:g}° alone"
    if len(angles) == 2:
        return f"{name} = {angles[0]:g}° and {angles[1]:g}° alone"
    return f"{len(angles)} values of {name} from {angles[0]:g}° to {angles[-1]:g}°"


def to_grid(samples: Samples) -> Grid:
    """The samples as fields (2, T, P). Of two in one direction, the first is kept."""
    theta, phi, fields = _with_positive_theta(samples)
    thetas, rows = _axis(theta)
    phis, columns = _axis((phi + SAME_DEG) % 360 - SAME_DEG)
    cells, first = np.unique(rows * len(phis) + columns, return_index=True)
    table = np.full((2, len(thetas), len(phis)), np.nan, dtype=np.complex128)
    table.reshape(2, -1)[:, cells] = fields[:, first]
    for row in np.flatnonzero(thetas % 180 == 0):
        # A table may list a pole just once, since every φ is the same direction there.
        given = ~np.isnan(table[0, row])
        if given.sum() == 1 < len(phis):
            vector = pole_vectors(table[:, row, given], thetas[row], phis[given])
            table[:, row] = pole_components(vector, thetas[row], phis)
    if np.isnan(table).any():
        raise InputError(
            f"The directions do not fill a grid: {len(thetas)} values of θ and {len(phis)} of φ "
            f"need {len(thetas) * len(phis):,} rows, and there are {len(cells):,}. If the file is "
            "cut short, export it again."
        )
    return Grid(thetas, phis, table)


def _with_positive_theta(samples: Samples) -> tuple[Floats, Floats, Complexes]:
    """A negative θ is the direction (−θ, φ + 180°), where θ̂ and φ̂ both point the other way."""
    theta = 180 - (180 - samples.theta_deg.round(_DECIMALS)) % 360
    phi = samples.phi_deg
    fields = np.array([samples.e_theta, samples.e_phi])
    negative = theta < 0
    if not negative.any():
        return theta, phi, fields
    sign = np.where(negative & _basis_runs_through_pole(theta, phi, fields), -1, 1)
    # A pole belongs to both halves of its cut.
    poles = theta % 180 == 0
    return (
        np.concatenate([np.abs(theta), theta[poles]]),
        np.concatenate([phi + 180 * negative, phi[poles] + 180]),
        np.hstack([fields * sign, -fields[:, poles]]),
    )


def pole_vectors(fields: np.ndarray, theta_deg: float, phi_deg: Floats) -> Complexes:
    """Ex and Ey (2, ..., P) from Eθ and Eφ (2, ..., P) at θ = 0° or 180°."""
    _, down, across = unit_vectors(np.array(theta_deg), phi_deg)
    return np.array([fields[0] * down[:, axis] + fields[1] * across[:, axis] for axis in (0, 1)])


def pole_components(vector: Complexes, theta_deg: float, phi_deg: Floats) -> Complexes:
    """Eθ and Eφ (2, ..., P) at θ = 0° or 180°, from one vector's Ex and Ey (2, ..., 1)."""
    _, down, across = unit_vectors(np.array(theta_deg), phi_deg)
    return np.array([vector[0] * unit[:, 0] + vector[1] * unit[:, 1] for unit in (down, across)])


def _axis(angles: Floats) -> tuple[Floats, np.ndarray]:
    """The distinct angles, with even steps made exact, and the index of each given one."""
    values, index = np.unique(angles, return_inverse=True)
    starts = np.r_[True, np.diff(values) > 1.5e-3]
    values = values[starts]
    even = np.linspace(values[0], values[-1], len(values))
    exact = even if np.allclose(values, even, 0, SAME_DEG / 2) else values
    return exact.round(9) + 0.0, (np.cumsum(starts) - 1)[index]


def _basis_runs_through_pole(theta: Floats, phi: Floats, fields: Complexes) -> bool:
    """False for a file whose components jump in sign between θ = 0 and the first negative θ."""
    pole = theta == 0
    beside = theta == theta[theta < 0].max()
    if pole.sum() != beside.sum():
        return True
    at, near = (fields[:, rows][:, np.argsort(phi[rows])] for rows in (pole, beside))
    return bool(np.vdot(at, near).real >= -0.25 * (abs2(at).sum() + abs2(near).sum()))


def unit_vectors(theta_deg: Floats, phi_deg: Floats) -> tuple[Floats, Floats, Floats]:
    """The direction, θ̂ and φ̂, each (..., 3)."""
    theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
    outward = np.stack([np.cos(phi), np.sin(phi), np.zeros_like(phi)], axis=-1)
    sin = np.sin(theta)[..., None]
    cos = np.cos(theta)[..., None]
    up = np.array([0.0, 0.0, 1.0])
    return sin * outward + cos * up, cos * outward - sin * up, np.cross(up, outward)
