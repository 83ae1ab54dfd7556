"""The highest level that each built array lets through where it should suppress."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats, abs2, blocks, db
from nullsector._common.progress import Progress, report
from nullsector.engine.built_patterns import BuiltPatterns, GridSampler
from nullsector.engine.plain.climbing import COARSE, FINE
from nullsector.engine.plain.peak import Slope, highest
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.exceptions import InputError
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.requirement import Mask
from nullsector.pattern.isotropic import isotropic_power
from nullsector.pattern.search.specification import grids_of, limits_of, slope_of
from nullsector.pattern.targets import point_waves

# A slice of builds holds at most this many elements, and takes about this long.
_SLICE_ELEMENTS = 1 << 17
_SLICE_NS = 1e8
# A first slice is this share of a whole one, within these bounds.
_FIRST_SHARE = 8
_FIRST_BUILDS = (8, 128)
# Rough costs: of an element in one grid's climbs, and of a pair of elements whose coupling drifts.
_CLIMB_NS = 40.0
_DRIFT_NS = 90.0
# A beam below this is rounding error: the build has lost it.
_NO_BEAM = 1e-28
# An element's field between the samples of a grid is at most this many times the highest sample.
_BETWEEN_SAMPLES = 1.2


def line_peak_slices(
    design: Design, weights: Complexes, count: int, seed: int, progress: Progress | None
) -> Iterator[tuple[Floats, Floats]]:
    """Each build's peaks (S, L) in dB, and their unit vectors (S, L, 3), a few at a time.

    The L limits are the sectors, the nulls and then the mask. The first slice is small.
    """
    return PeakSampler(design, weights, seed).slices(count, progress, growing=True)


class PeakSampler:
    """Finds the peaks (S, L) in dB of a seed's builds over L limits, and where they lie (S, L, 3).

    `build_ns` is the rough cost of one build. Under a sloped mask, a peak is the first corner's
    level plus the worst excess. A peak is found to within 0.05 dB, and is relative to the build's
    co-polar beam at the centre frequency. A build that has lost its beam counts as 0 dB.
    """

    def __init__(self, design: Design, weights: Complexes, seed: int) -> None:
        wanted = limits_of(design)
        if not wanted:
            raise InputError("The design has nothing to suppress: add a sector or a null.")
        self.way = SignalWay(design)
        self._seed = seed
        self._limit_count = len(wanted)
        # With no band the nulls need no search, and are summed together with the beam.
        self._points = [
            n for n, limit in enumerate(wanted) if isinstance(limit, Null) and not design.bandwidth
        ]
        self._fixed = np.vstack([design.look_wave, point_waves(design)[: len(self._points)]])
        self._searched = {
            n: grids_of(design, limit) for n, limit in enumerate(wanted) if n not in self._points
        }
        self._slopes = [slope_of(design, limit) for limit in wanted]
        grids = [grid for group in self._searched.values() for grid in group]
        limits.within(
            sum(grid.size for grid in grids),
            2 * limits.MAX_SECTOR_POINTS,
            "directions to search",
            "use a smaller sector, band or aperture",
        )

        elements = len(weights)
        scaled = weights / weights[np.abs(weights).argmax()] / elements
        self.weights = scaled
        self._sampler = GridSampler(self.way, scaled)
        # A peak is relative to its build's own beam, unless its limit is in dBi.
        self._in_dbi = [
            n for n, limit in enumerate(wanted) if isinstance(limit, Mask) and limit.dbi
        ]
        self.has_dbi = bool(self._in_dbi)
        self._isotropic = isotropic_power(design, scaled) if self.has_dbi else 1.0
        climbs_ns = _CLIMB_NS * elements * (1 + len(self._fixed) / 5 + len(grids))
        drift_ns = _DRIFT_NS * elements**2 * self.way.mutual.drifts
        self.build_ns = sum(map(self._sampler.build_ns, grids)) + climbs_ns + drift_ns
        self._slice_size = max(1, min(_SLICE_ELEMENTS // elements, int(_SLICE_NS / self.build_ns)))

    def slices(
        self, count: int, progress: Progress | None, *, growing: bool = False, done: int = 0
    ) -> Iterator[tuple[Floats, Floats]]:
        """Builds `done` up to `count`. `growing` slices start small, for a caller that may stop."""
        if self.way.is_perfect:
            levels, cosines = self.peaks_of(self.draw(slice(0, 1)))
            for part in blocks(count - done, self._limit_count, _SLICE_ELEMENTS):
                report(progress, (done + part.stop) / count)
                size = part.stop - part.start
                yield levels.repeat(size, axis=0), cosines.repeat(size, axis=0)
            return
        for rows in self.slice_rows(count, growing=growing, done=done):
            found = self.peaks_of(self.draw(rows))
            report(progress, rows.stop / count)
            yield found

    def slice_rows(self, count: int, *, growing: bool, done: int) -> Iterator[slice]:
        """Which builds each of the `slices` holds."""
        most = self._slice_size
        least = int(np.clip(most // _FIRST_SHARE, *_FIRST_BUILDS)) if growing else most
        while done < count:
            size = min(max(least, done // 2), most, count - done)
            yield slice(done, done + size)
            done += size

    def draw(self, rows: slice, way: SignalWay | None = None) -> Builds:
        """Some of the seed's builds. Another `way` gives the same draws under its own tolerance."""
        return (way or self.way).draw(rows.stop - rows.start, seed=self._seed, first=rows.start)

    def peaks_of(self, builds: Builds, floors_db: Floats | None = None) -> tuple[Floats, Floats]:
        """One slice. A peak under its limit's `floors_db` (L,) may be only an upper bound."""
        count = len(builds)
        built = BuiltPatterns(self._sampler, builds)
        power = np.empty((count, self._limit_count))
        waves = np.empty((count, self._limit_count, 3))
        at_fixed = built.toward_all(self._fixed)
        power[:, self._points] = at_fixed[..., 1:].sum(axis=0)
        waves[:, self._points] = self._fixed[1:]
        references = at_fixed[0, :, :1].repeat(self._limit_count, axis=1)
        counts = references > _NO_BEAM
        references[:, self._in_dbi] = self._isotropic
        counts[:, self._in_dbi] = True

        floors = references * (0.0 if floors_db is None else 10 ** (floors_db / 10))
        stride = FINE if self.way.is_perfect else COARSE
        for n, grids in self._searched.items():
            power[:, n], waves[:, n] = highest(
                built, count, grids, stride, slope=self._slopes[n], floors=floors[:, n]
            )
        levels = db(np.divide(power, references, out=np.ones_like(power), where=counts))
        return levels, waves / np.linalg.norm(waves, axis=-1, keepdims=True)

    @cached_property
    def element_fields(self) -> tuple[float, Floats]:
        """The most that an element radiates toward the beam, and (L,) over each limit.

        Under a sloped mask that is relative to the slope, as the peaks are.
        """

        def largest(waves: Floats, slope: Slope | None = None) -> float:
            most = 0.0
            for part in blocks(len(waves), len(self.weights)):
                power = abs2(self.way.element_fields(waves[part])).sum(axis=0).max(axis=-1)
                most = max(most, (power / slope(waves[part]) if slope else power).max())
            return float(np.sqrt(most))

        fields = np.empty(self._limit_count)
        fields[self._points] = [largest(wave[None]) for wave in self._fixed[1:]]
        for n, grids in self._searched.items():
            pieces = (piece.held_waves()[1] for grid in grids for piece in grid.pieces())
            fields[n] = _BETWEEN_SAMPLES * max(largest(each, self._slopes[n]) for each in pieces)
        return largest(self._fixed[:1]), fields
