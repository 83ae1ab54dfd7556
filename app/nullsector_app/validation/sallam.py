"""Sallam and Attiya: the average pattern of a randomly perturbed periodic array."""

from collections.abc import Iterator

import numpy as np

import nullsector as ns
from nullsector.papers.perturbed_patterns import PerturbedFigures
from nullsector_app.validation.check import (
    Check,
    Paper,
    about,
    about_db,
    above,
    below,
    known,
    middle,
    printed,
)

_SAMPLES = 10_000
_RUNS = 5
_PINNED = (
    "The text pins the end elements, but its −30 dB at every N appears only with them free. Two "
    "fixed elements leave a ripple of 2/N that no averaging removes."
)
_NOISE = (
    "The paper's Gaussian levels are the sampling noise of its average, about 1/(10,000 N) in "
    "power before the highest lobe is picked. The exact average is far lower, and more arrays "
    "come closer to it."
)
_SECOND_DIP = (
    "The paper's minimum is there, but the exact curve has a second one near a = 0.36 N, with a "
    "wider beam. On our steps of N/50 it is the deeper of the two at N = 50 and 100."
)
_ONE_RUN = (
    "This level is the sampling noise of one run, and changes by a decibel or two from run to "
    "run. It is too close to the paper's limit to confirm or refute it."
)
_SIGMA = (
    "The exact sidelobe has no minimum: it goes on falling as σ grows. The paper's curve stops "
    "falling where it meets the sampling noise."
)
_SINGLE = (
    "The paper's levels are those of the average of many arrays' complex patterns, in which the "
    "random sidelobes cancel. No single array has such levels. Ours is the median of single "
    "arrays."
)
_WIDTHS = (
    "Every beamwidth is proportional to 1/N, so none levels off and their ratios stay fixed. The "
    "paper's curves may have been read on a grid of angles that is too coarse for such narrow "
    "beams."
)


def _checks() -> Iterator[Check]:
    yield from _uniform()
    yield from _best_spreads()
    yield from _gaussian()
    yield from _beamwidths()


def _figures(
    elements: int,
    pdf: str = "uniform",
    *,
    ends: str = "free",
    spread: float | None = None,
    samples: int = 2,
    seed: int = 0,
) -> PerturbedFigures:
    """The exact figures need no samples, so few are drawn unless they are asked for."""
    array = ns.PerturbedArray(elements, pdf, ends=ends, spread=spread)
    return ns.perturbed_study(array, samples=samples, seed=seed).figures


def _uniform() -> Iterator[Check]:
    for n in (12, 1000):
        level = known(_figures(n).periodic.psl_db)
        yield Check(f"periodic-{n}", f"Periodic, N = {n}, dB", about_db(-13), level, 2)
    for ends, note in (("free", ""), ("pinned", _PINNED)):
        for n in (12, 100, 1000):
            level = known(_figures(n, ends=ends).coherent.psl_db)
            quantity = f"Uniform, ends {ends}, N = {n}, dB"
            yield Check(f"uniform-{ends}-{n}", quantity, about_db(-30), level, 1, note)
    for n in (12, 100):
        level = known(_figures(n, samples=201).single_array.psl_db)
        quantity = f"Uniform, one array, N = {n}, dB"
        yield Check(f"single-{n}", quantity, about_db(-30), level, 1, _SINGLE)


def _best_spreads() -> Iterator[Check]:
    for n, stated in ((12, 8), (50, 33), (100, 67)):
        spreads = (n * np.arange(1, 76) / 50).tolist()
        levels = [known(_figures(n, spread=spread).coherent.psl_db) for spread in spreads]
        for key, first, span, note in (("best", 24, "N/2", ""), ("deepest", 0, "0", _SECOND_DIP)):
            best = spreads[first + int(np.argmin(levels[first:]))]
            quantity = f"Best a from {span} to 1.5 N, N = {n}"
            yield Check(f"{key}-a-{n}", quantity, about(stated), best, 1, note)
    for n, stated_sigma in ((12, 5.5), (50, 24.5), (100, 49.5)):
        at_best, beyond = (
            known(_figures(n, "gaussian", spread=spread).coherent.psl_db)
            for spread in (stated_sigma, 1.2 * stated_sigma)
        )
        quantity = f"Change from σ = {stated_sigma} to 1.2 σ, N = {n}, dB"
        yield Check(f"best-sigma-{n}", quantity, above(0), beyond - at_best, 1, _SIGMA)


def _averaged_db(elements: int, samples: int = _SAMPLES, seed: int = 0) -> float:
    figures = _figures(elements, "gaussian", samples=samples, seed=seed)
    return known(figures.coherent_simulated.psl_db)


def _gaussian() -> Iterator[Check]:
    runs = {}
    for n, stated in ((12, -47), (100, -53)):
        runs[n] = [_averaged_db(n, seed=seed) for seed in range(_RUNS)]
        quantity = f"Gaussian, averaged, N = {n}, dB"
        yield Check(f"averaged-{n}", quantity, about_db(stated), middle(runs[n]), 1)
    for n, limit, note in ((200, -50, ""), (800, -60, _ONE_RUN)):
        quantity = f"Gaussian, averaged, N = {n}, dB"
        yield Check(f"averaged-{n}", quantity, below(limit), _averaged_db(n), 1, note)
    for n, stated in ((12, -47), (100, -53)):
        level = known(_figures(n, "gaussian").coherent.psl_db)
        quantity = f"Gaussian, exact, N = {n}, dB"
        yield Check(f"gaussian-{n}", quantity, about_db(stated), level, 1, _NOISE)
    change = _averaged_db(12, 10 * _SAMPLES) - float(np.median(runs[12]))
    quantity = "Change with ten times the arrays, N = 12, dB"
    yield Check("more-samples", quantity, about_db(0), change, 1, _NOISE)


def _beamwidths() -> Iterator[Check]:
    counts = (12, 100, 700, 1000)
    periodic = {n: known(_figures(n).periodic.beamwidth_deg) for n in counts}
    uniform, gaussian = (
        {n: known(_figures(n, pdf).coherent.beamwidth_deg) for n in counts}
        for pdf in ("uniform", "gaussian")
    )
    for n, claim, note in ((12, below(1), ""), (700, about(1), _WIDTHS)):
        quantity = f"Beamwidth, uniform over periodic, N = {n}"
        yield Check(f"narrower-{n}", quantity, claim, uniform[n] / periodic[n], 3, note)
    for n, claim, note in ((12, above(1), ""), (100, above(1), ""), (1000, about(1), _WIDTHS)):
        quantity = f"Beamwidth, uniform over Gaussian, N = {n}"
        yield Check(f"wider-{n}", quantity, claim, uniform[n] / gaussian[n], 3, note)
    for n in (700, 1000):
        quantity = f"Periodic beamwidth, N = {n}, degrees"
        yield Check(f"beamwidth-{n}", quantity, printed("0.1"), periodic[n], 3)
    ratio = periodic[1000] / periodic[700]
    yield Check("constant-width", "Ratio of those two beamwidths", about(1), ratio, 3, _WIDTHS)


SALLAM = Paper(
    "Sallam and Attiya",
    "Sidelobe Reduction and Resolution Enhancement by Random Perturbations in Periodic Antenna "
    "Arrays",
    "Levels are peak sidelobes of the exact average pattern, with the end elements free, and "
    "a = 2N/3 or σ = (N − 1)/2 half-wavelengths, unless a row says otherwise. The averaged rows "
    f"follow the paper, with {_SAMPLES:,} sampled arrays: {_RUNS} seeded runs at N = 12 and 100, "
    "and one at larger N. Its draws are not published, so ours can match only in distribution.",
    "the 2/N that it quotes from Harrington, whose method the library does not have.",
    _checks,
)
