"""Warnings of noise in measured data, and of a mask that starts on the beam's skirt."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.model.antennas.far_field_cuts import FarFieldCut
from nullsector.model.antennas.noise import pattern_noise
from tests.library.embedded import Embedded

LINE = ns.periodic_line(16)
TRUTH = Embedded(LINE, ns.DipoleCoupling().matrix(LINE))
SECTOR = [(0.42, 0.52)]


def noise(shape, rms, seed=0):
    parts = np.random.default_rng(seed).normal(scale=rms / 2**0.5, size=(2, *shape))
    return parts[0] + 1j * parts[1]


def along_the_cut(angles):
    theta = np.radians(angles)
    return TRUTH.field(np.c_[np.sin(theta), 0 * theta, np.cos(theta)])


def table(step=2, rms=0.03, seed=0):
    angles = np.arange(-90, 90.01, step)
    values = along_the_cut(angles)
    return ns.TabulatedElement(values + noise(values.shape, rms, seed), angles_deg=angles)


def far_fields(rms):
    theta, phi = np.meshgrid(np.arange(0, 91, 2), np.arange(0, 360, 5), indexing="ij")
    t, p = np.radians([theta, phi])
    directions = np.stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)], axis=-1)
    scalar = TRUTH.field(directions.reshape(-1, 3)).T.reshape(16, *t.shape)
    fields = np.array([scalar * np.sin(p), scalar * np.cos(p)])
    fields += noise(fields.shape, rms / 2**0.5)
    return ns.FarFieldElement(*fields, theta_deg=theta[:, 0], phi_deg=phi[0])


def one_cut(rms):
    angles = np.arange(-90.0, 91, 2)
    across = along_the_cut(angles).T
    fields = np.array([0 * across, across + noise(across.shape, rms)])[:, None]
    return FarFieldCut(fields, angles, None, 1e-4)


def floor_db(solution):
    said = [re.search(r"floor of about (-\d+) dB", warning) for warning in solution.warnings]
    return next((float(found[1]) for found in said if found), None)


def true_db(solution):
    return ns.sector_power_db(ns.Design(LINE, element=TRUTH, sectors=SECTOR), solution.weights)


def solved(element, **options):
    design = ns.Design(LINE, element=element, sectors=SECTOR, **options)
    return design, ns.synthesize(design, ns.MinSectorPower())


@settings(max_examples=20, deadline=None)
@given(st.sampled_from([0.25, 1, 2, 3]), st.floats(-60, -20), st.integers(0, 99))
def test_the_noise_that_was_added_is_found(step, noise_db, seed):
    found = pattern_noise(table(step, 10 ** (noise_db / 20), seed), LINE)
    variance = found.variance_near(np.array([[0.0, 0.0, 1.0]]))
    assert ns.db(variance) == pytest.approx(noise_db, abs=2.5)


@pytest.mark.parametrize("make", [lambda rms: table(rms=rms), far_fields, one_cut])
def test_the_floor_is_near_the_true_level_of_weights_that_fit_the_noise(make):
    design, solution = solved(make(0.03))
    assert ns.sector_power_db(design, solution.weights) < true_db(solution) - 10
    assert true_db(solution) - 2 < floor_db(solution) < true_db(solution) + 6
    assert floor_db(solved(make(0))[1]) is None


def test_noise_that_a_fine_table_has_smoothed_over_its_rows_is_found_too():
    angles = np.arange(-90, 90.01, 0.25)
    values = along_the_cut(angles)
    smooth = noise((len(angles) + 3, 16), 0.03)
    smooth = sum(smooth[start:][: len(angles)] for start in range(4)) / 2
    found = pattern_noise(ns.TabulatedElement(values + smooth, angles_deg=angles), LINE)
    assert ns.db(found.variance_near(np.array([[0.0, 0.0, 1.0]]))) == pytest.approx(-30.5, abs=2)


def test_roughness_that_all_elements_share_sets_no_floor():
    angles = np.arange(-90, 90.01, 2)
    shared = 1 + noise((len(angles), 1), 0.03)
    for values in (shared, shared * np.linspace(0.8, 1.2, 16)):
        assert floor_db(solved(ns.TabulatedElement(values, angles_deg=angles))[1]) is None


def test_noise_far_under_the_errors_gets_no_warning():
    assert floor_db(solved(table(rms=0.003), tolerance=ns.Tolerance(0.05))[1]) is None


def test_the_errors_that_the_warning_names_give_a_level_that_the_real_array_keeps():
    gains = []
    for seed in range(8):
        _, naive = solved(table(step=1, seed=seed))
        sizes = re.search(r"([\d.]+) dB in gain and ([\d.]+)° in phase", " ".join(naive.warnings))
        errors = ns.Tolerance(gain_db=float(sizes[1]), phase_deg=float(sizes[2]))
        design, robust = solved(table(step=1, seed=seed), tolerance=errors)
        assert floor_db(robust) is None
        assert true_db(robust) < ns.sector_power_db(design, robust.weights) + 2
        gains.append(true_db(naive) - true_db(robust))
    assert np.mean(gains) > 2


def test_an_s_matrix_that_is_not_reciprocal_sets_a_floor():
    clean = 0.8 * ns.DipoleCoupling().scattering(LINE)
    real = ns.Design(LINE, coupling=ns.SMatrixCoupling(clean), sectors=SECTOR)
    assert floor_db(ns.synthesize(real, ns.MinSectorPower())) is None
    floors = []
    levels = []
    for seed in range(12):
        measured = ns.SMatrixCoupling(clean + noise(clean.shape, 0.003, seed))
        solution = ns.synthesize(replace(real, coupling=measured), ns.MinSectorPower())
        floors.append(floor_db(solution))
        levels.append(10 ** (ns.sector_power_db(real, solution.weights) / 10))
    assert np.mean(floors) == pytest.approx(ns.db(np.mean(levels)), abs=3)


def fitting_width(design, method):
    said = " ".join(ns.synthesize(design, method).warnings)
    found = re.search(r"cuts the beam's skirt.*half-width of ([\d.]+) fits", said)
    return found and float(found[1])


def test_the_width_that_fits_a_chebyshev_taper_is_dolphs():
    design = ns.Design(ns.periodic_line(64), tolerance=ns.Tolerance(0.005), mask=ns.Mask(-20))
    dolph = 2 / np.pi * np.arccos(1 / np.cosh(np.arccosh(100) / 63))
    assert fitting_width(design, ns.LeastSquares(ns.Chebyshev(40))) == pytest.approx(dolph, 0.03)


@pytest.mark.parametrize(
    ("layout", "options"),
    [
        (ns.periodic_line(64), {"look": 0.5, "bandwidth": 0.04}),
        (ns.periodic_line(24), {"look": 0.3, "element": ns.CosineElement()}),
        (ns.grid(16 * 10, columns=16), {"look": (0.2, 0.1)}),
    ],
)
def test_with_the_width_that_fits_the_mask_is_met(layout, options):
    design = ns.Design(layout, mask=ns.Mask(-18), **options)
    method = ns.LeastSquares(ns.Chebyshev(45))
    weights = ns.synthesize(design, method).weights
    assert ns.margins(design, weights).worst.margin_db < 0
    wider = replace(design, mask=ns.Mask(-18, fitting_width(design, method)))
    assert ns.margins(wider, weights).worst.margin_db > 20
    assert fitting_width(wider, method) is None


@pytest.mark.parametrize(
    "method", [ns.MinVariance(), ns.LeastSquares(ns.Chebyshev(28)), ns.UnderMask(kappa=1)]
)
@pytest.mark.parametrize("mask", [ns.Mask(-20), ns.Mask(-26)])
def test_a_skirt_that_is_not_the_fault_is_not_blamed(method, mask):
    design = ns.Design(ns.periodic_line(32), tolerance=ns.Tolerance(0.005), mask=mask)
    assert fitting_width(design, method) is None
