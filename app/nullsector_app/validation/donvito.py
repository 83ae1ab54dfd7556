"""DonVito and Kassam: bounds on the peak sidelobe of a random array."""

import math
from collections.abc import Iterator

import numpy as np

import nullsector as ns
from nullsector_app.validation.check import Check, Paper, about, above, below, known

_SAMPLES = 10_000
_LAYOUTS = 200
_SAMPLING_DB = 0.15
# The paper says that eq. 8 fails for a dense array; this is the density, N/L, that it names.
_DENSE = 2
_EQ_8 = (
    "From 100 simulated arrays, the paper finds that eq. 8 is an upper bound for sparse arrays. A "
    "larger simulation shows that it is already a little too low at N/L = 0.5. Eq. 9 is the true "
    "bound."
)
_STEINBERG = (
    "Steinberg's estimate leaves out the mean pattern, as eq. 8 does, so it is safe only for a "
    "sparse array. The paper makes its claim for the cases that it plots, but its text lists "
    "neither those cases nor his formula. We use the common form, (B + 1 + 2/B)/N."
)


def _checks() -> Iterator[Check]:
    yield from _field()
    for elements, aperture in ((20, 200), (50, 100), (100, 50)):
        array = ns.RandomArray(elements, aperture)
        peaks = ns.sidelobe_study(array, samples=_SAMPLES).peaks_db
        assert peaks is not None
        for chance in (0.1, 0.3):
            yield from _levels(array, chance, float(np.quantile(peaks, 1 - chance)))


def _field() -> Iterator[Check]:
    elements = 50
    aperture = 100
    level_db = -13
    cut = ns.Cut(0, 1, 2001)
    designs = (ns.Design(ns.random_line(elements, aperture, seed=s)) for s in range(_LAYOUTS))
    fields = elements * np.array([ns.moments(d, np.ones(elements), cut).mean for d in designs])
    stated = round(elements * float(np.sinc(1.5)), 1)
    mean = float(fields[:, 30].real.mean())
    yield Check("eq-3", "Mean of X₁ at u = 1.5/L (eq. 3)", about(stated), mean, 2)
    far = fields[:, 200:]
    variance = float(far.real.var())
    yield Check("lambda-0", "Variance of X₁, λ₀", about(elements / 2), variance, 2)
    slope = float(np.diff(far.real / cut.step).var()) / 1e5
    second = round(elements / 6 * (math.pi * aperture) ** 2 / 1e5, 2)
    yield Check("lambda-2", "Variance of X₁′, λ₂, in 10⁵", about(second), slope, 2)
    yield Check(
        "eq-6",
        "Variance of X₁′ by eq. 6 as printed, in 10⁵",
        about(elements / 2 / 1e5),
        slope,
        2,
        "A misprint: eq. 6 swaps λ₀ and λ₂ in its exponent. Eq. 7 and 8 have them right.",
    )
    over = abs(far / elements) ** 2 > 10 ** (level_db / 10)
    counted = np.sum(over[:, 1:] & ~over[:, :-1]) / _LAYOUTS
    array = ns.RandomArray(elements, aperture, start=0.1)
    ratio = float(counted / ns.stationary_upcrossings(array, [level_db])[0])
    yield Check("upcrossings", "Upcrossings of −13 dB, count / eq. 8", about(1), ratio, 2)


def _levels(array: ns.RandomArray, chance: float, simulated: float) -> Iterator[Check]:
    levels = ns.sidelobe_study(array, probability=chance, samples=None).levels
    eq_8 = known(levels.stationary_db)
    eq_9 = known(levels.nonstationary_db)
    key = f"{array.elements}-{chance}"
    case = f"N = {array.elements}, L = {array.aperture:g}"
    case += f", p = {chance}"
    density = array.elements / array.aperture
    bound = above(simulated, "simulated")
    dense = density >= _DENSE
    sparse = density <= 0.1
    yield Check(
        f"eq-8-{key}",
        f"{case}: eq. 8, dB",
        below(eq_9, "eq. 9") if dense else bound,
        eq_8,
        2,
        "" if dense or sparse else _EQ_8,
    )
    yield Check(f"eq-9-{key}", f"{case}: eq. 9, dB", bound, eq_9, 2)
    steinberg = levels.steinberg_db
    note = "" if sparse else _STEINBERG
    yield Check(
        f"steinberg-{key}", f"{case}: Steinberg, dB", above(eq_9, "eq. 9"), steinberg, 2, note
    )
    yield Check(
        f"simulated-{key}",
        f"{case}: simulated, dB",
        below(steinberg, "Steinberg"),
        simulated,
        2,
        note,
        sampling=_SAMPLING_DB,
    )


DONVITO = Paper(
    "DonVito and Kassam",
    "Characterization of the Random Array Peak Sidelobe Using Level Crossing Theory (1978)",
    f"The first five rows are over {_LAYOUTS} seeded layouts of 50 elements on 100 λ, and all but "
    "the first over u from 0.1 to 1. The rest are the level that the peak sidelobe exceeds with "
    f"probability p. Our simulation has {_SAMPLES:,} arrays. The paper's has 100 or 50, which are "
    "not published, so ours can match only in distribution.",
    "the points of Figs. 1 to 4, for which the text gives no value.",
    _checks,
)
