"""Long text files of numbers: their sections, their rows and their digits."""

import io
import math
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError

NUMBER = rb"[-+]?(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eEdD][-+]?\d{1,3})?"
CUT_SHORT = "The file is cut short"
_CHUNK_BYTES = 1 << 22
_MAX_SECTION_BYTES = 300_000_000
_SAMPLED_ROWS = 40
FEWEST_DIGITS = 4
"""A pattern of round numbers, such as 1 and 0, is taken to be this exact, and not coarse."""


def sections(stream: IO[bytes], marker: bytes) -> Iterator[bytes]:
    """The text before the first line that holds `marker`, and then from each such line on.

    Only one section is in memory at a time.
    """
    held: list[bytes] = []
    while chunk := stream.read(_CHUNK_BYTES) + stream.readline(_CHUNK_BYTES):
        start = 0
        hit = chunk.find(marker)
        while hit >= 0:
            line = chunk.rfind(b"\n", 0, hit) + 1
            yield b"".join([*held, chunk[start:line]])
            held = []
            start = line
            end = chunk.find(b"\n", hit)
            hit = chunk.find(marker, end) if end >= 0 else -1
        held.append(chunk[start:])
        _check_size(sum(map(len, held)))
    yield b"".join(held)


def whole(stream: IO[bytes]) -> bytes:
    parts: list[bytes] = []
    while chunk := stream.read(_CHUNK_BYTES):
        parts.append(chunk)
        _check_size(sum(map(len, parts)))
    return b"".join(parts)


def _check_size(size: int) -> None:
    limits.within(size, _MAX_SECTION_BYTES, "bytes in one table", "export a coarser grid")


def number(token: bytes) -> float:
    """A number as C or Fortran writes it, with a decimal point or comma."""
    try:
        value = float(_respelled(token, 1))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30:
        raise InputError(f"{shown(token)!r} stands where a number should: export the file again.")
    return value


def cells(line: bytes, count: int) -> list[bytes]:
    """The cells of a row that should have `count` numbers."""
    return _respelled(line, count).split()


def _respelled(text: bytes, columns: int) -> bytes:
    """Rows of `columns` numbers as NumPy reads them: parted by spaces, with decimal points."""
    text = text.translate(bytes.maketrans(b"dD;", b"ee ")).replace("−".encode(), b"-")
    first_row = text.lstrip().partition(b"\n")[0]
    has_decimal_commas = b"." not in text and len(first_row.split()) == columns
    text = text.replace(b",", b"." if has_decimal_commas else b" ")
    # Fortran drops the E before an exponent of three digits.
    return re.sub(rb"(?<=\d)(?=[-+]\d{3}\s)", b"e", text)


def decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


def shown(text: bytes) -> str:
    return decoded(text).strip()[:200]


def rows(text: bytes, columns: int, count: int | None = None, where: str = "") -> Floats:
    """The table (count, columns) of finite numbers that is all of `text`."""
    table = np.empty((0, columns)) if not text or text.isspace() else _table(text, columns)
    if table is None:
        text = _respelled(text, columns)
        table = _table(text, columns)
    if table is None:
        raise _bad_row(text, columns, where)
    if len(table) < (1 if count is None else count):
        wanted = "" if count is None else f" of the {count:,} that its header promises"
        raise InputError(
            f"{CUT_SHORT}: it has {len(table):,} rows{wanted}{where}. Export it again."
        )
    if count is not None and len(table) > count:
        raise InputError(
            f"The file has {len(table):,} rows{where} where its header promises {count:,}: export "
            "it again."
        )
    check_last_number(text)
    return table


def _table(text: bytes, columns: int) -> Floats | None:
    try:
        table = np.loadtxt(io.BytesIO(text + b"\n" + b"0 " * columns), comments=None, ndmin=2)[:-1]
    except ValueError:
        return None
    return table if (np.abs(table) < 1e30).all() else None


def _bad_row(text: bytes, columns: int, where: str) -> InputError:
    lines = [line for line in text.splitlines() if line.strip()]
    # Bisection keeps the first bad row between `first` and `last`.
    first = 0
    last = len(lines)
    while last - first > 1:
        middle = (first + last) // 2
        if _table(b"\n".join(lines[first:middle]), columns) is None:
            last = middle
        else:
            first = middle
    if first == len(lines) - 1 and (len(lines[first].split()) < columns or text[-1:] != b"\n"):
        return InputError(f"{CUT_SHORT}: it ends within row {last:,}{where}. Export it again.")
    return InputError(
        f"Row {first + 1:,}{where} is not {columns} finite numbers ({shown(lines[first])[:80]!r}): "
        "export the file again."
    )


def check_last_number(text: bytes) -> None:
    """Refuse a file that ends within a number, which shows as one shorter than those above it."""
    if text[-1:].isspace():
        return
    ends = [line.split()[-1] for line in text[-4096:].splitlines()[1:] if line.strip()]
    *above, last = [len(end.partition(b".")[2]) for end in ends] or [0]
    if len(above) > 2 and len(set(above)) == 1 and last < above[0]:
        raise InputError(f"{CUT_SHORT}: it ends within a number. Export it again.")


def digits(token: bytes) -> int:
    """How many significant digits a number is written with."""
    mantissa = re.split(rb"[eEdD]|(?<=\d) ?[-+]", token)[0]
    return len(re.sub(rb"\D", b"", mantissa).lstrip(b"0"))


def rounding(text: bytes, width: int, columns: slice, largest: float) -> float:
    """Half a unit in the last digit with which these columns would write `largest`.

    The rows of `text` have `width` numbers each.
    """
    most = FEWEST_DIGITS
    for position in range(0, len(text), max(len(text) // _SAMPLED_ROWS, 1)):
        start = text.rfind(b"\n", 0, position) + 1
        line = text[start : start + 1000].partition(b"\n")[0]
        most = max([most, *map(digits, cells(line, width)[columns])])
    return 0.5 * 10.0 ** (math.floor(math.log10(largest or 1.0)) + 1 - most)
