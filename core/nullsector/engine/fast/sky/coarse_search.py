"""Where in the sky a high lobe may be, from a grid too coarse to show the lobes.

Between four samples, an element's phasor differs from its bilinear interpolation by at most
(π Δa x)²/2 + (π Δb y)²/2. So the field in a cell exceeds that at its highest corner by no more than
the weighted sum of those errors, which is called the slack here. The slack depends on the array's
rms width, and the fine grid on its whole extent. So an array with a dense core and a few far
elements gains most.

Near the horizon a cell's corner may be out of sight, and heights make the pattern finer. That belt
of the sky is searched in the same way, on a grid of azimuth and elevation.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Floats, Indices, abs2, blocks, phasors
from nullsector._common.progress import Progress, report
from nullsector._kernel.plane_tiles import TILE, TileSum, single_sum
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import Sky
from nullsector.engine.plain.sky_detail import SAMPLES_PER_LOBE, is_visible
from nullsector.model.directions import wave_vectors

# Steps that are tried, in steps of the fine grid.
_COARSENESS = (8, 6, 5, 4, 3.5, 3, 2.5, 2)
# A coarse sample is examined on the fine grid if it comes within the slack of the level sought. The
# grid pays only if that takes this many times the rms field, which one sample in 500 reaches.
_RARE_FIELD = 2.5
# The same for the belt at the horizon. It has few samples, so one in 25 may be examined.
_BELT_FIELD = 1.8
# A lobe has a sample of the fine grid with this share of its field.
_SEEN_FIELD = 0.75
# A grating lobe is wanted even where errors or elements lower it. It has this share of the beam.
_GRATING_FIELD = 0.8
_HEIGHT_ERROR = 0.02
# With this share of a tile to look at again, it is quicker to search it all.
_MOST_DOUBTFUL = 0.1
_CELLS = 512
# In the belt, a step in elevation turns the phases by this share of what one in azimuth does.
_RISE_SHARE = 0.4


def may_reach(sky: Sky, power: float, progress: Progress | None) -> Callable[[Grid], bool] | None:
    """A test that a piece of the sky passes if it may reach this unscaled `power`.

    None if no coarser grid could tell.
    """
    way, weights = sky.way.absorbing_channel_gains(sky.weights)
    design = way.design
    sources = way.sources(weights)
    beam = abs(complex(sources @ phasors(design.surveyed.positions @ design.look_wave[0])))
    field = min(math.sqrt(power / _most_gain(way)), _GRATING_FIELD * beam)
    for coarseness in _COARSENESS:
        steps = coarseness / (SAMPLES_PER_LOBE * sky.rates)
        sampled, slack = _slack(sky, sources, steps)
        if field - slack > _RARE_FIELD * math.sqrt(abs2(sampled).sum()):
            search = _Search(sky, sources, field, steps, math.ceil(coarseness))
            search.cover_belt()
            search.cover_lattice(progress)
            return search.is_high_in
    return None


class _Search:
    """Marks the cells of the sky, along its `axes`, where the sources' sum may reach `field`.

    The coarse grid has these `steps`, and each holds `parts` steps of the fine one.
    """

    def __init__(
        self, sky: Sky, sources: Complexes, field: float, steps: Floats, parts: int
    ) -> None:
        self._sky = sky
        self._sources = sources
        self._field = field
        self._steps = steps
        self._parts = parts
        self._has_belt = False
        self._is_high = np.zeros((_CELLS, _CELLS), dtype=np.bool_)

    def is_high_in(self, piece: Grid) -> bool:
        """Whether a marked cell lies in a piece of the fine grid, or of the rings."""
        if piece.is_even:
            spans = [_cells(x.low, x.low + x.step * x.steps, 2 * x.step) for x in piece.free_axes]
        elif self._has_belt:
            indices = (np.linspace(0, count - 1, count // 8 + 2) for count in piece.shape)
            waves = piece.waves(np.meshgrid(*indices))
            places = waves[..., :2].reshape(-1, 2) @ self._sky.axes.T
            spans = [_cells(x.min(), x.max(), 1 / self._sky.rates.max()) for x in places.T]
        else:
            return True
        return bool(self._is_high[tuple(spans)].any())

    def cover_lattice(self, progress: Progress | None) -> None:
        sky = self._sky
        steps = self._steps
        sampled, slack = _slack(sky, self._sources, steps)
        fine_slack = _slack(sky, self._sources, steps / self._parts)[1]
        tiles = TileSum(sky.positions, sampled, (steps[0], steps[1]), _HEIGHT_ERROR)
        columns, rows = (
            [points[part] for part in blocks(len(points), 1, TILE)]
            for points in (np.arange(-1, 1 + step, step) for step in steps)
        )
        # Nearer the horizon than this a cell may have lost its highest corner.
        edge = min(1 - float(np.hypot(*steps)), sky.rim)
        for row, b in enumerate(rows):
            for column, a in enumerate(columns):
                report(progress, (row + column / len(columns)) / len(rows))
                if not (visible := is_visible(a, b[:, None])).any():
                    continue
                doubtful = tiles.power(a, b, visible) >= (self._field - slack) ** 2
                if not self._has_belt:
                    doubtful |= ~is_visible(a / edge, b[:, None] / edge)
                doubtful &= visible
                if np.count_nonzero(doubtful) > _MOST_DOUBTFUL * TILE**2:
                    whole_tile = _cells(a[0], a[-1], steps[0]), _cells(b[0], b[-1], steps[1])
                    self._is_high[whole_tile] = True
                    continue
                places = self._fine_samples(doubtful) * steps + (a[0], b[0])
                self._look_at(wave_vectors(*places[is_visible(*places.T)].T), fine_slack)

    def cover_belt(self) -> None:
        """Search the belt at the horizon, unless the fine grid is quicker there."""
        sky = self._sky
        turn = float(self._steps.min())
        top = math.acos(max(sky.rim - float(np.hypot(*self._steps)), 0.0))
        rows = math.ceil(top * (math.sin(top) + sky.heights / sky.span) / (_RISE_SHARE * turn))
        if rows > 2 * self._parts**2:
            return
        rise = top / rows
        sizes = np.abs(self._sources)
        offsets = np.abs(sky.positions - sizes @ sky.positions / sizes.sum())
        radii = np.hypot(*offsets[:, :2].T)
        heights = offsets[:, 2]
        # As on the lattice, but the phases also bend along each axis.
        slopes = (turn * radii) ** 2 + (rise * (radii * math.sin(top) + heights)) ** 2
        bends = turn**2 * radii + rise**2 * (radii + heights)
        errors = np.pi**2 / 2 * slopes + np.pi / 4 * bends
        sampled = self._sources * (errors < 1)
        slack = float(sizes @ np.minimum(errors, 1))
        if self._field - slack < _BELT_FIELD * math.sqrt(abs2(sampled).sum()):
            return

        def waves(places: Floats) -> Floats:
            elevation = np.maximum(places[:, 1] * rise, 0)
            across = np.cos(elevation) * np.exp(1j * places[:, 0] * turn)
            return np.column_stack([across.real, across.imag, np.sin(elevation)])

        fine_slack = float(sizes @ np.minimum(errors / self._parts**2, 1))
        for part in blocks(math.ceil(2 * np.pi / turn) + 1, rows + 1, TILE**2 // 8):
            grid = np.stack(np.meshgrid(np.arange(part.start, part.stop), np.arange(rows + 1)), -1)
            fields = single_sum(sky.positions, sampled, waves(grid.reshape(-1, 2)))
            doubtful = np.abs(fields).reshape(rows + 1, -1) >= self._field - slack
            self._look_at(waves(self._fine_samples(doubtful) + grid[0, 0]), fine_slack)
        self._has_belt = True

    def _fine_samples(self, doubtful: NDArray[np.bool_]) -> Floats:
        """The fine samples (M, 2) of the four cells round each of these [b, a], in coarse steps."""
        parts = self._parts
        rows, columns = np.nonzero(doubtful)
        near = np.arange(-parts, parts + 1)
        # They are numbered row by row, from one cell before the grid, so that repeats can go.
        side = parts * (doubtful.shape[1] + 2)
        centres = parts * (side * (rows + 1) + columns + 1)
        numbers = np.sort(centres[:, None, None] + side * near[:, None] + near, axis=None)
        numbers = numbers[np.diff(numbers, prepend=-1) > 0]
        return np.asarray(np.column_stack([numbers % side, numbers // side]) / parts - 1)

    def _look_at(self, waves: Floats, slack: float) -> None:
        """Mark those of the fine samples (M, 3) that may be on a high lobe."""
        fields = np.abs(single_sum(self._sky.positions, self._sources, waves))
        seen = fields >= max(_SEEN_FIELD * self._field, self._field - slack)
        self._is_high[tuple(_cell(waves[seen, :2].T))] = True


def _cell(places: Floats) -> Indices:
    return np.asarray(np.clip((places + 1) / 2 * _CELLS, 0, _CELLS - 1), dtype=np.intp)


def _cells(low: float, high: float, margin: float) -> slice:
    first, last = (int((place + 1) / 2 * _CELLS) for place in (low - margin, high + margin))
    return slice(min(max(first, 0), _CELLS - 1), last + 1)


def _slack(sky: Sky, sources: Complexes, steps: Floats) -> tuple[Complexes, float]:
    """The sources that are worth sampling at these steps, and the slack of the whole field."""
    sizes = np.abs(sources)
    offsets = np.abs(sky.positions - sizes @ sky.positions / sizes.sum())
    # Toward the rim a height acts as a shift sideways.
    slope = sky.rim / math.sqrt(1 - sky.rim**2) if sky.heights else 0.0
    errors = ((np.pi * steps * (offsets[:, :2] + slope * offsets[:, 2:])) ** 2).sum(axis=1) / 2
    errors += _HEIGHT_ERROR * bool(sky.heights)
    return sources * (errors < 1), float(sizes @ np.minimum(errors, 1))


def _most_gain(way: SignalWay) -> float:
    """The most that errors and the element pattern multiply a high lobe's power by."""
    channel = way.channel.hardware
    gain = channel.mean**2 + channel.variance
    if way.element is None:
        return gain
    count = 32 + min(math.ceil(8 * way.design.detail), 224)
    radii = np.sin(np.linspace(0, np.pi / 2, count))[:, None]
    azimuths = np.linspace(0, 2 * np.pi, 4 * count)
    waves = wave_vectors(radii * np.cos(azimuths), radii * np.sin(azimuths)).reshape(-1, 3)
    return 1.05 * gain * float(way.element_power(waves).max())
