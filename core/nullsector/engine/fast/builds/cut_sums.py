"""Array factors of any layout along a cut, by a non-uniform FFT.

Seen along a cut, a flat layout is a line array. Heights add the factor exp(j2π z cos θ), which is
interpolated from a few values of cos θ: one more weight set for each.
"""

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._kernel import chebyshev
from nullsector._kernel.direct import direct_sums
from nullsector._kernel.line import grid_sum, grid_sum_ns
from nullsector._kernel.phasors import PHASOR_NS, bulk_phasors
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.model.cuts import Cut

# With fewer terms the direct sum is as quick, and it is exact to rounding.
_FEW_TERMS = 10_000
# A short piece of the cut needs few values of cos θ, and a long one shares their cost.
_PIECE_LENGTHS = (2048, 16384)
_MOST_NODES = 128
_ENTRIES_AT_ONCE = 1 << 17


def fields_on_cut(arrays: BuiltArrays, cut: Cut) -> Complexes:
    """`BuiltArrays.fields` along a cut, to 2e-10 of Σ|sₙ|."""
    sums = cut_sum(arrays.positions, arrays.way.with_channel_gains(arrays.sources()), cut)
    if arrays.way.element is None:
        return sums[None]
    return sums * arrays.way.element_fields(cut.waves())[:, None, None, :, 0]


def cut_sum(
    positions: Floats, weights: Complexes, cut: Cut, part: slice = slice(None)
) -> Complexes:
    """Σₙ wₙ exp(j2π rₙ·k) along `part` of `cut`: (K, S, M) for r (S, N, 3) and w (K, S, N)."""
    if positions[..., 0].size * cut.count < _FEW_TERMS:
        return direct_sums(positions, weights, cut.waves()[part])
    x = positions[..., :2] @ cut.heading
    z = positions[..., 2]
    if cut.offset:
        weights = weights * bulk_phasors(positions[..., :2] @ cut.foot)
    if not z.any():
        first, stop, _ = part.indices(cut.count)
        return grid_sum(x, weights, cut.start + first * cut.step, cut.step, stop - first)
    along = cut.coordinates[part]
    fields = np.empty((len(weights), len(x), len(along)), dtype=np.complex128)
    for piece in blocks(len(along), 1, int(np.clip(4 * x.shape[1], *_PIECE_LENGTHS))):
        cosines = cut.waves(along[piece])[:, 2]
        fields[..., piece] = _with_heights(x, z, weights, along[piece], cut.step, cosines)
    return fields


def _with_heights(
    x: Floats, z: Floats, weights: Complexes, along: Floats, step: float, cosines: Floats
) -> Complexes:
    sets, arrays, elements = weights.shape
    count = len(along)
    swing = float(np.pi / 2 * np.ptp(z) * np.ptp(cosines))
    rank = chebyshev.nodes_for_swing(swing) if swing < _MOST_NODES else None
    if rank is None or grid_sum_ns(elements, sets * rank, count) > elements * count * PHASOR_NS:
        return direct_sums(np.stack([x, z], axis=-1), weights, np.stack([along, cosines], axis=-1))

    middle = (z.max() + z.min()) / 2
    nodes = chebyshev.nodes(cosines.min(), cosines.max(), rank)
    shares = chebyshev.interpolation(nodes, cosines).T * bulk_phasors(middle * cosines)
    fields = np.empty((sets, arrays, count), dtype=np.complex128)
    for rows in blocks(arrays, sets * rank * max(count, elements), _ENTRIES_AT_ONCE):
        raised = weights[:, None, rows] * bulk_phasors(nodes[:, None, None] * (z[rows] - middle))
        parts = grid_sum(x[rows], raised.reshape(sets * rank, -1, elements), along[0], step, count)
        parts = parts.reshape(sets, rank, -1, count)
        parts *= shares[:, None]
        parts.sum(axis=1, out=fields[:, rows])
    return fields
