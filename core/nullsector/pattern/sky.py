"""Expected power over many directions of the sky: what maps, searches and integrals share."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, phasors, squared_norm
from nullsector._common.progress import Progress, report
from nullsector._kernel.direct import CACHED_ENTRIES
from nullsector._kernel.plane import Fields, PlaneSum, Singles, single_phasors
from nullsector._kernel.plane_tiles import TILE, TileSum, layer_count, single_sum
from nullsector.model.directions import wave_vectors
from nullsector.pattern.near_tiles import NearTiles, has_near_tiles
from nullsector.pattern.response import Response
from nullsector.pattern.sky_detail import SkyDetail
from nullsector.pattern.sky_detail import is_visible as is_visible

SAMPLES_PER_LOBE = 3
"""Samples in a step of 1/L. The top of a filled aperture's lobe is then within 1 dB of one."""

MAX_WORK = 4e8
"""The most work for one map, search or integral, in samples of a flat array's tile."""

# What one element in one direction costs, in the same unit.
_DIRECT_COST = 1.5
_SINGLE_COST = 0.25
_HEIGHT_ERROR, _SURVEY_ERROR = 1e-5, 5e-3
_DIRECT_ENTRIES = 1 << 19
_SINGLE_ENTRIES = 1 << 22


class Sky(SkyDetail):
    """The unscaled E|f|² of one set of weights, to about 1e-6 of the highest field.

    Where the pattern is one element's times sums of plane waves, those go through the fast kernel
    in single precision: one sum, or one for each key element of the shared errors. Any other
    pattern `is_direct`, and any but a single sum `is_costly`. A direct pattern may still have the
    quick tiles of `near`. With `behind`, directions are
    mirrored to the back of the array.
    """

    def __init__(
        self, response: Response, weights: Complexes, *, turned: bool = False, behind: bool = False
    ) -> None:
        super().__init__(design := response.design, turned=turned)
        self._response, self._weights, self._shared = response, weights, response.errors.shared
        self.is_direct = not has_plane_sums(response)
        self._mirror = np.array([1.0, 1.0, -1.0 if behind else 1.0])
        self._sources = response.sources(weights)
        self._keyed = None if self._shared is None else self._shared.blend * self._sources
        self.is_costly = self.is_direct or self._shared is not None
        has_near = has_near_tiles(response) and not behind
        self.near = NearTiles(response, weights, self) if has_near else None
        self._sums: dict[tuple[float, float], TileSum] = {}
        self._separates_in_uv = not (
            self.is_costly or self.is_turned or design.tolerance.delta_z or response.element
        )

    def tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Singles:
        """The power indexed [b, a] on an even grid, and 0 outside the visible points `wanted`."""
        power = np.zeros(wanted.shape, dtype=np.float32)
        if not wanted.any():
            return power
        if self.near is not None:
            return np.asarray(self.near.power(a, b, steps, wanted) * wanted, dtype=np.float32)
        if not self.is_costly:
            if steps not in self._sums:
                positions, error = self.positions * self._mirror, self._height_error(max(steps))
                self._sums[steps] = TileSum(positions, self._sources, steps, error)
            power = self._sums[steps].power(a, b, wanted)
        if self._separates_in_uv:
            return np.asarray(self._with_plane_errors(power, a, b) * wanted, dtype=np.float32)
        waves = wave_vectors(*self.cosines(a, b[:, None]))[wanted]
        if self.is_direct or (self._keyed is not None and self.heights):
            power[wanted] = self.at(waves)
        else:
            sums = power[wanted] if self._keyed is None else self._keyed_tile(a, b, steps, wanted)
            power[wanted] = expected_power(
                self._response, self._sources, sums, waves * self._mirror
            )
        return np.asarray(power * wanted, dtype=np.float32)

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        """The power toward wave vectors (M, 3) in front, which are never turned."""
        response, power = self._response, np.empty(len(waves))
        positions = response.design.layout.positions
        keyed = None if self._keyed is None else self._keyed.astype(np.complex64)
        entries = _DIRECT_ENTRIES if self.is_costly else _SINGLE_ENTRIES
        for rows in blocks(len(waves), len(positions) + 32, entries):
            toward = waves[rows] * self._mirror
            if self.is_direct:
                power[rows] = response.power(self._weights, toward)
            else:
                sums = (
                    abs2(single_sum(positions, self._sources, toward))
                    if keyed is None
                    else keyed @ single_phasors(toward @ positions.T).T
                )
                power[rows] = expected_power(response, self._sources, sums, toward)
            report(progress, rows.stop / len(waves))
        return power

    @property
    def tile_side(self) -> int:
        """The side of a tile that takes no longer than a slice of work should."""
        if self.near is not None:
            return TILE // 2
        if self.is_direct:
            return max(4, min(TILE, math.isqrt(_DIRECT_ENTRIES // len(self._weights))))
        keys = 1 if self._keyed is None else len(self._keyed)
        return min(TILE, math.isqrt(_SINGLE_ENTRIES // keys))

    def work(self, on_grid: float, step: float, scattered: float = 0.0) -> float:
        """The cost of samples on a grid about `step` fine, and of others, to set by `MAX_WORK`."""
        elements = len(self._weights)
        if self.is_direct:
            response = self._response
            products = bool(response.design.coupling) + 4 * response.errors.drifts
            mixing = 1 + products * elements / 256
            return (on_grid + scattered) * (elements + 4) * _DIRECT_COST * mixing
        if self._keyed is not None:
            mixing = len(self._keyed) * (1 + len(self._keyed) / 32)
            each = mixing + elements * _SINGLE_COST * (1 + len(self._keyed) / 128)
            return on_grid * (each if self.heights else mixing) + scattered * each
        each = 1.0 if self._separates_in_uv else 5.0
        if self.heights:
            cycles = 0.25 * self.heights * min(2.0, TILE * step) ** 2
            each += layer_count(cycles, self._height_error(step)) - 0.5
        return on_grid * each + scattered * (elements + 16) * _SINGLE_COST

    def _height_error(self, step: float) -> float:
        """The error allowed in the phasors of heights, on a grid of this step.

        A very sparse array has a floor of lobes near 1/N all over the sky. Where only the tops of
        lobes are sought, an error 46 dB under that floor is lost in it.
        """
        sparse = float(self.rates.prod()) > 1000 * len(self._weights)
        return _SURVEY_ERROR if sparse and step * self.rates.min() > 0.25 else _HEIGHT_ERROR

    def _with_plane_errors(self, power: Singles, a: Floats, b: Floats) -> Singles:
        """`expected_power` of a tile, where η is a product of one factor in u and one in v."""
        if self._response.design.tolerance.is_perfect:
            return power
        errors, floor = self._response.errors, squared_norm(self._sources)
        losses = map(errors.position_loss, (np.outer(a, (1, 0, 0)), np.outer(b, (0, 1, 0))))
        along_u, along_v = ((loss * (2 - loss)).astype(np.float32) for loss in losses)
        power += (along_u + along_v[:, None] * (1 - along_u)) * (floor - power)
        return errors.hardware_mean**2 * power + errors.hardware_variance * floor

    def _keyed_tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Fields:
        """Each key's sum (R, M) at the wanted points, over the elements that it has a share in."""
        assert self._keyed is not None
        xy = self.positions[:, :2]
        turn = phasors(xy @ (a[len(a) // 2], b[len(b) // 2]))
        sums, members = np.zeros((len(self._keyed), wanted.sum()), dtype=np.complex64), None
        for row, weights in zip(sums, self._keyed, strict=True):
            if members is None or not np.array_equal(members, weights != 0):
                members = weights != 0
                plane_sum = PlaneSum(xy[members], steps, (len(a), len(b)))
            row[:] = plane_sum((weights * turn)[members])[wanted]
        return sums


def has_plane_sums(response: Response) -> bool:
    """Whether `expected_power` applies: no element has a pattern, path or variance of its own."""
    return response.has_array_factor and not (
        response.design.coupling and response.errors.has_gains
    )


def expected_power(
    response: Response, sources: Complexes, sums: NDArray[Any], waves: Floats
) -> Floats:
    """E|f|² (M,) from the array factor's power (M,), or from the shared errors' sums (R, M)."""
    errors, floor = response.errors, squared_norm(sources)
    if (shared := errors.shared) is not None:
        parts = blocks(len(waves), len(sums), CACHED_ENTRIES)
        moments = (shared.moments(sums[:, part], waves[part]) for part in parts)
        sums, floor = np.concatenate([abs2(m) + v for m, v in moments]), floor * shared.power
    mean, variance = errors.moments(waves)
    power = mean**2 * sums + variance * floor
    if response.element is not None:
        power *= response.element_power(waves)[:, 0]
    return np.asarray(power)
