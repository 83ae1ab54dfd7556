"""The table that every format is read into, before its columns are given a meaning."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nullsector._common import limits
from nullsector.exceptions import InputError

Cell = str | float | complex
MAX_ROWS = 200_000
MAX_COLUMNS = 50_000
MAX_CELLS = 2_000_000
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+")


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """A file's rows of data, all of one width, with text cells as they were written.

    `headers` has "" for a column with no name. `lines` has the line, row or entry (`counted_in`
    says which) that each row came from. `remarks` are the comments and titles, `sheets` the
    sheets or variables on offer, and `notes` what was decided or skipped. `doubt` is a question
    that only the user can settle. `matlab` marks weights in MATLAB's convention, and `solver` names
    the format of a solver's file that was read only for its positions. `written_headers` are
    those that messages quote, if `headers` were reworded.
    """

    headers: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    lines: tuple[int, ...]
    counted_in: str = "line"
    delimiter: str | None = None
    remarks: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    doubt: str | None = None
    matlab: bool = False
    solver: str | None = None
    written_headers: tuple[str, ...] = ()

    def column(self, index: int) -> list[Cell]:
        return [row[index] for row in self.rows]

    def title(self, index: int) -> str:
        """A column's number, counted from 1, and its header."""
        header = (self.written_headers or self.headers)[index]
        return f"column {index + 1}" + (f" {quoted(header)}" if header else "")

    def place(self, row: int, column: int) -> str:
        return f"{self.counted_in.capitalize()} {self.lines[row]}, {self.title(column)}"

    def preview(self, count: int = 8) -> tuple[tuple[str, ...], ...]:
        """The first rows as text."""
        return tuple(tuple(map(as_text, row)) for row in self.rows[:count])


def check_table_size(rows: int, cells: int) -> None:
    limits.within(rows, MAX_ROWS, "rows", "keep only the rows that are needed")
    limits.within(cells, MAX_CELLS, "cells", "keep only the columns that are needed")


def as_text(cell: Cell) -> str:
    """A cell on one line, without control characters."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", _CONTROLS.sub(" ", cell)).strip()
    return str(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"“{text[:57]}…”" if len(text) > 60 else f"“{text}”"


def joined(cells: Iterable[Cell]) -> str:
    return " ".join(as_text(cell) for cell in cells if cell != "")


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(map(str, items[:most]))
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")


def pick(choice: str | int, names: Sequence[str], what: str) -> str:
    """One of `names`, by name in any letter case, or by its number from 1."""
    text = str(choice).strip()
    matches = [name for name in names if name == text]
    matches += [name for name in names if name.casefold() == text.casefold()]
    matches += [name for number, name in enumerate(names, 1) if str(number) == text]
    if not matches:
        offer = listed([quoted(name) for name in names], 20)
        raise InputError(
            f"There is no {what} {quoted(text)}: choose from {offer}.", arguments=["sheet"]
        )
    return matches[0]
