"""The choice of an estimator for the sample mean and variance along a cut. All give the same."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._kernel import chebyshev
from nullsector._kernel.line import grid_sum_ns
from nullsector.engine.builds import built_fields
from nullsector.engine.fast import support
from nullsector.engine.fast.builds.pair_estimator import PairEstimator, plan_pairs
from nullsector.engine.fast.builds.spectrum_estimator import SpectrumEstimator, plan_spectra
from nullsector.engine.fast.costs import phasor_ns
from nullsector.engine.plain.sample_moments import Estimator, FieldEstimator
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range

# The quick estimators are sized for all but this share of builds, since a pdf may have no bound.
_RARE = 2e-4
# Reading a result out is costed as if it came once in this many builds.
_BUILDS_PER_RESULT = 500
_DRAW_NS = 30.0
_DRIFT_NS = 60.0
# Past this swing of phase, heights are no cheaper than the direct sum.
_MOST_SWING = 128.0
# Builds that share a steering matrix come in batches. Long builds come in short ones.
_BATCH = 48
_SHORT_BATCH = 16
_LONG_BUILD_TERMS = 10_000_000


@dataclass(frozen=True)
class EstimatorPlan:
    """How to `make` an estimator for weight sets (K, N), and the rough cost of a build in it.

    Adding fewer builds at a time than `batch` wastes work.
    """

    make: Callable[[Complexes], Estimator]
    build_ns: float
    batch: int = 1


def cheapest_estimator(way: SignalWay, sets: int, cut: Cut) -> EstimatorPlan:
    """The plan of the quickest estimator for `sets` weight sets."""
    elements = len(way.design.layout)
    draw_ns = _DRAW_NS * elements + way.mutual.drifts * _DRIFT_NS * elements**2

    def general(weights: Complexes) -> Estimator:
        return FieldEstimator(partial(built_fields, way, weights, where=cut), elements)

    if way.is_perfect:
        return EstimatorPlan(general, draw_ns)
    reach = way.reach(_RARE)
    field_ns = _field_ns(way, sets, cut, reach)

    def guarded(kind: Callable[[Complexes], Estimator], build_ns: float) -> EstimatorPlan:
        def make(weights: Complexes) -> Estimator:
            return GuardedEstimator(kind(weights), reach, partial(general, weights))

        return EstimatorPlan(make, build_ns + draw_ns)

    spectra = None
    if support.SPECTRUM_ESTIMATOR.serves(way.as_built):
        spectra = plan_spectra(way, sets, cut, reach)
    least_ns = field_ns if spectra is None else min(field_ns, spectra.build_ns)
    pairs = plan_pairs(way, sets, cut, reach) if support.PAIR_ESTIMATOR.serves(way) else None
    if pairs and pairs.build_ns + pairs.result_ns / _BUILDS_PER_RESULT < least_ns:
        return guarded(partial(PairEstimator, way, cut=cut, plan=pairs), pairs.build_ns)
    if spectra and spectra.build_ns < field_ns:
        return guarded(partial(SpectrumEstimator, way, cut=cut, plan=spectra), spectra.build_ns)
    if support.CUT_SUMS.serves(way.as_built):
        return EstimatorPlan(general, field_ns + draw_ns)
    batch = _SHORT_BATCH if cut.count * elements > _LONG_BUILD_TERMS else _BATCH
    return EstimatorPlan(general, field_ns + draw_ns, batch)


def _field_ns(way: SignalWay, sets: int, cut: Cut, reach: Floats) -> float:
    """The rough cost of one build's fields along the cut."""
    design = way.design
    terms = len(design.layout) * cut.count
    costs = [terms * phasor_ns(design)]
    if support.CUT_SUMS.serves(way.as_built):
        heights = height_range(design.surveyed) + 2 * reach[2]
        rank = chebyshev.nodes_for_swing(min(np.pi / 2 * heights, _MOST_SWING))
        costs.append(grid_sum_ns(len(design.layout), sets * rank, cut.count))
    elif support.INTERPOLATED_FIELDS.serves(way):
        rank = round(8 + 12 * design.tolerance.rms)
        costs.append(rank * terms * (0.06 + 0.2 * sets * way.polarisations))
    return min(costs) + 8 * sets * cut.count


class GuardedEstimator:
    """An estimator for displacements up to `reach`, and a general one for builds past it."""

    def __init__(self, usual: Estimator, reach: Floats, general: Callable[[], Estimator]) -> None:
        self._usual = usual
        self._reach = reach
        self._general = general
        self._rare: Estimator | None = None
        self._rare_count = 0

    def add(self, builds: Builds) -> None:
        is_past = np.zeros(len(builds), dtype=np.bool_)
        for axis in np.flatnonzero(self._reach):
            is_past |= (np.abs(builds.displacements[..., axis]) > self._reach[axis]).any(axis=1)
        if is_past.any():
            self._rare = self._rare or self._general()
            self._rare.add(builds[is_past])
            self._rare_count += int(is_past.sum())
            builds = builds[~is_past]
        self._usual.add(builds)

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        if self._rare is None:
            return self._usual.moments(count)
        rare_mean, rare_variance = self._rare.moments(self._rare_count)
        if self._rare_count == count:
            return rare_mean, rare_variance
        mean, variance = self._usual.moments(count - self._rare_count)
        # The pooled variance of two groups.
        share = self._rare_count / count
        gap = rare_mean - mean
        pooled = (1 - share) * (variance + share * abs2(gap)) + share * rare_variance
        return mean + share * gap, pooled
