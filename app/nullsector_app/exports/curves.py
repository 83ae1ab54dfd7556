"""Curves as CSV, at the resolution at which they were computed."""

import csv
import io
from collections.abc import Iterator

from nullsector.files._formats.spreadsheet import curves_csv
from nullsector.plots.description import to_degrees
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.exports.export import Exportable
from nullsector_app.views.display import Display


def curves_file(source: Exportable) -> bytes:
    """A design has a column for each linear curve. Other screens have a row for each point."""
    if isinstance(source.result, DesignResult):
        trace = source.result.trace
        return curves_csv({"u": trace.u, "degrees": to_degrees(trace.u), **trace.curves})
    text = io.StringIO()
    csv.writer(text).writerows(_points(source.display))
    # Without the mark, spreadsheets garble δ and λ.
    return text.getvalue().encode("utf-8-sig")


def _points(display: Display) -> Iterator[tuple[object, ...]]:
    yield ("plot", "series", "x_label", "y_label", "x", "y", "y_upper")
    for plot in display.plots:
        for series in plot.series:
            if series.y is not None:
                labels = (plot.title, series.label, plot.x_label, plot.y_label)
                uppers = [""] * len(series.x) if series.upper is None else series.upper.tolist()
                for point in zip(series.x.tolist(), series.y.tolist(), uppers, strict=True):
                    yield (*labels, *point)
