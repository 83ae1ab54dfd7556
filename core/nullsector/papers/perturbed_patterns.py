"""Three patterns of a perturbed array that are easily confused, and their sidelobes and widths.

The coherent average |E F|² adds the complex patterns of many arrays, so their random sidelobes
cancel: no one array has it. The mean power E|F|² adds their powers. Single arrays are what one
can build. All are relative to the beam, and even in u.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common import checks
from nullsector._common.arrays import Floats, abs2, blocks, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report, stage
from nullsector._kernel import grid_sum
from nullsector.engine.plain.climbing import crossings
from nullsector.exceptions import InputError
from nullsector.model.layout import Layout
from nullsector.montecarlo.confidence import percentile
from nullsector.papers import sampled_cuts
from nullsector.papers.perturbed_array import (
    PerturbedArray,
    exact_moments,
    periodic_field,
    sample_layout,
    sample_positions,
)

_LEAST_STEPS = 200
# The exact curves are cheap, so their figures are read on a grid that is so many times finer.
_EXACT_FINER = 4
# Below this a sidelobe of the exact curves is rounding error.
_NO_LOBE = 1e-24


@readable
@dataclass(frozen=True)
class Figures:
    """One pattern's peak sidelobe and beamwidth. Each is None if the pattern has none.

    Attributes
    ----------
    psl_db : float or None
        The highest level past the first minimum, relative to the beam.
    beamwidth, beamwidth_deg : float or None
        The width between the half-power points, in u and in degrees.
    """

    psl_db: float | None
    beamwidth: float | None
    beamwidth_deg: float | None


@dataclass(frozen=True)
class ExactFigures:
    """The figures that need no samples."""

    periodic: Figures
    coherent: Figures
    mean_power: Figures

    @classmethod
    def of(cls, array: PerturbedArray) -> "ExactFigures":
        """The figures of the unperturbed array, the coherent average and the mean power.

        >>> round(ExactFigures.of(PerturbedArray(12, ends="free")).coherent.psl_db, 1)
        -30.3
        """
        fine = _padded_grid(_EXACT_FINER * _steps(array))
        return _exact_figures(periodic_field(array.elements, fine), *exact_moments(array, fine))


@readable
@dataclass(frozen=True)
class PerturbedFigures:
    """The figures of each kind of pattern that a perturbed array has.

    Attributes
    ----------
    array : PerturbedArray
        The family of arrays.
    samples : int
        How many arrays were sampled.
    periodic : Figures
        Those of the unperturbed array.
    coherent, coherent_simulated : Figures
        Those of the coherent average ``|E F|²``: exact, and from the samples as in the paper.
    mean_power, mean_power_simulated : Figures
        Those of the mean power ``E|F|²``: exact, and from the samples.
    single_array : Figures
        The medians over the sampled arrays.
    single_array_range_db : (float, float) or None
        The range that holds the middle 80% of their peak sidelobes.
    noise_db : float or None
        The highest mean level that sampling leaves in the simulated coherent average. None if
        nothing moves.
    warnings : tuple of str
        Where a simulated figure is mostly sampling noise.
    """

    array: PerturbedArray
    samples: int
    periodic: Figures
    coherent: Figures
    coherent_simulated: Figures
    mean_power: Figures
    mean_power_simulated: Figures
    single_array: Figures
    single_array_range_db: tuple[float, float] | None
    noise_db: float | None
    warnings: tuple[str, ...]


@readable
@dataclass(frozen=True, eq=False)
class PerturbedStudy:
    """The power patterns of a perturbed array, relative to the beam, and their figures.

    Attributes
    ----------
    figures : PerturbedFigures
        Each pattern's peak sidelobe and beamwidth.
    layout : Layout
        The first sampled array.
    u : ndarray, shape (M,)
        Directions from 0 to 1. Every pattern is even in u.
    periodic : ndarray, shape (M,)
        The pattern of the unperturbed array.
    coherent, coherent_simulated : ndarray, shape (M,)
        The coherent average ``|E F|²``: exact, and from the samples.
    mean_power, mean_power_simulated : ndarray, shape (M,)
        The mean power ``E|F|²``: exact, and from the samples.
    single_array : ndarray, shape (M,)
        The pattern of `layout`.
    single_array_psls_db : ndarray
        The peak sidelobe of every sampled array that has one.
    """

    figures: PerturbedFigures
    layout: Layout
    u: Floats
    periodic: Floats
    coherent: Floats
    coherent_simulated: Floats
    mean_power: Floats
    mean_power_simulated: Floats
    single_array: Floats
    single_array_psls_db: Floats


def perturbed_study(
    array: PerturbedArray, *, samples: int = 1000, seed: int = 0, progress: Progress | None = None
) -> PerturbedStudy:
    """Sample perturbed arrays, and set their patterns beside the exact averages.

    The coherent average adds the complex patterns of many arrays, so their random sidelobes cancel.
    No one array has it. The mean power, and single arrays, show what can be built.

    Parameters
    ----------
    array : PerturbedArray
        The family of arrays.
    samples : int
        How many arrays to sample.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    PerturbedStudy

    Raises
    ------
    InputError
        If the number of samples or the seed is out of range.

    References
    ----------
    T. Sallam and A. Attiya, "Sidelobe Reduction and Resolution Enhancement by Random
    Perturbations in Periodic Antenna Arrays".

    Examples
    --------
    >>> import nullsector as ns
    >>> figures = ns.perturbed_study(ns.PerturbedArray(12), samples=100).figures
    >>> round(figures.coherent.psl_db, 1), round(figures.mean_power.psl_db, 1)
    (-14.2, -9.8)
    """
    count = checks.sample_count(samples)
    steps = _steps(array)
    layout = sample_layout(array, seed=seed)
    grid = _padded_grid(steps)
    weights = np.full(array.elements, 1 / array.elements, dtype=np.complex128)
    field_sum = np.zeros(len(grid), dtype=np.complex128)
    power_sum = np.zeros(len(grid))
    peaks, half_widths = np.empty((2, count))
    inside = slice(sampled_cuts.MARGIN, -sampled_cuts.MARGIN)
    for rows in blocks(count, steps + 4 * array.elements):
        x = sample_positions(array, rows.stop - rows.start, seed=seed, first=rows.start)
        fields = grid_sum(x, weights, grid[0], 1 / steps, len(grid))[0]
        power = abs2(fields)
        field_sum += fields.sum(axis=0)
        power_sum += power.sum(axis=0)
        peaks[rows], half_widths[rows] = _measure(fields, power[:, inside])
        if not rows.start:
            first_power = power[0, inside].copy()
        report(progress, rows.stop / count)
    fine = _padded_grid(_EXACT_FINER * steps)
    mean, mean_power = exact_moments(array, fine)
    periodic = periodic_field(array.elements, fine)
    exact = _exact_figures(periodic, mean, mean_power)
    coherent_simulated = _figures(field_sum / count)
    low, high = (_level_db(percentile(peaks, share)) for share in (0.1, 0.9))
    noise_db = _level_db(float((mean_power - mean**2).max()) / count)
    figures = PerturbedFigures(
        array=array,
        samples=count,
        periodic=exact.periodic,
        coherent=exact.coherent,
        coherent_simulated=coherent_simulated,
        mean_power=exact.mean_power,
        mean_power_simulated=_figures(power_sum / count),
        single_array=_as_figures(percentile(peaks, 0.5), percentile(half_widths, 0.5)),
        single_array_range_db=None if low is None or high is None else (low, high),
        noise_db=noise_db,
        warnings=_noise_warnings(exact.coherent.psl_db, coherent_simulated.psl_db, noise_db, count),
    )
    shown = slice(sampled_cuts.MARGIN, -sampled_cuts.MARGIN, _EXACT_FINER)
    return PerturbedStudy(
        figures=figures,
        layout=layout,
        u=grid[inside],
        periodic=periodic[shown] ** 2,
        coherent=mean[shown] ** 2,
        coherent_simulated=abs2(field_sum[inside] / count),
        mean_power=mean_power[shown],
        mean_power_simulated=power_sum[inside] / count,
        single_array=first_power,
        single_array_psls_db=db(np.minimum(peaks[peaks > _NO_LOBE], 1)),
    )


def figures_against_spread(
    array: PerturbedArray,
    spreads: Sequence[float] | None = None,
    *,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[PerturbedFigures, ...]:
    """A perturbed array's figures as its elements are moved further.

    Parameters
    ----------
    array : PerturbedArray
        The family of arrays. Its own spread is not used.
    spreads : sequence of float, optional
        Values of a or σ, in units of d. By default 17 values from 0 to twice the paper's.
    samples : int
        How many arrays to sample.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    tuple of PerturbedFigures
        One for each point, in order.

    Raises
    ------
    InputError
        If there are no points, or a value is out of range.

    References
    ----------
    T. Sallam and A. Attiya, "Sidelobe Reduction and Resolution Enhancement by Random
    Perturbations in Periodic Antenna Arrays".

    Examples
    --------
    >>> import nullsector as ns
    >>> points = ns.figures_against_spread(ns.PerturbedArray(12), [0, 8], samples=20)
    >>> [round(point.mean_power.psl_db, 1) for point in points]
    [-13.1, -9.8]
    """
    if spreads is None:
        spreads = (replace(array, spread=None).scale * np.linspace(0, 2, 17)).tolist()
    return _sweep([replace(array, spread=spread) for spread in spreads], samples, seed, progress)


def figures_against_elements(
    elements: Sequence[int],
    pdf: str = "uniform",
    *,
    ends: str = "pinned",
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[PerturbedFigures, ...]:
    """A perturbed array's figures for each element count, with the paper's spread for that count.

    Parameters
    ----------
    elements : sequence of int
        The element counts.
    pdf : {"uniform", "gaussian"}
        The distribution of the moves.
    ends : {"pinned", "free"}
        Pinned end elements do not move.
    samples : int
        How many arrays to sample.
    seed : int
        Chooses the draws.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    tuple of PerturbedFigures
        One for each point, in order.

    Raises
    ------
    InputError
        If there are no points, or a value is out of range.

    References
    ----------
    T. Sallam and A. Attiya, "Sidelobe Reduction and Resolution Enhancement by Random
    Perturbations in Periodic Antenna Arrays".

    Examples
    --------
    >>> import nullsector as ns
    >>> (point,) = ns.figures_against_elements([12], samples=20)
    >>> round(point.coherent.psl_db, 1)
    -14.2
    """
    return _sweep([PerturbedArray(n, pdf, ends=ends) for n in elements], samples, seed, progress)


def _sweep(
    arrays: list[PerturbedArray], samples: int, seed: int, progress: Progress | None
) -> tuple[PerturbedFigures, ...]:
    if not arrays:
        raise InputError("A sweep needs points: give at least one value.")
    work = np.cumsum([0, *map(_steps, arrays)])
    ends = (work / work[-1]).tolist()
    return tuple(
        perturbed_study(array, samples=samples, seed=seed, progress=stage(progress, *span)).figures
        for array, *span in zip(arrays, ends[:-1], ends[1:], strict=True)
    )


def _exact_figures(periodic: Floats, mean: Floats, mean_power: Floats) -> ExactFigures:
    return ExactFigures(_figures(periodic + 0j), _figures(mean + 0j), _figures(mean_power))


def _steps(array: PerturbedArray) -> int:
    return max(_LEAST_STEPS, math.ceil(sampled_cuts.POINTS_PER_LOBE * array.span))


def _padded_grid(steps: int) -> Floats:
    return np.arange(-sampled_cuts.MARGIN, steps + sampled_cuts.MARGIN + 1) / steps


def _measure(patterns: NDArray[Any], power: Floats) -> tuple[Floats, Floats]:
    """Each pattern's peak sidelobe, and the u at which it falls to half power."""
    steps = power.shape[1] - 1
    past_main_lobe = np.logical_or.accumulate(np.diff(power, prepend=np.inf) >= 0, axis=1)
    below = power <= 0.5
    rows = np.flatnonzero(below.any(axis=1))
    first_below = below.argmax(axis=1)[rows]
    half_widths = np.full(len(power), np.inf)
    between = partial(sampled_cuts.power_between, patterns, rows)
    half_widths[rows] = crossings(between, first_below - 1.0, first_below + 0.0, 0.5)
    return sampled_cuts.peaks(patterns, power * past_main_lobe), half_widths / steps


def _figures(pattern: NDArray[Any]) -> Figures:
    peaks, half_widths = _measure(pattern[None], sampled_cuts.grid_power(pattern[None]))
    return _as_figures(float(peaks[0]), float(half_widths[0]))


def _as_figures(peak: float, half_width: float) -> Figures:
    if half_width > 1:
        return Figures(_level_db(peak), None, None)
    return Figures(_level_db(peak), 2 * half_width, 2 * math.degrees(math.asin(half_width)))


def _level_db(power: float) -> float | None:
    return 10 * math.log10(min(power, 1)) if power > _NO_LOBE else None


def _noise_warnings(
    exact_db: float | None, simulated_db: float | None, noise_db: float | None, samples: int
) -> tuple[str, ...]:
    # The highest of many lobes of noise stands up to 10 dB above their mean.
    if noise_db is None or simulated_db is None or (exact_db or -math.inf) > noise_db + 10:
        return ()
    exact = "has no sidelobe" if exact_db is None else f"peaks at {exact_db:.1f} dB"
    return (
        f"The simulated coherent average's peak sidelobe, {simulated_db:.1f} dB, is mostly the "
        f"sampling noise of {samples:,} arrays, and falls as more are averaged. The exact average "
        f"{exact}.",
    )
