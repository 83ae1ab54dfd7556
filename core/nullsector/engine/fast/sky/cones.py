"""The sphere's mean of a line array's expected power, cone by cone.

A line's array factor is constant on each cone about the line. Errors and elements are not, but
they vary slowly.
"""

import math

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, squared_norm
from nullsector._common.progress import Progress, report
from nullsector._common.quadrature import interval_rule, mean_along
from nullsector._kernel.line import grid_sum
from nullsector.engine.fast.moments.array_factor import expected_power, sources_by_key
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky_detail import error_rms
from nullsector.model.cuts import Cut


def mean_by_cones(
    way: SignalWay, weights: Complexes, line: Cut, progress: Progress | None
) -> float:
    """The unscaled mean of E|f|². `line` is a cut across the sky, along the elements."""
    way, weights = way.absorbing_channel_gains(weights)
    design = way.design
    sources = way.sources(weights)
    cycles = np.pi * design.detail + 4 + min(8 * error_rms(design), 60)
    turns, shares = _rule_round_a_cone(way, cycles)

    # An element's beam at endfire is only about 1/detail² wide in u.
    count = max(line.count // 2 + 1, min(math.ceil(16 * design.detail**2), 1 << 21))
    u, step = np.linspace(-1, 1, count, retstep=True)
    x = design.layout.positions[None, :, :2] @ line.heading
    sums = grid_sum(x, sources_by_key(way, sources[None])[:, None], -1.0, float(step), count)[:, 0]
    if way.shared is not None:
        total = 0.0
        for done, (turn, share) in enumerate(zip(turns[:, None], shares, strict=True), start=1):
            power = expected_power(way, sources, sums, _waves_on(line, np.arcsin(u), turn))
            total += share * mean_along(power) / 2
            report(progress, done / len(turns))
        return total

    # The mean round each cone varies slowly, so a few cones give it for all.
    cones = np.linspace(-np.pi / 2, np.pi / 2, 129 + math.ceil(2 * cycles))
    means = np.empty((len(cones), 2))
    for rows in blocks(len(cones), 8 * len(turns)):
        waves = _waves_on(line, cones[rows], turns)
        mean, variance = way.error_moments(waves)
        parts = np.stack([mean**2, variance]) * way.element_power(waves)
        means[rows] = (parts.reshape(2, -1, len(turns)) @ shares).T
        report(progress, rows.stop / len(cones))
    coherent, scattered = scipy.interpolate.CubicSpline(cones, means)(np.arcsin(u)).T
    return mean_along(coherent * abs2(sums[0]) + scattered * squared_norm(sources)) / 2


def _rule_round_a_cone(way: SignalWay, cycles: float) -> tuple[Floats, Floats]:
    """Angles about the line, and their shares, which sum to 1 for each side that radiates."""
    if way.element is None:
        # Errors alone are the same in each quarter of the turn, and vary slowly round it.
        count = 2 + math.ceil(min(12 * error_rms(way.design), 90))
        return np.pi / 2 * (np.arange(count) + 0.5) / count, np.full(count, 2 / count)
    turns, shares = interval_rule(0, np.pi, cycles)
    if way.element.radiates_behind:
        return np.append(turns, -turns), np.append(shares, shares)
    return turns, shares


def _waves_on(line: Cut, cones: Floats, turns: Floats) -> Floats:
    """The waves (C·T, 3) on cones at these angles from broadside, and at these turns about it."""
    east, north = line.heading
    along = np.sin(cones)[:, None]
    across = np.outer(np.cos(cones), np.cos(turns))
    up = np.outer(np.cos(cones), np.sin(turns))
    waves = along * east - across * north, along * north + across * east, up
    return np.stack(waves, axis=-1).reshape(-1, 3)
