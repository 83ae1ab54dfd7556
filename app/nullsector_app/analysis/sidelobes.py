"""The Peak sidelobe screen's analysis: theory first, then simulated arrays and the sweep over L."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from nullsector._common import limits
from nullsector._common.progress import Progress, stage
from nullsector.exceptions import InputError
from nullsector.model.standard_layouts import random_line
from nullsector.montecarlo.confidence import resolving_samples
from nullsector.papers.level_crossings import RandomArray
from nullsector.papers.random_arrays import BestLayout, best_layout
from nullsector.papers.random_sidelobes import (
    ElementsForSidelobe,
    SidelobeLevels,
    SidelobeStudy,
    elements_for_sidelobe,
    levels_against_aperture,
    sidelobe_study,
)
from nullsector_app.settings.counts import parse_counts
from nullsector_app.settings.sidelobes import SidelobeSettings, parse_line_look
from nullsector_app.settings.study import Study

Curves = tuple[tuple[SidelobeLevels, ...], ...]

_USUAL_APERTURES = (10.0, 1000.0)
_CURVE_POINTS = 17
_MOST_DOTS = 7
_MORE_ELEMENTS = (0, 0.03, 0.1, 0.25, 0.6)
# Samples on the rarer side of the probability, for a dot that is good to about 0.15 dB.
_IN_TAIL = 30


@dataclass(frozen=True, eq=False)
class SidelobeResult:
    """Curves have a row for each of `counts`: `theory` on `apertures`, `simulated` on `dots`.

    They, `needed`, `best` and the study's simulation are None until they are ready. `confirmed` is
    a count, no less than the `needed` one, whose simulation reaches the wanted level too.
    """

    settings: SidelobeSettings
    study: SidelobeStudy
    counts: tuple[int, ...]
    apertures: tuple[float, ...]
    dots: tuple[float, ...]
    sweep_samples: int
    needed: ElementsForSidelobe | None = None
    best: BestLayout | None = None
    theory: Curves | None = None
    simulated: Curves | None = None
    confirmed: int | None = None


def analyse_sidelobes(
    study: Study, progress: Progress, *, sweeps: bool = True
) -> Iterator[SidelobeResult]:
    settings = study.sidelobes
    look = parse_line_look(settings.look)
    start = settings.start
    chance = settings.probability
    array = RandomArray(settings.elements, settings.aperture, look=look, start=start)
    result = _by_theory(settings, array)
    yield result

    def against_aperture(
        sizes: tuple[float, ...], samples: int | None, step: Progress | None
    ) -> Curves:
        return levels_against_aperture(
            result.counts,
            sizes,
            probability=chance,
            look=look,
            start=start,
            samples=samples,
            seed=settings.seed,
            progress=step,
        )

    best = best_layout(
        array,
        layouts=settings.layouts,
        min_spacing=settings.min_spacing,
        seed=settings.seed,
        progress=stage(progress, 0, 0.1),
    )
    needed = elements_for_sidelobe(
        array.aperture, settings.level, probability=chance, look=look, start=start
    )
    result = replace(result, best=best, needed=needed)
    yield result
    if sweeps:
        theory = against_aperture(result.apertures, None, stage(progress, 0.1, 0.2))
        result = replace(result, theory=theory)
        yield result
    step = stage(progress, *((0.2, 0.6) if sweeps else (0.1, 1)))
    sampled = sidelobe_study(
        array, probability=chance, samples=settings.samples, seed=settings.seed, progress=step
    )
    result = replace(result, study=sampled)
    yield result
    if sweeps:
        simulated = against_aperture(result.dots, result.sweep_samples, stage(progress, 0.6, 0.9))
        result = replace(result, simulated=simulated)
        yield result
        yield replace(result, confirmed=_confirmed(result, stage(progress, 0.9, 1)))


def _confirmed(result: SidelobeResult, progress: Progress | None) -> int | None:
    settings = result.settings
    own = result.study.levels
    if result.needed is None or (fewest := result.needed.elements) is None:
        return None
    for index, more in enumerate(_MORE_ELEMENTS):
        count = min(math.ceil(fewest * (1 + more)), limits.MAX_ELEMENTS)
        levels = own
        if count != own.array.elements:
            levels = sidelobe_study(
                replace(own.array, elements=count),
                probability=settings.probability,
                samples=settings.samples,
                seed=settings.seed,
                progress=stage(progress, 1 - 0.5**index, 1 - 0.5 ** (index + 1)),
            ).levels
        if levels.simulated_db is not None and levels.simulated_db <= settings.level:
            return count
    return None


def _by_theory(settings: SidelobeSettings, array: RandomArray) -> SidelobeResult:
    """All that a later step would refuse is refused here, before anything shows."""
    chance = settings.probability
    samples = resolving_samples(settings.samples, chance)
    enough = min(round(_IN_TAIL / min(chance, 1 - chance)), samples)
    try:
        sweep_samples = resolving_samples(settings.sweep_samples or enough, chance, "sweep_samples")
    except InputError as error:
        raise error.reworded(f"In the sweep over L, {error}") from None
    random_line(array.elements, array.aperture, min_spacing=settings.min_spacing)
    ends = (*_USUAL_APERTURES, array.aperture)
    apertures = {*np.geomspace(min(ends), max(ends), _CURVE_POINTS)[1:-1].tolist(), *ends}
    return SidelobeResult(
        settings=settings,
        study=sidelobe_study(array, probability=chance, samples=None),
        counts=tuple(sorted({array.elements, *parse_counts(settings.curves)})),
        apertures=tuple(sorted(apertures)),
        dots=_round_numbers(min(ends), max(ends)),
        sweep_samples=sweep_samples,
    )


def _round_numbers(low: float, high: float) -> tuple[float, ...]:
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    numbers = [step * 10.0**decade for decade in decades for step in (1, 2, 5)]
    inside = [number for number in numbers if low <= number <= high]
    return tuple(inside[:: math.ceil(len(inside) / _MOST_DOTS)])
