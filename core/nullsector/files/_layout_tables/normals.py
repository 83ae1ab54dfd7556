"""The columns of a layout that say where each element faces, and its turn about that axis."""

import re

import numpy as np
import scipy

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats import cst
from nullsector.files._tables.choices import column_question
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import NumberReader, is_numeric, rough_values
from nullsector.files._tables.quantities import degrees
from nullsector.files._tables.table import Table, listed
from nullsector.model.geometry.facing import euler_angles_deg

_PARTS = ("nx", "ny", "nz")
_ANGLES = {
    ("normal_theta", "normal_phi"): "θ runs from +z, and φ from +x toward +y",
    ("normal_az", "normal_el"): "azimuth runs from +z toward +x, and elevation toward +y. For "
    "compass bearings, name the first column normal_bearing",
    ("normal_bearing", "normal_el"): "the bearing runs from north (+y) toward east (+x), and "
    "elevation toward +z",
}
NORMAL_ANGLE_ROLES = (*dict.fromkeys(role for pair in _ANGLES for role in pair), "turn")
NORMAL_ROLES = (*_PARTS, *NORMAL_ANGLE_ROLES)

_NORMAL = "(normals?|facing|boresight)"
_HEADERS = {
    **{f"n{axis}": f"(n|{_NORMAL}){axis}|{axis}{_NORMAL}" for axis in "xyz"},
    "normal_theta": f"(n|{_NORMAL})(theta|θ)",
    "normal_phi": f"(n|{_NORMAL})(phi|φ)",
    "normal_az": f"{_NORMAL}az(imuth)?",
    "normal_bearing": f"{_NORMAL}bearing",
    "normal_el": f"{_NORMAL}el(evation)?",
    "turn": "turns?|roll|twist",
}
_CST_COLUMNS = {"normal_phi": "Phi", "normal_theta": "Theta", "turn": "Gamma"}


def _is_our_cst_file(table: Table) -> bool:
    """Other programs' files do not say in which order their three angles turn an element."""
    return table.headers == cst.HEADERS and any(cst.ROTATION in line for line in table.remarks)


def normal_columns(table: Table, free: list[int], chosen: set[str]) -> dict[str, int]:
    """The columns whose headers name the roles that are not `chosen` yet."""
    if _is_our_cst_file(table):
        return {
            role: cst.HEADERS.index(header)
            for role, header in _CST_COLUMNS.items()
            if role not in chosen and cst.HEADERS.index(header) in free
        }
    found = {}
    for role, pattern in _HEADERS.items():
        named = [i for i in free if re.fullmatch(pattern, "".join(label(table.headers[i]).words))]
        if len(named) == 1 and role not in chosen and is_numeric(table, named[0]):
            found[role] = named[0]
    parts = [found[role] for role in _PARTS if role in found]
    if 0 < len(parts) < 3 and not chosen & {*_PARTS}:
        # Without nz, the headers nx and ny may number the columns and the rows of a grid.
        lengths = np.linalg.norm([rough_values(table, index) for index in parts], axis=0)
        if len(parts) == 1 or np.abs(lengths - 1).max() > 0.02:
            found = {role: index for role, index in found.items() if role not in _PARTS}
    return found


def normals_from(
    reader: NumberReader, roles: dict[str, int], angle_units: str | None, notes: list[str]
) -> tuple[Floats | None, Floats | None]:
    """The normals (N, 3) and the turns (N,) in degrees. With turns alone, all face +z."""
    table = reader.table
    count = len(table.rows)
    if is_cst := _is_our_cst_file(table):
        angle_units = angle_units or "degrees"

    def angles(role: str) -> Floats:
        if role not in roles:
            return np.zeros(count)
        return degrees(reader, roles[role], angle_units, notes, "angle_units")

    forms = [form for form in (_PARTS, *_ANGLES) if roles.keys() & {*form}]
    # Two forms share the elevation, which goes with the azimuth unless there is a bearing.
    unmeant = "normal_az" if "normal_bearing" in roles else "normal_bearing"
    forms = [form for form in forms if form[0] != unmeant or unmeant in roles]
    if len(forms) > 1:
        given = [role for role in NORMAL_ROLES if role in roles and role != "turn"]
        raise column_question(
            f"The columns give the normals twice, as {listed(given, 7)}: keep one form, and leave "
            f"the other out, as with {given[-1]}=none."
        )
    turns = angles("turn") if "turn" in roles else None
    if not forms:
        return (None if turns is None else np.tile((0.0, 0.0, 1.0), (count, 1))), turns
    if forms[0] == _PARTS:
        parts = [
            reader.real(roles[role])[0] if role in roles else np.zeros(count) for role in _PARTS
        ]
        normals = np.column_stack(parts)
        if (empty := np.flatnonzero(~normals.any(axis=1))).size:
            raise InputError(
                f"On {table.counted_in} {table.lines[empty[0]]} the normal has zero length, so "
                "the element faces nowhere: give it a direction, such as 0, 0, 1 for +z.",
                arguments=["columns"],
            )
        return normals, turns
    first, second = forms[0]
    notes.append(f"In the normals, {_ANGLES[first, second]}.")
    both = [angles(first), angles(second)]
    sines = scipy.special.sindg(both)
    cosines = scipy.special.cosdg(both)
    if first == "normal_theta":
        parts = [sines[0] * cosines[1], sines[0] * sines[1], cosines[0]]
    elif first == "normal_bearing":
        parts = [sines[0] * cosines[1], cosines[0] * cosines[1], sines[1]]
    else:
        parts = [sines[0] * cosines[1], sines[1], cosines[0] * cosines[1]]
    normals = np.column_stack(parts)
    if is_cst and turns is not None:
        # Gamma is not zero for an element that stands upright, as a turn is.
        turns = (turns - euler_angles_deg(normals, None)[:, 2] + 180).round(9) % 360 - 180
    return normals, turns
