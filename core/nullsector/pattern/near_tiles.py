"""The expected power of a focused array on a tile of the sky, through a few far-field sums.

Over a small tile each element's spherical wave is nearly a plane one. What is left of it, times the
errors' mean, is smooth: a short Chebyshev series in the tile's two coordinates. Each term of that
series is a set of weights for the far-field kernel.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2
from nullsector._kernel.plane import PlaneSum, single_phasors
from nullsector.model.directions import wave_vectors
from nullsector.pattern.response import Response
from nullsector.pattern.sky_detail import SkyDetail

_NODES = 11
_UNIT_NODES = chebpts1(_NODES)
_TO_SERIES = np.linalg.inv(chebvander(_UNIT_NODES, _NODES - 1))
_NEGLIGIBLE = 5e-7
# With fewer elements, or fewer directions or terms in a tile, the direct sum is as quick.
_LEAST_ELEMENTS, _LEAST_DIRECTIONS, _LEAST_TERMS = 32, 3 * _NODES**2, 40_000


def has_near_tiles(response: Response) -> bool:
    """Whether the elements differ by their paths from the focus alone."""
    design, element = response.design, response.element
    alike = (element is None or element.count == 1) and response.errors.shared is None
    mixes = design.coupling is not None and response.errors.has_gains
    is_large = len(design.layout) >= _LEAST_ELEMENTS
    return design.focus is not None and alike and is_large and not mixes


class NearTiles:
    """Tiles in the coordinates of `sky`, for a `response` that `has_near_tiles`."""

    def __init__(self, response: Response, weights: Complexes, sky: SkyDetail) -> None:
        self._response, self._weights, self._sky = response, weights, sky
        self._sources = response.sources(weights)

    def power(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Floats:
        """The unscaled E|f|² indexed [b, a]. It means nothing outside `wanted`."""
        power, response = np.zeros(wanted.shape), self._response
        waves = wave_vectors(*self._sky.cosines(a, b[:, None]))[wanted]
        least = max(_LEAST_DIRECTIONS, _LEAST_TERMS / len(self._weights))
        if len(waves) < least or min(wanted.shape) < 2:
            if len(waves):
                power[wanted] = response.power(self._weights, waves)
        elif (series := self._by_series(a, b, steps)) is not None:
            power[wanted] = series[wanted] * response.element_power(waves)[:, 0]
        else:
            for top in (slice(len(b) // 2), slice(len(b) // 2, None)):
                for side in (slice(len(a) // 2), slice(len(a) // 2, None)):
                    power[top, side] = self.power(a[side], b[top], steps, wanted[top, side])
        return power

    def _by_series(self, a: Floats, b: Floats, steps: tuple[float, float]) -> Floats | None:
        """None if the series is too long, as it is on a wide tile."""
        nodes = [(x[0] + x[-1]) / 2 + (x[-1] - x[0]) / 2 * _UNIT_NODES for x in (a, b)]
        places = np.stack(np.meshgrid(*nodes), axis=-1)
        # The elements that lie furthest out are the hardest, and settle most tiles that fail.
        positions = self._response.design.layout.positions
        outermost = np.unique([positions.argmin(axis=0), positions.argmax(axis=0)])
        middle = np.array([a[len(a) // 2], b[len(b) // 2]])
        for some in (outermost, slice(None)):
            slopes, factors, variance = self._factors(places, middle, positions[some])
            parts = _TO_SERIES @ factors.view(np.float64)
            series = (_TO_SERIES @ parts.reshape(_NODES, -1)).view(complex).reshape(factors.shape)
            sizes = np.abs(self._sources[some]) + 1e-300
            is_large = np.abs(series) @ sizes > _NEGLIGIBLE * sizes.sum()
            if is_large[-1].any() or is_large[:, -1].any():
                return None
        along_a, along_b = (chebvander(np.linspace(-1, 1, len(x)), _NODES - 1) for x in (a, b))
        plane_sum = PlaneSum(slopes, steps, (len(a), len(b)))
        field = np.zeros((len(b), len(a)), dtype=np.complex64)
        for j, i in zip(*np.nonzero(is_large), strict=True):
            shape = np.outer(along_b[:, j], along_a[:, i]).astype(np.float32)
            field += plane_sum(series[j, i] * self._sources) * shape
        floor = _TO_SERIES @ (variance @ abs2(self._sources)) @ _TO_SERIES.T
        return np.asarray(abs2(field) + np.maximum(along_b @ floor @ along_a.T, 0))

    def _factors(
        self, places: Floats, middle: Floats, positions: Floats
    ) -> tuple[Floats, Complexes, Floats]:
        """Each element's plane wave (N, 2), and its mean factor and variance (P, P, N) on that.

        Past the horizon the paths of a flat array go on smoothly, so a tile may reach there.
        """
        focus = self._response.design.focus
        assert focus is not None
        waves = wave_vectors(*self._sky.cosines(places[..., 0], places[..., 1]))
        shortfall = 2 * focus * waves @ positions.T - (positions**2).sum(axis=1)
        # Far past the horizon the square can be negative. The kink then fails the tile.
        distances = np.sqrt(np.maximum(focus**2 - shortfall, 1e-12 * focus**2))
        cycles = shortfall / (focus + distances)
        rays = np.stack([focus * waves[..., k, None] - positions[:, k] for k in range(3)])
        mean, variance = self._response.errors.moments(np.moveaxis(rays / distances, 0, -1))
        mid, sides = _NODES // 2, places[-1, -1] - places[0, 0]
        rises = cycles[mid, -1] - cycles[mid, 0], cycles[-1, mid] - cycles[0, mid]
        slopes = np.column_stack(rises) / sides
        factors = single_phasors(cycles - (places - middle) @ slopes.T) * mean
        return slopes, np.asarray(factors, dtype=np.complex128), variance
