"""Steyskal, Haupt and Shore: nulls with full control, by phase alone, and with few controls."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

import nullsector as ns
from nullsector._common.arrays import Complexes
from nullsector_app.validation.check import (
    FLOOR_DB,
    Check,
    Claim,
    Paper,
    about_db,
    above,
    below,
    exactly,
    known,
    printed,
)
from nullsector_app.validation.patterns import decibels, field, level_db, likeness

_NULL = Claim("a null", high=FLOOR_DB)


def _checks() -> Iterator[Check]:
    yield from _full_control()
    yield from _small_phases()
    yield from _few_controls()


def _sine(degrees: float) -> float:
    return math.sin(math.radians(degrees))


def _design(elements: int, *degrees: float) -> ns.Design:
    return ns.Design(ns.periodic_line(elements), nulls=[ns.Null(_sine(d)) for d in degrees])


def _sidelobe_number(design: ns.Design, weights: Complexes, degrees: float) -> int:
    """Which sidelobe holds this angle: the count of minima between it and the beam."""
    slopes = np.diff(ns.moments(design, weights, ns.Cut(0, _sine(degrees), 2001)).power)
    return int(np.sum((slopes[:-1] < 0) & (slopes[1:] >= 0)))


def _full_control() -> Iterator[Check]:
    nulls = [ns.Null(u) for u in (0.22, 0.24, 0.26, 0.28)]
    taper = ns.Chebyshev(20)
    design = ns.Design(ns.periodic_line(41), nulls=nulls)
    solution = ns.synthesize(design, ns.LeastSquares(taper))
    quiescent = solution.unconstrained
    before, after = (
        ns.moments(design, weights, ns.Cut(0.22, 0.28, 1201)).power.max()
        for weights in (quiescent, quiescent + solution.perturbation)
    )
    yield Check("fig-1", "Fig. 1: cancellation, dB", printed("32"), decibels(before / after), 2)
    beams = ns.cancellation_beams(design, ns.LeastSquares(taper, element_costs="inverse"))
    assert beams is not None
    replica = quiescent * np.exp(-2j * np.pi * design.layout.positions[:, 0] * 0.22)
    quantity = "Likeness of a beam to f₀, cₙ = 1/a₀ₙ"
    yield Check("replica", quantity, exactly(1), likeness(beams.weights[0], replica), 6)


def _small_phases() -> Iterator[Check]:
    design = _design(41, 15.23)
    u = _sine(15.23)
    taper = ns.Chebyshev(40)
    solution = ns.synthesize(design, ns.PhaseOnly(taper, element_costs="inverse-square"))
    weights = solution.weights
    quiescent = solution.unconstrained
    yield Check("fig-3-null", "Fig. 3: level at 15.23°, dB", _NULL, level_db(design, weights, u), 1)
    mirror = level_db(design, weights, -u)
    yield Check("fig-3-mirror", "Fig. 3: level at −15.23°, dB", above(-40), mirror, 2)
    phases = np.angle(weights / quiescent, deg=True)
    even = float(np.abs(phases + phases[::-1]).max())
    yield Check("fig-3-odd", "Fig. 3: largest φₙ + φ₋ₙ, degrees", exactly(0), even, 4)
    linearised = ns.PhaseOnly(taper, element_costs="inverse-square", linearised=True)
    beams = ns.cancellation_beams(design, linearised)
    assert beams is not None
    # The pair cancels at broadside, so its pattern is taken with the look on one member.
    aside = ns.Design(design.layout, look=ns.Direction(u))
    pair = (field(aside, beams.weights[0], -u) / field(aside, beams.weights[0], u)).real
    yield Check("fig-3-pair", "Fig. 3b: one beam of the pair over the other", exactly(-1), pair, 6)
    small = float(np.abs(phases).max())
    symmetric = _design(41, -14.7, 14.7)
    clustered = _design(41, 4.0, 4.6, 5.2, 5.8)
    large = ns.synthesize(symmetric, ns.PhaseOnly(ns.Chebyshev(20)))
    largest = float(np.abs(np.angle(large.weights / large.unconstrained, deg=True)).max())
    quantity = "Fig. 3: largest phase, degrees"
    yield Check("fig-3-phase", quantity, below(largest, "Fig. 4's"), small, 2)
    least = decibels(float(np.mean(abs(solution.perturbation) ** 2)))
    yield from _symmetric_nulls(symmetric, large.weights, known(large.change), least)
    yield from _clustered_nulls(clustered, least)


def _worst_null_db(design: ns.Design, weights: Complexes) -> float:
    return max(level_db(design, weights, null.u) for null in design.nulls)


def _symmetric_nulls(
    design: ns.Design, weights: Complexes, change: float, small_db: float
) -> Iterator[Check]:
    yield Check("fig-4-null", "Fig. 4: worst null, dB", _NULL, _worst_null_db(design, weights), 1)
    claim = above(small_db, "Fig. 3's")
    yield Check("fig-4-change", "Fig. 4: change, dB", claim, decibels(change), 2)
    pattern = abs(ns.moments(design, weights, ns.Cut(-1, 1, 2001)).mean)
    lopsided = float(np.abs(pattern - pattern[::-1]).max() / pattern[1000])
    yield Check("fig-4-lopsided", "Fig. 4: asymmetry over the beam's field", above(0), lopsided, 2)


def _clustered_nulls(design: ns.Design, small_db: float) -> Iterator[Check]:
    solution = ns.synthesize(design, ns.PhaseOnly())
    depth = _worst_null_db(design, solution.weights)
    change = decibels(known(solution.change))
    yield Check("fig-5-null", "Fig. 5: worst null, dB", _NULL, depth, 1)
    yield Check("fig-5-change", "Fig. 5: change, dB", above(small_db, "Fig. 3's"), change, 2)
    metrics = ns.measure(design, solution.weights)
    yield Check("fig-5-loss", "Fig. 5: gain loss, dB", above(0), metrics.gain_loss_db, 2)
    plain = known(ns.measure(design, solution.unconstrained).peak_sidelobe_db)
    rise = known(metrics.peak_sidelobe_db) - plain
    yield Check("fig-5-sidelobe", "Fig. 5: peak sidelobe's rise, dB", above(0), rise, 1)
    yield Check(
        "fig-5-lobe",
        "Fig. 5: sidelobe that holds 5.8°",
        exactly(1),
        _sidelobe_number(design, solution.unconstrained, 5.8),
        0,
        "The first sidelobe ends at 5.6°, so the last of the four nulls is just past it.",
    )


def _few_controls() -> Iterator[Check]:
    design = _design(20, 33, 58)
    taper = ns.Taylor(30, nbar=4)

    def change_db(inner: int, outer: int) -> float:
        method = ns.SelectedElements(taper, controlled=(inner, outer, 19 - outer, 19 - inner))
        return decibels(known(ns.synthesize(design, method).change))

    grouped = ns.synthesize(design, ns.Subarrays(taper, count=4))
    for degrees, stated in ((33, 5), (58, 8)):
        number = _sidelobe_number(design, grouped.unconstrained, degrees)
        quantity = f"Fig. 6: sidelobe that holds {degrees}°"
        yield Check(f"fig-6-lobe-{degrees}", quantity, exactly(stated), number, 0)
    edges = change_db(0, 1)
    subarrays = decibels(known(grouped.change))
    yield Check("fig-6-change", "Fig. 6: change, dB", below(subarrays, "Fig. 7's"), edges, 2)
    yield Check("fig-7-change", "Fig. 7: change, dB", above(edges, "Fig. 6's"), subarrays, 2)
    excess = edges - min(change_db(*pair) for pair in combinations(range(10), 2))
    yield Check(
        "fig-6-edges",
        "Fig. 6: change over the best choice's, dB",
        about_db(0),
        excess,
        2,
        "The paper finds that the edge elements appear to be the best ones to control. We compare "
        "them with all 45 symmetric choices of four elements, and they are nearly the best.",
    )


HAUPT_SHORE = Paper(
    "Steyskal, Haupt and Shore",
    "Null Placement in Array Antenna Patterns",
    "The arrays, tapers and nulls are those of the figures' captions. The paper gives no n̄ for "
    "its Taylor taper, and we take 4. Change is Σ|w − w₀|² / Σ|w₀|². Most of its findings are in "
    "words, so they are checked as inequalities.",
    "the curves of Fig. 2, for which the text gives no value.",
    _checks,
)
