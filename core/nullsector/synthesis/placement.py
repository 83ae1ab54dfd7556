"""Where the point nulls go: sectors filled with them, and everything widened over the band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector.model.design import Design
from nullsector.model.directions import Null, on_side, wave_vectors
from nullsector.model.layout import height_range
from nullsector.model.regions import Region, Sector
from nullsector.model.regions.point_sets import check_null_count, spaced
from nullsector.pattern.squint import pivot_of

Target = Null | Region
_BAND_PROBES = 257


@dataclass(frozen=True, eq=False)
class Placed:
    """A null or a sector, and the point nulls that stand for it.

    Attributes
    ----------
    target : Null or Region
        What was asked for.
    waves : ndarray, shape (M, 3)
        The point nulls' wave vectors, over the whole band.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), sectors=[(0.3, 0.4)])
    >>> ns.Problem(design).nulls().placed[0].waves[:, 0].round(2).tolist()
    [0.3, 0.35, 0.4]
    """

    target: Target
    waves: Floats

    @property
    def order(self) -> int:
        return self.target.order if isinstance(self.target, Null) else 0


def is_flat(design: Design) -> bool:
    """Whether a change of frequency only scales the array factor in (u, v), about its pivot."""
    return _has_flat_array(design) and not pivot_of(design).ripple


def sweep_rate(design: Design, waves: Floats) -> float:
    """How far in (u, v) the pattern moves over any of `waves` (M, 3), for each unit of f/f₀."""
    pivot = pivot_of(design)
    rate = float(np.hypot(*(waves[:, :2] - pivot.at).T).max()) + pivot.ripple / design.span
    return rate if _has_flat_array(design) else max(rate, 1.0)


def _has_flat_array(design: Design) -> bool:
    """Whether the array factor, but for any delays, depends on a wave's x and y parts alone."""
    return (
        design.focus is None
        and (design.radiator is None or design.radiator.count == 1)
        and not (design.coupling is not None and design.coupling.varies)
        and not (design.calibration is not None and design.calibration.ratios is not None)
        and not height_range(design.surveyed)
    )


def place(
    design: Design, targets: Sequence[Target], spacing: float, most: int = MAX_NULLS
) -> list[Placed]:
    """Point nulls no further than `spacing` apart, that cover the targets at every frequency."""
    flat = bool(design.bandwidth) and is_flat(design)
    placed = []
    count = 0
    for target in targets:
        placed.append(Placed(target, _waves(design, target, spacing, flat, most)))
        count += len(placed[-1].waves)
        check_null_count(count, most)
    return placed


def target_at(
    design: Design, u: float, v: float, slack: float = 1e-12, *, behind: bool = False
) -> Target | None:
    """A null or sector that stands at (u, v) at some frequency of the band, if there is one."""
    half = design.bandwidth / 2
    pivot = pivot_of(design).at
    place = np.array([u, v]) - pivot
    regions = (region for region in design.sectors if region.behind == behind)
    for null in (null for null in design.nulls if null.behind == behind):
        ray = np.array([null.u, null.v]) - pivot
        scale = place @ ray / max(ray @ ray, 1e-300)
        scale = min(max(scale, 1 - half), 1 + half)
        if math.hypot(*(scale * ray - place)) <= slack:
            return null
    scales = np.linspace(1 - half, 1 + half, _BAND_PROBES if half else 1)
    sources = pivot + place / scales[:, None]
    return next((region for region in regions if region.contains(*sources.T).any()), None)


def _waves(design: Design, target: Target, spacing: float, flat: bool, most: int) -> Floats:
    half_band = design.bandwidth / 2
    pivot = pivot_of(design).at
    if isinstance(target, Null):
        waves = target.vector[None]
    elif flat and isinstance(target, Sector) and not pivot[1]:
        return _widened_sector(target, pivot[0], spacing, half_band, most)
    else:
        waves = on_side(target.fill(spacing, most), target.behind)
    if not half_band:
        return waves
    # Even steps on each side, so that the centre frequency keeps its own null.
    steps = len(spaced(0.0, half_band * sweep_rate(design, waves), spacing, most)) - 1
    copies = []
    count = 0
    for scale in 1 + half_band * np.arange(-steps, steps + 1) / max(steps, 1):
        copy = scale * waves
        if flat and scale != 1 and isinstance(target, Region):
            acts_as = pivot + scale * (waves[:, :2] - pivot)
            copy = copy[~target.contains(*acts_as.T)]
        copies.append(copy)
        count += len(copy)
        check_null_count(count, most)
    return np.concatenate(copies)


def _widened_sector(
    sector: Sector, pivot: float, spacing: float, half_band: float, most: int
) -> Floats:
    low = sector.low
    high = sector.high
    u = spaced(
        low - half_band * abs(low - pivot), high + half_band * abs(high - pivot), spacing, most
    )
    seen = np.clip(u, low, high)
    scales = np.divide(u - pivot, seen - pivot, out=np.ones_like(u), where=seen != pivot)
    return scales[:, None] * wave_vectors(seen)
