"""The patterns behind the pictures of a plane that are opened on request: cuts, and a surface."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from nullsector import AzElMap
from nullsector._common.arrays import Complexes, Floats
from nullsector._common.progress import Progress, report, stage
from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.model.directions import Direction, Facing, az_el_vectors
from nullsector.model.facing import upward_axis
from nullsector.model.layout import Layout
from nullsector.model.rings import is_level_ring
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
Along = Literal["azimuth", "elevation", "phi"]


@dataclass(frozen=True, eq=False)
class AngleCut:
    """Expected power over N² against azimuth or elevation: u = cos el · sin az and v = sin el.

    The other angle is held at the beam's, `beam_at_deg`. Where the first null lies off that cut,
    the curve `power_through_null` holds it at `null_at_deg`. `marks_deg` has that null's place.
    Facing the zenith, azimuth is the bearing, and its cut goes all the way round the horizon.
    Otherwise a ring has a third cut for that, along φ with θ held. A beam along z lies on no such
    circle, so the cut is then at the horizon itself, and `is_through_beam` is false.
    """

    along: Along
    angles_deg: Floats
    curves: Curves
    beam_at_deg: float
    null_at_deg: float | None
    marks_deg: tuple[float, ...]
    is_through_beam: bool = True


@dataclass(frozen=True, eq=False)
class Surface:
    """Expected power over N² (rings, spokes) toward unit vectors over the sky.

    That is its front half, unless the design covers the sphere. With `holds_peaks` the lobes are
    finer than the mesh, and each point has the highest level near it.
    """

    waves: Floats
    power: Floats
    holds_peaks: bool


def _angles(design: Design, along: Along, at: Direction) -> tuple[float, float]:
    """A direction's angle along the cut, and the angle that the cut holds."""
    if along == "phi":
        bearing, el = at.bearing_el_deg
        return (90 - bearing) % 360, 90 - el
    az, el = at.bearing_el_deg if design.facing == "zenith" else at.az_el_deg
    return (az, el) if along == "azimuth" else (el, az)


def _waves(design: Design, along: Along, angles_deg: Floats, held_deg: float) -> Floats:
    if along == "phi":
        return az_el_vectors(90 - angles_deg, 90 - held_deg, "zenith")
    if along == "azimuth":
        return az_el_vectors(angles_deg, held_deg, design.facing)
    return az_el_vectors(held_deg, angles_deg, design.facing)


def _runs_round_z(design: Design, along: Along) -> bool:
    return along == "phi" or (along == "azimuth" and design.facing == "zenith")


def _limits(design: Design, along: Along) -> tuple[float, float]:
    """The whole range of the angle along the cut."""
    if _runs_round_z(design, along):
        return 0.0, 360.0
    if design.facing == "zenith" and not design.covers_sphere:
        return 0.0, 90.0
    end = 180.0 if design.covers_sphere and along == "azimuth" else 90.0
    return -end, end


def _stands_round_z(design: Design) -> bool:
    """Whether it is a ring or a mast. A cylinder about y has its whole turn in the azimuth cut."""
    layout = design.layout
    if layout.normals is not None and upward_axis(layout.normals)[2]:
        return True
    from_above = np.unique(layout.positions[:, :2].round(6) + 0.0, axis=0)
    return is_level_ring(Layout(from_above))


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
) -> tuple[AngleCut, ...]:
    cuts: list[Along] = ["azimuth", "elevation"]
    if design.facing == "forward" and _stands_round_z(design):
        cuts.insert(0, "phi")
    share = 1 / len(cuts)
    return tuple(
        _angle_cut(design, solution, along, stage(progress, share * done, share * (done + 1)))
        for done, along in enumerate(cuts)
    )


def _angle_cut(
    design: Design, solution: Solution, along: Along, progress: Progress | None
) -> AngleCut:
    look = design.look
    beam, held = _angles(design, along, look)
    is_through_beam = not _runs_round_z(design, along) or math.hypot(look.u, look.v) > 1e-9
    if not is_through_beam:
        _, held = _angles(design, along, Direction(1.0))
    aims = [
        *design.nulls,
        *(Direction(*each.centre, behind=each.behind) for each in design.sectors),
    ]
    null = _angles(design, along, aims[0]) if aims else None
    marks = () if null is None else (null[0],)
    # Where the whole cut has too many lobes, the part round the beam is drawn, with all of its own.
    step = min(
        math.degrees(1 / (_POINTS_PER_LOBE * max(sum(pattern_extent(design)), 1.0))),
        180 / (_LEAST_POINTS - 1),
    )
    reach = step * min(_MOST_TERMS / len(design.layout), 200_000) / 2
    first, last = _limits(design, along)
    low = max(beam - reach, first)
    high = min(beam + reach, last)
    exact = [angle for angle in (beam, *marks) if low < angle < high]
    angles = np.union1d(np.linspace(low, high, math.ceil((high - low) / step) + 1), exact)

    waves = partial(_waves, design, along, angles)
    sets = np.array([solution.weights, solution.unconstrained])
    power, plain = _power(design, sets, waves(held), stage(progress, 0, 0.5))
    curves = {"power": power, "power_unconstrained": plain}
    null_at = None
    if null is not None and abs(null[1] - held) > 1e-9:
        null_at = null[1]
        [curves["power_through_null"]] = _power(
            design, sets[:1], waves(null_at), stage(progress, 0.5, 1)
        )
    return AngleCut(along, angles, curves, held, null_at, marks, is_through_beam)


def is_finer_than_mesh(design: Design) -> bool:
    return design.span * math.pi / 2 / _RINGS > 0.5


def surface(
    design: Design, weights: Complexes, sky: PowerMap | AzElMap | None, progress: Progress | None
) -> Surface:
    """`sky` supplies the peaks between the points of the mesh."""
    rings = 2 * _RINGS if design.covers_sphere else _RINGS
    theta, phi = np.meshgrid(
        np.arange(rings + 1) * (np.pi / 2 / _RINGS),
        np.linspace(0, 2 * np.pi, _SPOKES, endpoint=False),
        indexing="ij",
    )
    waves = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    if not design.covers_sphere:
        waves[-1, :, 2] = 0
    # The mesh passes through the beam and the nulls, so that it shows their true levels.
    for at in (*design.nulls, design.look):
        if 0 < (nearest := _nearest(at.vector))[0] < 2 * _RINGS:
            waves[nearest] = at.vector
    power = _power(design, weights[None], waves.reshape(-1, 3), progress).reshape(waves.shape[:2])
    if sky is not None:
        pixels, levels = _pixels(sky, design.facing)
        np.maximum.at(power, _nearest(pixels), levels)
        poles = power[:: 2 * _RINGS]
        poles[:] = poles.max(axis=1, keepdims=True)
    closed = np.arange(_SPOKES + 1) % _SPOKES
    return Surface(waves[:, closed], power[:, closed], sky is not None)


def _pixels(sky: PowerMap | AzElMap, facing: Facing) -> tuple[Floats, Floats]:
    """The unit vectors (..., 3) of a map's pixels, and their power (...)."""
    if isinstance(sky, AzElMap):
        return az_el_vectors(sky.az_deg, sky.el_deg[:, None], facing), sky.power
    u, v = (cosines[sky.visible] for cosines in np.meshgrid(sky.u, sky.v))
    ahead = np.sqrt(np.maximum(1 - u * u - v * v, 0))
    return np.column_stack([u, v, ahead]), sky.power[sky.visible]


def _nearest(vectors: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The ring and the spoke of the mesh that are nearest to unit vectors (..., 3)."""
    u, v, w = np.moveaxis(vectors, -1, 0)
    ring = np.arctan2(np.hypot(u, v), w) / (np.pi / 2) * _RINGS
    spoke = np.arctan2(v, u) / (2 * np.pi) * _SPOKES
    return np.rint(ring).astype(np.intp), np.rint(spoke).astype(np.intp) % _SPOKES
