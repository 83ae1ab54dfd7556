"""Channels of a calibration that have no reading, which is how a dead one is often recorded."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Complexes, Indices
from nullsector.files._measured.columns import VALUE_ROLES, complex_gains
from nullsector.files._tables.numerals import NumberReader
from nullsector.files._tables.table import Table, as_text

_NO_READING = re.compile(r"[-−–—]*|dead|failed|nan|#?n/?a|[-−]inf(inity)?", re.IGNORECASE)


def unread_channels(table: Table, roles: dict[str, int], rows: Indices) -> NDArray[np.bool_]:
    """Which channels (M,) have neither a gain nor a phase, in any of their `rows` (F, M).

    A channel that lacks only some of its numbers is not among them, since that is a fault of the
    table. So is a table with no reading at all.
    """
    columns = [roles[role] for role in VALUE_ROLES if role in roles]
    is_empty = np.array(
        [all(_NO_READING.fullmatch(as_text(row[index])) for index in columns) for row in table.rows]
    )
    return np.asarray(is_empty[rows].all(axis=0) & ~is_empty.all())


def gains_with_gaps(
    reader: NumberReader,
    roles: dict[str, int],
    gaps: Indices,
    phase_units: str | None,
    magnitude_units: str | None,
    notes: list[str],
) -> Complexes | None:
    """Each row's gain and phase as one number, which is zero in the rows `gaps`."""
    table = reader.table
    kept = np.setdiff1d(np.arange(len(table.rows)), gaps)
    filled = replace(
        table,
        rows=tuple(table.rows[row] for row in kept),
        lines=tuple(table.lines[row] for row in kept),
    )
    read = complex_gains(replace(reader, table=filled), roles, phase_units, magnitude_units, notes)
    if read is None:
        return None
    gains = np.zeros(len(table.rows), dtype=np.complex128)
    gains[kept] = read
    return gains
