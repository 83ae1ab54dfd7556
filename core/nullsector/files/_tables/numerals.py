"""Numbers as they are written: either decimal mark, grouped thousands, a unit alongside."""

import cmath
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector.files._tables.labels import find_unit
from nullsector.files._tables.table import Cell, Table, quoted

_PLAIN = str.maketrans(
    {
        **{chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
        **dict.fromkeys("−–‒‐‑", "-"),
        **dict.fromkeys("\u00a0\u202f\u2009’", "'"),
    }
)
_PARTS = re.compile(r"([-+]?)([0-9.,']*[0-9]\.?)(?:[eEdD]([-+]?[0-9]+))?[ ']?([^\W\d]+|°)?")
_FORMS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[,'][0-9]{3})+)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:[.'][0-9]{3})+)(?:,[0-9]+)?"),
}
_ATTEMPT = re.compile(
    r"[-+(~≈<>]? ?[.,]?[0-9].*|.?[.,][0-9]+|[-+]?(nan|inf|infinity)|#?n/a|#[a-z/0]+[!?]",
    re.IGNORECASE,
)
_MARK_NAMES = {".": "point", ",": "comma"}


class Numeral(NamedTuple):
    """What a cell means under each decimal mark (None if nothing), and its unit."""

    point: float | None
    comma: float | None
    unit: str | None = None


def numeral(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return None if isinstance(cell, complex) else Numeral(cell, cell)
    parts = _PARTS.fullmatch(cell.translate(_PLAIN)) if len(cell) < 400 else None
    if parts is None:
        return None
    sign, digits, exponent, suffix = parts.groups()
    unit = find_unit(suffix) if suffix else None
    point, comma = (
        float(f"{sign}{_ungrouped(digits, mark)}e{exponent or 0}")
        if form.fullmatch(digits)
        else None
        for mark, form in _FORMS.items()
    )
    if (suffix and not unit) or (point is None and comma is None):
        return None
    return Numeral(point, comma, unit)


def _ungrouped(digits: str, mark: str) -> str:
    return digits.replace("'", "").replace("," if mark == "." else ".", "").replace(",", ".")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or numeral(cell) is not None


def resembles_number(cell: Cell) -> bool:
    """Whether a cell is a number, or was evidently meant to be one."""
    return not isinstance(cell, str) or bool(_ATTEMPT.fullmatch(cell.translate(_PLAIN)))


def is_numeric(table: Table, column: int) -> bool:
    """Whether a column is meant to hold numbers, though some cells may be bad."""
    cells = [row[column] for row in table.rows[:200] if row[column] != ""]
    near = sum(is_number(c) or _is_mangled(str(c)) for c in cells)
    return bool(cells) and 2 * near >= len(cells)


def _is_mangled(text: str) -> bool:
    """Labels such as 1A and 2-3 are not damaged numbers, but (1.5 and 2; are."""
    return resembles_number(text.lstrip("[")) and any(mark in text for mark in ".,;()[]")


def rough_values(table: Table, column: int) -> Floats:
    """Values good enough to judge a column's role, with NaN for bad cells."""
    found = [numeral(cell) for cell in table.column(column)]
    values = np.array([n and (n.comma if n.point is None else n.point) for n in found], dtype=float)
    return np.where(np.isfinite(values), np.clip(values, -1e100, 1e100), np.nan)


@dataclass(frozen=True)
class NumberReader:
    """Reads the columns of a table under one decimal mark, and refuses any bad cell by name."""

    table: Table
    mark: str

    def with_units(
        self, column: int, *, in_decibels: bool = False
    ) -> tuple[Floats, list[str | None]]:
        """A column's values, and the unit written beside each. In decibels, -inf is a null."""
        cells = self.table.column(column)
        if set(map(type, cells)) == {float} and (np.abs(np.array(cells)) < 1e100).all():
            return np.array(cells), [None] * len(cells)
        values = []
        units = []
        for row, cell in enumerate(cells):
            is_null = in_decibels and str(cell).translate(_PLAIN).lower() in ("-inf", "-infinity")
            found = numeral(-1e99 if is_null else cell)
            value = found and (found.point if self.mark == "." else found.comma)
            if found is None or value is None or not abs(value) < 1e100:
                raise self._bad_cell(row, column)
            values.append(value)
            units.append(found.unit)
        return np.array(values), units

    def real(self, column: int) -> tuple[Floats, set[str]]:
        """A column's values, and the one unit written beside them if there is one."""
        values, units = self.with_units(column)
        stated = [unit for unit in dict.fromkeys(units) if unit]
        if len(stated) > 1:
            row = units.index(stated[1])
            raise InputError(
                f"{self.table.place(row, column)}: {quoted(self.table.rows[row][column])} has "
                "another unit than the cells above it. Use one unit throughout the column."
            )
        return values, set(stated)

    def complex(self, column: int) -> Complexes:
        """A column of real numbers, or of complex ones written as 1+2j or 1+2i."""
        values = []
        for row, cell in enumerate(self.table.column(column)):
            if isinstance(cell, str):
                cell = re.sub(r" *([-+]) *", r"\1", cell.translate(_PLAIN)[:400])
                cell = cell.replace(self.mark, ".").replace("i", "j")
            try:
                values.append(complex(cell))
            except ValueError:
                raise self._bad_cell(row, column) from None
            if not cmath.isfinite(values[-1]):
                raise self._bad_cell(row, column)
        return np.array(values, dtype=np.complex128)

    def _bad_cell(self, row: int, column: int) -> InputError:
        cell = self.table.rows[row][column]
        place = self.table.place(row, column)
        found = numeral(cell)
        if cell == "":
            return InputError(f"{place} is empty: fill it in, or delete the row.")
        if isinstance(cell, str) and cell.startswith("="):
            return InputError(
                f"{place}: the formula {quoted(cell)} has no stored value. Open the file in a "
                "spreadsheet and save it again."
            )
        if found and (found.point if self.mark == "." else found.comma) is None:
            return InputError(
                f"{place}: {quoted(cell)} is not a number with a decimal "
                f"{_MARK_NAMES[self.mark]}, as the rest are taken to be. Use one decimal mark "
                "throughout.",
                arguments=["decimal"],
            )
        return InputError(
            f"{place}: {quoted(cell)} is not a usable number. Write it like -12{self.mark}5, or "
            "delete the row."
        )


def number_reader(
    table: Table, columns: Sequence[int], decimal: str | None, notes: list[str]
) -> NumberReader:
    """A reader under the given decimal mark, or under the one that `columns` show."""
    if decimal is not None:
        return NumberReader(table, decimal)
    votes = {".": 0, ",": 0}
    either: dict[str, tuple[int, int]] = {}  # The first cell like 1.234, and the first like 1,234.
    grouped = False
    for column in columns:
        for row, cell in enumerate(table.column(column)):
            if not isinstance(cell, str) or not (found := numeral(cell)):
                continue
            if found.point is None or found.comma is None:
                votes["," if found.point is None else "."] += 1
                grouped = grouped or ("." in cell and "," in cell)
            elif found.point != found.comma:
                either.setdefault("," if "," in cell else ".", (row, column))
    if any(votes.values()):
        mark = max(votes, key=votes.__getitem__)
    else:
        mark = "," if table.delimiter == ";" and "," in either else "."
    doubtful = either.get("," if mark == "." else ".")
    if doubtful and not grouped:
        raise InputError(
            f"{table.place(*doubtful)}: {quoted(table.rows[doubtful[0]][doubtful[1]])} may have a "
            "decimal mark or a thousands separator. Set the decimal mark.",
            arguments=["decimal"],
        )
    if mark == ",":
        notes.append("Commas in numbers were read as decimal marks.")
    elif table.delimiter == ";" and either and not votes["."]:
        notes.append("Points in numbers were read as decimal marks, not thousands separators.")
    return NumberReader(table, mark)


def decimal_mark(choice: str | None) -> str | None:
    marks = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}
    if choice not in marks:
        raise InputError(
            f"{choice!r} is not a decimal mark: use point or comma.", arguments=["decimal"]
        )
    return marks[choice]
