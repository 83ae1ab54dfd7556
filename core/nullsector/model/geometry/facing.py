"""Where the elements face: their normals, their turns about those, and the axes that follow."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError

# A part of a unit vector that is smaller than this is rounding error.
ROUNDING = 1e-9


def as_normals(normals: ArrayLike, count: int) -> Floats:
    """Checked unit vectors (N, 3), from one vector for all elements or one for each."""
    vectors = _one_each(normals, (count, 3), "Normals are rows of three real numbers")
    sizes = np.abs(vectors).max(axis=1, keepdims=True)
    if (bad := np.flatnonzero(~np.isfinite(sizes))).size:
        raise InputError(f"The normal of element {bad[0] + 1} is not finite: correct it.")
    if (bad := np.flatnonzero(sizes == 0)).size:
        raise InputError(
            f"The normal of element {bad[0] + 1} has zero length, so it faces nowhere: give it a "
            "direction, such as 0, 0, 1 for +z."
        )
    if np.abs(np.linalg.norm(np.clip(vectors, -2, 2), axis=1) - 1).max() < 1e-15:
        return vectors + 0.0  # Stored normals come back to the last bit.
    vectors = vectors / sizes
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True) + 0.0)


def as_turns(turns_deg: ArrayLike, count: int) -> Floats:
    """Checked angles (N,), from one angle for all elements or one for each."""
    turns = _one_each(turns_deg, (count,), "Turns are real numbers of degrees")
    if (bad := np.flatnonzero(~(np.abs(turns) <= 1e6))).size:
        raise InputError(
            f"The turn of element {bad[0] + 1} is not an angle in degrees: correct it."
        )
    return turns


def _one_each(values: ArrayLike, shape: tuple[int, ...], wanted: str) -> Floats:
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iuf" or given.shape not in (shape, shape[1:]):
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(
            f"{wanted}: give one for all {shape[0]:,} elements, or one each."
        ) from None
    return np.broadcast_to(given, shape).astype(np.float64)


def element_axes(normals: Floats, turns_deg: Floats | None) -> Floats:
    """Each element's own x, y and z axes, as the rows of a matrix (N, 3, 3).

    Its z axis is its normal. With no turn, its y axis is as near to the array's upward axis as it
    can be. A turn is anticlockwise, as seen from in front of the element.
    """
    up = upward_axis(normals)
    across = np.cross(up, normals)
    sizes = np.linalg.norm(across, axis=1, keepdims=True)
    # An element that faces straight up or down keeps the array's x axis.
    across = np.where(sizes > ROUNDING, across / np.maximum(sizes, ROUNDING), (1.0, 0.0, 0.0))
    upright = np.cross(normals, across)
    turns = np.zeros((1, 1)) if turns_deg is None else turns_deg[:, None]
    cosine = scipy.special.cosdg(turns)
    sine = scipy.special.sindg(turns)
    own_x = cosine * across + sine * upright
    own_y = cosine * upright - sine * across
    return np.stack([own_x, own_y, normals], axis=1)


def euler_angles_deg(normals: Floats, turns_deg: Floats | None) -> Floats:
    """The angles φ, θ and γ (N, 3) that turn an element from +z into its place.

    It turns by φ about z, then by θ about its new y axis, and then by γ about its new z axis. So θ
    and φ are those of its normal.
    """
    x, y, z = normals.T + 0.0
    phi = np.arctan2(y, x)
    theta = np.arctan2(np.hypot(x, y), z)
    own_x, own_y, _ = element_axes(normals, turns_deg).transpose(1, 0, 2)
    y_before_gamma = np.column_stack([-np.sin(phi), np.cos(phi), np.zeros(len(phi))])
    gamma = np.arctan2(np.vecdot(own_x, y_before_gamma), np.vecdot(own_y, y_before_gamma))
    return np.asarray(np.degrees(np.column_stack([phi, theta, gamma])).round(12) + 0.0)


def axes_toward(direction: Floats) -> Floats:
    """The rows (3, 3) of two unit vectors across a unit vector (3,), and then that vector."""
    return np.asarray(element_axes(direction[None], None)[0])


def upward_axis(normals: Floats) -> Floats:
    """+y, or +z if the normals keep further from that, as they do round a mast."""
    _, nearest_to_y, nearest_to_z = np.abs(normals).max(axis=0)
    return np.array([0.0, 0.0, 1.0] if nearest_to_z < nearest_to_y - ROUNDING else [0.0, 1.0, 0.0])
