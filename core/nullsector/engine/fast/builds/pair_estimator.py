"""Sample statistics of small arrays, from the sample covariance of their elements' errors.

With eₙ the factor by which a build's errors multiply element n's signal, and aₙ its weighted
nominal response, var f = Σₙ Σₘ aₙ aₘ* cov(eₙ, eₘ). The sample covariance is smooth along a cut,
so it is gathered at a few Chebyshev nodes, and a build's cost does not depend on the aperture.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._kernel import chebyshev
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.line import grid_sum, grid_sum_ns
from nullsector._kernel.phasors import bulk_phasors
from nullsector.engine.fast.builds.direction_curves import Curve, curve_through, error_nodes
from nullsector.engine.fast.builds.displacements import displacement_factors
from nullsector.engine.fast.costs import PRODUCT_NS, phasor_ns
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds, Effect
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range

_MOST_ELEMENTS = 256
_MOST_ENTRIES = 3_000_000
_DIRECTIONS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class PairPlan:
    """Nodes (R,) on the cut's `curve`, and the rough costs of a build and of a result.

    Sums are kept for `waves` alone. Where those are the upper half of the nodes, the lower half
    holds their conjugates.
    """

    nodes: Floats
    waves: Floats
    curve: Curve
    build_ns: float
    result_ns: float


def plan_pairs(way: SignalWay, sets: int, cut: Cut, reach: Floats) -> PairPlan | None:
    """A plan for displacements up to `reach` (3,), if the array is small and its errors smooth."""
    design = way.design
    elements = len(design.layout)
    if elements > _MOST_ELEMENTS or (curve := curve_through(design, cut.waves(), reach)) is None:
        return None
    low = curve.places.min()
    high = curve.places.max()
    # Displacements do nothing at the origin of such a curve. A node there keeps that exact.
    is_centred = curve.radius is None and low < 0 < high and np.abs(curve.origin) @ reach < 1e-15
    if is_centred:
        high = max(high, -low)
        low = -high
    count = error_nodes(design, curve, low, high, reach, power=2)
    if count is None or count * elements**2 > _MOST_ENTRIES:
        return None
    nodes = chebyshev.nodes(low, high, count | 1 if is_centred else count)
    is_mirrored = is_centred and not way.has_gains
    waves = curve.waves(nodes[len(nodes) // 2 :] if is_mirrored else nodes)

    build_ns = len(waves) * elements * (phasor_ns(design) + 2 + elements * PRODUCT_NS / 2)
    pairs = elements**2 // 2
    if _has_baselines(way):
        result_ns = grid_sum_ns(pairs, sets * len(nodes), cut.count)
    else:
        pair_ns = 3 + sets * len(nodes) * PRODUCT_NS / 2
        result_ns = way.polarisations * cut.count * pairs * pair_ns
    return PairPlan(nodes, waves, curve, build_ns, result_ns)


def _has_baselines(way: SignalWay) -> bool:
    """Whether each pair acts along a cut as one element, which stands at the pair's baseline."""
    has_array_factor = Effect.FAR_FIELD in way.effects and Effect.OWN_PATTERNS not in way.effects
    return has_array_factor and not height_range(way.design.surveyed)


class PairEstimator:
    """Sums of eₙ − 1 and of its products, at the plan's nodes."""

    def __init__(self, way: SignalWay, weights: Complexes, cut: Cut, plan: PairPlan) -> None:
        self._way, weights = way.absorbing_channel_gains(weights)
        self._sources = way.sources(weights)
        self._cut = cut
        self._plan = plan
        elements = weights.shape[1]
        self._later, self._earlier = np.tril_indices(elements, -1)
        # Real and imaginary parts alternate, so that the products are those of a real matrix.
        self._sums = np.zeros((len(plan.waves), 2 * elements))
        self._products = np.zeros((len(plan.waves), 2 * elements, 2 * elements))

    def add(self, builds: Builds) -> None:
        design = self._way.design
        positions = design.surveyed.positions
        for rows in blocks(len(builds), len(positions), CACHED_ENTRIES):
            moves = builds.displacements[rows]
            for node, wave in enumerate(self._plan.waves[:, None]):
                errors = displacement_factors(design, positions, moves, wave)[0]
                if builds.gains is not None:
                    errors *= builds.gains[rows]
                errors -= 1
                parts = errors.view(np.float64)
                self._sums[node] += np.ones(len(parts)) @ parts
                self._products[node] += parts.T @ parts

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        means, variances, covariances = self._error_statistics(count)
        sources = self._sources
        cut = self._cut
        # Each pair stands for its mirror image too.
        pair_weights = 2 * sources[:, self._later].conj() * sources[:, self._earlier]
        pair_terms = pair_weights[:, None] * covariances

        mean = np.empty((self._way.polarisations, len(sources), cut.count), dtype=np.complex128)
        variance = np.empty(mean.shape)
        for rows in blocks(cut.count, 1, _DIRECTIONS_AT_ONCE):
            along = cut.coordinates[rows]
            shares = chebyshev.interpolation(self._plan.nodes, self._plan.curve.places[rows])
            responses = self._way.source_steering(cut.waves(along))
            mean[..., rows] = sources @ (shares @ means * responses).swapaxes(1, 2)
            if _has_baselines(self._way):
                element = abs2(responses[:, None, None, :, 0])
                of_pairs = element * self._by_baselines(pair_terms, along)
            else:
                of_pairs = np.array([_by_products(pair_terms, each) for each in responses])
            rates = abs2(responses) * (shares @ variances)
            variance[..., rows] = abs2(sources) @ rates.swapaxes(1, 2)
            variance[..., rows] += np.einsum("pkrm,mr->pkm", of_pairs, shares)
        return mean, variance

    def _error_statistics(self, count: int) -> tuple[Complexes, Floats, Complexes]:
        """At each node, the means and variances (R, N) of e, and its covariances (R, pairs)."""
        shifts = self._sums.view(np.complex128) / count
        sums = self._products.view(np.complex128)
        # Entry [n, m] is the mean of (eₙ − 1)* (eₘ − 1).
        products = (sums[:, ::2] - 1j * sums[:, 1::2]) / count
        variances = products.diagonal(axis1=1, axis2=2).real - abs2(shifts)
        covariances = products[:, self._later, self._earlier]
        covariances -= shifts[:, self._later].conj() * shifts[:, self._earlier]
        if len(shifts) < len(self._plan.nodes):
            return _mirrored(1 + shifts), _mirrored(variances), _mirrored(covariances)
        return 1 + shifts, variances, covariances

    def _by_baselines(self, pair_terms: Complexes, along: Floats) -> Floats:
        """`_by_products` for a flat array, as the array factor of its baselines."""
        cut = self._cut
        xy = self._way.design.surveyed.positions[:, :2]
        baselines = xy[self._earlier] - xy[self._later]
        if cut.offset:
            pair_terms = pair_terms * bulk_phasors(baselines @ cut.foot)
        sets = pair_terms.reshape(math.prod(pair_terms.shape[:2]), 1, len(baselines))
        sums = grid_sum((baselines @ cut.heading)[None], sets, along[0], cut.step, len(along))
        return sums.real.reshape(*pair_terms.shape[:2], -1)


def _mirrored(upper: NDArray[Any]) -> NDArray[Any]:
    """Values at all the nodes, from those at the middle node and above."""
    return np.concatenate([upper[:0:-1].conj(), upper])


def _by_products(pair_terms: Complexes, responses: Complexes) -> Floats:
    """Re Σ term · aₙ* aₘ (K, R, M) over the pairs m < n, for terms (K, R, pairs) and a (M, N)."""
    directions, elements = responses.shape
    sets = math.prod(pair_terms.shape[:2])
    terms = np.ascontiguousarray(pair_terms).reshape(sets, -1).view(np.float64)
    sums = np.zeros((sets, directions))
    for rows in blocks(directions, elements, CACHED_ENTRIES):
        conjugates = responses[rows].conj()
        for n in range(1, elements):
            products = conjugates[:, :n] * responses[rows, n, None]
            sums[:, rows] += terms[:, n * (n - 1) : n * (n + 1)] @ products.view(np.float64).T
    return sums.reshape(*pair_terms.shape[:2], -1)
