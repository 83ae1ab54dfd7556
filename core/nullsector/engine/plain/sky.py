"""The expected power over many directions of the sky: what maps, searches and integrals share."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, abs2, blocks
from nullsector._common.progress import Progress, report
from nullsector._kernel.plane import Singles
from nullsector._kernel.plane_tiles import TILE
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.moments import moments
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky_detail import SkyDetail
from nullsector.model.directions import wave_vectors

MAX_WORK = 4e8
"""The most work for one map, search or integral. One unit takes some tens of nanoseconds."""

# The work for one element in one direction.
_TERM_WORK = 1.5
_BUILT_TERM_WORK = 0.5
_TERMS_AT_ONCE = 1 << 19
_SKY_BUILDS = 32


class Sky(SkyDetail):
    """The unscaled E|f|² of one set of weights. With `behind`, that at the back of the array.

    Attributes
    ----------
    is_costly : bool
        Whether each direction costs so much that none should be spent on a smooth picture.
    is_exact : bool
        Whether `at` is in double precision. An accelerator's is good to 1e-6 of the highest field.
    """

    is_costly = True
    is_exact = True

    def __init__(
        self, way: SignalWay, weights: Complexes, *, turned: bool = False, behind: bool = False
    ) -> None:
        super().__init__(way.design, turned=turned)
        self.way = way
        self.weights = weights
        self.mirror = np.array([1.0, 1.0, -1.0 if behind else 1.0])

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        """The power toward wave vectors (M, 3) in front, which are never turned."""
        power = np.empty(len(waves))
        for rows in blocks(len(waves), len(self.weights) + 32, _TERMS_AT_ONCE):
            mean, variance = moments(self.way, self.weights[None], waves[rows] * self.mirror)
            power[rows] = (abs2(mean) + variance).sum(axis=(0, 1))
            report(progress, rows.stop / len(waves))
        return power

    def tile(
        self, a: Floats, b: Floats, steps: tuple[float, float], wanted: NDArray[np.bool_]
    ) -> Singles:
        """The power indexed [b, a] on an even grid, and 0 outside the visible points `wanted`."""
        power = np.zeros(wanted.shape, dtype=np.float32)
        power[wanted] = self.at(self.tile_waves(a, b, wanted))
        return power

    def tile_waves(self, a: Floats, b: Floats, wanted: NDArray[np.bool_]) -> Floats:
        return np.asarray(wave_vectors(*self.cosines(a, b[:, None]))[wanted])

    @property
    def tile_side(self) -> int:
        """The side of a tile that is done soon enough for progress to be told."""
        return max(4, min(TILE, math.isqrt(_TERMS_AT_ONCE // len(self.weights))))

    def work(self, on_grid: float, step: float, scattered: float = 0.0) -> float:
        """The work for samples on a grid about `step` fine, and for others, as in `MAX_WORK`."""
        elements = len(self.weights)
        matrix_products = bool(self.way.design.coupling) + 4 * self.way.mutual.drifts
        mixing = 1 + matrix_products * elements / 256
        return (on_grid + scattered) * (elements + 4) * _TERM_WORK * mixing


class SampledSky(Sky):
    """The sky after a correction with no closed form: the mean power of a few builds.

    That is good to about 1 dB in each direction, which is enough for a map, for an integral, and to
    find the lobes that are then climbed on the whole sample.
    """

    is_exact = False

    @cached_property
    def _arrays(self) -> BuiltArrays:
        correction = self.way.correction
        builds = self.way.draw(min(correction.samples, _SKY_BUILDS), seed=correction.seed)
        return BuiltArrays(self.way, self.weights[None], builds)

    def at(self, waves: Floats, progress: Progress | None = None) -> Floats:
        power = np.empty(len(waves))
        for rows in blocks(len(waves), len(self.weights) + 32, _TERMS_AT_ONCE // 4):
            fields = self._arrays.fields(waves[rows] * self.mirror)
            power[rows] = abs2(fields).sum(axis=(0, 1)).mean(axis=0)
            report(progress, rows.stop / len(waves))
        return power

    def work(self, on_grid: float, step: float, scattered: float = 0.0) -> float:
        return (on_grid + scattered) * len(self.weights) * _SKY_BUILDS * _BUILT_TERM_WORK
