"""The power patterns of sampled builds, as the peak finder asks for them.

It samples a grid only to learn which lobes to climb. So a grid's samples may be coarse, and come
from whichever method is the quickest. The climbs are always on the plain engine's own fields.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, Indices, abs2
from nullsector.engine.builds import built_fields, fields_of
from nullsector.engine.fast import support
from nullsector.engine.fast.builds.coarse_by_keys import FieldsByKeys, Keys, keys_ns
from nullsector.engine.fast.builds.coarse_by_transform import (
    FieldsByTransform,
    transform_ns,
    transform_plan,
)
from nullsector.engine.fast.costs import phasor_ns
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.signal_way import Rows, SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.cuts import Cut

# The fields (P, S, M) of some of the builds, toward the waves that it was prepared for.
_Method = Callable[[BuiltArrays, Indices], NDArray[Any]]

# With fewer terms than this, the exact sum is as quick as any.
_FEW_TERMS = 300
_USUAL_KEYS = 4
# What preparing a coarse method costs for each direction.
_PREPARING_NS = 3000.0


class GridSampler:
    """The power of builds on grids, to about 0.05 dB at a peak. Each grid is prepared once."""

    def __init__(self, way: SignalWay, weights: Complexes) -> None:
        self.way = way.as_built
        self.weights = weights
        self._prepared: dict[Grid, list[tuple[Rows, _Method]]] = {}
        self._builds_seen: Counter[Grid] = Counter()

    def build_ns(self, grid: Grid) -> float:
        """The rough cost of one build."""
        way = self.way
        elements = len(self.weights)
        costs = [self._exact_ns(grid.size)]
        if support.COARSE_BY_KEYS.serves(way):
            costs.append(keys_ns(way, _USUAL_KEYS, grid.size))
        if support.COARSE_BY_TRANSFORM.serves(way):
            costs.append(150 * elements + 60 * grid.size)
        return min(costs)

    def power(self, arrays: BuiltArrays, owners: Indices, grid: Grid) -> NDArray[Any]:
        """The power (S, *shape) of the builds `owners`, and 0 where the grid does not hold."""
        # Preparing a method pays only once the exact sums would have cost as much.
        self._builds_seen[grid] += len(owners)
        if grid not in self._prepared and self._exact_ns(self._builds_seen[grid]) > _PREPARING_NS:
            self._prepared[grid] = self._methods(grid, self._cheapest)
        power = np.zeros((len(owners), grid.size), dtype=np.float32)
        for columns, method in self._prepared.get(grid) or self._methods(grid, _exact):
            power[:, columns] = sum(np.abs(field) ** 2 for field in method(arrays, owners))
        return power.reshape(len(owners), *grid.shape)

    def _methods(
        self, grid: Grid, choose: Callable[[Floats, float, Cut | None], _Method]
    ) -> list[tuple[Rows, _Method]]:
        """The grid's points in groups of one coupling, each with its method."""
        held, waves = grid.held_waves()
        if not len(waves):
            return []
        groups = list(self.way.frequencies(waves))
        if held.all() and len(groups) == 1:
            return [(slice(None), choose(waves, groups[0][1], grid.cut()))]
        points = np.flatnonzero(held)
        return [(points[rows], choose(waves[rows], ratio, None)) for rows, ratio in groups]

    def _cheapest(self, waves: Floats, ratio: float, cut: Cut | None) -> _Method:
        way = self.way
        elements = len(self.weights)
        exact = _exact(waves, ratio, cut)
        if len(waves) * elements < _FEW_TERMS:
            return exact
        as_drawn = BuiltArrays(way, self.weights[None], Builds.perfect(1, elements))
        sources = as_drawn.sources(ratio)[0, 0]
        least_ns = self._exact_ns(len(waves))
        # Keys start from the exact nominal pattern, so they cannot speed up a perfect array.
        keys = (
            Keys(way, waves) if support.COARSE_BY_KEYS.serves(way) and not way.is_perfect else None
        )
        if keys and keys.suffice and keys_ns(way, len(keys.waves), len(waves)) < least_ns:
            least_ns = keys_ns(way, len(keys.waves), len(waves))
        else:
            keys = None
        plan = transform_plan(way, waves) if support.COARSE_BY_TRANSFORM.serves(way) else None
        if plan and transform_ns(plan, elements) < least_ns:
            by_transform = FieldsByTransform(way, sources, ratio, plan)
            if by_transform.is_accurate:
                return by_transform
        return FieldsByKeys(way, sources, ratio, waves, keys) if keys else exact

    def _exact_ns(self, fields: int) -> float:
        """The cost of so many sums over the elements."""
        return len(self.weights) * fields * phasor_ns(self.way.design)


def _exact(waves: Floats, ratio: float, cut: Cut | None) -> _Method:
    def fields(arrays: BuiltArrays, owners: Indices) -> Complexes:
        return built_fields(arrays.way, arrays.weights, arrays.builds[owners], cut or waves)[:, 0]

    return fields


class BuiltPatterns:
    """The power of builds in both polarisations: coarsely on grids, and exactly elsewhere."""

    def __init__(self, sampler: GridSampler, builds: Builds) -> None:
        self._sampler = sampler
        self._arrays = BuiltArrays(sampler.way, sampler.weights[None], builds)

    def on_grid(self, owners: Indices, grid: Grid) -> Floats:
        return self._sampler.power(self._arrays, owners, grid)

    def toward(self, owners: Indices, waves: Floats) -> Floats:
        return np.asarray(abs2(self._arrays.own_fields(owners, waves)[:, 0]).sum(axis=0))

    def toward_all(self, waves: Floats) -> Floats:
        """The power (P, S, M) of every build in each polarisation, toward waves (M, 3)."""
        return abs2(fields_of(self._arrays, waves)[:, 0])
