"""How high a random line array's peak sidelobe is: theory beside simulation, and design curves."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common import checks, limits
from nullsector._common.arrays import FLOOR_DB, Floats
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report, stage
from nullsector.exceptions import InputError
from nullsector.montecarlo.confidence import percentile, percentile_interval, resolving_samples
from nullsector.papers import level_crossings
from nullsector.papers.level_crossings import RandomArray
from nullsector.papers.random_arrays import simulated_peaks_db

_LEVELS = 101
# The share of arrays that theory may leave off each end of a distribution's axis.
_TAIL = 0.002
# An array counts as dense once eq. 8 lies this far below eq. 9.
_DENSE_DB = 0.2
_FEW_ELEMENTS = 10
_CHANCE = "The chance of exceeding the level"


@readable
@dataclass(frozen=True)
class SidelobeLevels:
    """The level that the peak sidelobe exceeds with some probability, in dB relative to the beam.

    Attributes
    ----------
    array : RandomArray
        The family of arrays.
    stationary_db, nonstationary_db : float or None
        The level by DonVito and Kassam's eq. 8 and eq. 9. None if the region is too short for them.
    steinberg_db : float
        The level by Steinberg's estimate.
    simulated_db : float or None
        The level among the sampled arrays, if any were sampled.
    simulated_interval_db : (float, float) or None
        Its 95% confidence interval.
    warnings : tuple of str
        Where the theory is not to be trusted.
    """

    array: RandomArray
    stationary_db: float | None
    nonstationary_db: float | None
    steinberg_db: float
    simulated_db: float | None
    simulated_interval_db: tuple[float, float] | None
    warnings: tuple[str, ...]


@readable
@dataclass(frozen=True, eq=False)
class SidelobeDistribution:
    """The probability that the peak sidelobe exceeds each of a range of levels, found four ways.

    Attributes
    ----------
    levels_db : ndarray, shape (M,)
        Rising levels, relative to the beam.
    stationary, nonstationary : ndarray, shape (M,)
        The bounds that eq. 8 and eq. 9 give. They never pass 1, or rise with the level.
    steinberg : ndarray, shape (M,)
        Steinberg's estimate.
    simulated : ndarray, shape (M,), or None
        The share of the sampled arrays, if any were sampled.
    stationary_upcrossings, nonstationary_upcrossings : ndarray, shape (M,)
        The expected upcrossings that the two bounds come from.
    """

    levels_db: Floats
    stationary: Floats
    nonstationary: Floats
    steinberg: Floats
    simulated: Floats | None
    stationary_upcrossings: Floats
    nonstationary_upcrossings: Floats


@readable
@dataclass(frozen=True, eq=False)
class SidelobeStudy:
    """Theory and simulation for the peak sidelobe of a random array.

    Attributes
    ----------
    probability : float
        The chance of exceeding `levels`.
    levels : SidelobeLevels
        The level that is exceeded with that chance.
    distribution : SidelobeDistribution
        The chance of exceeding any level.
    peaks_db : ndarray, shape (S,), or None
        Each sampled array's peak sidelobe, if any were sampled.
    """

    probability: float
    levels: SidelobeLevels
    distribution: SidelobeDistribution
    peaks_db: Floats | None


@readable
@dataclass(frozen=True)
class ElementsForSidelobe:
    """The fewest elements that keep a random array's peak sidelobe under a level.

    Attributes
    ----------
    elements : int or None
        The count by eq. 9. None if no count will do.
    stationary_elements : int or None
        The count by eq. 8, for comparison.
    statement : str
        The answer as a sentence.
    warnings : tuple of str
        Where the theory is not to be trusted.
    """

    elements: int | None
    stationary_elements: int | None
    statement: str
    warnings: tuple[str, ...]


def sidelobe_study(
    array: RandomArray,
    *,
    probability: float = 0.1,
    samples: int | None = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> SidelobeStudy:
    """The level that a random array's peak sidelobe exceeds, by theory and by simulation.

    Parameters
    ----------
    array : RandomArray
        The family of arrays.
    probability : float
        The chance that the peak sidelobe exceeds the level.
    samples : int or None
        How many arrays to sample. None gives the theory alone.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    SidelobeStudy

    Raises
    ------
    InputError
        If a value is out of range, or the samples are too few to resolve the probability.

    References
    ----------
    M. B. DonVito and S. A. Kassam, "Characterization of the random array peak sidelobe using level
    crossing theory", AFOSR-TR-78-0725, 1978.

    Examples
    --------
    >>> import nullsector as ns
    >>> levels = ns.sidelobe_study(ns.RandomArray(100, 50)).levels
    >>> round(levels.stationary_db, 1), round(levels.nonstationary_db, 1)
    (-11.4, -9.7)
    """
    checks.probability(probability, _CHANCE)
    peaks = None
    if samples is not None:
        count = resolving_samples(samples, probability)
        part = stage(progress, 0, 0.9)
        peaks = simulated_peaks_db(array, samples=count, seed=seed, progress=part)
    levels = _levels(array, probability, peaks)
    distribution = _distribution(array, _axis(levels, peaks), peaks)
    report(progress, 1.0)
    return SidelobeStudy(probability, levels, distribution, peaks)


def levels_against_aperture(
    elements: Sequence[int],
    apertures: Sequence[float],
    *,
    probability: float = 0.1,
    look: float = 0.0,
    start: float | None = None,
    samples: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[tuple[SidelobeLevels, ...], ...]:
    """Design curves of a random array's peak sidelobe against its aperture.

    Parameters
    ----------
    elements : sequence of int
        The element counts, one for each curve.
    apertures : sequence of float
        The apertures along each curve, in wavelengths.
    probability : float
        The chance that the peak sidelobe exceeds the level.
    look : float
        The u that the beam is steered to.
    start : float, optional
        How far from the beam in u the sidelobe region starts. By default 1/L.
    samples : int, optional
        How many arrays to sample at each point. By default there is only the theory.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    tuple of tuple of SidelobeLevels
        The levels, by element count and then by aperture.

    Raises
    ------
    InputError
        If a value is out of range, or the samples are too few to resolve the probability.

    References
    ----------
    M. B. DonVito and S. A. Kassam, "Characterization of the random array peak sidelobe using level
    crossing theory", AFOSR-TR-78-0725, 1978.

    Examples
    --------
    >>> import nullsector as ns
    >>> (curve,) = ns.levels_against_aperture([100], [50, 100])
    >>> [round(point.stationary_db, 1) for point in curve]
    [-11.4, -11.0]
    """
    checks.probability(probability, _CHANCE)
    if not len(elements) or not len(apertures):
        raise InputError("A curve needs points: give at least one element count and one aperture.")
    count = None if samples is None else resolving_samples(samples, probability)
    arrays = [RandomArray(n, size, look=look, start=start) for n in elements for size in apertures]
    ends = np.cumsum([0, *(array.lobes + array.elements for array in arrays)])
    points = []
    for array, begun, done in zip(arrays, ends[:-1] / ends[-1], ends[1:] / ends[-1], strict=True):
        peaks = None
        if count is not None:
            part = stage(progress, begun, done)
            peaks = simulated_peaks_db(array, samples=count, seed=seed, progress=part)
        points.append(_levels(array, probability, peaks))
        report(progress, done)
    width = len(apertures)
    return tuple(tuple(points[first : first + width]) for first in range(0, len(points), width))


def elements_for_sidelobe(
    aperture: float,
    level_db: float,
    *,
    probability: float = 0.1,
    look: float = 0.0,
    start: float | None = None,
) -> ElementsForSidelobe:
    """The fewest elements that keep a random array's peak sidelobe under a level.

    Parameters
    ----------
    aperture : float
        L, in wavelengths.
    level_db : float
        The level, relative to the beam.
    probability : float
        The largest chance of exceeding the level that is allowed.
    look : float
        The u that the beam is steered to.
    start : float, optional
        How far from the beam in u the sidelobe region starts. By default 1/L.

    Returns
    -------
    ElementsForSidelobe

    Raises
    ------
    InputError
        If a value is out of range.

    References
    ----------
    M. B. DonVito and S. A. Kassam, "Characterization of the random array peak sidelobe using level
    crossing theory", AFOSR-TR-78-0725, 1978.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.elements_for_sidelobe(100, -7.6).elements
    50
    """
    array = RandomArray(2, aperture, look=look, start=start)
    if checks.between(level_db, "The sidelobe level in dB", FLOOR_DB, 0) == 0:
        raise InputError("No sidelobe exceeds the beam: use a sidelobe level below 0 dB.")
    if level_crossings.stationary_level_db(array, probability) is None:
        statement = "The sidelobe region is too short for the theory to say: use a longer aperture."
        return ElementsForSidelobe(None, None, statement, ())
    counts = range(2, limits.MAX_ELEMENTS + 1)

    def fewest(level_of: Callable[[RandomArray, float], float | None]) -> int | None:
        def meets(count: int) -> bool:
            level = level_of(replace(array, elements=count), probability)
            return level is not None and level <= level_db

        index = bisect.bisect_left(counts, True, key=meets)
        return counts[index] if index < len(counts) else None

    stationary = fewest(level_crossings.stationary_level_db)
    floor = level_crossings.mean_peak_db(array)
    elements = fewest(level_crossings.nonstationary_level_db) if level_db > floor else None
    if elements is not None:
        statement = (
            f"{elements:,} elements keep the peak sidelobe below {level_db:g} dB in at least "
            f"{100 * (1 - probability):.6g}% of random layouts, by eq. 9."
        )
        warnings = _levels(replace(array, elements=elements), probability, None).warnings
        return ElementsForSidelobe(elements, stationary, statement, warnings)
    if level_db <= floor:
        statement = (
            f"No number of elements reaches {level_db:g} dB: the mean pattern itself rises to "
            f"{floor:.2f} dB. Ask for a higher level, or start the sidelobe region further out."
        )
    else:
        statement = (
            f"No number of elements up to {limits.MAX_ELEMENTS:,} reaches {level_db:g} dB: ask for "
            "a higher level, or start the sidelobe region further out."
        )
    return ElementsForSidelobe(None, stationary, statement, ())


def _levels(array: RandomArray, probability: float, peaks: Floats | None) -> SidelobeLevels:
    stationary = level_crossings.stationary_level_db(array, probability)
    nonstationary = level_crossings.nonstationary_level_db(array, probability)
    warnings = []
    if stationary is None or nonstationary is None:
        warnings.append(
            "The sidelobe region is so short that no level is crossed this often, and the theory "
            "gives none: use the simulation."
        )
    elif nonstationary - stationary > _DENSE_DB:
        warnings.append(
            "Eq. 8 is no bound for an array this dense: it leaves out the mean pattern's own "
            f"sidelobes, and lies {nonstationary - stationary:.1f} dB below eq. 9. Steinberg's "
            "estimate leaves them out too."
        )
    if (
        nonstationary is not None
        and level_crossings.starts_above(array, nonstationary) > probability / 4
    ):
        warnings.append(
            "The pattern is often above the level already where the sidelobe region starts, which "
            "no upcrossing counts, so neither equation is a bound: use the simulation."
        )
    if array.elements < _FEW_ELEMENTS or nonstationary == 0:
        warnings.append(
            "The theory takes the field as Gaussian, which is rough for so few elements: use the "
            "simulation."
        )
    return SidelobeLevels(
        array,
        stationary,
        nonstationary,
        level_crossings.steinberg_level_db(array, probability),
        None if peaks is None else percentile(peaks, 1 - probability),
        None if peaks is None else percentile_interval(peaks, 1 - probability),
        tuple(warnings),
    )


def _axis(levels: SidelobeLevels, peaks: Floats | None) -> Floats:
    """Ends at whole decibels that the theory mostly sets, so that sampling seldom moves them."""
    marks = [
        *(levels.stationary_db, levels.nonstationary_db, levels.steinberg_db, levels.simulated_db),
        level_crossings.steinberg_level_db(levels.array, 1 - _TAIL) - 1,
        level_crossings.steinberg_level_db(levels.array, _TAIL),
        level_crossings.nonstationary_level_db(levels.array, _TAIL),
        *(() if peaks is None else (peaks.min(), peaks.max())),
    ]
    shown = [mark for mark in marks if mark is not None]
    low = math.floor(min(shown))
    high = math.ceil(max(shown))
    return np.linspace(max(low, FLOOR_DB), min(high, 0), _LEVELS)


def _distribution(
    array: RandomArray, levels_db: Floats, peaks: Floats | None
) -> SidelobeDistribution:
    def bound(upcrossings: Floats) -> Floats:
        return np.minimum(np.maximum.accumulate(upcrossings[::-1])[::-1], 1)

    stationary = level_crossings.stationary_upcrossings(array, levels_db)
    nonstationary = level_crossings.nonstationary_upcrossings(array, levels_db)
    simulated = None
    if peaks is not None:
        simulated = 1 - np.searchsorted(np.sort(peaks), levels_db, side="right") / len(peaks)
    return SidelobeDistribution(
        levels_db,
        bound(stationary),
        bound(nonstationary),
        level_crossings.steinberg_exceedance(array, levels_db),
        simulated,
        stationary,
        nonstationary,
    )
