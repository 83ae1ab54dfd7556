"""A mask that starts on the beam's own skirt, and the main lobe that would fit the beam."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, db
from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.pattern.nominal import nominal_design
from nullsector.pattern.search.specification import line_azimuth_deg, main_lobe_half_width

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
    """The beam's level where the mask starts, and the half-width at which the beam has ended.

    There the skirt has come down to the nearby sidelobes, or to its first minimum.
    """

    level_db: float
    fitting_width: float


def cut_skirt(design: Design, weights: Complexes) -> CutSkirt | None:
    """None unless the skirt threatens the mask, and does so more than the sidelobes."""
    if design.mask is None:
        return None
    array = Response(nominal_design(design))
    width = main_lobe_half_width(design)
    # Over a band, the beam is wider at the low end, and a steered one squints.
    squint = math.hypot(design.look.u, design.look.v) * design.bandwidth / 2
    shrink = 1 - design.bandwidth / 2
    edge = max(width * shrink - squint, 0.0)
    at_edge = _levels_on_rays(array, weights, np.array([edge]))[:, 0]
    room_db = 0.0 if design.tolerance.is_perfect else _ROOM_FOR_ERRORS_DB
    if db(at_edge.max()) <= design.mask.level_db - room_db:
        return None
    reach = min(edge + _REACH_IN_LOBES / _narrowest_span(design), 2.0)
    distances = np.linspace(0, reach, _SAMPLES_PER_RAY)
    levels = _levels_on_rays(array, weights, distances)
    in_beam = np.array([np.arange(len(ray)) < _first_minimum(ray) for ray in levels])
    ends = distances[np.minimum(in_beam.sum(axis=1), len(distances) - 1)]
    skirt = float(at_edge[ends > edge].max(initial=0))
    sidelobes = float(levels[~in_beam & (distances >= edge)].max(initial=0))
    if not sidelobes or db(skirt) <= design.mask.level_db - room_db:
        return None
    if db(skirt) <= db(sidelobes) + _ABOVE_SIDELOBES_DB:
        return None
    last = np.flatnonzero((in_beam & (levels > sidelobes)).any(axis=0)).max()
    fitting = (distances[min(last + 1, len(distances) - 1)] + squint) / shrink
    if not width < fitting < 1:
        return None
    return CutSkirt(float(db(skirt)), float(f"{1.005 * fitting:.3g}"))


def narrow_main_lobe(design: Design, weights: Complexes) -> Iterator[str]:
    if design.mask is None or (skirt := cut_skirt(design, weights)) is None:
        return
    which = "The automatic main lobe" if design.mask.main_lobe is None else "The main lobe"
    yield (
        f"{which} cuts the beam's skirt: the mask starts {main_lobe_half_width(design):g} from "
        f"the beam, where the beam itself is still at {skirt.level_db:.1f} dB. A main lobe "
        f"half-width of {skirt.fitting_width:g} fits these weights."
    )


def _levels_on_rays(array: Response, weights: Complexes, distances: Floats) -> Floats:
    """The power (R, D) over the beam's, outward from the beam. It is 0 beyond the horizon."""
    design = array.design
    if (azimuth_deg := line_azimuth_deg(design)) is None:
        turns = np.exp(2j * np.pi * np.arange(_RAYS_ON_A_PLANE) / _RAYS_ON_A_PLANE)
    else:
        turns = np.exp(1j * math.radians(azimuth_deg)) * np.array([1, -1])
    places = complex(design.look.u, design.look.v) + np.outer(turns, distances)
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
    variances = np.linalg.eigvalsh(np.cov(design.layout.positions[:, :2].T, bias=True))
    variance = variances[0] if line_azimuth_deg(design) is None else variances[1]
    return max(math.sqrt(12 * max(variance, 0.0)), 0.5)
