"""What a drag or a click on one of the Design screen's plots does to the settings.

The result that was drawn says only where the pointer was. Each change starts from the present
settings, which may be several clicks ahead of the picture.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from nullsector import Design
from nullsector.model.directions import Facing
from nullsector.pattern.search.specification import line_azimuth_deg
from nullsector.plots.viewpoint import Viewpoint
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.model import dead_elements
from nullsector_app.screens.dragging import drag_element
from nullsector_app.screens.screen import Changes
from nullsector_app.settings.kinds import write_number
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.directions import one_sided_parts
from nullsector_app.settings.syntax.masks import parse_corners, write_corners
from nullsector_app.views.design.specification import stretches
from nullsector_app.views.design.weights import element_axis
from nullsector_app.views.display import Box, Span, span_in_degrees

# Leaves room to round a corner without crossing the horizon.
_INSIDE = 0.999
_LEAST_STEP_DEG = 0.01
# As many as a mask may have.
_MOST_CORNERS = 200
# The picture lets elements be dragged up to this many.
_MOST_DRAGGED = 1024
_OWN_LEVEL = re.compile(r"@\s*level\s*=[^@]*", re.IGNORECASE)


def _rounded(span: Span, *, unit: str = "") -> str:
    """LO:HI, with no more digits than a hand on a mouse can mean."""
    digits = max(1 if unit else 3, 1 - math.floor(math.log10(max(span[1] - span[0], 1e-12))))
    return ":".join(write_number(round(end, digits) + 0.0) + unit for end in span)


def _with_first(texts: tuple[str, ...], place: str) -> tuple[str, ...]:
    """The first is moved to `place`, and keeps its options."""
    _, at, options = "".join(texts[:1]).partition("@")
    return (place + at + options, *texts[1:])


def _select_sector(study: Study, _: DesignResult, box: Box) -> Changes:
    low, high = (max(-1.0, min(1.0, end)) for end in box[0])
    place = _rounded((low, high))
    if study.design.direction_style in ("degrees", "theta-phi"):
        place = _rounded(span_in_degrees((low, high)), unit="°")
    return {"sector": _with_first(study.design.sector, place)}


def _select_region(study: Study, result: DesignResult, box: Box) -> Changes:
    if result.design.covers_sphere:
        place = _box_on_sphere(box, result.design.facing)
    elif study.design.direction_style == "compass":
        place = _box_of_bearings(box)
    else:
        place = _box_in_front(box, in_degrees=study.design.direction_style == "degrees")
    region = _with_first(study.design.region, place)
    # The example's sector gives way, as it does on the command line.
    return {"region": region} if "sector" in study.changes() else {"region": region, "sector": ()}


def _in_angles(az: Span, el: Span) -> str:
    return f"az={_rounded(az, unit='°')},el={_rounded(el, unit='°')}"


def _box_on_sphere(box: Box, facing: Facing) -> str:
    """That map's own axes are azimuth and elevation."""
    left, right = np.clip(box[0], *Viewpoint(facing).azimuths).tolist()
    low, high = np.clip(box[1], -90, 90).tolist()
    return _in_angles((left, right), (low, high))


def _box_of_bearings(box: Box) -> str:
    """The least range of bearing and of elevation that holds a rectangle of (u, v)."""
    # As north + j east, a point's angle is its bearing.
    corners = np.array([complex(v, u) for u in box[0] for v in box[1]])
    nearest = math.hypot(*(max(low, min(high, 0.0)) for low, high in box))
    radii = np.minimum([np.abs(corners).max(), nearest], 1.0)
    low, high = np.degrees(np.arccos(radii)).tolist()
    if not nearest:
        return _in_angles((0.0, 360.0), (low, high))
    middle = corners.mean()
    bearings = np.angle(middle, deg=True) % 360 + np.angle(corners / middle, deg=True)
    bearings -= 360 * (bearings.max() > 360)
    return _in_angles((float(bearings.min()), float(bearings.max())), (low, high))


def _box_in_front(box: Box, *, in_degrees: bool) -> str:
    u, v = box
    # A corner past the horizon pulls the rectangle in, as long as part of it is visible.
    nearest = [max(low, min(high, 0.0)) for low, high in box]
    for _step in range(400):
        if math.hypot(max(map(abs, u)), max(map(abs, v))) <= _INSIDE:
            break
        u, v = (
            (pivot + 0.99 * (side[0] - pivot), pivot + 0.99 * (side[1] - pivot))
            for side, pivot in zip((u, v), nearest, strict=True)
        )
    if not in_degrees:
        return f"rect:{_rounded(u)},{_rounded(v)}"
    across = math.sqrt(max(1 - (sum(v) / 2) ** 2, 1e-12))
    return _in_angles(span_in_degrees((u[0] / across, u[1] / across)), span_in_degrees(v))


def _level_at(study: Study, result: DesignResult, box: Box, beam_dbi: float = 0.0) -> float:
    """Levels are relative to the beam, or in dBi. The plot may be relative to N²."""
    beam_db = 0.0 if study.view.reference == "beam" else result.levels.beam_db
    under_beam_db = min(max(box[1][0] - beam_db, -150.0), 0.0 if beam_dbi else -1.0)
    return round(under_beam_db + beam_dbi, 1)


def _drag_mask(study: Study, result: DesignResult, box: Box) -> Changes:
    return {"mask": _level_at(study, result, box)}


def _drag_level(study: Study, result: DesignResult, box: Box) -> Changes:
    """Gives the nearest sector or null a level of its own."""
    x = box[0][0]
    on_cut = stretches(result)
    if not on_cut:
        return {}
    index, _ = min(on_cut, key=lambda each: max(each[1][0] - x, x - each[1][1]))
    drawn = [
        (key, place)
        for key in ("region", "sector", "null")
        for place, text in enumerate(getattr(result.settings, key))
        for _part in one_sided_parts(text, result.design.facing)
    ]
    key, place = drawn[index]
    texts = list(study.get(key))
    if place >= len(texts):
        return {}
    level = write_number(_level_at(study, result, box))
    texts[place] = f"{_OWN_LEVEL.sub('', texts[place])}@level={level}"
    return {key: tuple(texts)}


def _main_lobe(half_width: float) -> Changes:
    return {"main_lobe": f"{min(max(half_width, 1e-6), 0.99):.3g}"}


def _drag_main_lobe(_: Study, result: DesignResult, box: Box) -> Changes:
    look = result.design.look
    cut = result.cut
    if result.design.covers_sphere:
        edge = cut.waves(np.clip([box[0][0]], cut.start, cut.stop))[0]
        return _main_lobe(float(np.linalg.norm(np.cross(edge, look.vector))))
    width = abs(box[0][0] - cut.coordinate_of(look.u, look.v))
    if (azimuth_deg := line_azimuth_deg(result.design)) is not None:
        width *= abs(math.cos(math.radians(azimuth_deg - cut.azimuth_deg)))
    return _main_lobe(width)


def _drag_radius(_: Study, result: DesignResult, box: Box) -> Changes:
    look = result.design.look
    return _main_lobe(math.hypot(box[0][0] - look.u, box[1][0] - look.v))


def _drag_corner(index: int, study: Study, result: DesignResult, box: Box) -> Changes:
    cut = result.cut
    u, v, _ = cut.waves(np.clip([box[0][0]], cut.start, cut.stop))[0].tolist()
    level = _level_at(study, result, box, result.levels.beam_dbi or 0.0)
    return _with_corner(study, index, _angle_from_beam_deg(result.design, u, v), level)


def _drag_ring(index: int, study: Study, result: DesignResult, box: Box) -> Changes:
    u = box[0][0]
    v = box[1][0]
    reach = max(math.hypot(u, v), 1.0)
    return _with_corner(study, index, _angle_from_beam_deg(result.design, u / reach, v / reach))


def _angle_from_beam_deg(design: Design, u: float, v: float) -> float:
    """On a line array it is measured in the plane of the line and broadside."""
    places = np.array([complex(u, v), complex(design.look.u, design.look.v)])
    if (azimuth_deg := line_azimuth_deg(design)) is not None:
        places = (places * np.exp(-1j * math.radians(azimuth_deg))).real + 0j
    heights = np.sqrt(np.maximum(1 - np.abs(places) ** 2, 0))
    cosine = (places[0] * places[1].conj()).real + heights.prod()
    return math.degrees(math.acos(max(-1.0, min(cosine, 1.0))))


def _with_corner(study: Study, index: int, angle_deg: float, level: float | None = None) -> Changes:
    """One corner is moved, and stays between its neighbours."""
    if not isinstance(study.design.mask, str):
        return {}
    mask = parse_corners(study.design.mask)
    corners = list(mask.corners)
    if index >= len(corners):
        return {}
    inner, present, outer = [0.0, *(angle for angle, _ in corners), 180.0][index : index + 3]
    nearest = round(inner + _LEAST_STEP_DEG, 6)
    furthest = round(outer - _LEAST_STEP_DEG, 6)
    angle_deg = min(max(float(f"{angle_deg:.3g}"), nearest), furthest)
    corners[index] = (
        angle_deg if nearest <= furthest else present,
        corners[index][1] if level is None else level,
    )
    return {"mask": write_corners(corners, dbi=mask.dbi)}


def _toggled(study: Study, element: int) -> Changes:
    dead = sorted(set(dead_elements(study.design.in_force())) ^ {element})
    return {"dead": ",".join(str(index + 1) for index in dead) or None}


def _click_weight(study: Study, result: DesignResult, box: Box) -> Changes:
    distances = np.abs(element_axis(result) - box[0][0])
    return _toggled(study, int(distances.argmin()))


def _click_element(study: Study, result: DesignResult, box: Box) -> Changes:
    """The picture reports the element's number."""
    number = box[0][0]
    return _toggled(study, round(number) - 1) if 1 <= number <= len(result.design.layout) else {}


def _switch(key: str) -> Callable[[Study, DesignResult, Box], Changes]:
    return lambda study, _result, _box: {key: not study.get(key)}


SELECTIONS: Mapping[str, Callable[[Study, DesignResult, Box], Changes]] = {
    "sector": _select_sector,
    "region": _select_region,
    "mask": _drag_mask,
    "level": _drag_level,
    "main_lobe": _drag_main_lobe,
    "main_lobe_radius": _drag_radius,
    **{f"mask_corner_{index}": partial(_drag_corner, index) for index in range(_MOST_CORNERS)},
    **{f"mask_ring_{index}": partial(_drag_ring, index) for index in range(_MOST_CORNERS)},
    "weight": _click_weight,
    "element": _click_element,
    **{f"element_{index + 1}": partial(drag_element, index) for index in range(_MOST_DRAGGED)},
    **{name: _switch(f"show.{name}") for name in ("polar", "az_el_cuts", "pattern_3d")},
}
