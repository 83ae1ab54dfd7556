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

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, phasors
from nullsector._kernel import chebyshev
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.line import grid_sum_ns, real_grid_sum
from nullsector._kernel.phasors import PHASOR_NS, bulk_phasors
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range
from nullsector.montecarlo.direction_curves import Curve, curve_through, error_nodes, extra_cycles
from nullsector.pattern.error_model import Builds
from nullsector.pattern.response import Response

_MOST_ELEMENTS = 256
_MOST_ENTRIES = 3_000_000
_DIRECTIONS_AT_ONCE = 2048
_PRODUCT_NS, _SET_UP_NS = 0.25, 1e6


@dataclass(frozen=True, eq=False)
class PairPlan:
    """Nodes (R,) on the cut's `curve`, for displacements up to `reach` (3,), and rough costs.

    Sums are kept for `waves` alone. Where those are the upper half of the nodes, the lower
    half holds their conjugates.
    """

    nodes: Floats
    waves: Floats
    curve: Curve
    reach: Floats
    build_ns: float
    result_ns: float


def _mirrored(upper: NDArray[Any]) -> NDArray[Any]:
    """Values at all the nodes, from those at the middle node and above."""
    return np.concatenate([upper[:0:-1].conj(), upper])


def _places_on(curve: Curve, waves: Floats) -> Floats:
    along = waves @ curve.heading
    return np.asarray(np.arctan2(along, waves[:, 2]) if curve.by_angle else along)


def _is_flat(response: Response) -> bool:
    return response.has_array_factor and not height_range(response.design.layout)


def plan_pairs(response: Response, sets: int, cut: Cut, reach: Floats) -> PairPlan | None:
    """A plan for displacements up to `reach` (3,), if the array is small and its errors smooth."""
    design = response.design
    elements = len(design.layout)
    if response.errors.drifts or (design.coupling and response.errors.has_gains):
        return None
    if elements > _MOST_ELEMENTS or (curve := curve_through(design, cut.waves(), reach)) is None:
        return None
    low, high = curve.places.min(), curve.places.max()
    # Displacements do nothing at the origin of such a curve. A node there keeps that exact.
    centred = curve.radius is None and low < 0 < high and np.abs(curve.origin) @ reach < 1e-15
    if centred:
        low, high = min(low, -high), max(high, -low)
    count = error_nodes(design, curve, low, high, reach, power=2)
    if count is None or count * elements**2 > _MOST_ENTRIES:
        return None
    nodes = chebyshev.nodes(low, high, count | 1 if centred else count)
    mirrored = centred and not response.errors.has_gains
    waves = curve.waves(nodes[len(nodes) // 2 :] if mirrored else nodes)
    phasor_ns = PHASOR_NS * (1 if design.focus is None else 2)
    gather = len(waves) * elements * (phasor_ns + 2 + elements * _PRODUCT_NS / 2)
    if _is_flat(response):
        read = grid_sum_ns(elements**2 // 2, sets * len(nodes), cut.count)
    else:
        read = cut.count * elements**2 / 2 * (3 + sets * len(nodes) * _PRODUCT_NS / 2)
        read *= response.polarisations
    return PairPlan(nodes, waves, curve, reach, gather, read)


class PairEstimator:
    """Sums of eₙ − 1 and of its products, at the plan's nodes."""

    def __init__(self, response: Response, weights: Complexes, cut: Cut, plan: PairPlan) -> None:
        self._response, self._design = response, response.design
        self._weights, self._cut, self._plan = response.sources(weights), cut, plan
        # Real and imaginary parts alternate. Their products need NumPy's BLAS alone: SciPy has its
        # own, and the threads of the two would fight.
        shape = (len(plan.waves), 2 * weights.shape[1])
        self._sums, self._products = np.zeros(shape), np.zeros((*shape, shape[1]))

    def add(self, builds: Builds) -> None:
        positions, focus = self._design.layout.positions, self._design.focus
        for rows in blocks(len(builds.displacements), len(positions), CACHED_ENTRIES):
            moves = builds.displacements[rows]
            ones = np.ones(len(moves))
            for node, wave in enumerate(self._plan.waves[:, None]):
                if builds.gains is None and not np.count_nonzero(wave):
                    continue
                errors = bulk_phasors(extra_cycles(positions, wave, focus)(moves)[0])
                if builds.gains is not None:
                    errors *= builds.gains[rows]
                errors -= 1
                parts = errors.view(np.float64)
                self._sums[node] += ones @ parts
                self._products[node] += parts.T @ parts

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        shift, sums = self._sums.view(np.complex128) / count, self._products.view(np.complex128)
        # Entry [n, m] is the mean of eₙ* eₘ.
        products = (sums[:, ::2] - 1j * sums[:, 1::2]) / count
        later, earlier = np.tri(shift.shape[1], k=-1, dtype=np.bool_).nonzero()
        cross = products[:, later, earlier]
        cross -= shift[:, later].conj() * shift[:, earlier]
        own = products.diagonal(axis1=1, axis2=2).real - abs2(shift)
        if len(shift) < len(self._plan.nodes):
            shift, cross, own = _mirrored(shift), _mirrored(cross), _mirrored(own)
        weights, cut = self._weights, self._cut
        cross = 2 * (weights[:, later].conj() * weights[:, earlier])[:, None] * cross
        response, along = self._response, cut.coordinates
        mean = np.empty((response.polarisations, len(weights), cut.count), dtype=np.complex128)
        variance = np.empty(mean.shape)
        for rows in blocks(cut.count, 1, _DIRECTIONS_AT_ONCE):
            waves = cut.waves(along[rows])
            shares = chebyshev.interpolation(self._plan.nodes, self._plan.curve.places[rows])
            responses = response.source_steering(waves)
            expected = (shares @ (1 + shift).view(np.float64)).view(np.complex128)
            mean[..., rows] = weights @ (expected * responses).swapaxes(1, 2)
            if (found := self._baseline_terms(cross, later, earlier, waves, shares)) is not None:
                between = self._by_baselines(found[0], later, earlier, along[rows])
                array = (
                    np.einsum("krm,mr->km", between, found[1]) + abs2(weights) @ own.T @ shares.T
                )
                variance[..., rows] = array * abs2(responses[:, None, :, 0])
            else:
                for total, each in zip(variance, responses, strict=True):
                    total[:, rows] = np.einsum("krm,mr->km", _by_products(cross, each), shares)
                    total[:, rows] += abs2(weights) @ (abs2(each) * (shares @ own)).T
        return mean, variance

    def _baseline_terms(
        self,
        cross: Complexes,
        later: NDArray[np.intp],
        earlier: NDArray[np.intp],
        waves: Floats,
        shares: Floats,
    ) -> tuple[Complexes, Floats] | None:
        """A flat array's terms (K, R, pairs), and their shares (M, R), that give the same sum.

        A pair's difference in height is as smooth a factor as its errors, so both go on one set
        of nodes. None where the products are quicker, or the pairs have no common pattern.
        """
        response, design, plan = self._response, self._design, self._plan
        if _is_flat(response):
            return cross, shares
        z, (sets, known, pairs) = design.layout.positions[:, 2], cross.shape
        reach = plan.reach + np.array([0, 0, np.ptp(z) / 2])
        if not response.has_array_factor or (curve := curve_through(design, waves, reach)) is None:
            return None
        low, high = curve.places.min(), curve.places.max()
        count = error_nodes(design, curve, low, high, reach, power=2)
        products_ns = len(waves) * pairs * (3 + sets * known * _PRODUCT_NS / 2)
        if count is None or _SET_UP_NS + grid_sum_ns(pairs, sets * count, len(waves)) > products_ns:
            return None
        nodes = chebyshev.nodes(low, high, count)
        at_nodes = curve.waves(nodes)
        blend = chebyshev.interpolation(plan.nodes, _places_on(plan.curve, at_nodes))
        terms = (blend @ np.ascontiguousarray(cross).view(np.float64)).view(np.complex128)
        raised = phasors(np.outer(at_nodes[:, 2], z))
        terms *= raised[:, later].conj() * raised[:, earlier]
        return terms, chebyshev.interpolation(nodes, curve.places)

    def _by_baselines(
        self, cross: Complexes, later: NDArray[np.intp], earlier: NDArray[np.intp], along: Floats
    ) -> Floats:
        """The same sum for a flat array, where each pair acts as one element at its baseline."""
        flat, cut = self._design.layout.positions[:, :2], self._cut
        baselines = flat[earlier] - flat[later]
        turned = cross * bulk_phasors(baselines @ cut.foot) if cut.offset else cross
        sets = turned.reshape(math.prod(cross.shape[:2]), -1)
        sums = real_grid_sum(baselines @ cut.heading, sets, along[0], cut.step, len(along))
        return sums.reshape(*cross.shape[:2], -1)


def _by_products(cross: Complexes, responses: Complexes) -> Floats:
    """Re Σ cross · aₙ* aₘ over the pairs m < n, for cross (K, R, pairs), a (M, N): (K, R, M)."""
    directions, elements = responses.shape
    terms = np.ascontiguousarray(cross).reshape(math.prod(cross.shape[:2]), -1).view(np.float64)
    sums = np.zeros((len(terms), directions))
    for rows in blocks(directions, elements, CACHED_ENTRIES):
        conjugates = responses[rows].conj()
        for n in range(1, elements):
            products = conjugates[:, :n] * responses[rows, n, None]
            sums[:, rows] += terms[:, n * (n - 1) : n * (n + 1)] @ products.view(np.float64).T
    return sums.reshape(*cross.shape[:2], -1)
