"""In the near field each element sees the source from its own place."""

from dataclasses import replace

import numpy as np
import pytest

import nullsector as ns
from tests.library import brute
from tests.library.builds import KinkedElements

LINE = ns.periodic_line(32)


def true_level_db(design, weights, u):
    return brute.level_db(replace(design, spreading=True), weights, brute.unit(u))


@pytest.mark.parametrize(
    ("element", "focus", "true_db"),
    [(None, 100, -55.0), (ns.CosineElement(1), 100, -50.3), (ns.CosineElement(1), 30, -41.3)],
)
def test_weights_for_the_phase_alone_miss_the_null_and_say_so(element, focus, true_db):
    true = ns.Design(LINE, nulls=[0.5], focus=focus, element=element)
    papers = ns.synthesize(replace(true, spreading=False))
    assert papers.null_depth_db < -200
    assert ns.sector_peak_db(true, papers.weights) == pytest.approx(true_db, abs=0.05)
    assert any("phase alone" in text and f"{true_db} dB" in text for text in papers.warnings)

    exact = ns.synthesize(true)
    assert true_level_db(true, exact.weights, [0.5]) < -200
    assert not exact.warnings


@pytest.mark.parametrize("element", [None, ns.CosineElement(1.5)])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_derivative_null_is_flat_in_the_true_field(element, order):
    design = ns.Design(LINE, nulls=[ns.Null(0.5, order=order)], focus=20, element=element)
    weights = ns.synthesize(design).weights
    near, far = true_level_db(design, weights, [0.5001, 0.5002])
    # The field grows as the offset to the power order + 1.
    assert far - near == pytest.approx(20 * np.log10(2) * (order + 1), abs=0.1)


def test_a_table_for_each_element_is_read_in_each_elements_own_direction():
    angles = np.linspace(-90, 90, 37)
    values = KinkedElements(8).field(brute.unit(np.sin(np.radians(angles))))
    element = ns.TabulatedElement(values, angles_deg=angles)
    design = ns.Design(ns.periodic_line(8), focus=4, element=element, tolerance=ns.Tolerance(0.01))
    weights = brute.steered(design)
    cut = ns.Cut(-0.9, 0.9, 19)
    expected = brute.power(design, weights, cut.waves()) / 64
    np.testing.assert_allclose(ns.moments(design, weights, cut).power, expected, rtol=1e-9)


def test_the_worst_case_allows_for_a_move_toward_the_source():
    design = ns.Design(ns.Layout([-1.0, 1.0]), nulls=[0.9], focus=1.5, tolerance=ns.Tolerance(0.05))
    weights = ns.synthesize(design).weights
    highest = ns.estimate_yield(design, weights, ns.Requirement(-10), samples=2000).peaks_db.max()
    assert highest <= ns.worst_case(design, weights).level_db
