"""Where given weights point."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector.engine.plain.climbing import FINE, climb
from nullsector.engine.plain.lobes import grid_tops
from nullsector.engine.plain.peak import highest_of
from nullsector.engine.plain.sky import MAX_WORK, Sky
from nullsector.engine.plain.sky_detail import is_visible
from nullsector.engine.response import Response
from nullsector.exceptions import LimitError
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design, checked_weights, live_elements
from nullsector.model.directions import Direction, wave_vectors
from nullsector.model.layout import Layout
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.search.sphere_grids import cube_faces

_SAMPLES_PER_LOBE = 3
_TOO_MANY_LOBES = (
    "The sky holds too many lobes to find the beam of these weights: give the look direction."
)
# A sample with this share of the highest power may still lie on the highest lobe.
_RIVAL = 0.4
_MOST_RIVALS = 256
# Lobes within this share of the highest are copies of it.
_EQUAL = 1e-4


def beam_direction(design: Design | Layout, weights: ArrayLike) -> Direction:
    """The direction in which given weights have their beam.

    It is the highest point of the pattern with no errors. Of grating lobes that are equally high,
    it is the one nearest broadside. For a line it lies on the u axis.

    Parameters
    ----------
    design : Design or Layout
        The array. Its element patterns, coupling, focus and dead elements count. Its look
        direction, nulls and errors do not.
    weights : array_like, shape (N,)
        The complex weights that are applied.

    Returns
    -------
    Direction
        The beam's (u, v), to use as a design's ``look``.

    Raises
    ------
    InputError
        If the weights do not fit the array.
    LimitError
        If the sky holds too many lobes to search.

    Examples
    --------
    >>> import numpy as np, nullsector as ns
    >>> line = ns.periodic_line(16)
    >>> beam_direction(line, np.exp(-2j * np.pi * 0.3 * line.positions[:, 0]))
    Direction(u=0.3, v=0.0)
    """
    design = design if isinstance(design, Design) else Design(design)
    # The second check refuses weights that are zero on every live element.
    values = checked_weights(design, checked_weights(design, weights) * live_elements(design))
    values /= np.abs(values).max()
    bare = replace(
        design, tolerance=Tolerance(), look=Direction(), nulls=(), sectors=(), polarisation=None
    )
    array = Response(bare)
    if bare.covers_sphere:
        return _beam_on_sphere(array, values)
    points, levels, step = (_tops_on_line if bare.layout.is_line else _tops_on_sky)(array, values)
    rivals = np.flatnonzero(levels >= _RIVAL * levels.max(initial=0))
    nearest = rivals[np.argsort(np.linalg.norm(points[rivals], axis=1))[: _MOST_RIVALS // 4]]
    starts = points[np.union1d(nearest, rivals[np.argsort(-levels[rivals])[:_MOST_RIVALS]])]

    def heights(_: object, places: Floats) -> Floats:
        waves = _waves(places * step)
        return array.power(values, waves.reshape(-1, 3)).reshape(waves.shape[:-1])

    places, _ = climb(heights, starts / step, FINE / 10) if len(starts) else (starts, None)
    # Broadside always competes, so that a pattern with no lobes points there.
    tops = _waves(np.vstack([np.zeros(points.shape[1]), places * step]))
    powers = array.power(values, tops)
    # Broadside wins a tie only if it is as high as the top, and not just near it.
    equal = powers >= powers.max() * (1 - np.append(1e-12, np.full(len(places), _EQUAL)))
    u, v, _ = tops[equal][tops[equal, 2].argmax()].round(6) + 0.0
    reach = max(1.0, math.hypot(u, v))
    return Direction(float(u / reach), float(v / reach))


def _beam_on_sphere(array: Response, weights: Complexes) -> Direction:
    grids = cube_faces(array.design)
    if Sky(array, weights).work(0.0, 1.0, sum(grid.size for grid in grids)) > MAX_WORK:
        raise LimitError(_TOO_MANY_LOBES, arguments=["look"])
    _, wave = highest_of(lambda waves: array.power(weights, waves), grids)
    u, v, w = (wave.round(6) + 0.0).tolist()
    reach = max(1.0, math.hypot(u, v))
    return Direction(u / reach, v / reach, behind=w < 0)


def _waves(points: Floats) -> Floats:
    """Unit wave vectors of points (..., 1 or 2), which stop at the horizon."""
    points = points / np.maximum(np.linalg.norm(points, axis=-1, keepdims=True), 1)
    return wave_vectors(*np.moveaxis(points, -1, 0))


def _tops_on_line(array: Response, weights: Complexes) -> tuple[Floats, Floats, float]:
    cut = beam_cut(array.design)
    power = array.power(weights, cut)
    tops = grid_tops(power[None], np.array([_RIVAL * power.max()]))
    return cut.start + cut.step * tops.places, tops.bounds, cut.step


def _tops_on_sky(array: Response, weights: Complexes) -> tuple[Floats, Floats, float]:
    sky = Sky(array, weights)
    step = 1 / (_SAMPLES_PER_LOBE * sky.span)
    if sky.work(np.pi / step**2, step) > MAX_WORK:
        raise LimitError(_TOO_MANY_LOBES, arguments=["look"])
    axis = step * np.arange(-math.floor(1 / step), math.floor(1 / step) + 1)
    tiles = [axis[part] for part in blocks(len(axis), 1, sky.tile_side)]
    points = []
    levels = []
    highest = 0.0
    for u, v in ((u, v) for u in tiles for v in tiles):
        power = sky.tile(u, v, (step, step), is_visible(u, v[:, None])).astype(np.float64)
        highest = max(highest, float(power.max()))
        tops = grid_tops(power[None], np.array([_RIVAL * highest]))
        points.append((u[0], v[0]) + step * tops.places[:, ::-1])
        levels.append(tops.bounds)
    return np.concatenate(points), np.concatenate(levels), step
