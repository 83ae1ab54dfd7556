"""Tooltips that read every series of a group at once."""

from collections.abc import Iterable
from html import escape
from itertools import zip_longest
from typing import Any

from bokeh.models import CustomJSHover, HoverTool

from nullsector.plots.description import Plot, Series, Style
from nullsector_app.web.charts.plot_data import PlotData, SeriesGroup

_NUMBER = "return String(Number(value.toPrecision(format === 'x' ? 6 : 4)))"
_UNREAD = (Style.FAINT, Style.PINNED, Style.OUTLINE, Style.RINGS)
_MOST_GROUPS = 2
_UNITS = {"(dB": " dB", "(degrees)": "°", "(%)": "%", "(λ)": " λ"}


def tooltip(rows: Iterable[tuple[str, str]]) -> str:
    """A table of labels and Bokeh fields. Bokeh's own has its labels in a fixed pale blue."""
    cells = (
        f"<tr><td>{escape(label)}&ensp;</td><td><b>{value}</b></td></tr>" for label, value in rows
    )
    return f"<table>{''.join(cells)}</table>"


class Hover:
    """A fixed set of tools: BokehJS loses a glyph when tools and renderers change together."""

    def __init__(self) -> None:
        self._formatter = CustomJSHover(code=_NUMBER)
        self.tools: list[Any] = [
            HoverTool(renderers=[], line_policy="nearest", limit=1, visible=False)
            for _ in range(_MOST_GROUPS)
        ]

    def read(self, data: PlotData, drawn: list[list[list[Any]]]) -> None:
        """`drawn` holds the renderers of each series of each group."""
        options = (self._options(data.plot, *pair) for pair in zip(data.groups, drawn, strict=True))
        wanted = [each for each in options if each is not None][:_MOST_GROUPS]
        for tool, each in zip_longest(self.tools, wanted):
            tool.update(**(each or {"renderers": []}))

    def _options(
        self, plot: Plot, group: SeriesGroup, drawn: list[list[Any]]
    ) -> dict[str, Any] | None:
        readable = {
            index: series
            for index, series in enumerate(group.series)
            if series.style not in _UNREAD and drawn[index][0].visible
        }
        # A reference is worth reading only beside another curve.
        if all(series.style is Style.REFERENCE for series in readable.values()):
            return None
        lines = [index for index, series in readable.items() if series.style.stroke is not None]
        rows = [row for index, series in readable.items() for row in _rows(plot, series, index)]
        return {
            "renderers": [drawn[index][0] for index in lines[-1:] or readable],
            "tooltips": tooltip([(plot.x_label, "@x{x}"), *rows]),
            "formatters": {f"@{column}": self._formatter for column in group.columns},
            "mode": "vline" if lines else "mouse",
        }


def _rows(plot: Plot, series: Series, index: int) -> list[tuple[str, str]]:
    upper = "" if series.upper is None else f" to @upper{index}{{y}}"
    unit = next((unit for mark, unit in _UNITS.items() if mark in plot.y_label), "")
    return [(series.label, f"@y{index}{{y}}{upper}{unit}")]
