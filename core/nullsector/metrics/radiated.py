"""Expected far-field power averaged over the whole sphere: the denominator of directivity.

Isotropic elements radiate behind the array too, and so do those whose pattern says so.
"""

import dataclasses
import math

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._common.progress import Progress, report, stage
from nullsector._common.quadrature import interval_rule, ring_size
from nullsector._kernel import grid_sum
from nullsector.metrics.pair_sums import pair_sum
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.pattern.response import Response
from nullsector.pattern.sky import MAX_WORK, Sky, expected_power, has_plane_sums
from nullsector.pattern.sky_detail import error_rms, is_visible

# Gregory's end weights, which make the trapezoid rule exact to the seventh degree.
_END_WEIGHTS = (
    np.array([1070017, 5537111, 932517, 6527875, 1494755, 4641093, 3349879, 3662753]) / 3628800
)
_ALWAYS_BY_PAIRS = 600_000
_SMALL_SPAN = 60
# The blend from grid to rings is a normal cdf, cut off this many deviations from its middle.
_BLEND = 4.0
_SPARE_SHARES = (None, 0.25, 0.5, 1.0, 2.0, 4.0)


def mean_along(values: Floats) -> float:
    """The mean of a smooth function from even samples that include both ends."""
    ends = len(_END_WEIGHTS)
    total = values.sum() + (_END_WEIGHTS - 1) @ (values[:ends] + values[: -ends - 1 : -1])
    return float(total) / (len(values) - 1)


def depends_on_u_alone(design: Design) -> bool:
    """Whether the sphere's mean is the mean over u, as equal steps of u hold equal areas."""
    tolerance = design.tolerance
    moves_across = tolerance.delta_y or tolerance.delta_z or error_rms(design) > tolerance.rms
    return design.layout.is_line and not (moves_across or design.radiator or design.focus)


def radiated_power(
    design: Design, weights: Complexes, line: Cut | None, progress: Progress | None
) -> float | None:
    """The unscaled mean of E|f|², or None past the limit on work.

    `line` is a cut across the sky along the elements, where they lie on a level line.
    """
    if design.focus is not None:
        design = dataclasses.replace(design, focus=None)
    response, count = Response(design), len(weights)
    element = response.element
    if line is not None and has_plane_sums(response):
        return _by_cones(response, weights, line, progress)
    pairs, moves = None, bool(design.tolerance.rms)
    # A small sky is added up sooner than the errors' series is found.
    if element is None and response.is_separable and (not moves or design.span > _SMALL_SPAN):
        pairs = pair_sum(response.errors, moves=moves)
    by_pairs = math.inf if pairs is None else pairs.work(count)
    if pairs is not None and not moves and by_pairs <= _ALWAYS_BY_PAIRS:
        return pairs.mean(design.layout.positions, response.sources(weights), progress)
    scale = math.sqrt(count * squared_norm(weights))
    sky = Sky(response, weights / scale)
    halves = [min((_Hemisphere(design, sky, part) for part in _SPARE_SHARES), key=lambda h: h.work)]
    if sky.heights if element is None else element.radiates_behind:
        back = Sky(response, weights / scale, behind=True)
        halves.append(_Hemisphere(design, back, halves[0].spare_share))
    work = halves[0].work * len(halves)
    if pairs is not None and by_pairs <= min(work, MAX_WORK):
        return pairs.mean(design.layout.positions, response.sources(weights), progress)
    if work > MAX_WORK:
        return None
    parts = (stage(progress, n / len(halves), (n + 1) / len(halves)) for n in range(len(halves)))
    total = sum(half.mean(part) for half, part in zip(halves, parts, strict=True))
    # Flat isotropic elements radiate behind just as they do in front.
    return scale**2 * total / (len(halves) if element is None else 2)


def _by_cones(
    response: Response, weights: Complexes, line: Cut, progress: Progress | None
) -> float:
    """A line's array factor is constant on each cone about it. Errors and elements are not."""
    design, element, sources = response.design, response.element, response.sources(weights)
    cycles = np.pi * design.detail + 4 + min(8 * error_rms(design), 60)
    turns, shares = interval_rule(0, np.pi, cycles)
    if element is None:
        # Errors alone are the same in each quarter of the turn, and vary slowly round it.
        count = 2 + math.ceil(min(12 * error_rms(design), 90))
        turns, shares = np.pi / 2 * (np.arange(count) + 0.5) / count, np.full(count, 2 / count)
    elif element.radiates_behind:
        turns, shares = np.append(turns, -turns), np.append(shares, shares)

    def waves_on(cones: Floats, turns: Floats) -> Floats:
        along, (east, north) = np.sin(cones)[:, None], line.heading
        across, up = np.outer(np.cos(cones), np.cos(turns)), np.outer(np.cos(cones), np.sin(turns))
        waves = along * east - across * north, along * north + across * east, up
        return np.stack(waves, axis=-1).reshape(-1, 3)

    # An element's beam at endfire is only about 1/detail² wide in u.
    count = max(line.count // 2 + 1, min(math.ceil(16 * design.detail**2), 1 << 21))
    u, step = np.linspace(-1, 1, count, retstep=True)
    x, shared = design.layout.positions[None, :, :2] @ line.heading, response.errors.shared
    keyed = sources[None] if shared is None else shared.blend * sources
    sums = grid_sum(x, keyed[:, None], -1.0, float(step), count)[:, 0]
    if shared is not None:
        total = 0.0
        for done, (turn, share) in enumerate(zip(turns[:, None], shares, strict=True), start=1):
            power = expected_power(response, sources, sums, waves_on(np.arcsin(u), turn))
            total += share * mean_along(power) / 2
            report(progress, done / len(turns))
        return total
    # The mean round each cone varies slowly, so a few cones give it for all.
    cones = np.linspace(-np.pi / 2, np.pi / 2, 129 + math.ceil(2 * cycles))
    means = np.empty((len(cones), 2))
    for rows in blocks(len(cones), 8 * len(turns)):
        waves = waves_on(cones[rows], turns)
        mean, variance = response.errors.moments(waves)
        parts = np.stack([mean**2, variance]) * response.element_power(waves)[:, 0]
        means[rows] = (parts.reshape(2, -1, len(turns)) @ shares).T
        report(progress, rows.stop / len(cones))
    coherent, scattered = scipy.interpolate.CubicSpline(cones, means)(np.arcsin(u)).T
    return mean_along(coherent * abs2(sums[0]) + scattered * squared_norm(sources)) / 2


class _Hemisphere:
    """The mean of a `Sky` over the front half of the sphere.

    An even grid in (u, v) is fast, and exact for a smooth integrand, but dΩ = du dv / cos θ is
    not smooth at the horizon. So the grid fades out near it, and rings of directions fade in.
    A grid that is finer than the pattern needs, by `spare_share`, fades quicker and saves rings.
    With None there is no grid, and the rings reach the zenith.
    """

    def __init__(self, design: Design, sky: Sky, spare_share: float | None) -> None:
        self._sky, self.spare_share = sky, spare_share
        self._span = sky.span + (blur := 6 * error_rms(design))
        spare = max((spare_share or 0) * self._span, 24.0)
        self._softness = 0.75 / spare
        self._middle = sky.rim - _BLEND * self._softness if spare_share else -1.0
        self._steps = 1 / (sky.rates + blur + 2 * design.detail + spare)
        inner = max(self._middle - _BLEND * self._softness, 0.0)
        self._top = math.acos(inner)
        cycles = (self._span - design.detail) * (1 - inner) + sky.depth * self._top
        self._rings = math.ceil(2 * cycles) + 10 + (16 if sky.depth and spare_share else 0)

    @property
    def work(self) -> float:
        on_grid = np.pi / self._steps.prod() if self.spare_share else 0.0
        on_rings = self._rings * ring_size(self._span) * float(np.sinc(self._top / np.pi))
        return self._sky.work(on_grid, float(self._steps.max()), on_rings)

    def mean(self, progress: Progress | None) -> float:
        on_grid = self._on_grid(stage(progress, 0, 0.5)) if self.spare_share else 0.0
        return (on_grid + self._on_rings(stage(progress, 0.5, 1))) / (2 * np.pi)

    def _grid_share(self, radius: Floats) -> Floats:
        return np.asarray(scipy.special.ndtr((self._middle - radius) / self._softness))

    def _on_grid(self, progress: Progress | None) -> float:
        sky, steps = self._sky, (float(self._steps[0]), float(self._steps[1]))
        columns, rows = (
            [points[part] for part in blocks(len(points), 1, sky.tile_side)]
            for points in (np.arange(-1, 1, step) for step in steps)
        )
        inner, total = math.cos(self._top), 0.0
        for row, v in enumerate(rows):
            for column, u in enumerate(columns):
                wanted = is_visible(u / sky.rim, v[:, None] / sky.rim)
                if wanted.any():
                    cosines = (1 - v * v)[:, None] - u * u
                    power = sky.tile(u, v, steps, wanted)
                    power /= np.sqrt(np.maximum(cosines, self._softness / 4).astype(np.float32))
                    fading = wanted & (cosines < 1 - inner**2)
                    power[fading] *= self._grid_share(np.sqrt(1 - cosines[fading]))
                    total += float(power.sum())
                report(progress, (row + (column + 1) / len(columns)) / len(rows))
        return total * steps[0] * steps[1]

    def _on_rings(self, progress: Progress | None) -> float:
        nodes, weights = scipy.special.roots_legendre(self._rings)
        elevations = self._top * (nodes + 1) / 2
        radii = np.cos(elevations)
        areas = np.pi * self._top * weights * radii * (1 - self._grid_share(radii))
        sizes, total = np.array([ring_size(self._span * radius) for radius in radii]), 0.0
        for some in blocks(self._rings, int(sizes.max()), 1 << 14):
            ring = np.arange(some.start, some.stop).repeat(sizes[some])
            azimuths = 2 * np.pi * np.arange(len(ring)) / sizes[ring]
            waves = wave_vectors(radii[ring] * np.cos(azimuths), radii[ring] * np.sin(azimuths))
            part = stage(progress, some.start / self._rings, some.stop / self._rings)
            total += float((areas / sizes)[ring] @ self._sky.at(waves, part))
        return total
