"""The bound (|E f| + κσ) / level over a whole specification, and its peaks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nullsector._common.arrays import Complexes, Floats, Indices, abs2, squared_norm
from nullsector.engine.plain.climbing import COARSE, FINE, climb
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.lobes import grid_tops
from nullsector.model.design import Design
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.search.specification import grids_of, limits_of, slope_of
from nullsector.synthesis.mask.program import FLOOR
from nullsector.synthesis.problem import Problem

# Double precision cannot hold levels that lie further apart.
_WIDEST_SPAN_DB = 180.0
# A lobe three samples wide has a second difference equal to its height. A grid that shows a
# sharper one has its steps halved, up to `_MOST_HALVINGS` times over all its axes.
_SHARPEST = 1.0
_MOST_HALVINGS = 3


@dataclass(frozen=True, eq=False)
class Points:
    """Wave vectors (M, 3), and the index (M,) of the limit that each belongs to."""

    waves: Floats
    limits: Indices

    def __getitem__(self, which: slice | Indices) -> "Points":
        return Points(self.waves[which], self.limits[which])

    def __add__(self, other: "Points") -> "Points":
        return Points(np.vstack([self.waves, other.waves]), np.append(self.limits, other.limits))

    def __len__(self) -> int:
        return len(self.limits)


def bound_grids(design: Design, *, finer_cuts: bool) -> list[tuple[Grid, int]]:
    """The grids that a `Bound` starts with, each with the index of its limit."""
    return [
        (grid.finer(np.array([finer_cuts])) if len(grid.shape) == 1 else grid, index)
        for index, limit in enumerate(limits_of(design))
        for grid in grids_of(design, limit)
    ]


class Bound:
    """A design's limits, on grids that get finer where a pattern needs it.

    `size` counts their directions, and is known before any is laid out.
    `levels_db` (L,) are the limits' levels. A mask in dBi is held relative to the beam, by the gain
    of the weights `like`. With `finer_cuts` the grids of one dimension start twice as fine.
    """

    def __init__(
        self, problem: Problem, levels_db: Floats, like: Complexes, *, finer_cuts: bool = False
    ) -> None:
        design = problem.design
        self.problem = problem
        self.levels_db = levels_db
        under_beam_db = levels_db.copy()
        under_beam_db[-1] -= beam_on_mask_db(design, like)
        self._amplitudes = 10 ** (under_beam_db / 20)
        # Only a mask slopes, and it is the last limit.
        self._slope = slope_of(design, limits_of(design)[-1])
        self._first_grids = bound_grids(design, finer_cuts=finer_cuts)
        self.size = sum(grid.size for grid, _ in self._first_grids)

    @cached_property
    def _grids(self) -> list["_LimitGrid"]:
        return [_LimitGrid(*each) for each in self._first_grids]

    def levels(self, points: Points) -> Floats:
        """The amplitudes (M,) that are allowed, relative to the mean beam."""
        levels = self._amplitudes[points.limits]
        if self._slope is not None:
            under_mask = points.limits == len(self._amplitudes) - 1
            levels[under_mask] *= np.sqrt(self._slope(points.waves[under_mask]))
        lowest = self._amplitudes.max() * 10 ** (-_WIDEST_SPAN_DB / 20)
        return np.asarray(np.maximum(levels, lowest))

    def samples(self, stride: int = 1) -> Points:
        """Every `stride`-th direction along each axis of the grids."""
        parts = [grid.samples(stride) for grid in self._grids]
        return sum(parts[1:], parts[0])

    def heights(self, weights: Complexes, kappa: float, points: Points) -> Floats:
        """The bound (M,), relative to the mean beam. It is 1 where a limit is just met."""
        problem = self.problem
        counted = slice(1 if self.problem.copolar else None)
        mean, variance = problem.array.moments(weights, points.waves)
        levels = self.levels(points)
        floor = FLOOR**2 * squared_norm(weights) * squared_norm(problem.mean_look)
        spread = np.sqrt((kappa / levels) ** 2 * variance[counted].sum(axis=0) + floor)
        heights = np.sqrt(abs2(mean[counted]).sum(axis=0)) / levels + spread
        return np.asarray(heights / abs(problem.mean_look @ weights))

    def highest(self, weights: Complexes, kappa: float) -> float:
        """The highest bound anywhere."""
        sampled = float(self.heights(weights, kappa, self.samples()).max())
        return float(self.peaks(weights, kappa, sampled)[1].max(initial=sampled))

    def peaks(self, weights: Complexes, kappa: float, lowest: float) -> tuple[Points, Floats]:
        """The top of every lobe that comes near the height `lowest`, and its height."""
        found = Points(np.empty((0, 3)), np.arange(0))
        heights = [np.empty(0)]
        for grid in self._grids:

            def toward(waves: Floats, limit: int = grid.limit) -> Floats:
                listed = waves.reshape(-1, 3)
                points = Points(listed, np.full(len(listed), limit))
                return self.heights(weights, kappa, points).reshape(waves.shape[:-1])

            waves, tops = grid.tops(toward, lowest, COARSE if self._slope is None else FINE)
            found += Points(waves, np.full(len(waves), grid.limit))
            heights.append(tops)
        return found, np.concatenate(heights)


class _LimitGrid:
    """One grid over the limit with the index `limit`, with its directions laid out."""

    def __init__(self, grid: Grid, limit: int, halvings: int = 0) -> None:
        self._grid = grid
        self.limit = limit
        self._halvings = halvings
        self._holds = grid.holds(grid.indices)
        self._waves = np.broadcast_to(grid.waves(grid.indices), (*grid.shape, 3))

    def samples(self, stride: int) -> Points:
        picks = np.ix_(*(np.unique([*range(0, n, stride), n - 1]) for n in self._grid.shape))
        waves = self._waves[picks][self._holds[picks]]
        return Points(waves, np.full(len(waves), self.limit))

    def tops(
        self, toward: Callable[[Floats], Floats], lowest: float, stride: float
    ) -> tuple[Floats, Floats]:
        """The waves and the heights of the tops near `lowest`. Sharp lobes get a finer grid."""
        grid = self._grid
        if not grid.shape or not self._holds.any():
            waves = self._waves[self._holds]
            return waves, toward(waves) if len(waves) else np.empty(0)
        power = np.zeros(grid.shape)
        power[self._holds] = toward(self._waves[self._holds]) ** 2
        tops = grid_tops(power[None], np.array([0.3 * lowest**2]), grid)
        sharp = (tops.bends > _SHARPEST * max(np.sqrt(power.max()), lowest)).any(axis=0)
        if sharp.any() and self._halvings < _MOST_HALVINGS // len(grid.shape):
            finer = _LimitGrid(grid.finer(sharp), self.limit, self._halvings + 1)
            return finer.tops(toward, lowest, stride)
        places = tops.places[tops.bounds > lowest**2]
        if not len(places):
            return np.empty((0, 3)), np.empty(0)
        places, heights = climb(
            lambda _, tried: toward(grid.waves(list(tried.transpose(2, 0, 1)))),
            places,
            stride,
            None if grid.inside is None else lambda tried: grid.holds(list(tried.T)),
        )
        inside = grid.holds(list(places.T))
        return grid.waves(list(places.T))[inside], heights[inside]
