"""A scene as a Bokeh figure, seen as the dashboard first shows it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from bokeh import models
from bokeh.palettes import interp_palette

from nullsector._common.arrays import Floats
from nullsector.plots.description import Colour, Plot
from nullsector.plots.scene import Mark
from nullsector.plots.scenes.layout import FlatScene
from nullsector_app.web.charts.hover import tooltip
from nullsector_app.web.embedded.cards import Card

_FONT_PIXELS = 11
# The figure's width is known only in the browser. These hold for a notebook's.
_PIXELS_PER_UNIT = {"short": 340, "tall": 200, "square": 180}
# The width, the opacity and the dashes of each kind of line.
_PENS = {
    "guide": (1.0, 0.5, "solid"),
    "line": (1.4, 1.0, "solid"),
    "dashed": (1.2, 1.0, "dashed"),
    "arrow": (2.25, 1.0, "solid"),
}
_MARKERS = {"rings": "circle", "crosses": "x"}
_COLUMNS = {
    "frame": ("x", "y"),
    "facets": ("xs", "ys", "value"),
    "areas": ("xs", "ys", "colour"),
    "lines": ("xs", "ys", "colour", "width", "alpha", "dash"),
    "dots": ("x", "y", "radius", "value"),
    "markers": ("x", "y", "marker", "angle", "colour", "fill"),
    "texts": ("x", "y", "text", "offset", "colour"),
}
# Each mark, and its points as the camera sees them.
_Seen = list[tuple[Mark, Floats]]
_Rows = Iterable[tuple[Any, ...]]


class SceneFigure:
    """One glyph draws all the marks of a kind, so an update changes only data."""

    def __init__(self, plot: Plot) -> None:
        self._mapper = models.LinearColorMapper(palette=[Colour.NEUTRAL])
        self._sources = {
            name: models.ColumnDataSource({column: [] for column in columns})
            for name, columns in _COLUMNS.items()
        }
        figure: Any = models.Plot(
            name=plot.key,
            x_range=models.DataRange1d(range_padding=0),
            y_range=models.DataRange1d(range_padding=0),
            match_aspect=True,
            title=None,
            background_fill_color=None,
            border_fill_color=None,
            toolbar_location="right",
        )
        drawn = {
            name: figure.add_glyph(self._sources[name], glyph, name=name)
            for name, glyph in self._glyphs().items()
        }
        figure.x_range.renderers = [drawn["frame"]]
        figure.y_range.renderers = [drawn["frame"]]
        self._hover = models.HoverTool(renderers=[drawn["dots"]], limit=1, visible=False)
        zoom = models.BoxZoomTool(match_aspect=True)
        figure.toolbar.update(
            tools=[zoom, models.PanTool(), models.ResetTool(), self._hover], logo=None
        )
        self.card = Card(figure, plot)

    def _glyphs(self) -> dict[str, Any]:
        patches: Any = models.Patches
        shade: Any = {"field": "value", "transform": self._mapper}
        outline: dict[str, Any] = {"xs": "xs", "ys": "ys"}
        point: dict[str, Any] = {"x": "x", "y": "y"}
        pen: dict[str, Any] = {"line_width": "width", "line_alpha": "alpha", "line_dash": "dash"}
        return {
            "frame": models.Scatter(size=0, line_color=None, **point),
            "lines": models.MultiLine(line_color="colour", **pen, **outline),
            "facets": patches(fill_color=shade, line_color=shade, **outline),
            "areas": patches(fill_color="colour", fill_alpha=0.3, line_color="colour", **outline),
            "dots": models.Circle(
                radius="radius",
                fill_color=shade,
                line_color=Colour.NEUTRAL,
                line_width=0.4,
                **point,
            ),
            "markers": models.Scatter(
                marker="marker",
                size=11,
                angle="angle",
                line_color="colour",
                line_width=1.5,
                fill_color="colour",
                fill_alpha="fill",
                **point,
            ),
            "texts": models.Text(
                text="text",
                y_offset="offset",
                text_color="colour",
                text_align="center",
                text_baseline="middle",
                text_font_size=f"{_FONT_PIXELS}px",
                **point,
            ),
        }

    def show(self, plot: Plot) -> None:
        flat = FlatScene(plot)
        scene = flat.scene
        seen = flat.marks()
        pixel = 1 / _PIXELS_PER_UNIT[plot.height]
        labels = list(flat.labels(_FONT_PIXELS * pixel))
        (left, right), (low, high) = flat.frame()
        if plot.scale is not None:
            palette = list(interp_palette(scene.palette, 97))
            self._mapper.update(palette=palette, low=plot.scale.low, high=plot.scale.high)
        top = max(high, flat.top(_FONT_PIXELS * pixel))
        self._fill("frame", [(left, low), (right, top)])
        self._fill("facets", _facets(seen))
        self._fill("areas", ((*_xy(at), mark.colour) for mark, at in seen if mark.shape == "area"))
        self._fill("lines", _lines(seen))
        self._fill("markers", _markers(seen))
        texts = [
            (at.x, at.y, at.text.words, -at.rise * _FONT_PIXELS, at.text.colour or Colour.NEUTRAL)
            for at in labels
        ]
        self._fill("texts", texts)
        self._show_dots(seen, float(np.clip(scene.dot_radius, 1.5 * pixel, 7 * pixel)))
        self.card.put(_caption(flat))

    def _fill(self, name: str, rows: _Rows) -> None:
        listed = list(rows)
        self._sources[name].data = {
            column: [row[index] for row in listed] for index, column in enumerate(_COLUMNS[name])
        }

    def _show_dots(self, seen: _Seen, radius: float) -> None:
        dots = [each for each in seen if each[0].shape == "dots"]
        if not dots:
            self._fill("dots", [])
            return
        mark, at = dots[0]
        assert mark.sizes is not None
        x, y = _xy(at)
        radii = radius * np.maximum(mark.sizes, 0.2)
        readings = {f"reading{index}": each for index, each in enumerate(mark.readings)}
        columns: dict[str, Any] = {"x": x, "y": y, "radius": radii, "value": mark.values}
        self._sources["dots"].data = columns | {key: each.values for key, each in readings.items()}
        self._hover.tooltips = tooltip(
            (each.name, f"@{key}{{0.[0000]}}{each.unit}") for key, each in readings.items()
        )


def _xy(points: Floats) -> tuple[Floats, Floats]:
    return points[:, 0].copy(), points[:, 1].copy()


def _facets(seen: _Seen) -> _Rows:
    for mark, at in seen:
        if mark.shape == "surface" and mark.values is not None:
            corners, values = FlatScene.facets(at, mark.values)
            x, y = np.moveaxis(corners, -1, 0).round(4).tolist()
            yield from zip(x, y, values.round(2).tolist(), strict=True)


def _lines(seen: _Seen) -> _Rows:
    return ((*_xy(at), mark.colour, *_PENS[mark.shape]) for mark, at in seen if mark.shape in _PENS)


def _markers(seen: _Seen) -> _Rows:
    for mark, at in seen:
        if mark.shape == "arrow":
            across, up, _ = at[-1] - at[0]
            yield at[-1, 0], at[-1, 1], "triangle", -np.arctan2(across, up), mark.colour, 1.0
        elif mark.shape in _MARKERS:
            yield from ((x, y, _MARKERS[mark.shape], 0.0, mark.colour, 0.0) for x, y, _ in at)


def _caption(flat: FlatScene) -> Mapping[str, Any]:
    plot = flat.plot
    scene = flat.scene
    legend = {mark.label: [mark.label, mark.colour, mark.shape] for mark in scene.marks}
    return {
        "title": plot.title,
        "note": "",
        "legend": [entry for label, entry in legend.items() if label],
        "scale": plot.scale and {**vars(plot.scale), "colours": scene.palette},
    }
