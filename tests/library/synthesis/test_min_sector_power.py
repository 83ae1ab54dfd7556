from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import minimize

from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, LimitError
from nullsector.metrics import gain_loss_db, sector_power_db
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.regions import Disc, ElevationBand, Sector
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import periodic_line, random_disc, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.moments import sector_power
from nullsector.pattern.targets import sector_rule
from nullsector.studies.compare import compare_methods
from nullsector.synthesis import MinSectorPower, MinVariance, synthesize
from nullsector.synthesis._solvers.forms import DenseForm, LowRankForm, summed
from tests.library.synthesis.support import (
    assert_parallel,
    constrained_minimum,
    level_db,
    line_designs,
    rows,
)
from tests.reference import reference_design


def solve(design, cap=None):
    return synthesize(design, MinSectorPower(cap))


def dense_form(design):
    waves, shares = sector_rule(design, weighted=True, over_band=True)
    array = Response(design)
    mean = array.mean_steering(waves)[0]
    variance = array.error_moments(waves)[1] * array.element_power(waves)
    return (mean.conj().T * shares) @ mean + np.eye(len(design.layout)) * (shares @ variance)


@pytest.mark.parametrize(
    ("high", "plain", "nulled", "least"),
    [
        (0.38, (-9.840, 0), (-22.722, 1.833), (-22.941, 1.501)),
        (0.44, (-12.049, 0), (-12.208, 11.682), (-20.303, 2.982)),
    ],
)
def test_reference_table(high, plain, nulled, least):
    design = reference_design(sectors=[(0.36, high)])
    points = synthesize(design, MinVariance())
    sets = points.unconstrained, points.weights, solve(design).weights
    for weights, expected in zip(sets, (plain, nulled, least), strict=True):
        found = sector_power_db(design, weights), gain_loss_db(design, weights)
        assert found == pytest.approx(expected, abs=6e-4)


@settings(max_examples=15)
@given(line_designs())
def test_no_other_method_gives_less_sector_power(design):
    powers = {
        entry.method.name: sector_power(design, entry.solution.weights)
        for entry in compare_methods(design)
        if entry.solution
    }
    assert len(powers) == 8
    assert powers["min-sector-power"] <= min(powers.values()) * (1 + 1e-9)


ERRORS = Tolerance(0.05, delta_y=0.05, delta_z=0.02, gain_db=0.5, phase_deg=3, failure=0.01)


@pytest.mark.parametrize(
    "design",
    [
        reference_design(tolerance=ERRORS, look=-0.1),
        reference_design(focus=150),
        reference_design(bandwidth=0.02, element=CosineElement(2)),
        reference_design(sectors=[Sector(0.3, 0.4, weight=20), Sector(-0.6, -0.5)]),
        reference_design(sectors=[], nulls=[0.3, 0.5]),
        Design(random_line(200, 100), tolerance=ERRORS, sectors=[(0.3, 0.4)]),
        Design(random_line(200, 100), tolerance=ERRORS, sectors=[(0.3, 0.4)], focus=200),
        Design(random_disc(256, 19), tolerance=ERRORS, sectors=[ElevationBand(0, 10)]),
        Design(random_disc(700, 25), tolerance=ERRORS, sectors=[Disc(0.4, 0.2, 0.1)]),
    ],
)
def test_matches_the_dense_closed_form(design):
    look = Response(design).mean_look
    assert_parallel(solve(design).weights, np.linalg.solve(dense_form(design), look.conj()), 1e-7)


def test_point_nulls_beside_a_sector_are_exact():
    design = reference_design(nulls=[-0.5, 0.7])
    solution = solve(design)
    expected = constrained_minimum(dense_form(design), rows(design, [0, -0.5, 0.7]), [1, 0, 0])
    assert_parallel(solution.weights, expected)
    assert solution.rank == 2
    assert solution.null_depth_db < -250


def test_point_nulls_alone_are_soft_unless_they_have_an_order():
    design = reference_design(sectors=[], nulls=[0.37, Null(-0.5, order=1)])
    soft, hard = level_db(design, solve(design).weights, [0.37, -0.5])
    assert hard < -250 < -80 < soft < -30
    assert solve(replace(design, nulls=list(np.linspace(0.2, 0.9, 30)))).null_depth_db < -5


def test_a_heavier_sector_gets_less_power():
    even, heavy = (
        solve(reference_design(sectors=[Sector(0.3, 0.4, weight=w), Sector(-0.6, -0.5)])).weights
        for w in (1, 30)
    )
    first = reference_design(sectors=[(0.3, 0.4)])
    assert sector_power_db(first, heavy) < sector_power_db(first, even) - 1


@pytest.mark.parametrize("changes", [{}, {"delta": 0}, {"focus": 150}, {"nulls": [-0.5]}])
def test_the_cap_is_met_and_used_up(changes):
    design = reference_design(sectors=[(0.36, 0.44)], **changes)
    assert 1 - 1e-6 < gain_loss_db(design, solve(design, 1.0).weights) <= 1
    np.testing.assert_array_equal(solve(design, 100).weights, solve(design).weights)


def test_no_weights_within_the_cap_do_better():
    design = Design(random_line(8, 10, seed=2), tolerance=Tolerance(0.02), sectors=[(0.2, 0.6)])
    form = dense_form(design)

    def weights(parts):
        free = parts[:7] + 1j * parts[7:]
        return np.append(free, 8 - free.sum())

    found = minimize(
        lambda parts: np.vdot(weights(parts), form @ weights(parts)).real,
        np.repeat([1.0, 0.0], 7),
        constraints={"type": "ineq", "fun": lambda p: 8 * 10**0.05 - (abs(weights(p)) ** 2).sum()},
        tol=1e-12,
    )
    assert sector_power(design, solve(design, 0.5).weights) == pytest.approx(found.fun / 64, 1e-5)


def test_a_cap_of_zero_is_plain_steering_or_a_refusal():
    np.testing.assert_allclose(solve(reference_design(), 0).weights, 1, atol=1e-6)
    with pytest.raises(InfeasibleError, match="cannot be capped at 0 dB"):
        solve(reference_design(look=0.2), 0)


def test_without_errors_the_null_is_deep_and_the_beam_survives():
    design = reference_design(0)
    weights = solve(design).weights
    assert sector_power_db(design, weights) < -95
    assert gain_loss_db(design, weights) < 4
    np.testing.assert_allclose(solve(reference_design(1e-9)).weights, weights, atol=1e-6)


def test_a_grating_lobe_in_the_sector_gets_a_warning():
    design = Design(periodic_line(8, 1.0), look=0.5, sectors=[(-0.6, -0.43)])
    assert "holds a grating lobe" in solve(design).warnings[0]


def test_too_many_beams_on_a_huge_array_are_refused_at_once():
    with pytest.raises(LimitError, match="smaller sectors"):
        solve(Design(periodic_line(20_000), sectors=[(0.1, 0.9)]))


@pytest.mark.parametrize(("rank", "kind"), [(20, LowRankForm), (300, DenseForm)])
def test_many_rows_are_summed_in_the_smaller_shape(rank, kind):
    rng = np.random.default_rng(0)
    mixed = rng.normal(size=(2000, rank)) @ np.exp(2j * np.pi * rng.random((rank, 600)))
    form = summed(np.split(mixed, 20), 600, 1e-9)
    weights = np.exp(2j * np.pi * rng.random(600))
    assert isinstance(form, kind)
    assert form.value(weights) == pytest.approx((abs(mixed @ weights) ** 2).sum(), rel=1e-9)


@pytest.mark.parametrize(
    ("size", "errors"),
    [
        (30, {"panel_size": 8, "panel_delta_z": 0.03, "panel_delta": 0.02, "panel_tilt_deg": 1}),
        (100, {"panel_size": 8, "panel_phase_deg": 5, "panel_gain_db": 1, "panel_failure": 0.02}),
        (100, {"panels": [n % 7 for n in range(100)], "panel_tilt_deg": 0.1}),
    ],
)
def test_panels_solved_block_by_block_give_the_optimum_of_the_whole_form(size, errors):
    tolerance = Tolerance(0.01, phase_deg=1, shared=SharedErrors(**errors))
    design = Design(periodic_line(size), tolerance=tolerance, sectors=[(0.3, 0.42)], dead=[5])
    array = Response(design)
    (waves, shares) = sector_rule(design)
    mean = array.mean_steering(waves)[0]
    (diagonal, rows) = array.variance_form(waves, shares)
    form = mean.conj().T * shares @ mean + rows.conj().T @ rows + np.eye(size) * diagonal
    expected = constrained_minimum(form, np.array([array.mean_look, np.eye(size)[5]]), [1, 0])
    assert_parallel(synthesize(design, MinSectorPower()).weights, expected, 1e-5)
