"""Look directions, from a table."""

import math
import re

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.numerals import NumberReader, is_numeric, number_reader
from nullsector.files._tables.table import Table, quoted
from nullsector.files.disk import Source, load
from nullsector.files.reading import naming, table_from

_NAMES = {
    **{name: name for name in ("az", "el", "theta", "phi", "u", "v")},
    **{"azimuth": "az", "elevation": "el", "elev": "el", "θ": "theta", "φ": "phi"},
    "angle": "theta",
}
_PAIRS = (("az", "el"), ("theta", "phi"), ("u", "v"))
_HEAD_THEM = "head the columns az and el, or theta and phi, in degrees, or u and v"


def read_directions(source: Source) -> tuple[tuple[str, ...], Floats]:
    r"""The names of a table's one or two coordinates, and their values (K, 1 or 2).

    The names are az and el, theta and phi, u and v, or the first of a pair alone. Angles come back
    in degrees. Columns with no names are u and v, or theta and phi if their cells have a unit.

    >>> names, values = read_directions(b"name,Elevation (deg),Azimuth (deg)\na,5,-20\n")
    >>> names, values.tolist()
    (('az', 'el'), [[-20.0, 5.0]])
    """
    with naming(source):
        table = table_from(load(source), transpose=False)
        columns = _named_columns(table)
        numeric = [index for index in range(len(table.headers)) if is_numeric(table, index)]
        reader = number_reader(table, list(columns.values()) or numeric, None, [])
        columns = columns or _unnamed_columns(reader, numeric)
        values = [_values(reader, name, index) for name, index in columns.items()]
        return tuple(columns), np.column_stack(values)


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", header.lower())


def _named_columns(table: Table) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, header in enumerate(table.headers):
        for name in {_NAMES[word] for word in _words(header) if word in _NAMES}:
            if name != "theta" or not {"az", "azimuth", "el", "elevation"} & set(_words(header)):
                found.setdefault(name, index)
    whole = [pair for pair in _PAIRS if set(pair) <= found.keys()]
    names = whole[0] if whole else tuple(found)
    if not whole and names not in ((), ("az",), ("theta",), ("u",)):
        raise InputError(f"The columns {' and '.join(names)} are no pair: {_HEAD_THEM}.")
    return {name: found[name] for name in names}


def _unnamed_columns(reader: NumberReader, numeric: list[int]) -> dict[str, int]:
    read = [reader.real(index) for index in numeric]
    if len(read) in (1, 2):
        if all(units for _, units in read):
            return dict(zip(("theta", "phi"), numeric, strict=False))
        if not any(reader.table.headers) and all(np.abs(values).max() <= 1 for values, _ in read):
            return dict(zip(("u", "v"), numeric, strict=False))
    raise InputError(f"The table does not say what its numbers are: {_HEAD_THEM}.")


def _values(reader: NumberReader, name: str, column: int) -> Floats:
    values, units = reader.real(column)
    words = {*_words(reader.table.headers[column]), *(unit.lower() for unit in units)}
    is_radians = bool(words & {"rad", "radian", "radians"})
    if units and (name in ("u", "v") or not (is_radians or min(units).startswith(("deg", "°")))):
        raise InputError(
            f"The unit {quoted(min(units))} does not suit {reader.table.title(column)}: "
            f"{_HEAD_THEM}."
        )
    return values * math.degrees(1) if is_radians else values
