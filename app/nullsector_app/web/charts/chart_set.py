"""A screen's charts: made when first needed, and kept with their zoom."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from nullsector.plots.description import Plot
from nullsector_app.views.display import Box, Span, span_in_degrees, span_in_u
from nullsector_app.web.charts.axis import Axis
from nullsector_app.web.charts.chart import Chart, Frame, captioned
from nullsector_app.web.charts.plot_data import PlotData
from nullsector_app.web.charts.scene_chart import SceneChart


def axis_key(plot: Plot) -> str:
    return plot.link or plot.key


def _y_key(plot: Plot) -> str:
    return f"{plot.key}.y"


class ChartSet:
    """Zooms and selections come out in direction cosines, even while the axes show degrees."""

    def __init__(
        self,
        on_zoom: Callable[[], None],
        on_select: Callable[[str, Box], None],
        frame: Frame = captioned,
    ) -> None:
        self._frame = frame
        self._on_zoom = on_zoom
        self._on_select = on_select
        self._charts: dict[tuple[object, ...], Chart] = {}
        self._scenes: dict[tuple[str, ...], SceneChart] = {}
        self._axes: dict[str, Axis] = {}
        self._in_degrees: dict[str, bool] = {}

    @property
    def zooms(self) -> dict[str, Span]:
        return {key: self._plain(key, zoom) for key, a in self._axes.items() if (zoom := a.zoom)}

    def unzoom(self) -> None:
        for axis in self._axes.values():
            axis.unzoom()

    def show(self, plots: Sequence[PlotData], *, degrees: bool, keep_scales: bool) -> list[Any]:
        """With `keep_scales` no y axis follows its data, as a line that is being dragged needs."""
        views: list[Any] = []
        for data in plots:
            if data.scene is not None:
                views.append(self._scene(data.plot, data.scene))
                continue
            self._follow(data.plot, degrees and data.plot.directions)
            chart = self._chart(data)
            chart.show(data, degrees=degrees and data.plot.directions, keep_scale=keep_scales)
            views.append(chart.view)
        return views

    def _scene(self, plot: Plot, content: str) -> SceneChart:
        shape = (plot.key, plot.width, plot.height)
        if shape not in self._scenes:
            self._scenes[shape] = SceneChart(css_classes=[plot.width, plot.height])
        self._scenes[shape].push("content", content)
        return self._scenes[shape]

    def _follow(self, plot: Plot, degrees: bool) -> None:
        key = axis_key(plot)
        if key not in self._axes:
            self._axes[key] = Axis(plot.x_range)
        elif degrees == self._in_degrees[key]:
            self._axes[key].follow(plot.x_range)
        else:
            zoom = self._axes[key].zoom
            convert = span_in_degrees if degrees else span_in_u
            self._axes[key].move(plot.x_range, zoom and convert(zoom))
        self._in_degrees[key] = degrees
        if _y_key(plot) not in self._axes:
            self._axes[_y_key(plot)] = Axis(plot.y_range)

    def _chart(self, data: PlotData) -> Chart:
        plot = data.plot
        shape = (plot.key, axis_key(plot), plot.selects, plot.x_log, plot.width, plot.height)
        if shape not in self._charts:
            self._charts[shape] = Chart(
                data,
                self._axes[axis_key(plot)],
                self._axes[_y_key(plot)],
                on_zoom=self._on_zoom,
                on_select=partial(self._selected, axis_key(plot), plot.selects),
                frame=self._frame,
            )
        return self._charts[shape]

    def _selected(self, key: str, handler: str | None, box: Box) -> None:
        if handler is not None:
            self._on_select(handler, (self._plain(key, box[0]), box[1]))

    def _plain(self, key: str, span: Span) -> Span:
        return span_in_u(span) if self._in_degrees.get(key) else span
