"""A scene on Matplotlib's axes, as the page first shows it."""

from typing import Any

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.description import Colour, Plot
from nullsector.plots.scene import Mark, Scene
from nullsector.plots.scenes.layout import FlatScene, Label

_PENS: dict[str, dict[str, Any]] = {
    "guide": {"linewidth": 0.6, "alpha": 0.6},
    "line": {"linewidth": 1.0},
    "dashed": {"linewidth": 0.8, "linestyle": "--"},
    "arrow": {"linewidth": 1.6},
    "rings": {"linestyle": "", "marker": "o", "markersize": 9, "markerfacecolor": "none"},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 7, "markeredgewidth": 1.6},
}
_FONT_POINTS = 8


def draw_scene(axes: Any, plot: Plot, scene: Scene) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    flat = FlatScene(plot)
    shades = None
    if plot.scale is not None:
        palette = LinearSegmentedColormap.from_list("", scene.palette)
        shades = ScalarMappable(Normalize(plot.scale.low, plot.scale.high), palette)
        axes.figure.colorbar(shades, ax=axes, label=plot.scale.label, shrink=0.6, pad=0.02)
    (left, right), (low, high) = flat.frame()
    width, height = axes.bbox.size * 72 / axes.figure.dpi
    points_per_unit = min(width / (right - left), height / (high - low))
    dot_points = float(np.clip(2 * scene.dot_radius * points_per_unit, 2, 12))
    for order, (mark, seen) in enumerate(flat.marks()):
        _draw_mark(axes, mark, seen, order, shades, dot_points)
    font_size = _FONT_POINTS / points_per_unit
    for label in flat.labels(font_size):
        _write(axes, label)
    axes.set(xlim=(left, right), ylim=(low, max(high, flat.top(font_size))))
    axes.set_aspect("equal")
    axes.set_axis_off()


def _draw_mark(
    axes: Any, mark: Mark, seen: Floats, order: int, shades: Any, dot_points: float
) -> None:
    x = seen[..., 0]
    y = seen[..., 1]
    pen = {"label": mark.label or None, "zorder": order}
    if mark.shape == "surface":
        assert mark.values is not None
        axes.add_collection(_facets(seen, mark.values, shades, order))
    elif mark.shape == "dots":
        assert mark.sizes is not None
        areas = np.maximum(dot_points * mark.sizes, 1.5) ** 2
        colours = shades.to_rgba(mark.values)
        axes.scatter(x, y, areas, colours, edgecolors=Colour.NEUTRAL, linewidths=0.3, **pen)
    elif mark.shape == "area":
        axes.fill(x, y, color=mark.colour, alpha=0.4, **pen)
    else:
        axes.plot(x, y, color=mark.colour, **_PENS[mark.shape], **pen)
    if mark.shape == "arrow":
        head = {"arrowstyle": "-|>", "color": mark.colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", seen[-1, :2], seen[0, :2], arrowprops=head, zorder=order)


def _facets(seen: Floats, values: Floats, shades: Any, order: int) -> Any:
    """As a bitmap, since as vectors they would take megabytes."""
    from matplotlib.collections import PolyCollection

    corners, levels = FlatScene.facets(seen, values)
    colours = shades.to_rgba(levels)
    look = {"edgecolors": colours * (0.8, 0.8, 0.8, 1), "linewidths": 0.15, "rasterized": True}
    return PolyCollection(list(corners), facecolors=colours, zorder=order, **look)


def _write(axes: Any, label: Label) -> None:
    text = label.text
    axes.annotate(
        text.words,
        (label.x, label.y),
        (0, label.rise * _FONT_POINTS),
        textcoords="offset points",
        ha="left" if label.rise < 0 < label.x else "center",
        va="center",
        fontsize=_FONT_POINTS,
        color=text.colour or Colour.NEUTRAL,
        bbox={"facecolor": axes.get_facecolor(), "alpha": 0.7, "linewidth": 0, "pad": 0.5},
        zorder=1e6,
    )
