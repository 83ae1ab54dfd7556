"""From a file of any format to a table. The content decides the format, not the name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from nullsector.exceptions import InputError, NullsectorError
from nullsector.files._formats import mat, npy
from nullsector.files._formats.delimited import read_delimited
from nullsector.files._formats.unreadable import refuse_unreadable
from nullsector.files._formats.xlsx import read_xlsx
from nullsector.files._formats.xml_layout import read_xml
from nullsector.files._solver_formats.element_map import read_map
from nullsector.files._tables.decoding import decode
from nullsector.files._tables.numerals import decimal_mark
from nullsector.files._tables.table import Table, as_text
from nullsector.files.disk import ZIP_SIGNATURES, Source, load, refusing_damage, unzip
from nullsector.files.solver_formats import SolverFormat, solver_format


def read_table(
    source: Source,
    *,
    name: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
) -> Table:
    r"""The cells of a file, with no meaning given to its columns: enough for a preview.

    `source` is a path or the content as bytes, and `name` is what messages call it. Options left
    at None are worked out. `sheet` is a sheet or a variable, by name or by its number from 1.

    >>> table = read_table(b"left;up\n0,5;1\n")
    >>> table.headers, table.rows
    (('left', 'up'), (('0,5', '1'),))
    """
    with naming(source, name):
        return table_from(load(source), delimiter, decimal, encoding, sheet, transpose)


@contextmanager
def naming(source: Source = b"", name: str | None = None) -> Iterator[None]:
    """Start each refusal with the name of the file, unless it has a `source` already."""
    try:
        yield
    except NullsectorError as error:
        if name is None and isinstance(source, str | os.PathLike):
            name = Path(source).name
        shown = as_text(name or "")[:100]
        if not shown or error.source is not None:
            raise
        named = error.reworded(f"{shown}: {error}")
        named.source = shown
        raise named from None


def table_from(
    data: bytes,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    transpose: bool | None = None,
) -> Table:
    """`read_table` for a reader that has loaded the file, and names it in refusals itself."""
    decimal = decimal_mark(decimal)
    solver = solver_format(data)
    # A plain table may keep CST's headers. CST's own export has a rule under them.
    if solver is not None and (solver.title != "CST ASCII" or b"-" * 20 in data[:8192]):
        return _solver_table(solver, data)
    refuse_unreadable(data)
    if (table := _binary_table(data, sheet, transpose)) is not None:
        _refuse_options("text", delimiter=delimiter, encoding=encoding)
        return table
    _refuse_options("workbooks and files of variables", sheet=sheet)
    text, notes = decode(data, encoding)
    if not text.strip():
        raise InputError("The file is empty: give a row for each element.")
    bare = text.lstrip()
    if bare.startswith("<"):
        _refuse_options("tables", delimiter=delimiter, transpose=transpose or None)
        table = read_xml(text)
    elif bare.startswith(("{", "[[")):
        raise InputError("This looks like JSON or a list in code: give plain rows of numbers.")
    else:
        table = read_delimited(text, delimiter, decimal, transpose)
    return replace(table, notes=(*notes, *table.notes))


def _solver_table(solver: SolverFormat, data: bytes) -> Table:
    """An element map is a layout. Any other file of a solver is refused by name."""
    if solver.holds == "near field":
        raise InputError(
            "This is a near-field file, not a table: export the far field, and import that as "
            "far-field patterns.",
            suggestion={"reader": "patterns"},
        )
    if solver.holds == "network":
        raise InputError(
            f"This is a {solver.title} of S-parameters, not a table: import it as the S-matrix "
            "of the coupling.",
            suggestion={"reader": "coupling"},
        )
    ports = read_map(data) if solver.holds == "map" else None
    if ports is None or ports.positions is None:
        raise far_field_refusal(solver.title)
    rows = zip(ports.names, ports.positions.tolist(), strict=True)
    return Table(
        headers=("name", "x (m)", "y (m)", "z (m)"),
        rows=tuple((name, *point) for name, point in rows),
        lines=tuple(range(1, len(ports.names) + 1)),
        counted_in="entry",
        notes=(
            f"This is an {solver.title}. Only its ports' names and positions were read: for the "
            "far fields too, import it with their files as far-field patterns.",
        ),
        solver=solver.title,
    )


def far_field_refusal(title: str) -> InputError:
    return InputError(
        f"This file is for far fields over θ and φ, in the format {title}: import it as "
        "far-field patterns.",
        suggestion={"reader": "patterns"},
    )


def _binary_table(data: bytes, sheet: str | int | None, transpose: bool | None) -> Table | None:
    if data.startswith(npy.MAGIC):
        with refusing_damage("NumPy file"):
            return npy.read_numpy({"array": data}, sheet, transpose)
    if mat.is_mat(data) or (data.startswith(b"MATLAB 5.0 MAT")) or data[:4] == bytes(4):
        with refusing_damage("MATLAB file"):
            return mat.read_mat(data, sheet, transpose)
    if not data.startswith(ZIP_SIGNATURES):
        return None
    with refusing_damage("workbook or archive"):
        members = unzip(data)
        if "xl/workbook.xml" in members:
            return read_xlsx(members, sheet, transpose)
        if members and all(part.startswith(npy.MAGIC) for part in members.values()):
            return npy.read_numpy(members, sheet, transpose)
    raise InputError(
        "This archive is neither xlsx nor npz: unpack it, or save it as xlsx or CSV. Import a zip "
        "of far fields as far-field patterns.",
        suggestion={"reader": "patterns"},
    )


def _refuse_options(kind: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None:
            raise InputError(
                f"The {option} option is for {kind}, not this file: leave it out.",
                arguments=[option],
            )
