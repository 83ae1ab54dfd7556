"""The lobes that a grid of samples shows, each with a bound on the power at its top."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices
from nullsector.engine.plain.climbing import newton_steps, stencil
from nullsector.engine.plain.grids import Grid

# `tightened` interpolates through this many samples on each side of a top.
_NODES = np.arange(-3, 4)
_LAGRANGE = np.linalg.inv(np.vander(_NODES))
# That polynomial follows a lobe whose second differences of |f| are below this share of its height.
_SMOOTH_BEND = 0.9
# It covers the polynomial's error, and that of the samples, in power.
_INTERPOLATION_MARGIN = 1.06


@dataclass(frozen=True, eq=False)
class Tops:
    """K lobes on grids with D axes.

    Attributes
    ----------
    owners : ndarray, shape (K,)
        The pattern that each belongs to, in rising order.
    places : ndarray, shape (K, D)
        The indices of its top, which need not be whole.
    bounds : ndarray, shape (K,)
        The most power that it may have.
    bends : ndarray, shape (K, D)
        Minus the second difference of |f| along each axis.
    """

    owners: Indices
    places: Floats
    bounds: Floats
    bends: Floats

    def __getitem__(self, which: NDArray[np.bool_] | Indices) -> "Tops":
        return Tops(self.owners[which], self.places[which], self.bounds[which], self.bends[which])


def grid_tops(power: Floats, floors: Floats, grid: Grid | None = None, most: int = 0) -> Tops:
    """The lobes of sampled powers (S, *shape) that rise above `floors` (S,).

    The samples are mirrored at their ends, but the outer ones of a `grid`'s even axis are no tops.
    With `most`, only that many of the highest are kept.
    """
    shape = power.shape[1:]
    samples = power.reshape(-1)
    at = np.flatnonzero(_is_local_maximum(power, floors, grid))
    if 0 < most < len(at):
        at = at[np.argpartition(samples[at], -most)[-most:]]
    owners, *indices = np.unravel_index(at, power.shape)

    # The flat indices (J, K) of the stencil round each top.
    around = at
    for axis, offsets in enumerate(stencil(len(shape))[0].T):
        stride = math.prod(shape[axis + 1 :])
        up = np.where(indices[axis] < shape[axis] - 1, stride, -stride)
        down = np.where(indices[axis], -stride, stride)
        around = around + np.array([0 * up, up, down])[offsets]
    heights = np.sqrt(samples[around], dtype=np.float64).T

    steps, gains, bends = newton_steps(heights, np.ones(len(at)))
    centre = heights[:, 0]
    # A parabola misses a lobe's top by more, the sharper the lobe.
    doubt = 0.01 + 0.08 * (np.abs(bends).sum(axis=1) / centre) ** 1.5
    # Beside a direction that does not count there is no parabola.
    is_whole = np.asarray(heights.all(axis=1))
    bounds = np.where(is_whole, centre * (1 + doubt) + gains, 1.4 * centre) ** 2
    places = np.array(indices).T + steps * is_whole[:, None]
    return Tops(owners, places, bounds, bends * is_whole[:, None])


def tightened(tops: Tops, power: Floats, grid: Grid) -> Tops:
    """The same lobes, with lower bounds where a polynomial through the samples can give them.

    A parabola leaves a top's power in doubt by over a decibel, and Lagrange interpolation by a
    quarter of one. So far fewer lobes have to be climbed on the exact pattern.
    """
    centres = np.rint(tops.places).astype(np.intp)
    is_smooth = (tops.bends > 0) & (tops.bends < _SMOOTH_BEND * np.sqrt(tops.bounds)[:, None])
    # The samples must be evenly spaced, so they lie between the ramps.
    first = [axis.ramp - _NODES[0] for axis in grid.free_axes]
    last = [axis.count - 1 - axis.ramp - _NODES[-1] for axis in grid.free_axes]
    rows = np.flatnonzero((is_smooth & (centres >= first) & (centres <= last)).all(axis=1))
    if not len(rows):
        return tops

    size = len(grid.shape)
    offsets = np.meshgrid(*[_NODES] * size, indexing="ij", sparse=True)
    per_top = (slice(None), *[None] * size)
    indices = [centres[rows, axis][per_top] + offsets[axis] for axis in range(size)]
    values = power[tops.owners[rows][per_top], *indices]
    all_count = values.reshape(len(rows), -1).all(axis=1)
    for fractions in (tops.places[rows] - centres[rows]).T:
        shares = np.vander(fractions, len(_NODES)) @ _LAGRANGE
        values = np.einsum("kj,kj...->k...", shares, values)

    bounds = tops.bounds.copy()
    better = np.minimum(bounds[rows], _INTERPOLATION_MARGIN * values)
    bounds[rows[all_count]] = better[all_count]
    return Tops(tops.owners, tops.places, bounds, tops.bends)


def _is_local_maximum(power: Floats, floors: Floats, grid: Grid | None) -> NDArray[np.bool_]:
    is_top = power > floors.astype(power.dtype).reshape(-1, *[1] * (power.ndim - 1))
    for axis in range(power.ndim - 1):
        marks = is_top.swapaxes(0, axis + 1)
        values = power.swapaxes(0, axis + 1)
        marks[1:] &= values[1:] >= values[:-1]
        marks[:-1] &= values[:-1] >= values[1:]
        if grid is not None and not grid.free_axes[axis].ramp:
            marks[0] = False
            marks[-1] = False
    return is_top
