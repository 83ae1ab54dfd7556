"""The grating lobes of a level lattice, which lie at the beam plus its reciprocal lattice."""

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.memo import kept_with
from nullsector.model.directions import HORIZON, Direction
from nullsector.model.layout import Layout, height_range

# An element may stray from its site by this share of a cell.
_STRAY = 0.01
# A lattice with a longer pitch, in wavelengths, has too many lobes to mark.
_WIDEST_PITCH = 6.0


def visible_grating_lobes(layout: Layout, look: Direction) -> Floats:
    """The (u, v) of each grating lobe (K, 2) in the sky. Any other layout has none."""
    lobes = np.array([look.u, look.v]) + _lobe_offsets(layout)
    return np.asarray(lobes[np.linalg.norm(lobes, axis=1) <= HORIZON])


def free_scan_outline(layout: Layout) -> Floats | None:
    """How far (K, 2) in (u, v) a beam can go from broadside before a grating lobe is in the sky.

    It is None if every direction is free, or if not even broadside is.
    """
    offsets = _lobe_offsets(layout)
    sizes = np.linalg.norm(offsets, axis=1)
    if not len(offsets) or not 1 < sizes.min() < 2 - 1e-9:
        return None
    angles = np.radians(np.arange(361.0))
    headings = np.column_stack([np.cos(angles), np.sin(angles)])
    # A lobe enters at the first root r of |r·heading + offset| = 1.
    closing = -headings @ offsets.T
    square = closing**2 - sizes**2 + 1
    entries = np.where((square >= 0) & (closing > 0), closing - np.sqrt(np.abs(square)), 1.0)
    return np.asarray(np.minimum(entries.min(axis=1), 1.0)[:, None] * headings)


def _lobe_offsets(layout: Layout) -> Floats:
    """The vectors (K, 2) of the reciprocal lattice that can reach the sky from a beam in it."""
    basis = kept_with(layout, "lattice", None, lambda: _basis(layout), most=1)
    if basis is None:
        return np.empty((0, 2))
    most = np.ceil(2 * np.linalg.norm(basis, axis=1)).astype(int)
    orders = np.mgrid[-most[0] : most[0] + 1, -most[1] : most[1] + 1].reshape(2, -1).T
    return np.asarray(orders[orders.any(axis=1)] @ np.linalg.inv(basis).T)


def _basis(layout: Layout) -> Floats | None:
    """Two steps, as rows (2, 2), whose whole multiples lead from one element to every other."""
    if len(layout) < 4 or layout.is_line or height_range(layout):
        return None
    points = layout.positions[:, :2]
    middle = np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()
    steps = points - points[middle]
    lengths = np.linalg.norm(steps, axis=1)
    near = steps[np.argsort(lengths)][np.sort(lengths) > 0]
    if not len(near):
        return None
    areas = np.abs(near @ (near[0, 1], -near[0, 0]))
    across = near[areas > 0.1 * near[0] @ near[0]]
    if not len(across) or np.linalg.norm(across[0]) > _WIDEST_PITCH:
        return None
    sites = np.rint(steps @ np.linalg.inv([near[0], across[0]]))
    # A fit to all the elements takes out the rounding of positions that came from a file.
    basis = np.linalg.lstsq(sites, steps)[0]
    return basis if np.abs(steps @ np.linalg.inv(basis) - sites).max() < _STRAY else None
