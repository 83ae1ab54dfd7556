"""Sample statistics of far-field arrays, gathered on the coarsest grid that holds them.

A build spread onto a lattice fills a strip of J cells, so its power pattern is a trigonometric
polynomial with 2J − 1 terms. Fields and powers are summed on a grid of that size, whatever the
cut's, and only their totals are resampled to the cut. Heights make the pattern depend on cos θ as
well: it is gathered at a few values of cos θ, and interpolated.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._kernel import chebyshev, spreading
from nullsector._kernel.phasors import bulk_phasors, phasor_ramp
from nullsector._kernel.resampling import MARGIN, Resampler, doubled
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range

_ENTRIES_AT_ONCE = 1 << 16
_MOST_SWING = 200.0
_MOST_CELLS = 8_000_000
# The two grids meet again within these steps. Fewer of the cut's waste more of the coarse grid.
_MOST_COARSE_STEPS = 8
_ENOUGH_CUT_STEPS = 32
_MOST_CUT_STEPS = 2048


@dataclass(frozen=True, eq=False)
class SpectrumPlan:
    """A strip of `length` cells along the cut's heading, and the rough cost of a build.

    Its middle is `centre` wavelengths from the origin, and `scale` cells make a wavelength. The
    coarse grid has 2·`length` points, and `steps[0]` of its steps make `steps[1]` of the
    cut's. Sums are gathered at each of the `cosines` of θ.
    """

    length: int
    centre: float
    scale: float
    steps: tuple[int, int]
    cosines: Floats
    build_ns: float


def plan_spectra(way: SignalWay, sets: int, cut: Cut, reach: Floats) -> SpectrumPlan | None:
    """A plan for displacements up to `reach` (3,), if the cut is finer than the coarse grid."""
    layout = way.design.surveyed
    cosines = _cosines(height_range(layout) + 2 * reach[2], cut)
    along = layout.positions[:, :2] @ cut.heading
    slack = np.abs(cut.heading) @ reach[:2]
    low = along.min() - slack
    high = along.max() + slack
    period = spreading.OVERSAMPLING * cut.count
    edge = spreading.WIDTH // 2 + 1
    filled = period * cut.step * (high - low) + 2 * edge
    coarsest = period / (2 * filled)
    if cosines is None or coarsest < 1:
        return None

    coarse = min(math.ceil(_ENOUGH_CUT_STEPS / coarsest), _MOST_COARSE_STEPS)
    fine = min(math.floor(coarse * coarsest), _MOST_CUT_STEPS)
    ratio = fine / coarse
    least = spreading.OVERSAMPLING * (cut.count / ratio / 2 + MARGIN)
    length = scipy.fft.next_fast_len(math.ceil(least), real=True)
    strips = sets * len(cosines)
    if 2 * strips * length > _MOST_CELLS:
        return None

    scale = 2 * length * ratio * cut.step
    spread_ns = len(layout) * (spreading.POINT_NS + strips * spreading.POINT_SET_NS)
    build_ns = spread_ns + 2 * strips * length * spreading.CELL_NS
    # A strip that is centred on the origin needs no phase put back.
    room = (length / 2 - edge) / scale
    centre = float(min(max(0, high - room), low + room))
    return SpectrumPlan(length, centre, scale, (coarse, fine), cosines, build_ns)


def _cosines(height: float, cut: Cut) -> Floats | None:
    """The values of cos θ to gather at. None if the array is too tall for that."""
    if not height:
        return np.zeros(1)
    up = cut.waves(np.array([cut.start, np.clip(0, cut.start, cut.stop), cut.stop]))[:, 2]
    swing = float(np.pi * height * np.ptp(up))
    if swing > _MOST_SWING:
        return None
    # A small variance grows as cos²θ, which takes two more nodes.
    return chebyshev.nodes(up.min(), up.max(), chebyshev.nodes_for_swing(swing) + 2)


class SpectrumEstimator:
    """Sums of fields and of their powers on the coarse grid, less the first build as a reference.

    They are held as (K·R, 2, J): for K weight sets at R cosines, the even points and the odd.
    """

    def __init__(self, way: SignalWay, weights: Complexes, cut: Cut, plan: SpectrumPlan) -> None:
        self._way = way.as_built
        self._weights = weights
        self._cut = cut
        self._plan = plan
        heights = way.design.surveyed.positions[:, 2]
        self._level = (heights.max() + heights.min()) / 2
        self._origin = np.append(plan.centre * cut.heading, self._level)
        # The waves at the middle of the cut, which the transform is centred on.
        middle = cut.foot + (cut.start + cut.step * (cut.count // 2)) * cut.heading
        self._middles = np.column_stack([np.tile(middle, (len(plan.cosines), 1)), plan.cosines])

        length = plan.length
        self._spread = spreading.Spreader(length)
        self._half_step = phasor_ramp(0, 1 / (2 * length), length)
        # The upper half of a strip holds the cells below the centre.
        self._half_step[(length + 1) // 2 :] *= -1
        self._reference: Complexes | None = None
        self._sums = np.zeros((len(weights) * len(plan.cosines), 2, length), dtype=np.complex128)
        self._squares = np.zeros(self._sums.view(np.float64).shape)

    def add(self, builds: Builds) -> None:
        arrays = BuiltArrays(self._way, self._weights, builds)
        positions = arrays.positions.transpose(2, 0, 1) - self._origin[:, None, None]
        cells = np.tensordot(self._plan.scale * self._cut.heading, positions[:2], 1)
        entries = max(6 * cells.shape[1], self._sums.size)
        for rows in blocks(len(builds), entries, _ENTRIES_AT_ONCE):
            sources = self._way.with_channel_gains(arrays.sources(which=rows))
            if self._middles.any():
                turns = bulk_phasors(np.tensordot(self._middles, positions[:, rows], 1))
                sources = (sources[:, None] * turns).reshape(-1, *turns.shape[1:])
            strips = self._spread(cells[rows], sources)
            if self._reference is None:
                self._reference = strips[0].copy()
            fields = self._fields(strips, less=self._reference)
            parts = fields.view(np.float64)
            self._sums += fields.sum(axis=0)
            self._squares += np.einsum("s...,s...->...", parts, parts)

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        assert self._reference is not None, "no build was added"
        shift = self._sums / count
        variances = (self._squares[..., ::2] + self._squares[..., 1::2]) / count - abs2(shift)
        means = shift + self._fields(self._reference[None], less=0.0)[0]

        waves = self._cut.waves()
        cosines = self._plan.cosines
        to_cut = _ToCut(self._plan, self._cut)
        mean = np.zeros((len(self._weights), len(waves)), dtype=np.complex128)
        variance = np.zeros(mean.shape)
        for node, share in enumerate(chebyshev.shares(cosines, waves[:, 2])):
            mean += share * to_cut.means(means[node :: len(cosines)])
            variance += share * to_cut.variances(variances[node :: len(cosines)])
        element = self._way.element_fields(waves).swapaxes(1, 2)
        return mean * (element * bulk_phasors(self._level * waves[:, 2])), variance * abs2(element)

    def _fields(self, strips: Complexes, less: Complexes | float) -> Complexes:
        """Two transforms of half the length are quicker than one of a strip padded with zeros."""
        halves = np.empty((len(strips), *self._sums.shape), dtype=np.complex128)
        np.subtract(strips, less, out=halves[:, :, 0])
        np.multiply(halves[:, :, 0], self._half_step, out=halves[:, :, 1])
        return spreading.transform(halves)


class _ToCut:
    """Resamples statistics (K, 2, J) from the coarse grid to the cut (K, M)."""

    def __init__(self, plan: SpectrumPlan, cut: Cut) -> None:
        coarse, fine = plan.steps
        self._fields = Resampler(coarse, fine, cut.count)
        self._powers = Resampler(2 * coarse, fine, cut.count)
        # The fields' samples reach further, and lie on every other one of the powers'.
        correction = spreading.correction(2 * self._fields.samples - 1, 4 * plan.length)
        spare = (len(correction) - self._powers.samples) // 2
        self._field_correction = correction[::2]
        self._power_correction = correction[spare:-spare] ** 2
        self._phases = phasor_ramp(plan.centre * cut.start, plan.centre * cut.step, cut.count)

    def means(self, coarse: Complexes) -> Complexes:
        in_order = coarse.swapaxes(1, 2).reshape(len(coarse), -1)
        samples = spreading.read_out(in_order, self._field_correction)
        return np.asarray(self._fields(samples) * self._phases)

    def variances(self, coarse: Floats) -> Floats:
        # The grid only just holds a power, and interpolation needs one twice as fine.
        return self._powers(spreading.read_out(doubled(coarse), self._power_correction))
