"""Telling a table's header from the titles, comments and data round it."""

from collections import Counter

from nullsector.exceptions import InputError
from nullsector.files._tables.labels import find_unit, label
from nullsector.files._tables.numerals import is_number, resembles_number
from nullsector.files._tables.rows import SEARCHED_ROWS, Comment, number_columns, row_width
from nullsector.files._tables.table import Cell, Row, as_text

_KEY_MEANINGS = {"x", "y", "z", "east", "north", "position", "geographic", "angle"}
_OTHER_ANGLES = {"el", "elev", "elevation", "az", "azimuth", "phi", "pan", "bearing"}


def is_header(cells: list[Cell]) -> bool:
    """Whether a row names a coordinate or an angle, and holds no number."""
    if any(map(is_number, cells)):
        return False
    return any(map(_is_key, cells[:SEARCHED_ROWS]))


def is_geographic(cells: list[Cell]) -> bool:
    """Whether a row names latitude and longitude, whose cells need not be plain numbers."""
    return sum(label(str(cell)).meaning == "geographic" for cell in cells[:SEARCHED_ROWS]) > 1


def _is_key(cell: Cell) -> bool:
    found = label(str(cell))
    return found.meaning in _KEY_MEANINGS or (
        len(found.words) == 1 and found.words[0] in _OTHER_ANGLES
    )


def split_at_header(
    rows: list[Row], counted_in: str, notes: list[str]
) -> tuple[list[Row], Row | None, list[Row]]:
    """The rows above the table, its header if it has one, and its data."""
    shapes = Counter(number_columns(row) for row in reversed(rows[:SEARCHED_ROWS]))
    usual = max(shapes, key=lambda shape: (bool(shape), shapes[shape]))
    start = next((i for i, row in enumerate(rows) if _could_be_data(row, usual)), 0)
    named = [i for i, row in enumerate(rows[:SEARCHED_ROWS]) if is_header(row.cells)]
    # Details such as "Elements, 64" may stand above a header, but rows of data may not.
    named = [i for i in named if i < start or not _has_data(rows[:i], rows[i], usual)]
    at = max((i for i in named if i < start), default=named[0] if named else None)
    if at is not None and row_width(rows[at]) == 1 < len(usual):
        at = None
    if at is None:
        if start == 0 and len(rows) > 2 and _is_count(rows[0], rows[1:]):
            return rows[:1], None, rows[1:]
        if start == 0 and rows[0].cells == ["", *map(str, range(row_width(rows[0]) - 1))]:
            return rows[:1], None, rows[1:]
        has_units = start > 1 and _is_units_row(rows[start - 1], rows[start - 2])
        at = start - 2 if has_units and _labels_all(rows[start - 2], rows[start]) else start - 1
        if start == 0 or not _labels_all(rows[at], rows[start]):
            return rows[:start], None, rows[start:]
    header = rows[at]
    body = rows[at + 1 :]
    if body and _is_units_row(body[0], header):
        units = [str(cell).strip("()[]") for cell in body[0].cells]
        units += [""] * len(header.cells)
        cells = zip(header.cells, units, strict=False)
        header = Row(header.line, [_with_unit(name, unit) for name, unit in cells])
        notes.append(f"{counted_in.capitalize()} {body[0].line} was read as part of the header.")
        body = body[1:]
    return rows[:at], header, body


def _with_unit(name: Cell, unit: str) -> Cell:
    is_stated = find_unit(unit) is not None and label(str(name)).unit == find_unit(unit)
    return f"{name} ({unit})" if unit.strip("-=:") and not is_stated else name


def _could_be_data(row: Row, usual: tuple[int, ...]) -> bool:
    if str(row.cells[0]).endswith((":", "=")):
        return False
    if row_width(row) == 1 and len(usual) > 1:
        return is_number(row.cells[0])
    return any(resembles_number(row.cells[i]) for i in usual if i < len(row.cells))


def _has_data(above: list[Row], header: Row, usual: tuple[int, ...]) -> bool:
    return any(
        number_columns(row) == usual and (len(usual) > 1 or row.line == header.line - 1)
        for row in above
    )


def _is_count(row: Row, rest: list[Row]) -> bool:
    return row_width(row) == 1 < row_width(rest[0]) and as_text(row.cells[0]) == str(len(rest))


def _labels_all(row: Row, data: Row) -> bool:
    """Whether `row` has a word over each number of `data` but perhaps an index."""
    numbers = number_columns(data)
    labelled = all(i < len(row.cells) and row.cells[i] != "" for i in numbers[1:] or numbers)
    # A last column may have its header and no values.
    unfilled = [label(str(cell)) for cell in row.cells[row_width(data) : row_width(row)]]
    fits = row_width(row) >= row_width(data) and all(each.meaning or each.unit for each in unfilled)
    return labelled and fits


def _is_units_row(row: Row, header: Row) -> bool:
    if any(map(is_number, row.cells)):
        return False
    filled = [str(cell) for cell in row.cells if str(cell).strip("-=:")]
    if all(map(find_unit, filled)):  # A rule has no cell filled.
        return True
    pairs = zip(header.cells, row.cells, strict=False)
    return any(_is_key(name) and find_unit(str(u)) for name, u in pairs)


def header_in_comments(
    comments: list[Comment], body: list[Row], counted_in: str, notes: list[str]
) -> Row | None:
    """The nearest comment above the data that has one name for each column."""
    width = row_width(body[0])
    numbers = number_columns(body[0])
    indexed = _counts_rows(body)
    for comment in reversed([each for each in comments if each.line < body[0].line]):
        for reading in comment.readings:
            cells = reading[: row_width(Row(0, reading))]
            if len(cells) == width - 1 and indexed:
                cells = ["#", *cells]
            if len(cells) != width or not is_header(cells):
                continue
            known = [i for i, cell in enumerate(cells) if label(str(cell)).meaning or _is_key(cell)]
            keys = [i for i in known if _is_key(cells[i])]
            prose = any(str(cell).lower() in ("and", "the", "in", "are", "is") for cell in cells)
            if not prose and (2 * len(known) > width or len(keys) > 1) and {*keys} & {*numbers}:
                notes.append(
                    f"The columns' names come from the comment on {counted_in} {comment.line}."
                )
                return Row(comment.line, cells)
    return None


def _counts_rows(body: list[Row]) -> bool:
    first = [as_text(row.cells[0]) for row in body]
    return any(first == list(map(str, range(base, base + len(body)))) for base in (0, 1))


def column_names(header: Row | None, body: list[Row], spaced: bool, counted_in: str) -> list[str]:
    widths = Counter(map(row_width, body))
    usual = widths.most_common(1)[0][0]
    if header is None:
        return [""] * (usual if spaced else min(max(widths), _usual_length(body)))
    names = [as_text(cell) for cell in header.cells]
    named = row_width(header)
    # R and pandas give their row labels no header.
    first = body[0].cells[0]
    labelled = not is_number(first) or (spaced and first == "1" and _counts_rows(body))
    if len(names) == usual - 1 and labelled:
        return ["", *names]
    if spaced and named > max(widths) and any(map(is_number, body[0].cells)):
        raise InputError(
            f"{counted_in.capitalize()} {header.line} has {named} names for {usual} columns: put "
            "names with spaces in quotes, or start the line with # if it is a title."
        )
    return names[: max(named, max(widths))]


def _usual_length(body: list[Row]) -> int:
    return Counter(len(row.cells) for row in body).most_common(1)[0][0]
