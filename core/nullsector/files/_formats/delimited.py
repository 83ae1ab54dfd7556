"""Delimited text: comments, quotes and the choice of delimiter."""

import csv
import re
from bisect import bisect
from dataclasses import replace
from itertools import pairwise

from nullsector.exceptions import InputError, LimitError
from nullsector.files._tables.headers import is_geographic
from nullsector.files._tables.labels import label
from nullsector.files._tables.numerals import is_number, numeral
from nullsector.files._tables.rows import Comment
from nullsector.files._tables.table import MAX_COLUMNS, Cell, Row, Table, check_table_size, listed
from nullsector.files._tables.tabulation import tabulate

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
# A spreadsheet's error values start like comments, but stand for cells.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|!|//|```)")
_TRAILING_COMMENT = re.compile(r"(?<=\d)[ \t]{1,80}(?:#(?!N/A|[A-Z/0]+[!?])|%|!|//)(?= |[^\W\d])")
_QUOTED = re.compile(r'(?:^|(?<=[,;\t |]))"(?:[^"]|"")*+("?)')
_WORD = re.compile(r'"((?:[^"]|"")*+)"|([^ \t]+)')
_WIDE_SPACE = re.compile(r"(?<!\d)[\u00a0\u202f]|[\u00a0\u202f](?!\d{3}(?!\d))|[\u3000\f\v]")
_UNIT_AFTER_WORD = re.compile(r"[(\[][^()\[\]]*[)\]]")
_IN_BRACKETS = re.compile(r"(?:(?:\w+ *= *)?\[)?([-+−\d.eE, \t]*+)\]?[,;]?")
_NUMBER_THEN_WORD = re.compile(r"-?\d+(\.\d* +|  +)[^\W\d]+\d")
_SAMPLE = 200

Line = tuple[int, str]


def read_delimited(
    text: str, delimiter: str | None, decimal: str | None, transpose: bool | None
) -> Table:
    check_table_size(text.count("\n"), sum(map(text.count, ",;\t|")))
    notes: list[str] = []
    lines, comments = _lines(text, notes)
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?[,;]*', lines[0][1], re.IGNORECASE)):
        delimiter = delimiter or hint[1]
        lines = lines[1:]
    mark = _chosen(delimiter) if delimiter else _sniffed(lines, decimal)
    rows = []
    cells = 0
    for number, line in lines:
        rows.append(Row(number, _split(line, mark, number)))
        cells += len(rows[-1].cells)
        check_table_size(len(rows), cells)
    # Only the comments next above the data can be its header.
    above = bisect(comments, lines[0] if lines else (0, ""))
    remarks = [
        Comment(number, line, _comment_readings(line, mark, number, abs(i - above) <= _SAMPLE))
        for i, (number, line) in enumerate(comments)
    ]
    table = tabulate(rows, remarks, counted_in="line", transpose=transpose, spaced=mark == " ")
    return replace(table, delimiter=mark, notes=(*notes, *table.notes))


def _lines(text: str, notes: list[str]) -> tuple[list[Line], list[Line]]:
    """The lines of content and the comments. A quoted cell may run over several lines."""
    content = []
    comments = []
    trailing = []
    source = enumerate(_WIDE_SPACE.sub(" ", text).split("\n"), 1)
    for number, line in source:
        if _COMMENT.match(line):
            comments.append((number, line.strip()))
            continue
        last = number
        while '"' in line and "" in _QUOTED.findall(line):
            last, more = next(source, (0, ""))
            if not number < last < number + 20:
                raise InputError(f"Line {number} opens a quote that is not closed: close it.")
            line += " " + more
        if last > number:
            notes.append(f"Lines {number} to {last} are one row, since a quote spans them.")
        if remark := _TRAILING_COMMENT.search(line, line.rfind('"') + 1):
            line = line[: remark.start()]
            trailing.append(number)
        if "[" in line or "]" in line:
            line = match[1] if (match := _IN_BRACKETS.fullmatch(line.strip())) else line
        if line.strip(" \t,;"):
            content.append((number, line))
    if trailing:
        notes.append(f"Comments after the data were skipped on line {listed(trailing)}.")
    return content, comments


def _chosen(delimiter: str) -> str:
    mark = DELIMITERS.get(str(delimiter).lower(), "\t" if delimiter == r"\t" else str(delimiter))
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n.+-':
        raise InputError(
            f"{delimiter!r} is not a delimiter: use {', '.join(DELIMITERS)}.",
            arguments=["delimiter"],
        )
    return mark


def _split(line: str, mark: str, number: int) -> list[Cell]:
    if len(line.split(None if mark == " " else mark, MAX_COLUMNS)) > MAX_COLUMNS:
        raise LimitError(f"Line {number} has more than {MAX_COLUMNS:,} cells: use fewer columns.")
    if mark == " ":
        words: list[Cell] = []
        for inside, word in _WORD.findall(line.rstrip("; \t")):
            if words and _UNIT_AFTER_WORD.fullmatch(word) and str(words[-1])[-1:].isalpha():
                words[-1] = f"{words[-1]} {word}"
            else:
                words.append(word or inside.replace('""', '"').strip())
        return words
    if mark != ";":
        line = line.rstrip("; ")
    if '"' not in line:
        return [cell.strip() for cell in line.split(mark)]
    try:
        cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"Line {number} has a cell too long to read: check its quotes.") from None
    return [cell.strip() for cell in cells]


def _comment_readings(line: str, mark: str, number: int, thorough: bool) -> list[list[Cell]]:
    """The ways in which a comment might be a row: as it is, or after a lead such as Format:."""
    body = line[:10_000].lstrip("#%!/ \t")
    if not thorough:
        return [_split(body, mark, number)] if body[-1:].isdigit() else []
    bodies = dict.fromkeys([body, body.partition(":")[2].strip()])
    return [_split(text, each, number) for text in bodies for each in (mark, " ", ",") if text]


def _sample(lines: list[Line]) -> list[Line]:
    """The first lines, and some later ones that are separated otherwise."""
    first_of_kind: dict[tuple[int, ...], Line] = {}
    for line in lines:
        first_of_kind.setdefault(tuple(map(line[1].count, ";\t|,")), line)
    return sorted({*lines[:_SAMPLE], *list(first_of_kind.values())[:_SAMPLE]})


def _sniffed(lines: list[Line], decimal: str | None) -> str:
    """The delimiter that leaves the most digits in cells that are numbers."""
    sample = _sample(lines)
    tables = {
        mark: [_split(line[:20_000], mark, number) for number, line in sample]
        for mark in (";", "\t", "|", ",", " ")
    }
    if mark := _mark_between_written_angles(tables):
        return mark
    digits = {mark: _digits_read(rows) for mark, rows in tables.items()}
    present = [
        mark
        for mark in ";\t|,"
        if any(len(row) > 1 and any(map(is_number, row)) for row in tables[mark])
    ]
    best = max(present, key=digits.__getitem__, default=None)
    if best is None:
        # One column, unless spaces part the numbers: a header such as "x in mm" stays whole.
        spaced = any(len(row) > 1 and any(map(is_number, row)) for row in tables[" "][-3:])
        if spaced and digits[" "] >= digits[";"] and not _has_unit_cells(tables[";"]):
            return " "
        return "," if not digits[";"] and any(len(row) > 1 for row in tables[","]) else ";"
    if best == "\t":
        return " " if _tabs_only_pad(tables["\t"], tables[" "]) else "\t"
    if best != "," or digits[","] > digits[" "]:
        return best
    return _comma_or_decimal(sample, tables[","], digits[","] == digits[" "], decimal)


def _mark_between_written_angles(tables: dict[str, list[list[Cell]]]) -> str | None:
    """Degrees, minutes and seconds are no numbers, so only their header shows the delimiter."""
    for mark in ";\t|,":
        for header, row in pairwise(tables[mark]):
            if is_geographic(header) and len(row) == len(header):
                named = zip(header, row, strict=True)
                cells = [cell for name, cell in named if label(str(name)).meaning == "geographic"]
                if all(cell and not is_number(cell) for cell in cells):
                    return mark
    return None


def _digits_read(rows: list[list[Cell]]) -> int:
    return sum(sum(map(str.isdigit, str(cell))) for row in rows for cell in row if is_number(cell))


def _has_unit_cells(rows: list[list[Cell]]) -> bool:
    return any((found := numeral(cell)) and found.unit for row in rows for cell in row)


def _tabs_only_pad(tabbed: list[list[Cell]], spaced: list[list[Cell]]) -> bool:
    """Whether tabs are white space like any other, so that two in a row leave no empty cell."""
    data = [index for index, row in enumerate(spaced) if any(map(is_number, row))]
    if not data:
        return False
    for index in (i for i in data if len(tabbed[i]) > 1):
        cells = [str(cell).split() for cell in tabbed[index] if not is_number(cell)]
        if any(len(words) > 1 and all(map(is_number, words)) for words in cells):
            return True
    if all(any(_NUMBER_THEN_WORD.match(str(cell)) for cell in tabbed[i]) for i in data):
        return len({len(spaced[index]) for index in data}) == 1
    if len({len(spaced[index]) for index in data}) > 1:
        return False
    if data[0] and len(spaced[data[0] - 1]) == len(spaced[data[0]]):
        data.append(data[0] - 1)
    filled = {tuple(i for i, cell in enumerate(tabbed[index]) if cell != "") for index in data}
    glued = all(re.search(r" -?\d+\.\d+(\t|$)", "\t".join(map(str, tabbed[i]))) for i in data)
    return len(filled) > 1 or glued


def _comma_or_decimal(
    lines: list[Line], rows: list[list[Cell]], tied: bool, decimal: str | None
) -> str:
    """Lines such as 1,5 hold two whole numbers, or one number with a decimal comma."""
    first = next(i for i, row in enumerate(rows) if len(row) > 1 and any(map(is_number, row)))
    words = [row for row in rows[:first] if not any(map(is_number, row))]
    if decimal == "." or (decimal is None and words and len(words[-1]) == len(rows[first])):
        return ","
    if not tied:
        return " "
    if all(row[1:] == ["0"] for row in rows[first:]) and not words:
        return ","  # Both readings give the same positions.
    # A spreadsheet writes 1 and 1,5 in a single column, but never 1,0.
    whole = any(len(row) == 1 and is_number(row[0]) for row in rows)
    padded = any(len(row) == 2 and str(row[1]).endswith("0") for row in rows)
    if decimal == "," or words or (whole and not padded):
        return ";"
    number, line = lines[first]
    raise InputError(
        f"Line {number}: “{line.strip()[:60]}” may be two numbers, or one with a decimal comma. "
        "Set the delimiter or the decimal mark to comma, or add a header.",
        arguments=["delimiter", "decimal"],
    )
