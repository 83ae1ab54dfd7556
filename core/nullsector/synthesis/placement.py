"""Where the point nulls go: sectors filled with them, and everything widened over the band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.limits import MAX_NULLS
from nullsector.model.design import Design
from nullsector.model.directions import Null, wave_vectors
from nullsector.model.layout import height_range
from nullsector.model.point_sets import check_null_count, spaced
from nullsector.model.regions import Region, Sector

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


def named(target: Target) -> str:
    return f"null at {target}" if isinstance(target, Null) else str(target)


def is_flat(design: Design) -> bool:
    """Whether the array factor depends on a wave vector through its x and y parts alone."""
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
    placed, count = [], 0
    for target in targets:
        placed.append(Placed(target, _waves(target, spacing, design.bandwidth / 2, flat, most)))
        count += len(placed[-1].waves)
        check_null_count(count, most)
    return placed


def target_at(design: Design, u: float, v: float, slack: float = 1e-12) -> Target | None:
    """A null or sector that stands at (u, v) at some frequency of the band, if there is one."""
    half = design.bandwidth / 2
    for null in design.nulls:
        scale = (u * null.u + v * null.v) / max(null.u**2 + null.v**2, 1e-300)
        scale = min(max(scale, 1 - half), 1 + half)
        if math.hypot(scale * null.u - u, scale * null.v - v) <= slack:
            return null
    scales = np.linspace(1 - half, 1 + half, _BAND_PROBES if half else 1)
    return next((r for r in design.sectors if r.contains(u / scales, v / scales).any()), None)


def _waves(target: Target, spacing: float, half_band: float, flat: bool, most: int) -> Floats:
    if isinstance(target, Null):
        waves = wave_vectors([target.u], [target.v])
    elif flat and isinstance(target, Sector):
        return _widened_sector(target, spacing, half_band, most)
    else:
        waves = target.fill(spacing, most)
    if not half_band:
        return waves
    reach = float(np.hypot(waves[:, 0], waves[:, 1]).max()) if flat else 1.0
    # Even steps on each side, so that the centre frequency keeps its own null.
    steps = len(spaced(0.0, half_band * reach, spacing, most)) - 1
    copies, count = [], 0
    for scale in 1 + half_band * np.arange(-steps, steps + 1) / max(steps, 1):
        copy = scale * waves
        if flat and scale != 1 and isinstance(target, Region):
            copy = copy[~target.contains(copy[:, 0], copy[:, 1])]
        copies.append(copy)
        count += len(copy)
        check_null_count(count, most)
    return np.concatenate(copies)


def _widened_sector(sector: Sector, spacing: float, half_band: float, most: int) -> Floats:
    low, high = sector.low, sector.high
    u = spaced(low - half_band * abs(low), high + half_band * abs(high), spacing, most)
    seen = np.clip(u, low, high)
    scales = np.divide(u, seen, out=np.ones_like(u), where=seen != 0)
    return scales[:, None] * wave_vectors(seen)
