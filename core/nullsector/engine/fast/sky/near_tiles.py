"""The expected power of a focused array on a tile of the sky, through a few far-field sums.

Over a small tile each element's spherical wave is nearly a plane one. What is left of it, times the
errors' mean, is smooth: a short Chebyshev series in the tile's two coordinates. Each term of that
series is a set of weights for the far-field kernel.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._kernel.plane import PlaneSum, Singles, single_phasors
from nullsector._kernel.plane_tiles import TILE
from nullsector.engine.plain.sky import Sky
from nullsector.model.directions import wave_vectors

LEAST_ELEMENTS = 32
"""With fewer, the plain sum is as quick."""

_NODES = 11
_UNIT_NODES = chebpts1(_NODES)
_TO_SERIES = np.linalg.inv(chebvander(_UNIT_NODES, _NODES - 1))
_NEGLIGIBLE = 5e-7
# With fewer directions or terms in a tile, the plain sum is as quick.
_LEAST_DIRECTIONS = 3 * _NODES**2
_LEAST_TERMS = 40_000


class NearSky(Sky):
    """The sky of a focused array."""

    is_exact = False

    @property
    def tile_side(self) -> int:
        return TILE // 2

    def tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Singles:
        least = max(_LEAST_DIRECTIONS, _LEAST_TERMS / len(self.weights))
        if np.count_nonzero(wanted) < least or min(wanted.shape) < 2:
            return super().tile(a, b, steps, wanted)
        power = np.zeros(wanted.shape, dtype=np.float32)
        if (series := self._by_series(a, b, steps)) is not None:
            element = abs2(self.way.element_fields(self.tile_waves(a, b, wanted))).sum(axis=0)
            power[wanted] = series[wanted] * element[:, 0]
            return power
        for rows in (slice(len(b) // 2), slice(len(b) // 2, None)):
            for columns in (slice(len(a) // 2), slice(len(a) // 2, None)):
                power[rows, columns] = self.tile(a[columns], b[rows], steps, wanted[rows, columns])
        return power

    def _by_series(self, a: Floats, b: Floats, steps: tuple[float, float]) -> Floats | None:
        """The power without the element's. None if the series is too long, as on a wide tile."""
        nodes = [(x[0] + x[-1]) / 2 + (x[-1] - x[0]) / 2 * _UNIT_NODES for x in (a, b)]
        places = np.stack(np.meshgrid(*nodes), axis=-1)
        middle = np.array([a[len(a) // 2], b[len(b) // 2]])
        positions = self.way.design.surveyed.positions
        sources = self.way.with_channel_gains(self.way.sources(self.weights))
        # The elements that lie furthest out are the hardest, and settle most tiles that fail.
        outermost = np.unique([positions.argmin(axis=0), positions.argmax(axis=0)])
        for some in (outermost, slice(None)):
            slopes, factors, variance = self._factors(places, middle, positions[some])
            parts = _TO_SERIES @ factors.view(np.float64)
            series = (_TO_SERIES @ parts.reshape(_NODES, -1)).view(complex).reshape(factors.shape)
            sizes = np.abs(sources[some]) + 1e-300
            is_large = np.abs(series) @ sizes > _NEGLIGIBLE * sizes.sum()
            if is_large[-1].any() or is_large[:, -1].any():
                return None

        along_a, along_b = (chebvander(np.linspace(-1, 1, len(x)), _NODES - 1) for x in (a, b))
        plane_sum = PlaneSum(slopes, steps, (len(a), len(b)))
        field = np.zeros((len(b), len(a)), dtype=np.complex64)
        for j, i in zip(*np.nonzero(is_large), strict=True):
            shape = np.outer(along_b[:, j], along_a[:, i]).astype(np.float32)
            field += plane_sum(series[j, i] * sources) * shape
        floor = _TO_SERIES @ (variance @ abs2(sources)) @ _TO_SERIES.T
        return np.asarray(abs2(field) + np.maximum(along_b @ floor @ along_a.T, 0))

    def _factors(
        self, places: Floats, middle: Floats, positions: Floats
    ) -> tuple[Floats, Complexes, Floats]:
        """Each element's plane wave (N, 2), and its mean factor and variance (P, P, N) on that.

        Past the horizon the paths of a flat array go on smoothly, so a tile may reach there.
        """
        design = self.way.design
        focus = design.focus
        assert focus is not None
        waves = wave_vectors(*self.cosines(places[..., 0], places[..., 1]))
        square_gap = 2 * focus * waves @ positions.T - (positions**2).sum(axis=1)
        # Far past the horizon the square can be negative. The kink then fails the tile.
        distances = np.sqrt(np.maximum(focus**2 - square_gap, 1e-12 * focus**2))
        cycles = square_gap / (focus + distances)
        amplitudes = focus / distances if design.spreading else 1.0

        rays = np.stack([focus * waves[..., axis, None] - positions[:, axis] for axis in range(3)])
        arriving = np.moveaxis(rays / distances, 0, -1)
        loss = self.way.position_errors.loss(arriving)
        scattered = loss * (2 - loss)
        if design.spreading:
            scattered += self.way.position_errors.amplitude_variance(arriving, distances)
        channel = self.way.channel.hardware
        mean = amplitudes * channel.mean * (1 - loss)
        variance = channel.variance * ((1 - loss) ** 2 + scattered) + channel.mean**2 * scattered
        variance *= amplitudes**2

        centre = _NODES // 2
        rises = cycles[centre, -1] - cycles[centre, 0], cycles[-1, centre] - cycles[0, centre]
        slopes = np.column_stack(rises) / (places[-1, -1] - places[0, 0])
        factors = single_phasors(cycles - (places - middle) @ slopes.T) * mean
        return slopes, np.asarray(factors, dtype=np.complex128), variance
