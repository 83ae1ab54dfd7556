"""A mask that starts on the beam's own skirt, and the main lobe that would fit the beam."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, db
from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.model.geometry.facing import axes_toward
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.nominal import nominal_design
from nullsector.pattern.search.distances import Distance
from nullsector.pattern.search.specification import (
    line_azimuth_deg,
    main_lobe_half_width,
    placed_mask,
)
from nullsector.pattern.search.sphere_grids import round_the_beam
from nullsector.pattern.squint import beam_drift

_RAYS_ON_A_PLANE = 24
# Each ray runs this many beamwidths, of 1/L each, past the mask's edge.
_REACH_IN_LOBES = 8
_SAMPLES_PER_RAY = 160
# A skirt that comes this near the mask fails in some builds.
_ROOM_FOR_ERRORS_DB = 3.0
# Weights that were designed for the mask leave the skirt level with the sidelobes.
_ABOVE_SIDELOBES_DB = 1.0


@dataclass(frozen=True)
class CutSkirt:
    """Where the beam stands highest against the mask, and where the beam has ended.

    `level_db` and `mask_db` are the beam's level and the mask's at the distance `at`. At
    `fitting_width` the skirt has come down to the nearby sidelobes, or to its first minimum.
    Distances are the mask's own: in (u, v), or angles in radians if it has corners.
    """

    at: float
    level_db: float
    mask_db: float
    fitting_width: float


def cut_skirt(design: Design, weights: Complexes) -> CutSkirt | None:
    """None unless the skirt threatens the mask, and does so more than the sidelobes."""
    if design.mask is None:
        return None
    array = Response(nominal_design(design))
    mask = placed_mask(design)
    beam = 10 ** (beam_on_mask_db(design, weights) / 10)
    # Over a band, the beam is wider at the low end, and a steered one squints.
    per_cosine = mask.distance.per_cosine
    squint = per_cosine * beam_drift(design)
    shrink = 1 - design.bandwidth / 2
    edge = max(mask.start * shrink - squint, 0.0)
    at_edge = beam * _levels_on_rays(array, weights, mask.distance, np.array([edge]))
    room_db = 0.0 if design.tolerance.is_perfect else _ROOM_FOR_ERRORS_DB
    if db(at_edge.max()) <= mask.levels_db.min() - room_db:
        return None
    reach = edge + _REACH_IN_LOBES * per_cosine / _narrowest_span(design)
    distances = np.linspace(0, min(reach, max(2.0, mask.distance.farthest)), _SAMPLES_PER_RAY)
    levels = _levels_on_rays(array, weights, mask.distance, distances)
    in_beam = np.array([np.arange(len(ray)) < _first_minimum(ray) for ray in levels])
    ends = distances[np.minimum(in_beam.sum(axis=1), len(distances) - 1)]

    # Where each sample lies under the mask, at the end of the band that is the worse for it.
    places = np.maximum((distances + squint) / shrink, mask.start)
    excess = beam * levels / 10 ** (mask.level_db(places) / 10)
    is_masked = distances >= edge
    sidelobes = float(excess[~in_beam & is_masked].max(initial=0))
    at_start = at_edge[ends > edge].max(initial=0) / 10 ** (mask.levels_db[0] / 10)
    skirt = np.append(at_start, (excess * (in_beam & is_masked)).max(axis=0))
    skirt_db = float(db(skirt.max()))
    if not sidelobes or skirt_db <= max(-room_db, float(db(sidelobes)) + _ABOVE_SIDELOBES_DB):
        return None
    last = np.flatnonzero((in_beam & (excess > sidelobes)).any(axis=0)).max(initial=0)
    fitting = (distances[min(last + 1, len(distances) - 1)] + squint) / shrink
    if not mask.start < fitting < per_cosine:
        return None
    at = np.append(mask.start, places)[skirt.argmax()]
    mask_db = float(mask.level_db(at))
    if design.covers_sphere and not design.mask.corners:
        fitting = math.sin(fitting)
    return CutSkirt(float(at), mask_db + skirt_db, mask_db, float(f"{1.005 * fitting:.3g}"))


def narrow_main_lobe(design: Design, weights: Complexes) -> Iterator[str]:
    if design.mask is None or (skirt := cut_skirt(design, weights)) is None:
        return
    if design.mask.corners:
        unit = "dBi" if design.mask.dbi else "dB"
        yield (
            f"The mask starts inside the main lobe: {math.degrees(skirt.at):.3g}° from the look "
            f"direction the beam itself is still at {skirt.level_db:.1f} {unit}, and the mask is "
            f"at {skirt.mask_db:.1f} {unit}. Start the mask at "
            f"{math.degrees(skirt.fitting_width):.3g}°, or narrow the beam."
        )
        return
    which = "The automatic main lobe" if design.mask.main_lobe is None else "The main lobe"
    yield (
        f"{which} cuts the beam's skirt: the mask starts {main_lobe_half_width(design):g} from "
        f"the beam, where the beam itself is still at {skirt.level_db:.1f} dB. A main lobe "
        f"half-width of {skirt.fitting_width:g} fits these weights."
    )


def _levels_on_rays(
    array: Response, weights: Complexes, distance: Distance, distances: Floats
) -> Floats:
    """The power (R, D) over the beam's, outward from the beam. It is 0 beyond the horizon."""
    look = complex(distance.look.u, distance.look.v)
    turns = 2 * np.pi * np.arange(_RAYS_ON_A_PLANE)[:, None] / _RAYS_ON_A_PLANE
    if array.design.covers_sphere:
        rays = np.stack(round_the_beam(array.design, distances, turns), axis=-1)
        power = array.power(weights, rays.reshape(-1, 3)).reshape(rays.shape[:2])
        return np.asarray(power / abs2(array.look @ weights))
    if distance.azimuth_deg is None:
        u, v = distance.around(distances, turns)
        places = u + 1j * v
        hidden = np.array([distance.hidden_turn(each) for each in distances])
        visible = np.abs(np.angle(np.exp(1j * (turns - distance.outward)))) >= hidden
        visible &= distances <= distance.farthest
    else:
        along = distance.on_line(np.outer([1, -1], distances)) - distance.middle
        places = look + complex(*distance.heading) * along
        visible = np.abs(places) <= 1
    levels = np.zeros(places.shape)
    if visible.any():
        waves = wave_vectors(places[visible].real, places[visible].imag)
        levels[visible] = array.power(weights, waves) / abs2(array.look @ weights)
    return levels


def _first_minimum(ray: Floats) -> int:
    """Where the level first rises again, once it has fallen to half power."""
    has_fallen = np.maximum.accumulate(ray < 0.5)
    rising = np.flatnonzero(has_fallen[:-1] & (ray[1:] > ray[:-1]))
    return int(rising[0]) if len(rising) else len(ray)


def _narrowest_span(design: Design) -> float:
    """The aperture that sets the beam's widest cut: √12 times the elements' rms spread."""
    across = axes_toward(design.look_wave[0])[:2] if design.covers_sphere else np.eye(3)[:2]
    variances = np.linalg.eigvalsh(np.cov(across @ design.layout.positions.T, bias=True))
    variance = variances[0] if line_azimuth_deg(design) is None else variances[1]
    return max(math.sqrt(12 * max(variance, 0.0)), 0.5)
