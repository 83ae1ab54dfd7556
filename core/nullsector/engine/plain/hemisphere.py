"""The mean of the expected power over half of the sphere.

An even grid in (u, v) is quick, and exact for a smooth integrand, but dΩ = du dv / cos θ is not
smooth at the horizon. So the grid fades out near it, and Gauss-Legendre rings of directions fade
in: a partition of unity.
"""

import math

import numpy as np
import scipy

from nullsector._common.arrays import Floats, blocks
from nullsector._common.progress import Progress, report, stage
from nullsector._common.quadrature import ring_size
from nullsector.engine.plain.sky import Sky
from nullsector.engine.plain.sky_detail import error_rms, is_visible
from nullsector.model.directions import wave_vectors

# The fade is a normal cdf, cut off this many deviations from its middle.
_FADE = 4.0
_SPARE_SHARES = (None, 0.25, 0.5, 1.0, 2.0, 4.0)


class Hemisphere:
    """The rule for the half of the sphere that a `Sky` covers.

    A grid that is finer than the pattern needs, by `spare_share`, fades quicker and saves rings.
    With None there is no grid, and the rings reach the zenith.
    """

    def __init__(self, sky: Sky, spare_share: float | None) -> None:
        design = sky.way.design
        self._sky = sky
        self._has_grid = spare_share is not None
        blur = 6 * error_rms(design)
        self._span = sky.span + blur
        spare = max((spare_share or 0) * self._span, 24.0)
        self._softness = 0.75 / spare
        self._middle = sky.rim - _FADE * self._softness if self._has_grid else -1.0
        self._steps = 1 / (sky.rates + blur + 2 * design.detail + spare)

        inner = max(self._middle - _FADE * self._softness, 0.0)
        self._top_elevation = math.acos(inner)
        cycles = (self._span - design.detail) * (1 - inner) + sky.depth * self._top_elevation
        self._rings = math.ceil(2 * cycles) + 10 + (16 if sky.depth and self._has_grid else 0)

    @staticmethod
    def cheapest(sky: Sky) -> "Hemisphere":
        return min((Hemisphere(sky, share) for share in _SPARE_SHARES), key=lambda each: each.work)

    @property
    def work(self) -> float:
        on_grid = np.pi / self._steps.prod() if self._has_grid else 0.0
        mean_radius = float(np.sinc(self._top_elevation / np.pi))
        on_rings = self._rings * ring_size(self._span) * mean_radius
        return self._sky.work(on_grid, float(self._steps.max()), on_rings)

    def mean(self, progress: Progress | None) -> float:
        on_grid = self._on_grid(stage(progress, 0, 0.5)) if self._has_grid else 0.0
        return (on_grid + self._on_rings(stage(progress, 0.5, 1))) / (2 * np.pi)

    def _grid_share(self, radius: Floats) -> Floats:
        return np.asarray(scipy.special.ndtr((self._middle - radius) / self._softness))

    def _on_grid(self, progress: Progress | None) -> float:
        sky = self._sky
        steps = (float(self._steps[0]), float(self._steps[1]))
        columns, rows = (
            [points[part] for part in blocks(len(points), 1, sky.tile_side)]
            for points in (np.arange(-1, 1, step) for step in steps)
        )
        total = 0.0
        for row, v in enumerate(rows):
            for column, u in enumerate(columns):
                wanted = is_visible(u / sky.rim, v[:, None] / sky.rim)
                if wanted.any():
                    cos_squared = (1 - v * v)[:, None] - u * u
                    power = sky.tile(u, v, steps, wanted)
                    power /= np.sqrt(np.maximum(cos_squared, self._softness / 4).astype(np.float32))
                    fading = wanted & (cos_squared < math.sin(self._top_elevation) ** 2)
                    power[fading] *= self._grid_share(np.sqrt(1 - cos_squared[fading]))
                    total += float(power.sum())
                report(progress, (row + (column + 1) / len(columns)) / len(rows))
        return total * steps[0] * steps[1]

    def _on_rings(self, progress: Progress | None) -> float:
        nodes, weights = scipy.special.roots_legendre(self._rings)
        radii = np.cos(self._top_elevation * (nodes + 1) / 2)
        areas = np.pi * self._top_elevation * weights * radii * (1 - self._grid_share(radii))
        sizes = np.array([ring_size(self._span * radius) for radius in radii])
        total = 0.0
        for some in blocks(self._rings, int(sizes.max()), 1 << 14):
            ring = np.arange(some.start, some.stop).repeat(sizes[some])
            azimuths = 2 * np.pi * np.arange(len(ring)) / sizes[ring]
            waves = wave_vectors(radii[ring] * np.cos(azimuths), radii[ring] * np.sin(azimuths))
            part = stage(progress, some.start / self._rings, some.stop / self._rings)
            total += float((areas / sizes)[ring] @ self._sky.at(waves, part))
        return total
