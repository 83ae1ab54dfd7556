"""Each accelerator on a job that users do, switched off and on.

One earns its place if it halves the job's time, and saves a fifth of a second.
"""

import os
import sys
from functools import partial
from unittest import mock

import numpy as np
import scipy
from threadpoolctl import threadpool_limits

import nullsector as ns
from benchmarks.report import best_times, row
from nullsector._kernel import phasors
from nullsector.engine.fast.support import ACCELERATORS
from nullsector.montecarlo.sector_peaks import PeakSampler

ALONG_X = ns.Tolerance(0.1)
IN_PLANE = ns.Tolerance(0.02, delta_y=0.02)
HORIZON = [ns.ElevationBand(0, 10)]


def _steered(design):
    return ns.Problem(design).look.conj()


def _exact(design):
    return ns.moments(design, _steered(design), ns.beam_cut(design))


def _simulated(design, samples):
    return ns.simulate(design, _steered(design), ns.beam_cut(design), samples=samples)


def _builds(design):
    return ns.sample_patterns(design, _steered(design), ns.beam_cut(design), count=10)


def _yield(design, samples):
    return ns.estimate_yield(design, _steered(design), ns.Requirement(-20), samples=samples)


def _map(design):
    return ns.power_map(design, _steered(design))


def _metrics(design):
    return ns.measure(design, _steered(design))


def _least_power(design):
    return ns.synthesize(design, ns.MinSectorPower())


def _line(elements, **fields):
    return ns.Design(ns.random_line(elements, elements), tolerance=ALONG_X, **fields)


def _station(elements, across):
    """A dense core with a few far elements on uneven ground, as radio telescopes have."""
    draws = np.random.default_rng(0).random((3, elements))
    places = across / 2 * draws[0] ** 3 * np.exp(2j * np.pi * draws[1])
    return ns.Layout(np.column_stack([places.real, places.imag, 5 * draws[2]]))


def _masked_grid():
    errors = ns.Tolerance(0.01, delta_y=0.01, phase_deg=3, gain_db=0.5)
    return ns.Design(ns.grid(1024), tolerance=errors, look=0.5, mask=ns.Mask(-22, 0.12))


def _largest_delta():
    design = ns.Design(ns.random_disc(128, 12), tolerance=IN_PLANE, sectors=HORIZON)
    return ns.max_delta(design, ns.Requirement(-20), ns.MinSectorPower(), samples=10_000)


def _panels():
    shared = ns.SharedErrors(panel_size=(4, 4), panel_delta_z=0.01, panel_tilt_deg=0.2)
    errors = ns.Tolerance(0.01, shared=shared)
    return ns.Design(ns.grid(1024), tolerance=errors, sectors=[ns.Disc(0.5, 0.2, 0.2)])


# Each job makes its design afresh, so that no result is kept from the turn before.
JOBS = {
    "array_factor": ("Exact curves of 2,000 elements", lambda: _exact(_line(2000))),
    "cut_sums": ("Ten builds of 1,000 elements", lambda: _builds(_line(1000))),
    "interpolated_fields": (
        "200 samples of 300 elements with a focus",
        lambda: _simulated(_line(300, focus=1000), 200),
    ),
    "pair_estimator": (
        "100,000 samples of the default design",
        lambda: _simulated(ns.Design(ns.random_line(20, 100), tolerance=ALONG_X), 100_000),
    ),
    "spectrum_estimator": (
        "2,000 samples, 1,000 elements",
        lambda: _simulated(_line(1000), 2000),
    ),
    "coarse_by_keys": (
        "The yield of a region, 100 elements with a focus",
        lambda: _yield(
            ns.Design(ns.grid(100), tolerance=IN_PLANE, focus=50, sectors=[ns.Disc(0.5, 0, 0.3)]),
            2000,
        ),
    ),
    "coarse_by_transform": ("The yield of a mask, 32 × 32", lambda: _yield(_masked_grid(), 200)),
    "change_bound": ("The largest δ of a disc of 128, for the horizon", _largest_delta),
    "sky_tiles": (
        "A map of 256 elements over 60 λ",
        lambda: _map(ns.Design(ns.random_disc(256, 60), tolerance=IN_PLANE)),
    ),
    "near_tiles": (
        "A map of 256 elements over 60 λ, with a focus",
        lambda: _map(ns.Design(ns.random_disc(256, 60), tolerance=IN_PLANE, focus=300)),
    ),
    "coarse_search": (
        "The metrics of a station 1,400 λ across",
        lambda: _metrics(ns.Design(_station(128, 1400))),
    ),
    "cones": (
        "The metrics of 1,000 cosine elements on a line",
        lambda: _metrics(_line(1000, element=ns.CosineElement())),
    ),
    "pair_sums": (
        "The metrics of that station, with errors",
        lambda: _metrics(ns.Design(_station(128, 1400), tolerance=ns.Tolerance(0.01))),
    ),
    "ring_sums": (
        "Least power over the horizon, a station 700 λ across",
        lambda: _least_power(ns.Design(_station(128, 700), tolerance=IN_PLANE, sectors=HORIZON)),
    ),
    "panel_power": ("Least sector power, 64 panels", lambda: _least_power(_panels())),
}


def _earns(name, words, off, on):
    figure = f"{off / on:.1f} times ({off:.2f} s, {on:.2f} s)"
    return row(f"{name}: {words}", figure, "2 times, and 0.2 s", off >= max(2 * on, on + 0.2))


def _switched_off(name, job):
    with mock.patch.dict(os.environ, NULLSECTOR_PLAIN=name):
        job()


def _phasor_table() -> bool:
    def job():
        design = ns.Design(ns.random_disc(2000, 140), sectors=[ns.Disc(0.5, 0, 0.3)])
        ns.sector_power_db(design, np.ones(2000))

    def without():
        with mock.patch.object(phasors, "_WORTH_A_TABLE", np.inf):
            job()

    words = "The mean level in a region, 2,000 elements"
    return _earns("The table of phasors", words, *best_times(without, job, rounds=2))


def _peak_against_an_fft() -> bool:
    design = _masked_grid()
    weights = ns.synthesize(design, ns.LeastSquares(ns.Taylor(30))).weights
    sampler = PeakSampler(design, weights, seed=0)
    square = weights.reshape(32, 32).astype(np.complex64)
    peaks, ffts = best_times(
        lambda: list(sampler.slices(300, None)),
        lambda: [scipy.fft.fft2(square, (128, 128)) for _ in range(300)],
    )
    figure = f"{peaks / ffts:.1f} times ({peaks / 0.3:.2f} ms, {ffts / 0.3:.3f} ms)"
    name = "One build's peak on 32 × 32, against a 128 × 128 FFT"
    return row(name, figure, "at most 15", peaks <= 15 * ffts)


def main(names: list[str]) -> bool:
    met = []
    with threadpool_limits(1):
        for name in names or [each.name for each in ACCELERATORS]:
            words, job = JOBS[name]
            off, on = best_times(partial(_switched_off, name, job), job, rounds=2)
            met.append(_earns(name, words, off, on))
        met += [_phasor_table(), _peak_against_an_fft()]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
