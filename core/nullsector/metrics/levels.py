"""Gain loss and the levels in the sectors. None of them needs a search of the whole sky."""

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, db
from nullsector._common.progress import Progress, in_stages, report, stage
from nullsector.engine.plain.climbing import FINE
from nullsector.engine.plain.grids import Grid
from nullsector.engine.plain.peak import highest
from nullsector.engine.plain.sky import MAX_WORK
from nullsector.exceptions import LimitError
from nullsector.metrics.pattern import Pattern
from nullsector.model.design import Design
from nullsector.model.regions import Region
from nullsector.model.requirement import Mask
from nullsector.pattern.search.region_grids import grids_over
from nullsector.pattern.search.specification import Limit, slope_of
from nullsector.pattern.sector_means import sector_means
from nullsector.pattern.targets import point_waves

# Fewer directions than this are within the limit on work for any array.
_FEW_DIRECTIONS = 2000
# A grid of more directions than this is searched only in the pieces that meet the region.
_LARGE_LATTICE = 1 << 20
# The indices of one sample in a piece. A piece that no edge crosses is inside if that sample is.
_CORNER = [np.ones(1), np.ones(1)]


def gain_loss_db(design: Design, weights: ArrayLike) -> float:
    """How far the mean beam lies below the best of a perfect array that is fed as much power.

    This is −10 log α². For isotropic elements α² = ``|E f(u₀)|² / (N ‖w‖²)``, so the loss from
    errors is included. Gain errors raise the mean power that is fed, which counts against them.

    Parameters
    ----------
    design : Design
        The array, its errors and its look direction.
    weights : array_like, shape (N,)
        The complex weights that are applied. Their scale does not matter.

    Returns
    -------
    float
        The loss in dB, which is never negative.

    Raises
    ------
    InputError
        If the weights do not fit the design.
    InfeasibleError
        If they leave no mean beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> round(ns.gain_loss_db(ns.Design(ns.periodic_line(4)), [0, 1, 1, 0]), 2)
    3.01
    """
    pattern = Pattern(design, weights)
    return pattern.response.gain_loss_db(pattern.weights)


def sector_power_db(design: Design, weights: ArrayLike, *, over_band: bool = False) -> float | None:
    """The expected power averaged over the sectors, relative to the mean beam.

    Parameters
    ----------
    design : Design
        The array and its sectors. With no sectors the average is over the point nulls.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    over_band : bool
        Average over the design's band too.

    Returns
    -------
    float or None
        The level in dB. None if the design has neither sectors nor nulls.

    Raises
    ------
    InputError
        If the weights do not fit the design.
    LimitError
        If the sectors hold too many lobes to average.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(2), sectors=[(0.5, 1)])
    >>> round(ns.sector_power_db(design, [1, 1]), 2)
    -7.41
    """
    return mean_in_sectors_db(Pattern(design, weights), over_band=over_band)


def sector_peak_db(design: Design, weights: ArrayLike) -> float | None:
    """The highest expected power in the sectors, relative to the mean beam.

    Parameters
    ----------
    design : Design
        The array and its sectors. With no sectors the peak is over the point nulls.
    weights : array_like, shape (N,)
        The complex weights that are applied.

    Returns
    -------
    float or None
        The level in dB at the centre frequency. None if the design has neither sectors nor nulls.

    Raises
    ------
    InputError
        If the weights do not fit the design.
    LimitError
        If a sector holds too many lobes to search.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(100), sectors=[(0.02, 0.04)])
    >>> round(ns.sector_peak_db(design, [1] * 100), 2)
    -13.26
    """
    return peak_in_sectors_db(Pattern(design, weights))


def mean_in_sectors_db(
    pattern: Pattern, progress: Progress | None = None, *, over_band: bool = False
) -> float | None:
    if not (pattern.design.sectors or pattern.design.nulls):
        return None
    parts = sector_means(pattern.response, pattern.weights[None], progress, over_band=over_band)
    return float(db(sum(parts) / pattern.beam)[0])


def peak_in_sectors_db(pattern: Pattern, progress: Progress | None = None) -> float | None:
    design = pattern.design
    if not design.sectors:
        return float(db(pattern.at(point_waves(design)).max())) if design.nulls else None
    peaks = []
    for region, part in in_stages(design.sectors, progress):
        peaks.append(peak_over(pattern, region, grids_over(design, region), part)[0])
        report(part, 1)
    return float(db(max(peaks)))


def peak_over(
    pattern: Pattern, limit: Limit, grids: list[Grid], progress: Progress | None
) -> tuple[float, Floats]:
    """The level where the pattern stands highest against a limit, and its wave vector (3,)."""
    if sum(grid.size for grid in grids) > _FEW_DIRECTIONS and pattern.work(grids) > MAX_WORK:
        name = "sky" if isinstance(limit, Mask) else limit
        raise LimitError(f"The {name} holds too many lobes to search: use a smaller one.")
    if isinstance(limit, Region):
        grids = [piece for grid in grids for piece in _pieces_in(pattern, grid, limit)]
    slope = slope_of(pattern.design, limit)
    levels, waves = highest(pattern, 1, grids, FINE, stage(progress, 0, 0.5), slope)
    if slope is not None:
        levels *= slope(waves)
    if exact := pattern.in_double(levels[0]):
        return peak_over(exact, limit, grids, stage(progress, 0.5, 1))
    return float(levels[0]), waves[0]


def _pieces_in(pattern: Pattern, grid: Grid, region: Region) -> list[Grid]:
    """A lattice's pieces that meet the region. Most of those round a thin band do not."""
    if not (grid.is_even and len(grid.shape) == 2 and grid.size > _LARGE_LATTICE):
        return [grid]
    sides = (np.stack([line[:-1], line[1:]]) for line in map(np.asarray, region.outline()))
    ends = np.concatenate(list(sides), axis=1) @ pattern.sky.axes.T
    # A curved edge strays from its chords.
    stray = 0.1 * np.linalg.norm(ends[1] - ends[0], axis=1, keepdims=True)
    lows = ends.min(axis=0) - stray
    highs = ends.max(axis=0) + stray
    kept = []
    for piece in grid.pieces():
        low, high = np.array([(x.low, x.low + x.step * x.steps) for x in piece.free_axes]).T
        if ((lows <= high) & (highs >= low)).all(axis=1).any() or piece.holds(_CORNER)[0]:
            kept.append(piece)
    return kept
