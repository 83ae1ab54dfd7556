"""Steyskal: the least change to a pattern that gives it nulls."""

from collections.abc import Iterator, Sequence

import numpy as np

import nullsector as ns
from nullsector_app.validation.check import Check, Paper, about, above, below, exactly, known
from nullsector_app.validation.patterns import level_db, likeness

_ELEMENTS = 41
_CLOSE = (0.22, 0.24, 0.26, 0.28)
_TAPERED = ns.LeastSquares(ns.Chebyshev(20))


def _checks() -> Iterator[Check]:
    yield from _equivalences()
    yield from _beams()
    yield from _estimates()


def _design(nulls: Sequence[float], *, order: int = 0, spacing: float = 0.5) -> ns.Design:
    layout = ns.periodic_line(_ELEMENTS, spacing)
    return ns.Design(layout, nulls=[ns.Null(u, order=order) for u in nulls])


def _equivalences() -> Iterator[Check]:
    design = _design(_CLOSE)
    tapered = ns.synthesize(design, _TAPERED)
    uniform = ns.synthesize(design, ns.LeastSquares())
    distances = ns.null_cost(design, tapered).pattern_change / known(tapered.change)
    yield Check("eq-4", "Pattern change over weight change (eq. 4)", exactly(1), distances, 6)
    best = ns.synthesize(design, ns.MaxGain()).weights
    alike = likeness(uniform.weights, best)
    yield Check("max-gain", "Likeness to maximum gain, no taper", exactly(1), alike, 6)
    adaptive = ns.synthesize(design, ns.MaxSinr(ns.Chebyshev(20), interferer_db=80)).weights
    alike = likeness(tapered.weights, adaptive)
    yield Check("max-sinr", "Likeness to maximum SINR, 80 dB jammers", exactly(1), alike, 6)
    most, ours = (known(ns.measure(design, w).directivity_db) for w in (best, tapered.weights))
    yield Check(
        "least-gain-cost",
        "Directivity short of the greatest, dB",
        exactly(0),
        most - ours,
        3,
        "Section 6 opens by saying that the least pattern change also costs the least gain. "
        "That is so only with no taper, as the paper says after eq. 42.",
    )
    sparse = _design(_CLOSE, spacing=0.7)
    general, plain = (
        ns.null_cost(sparse, ns.synthesize(sparse, method)).pattern_change
        for method in (ns.LeastSquares(ns.Chebyshev(20), metric="pattern"), _TAPERED)
    )
    quantity = "Change by Appendix A over eq. 12's, 0.7 λ"
    yield Check("appendix-a", quantity, below(1), general / plain, 4)


def _beams() -> Iterator[Check]:
    design = _design(_CLOSE)
    beams = ns.cancellation_beams(design, _TAPERED)
    x = design.layout.positions[:, 0]
    assert beams is not None
    alike = min(
        likeness(weights, np.exp(-2j * np.pi * x * u))
        for weights, u in zip(beams.weights, _CLOSE, strict=True)
    )
    yield Check("sinc-beams", "Likeness of each beam to a sinc on its null", exactly(1), alike, 6)
    levels = [
        level_db(design, ns.synthesize(_design([0.25], order=order), _TAPERED).weights, 0.255)
        for order in range(3)
    ]
    for order in (1, 2):
        quantity = f"Change 0.005 from a null, order {order - 1} to {order}, dB"
        yield Check(f"derivative-{order}", quantity, below(0), levels[order] - levels[order - 1], 2)


def _estimates() -> Iterator[Check]:
    def over_exact(nulls: Sequence[float]) -> float:
        cost = ns.null_cost(design := _design(nulls), ns.synthesize(design, _TAPERED))
        return known(cost.pattern_change_estimate) / cost.pattern_change

    even, odd = ([0.22, 0.22 + steps / _ELEMENTS] for steps in (4, 3))
    yield Check("eq-41-even", "Eq. 41 over exact, nulls 4/N apart", exactly(1), over_exact(even), 6)
    yield Check(
        "eq-41-odd",
        "Eq. 41 over exact, nulls 3/N apart",
        exactly(1),
        over_exact(odd),
        6,
        "The paper says that nulls are orthogonal when they are an odd multiple of π/N apart. In "
        "terms of the phase πu of its eq. 1, they must be an even multiple apart, which means "
        "steps of 2/N in u. The paper is right if it means the x in its sin Nx / sin x.",
    )
    apart = over_exact([0.22, 0.36, 0.51])
    yield Check("eq-41-apart", "The same, nulls at 0.22, 0.36 and 0.51", about(1), apart, 3)
    design = _design(even)
    cost = ns.null_cost(design, ns.synthesize(design, ns.LeastSquares()))
    ratio = cost.gain_cost / cost.pattern_change
    yield Check("eq-42", "Gain cost over pattern change, no taper", exactly(1), ratio, 6)
    yield Check(
        "eq-43",
        "Eq. 43 over the exact gain cost, no taper",
        above(1),
        known(cost.gain_cost_estimate) / cost.gain_cost,
        3,
        "Eq. 43 holds as a bound. As an estimate it is twice the exact cost, because it leaves "
        "out the power that the nulls save.",
    )


STEYSKAL = Paper(
    "Steyskal",
    "Synthesis of Antenna Patterns with Null Constraints (1981)",
    "The report states identities and estimates, and has no worked example. Unless a row says "
    "otherwise we try them on 41 elements at λ/2, with a 20 dB Chebyshev taper and nulls at "
    "u = 0.22, 0.24, 0.26 and 0.28. Likeness is the normalised inner product of two sets of "
    "weights, which is 1 if they differ only in scale.",
    "Appendix A's feed networks, which the library does not model.",
    _checks,
)
