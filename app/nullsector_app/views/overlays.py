"""Changes that apply to any plot: an axis in degrees, and pinned curves."""

from dataclasses import replace

import numpy as np

from nullsector.plots.along_cut import in_degrees as in_degrees
from nullsector.plots.along_cut import span_in_degrees as span_in_degrees
from nullsector.plots.along_cut import to_degrees as to_degrees
from nullsector_app.views.display import NEUTRAL, Plot, Series, Span, Style


def span_in_u(span: Span) -> Span:
    low, high = np.sin(np.radians(np.clip(span, -90, 90)))
    return float(low), float(high)


def ghosts(plot: Plot) -> tuple[Series, ...]:
    return tuple(
        Series(plot.pinned_label, series.x, series.y, NEUTRAL, Style.PINNED)
        for series in plot.series
        if series.pin and series.y is not None
    )


def with_pinned(plot: Plot, pinned: Plot | None) -> Plot:
    if pinned is None or (pinned.x_label, pinned.y_label) != (plot.x_label, plot.y_label):
        return plot
    return replace(plot, series=ghosts(pinned) + plot.series)
