"""The expected power over the sky from array factors in single precision, a tile at a time.

A tile is one non-uniform FFT, or one for each key element of the shared errors.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, blocks, phasors, squared_norm
from nullsector._common.progress import Progress, report
from nullsector._kernel.plane import Fields, PlaneSum, Singles, single_phasors
from nullsector._kernel.plane_tiles import TILE, TileSum, layer_count, single_sum
from nullsector.engine.fast.moments.array_factor import expected_power, sources_by_key
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import Sky

# The work for one element in one direction, in the unit of `MAX_WORK`.
_TERM_WORK = 0.25
_HEIGHT_ERROR = 1e-5
_SPARSE_HEIGHT_ERROR = 5e-3
_TERMS_AT_ONCE = 1 << 22


class ArrayFactorSky(Sky):
    """The sky of an array whose errors are independent."""

    is_costly = False
    is_exact = False

    def __init__(
        self, way: SignalWay, weights: Complexes, *, turned: bool = False, behind: bool = False
    ) -> None:
        way, weights = way.absorbing_channel_gains(weights)
        super().__init__(way, weights, turned=turned, behind=behind)
        self._sources = way.sources(weights)
        self._tile_sums: dict[tuple[float, float], TileSum] = {}
        tolerance = way.design.tolerance
        self._separates = not (
            self.is_turned or tolerance.delta_z or tolerance.probe or way.element
        )

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        positions = self.way.design.surveyed.positions
        power = np.empty(len(waves))
        for rows in blocks(len(waves), len(positions) + 32, _TERMS_AT_ONCE):
            toward = waves[rows] * self.mirror
            sums = single_sum(positions, self._sources, toward)
            power[rows] = expected_power(self.way, self._sources, sums[None], toward)
            report(progress, rows.stop / len(waves))
        return power

    def tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Singles:
        if steps not in self._tile_sums:
            positions = self.positions * self.mirror
            error = self._height_error(max(steps))
            self._tile_sums[steps] = TileSum(positions, self._sources, steps, error)
        power = self._tile_sums[steps].power(a, b, wanted)
        if self._separates:
            power = self._with_separable_errors(power, a, b)
        else:
            waves = self.tile_waves(a, b, wanted) * self.mirror
            sizes = np.sqrt(power[wanted])
            power[wanted] = expected_power(self.way, self._sources, sizes[None], waves)
        return np.asarray(power * wanted, dtype=np.float32)

    @property
    def tile_side(self) -> int:
        return TILE

    def work(self, on_grid: float, step: float, scattered: float = 0.0) -> float:
        each = 1.0 if self._separates else 5.0
        if self.heights:
            cycles = 0.25 * self.heights * min(2.0, TILE * step) ** 2
            each += layer_count(cycles, self._height_error(step)) - 0.5
        return on_grid * each + scattered * (len(self.weights) + 16) * _TERM_WORK

    def _height_error(self, step: float) -> float:
        """The error allowed in the phasors of heights, on a grid of this step.

        A very sparse array has a floor of lobes near 1/N all over the sky. Where only the tops of
        lobes are sought, an error 46 dB under that floor is lost in it.
        """
        is_sparse = float(self.rates.prod()) > 1000 * len(self.weights)
        return (
            _SPARSE_HEIGHT_ERROR if is_sparse and step * self.rates.min() > 0.25 else _HEIGHT_ERROR
        )

    def _with_separable_errors(self, power: Singles, u: Floats, v: Floats) -> Singles:
        """`expected_power` of a tile, where η is a product of one factor in u and one in v."""
        if self.way.is_perfect:
            return power

        def scattered_share(waves: Floats) -> Singles:
            loss = self.way.position_errors.loss(waves)
            return (loss * (2 - loss)).astype(np.float32)

        along_u = scattered_share(np.outer(u, (1, 0, 0)))
        along_v = scattered_share(np.outer(v, (0, 1, 0)))
        floor = squared_norm(self._sources)
        power += (along_u + along_v[:, None] * (1 - along_u)) * (floor - power)
        channel = self.way.channel.hardware
        return channel.mean**2 * power + channel.variance * floor


class SharedErrorSky(Sky):
    """The sky of an array with shared errors."""

    is_exact = False

    def __init__(
        self, way: SignalWay, weights: Complexes, *, turned: bool = False, behind: bool = False
    ) -> None:
        way, weights = way.absorbing_channel_gains(weights)
        super().__init__(way, weights, turned=turned, behind=behind)
        self._sources = way.sources(weights)
        self._by_key = sources_by_key(way, self._sources[None])

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        positions = self.way.design.surveyed.positions
        by_key = self._by_key.astype(np.complex64)
        power = np.empty(len(waves))
        for rows in blocks(len(waves), len(positions) + 32):
            toward = waves[rows] * self.mirror
            sums = by_key @ single_phasors(toward @ positions.T).T
            power[rows] = expected_power(self.way, self._sources, sums, toward)
            report(progress, rows.stop / len(waves))
        return power

    def tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Singles:
        if self.heights or not wanted.any():
            return super().tile(a, b, steps, wanted)
        waves = self.tile_waves(a, b, wanted) * self.mirror
        sums = self._sums_by_key(a, b, steps, wanted)
        power = np.zeros(wanted.shape, dtype=np.float32)
        power[wanted] = expected_power(self.way, self._sources, sums, waves)
        return power

    @property
    def tile_side(self) -> int:
        return min(TILE, math.isqrt(_TERMS_AT_ONCE // len(self._by_key)))

    def work(self, on_grid: float, step: float, scattered: float = 0.0) -> float:
        keys = len(self._by_key)
        mixing = keys * (1 + keys / 32)
        each = mixing + len(self.weights) * _TERM_WORK * (1 + keys / 128)
        return on_grid * (each if self.heights else mixing) + scattered * each

    def _sums_by_key(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Fields:
        """Each key's sum (R, M) at the wanted points, over the elements that it has a share in."""
        xy = self.positions[:, :2]
        to_middle = phasors(xy @ (a[len(a) // 2], b[len(b) // 2]))
        sums = np.zeros((len(self._by_key), wanted.sum()), dtype=np.complex64)
        members = None
        for row, weights in zip(sums, self._by_key, strict=True):
            if members is None or not np.array_equal(members, weights != 0):
                members = weights != 0
                plane_sum = PlaneSum(xy[members], steps, (len(a), len(b)))
            row[:] = plane_sum((weights * to_middle)[members])[wanted]
        return sums
