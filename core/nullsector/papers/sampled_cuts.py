"""Patterns that are known only on an even grid, and are interpolated between its points.

A pattern is a row of complex fields or of real powers, with `MARGIN` spare points at each end.
Places count from the first point after the margin. A field must come from positions centred on
the origin, with `POINTS_PER_LOBE` points in every 1/L, so that a polynomial follows it closely.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats, Indices, abs2, read_only
from nullsector.engine.plain.climbing import COARSE, climb
from nullsector.engine.plain.grids import Axis
from nullsector.engine.plain.lobes import grid_tops

MARGIN = 3
POINTS_PER_LOBE = 4
_NODES = np.arange(-MARGIN, MARGIN + 1)
_TO_POLYNOMIAL = read_only(np.linalg.inv(np.vander(_NODES)))
# No lobe's highest grid point has less than this share of its top's power.
_RIVAL = 0.75


def grid_power(patterns: NDArray[Any]) -> Floats:
    """The power (S, M) at the grid points inside the margins."""
    return _power(patterns[:, MARGIN:-MARGIN])


def power_between(patterns: NDArray[Any], rows: Indices, places: Floats) -> Floats:
    """The power (K, J) of the patterns `rows` (K,), each at its own close places (K, J)."""
    middle = np.rint(places[:, places.shape[1] // 2]).astype(np.intp)
    terms = _TO_POLYNOMIAL @ patterns[rows, middle + MARGIN + _NODES[:, None]]
    return _power(np.polyval(terms, places.T - middle)).T


def peaks(patterns: NDArray[Any], power: Floats) -> Floats:
    """Each row's highest power (S,). `power` is its `grid_power`, or 0 where it does not count."""
    highest = power.max(axis=1)
    axis = Axis(0.0, 1.0, power.shape[1] - 1, ramp=1)
    tops = grid_tops(power, _RIVAL * highest)
    if len((tops := tops[tops.bounds > highest[tops.owners]]).owners):

        def heights(rows: Indices, places: Floats) -> Floats:
            return power_between(patterns, tops.owners[rows], axis.at(places[..., 0]))

        np.maximum.at(highest, tops.owners, climb(heights, tops.places + 0.5, COARSE)[1])
    return np.asarray(highest)


def _power(values: NDArray[Any]) -> Floats:
    return abs2(values) if np.iscomplexobj(values) else values
