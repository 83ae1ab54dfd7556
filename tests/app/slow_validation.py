"""The expected values of `nullsector validate`, from the equations in plain NumPy and SciPy.

The library gives only random draws, so that both sides work on the same arrays.
`python -m tests.app.slow_validation` prints the table of `validation/expected.py`.
"""

from itertools import combinations

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.signal.windows import taylor
from scipy.stats import norm

from nullsector import Design, Layout, PerturbedArray, Tolerance, random_line
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.papers.perturbed_array import sample_positions
from tests.reference import X

FIVE = 0.005 * np.arange(5)
CLOSE = [0.22, 0.24, 0.26, 0.28]
# What an exact null is printed as.
NULL = -150.0


def db(power):
    return 10 * np.log10(power)


def middle(values):
    return tuple(np.percentile(values, [5, 95]))


def rows(x, u):
    return np.exp(2j * np.pi * np.outer(u, x))


def power(x, w, u):
    return abs(rows(x, u) @ w) ** 2


def sweep(x, count, start, step):
    """Σ exp(j2π x u) over the last axis of x, for `count` even steps of u."""
    phasors = np.exp(2j * np.pi * x * start)
    turn = np.exp(2j * np.pi * x * step)
    for _ in range(count):
        yield phasors.sum(axis=-1)
        phasors *= turn


def fields(x, count, start, step):
    return np.array(list(sweep(x, count, start, step))).T


def project(constraints, w):
    return w - np.linalg.pinv(constraints) @ (constraints @ w)


def nulled(constraints, look):
    w = project(constraints, look.conj())
    return w * np.sqrt(len(w)) / np.linalg.norm(w)


def top(pattern):
    """The index of the highest point past the first minimum."""
    start = np.argmax(np.diff(pattern) > 0)
    return start + np.argmax(pattern[start:])


def sidelobe_db(pattern):
    return db(pattern[top(pattern)])


def layouts(elements):
    return np.array([random_line(elements, 100, seed=s).positions[:, 0] for s in range(200)])


def loss(delta, u=0.38):
    return 1 - np.sinc(2 * delta * u) ** 2


def bar_ness():
    found = {f"loss-{delta}": loss(delta) for delta in (0.2, 0.4, 1)}
    found |= {f"rise-{delta}": db(loss(delta) / loss(0.2)) for delta in (0.4, 1)}
    found |= {
        "loss-full-width": loss(0.1),
        "equivalent-elements": 0.75 / loss(0.2, 1),
        "variance-0.2": loss(0.2, 1) / 0.75,
        "variance-1": loss(1) / 0.75,
        "null-count": 5,
        "null-spacing": 1 / 200,
        "null-middle": np.mean(0.36 + FIVE),
        "eq-14-20": db(15 / 20),
        "eq-14-100": db(95 / 100),
        "bandwidth": 299.792458 / 30,
    }
    return found | random_layouts() | near_field()


def random_layouts():
    def beam(x, nulls):
        return abs(nulled(rows(x, nulls), np.ones(len(x))).mean()) ** 2

    def error(x, nulls):
        return 100 * abs(1 - (1 - 5 / len(x)) / beam(x, nulls))

    def peak(x, w, high):
        return db(power(x, w, np.linspace(0.36, high, 401)).max() / 400)

    def averaged(x, w, delta, seed):
        errors = SignalWay(Design(Layout(x), tolerance=Tolerance(delta)))
        moved = x + errors.draw(10, seed=seed).displacements[..., 0]
        return db(np.mean(abs(np.exp(2j * np.pi * 0.38 * moved) @ w) ** 2))

    def change(x, w):
        return np.vdot(w - 1, 2 * np.sinc(2 * (x[:, None] - x)) @ (w - 1)).real / 400

    few = layouts(20)
    many = layouts(100)
    ones = np.ones(20)
    pairs = [(x, nulled(rows(x, 0.36 + FIVE), ones)) for x in few]
    wide = [(x, nulled(rows(x, 0.36 + 2 * FIVE), ones)) for x in few]
    beams = [beam(x, 0.36 + FIVE) for x in few]
    patterns = abs(fields(few, 2001, 0, 1 / 2000) / 20) ** 2
    centres = np.clip([top(p) / 2000 for p in patterns], 0.02, 0.99)
    errors = [error(x, 0.1 + FIVE) for x in many]
    found = {
        "beam-mean": np.mean(beams),
        "beam-20": middle(db(beams)),
        "peak-sidelobe": middle([sidelobe_db(p) for p in patterns]),
        "sidelobe-0.4": middle(db(patterns[:, 800])),
        "between-nulls": middle([peak(x, w, 0.38) for x, w in pairs]),
        "sparse-nulls": middle([peak(x, w, 0.4) - peak(x, ones, 0.4) for x, w in wide]),
        "eq-26": max(change(x, w) for x, w in pairs) / (4 * (1 - 0.75**0.5)),
        "eq-47-low": middle([error(x, 0.4 + FIVE) for x in few]),
        "eq-47-peak": middle(list(map(error, few, centres[:, None] - 0.01 + FIVE))),
        "eq-47-100": middle(errors),
        "eq-47-worst": max(errors),
        "beam-100": middle(db([beam(x, 0.1 + FIVE) for x in many])),
    }
    for first, delta in ((200, 0.4), (400, 1)):
        found[f"averaged-rise-{delta}"] = middle(
            [averaged(*p, delta, first + s) - averaged(*p, 0.2, s) for s, p in enumerate(pairs)]
        )
    return found


def near_field():
    def spherical(x, u):
        return np.exp(-2j * np.pi * (np.sqrt(500**2 - 1000 * np.outer(u, x) + x**2) - 500))

    def fresnel(divisor):
        steering = rows(x, [0, *nulls]) * np.exp(-2j * np.pi * x**2 / divisor)
        return abs(spherical(x, [0, *nulls]) @ nulled(steering[1:], steering[0]) / 20) ** 2

    x = np.array(X)
    nulls = 0.36 + FIVE
    moved = 50 + 0.4 * (np.arange(-999, 1000, 2) / 1000)
    element = 1 - abs(spherical(moved, [0.38]).mean()) ** 2
    levels = fresnel(2 * 500)
    return {
        "near-eq-30": element,
        "near-fig-2": element,
        "near-exact": NULL,
        "near-fresnel": db(levels[1:].max() / levels[0]),
        "near-misprint": db(fresnel(500)[0]),
    }


def line(elements, spacing=0.5):
    return spacing * (np.arange(elements) - (elements - 1) / 2)


def chebyshev(level):
    """Dolph's weights from the polynomial, since SciPy warns of sidelobes this high."""
    angles = np.pi * np.arange(41) / 41
    argument = np.cosh(np.arccosh(10 ** (level / 20)) / 40) * np.cos(angles)
    samples = np.polynomial.Chebyshev.basis(40)(argument)
    w = np.cos(2 * np.outer(np.arange(-20, 21), angles)) @ samples
    return w / w.max()


def squared(w):
    return np.sum(abs(w) ** 2)


def steyskal():
    def over_exact(nulls):
        return power(x, w0, nulls).sum() / 41 / squared(project(rows(x, nulls), w0) - w0)

    def beside(order):
        w = project(rows(x, [0.25]) * x ** np.arange(order + 1)[:, None], w0)
        return db(power(x, w, [0.255])[0] / abs(w.sum()) ** 2)

    x = line(41)
    w0 = chebyshev(20)
    best, tapered = (
        db(abs(w.sum()) ** 2 / squared(w))
        for w in (project(rows(x, CLOSE), start) for start in (np.ones(41), w0))
    )
    sparse = line(41, 0.7)
    gram = np.sinc(2 * (sparse[:, None] - sparse))
    c = rows(sparse, CLOSE)
    least = np.vdot(c @ w0, np.linalg.solve(c @ np.linalg.solve(gram, c.conj().T), c @ w0)).real
    moved = project(c, w0) - w0
    # The report proves these.
    identities = ("eq-4", "max-gain", "max-sinr", "sinc-beams", "eq-41-even", "eq-42")
    even = [0.22, 0.22 + 4 / 41]
    plain = project(rows(x, even), np.ones(41))
    cost = 1 - abs(plain.sum()) ** 2 / squared(plain) / 41
    return dict.fromkeys(identities, 1) | {
        "least-gain-cost": best - tapered,
        "appendix-a": least / np.vdot(moved, gram @ moved).real,
        "derivative-1": beside(1) - beside(0),
        "derivative-2": beside(2) - beside(1),
        "eq-41-odd": over_exact([0.22, 0.22 + 3 / 41]),
        "eq-41-apart": over_exact([0.22, 0.36, 0.51]),
        "eq-43": 2 * power(x, np.ones(41) / 41, even).sum() / cost,
    }


def phase_only(w0, degrees, costs, starts):
    """The best of several SLSQP searches over odd-symmetric phases, which make f real."""
    angles = np.pi * np.outer(np.sin(np.radians(degrees)), np.arange(1, 21))
    half = w0[21:]
    price = (costs * w0**2)[21:]
    constraint = {
        "type": "eq",
        "fun": lambda phases: w0[20] + 2 * np.cos(angles + phases) @ half,
        "jac": lambda phases: -2 * np.sin(angles + phases) * half,
    }
    searches = [
        minimize(
            lambda phases: (price @ (1 - np.cos(phases)), price * np.sin(phases)),
            start,
            jac=True,
            method="SLSQP",
            constraints=constraint,
            options={"ftol": 1e-13, "maxiter": 500},
        )
        for start in np.random.default_rng(0).normal(0, 0.3, (starts, 20))
    ]
    phases = min((s for s in searches if s.success), key=lambda s: s.fun).x
    return w0 * np.exp(1j * np.concatenate([-phases[::-1], [0], phases]))


def haupt_shore():
    def change(w, start):
        return db(squared(w - start) / squared(start))

    def lobe(positions, w, degrees):
        real = (rows(positions, np.linspace(0, np.sin(np.radians(degrees)), 999)) @ w).real
        return np.count_nonzero(np.diff(np.sign(real)))

    def controlled(basis):
        return change(tapered - basis @ np.linalg.pinv(c @ basis) @ c @ tapered, tapered)

    def selected(i, j):
        return controlled(np.eye(20)[:, [i, j, 19 - j, 19 - i]])

    x = line(41)
    w20 = chebyshev(20)
    w40 = chebyshev(40)
    ones = np.ones(41)
    sector = np.linspace(0.22, 0.28, 1201)
    u = np.linspace(-1, 1, 8001)
    after = project(rows(x, CLOSE), w20)
    third = phase_only(w40, [15.23], 1 / w40**2, 2)
    fourth = phase_only(w20, [-14.7, 14.7], 1, 40)
    fifth = phase_only(ones, [4.0, 4.6, 5.2, 5.8], 1, 20)
    lopsided = np.sqrt(power(x, fourth, u))
    shifted = power(x, fifth, u)
    crest = shifted.argmax()
    highest = max(sidelobe_db(shifted[crest:]), sidelobe_db(shifted[crest::-1]))
    plain = sidelobe_db(power(x, ones / 41, u[4000:]))
    mirror = power(x, third, [-np.sin(np.radians(15.23))])[0]
    tapered = taylor(20, 4, 30)
    c = rows(line(20), np.sin(np.radians([33, 58])))
    groups = np.kron(np.eye(4), np.ones((5, 1))) * tapered[:, None]
    return dict.fromkeys(("fig-3-null", "fig-4-null", "fig-5-null"), NULL) | {
        "fig-1": db(power(x, w20, sector).max() / power(x, after, sector).max()),
        "replica": 1,
        "fig-3-odd": 0,
        "fig-3-pair": -1,
        "fig-3-mirror": db(mirror / abs(third.sum()) ** 2),
        "fig-3-phase": abs(np.angle(third, deg=True)).max(),
        "fig-4-change": change(fourth, w20),
        "fig-4-lopsided": abs(lopsided - lopsided[::-1]).max() / lopsided[4000],
        "fig-5-change": change(fifth, ones),
        "fig-5-loss": -db(abs(fifth.mean()) ** 2),
        "fig-5-sidelobe": highest - db(shifted[4000]) - plain,
        "fig-5-lobe": lobe(x, ones, 5.8),
        "fig-6-lobe-33": lobe(line(20), tapered, 33),
        "fig-6-lobe-58": lobe(line(20), tapered, 58),
        "fig-6-change": selected(0, 1),
        "fig-7-change": controlled(groups / np.linalg.norm(groups, axis=0)),
        "fig-6-edges": selected(0, 1) - min(selected(*p) for p in combinations(range(10), 2)),
    }


def equation_8(n, lobes, level):
    return lobes * np.sqrt(np.pi / 3 * n * 10 ** (level / 10)) * np.exp(-n * 10 ** (level / 10))


def equation_9(n, aperture, level):
    """Rice's integral round the circle |X| = z, along t = Lu."""
    t = np.linspace(1, aperture, 20 * aperture)[:, None]
    angle = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    z = n * 10 ** (level / 20)
    mean = n * np.sinc(t)
    slope = n * (np.cos(np.pi * t) - np.sinc(t)) / t
    density = np.exp(-(z**2 - 2 * z * mean * np.cos(angle) + mean**2) / n) / (np.pi * n)
    spread = np.pi * np.sqrt(n / 6)
    drift = slope * np.cos(angle) / spread
    outward = spread * (norm.pdf(drift) + drift * norm.cdf(drift))
    return np.trapezoid(2 * np.pi * z * (density * outward).mean(axis=1), t[:, 0])


def levels(n, aperture, chance):
    def level(upcrossings):
        return brentq(lambda at: upcrossings(at) - chance, db(4 / n), 0, xtol=1e-5)

    b = -np.log(1 - (1 - chance) ** (1 / aperture))
    return {
        f"eq-8-{n}-{chance}": level(lambda at: equation_8(n, aperture - 1, at)),
        f"eq-9-{n}-{chance}": level(lambda at: equation_9(n, aperture, at)),
        f"steinberg-{n}-{chance}": db((b + 1 + 2 / b) / n),
    }


def donvito():
    x = layouts(50)
    field = fields(x, 2001, 0, 1 / 2000)
    far = field[:, 200:]
    over = abs(far / 50) ** 2 > 10**-1.3
    slope = np.diff(far.real * 2000).var() / 1e5
    found = {
        "eq-3": field[:, 30].real.mean(),
        "lambda-0": far.real.var(),
        "lambda-2": slope,
        "eq-6": slope,
        "upcrossings": np.sum(over[:, 1:] & ~over[:, :-1]) / 200 / equation_8(50, 90, -13),
    }
    for n, aperture in ((20, 200), (50, 100), (100, 50)):
        x = np.random.default_rng(0).uniform(-aperture / 2, aperture / 2, (5000, n))
        peaks = np.zeros(len(x))
        for values in sweep(x, 12 * (aperture - 1) + 1, 1 / aperture, 1 / (12 * aperture)):
            peaks = np.maximum(peaks, abs(values / n) ** 2)
        for chance in (0.1, 0.3):
            found |= levels(n, aperture, chance)
            found[f"simulated-{n}-{chance}"] = db(np.quantile(peaks, 1 - chance))
    return found


def coherent(n, u, *, a=0.0, sigma=0.0, pinned=False):
    periodic = np.sinc(n * u / 2) / np.sinc(u / 2)
    ends = 2 / n * np.cos(np.pi * (n - 1) * u / 2) if pinned else 0
    return (
        ends + np.sinc(a * u) * np.exp(-((np.pi * sigma * u) ** 2) / 2) * (periodic - ends)
    ) ** 2


def exact_db(n, **options):
    return sidelobe_db(coherent(n, np.linspace(0, min(1, 30 / n), 12_001), **options))


def width(n, **options):
    return 2 * np.degrees(np.arcsin(brentq(lambda u: coherent(n, u, **options) - 0.5, 0, 1 / n)))


def averaged_db(n, samples=10_000, seed=0):
    """The average pattern is the transform of the histogram of all positions."""
    x = sample_positions(PerturbedArray(n, "gaussian", ends="free"), samples, seed=seed).ravel()
    period = 2 ** int(np.ceil(np.log2(32 * n)))
    bins = np.round(x * 256).astype(int) % (256 * period)
    spectrum = np.fft.rfft(np.bincount(bins, minlength=256 * period))[: period + 1]
    return sidelobe_db(abs(spectrum / len(x)) ** 2)


def sallam():
    found = {f"periodic-{n}": exact_db(n) for n in (12, 1000)}
    for n in (12, 100, 1000):
        found[f"uniform-free-{n}"] = exact_db(n, a=2 * n / 3)
        found[f"uniform-pinned-{n}"] = exact_db(n, a=2 * n / 3, pinned=True)
        found[f"wider-{n}"] = width(n, a=2 * n / 3) / width(n, sigma=(n - 1) / 2)
    for n in (12, 50, 100):
        spreads = n * np.arange(1, 76) / 50
        sigma = (n - 1) / 2
        peaks = [exact_db(n, a=a) for a in spreads]
        found[f"best-a-{n}"] = spreads[24 + np.argmin(peaks[24:])]
        found[f"deepest-a-{n}"] = spreads[np.argmin(peaks)]
        found[f"best-sigma-{n}"] = exact_db(n, sigma=1.2 * sigma) - exact_db(n, sigma=sigma)
    runs = {n: [averaged_db(n, seed=seed) for seed in range(5)] for n in (12, 100)}
    for n in (12, 100):
        x = sample_positions(PerturbedArray(n, ends="free"), 201, seed=0)
        patterns = abs(fields(x, 40 * n + 1, 0, 1 / (40 * n)) / n) ** 2
        found[f"single-{n}"] = np.median([sidelobe_db(p) for p in patterns])
        found[f"averaged-{n}"] = middle(runs[n])
        found[f"gaussian-{n}"] = exact_db(n, sigma=(n - 1) / 2)
    found |= {f"averaged-{n}": averaged_db(n) for n in (200, 800)}
    found |= {f"narrower-{n}": width(n, a=2 * n / 3) / width(n) for n in (12, 700)}
    found |= {f"beamwidth-{n}": width(n) for n in (700, 1000)}
    return found | {
        "more-samples": averaged_db(12, 100_000) - np.median(runs[12]),
        "constant-width": width(1000) / width(700),
    }


CALCULATIONS = (bar_ness, steyskal, haupt_shore, donvito, sallam)

if __name__ == "__main__":
    for calculate in CALCULATIONS:
        print(f"    # {calculate.__name__}")
        for key, value in calculate().items():
            figures = [float(f"{v:.7g}") for v in np.atleast_1d(value)]
            print(f'    "{key}": {figures[0] if len(figures) == 1 else tuple(figures)},')
