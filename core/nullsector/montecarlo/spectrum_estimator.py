"""Sample statistics of far-field arrays, gathered on the coarsest grid that holds them.

A build spread onto a lattice fills a strip of J cells, so its power pattern is a trigonometric
polynomial with 2J − 1 terms. Fields and powers are summed on a grid of that size, whatever the
cut's, and only their totals are carried to the cut. Heights make the pattern depend on cos θ as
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
from nullsector.model.cuts import Cut
from nullsector.model.layout import height_range
from nullsector.montecarlo.built_fields import radiating_sources
from nullsector.pattern.error_model import Builds
from nullsector.pattern.response import Response

_BLOCK_ENTRIES = 1 << 16
_MOST_SWING = 200.0
_MOST_CELLS = 8_000_000
# The two grids meet again within these steps. Fewer of the cut's waste more of the coarse grid.
_MOST_COARSE_STEPS, _ENOUGH_STEPS, _MOST_STEPS = 8, 32, 2048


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


def plan_spectra(response: Response, sets: int, cut: Cut, reach: Floats) -> SpectrumPlan | None:
    """A plan for displacements up to `reach` (3,), if the cut is finer than the coarse grid."""
    positions, heading = response.design.layout.positions, np.append(cut.heading, 0)
    if not response.as_built.has_array_factor:
        return None
    cosines = _cosines(height_range(response.design.layout) + 2 * reach[2], cut)
    along, slack = positions @ heading, np.abs(heading) @ reach
    low, high = along.min() - slack, along.max() + slack
    period, edge = spreading.OVERSAMPLING * cut.count, spreading.WIDTH // 2 + 1
    filled = period * cut.step * (high - low) + 2 * edge
    coarsest = period / (2 * filled)
    if cosines is None or coarsest < 1:
        return None
    coarse = min(math.ceil(_ENOUGH_STEPS / coarsest), _MOST_COARSE_STEPS)
    fine = min(math.floor(coarse * coarsest), _MOST_STEPS)
    ratio, rings = fine / coarse, sets * len(cosines)
    least = spreading.OVERSAMPLING * (cut.count / ratio / 2 + MARGIN)
    length = scipy.fft.next_fast_len(math.ceil(least), real=True)
    if 2 * rings * length > _MOST_CELLS:
        return None
    scale = 2 * length * ratio * cut.step
    spread_ns = len(positions) * (spreading.POINT_NS + rings * spreading.POINT_SET_NS)
    build_ns = spread_ns + 2 * rings * length * spreading.CELL_NS
    # A strip that is centred on the origin needs no phase put back.
    room = (length / 2 - edge) / scale
    centre = float(min(max(0, high - room), low + room))
    return SpectrumPlan(length, centre, scale, (coarse, fine), cosines, build_ns)


class SpectrumEstimator:
    """Sums of fields and of their powers on the coarse grid, less the first build as a reference.

    They are held as (K·R, 2, J): for K weight sets at R cosines, the even points and the odd.
    """

    def __init__(
        self, response: Response, weights: Complexes, cut: Cut, plan: SpectrumPlan
    ) -> None:
        self._response, self._weights = response.as_built, weights
        self._cut, self._plan = cut, plan
        positions, length = response.design.layout.positions, plan.length
        middle = cut.foot + (cut.start + cut.step * (cut.count // 2)) * cut.heading
        self._middles = np.column_stack([np.tile(middle, (len(plan.cosines), 1)), plan.cosines])
        self._level = (positions[:, 2].max() + positions[:, 2].min()) / 2
        centred = positions.T - np.append(plan.centre * cut.heading, self._level)[:, None]
        self._scale = plan.scale * np.append(cut.heading, 0)
        self._cells, self._turns = self._scale @ centred, (self._middles @ centred)[:, None]
        self._half_step = phasor_ramp(0, 1 / (2 * length), length)
        # The upper half of a ring holds the cells below the centre.
        self._half_step[(length + 1) // 2 :] *= -1
        self._reference: Complexes | None = None
        self._sums = np.zeros((len(weights) * len(plan.cosines), 2, length), dtype=np.complex128)
        self._squares = np.zeros(self._sums.view(np.float64).shape)
        self._spread = spreading.Spreader(length)

    def _fields(self, strips: Complexes, less: Complexes | float) -> Complexes:
        """Two transforms of half the length are quicker than one of a strip padded with zeros."""
        rings = np.empty((len(strips), *self._sums.shape), dtype=np.complex128)
        np.subtract(strips, less, out=rings[:, :, 0])
        np.multiply(rings[:, :, 0], self._half_step, out=rings[:, :, 1])
        return spreading.transform(rings)

    def add(self, builds: Builds) -> None:
        if not len(builds):
            return
        sources = radiating_sources(self._response, self._weights, builds)
        moves, shape = builds.displacements.transpose(2, 0, 1), sources.shape[1:]
        cells = (self._scale @ moves.reshape(3, -1)).reshape(shape)
        cells += self._cells
        turned = self._middles.any()
        for rows in blocks(shape[0], max(6 * shape[1], self._sums.size), _BLOCK_ENTRIES):
            weights, size = sources[:, rows], cells[rows].shape
            if turned:
                cycles = (self._middles @ moves[:, rows].reshape(3, -1)).reshape(-1, *size)
                weights = (weights[:, None] * bulk_phasors(cycles + self._turns)).reshape(-1, *size)
            strips = self._spread(cells[rows], weights)
            if self._reference is None:
                self._reference, strips = strips[0].copy(), strips[1:]
            if len(strips):
                self._gather(self._fields(strips, self._reference))

    def _gather(self, fields: Complexes) -> None:
        parts = fields.view(np.float64)
        # A sum over one long build would only copy it.
        if len(fields) == 1:
            self._sums += fields[0]
            self._squares += np.square(parts[0], out=parts[0])
        else:
            self._sums += fields.sum(axis=0)
            self._squares += np.einsum("s...,s...->...", parts, parts)

    def moments(self, count: int) -> tuple[Complexes, Floats]:
        assert self._reference is not None, "no build was added"
        cut, plan, rank = self._cut, self._plan, len(self._plan.cosines)
        shift = self._sums * (1 / count)
        variances = (self._squares[..., ::2] + self._squares[..., 1::2]) * (1 / count) - abs2(shift)
        shift += self._fields(self._reference[None], 0.0)[0]
        read = _Reader(plan, cut)
        if rank == 1 and not self._level and self._response.element is None:
            return read.means(shift)[None], read.variances(variances)[None]
        waves, sets = cut.waves(), len(self._weights)
        mean = np.zeros((sets, cut.count), dtype=np.complex128)
        variance, shares = np.zeros(mean.shape), chebyshev.shares(plan.cosines, waves[:, 2])
        for nodes in blocks(rank, mean.size, _BLOCK_ENTRIES):
            rings = np.arange(sets * rank).reshape(sets, rank).T[nodes].reshape(-1)
            found = read.means(shift[rings]), read.variances(variances[rings])
            for first in range(0, len(rings), sets):
                share = next(shares)
                mean += share * found[0][first : first + sets]
                variance += share * found[1][first : first + sets]
        element = self._response.element_fields(waves).swapaxes(1, 2)
        return mean * (element * bulk_phasors(self._level * waves[:, 2])), variance * abs2(element)


class _Reader:
    """Carries statistics (K, 2, J) from the coarse grid to the cut (K, M)."""

    def __init__(self, plan: SpectrumPlan, cut: Cut) -> None:
        (coarse, fine), points = plan.steps, 2 * plan.length
        self._fields, self._powers = (Resampler(n * coarse, fine, cut.count) for n in (1, 2))
        # The fields' samples reach further, and lie on every other one of the powers'.
        correction = spreading.correction(2 * self._fields.samples - 1, 2 * points)
        spare = (len(correction) - self._powers.samples) // 2
        self._of_fields, self._of_powers = correction[::2], correction[spare:-spare] ** 2
        start, step = plan.centre * cut.start, plan.centre * cut.step
        self._phases = phasor_ramp(start, step, cut.count) if plan.centre else None

    def means(self, coarse: Complexes) -> Complexes:
        in_order = coarse.swapaxes(1, 2).reshape(len(coarse), -1)
        means = self._fields(spreading.read_out(in_order, self._of_fields))
        if self._phases is not None:
            means *= self._phases
        return means

    def variances(self, coarse: Floats) -> Floats:
        # The grid only just holds a power, and interpolation needs one twice as fine.
        return self._powers(spreading.read_out(doubled(coarse), self._of_powers))
