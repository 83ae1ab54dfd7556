"""Peak sidelobes of sampled random line arrays, and the best of many layouts."""

import math
from dataclasses import dataclass

import numpy as np

from nullsector._common import checks
from nullsector._common.arrays import Floats, blocks, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report
from nullsector._common.randomness import Stream, checked_seed, uniforms
from nullsector._kernel import grid_sum
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import random_line
from nullsector.papers import sampled_cuts
from nullsector.papers.level_crossings import RandomArray

_LEAST_STEPS = 8
# What it costs to draw and check one layout, in grid points.
_LAYOUT_COST = 2000


@readable
@dataclass(frozen=True, eq=False)
class BestLayout:
    """The random layout with the lowest peak sidelobe, among those that were tried.

    Attributes
    ----------
    layout : Layout
        The best layout.
    seed : int
        The seed from which `random_line` makes it again.
    min_spacing : float
        The least gap between elements that was asked for, in wavelengths.
    peak_db : float
        Its peak sidelobe, relative to the beam.
    median_db : float
        The median peak sidelobe of all the layouts.
    peaks_db : ndarray, shape (K,)
        Every layout's peak sidelobe, in the order of their seeds.
    """

    layout: Layout
    seed: int
    min_spacing: float
    peak_db: float
    median_db: float
    peaks_db: Floats


def simulated_peaks_db(
    array: RandomArray, *, samples: int = 1000, seed: int = 0, progress: Progress | None = None
) -> Floats:
    """The peak sidelobe (S,) of each of `samples` sampled arrays, relative to N²."""
    peaks = np.empty(checks.sample_count(samples, 1))
    for rows in blocks(len(peaks), _steps(array) + 4 * array.elements):
        count = rows.stop - rows.start
        draws = uniforms(seed, Stream.RANDOM_ARRAYS, count, array.elements, first_row=rows.start)
        peaks[rows] = _peaks_db(array, array.aperture * (draws - 0.5))
        report(progress, rows.stop / len(peaks))
    return peaks


def best_layout(
    array: RandomArray,
    *,
    layouts: int = 200,
    min_spacing: float = 0.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> BestLayout:
    """Try many random line layouts, and keep the one with the lowest peak sidelobe.

    Parameters
    ----------
    array : RandomArray
        The element count, the aperture and the sidelobe region.
    layouts : int
        How many layouts to try.
    min_spacing : float
        The least gap between elements, in wavelengths.
    seed : int
        The layouts are those of `random_line` for the seeds `seed`, `seed` + 1 and so on.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    BestLayout

    Raises
    ------
    InputError
        If a value is out of range, or the elements do not fit at that spacing.

    Examples
    --------
    >>> import nullsector as ns
    >>> best = ns.best_layout(ns.RandomArray(20, 100), layouts=50)
    >>> best.peak_db < best.median_db
    True
    """
    count = checks.sample_count(checks.whole(layouts, "The number of layouts", 1), 1)
    checked_seed(checked_seed(seed) + count - 1)

    def layout(index: int) -> Layout:
        return random_line(
            array.elements, array.aperture, seed=seed + index, min_spacing=min_spacing
        )

    peaks = np.empty(count)
    for rows in blocks(count, _steps(array) + 4 * array.elements + _LAYOUT_COST):
        x = np.array([layout(index).positions[:, 0] for index in range(rows.start, rows.stop)])
        peaks[rows] = _peaks_db(array, x)
        report(progress, rows.stop / count)
    best = int(peaks.argmin())
    return BestLayout(
        layout(best), seed + best, min_spacing, float(peaks[best]), float(np.median(peaks)), peaks
    )


def _steps(array: RandomArray) -> int:
    return max(_LEAST_STEPS, math.ceil(sampled_cuts.POINTS_PER_LOBE * array.lobes))


def _peaks_db(array: RandomArray, x: Floats) -> Floats:
    near, far = array.region
    steps = _steps(array)
    step = (far - near) / steps
    weights = np.full(array.elements, 1 / array.elements, dtype=np.complex128)
    spare = sampled_cuts.MARGIN
    fields = grid_sum(x, weights, near - spare * step, step, steps + 1 + 2 * spare)[0]
    return db(np.minimum(sampled_cuts.peaks(fields, sampled_cuts.grid_power(fields)), 1))
