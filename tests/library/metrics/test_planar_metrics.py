"""Metrics over the whole sky, against slow searches and sums."""

import math

import numpy as np
import pytest

from nullsector.engine import sphere
from nullsector.metrics import measure, sector_peak_db, sidelobes
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.cuts import beam_cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, ElevationBand, Rectangle
from nullsector.model.standard_layouts import grid, periodic_line, random_disc, random_line
from nullsector.model.tolerance import Tolerance
from tests.library import brute

ERRORS = Tolerance(0.1, delta_y=0.15, delta_z=0.05, failure=0.05)


def plain(design, **options):
    return measure(design, brute.steered(design), **options)


def hilly(elements, aperture, depth, seed=0):
    heights = np.random.default_rng(seed).uniform(0, depth, elements)
    return Layout(
        random_disc(elements, aperture, seed=seed).positions + np.outer(heights, (0, 0, 1))
    )


def turned(points, degrees):
    cosine = math.cos(math.radians(degrees))
    sine = math.sin(math.radians(degrees))
    return np.asarray(points)[..., :2] @ [[cosine, sine], [-sine, cosine]]


DESIGNS = {
    "flat": Design(random_disc(14, 6), look=(0.2, -0.3)),
    "errors": Design(random_disc(14, 6, seed=1), look=(0.2, 0.1), tolerance=ERRORS),
    "x-y errors": Design(random_disc(14, 6, seed=2), tolerance=Tolerance(0.2, delta_y=0.1)),
    "heights": Design(hilly(14, 6, 2), look=(-0.4, 0.1), tolerance=ERRORS),
    "volume": Design(hilly(14, 4, 5, seed=3), look=(0.7, 0.6)),
    "elements": Design(hilly(12, 5, 0.5), look=(0.3, 0), element=CosineElement(1.5)),
    "own elements": Design(random_disc(12, 5), element=brute.TiltedElements(12)),
    "grating lobe on the horizon": Design(grid(16, 0.6), look=(0.55, 0.1)),
    "lobe by the horizon": Design(grid(16), look=(0.3, 0.2), element=CosineElement(0.5)),
    "thin": Design(Layout(turned(random_disc(12, 8).positions * (1, 0.12, 0), 40))),
    "near": Design(random_disc(12, 6), look=(0.1, 0.2), focus=9.0, tolerance=ERRORS),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_the_peak_sidelobe_is_the_highest_in_the_sky(name):
    design = DESIGNS[name]
    weights = brute.steered(design)
    found = measure(design, weights)
    expected = brute.sky_lobes_db(design, weights)[1]
    if name in ("heights", "volume"):
        expected = max(expected, brute.sky_lobes_db(design, weights, behind=True)[0])
    assert found.peak_sidelobe_db == pytest.approx(expected, abs=2e-3)
    at = found.peak_sidelobe_at.vector[None]
    assert brute.level_db(design, weights, at)[0] == pytest.approx(found.peak_sidelobe_db, abs=2e-3)


@pytest.mark.parametrize("name", [name for name in DESIGNS if name != "near"])
def test_directivity_is_over_the_whole_sphere(name):
    design = DESIGNS[name]
    expected = brute.directivity_db(design, brute.steered(design))
    assert plain(design).directivity_db == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    "layout", [grid(1600), random_disc(200, 90), hilly(100, 40, 3), hilly(20, 170, 2)]
)
@pytest.mark.parametrize("look", [(0.3, 0.2), (0.995, 0)])
def test_the_sum_over_the_sky_meets_the_sum_over_pairs(layout, look):
    weights = brute.steered(Design(layout, look=look))
    distances = np.linalg.norm(layout.positions[:, None] - layout.positions, axis=-1)
    expected = len(layout) ** 2 / (weights.conj() @ np.sinc(2 * distances) @ weights).real
    found = measure(Design(layout, look=look, tolerance=Tolerance(1e-9)), weights)
    assert found.directivity_db == pytest.approx(10 * np.log10(expected), abs=2e-3)


def test_a_sidelobe_of_errors_alone_is_found_on_the_horizon():
    design = Design(grid(400), tolerance=Tolerance(0.05, delta_y=0.05))
    weights = np.outer(*2 * [np.kaiser(20, 9)]).ravel()
    highest = brute.level_db(design, weights, ElevationBand(0, 0).fill(0.005)).max()
    assert measure(design, weights).peak_sidelobe_db == pytest.approx(highest, abs=1e-3)


def test_a_square_grid_has_the_figures_of_its_rows():
    row = plain(Design(periodic_line(16)))
    square = plain(Design(grid(256)))
    assert square.peak_sidelobe_db == pytest.approx(row.peak_sidelobe_db, abs=1e-5)
    assert square.beamwidth == pytest.approx(row.beamwidth)
    assert square.warnings == ()


def test_the_beamwidth_is_along_the_chosen_cut():
    design = Design(grid(128, columns=16))
    found = plain(design, cut=beam_cut(design, azimuth_deg=90))
    assert found.beamwidth == pytest.approx(plain(Design(periodic_line(8))).beamwidth)


def test_a_grids_grating_lobes_are_found_off_the_cut():
    found = plain(Design(grid(36, 1.0), look=(0.4, 0.45)))
    places = sorted((round(lobe.u, 5), round(lobe.v, 5)) for lobe in found.grating_lobes)
    assert places == [(-0.6, -0.55), (-0.6, 0.45), (0.4, -0.55)]


@pytest.mark.parametrize("degrees", [0, 30, 90, 200])
def test_a_line_given_as_a_plane_has_the_lines_figures(degrees):
    line = Design(random_line(12, 20), look=0.2)
    layout = Layout(turned(line.layout.positions, degrees) + np.array([1, 2]))
    design = Design(layout, look=turned([0.2, 0], degrees), nulls=[turned([0.5, 0], degrees)])
    found = plain(design)
    expected = plain(line)
    for name in ("peak_sidelobe_db", "beamwidth", "beamwidth_deg", "directivity_db"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-4)


def test_a_fan_beam_is_not_its_own_sidelobe():
    expected = plain(Design(periodic_line(16))).peak_sidelobe_db
    across = Design(periodic_line(16), look=(0.1, 0.5), nulls=[(0.1, -0.3)])
    assert plain(across).peak_sidelobe_db == pytest.approx(expected, abs=1e-5)
    assert plain(across).beamwidth is None
    crooked = periodic_line(16).positions + np.outer(np.arange(16) % 3, (0, 1e-3, 0))
    assert plain(Design(Layout(crooked))).peak_sidelobe_db == pytest.approx(expected, abs=0.02)
    mast = Design(Layout(periodic_line(16).positions[:, ::-1]), look=(0.8, 0))
    assert plain(mast).peak_sidelobe_db == pytest.approx(expected, abs=1e-3)


def test_turning_the_layout_and_the_directions_changes_nothing():
    def figures(degrees):
        layout = Layout(turned(random_disc(90, 15).positions, degrees))
        disc = Disc(*turned([0.5, -0.2], degrees), 0.1)
        found = plain(Design(layout, look=turned([0.1, 0.2], degrees), sectors=[disc]))
        names = ("peak_sidelobe_db", "sector_peak_db", "sector_power_db", "beamwidth_deg")
        return [getattr(found, name) for name in (*names, "directivity_db")]

    assert figures(57) == pytest.approx(figures(0), abs=1e-4)


@pytest.mark.parametrize("name", ["errors", "heights", "near"])
@pytest.mark.parametrize(
    "region",
    [
        Disc(0.6, -0.5, 0.15),
        Disc(0.6, -0.5, 0.01),
        Rectangle(-0.1, 0.6, 0.4, 0.7),
        Rectangle(0.5, 0.5, -0.2, 0.7),
        ElevationBand(0, 15),
        ElevationBand(20, 20),
    ],
    ids=str,
)
def test_a_regions_peak_is_no_lower_than_a_dense_sample_of_it(name, region):
    base = DESIGNS[name]
    design = Design(
        base.layout, look=base.look, tolerance=base.tolerance, focus=base.focus, sectors=[region]
    )
    weights = brute.steered(design)
    dense = region.fill(max(region.size(1) / 8000, 1e-7) ** 0.5, 10**6)
    highest = brute.level_db(design, weights, dense).max()
    assert highest - 1e-3 <= sector_peak_db(design, weights) <= highest + 0.03


@pytest.mark.parametrize("seed", range(12))
def test_a_peak_on_the_horizon_is_climbed_along_it(seed):
    layout = Layout(turned(random_disc(9, 8, seed=seed).positions * (1, 0.3, 0), 25 * seed))
    design = Design(layout, look=(0.1, 0.2), sectors=[ElevationBand(0, 0)])
    weights = brute.steered(design)
    highest = brute.level_db(design, weights, design.sectors[0].fill(5e-4, 10**6)).max()
    assert sector_peak_db(design, weights) == pytest.approx(highest, abs=5e-4)


def test_the_peak_of_a_deeply_nulled_region_is_not_lost_in_rounding():
    region = Disc(0.5, 0.2, 0.03)
    design = Design(random_disc(100, 8), sectors=[region])
    rows = brute.responses(design, np.vstack([design.look_wave, region.fill(0.011)]))[0]
    weights = np.linalg.lstsq(rows, np.eye(len(rows))[0], rcond=1e-9)[0]
    highest = brute.level_db(design, weights, region.fill(0.0005, 10**6)).max()
    assert highest < -130
    assert sector_peak_db(design, weights) == pytest.approx(highest, abs=0.05)


def test_a_sky_that_is_too_big_is_searched_in_part_and_says_so(monkeypatch):
    design = Design(random_disc(30, 200), tolerance=Tolerance(0.1), element=CosineElement(1))
    whole = plain(design)
    monkeypatch.setattr(sidelobes, "MAX_WORK", 1e5)
    monkeypatch.setattr(sphere, "MAX_WORK", 1e5)
    found = plain(design)
    assert -10 < found.peak_sidelobe_db <= whole.peak_sidelobe_db
    assert found.directivity_db is None
    assert "may lie elsewhere" in found.warnings[0]
    assert "no directivity" in found.warnings[1]


def test_a_region_that_is_too_big_loses_only_its_own_figures(monkeypatch):
    monkeypatch.setattr(sidelobes, "MAX_WORK", 1e5)
    found = plain(Design(random_disc(10, 20_000), sectors=[ElevationBand(0, 60)]))
    assert found.sector_power_db is found.sector_peak_db is None
    assert found.beamwidth > 0
    assert any("no sector level" in warning for warning in found.warnings)


def test_progress_rises_to_one():
    seen = []
    plain(
        Design(hilly(20, 60, 1), tolerance=ERRORS, sectors=[Disc(0.5, 0, 0.1)]),
        progress=seen.append,
    )
    assert len(seen) > 10
    assert np.diff(seen).min() > -1e-12
    assert seen[-1] == 1
