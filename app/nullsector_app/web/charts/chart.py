"""A Bokeh figure that is updated in place, so that only what changed is sent."""

import math
from collections.abc import Callable
from typing import Any

from bokeh.events import RangesUpdate, SelectionGeometry
from bokeh.models import ColumnDataSource
from panel.pane import Bokeh

from nullsector.plots.description import Handle, Plot
from nullsector_app.settings.section import either
from nullsector_app.views.display import Box
from nullsector_app.web.charts import glyphs
from nullsector_app.web.charts.axis import Axis
from nullsector_app.web.charts.background import COLOURS, Background
from nullsector_app.web.charts.columns import send_changes
from nullsector_app.web.charts.figure import label_axes, make_figure
from nullsector_app.web.charts.hover import Hover
from nullsector_app.web.charts.plot_data import PlotData
from nullsector_app.web.components import Captioned, Message

# Puts a figure under its caption. It takes the figure, its plot and a handler for the legend's
# clicks, and gives an object with `put(caption)`.
Frame = Callable[[Any, Plot, Callable[[Message], None]], Any]


def captioned(figure: Any, plot: Plot, on_toggle: Callable[[Message], None]) -> Captioned:
    """The dashboard's frame."""
    return Captioned(
        on_toggle, figure=Bokeh(figure, margin=0), css_classes=[plot.width, plot.height]
    )


class Chart:
    def __init__(
        self,
        data: PlotData,
        x_axis: Axis,
        y_axis: Axis,
        *,
        on_zoom: Callable[[], None],
        on_select: Callable[[Box], None],
        frame: Frame,
    ) -> None:
        plot = data.plot
        self._data = data
        self._y_axis = y_axis
        self._background = Background(plot)
        self._hover = Hover()
        inspectors = [*self._background.tools, *self._hover.tools]
        self._figure = make_figure(plot, x_axis.range, y_axis.range, inspectors)
        self._figure.on_event(RangesUpdate, lambda _: on_zoom())
        self._figure.on_event(SelectionGeometry, lambda event: _selected(event, on_select))
        self._degrees = False
        self._labels: object = None
        self._caption: object = None
        self._structure: object = None
        self._visibility: object = None
        self._sources: list[Any] = []
        self._drawn: list[list[list[Any]]] = []
        self._hidden: set[str] = set()
        self.view = frame(self._figure, plot, self._toggle)

    def show(self, data: PlotData, *, degrees: bool, keep_scale: bool) -> None:
        plot = data.plot
        if plot.y_label != self._data.plot.y_label:
            self._y_axis.move(plot.y_range, None)
        elif not keep_scale:
            self._y_axis.follow(plot.y_range)
        self._data = data
        self._degrees = degrees
        if (labels := (plot.x_label, plot.y_label)) != self._labels:
            self._labels = labels
            label_axes(self._figure, plot)
        self._background.show(data)
        structure = [[(s.label, s.colour, s.style) for s in group.series] for group in data.groups]
        if structure != self._structure:
            self._structure = structure
            self._visibility = None
            self._rebuild()
        for source, group in zip(self._sources, data.groups, strict=True):
            send_changes(source, group.columns)
        self._show_visible()

    def _rebuild(self) -> None:
        groups = self._data.groups
        self._sources = [ColumnDataSource(dict(group.columns)) for group in groups]
        self._drawn = [
            [glyphs.renderers(each, index, source) for index, each in enumerate(group.series)]
            for source, group in zip(self._sources, groups, strict=True)
        ]
        made = [renderer for group in self._drawn for series in group for renderer in series]
        self._figure.renderers = self._background.renderers + made

    def _toggle(self, message: Message) -> None:
        self._hidden ^= {str(message.get("toggle"))}
        self._show_visible()

    def _show_visible(self) -> None:
        plot = self._data.plot
        visible = [
            [series.y is not None and series.label not in self._hidden for series in group.series]
            for group in self._data.groups
        ]
        if (self._labels, visible) != self._visibility:
            self._visibility = (self._labels, visible)
            for group, states in zip(self._drawn, visible, strict=True):
                for renderers, state in zip(group, states, strict=True):
                    for renderer in renderers:
                        renderer.visible = state
            self._hover.read(self._data, self._drawn)
        legend = {s.label: [s.label, s.colour, s.style.value] for s in plot.series}
        caption = {
            "title": plot.title,
            "note": _hint(plot),
            "handles": [_handle(each) for each in plot.handles],
            "clicks": plot.clicks,
            "degrees": self._degrees,
            "legend": list(legend.values()),
            "hidden": sorted(self._hidden),
            "scale": plot.scale and {**vars(plot.scale), "colours": COLOURS[::15]},
        }
        if caption != self._caption:
            self._caption = caption
            self.view.put(caption)


def _hint(plot: Plot) -> str:
    selects = plot.selects and f"to set the null {plot.selects}"
    if handles := [*dict.fromkeys(handle.label for handle in plot.handles)]:
        return f"drag {either(handles)}" + (f"; drag elsewhere {selects}" if selects else "")
    if selects:
        return f"drag {selects}"
    if plot.clicks in ("case", "case_row"):
        return "click a dot to open it on Design"
    return "click an element to kill or revive it" if plot.clicks else ""


def _handle(handle: Handle) -> dict[str, Any]:
    """JSON has no NaN, which breaks a line."""
    x, y = ([v if math.isfinite(v) else None for v in values] for values in (handle.x, handle.y))
    return {"selects": handle.selects, "moves": handle.moves, "x": x, "y": y}


def _selected(event: Any, on_select: Callable[[Box], None]) -> None:
    x0, x1, y0, y1 = (event.geometry[corner] for corner in ("x0", "x1", "y0", "y1"))
    if event.final and x0 != x1:
        on_select(((min(x0, x1), max(x0, x1)), (min(y0, y1), max(y0, y1))))
