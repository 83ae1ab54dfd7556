"""The shape of a layout: where each element lies in the aperture, and how to divide it up.

Everything here follows the layout's own axes, so it turns with the layout. Where symmetry leaves a
choice, the positions settle it, and never the order of the rows.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from nullsector._common.arrays import Floats

# A layout this thin, against its length, is a line.
_THIN = 0.02
# A disc fills π/4 of its square.
_FILLS_RECTANGLE = 0.85
_SAME = 1e-7


@dataclass(frozen=True, eq=False)
class Axis:
    """Each element's place (N,) from −1 to 1, and how many elements stand along the axis."""

    places: Floats
    count: int


def spatial_order(positions: Floats) -> NDArray[np.intp]:
    """The elements in rows along x, from the lowest y and z: the order of a generated grid."""
    return np.asarray(np.lexsort(_rounded(positions).T))


def aperture_coordinates(positions: Floats) -> list[Axis] | Floats:
    """The axes of a line or a rectangle, or for another outline each radius (N,) from 0 to 1."""
    order = spatial_order(positions)
    ranks = np.argsort(order)
    found = _sorted_coordinates(positions[order])
    if isinstance(found, list):
        return [Axis(axis.places[ranks], axis.count) for axis in found]
    return found[ranks]


def _sorted_coordinates(positions: Floats) -> list[Axis] | Floats:
    points, spreads = _principal(positions)
    if not spreads[0]:
        return []
    if spreads[1] <= _THIN * spreads[0]:
        return [_axis(points[:, 0], len(points))]
    points = points[:, :2]
    hull = scipy.spatial.ConvexHull(points)
    boxed = _in_least_box(points, points[hull.vertices])
    sides = np.ptp(boxed, axis=0)
    if hull.volume < _FILLS_RECTANGLE * sides.prod():
        radii = np.linalg.norm(points / spreads[:2], axis=1)
        return np.asarray(radii / radii.max())
    counts = [1 + int((np.diff(np.sort(row)) > _SAME * sides.max()).sum()) for row in boxed.T]
    if math.prod(counts) > 4 * len(points):
        counts = [max(2, round(math.sqrt(len(points) * side**2 / sides.prod()))) for side in sides]
    return [_axis(row, count) for row, count in zip(boxed.T, counts, strict=True)]


def is_round(positions: Floats) -> bool:
    """Whether the outline is neither a line nor a rectangle."""
    return not isinstance(aperture_coordinates(positions), list)


def is_staggered(positions: Floats) -> bool:
    """Whether the elements take every second site of a rectangular grid, as on a chessboard."""
    axes = aperture_coordinates(positions)
    if not isinstance(axes, list) or len(axes) != 2:
        return False
    columns, rows = ((axis.places + 1) / 2 * (axis.count - 1) for axis in axes)
    steps = columns + rows - columns[0] - rows[0]
    return bool(np.allclose(steps / 2, np.rint(steps / 2), atol=1e-3))


def long_axis(positions: Floats) -> tuple[Floats, bool]:
    """The unit vector (3,) of the layout's longest axis, and whether the layout is a line."""
    positions = positions[spatial_order(positions)]
    axes, spreads = _axes(positions - positions.mean(axis=0))
    return axes[:, 0], bool(spreads[1] <= _THIN * spreads[0])


def outermost_first(positions: Floats) -> NDArray[np.intp]:
    """The elements from the edge inward. On a line they come from the two ends in turn."""
    order = _own_order(positions)
    points, spreads = _principal(positions[order])
    if spreads[1] > _THIN * spreads[0]:
        radii = np.linalg.norm(points, axis=1)
        return order[np.argsort(-_rounded(radii), kind="stable")]
    along = order[np.argsort(_rounded(points[:, 0]), kind="stable")]
    return np.column_stack([along, along[::-1]]).ravel()[: len(along)]


def subarray_labels(positions: Floats, count: int) -> NDArray[np.intp]:
    """Each element's group (N,), for `count` compact groups of nearly equal size.

    >>> subarray_labels(np.outer(np.arange(6.0), [1, 0, 0]), 3).tolist()
    [0, 0, 1, 1, 2, 2]
    """
    order = _own_order(positions)
    return _bisected(positions[order], count)[np.argsort(order)]


def _own_order(positions: Floats) -> NDArray[np.intp]:
    """An order that turns with the layout: row by row on a lattice, and otherwise by radius.

    A square grid that is turned by 90° is the same layout, so its rows are those nearest to x.
    """
    order = spatial_order(positions)
    points = positions[order] - positions[order].mean(axis=0)
    if long_axis(points)[1]:
        return order
    places = points[:, :2] @ np.array([1, 1j])
    steps = places[1:] - places[0]
    shortest = steps[_rounded(np.abs(steps)).argmin()]
    places = places * np.exp(-1j * np.angle(shortest**4) / 4)
    aligned = np.column_stack([places.real, places.imag, points[:, 2]])
    if len(np.unique(_rounded(aligned)[:, 1])) < len(points) - 1:
        return order[spatial_order(aligned)]
    return order[np.argsort(_rounded(np.linalg.norm(points, axis=1)), kind="stable")]


def _bisected(positions: Floats, count: int) -> NDArray[np.intp]:
    """Recursive inertial bisection: each group is cut in two across its longest axis."""
    labels = np.empty(len(positions), dtype=np.intp)
    waiting = [(np.arange(len(positions)), 0, count)]
    while waiting:
        members, first, groups = waiting.pop()
        if groups == 1:
            labels[members] = first
            continue
        along = _principal(positions[members])[0][:, 0]
        order = members[np.argsort(_rounded(along), kind="stable")]
        half = groups // 2
        cut = len(members) * half // groups
        waiting.append((np.sort(order[:cut]), first, half))
        waiting.append((np.sort(order[cut:]), first + half, groups - half))
    return labels


def _principal(positions: Floats) -> tuple[Floats, Floats]:
    """Coordinates (N, 3) along the layout's own axes, longest first, and the rms along each.

    The positions are sorted, so that the order of the layout's rows plays no part.
    """
    centred = positions - positions.mean(axis=0)
    axes, spreads = _axes(centred)
    points = centred @ axes
    # Each axis points away from the first element. A line points toward +x, or +y if it is steep.
    signs = np.where(points[0] > 0, -1.0, 1.0)
    if spreads[1] <= _THIN * spreads[0]:
        signs[0] = np.sign(axes[np.abs(axes[:, 0]).argmax(), 0])
    return points * signs, spreads


def _axes(centred: Floats) -> tuple[Floats, Floats]:
    """The layout's own axes as columns (3, 3), longest first, and the rms along each."""
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    variances = np.maximum(variances[::-1], 0)
    axes = axes[:, ::-1].copy()
    if variances[0] and variances[1] > (1 - _SAME) * variances[0]:
        # A square has no longest axis: take the step from its first element to its second.
        step = (centred[1] - centred[0]) @ axes[:, :2]
        if step.any():
            c, s = step / np.linalg.norm(step)
            axes[:, :2] = axes[:, :2] @ np.array([[c, -s], [s, c]])
    return axes, np.sqrt(variances)


def _in_least_box(points: Floats, corners: Floats) -> Floats:
    """The points turned so that the smallest rectangle round them lies along the axes."""
    edges = (corners - np.roll(corners, 1, axis=0)) @ np.array([1, 1j])
    turns = edges.conj() / np.abs(edges)
    outline = corners @ np.array([1, 1j])
    best = min(turns, key=lambda t: np.ptp((outline * t).real) * np.ptp((outline * t).imag))
    turned = points @ np.array([1, 1j]) * best
    return np.column_stack([turned.real, turned.imag])


def _axis(along: Floats, count: int) -> Axis:
    return Axis(2 * (along - along.min()) / np.ptp(along) - 1, count)


def _rounded(values: Floats) -> Floats:
    """Values with rounding noise taken out, so that equal ones keep their order."""
    return np.round(values / (float(np.abs(values).max()) or 1.0) + math.pi, 9)
