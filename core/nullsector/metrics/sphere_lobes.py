"""The highest sidelobes of an array that is not flat, over the whole sphere."""

import math

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress
from nullsector.engine.plain.climbing import FINE, climb
from nullsector.engine.plain.sky import MAX_WORK
from nullsector.engine.plain.sky_detail import SAMPLES_PER_LOBE
from nullsector.metrics.pattern import Pattern
from nullsector.metrics.sidelobes import TOWARD_BEAM, Peaks, dips_on_the_way, highest_lobes
from nullsector.model.geometry.facing import axes_toward
from nullsector.pattern.search.sphere_grids import cube_faces, face


def sphere_peaks(pattern: Pattern, on_cut: Peaks, progress: Progress | None) -> Peaks:
    """Search the sphere, or as much of it round the beam as the limit on work allows."""
    design = pattern.design
    beam, beam_level = _beam_top(pattern, on_cut.beam)

    def is_sidelobe(waves: Floats) -> NDArray[np.bool_]:
        return dips_on_the_way(pattern, _great_circles(waves, beam), beam, beam_level)

    grids = cube_faces(design)
    warnings = []
    if pattern.work(grids) > MAX_WORK:
        half_angle = math.pi / 4
        while pattern.work(grids) > MAX_WORK / 10 and half_angle * design.span > 2:
            half_angle *= 0.8
            grids = [face(design, axes_toward(beam), half_angle)]
        warnings.append(
            "The sphere holds too many lobes to search them all. The peak sidelobe is the highest "
            f"along the cut and within {math.degrees(half_angle):.2g}° of the beam: a higher one "
            "may lie elsewhere."
        )
    found = highest_lobes(pattern, grids, is_sidelobe, progress)
    if (exact := pattern.in_double(found[:, 3].max(initial=0))) and exact.work(grids) < MAX_WORK:
        found = highest_lobes(exact, grids, is_sidelobe, None)
    if warnings:
        found = np.vstack([found, np.column_stack([on_cut.waves, on_cut.levels])])
    return Peaks(beam, beam_level, found[:, :3], found[:, 3], tuple(warnings))


def _great_circles(waves: Floats, beam: Floats) -> Floats:
    """Points (K, P, 3) on the way from each of the unit vectors (K, 3) to the beam."""
    cosines = waves @ beam
    sideways = waves - np.outer(cosines, beam)
    sines = np.linalg.norm(sideways, axis=1)
    # From straight behind the beam, any way will do.
    sideways[sines < 1e-9] = axes_toward(beam)[0]
    sideways /= np.linalg.norm(sideways, axis=1, keepdims=True)
    angles = np.arctan2(sines, cosines)[:, None, None] * (1 - TOWARD_BEAM)
    return np.asarray(np.cos(angles) * beam + np.sin(angles) * sideways[:, None])


def _beam_top(pattern: Pattern, start: Floats) -> tuple[Floats, float]:
    """Climb the beam in the plane that touches the sphere at `start`."""
    steps = axes_toward(start)[:2] / (SAMPLES_PER_LOBE * pattern.sky.span)

    def waves(moves: Floats) -> Floats:
        points = start + moves @ steps
        return np.asarray(points / np.linalg.norm(points, axis=-1, keepdims=True))

    moves, levels = climb(lambda _, moves: pattern.at(waves(moves)), np.zeros((1, 2)), FINE)
    return waves(moves)[0], float(levels[0])
