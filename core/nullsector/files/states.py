"""The measured states of a phase shifter or an attenuator, from a table of codes."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from nullsector.exceptions import InputError
from nullsector.files._measured import columns as measured
from nullsector.files._measured.matching import element_order, row_grid
from nullsector.files._tables.choices import ColumnChoice, column_question, varies
from nullsector.files._tables.numerals import NumberReader, decimal_mark, number_reader
from nullsector.files._tables.table import as_text, quoted
from nullsector.files.columns import Column, describe_columns
from nullsector.files.disk import Source, load
from nullsector.files.reading import naming, table_from
from nullsector.model.layout import Layout
from nullsector.synthesis import States

STATE_ROLES = ("code", "name", "frequency", *measured.VALUE_ROLES)
_PREFIXED = re.compile(r"(?i)0x[0-9a-f]{1,12}|0b[01]{1,48}")


@dataclass(frozen=True, eq=False)
class StateTable:
    """A file's states, with a column for each of the `labels` if it has them."""

    states: States
    labels: tuple[str, ...] | None = None
    columns: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()

    def to_states(self, layout: Layout) -> States:
        if self.labels is None:
            return self.states
        order = element_order(self.labels, len(self.labels), layout)
        return States(self.states.values[:, order], self.states.codes)

    @classmethod
    def read(
        cls,
        data: bytes,
        *,
        columns: ColumnChoice | None = None,
        phase_units: str | None = None,
        magnitude_units: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | int | None = None,
        transpose: bool | None = None,
    ) -> "StateTable":
        """What the file holds, before it is matched to a layout."""
        table = table_from(data, delimiter, decimal, encoding, sheet, transpose)
        notes = list(table.notes)
        roles = measured.measured_roles(table, columns, STATE_ROLES, notes)
        if "code" not in roles:
            raise column_question(
                "No column holds the codes: head it code, or choose it, as code=1."
            )
        if (frequency := roles.pop("frequency", None)) is not None and varies(table, frequency):
            raise InputError(
                "The table has several frequencies: keep the rows of the design's alone."
            )
        if "name" in roles and not varies(table, roles["name"]):
            del roles["name"]
            notes.append("The table is of one channel, and it was taken for all.")
        described = describe_columns(table, {role: [index] for role, index in roles.items()}, notes)
        numeric = [index for role, index in roles.items() if role in measured.VALUE_ROLES]
        reader = number_reader(table, numeric, decimal_mark(decimal), notes)
        values = measured.complex_gains(reader, roles, phase_units, magnitude_units, notes)
        if values is None:
            raise column_question(
                "No column holds a gain or a phase: head them as in gain (dB) and phase (deg), or "
                "choose them, such as magnitude=2,phase=3."
            )
        labels = measured.row_labels(table, roles.get("name"))
        codes, channels, rows = row_grid(
            table, _codes(reader, roles["code"], notes), labels or [""] * len(values), _describe
        )
        states = States(values[rows if labels else rows[:, 0]], codes)
        return StateTable(states, tuple(channels) if labels else None, described, tuple(notes))


def read_states(
    source: Source, layout: Layout, *, name: str | None = None, **options: Any
) -> States:
    r"""Read the measured states of a phase shifter or of an attenuator.

    The table has a row for each code, with its gain and its phase. One of those two may be
    missing. With a column that names the element, it has a row for each code of each channel.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz or mat.
    layout : Layout
        The array whose elements the table names.
    name : str, optional
        What messages call the file.
    **options : optional
        The options of `read_layout`, but for its ``units`` and ``frame``. The roles in ``columns``
        are code, name, magnitude, loss, phase, real, imag, weight and ignore.

    Returns
    -------
    States

    Raises
    ------
    InputError
        If the file is faulty, leaves a question open, or does not fit the layout.

    Examples
    --------
    >>> import nullsector as ns
    >>> data = b"code,attenuation (dB),phase (deg)\n0,0,0\n1,6.02,3\n"
    >>> abs(ns.files.read_states(data, ns.periodic_line(4)).values).round(3).tolist()
    [1.0, 0.5]
    """
    with naming(source, name):
        return StateTable.read(load(source), **options).to_states(layout)


def _describe(code: int, label: str) -> str:
    return f"code {code}" + (f" of element {quoted(label)}" if label else "")


def _codes(reader: NumberReader, column: int, notes: list[str]) -> list[int]:
    """Whole numbers, which may be written in hexadecimal or in binary."""
    table = reader.table
    cells = [as_text(cell) for cell in table.column(column)]
    if all(map(_PREFIXED.fullmatch, cells)):
        return [int(cell, 0) for cell in cells]
    if len(set(cells)) > 3 and all(re.fullmatch("[01]{1,48}", cell) for cell in cells):
        notes.append("The codes have no digits but 0 and 1, so they were read as binary.")
        return [int(cell, 2) for cell in cells]
    values = reader.real(column)[0]
    is_whole = (values == np.rint(values)) & (np.abs(values) < 1e15)
    if not is_whole.all():
        row = int(is_whole.argmin())
        raise InputError(
            f"{table.place(row, column)}: the code {quoted(cells[row])} is not a whole number."
        )
    return [int(value) for value in values]
