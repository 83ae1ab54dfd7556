"""Series and axes for sweeps, some of whose points may have no value."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.plots.description import Series, Style
from nullsector_app.views.display import Span


def swept(
    label: str,
    x: Floats,
    values: Sequence[float | None] | None,
    colour: str,
    style: Style = Style.EXACT,
) -> Series:
    """Leaves out the points that have no value. With none at all, nothing is drawn."""
    known = [index for index, value in enumerate(values or ()) if value is not None]
    if values is None or not known:
        return Series(label, x, None, colour, style)
    y = np.array([values[index] for index in known], dtype=np.float64)
    return Series(label, x if len(known) == len(x) else x[known], y, colour, style)


def ring(label: str, x: float, y: float | None, colour: str) -> Series:
    return swept(label, np.array([x], dtype=np.float64), [y], colour, Style.RINGS)


def drawn_values(series: Iterable[Series]) -> list[float]:
    return [value for each in series if each.y is not None for value in each.y.tolist()]


def stepped_range(values: Sequence[float], step: float) -> Span:
    """Ends at multiples of `step`, clear of the values, so that the axis seldom moves."""
    low = min(values) / step - 0.1
    high = max(values) / step + 0.1
    return step * math.floor(low), step * math.ceil(high)


def log_range(values: Sequence[float]) -> Span:
    return min(values) / 1.12, max(values) * 1.12
