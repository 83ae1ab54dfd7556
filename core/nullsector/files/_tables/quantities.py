"""Columns as lengths and angles, each in the unit that the file or user states."""

from collections.abc import Mapping

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.labels import find_unit, label, stated_units
from nullsector.files._tables.numerals import NumberReader
from nullsector.files._tables.table import quoted
from nullsector.files._tables.vocabulary import ANGLE_UNITS
from nullsector.units import LENGTH_UNITS


def _with_unit(
    reader: NumberReader,
    column: int,
    allowed: tuple[str, ...],
    given: str | None,
    options: list[str],
) -> tuple[Floats, str | None]:
    """A column, and the unit in its header or cells. It must agree with the one `given`."""
    values, units = reader.real(column)
    found = label(reader.table.headers[column])
    title = reader.table.title(column)
    units |= {found.unit} if found.unit else set()
    if len(units) > 1:
        raise InputError(f"The header and the cells of {title} differ in unit: correct one.")
    unit = units.pop() if units else None
    if (unit and unit not in allowed) or (not unit and found.odd_unit and not given):
        raise InputError(
            f"The unit {quoted(unit or found.odd_unit or '')} of {title} does not fit: use "
            f"{', '.join(allowed)}, or choose the columns.",
            arguments=["columns"] if unit else [*options, "columns"],
        )
    if unit and given and unit != given:
        raise InputError(
            f"The file gives {title} in {unit}, but {given} was asked for: leave the units out, "
            "or correct the file.",
            arguments=options,
        )
    return values, unit


def lengths(
    reader: NumberReader, axes: Mapping[int, int], given: str | None, notes: list[str]
) -> tuple[Floats, str | None]:
    """Coordinates (N, 3) from the column for each axis, and their unit if anyone states it."""
    table = reader.table
    points = np.zeros((len(table.rows), 3))
    stated: dict[int, str] = {}
    mixed = len({label(table.headers[column]).unit for column in axes.values()} - {None}) > 1
    for axis, column in axes.items():
        agreed = None if mixed and stated else given
        points[:, axis], unit = _with_unit(reader, column, tuple(LENGTH_UNITS), agreed, ["units"])
        if unit:
            stated[axis] = unit
    if not stated:
        named = (i for i, header in enumerate(table.headers) if label(header).meaning == "unit")
        cells = dict.fromkeys(f"units: {cell}" for i in named for cell in table.column(i))
        return points, _unit_in_remarks((*table.remarks, *cells), given, notes)
    unit = next(iter(stated.values()))
    if len(set(stated.values())) == 1:
        rest = "" if len(stated) == len(axes) else ", which was taken for all the coordinates"
        notes.append(f"The columns give the unit as {unit}{rest}.")
        return points, unit
    metres = np.array([LENGTH_UNITS[each] or 0.0 for each in stated.values()])
    if len(stated) < len(axes) or not metres.all():
        raise InputError("The coordinates are in different units: give them all in one.")
    points[:, list(stated)] *= metres / metres[0]
    notes.append(f"The coordinates were in different units, and are now all in {unit}.")
    return points, unit


def _unit_in_remarks(remarks: tuple[str, ...], given: str | None, notes: list[str]) -> str | None:
    found = stated_units(remarks)
    if len(found) > 1:
        notes.append(f"The file mentions both {' and '.join(found)}, so neither was taken from it.")
    elif found:
        [(unit, remark)] = found.items()
        if given not in (None, unit):
            raise InputError(
                f"The file gives its unit as {unit} ({quoted(remark[-58:])}), but {given} was "
                "asked for: leave the units out, or correct the file.",
                arguments=["units"],
            )
        notes.append(f"The file states its unit: {unit}.")
        return unit
    return given


def degrees(
    reader: NumberReader,
    column: int,
    given: str | None,
    notes: list[str],
    option: str | None = "phase_units",
) -> Floats:
    """A column of angles. `given` is the unit that the user chose as the argument `option`."""
    options = [option] if option else []
    if given is not None and find_unit(str(given)) not in ANGLE_UNITS:
        raise InputError(
            f"{given!r} is not a unit for this column: use degrees or radians.", arguments=options
        )
    given = given and find_unit(given)
    values, unit = _with_unit(reader, column, ANGLE_UNITS, given, options)
    title = reader.table.title(column)
    if not (unit or given) and values.any():
        if np.abs(values).max() <= 2 * np.pi + 0.01:
            say = "say which, or " if option else ""
            raise InputError(
                f"The angles in {title} may be degrees or radians: {say}add (deg) or (rad) to the "
                "header.",
                arguments=options,
            )
        notes.append(f"The angles in {title} have no unit and pass 2π: they were read as degrees.")
    return np.degrees(values) if (unit or given) == "radians" else values
