import mpmath
import numpy as np
import pytest
from scipy.integrate import simpson

from nullsector.model.antennas.elements import CosineElement, TabulatedElement
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, Sector
from nullsector.model.standard_layouts import periodic_line, random_disc, random_line
from nullsector.model.tapers import Chebyshev, GivenWeights, Taylor
from nullsector.synthesis import LeastSquares, MaxGain, MaxSinr, MinVariance, synthesize
from tests.library.synthesis.support import assert_parallel, constrained_minimum, level_db, rows

UNEVEN = Design(random_line(12, 8, seed=3, min_spacing=0.35), look=0.1, nulls=[0.45, -0.6])
U = np.linspace(-1, 1, 4001)


def nearest(form, constraints, quiescent):
    return quiescent + constrained_minimum(form, constraints, -constraints @ quiescent)


def gram(responses, u=U):
    return simpson(responses.conj()[:, :, None] * responses[:, None, :], x=u, axis=0) / 2


def test_four_nulls_cancel_32_db_as_in_the_paper():
    design = Design(periodic_line(41), nulls=[0.22, 0.24, 0.26, 0.28])
    solution = synthesize(design, LeastSquares(Chebyshev(20)))
    sector = rows(design, np.linspace(0.22, 0.28, 6001))
    quiescent = solution.unconstrained
    perturbed = solution.unconstrained + solution.perturbation
    fall = abs(sector @ quiescent).max() / abs(sector @ perturbed).max()
    assert 20 * np.log10(fall) == pytest.approx(31.85, abs=0.006)


@pytest.mark.parametrize(("order", "change"), [(0, 0.0081831), (1, 0.0100848), (2, 0.0499436)])
def test_reference_derivative_nulls(order, change):
    design = Design(periodic_line(41), nulls=[Null(0.25, order=order)])
    solution = synthesize(design, LeastSquares(Chebyshev(20)))
    assert solution.change == pytest.approx(change, abs=5e-8)
    assert solution.rank == order + 1


def test_a_null_of_order_30_matches_100_digit_arithmetic():
    design = Design(random_line(60, 40, seed=1), nulls=[Null(0.6, order=30)])
    with mpmath.workdps(100):
        x = [mpmath.mpf(float(p)) for p in design.layout.positions[:, 0]]
        phasors = [mpmath.expjpi(2 * p * 0.6) for p in x]
        powers = mpmath.matrix([[(p / 20) ** k for p in x] for k in range(31)])
        fit = powers.T * mpmath.lu_solve(powers * powers.T, powers * mpmath.matrix(phasors))
        exact = np.array([complex(1 - f / a) for f, a in zip(fit, phasors, strict=True)])
    assert_parallel(synthesize(design, LeastSquares()).weights, exact, 1e-7)


HILLY = Layout(random_disc(40, 6).positions + np.outer(np.cos(np.arange(40)), [0, 0, 0.8]))


@pytest.mark.parametrize(
    ("layout", "focus", "v", "rank"),
    [
        (random_disc(40, 6), None, 0.3, 10),
        (HILLY, None, 0.3, 10),
        (HILLY, 12, 0.3, 10),
        (random_line(20, 6), 9, 0.0, 4),
        (random_line(20, 6), 9, 0.3, 4),
        (random_line(20, 6), None, 0.3, 4),
    ],
)
def test_a_null_of_order_three_rises_as_the_fourth_power(layout, focus, v, rank):
    design = Design(layout, nulls=[Null(0.5, v, order=3)], focus=focus)
    solution = synthesize(design, LeastSquares())
    assert solution.rank == rank
    for azimuth in (0.0, 0.7, 2.0) if v else (0.0,):
        steps = np.array([2e-4, 4e-4])
        u = 0.5 + steps * np.cos(azimuth)
        v_steps = v + steps * np.sin(azimuth)
        near, far = level_db(design, solution.weights, u, v_steps)
        assert far - near == pytest.approx(80 * np.log10(2), abs=0.5)


@pytest.mark.parametrize("costs", ["uniform", "inverse", "inverse-square", np.arange(1.0, 13)])
def test_element_costs(costs):
    amplitudes = Taylor(30).values(UNEVEN.layout)
    named = {"uniform": np.ones(12), "inverse": 1 / amplitudes, "inverse-square": amplitudes**-2}
    numbers = named[costs] if isinstance(costs, str) else costs
    quiescent = amplitudes * rows(UNEVEN, 0.1)[0].conj()
    expected = nearest(np.diag(numbers), rows(UNEVEN, [0.45, -0.6]), quiescent)
    solution = synthesize(UNEVEN, LeastSquares(Taylor(30), element_costs=costs))
    assert_parallel(solution.weights, expected)
    change = numbers @ abs(expected - quiescent) ** 2 / (amplitudes @ amplitudes)
    assert solution.change == pytest.approx(change)


def test_elements_that_the_taper_turns_off_stay_off_under_inverse_costs():
    taper = GivenWeights([0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1])
    solution = synthesize(UNEVEN, LeastSquares(taper, element_costs="inverse"))
    assert not solution.weights[[0, 3, 9]].any()
    assert solution.null_depth_db < -250


def test_the_pattern_metric_with_an_angular_weighting():
    inner = np.linspace(-0.3, 0.25, 2001)
    form = gram(rows(UNEVEN, U)) + 9 * gram(rows(UNEVEN, inner), inner)
    expected = nearest(form, rows(UNEVEN, [0.45, -0.6]), rows(UNEVEN, 0.1)[0].conj())
    method = LeastSquares(metric="pattern", angular_weighting=[Sector(-0.3, 0.25, weight=10)])
    assert_parallel(synthesize(UNEVEN, method).weights, expected, 1e-4)


def test_a_weighted_region_of_a_plane_is_disturbed_less():
    design = Design(random_disc(30, 5, min_spacing=0.5), nulls=[(0.5, 0.2)])
    u, v = np.meshgrid(np.linspace(-0.1, 0.1, 5), np.linspace(-0.6, -0.4, 5))
    plain, weighted = (
        synthesize(design, LeastSquares(metric="pattern", angular_weighting=regions)).perturbation
        for regions in ([], [Disc(0, -0.5, 0.2, weight=1000)])
    )
    responses = rows(design, u.ravel(), v.ravel())
    assert np.linalg.norm(responses @ weighted) < 0.1 * np.linalg.norm(responses @ plain)


def test_the_general_antenna_has_a_pattern_for_each_element():
    def fields(u):
        u = np.atleast_1d(u)[:, None]
        return (1.2 - u**2) * np.exp(1j * np.linspace(-1, 1, 12) * u) * np.linspace(0.7, 1, 12)

    table = TabulatedElement(fields(U[::20]), u=U[::20])
    design = Design(UNEVEN.layout, look=0.1, nulls=[0.45, -0.6], element=table)
    look, *nulls = rows(design, [0.1, 0.45, -0.6]) * fields([0.1, 0.45, -0.6])
    form = gram(rows(design, U) * fields(U))
    expected = nearest(form, np.array(nulls), look.conj() / abs(look))
    assert_parallel(synthesize(design, LeastSquares(metric="pattern")).weights, expected, 1e-4)


def test_a_null_where_the_element_is_deaf_costs_nothing():
    design = Design(periodic_line(7, 0.4), nulls=[1.0], element=CosineElement(1))
    solution = synthesize(design, LeastSquares())
    np.testing.assert_allclose(solution.weights, 1)
    assert solution.rank == 0


def test_the_two_metrics_agree_at_half_wave_spacing():
    for layout in (periodic_line(16), periodic_line(16, 0.5 + 1e-8)):
        design = Design(layout, nulls=[0.3, 0.34])
        weights, pattern = (
            synthesize(design, LeastSquares(Taylor(25), metric=metric)).weights
            for metric in ("weights", "pattern")
        )
        np.testing.assert_allclose(pattern, weights, atol=1e-6)


def test_max_gain_and_min_variance_meet_least_squares_at_half_wave_spacing():
    design = Design(periodic_line(21), look=0.2, sectors=[(0.5, 0.6)])
    expected = synthesize(design, LeastSquares()).weights
    for method in MaxGain(), MinVariance():
        np.testing.assert_allclose(synthesize(design, method).weights, expected, atol=1e-10)


def test_max_gain_has_the_greatest_directivity():
    constraints = rows(UNEVEN, [0.1, 0.45, -0.6])
    expected = constrained_minimum(gram(rows(UNEVEN, U)), constraints, [1, 0, 0])
    solution = synthesize(UNEVEN, MaxGain())
    assert_parallel(solution.weights, expected, 1e-4)
    assert solution.warnings == ()


def test_max_gain_on_a_plane_of_cosine_elements():
    layout = random_disc(12, 3, min_spacing=0.55)
    design = Design(layout, nulls=[(0.5, 0.3)], element=CosineElement(1))
    gaps = 2 * np.pi * np.linalg.norm(layout.positions[:, None] - layout.positions, axis=-1)
    gaps += 1e-4 * np.eye(12)
    # ∫cos²θ exp(jk·r) dΩ over the front half, in closed form.
    form = (np.sin(gaps) - gaps * np.cos(gaps)) / gaps**3
    expected = constrained_minimum(form, rows(design, [0, 0.5], [0, 0.3]), [1, 0])
    assert_parallel(synthesize(design, MaxGain()).weights, expected, 1e-4)


def test_close_elements_warn_of_superdirective_weights():
    solution = synthesize(Design(periodic_line(10, 0.15), nulls=[0.9]), MaxGain())
    assert "superdirective" in solution.warnings[0]


def test_max_sinr_is_applebaums_solution():
    design = Design(UNEVEN.layout, look=0.1, nulls=[Null(0.45, power_db=3), -0.6])
    jammers = rows(design, [0.45, -0.6])
    covariance = np.eye(12) + (jammers.conj().T * [10**0.3, 100]) @ jammers
    expected = np.linalg.solve(covariance, rows(design, 0.1)[0].conj())
    assert_parallel(synthesize(design, MaxSinr(interferer_db=20)).weights, expected)


def test_max_sinr_runs_from_the_taper_to_least_squares():
    design = Design(periodic_line(21), sectors=[(0.5, 0.6)])
    exact = synthesize(design, LeastSquares(Chebyshev(25)))
    for power_db, expected in (200, exact.weights), (-200, exact.unconstrained):
        found = synthesize(design, MaxSinr(Chebyshev(25), interferer_db=power_db)).weights
        np.testing.assert_allclose(found, expected, atol=1e-10)


def test_real_given_weights_are_steered_and_complex_ones_stand():
    amplitudes = np.linspace(1, 2, 12)
    steered = amplitudes * rows(UNEVEN, 0.1)[0].conj()
    for given in amplitudes, 3j * steered:
        solution = synthesize(UNEVEN, LeastSquares(GivenWeights(given)))
        assert_parallel(solution.unconstrained, steered)
        assert solution.warnings == ()
    elsewhere = rows(UNEVEN, -0.2)[0].conj()
    solution = synthesize(UNEVEN, LeastSquares(GivenWeights(elsewhere)))
    assert_parallel(solution.unconstrained, elsewhere)
    assert "do not point at u = 0.1" in solution.warnings[0]
