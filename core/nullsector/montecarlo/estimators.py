"""Running sums over builds, from which the sample mean and variance follow."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._kernel import chebyshev
from nullsector._kernel.line import grid_sum_ns
from nullsector._kernel.phasors import PHASOR_NS
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range
from nullsector.montecarlo.built_fields import built_fields
from nullsector.pattern.error_model import Builds
from nullsector.pattern.response import Response

_FIELD_ENTRIES = 1 << 21
# A batch is shorter where a build has this many terms, so that progress is still told.
_BATCHES, _LONG_BUILD = (16, 48), 10_000_000
# Past this swing of phase, heights are no cheaper than the direct sum.
_TALL = 128.0


class Estimator(Protocol):
    """One way to gather the sample statistics of K weight sets along a cut.

    Each sums deviations from a reference array, so that a small variance survives rounding.
    """

    def add(self, builds: Builds) -> None: ...

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        """New arrays of the mean and variance (P, K, M) over the `count` builds added."""


def summed_squares(values: Complexes) -> Floats:
    """Σ|values|² over the first axis. The last axis must be contiguous."""
    parts = values.view(np.float64)
    sums = np.einsum("s...,s...->...", parts, parts)
    return np.asarray(sums[..., ::2] + sums[..., 1::2])


def field_ns(response: Response, sets: int, cut: Cut, reach: Floats) -> float:
    """The rough cost of a build in a `FieldEstimator`."""
    design = response.design
    elements, tolerance = len(design.layout), design.tolerance
    direct = elements * cut.count * PHASOR_NS * (1 if design.focus is None else 2)
    if response.has_array_factor:
        heights = height_range(design.layout) + 2 * reach[2]
        rank = chebyshev.nodes_for_swing(min(np.pi / 2 * heights, _TALL))
        quick = grid_sum_ns(elements, sets * rank, cut.count)
    else:
        quick = (
            (8 + 12 * tolerance.rms)
            * elements
            * cut.count
            * (0.06 + 0.2 * sets * response.polarisations)
        )
    return min(direct, quick) + 8 * sets * cut.count


class FieldEstimator:
    """Sums of every build's field in every direction. It serves any design.

    Builds that are added together share the elements' nominal responses. `batch` of them are
    enough for those to be a small part of the cost.
    """

    def __init__(self, response: Response, weights: Complexes, cut: Cut) -> None:
        few, many = _BATCHES
        is_long = cut.count * weights.shape[1] > _LONG_BUILD
        self.batch = 1 if response.has_array_factor else few if is_long else many
        self._fields = partial(built_fields, response, weights, where=cut)
        self._nominal = self._fields(Builds(np.zeros((1, weights.shape[1], 3)), None))
        self._sums = np.zeros_like(self._nominal[:, :, 0])
        self._squares = np.zeros(self._sums.shape)

    def add(self, builds: Builds) -> None:
        if builds.gains is None and not builds.displacements.any():
            return
        for rows in blocks(len(builds), self._sums.size, _FIELD_ENTRIES):
            deviations = self._fields(builds[rows])
            deviations -= self._nominal
            self._sums += deviations.sum(axis=2)
            self._squares += summed_squares(np.moveaxis(deviations, 2, 0))

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        shift = self._sums / count
        return self._nominal[:, :, 0] + shift, self._squares / count - abs2(shift)


class GuardedEstimator:
    """An estimator for displacements up to `reach`, and a general one for builds past it."""

    def __init__(self, usual: Estimator, reach: Floats, general: Callable[[], Estimator]) -> None:
        self._usual, self._reach, self._general = usual, reach, general
        self._rare: Estimator | None = None
        self._rare_count = 0

    def add(self, builds: Builds) -> None:
        past = np.zeros(len(builds), dtype=np.bool_)
        for axis in np.flatnonzero(self._reach):
            past |= (np.abs(builds.displacements[..., axis]) > self._reach[axis]).any(axis=1)
        if past.any():
            self._rare = self._rare or self._general()
            self._rare.add(builds[past])
            self._rare_count += int(past.sum())
            builds = builds[~past]
        self._usual.add(builds)

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        if self._rare is None:
            return self._usual.moments(count)
        rare_mean, rare_variance = self._rare.moments(self._rare_count)
        if self._rare_count == count:
            return rare_mean, rare_variance
        mean, variance = self._usual.moments(count - self._rare_count)
        share, gap = self._rare_count / count, rare_mean - mean
        pooled = (1 - share) * (variance + share * abs2(gap)) + share * rare_variance
        return mean + share * gap, pooled
