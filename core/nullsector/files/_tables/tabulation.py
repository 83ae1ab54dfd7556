"""From a file's rows to a table: turned upright and checked, with notes on what was left out."""

from nullsector.exceptions import InputError
from nullsector.files._formats.spreadsheet import WEIGHT_HEADERS
from nullsector.files._tables.headers import (
    column_names,
    header_in_comments,
    is_geographic,
    is_header,
    split_at_header,
)
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import is_number
from nullsector.files._tables.rows import SEARCHED_ROWS, Comment, number_columns, row_width
from nullsector.files._tables.table import Row, Table, check_table_size, joined, listed, quoted

_TOTALS = {"total", "totals", "grand total", "sum", "mean", "average"}
# Up to this width, two or three unnamed rows may as well be elements with extra columns.
_WIDEST_ELEMENT = 9


def tabulate(
    rows: list[Row],
    comments: list[Comment],
    *,
    counted_in: str,
    transpose: bool | None,
    spaced: bool = False,
) -> Table:
    """The table in `rows`. `spaced` rows were split at white space and have no empty cells."""
    rows, comments = _without_comments(rows, comments)
    has_numbers = any(is_number(cell) for row in rows for cell in row.cells)
    if not has_numbers and not any(is_geographic(row.cells) for row in rows[:SEARCHED_ROWS]):
        raise InputError(
            "No rows of numbers were found: give a row for each element, and check the delimiter.",
            arguments=["delimiter"],
        )
    notes: list[str] = []
    if transpose or (transpose is None and _lies_sideways(rows)):
        rows = _transposed(rows, counted_in)
        counted_in = "entry"
        notes.append("The table was transposed: each of its columns was read as a row.")
    above, header, body = split_at_header(rows, counted_in, notes)
    if not body:
        raise InputError("There are no rows below the header: give a row for each element.")
    if header is None:
        header = header_in_comments(comments, body, counted_in, notes)
    headers = column_names(header, body, spaced, counted_in)
    _check_rows(body, headers, counted_in)
    if header and len(headers) > len(header.cells):
        notes.append("The header is one name short, so the first column was taken as row labels.")
    width = len(headers)
    check_table_size(len(body), len(body) * width)
    notes += [
        f"{counted_in.capitalize()} {row.line}, above the table, was skipped: "
        f"{quoted(joined(row.cells))}."
        for row in above[:10]
    ]
    if above[10:]:
        notes.append(f"{len(above) - 10} more rows above the table were skipped.")
    notes += _comment_notes(comments, header, body, counted_in)
    # In a single column, an empty row may be a missing value.
    seen = {row.line for row in body} | {comment.line for comment in comments}
    if width == 1 and (gaps := [n for n in range(body[0].line, body[-1].line) if n not in seen]):
        notes.append(f"Nothing was found on {counted_in} {listed(gaps)}.")
    doubt = None
    if transpose is None and header is None and len(body) <= 3 and _is_wide_block(body):
        doubt = (
            f"{len(body)} rows of {width} numbers may be {len(body)} elements or {width}: add a "
            "header, choose the columns, or transpose the table."
        )
    return Table(
        headers=tuple(headers),
        rows=tuple((*row.cells[:width], *[""] * (width - len(row.cells))) for row in body),
        lines=tuple(row.line for row in body),
        counted_in=counted_in,
        remarks=(*(each.text for each in comments), *(joined(row.cells) for row in above)),
        notes=tuple(notes),
        doubt=doubt,
    )


def _without_comments(rows: list[Row], comments: list[Comment]) -> tuple[list[Row], list[Comment]]:
    """A spreadsheet keeps a comment as a cell."""
    kept = []
    comments = list(comments)
    for row in rows:
        if row_width(row) == 1 and str(row.cells[0]).startswith(("# ", "% ", "// ")):
            comments.append(Comment(row.line, str(row.cells[0]), []))
        elif row_width(row):
            kept.append(row)
    return kept, comments


def _cells(row: Row) -> str:
    return "1 cell" if row_width(row) == 1 else f"{row_width(row)} cells"


def _is_wide_block(rows: list[Row]) -> bool:
    return all(len(number_columns(row)) == row_width(row) > 3 for row in rows)


def _lies_sideways(rows: list[Row]) -> bool:
    if len(rows) <= 3 and _is_wide_block(rows):
        return len(rows) == 1 or row_width(rows[0]) > _WIDEST_ELEMENT
    if len(rows) > 9 or row_width(rows[0]) < 4 or is_header(rows[0].cells):
        return False
    meanings = [label(str(row.cells[0])).meaning for row in rows]
    return "x" in meanings[:2] and all(meanings) and len(set(meanings)) == len(meanings)


def _transposed(rows: list[Row], counted_in: str) -> list[Row]:
    width = row_width(rows[0])
    for row in rows:
        if row_width(row) != width:
            raise InputError(
                f"{counted_in.capitalize()} {row.line} has {_cells(row)} and {counted_in} "
                f"{rows[0].line} has {width}: to be transposed, all need the same number.",
                arguments=["transpose"],
            )
    return [Row(index + 1, [row.cells[index] for row in rows]) for index in range(width)]


def _check_rows(body: list[Row], headers: list[str], counted_in: str) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns, and rows of totals."""
    width = len(headers)
    full = [row for row in body[:SEARCHED_ROWS] if len(row.cells) >= width]
    last_number = max(
        (i for row in full for i in number_columns(row)), default=0 if full else width - 1
    )
    for row in body:
        if row_width(row) > width or len(row.cells) <= min(last_number, width - 1):
            raise InputError(
                f"{counted_in.capitalize()} {row.line} has {_cells(row)} where {width} are "
                f"expected: {quoted(joined(row.cells))}. Correct it, start it with # if it is a "
                "comment, or set the delimiter.",
                arguments=["delimiter"],
            )
    for cell in body[-1].cells:
        if str(cell).lower().rstrip(":") in _TOTALS and tuple(headers[1:8]) != WEIGHT_HEADERS:
            raise InputError(
                f"{counted_in.capitalize()} {body[-1].line} is marked {quoted(cell)}, so it seems "
                "to sum up the rows above: delete it, or rename it if it is an element."
            )


def _comment_notes(
    comments: list[Comment], header: Row | None, body: list[Row], counted_in: str
) -> list[str]:
    usual = set(number_columns(body[0])[1:] or number_columns(body[0]))
    skipped = [each for each in comments if header is None or each.line != header.line]
    data = [
        each.line
        for each in skipped
        if each.readings and usual and usual <= set(number_columns(Row(0, each.readings[0])))
    ]
    notes = []
    if skipped:
        lines = sorted(each.line for each in skipped)
        notes.append(f"Comments were skipped on {counted_in} {listed(lines)}.")
    if data:
        notes.append(
            f"Data that is commented out on {counted_in} {listed(data)} was left out: remove the "
            "mark at its start to include it."
        )
    return notes
