"""The Perturbed arrays screen's analysis: one array's patterns first, then the sweeps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common.arrays import Floats
from nullsector._common.progress import Progress, report, stage
from nullsector.papers.perturbed_array import PERTURBATION_PDFS, PerturbedArray
from nullsector.papers.perturbed_patterns import (
    ExactFigures,
    PerturbedFigures,
    PerturbedStudy,
    perturbed_study,
)
from nullsector_app.settings.counts import parse_counts
from nullsector_app.settings.perturbed import PerturbedSettings
from nullsector_app.settings.study import Study

_COUNTS = (10, 20, 50, 100, 200, 500, 1000)
_CURVE_POINTS = 41
_POINTS_PER_DOT = 4
# Samples times wavelengths that take about 50 ms.
_INSTANT_WORK = 200_000
_LEAST_SPAN = 100
_LEAST_FIRST_SAMPLES = 10


@dataclass(frozen=True, eq=False)
class Sweep:
    """`exact` figures of `arrays` at `x`, and `simulated` ones of `sampled` at `dots`.

    The figures are None until they are ready.
    """

    x: Floats
    arrays: tuple[PerturbedArray, ...]
    dots: Floats
    sampled: tuple[PerturbedArray, ...]
    exact: tuple[ExactFigures, ...] | None = None
    simulated: tuple[PerturbedFigures, ...] | None = None


@dataclass(frozen=True, eq=False)
class PerturbedResult:
    """Each tuple starts with the chosen array, and goes on with those that it is compared with."""

    settings: PerturbedSettings
    studies: tuple[PerturbedStudy, ...]
    against_spread: tuple[Sweep, ...]
    against_elements: tuple[Sweep, ...]


def analyse_perturbed(
    study: Study, progress: Progress, *, sweeps: bool = True
) -> Iterator[PerturbedResult]:
    settings = study.perturbed
    count = settings.elements
    ends = settings.ends
    seed = settings.seed
    array = PerturbedArray(count, settings.pdf, ends=ends, spread=settings.spread)
    other_pdfs = [pdf for pdf in PERTURBATION_PDFS if settings.both_pdfs and pdf != array.pdf]
    arrays = [array, *(PerturbedArray(count, pdf, ends=ends) for pdf in other_pdfs)]
    other_counts = [n for n in parse_counts(settings.curves) if n != count]
    by_spread = [array, *(PerturbedArray(n, array.pdf, ends=ends) for n in other_counts)]
    planned = [*map(_spread_sweep, by_spread), *map(_element_sweep, arrays)]

    def result(studies: tuple[PerturbedStudy, ...]) -> PerturbedResult:
        split = len(by_spread)
        return PerturbedResult(settings, studies, tuple(planned[:split]), tuple(planned[split:]))

    first = max(int(_INSTANT_WORK / max(array.span, _LEAST_SPAN)), _LEAST_FIRST_SAMPLES)
    studies = _studies(arrays, min(first, settings.samples), seed, stage(progress, 0, 0.05))
    yield result(studies)
    if sweeps:
        for index, step in _steps([sweep.arrays for sweep in planned], stage(progress, 0.05, 0.15)):
            planned[index] = replace(planned[index], exact=_exact(planned[index].arrays, step))
        yield result(studies)
    if first < settings.samples:
        step = stage(progress, *((0.15, 0.5) if sweeps else (0.05, 1)))
        studies = _studies(arrays, settings.samples, seed, step)
        yield result(studies)
    if sweeps:
        for index, step in _steps([sweep.sampled for sweep in planned], stage(progress, 0.5, 1)):
            sampled = _studies(planned[index].sampled, settings.sweep_samples, seed, step)
            planned[index] = replace(planned[index], simulated=tuple(s.figures for s in sampled))
            yield result(studies)


def _spread_sweep(array: PerturbedArray) -> Sweep:
    """From 0 to twice the paper's spread, or to the chosen one if that is more."""
    top = max(2 * replace(array, spread=None).scale, array.scale)
    x = np.linspace(0, top, _CURVE_POINTS)
    arrays = tuple(replace(array, spread=spread) for spread in x.tolist())
    return Sweep(x, arrays, x[::_POINTS_PER_DOT], arrays[::_POINTS_PER_DOT])


def _element_sweep(array: PerturbedArray) -> Sweep:
    """Each count has the paper's spread for that count."""

    def arrays(counts: Floats) -> tuple[PerturbedArray, ...]:
        return tuple(PerturbedArray(int(n), array.pdf, ends=array.ends) for n in counts)

    dots = np.unique([*_COUNTS, min(array.elements, _COUNTS[0]), max(array.elements, _COUNTS[-1])])
    x = np.union1d(np.geomspace(dots[0], dots[-1], _CURVE_POINTS // 2).round(), dots)
    return Sweep(x, arrays(x), dots.astype(np.float64), arrays(dots))


def _steps(
    groups: Sequence[Sequence[PerturbedArray]], progress: Progress | None
) -> Iterator[tuple[int, Progress | None]]:
    """Each group's index, and a part of the progress in proportion to its work."""
    work = np.cumsum([0, *(sum(max(a.span, _LEAST_SPAN) for a in group) for group in groups)])
    for index in range(len(groups)):
        start, stop = (work[index : index + 2] / work[-1]).tolist()
        report(progress, start)
        yield index, stage(progress, start, stop)


def _exact(arrays: Sequence[PerturbedArray], progress: Progress | None) -> tuple[ExactFigures, ...]:
    return tuple(ExactFigures.of(arrays[i]) for i, _ in _steps([[a] for a in arrays], progress))


def _studies(
    arrays: Sequence[PerturbedArray], samples: int, seed: int, progress: Progress | None
) -> tuple[PerturbedStudy, ...]:
    return tuple(
        perturbed_study(arrays[index], samples=samples, seed=seed, progress=step)
        for index, step in _steps([[array] for array in arrays], progress)
    )
