"""The directions that a design suppresses, as point nulls and as an average."""

from functools import partial

import numpy as np

from nullsector._common.arrays import Floats, read_only
from nullsector._common.memo import kept_with
from nullsector._common.quadrature import check_node_count, interval_rule
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InputError
from nullsector.model.antennas.turned import TurnedElements
from nullsector.model.design import Design
from nullsector.model.directions import on_side
from nullsector.model.layout import height_range

# In wavelengths of aperture. It covers the kink that a turned element's pattern has at its horizon.
_ELEMENT_HORIZONS = 24.0


def point_waves(design: Design) -> Floats:
    """Unit wave vectors (M, 3) of the point nulls alone."""
    return np.array([null.vector for null in design.nulls]).reshape(-1, 3)


def pattern_extent(design: Design) -> tuple[float, float]:
    """The span, and the depth along z, in wavelengths, that a grid or an integral must resolve.

    They allow for the errors, the element pattern and the near field.
    """
    tolerance = design.tolerance
    shared = SignalWay(design).shared if tolerance.has_shared_errors else None
    shift, _, height = (0.0, 0.0, 0.0) if shared is None else shared.rms.tolist()
    depth = height_range(design.layout) + 4 * (tolerance.delta_z + height)
    if design.focus is not None:
        depth += design.span / 2
    return design.span + 4 * (tolerance.rms + shift) + design.detail, depth + design.detail


def longest_delay(design: Design) -> float:
    """The range of the steering delays in periods, which a grid over frequency must resolve."""
    return 0.0 if design.delays is None else float(design.delays.max())


def sector_rule(
    design: Design, *, weighted: bool = False, over_band: bool = False
) -> tuple[Floats, Floats]:
    """Wave vectors (Q, 3) and weights, summing to 1, that average power over the sectors.

    Sectors count by their size, times their own weight if `weighted`. A design with point nulls
    alone averages over those. `over_band` averages over a flat spectrum too.
    """
    band = design.bandwidth if over_band else 0.0
    make = partial(_rule, design, weighted, band)
    waves, weights = kept_with(design, "sector rule", (weighted, band), make, most=1)
    # A user's element pattern gets the waves, and may write to them.
    return waves.copy(), weights


def _rule(design: Design, weighted: bool, band: float) -> tuple[Floats, Floats]:
    span, depth = pattern_extent(design)
    if isinstance(design.radiator, TurnedElements):
        span += _ELEMENT_HORIZONS
    if design.sectors:
        rules = []
        for region in design.sectors:
            nodes, shares = region.rule(span * (1 + band / 2), depth * (1 + band / 2))
            importance = region.size(design.span) * (region.weight if weighted else 1.0)
            rules.append((on_side(nodes, region.behind), shares * importance))
            check_node_count(sum(len(rule[0]) for rule in rules))
        waves, weights = map(np.concatenate, zip(*rules, strict=True))
    elif design.nulls:
        waves = point_waves(design)
        weights = np.ones(len(design.nulls))
    else:
        raise InputError("The design has nothing to suppress: add a sector or a null.")
    if band:
        reach = design.span * float(np.hypot(waves[:, 0], waves[:, 1]).max()) + depth
        reach += 8 * design.tolerance.delay + longest_delay(design)
        scales, shares = interval_rule(1 - band / 2, 1 + band / 2, reach * band)
        check_node_count(len(waves) * len(scales))
        waves = (scales[:, None, None] * waves).reshape(-1, 3)
        weights = np.outer(shares, weights).ravel()
    return waves, read_only(weights / weights.sum())
