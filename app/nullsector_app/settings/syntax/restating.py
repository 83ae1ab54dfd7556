"""The many ways to type a direction, a range or a region, each turned into the stored one."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import wraps

from nullsector.exceptions import InputError
from nullsector_app.settings.syntax.numbers import (
    DEGREES,
    LONGEST_PHRASE,
    NUMBER,
    quoted,
    read_number,
    with_plus_minus,
    write_number,
)

_UNIT = "|".join(sorted(DEGREES.words, key=len, reverse=True))
_VALUE = rf"({NUMBER})\s*({_UNIT})?"
_ONE = re.compile(rf"{_VALUE}(?: (?:from|off) (?:broadside|boresight))?")
_RANGE = re.compile(
    rf"(?:from |between )?{_VALUE}\s*(:|\.\.\.?|to|and|~|-|—|→|±)\s*{_VALUE}(?:\s*({_UNIT}))?"
)
_BRACKETED = re.compile(r"\[([^,]*),([^,]*)\](.*)")
_NAMES = {
    **{name: name for name in ("az", "el", "theta", "phi", "u", "v", "r")},
    **{"azimuth": "az", "azi": "az", "elevation": "el", "elev": "el", "radius": "r"},
    **{"θ": "theta", "φ": "phi"},
}
_NAME = re.compile(rf"(?<![a-z])({'|'.join(_NAMES)})(?![a-z])\s*[=:]?")
_SHAPE = re.compile(r"(disc|disk|circle|cone|rectangle|rect|box|elevation)(?![a-z])[\s:]*(.*)")
_BROADSIDE = ("broadside", "boresight", "zenith")
# A bare number up to 1 beside an angle past this may well be a direction cosine.
_SMALL_DEG = 5.0


def _keeping_options(restate: Callable[[str], str | None]) -> Callable[[str], str]:
    """`restate` gets what stands before any @, in lower case, and gives None if it cannot help."""

    @wraps(restate)
    def whole(text: str) -> str:
        head, at, options = text.partition("@")
        if len(head) > LONGEST_PHRASE:
            return text
        if "bearing" in head.lower():
            raise InputError(
                f"{quoted(head)} names a bearing: write it as az, with the array facing the zenith."
            )
        restated = restate(" ".join(with_plus_minus(head).lower().split()))
        return text if restated is None else restated + at + options

    return whole


@_keeping_options
def restate_direction(text: str) -> str | None:
    """Such as `az -25°, el 15°`, `θ=30, φ=45`, `u=0.3`, `0.5 rad` or `broadside`."""
    if text in _BROADSIDE:
        return "0"
    if named := _named(text):
        return _named_direction(named)
    parts = [_angle(part.strip(), needs_unit=True) for part in text.strip("()").split(",")]
    return None if None in parts else ",".join(f"{part}°" for part in parts)


@_keeping_options
def restate_half_width(text: str) -> str | None:
    """Such as `±5°` or `0.1 rad`."""
    bare = text.removeprefix("±").strip()
    angle = _angle(bare, needs_unit=True)
    return bare if angle is None else f"{angle}°"


@_keeping_options
def restate_sector(text: str) -> str | None:
    """Such as `-42° to -38°`, `-42..-38 deg`, `40±2°`, `az=20:25` or `u=0.3:0.4`."""
    named = _named(text)
    if "el" in named or "v" in named:
        raise InputError(
            f"A sector is one range, along el = 0, and {quoted(text)} is not: give it as a null "
            "region of a planar array."
        )
    if named.keys() in ({"az"}, {"theta"}, {"u"}):
        ((name, ends),) = named.items()
        return _range(ends, "" if name == "u" else "°")
    return _range(text)


@_keeping_options
def restate_region(text: str) -> str | None:
    """Such as `az -30 to -20, el 10 to 20`, `disc az=-25, el=15, r=3°` or `elevation 0 to 10°`."""
    found = _SHAPE.fullmatch(text)
    shape, rest = (found[1], found[2]) if found else ("", text)
    if shape == "elevation" and not rest.startswith("=") and (band := _range(rest, "°")):
        return f"elevation:{band}"
    named = _named(text if shape == "elevation" else rest)
    if shape in ("disc", "disk", "circle", "cone") or "r" in named:
        return _disc(rest, named)
    if named.keys() == {"az", "el"}:
        az, el = (_range(named[name], "°") for name in ("az", "el"))
        if not (az or el):
            raise InputError(
                f"{quoted(text)} has no size: write az=-30:-20,el=10:20, or a disc as "
                "disc:az=-25,el=15,r=3deg."
            )
        if not (az and el):
            name = "el" if az else "az"
            raise InputError(
                f"{quoted(text)} needs a range of {name} too: write {name}=LO:HI, as wide as the "
                "direction is uncertain."
            )
        return f"az={az},el={el}".replace("°", "")
    if named.keys() == {"el"}:
        raise InputError(
            f"{quoted(text)} may mean two things. For a ring at that height over the array's own "
            "plane, write elevation:LO:HI. For a band with v = sin el, write az=-90:90,el=LO:HI."
        )
    sides = [named["u"], named["v"]] if named.keys() == {"u", "v"} else rest.split(",")
    ranges = [_range(side.strip()) for side in sides]
    is_rectangle = len(ranges) == 2 and all(ranges) and (shape or named)
    return f"rect:{ranges[0]},{ranges[1]}" if is_rectangle else None


def restate_any_region(text: str) -> str:
    head = text.partition("@")[0].lower()[:LONGEST_PHRASE]
    is_area = _SHAPE.fullmatch(head) or _named(head).keys() & {"el", "v"}
    return restate_region(text) if is_area else restate_sector(text)


def _named(text: str) -> dict[str, str]:
    """The values in `az=1, el=2` or in `1° az, 2° el`, by name. Empty for any other text."""
    pieces = _NAME.split(text)
    names = [_NAMES[name] for name in pieces[1::2]]
    values = [piece.strip(" ,/()").removesuffix(" and") for piece in pieces[::2]]
    if (values[0] and values[-1]) or len(set(names)) < len(names):
        return {}
    return dict(zip(names, values if values[0] else values[1:], strict=False))


def _named_direction(named: dict[str, str]) -> str | None:
    if named.keys() <= {"u", "v"}:
        return ",".join([named.get("u", "0"), *([named["v"]] if "v" in named else [])])
    angles = {name: _angle(value) for name, value in named.items()}
    if None in angles.values():
        return None
    if named.keys() <= {"az", "el"}:
        return f"az={angles.get('az', 0)},el={angles.get('el', 0)}"
    if named.keys() in ({"theta"}, {"theta", "phi"}):
        return ",".join(f"{angles[name]}°" for name in ("theta", "phi") if name in angles)
    return None


def _disc(text: str, named: dict[str, str]) -> str | None:
    if "r" in named and len(named) > 1:
        radius = named.pop("r")
        centre = _named_direction(named)
    else:
        place, _, radius = text.rpartition(",")
        centre = restate_direction(place)
    if centre is None:
        return None
    angle = _angle(radius.strip(), needs_unit=True)
    if angle is None and centre.startswith("az="):
        raise InputError(
            f"The radius {quoted(radius.strip())} may be in degrees, like the centre, or in u: "
            "give it in degrees with its unit, as in disc:az=-25,el=15,r=3deg."
        )
    radius = radius.strip() if angle is None else f"{angle}°"
    if centre.startswith("az="):
        # Without its name, the radius in el=15,3° would look like a decimal.
        radius = f"r={radius}"
    return f"disc:{centre}{'' if ',' in centre else ',0'},{radius}"


def _angle(text: str, *, needs_unit: bool = False) -> str | None:
    """The number of degrees in `30`, `30°` or `0.5 rad`."""
    found = _ONE.fullmatch(text)
    if found is None or (needs_unit and not found[2]):
        return None
    return write_number(read_number(found[1] + (found[2] or ""), "An angle", DEGREES))


def _range(text: str, implied: str | None = None) -> str | None:
    """LO:HI. One unit serves both ends, and `implied` is the unit where a name has settled it."""
    found = _RANGE.fullmatch(_BRACKETED.sub(r"\1:\2\3", re.sub(r"[()]", "", text)).strip())
    if found is None:
        return None
    first, first_unit, joint, second, second_unit, last_unit = found.groups()
    if joint == "-" and first.startswith("-") and second[0] not in "+-":
        raise InputError(
            f"The dash in {quoted(text)} may be a minus sign or not: put a colon between the ends."
        )
    second_unit = second_unit or last_unit
    unit = first_unit or second_unit or implied
    if implied == "" and unit:
        return None
    if implied is None and bool(first_unit) != bool(second_unit):
        bare, other = (abs(float(x)) for x in ((second, first) if first_unit else (first, second)))
        if 0 < bare <= 1 and other > _SMALL_DEG and not (joint == "±" and first_unit):
            raise InputError(f"{quoted(text)} mixes u with degrees: give both ends one unit.")
    if unit:
        first = _angle(first + (first_unit or unit)) or first
        second = _angle(second + (second_unit or unit)) or second
    low = Decimal(first)
    high = Decimal(second)
    if joint == "±":
        low, high = low - high, low + high
    return ":".join(write_number(float(end)) + ("°" if unit else "") for end in (low, high))
