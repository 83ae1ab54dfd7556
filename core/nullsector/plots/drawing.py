"""A plot on Matplotlib's axes. The public plots and the exported pictures are drawn here."""

from typing import Any

import numpy as np

from nullsector.plots.description import Colour, Plot, Series, Span, Style
from nullsector.plots.scenes.drawing import draw_scene

_POINTS_PER_PIXEL = 0.75
# See-through grey, which suits a dark style as well as a light one.
_FRAME = "#868e99b0"
_GRID = "#868e9926"


def draw(axes: Any, plot: Plot, legend_columns: int) -> None:
    if plot.scene is None:
        _draw_contents(axes, plot)
        _set_axes(axes, plot)
    else:
        draw_scene(axes, plot, plot.scene)
    axes.set_title(plot.title, fontweight="bold")
    _add_legend(axes, plot, legend_columns)


def _add_legend(axes: Any, plot: Plot, columns: int) -> None:
    """Below the axis label, where it covers no data, if the figure will make room for it there."""
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    for series in plot.series:
        # A rule that lies above the plot would be looked for in vain.
        is_above = series.y is not None and bool(np.all(series.y > plot.y_range[1]))
        if series.style is Style.REFERENCE and is_above:
            entries.pop(series.label, None)
    if not entries:
        return
    if axes.figure.figure.get_layout_engine() is None and plot.scene is None:
        axes.legend(entries.values(), entries.keys(), loc="upper left", fontsize="small")
        return
    axes.legend(
        entries.values(),
        entries.keys(),
        ncols=columns,
        frameon=False,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.6 if plot.scene is None else 0,
    )


def _draw_contents(axes: Any, plot: Plot) -> None:
    for low, high in plot.shades:
        axes.axvspan(low, high, color=Colour.TARGET, alpha=0.18)
    for mark in plot.marks:
        axes.axvline(mark, color=Colour.TARGET, alpha=0.5, linestyle="--", linewidth=0.8)
    if plot.image is not None and plot.scale is not None:
        image = axes.imshow(
            np.where(plot.image.visible, plot.image.values, np.nan),
            origin="lower",
            aspect="auto",
            extent=(*plot.image.x_range, *plot.image.y_range),
            interpolation="none",
            cmap=Colour.PALETTE,
            vmin=plot.scale.low,
            vmax=plot.scale.high,
        )
        axes.figure.colorbar(image, ax=axes, label=plot.scale.label, shrink=0.8)
    for series in plot.series:
        _draw_series(axes, series)


def _set_axes(axes: Any, plot: Plot) -> None:
    axes.spines[:].set_color(_FRAME)
    axes.set_axisbelow(True)
    axes.grid(color=_GRID)
    axes.grid(plot.image is None)
    if plot.x_log:
        axes.set_xscale("log")
    if plot.y_log:
        axes.set_yscale("log")
    _set_ticks(axes.xaxis, plot.x_label, plot.x_range, logarithmic=plot.x_log)
    _set_ticks(axes.yaxis, plot.y_label, plot.y_range, logarithmic=plot.y_log)
    axes.set(xlim=plot.x_range, ylim=plot.y_range, xlabel=plot.x_label, ylabel=plot.y_label)
    if plot.height == "square":
        axes.set_aspect("equal")
        # The usual number of labels would run into each other.
        axes.locator_params(nbins=5)


def _set_ticks(axis: Any, label: str, span: Span, *, logarithmic: bool) -> None:
    if logarithmic:
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    elif step := _angle_step(label, span):
        axis.set_ticks(np.arange(step * np.ceil(span[0] / step), span[1] + 1e-9, step))


def _angle_step(label: str, span: Span) -> int | None:
    """Wide ranges of an angle are ticked in fractions of a right angle."""
    width = span[1] - span[0]
    if "(degrees)" not in label or width <= 80:
        return None
    return 15 if width <= 110 else 30 if width <= 220 else 90


def _draw_series(axes: Any, series: Series) -> None:
    if series.y is None:
        return
    x = series.x
    y = series.y
    style = series.style
    pen = {"color": series.colour, "label": series.label}
    runs = series.envelope()
    if style.stroke is not None:
        stroke = style.stroke
        dashes = (0, [length / stroke.width for length in stroke.dash]) if stroke.dash else "-"
        width = stroke.width * _POINTS_PER_PIXEL
        axes.plot(runs.x, runs.of(y), linewidth=width, alpha=stroke.alpha, linestyle=dashes, **pen)
    elif series.upper is not None:
        edges = runs.bound(y, np.minimum), runs.bound(series.upper, np.maximum)
        axes.fill_between(runs.x, *edges, alpha=0.2, linewidth=0, **pen)
    elif style is Style.BARS:
        axes.bar(x, y, series.bar_width, alpha=0.6, **pen)
    elif style is Style.RINGS:
        axes.plot(x, y, "o", markersize=9, markerfacecolor="none", **pen)
    else:
        axes.plot(x, y, "o", markersize=3.5, **pen)
        if style is Style.STEMS:
            axes.vlines(x, 0, y, color=series.colour, alpha=0.6, linewidth=0.8)
