"""Bar-Ness and Haimovich: nulls in a random array whose elements are displaced."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import nullsector as ns
from nullsector._common.arrays import Complexes
from nullsector_app.validation.check import (
    Check,
    Claim,
    Paper,
    about,
    about_db,
    below,
    exactly,
    known,
    middle,
    printed,
)
from nullsector_app.validation.patterns import decibels, field, level_db, toward

_LAYOUTS = 200
_REFERENCE_X = (
    *(-49.10, -47.94, -41.91, -37.41, -34.63, -33.09, -30.25, -28.02, -8.84, 0.27),
    *(0.34, 5.89, 14.27, 24.70, 24.87, 27.63, 28.38, 35.59, 38.57, 39.22),
)
_REFERENCE = ns.Design(ns.Layout(_REFERENCE_X, aperture=100), sectors=[ns.Sector(0.36, 0.38)])
_LUCKY = "The paper's figure is for one favourable layout. Most layouts do worse."


def _checks() -> Iterator[Check]:
    yield from _variance_law()
    yield from _example()
    yield from _twenty_elements()
    yield from _hundred_elements()
    yield from _near_field()
    yield Check(
        "bandwidth",
        "c/L for L = 1000 λ and λ = 3 cm, MHz",
        printed("10"),
        ns.wavelength("1 MHz") / (1000 * 0.03),
        2,
    )


def _displaced(design: ns.Design, delta: float) -> ns.Design:
    return replace(design, tolerance=ns.Tolerance(delta))


def _loss(delta: float) -> float:
    """1 − η² at u = 0.38, which is N σ² under plain steering."""
    return 20 * float(
        ns.moments(_displaced(_REFERENCE, delta), np.ones(20), toward(0.38)).variance[-1]
    )


def _equation_15(delta: float, u: float) -> float:
    """N σ² by eq. 15, where M = N/4."""
    design = _displaced(_REFERENCE, delta)
    curve = ns.paper_variance(design, ns.synthesize(design), toward(u))
    return 20 * known(None if curve is None else float(curve[-1]))


def _variance_law() -> Iterator[Check]:
    for delta, stated in ((0.2, 0.075), (0.4, 0.25), (1, 0.9)):
        quantity = f"1 − η² at u = 0.38, δ = {delta} (Fig. 1)"
        yield Check(f"loss-{delta}", quantity, about(stated), _loss(delta), 4)
    yield Check(
        "loss-full-width",
        "The same, δ = 0.2 as a full width",
        about(0.075),
        _loss(0.1),
        4,
        "Section VIII draws errors from ±δ/2, and eq. 16 from ±δ. The paper's own figures fit "
        "eq. 16, so δ is a half-width here.",
    )
    for delta, stated in ((0.4, 5.5), (1, 10)):
        quantity = f"Null's rise from δ = 0.2 to {delta}, dB"
        rise = decibels(_loss(delta) / _loss(0.2))
        yield Check(f"rise-{delta}", quantity, about_db(stated), rise, 2)
    yield Check(
        "equivalent-elements",
        "Random array of equal σ² at u = 1, size / N",
        about(2),
        1 / _equation_15(0.2, 1),
        2,
        "The paper says that δ = 0.2 gives the variance of a wholly random array of 2N elements, "
        "but names no direction. Eq. 15 gives a little under 2N at u = 1, and far more near the "
        "beam. Compared with the same array without nulls, the nulls raise the variance by 1/α².",
    )
    yield Check("variance-0.2", "σ² over 1/N at u = 1, δ = 0.2", below(1), _equation_15(0.2, 1), 3)
    yield Check(
        "variance-1",
        "σ² over 1/N at u = 0.38, δ = 1",
        below(1),
        _equation_15(1, 0.38),
        3,
        "The paper finds that nulls help up to δ = λ. By its own eq. 15 the null is then above "
        "the average sidelobe, 1/N. It is lower only than the high sidelobe that it replaced.",
    )


def _example() -> Iterator[Check]:
    solution = ns.synthesize(_REFERENCE)
    nulls = solution.null_waves[:, 0]
    yield Check(
        "null-count",
        "Nulls in the examples, M",
        exactly(6),
        solution.rank,
        0,
        "The paper's M = 6 counts the beam too. It lists five nulls, and puts 5 into eq. 14.",
    )
    yield Check("null-spacing", "Null spacing 1/(2L)", printed("0.005"), nulls[1] - nulls[0], 4)
    yield Check(
        "null-middle",
        "Middle of the nulls, u",
        printed("0.38"),
        float(nulls.mean()),
        3,
        "A slip in the paper: 0.38 is the last of its nulls.",
    )
    for elements, stated in ((20, "-1.2"), (100, "-0.2")):
        design = replace(_REFERENCE, layout=ns.random_line(elements, 100))
        estimate = known(ns.paper_estimates(design, ns.synthesize(design)).beam_estimate)
        quantity = f"α² by eq. 14, N = {elements}, dB"
        yield Check(f"eq-14-{elements}", quantity, printed(stated), decibels(estimate), 3)


def _designs(elements: int, low: float) -> list[ns.Design]:
    layouts = (ns.random_line(elements, 100, seed=seed) for seed in range(_LAYOUTS))
    return [ns.Design(layout, sectors=[ns.Sector(low, low + 0.02)]) for layout in layouts]


def _norm_error(design: ns.Design) -> float:
    return 100 * known(ns.paper_estimates(design, ns.synthesize(design)).norm_error)


def _sector_db(design: ns.Design, weights: Complexes, low: float, high: float) -> float:
    return decibels(ns.moments(design, weights, ns.Cut(low, high, 401)).power.max())


def _averaged_db(design: ns.Design, weights: Complexes, delta: float, seed: int) -> float:
    displaced = _displaced(design, delta)
    return decibels(ns.simulate(displaced, weights, toward(0.38), samples=10, seed=seed).power[-1])


def _twenty_elements() -> Iterator[Check]:
    designs = _designs(20, 0.36)
    plain = np.ones(20, dtype=np.complex128)
    solutions = [ns.synthesize(design) for design in designs]
    estimates = list(map(ns.paper_estimates, designs, solutions))
    nulled = [(d, s.weights) for d, s in zip(designs, solutions, strict=True)]
    beams = [estimate.beam for estimate in estimates]
    yield Check("beam-mean", "Exact α², N = 20, mean", about(0.75), float(np.mean(beams)), 3)
    yield Check(
        "beam-20",
        "Exact α², N = 20, dB",
        about_db(-1.2),
        middle(ns.db(beams)),
        2,
        "Eq. 13 to 15 are the paper's approximation, and hold on average over layouts. One "
        "layout's exact α² can be far from them.",
    )
    half = ns.Cut(0, 1, 2001)
    powers = [ns.moments(design, plain, half).power for design in designs]
    # A sidelobe is any lobe past the first minimum.
    tops = [(start := np.argmax(np.diff(p) > 0)) + np.argmax(p[start:]) for p in powers]
    peaks = [decibels(power[top]) for power, top in zip(powers, tops, strict=True)]
    yield Check("peak-sidelobe", "Peak sidelobe (Fig. 3), dB", about_db(-6), middle(peaks), 1)
    levels = [level_db(design, plain, 0.4) for design in designs]
    yield Check("sidelobe-0.4", "Sidelobe at u = 0.4, dB", about_db(-12), middle(levels), 1)
    yield Check(
        "between-nulls",
        "Peak between the nulls (Fig. 10), dB",
        Claim("−70 to −60", -70, -60),
        middle([_sector_db(*pair, 0.36, 0.38) for pair in nulled]),
        1,
        _LUCKY,
    )
    wide = [
        replace(design, sectors=[ns.Sector(0.36, 0.4)], null_spacing=0.01) for design in designs
    ]
    changes = [
        _sector_db(d, ns.synthesize(d).weights, 0.36, 0.4) - _sector_db(d, plain, 0.36, 0.4)
        for d in wide
    ]
    quantity = "Peak's change, nulls 1/L apart (Fig. 11), dB"
    yield Check("sparse-nulls", quantity, below(0), middle(changes), 1)
    first = np.array([_averaged_db(*pair, 0.2, seed) for seed, pair in enumerate(nulled)])
    for run, (delta, stated) in enumerate(((0.4, 4), (1, 9)), 1):
        seeded = enumerate(nulled, run * _LAYOUTS)
        rises = np.array([_averaged_db(*pair, delta, seed) for seed, pair in seeded]) - first
        quantity = f"Rise to δ = {delta} in averages of ten, dB"
        yield Check(f"averaged-rise-{delta}", quantity, about_db(stated), middle(rises), 1)
    shares = [e.pattern_change / known(e.pattern_change_bound_estimate) for e in estimates]
    yield Check("eq-26", "Pattern change over eq. 26, largest", below(1), max(shares), 3)
    errors = middle(list(map(_norm_error, _designs(20, 0.4))))
    yield Check("eq-47-low", "Eq. 47, N = 20, nulls at 0.4, %", printed("0.8"), errors, 1, _LUCKY)
    # The sector stays inside visible space, and clear of the beam.
    centres = np.clip(half.coordinates[tops], 0.02, 0.99)
    on_peak = [
        replace(design, sectors=[ns.Sector(u - 0.01, u + 0.01)])
        for design, u in zip(designs, centres.tolist(), strict=True)
    ]
    errors = middle(list(map(_norm_error, on_peak)))
    yield Check("eq-47-peak", "Eq. 47, nulls on the peak sidelobe, %", printed("25"), errors, 1)


def _hundred_elements() -> Iterator[Check]:
    designs = _designs(100, 0.1)
    estimates = [ns.paper_estimates(design, ns.synthesize(design)) for design in designs]
    errors = [100 * known(estimate.norm_error) for estimate in estimates]
    yield Check("eq-47-100", "Eq. 47, N = 100, nulls at 0.1, %", printed("0.9"), middle(errors), 1)
    yield Check(
        "eq-47-worst",
        "The same, largest",
        below(0.9),
        max(errors),
        1,
        "The paper treats its one layout as the worst case, but that layout is better than most.",
    )
    beams = middle(ns.db([estimate.beam for estimate in estimates]))
    yield Check("beam-100", "Exact α², N = 100, dB", printed("-0.2"), beams, 2)


def _near_field() -> Iterator[Check]:
    element = ns.Design(ns.Layout([50.0]), tolerance=ns.Tolerance(0.4), focus=500, spreading=False)
    loss = 1 - abs(field(element, np.ones(1, dtype=np.complex128), 0.38)) ** 2
    eq_30, far = (round(1 - float(np.sinc(0.8 * u)) ** 2, 3) for u in (0.38 - 0.1, 0.38))
    yield Check("near-eq-30", "Near field: 1 − η² by eq. 30", about(eq_30), loss, 4)
    yield Check(
        "near-fig-2",
        "The same, taking η(u − a/ρ) as η(u)",
        about(far),
        loss,
        4,
        "Both rows are for Fig. 2, with δ = 0.4, a/ρ = 0.1 and u = 0.38. We use exact spherical "
        "paths. The paper gives all elements one η, which changes η very little. But the variance "
        "depends on 1 − η², which changes much more, so we give each element its own η.",
    )
    focused = replace(_REFERENCE, focus=500, spreading=False)
    fresnel = ns.MinVariance(fresnel=True)
    for key, method, name, note in (
        ("near-exact", ns.MinVariance(), "exact paths", ""),
        (
            "near-fresnel",
            fresnel,
            "Fresnel form",
            "The paper expects nulls to be as deep in the near field as in the far field. That is "
            "true with exact paths. Its Fresnel form omits cos²θ from the quadratic term, so "
            "weights that are designed on it reach only this level.",
        ),
    ):
        depth = decibels(10 ** (known(ns.synthesize(focused, method).null_depth_db) / 10))
        yield Check(key, f"Worst null at ρ = 500, {name}, dB", below(-60), depth, 1, note)
    misprinted = ns.synthesize(replace(focused, focus=250), fresnel).weights
    yield Check(
        "near-misprint",
        "α² at ρ = 500 with Q as printed, dB",
        about_db(-1.2),
        decibels(abs(field(focused, misprinted, 0)) ** 2),
        1,
        "A misprint: Q has a²/ρ where eq. 30 has a²/(2ρ), which focuses at half the distance.",
    )


BAR_NESS = Paper(
    "Bar-Ness and Haimovich",
    "Synthesis of Random Antenna Array Patterns with Prescribed Nulls (1984)",
    "Unless a row says otherwise there are 20 elements over 100 λ, five nulls from u = 0.36 to "
    "0.38, and uniform errors on ±δ wavelengths. The paper's layouts are not published, so ours "
    f"can match only in distribution: ranges, means and extremes are over {_LAYOUTS} seeded "
    "layouts. The near-field nulls are those of one fixed layout, at δ = 0.",
    "the −29 dB of Fig. 4, which is the foot of its axis.",
    _checks,
)
