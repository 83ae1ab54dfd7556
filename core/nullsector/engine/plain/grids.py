"""The grids of directions on which peaks are sought."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common.arrays import Floats
from nullsector._kernel.plane_tiles import TILE
from nullsector.model.cuts import Cut
from nullsector.model.directions import wave_vectors

Chart = Callable[..., tuple[Any, ...]]
"""A function from a grid's one or two coordinates to (u, v), or to a unit vector's three parts."""
Inside = Callable[[Floats, Floats], NDArray[np.bool_]]
"""A function that says which directions (u, v) count."""


@dataclass(frozen=True)
class Axis:
    """Samples of one coordinate, over `steps` steps of the size `step` from `low`.

    Deep nulls crowd lobes toward a region's edge, so the samples close up over `ramp` indices at
    each end. Past an end the coordinate turns back. That makes a peak on an edge or a corner a
    smooth maximum like any other. With no ramp the samples are even, and run one past each end.
    """

    low: float
    step: float = 0.0
    steps: int = 0
    ramp: int = 0

    @property
    def count(self) -> int:
        return self.steps + (self.ramp or 2) + 1 if self.steps else 1

    def at(self, index: Floats) -> Floats:
        """The coordinate at an index, which need not be whole."""
        if not self.ramp:
            return self.low + self.step * (index - 1)
        last = self.count - 1
        index = last - np.abs(last - np.abs(index))
        into_ramp = index - np.minimum(np.maximum(index, self.ramp), self.steps)
        place = index - self.ramp / 2 - into_ramp * np.abs(into_ramp) / (2 * self.ramp)
        return np.asarray(self.low + self.step * place)

    def finer(self, times: int) -> "Axis":
        return Axis(self.low, self.step / times, times * self.steps, times * self.ramp)

    def pieces(self, most: int) -> Iterator["Axis"]:
        """The axis in parts of about `most` steps."""
        if self.ramp:
            # Equal parts, since the ramps make a short last one cost nearly as much as a whole one.
            most = math.ceil(self.steps / max(round(self.steps / most), 1))
        for first in range(0, max(self.steps, 1), most):
            steps = min(most, self.steps - first)
            yield Axis(self.low + first * self.step, self.step, steps, min(self.ramp, steps))


@dataclass(frozen=True)
class Grid:
    """A grid that `chart` lays on the sky. Only the directions `inside` count, if that is given.

    The last of `axes` is the frequency ratio f/f₀. An axis of one sample has no index. With
    `behind`, the chart's (u, v) lie on the side of −z. `has_kinks` says that the patterns' slopes
    jump here and there, as they do at each turned element's horizon.
    """

    chart: Chart
    axes: tuple[Axis, ...]
    inside: Inside | None = None
    behind: bool = False
    has_kinks: bool = False

    @cached_property
    def free_axes(self) -> list[Axis]:
        return [axis for axis in self.axes if axis.steps]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.count for axis in self.free_axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_even(self) -> bool:
        """Whether it is an even line or lattice of (u, v) at one frequency."""
        return bool(self.shape) and not any(axis.ramp for axis in self.axes)

    @property
    def indices(self) -> Sequence[Floats]:
        """The indices of the whole grid, one broadcasting array for each axis."""
        return np.indices(self.shape, np.float64, sparse=True)

    def waves(self, indices: Sequence[Floats]) -> Floats:
        """Wave vectors (..., 3) at indices, one array for each axis."""
        *places, ratio = self._coordinates(indices)
        parts = self.chart(*places)
        if len(parts) == 3:
            units = np.stack(np.broadcast_arrays(*parts), axis=-1)
        else:
            units = wave_vectors(*parts, behind=self.behind)
        return np.asarray(units * np.asarray(ratio)[..., None])

    def holds(self, indices: Sequence[Floats]) -> NDArray[np.bool_]:
        """Which of these indices count."""
        shape = np.broadcast(0, *indices).shape
        if self.inside is None:
            return np.ones(shape, dtype=np.bool_)
        return np.broadcast_to(self.inside(*self.chart(*self._coordinates(indices)[:-1])), shape)

    def held_waves(self) -> tuple[NDArray[np.bool_], Floats]:
        """Which points of the whole grid count, and their wave vectors (M, 3)."""
        held = self.holds(self.indices)
        return held, self.waves(self.indices)[held]

    def cut(self) -> Cut | None:
        """The grid as a cut, if it is an even line."""
        if not self.is_even or len(self.shape) > 1:
            return None
        (axis,) = self.free_axes
        u, v = self.chart(1.0)
        stop = axis.low + axis.step * (axis.steps + 1)
        azimuth = np.degrees(np.arctan2(v, u))
        return Cut(axis.low - axis.step, stop, axis.count, azimuth_deg=azimuth, behind=self.behind)

    def finer(self, which: ArrayLike, times: int = 2) -> "Grid":
        """The same directions, with more samples along some of the free axes."""
        wanted = iter(np.atleast_1d(which))
        axes = (axis.finer(times) if axis.steps and next(wanted) else axis for axis in self.axes)
        return replace(self, axes=tuple(axes))

    def pieces(self) -> Iterator["Grid"]:
        """The grid in parts of about `TILE`² points each, which bounds memory."""
        most = round(TILE ** (2 / max(len(self.shape), 1))) - 3
        if max(axis.steps for axis in self.axes) <= most:
            yield self
            return
        for axes in itertools.product(*(axis.pieces(most) for axis in self.axes)):
            yield replace(self, axes=axes)

    def _coordinates(self, indices: Sequence[Floats]) -> list[Any]:
        given = iter(indices)
        return [axis.at(next(given)) if axis.steps else axis.low for axis in self.axes]
