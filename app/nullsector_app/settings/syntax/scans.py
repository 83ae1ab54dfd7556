"""What a scan runs over: ranges and lists of values, and sets of look directions."""

import math
import re
from dataclasses import dataclass

from nullsector.exceptions import InputError
from nullsector.model.directions import Direction, Facing
from nullsector.studies.scan.cases import check_case_count
from nullsector_app.settings.kinds import Phrase
from nullsector_app.settings.syntax.directions import parse_direction
from nullsector_app.settings.syntax.numbers import DEGREES, NUMBER, quoted, write_number
from nullsector_app.settings.syntax.restating import restate_direction
from nullsector_app.settings.syntax.steps import cone_angles, stepped

ANGLE = ("Look angle (degrees)",)
COSINE = ("Look direction, u",)
AZIMUTH_AND_ELEVATION = ("Azimuth (degrees)", "Elevation (degrees)")
COSINES = ("u", "v")

_QUANTITY = re.compile(rf"({NUMBER})\s*([^\d\s:;,=][^\d:;,=]*)?")
_AZ_OR_EL = re.compile(r"(az|el)(?:imuth|evation)?\s*=?\s*([^,]+)")
_LOOK = Phrase(parse_direction, restate=restate_direction)
_LOOK_FORMS = (
    "write look=-60:60:5deg, look=cone:60deg:10deg, look=az=-40:40:10,el=0:20:10, or directions "
    "with ; between them"
)


@dataclass(frozen=True)
class Point:
    """One case: the `text` that its setting takes, and its `place` on one axis or on two."""

    text: str
    place: tuple[float, ...]


@dataclass(frozen=True)
class Points:
    """The cases, in order. `axes` name the axes of look directions, and `unit` is that of `x`."""

    points: tuple[Point, ...]
    axes: tuple[str, ...] = ()
    unit: str = ""


def parse_values(text: str) -> Points:
    """`START:STOP:STEP`, or numbers with ; or commas between them. One unit serves them all."""
    if ":" in text:
        numbers, unit = _range(text)
    else:
        if re.fullmatch(r"[^,;]*\d,\d[^,;]*", text) and "." not in text:
            raise InputError(
                f"{quoted(text)} may be one value or two: use a decimal point, or ; between two."
            )
        numbers, unit = _quantities(re.split("[;,]", text.strip("; ")), text)
    return Points(tuple(Point(write_number(x) + unit, (x,)) for x in numbers), unit=unit)


def parse_looks(text: str, facing: Facing = "forward") -> Points:
    """A range in u or in degrees, a cone, ranges of azimuth and elevation, or a list."""
    text = text.lower()
    if text.startswith("cone"):
        return _cone(text, facing)
    if ":" not in text or ";" in text:
        is_list_with_commas = text.count(",") > 1 and not re.search("[;=]", text)
        return _listed(text.split("," if is_list_with_commas else ";"), facing)
    if text.startswith(("az", "el")):
        return _az_el(text)
    if not re.match(NUMBER, text):
        raise InputError(f"{quoted(text)} is not a set of directions: {_LOOK_FORMS}.")
    numbers, unit = _range(text)
    if not unit:
        return Points(tuple(Point(write_number(u), (u,)) for u in numbers), COSINE)
    angles = _in_degrees(numbers, unit)
    return Points(tuple(Point(f"{write_number(x)}deg", (x,)) for x in angles), ANGLE, "deg")


def _quantities(parts: list[str], text: str) -> tuple[list[float], str]:
    check_case_count(len(parts))
    numbers = []
    units = set()
    for part in parts:
        found = _QUANTITY.fullmatch(part.strip())
        if found is None or not math.isfinite(float(found[1])):
            raise InputError(
                f"{quoted(part.strip())} is not a number: a scan takes START:STOP:STEP, such as "
                "0:0.4:0.05, or numbers with ; between them."
            )
        numbers.append(float(found[1]) + 0.0)
        units.add((found[2] or "").replace("°", "deg"))
    if len(units - {""}) > 1:
        raise InputError(f"{quoted(text)} mixes units: give all its numbers in one.")
    return numbers, max(units)


def _range(text: str) -> tuple[list[float], str]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(
            f"A scan's range is START:STOP:STEP, such as -60:60:5deg, not {quoted(text)}."
        )
    numbers, unit = _quantities(parts, text)
    return stepped(*numbers), unit


def _in_degrees(numbers: list[float], unit: str) -> list[float]:
    if unit and unit not in DEGREES.words:
        raise InputError(f"An angle is in degrees or radians, not in {quoted(unit)}.")
    return [number * DEGREES.words.get(unit, 1.0) for number in numbers]


def _cone(text: str, facing: Facing) -> Points:
    parts = text.removeprefix("cone").strip(": ").split(":")
    if len(parts) != 2:
        raise InputError(
            f"A cone is its half-angle and a step, as in cone:60deg:10deg, not {quoted(text)}."
        )
    points = []
    for theta, phi in cone_angles(*_in_degrees(*_quantities(parts, text))):
        look = Direction.from_degrees(theta, phi)
        words = f"{write_number(theta)}deg,{write_number(phi)}deg"
        if facing == "zenith":
            bearing = (90 - phi) % 360 if theta else 0.0
            words = f"az={write_number(bearing)},el={write_number(90 - theta)}"
        points.append(Point(words, (look.u, look.v)))
    return Points(tuple(points), COSINES)


def _az_el(text: str) -> Points:
    angles = {}
    for part in text.split(","):
        found = _AZ_OR_EL.fullmatch(part.strip())
        if found is None or found[1] in angles:
            raise InputError(f"{quoted(text)} is not a set of directions: {_LOOK_FORMS}.")
        read = _range(found[2]) if ":" in found[2] else _quantities([found[2]], text)
        angles[found[1]] = _in_degrees(*read)
    azimuths = angles.get("az", [0.0])
    elevations = angles.get("el", [0.0])
    check_case_count(len(azimuths) * len(elevations))
    # An angle that stays as it is gets no axis.
    first = int(len(azimuths) == 1 and len(elevations) > 1)
    last = 1 if len(elevations) == 1 else 2
    points = tuple(
        Point(f"az={write_number(az)},el={write_number(el)}", (az, el)[first:last])
        for el in elevations
        for az in azimuths
    )
    return Points(points, AZIMUTH_AND_ELEVATION[first:last], "deg")


def _listed(parts: list[str], facing: Facing) -> Points:
    check_case_count(len(parts))
    texts = [_LOOK.coerce(part, "A look direction") for part in parts if part.strip()]
    if not texts:
        raise InputError(f"The scan has no directions: {_LOOK_FORMS}.")
    looks = [parse_direction(text, facing=facing) for text in texts]
    angles = [_az_and_el(look) for look in looks]
    places: list[tuple[float, ...]]
    axes: tuple[str, ...]
    if facing == "zenith":
        axes = AZIMUTH_AND_ELEVATION
        places = [look.bearing_el_deg for look in looks]
    elif not any(look.v for look in looks):
        has_angles = any(re.search("deg|°|az=", text) for text in texts)
        axes = ANGLE if has_angles else COSINE
        places = [(az,) for az, _ in angles] if has_angles else [(look.u,) for look in looks]
    elif any("az=" in text for text in texts) or any(look.behind for look in looks):
        axes = AZIMUTH_AND_ELEVATION
        places = list(angles)
    else:
        axes = COSINES
        places = [(look.u, look.v) for look in looks]
    return Points(
        tuple(map(Point, texts, places)), axes, "" if axes in (COSINE, COSINES) else "deg"
    )


def _az_and_el(look: Direction) -> tuple[float, float]:
    az, el = (round(angle, 9) + 0.0 for angle in look.az_el_deg)
    return az, el
