import mpmath
import numpy as np
import pytest
from hypothesis import given

from nullsector.engine.response import Response
from nullsector.model.design import Design
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.synthesis import MinVariance, synthesize
from tests.library.synthesis.support import (
    assert_parallel,
    constrained_minimum,
    level_db,
    line_designs,
    rows,
    sines,
    spherical_rows,
)
from tests.reference import X, reference_design

NULLS = np.linspace(0.36, 0.38, 5)


def variance(design, weights, u):
    wave = np.array([[u, 0, np.sqrt(1 - u * u)]])
    return Response(design).moments(weights, wave)[1][0, 0] / Response(design).beam_power(weights)


def test_reference_weights():
    design = reference_design()
    solution = synthesize(design)
    expected = [1.4707950358 - 0.2906525453j, 0.7866399822 + 0.3996941850j]
    np.testing.assert_allclose(solution.weights[[0, -1]], expected, atol=2e-10, rtol=0)
    assert Response(design).beam_power(solution.weights) / 400 == pytest.approx(
        0.6557570348, abs=1e-10
    )
    np.testing.assert_allclose(solution.null_waves[:, 0], NULLS, rtol=1e-15)
    assert solution.null_waves[[0, -1], 0].tolist() == [0.36, 0.38]
    np.testing.assert_allclose(solution.unconstrained, 1)
    assert (solution.rank, solution.warnings) == (5, ())


@pytest.mark.parametrize(
    ("pdf", "expected"),
    [
        ("uniform", (0.00533856, 0.03257405)),
        ("gaussian", (0.01482354, 0.06052905)),
        ("triangular", (0.00270314, 0.01785186)),
        ("laplace", (0.02469776, 0.06478528)),
    ],
)
def test_reference_variance(pdf, expected):
    design = reference_design(pdf=pdf)
    weights = synthesize(design).weights
    assert [variance(design, weights, u) for u in (0.37, 1)] == pytest.approx(expected, abs=1e-8)


def test_reference_off_broadside():
    design = reference_design(look=0.2)
    weights = synthesize(design).weights
    assert variance(design, weights, 0.37) == pytest.approx(0.00445783, abs=1e-8)
    assert Response(design).beam_power(weights) / 400 == pytest.approx(0.78531301, abs=1e-8)


def test_eight_close_nulls_are_all_below_200_db():
    nulls = sines(*(20 + 0.5 * np.arange(8)))
    design = Design(periodic_line(16), nulls=nulls)
    solution = synthesize(design)
    assert level_db(design, solution.weights, nulls).max() < -200
    assert solution.null_depth_db < -200


def test_nearly_dependent_nulls_match_50_digit_arithmetic():
    design = Design(random_line(100, 100, seed=1), sectors=[(0.3, 0.4)])
    solution = synthesize(design)
    assert solution.rank == 21
    with mpmath.workdps(50):
        x = [mpmath.mpf(float(p)) for p in design.layout.positions[:, 0]]
        a = mpmath.matrix(
            [[mpmath.expjpi(2 * p * float(u)) for p in x] for u in solution.null_waves[:, 0]]
        )
        ones = mpmath.ones(100, 1)
        exact = ones - a.H * mpmath.lu_solve(a * a.H, a * ones)
    assert_parallel(solution.weights, np.array([complex(w) for w in exact]), 1e-5)


def test_nulls_denser_than_the_rank_lose_no_depth():
    design = reference_design(null_spacing=0.0002)
    solution = synthesize(design)
    assert len(solution.null_waves) == 101
    assert solution.rank < 20
    assert level_db(design, solution.weights, np.linspace(0.36, 0.38, 999)).max() < -200


@pytest.mark.parametrize(("spacing", "twin"), [(0.5, 0.3), (1.0, -0.7), (1000.0, 0.301)])
def test_a_repeated_or_aliased_null_counts_once(spacing, twin):
    layout = periodic_line(9, spacing)
    once, twice = (
        synthesize(Design(layout, look=0.0004, nulls=nulls)) for nulls in ([0.3], [0.3, twin])
    )
    assert twice.rank == 1
    np.testing.assert_allclose(twice.weights, once.weights, atol=1e-10)


def test_beam_and_null_are_not_mirrored():
    look, null = sines(20, -35)
    design = Design(periodic_line(16), look=look, nulls=[null])
    levels = level_db(design, synthesize(design).weights, [null, -null, -look])
    assert levels[0] < -250 < -60 < levels[1]
    assert levels[2] < -10


def test_a_null_where_eta_vanishes_is_kept_with_a_warning():
    design = Design(periodic_line(15), tolerance=Tolerance(1.0), nulls=[0.5])
    solution = synthesize(design)
    assert level_db(design, solution.weights, 0.5) < -250
    (warning,) = solution.warnings
    assert "u = 0.5" in warning
    assert "buys nothing" in warning


@given(line_designs())
def test_is_the_minimum_norm_solution(design):
    solution = synthesize(design)
    constraints = rows(design, [design.look.u, *solution.null_waves[:, 0]])
    assert_parallel(solution.weights, np.linalg.pinv(constraints)[:, 0], 1e-8)


def test_fresnel_weights_fall_short_on_spherical_paths():
    design = reference_design(0, focus=500, spreading=False)
    exact = synthesize(design)
    fresnel = synthesize(design, MinVariance(fresnel=True))
    assert level_db(design, exact.weights, NULLS).max() < -200
    assert level_db(design, fresnel.weights, NULLS).max() == pytest.approx(-21.0, abs=0.05)
    assert fresnel.null_depth_db == pytest.approx(-21.0, abs=0.05)
    assert "-21.0 dB" in fresnel.warnings[0]


def test_near_field_is_a_weighted_minimum_norm():
    design = reference_design(focus=120, spreading=False)
    u = np.array([0, *NULLS])[:, None]
    across = 120 * u - X
    eta = np.sinc(2 * 0.2 * across / np.hypot(across, 120 * np.sqrt(1 - u**2)))
    form = np.diag((1 - eta[1:] ** 2).mean(axis=0))
    expected = constrained_minimum(form, eta * spherical_rows(design, u[:, 0]), np.eye(6)[0])
    assert_parallel(synthesize(design).weights, expected, 1e-7)


def test_a_distant_focus_meets_the_far_field():
    far, near = (synthesize(reference_design(focus=focus)).weights for focus in (None, 1e12))
    np.testing.assert_allclose(near, far, atol=1e-6)
