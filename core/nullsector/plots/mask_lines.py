"""The lines that show a mask, along a cut and on the map of the sky."""

import itertools
import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.pattern.search.distances import Distance, TrueAngle
from nullsector.pattern.search.placed_mask import PlacedMask
from nullsector.pattern.search.specification import main_lobe_half_width, placed_mask
from nullsector.pattern.search.sphere_grids import round_the_beam
from nullsector.plots.description import Colour, Series, Span, Style
from nullsector.plots.sphere_map import outlines
from nullsector.plots.wording import angle_of, number

# The usual green would vanish on the map.
_ON_THE_MAP = "#c77dff"
# A slope is drawn in steps of this much in the logarithm of the angle.
_LOG_STEP = 0.03
_BISECTIONS = 54
# More corners than this would crowd the map.
_MOST_RINGS = 8


def main_lobe_on(design: Design, cut: Cut) -> Span:
    """The stretch of a cut through the beam that the mask leaves free."""
    mask = placed_mask(design)
    low, high = (_places(mask.distance, cut, end, mask.distances[:1]) for end in _ends(cut))
    return float(low[0]), float(high[0])


def mask_name(design: Design, cut: Cut, *, degrees: bool) -> str:
    if design.mask is not None and design.mask.corners:
        unit = " in dBi" if design.mask.dbi else ""
        return f"Mask{unit}, from {number(design.mask.corners[0][0], 3)}° off the beam"
    if degrees and not design.is_planar:
        return "Mask, outside {} to {}".format(*map(angle_of, main_lobe_on(design, cut)))
    return f"Mask, from {number(main_lobe_half_width(design), 3)} off the beam"


def mask_series(
    design: Design, cut: Cut, beam_db: float, *, beam_on_mask_db: float = 0.0, degrees: bool = False
) -> list[Series]:
    """Each side of the mask: from the cut's end to the main lobe, and then up to the beam.

    The beam is at `beam_db` on the plot, and at `beam_on_mask_db` on the mask's own scale. The
    outlines are followed by the marks of each side's corners, from the beam outward.
    """
    if design.mask is None:
        return []
    mask = placed_mask(design)
    label = mask_name(design, cut, degrees=degrees)
    zero_db = beam_db - beam_on_mask_db
    sides = []
    marks = []
    for end in _ends(cut):
        reach = float(_distances(mask.distance, cut, np.array([end]))[0])
        if reach <= mask.start:
            continue
        inward = _drawn_distances(mask, reach)[::-1]
        x = np.append(end, _places(mask.distance, cut, end, inward))
        y = zero_db + mask.level_db(np.append(reach, inward))
        top = max(beam_db, y[-1])
        sides.append(
            Series(label, np.append(x, x[-1]), np.append(y, top), Colour.TARGET, Style.OUTLINE)
        )
        if design.mask.corners:
            corners = mask.distances[mask.distances <= reach]
            x = _places(mask.distance, cut, end, corners)
            marks.append(
                Series(label, x, zero_db + mask.level_db(corners), Colour.TARGET, Style.DOTS)
            )
    return sides + marks


def mask_on_map(design: Design) -> list[Series]:
    """Where the mask starts, in (u, v), and then where its other corners are."""
    if design.mask is None:
        return []
    mask = placed_mask(design)
    shown = mask.distances if len(mask.distances) <= _MOST_RINGS else mask.distances[:1]
    series = []
    for index, distance in enumerate(shown.tolist()):
        label = "Mask's corners" if index else "Mask starts"
        if design.covers_sphere:
            ring = round_the_beam(design, distance, np.linspace(0, 2 * np.pi, 145))
            series += outlines(label, np.stack(ring, axis=-1), _ON_THE_MAP, design.facing)
        else:
            lines = _outlines(mask.distance, distance)
            series += [Series(label, u, v, _ON_THE_MAP, Style.OUTLINE) for u, v in lines]
    return series


def _ends(cut: Cut) -> Span:
    return cut.start, cut.stop


def _distances(distance: Distance, cut: Cut, places: Floats) -> Floats:
    u, v, _ = cut.waves(places).T
    return distance.to(u, v)


def _places(distance: Distance, cut: Cut, end: float, distances: Floats) -> Floats:
    """The places (K,) between the beam and one end of a cut that lie at distances (K,) from it."""
    middle = np.clip(cut.coordinate_of(distance.look.u, distance.look.v), *_ends(cut))
    near = np.full(len(distances), middle)
    far = np.full(len(distances), float(end))
    for _ in range(_BISECTIONS):
        halfway = (near + far) / 2
        is_past = _distances(distance, cut, halfway) >= distances
        near = np.where(is_past, near, halfway)
        far = np.where(is_past, halfway, far)
    return far


def _drawn_distances(mask: PlacedMask, reach: float) -> Floats:
    """The corners that are nearer than `reach`, with enough between them to draw each slope."""
    distances = [mask.distances[:1]]
    for near, far in itertools.pairwise(mask.distances.tolist()):
        steps = math.ceil(math.log(far / near) / _LOG_STEP)
        distances.append(np.geomspace(near, far, steps + 1)[1:])
    joined = np.concatenate(distances)
    return joined[joined < reach]


def _outlines(distance: Distance, at: float) -> list[Floats]:
    """Outlines (2, K) at a distance: a ring round the beam, or the sides of a line's strip."""
    if distance.azimuth_deg is None:
        if at > distance.farthest:
            return []
        # A circle in (u, v) simply runs past the horizon, but a cone would fold back over the sky.
        hidden = distance.hidden_turn(at) if isinstance(distance, TrueAngle) else 0.0
        turns = distance.outward + np.linspace(hidden, 2 * np.pi - hidden, 73)
        return [np.array(distance.around(at, turns))]
    heading = complex(*distance.heading)
    sides = [side for side in distance.on_line(np.array([-at, at])).tolist() if abs(side) < 1]
    edges = [heading * (side + np.array([-1j, 1j]) * math.sqrt(1 - side**2)) for side in sides]
    return [np.array([edge.real, edge.imag]) for edge in edges]
