"""The circle, cylinder or sphere that a layout's positions lie on, if there is one."""

import math

import numpy as np

from nullsector._common.arrays import Floats

# The elements lie on a curve if they stray from it by less than this share of its own bulge.
_STRAY = 0.2
# Over a smaller angle between its outermost normals, a curve is as good as flat.
_LEAST_BEND = math.radians(10)


def outward_normals(positions: Floats) -> Floats | None:
    """Unit vectors (N, 3) away from the axis or the centre of the curve that fits best."""
    centred = positions - positions.mean(axis=0)
    own_axes = np.linalg.eigh(centred.T @ centred)[1].T
    # A cylinder is a circle in the plane across its axis.
    planes = [np.delete(axes, axis, axis=0) for axes in (np.eye(3), own_axes) for axis in range(3)]
    best = None
    least = _STRAY
    for basis in (*planes, np.eye(3)):
        if (fit := _fitted_sphere(centred @ basis.T)) is None:
            continue
        stray, normals = fit
        # A ring is a circle as seen along its axis, and only roughly one from anywhere else.
        if stray < least - 1e-6:
            least = stray
            best = normals @ basis
    return best


def _fitted_sphere(points: Floats) -> tuple[float, Floats] | None:
    """How far centred points (N, D) stray from a circle or a sphere, and its normals (N, D)."""
    dimensions = points.shape[1]
    spreads = np.linalg.svd(points, compute_uv=False) / math.sqrt(len(points))
    distinct = len(np.unique((points / (spreads[0] or 1)).round(6) + 0.0, axis=0))
    # Any D + 1 points lie on some sphere, and so do the corners of any box.
    if distinct <= 2**dimensions or spreads[-1] <= 1e-6 * spreads[0]:
        return None
    # |p − c|² = r² is linear in c, and in r² − |c|².
    terms = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(terms, (points**2).sum(axis=1))[0][:-1]
    radii = np.linalg.norm(points - centre, axis=1)
    if radii.min() < radii.mean() / 2:
        return None
    normals = (points - centre) / radii[:, None]
    outermost = normals[(normals @ normals[0]).argmin()]
    if (normals @ outermost).min() > math.cos(_LEAST_BEND):
        return None
    return float(radii.std() / spreads[-1]), normals
