"""The ways round sampling every lobe of a large sky, against sums that sample them all."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.averages import ring_form
from nullsector.engine.fast.sky.near_tiles import NearSky
from nullsector.engine.fast.sky.pair_sums import pair_sum
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.response import Response
from nullsector.engine.sky import may_reach
from nullsector.metrics import sidelobes
from nullsector.metrics.pattern import Pattern
from nullsector.pattern.search.region_grids import WHOLE_SKY, area_grids
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis import sector_average
from tests.library import brute

DELTAS = st.floats(0, 0.6)


@settings(max_examples=12, deadline=None)
@given(deltas=st.tuples(DELTAS, DELTAS, DELTAS), seed=st.integers(0, 99))
def test_the_sum_over_pairs_is_the_mean_over_the_sphere(deltas, seed):
    random = np.random.default_rng(seed)
    positions = random.uniform(-1, 1, (5, 3))
    weights = np.exp(6j * random.uniform(size=5))
    tolerance = ns.Tolerance(deltas[0], delta_y=deltas[1], delta_z=deltas[2] / 2, failure=0.1)
    design = ns.Design(ns.Layout(positions), tolerance=tolerance)
    mean = pair_sum(SignalWay(design)).mean(design.layout.positions, weights, None)
    look = brute.power(design, weights, design.look_wave)[0]
    assert 10 * np.log10(look / mean) == pytest.approx(
        brute.directivity_db(design, weights, nodes=30), abs=1e-6
    )


def test_errors_of_many_wavelengths_have_no_short_series():
    design = ns.Design(ns.random_disc(5, 100), tolerance=ns.Tolerance(20))
    assert pair_sum(SignalWay(design)) is None


def cored(seed, height):
    """A dense core of 114 elements, and 6 as far as 150 wavelengths out."""
    random = np.random.default_rng(seed)
    flat = np.vstack([random.uniform(-45, 45, (114, 2)), random.uniform(-150, 150, (6, 2))])
    return ns.Layout(np.column_stack([flat, random.uniform(0, height, 120)]))


@pytest.mark.parametrize("height", [0, 2])
@pytest.mark.parametrize("lobe", [(0.31, -0.52), (-0.6, 0.797), (0.0, 0.9995)])
def test_a_coarse_search_finds_a_lobe_wherever_it_is_put(monkeypatch, height, lobe):
    monkeypatch.setattr(sidelobes, "_WORTH_A_COARSE_PASS", 0)
    design = ns.Design(cored(1, height), tolerance=ns.Tolerance(0.02))
    wave = brute.unit(*lobe)[None]
    weights = brute.steered(design) + 0.8 * brute.responses(design, wave)[0][0].conj()
    found = ns.measure(design, weights)
    at = found.peak_sidelobe_at
    assert np.hypot(at.u - lobe[0], at.v - lobe[1]) < 0.003
    planted = brute.level_db(design, weights, wave)[0]
    assert planted <= found.peak_sidelobe_db < planted + 0.5

    assert ns.measure(design, 3j * weights).peak_sidelobe_db == found.peak_sidelobe_db
    assert ns.measure(design, brute.steered(design)).peak_sidelobe_db < planted - 3

    pattern = Pattern(design, weights)
    test = may_reach(pattern.sky, pattern.beam * 10 ** (planted / 10), None)
    pieces = list(area_grids(design, WHOLE_SKY, density=3)[-1].pieces())
    kept = [piece.free_axes for piece in pieces if test(piece)]
    assert 0 < len(kept) < len(pieces) / 2
    assert any(
        all(0 <= x - axis.low <= axis.step * axis.steps for x, axis in zip(lobe, axes, strict=True))
        for axes in kept
    )


@settings(max_examples=10)
@given(st.floats(0, 360), st.floats(0, 8), st.sampled_from([0, 0.5, 3]))
def test_the_coarse_search_of_the_horizon_keeps_a_lobe_and_little_else(
    azimuth_deg, elevation_deg, height
):
    design = ns.Design(cored(1, height), tolerance=ns.Tolerance(0.02))
    lobe = np.cos(np.radians(elevation_deg)) * np.exp(1j * np.radians(azimuth_deg))
    wave = brute.unit(lobe.real, lobe.imag)[None]
    weights = brute.steered(design) + 0.8 * brute.responses(design, wave)[0][0].conj()
    level = 10 ** (brute.level_db(design, weights, wave)[0] / 10)
    pattern = Pattern(design, weights)
    test = may_reach(pattern.sky, level * pattern.beam, None)
    for patch in area_grids(design, WHOLE_SKY, density=3):
        pieces = list(patch.pieces())
        gaps = [np.linalg.norm((p.waves(p.indices) - wave)[..., :2], axis=-1).min() for p in pieces]
        assert min(gaps) > 1e-3 or test(pieces[np.argmin(gaps)])
        assert sum(map(test, pieces)) <= (len(pieces) + 1) / 2


@pytest.mark.parametrize(
    ("focus", "height", "element"),
    [(200, 0, None), (25, 0, None), (25, 0, ns.CosineElement(1)), (80, 1, None)],
)
def test_tiles_of_a_focused_array_are_the_direct_sum(monkeypatch, focus, height, element):
    random = np.random.default_rng(2)
    layout = ns.Layout(random.uniform(-0.5, 0.5, (40, 3)) * (20, 16, height))
    tolerance = ns.Tolerance(0.2, delta_y=0.1, delta_z=0.05 * height, failure=0.05)
    design = ns.Design(
        layout, tolerance=tolerance, focus=focus, element=element, spreading=not element
    )
    weights = brute.steered(design)
    served = []
    by_series = NearSky._by_series
    monkeypatch.setattr(
        NearSky, "_by_series", lambda *given: served.append(by_series(*given)) or served[-1]
    )
    monkeypatch.setattr("nullsector.engine.fast.sky.near_tiles._LEAST_TERMS", 0)
    u = -1 + 0.01 * np.arange(120)
    v = -0.3 + 0.011 * np.arange(101)
    visible = u**2 + v[:, None] ** 2 <= 1
    power = NearSky(Response(design), weights).tile(u, v, (0.01, 0.011), visible)
    exact = brute.power(design, weights, brute.unit(u, v[:, None])) * visible
    assert np.abs(np.sqrt(power) - np.sqrt(exact)).max() < 3e-6 * np.abs(weights).sum()
    assert any(tile is not None for tile in served)


class Dimpled(ns.ElementPattern):
    """An isotropic element with a dip of 0.2 dB at the zenith."""

    def field(self, directions):
        return 1 - 0.023 * np.exp(-(directions[:, :2] ** 2).sum(axis=1, keepdims=True) / 0.04**2)

    @property
    def detail(self):
        return 25.0


@pytest.mark.parametrize("layout", [ns.periodic_line(4), ns.grid(16)])
def test_a_dimple_in_the_beam_makes_no_sidelobe(layout):
    found = ns.measure(ns.Design(layout, element=Dimpled()), np.ones(len(layout)))
    # Four equal elements have their sidelobe 11.30 dB down, and the dip lowers the beam.
    assert found.peak_sidelobe_db == pytest.approx(-11.30 + 0.2, abs=0.02)


def test_an_element_that_is_known_on_one_cut_has_no_directivity():
    class OneCut(Dimpled):
        is_cut = True

    found = ns.measure(ns.Design(ns.periodic_line(4), element=OneCut()), np.ones(4))
    assert found.directivity_db is None
    assert not any("directivity" in warning for warning in found.warnings)


class Leaning(ns.ElementPattern):
    def field(self, directions):
        return 1 + directions[:, :2] @ [[0.3], [0.2j]] + 0.2 * directions[:, 1:2]


@pytest.mark.parametrize(("element", "band"), [(None, 0), (Leaning(), 0), (None, 0.002)])
def test_pairs_round_rings_give_the_mean_over_an_elevation_band(element, band):
    random = np.random.default_rng(3)
    positions = random.uniform(-1, 1, (8, 3)) * (110, 110, 1)
    positions[1] = positions[0] + (0.4, 0.3, 0)
    design = ns.Design(
        ns.Layout(positions),
        tolerance=ns.Tolerance(0.2, delta_y=0.1, delta_z=0.05, failure=0.1),
        sectors=[ns.ElevationBand(0, 3), ns.ElevationBand(8, 9)],
        element=element,
        bandwidth=band,
    )
    weights = np.exp(6j * random.uniform(size=8))
    (waves, shares) = sector_rule(design, over_band=True)
    assert ring_form(Response(design), waves, shares) is not None
    exact = 10 * np.log10(shares @ 10 ** (brute.level_db(design, weights, waves) / 10))
    assert ns.sector_power_db(design, weights, over_band=True) == pytest.approx(exact, abs=1e-9)


def test_least_power_over_rings_has_the_same_weights_and_sees_a_grating_lobe(monkeypatch):
    corners = np.array([[0, 0], [1, 0], [0, 1], [170, 3], [5, 160], [90, 95], [2, 2]]) / 0.999
    design = ns.Design(
        ns.Layout(corners), tolerance=ns.Tolerance(0.1), sectors=[ns.ElevationBand(0, 4)], dead=[6]
    )
    assert ring_form(Response(design), *sector_rule(design)) is not None
    by_pairs = ns.synthesize(design, ns.MinSectorPower())
    monkeypatch.setattr(sector_average, "ring_form", lambda *_: None)
    by_directions = ns.synthesize(design, ns.MinSectorPower())
    assert by_pairs.weights == pytest.approx(by_directions.weights, abs=1e-9)
    assert any("grating lobe" in warning for warning in by_pairs.warnings)


def test_the_peak_over_a_thin_band_is_found_with_most_of_its_lattice_left_out():
    design = ns.Design(cored(2, 0), sectors=[ns.ElevationBand(0, 25)])
    wave = brute.unit(0.67, -0.68)[None]
    weights = brute.steered(design) + 0.8 * brute.responses(design, wave)[0][0].conj()
    planted = brute.level_db(design, weights, wave)[0]
    assert planted <= ns.sector_peak_db(design, weights) < planted + 0.5


def test_lobes_above_a_beam_that_is_lost_in_the_errors_are_still_sidelobes():
    design = ns.Design(ns.random_disc(24, 4), tolerance=ns.Tolerance(0.2))
    # Any weights that sum to nearly nothing, with the beam on a top of its own under the floor.
    x, y, _ = design.layout.positions.T
    basis = np.linalg.qr(np.column_stack([x**0, x, y, x * x, x * y, y * y]))[0]
    lobe = np.exp(-2j * np.pi * (0.6 * x + 0.3 * y))
    weights = 0.02 + lobe - basis @ (basis.T @ lobe)
    found = ns.measure(design, weights).peak_sidelobe_db
    assert found == pytest.approx(brute.sky_lobes_db(design, weights)[0], abs=0.01)
