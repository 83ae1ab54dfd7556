"""Elements that face different ways, against sums that are written out here."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import nullsector as ns
from nullsector.model.geometry.facing import element_axes

ARC = ns.cylinder(16, arc_deg=120)
PROBLEM = {
    "nulls": [ns.Direction.from_degrees(40)],
    "element": ns.CosineElement(2),
    "tolerance": ns.Tolerance(phase_deg=2),
}


def test_an_arc_is_half_a_wavelength_and_eight_degrees_a_step():
    angles = np.radians(np.arange(-60, 61, 8))
    outward = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    np.testing.assert_allclose(ARC.normals, outward, atol=1e-15)
    places = 0.5 / np.radians(8) * outward
    np.testing.assert_allclose(ARC.positions, places - places.mean(axis=0), atol=1e-14)


def test_a_whole_cylinder_closes_evenly():
    rows = ns.cylinder(64, 0.6, columns=16).positions.reshape(4, 16, 3)
    steps = np.linalg.norm(rows - np.roll(rows, 1, axis=1), axis=-1)
    np.testing.assert_allclose(steps, 2 * (16 * 0.6 / (2 * np.pi)) * np.sin(np.pi / 16))
    np.testing.assert_allclose(rows[:, 0, 1], [-0.9, -0.3, 0.3, 0.9])


def test_the_levels_of_the_reference_arc():
    real = ns.Design(ARC, **PROBLEM)
    believed = ns.Design(ns.Layout(ARC.positions), **PROBLEM)
    naive = ns.synthesize(believed, ns.MinVariance())
    aware = ns.synthesize(real, ns.MinVariance())
    assert ns.sector_power_db(believed, naive.weights) == pytest.approx(-45.7, abs=0.06)
    assert ns.sector_power_db(real, naive.weights) == pytest.approx(-20.0, abs=0.06)
    assert ns.sector_power_db(real, aware.weights) == pytest.approx(-42.2, abs=0.06)
    assert any("no normals" in warning for warning in naive.warnings)
    assert not aware.warnings


@settings(max_examples=20, deadline=None)
@given(st.integers(0, 10_000), st.sampled_from([None, 12.0]))
def test_the_pattern_is_the_sum_of_turned_cosines(seed, focus):
    random = np.random.default_rng(seed)
    places, normals = random.normal(size=(2, 7, 3))
    weights = random.normal(size=7) + 1j * random.normal(size=7)
    u, v = random.uniform(-0.7, 0.7, (2, 30))
    toward = np.column_stack([u, v, np.sqrt(1 - u**2 - v**2)])
    expected = 0
    for place, normal, weight in zip(places, normals, weights, strict=True):
        if focus is None:
            ray = toward
            path = np.exp(2j * np.pi * toward @ place)
        else:
            reach = np.linalg.norm(focus * toward - place, axis=1)
            ray = (focus * toward - place) / reach[:, None]
            path = focus / reach * np.exp(2j * np.pi * (focus - reach))
        expected += weight * path * np.maximum(ray @ normal / np.linalg.norm(normal), 0) ** 1.5
    layout = ns.Layout(places, normals=normals)
    design = ns.Design(layout, element=ns.CosineElement(1.5), focus=focus)
    np.testing.assert_allclose(ns.array_pattern(design, weights, u, v), expected, atol=1e-9)


@given(st.integers(0, 10_000))
def test_an_elements_axes_are_a_rotation_and_a_turn_is_anticlockwise(seed):
    random = np.random.default_rng(seed)
    normals = np.vstack([Rotation.random(5, rng=random).apply([0, 0, 1]), np.eye(3), -np.eye(3)])
    turns = random.uniform(-180, 180, len(normals))
    plain = element_axes(normals, None)
    turned = element_axes(normals, turns)
    np.testing.assert_allclose(turned @ turned.swapaxes(1, 2) - np.eye(3), 0, atol=1e-12)
    np.testing.assert_allclose(np.linalg.det(turned), 1)
    about_normals = Rotation.from_rotvec(normals * turns[:, None], degrees=True)
    np.testing.assert_allclose(turned[:, 1], about_normals.apply(plain[:, 1]), atol=1e-12)


def test_elements_stand_along_the_axis_of_their_cylinder():
    normals = ns.cylinder(12).normals
    assert np.allclose(element_axes(normals, None)[:, 1], (0, 1, 0))
    assert np.allclose(element_axes(normals[:, [0, 2, 1]], None)[:, 1], (0, 0, 1))


def test_normals_along_z_change_nothing():
    plain = ns.Design(ns.grid(16), **PROBLEM)
    stated = replace(plain, layout=ns.Layout(plain.layout.positions, normals=(0, 0, 3)))
    weights = ns.synthesize(plain).weights
    assert np.array_equal(ns.synthesize(stated).weights, weights)
    assert ns.measure(stated, weights) == ns.measure(plain, weights)


@pytest.mark.parametrize(
    "method",
    [
        ns.MinVariance(),
        ns.LeastSquares(),
        ns.LeastSquares(ns.Chebyshev(25)),
        ns.LeastSquares(ns.Taylor(25)),
        ns.MaxSinr(),
    ],
    ids=repr,
)
def test_an_element_that_sees_neither_beam_nor_null_gets_no_weight(method):
    layout = ns.cylinder(64, columns=16)
    design = ns.Design(layout, **PROBLEM)
    solution = ns.synthesize(design, method)
    is_dark = (layout.normals @ [[0, 0.643], [0, 0], [1, 0.766]]).max(axis=1) < 0
    assert is_dark.sum() >= 24
    assert np.abs(solution.weights[is_dark]).max() < 1e-9
    assert ns.sector_power_db(design, solution.weights) < -40


def test_a_taper_lowers_the_sidelobes_of_an_arc():
    design = ns.Design(ns.cylinder(32, arc_deg=90), element=ns.CosineElement(1))
    weights = ns.synthesize(design, ns.LeastSquares(ns.Taylor(30))).weights
    angles = np.linspace(9, 90, 800)
    lobes = np.abs(ns.array_pattern(design, weights, theta_deg=angles))
    assert 20 * np.log10(lobes.max() / abs(ns.array_pattern(design, weights, u=0))) < -29


def test_the_order_of_the_rows_plays_no_part_in_a_search():
    order = np.random.default_rng(0).permutation(16)
    shuffled = ns.Layout(ARC.positions[order], normals=ARC.normals[order])
    first, second = (
        ns.synthesize(ns.Design(layout, **PROBLEM), ns.PhaseOnly()) for layout in (ARC, shuffled)
    )
    assert first.null_depth_db < -100
    np.testing.assert_allclose(second.weights, first.weights[order], atol=1e-6)


@pytest.mark.parametrize("turn", [(0, 0, 0), (90, 0, 0), (20, 50, -70)])
@pytest.mark.parametrize(
    "shape", [ARC, ns.cylinder(64, columns=16), ns.cylinder(40, columns=8, arc_deg=100)]
)
def test_outward_is_found_from_the_positions(shape, turn):
    rotation = Rotation.from_euler("xyz", turn, degrees=True)
    found = ns.facing_outward(ns.Layout(rotation.apply(shape.positions.copy()) + 3))
    np.testing.assert_allclose(found.normals, rotation.apply(shape.normals.copy()), atol=1e-7)


def test_outward_on_a_dome_is_along_the_radius():
    rays = Rotation.random(60, rng=1).apply([0, 0, 1])
    rays = rays[rays[:, 2] > 0.2]
    np.testing.assert_allclose(ns.facing_outward(ns.Layout(4 * rays)).normals, rays, atol=1e-9)


@pytest.mark.parametrize(
    "places",
    [
        ns.grid(4).positions,
        ns.grid(9).positions,
        ns.grid(36).positions + [0, 0, 0.05] * np.random.default_rng(0).normal(size=(36, 1)),
        np.random.default_rng(0).uniform(size=(40, 3)),
        ns.periodic_line(9).positions,
    ],
)
def test_other_layouts_have_no_outward_and_get_no_warning(places):
    with pytest.raises(ns.InputError, match="no circle, cylinder or sphere"):
        ns.facing_outward(ns.Layout(places))
    design = ns.Design(ns.Layout(places), element=ns.CosineElement(1))
    assert not any("normals" in warning for warning in ns.synthesize(design).warnings)


def test_no_warning_where_facing_outward_would_change_nothing():
    for element in (None, ns.DipoleCoupling.element):
        assert not ns.synthesize(ns.Design(ns.Layout(ARC.positions), element=element)).warnings


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ns.Layout([0, 1], normals=[[0, 0, 1], [0, 0, 0]]), "element 2 has zero length"),
        (lambda: ns.Layout([0, 1], normals=[[0, 0, 1], [0, np.nan, 0]]), "2 is not finite"),
        (lambda: ns.Layout([0, 1], normals=[[0, 1], [0, 1]]), "rows of three"),
        (lambda: ns.Layout([0, 1], turns_deg=[1, 2, 3]), "one each"),
        (lambda: ns.cylinder(10, columns=4), "full rows"),
        (lambda: ns.cylinder(8, arc_deg=350), "up to 315°"),
        (lambda: ns.cylinder(8, arc_deg=0), "arc"),
        (
            lambda: ns.Design(ns.Layout([0, 1], turns_deg=30), coupling=ns.DipoleCoupling()),
            "wires along y",
        ),
        (
            lambda: ns.Design(ARC, element=ns.TabulatedElement(np.ones((2, 16)), u=[-1, 1])),
            "turn it twice",
        ),
        (
            lambda: ns.synthesize(
                ns.Design(
                    ns.Layout([0, 1], normals=(-1, 0, 0)), look=0.5, element=ns.CosineElement()
                )
            ),
            "no element sees",
        ),
    ],
)
def test_refusals_name_their_cause(make, words):
    with pytest.raises(ns.NullsectorError, match=words):
        make()


def test_panels_run_round_a_cylinder():
    numbers = ns.SharedErrors(panel_size=(4, 2)).panel_numbers(ns.cylinder(32, columns=16))
    assert numbers.tolist() == 2 * np.repeat(range(4), 4).tolist()
