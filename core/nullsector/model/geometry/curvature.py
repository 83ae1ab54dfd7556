"""Whether a layout is flat, a ring, or lies on a circle, a cylinder or a sphere."""

import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.memo import kept_with
from nullsector.model.geometry.facing import ROUNDING
from nullsector.model.layout import Layout, height_range

# The elements lie on a curve if they stray from it by less than this share of its own bulge.
_STRAY = 0.2
# Over a smaller angle between its outermost normals, a curve is as good as flat.
_LEAST_BEND = math.radians(10)
# Lower heights than this, against the width or in wavelengths, are a rough plane or the ground.
_TALL_OF_WIDTH = 0.2
_TALL = 0.25
# A layout that is thinner than this, against its width, is a tilted plane or line.
_THIN = 0.02
# The share by which the radii and the sides of a ring may differ.
_UNEVEN = 0.05


def is_one_sided(layout: Layout) -> bool:
    """Whether the layout is flat, and so symmetric about its plane or backed by it."""
    if layout.normals is not None and (layout.normals != (0, 0, 1)).any():
        return not height_range(layout) and layout.normals[:, 2].min() > -ROUNDING
    return not kept_with(layout, "is solid", None, lambda: _is_solid(layout), most=1)


def _is_solid(layout: Layout) -> bool:
    """Whether the positions alone show a body with a back: a tall curve, or a volume."""
    positions = layout.positions
    width = float(np.ptp(positions[:, :2], axis=0).max())
    if height_range(layout) <= max(_TALL_OF_WIDTH * width, _TALL):
        return False
    spreads = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    is_thick = len(positions) > 3 and spreads[2] > _THIN * spreads[0]
    return bool(is_thick) or outward_normals(positions) is not None


def is_level_ring(layout: Layout) -> bool:
    """Whether the layout is level, and its outermost elements stand evenly round a circle."""
    places = layout.positions[:, :2] @ np.array([1, 1j])
    places = places - places.mean()
    rim = places[np.abs(places) > (1 - _UNEVEN) * np.abs(places).max()]
    if len(rim) < 3 or height_range(layout):
        return False
    rim = rim[np.argsort(np.angle(rim))]
    sides = rim - np.roll(rim, 1)
    # The corners of a square grid are even too. A ring of four has its corners on the axes.
    if len(rim) == 4 and (len(layout) > 5 or abs(np.angle(sides[0] ** 4)) < _UNEVEN):
        return False
    return bool(np.ptp(np.abs(sides)) <= _UNEVEN * np.abs(sides).max())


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
