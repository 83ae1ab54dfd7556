"""A display whose calculation ended early, so that what it still lacks will not come.

The views mark words about work in hand with a closing "…", as in "Tuning…".
"""

from dataclasses import replace

from nullsector_app.views.display import Display, Figure, Table
from nullsector_app.views.wording import NONE

_IN_HAND = "…"
_MISSING = "not computed"


def as_ended(display: Display) -> Display:
    return replace(
        display,
        sentence=_sentence(display.sentence),
        figures=tuple(map(_figure, display.figures)),
        tables=tuple(map(_table, display.tables)),
        details=tuple(map(_table, display.details)),
    )


def _sentence(text: str) -> str:
    if not text.endswith(_IN_HAND):
        return text
    finished, full_stop, _ = text.rpartition(". ")
    return finished + full_stop.strip()


def _figure(figure: Figure) -> Figure:
    return Figure(figure.label, NONE, _MISSING) if figure.value == _IN_HAND else figure


def _table(table: Table) -> Table:
    rows = (replace(row, cells=tuple(map(_cell, row.cells))) for row in table.rows)
    return replace(table, rows=tuple(rows))


def _cell(text: str) -> str:
    if text == _IN_HAND:
        return NONE
    return _MISSING.capitalize() if text.endswith(_IN_HAND) else text
