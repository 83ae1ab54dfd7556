"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from itertools import repeat
from typing import Any

from nullsector.exceptions import InputError
from nullsector.files._tables.headers import is_header
from nullsector.files._tables.numerals import is_number
from nullsector.files._tables.table import Cell, Row, Table, check_table_size, listed, pick, quoted
from nullsector.files._tables.tabulation import tabulate

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def read_xlsx(members: dict[str, bytes], sheet: str | int | None, transpose: bool | None) -> Table:
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in members.values()):
        raise InputError("The workbook declares XML entities, which are refused: save it as CSV.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about styles and extensions, not values.
        sheets = _sheets(members)
    names = list(sheets)
    filled = [name for name in names if _has_numbers(sheets[name])]
    if sheet is None:
        headed = [name for name in filled if any(is_header(r.cells) for r in sheets[name][:100])]
        chosen = (headed or filled or names)[0]
    else:
        chosen = pick(sheet, names, "sheet")
    table = tabulate(sheets[chosen], [], counted_in="row", transpose=transpose)
    others = [quoted(name) for name in filled if name != chosen]
    note = f"The sheet {quoted(chosen)} was read"
    note += f"; there are numbers in {listed(others)} too." if others else "."
    return replace(table, sheets=tuple(names), notes=(note, *table.notes))


def _has_numbers(rows: list[Row]) -> bool:
    return any(is_number(cell) for row in rows for cell in row.cells)


def _sheets(members: dict[str, bytes]) -> dict[str, list[Row]]:
    """Each sheet's rows, the visible sheets first."""
    from openpyxl import load_workbook

    # openpyxl gets the members whose sizes were checked, and not the archive they came from.
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    book = load_workbook(checked, read_only=True, data_only=True, keep_links=False)
    formulas = None
    if any(_FORMULA.search(part) for part in members.values()):
        formulas = load_workbook(checked, read_only=True, keep_links=False)
    sheets = {}
    cells = 0
    for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible"):
        written = _stored_rows(formulas[page.title]) if formulas else repeat(None)
        rows: list[Row] = []
        for number, (values, typed) in enumerate(zip(_stored_rows(page), written, strict=False), 1):
            cells += len(values) or 1
            check_table_size(len(rows), cells)
            if values:
                rows.append(Row(number, list(map(_cell, values, typed or values))))
        width = max((len(row.cells) for row in rows), default=0)
        check_table_size(len(rows), len(rows) * width)
        sheets[page.title] = [Row(n, [*row, *[""] * (width - len(row))]) for n, row in rows]
    return sheets


def _stored_rows(page: Any) -> Any:
    page.reset_dimensions()  # Some writers declare too small a range, which would drop rows.
    return page.iter_rows()


def _cell(stored: Any, typed: Any) -> Cell:
    value = stored.value
    if value is None:
        # A formula never worked out must not pass for an empty cell; one that gave "" may.
        unworked = typed.data_type == "f" and stored.data_type not in ("s", "str")
        return "=" + str(typed.value).removeprefix("=") if unworked else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()
