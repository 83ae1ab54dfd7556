"""A plot as the columns that go to the browser. They are made off the event loop."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.plots.description import Plot, Series, Style
from nullsector_app.views.display import Span
from nullsector_app.web.charts.scene_chart import scene_content

Columns = dict[str, NDArray[Any]]

# The value of a pixel beyond the horizon. It is above every colour scale, so it is transparent.
UNSEEN = 1000.0


@dataclass(frozen=True, eq=False)
class SeriesGroup:
    """Series on one x. Series i has the column `y{i}`, and `upper{i}` too if it is a band."""

    series: tuple[Series, ...]
    columns: Columns


@dataclass(frozen=True, eq=False)
class PlotData:
    plot: Plot
    groups: tuple[SeriesGroup, ...]
    pixels: NDArray[np.float32] | None
    scene: str | None = None


def plot_data(plot: Plot, window: Span | None) -> PlotData:
    if plot.scene is not None:
        return PlotData(plot, (), None, scene_content(plot))
    groups: dict[int, list[Series]] = {}
    for series in plot.series:
        groups.setdefault(id(series.x), []).append(series)
    image = plot.image
    pixels = None
    if image is not None and plot.scale is not None:
        pixels = _single(np.where(image.visible, np.minimum(image.values, plot.scale.high), UNSEEN))
    return PlotData(
        plot, tuple(_series_group(tuple(group), window) for group in groups.values()), pixels
    )


def _series_group(group: tuple[Series, ...], window: Span | None) -> SeriesGroup:
    x = group[0].x
    runs = group[0].envelope(window, beside=group)
    # x stays double: single precision cannot tell neighbouring directions apart on a long array.
    columns: Columns = {"x": runs.x}
    for index, series in enumerate(group):
        if series.y is None:
            columns[f"y{index}"] = np.zeros(len(runs.x), dtype=np.float32)
        elif series.upper is None:
            columns[f"y{index}"] = _single(runs.of(series.y))
        else:
            columns[f"y{index}"] = _single(runs.bound(series.y, np.minimum))
            columns[f"upper{index}"] = _single(runs.bound(series.upper, np.maximum))
    if any(series.style is Style.BARS for series in group):
        columns["width"] = np.full(len(x), group[0].bar_width)
    return SeriesGroup(group, columns)


def _single(values: Floats) -> NDArray[np.float32]:
    return values.clip(-1e30, 1e30).astype(np.float32)
