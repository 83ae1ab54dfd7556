"""Positions that are given as latitude and longitude."""

import math
import re

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.labels import folded, label
from nullsector.files._tables.numerals import NumberReader, numeral
from nullsector.files._tables.quantities import lengths
from nullsector.files._tables.table import Table, as_text, quoted
from nullsector.files.frames import describe_length, geodetic_to_local
from nullsector.units import LENGTH_UNITS

_NAMES = {"latitude": {"lat", "latitude"}, "longitude": {"lon", "lng", "long", "longitude"}}
GEOGRAPHIC_ROLES = tuple(_NAMES)
# The positive and the negative hemisphere, and the largest value in degrees.
_HEMISPHERES = {"latitude": ("north", "south"), "longitude": ("east", "west")}
_LARGEST = {"latitude": 90, "longitude": 360}
_PART = r"(\d+(?:\.\d*)?)"
# Degrees with optional minutes and seconds, as in 52°54'55.2", 52:54:55.2 or 52d54m55.2s.
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW]?) ?(?P<sign>[-+]?){_PART}(?:[°ºd: ]+{_PART}(?:['′’m: ]+{_PART})?)?"
    r"(?:[°º'′’\"″”s ]*)(?P<after>[NSEW]?)"
)
_METRES_PER_DEGREE = 111_000


def geographic_columns(table: Table, free: list[int]) -> dict[str, list[int]]:
    """The columns whose headers name a latitude or a longitude, and not its uncertainty."""
    found: dict[str, list[int]] = {role: [] for role in _NAMES}
    for index in free:
        header = label(table.headers[index])
        for role, names in _NAMES.items():
            others = {*header.words} - names - {word[0] for word in _HEMISPHERES[role]}
            is_plain = header.meaning == "geographic" or others <= {*_HEMISPHERES[role]}
            if names & {*header.words} and is_plain:
                found[role].append(index)
    return found if any(found.values()) else {}


def geographic_points(
    reader: NumberReader, roles: dict[str, int], given: str | None, notes: list[str]
) -> tuple[Floats, str]:
    """East, north and up (N, 3) about the array's centre, and their unit: that of the heights."""
    latitudes = _degrees(reader, roles["latitude"], "latitude")
    longitudes = _degrees(reader, roles["longitude"], "longitude")
    column = roles.get("z", roles.get("depth"))
    heights = np.zeros(len(latitudes))
    unit = given
    if column is None:
        notes.append("There are no heights, so the elements were put on the WGS 84 ellipsoid.")
    else:
        points, unit = lengths(reader, {2: column}, given, notes)
        heights = points[:, 2] if "z" in roles else -points[:, 2]
        if unit is None:
            notes.append("The heights state no unit, and were taken in metres, as in WGS 84.")
    unit = unit or "m"
    if (metres := LENGTH_UNITS[unit]) is None:
        raise InputError(
            "Latitude and longitude give lengths on the ground, and not wavelengths: give the "
            "heights in a unit such as m.",
            arguments=["units"],
        )
    local, centre = geodetic_to_local(latitudes, longitudes, heights * metres)
    notes.append(
        "Latitude and longitude (WGS 84) now give east (x), north (y) and up (z) about the "
        f"array's centre at latitude {centre[0]:.4f}°, longitude {centre[1]:.4f}°."
    )
    notes += _rounding_notes(reader, [roles[role] for role in GEOGRAPHIC_ROLES])
    return local / metres, unit


def _degrees(reader: NumberReader, column: int, role: str) -> Floats:
    """A column in degrees, positive toward the north or the east."""
    table = reader.table
    header = table.headers[column]
    found = [numeral(cell) for cell in table.column(column)]
    if all(each and each.unit in (None, "degrees", "radians") for each in found):
        values, units = reader.real(column)
        if "radians" in (*units, label(header).unit):
            values = np.degrees(values)
    else:
        values = np.array([_from_text(table, row, column, role) for row in range(len(found))])
    negative = _HEMISPHERES[role][1]
    if re.search(rf"(?<![a-z/])({negative}|{negative[0]})(?![a-z/])", folded(header)):
        if (values < 0).any():
            raise InputError(
                f"The header of {table.title(column)} counts toward the {negative}, and some "
                "values are negative too, so their side is not clear: keep one of the two."
            )
        values = -values
    if (outside := np.flatnonzero(np.abs(values) > _LARGEST[role])).size:
        raise InputError(
            f"{table.place(int(outside[0]), column)}: a {role} is at most {_LARGEST[role]}°. "
            "Check that the columns are in degrees, and not swapped.",
            arguments=["columns"],
        )
    return values


def _from_text(table: Table, row: int, column: int, role: str) -> float:
    cell = table.rows[row][column]
    if cell == "":
        raise InputError(f"{table.place(row, column)} is empty: fill it in, or delete the row.")
    parts = _SEXAGESIMAL.fullmatch(as_text(cell)[:60].replace(",", ".").replace("−", "-"))
    positive, negative = (side[0].upper() for side in _HEMISPHERES[role])
    if parts is not None:
        side = parts["before"] + parts["after"]
        whole, minutes, seconds = (float(part or 0) for part in parts.groups()[2:5])
        sides = ("",) if parts["sign"] else ("", positive, negative)
        if side in sides and max(minutes, seconds) < 60:
            sign = -1 if parts["sign"] == "-" or side == negative else 1
            return sign * (whole + minutes / 60 + seconds / 3600)
    raise InputError(
        f"{table.place(row, column)}: {quoted(cell)} is not a {role}. Write it like -26.7033 or "
        f"26°42'11.9\"{negative}."
    )


def _rounding_notes(reader: NumberReader, columns: list[int]) -> list[str]:
    """Five decimals of a degree look fine, and are a metre on the ground."""
    table = reader.table
    step = math.inf
    for column in columns:
        per_unit = math.degrees(1) if label(table.headers[column]).unit == "radians" else 1.0
        for cell in table.column(column):
            numbers = re.findall(r"\d+(?:[.,](\d*))?(?:[eE]([-+]\d+))?", as_text(cell))
            decimals, exponent = numbers[-1]
            last_digit = 10.0 ** (min(int(exponent or 0), 9) - len(decimals))
            step = min(step, per_unit * last_digit / 60 ** (len(numbers) - 1))
    length = describe_length(float(f"{step * _METRES_PER_DEGREE:.2g}"), "m")
    return [f"Their last digit is worth about {length}: allow for that in the position errors."]
