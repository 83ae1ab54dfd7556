"""Element positions from a table, with any names, normals, weights and panels."""

import re
from contextlib import suppress

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats import spreadsheet
from nullsector.files._formats.excitation import FILE_FRAME
from nullsector.files._layout_tables.geographic import geographic_points
from nullsector.files._layout_tables.normals import NORMAL_ANGLE_ROLES, normals_from
from nullsector.files._layout_tables.polar import polar_points
from nullsector.files._layout_tables.roles import AXES, layout_roles
from nullsector.files._tables.choices import ColumnChoice, column_question
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.quantities import lengths
from nullsector.files._tables.table import Table, as_text, listed
from nullsector.files.columns import Column as Column  # Earlier releases had it here.
from nullsector.files.columns import describe_columns, names_from, weights_from
from nullsector.files.disk import Source, load
from nullsector.files.frames import FRAMES, to_frame
from nullsector.files.imported_layout import ImportedLayout
from nullsector.files.reading import naming, table_from
from nullsector.units import (
    length_unit,
    parse_frequency,
)


def read_layout(
    source: Source,
    *,
    name: str | None = None,
    columns: ColumnChoice | None = None,
    units: str | None = None,
    phase_units: str | None = None,
    magnitude_units: str | None = None,
    frame: str = "auto",
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
    angle_units: str | None = None,
) -> ImportedLayout:
    r"""Read element positions, with any names, normals, weights and panels, from a file.

    Options left at None are worked out. Where that would be a guess, the file is refused with a
    question. So is a file with an unknown column that could change the result.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz, mat or XML. The content decides the format.
    name : str, optional
        What messages call the file.
    columns : str or mapping, optional
        Headers or numbers from 1 for the roles x, y, z, depth, name, panel, real, imag,
        magnitude, loss, phase, weight and ignore, such as ``"x=2,y=3"`` or ``"ignore=cost"``.
        In place of x and y there may be latitude and longitude, or a radius with an angle
        (anticlockwise from x) or a bearing (clockwise from y), and perhaps a zenith angle or an
        elevation. Where an element faces is nx, ny and nz, or normal_theta and normal_phi, or
        normal_el with normal_az or normal_bearing. Its turn about that is turn.
    units : str, optional
        The unit of the coordinates, such as "mm", if the file states none.
    phase_units : {"degrees", "radians"}, optional
        For a column that does not state its unit.
    magnitude_units : {"linear", "dB", "power"}, optional
        For a column that does not state its unit.
    frame : {"auto", "local", "earth", "as-is"}
        "auto" lays a line along x, and turns a plane to face +z. "local" also keeps a line's
        small offsets. "earth" only turns Earth-centred coordinates to east, north and up. A
        line or a plane with normals is not turned.
    delimiter : str, optional
        "comma", "semicolon", "tab", "space", "bar", or one character.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    encoding : str, optional
        A text encoding, such as "cp1251".
    sheet : str or int, optional
        A sheet or a variable, by name or by its number from 1.
    transpose : bool, optional
        Whether each column of the file is an element.
    angle_units : {"degrees", "radians"}, optional
        For the angles of polar positions, normals and turns, if a column does not state its unit.

    Returns
    -------
    ImportedLayout

    Raises
    ------
    InputError
        If the file is faulty or leaves a question open. Its ``arguments`` would settle it.
    LimitError
        If the file or the array is too large.

    Examples
    --------
    >>> import nullsector as ns
    >>> imported = ns.files.read_layout(b"name,x (mm)\nA,0\nB,15\nC,45\n")
    >>> imported.units, imported.names
    ('mm', ('A', 'B', 'C'))
    >>> round(imported.to_layout(frequency="10GHz").extent, 3)
    1.501
    """
    if frame not in FRAMES:
        raise InputError(f"{frame!r} is not a frame: use {', '.join(FRAMES)}.", arguments=["frame"])
    units = None if units is None else length_unit(units)
    with naming(source, name):
        table = table_from(load(source), delimiter, decimal, encoding, sheet, transpose)
        checks.element_count(len(table.rows))
        notes = list(table.notes)
        roles = layout_roles(table, columns, units, notes)
        described = describe_columns(table, {role: [i] for role, i in roles.items()}, notes)
        numeric = [index for role, index in roles.items() if role not in ("name", "panel")]
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)
        points, units = _points(reader, roles, units, angle_units, notes)
        weights = weights_from(reader, roles, phase_units, magnitude_units, notes)
        normals, turns_deg = normals_from(reader, roles, angle_units, notes)
        notes += _coincidences(table, points)
        is_on_earth = frame == "earth" and "latitude" in roles
        if is_on_earth or (frame == "auto" and _is_our_export(table)):
            frame = "as-is"
        is_up = _is_topocentric(table, roles)
        framed = to_frame(points, frame, units, topocentric=is_up, has_normals=normals is not None)
        return ImportedLayout(
            framed.points,
            units=units,
            names=names_from(table, roles.get("name"), notes),
            weights=weights,
            residual=framed.residual,
            frame=framed.frame,
            panels=_panels(table, roles.get("panel")),
            frequency=_stated_frequency(table, notes),
            columns=described,
            preview=table.preview(),
            sheets=table.sheets,
            notes=(*notes, *framed.notes),
            normals=None if normals is None else normals @ framed.frame.rotation.T,
            turns_deg=turns_deg,
        )


def _points(
    reader: NumberReader,
    roles: dict[str, int],
    units: str | None,
    angle_units: str | None,
    notes: list[str],
) -> tuple[Floats, str | None]:
    """The Cartesian positions (N, 3), and their unit if anyone states it."""
    if angle_units is not None and not roles.keys() & {"radius", *NORMAL_ANGLE_ROLES}:
        raise InputError(
            "The angle units are for positions in radius and angle: leave them out, or choose "
            "those columns.",
            arguments=["angle_units", "columns"],
        )
    if "latitude" in roles:
        points, units = geographic_points(reader, roles, units, notes)
    elif "radius" in roles:
        points, units = polar_points(reader, roles, units, angle_units, notes)
    else:
        axes = {axis: roles[role] for role, axis in AXES.items() if role in roles}
        points, units = lengths(reader, axes, units, notes)
        if "depth" in roles:
            points[:, 2] = 0.0 - points[:, 2]
    if "depth" in roles:
        notes.append("Depths count downward, so z is minus the depth.")
    return points, units


def _is_topocentric(table: Table, roles: dict[str, int]) -> bool:
    """Whether z is known to point up, so that a slope or a line with heights is not turned."""
    meanings = {label(table.headers[roles[role]]).meaning for role in AXES if role in roles}
    on_the_ground = "east" in meanings or roles.keys() & {"latitude", "bearing"}
    return bool(on_the_ground) or meanings in ({"x", "up"}, {"x", "down"})


def _is_our_export(table: Table) -> bool:
    """Whether this program wrote the table in a design's frame, which must then be kept."""
    last = table.rows[0][-1] if table.headers[-1] == "frame" else ""
    if last == "file" or any(FILE_FRAME in remark for remark in table.remarks):
        return False
    marked = any("nullsector:" in remark for remark in table.remarks)
    return marked or table.headers[1:8] == spreadsheet.WEIGHT_HEADERS


def _stated_frequency(table: Table, notes: list[str]) -> float | None:
    for remark in table.remarks:
        if stated := re.fullmatch(
            r"[# ]*design frequency: *(\S+ ?[kmg]?hz)", remark, re.IGNORECASE
        ):
            with suppress(InputError):
                hertz = parse_frequency(stated[1])
                notes.append(f"The file states its design frequency: {stated[1]}.")
                return hertz
    return None


def _panels(table: Table, column: int | None) -> tuple[str, ...] | None:
    if column is None:
        return None
    labels = tuple(map(as_text, table.column(column)))
    if "" in labels:
        raise column_question(
            f"{table.place(labels.index(''), column)} is empty: name the element's panel, or "
            "choose the columns, with panel=none.",
            "panel=none",
        )
    return labels


def _coincidences(table: Table, points: Floats) -> list[str]:
    first = np.unique(points + 0.0, axis=0, return_index=True)[1]
    repeats = [table.lines[row] for row in np.setdiff1d(np.arange(len(points)), first)]
    if not repeats:
        return []
    return [
        f"An earlier position is repeated on {table.counted_in} {listed(repeats)}: all were kept."
    ]
