"""Which column of a layout's table holds what."""

import re

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._layout_tables.geographic import GEOGRAPHIC_ROLES, geographic_columns
from nullsector.files._layout_tables.normals import NORMAL_ROLES, normal_columns
from nullsector.files._layout_tables.polar import POLAR_ROLES, polar_columns
from nullsector.files._tables.choices import (
    ColumnChoice,
    checked_sign,
    chosen_columns,
    column_question,
    free_columns,
    holds_labels,
    is_count,
    refuse_unsettled,
    single_roles,
    varies,
    with_meaning,
)
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import is_numeric, rough_values
from nullsector.files._tables.table import Table, as_text, listed, quoted
from nullsector.units import LENGTH_UNITS

AXES = {"x": 0, "y": 1, "z": 2, "depth": 2}
VALUE_ROLES = ("real", "imag", "magnitude", "loss", "phase", "weight")
_ANGULAR_ROLES = (*GEOGRAPHIC_ROLES, *POLAR_ROLES)
ROLES = (*AXES, "name", "panel", *VALUE_ROLES, *_ANGULAR_ROLES, *NORMAL_ROLES)
# The sets of roles that place an element by angles.
_ANGULAR_SYSTEMS = [
    {"latitude", "longitude"},
    *({"radius", around} for around in ("angle", "bearing")),
    *({"radius", a, up} for a in ("angle", "bearing") for up in ("zenith", "elevation")),
]
_CHOOSE = "Choose the columns, such as x=2,y=3, or head them x, y and z."
_POINTS_DOWN = re.compile(
    r"positive down|\bz\b.{0,20}\b(down|depth)|\b[xy]\W+depth|\bNED\b", re.IGNORECASE
)
_WEIGHT_MEANINGS = (*VALUE_ROLES, "gain")


def layout_roles(
    table: Table, columns: ColumnChoice | None, units: str | None, notes: list[str]
) -> dict[str, int]:
    """The column for each role. It asks about any other column that could change the answer.

    Choosing x or y replaces all the coordinates that would have been found, and settles the
    columns that are left, but for a height or a depth. Choosing one part of the weights replaces
    all their parts.
    """
    chosen = chosen_columns(table, columns, ROLES)
    roles = single_roles(chosen)
    if roles.keys() >= {"z", "depth"}:
        raise column_question("Both z and depth are chosen: choose one.")

    def free() -> list[int]:
        return free_columns(table, chosen, roles.values())

    roles |= normal_columns(table, free(), set(chosen))
    automatic = not roles.keys() & {"x", "y"}
    if angular := _angular_roles(table, free(), roles, chosen):
        roles |= angular
        automatic = not angular.keys() <= chosen.keys()
    elif automatic and not (roles.keys() & AXES and chosen.get("x") == []):
        if table.doubt and not roles.keys() & AXES:
            raise InputError(table.doubt, arguments=["columns", "transpose"])
        found = _found_axes(table, free(), units, notes, has_height=bool(roles.keys() & AXES))
        if "z" in found and not chosen.keys() & {"z", "depth"}:
            _check_upward(table, found["z"])
        settled = {AXES[role] for role in chosen if role in AXES}
        roles |= {role: index for role, index in found.items() if AXES[role] not in settled}
        if not roles.keys() & AXES:
            raise column_question(f"No column is left for a coordinate. {_CHOOSE}")
    if not chosen.keys() & VALUE_ROLES:
        roles |= named_weights(table, free())
    for role, find in (("panel", _panel_column), ("name", name_column)):
        if role not in chosen and (index := find(table, free())) is not None:
            roles[role] = index
    if automatic and chosen.get("z") != []:
        example = "phase" if roles.keys() & {"z", "depth"} else "z"
        refuse_unsettled(table, _left_open(table, free(), roles, chosen), columns, example)
    elif not chosen.keys() & {"z", "depth"}:
        for meaning, role in (("up", "z"), ("down", "depth")):
            heights = [i for i in with_meaning(table, free(), meaning) if is_numeric(table, i)]
            heights = [i for i in heights if label(table.headers[i]).words != ("u",)]
            refuse_unsettled(table, heights, columns, role)
    return {role: roles[role] for role in ROLES if role in roles}


def _angular_roles(
    table: Table, free: list[int], roles: dict[str, int], chosen: dict[str, list[int]]
) -> dict[str, int]:
    """The columns of geographic or polar positions, unless the positions are Cartesian."""
    given = {role for role in _ANGULAR_ROLES if role in roles}
    if not given and (roles.keys() & {"x", "y"} or with_meaning(table, free, "x", "y", "east")):
        return {}
    named = {} if given & {*POLAR_ROLES} else geographic_columns(table, free)
    is_polar_settled = chosen.keys() >= {*POLAR_ROLES}
    if not (named or given & {*GEOGRAPHIC_ROLES} or is_polar_settled):
        named = polar_columns(table, free, given)
    found = {role: roles[role] for role in given}
    for role, each in named.items():
        if each and role not in chosen:
            found[role] = _only(table, role, each)
    if not found:
        return {}
    is_spherical = len(found) == 3
    clashes = roles.keys() & (AXES if is_spherical else {"x", "y"})
    if set(found) not in _ANGULAR_SYSTEMS or clashes:
        raise column_question(
            f"The columns give {listed([*found, *sorted(clashes)])}, which is not one set of "
            "coordinates. Choose x and y, latitude and longitude, or a radius and an angle."
        )
    if not is_spherical and not chosen.keys() & {"z", "depth"}:
        left = [index for index in free if index not in found.values()]
        if heights := with_meaning(table, left, "z", "up"):
            found["z"] = _only(table, "z", heights)
            _check_upward(table, found["z"])
        elif depths := with_meaning(table, left, "down"):
            found["depth"] = checked_sign(table, _only(table, "depth", depths), "depth", "z")
    return found


def _check_upward(table: Table, column: int) -> None:
    for remark in table.remarks[:100]:
        if _POINTS_DOWN.search(remark[:1000]):
            raise column_question(
                f"The remark {quoted(remark)} suggests that {table.title(column)} counts downward. "
                f"Choose the columns: depth={column + 1} if so, or else z={column + 1}."
            )


def _found_axes(
    table: Table, free: list[int], units: str | None, notes: list[str], *, has_height: bool
) -> dict[str, int]:
    numeric = [index for index in free if is_numeric(table, index)]
    if has_height and not numeric:
        return {}
    if any(table.headers[index] for index in numeric):
        return _named_axes(table, free, units, has_height)
    return _unnamed_axes(table, free, notes)


def _left_open(
    table: Table, unused: list[int], roles: dict[str, int], chosen: dict[str, list[int]]
) -> list[int]:
    """The unused columns, less those that only give the positions or the weights again."""
    placed = [label(table.headers[roles[role]]).meaning for role in AXES if role in roles]
    repeated = ["geographic", *(meaning for meaning in placed if meaning in AXES)]
    if len(placed) == 3 and with_meaning(table, unused, "east", "geographic"):
        repeated += ["east", "north", "up"]
    if "east" in placed:
        repeated += [meaning for meaning in placed if meaning in ("east", "north")]
    if "imag" in roles or chosen.keys() & VALUE_ROLES:
        repeated += _WEIGHT_MEANINGS if "imag" not in roles else ("magnitude", "phase")
    # With no header at all, what follows x, y and z is a diameter, a normal or the like.
    if len(placed) == 3 and not any(table.headers):
        return []
    return [index for index in unused if label(table.headers[index]).meaning not in repeated]


def _named_axes(
    table: Table, free: list[int], units: str | None, has_height: bool
) -> dict[str, int]:
    x, y, z, east, north, up, down = (
        with_meaning(table, free, word) for word in ("x", "y", "z", "east", "north", "up", "down")
    )
    if east and not x:
        down += [i for i in free if label(table.headers[i]).words == ("d",) and north]
        found = {"x": east, "y": north, "z": up or z}
    else:
        # Beside x and y, a bare u is more likely a direction cosine.
        heights = [i for i in up if x and table.headers[i].lower() != "u"]
        found = {"x": x, "y": y, "z": z or heights}
    found["depth"] = [] if found["z"] else down
    if has_height:
        found["z"] = found["depth"] = []
    spare = [
        i
        for i in with_meaning(table, free, None, "position", "north", "up")
        if is_numeric(table, i) and not any(i in indices for indices in found.values())
    ]
    if len(spare) > 1 or any(found.values()) or with_meaning(table, free, "position"):
        spare = [i for i in spare if with_meaning(table, [i], "position") or not is_count(table, i)]
    if not any(found.values()) and len(spare) == 1:
        return {"x": spare[0]}
    gap = not found["x"] or (found["z"] and not found["y"])
    if not (any(found.values()) or has_height) or (gap and spare):
        headers = listed([quoted(header) for header in table.headers if header])
        raise column_question(f"It is not clear which of {headers} are the coordinates. {_CHOOSE}")
    if found["depth"] and found["x"]:
        checked_sign(table, found["depth"][0], "depth", "z")
    return {role: _only(table, role, each, units) for role, each in found.items() if each}


def _only(table: Table, role: str, indices: list[int], units: str | None = None) -> int:
    """One column for a role. Of the same coordinate in several units, the user's is taken."""
    stated = [label(table.headers[i]).unit for i in indices]
    if len(indices) > 1 and (len(set(stated)) < len(stated) or set(stated) - set(LENGTH_UNITS)):
        titles = " and ".join(table.title(i) for i in indices[:2])
        raise column_question(
            f"Both {titles} could be {role}: choose one, as {role}={indices[0] + 1}."
        )
    return indices[stated.index(units) if units in stated else 0]


def _unnamed_axes(table: Table, free: list[int], notes: list[str]) -> dict[str, int]:
    """Up to three neighbouring columns of numbers, after an index if there is one."""
    numeric = [i for i in free if is_numeric(table, i)]
    if not numeric:
        raise InputError(
            "No column holds numbers: check the delimiter and the decimal mark.",
            arguments=["delimiter", "decimal"],
        )
    if len(numeric) > 1 and len(table.rows) > 1 and _is_index(table, numeric):
        notes.append(f"Column {numeric[0] + 1} counts the rows, so it was taken as an index.")
        numeric = numeric[1:]
    # Two tabs in a row line columns up; any other empty column may be a missing coordinate.
    empty = [i for i in free if i > numeric[0] and not any(c != "" for c in table.column(i))]
    later = range(numeric[0], len(table.headers))
    kept = [i for i in later if i not in empty or table.delimiter != "\t"]
    run = [column for column, beside in zip(numeric, kept, strict=False) if column == beside]
    if len(run) < min(3, len(numeric)) and run[-1] + 1 in empty:
        raise column_question(
            f"Column {run[-1] + 2} is empty, between columns of numbers. {_CHOOSE}"
        )
    whole = [_is_whole(rough_values(table, i)) for i in run[:4]]
    if whole == [True, False, False, False] or (len(run) == 1 < len(numeric) and whole[0]):
        raise column_question(
            f"Column {run[0] + 1} holds whole numbers, which may be x or a label. {_CHOOSE}"
        )
    if table.rows[0] in (("0", "1"), ("0", "1", "2")) and not any(whole):
        notes.append(
            f"Line {table.lines[0]} was read as an element: delete it if it numbers the columns."
        )
    return dict(zip("xyz", run, strict=False))


def _is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _is_index(table: Table, numeric: list[int]) -> bool:
    first = rough_values(table, numeric[0])
    rest = np.column_stack([rough_values(table, i) for i in numeric[1:4]])
    steps = np.diff(np.sort(first))
    if not _is_whole(first) or not steps.all() or 2 * (steps == 1).sum() < len(steps):
        return False
    if 2 * len(np.unique(rest, axis=0)) <= len(rest):
        return False  # Without this column, the elements would lie on top of each other.
    if is_count(table, numeric[0]):
        bare = all(as_text(cell).isdigit() for cell in table.column(numeric[0]))
        moves = np.diff(rest[:, 0])
        ordered = (moves > 0).all() or (moves < 0).all()
        if len(numeric) > 3 or numeric[1] > numeric[0] + 1 or (bare and (numeric[2:] or ordered)):
            return True
    elif first.min() < 0:
        return False
    raise column_question(f"Column {numeric[0] + 1} may be x or the elements' numbers. {_CHOOSE}")


def named_weights(table: Table, free: list[int]) -> dict[str, int]:
    found = {role: with_meaning(table, free, role) for role in _WEIGHT_MEANINGS}
    gains, losses = ([i for i in found[key] if is_numeric(table, i)] for key in ("gain", "loss"))
    found["weight"] = [i for i in found["weight"] if not label(table.headers[i]).odd_unit]
    if not found["magnitude"] and (found["phase"] or not found["weight"]):
        found["magnitude"] = found["weight"] or gains
    found["loss"] = [] if found["magnitude"] or found["weight"] or found["real"] else losses
    for index in found["loss"]:
        checked_sign(table, index, "loss", "magnitude")
    for form in (("real", "imag"), ("magnitude", "loss", "phase"), ("weight",)):
        if any(found[role] for role in form):
            return {role: _only(table, role, found[role]) for role in form if found[role]}
    return {}


def _panel_column(table: Table, free: list[int]) -> int | None:
    """A column of panels, or of tiles, in which elements share a label."""
    tiles = [i for i in free if "tile" in label(table.headers[i]).words and varies(table, i)]
    named = with_meaning(table, free, "panel") + with_meaning(table, tiles, "id", "name")
    return next((i for i in named if len(set(table.column(i))) < len(table.rows)), None)


def name_column(table: Table, free: list[int]) -> int | None:
    """A label that all elements share names the array, and one that many share names a group."""
    filled = [i for i in free if any(cell != "" for cell in table.column(i))]
    distinct = {i: len(set(table.column(i))) for i in filled}
    names = [
        i for i in with_meaning(table, filled, "name") if varies(table, i) or not table.rows[1:]
    ]
    labels = [
        i
        for i in with_meaning(table, filled, "id")
        if holds_labels(table, i) and not is_count(table, i) and 2 * distinct[i] > len(table.rows)
    ]
    labels.sort(key=lambda i: -distinct[i])
    texts = [
        i
        for i in filled
        if not is_numeric(table, i)
        and distinct[i] == len(table.rows)
        and (i == filled[0] == 0 or not table.headers[i])
    ]
    return next(iter(names + labels + texts), None)
