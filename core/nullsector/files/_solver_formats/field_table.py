"""A far field as a plain table over θ and φ, such as a report of HFSS or a range's CSV.

Each row is a direction. A frequency, an element or one of the angles may instead be named in the
headers, as in ``re(rETheta) [V] - Freq='10GHz' Phi='0deg'``.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import IO

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError, NullsectorError
from nullsector.files._solver_data import text
from nullsector.files._solver_data.blocks import (
    Block,
    Samples,
    from_circular,
    from_ludwig3,
    is_ludwig3,
)
from nullsector.files._solver_data.grids import SAME_DEG, unit_vectors
from nullsector.files._solver_data.sources import natural_key
from nullsector.files._solver_formats.field_headers import (
    Columns,
    Series,
    angle_columns,
    sort_columns,
)
from nullsector.files._tables.magnitudes import complex_values
from nullsector.files._tables.numerals import NumberReader, number_reader
from nullsector.files._tables.quantities import degrees
from nullsector.files._tables.table import Table, as_text, listed
from nullsector.files.reading import table_from
from nullsector.files.solver_formats import SolverFormat
from nullsector.units import parse_frequency

NO_PHASE = (
    "The table gives no phase and no polarisation. The field was taken to have the same phase in "
    "every direction, and to be polarised along x (Ludwig 3)."
)
_NO_POLARISATION = "The table names no polarisation, so x (Ludwig 3) was taken."
_MAX_BYTES = 60_000_000
_START_LINES = 120
_START_BYTES = 200_000
_LONGEST_LINE_BYTES = 2_000_000
# A table of the principal planes has φ = 0°, 90°, 180° and 270° at most.
_MOST_CUTS = 4
# A frequency with no unit is in hertz if it is at least this large.
_LEAST_HERTZ = 1e5

_Group = tuple[float | None, str]
"""The frequency and the port that some rows or columns belong to."""


def recognises(stream: IO[bytes]) -> bool:
    """Whether the file is a table whose headers name both θ and φ."""
    try:
        return angle_columns(_first_rows(stream).headers) is not None
    except NullsectorError:
        return False


def is_more_than_cuts(stream: IO[bytes]) -> bool:
    """Whether the file is a table over θ and φ that an element table could not hold.

    Such a table has both components with their phases, or more than the principal planes.
    """
    try:
        table = _first_rows(stream)
        columns = sort_columns(table)
    except NullsectorError:
        return False
    if any(len(series.components) > 1 and series.has_phase for series in columns.series):
        return True
    if columns.theta is None or columns.phi is None:
        return len({(series.theta, series.phi) for series in columns.series}) > _MOST_CUTS
    # The first rows of a fine grid show only the angle that runs fastest.
    with suppress(NullsectorError):
        stream.seek(0)
        table = _whole_table(text.whole(stream))
    thetas = set(table.column(columns.theta))
    return len(thetas) > 1 and len(set(table.column(columns.phi))) > _MOST_CUTS


def blocks(stream: IO[bytes]) -> Iterator[Block]:
    table = _whole_table(text.whole(stream))
    columns = sort_columns(table)
    notes = _notes(table, columns)
    angles = [column for column in (columns.theta, columns.phi) if column is not None]
    values = [column for series in columns.series for column in series.columns]
    reworded = replace(table, headers=columns.headers, written_headers=table.headers)
    reader = number_reader(reworded, angles + values, None, notes)
    # These are worked out once for all blocks, and only if one of them is read.
    directions = cache(partial(_angles, reader, columns))
    components = cache(partial(_components, reader))
    precision = _precision(table, values)

    def samples(parts: list[Series], rows: np.ndarray) -> Samples:
        theta, phi = np.hstack([directions(part)[:, rows] for part in parts])
        fields = np.hstack([components(part)[:, rows] for part in parts])
        _refuse_repeats(table, theta, phi, fields, np.tile(rows, len(parts)))
        names = parts[0].components if parts[0].has_phase else ("total",)
        return Samples(theta, phi, *_spherical(names, fields, theta, phi), precision)

    side_by_side: dict[_Group, list[Series]] = {}
    for series in sorted(columns.series, key=lambda series: natural_key(series.port)):
        side_by_side.setdefault((series.frequency, series.port), []).append(series)
    for (row_frequency, row_port), rows in _row_groups(reader, columns).items():
        for (frequency, port), parts in side_by_side.items():
            yield Block(
                partial(samples, parts, rows),
                frequency=frequency or row_frequency,
                port=f"{row_port} {port}".strip(),
                notes=tuple(notes),
            )


FORMAT = SolverFormat("table over θ and φ", "patterns", None, blocks)


def _first_rows(stream: IO[bytes]) -> Table:
    start = stream.readline(_LONGEST_LINE_BYTES)
    if start.startswith(b"PK"):  # A workbook can only be read whole.
        return table_from(start + stream.read(limits.MAX_FILE_BYTES), transpose=False)
    for count in range(_START_LINES):
        if count > 2 and len(start) > _START_BYTES:
            break
        start += stream.readline(_LONGEST_LINE_BYTES)
    return table_from(start, transpose=False)


def _whole_table(data: bytes) -> Table:
    """Rows of plain numbers go to NumPy, which is ten times as fast and takes longer tables."""
    limits.within(len(data), _MAX_BYTES, "bytes in one table", "export it in the solver's format")
    start = _first_rows(io.BytesIO(data))
    if start.delimiter is None:
        return start
    first_line = start.lines[0]
    delimiter = None if start.delimiter == " " else start.delimiter
    try:
        numbers = np.loadtxt(
            io.BytesIO(data), delimiter=delimiter, skiprows=first_line - 1, comments=None, ndmin=2
        )
    except ValueError:
        return table_from(data, transpose=False)
    has_blank_lines = first_line + len(numbers) - 2 != data.rstrip().count(b"\n")
    if has_blank_lines or numbers.shape[1] != len(start.headers):
        return table_from(data, transpose=False)
    lines = range(first_line, first_line + len(numbers))
    return replace(start, rows=tuple(map(tuple, numbers.tolist())), lines=tuple(lines))


def _notes(table: Table, columns: Columns) -> list[str]:
    first = columns.series[0]
    notes = [f"The field was read from {listed([*map(table.title, first.columns)], 4)}."]
    if columns.unused:
        notes.append(f"Not used: {listed([*map(table.title, columns.unused)], 4)}.")
    if not first.has_phase:
        notes.append(NO_PHASE)
    if first.components == ("total",):
        notes += [_NO_POLARISATION] if first.has_phase else []
    elif len(first.components) == 1:
        notes.append(
            f"The table gives the component {first.components[0]} alone. The other was taken as "
            "zero, so a level here leaves out whatever it radiates."
        )
    if "co" in first.components and first.has_phase:
        notes.append("The table does not name its co-polar direction: x (Ludwig 3) was taken.")
    return notes


def _row_groups(reader: NumberReader, columns: Columns) -> dict[_Group, np.ndarray]:
    """The numbers of the rows of each frequency and element."""
    table = reader.table
    blank = [""] * len(table.rows)
    frequencies = blank if columns.frequency is None else table.column(columns.frequency)
    elements = blank if columns.element is None else table.column(columns.element)
    groups: dict[tuple[object, object], list[int]] = {}
    for row, cells in enumerate(zip(frequencies, elements, strict=True)):
        groups.setdefault(cells, []).append(row)
    if len(groups) == len(table.rows) and columns.element is not None:  # It only numbers the rows.
        return _row_groups(reader, replace(columns, element=None))
    named: dict[_Group, list[int]] = {}
    for rows in groups.values():
        key = (_hertz(reader, columns.frequency, rows[0]), as_text(elements[rows[0]]))
        named.setdefault(key, []).extend(rows)
    return {key: np.array(named[key]) for key in sorted(named, key=lambda k: natural_key(k[1]))}


def _hertz(reader: NumberReader, column: int | None, row: int) -> float | None:
    if column is None:
        return None
    table = reader.table
    unit = re.search(r"[kmg]?hz", table.headers[column], re.IGNORECASE)
    written = as_text(table.rows[row][column]).replace(reader.mark, ".")
    if written.lower().endswith("hz"):
        return parse_frequency(written)
    hertz = parse_frequency(written + (unit[0] if unit else "Hz"))
    if unit is None and hertz < _LEAST_HERTZ:
        raise InputError(
            f"The frequencies in {table.title(column)} have no unit: add one to the header, such "
            "as [GHz]."
        )
    return hertz


def _angles(reader: NumberReader, columns: Columns, series: Series) -> Floats:
    """θ and φ (2, rows) in degrees."""
    angles = np.empty((2, len(reader.table.rows)))
    for index, (column, stated) in enumerate(
        [(columns.theta, series.theta), (columns.phi, series.phi)]
    ):
        angles[index] = stated if column is None else degrees(reader, column, None, [], None)
    # Angles that were written in radians, to a few digits, miss the poles and the round values.
    rounded = angles.round(1)
    return np.where(np.abs(angles - rounded) < SAME_DEG / 2, rounded, angles)


def _components(reader: NumberReader, series: Series) -> Complexes:
    """The values (components, rows). Magnitudes with no phase are added up to the total."""
    values = np.array(
        [complex_values(reader, dict(roles), None, None, []) for roles in series.roles]
    )
    return values if series.has_phase else np.linalg.norm(values, axis=0, keepdims=True) + 0j


def _spherical(
    names: tuple[str, ...], fields: Complexes, theta: Floats, phi: Floats
) -> tuple[Complexes, Complexes]:
    """Eθ and Eφ from the named components. One that is not given is zero."""
    given = dict(zip(names, fields, strict=True))
    zero = np.zeros(len(theta), dtype=np.complex128)

    def pair(first: str, second: str) -> tuple[Complexes, Complexes]:
        return given.get(first, zero), given.get(second, zero)

    if names[0] == "total":
        return from_ludwig3(fields[0], zero, phi)
    if names[0] in ("theta", "phi"):
        return pair("theta", "phi")
    if names[0] in ("l3x", "l3y"):
        return from_ludwig3(*pair("l3x", "l3y"), phi)
    if names[0] in ("co", "cross"):
        return from_ludwig3(*pair("co", "cross"), phi)
    if names[0] in ("rhcp", "lhcp"):
        one, two = from_circular(*pair("rhcp", "lhcp"))
        return from_ludwig3(one, two, phi) if is_ludwig3(theta, phi, one, two) else (one, two)
    _, down, across = unit_vectors(theta, phi)
    return (fields.T * down).sum(axis=1), (fields.T * across).sum(axis=1)


def _refuse_repeats(
    table: Table, theta: Floats, phi: Floats, fields: Complexes, rows: np.ndarray
) -> None:
    """Two values for one direction mean that the table sweeps something that was not understood."""
    _, first, place = np.unique(theta + 1j * phi, return_index=True, return_inverse=True)
    differs = (fields != fields[:, first[place]]).any(axis=0)
    if differs.any():
        at = int(differs.argmax())
        raise InputError(
            f"{table.counted_in.capitalize()} {table.lines[int(rows[at])]} gives θ = "
            f"{theta[at]:g}°, φ = {phi[at]:g}° a second time: keep one variation of the design, "
            "or head the column that tells them apart element or frequency."
        )


def _precision(table: Table, columns: list[int]) -> float:
    """A unit in the last digit that the table writes, as a share of the peak."""
    rows = table.rows[:: max(len(table.rows) // 40, 1)]
    digits = max(text.digits(str(row[column]).encode()) for row in rows for column in columns[:50])
    return 10.0 ** (1 - max(digits, text.FEWEST_DIGITS))
