"""Metrics of line arrays, against closed forms and dense sampling."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from nullsector.exceptions import InfeasibleError, InputError
from nullsector.metrics import gain_loss_db, measure, sector_peak_db, sector_power_db
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.cuts import Cut, beam_cut
from nullsector.model.design import Design
from nullsector.model.directions import Direction
from nullsector.model.layout import Layout
from nullsector.model.standard_layouts import periodic_line, random_line
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.moments import moments
from tests.library import brute
from tests.reference import reference_design


def nulled(design, nulls):
    rows = brute.responses(design, brute.unit([design.look.u, *nulls]))[0]
    return np.linalg.lstsq(rows, np.eye(len(rows))[0], rcond=None)[0]


def plain(design):
    return measure(design, brute.steered(design))


def test_a_uniform_line_has_its_closed_form_figures():
    found = plain(Design(periodic_line(16)))
    half = brentq(lambda u: (np.sinc(8 * u) / np.sinc(u / 2)) ** 2 - 0.5, 0, 0.1)
    assert found.beamwidth == pytest.approx(2 * half, rel=1e-8)
    assert found.beamwidth_deg == pytest.approx(2 * math.degrees(math.asin(half)), rel=1e-8)
    assert found.main_lobe == pytest.approx((-0.125, 0.125), abs=1e-8)
    assert found.directivity_db == pytest.approx(10 * math.log10(16), abs=1e-9)
    assert (found.gain_loss_db, found.dynamic_range_db) == (0, 0)
    assert found.sector_power_db is found.sector_peak_db is found.band_power_db is None
    assert found.grating_lobes == found.warnings == ()


@pytest.mark.parametrize("level", [20, 60, 140])
def test_chebyshev_sidelobes_are_at_their_design_level(level):
    x0 = math.cosh(math.acosh(10 ** (level / 20)) / 40)
    zeros = 2 * np.arccos(np.cos(np.pi * (np.arange(40) + 0.5) / 40) / x0)
    samples = (np.exp(2j * np.pi * np.arange(41) / 41)[:, None] - np.exp(1j * zeros)).prod(axis=1)
    found = measure(Design(periodic_line(41)), np.fft.fft(samples).real)
    assert found.peak_sidelobe_db == pytest.approx(-level, abs=1e-4)
    assert found.main_lobe[1] == pytest.approx(zeros[0] / np.pi, abs=1e-5 / 20)  # 1e-5 of a lobe


def test_the_reference_array_has_its_reference_levels():
    design = reference_design()
    found = measure(design, nulled(design, np.linspace(0.36, 0.38, 5)))
    assert found.gain_loss_db == pytest.approx(-10 * math.log10(0.6557570348), abs=1e-8)
    assert found.sector_power_db == pytest.approx(-22.722, abs=5e-4)
    assert sector_power_db(design, np.ones(20)) == pytest.approx(-9.840, abs=5e-4)


@given(st.integers(0, 10**6), st.floats(-0.9, 0.2), st.sampled_from([0, 0.05, 0.3]))
def test_random_lines_agree_with_dense_sampling(seed, look, delta):
    design = Design(
        random_line(9, 12, seed=seed), tolerance=Tolerance(delta), look=look, sectors=[(0.5, 0.7)]
    )
    weights = brute.steered(design)
    u = np.linspace(-1, 1, 10_001)
    found = measure(design, weights)
    levels = brute.level_db(design, weights, brute.unit(u))
    first = last = top = np.argmax(np.where(abs(u - look) < 0.03, levels, -np.inf))
    while first > 0 and levels[first - 1] < levels[first]:
        first -= 1
    while last < len(u) - 1 and levels[last + 1] < levels[last]:
        last += 1
    assert found.beam_at.u == pytest.approx(u[top], abs=2e-4)
    assert found.main_lobe == pytest.approx((u[first], u[last]), abs=2e-4)
    assert found.peak_sidelobe_db == pytest.approx(
        np.append(levels[:first], levels[last:]).max(), abs=1e-3
    )
    assert found.sector_peak_db == pytest.approx(levels[7500:8501].max(), abs=1e-3)
    mean = np.trapezoid(brute.power(design, weights, brute.unit(u)), u) / 2
    at_look = brute.power(design, weights, design.look_wave)[0]
    assert found.directivity_db == pytest.approx(10 * np.log10(at_look / mean), abs=1e-4)


@given(st.floats(-150, 150), st.floats(0, 6.3))
def test_the_scale_and_phase_of_the_weights_change_nothing(exponent, phase):
    design = reference_design()
    weights = np.linspace(1, 2, 20)
    found = measure(design, weights * 10**exponent * np.exp(1j * phase))
    expected = measure(design, weights)
    for name in ("gain_loss_db", "sector_peak_db", "peak_sidelobe_db", "dynamic_range_db"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-8)


def test_the_grid_follows_a_large_aperture():
    found = plain(Design(random_line(32, 1000), look=Direction.from_degrees(10.25)))
    assert math.degrees(math.asin(found.beam_at.u)) == pytest.approx(10.25, abs=1e-6)
    assert 0.5e-3 < found.beamwidth < 1.5e-3


@pytest.mark.parametrize(
    "changes", [{}, {"tolerance": Tolerance(0.1)}, {"element": CosineElement()}]
)
def test_a_grating_lobe_is_named_and_not_taken_for_the_beam(changes):
    found = plain(Design(periodic_line(8, 1.0), look=0.5, **changes))
    assert found.main_lobe[0] < 0.5 < found.main_lobe[1]
    assert [lobe.u for lobe in found.grating_lobes] == pytest.approx([-0.5], abs=0.005)
    assert found.peak_sidelobe_db == pytest.approx(0, abs=0.1)
    assert "grating lobe" in found.warnings[0]


def test_many_grating_lobes_are_not_all_listed():
    found = plain(Design(periodic_line(4, 50)))
    assert "or more grating lobes" in found.warnings[0]


def test_a_close_superdirective_array_has_no_grating_lobe():
    found = measure(Design(periodic_line(3, 0.05), look=1.0), [1, -1.99, 1])
    assert found.peak_sidelobe_db is not None
    assert found.grating_lobes == ()


@pytest.mark.parametrize("tolerance", [Tolerance(), Tolerance(0.3, failure=0.1)])
def test_one_element_has_no_beamwidth_and_no_sidelobe(tolerance):
    found = measure(Design(Layout([3.3]), tolerance=tolerance, look=0.3), [1j])
    assert found.beamwidth is found.beamwidth_deg is found.peak_sidelobe_db is None
    assert found.main_lobe == (-1, 1)
    assert found.beam_at.u == pytest.approx(0.3)
    assert found.directivity_db == pytest.approx(0, abs=1e-9)
    assert found.warnings == ()


def test_a_pattern_that_never_falls_3_db_has_no_beamwidth():
    found = plain(Design(periodic_line(2, 0.2)))
    assert found.beamwidth is found.beamwidth_deg is found.peak_sidelobe_db is None


def test_the_main_lobe_ends_at_a_minimum_that_is_filled():
    found = plain(Design(Layout([*np.arange(9) * 0.1 - 0.4, 20.0])))
    assert found.main_lobe == pytest.approx((-0.025, 0.025), abs=1e-3)
    assert found.beamwidth > 0.3
    assert any("less than 3 dB down" in warning for warning in found.warnings)


@pytest.mark.parametrize("look", [1.0, -1.0])
def test_an_endfire_beam_is_measured_through_the_axis(look):
    found = plain(Design(periodic_line(20, 0.25), look=look))
    half = brentq(lambda du: (np.sinc(5 * du) / np.sinc(du / 4)) ** 2 - 0.5, 0, 0.19)
    assert found.beamwidth == pytest.approx(half, rel=1e-7)
    assert found.beamwidth_deg == pytest.approx(2 * math.degrees(math.acos(1 - half)), rel=1e-7)
    assert sorted(np.abs(found.main_lobe)) == pytest.approx([0.8, 1])
    assert found.directivity_db == pytest.approx(10 * math.log10(20), abs=1e-8)
    assert "endfire" in found.warnings[0]


def test_half_wave_spacing_at_endfire_has_a_grating_lobe_on_the_far_horizon():
    found = plain(Design(periodic_line(10), look=1.0))
    assert [lobe.u for lobe in found.grating_lobes] == pytest.approx([-1], abs=1e-6)


@pytest.mark.parametrize("null", [0.03, -0.03, 0.0002, -0.0002])
def test_a_near_null_pulls_the_beam_the_other_way(null):
    design = Design(periodic_line(16), look=0.0004, nulls=[0.0004 + null])
    found = measure(design, nulled(design, [0.0004 + null]))
    assert found.beam_at.u * null < 0
    assert found.main_lobe[null > 0] == pytest.approx(0.0004 + null, abs=1e-7)
    assert any("pulled off" in warning for warning in found.warnings)
    assert found.sector_peak_db < -200


def test_gain_loss_counts_errors_and_not_the_elements_own_pattern():
    design = Design(periodic_line(8), tolerance=Tolerance(0.2), look=0.6, element=CosineElement(2))
    expected = -20 * math.log10(np.sinc(0.24))
    assert gain_loss_db(design, brute.steered(design)) == pytest.approx(expected)


def test_the_peak_between_deep_nulls_is_found():
    nulls = np.sin(np.radians(20 + 0.5 * np.arange(5)))
    design = Design(periodic_line(16), sectors=[(nulls[0], nulls[-1]), (nulls[1], nulls[1])])
    weights = nulled(design, nulls)
    dense = brute.level_db(design, weights, brute.unit(np.linspace(nulls[0], nulls[-1], 4001)))
    assert sector_peak_db(design, weights) == pytest.approx(dense.max(), abs=1e-3)


def test_band_power_averages_over_frequency():
    design = reference_design(sectors=[], nulls=[0.37], bandwidth=0.05)
    weights = nulled(design, [0.37])
    levels = brute.level_db(design, weights, brute.unit(np.linspace(0.975, 1.025, 2001) * 0.37))
    expected = 10 * np.log10(np.trapezoid(10 ** (levels / 10)) / 2000)
    assert measure(design, weights).band_power_db == pytest.approx(expected, abs=1e-4)


def test_a_focused_line_is_measured_at_its_focus():
    design = Design(periodic_line(32), look=0.2, focus=30.0, tolerance=Tolerance(0.05))
    weights = brute.steered(design)
    u = np.linspace(-1, 1, 20_001)
    found = measure(design, weights)
    levels = brute.level_db(design, weights, brute.unit(u))
    outside = (u < found.main_lobe[0]) | (u > found.main_lobe[1])
    assert found.peak_sidelobe_db == pytest.approx(levels[outside].max(), abs=1e-3)
    assert found.beamwidth == pytest.approx(1e-4 * (levels > levels.max() - 3.0103).sum(), abs=2e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"element": CosineElement(1.5)},
        {"element": CosineElement(0)},
        {"element": brute.TiltedElements(7)},
        {"tolerance": Tolerance(0.1, delta_y=0.2, delta_z=0.3, failure=0.1)},
    ],
)
def test_a_lines_directivity_honours_elements_and_errors(changes):
    design = Design(random_line(7, 5), look=0.3, **changes)
    weights = brute.steered(design)
    expected = brute.directivity_db(design, weights)
    assert measure(design, weights).directivity_db == pytest.approx(expected, abs=2e-3)


def test_one_cosine_element_has_its_textbook_directivity_and_width():
    found = measure(Design(Layout([0.0]), element=CosineElement(1)), [1])
    assert found.directivity_db == pytest.approx(10 * math.log10(6), abs=1e-3)
    assert found.beamwidth_deg == pytest.approx(90)


def test_dynamic_range_leaves_out_elements_that_are_off():
    assert measure(Design(periodic_line(3)), [10, 0, 1]).dynamic_range_db == pytest.approx(20)


def test_a_given_power_or_a_coarse_cut_changes_nothing():
    design = reference_design()
    weights = np.linspace(3, 7, 20)
    expected = dataclasses.asdict(measure(design, weights))
    for cut in (beam_cut(design), Cut(0.3, 0.4, 5)):
        found = measure(design, weights, cut=cut, power=moments(design, weights, cut).power)
        for name in ("peak_sidelobe_db", "beamwidth", "directivity_db", "main_lobe"):
            assert getattr(found, name) == pytest.approx(expected[name])


def test_bad_input_is_refused():
    design = Design(periodic_line(2))
    with pytest.raises(InputError, match="one each"):
        measure(design, [1, 1, 1])
    with pytest.raises(InputError, match="each direction"):
        measure(design, [1, 1], power=np.full(1601, np.nan))
    with pytest.raises(InputError, match="beam_cut"):
        measure(design, [1, 1], cut=(-1, 1))
    with pytest.raises(InfeasibleError, match="no mean beam"):
        measure(design, [1, -1])
