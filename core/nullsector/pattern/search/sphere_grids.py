"""Grids over the whole sphere, for an array that is not flat."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.engine.plain.grids import Grid
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.design import Design
from nullsector.model.geometry.facing import axes_toward
from nullsector.pattern.search.region_grids import fitted_grid

Parts = tuple[Floats, Floats, Floats]


def cube_faces(design: Design) -> list[Grid]:
    """Six grids that cover the sphere with no pole. The beam is in the middle of the first."""
    axes = axes_toward(design.look_wave[0])
    frames = (sign * np.roll(axes, shift, axis=0) for sign in (1, -1) for shift in range(3))
    return [face(design, frame, math.pi / 4) for frame in frames]


def face(design: Design, axes: Floats, half_angle: float) -> Grid:
    """A square of the sphere round the last of the `axes` (3, 3), in even steps of angle."""

    def chart(first: Floats, second: Floats) -> Parts:
        across = np.tan(first)
        up = np.tan(second)
        ahead = 1 / np.sqrt(1 + across**2 + up**2)
        return _in_array_axes(axes, across * ahead, up * ahead, ahead)

    return fitted_grid(design, chart, [(-half_angle, half_angle)] * 2)


def zone(design: Design, near: float, far: float) -> Grid:
    """The directions between two angles from the beam, over the design's band."""
    chart = partial(round_the_beam, design)
    grid = fitted_grid(design, chart, [(near, far), (0, 2 * math.pi)], design.bandwidth)
    return replace(grid, has_kinks=isinstance(design.radiator, TurnedElements))


def round_the_beam(design: Design, angle: Floats | float, turn: Floats) -> Parts:
    """The x, y and z parts of the unit vectors at an angle from the beam, and a turn about it."""
    reach = np.sin(angle)
    axes = axes_toward(design.look_wave[0])
    return _in_array_axes(axes, reach * np.cos(turn), reach * np.sin(turn), np.cos(angle))


def _in_array_axes(axes: Floats, across: Floats, up: Floats, ahead: Floats) -> Parts:
    x, y, z = (a * across + b * up + c * ahead for a, b, c in axes.T)
    return x, y, z
