"""The results of a wide spread of designs, through the interface of the first release alone.

`python -m tests.released.first.results COUNT` prints them. results.json is from that release.
"""

import json
import sys
from dataclasses import replace

import numpy as np

import nullsector as ns


def problem(seed):
    rng = np.random.default_rng(seed)

    def one_of(*options):
        return options[rng.integers(len(options))]

    planar = seed % 3 == 0
    if planar:
        heights = ns.random_disc(40, 6, seed=seed).positions + rng.random((40, 3)) * (0, 0, 0.3)
        layout = one_of(ns.grid(49), ns.random_disc(48, 7, seed=seed), ns.Layout(heights))
        sector = one_of(ns.Disc(0.5, 0.4, 0.06), ns.Rectangle(-0.7, -0.6, 0.1, 0.2))
    else:
        layout = one_of(ns.periodic_line(32), ns.random_line(30, 40, seed=seed))
        sector = one_of(ns.Sector(0.5, 0.55), ns.Sector(-0.42, -0.4))
    delta = one_of(0.0, 0.01, 0.05, 0.2)
    others = one_of({}, {}, {"phase_deg": 3, "gain_db": 0.5}, {"failure": 0.02}, {"delta_z": 0.02})
    pdf = one_of("uniform", "gaussian", "triangular", "laplace")
    angles = np.linspace(-90, 90, 19)
    table = np.cos(np.radians(angles))[:, None] + 0.2 + 0.05 * rng.random(len(layout))
    design = ns.Design(
        layout,
        tolerance=ns.Tolerance(delta, pdf, delta_y=delta * planar, **others),
        look=one_of(0.0, 0.1),
        sectors=[sector],
        nulls=one_of([], [], [0.8]),
        focus=one_of(None, None, None, 400.0),
        bandwidth=one_of(0, 0, 0, 0.01),
        element=one_of(
            None, None, ns.CosineElement(), ns.TabulatedElement(table, angles_deg=angles)
        ),
    )
    taper = one_of(ns.Uniform(), ns.Chebyshev(25), ns.Taylor(30))
    tapered = (ns.LeastSquares, ns.MaxSinr, ns.SelectedElements, ns.Subarrays)
    methods = (
        ns.MinVariance(),
        ns.MinSectorPower(),
        ns.MaxGain(),
        *(kind(taper) for kind in tapered),
    )
    return design, one_of(*methods), one_of(None, None, None, ns.Quantiser(6))


def results(seed):
    design, method, quantiser = problem(seed)
    if hasattr(design, "spreading"):
        # That release's near field was of the phase alone.
        design = replace(design, spreading=False)
    try:
        weights = ns.synthesize(design, method, quantiser=quantiser).weights
    except ns.NullsectorError as refusal:
        return {"refusal": type(refusal).__name__}
    cut, metrics = ns.Cut(-0.9, 0.95, 5), ns.measure(design, weights)
    built = ns.estimate_yield(design, weights, ns.Requirement(-20, 0.5), samples=40, seed=seed)
    found = {
        "weights": [*weights[:3].real, *weights[:3].imag],
        "exact": ns.moments(design, weights, cut).power,
        "simulated": ns.simulate(design, weights, cut, samples=50, seed=seed).power,
        "levels_db": [metrics.sector_power_db, metrics.peak_sidelobe_db, metrics.directivity_db],
        "peaks_db": [metrics.sector_peak_db, built.median_db],
    }
    return {name: [float(f"{value:.7g}") for value in values] for name, values in found.items()}


if __name__ == "__main__":
    print("[" + ",\n".join(json.dumps(results(seed)) for seed in range(int(sys.argv[1]))) + "]")
