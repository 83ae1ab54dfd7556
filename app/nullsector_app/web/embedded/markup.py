"""A display's words and numbers as HTML. All text is escaped, since some of it is the user's."""

from collections.abc import Iterable, Mapping
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import panel as pn

from nullsector_app.views.display import Figure, Row, Table


@cache
def _style_sheet() -> str:
    return Path(__file__).with_name("view.css").read_text(encoding="utf-8")


def html_pane(**params: Any) -> Any:
    look = {"margin": 0, "sizing_mode": "stretch_width", "stylesheets": [_style_sheet()]}
    return pn.pane.HTML("", disable_math=True, **look | params)


def paragraph(text: str, kind: str, role: str | None = None) -> str:
    return _tag("p", text, {"class": kind} | ({"role": role} if role else {}))


def figures(items: Iterable[Figure]) -> str:
    cards = (
        f"<div>{_tag('dt', each.label)}{_tag('dd', each.value, {'class': 'value'})}"
        f"{_tag('dd', each.note, {'class': 'note'})}</div>"
        for each in items
    )
    return f'<dl class="figures">{"".join(cards)}</dl>'


def tables(items: Iterable[Table]) -> str:
    made = "".join(map(_table, items))
    return made and f'<div class="tables">{made}</div>'


def caption(content: Mapping[str, Any]) -> str:
    """A plot's title and legend, from what a chart puts in its frame."""
    entries = [
        f"<span>{_swatch(style, colour)}{escape(label)}</span>"
        for label, colour, style in content["legend"]
    ]
    if scale := content["scale"]:
        colours = ", ".join(scale["colours"])
        ramp = _tag("b", "", {"style": f"background: linear-gradient(to right, {colours})"})
        low = f"{scale['low']:g}".replace("-", "−")
        entries.append(f"<span>{escape(scale['label'])}&ensp;{low}{ramp}{scale['high']:g}</span>")
    title = f"<h2>{escape(content['title'])} {_tag('small', content['note'])}</h2>"
    return f'<div class="caption">{title}{"".join(entries)}</div>'


def _table(table: Table) -> str:
    header = "".join(_tag("th", cell, {"scope": "col"}) for cell in table.header)
    head = f"<thead><tr>{header}</tr></thead>" if any(table.header) else ""
    body = "".join(_row(row, len(table.header)) for row in table.rows)
    title = _tag("caption", table.title)
    return f"<section><table>{title}{head}<tbody>{body}</tbody></table></section>"


def _row(row: Row, columns: int) -> str:
    name, *rest = row.cells
    cells = [_tag("td", cell) for cell in rest]
    if rest and len(row.cells) < columns:
        cells[-1] = _tag("td", rest[-1], {"colspan": str(columns - len(rest)), "class": "prose"})
    dot = _swatch("dots", row.colour) if row.colour else ""
    return f'<tr><th scope="row">{dot}{escape(name)}</th>{"".join(cells)}</tr>'


def _swatch(style: str, colour: str) -> str:
    return _tag("i", "", {"class": style, "style": f"color: {colour}"})


def _tag(name: str, text: str, attributes: Mapping[str, str] | None = None) -> str:
    written = "".join(f' {key}="{escape(value)}"' for key, value in (attributes or {}).items())
    return f"<{name}{written}>{escape(text)}</{name}>"
