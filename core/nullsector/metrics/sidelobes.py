"""The highest sidelobes in visible space, and which of them are grating lobes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, blocks, read_only
from nullsector._common.memo import kept_with
from nullsector._common.progress import Progress, in_stages, report, stage
from nullsector._kernel.phasors import bulk_phasors
from nullsector.engine.plain.climbing import FINE, climb
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.lobes import grid_tops
from nullsector.engine.plain.peak import climb_grid
from nullsector.engine.plain.sky import MAX_WORK
from nullsector.engine.plain.sky_detail import SAMPLES_PER_LOBE
from nullsector.engine.plain.stages.path import path_cycles
from nullsector.engine.sky import has_coarse_search, may_reach
from nullsector.metrics.beam import SHALLOW_MINIMUM, Lobes
from nullsector.metrics.pattern import Pattern
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import Direction, direction_of, wave_vectors
from nullsector.model.tapers import taylor_a
from nullsector.pattern.search.region_grids import WHOLE_SKY, area_grids
from nullsector.pattern.search.specification import line_axis

# The highest `_KEPT` tops on a grid are refined, `_CLIMBED` at a time. After `_MOST_TURNS` such
# batches, a top is refined only if its bound is `_FAR_ABOVE` times the highest lobe so far.
_KEPT = 192
_CLIMBED = 16
_MOST_TURNS = 3
_FAR_ABOVE = 1.6
# In a grating lobe the elements add as they do in the beam, to within half a decibel.
_IN_PHASE = 0.944
# An element pattern leaves a lobe's top at least this high on the array factor's own lobe.
_ON_THE_LOBE = 0.5
# Under this level the first sidelobes may be too narrow for the grid of the whole sky.
_LOW_SIDELOBES = 0.01
# Past this much work, a coarse pass comes first. It covers `_NEAR_LOBES` lobes round the beam in
# full, and the rest of the sky with `_THIN_DENSITY` samples a lobe. The full search then skips the
# parts of the sky that cannot be as high as the best lobe of that pass.
_WORTH_A_COARSE_PASS = 1e7
_NEAR_LOBES = 40
_THIN_DENSITY = 0.125
# The rough time of one unit of `Pattern.work`.
_WORK_NS = 50.0
TOWARD_BEAM = np.array([0, 0.001, 0.01, 0.04, 0.1, 0.17, 0.27, 0.38, 0.55, 0.71])[:, None]
"""The shares of the way from a lobe's top to the beam at which a dip between them is sought."""


@dataclass(frozen=True, eq=False)
class Peaks:
    """The top of the beam, and the highest other lobes: unit wave vectors and levels."""

    beam: Floats
    beam_level: float
    waves: Floats
    levels: Floats
    warnings: tuple[str, ...] = ()


def peaks_on(cut: Cut, lobes: Lobes) -> Peaks:
    waves = cut.waves(np.append(lobes.peak, lobes.sidelobes))
    return Peaks(waves[0], lobes.peak_level, waves[1:], lobes.sidelobe_levels)


def sky_peaks(pattern: Pattern, on_cut: Peaks, progress: Progress | None) -> Peaks:
    """Search the visible disc, or as much of it round the beam as the limit on work allows."""
    design = pattern.design
    sky = pattern.sky
    beam, beam_level = _beam_top(pattern, on_cut.beam)

    def is_sidelobe(waves: Floats) -> NDArray[np.bool_]:
        path = waves[:, None] + TOWARD_BEAM * (beam - waves)[:, None]
        return dips_on_the_way(pattern, wave_vectors(path[..., 0], path[..., 1]), beam, beam_level)

    def round_beam(reach: Floats | float, density: float) -> list[Grid]:
        return area_grids(design, beam[:2] + WHOLE_SKY * reach @ sky.axes, density=density)

    grids = area_grids(design, WHOLE_SKY, density=SAMPLES_PER_LOBE)
    radius = 1.0
    warnings = []
    if (work := pattern.work(grids)) > MAX_WORK:
        while pattern.work(grids) > MAX_WORK / 10 and radius * sky.span > 2:
            radius *= 0.8
            grids = round_beam(radius, SAMPLES_PER_LOBE)[-1:]
        warnings.append(
            "The sky holds too many lobes to search them all. The peak sidelobe is the highest "
            f"along the cut and within {radius:.2g} of the beam in (u, v): a higher one may lie "
            "elsewhere."
        )
    searching = stage(progress, 0, 0.9)
    if _WORTH_A_COARSE_PASS < work <= MAX_WORK and has_coarse_search(sky):
        near = round_beam(_NEAR_LOBES / sky.rates, SAMPLES_PER_LOBE)[-1:]
        search = partial(_lobes_after_coarse_pass, pattern, grids, near, is_sidelobe, searching)
        # Several methods often give the same weights but for their scale, and share one search.
        first = pattern.weights[(np.abs(pattern.weights) > 0.55).argmax()]
        shape = (pattern.weights / first).round(8) + 0.0
        found = kept_with(design, "sidelobes", shape.tobytes(), search, most=16)
    else:
        found = highest_lobes(pattern, grids, is_sidelobe, searching)
    if (exact := pattern.in_double(found[:, 3].max(initial=0))) and exact.work(grids) < MAX_WORK:
        pattern = exact
        found = highest_lobes(exact, grids, is_sidelobe, stage(progress, 0.9, 1))
    level = found[:, 3].max(initial=0)
    if 0 < level < _LOW_SIDELOBES * beam_level:
        # Taylor's A: the main lobe is about A/L wide, and the first sidelobe 1/(AL).
        a = taylor_a(10 * math.log10(beam_level / level))
        near = round_beam((2 * a + 2) / sky.rates, 2 + 2 * a)[-1:]
        found = np.vstack([found, highest_lobes(pattern, near, is_sidelobe, None)])
    if warnings:
        found = np.vstack([found, np.column_stack([on_cut.waves, on_cut.levels])])
    return Peaks(beam, beam_level, found[:, :3], found[:, 3], tuple(warnings))


def dips_on_the_way(
    pattern: Pattern, paths: Floats, beam: Floats, beam_level: float
) -> NDArray[np.bool_]:
    """Whether the pattern dips on each of the `paths` (K, P, 3) from a lobe's top to the beam."""
    design = pattern.design
    levels = pattern.at(paths)
    own = levels[:, 0]
    deep = np.minimum(own * (1 - 1e-6), SHALLOW_MINIMUM * np.maximum(own, beam_level))
    # The beam of elements on one line, such as a mast, is a whole cone round that line.
    axis = kept_with(
        design.layout, "axis", None, lambda: line_axis(design.layout.positions), most=1
    )
    off_the_cone = axis is None or np.abs((paths[:, 0] - beam) @ axis) * design.span > 0.5
    return np.asarray((levels.min(axis=1) < deep) & off_the_cone)


def search_ns(pattern: Pattern) -> float:
    """The rough cost of `sky_peaks`."""
    sky = pattern.sky
    work = pattern.work(area_grids(pattern.design, WHOLE_SKY, density=SAMPLES_PER_LOBE))
    if work > MAX_WORK:
        work = MAX_WORK / 10
    elif work > _WORTH_A_COARSE_PASS and has_coarse_search(sky):
        # The coarse search gains by as much as the layout is denser at its core than a disc is.
        fullness = (4 * sky.positions[:, :2].std(axis=0) / sky.rates).prod()
        work *= float(np.clip(fullness**2, 0.15, 1))
    return _WORK_NS * work


def grating_lobes(pattern: Pattern, beam: Floats, waves: Floats) -> tuple[Direction, ...]:
    """The lobes that repeat the beam: the elements in use lag by whole cycles, not all by none.

    This is a matter of the layout alone, so coupling and element patterns do not hide them.
    """
    design = pattern.design
    positions = design.layout.positions[pattern.weights != 0]
    paths = path_cycles(positions, np.concatenate([beam[None], waves]), design.focus)
    if design.radiator is not None and not design.covers_sphere:
        paths[1:] = paths[0] + _lags_without_pull(design, positions, waves, paths[1:] - paths[0])
    in_phase = np.abs(bulk_phasors(paths - paths[0]).sum(axis=1)) >= _IN_PHASE * len(positions)
    kept = [0]
    for lobe in range(1, len(paths)):
        if in_phase[lobe] and np.ptp(paths[kept] - paths[lobe], axis=1).min() > 0.5:
            kept.append(lobe)
    return tuple(direction_of(waves[lobe - 1]) for lobe in kept[1:])


def _lags_without_pull(design: Design, positions: Floats, waves: Floats, lags: Floats) -> Floats:
    """The elements' `lags` (L, N) in each lobe, with the pull of the element pattern taken out.

    That pull moves the beam and a grating lobe toward each other, so the elements are not quite in
    phase at its top. What is left over whole cycles is then a tilt, which least squares finds.
    """
    look = path_cycles(positions, design.look_wave, design.focus)
    from_look = path_cycles(positions, waves, design.focus) - look
    phasors = np.exp(2j * np.pi * from_look)
    mean = phasors.mean(axis=1, keepdims=True)
    left_over = np.angle(phasors * mean.conj()) / (2 * np.pi)
    centred = positions[:, :2] - positions[:, :2].mean(axis=0)
    pulls = left_over @ np.linalg.pinv(centred, rcond=1e-6).T
    is_visible = np.linalg.norm(waves[:, :2] - pulls, axis=1) <= 1
    is_pulled = is_visible & (np.abs(mean[:, 0]) >= _ON_THE_LOBE)
    return np.where(is_pulled[:, None], from_look - pulls @ centred.T, lags)


def _beam_top(pattern: Pattern, start: Floats) -> tuple[Floats, float]:
    """Climb the beam in θ cos φ and θ sin φ, which turn back smoothly at the horizon."""
    sky = pattern.sky
    origin = start[:2] / np.sinc(math.acos(min(start[2], 1.0)) / np.pi)
    frame = sky.axes / (SAMPLES_PER_LOBE * sky.rates[:, None])

    def waves(moves: Floats) -> Floats:
        angles = origin + moves @ frame
        cosines = angles * np.sinc(np.linalg.norm(angles, axis=-1, keepdims=True) / np.pi)
        return wave_vectors(cosines[..., 0], cosines[..., 1])

    moves, levels = climb(lambda _, moves: pattern.at(waves(moves)), np.zeros((1, 2)), FINE)
    return waves(moves)[0], float(levels[0])


def _lobes_after_coarse_pass(
    pattern: Pattern,
    grids: list[Grid],
    near_beam: list[Grid],
    is_sidelobe: Callable[[Floats], NDArray[np.bool_]],
    progress: Progress | None,
) -> Floats:
    """`highest_lobes`, on the pieces that may hold one as high as a coarse pass finds."""
    thin = area_grids(pattern.design, WHOLE_SKY, density=_THIN_DENSITY)[-1:]
    seen = highest_lobes(pattern, near_beam + thin, is_sidelobe, None)
    known = float(pattern.at(seen[:, :3]).max(initial=0))
    wanted = may_reach(pattern.sky, known * pattern.beam, stage(progress, 0, 0.3))
    found = highest_lobes(pattern, grids, is_sidelobe, stage(progress, 0.3, 1), wanted)
    if wanted is not None and found[:, 3].max(initial=0) < known * (1 - 1e-4):
        # That lobe was a shoulder of the beam, so the coarse search asked for too much.
        found = highest_lobes(pattern, grids, is_sidelobe, stage(progress, 1, 1))
    return read_only(found)


def highest_lobes(
    pattern: Pattern,
    grids: list[Grid],
    is_sidelobe: Callable[[Floats], NDArray[np.bool_]],
    progress: Progress | None,
    wanted: Callable[[Grid], bool] | None = None,
) -> Floats:
    """The highest sidelobes (K, 4) on the `wanted` pieces: each one's wave vector, then level."""
    found = np.empty((0, 4))
    for grid, part in in_stages(grids, progress):
        if not (pieces := list(filter(wanted, grid.pieces()))):
            continue
        tops = _highest_tops(pattern, pieces, part)
        for turn, rows in enumerate(blocks(len(tops), 1, _CLIMBED)):
            # The first batch takes lobes well under the highest too, as they may be grating lobes.
            doubted = 1.0 if turn < _MOST_TURNS else _FAR_ABOVE
            needed = found[:, 3].max(initial=0) * (doubted if turn else 0.25)
            starts = tops[rows][tops[rows, 0] > needed]
            starts = starts[is_sidelobe(starts[:, 2:5])]
            for number in np.unique(starts[:, 1]).astype(np.intp):
                places = starts[starts[:, 1] == number, 5:]
                owners = np.zeros(len(places), dtype=np.intp)
                waves, levels, _ = climb_grid(pattern, pieces[number], owners, places)
                keep = (levels > 0) & _off_inner_edge(pattern, grid, waves)
                keep[keep] = is_sidelobe(waves[keep])
                found = np.vstack([found, np.column_stack([waves, levels])[keep]])
    return found


def _highest_tops(pattern: Pattern, pieces: list[Grid], progress: Progress | None) -> Floats:
    """A row for each top, highest first.

    Column 0 is a bound on its power, 1 the number of its piece, 2 to 4 its wave vector, and the
    rest are its indices on that piece.
    """
    kept = np.empty((0, 5 + len(pieces[0].shape)))
    floor = np.zeros(1)
    for number, piece in enumerate(pieces):
        tops = grid_tops(pattern.on_grid(np.zeros(1, dtype=np.intp), piece), floor, piece, _KEPT)
        waves = piece.waves(list(tops.places.T))
        numbers = np.full(len(tops.bounds), number)
        rows = np.column_stack([tops.bounds, numbers, waves, tops.places])
        kept = np.vstack([kept, rows[_off_inner_edge(pattern, piece, waves)]])
        kept = kept[np.argsort(-kept[:, 0])[:_KEPT]]
        floor[:] = 0.5 * kept[_MOST_TURNS * _CLIMBED :, 0].max(initial=0)
        report(progress, (number + 1) / len(pieces))
    return kept


def _off_inner_edge(pattern: Pattern, grid: Grid, waves: Floats) -> NDArray[np.bool_]:
    """False on the inner edge of the rings, where a top is only a slope up to the lattice."""
    is_rings = pattern.sky.depth and not (grid.is_even or pattern.design.covers_sphere)
    inner = pattern.sky.rim * (1 + 1e-9) if is_rings else -1.0
    return np.asarray(np.hypot(waves[:, 0], waves[:, 1]) > inner)
