"""What lies behind a chart's series: shaded sectors, lines at nulls, and a map's image."""

from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.palettes import Viridis256

from nullsector.plots.description import Colour, Plot
from nullsector_app.web.charts.columns import send_changes
from nullsector_app.web.charts.hover import tooltip
from nullsector_app.web.charts.plot_data import UNSEEN, PlotData

COLOURS = Viridis256
_PIXEL_TEXT = f"return value == {UNSEEN} ? 'not visible' : value.toFixed(1)"


class Background:
    def __init__(self, plot: Plot) -> None:
        self._shades = models.ColumnDataSource({"x0": [], "x1": []})
        self._marks = models.ColumnDataSource({"x": []})
        self._targets: object = None
        self._image: Any = None
        self._mapper: Any = None
        self.tools: list[Any] = []
        pen: dict[str, Any] = {"line_color": Colour.TARGET, "line_alpha": 0.5}
        tint = models.VStrip(x0="x0", x1="x1", fill_color=Colour.TARGET, fill_alpha=0.18, **pen)
        rule = models.VSpan(x="x", line_dash="dashed", **pen)
        self.renderers: list[Any] = [
            GlyphRenderer(data_source=self._shades, glyph=tint, name="shades"),
            GlyphRenderer(data_source=self._marks, glyph=rule, name="marks"),
        ]
        if plot.scale is not None:
            self._mapper = models.LinearColorMapper(palette=COLOURS)
            if plot.image is not None:
                self._add_image(plot, plot.scale.label)

    def show(self, data: PlotData) -> None:
        plot = data.plot
        if (plot.shades, plot.marks) != self._targets:
            self._targets = (plot.shades, plot.marks)
            shades = np.array(plot.shades, dtype=np.float64).reshape(-1, 2)
            send_changes(self._shades, {"x0": shades[:, 0].copy(), "x1": shades[:, 1].copy()})
            send_changes(self._marks, {"x": np.array(plot.marks, dtype=np.float64)})
        if plot.scale is not None:
            self._mapper.update(low=plot.scale.low, high=plot.scale.high)
        if plot.image is not None and data.pixels is not None:
            (x0, x1) = plot.image.x_range
            (y0, y1) = plot.image.y_range
            place = {"x": [x0], "y": [y0], "dw": [x1 - x0], "dh": [y1 - y0]}
            shown = self._image.data
            moved = any(shown[name] != value for name, value in place.items())
            if moved or not np.array_equal(shown["image"][0], data.pixels):
                self._image.data = {"image": [data.pixels], **place}

    def _add_image(self, plot: Plot, label: str) -> None:
        self._mapper.high_color = (0, 0, 0, 0.0)
        self._image = models.ColumnDataSource(
            {name: [] for name in ("image", "x", "y", "dw", "dh")}
        )
        glyph = models.Image(
            image="image", x="x", y="y", dw="dw", dh="dh", color_mapper=self._mapper
        )
        image = GlyphRenderer(data_source=self._image, glyph=glyph, name="image")
        self.renderers.append(image)
        rows = [(plot.x_label, "$x{0.0000}"), (plot.y_label, "$y{0.0000}"), (label, "@image{text}")]
        formatters: Any = {"@image": models.CustomJSHover(code=_PIXEL_TEXT)}
        self.tools.append(
            models.HoverTool(
                renderers=[image], tooltips=tooltip(rows), formatters=formatters, visible=False
            )
        )
