"""Positions that are given as a radius and an angle, with a height or a second angle."""

import re

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.choices import column_question
from nullsector.files._tables.labels import folded, label
from nullsector.files._tables.numerals import NumberReader
from nullsector.files._tables.quantities import degrees, lengths
from nullsector.files._tables.table import Table
from nullsector.files._tables.vocabulary import ANGLE_UNITS

POLAR_ROLES = ("radius", "angle", "bearing", "zenith", "elevation")
_RADII = {"r", "rho", "ρ", "radius", "radial", "distance", "dist", "range"}
_AZIMUTHS = {"azimuth", "az", "azi", "azim"}
_THETAS = {"theta", "θ"}
_PHIS = {"phi", "φ"}
_ZENITHS = {"zenith", "colatitude", "inclination"}
_ELEVATIONS = {"elevation", "elev", "el"}
_CLOCKWISE = re.compile(r"(?<![a-z-])(clockwise|cw)\b")
_MEANS = {
    "angle": "The angle runs anticlockwise from +x.",
    "bearing": "The bearing runs clockwise from north, which is +y.",
    "zenith": "The second angle starts at +z.",
    "elevation": "The elevation starts at the plane of x and y.",
}


def polar_columns(table: Table, free: list[int], chosen: set[str]) -> dict[str, list[int]]:
    """The columns whose headers name the polar roles that are not `chosen` yet.

    It is empty unless there is both a radius and an angle round z.
    """

    def named(words: set[str]) -> list[int]:
        return [index for index in free if _is_named(table.headers[index], words)]

    phis = named(_PHIS | _AZIMUTHS | {"bearing"})
    has_azimuth = bool(phis or chosen & {"angle", "bearing"})
    zeniths = named(_ZENITHS | _THETAS if has_azimuth else _ZENITHS)
    elevations = named(_ELEVATIONS)
    around = phis or [i for i in named(_THETAS | {"angle"}) if i not in zeniths + elevations]
    found = {} if "radius" in chosen else {"radius": named(_RADII)}
    if not chosen and not (found["radius"] and around):
        return {}
    if around and not chosen & {"angle", "bearing"}:
        _check_is_no_phase(table, free, around[0])
        found[_sense(table, around[0])] = around
    if not chosen & {"zenith", "elevation"}:
        found["zenith"] = zeniths
        found["elevation"] = [index for index in elevations if _is_angle(table, index)]
    return found


def _is_named(header: str, words: set[str]) -> bool:
    found = label(header)
    return bool(words & {*found.words}) and found.meaning in (None, "angle", "spacing", "up")


def _check_is_no_phase(table: Table, free: list[int], column: int) -> None:
    meanings = {label(table.headers[index]).meaning for index in free}
    has_lone_magnitude = "magnitude" in meanings and "phase" not in meanings
    if has_lone_magnitude and label(table.headers[column]).words == ("angle",):
        raise column_question(
            f"The angle in {table.title(column)} may be a position or a phase. Choose the "
            f"columns: angle={column + 1} for a position, or else phase={column + 1}."
        )


def _sense(table: Table, column: int) -> str:
    """An angle or a bearing. One is the other's mirror image, and an azimuth may be either."""
    header = folded(table.headers[column])
    if "bearing" in header or ("north" in header and not re.search("anti|counter|ccw", header)):
        return "bearing"
    if _AZIMUTHS & {*label(header).words} or _CLOCKWISE.search(header) or "north" in header:
        raise column_question(
            f"It is not clear which way {table.title(column)} turns. Choose the columns: "
            f"angle={column + 1} if it runs anticlockwise from x, or bearing={column + 1} if "
            "clockwise from north."
        )
    return "angle"


def _is_angle(table: Table, column: int) -> bool:
    """Whether an elevation is an angle, and not a height."""
    unit = label(table.headers[column]).unit
    if unit is None:
        raise column_question(
            f"The elevation in {table.title(column)} may be an angle or a height. Choose the "
            f"columns: elevation={column + 1} for an angle, or else z={column + 1}."
        )
    return unit in ANGLE_UNITS


def polar_points(
    reader: NumberReader,
    roles: dict[str, int],
    given: str | None,
    angle_units: str | None,
    notes: list[str],
) -> tuple[Floats, str | None]:
    """The points (N, 3), and their unit if anyone states it."""
    height = roles.get("z", roles.get("depth"))
    columns = {0: roles["radius"]} if height is None else {0: roles["radius"], 2: height}
    points, unit = lengths(reader, columns, given, notes)
    radii = points[:, 0]
    heights = -points[:, 2] if "depth" in roles else points[:, 2]
    if (negative := np.flatnonzero(radii < 0)).size:
        raise InputError(
            f"{reader.table.place(int(negative[0]), roles['radius'])}: a radius cannot be "
            "negative. Correct it, or choose the columns.",
            arguments=["columns"],
        )
    angles = {
        role: degrees(reader, roles[role], angle_units, notes, "angle_units")
        for role in _MEANS
        if role in roles
    }
    notes += [_MEANS[role] for role in angles]
    if angles.keys() & {"zenith", "elevation"}:
        elevations = angles["elevation"] if "elevation" in angles else 90 - angles["zenith"]
        heights = radii * scipy.special.sindg(elevations)
        radii = radii * scipy.special.cosdg(elevations)
    around = angles["angle"] if "angle" in angles else 90 - angles["bearing"]
    return np.column_stack(
        [radii * scipy.special.cosdg(around), radii * scipy.special.sindg(around), heights]
    ) + 0.0, unit
