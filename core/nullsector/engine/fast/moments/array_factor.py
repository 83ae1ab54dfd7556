"""The mean and the variance where the pattern is one element's times an array factor.

All elements then have the same error statistics in a direction. So the variance needs no sum over
the elements, and the mean needs only the array factor, which is an FFT along a cut.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._kernel.direct import CACHED_ENTRIES, direct_sum
from nullsector.engine.fast.builds.cut_sums import cut_sum
from nullsector.engine.plain.moments import FieldMoments, factor_pseudo_variance
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Factor
from nullsector.engine.plain.variance import through
from nullsector.model.cuts import Cut

_SUMS_AT_ONCE = 1 << 18


def moments(way: SignalWay, weights: Complexes, where: Cut | Floats) -> tuple[Complexes, Floats]:
    """E f and var f (P, K, M) of the weight sets (K, N), along a cut or toward waves (M, 3)."""
    way, weights = way.absorbing_channel_gains(weights)
    positions = way.design.surveyed.positions
    waves = where.waves() if isinstance(where, Cut) else where
    mean = np.empty((way.polarisations, len(weights), len(waves)), dtype=np.complex128)
    variance = np.empty(mean.shape)
    keys = 1 if way.shared is None else len(way.shared.blend)
    for part in blocks(len(waves), keys, _SUMS_AT_ONCE):
        for rows, ratio in way.frequencies(waves[part]):
            toward = waves[part][rows]
            sources = sources_by_key(way, through(way.feed(ratio), weights))
            if isinstance(where, Cut):
                sums = cut_sum(positions[None], sources[:, None], where, part)[:, 0]
            else:
                sums = direct_sum(positions, sources, toward)
            found = moments_from_sums(way, weights, toward, sums, ratio)
            mean[..., part][..., rows], variance[..., part][..., rows] = found
    return mean, variance


def sources_by_key(way: SignalWay, sources: Complexes) -> Complexes:
    """The sets (K·R, N) whose array factors are needed: one for each key of the shared errors."""
    if way.shared is None:
        return sources
    return np.asarray((sources[:, None] * way.shared.blend).reshape(-1, sources.shape[-1]))


def moments_from_sums(
    way: SignalWay, weights: Complexes, waves: Floats, sums: Complexes, ratio: float = 1.0
) -> tuple[Complexes, Floats]:
    """E f and var f (P, K, M), given the array factors (K·R, M) of `sources_by_key`."""
    terms = FieldMoments(way, waves, ratio).independent_terms()
    variance = np.asarray(sum(term.of(weights) for term in terms))
    common: Factor = way.error_moments(waves)[0]
    if (factor := way.factor_but_path(waves)) is not None:
        common = common * factor
    common = common.reshape(-1, 1, len(waves))
    if way.shared is None:
        return sums * common, variance
    parts = sums.reshape(len(weights), -1, len(waves))
    variance += abs2(common) * way.shared.variance(parts, waves)
    return np.einsum("krm,mr->km", parts, way.shared.means(waves)) * common, variance


def expected_power(way: SignalWay, sources: Complexes, sums: NDArray[Any], waves: Floats) -> Floats:
    """E|f|² (M,) in both polarisations, of the `sources` (N,) with these array factors (R, M)."""
    floor = squared_norm(sources)
    if (shared := way.shared) is None:
        coherent = abs2(sums[0])
    else:
        floor *= shared.power
        coherent = np.empty(len(waves))
        for part in blocks(len(waves), len(sums), CACHED_ENTRIES):
            mean = np.einsum("rm,mr->m", sums[:, part], shared.means(waves[part]))
            coherent[part] = abs2(mean) + shared.variance(sums[:, part], waves[part])
    mean_factor, variance = way.error_moments(waves)
    power = mean_factor[:, 0] ** 2 * coherent + variance[:, 0] * floor
    return np.asarray(power if way.element is None else power * way.element_power(waves)[:, 0])


def pseudo_variance(way: SignalWay, weights: Complexes, cut: Cut) -> Complexes:
    """E (f − E f)² (M,) along a cut. The squared terms are those of an array twice the size."""
    way, weights = way.absorbing_channel_gains(weights)
    waves = cut.waves()
    doubled = cut_sum(2 * way.design.surveyed.positions[None], weights[None, None] ** 2, cut)[0, 0]
    element = way.element_fields(waves)[0, :, 0]
    return np.asarray(factor_pseudo_variance(way, waves)[:, 0] * element**2 * doubled)
