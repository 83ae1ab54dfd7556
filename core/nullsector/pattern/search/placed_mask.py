"""A mask round a design's beam: where it holds, at what level, and the grids that cover it.

A flat mask is the one with a single corner.
"""

import itertools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.engine.plain.climbing import FINE
from nullsector.engine.plain.grids import Grid
from nullsector.model.design import Design
from nullsector.pattern.search.distances import Distance
from nullsector.pattern.search.region_grids import (
    WHOLE_SKY,
    area_grids,
    fitted_grid,
    grid_in_angle,
    line_grids,
)
from nullsector.pattern.search.sphere_grids import zone


@dataclass(frozen=True, eq=False)
class PlacedMask:
    """A mask whose corners lie at the `distances` (C,) from the beam, with the `levels_db` (C,)."""

    design: Design
    distance: Distance
    distances: Floats
    levels_db: Floats

    @property
    def start(self) -> float:
        return float(self.distances[0])

    def level_db(self, distances: Floats) -> Floats:
        """The level at distances from the beam. Before the first corner it is that corner's."""
        logs = np.log(np.maximum(distances, self.start))
        return np.asarray(np.interp(logs, np.log(self.distances), self.levels_db))

    def slope(self, waves: Floats) -> Floats:
        """The power that is allowed toward waves (..., 3), over that at the first corner."""
        lengths = np.linalg.norm(waves, axis=-1)
        distances = self.distance.to(waves[..., 0] / lengths, waves[..., 1] / lengths)
        return np.asarray(10 ** ((self.level_db(distances) - self.levels_db[0]) / 10))

    def grids(self) -> list[Grid]:
        """Grids over the mask and the design's band.

        The mask has a kink at each corner, and Newton's method cannot climb to a peak on a kink.
        So each corner is the end of a grid on a line, and has a ring of its own on a plane.
        """
        if self.distance.azimuth_deg is not None:
            return self._grids_on_a_line(self.distance.azimuth_deg)
        rings = [self._ring(each) for each in self.distances if each <= self.distance.farthest]
        return [*rings, *area_grids(self.design, WHOLE_SKY, self._is_smooth, self.design.bandwidth)]

    def _grids_on_a_line(self, azimuth_deg: float) -> list[Grid]:
        below = [-1.0, *self.distance.on_line(-self.distances[::-1]).tolist()]
        above = [*self.distance.on_line(self.distances).tolist(), 1.0]
        grids = []
        for low, high in (*itertools.pairwise(below), *itertools.pairwise(above)):
            if (low := max(low, -1.0)) <= (high := min(high, 1.0)):
                grids += self._stretch(low, high, azimuth_deg)
        return grids

    def _stretch(self, low: float, high: float, azimuth_deg: float) -> list[Grid]:
        band = self.design.bandwidth
        if not (band and np.ptp(self.levels_db)):
            return line_grids(self.design, low, high, band, azimuth_deg)
        # A lobe that squints along a slope meets another level at each frequency.
        return [grid_in_angle(self.design, low, high, band, azimuth_deg)]

    def _ring(self, distance: float) -> Grid:
        outward = self.distance.outward
        hidden = self.distance.hidden_turn(distance)
        turns = (outward + hidden, outward + 2 * math.pi - hidden)
        chart = partial(self.distance.around, distance)
        return fitted_grid(self.design, chart, [turns], self.design.bandwidth)

    def _is_smooth(self, u: Floats, v: Floats) -> NDArray[np.bool_]:
        """Under the mask, and so far from a kink that no climb's stencil lies across it."""
        distances = self.distance.to(u, v)
        is_smooth = distances >= self.start
        for kink in self.distances[1:]:
            is_smooth &= np.abs(distances - kink) > FINE / max(self.design.span, 4.0)
        return is_smooth


class MaskOnSphere(PlacedMask):
    """The mask of an array that is not flat. Its distances are true angles, out to 180°."""

    def slope(self, waves: Floats) -> Floats:
        look = self.design.look_wave[0]
        angles = np.arctan2(np.linalg.norm(np.cross(waves, look), axis=-1), waves @ look)
        return np.asarray(10 ** ((self.level_db(angles) - self.levels_db[0]) / 10))

    def grids(self) -> list[Grid]:
        """A zone between each two corners, so that every kink is an edge."""
        edges = [*self.distances[self.distances < math.pi].tolist(), math.pi]
        return [zone(self.design, near, far) for near, far in itertools.pairwise(edges)]
