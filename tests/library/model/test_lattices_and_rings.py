"""Lattices, rings, and the cardioid and the dipole."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import nullsector as ns
from nullsector.model.geometry.curvature import is_level_ring
from nullsector.model.geometry.gratings import free_scan_outline, visible_grating_lobes
from nullsector.plots.sky_map import SkyMap

SIDES = st.integers(2, 14)
PITCHES = st.floats(0.1, 3)


@given(SIDES, SIDES, PITCHES)
def test_a_triangular_lattice_is_made_of_equilateral_triangles(columns, rows, pitch):
    gaps = pdist(ns.triangular(columns * rows, pitch, columns=columns).positions)
    assert gaps.min() == pytest.approx(pitch)
    assert np.isclose(gaps, pitch).sum() == rows * (columns - 1) + (rows - 1) * (2 * columns - 1)


def test_a_grid_has_two_spacings():
    positions = ns.grid(12, 0.5, columns=4, row_spacing=0.7).positions
    np.testing.assert_allclose(np.ptp(positions, axis=0), [1.5, 1.4, 0])


@given(st.sampled_from([ns.grid, ns.triangular]), SIDES, SIDES)
def test_a_lattice_cut_to_a_circle_is_symmetric_about_its_centre(make, columns, rows):
    places = make(columns * rows, columns=columns, circular=True).positions @ [1, 1j, 0]
    assert np.abs(places[:, None] + places).min(axis=1).max() < 1e-12


def test_a_small_triangular_lattice_is_cut_to_a_hexagon():
    assert len(ns.triangular(25, circular=True)) == 1 + 6 + 12


@given(st.lists(st.integers(2, 30), min_size=1, max_size=4), PITCHES)
def test_the_nearest_neighbours_of_rings_are_the_spacing_apart(counts, pitch):
    layout = ns.ring(counts, pitch)
    assert len(layout) == sum(counts)
    assert pdist(layout.positions).min() == pytest.approx(pitch)


def test_a_ring_of_many_has_the_sidelobe_of_a_bessel_function():
    found = ns.measure(ns.Design(ns.ring(32, 0.4)), np.ones(32))
    assert found.peak_sidelobe_db == pytest.approx(20 * np.log10(0.402759), abs=0.01)


@pytest.mark.parametrize(
    "layout", [ns.triangular(120, 0.55, columns=12), ns.grid(120, columns=12, row_spacing=0.6)]
)
@pytest.mark.parametrize("axis", [0, 1])
def test_a_chebyshev_taper_has_its_level_along_both_axes_of_a_lattice(layout, axis):
    weights = ns.Chebyshev(25).values(layout)
    phases = 2j * np.pi * np.outer(np.linspace(0.3, 1, 2001), layout.positions[:, axis])
    highest = np.abs(np.exp(phases) @ weights).max() / weights.sum()
    assert 20 * np.log10(highest) == pytest.approx(-25, abs=0.01)


@pytest.mark.parametrize("layout", [ns.grid(576, circular=True), ns.ring([1, 6, 12, 18])])
def test_a_round_outline_gets_a_taper_of_the_radius_alone(layout):
    radii = np.linalg.norm(layout.positions, axis=1).round(9)
    amplitudes = ns.Taylor(30).values(layout)
    assert all(np.ptp(amplitudes[radii == radius]) < 1e-9 for radius in set(radii))
    assert amplitudes[radii.argmax()] < 0.5 * amplitudes[radii.argmin()]


@pytest.mark.parametrize(
    ("layout", "theta", "nulls"),
    [
        (ns.ring(5, 0.33), 90, []),
        (ns.ring(4, 0.35), 90, []),
        (ns.ring([1, 6, 12]), 60, []),
        (ns.ring(8), 85, [ns.Null(np.cos(1.2), np.sin(1.2))]),
    ],
)
def test_the_beamwidth_of_a_ring_is_measured_round_the_horizon(layout, theta, nulls):
    design = ns.Design(layout, look=ns.Direction.from_degrees(theta, 40), nulls=nulls)
    weights = ns.synthesize(design).weights
    phi = np.radians(40 + np.arange(-60, 60, 0.002))
    waves = np.sin(np.radians(theta)) * np.column_stack([np.cos(phi), np.sin(phi)])
    power = np.abs(np.exp(2j * np.pi * waves @ layout.positions[:, :2].T) @ weights) ** 2
    expected = 0.002 * (power > power.max() / 2).sum()
    assert ns.measure(design, weights).beamwidth_deg == pytest.approx(expected, abs=0.01)


def test_grids_lines_and_random_discs_are_no_rings():
    others = [*map(ns.grid, (1, 2, 3, 4, 9, 64)), ns.random_disc(50, 5), ns.cylinder(8)]
    assert not any(map(is_level_ring, others))


@pytest.mark.parametrize(
    ("make", "sine"), [(ns.grid, 1 / 0.6 - 1), (ns.triangular, 2 / (3**0.5 * 0.6) - 1)]
)
def test_the_scan_with_no_grating_lobe_is_the_textbook_one(make, sine):
    edge = free_scan_outline(make(144, 0.6, circular=True))
    assert np.hypot(*edge.T).min() == pytest.approx(sine)
    assert free_scan_outline(make(144, 0.5)) is None


@pytest.mark.parametrize("layout", [ns.triangular(64, 0.9), ns.grid(64, 1.3, row_spacing=0.4)])
def test_the_marked_grating_lobes_are_those_of_the_pattern(layout):
    design = ns.Design(layout, look=ns.Direction(0.3, 0.5))
    found = ns.measure(design, ns.synthesize(design).weights).grating_lobes
    drawn = SkyMap(design).plot(ns.beam_cut(design), None, -60).series
    (marks,) = (series for series in drawn if series.label == "Grating lobe")
    np.testing.assert_allclose(
        np.sort_complex((marks.x + 1j * marks.y).round(3)),
        np.sort_complex(np.round([at.u + 1j * at.v for at in found], 3)),
    )


def test_other_layouts_have_no_grating_marks():
    for layout in (ns.ring(8, 0.9), ns.random_disc(30, 9), ns.periodic_line(8, 2), ns.grid(1)):
        assert free_scan_outline(layout) is None
        assert not len(visible_grating_lobes(layout, ns.Direction(0.5)))


@pytest.mark.parametrize("spacing", [0.5, 0.6])
def test_a_taper_that_misses_its_level_on_a_triangular_lattice_says_by_how_much(spacing):
    layout = ns.triangular(120, spacing, columns=12)
    solution = ns.synthesize(ns.Design(layout), ns.LeastSquares(ns.Chebyshev(25)))
    outside_the_beam = np.outer(np.linspace(0.45, 1, 56), np.exp(1j * np.linspace(0, np.pi, 720)))
    waves = np.column_stack([outside_the_beam.real.ravel(), outside_the_beam.imag.ravel()])
    fields = np.exp(2j * np.pi * waves @ layout.positions[:, :2].T) @ solution.weights
    peak_db = 20 * np.log10(np.abs(fields).max() / abs(solution.weights.sum()))
    (warning,) = solution.warnings
    said_db = float(warning.partition("sidelobes of ")[2].split()[0])
    assert said_db == pytest.approx(peak_db, abs=0.1)
    assert "triangular lattice" in warning
    assert ns.peak_sidelobe_db(ns.Design(layout), ns.Chebyshev(31).values(layout)) < -25


def test_a_taper_on_one_ring_is_warned_of():
    solution = ns.synthesize(ns.Design(ns.ring(16)), ns.LeastSquares(ns.Taylor(30)))
    assert np.ptp(np.abs(solution.weights)) < 1e-9
    assert "needs a filled disc" in " ".join(solution.warnings)


@pytest.mark.parametrize(
    ("element", "directivity"), [(ns.CardioidElement(), 3), (ns.DipoleElement(), 1.6409)]
)
def test_an_element_has_the_textbook_directivity(element, directivity):
    found = ns.measure(ns.Design(ns.periodic_line(1), element=element), [1])
    assert found.directivity_db == pytest.approx(10 * np.log10(directivity), abs=0.002)


def test_cardioids_on_a_ring_face_outward():
    layout = ns.ring(8, outward=True)
    design = ns.Design(layout, element=ns.CardioidElement(), look=ns.Direction(1, 0))
    fields = [abs(ns.array_pattern(design, one, u=1.0)).item() for one in np.eye(8)]
    np.testing.assert_allclose(fields, (1 + np.cos(np.arange(8) * np.pi / 4)) / 2, atol=1e-7)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ns.ring([6, 1]), "Only the centre"),
        (lambda: ns.ring([1, 6], outward=True), "no outward direction"),
        (lambda: ns.ring([]), "element"),
        (lambda: ns.grid(7, circular=True), "full rows"),
        (lambda: ns.triangular(16, row_spacing=0), "row spacing"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(ns.InputError, match=cause):
        make()
