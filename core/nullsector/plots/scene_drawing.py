"""A scene on Matplotlib's axes, as the page first shows it."""

from typing import Any

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.description import NEUTRAL, Plot
from nullsector.plots.scene import Camera, Mark, Scene, Text

_PENS: dict[str, dict[str, Any]] = {
    "guide": {"linewidth": 0.6, "alpha": 0.6},
    "line": {"linewidth": 1.0},
    "dashed": {"linewidth": 0.8, "linestyle": "--"},
    "arrow": {"linewidth": 1.6},
    "rings": {"linestyle": "", "marker": "o", "markersize": 9, "markerfacecolor": "none"},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 7, "markeredgewidth": 1.6},
}
_MARGIN = 0.1
_POINTS_PER_UNIT = {"short": 290, "tall": 180, "square": 140}
_LINE_HEIGHT = 11


def draw_scene(axes: Any, plot: Plot, scene: Scene) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    camera = scene.camera or Camera()
    shades = None
    if plot.scale is not None:
        palette = LinearSegmentedColormap.from_list("", scene.palette)
        shades = ScalarMappable(Normalize(plot.scale.low, plot.scale.high), palette)
        axes.figure.colorbar(shades, ax=axes, label=plot.scale.label, shrink=0.6, pad=0.02)
    points_per_unit = _POINTS_PER_UNIT[plot.height]
    dot_points = float(np.clip(2 * scene.dot_radius * points_per_unit, 2, 12))
    for order, mark in enumerate(scene.marks):
        _draw_mark(axes, mark, camera.project(mark.points), order, shades, dot_points)
    _write(axes, scene.texts, camera, points_per_unit)
    (left, right) = plot.x_range
    (low, high) = plot.y_range
    if scene.camera is not None:
        low = -np.sin(np.radians(camera.rise_deg))
        high = 1.0
    axes.set(xlim=(left - _MARGIN, right + _MARGIN), ylim=(low - _MARGIN, high + _MARGIN))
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
        axes.scatter(x, y, areas, colours, edgecolors=NEUTRAL, linewidths=0.3, **pen)
    elif mark.shape == "area":
        axes.fill(x, y, color=mark.colour, alpha=0.4, **pen)
    else:
        axes.plot(x, y, color=mark.colour, **_PENS[mark.shape], **pen)
    if mark.shape == "arrow":
        head = {"arrowstyle": "-|>", "color": mark.colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", seen[-1, :2], seen[0, :2], arrowprops=head, zorder=order)


def _facets(seen: Floats, values: Floats, shades: Any, order: int) -> Any:
    """The farthest are painted first. As a bitmap, since as vectors they would take megabytes."""
    from matplotlib.collections import PolyCollection

    def corners(grid: Floats) -> Floats:
        four = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
        return four.reshape(-1, *four.shape[2:])

    facets = corners(seen)
    by_depth = np.argsort(facets[..., 2].mean(axis=1))
    colours = shades.to_rgba(corners(values).mean(axis=1)[by_depth])
    look = {"edgecolors": colours * (0.8, 0.8, 0.8, 1), "linewidths": 0.15, "rasterized": True}
    return PolyCollection(list(facets[by_depth, :, :2]), facecolors=colours, zorder=order, **look)


def _write(axes: Any, texts: tuple[Text, ...], camera: Camera, points_per_unit: float) -> None:
    """Words that would cover others move up, or are left out if they are minor."""
    taken: list[tuple[float, float, float]] = []
    for text in texts:
        at = camera.project(np.array(text.at))[:2]
        is_below = text.at[2] < 0
        x, y = points_per_unit * at
        half = 2.3 * len(text.words)
        rise = -8.0 if is_below else 8.0
        while covers := any(
            abs(x - other_x) < half + other_half and abs(y + rise - other_y) < _LINE_HEIGHT
            for other_x, other_y, other_half in taken
        ):
            if text.colour is None:
                break
            rise += _LINE_HEIGHT
        if not covers:
            taken.append((x, y + rise, half))
            look = {
                "ha": "left" if is_below and x > 0 else "center",
                "va": "center",
                "fontsize": 8,
                "color": text.colour or NEUTRAL,
            }
            box = {"facecolor": axes.get_facecolor(), "alpha": 0.7, "linewidth": 0, "pad": 0.5}
            axes.annotate(
                text.words, at, (0, rise), textcoords="offset points", bbox=box, zorder=1e6, **look
            )
