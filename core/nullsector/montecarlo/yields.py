"""The share of built arrays that meet a requirement."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, blocks
from nullsector._common.printing import readable
from nullsector._common.progress import Progress
from nullsector.exceptions import InputError
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Direction, Null, is_behind
from nullsector.model.regions import Region
from nullsector.model.requirement import Mask, Requirement
from nullsector.montecarlo import confidence
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.pattern.search.specification import limits_of

_BINS = 40
# The most bins between the peaks and a far level, so that a plot of both still shows the bars.
_MOST_BINS = 120
_LEAST_RANGE_DB = 1.0
# How many of the lines' highest peaks are kept for their own percentiles.
_KEPT_PEAKS = 2_000_000
# How many builds keep the directions of their peaks, and how many `_commonest` compares.
_PLACED_BUILDS = 20_000
_COMPARED = 300
_AT_ONCE = 1 << 15


@readable
@dataclass(frozen=True)
class LineYield:
    """The yield of one line of a specification, taken alone.

    Attributes
    ----------
    line : Region, Null or Mask
    level_db : float
        The level that it must stay under: its own, or else the requirement's. For a sloped mask
        it is the first corner's, and a build's peak is that plus its worst excess over the mask.
    share : float
        The share of the builds that do.
    percentile_db : float
        The peak over it that the required share of the builds do not exceed.
    direction : Direction
        Where its failing builds most often peak. Where few fail, its highest builds count.
    """

    line: Region | Null | Mask
    level_db: float
    share: float
    percentile_db: float
    direction: Direction


@readable
@dataclass(frozen=True, eq=False)
class Yield:
    """The share of sampled builds that meet a requirement.

    Attributes
    ----------
    requirement : Requirement
    share : float
        The share of the builds that pass.
    interval : (float, float)
        Its 95% Clopper-Pearson confidence interval.
    met : bool
        Whether `share` reaches the required share.
    percentile_db, median_db : float
        The peak that the required share, and half, of the builds do not exceed.
    peaks_db : ndarray, shape (S,)
        Each build's peak, relative to its own beam. Where the lines have different levels, it is
        `level_db` plus the build's worst excess over them.
    bin_edges_db : ndarray, shape (B + 1,)
        The bins of a histogram of the peaks. None straddles `level_db`.
    bin_shares : ndarray, shape (B,)
        The share of the builds in each bin.
    warnings : tuple of str
    level_db : float
        The level of every line if they share one, and else the requirement's.
    lines : tuple of LineYield
        One for each sector, then for each null, and last for the mask.
    back_offs_db : ndarray, shape (S,), or None
        With a mask in dBi, by how much each build's power must fall for it to pass. It is negative
        where there is room, and infinite for a build that misses a level relative to its beam.
    """

    requirement: Requirement
    share: float
    interval: tuple[float, float]
    met: bool
    percentile_db: float
    median_db: float
    peaks_db: Floats
    bin_edges_db: Floats
    bin_shares: Floats
    warnings: tuple[str, ...]
    level_db: float = math.nan
    lines: tuple[LineYield, ...] = ()
    back_offs_db: Floats | None = field(default=None, repr=False)

    @property
    def back_off_db(self) -> float | None:
        """By how much the power must fall for the required share of builds to pass.

        It is 0 if they pass as they are. It is None unless the mask is in dBi, and also if too
        many builds miss a sector or a null, which less power does not help.
        """
        if self.back_offs_db is None:
            return None
        return needed_back_off_db(self.back_offs_db, self.requirement.probability)

    @property
    def excess_db(self) -> float:
        """The worst excess over the specification that the required share of builds stay within."""
        return self.percentile_db - self.level_db

    @property
    def worst(self) -> LineYield:
        """The line that fails most, or that comes nearest to failing."""
        return min(self.lines, key=lambda line: (line.share, line.level_db - line.percentile_db))

    @property
    def is_certain(self) -> bool:
        """Whether the samples are enough to tell if the requirement is met."""
        return not self.warnings


def estimate_yield(
    design: Design,
    weights: ArrayLike,
    requirement: Requirement,
    *,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Yield:
    """Sample built arrays, and count those that meet a requirement.

    A build passes if it stays at or below every line of the design's specification, over the band
    and relative to its own beam at the centre frequency. The lines are the sectors, the point
    nulls and the mask. One with no level of its own takes the requirement's.

    Parameters
    ----------
    design : Design
    weights : array_like, shape (N,)
    requirement : Requirement
    samples : int
        How many builds. Ten must fall on the rarer side of the required share.
    seed : int
    progress : callable, optional
        Told the fraction done.

    Returns
    -------
    Yield

    Raises
    ------
    InputError
        If the samples are too few, or the design has nothing to suppress.

    References
    ----------
    Clopper and Pearson, "The use of confidence or fiducial limits illustrated in the case of the
    binomial", Biometrika 26 (1934).

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(100), sectors=[(0.02, 0.04)])
    >>> ns.estimate_yield(design, [1] * 100, ns.Requirement(-13)).share
    1.0
    """
    count = checked_samples(requirement, samples)
    sampler = PeakSampler(design, checked_weights(design, weights), seed)
    tally = Tally(design, requirement, count)
    for found in sampler.slices(count, progress):
        tally.add(*found)
    return tally.result()


def checked_samples(requirement: Requirement, samples: int) -> int:
    if not isinstance(requirement, Requirement):
        raise InputError(f"Give Requirement(level_db, probability), not {requirement!r}.")
    return confidence.resolving_samples(samples, requirement.probability)


def back_offs_db(excess_db: Floats) -> Floats:
    """`Yield.back_offs_db` (S,), from each build's excess (S, L) over each line."""
    return np.where((excess_db[:, :-1] <= 0).all(axis=1), excess_db[:, -1], np.inf)


def needed_back_off_db(each_db: Floats, probability: float) -> float | None:
    """The least back-off, from 0, at which a share of the builds pass. None if there is none."""
    needed = confidence.percentile(each_db, probability)
    return max(needed, 0.0) if math.isfinite(needed) else None


def has_own_levels(design: Design) -> bool:
    """Whether the design has a mask, or a sector or null with its own level."""
    return any(line.level_db is not None for line in limits_of(design))


def line_levels_db(design: Design, requirement: Requirement) -> Floats:
    own = [line.level_db for line in limits_of(design)]
    return np.array([requirement.level_db if level is None else level for level in own], float)


class Tally:
    """Counts the builds that pass, as slices of `samples` of them arrive from a `PeakSampler`.

    It keeps one number for each build, and a second under a mask in dBi. Of each line it keeps only
    the peaks above its percentile.
    """

    def __init__(self, design: Design, requirement: Requirement, samples: int) -> None:
        self._design = design
        self.requirement = requirement
        self._samples = samples
        self.line_levels_db = levels = line_levels_db(design, requirement)
        self.level_db = float(levels[0] if len(set(levels)) == 1 else requirement.level_db)
        self.seen = self.hits = 0
        self._line_hits = np.zeros(len(levels))
        self._peaks = np.empty(min(samples, _AT_ONCE))
        self._placed: list[tuple[Floats, Floats]] = []
        self._back_offs: list[Floats] = []
        most = _KEPT_PEAKS // max(len(levels), 1)
        self._tops = confidence.RunningPercentiles(requirement.probability, samples, most)

    @property
    def peaks_db(self) -> Floats:
        return self._peaks[: self.seen]

    @property
    def is_certain(self) -> bool:
        """Whether the builds so far can tell if the requirement is met."""
        low, high = confidence.share_interval(self.hits, self.seen)
        return not (low < self.requirement.probability < high and np.ptp(self.peaks_db))

    def worst_db(self, line_peaks: Floats) -> Floats:
        """`Yield.peaks_db` (S,), from the peaks (S, L) over each line."""
        if len(self.line_levels_db) == 1:
            return line_peaks[:, 0]
        return np.asarray((line_peaks + (self.level_db - self.line_levels_db)).max(axis=1))

    def add(self, line_peaks: Floats, cosines: Floats) -> None:
        seen = self.seen + len(line_peaks)
        lines = len(self.line_levels_db)
        if self.seen < _PLACED_BUILDS and self.seen * lines < _KEPT_PEAKS:
            self._placed.append((line_peaks, cosines))
        if lines > 1:
            self._tops.add(line_peaks)
        if seen > len(self._peaks):
            earlier = self.peaks_db
            self._peaks = np.empty(self._samples)
            self._peaks[: self.seen] = earlier
        self._peaks[self.seen : seen] = worst = self.worst_db(line_peaks)
        self._line_hits += (line_peaks <= self.line_levels_db).sum(axis=0)
        if self._design.mask is not None and self._design.mask.dbi:
            self._back_offs.append(back_offs_db(line_peaks - self.line_levels_db))
        self.seen = seen
        self.hits = self.hits + int(np.count_nonzero(worst <= self.level_db))

    def result(self) -> Yield:
        """The yield of the builds so far."""
        design = self._design
        hits = self.hits
        seen = self.seen
        peaks = self.peaks_db
        wanted = self.requirement.probability
        line_peaks, cosines = (
            np.concatenate(parts).swapaxes(0, 1) for parts in zip(*self._placed, strict=True)
        )
        percentile_db = confidence.percentile(peaks, wanted)
        median_db = sum(confidence.ranked(peaks, (seen + n) // 2) for n in (1, 2)) / 2
        lines = []
        tops = self._tops.found() if len(self.line_levels_db) > 1 else [percentile_db]
        for n, line in enumerate(limits_of(design)):
            level = float(self.line_levels_db[n])
            top = tops[n]
            placed = line_peaks[n]
            direction = _commonest(cosines[n, placed >= min(top, level, placed.max())], design.span)
            lines.append(LineYield(line, level, float(self._line_hits[n] / seen), top, direction))
        warnings = []
        if not self.is_certain:
            warnings.append(
                f"The required yield lies inside the confidence interval, so {seen:,} samples "
                "cannot tell whether it is met: use more samples."
            )
        return Yield(
            self.requirement,
            hits / seen,
            confidence.share_interval(hits, seen),
            hits >= confidence.rank_of(wanted, seen),
            percentile_db,
            median_db,
            peaks,
            *_histogram(peaks, self.level_db),
            tuple(warnings),
            self.level_db,
            tuple(lines),
            np.concatenate(self._back_offs) if self._back_offs else None,
        )


def _histogram(peaks_db: Floats, level: float) -> tuple[Floats, Floats]:
    ends = np.array([peaks_db.min(), peaks_db.max()]) - level
    width = max(float(np.ptp(ends)), _LEAST_RANGE_DB) / _BINS
    width = max(width, float(np.abs(ends).max()) / _MOST_BINS)
    first, last = np.ceil(ends / width).astype(np.intp)
    counts = np.zeros(last - first + 1)
    for part in blocks(len(peaks_db), 1, _AT_ONCE):
        bins = np.ceil((peaks_db[part] - level) / width).astype(np.intp)
        counts += np.bincount(bins - first, minlength=len(counts))
    edges = level + width * np.arange(first - 1, last + 1, dtype=np.float64)
    return edges, counts / len(peaks_db)


def _commonest(cosines: Floats, span: float) -> Direction:
    """Of the directions (K, 3), the one with most others near it, within about half a lobe."""
    compared = cosines[: _COMPARED if np.ptp(cosines, axis=0).any() else 1]
    # Only those on the side of the array that has more of them count.
    are_behind = np.array([is_behind(each) for each in compared])
    behind = bool(are_behind.mean() > 0.5)
    points = compared[are_behind == behind, :2] @ (1, 1j)
    # Along a line the distances are real, which is far quicker.
    places = points if points.imag.any() else points.real
    nearness = np.abs(places[:, None] - places)
    nearness *= -2 * span
    nearness += 1
    best = points[np.maximum(nearness, 0, out=nearness).sum(axis=1).argmax()]
    return Direction(round(float(best.real), 14), round(float(best.imag), 14), behind=behind)
