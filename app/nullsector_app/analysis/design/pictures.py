"""The patterns behind the pictures of a plane that are opened on request: cuts, and a surface."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress, report, stage
from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.model.directions import wave_vectors
from nullsector.pattern.maps import PowerMap
from nullsector.pattern.targets import pattern_extent
from nullsector.synthesis import Solution
from nullsector_app.analysis.design.curves import Curves

_POINTS_PER_LOBE = 6
_LEAST_POINTS = 721
# Elements times directions: of a whole cut, and between two reports of progress.
_MOST_TERMS = 100_000_000
_TERMS_AT_ONCE = 2_000_000
_RINGS = 60
_SPOKES = 144


@dataclass(frozen=True, eq=False)
class AngleCut:
    """Expected power over N² against azimuth or elevation: u = cos el · sin az and v = sin el.

    The other angle is held at the beam's, `beam_at_deg`. Where the first null lies off that cut,
    the curve `power_through_null` holds it at `null_at_deg`. `marks_deg` has that null's place.
    """

    along: Literal["azimuth", "elevation"]
    angles_deg: Floats
    curves: Curves
    beam_at_deg: float
    null_at_deg: float | None
    marks_deg: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Surface:
    """Expected power over N² (rings, spokes) toward unit vectors over the front half of the sky.

    With `holds_peaks` the lobes are finer than the mesh, and each point has the highest level
    near it.
    """

    waves: Floats
    power: Floats
    holds_peaks: bool


def _angles_deg(u: float, v: float) -> tuple[float, float]:
    """Azimuth and elevation."""
    ahead = math.sqrt(max(1 - u * u - v * v, 0.0))
    return math.degrees(math.atan2(u, ahead)), math.degrees(math.asin(max(-1.0, min(v, 1.0))))


def _power(design: Design, sets: Complexes, waves: Floats, progress: Progress | None) -> Floats:
    response = Response(design)
    count = len(design.layout)
    blocks = np.array_split(waves, min(len(waves), math.ceil(count * len(waves) / _TERMS_AT_ONCE)))
    parts = []
    for done, block in enumerate(blocks):
        report(progress, done / len(blocks))
        parts.append(response.power(sets, block))
    return np.concatenate(parts, axis=-1) / count**2


def angle_cuts(
    design: Design, solution: Solution, progress: Progress | None
) -> tuple[AngleCut, AngleCut]:
    return (
        _angle_cut(design, solution, 0, stage(progress, 0, 0.5)),
        _angle_cut(design, solution, 1, stage(progress, 0.5, 1)),
    )


def _angle_cut(
    design: Design, solution: Solution, axis: int, progress: Progress | None
) -> AngleCut:
    beam = _angles_deg(design.look.u, design.look.v)
    aims = [(null.u, null.v) for null in design.nulls] + [each.centre for each in design.sectors]
    null = _angles_deg(*aims[0]) if aims else None
    marks = () if null is None else (null[axis],)
    # Where the whole cut has too many lobes, the part round the beam is drawn, with all of its own.
    step = min(
        math.degrees(1 / (_POINTS_PER_LOBE * max(sum(pattern_extent(design)), 1.0))),
        180 / (_LEAST_POINTS - 1),
    )
    reach = step * min(_MOST_TERMS / len(design.layout), 200_000) / 2
    low = max(beam[axis] - reach, -90.0)
    high = min(beam[axis] + reach, 90.0)
    exact = [angle for angle in (beam[axis], *marks) if low < angle < high]
    angles = np.union1d(np.linspace(low, high, math.ceil((high - low) / step) + 1), exact)

    def waves(held_deg: float) -> Floats:
        moving = np.radians(angles)
        held = np.full(len(angles), math.radians(held_deg))
        az, el = (held, moving) if axis else (moving, held)
        return wave_vectors(np.cos(el) * np.sin(az), np.sin(el))

    sets = np.array([solution.weights, solution.unconstrained])
    held = beam[1 - axis]
    power, plain = _power(design, sets, waves(held), stage(progress, 0, 0.5))
    curves = {"power": power, "power_unconstrained": plain}
    null_at = None
    if null is not None and abs(null[1 - axis] - held) > 1e-9:
        null_at = null[1 - axis]
        [curves["power_through_null"]] = _power(
            design, sets[:1], waves(null_at), stage(progress, 0.5, 1)
        )
    return AngleCut("elevation" if axis else "azimuth", angles, curves, held, null_at, marks)


def is_finer_than_mesh(design: Design) -> bool:
    return design.span * math.pi / 2 / _RINGS > 0.5


def surface(
    design: Design, weights: Complexes, sky: PowerMap | None, progress: Progress | None
) -> Surface:
    """`sky` supplies the peaks between the points of the mesh."""
    theta = np.linspace(0, np.pi / 2, _RINGS + 1)[:, None]
    phi = np.linspace(0, 2 * np.pi, _SPOKES, endpoint=False)
    waves = wave_vectors(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi))
    # The mesh passes through the beam and the nulls, so that it shows their true levels.
    for at in (*design.nulls, design.look):
        if (nearest := _nearest(np.array(at.u), np.array(at.v)))[0] > 0:
            waves[nearest] = wave_vectors(at.u, at.v)
    power = _power(design, weights[None], waves.reshape(-1, 3), progress).reshape(waves.shape[:2])
    if sky is not None:
        u, v = np.meshgrid(sky.u, sky.v)
        np.maximum.at(power, _nearest(u[sky.visible], v[sky.visible]), sky.power[sky.visible])
        power[0] = power[0].max()
    closed = np.arange(_SPOKES + 1) % _SPOKES
    return Surface(waves[:, closed], power[:, closed], sky is not None)


def _nearest(u: Floats, v: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The ring and the spoke of the mesh."""
    ring = np.arcsin(np.minimum(np.hypot(u, v), 1)) / (np.pi / 2) * _RINGS
    spoke = np.arctan2(v, u) / (2 * np.pi) * _SPOKES
    return np.rint(ring).astype(np.intp), np.rint(spoke).astype(np.intp) % _SPOKES
