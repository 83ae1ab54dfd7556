"""The peak finder and its grids, against closed forms and dense sampling."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.engine.plain.grids import Axis, Grid
from nullsector.engine.plain.peak import highest_of
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.metrics import margins, measure
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, Rectangle
from nullsector.model.requirement import Requirement
from nullsector.model.standard_layouts import grid
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.sector_peaks import line_peak_slices
from nullsector.montecarlo.yields import estimate_yield
from nullsector.synthesis import synthesize
from tests.library import brute
from tests.library.dense_peaks import HalfRing, built_peak_db, dense_peak, hard_design
from tests.library.sampled_peaks import sector_peaks_db

SQUARE = Grid(lambda u, v: (u, v), (Axis(0.1, 0.05, 8, 3), Axis(0.1, 0.05, 8, 3), Axis(1.0)))


@given(st.integers(1, 40), st.integers(1, 40), st.floats(-1, 1), st.floats(1e-6, 1))
def test_an_axis_rises_from_end_to_end_and_turns_back_there(steps, ramp, low, step):
    axis = Axis(low, step, steps, min(ramp, steps))
    places = axis.at(np.arange(-1.0, axis.count + 1))
    assert places[[1, -2]] == pytest.approx([low, low + steps * step], abs=1e-12)
    assert places[[0, -1]].tolist() == places[[2, -3]].tolist()
    assert 0 < np.diff(places[1:-1]).min() <= np.diff(places[1:-1]).max() <= step * (1 + 1e-6)


@given(st.floats(-0.2, 0.8), st.floats(-0.2, 0.8))
def test_a_top_is_found_inside_or_on_the_nearest_edge_or_corner(u, v):
    def dome(waves):
        return np.exp(-30 * (waves[:, 0] - u) ** 2 - 8 * (waves[:, 1] - v) ** 2)

    nearest = np.clip([[u, v]], 0.1, 0.5)
    level, wave = highest_of(dome, [SQUARE])
    assert level == pytest.approx(dome(nearest)[0], rel=1e-4)
    assert wave[:2] == pytest.approx(nearest[0], abs=3e-3)


@pytest.mark.parametrize("order", [5, 11, 12, 22, 25, 40])
def test_lobes_far_narrower_than_the_grid_are_resolved(order):
    def ripple(waves):
        x, y = (5 * waves[:, :2] - 1.5).T.clip(-1, 1)
        return (np.cos(order * np.arccos(x)) * (1 - 0.3 * (x - 0.83) ** 2 - 0.2 * y**2)) ** 2

    u = np.linspace(0.1, 0.5, 100_001)
    expected = ripple(brute.unit(u, 0.3)).max()
    assert highest_of(ripple, [SQUARE])[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", range(24))
def test_hard_designs_agree_with_dense_sampling(seed):
    design, line, weights = hard_design(np.random.default_rng(seed))
    if design.bandwidth and design.is_planar:
        design = replace(design, bandwidth=0.0)
    ((levels, places),) = line_peak_slices(design, weights, 8, 0, None)
    build = SignalWay(design).draw(1, seed=0, first=7)
    assert levels[7, 0] == pytest.approx(built_peak_db(design, weights, build, line, 4), abs=0.02)
    assert np.linalg.norm(places[7, 0]) == pytest.approx(1)
    perfect = replace(design, tolerance=Tolerance())
    ((levels, _),) = line_peak_slices(perfect, weights, 1, 0, None)
    assert margins(perfect, weights).lines[0].peak_db == pytest.approx(levels[0, 0], abs=0.01)


@pytest.mark.parametrize("elements", [64, 256, 1024])
def test_the_yield_and_the_metrics_agree_on_a_deep_rectangle(elements):
    region = Rectangle(0.4, 0.7, -0.15, 0.15)
    design = Design(grid(elements), sectors=[region])
    weights = synthesize(design).weights
    peak = dense_peak(design, region, lambda k: brute.power(design, weights, k), (70, 70, 1))
    expected = 10 * np.log10(peak / abs(weights.sum()) ** 2)
    assert measure(design, weights).sector_peak_db == pytest.approx(expected, abs=0.01)
    for margin, share in ((0.02, 1), (-0.02, 0)):
        assert estimate_yield(design, weights, Requirement(expected + margin)).share == share


def test_a_users_own_region_works_in_synthesis_the_metrics_and_the_yield():
    region = HalfRing(0.5, -0.1, 0.2)
    design = Design(grid(144), sectors=[region], tolerance=Tolerance(1e-4, delta_y=1e-4))
    weights = synthesize(design).weights
    peak = dense_peak(design, region, lambda k: brute.power(design, weights, k), (40, 150, 1))
    expected = 10 * np.log10(peak / abs(weights.sum()) ** 2)
    assert expected < -50
    assert measure(design, weights).sector_peak_db == pytest.approx(expected, abs=0.01)
    built = built_peak_db(design, weights, SignalWay(design).draw(1, seed=0), region)
    assert sector_peaks_db(design, weights, samples=9)[0] == pytest.approx(built, abs=0.02)


def test_a_region_of_thousands_of_lobes_is_searched_to_its_edge():
    design = Design(grid(9, 40.0), sectors=[Disc(0.5, 0.0, 0.4)], look=(-0.0005, 0))
    weights = np.outer([1, 2, 1], [1, 2, 1]).ravel()
    assert margins(design, weights).lines[0].peak_db == pytest.approx(
        -40 * np.log10(np.cos(np.pi * 40 * 0.0005)), abs=1e-4
    )
    # With one wide lobe the peak is on the edge that is nearest to it.
    design = Design(grid(100, 0.05), sectors=[Disc(0.5, 0.1, 0.4)])
    far = replace(design, layout=Layout([*design.layout.positions, (90, 90, 0)]))
    nearest = brute.unit(*np.array([[0.5], [0.1]]) * (1 - 0.4 / np.hypot(0.5, 0.1)))
    weights = np.append(np.ones(100), 0)
    expected = brute.level_db(far, weights, nearest)[0]
    assert margins(far, weights).lines[0].peak_db == pytest.approx(expected, abs=1e-4)
