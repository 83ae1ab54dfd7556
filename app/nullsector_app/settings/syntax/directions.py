"""Directions, nulls, sectors and regions in the form that is stored."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any

from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed, Bounded
from nullsector.model.directions import HORIZON, Direction, Facing, Null, check_visible
from nullsector.model.regions import (
    AzElBox,
    BearingBox,
    Disc,
    ElevationBand,
    Rectangle,
    Region,
    Sector,
)
from nullsector_app.settings.syntax.numbers import (
    DECIBELS,
    LEVEL_DB,
    NUMBER,
    quoted,
    read_number,
    read_whole,
)

_ANGLE = re.compile(r"(.*?)\s*(?:degrees?|deg|°)", re.IGNORECASE | re.DOTALL)
_AZ_EL = re.compile(rf"az=({NUMBER}),el=({NUMBER})")
_AZ_EL_BOX = re.compile(rf"az=({NUMBER}):({NUMBER}),el=({NUMBER}):({NUMBER})")
_BAND = re.compile(rf"elevation:({NUMBER})(?:°|deg)?:({NUMBER})(?:°|deg)?")
_HORIZON_DEG = (0.0, 10.0)
# The azimuths at which the array's front meets its back.
_EDGES_DEG = (-270.0, -90.0, 90.0, 270.0, 450.0)
REGION_FORMS = (
    "az=LO:HI,el=LO:HI or disc:az=AZ,el=EL,r=3deg or disc:U,V,R or rect:U0:U1,V0:V1 or "
    "elevation:LO:HI or horizon"
)


def parse_direction(
    text: str, name: str = "The look direction", *, facing: Facing = "forward"
) -> Direction:
    """`U`, `U,V`, `30deg`, `30deg,45deg` for θ and φ, or `az=-25,el=15`."""
    if found := _AZ_EL.fullmatch(text):
        if facing == "zenith":
            return Direction.from_bearing(float(found[1]), float(found[2]))
        return _from_az_el(float(found[1]), float(found[2]), name)
    if re.search("az|el|theta|phi|[θφ=]", text, re.IGNORECASE):
        raise InputError(
            f"{name} cannot be {quoted(text)}: write az=-25,el=15 or theta=30,phi=45 in degrees, "
            "or u=0.3,v=0.2."
        )
    parts = [part.strip() for part in text.strip("() ").split(",")]
    if len(parts) > 2:
        raise InputError(
            f"{name} is U, or U,V, not {quoted(text)}. Put semicolons between several directions."
        )
    angles = [_ANGLE.fullmatch(part) for part in parts]
    values = [read_number(a[1] if a else part, name) for a, part in zip(angles, parts, strict=True)]
    if not any(angles):
        u, v = (*values, 0.0)[:2]
        check_visible(u, v, name, takes_degrees=True)
        return Direction(u, v)
    if any(value and not angle for value, angle in zip(values, angles, strict=True)):
        raise InputError(
            f"{name} mixes an angle with a direction cosine in {quoted(text)}: write U,V, or θ "
            "and φ as in 30deg,45deg, or az=-25,el=15."
        )
    if facing == "zenith" and len(values) == 1 and values[0]:
        raise InputError(
            f"{name} at {values[0]:g}° may be a bearing or an angle from the zenith: write "
            f"az={values[0]:g},el=0 or theta={values[0]:g},phi=0."
        )
    if abs(values[0]) > 180:
        raise InputError(
            f"{name} at {values[0]:g}° is outside visible space: θ lies between -90° and 90°, or "
            "on a curved array between -180° and 180°."
        )
    return Direction.from_degrees(*values)


def is_theta_and_phi(text: str) -> bool:
    """Whether the text gives a direction, or a disc's centre, as two bare angles."""
    parts = text.partition("@")[0].strip("() ").split(",")
    is_disc = text[:3].lower() == "dis"
    if len(parts) != 2 + is_disc or "=" in parts[0] or ":" in parts[1]:
        return False
    return any(_ANGLE.fullmatch(part.strip()) for part in parts[:2])


def parse_null(text: str, order: int = 0, *, facing: Facing = "forward") -> Null:
    """A direction, then `@order=K`, `@power=DB` or `@level=DB` if wanted."""
    head, options = _options(text, "null", ("order", "power", "level"))
    direction = parse_direction(head, "A null", facing=facing)
    power = options.get("power")
    return Null(
        direction.u,
        direction.v,
        behind=direction.behind,
        order=read_whole(options["order"], "A null's order") if "order" in options else order,
        power_db=None if power is None else read_number(power, "An interferer's power", DECIBELS),
        level_db=_level(options),
    )


def parse_sector(text: str, *, facing: Facing = "forward") -> Sector:
    """`LO:HI` in u or in degrees, then `@weight=W` or `@level=DB` if wanted."""
    head, options = _region_options(text)
    angles = [_ANGLE.fullmatch(end.strip()) for end in head.split(":")]
    ends_deg = [read_number(angle[1], "A sector's end") for angle in angles if angle]
    if facing == "zenith" and ends_deg:
        raise InputError(
            f"A sector is a range of u, and {quoted(text)} is in degrees: facing the zenith, give "
            f"bearings as a null region, such as az={ends_deg[0]:g}:{ends_deg[-1]:g},el=0:10.",
            arguments=["sector"],
        )
    if len(ends_deg) == len(angles) == 2 and max(map(abs, ends_deg)) > 90:
        *ends_deg, behind = _on_one_side(*ends_deg)
        low, high = (math.sin(math.radians(end)) for end in ends_deg)
        return Sector(low, high, behind=bool(behind), **options)
    return Sector(*_ends(head, "A sector"), **options)


def parse_region(text: str, *, facing: Facing = "forward") -> Region:
    """One of `REGION_FORMS`, with a sector's options. A disc may be given in angles."""
    head, options = _region_options(text)
    if found := _AZ_EL_BOX.fullmatch(head):
        left, right, low, high = map(float, found.groups())
        if facing == "zenith" and 180 <= left - right < 360:
            left -= 360  # As 350:10, it runs across north.
        if facing == "zenith" and low < 0 and low <= high <= 0:
            return BearingBox(left, right, abs(high), -low, behind=True, **options)
        if facing == "zenith":
            return BearingBox(left, right, low, high, **options)
        left, right, behind = _on_one_side(left, right)
        return AzElBox(left, right, low, high, behind=behind, **options)
    shape, _, rest = (part.strip() for part in head.lower().partition(":"))
    parts = rest.split(",")
    if shape in ("disc", "disk") and len(parts) == 3:
        centre = parse_direction(",".join(parts[:2]), "A disc's centre", facing=facing)
        name = "A disc's radius"
        angle = _ANGLE.fullmatch(parts[2].strip().removeprefix("r="))
        if angle is None and parts[0].startswith("az="):
            raise InputError(f"{name} needs its unit here, as in disc:az=-25,el=15,r=3deg.")
        radius = read_number(angle[1] if angle else parts[2], name)
        if angle is not None:
            radius = _reach_in_u(radius, name, centre, planar=True)
        if parts[0].startswith("az=") and math.hypot(centre.u, centre.v) + radius > HORIZON:
            raise InputError(
                f"A disc is round in u and v, and {quoted(text)} is too near the plane z = 0 for "
                "that: give a box there, as az=LO:HI,el=LO:HI."
            )
        return Disc(centre.u, centre.v, radius, behind=centre.behind, **options)
    if shape in ("rect", "rectangle") and len(parts) == 2:
        u, v = (_ends(part, "A rectangle's side") for part in parts)
        return Rectangle(*u, *v, **options)
    if shape == "horizon" and not rest:
        return ElevationBand(*_HORIZON_DEG, **options)
    if shape == "elevation" and rest.count(":") == 1:
        low, high = (read_number(_without_unit(end), "An elevation") for end in rest.split(":"))
        if -90 <= low < 0 and low <= high <= 0:
            return ElevationBand(abs(high), -low, behind=True, **options)
        return ElevationBand(low, high, **options)
    raise InputError(f"{quoted(text)} is not a region: write {REGION_FORMS}.")


def parse_regions(text: str, *, facing: Facing = "forward") -> list[Region]:
    """As `parse_region`. A box that runs from the array's front to its back gives one for each."""
    return [parse_region(part, facing=facing) for part in one_sided_parts(text, facing)]


def one_sided_parts(text: str, facing: Facing) -> list[str]:
    """A box or a band cut where it crosses the plane z = 0. Any other text comes back whole."""
    head, at, options = text.partition("@")
    if (band := _BAND.fullmatch(head.strip())) and float(band[1]) < 0 < float(band[2]):
        return [f"elevation:{ends}{at}{options}" for ends in (f"{band[1]}:0", f"0:{band[2]}")]
    if not (found := _AZ_EL_BOX.fullmatch(head.strip())):
        return [text]
    left, right, low, high = map(float, found.groups())
    azimuths = [left, right]
    elevations = [low, high]
    if facing == "zenith" and low < 0 < high:
        elevations.insert(1, 0.0)
    elif facing == "forward" and right - left <= 360:
        azimuths[1:1] = [edge for edge in _EDGES_DEG if left < edge < right]
    return [
        f"az={az[0]!r}:{az[1]!r},el={el[0]!r}:{el[1]!r}{at}{options}"
        for az in pairwise(azimuths)
        for el in pairwise(elevations)
    ]


def parse_any_region(text: str, *, facing: Facing = "forward") -> Region:
    parse = parse_region if text[:1].isalpha() else parse_sector
    return parse(text, facing=facing)


def in_either_facing(parse: Callable[..., object]) -> Callable[[str], object]:
    """For a setting's own check, which cannot know where the array faces."""

    def either(text: str) -> object:
        try:
            return parse(text)
        except InputError:
            with suppress(InputError):
                return parse(text, facing="zenith")
            raise

    return either


def parse_half_width(text: str, look: Direction | None = None, *, planar: bool = False) -> float:
    """A main lobe's half-width in u. An angle gives the least that holds it all round the beam."""
    name = "The main lobe's half-width"
    angle = _ANGLE.fullmatch(text)
    width = Allowed.POSITIVE(read_number(angle[1] if angle else text, name), name)
    if angle is None:
        if width > 2:
            raise InputError(f"{name} is at most 2 in u: for an angle, write {width:g}deg.")
        return width
    return _reach_in_u(width, name, look or Direction(), planar=planar)


def _from_az_el(az_deg: float, el_deg: float, name: str) -> Direction:
    for word, angle, most in (("azimuth", az_deg, 360), ("elevation", el_deg, 90)):
        if abs(angle) > most:
            raise InputError(
                f"{name} cannot be at {word} {angle:g}°: that lies between -{most}° and {most}°."
            )
    behind = 90 < abs(az_deg) < 270
    if abs(az_deg) > 90:
        az_deg = math.copysign(180, az_deg) - az_deg if behind else math.remainder(az_deg, 360)
    az = math.radians(az_deg)
    el = math.radians(el_deg)
    return Direction(math.cos(el) * math.sin(az) + 0.0, math.sin(el) + 0.0, behind=behind)


def _on_one_side(low_deg: float, high_deg: float) -> tuple[float, float, bool]:
    """A range of azimuth as one within ±90°, and whether that is measured behind the array."""
    if max(abs(low_deg), abs(high_deg)) <= 90:
        return low_deg, high_deg, False
    typed = f"The range from {low_deg:g}° to {high_deg:g}°"
    if low_deg > high_deg:
        raise InputError(f"{typed} is reversed: put the lower end first. It may run past 180°.")
    start = (low_deg + 90) % 360 - 90
    stop = start + high_deg - low_deg
    if stop <= 90:
        return start, stop, False
    if start >= 90 and stop <= 270:
        return 180 - stop, 180 - start, True
    raise InputError(
        f"{typed} reaches outside visible space, or on a curved array from its front to its back: "
        "keep it between -90° and 90°, or give it as two ranges that meet there."
    )


def _reach_in_u(angle_deg: float, name: str, centre: Direction, *, planar: bool) -> float:
    """How far in (u, v) a cone of this half-angle reaches from its centre."""
    turn = math.radians(Bounded.between(0, 90)(angle_deg, f"{name} in degrees"))
    sine = min(math.hypot(centre.u, centre.v), 1.0)
    inward = sine - math.sin(math.asin(sine) - turn)
    return max(inward, math.sin(turn)) if planar else inward


def _without_unit(text: str) -> str:
    angle = _ANGLE.fullmatch(text.strip())
    return angle[1] if angle else text


def _ends(text: str, name: str) -> tuple[float, float]:
    ends = [end.strip() for end in text.split(":")]
    if len(ends) != 2 or not all(ends) or "," in text:
        raise InputError(
            f"{name} is LO:HI, such as 0.36:0.38 or 20° to 25°, not {quoted(text)}. Use decimal "
            "points, and semicolons between several."
        )
    directions = [parse_direction(end, f"{name}'s end") for end in ends]
    if any(direction.behind for direction in directions):
        raise InputError(f"{name} in {quoted(text)} is outside visible space: keep within ±90°.")
    low, high = (direction.u for direction in directions)
    in_degrees = [_ANGLE.fullmatch(end) is not None for end in ends]
    if in_degrees[0] != in_degrees[1] and (high if in_degrees[0] else low):
        raise InputError(f"{name} mixes u with degrees in {quoted(text)}: give both ends one unit.")
    if all(in_degrees) and low > high:
        first, second = (f"{math.degrees(math.asin(end)):g}deg" for end in (high, low))
        raise InputError(f"{quoted(text)} is reversed: put the lower end first ({first}:{second}).")
    return low, high


def _region_options(text: str) -> tuple[str, dict[str, Any]]:
    head, options = _options(text, "sector", ("weight", "level"))
    weight = read_number(options.get("weight", "1"), "A sector's weight")
    return head, {"weight": weight, "level_db": _level(options)}


def _level(options: dict[str, str]) -> float | None:
    text = options.get("level")
    return None if text is None else read_number(text, "A level in dB", LEVEL_DB)


def _options(text: str, owner: str, known: tuple[str, ...]) -> tuple[str, dict[str, str]]:
    head, *tails = text.split("@")
    options = {}
    for tail in tails:
        name, equals, value = (part.strip() for part in tail.lower().partition("="))
        if name not in known or not equals:
            forms = " or ".join(f"@{option}=…" for option in known)
            raise InputError(f"A {owner} takes {forms}, not {quoted('@' + tail)}.")
        if name in options:
            raise InputError(f"{quoted(text)} gives its {name} twice: leave one out.")
        options[name] = value
    return head.strip(), options
