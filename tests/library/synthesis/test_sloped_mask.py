"""The mask method and the search of states under a mask that slopes, against cvxpy."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

import nullsector as ns
from tests.library import brute
from tests.library.sloped import mask_db, masked_waves

SLOPE = ns.Mask(corners=[(9, -15), (20, -28), (60, -34)])
LINE = ns.Design(ns.periodic_line(20), look=0.3, mask=SLOPE)
PLANE = ns.Design(ns.grid(25), look=(0.2, -0.1), mask=ns.Mask(corners=[(30, -12), (60, -24)]))
PHASE_RMS = np.radians(3)


def terms(design, waves):
    return np.exp(2j * np.pi * waves @ design.layout.positions.T)


def excess_db(design, weights, kappa, waves):
    """With phase errors alone, the mean is exp(−s²/2) f and the variance is (1 − exp(−s²)) ‖w‖²."""
    spread = kappa * np.sqrt(np.expm1(PHASE_RMS**2)) * np.linalg.norm(weights)
    heights = (abs(terms(design, waves) @ weights) + spread) / abs(
        terms(design, design.look_wave) @ weights
    )
    return (20 * np.log10(heights) - mask_db(design, waves)).max()


def cvxpy_excess_db(design, kappa, waves):
    w = cp.Variable(len(design.layout), complex=True)
    t = cp.Variable()
    length = cp.Variable()
    spread = kappa * np.sqrt(np.expm1(PHASE_RMS**2)) * length
    rules = [
        terms(design, design.look_wave) @ w == 1,
        cp.norm(w) <= length,
        cp.abs(terms(design, waves) @ w) + spread <= t * 10 ** (mask_db(design, waves) / 20),
    ]
    cp.Problem(cp.Minimize(t), rules).solve(
        cp.CLARABEL, tol_gap_rel=1e-5, tol_gap_abs=1e-5, tol_feas=1e-6
    )
    return 20 * np.log10(t.value)


@pytest.mark.parametrize(
    ("design", "kappa", "step_deg"),
    [
        (LINE, 0, 0.1),
        (LINE, 1.5, 0.1),
        (replace(LINE, bandwidth=0.06), 1.5, 0.3),
        (replace(LINE, mask=ns.Mask(corners=[(9, -15), (30, -20), (30.01, -35)])), 1.5, 0.1),
        (PLANE, 1.5, 3),
    ],
)
def test_it_is_cvxpys_optimum_between_the_samples_too(design, kappa, step_deg):
    design = replace(design, tolerance=ns.Tolerance(phase_deg=3))
    weights = ns.synthesize(design, ns.UnderMask(kappa=kappa)).weights
    best = cvxpy_excess_db(design, kappa, masked_waves(design, step_deg, 3))
    found = excess_db(design, weights, kappa, masked_waves(design, step_deg / 4, 9))
    assert found == pytest.approx(best, abs=0.03)


def test_in_dbi_the_mask_and_a_sector_get_the_same_margin():
    mask = ns.Mask(corners=[(9, -2), (60, -20)], dbi=True)
    design = replace(LINE, mask=mask, sectors=[ns.Sector(-0.6, -0.5, level_db=-45)])
    weights = ns.synthesize(design, ns.UnderMask()).weights
    waves = masked_waves(design, 0.02)
    gains_db = brute.level_db(design, weights, waves) + brute.directivity_db(design, weights)
    sector = brute.level_db(design, weights, brute.unit(np.linspace(-0.6, -0.5, 400))).max()
    assert (gains_db - mask_db(design, waves)).max() == pytest.approx(sector + 45, abs=0.05)


def test_a_missed_mask_in_dbi_is_reported_with_its_true_shortfall():
    design = replace(LINE, mask=ns.Mask(corners=[(4, -5), (60, -20)], dbi=True))
    solution = ns.synthesize(design, ns.UnderMask())
    missed_db = -ns.margins(design, solution.weights).worst.margin_db
    (warning,) = [each for each in solution.warnings if "miss the specification" in each]
    assert f"by {missed_db:.1f}" in warning or f"by {missed_db:.2f}" in warning
    assert "start the mask further out than 4°" in warning


def test_the_search_of_states_follows_the_slope():
    def margin_db(searched, rounding):
        quantiser = ns.Quantiser(phase_bits=4, rounding=rounding)
        weights = ns.synthesize(
            searched, ns.LeastSquares(ns.Taylor(30)), quantiser=quantiser
        ).weights
        waves = masked_waves(design, 0.05)
        return (mask_db(design, waves) - brute.level_db(design, weights, waves)).min()

    design = replace(LINE, layout=ns.periodic_line(32), look=0.33)
    flat = replace(design, mask=ns.Mask(corners=[(9, -15)]))
    searched = margin_db(design, "search")
    assert searched > margin_db(design, "nearest") + 1
    assert searched > margin_db(flat, "search") + 1
