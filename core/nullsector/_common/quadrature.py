"""Nodes and weights that integrate a pattern's power to rounding error."""

import functools
import math

import numpy as np
import scipy

from nullsector._common import limits
from nullsector._common.arrays import Floats, read_only

_CYCLES_PER_PANEL = 32
# They make the trapezoid rule exact to the seventh degree.
_END_WEIGHTS = (
    np.array([1070017, 5537111, 932517, 6527875, 1494755, 4641093, 3349879, 3662753]) / 3628800
)


def check_node_count(count: float) -> None:
    limits.within(
        count,
        limits.MAX_SECTOR_POINTS,
        "directions to average over",
        "use a smaller sector, band or aperture",
    )


@functools.cache
def _unit_rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = scipy.special.roots_legendre(order)
    return read_only((nodes + 1) / 2), read_only(weights / 2)


def interval_rule(low: float, high: float, cycles: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes for a function of at most `cycles` cycles. The weights sum to 1."""
    check_node_count(2 * cycles)
    panels = max(1, math.ceil(cycles / _CYCLES_PER_PANEL))
    per_panel = cycles / panels
    nodes, weights = _unit_rule(math.ceil(np.pi / 2 * per_panel + 5 * per_panel ** (1 / 3)) + 5)
    if panels > 1:
        nodes = (np.arange(panels)[:, None] + nodes).ravel() / panels
        weights = np.tile(weights, panels)
    return low + (high - low) * nodes, weights / panels


def ring_size(cycles_per_radian: float) -> int:
    """Evenly spaced azimuths that average a function round a circle."""
    harmonics = 2 * np.pi * cycles_per_radian
    return math.ceil(harmonics + 8 * math.cbrt(harmonics)) + 8


def mean_along(values: Floats) -> float:
    """The mean of a smooth function from even samples that include both ends, by Gregory's rule."""
    ends = len(_END_WEIGHTS)
    total = values.sum() + (_END_WEIGHTS - 1) @ (values[:ends] + values[: -ends - 1 : -1])
    return float(total) / (len(values) - 1)
