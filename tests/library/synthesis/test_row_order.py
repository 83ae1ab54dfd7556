"""Shuffling a layout's rows shuffles the weights, and changes nothing else."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.model.geometry.apertures import outermost_first, subarray_labels
from tests.library.embedded import Embedded

TURNS = np.arange(24) * np.pi / 12
CELLS = [(i, j) for i in range(-3, 4) for j in range(-3, 4) if abs(i + j) <= 3]
LAYOUTS = {
    "square": ns.grid(36).positions,
    "rectangle": ns.grid(35, columns=7).positions,
    "disc": ns.random_disc(30, 4, seed=1).positions,
    "ring": 2 * np.c_[np.cos(TURNS), np.sin(TURNS), 0 * TURNS],
    "hexagon": np.array([((i + j / 2) / 2, j * 3**0.5 / 4, 0) for i, j in CELLS]),
    "line": ns.periodic_line(21).positions,
}
TAPER = ns.Taylor(25)
METHODS = [
    ns.MinVariance(),
    ns.MinSectorPower(),
    ns.MaxGain(),
    ns.LeastSquares(TAPER),
    ns.MaxSinr(TAPER),
    ns.PhaseOnly(TAPER),
    ns.SelectedElements(TAPER),
    ns.Subarrays(),
    ns.Subarrays(count=7),
]
SEARCH = ns.Quantiser(4, rounding="search")


def plain(positions, **options):
    nulls = [(0.55, 0.2), (-0.4, 0.3)] if positions[:, 1].any() else [0.55, -0.4]
    errors = options.pop("tolerance", ns.Tolerance(0.01, phase_deg=2))
    return ns.Design(ns.Layout(positions), tolerance=errors, look=0.1, nulls=nulls, **options)


def assert_order_is_idle(design_in, count, method, quantiser=None):
    order = np.random.default_rng(0).permutation(count)
    first = ns.synthesize(design_in(np.arange(count)), method, quantiser=quantiser)
    shuffled = ns.synthesize(design_in(order), method, quantiser=quantiser)
    np.testing.assert_allclose(shuffled.weights, first.weights[order], atol=1e-4)
    assert len(shuffled.warnings) == len(first.warnings)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_method_ignores_the_order(name, method):
    positions = LAYOUTS[name]
    assert_order_is_idle(lambda order: plain(positions[order]), len(positions), method)


@pytest.mark.parametrize("name", ["square", "disc", "line"])
@pytest.mark.parametrize("method", [ns.LeastSquares(TAPER), ns.SelectedElements()])
def test_the_search_of_states_ignores_the_order(name, method):
    positions = LAYOUTS[name]
    assert_order_is_idle(lambda order: plain(positions[order]), len(positions), method, SEARCH)


@pytest.mark.parametrize("feature", ["dead", "matrix", "patterns", "panels"])
def test_the_tuned_mask_method_ignores_the_order_with_all_that_goes_by_element(feature):
    positions = ns.periodic_line(12).positions
    s = 0.03 * np.random.default_rng(1).normal(size=(12, 12))
    s += s.T

    def design_in(order):
        matrix = s[order][:, order]
        shared = ns.SharedErrors(panels=[f"p{n % 3}" for n in order], panel_phase_deg=3)
        options = {
            "dead": {"dead": np.flatnonzero(order == 3).tolist()},
            "matrix": {"coupling": ns.SMatrixCoupling(matrix)},
            "patterns": {"element": Embedded(ns.Layout(positions[order]), np.eye(12) - matrix)},
            "panels": {"tolerance": ns.Tolerance(0.01, shared=shared)},
        }
        return plain(positions[order], mask=ns.Mask(-20), **options[feature])

    assert_order_is_idle(design_in, 12, ns.UnderMask(ns.Requirement(-30, 0.8)))


@settings(max_examples=40, deadline=None)
@given(st.data(), st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=2))
def test_subarrays_and_the_outermost_follow_the_positions_of_any_thinned_grid(data, cells):
    positions = np.array([(x / 2, y / 2, 0) for x, y in sorted(cells)])
    order = np.array(data.draw(st.permutations(range(len(cells)))))
    count = data.draw(st.integers(1, len(cells)))
    labels = subarray_labels(positions, count)
    assert subarray_labels(positions[order], count).tolist() == labels[order].tolist()
    assert order[outermost_first(positions[order])].tolist() == outermost_first(positions).tolist()
