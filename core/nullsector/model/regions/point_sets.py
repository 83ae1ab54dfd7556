"""Points along a line and round rings in (u, v), held to the limits before they are made."""

import math

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector._common.quadrature import check_node_count, ring_size
from nullsector.exceptions import LimitError
from nullsector.model.directions import wave_vectors

# A ring no larger than this is its centre alone.
_POINT = 1e-12


def check_null_count(count: float, most: int = MAX_NULLS) -> None:
    if count > most:
        many = f"{count:,.10g}" if math.isfinite(count) else "That many"
        raise LimitError(
            f"{many} nulls is past the limit of {most:,}: narrow the sector, space the nulls "
            "wider, or use least sector power (min-sector-power), which needs no point nulls.",
            arguments=["sectors"],
            suggestion={"method": "min-sector-power"},
        )


def spaced(low: float, high: float, spacing: float, most: int = MAX_NULLS) -> Floats:
    """Even steps from `low` to `high`, both included, none longer than `spacing`."""
    # The margin keeps (0.38 - 0.36) / 0.005 = 4.0000000000000036 at four steps.
    steps = float(np.ceil((high - low) / spacing * (1 - 1e-9)))
    check_null_count(steps + 1, most)
    return np.linspace(float(low), float(high), int(steps) + 1)


def filled_rings(centre: tuple[float, float], radii: Floats, spacing: float, most: int) -> Floats:
    """Unit wave vectors (M, 3) round each ring, at most `spacing` apart."""
    counts = np.maximum(np.where(radii > _POINT, 3, 1), np.ceil(2 * np.pi * radii / spacing - 1e-9))
    check_null_count(float(counts.sum()), most)
    return _rings(centre, radii, [int(count) for count in counts])


def ring_rule(
    centre: tuple[float, float], radii: Floats, ring_weights: Floats, rate: float
) -> tuple[Floats, Floats]:
    """Unit wave vectors (Q, 3) and weights that average a pattern of `rate` cycles per unit u."""
    check_node_count(math.ceil(2 * np.pi * rate * radii.sum()))
    counts = [ring_size(rate * radius) for radius in radii]
    check_node_count(sum(counts))
    weights = np.repeat(ring_weights / counts, counts)
    return _rings(centre, radii, counts), weights / float(weights.sum())


def _rings(centre: tuple[float, float], radii: Floats, counts: list[int]) -> Floats:
    # Rings start on the centre's own azimuth, so that they turn with the region.
    start = math.atan2(centre[1], centre[0])
    angles = start + np.concatenate([2 * np.pi * np.arange(count) / count for count in counts])
    reach = np.repeat(radii, counts)
    return wave_vectors(centre[0] + reach * np.cos(angles), centre[1] + reach * np.sin(angles))
