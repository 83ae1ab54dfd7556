"""Grids that cover a region of the sky, fine enough for a design's pattern."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.engine.plain.grids import Axis, Chart, Grid, Inside
from nullsector.engine.plain.sky_detail import SkyDetail, error_rms, is_visible
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.model.design import Design
from nullsector.model.directions import Direction, theta_of
from nullsector.model.layout import height_range
from nullsector.model.regions import BearingBox, Disc, ElevationBand, Rectangle, Region, Sector
from nullsector.pattern.targets import longest_delay, pattern_extent

WHOLE_SKY = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
"""An outline round all of visible space."""

# How finely a grid is sampled: its steps in each lobe of width 1/L, the steps that are added to
# those, and the `ramp` of each axis. A line has few samples in all, so it can have more of each.
_ALONG_A_LINE = (4.5, 4, 6)
_OVER_AN_AREA = (3.5, 2, 3)
_LEAST_LATTICE_STEPS = 32
# Past these sizes the FFT of an even grid pays for the extra grids along its edges.
_LARGE_LINE = 300
_LARGE_AREA = 1 << 15
# `fitted_grid` measures how fast the pattern changes on a trial grid of so many samples each way.
_PROBES = 9
# It takes only the element that lies furthest along each of these 125 directions.
_OUTWARD = np.indices((5, 5, 5)).reshape(3, -1) - 2.0
# An outline that bends by more than this at one point has a corner there.
_CORNER_RADIANS = 0.35


def grids_over(design: Design, target: Region | Direction, band: float = 0.0) -> list[Grid]:
    """Grids over a region or one direction, and over a `band` of frequencies."""
    return [replace(grid, behind=target.behind) for grid in _grids_in_front(design, target, band)]


def _grids_in_front(design: Design, target: Region | Direction, band: float) -> list[Grid]:
    if isinstance(target, Direction):
        return [fitted_grid(design, lambda: (target.u, target.v), [], band)]
    if type(target) is Sector:
        return line_grids(design, target.low, target.high, band)
    grid = _charted(design, target, band)
    if grid is not None and (grid.size <= _LARGE_AREA or band):
        return [grid]
    edges = [
        fitted_grid(design, _traced(run, target.contains), [(0, 1)], band, is_visible)
        for line in target.outline()
        for run in _between_corners(np.asarray(line, dtype=np.float64))
    ]
    return edges + area_grids(design, np.vstack(target.outline()), target.contains, band)


def line_grids(
    design: Design, low: float, high: float, band: float = 0.0, azimuth_deg: float = 0.0
) -> list[Grid]:
    """Grids from `low` to `high` along a line through the zenith."""
    stretch = partial(grid_in_angle, design, band=band, azimuth_deg=azimuth_deg)
    whole = stretch(low, high)
    has_own_spectrum = (
        design.coupling is not None or design.tolerance.delay or longest_delay(design)
    )
    if band and not (pattern_extent(design)[1] or has_own_spectrum):
        # A flat array's pattern depends on u·f alone. The highest frequency covers all of that
        # but what the inner end covers over the band.
        inner = max(low, min(high, 0.0))
        top = Axis(1 + band / 2)
        along = fitted_grid(design, whole.chart, [(theta_of(low), theta_of(high))]).axes[0]
        return [Grid(whole.chart, (along, top)), stretch(inner, inner)]
    is_flat = design.focus is None and not height_range(design.layout)
    if band or whole.size <= _LARGE_LINE or not is_flat:
        return [whole]
    # Even steps in u allow an FFT. They cover the middle, and a short grid covers each end.
    sky = SkyDetail(design)
    end = (high - low) * min(0.1, 40 / whole.size) + 2 * (1 - sky.rim)
    steps = math.ceil(_ALONG_A_LINE[0] * sky.span * (high - low - end))
    if steps < _LARGE_LINE / 2:
        return [whole]
    middle = Axis(low + end / 2, (high - low - end) / steps, steps)
    east = math.cos(math.radians(azimuth_deg))
    north = math.sin(math.radians(azimuth_deg))
    even = Grid(lambda s: (east * s, north * s), (middle, Axis(1.0)))
    return [even, stretch(low, low + end), stretch(high - end, high)]


def grid_in_angle(design: Design, low: float, high: float, band: float, azimuth_deg: float) -> Grid:
    """One grid along such a line. Its steps in θ keep the pattern smooth out to the horizon."""
    east = math.cos(math.radians(azimuth_deg))
    north = math.sin(math.radians(azimuth_deg))
    ranges = [(theta_of(low), theta_of(high))]
    return fitted_grid(design, lambda t: (east * np.sin(t), north * np.sin(t)), ranges, band)


def area_grids(
    design: Design,
    outline: Floats,
    contains: Inside | None = None,
    band: float = 0.0,
    density: float = _OVER_AN_AREA[0],
) -> list[Grid]:
    """Grids over all but the edge of an area that lies within the points `outline` (P, 2).

    They are an even lattice with `density` steps in each 1/L, and rings along the horizon.
    """
    sky = SkyDetail(design, turned=True)
    corners = (outline @ sky.axes.T).clip(-1, 1)
    ranges = list(zip(corners.min(axis=0).tolist(), corners.max(axis=0).tolist(), strict=True))
    axes = []
    for (low, high), rate in zip(ranges, sky.rates * (1 + band / 2), strict=True):
        steps = max(_LEAST_LATTICE_STEPS, math.ceil(density * rate * (high - low)))
        axes.append(Axis(low, (high - low) / steps, steps))
    axes.append(fitted_grid(design, sky.cosines, ranges, band).axes[-1] if band else Axis(1.0))

    def inside(u: Floats, v: Floats) -> NDArray[np.bool_]:
        seen = is_visible(u, v)
        return seen if contains is None else seen & contains(*np.broadcast_arrays(u, v))

    lattice = Grid(sky.cosines, tuple(axes), inside)
    if np.hypot(*outline.T).max() < sky.rim - 1e-9:
        return [lattice]
    return [replace(rings(design, 0.0, math.acos(sky.rim), band), inside=inside), lattice]


def rings(design: Design, low: float, high: float, band: float = 0.0) -> Grid:
    """All azimuths between two elevations, in radians."""

    def chart(elevation: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
        return np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth)

    return fitted_grid(design, chart, [(low, high), (0, 2 * np.pi)], band)


def fitted_grid(
    design: Design,
    chart: Chart,
    ranges: list[tuple[float, float]],
    band: float = 0.0,
    inside: Inside | None = None,
) -> Grid:
    """A grid over the `ranges` of a chart's coordinates, with steps that resolve every lobe.

    Along each axis, a lobe is as long as it takes two elements to drift one cycle apart in phase.
    """
    ranges = [*ranges, (1 - band / 2, 1 + band / 2)]
    free = [axis for axis, (low, high) in enumerate(ranges) if high > low]
    axes = [Axis(low) for low, _ in ranges]
    if not free:
        return Grid(chart, tuple(axes), inside)
    for axis in free:
        low, high = ranges[axis]
        step = (high - low) / (_PROBES - 1)
        axes[axis] = Axis(low + step, step, _PROBES - 3)
    probe = Grid(chart, tuple(axes))
    waves = probe.waves(probe.indices)
    positions = design.layout.positions
    reach = positions / (np.ptp(positions, axis=0) + 1e-9) @ _OUTWARD
    outermost = positions[reach.argmax(axis=0)]
    if design.covers_sphere:
        # The same steps serve the chart's mirror image behind the array.
        outermost = np.vstack([outermost, outermost * (1, 1, -1)])
    paths = path_cycles(outermost, waves.reshape(-1, 3), design.focus).reshape(*probe.shape, -1)
    blur = design.detail + 4 * error_rms(design)
    density, spare, ramp = _ALONG_A_LINE if len(free) == 1 else _OVER_AN_AREA
    for index, axis in enumerate(free):
        changes = np.diff(paths, axis=index)
        cycles = np.ptp(changes.reshape(*changes.shape[:-1], -1, _OUTWARD.shape[1]), axis=-1)
        cycles = cycles.max(axis=-1)
        cycles += blur * np.linalg.norm(np.diff(waves, axis=index), axis=-1)
        # Channels of unequal delay part in phase as the frequency changes.
        detuning = np.abs(np.diff(np.linalg.norm(waves, axis=-1), axis=index))
        cycles += (4 * design.tolerance.delay + longest_delay(design)) * detuning
        steps = math.ceil(density * (_PROBES - 1) * cycles.max()) + spare
        low, high = ranges[axis]
        axes[axis] = Axis(low, (high - low) / steps, steps, min(ramp, steps))
    return Grid(chart, tuple(axes), inside)


def _charted(design: Design, region: Region, band: float) -> Grid | None:
    """One grid whose sides are the region's edges. None for a region of the user's own."""
    if type(region) is Rectangle:
        ranges = [(region.u_low, region.u_high), (region.v_low, region.v_high)]
        return fitted_grid(design, lambda u, v: (u, v), ranges, band)
    if type(region) is ElevationBand:
        return rings(design, math.radians(region.low_deg), math.radians(region.high_deg), band)
    if type(region) is BearingBox:
        elevations = (math.radians(region.el_low_deg), math.radians(region.el_high_deg))
        bearings = (math.radians(region.bearing_low_deg), math.radians(region.bearing_high_deg))
        return fitted_grid(design, _compass, [elevations, bearings], band)
    if type(region) is not Disc:
        return None

    def square_to_disc(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        u = x * np.sqrt(1 - y**2 / 2)
        v = y * np.sqrt(1 - x**2 / 2)
        return region.u + region.radius * u, region.v + region.radius * v

    return fitted_grid(design, square_to_disc, [(-1, 1), (-1, 1)], band)


def _compass(elevation: Floats, bearing: Floats) -> tuple[Floats, Floats]:
    return np.cos(elevation) * np.sin(bearing), np.cos(elevation) * np.cos(bearing)


def _between_corners(line: Floats) -> list[Floats]:
    """A polyline (P, 2) as runs of points that bend only gently."""
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    sides = np.diff(line @ (1, 1j))
    corners = 1 + np.flatnonzero(np.abs(np.angle(sides[1:] / sides[:-1])) > _CORNER_RADIANS)
    return [line[a : b + 1] for a, b in zip([0, *corners], [*corners, len(line)], strict=True)]


def _traced(run: Floats, contains: Inside) -> Chart:
    """The edge along a run of points, from 0 to 1. Bisection moves its chords onto the curve."""
    points = run @ (1, 1j)
    sides = np.abs(np.diff(points))
    places = np.append(0, np.cumsum(sides)) / max(sides.sum(), 1e-300)
    if len(run) > 2:
        dense = np.linspace(0, 1, 4097)
        points = np.interp(dense, places, points)
        places = dense
        across = 0.1j * sides.max() * np.sign(np.gradient(points))
        left, right = (contains(end.real, end.imag) for end in (points + across, points - across))
        outward = across * (right.astype(int) - left)
        points = points - outward
        for _ in range(24):
            tried = points + outward
            points = np.where(contains(tried.real, tried.imag), tried, points)
            outward = outward / 2
    return lambda t: (np.interp(t, places, points.real), np.interp(t, places, points.imag))
