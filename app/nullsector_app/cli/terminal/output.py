"""What a command prints: a readable summary or one JSON object, and progress."""

import dataclasses
import json
import textwrap
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from nullsector._common.progress import Progress
from nullsector_app.cli.arguments import as_flags
from nullsector_app.cli.terminal.progress import progress_bar
from nullsector_app.cli.terminal.spelling import as_printed, line_width
from nullsector_app.views.display import Bar, Display, Offer, Row, Table

Result = TypeVar("Result")
_BAR_CELLS = 30
_LEAST_PROSE = 30
_LONGEST_NAME = 38
_UNDER_A_NAME = " " * 12


def finished(analyse: Callable[[Progress], Iterator[Result]], notice: str | None = None) -> Result:
    """The last of an analysis's results. A `notice` of a long job is printed first."""
    with progress_bar(notice) as progress:
        return deque(analyse(progress), maxlen=1)[0]


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False, default=_plain, separators=(",", ":")))


def asdict(value: Any) -> dict[str, Any]:
    """A dataclass as JSON has it. A direction has the key `behind` only if it is."""
    return dataclasses.asdict(
        value, dict_factory=lambda pairs: {k: v for k, v in pairs if k != "behind" or v}
    )


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def print_summary(
    display: Display, directions: Sequence[tuple[str, str]] = (), first: Sequence[str] = ()
) -> None:
    """Prints the answer, then what could change it, and then the details.

    The notes and warnings in `first` put the whole answer in doubt, so they lead the warnings.
    """
    width = line_width()
    notes = {note: f"Note: {note}" for note in display.notes}
    warnings = {each: f"Warning: {each}" for each in display.warnings}
    doubts = [notes.pop(each) if each in notes else warnings.pop(each) for each in first]
    doubts += warnings.values()
    doubts += map(_offered, sorted(display.offers, key=lambda offer: not offer.warns))
    blocks = [
        _filled(display.sentence, width),
        _aligned([(f.label, f.value, f.note) for f in display.figures]),
        *(_filled(doubt, width) for doubt in doubts),
        *map(_bar, display.bars),
        *(_table(table, width) for table in (*display.tables, *display.details)),
        _directions(directions, width),
        *(_filled(note, width) for note in notes.values()),
    ]
    print("\n\n".join(block for block in blocks if block))


def _filled(text: str, width: int) -> str:
    return textwrap.fill(as_printed(text), width, break_on_hyphens=False)


def _directions(directions: Sequence[tuple[str, str]], width: int) -> str:
    """What each typed direction was taken to mean."""
    rows = tuple(Row(cells) for cells in directions)
    return _table(Table("Directions", ("", "", ""), rows), width) if rows else ""


def _offered(offer: Offer) -> str:
    """The reason, and the flags that do what the dashboard's button does."""
    flags = as_flags(offer.changes) if offer.label and offer.reason else ""
    return "Warning: " * offer.warns + offer.reason + (f" ({flags})" if flags else "")


def _bar(bar: Bar) -> str:
    rows: list[tuple[str, ...]] = [
        (s.label, s.value, f"{s.fraction:4.0%}", "#" * round(_BAR_CELLS * s.fraction))
        for s in bar.shares
    ]
    return f"{bar.title}\n  {bar.note}\n{_aligned(rows)}"


def _table(table: Table, width: int) -> str:
    rows = [table.header] if any(table.header) else []
    for row in table.rows:
        name, *others = row.cells
        if len(name) > _LONGEST_NAME and others:
            # On a line of its own, it does not push the other columns past the edge.
            rows += [(name,), (_UNDER_A_NAME, *others)]
        else:
            rows.append(row.cells)
    rows = _printed(rows)
    lines = _aligned(rows).split("\n")
    for index, cells in enumerate(rows):
        if len(cells) < len(table.header):
            # Its last cell is prose, which wraps in its own column.
            start = len(lines[index]) - len(cells[-1])
            wrapper = textwrap.TextWrapper(max(width, start + _LEAST_PROSE))
            wrapper.initial_indent = lines[index][:start]
            wrapper.subsequent_indent = " " * start
            lines[index] = wrapper.fill(cells[-1]) or lines[index]
    return "\n".join([table.title, *lines])


def _printed(rows: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    return [tuple(map(as_printed, row)) for row in rows]


def _aligned(rows: list[tuple[str, ...]]) -> str:
    rows = _printed(rows)
    # A row's last cell may run on, so it sets no column's width.
    columns = max(map(len, rows), default=0)
    widths = [max((len(r[i]) for r in rows if i < len(r) - 1), default=0) for i in range(columns)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)
