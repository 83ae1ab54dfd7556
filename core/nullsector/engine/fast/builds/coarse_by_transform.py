"""Coarse fields of builds toward many waves, by a non-uniform FFT from where their elements are.

The cost grows with N + M, not with their product, and not with the size of the errors. The
transform's own error is taken out on the array as drawn. What is left is about 1% of a build's
change from that array, so a deep null is followed as well as a shallow one.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, Indices, abs2, blocks, squared_norm
from nullsector._common.memo import kept_with
from nullsector._kernel.direct import direct_sum
from nullsector._kernel.scattered import ScatteredPlan, ScatteredSum, error_of
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay

_COARSE_WIDTH = 4
_FINEST_WIDTH = 8
# The nominal pattern is found to this share of the peak that is sought.
_PEAK_ERROR = 5e-3
_MOST_CELLS = 1 << 20
# The lattice holds every element in all but this share of builds.
_RARE = 1e-9
# Below this share of ‖s‖², a peak is lost in the rounding of single precision.
_DEEPEST = 1e-8
_TAPS_AT_ONCE = 1 << 20
_SAMPLES_AT_ONCE = 1 << 17


def transform_plan(way: SignalWay, waves: Floats) -> ScatteredPlan | None:
    """The lattice for builds of this design and these waves (M, 3), unless it is too large."""
    positions = way.design.surveyed.positions
    reach = way.reach(_RARE)
    low = positions.min(axis=0) - reach
    high = positions.max(axis=0) + reach
    plan = ScatteredPlan(low, high, waves, _COARSE_WIDTH)
    return plan if plan.cells * plan.layer_count <= _MOST_CELLS else None


def transform_ns(plan: ScatteredPlan, elements: int) -> float:
    """The rough cost of one build."""
    spread_ns = elements * (25 + 6 * plan.taps)
    gather_ns = len(plan.waves) * (6 + 1.5 * plan.taps)
    fft_ns = 12 * plan.cells * 2 ** len(plan.lattice_axes)
    return float(plan.layer_count * (spread_ns + fft_ns + gather_ns))


class FieldsByTransform:
    """Coarse fields at `ratio` times f₀, where the array as drawn radiates the `sources` (N,).

    They may be used only if `is_accurate`.
    """

    def __init__(
        self, way: SignalWay, sources: Complexes, ratio: float, plan: ScatteredPlan
    ) -> None:
        self._way = way
        self._ratio = ratio
        self._plan = plan
        sources = way.with_channel_gains(sources)
        positions = way.design.surveyed.positions
        element = way.element_fields(plan.waves).swapaxes(1, 2)
        self._element = element.astype(np.complex64)
        element_power = abs2(element).sum(axis=(0, 1))
        scattered = squared_norm(sources) * way.error_moments(plan.waves)[1][:, 0]

        def peak_field(nominal: NDArray[Any]) -> float:
            """About the array factor's size at a build's peak."""
            power = (abs2(nominal) + scattered) * element_power
            return math.sqrt(power.max() / max(element_power.max(), 1e-300))

        coarse = self._transform(positions[None], sources[None])[0]
        total = float(np.abs(sources).sum())
        surely = np.maximum(np.abs(coarse) - 2 * error_of(_COARSE_WIDTH) * total, 0)
        nominal = _array_factor(positions, sources, plan, _PEAK_ERROR * peak_field(surely) / total)
        self._correction = (nominal - coarse).astype(np.complex64)
        self.is_accurate = peak_field(nominal) ** 2 > _DEEPEST * squared_norm(sources)

    def __call__(self, arrays: BuiltArrays, owners: Indices) -> NDArray[np.complex64]:
        """The fields (P, S, M) of the builds `owners` (S,)."""
        plan = self._plan
        transform = self._transform
        sums = np.empty((len(owners), len(plan.waves)), dtype=np.complex64)
        size = max(len(plan.waves), plan.cells, plan.taps * arrays.weights.shape[1] // 2)
        for rows in blocks(len(owners), size * plan.layer_count, _SAMPLES_AT_ONCE):
            sources = self._way.with_channel_gains(arrays.sources(self._ratio, owners[rows])[0])
            sums[rows] = transform(arrays.positions[owners[rows]], sources)
        sums += self._correction
        return sums[None] if self._way.element is None else sums * self._element

    @property
    def _transform(self) -> ScatteredSum:
        make = partial(ScatteredSum, self._plan)
        return kept_with(self._way, "coarse matrices", self._plan, make, most=4096)


def _array_factor(
    positions: Floats, sources: Complexes, coarse: ScatteredPlan, error: float
) -> Complexes:
    """Σₙ sₙ exp(j2π rₙ·k) toward the plan's waves, to about `error` times Σ|sₙ|."""
    widths = range(_COARSE_WIDTH + 1, _FINEST_WIDTH)
    width = next((each for each in widths if error_of(each) <= error), _FINEST_WIDTH)
    taps = width ** len(coarse.lattice_axes)
    # A tap costs about as much as four terms of the direct sum.
    if len(positions) < 4 * taps * coarse.layer_count:
        return direct_sum(positions, sources, coarse.waves)
    low = positions.min(axis=0)
    high = positions.max(axis=0)
    parts = []
    for rows in blocks(len(coarse.waves), taps, _TAPS_AT_ONCE):
        plan = ScatteredPlan(low, high, coarse.waves[rows], width)
        parts.append(ScatteredSum(plan)(positions[None], sources[None])[0])
    return np.concatenate(parts)
