"""The user's choice of columns, and the question that is asked about a column with no role."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence

from nullsector.exceptions import InputError
from nullsector.files._tables.labels import folded, label
from nullsector.files._tables.numerals import is_number, is_numeric, rough_values
from nullsector.files._tables.table import Cell, Table, as_text, listed, quoted

ColumnChoice = Mapping[str, str | int | None] | str
IGNORE = "ignore"
_DELAY_HEADERS = ("delay_periods", "delay_s", "shifter_deg")
_BLANKS = ("", "-", "--", "?", "n/a", "#n/a", "na", "nan", "none", "null")


def column_question(message: str, answer: str | None = None) -> InputError:
    """A refusal that a choice of columns settles. `answer` is one such choice."""
    return InputError(
        message, arguments=["columns"], suggestion=None if answer is None else {"columns": answer}
    )


def chosen_columns(
    table: Table, columns: ColumnChoice | None, roles: Sequence[str], several: Container[str] = ()
) -> dict[str, list[int]]:
    """The indices that the user chose for each role. The choice "none" gives an empty list.

    The roles in `several`, and "ignore", may be repeated or take a range such as 2-5.
    """
    chosen: dict[str, list[int]] = {}
    for given, column in _pairs(columns, roles):
        role = folded(str(given))
        if role not in (*roles, IGNORE):
            offer = ", ".join((*roles, IGNORE))
            raise column_question(f"{quoted(role)} is not a column's role: use {offer}.")
        indices = _indices(table, column)
        if role != IGNORE and role not in several and (role in chosen or len(indices) > 1):
            raise column_question(f"Two columns are chosen for {role}: choose one.")
        if twice := {*indices} & {index for each in chosen.values() for index in each}:
            raise column_question(f"Two roles are given to {table.title(min(twice))}: give it one.")
        chosen.setdefault(role, []).extend(indices)
    return chosen


def single_roles(chosen: Mapping[str, list[int]]) -> dict[str, int]:
    """The column of each role that was given one, for a reader whose roles take one each."""
    return {role: each[0] for role, each in chosen.items() if each and role != IGNORE}


def free_columns(
    table: Table, chosen: Mapping[str, list[int]], found: Iterable[int] = ()
) -> list[int]:
    """The columns that the user has not chosen or ignored, and that were not `found` since."""
    taken = {*found, *(index for each in chosen.values() for index in each)}
    return [index for index in range(len(table.headers)) if index not in taken]


def _pairs(columns: ColumnChoice | None, roles: Sequence[str]) -> list[tuple[str, object]]:
    if isinstance(columns, str):
        parts = [part.strip() for part in columns.split(",") if part.strip()]
        return [
            part.partition("=")[::2] if "=" in part else (roles[i] if i < 3 else part, part)
            for i, part in enumerate(parts)
        ]
    if columns is None or isinstance(columns, Mapping):
        return list((columns or {}).items())
    raise column_question(
        f"Give the columns as a mapping, or as text like x=2,y=3: not {columns!r}."
    )


def _indices(table: Table, column: object) -> list[int]:
    text = folded(str(column))
    if text in ("none", ""):
        return []
    if span := re.fullmatch(r"([0-9]{1,8})(?:-([0-9]{1,8}))?", text):
        first = int(span[1])
        last = int(span[2] or span[1])
        if 0 < first <= last <= len(table.headers):
            return list(range(first - 1, last))
    headers = [folded(header) for header in table.headers]
    matches = [i for i, header in enumerate(headers) if header == text] or [
        i for i, header in enumerate(headers) if re.split(r"[(\[]", header)[0].strip() == text
    ]
    if len(matches) != 1:
        named = [quoted(header) for header in table.headers if header]
        raise column_question(
            f"There is {'more than one' if matches else 'no'} column {quoted(str(column))}: give a "
            f"number from 1 to {len(headers)}" + (f" or one of {listed(named)}." if named else ".")
        )
    return matches


def with_meaning(table: Table, columns: Iterable[int], *meanings: str | None) -> list[int]:
    return [index for index in columns if label(table.headers[index]).meaning in meanings]


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds a mark for a missing value."""
    return folded(str(cell)) in _BLANKS


def is_count(table: Table, column: int) -> bool:
    """Whether a column counts the rows from 0 or from 1."""
    values = rough_values(table, column)
    return bool(values[0] in (0, 1) and (values[1:] - values[:-1] == 1).all())


def varies(table: Table, column: int) -> bool:
    return len({as_text(cell) for cell in set(table.column(column))}) > 1


def checked_sign(table: Table, column: int, role: str, opposite: str) -> int:
    """A column of depths or losses. If none is positive, their sign may be turned already."""
    values = rough_values(table, column)
    if (values < 0).any() and not (values > 0).any():
        raise column_question(
            f"No value in {table.title(column)} is positive, so the sign is not clear. Choose the "
            f"columns: {opposite}={column + 1} keeps it, and {role}={column + 1} reverses it."
        )
    return column


def refuse_unsettled(
    table: Table, unused: Iterable[int], columns: ColumnChoice | None, example: str
) -> None:
    """Ask about the unused columns that could change the answer. `example` is a likely role."""
    open_columns = [i for i in unused if _could_matter(table, i)]
    if not open_columns:
        return
    ignored = ",".join(f"{IGNORE}={index + 1}" for index in open_columns)
    earlier = [f"{role}={column}" for role, column in _pairs(columns, ("x", "y", "z"))]
    titles = listed([table.title(index) for index in open_columns], 4)
    raise column_question(
        f"It is not clear what to do with {titles}, which could change the result. Choose the "
        f"columns: give a role, such as {example}={open_columns[0] + 1}, or leave "
        f"{'it' if len(open_columns) == 1 else 'them'} out with {ignored[:80]}.",
        ",".join([*earlier, ignored]),
    )


def holds_labels(table: Table, column: int) -> bool:
    """Whether a column is text, or whole numbers with no unit."""
    values = rough_values(table, column)
    found = label(table.headers[column])
    measured = found.unit or (is_numeric(table, column) and (values % 1 > 0).any())
    return not measured


def _could_matter(table: Table, column: int) -> bool:
    found = label(table.headers[column])
    if found.meaning in ("name", "panel", "aside") or not varies(table, column):
        return False
    # In our own files the weights already hold what these columns give.
    if table.headers[column] in _DELAY_HEADERS and _DELAY_HEADERS[-1] in table.headers:
        return False
    if found.meaning in ("state", "unit"):
        return True
    if found.meaning in ("id", "detail") and not found.number:
        return not holds_labels(table, column)
    # Heights may run 0, 1, 2 by chance, so an index must come early or have no real name.
    unnamed = column < 2 or len("".join(found.words)) < 2
    if found.meaning in (None, "north") and unnamed and not found.unit and is_count(table, column):
        return False
    filled = [cell for cell in table.column(column) if not is_blank(cell)]
    return is_numeric(table, column) or (bool(filled) and all(map(is_number, filled)))
