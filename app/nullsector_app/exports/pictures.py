"""Plots as PNG and SVG, drawn by Matplotlib so that no browser is needed."""

import io
import threading
from collections.abc import Sequence
from typing import Any

from nullsector.plots.description import Plot
from nullsector.plots.drawing import draw
from nullsector_app.exports.export import Exportable

_WIDTH_INCHES = 11.0
_SIXTHS = {"full": 6, "half": 3, "third": 2}
_LOOK: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlelocation": "left",
    "svg.hashsalt": "nullsector",
    "text.parse_math": False,
}
# Matplotlib's settings and fonts belong to the whole process.
_DRAWING = threading.Lock()


def picture_file(format: str, source: Exportable) -> bytes:
    return picture(source.display.plots, format)


def picture(plots: Sequence[Plot], format: str) -> bytes:
    # Matplotlib takes half a second to import, and most runs draw nothing.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    rows = plot_rows(plots)
    heights = [max(plot.height_inches for plot in row) for row in rows]
    file = io.BytesIO()
    with _DRAWING, rc_context(_LOOK):
        figure = Figure(figsize=(_WIDTH_INCHES, sum(heights) or 1), layout="constrained")
        if rows:
            bands = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
            for band, row in zip(bands, rows, strict=True):
                for axes, plot in zip(
                    band.subplots(1, len(row), squeeze=False)[0], row, strict=True
                ):
                    draw(axes, plot, legend_columns=4 if len(row) == 1 else 2)
        figure.savefig(
            file,
            format=format,
            dpi=150,
            bbox_inches="tight",
            metadata={"Date": None} if format == "svg" else {},
        )
    return file.getvalue()


def plot_rows(plots: Sequence[Plot]) -> list[list[Plot]]:
    rows: list[list[Plot]] = []
    for plot in plots:
        if not rows or sum(_SIXTHS[each.width] for each in (*rows[-1], plot)) > 6:
            rows.append([])
        rows[-1].append(plot)
    return rows
