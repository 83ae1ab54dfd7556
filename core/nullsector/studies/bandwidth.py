"""How the beam and a null hold over frequency, and how many point nulls a wide one takes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common import checks, limits
from nullsector._common.arrays import Complexes, Floats, abs2, blocks, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError, LimitError
from nullsector.metrics.band import beam_levels_db
from nullsector.metrics.pattern import Pattern
from nullsector.model.design import Design, checked_weights
from nullsector.model.directions import Null
from nullsector.model.layout import selected
from nullsector.model.regions import Sector
from nullsector.pattern.nominal import nominal_design
from nullsector.pattern.squint import pivot_of
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis.method import Method
from nullsector.synthesis.placement import Target, is_flat, place, sweep_rate
from nullsector.synthesis.solution import DEFAULT_METHOD, synthesize

_MOST_FREQUENCIES = 10_001
# A point null's dips are sharp. The fine grid lands on each of up to seven across the band.
_COARSE = 81
_FINE = 961
_QUICK_TERMS = 500_000
_DEEPEST_DB = 200
# Counts up to this are all tried. Past it the search takes longer strides, and then bisects.
_ALL_UP_TO = 12
_PROBES_ON_LINE = 32
_PROBES_ON_PLANE = 4


@readable
@dataclass(frozen=True, eq=False)
class BandDepth:
    """A level against frequency: the sectors', or the beam's.

    Attributes
    ----------
    ratios : ndarray, shape (F,)
        The frequencies f/f₀.
    level_db : ndarray, shape (F,)
        The expected power over the sectors, or the mean beam, relative to the mean beam at f₀.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(41), sectors=[(0.22, 0.28)])
    >>> ns.depth_over_band(design, ns.synthesize(design).weights, count=5).level_db.shape
    (5,)
    """

    ratios: Floats
    level_db: Floats


def depth_over_band(
    design: Design,
    weights: ArrayLike,
    *,
    width: float | None = None,
    count: int | None = None,
    progress: Progress | None = None,
) -> BandDepth:
    """The sector level of fixed weights over a range of frequencies.

    Parameters
    ----------
    design : Design
        The array, its errors, and its sectors or nulls.
    weights : array_like, shape (N,)
        The weights, which stay the same at every frequency.
    width : float, optional
        The range, as a fraction of f₀. By default it is twice the band, or 4 c/L where there is no
        band, and it stops where element patterns or an S-matrix over frequency do.
    count : int, optional
        The number of frequencies. By default 961, or 81 where that would be slow.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    BandDepth
        The level at each frequency.

    Raises
    ------
    InputError
        If there is nothing to suppress, or ``width`` reaches past the data's frequencies.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.3])
    >>> depth = ns.depth_over_band(design, ns.synthesize(design).weights, width=0.02, count=3)
    >>> depth.ratios.tolist(), bool(depth.level_db[1] < -250 < depth.level_db[0])
    ([0.99, 1.0, 1.01], True)
    """
    values = checked_weights(design, weights)
    low, high = _frequency_range(design, width)
    # The highest frequency sees the longest aperture, and so sets the rule.
    longest = min(design.span * max(high, 2 - low), limits.MAX_APERTURE)
    waves, shares = sector_rule(
        replace(design, layout=selected(design.layout, slice(None), longest))
    )
    count = _frequency_count(design, count, len(waves))
    ratios = np.linspace(low, high, count)
    array = Response(design)
    levels = np.zeros(count)
    for part in blocks(count * len(waves), len(values)):
        report(progress, part.start / (count * len(waves)))
        frequency, node = np.divmod(np.arange(part.start, part.stop), len(waves))
        power = array.power(values, ratios[frequency, None] * waves[node])
        levels += np.bincount(frequency, shares[node] * power, count)
    return BandDepth(ratios, db(levels / array.beam_power(values)))


def beam_over_band(
    design: Design,
    weights: ArrayLike,
    *,
    width: float | None = None,
    count: int | None = None,
    progress: Progress | None = None,
) -> BandDepth:
    """The mean beam in the look direction over a range of frequencies.

    Parameters
    ----------
    design : Design
        The array, its errors and its look direction.
    weights : array_like, shape (N,)
        The weights, which stay the same at every frequency.
    width, count, progress : optional
        As for `depth_over_band`.

    Returns
    -------
    BandDepth
        The beam at each frequency, relative to that at f₀.

    Raises
    ------
    InputError
        If ``width`` reaches past the data's frequencies.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(64), look=0.5)
    >>> beam = ns.beam_over_band(design, ns.synthesize(design).weights, width=0.04, count=3)
    >>> beam.level_db.round(2).tolist()
    [-1.52, 0.0, -1.52]
    """
    pattern = Pattern(design, weights)
    ratios = np.linspace(*_frequency_range(design, width), _frequency_count(design, count, 1))
    levels = np.empty(len(ratios))
    for part in blocks(len(ratios), len(pattern.weights) ** (2 if design.coupling else 1)):
        report(progress, part.start / len(ratios))
        levels[part] = beam_levels_db(pattern, ratios[part])
    return BandDepth(ratios, levels)


def _frequency_range(design: Design, width: float | None) -> tuple[float, float]:
    """The lowest and the highest f/f₀ of a curve against frequency."""
    tables = (design.radiator, design.coupling, design.calibration)
    known = [each.ratios for each in tables if each and each.ratios is not None]
    low = max((ratios[0] for ratios in known), default=0)
    high = min((ratios[-1] for ratios in known), default=2)
    asked = width is not None
    if width is None:
        width = min(2 * design.bandwidth or min(4 / design.span, 0.5), 1 + design.bandwidth / 2)
    if checks.positive(width, "The range of frequencies") >= 2:
        raise InputError(f"A range of {width:g} times f₀ reaches zero frequency: keep it below 2.")
    if asked and min(1 - low, high - 1) < width / 2 - 1e-6:
        raise InputError(
            f"The element patterns, the S-matrix or the calibration cover only {low:.6g} to "
            f"{high:.6g} times f₀: narrow the range of frequencies, or give more of them."
        )
    return max(1 - width / 2, low), min(1 + width / 2, high)


def _frequency_count(design: Design, count: int | None, directions: int) -> int:
    """How many frequencies a curve has, if each takes so many `directions`."""
    if count is not None:
        checks.whole(count, "The number of frequencies", 2)
        limits.within(count, _MOST_FREQUENCIES, "frequencies", "use fewer")
        return count
    # Coupling that varies needs a new matrix at every frequency.
    is_slow = design.coupling is not None and design.coupling.varies
    return _COARSE if is_slow or _FINE * directions * len(design.layout) > _QUICK_TERMS else _FINE


@readable
@dataclass(frozen=True)
class NullTrial:
    """One number of evenly spaced nulls, and what it achieves.

    Attributes
    ----------
    nulls : int
        The number of point nulls.
    spacing : float
        The ``null_spacing`` that gives them.
    cancellation_db : float
        How far they lower the peak over the sectors and the band.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(41), sectors=[(0.22, 0.28)])
    >>> ns.nulls_needed(design, 30).trials[0].nulls
    2
    """

    nulls: int
    spacing: float
    cancellation_db: float


@readable
@dataclass(frozen=True)
class NullsNeeded:
    """The fewest nulls that give a cancellation.

    Attributes
    ----------
    enough : NullTrial or None
        The trial with the fewest nulls that suffice, if any does.
    reason : str or None
        Why none does.
    trials : tuple of NullTrial
        All that were tried, by their number of nulls.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(41), sectors=[(0.22, 0.28)])
    >>> ns.nulls_needed(design, 30).reason is None
    True
    """

    enough: NullTrial | None
    reason: str | None
    trials: tuple[NullTrial, ...]


def nulls_needed(
    design: Design,
    cancellation_db: float,
    method: Method = DEFAULT_METHOD,
    *,
    progress: Progress | None = None,
) -> NullsNeeded:
    """How many evenly spaced nulls lower the peak over the sectors and the band by so much.

    Cancellation compares the pattern with no errors to the unconstrained one, each relative to its
    beam. Errors set a floor that no count of nulls lowers. Only counts that a null spacing can give
    are tried: two or more in a sector, and an odd number for a point null over a band. Past a dozen
    the search assumes that more nulls cancel more.

    Parameters
    ----------
    design : Design
        The array, with a sector or a bandwidth.
    cancellation_db : float
        The cancellation wanted, from 0 to 200 dB. Both polarisations count unless the method is
        ``copolar``.
    method : Method
        A method that places point nulls.
    progress : callable, optional
        Called with the fraction done. It may raise, to cancel.

    Returns
    -------
    NullsNeeded
        The fewest nulls, or the reason why no number suffices.

    Raises
    ------
    InputError
        If the design has nothing wide, or the method places no point nulls.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(41), sectors=[(0.22, 0.28)])
    >>> ns.nulls_needed(design, 30).enough.nulls
    4

    References
    ----------
    H. Steyskal, R. Haupt and R. Shore, "Null placement in array antenna patterns",
    Fig. 2.
    """
    wanted = checks.between(cancellation_db, "The cancellation in dB", 0, _DEEPEST_DB)
    if isinstance(method, Method) and method.weighs_sectors:
        raise _no_point_nulls(method)
    search = _Search(design, method, progress)
    too_few = 0
    steps = 1
    while True:
        trial = search.attempt(steps)
        if trial is None or trial.cancellation_db >= wanted:
            break
        too_few = steps
        steps = steps + 1 if steps < _ALL_UP_TO else math.ceil(1.5 * steps)
        if search.has_stalled():
            return search.result(wanted)
    while steps - too_few > 1:
        middle = (steps + too_few) // 2
        trial = search.attempt(middle)
        if trial is None or trial.cancellation_db >= wanted:
            steps = middle
        else:
            too_few = middle
    return search.result(wanted)


class _Search:
    """Trials that divide the widest target into some number of even steps."""

    def __init__(self, design: Design, method: Method, progress: Progress | None) -> None:
        self._design = nominal_design(design)
        self._method = method
        self._array = Response(self._design)
        self._targets: list[Target] = [*design.nulls, *design.sectors]
        self._width = max((_width(design, target) for target in self._targets), default=0.0)
        if not self._width:
            raise InputError("Counting nulls needs something wide: add a sector, or a bandwidth.")
        self._progress = progress
        self._attempts = 0
        self._trials: dict[int, NullTrial] = {}
        self._ranks: list[int] = []
        self._refusal: str | None = None

    def attempt(self, steps: int) -> NullTrial | None:
        self._attempts += 1
        spacing = self._width / steps
        design = replace(self._design, null_spacing=spacing)
        try:
            solution = synthesize(design, self._method, progress=self._tick)
            fineness = _PROBES_ON_PLANE if design.is_planar else _PROBES_ON_LINE
            probe = min(spacing, 1 / design.span) / fineness
            placed = place(design, self._targets, probe, limits.MAX_SECTOR_POINTS)
        except (InfeasibleError, LimitError) as refusal:
            self._refusal = str(refusal)
            return None
        if not len(solution.null_waves):
            raise _no_point_nulls(self._method)
        waves = np.concatenate([part.waves for part in placed])
        before, after = (
            self._peak_db(w, waves) for w in (solution.unconstrained, solution.weights)
        )
        trial = NullTrial(len(solution.null_waves), spacing, before - after)
        self._trials.setdefault(trial.nulls, trial)
        self._ranks.append(solution.rank)
        return trial

    def has_stalled(self) -> bool:
        """Whether more nulls have stopped adding independent conditions."""
        return len(self._ranks) > _ALL_UP_TO and self._ranks[-1] <= self._ranks[-3]

    def result(self, wanted: float) -> NullsNeeded:
        trials = tuple(self._trials[count] for count in sorted(self._trials))
        enough = next((trial for trial in trials if trial.cancellation_db >= wanted), None)
        if enough is not None:
            return NullsNeeded(enough, None, trials)
        if not trials:
            return NullsNeeded(None, self._refusal, trials)
        best = max(trials, key=lambda trial: trial.cancellation_db)
        reason = (
            f"No number of nulls gives {wanted:g} dB here. The most is {best.cancellation_db:.1f} "
            f"dB, with {best.nulls:,}: ask for less, narrow the sector, or add elements."
        )
        return NullsNeeded(None, reason, trials)

    def _tick(self, _: float = 0.0) -> None:
        # The number of trials is not known ahead.
        report(self._progress, self._attempts / (self._attempts + _ALL_UP_TO))

    def _peak_db(self, weights: Complexes, waves: Floats) -> float:
        peak = 0.0
        for part in blocks(len(waves), len(weights)):
            self._tick()
            powers = abs2(self._array.moments(weights, waves[part])[0])
            peak = max(peak, (powers[0] if self._method.copolar else powers.sum(axis=0)).max())
        return float(db(peak / self._array.beam_power(weights)))


def _no_point_nulls(method: Method) -> InputError:
    return InputError(f"{method.label} uses no point nulls: choose another method to count them.")


def _width(design: Design, target: Target) -> float:
    """The length in (u, v) that a target's nulls divide into even steps."""
    half = design.bandwidth / 2
    if isinstance(target, Null):
        return half * sweep_rate(design, target.vector[None])
    if isinstance(target, Sector) and is_flat(design):
        pivot = float(pivot_of(design).at[0])
        return (
            target.high - target.low + half * (abs(target.low - pivot) + abs(target.high - pivot))
        )
    return max(float(np.ptp(np.concatenate(target.outline()), axis=0).max()), half)
