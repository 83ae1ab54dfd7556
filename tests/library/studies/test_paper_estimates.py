"""The papers' own measures and approximations, and the cancellation beams."""

import numpy as np
import pytest
from hypothesis import given
from scipy.integrate import simpson

from nullsector.exceptions import InputError
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.standard_layouts import periodic_line, random_disc, random_line
from nullsector.model.tapers import Chebyshev, Taylor
from nullsector.papers.bar_ness import paper_estimates, paper_variance, ratio_pattern
from nullsector.papers.steyskal import null_cost
from nullsector.synthesis import (
    LeastSquares,
    MaxGain,
    MaxSinr,
    MinSectorPower,
    MinVariance,
    PhaseOnly,
    SelectedElements,
    Subarrays,
    cancellation_beams,
    synthesize,
)
from tests.library.synthesis.support import assert_parallel, line_designs, rows
from tests.reference import reference_design

U = np.linspace(-1, 1, 8001)


def integral(design, weights):
    return simpson(abs(rows(design, U) @ weights) ** 2, x=U)


def test_the_papers_figures_for_the_reference_array():
    design = reference_design()
    found = paper_estimates(design, synthesize(design))
    assert (found.nulls, found.beam_estimate, found.unknown_positions_variance) == (5, 0.75, 0.05)
    assert found.beam == pytest.approx(0.6557570348)
    assert found.norm_error == pytest.approx(0.75 / 0.6557570348 - 1)
    assert found.pattern_change_bound == pytest.approx(4 * (1 - 0.6557570348**0.5))


@pytest.mark.parametrize(("delta", "loss"), [(0.2, 0.0737), (0.4, 0.2694), (1.0, 0.9178)])
@pytest.mark.parametrize("method", [MinVariance(), MinSectorPower()])
def test_equation_15(delta, loss, method):
    design = reference_design(delta)
    curve = paper_variance(design, synthesize(design, method), Cut(0, 0.38, 2))
    assert curve * 15 == pytest.approx([0, loss], abs=5e-5)


def test_the_paper_has_no_estimate_for_more_nulls_than_elements():
    design = reference_design(sectors=[(0.3, 0.6)])
    solution = synthesize(design, MinSectorPower())
    assert paper_variance(design, solution, Cut(0, 1, 5)) is None
    assert paper_estimates(design, solution).beam_estimate is None


def test_equation_14_holds_on_average_and_not_for_one_layout():
    designs = (Design(random_line(20, 100, seed=s), sectors=[(0.36, 0.38)]) for s in range(400))
    beams = [abs(synthesize(design).weights.sum() / 20) ** 2 for design in designs]
    assert np.mean(beams) == pytest.approx(0.75, abs=0.015)
    assert np.percentile(beams, [5, 95]) == pytest.approx([0.58, 0.88], abs=0.03)


@pytest.mark.parametrize("elements", [20, 300])
def test_pattern_change_and_gain_cost_are_the_integrals(elements):
    design = Design(random_line(elements, 60), look=0.1, sectors=[(0.36, 0.38)])
    solution = synthesize(design, LeastSquares(Taylor(25)))
    weights = solution.weights
    quiescent = solution.unconstrained
    expected = integral(design, weights - quiescent) / elements**2
    assert paper_estimates(design, solution).pattern_change == pytest.approx(expected, rel=1e-5)
    cost = null_cost(design, solution)
    power = integral(design, quiescent)
    assert cost.pattern_change == pytest.approx(
        integral(design, solution.perturbation) / power, 1e-5
    )
    after, before = (
        abs(rows(design, 0.1)[0] @ w) ** 2 / integral(design, w) for w in (weights, quiescent)
    )
    assert cost.gain_cost == pytest.approx(1 - after / before, abs=1e-6)
    assert cost.gain_cost_db == pytest.approx(10 * np.log10(before / after), abs=1e-5)
    assert "beamwidth or more apart" in cost.warnings[0]


def test_on_a_plane_the_pattern_change_is_over_the_sphere():
    design = Design(random_disc(30, 4), nulls=[(0.5, 0.3)])
    solution = synthesize(design)
    points = design.layout.positions
    gram = np.sinc(2 * np.linalg.norm(points[:, None] - points, axis=-1))
    moved, whole = (
        np.vdot(w, gram @ w).real for w in (solution.perturbation, solution.unconstrained)
    )
    assert null_cost(design, solution).pattern_change == pytest.approx(moved / whole, rel=1e-5)


@given(line_designs())
def test_the_bound_holds_with_the_exact_alpha(design):
    found = paper_estimates(design, synthesize(design))
    assert 0 < found.pattern_change <= found.pattern_change_bound


def test_the_bound_can_fail_with_the_alpha_of_equation_14():
    design = Design(periodic_line(40), nulls=[0.005])
    found = paper_estimates(design, synthesize(design))
    assert found.pattern_change_bound_estimate < found.pattern_change < found.pattern_change_bound


def test_steyskals_estimates_are_exact_for_orthogonal_nulls():
    design = Design(periodic_line(20), nulls=[0.25, 0.45, -0.65])
    cost = null_cost(design, synthesize(design, LeastSquares()))
    u = np.array([0.25, 0.45, -0.65])
    expected = ((np.sin(10 * np.pi * u) / (20 * np.sin(np.pi * u / 2))) ** 2).sum()
    found = cost.pattern_change, cost.pattern_change_estimate, cost.gain_cost
    assert found == pytest.approx([expected] * 3)
    assert cost.gain_cost_estimate == pytest.approx(2 * expected)
    assert cost.warnings == ()


def test_the_ratio_pattern():
    design = reference_design()
    cut = Cut(-1, 1, 401)
    solution = synthesize(design)
    ratio = ratio_pattern(design, solution, cut)
    responses = rows(design, cut.coordinates)
    nulled = abs(cut.coordinates - 0.37) < 0.011
    expected = abs(
        responses[~nulled] @ solution.unconstrained / (responses[~nulled] @ solution.weights)
    )
    np.testing.assert_allclose(ratio[~nulled], 20 * np.log10(expected), atol=1e-6)
    assert ratio[nulled].min() > 150


def test_a_solution_of_another_design_is_refused():
    with pytest.raises(InputError, match="same design"):
        paper_estimates(Design(periodic_line(3)), synthesize(reference_design()))


@pytest.mark.parametrize(
    "method",
    [
        MinVariance(),
        LeastSquares(Taylor(25), element_costs="inverse"),
        LeastSquares(metric="pattern"),
        MaxGain(),
        MaxSinr(),
        SelectedElements(),
        Subarrays(Taylor(25)),
    ],
)
def test_cancellation_beams_sum_to_the_change(method):
    order = 0 if isinstance(method, MaxSinr) else 1
    design = reference_design(look=0.1, sectors=[(0.36, 0.37)], nulls=[Null(-0.4, order=order)])
    solution = synthesize(design, method)
    beams = cancellation_beams(design, method)
    assert beams.weights.shape == (4, 20)
    np.testing.assert_allclose(beams.weights.sum(axis=0), solution.perturbation, atol=1e-9)
    assert_parallel(solution.weights, solution.unconstrained + solution.perturbation)


def test_inverse_costs_make_each_beam_a_copy_of_the_quiescent_pattern():
    design = Design(periodic_line(41), nulls=[0.3, -0.5])
    beams = cancellation_beams(design, LeastSquares(Chebyshev(30), element_costs="inverse"))
    for weights, u in zip(beams.weights, (0.3, -0.5), strict=True):
        assert_parallel(weights, Chebyshev(30).values(design.layout) * rows(design, u)[0].conj())


def test_linearised_phase_only_has_a_pair_of_opposite_beams_for_each_null():
    design = Design(periodic_line(41), nulls=[0.263, 0.6])
    method = PhaseOnly(Chebyshev(40), element_costs="inverse-square", linearised=True)
    beams = cancellation_beams(design, method)
    solution = synthesize(design, method)
    for weights, u in zip(beams.weights, (0.263, 0.6), strict=True):
        here, mirrored = rows(design, [u, -u]) @ weights
        assert mirrored == pytest.approx(-here)
        assert abs(here) == pytest.approx(abs(rows(design, U) @ weights).max(), rel=0.01)
    np.testing.assert_allclose(beams.weights.sum(axis=0), solution.perturbation, atol=2e-3)


@pytest.mark.parametrize("method", [MinSectorPower(), PhaseOnly()])
def test_some_changes_are_no_sum_of_beams(method):
    assert cancellation_beams(Design(periodic_line(16), nulls=[0.3]), method) is None
