"""Cuts of the pattern in azimuth and elevation, through the beam and the first null."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, in_stages, stage
from nullsector.model.design import Design
from nullsector.model.directions import Direction, az_el_vectors
from nullsector.model.geometry.curvature import is_level_ring
from nullsector.model.geometry.facing import upward_axis
from nullsector.model.layout import Layout
from nullsector.pattern.targets import pattern_extent
from nullsector.pattern.toward import power_toward
from nullsector.synthesis import Solution

_POINTS_PER_LOBE = 6
_LEAST_POINTS = 721
# Elements times directions of a whole cut.
_MOST_TERMS = 100_000_000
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
    curves: dict[str, Floats]
    beam_at_deg: float
    null_at_deg: float | None
    marks_deg: tuple[float, ...]
    is_through_beam: bool = True

    @staticmethod
    def all_of(
        design: Design, solution: Solution, progress: Progress | None
    ) -> tuple["AngleCut", ...]:
        cuts: list[Along] = ["azimuth", "elevation"]
        if design.facing == "forward" and _stands_round_z(design):
            cuts.insert(0, "phi")
        return tuple(
            _angle_cut(design, solution, along, step) for along, step in in_stages(cuts, progress)
        )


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
    power, plain = power_toward(design, sets, waves(held), stage(progress, 0, 0.5))
    curves = {"power": power, "power_unconstrained": plain}
    null_at = None
    if null is not None and abs(null[1] - held) > 1e-9:
        null_at = null[1]
        [curves["power_through_null"]] = power_toward(
            design, sets[:1], waves(null_at), stage(progress, 0.5, 1)
        )
    return AngleCut(along, angles, curves, held, null_at, marks, is_through_beam)
