"""The fields of sampled builds, by the quickest method that supports the design."""

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.engine.fast import support
from nullsector.engine.fast.builds import cut_sums, interpolated_fields
from nullsector.engine.fast.builds.change_bound import largest_change
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.cuts import Cut


def built_fields(
    way: SignalWay, weights: Complexes, builds: Builds, where: Cut | Floats
) -> Complexes:
    """The unscaled fields (P, K, S, M) of S builds under the weight sets (K, N).

    `where` is a cut, or wave vectors (M, 3). The error is under 2e-10 of Σ|wₙ|.
    """
    return fields_of(BuiltArrays(way, weights, builds), where)


def fields_of(arrays: BuiltArrays, where: Cut | Floats) -> Complexes:
    """`built_fields`, for arrays that are driven already."""
    if isinstance(where, Cut) and support.CUT_SUMS.serves(arrays.way):
        return cut_sums.fields_on_cut(arrays, where)
    waves = where.waves() if isinstance(where, Cut) else where
    if not support.INTERPOLATED_FIELDS.serves(arrays.way):
        return arrays.fields(waves)
    fields = np.empty(arrays.shape(len(waves)), dtype=np.complex128)
    for columns, ratio in arrays.way.frequencies(waves):
        sources = arrays.sources(ratio)
        fields[..., columns] = interpolated_fields.radiated(arrays, sources, waves[columns])
    return fields


def change_bound(old: BuiltArrays, new: BuiltArrays) -> Floats | None:
    """`largest_change` between two tolerances of one design, where it holds for both."""
    holds = support.CHANGE_BOUND.serves(old.way) and support.CHANGE_BOUND.serves(new.way)
    return largest_change(old, new) if holds else None
