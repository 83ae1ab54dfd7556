"""The nominal power of any layout, heights included, on tiles of the sky in single precision."""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, blocks, phasors
from nullsector._kernel.plane import Fields, PlaneSum, Singles, single_angles

TILE = 256
"""Directions along a tile's side: few enough that its transform stays in the cache."""

_MOST_LAYERS = 24
# One layer of a tile costs about as much as the direct sum over this many elements.
_ELEMENTS_PER_LAYER = 4
_CACHE_ENTRIES = 1 << 15


class TileSum:
    """|Σₙ wₙ exp(j2π rₙ·k)|² for positions (N, 3), on tiles whose u and v are `steps` apart.

    Heights put an error of at most `error` on each element's phasor.
    """

    def __init__(
        self, positions: Floats, weights: Complexes, steps: tuple[float, float], error: float
    ) -> None:
        self._positions = positions - (positions.max(axis=0) + positions.min(axis=0)) / 2
        self._weights = weights
        self._steps = steps
        self._error = error
        self._depth = float(np.ptp(positions[:, 2]))
        self._flat_sums: dict[tuple[int, int], PlaneSum] = {}

    def power(self, u: Floats, v: Floats, wanted: NDArray[np.bool_]) -> Singles:
        """The power indexed [v, u]. It means nothing outside `wanted`, which must be visible."""
        field = self._layered(u, v, wanted) if self._depth else self._flat(u, v)
        return np.asarray(field.real**2 + field.imag**2, dtype=np.float32)

    def _flat(self, u: Floats, v: Floats) -> Fields:
        counts = (len(u), len(v))
        xy = self._positions[:, :2]
        if counts not in self._flat_sums:
            self._flat_sums[counts] = PlaneSum(xy, self._steps, counts)
        return self._flat_sums[counts](self._weights * phasors(xy @ _middle(u, v)))

    def _layered(self, u: Floats, v: Floats, wanted: NDArray[np.bool_]) -> Fields:
        """Over a tile cos θ is nearly a plane, and a plane only shifts each element sideways.

        What is left of cos θ is small, so a short Chebyshev series in it carries the rest of the
        phase. Each term of the series is a flat sum: a layer.
        """
        field = np.zeros(wanted.shape, dtype=np.complex64)
        if not wanted.any():
            return field
        middle = _middle(u, v)
        du = u - middle[0]
        dv = v - middle[1]
        cosine = (1 - v * v)[:, None] - u * u
        np.sqrt(np.maximum(cosine, 0, out=cosine), out=cosine)
        level, u_slope, v_slope = _plane_through(du, dv, cosine, wanted)
        rest = cosine - (level + u_slope * du)
        rest -= (v_slope * dv)[:, None]
        rest *= wanted
        low = float(rest.min())
        high = float(rest.max())
        layers = layer_count(self._depth * (high - low) / 2, self._error)
        direct_cost = len(self._weights) * np.count_nonzero(wanted)
        if direct_cost <= _ELEMENTS_PER_LAYER * layers * (wanted.size + 8 * len(self._weights)):
            rows, columns = np.nonzero(wanted)
            waves = np.column_stack([u[columns], v[rows], cosine[wanted]])
            field[wanted] = single_sum(self._positions, self._weights, waves)
            return field
        if layers > _MOST_LAYERS:
            for top in (slice(len(v) // 2), slice(len(v) // 2, None)):
                for side in (slice(len(u) // 2), slice(len(u) // 2, None)):
                    field[top, side] = self._layered(u[side], v[top], wanted[top, side])
            return field
        centre = (high + low) / 2
        half = max((high - low) / 2, 1e-30)
        z = self._positions[:, 2]
        shifted = self._positions[:, :2] + np.outer(z, (u_slope, v_slope))
        weights = self._weights * phasors(self._positions @ (*middle, level + centre))
        nodes = chebpts1(layers)
        series = np.linalg.solve(chebvander(nodes, layers - 1), phasors(np.outer(half * nodes, z)))
        rest -= centre
        rest /= half
        return _series_sum(PlaneSum(shifted, self._steps, (len(u), len(v))), series * weights, rest)


def _series_sum(plane_sum: PlaneSum, series: Complexes, places: Floats) -> Fields:
    """Σ_q plane_sum(series[q]) T_q(places), by Clenshaw's recurrence."""
    doubled = 2 * places.astype(np.float32)
    field = plane_sum(series[-1])
    earlier = None
    for order in reversed(range(len(series) - 1)):
        term = plane_sum(series[order])
        term += field * (doubled if order else doubled / 2)
        if earlier is not None:
            term -= earlier
        earlier = field
        field = term
    return field


def layer_count(cycles: float, allowed: float) -> int:
    """Chebyshev terms that give a phasor of `cycles` turns to within the error `allowed`."""
    if cycles > _MOST_LAYERS:
        return _MOST_LAYERS + 1
    layers = 1
    error = math.pi * cycles
    while error > allowed and layers <= _MOST_LAYERS:
        layers += 1
        error *= math.pi * cycles / 2 / layers
    return layers


def single_sum(positions: Floats, weights: Complexes, waves: Floats) -> Fields:
    """Σₙ wₙ exp(j2π rₙ·k) for waves (M, 3) that lie on no grid, in single precision."""
    parts = np.column_stack([weights.real, weights.imag]).astype(np.float32)
    field = np.empty(len(waves), dtype=np.complex64)
    for rows in blocks(len(waves), len(weights), _CACHE_ENTRIES):
        angle = single_angles(waves[rows] @ positions.T)
        even, odd = ((wave(angle) @ parts).view(np.complex64)[:, 0] for wave in (np.cos, np.sin))
        field[rows] = even + 1j * odd
    return field


def _middle(u: Floats, v: Floats) -> Floats:
    return np.array([u[len(u) // 2], v[len(v) // 2]])


def _plane_through(u: Floats, v: Floats, values: Floats, wanted: NDArray[np.bool_]) -> Floats:
    """The level and two slopes of a plane near the wanted values. Any plane gives the same sum."""
    places = np.flatnonzero(wanted)
    rows, columns = np.divmod(places[:: len(places) // 97 + 1], len(u))
    basis = np.column_stack([np.ones(len(rows)), u[columns], v[rows]])
    return np.asarray(np.linalg.lstsq(basis, values[rows, columns], rcond=1e-9)[0], np.float64)
