"""Polarisation: from a vector field to its co-polar and cross-polar parts."""

import math

import numpy as np

from nullsector._common.arrays import Complexes, Floats

_HALF = math.sqrt(0.5)
# On Ludwig's third basis. Time goes as exp(+jωt), so in a right-hand wave y lags x.
_JONES = {"x": (1, 0), "y": (0, 1), "rhcp": (_HALF, -1j * _HALF), "lhcp": (_HALF, 1j * _HALF)}
_SPHERICAL = {"theta": (1, 0), "phi": (0, 1)}
POLARISATIONS = (*_SPHERICAL, *_JONES)

Polarisation = str | tuple[complex, complex]
"""One of `POLARISATIONS`, or a unit Jones vector on Ludwig's third basis."""


def spherical_axes(theta: Floats, phi: Floats) -> Floats:
    """The unit vectors θ̂ and φ̂ (2, ..., 3), at angles in radians."""
    theta, phi = np.broadcast_arrays(theta, phi)
    cosine = np.cos(theta)
    east = np.cos(phi)
    north = np.sin(phi)
    axes = [(cosine * east, cosine * north, -np.sin(theta)), (-north, east, np.zeros(phi.shape))]
    return np.array([np.stack(axis, axis=-1) for axis in axes])


def spherical_angles(directions: Floats) -> tuple[Floats, Floats]:
    """θ and φ in radians of vectors (M, 3). At the poles φ is 0."""
    u, v, w = directions.T + 0.0
    return np.arctan2(np.hypot(u, v), w), np.arctan2(v, u)


def components(fields: Complexes, directions: Floats, polarisation: Polarisation) -> Complexes:
    """The co-polar and cross-polar parts (2, M, N) of Cartesian fields (M, N, 3)."""
    theta, phi = spherical_angles(directions)
    first, second = spherical_axes(theta, phi)
    if polarisation in _SPHERICAL:
        a, b = np.array(_SPHERICAL[str(polarisation)], dtype=np.complex128)
    else:
        a, b = np.array(_JONES[polarisation] if isinstance(polarisation, str) else polarisation)
        east = np.cos(phi)[:, None]
        north = np.sin(phi)[:, None]
        along_x = first * east - second * north
        second = first * north + second * east
        first = along_x
    probes = np.stack([np.conj(a) * first + np.conj(b) * second, a * second - b * first], axis=-1)
    return np.ascontiguousarray(np.moveaxis(fields @ probes, -1, 0))


def own_polarisation(fields: Complexes, direction: Floats) -> Polarisation:
    """The Jones vector in which the fields (1, N, 3) toward one direction have the most power."""
    vector = np.linalg.svd(components(fields, direction, "x")[:, 0], full_matrices=False)[0][:, 0]
    a, b = vector * np.exp(-1j * np.angle(vector[np.abs(vector).round(9).argmax()]))
    return complex(a), complex(b)
