"""Judging against a mask that slopes, against dense samples of a plain sum."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal.windows import taylor

import nullsector as ns
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.montecarlo.sector_peaks import line_peak_slices
from nullsector.pattern.search.specification import slope_of
from nullsector.studies.tolerance.worst_case import guaranteed_excess_db
from tests.library import brute
from tests.library.builds import plain_fields
from tests.library.sloped import angles_deg, mask_db, masked_waves

SLOPE = ns.Mask(corners=[(6, -20), (40, -38)])
NEEDS = ns.Requirement(-30)
ERRORS = ns.Tolerance(0.01, gain_db=0.3, phase_deg=2)
# 29 − 25 log θ, a shelf, 32 − 25 log θ, and then −10 dBi.
STATION = ns.Mask(corners=[(1.5, 24.6), (7, 7.9), (9.2, 7.9), (48, -10)], dbi=True)


def tapered(design, level_db=32):
    """Taylor's taper along each axis, steered."""
    weights = brute.steered(design)
    for axis in design.layout.positions[:, :2].T:
        places, index = np.unique(axis, return_inverse=True)
        weights = weights * taylor(len(places), 5, level_db)[index]
    return weights


def built_power(design, weights, count, waves):
    """Each build's power (S, M), and its beam's (S, 1)."""
    builds = SignalWay(design).draw(count, seed=0)
    fields = plain_fields(design, weights, builds, np.vstack([design.look_wave, waves]))[0]
    return abs(fields[:, 1:]) ** 2, abs(fields[:, :1]) ** 2


def dense_excess_db(design, weights, count, waves):
    power, beam = built_power(design, weights, count, waves)
    return (10 * np.log10(power / beam + 1e-30) - mask_db(design, waves)).max(axis=1)


def found_excess_db(design, weights, count):
    slices = line_peak_slices(design, weights, count, 0, None)
    return np.concatenate([peaks[:, -1] for peaks, _ in slices]) - design.mask.level_db


@st.composite
def masks(draw):
    """They fall, rise, and step within a hundredth of a degree."""
    gaps = draw(st.lists(st.sampled_from([0.01, 0.7, 5, 11, 32]), max_size=4))
    angles = draw(st.floats(5, 25)) + np.cumsum([0, *gaps])
    return ns.Mask(corners=[(angle, draw(st.integers(-45, -10))) for angle in angles])


@settings(max_examples=30)
@given(masks(), st.floats(-0.9, 0.9), st.sampled_from([0, 0.1]))
def test_on_a_line_each_builds_excess_is_that_of_a_dense_search(mask, look, band):
    design = ns.Design(ns.periodic_line(24), tolerance=ERRORS, look=look, mask=mask, bandwidth=band)
    weights = tapered(design)
    dense = dense_excess_db(design, weights, 3, masked_waves(design, 0.05, 21))
    assert found_excess_db(design, weights, 3) == pytest.approx(dense, abs=0.03)


@settings(max_examples=12)
@given(masks(), st.sampled_from([(0.0, 0.0), (0.3, -0.4), (-0.6, 0.6)]))
def test_on_a_plane_each_builds_excess_is_that_of_a_dense_search(mask, look):
    design = ns.Design(ns.grid(48, columns=8), tolerance=ERRORS, look=look, mask=mask)
    weights = tapered(design)
    dense = dense_excess_db(design, weights, 2, masked_waves(design, 0.7))
    assert found_excess_db(design, weights, 2) == pytest.approx(dense, abs=0.05)


def test_the_margin_is_taken_where_it_is_least_and_not_at_the_highest_sidelobe():
    design = ns.Design(ns.periodic_line(32), look=0.5, mask=SLOPE)
    weights = tapered(design, 25)
    waves = masked_waves(design, 0.005)
    levels = brute.level_db(design, weights, waves)
    spare = mask_db(design, waves) - levels
    least = spare.argmin()
    found = ns.margins(design, weights).worst
    assert least != levels.argmax()
    assert found.margin_db == pytest.approx(spare[least], abs=1e-3)
    assert found.peak_db == pytest.approx(levels[least], abs=0.01)
    assert found.at.u == pytest.approx(waves[least, 0], abs=1e-3)


@pytest.mark.parametrize(
    ("angle", "expected"), [(3, 29 - 25 * np.log10(3)), (20, 32 - 25 * np.log10(20)), (70, -10)]
)
def test_corners_give_a_law_in_the_logarithm_of_the_angle(angle, expected):
    design = ns.Design(ns.periodic_line(8), look=-0.5, mask=STATION)
    toward = brute.unit(np.sin(np.radians(angle - 30)))
    slope_db = 10 * np.log10(slope_of(design, STATION)(toward))
    assert STATION.level_db + slope_db == pytest.approx(expected, abs=0.03)


def test_the_yield_is_that_of_a_plain_simulation():
    design = ns.Design(
        ns.periodic_line(32),
        tolerance=ERRORS,
        look=0.3,
        mask=ns.Mask(corners=[(7, -24), (50, -31)]),
    )
    weights = tapered(design, 34)
    dense = dense_excess_db(design, weights, 300, masked_waves(design, 0.1))
    built = ns.estimate_yield(design, weights, NEEDS, samples=300)
    assert 0.1 < built.share < 0.9
    assert built.share == pytest.approx((dense <= 0).mean(), abs=0.007)
    assert built.excess_db == pytest.approx(np.sort(dense)[284], abs=0.02)
    assert built.back_off_db is None


def test_one_corner_at_broadside_is_a_flat_mask():
    flat = ns.Design(ns.grid(64), tolerance=ERRORS, mask=ns.Mask(-20, np.sin(np.radians(25))))
    cornered = replace(flat, mask=ns.Mask(corners=[(25, -20)]))
    weights = tapered(flat)
    assert ns.main_lobe_half_width(cornered) == pytest.approx(flat.mask.main_lobe)
    assert found_excess_db(cornered, weights, 5) == pytest.approx(
        found_excess_db(flat, weights, 5), abs=1e-3
    )


def test_a_uniform_half_wave_line_has_a_gain_of_n():
    design = ns.Design(ns.periodic_line(100), mask=ns.Mask(corners=[(1.2, 10)], dbi=True))
    found = ns.margins(design, 7 * np.ones(100)).worst
    assert (found.level_db, found.peak_db) == pytest.approx((10, 20 - 13.26), abs=0.01)


def panel(**more):
    mask = ns.Mask(corners=[(22, 2), (48, -10)], dbi=True)
    tolerance = ns.Tolerance(0.03, failure=0.01)
    element = ns.CosineElement(1)
    return ns.Design(
        ns.grid(64), tolerance=tolerance, look=(0.3, 0.2), element=element, mask=mask, **more
    )


def test_the_back_off_is_the_least_at_which_the_required_share_passes():
    design = panel()
    weights = tapered(design, 25)
    waves = masked_waves(design, 1.0)
    power, _ = built_power(design, weights, 40, waves)
    gain = 10 ** (brute.directivity_db(design, weights) / 10)
    isotropic = brute.power(design, weights, design.look_wave)[0] / gain
    dense = (10 * np.log10(power / isotropic + 1e-30) - mask_db(design, waves)).max(axis=1)
    built = ns.estimate_yield(design, weights, ns.Requirement(-30, 0.75), samples=40)
    assert built.back_offs_db == pytest.approx(dense, abs=0.05)
    assert built.back_off_db == pytest.approx(np.sort(dense)[29], abs=0.05)
    assert built.back_off_db > 1

    corners = [(angle, level + built.back_off_db + 1e-3) for angle, level in design.mask.corners]
    eased = replace(design, mask=ns.Mask(corners=corners, dbi=True))
    again = ns.estimate_yield(eased, weights, ns.Requirement(-30, 0.75), samples=40)
    assert (again.share, again.back_off_db) == (0.75, 0)


def test_no_back_off_mends_a_null_that_is_relative_to_the_beam():
    design = panel(nulls=[ns.Null(-0.5, 0.0, level_db=-70)])
    built = ns.estimate_yield(design, tapered(design), ns.Requirement(-30, 0.5), samples=20)
    assert built.back_off_db is None
    assert np.isinf(built.back_offs_db).all()


def test_it_judges_thousands_of_elements():
    design = ns.Design(ns.grid(4096), look=(0.4, 0.0), mask=STATION, element=ns.CosineElement(1))
    weights = tapered(design)
    found = ns.margins(design, weights).worst
    at = brute.unit(found.at.u, found.at.v)[None]
    assert found.level_db == pytest.approx(mask_db(design, at)[0], abs=1e-6)
    gain_db = ns.measure(design, weights).directivity_db
    assert found.peak_db == pytest.approx(
        gain_db + brute.level_db(design, weights, at)[0], abs=0.01
    )


@pytest.mark.parametrize("dbi", [False, True])
def test_the_worst_case_sees_the_slope(dbi):
    mask = ns.Mask(corners=[(9, -12), (60, -25)], dbi=dbi)
    design = ns.Design(ns.periodic_line(24), tolerance=ns.Tolerance(0.01), mask=mask)
    weights = tapered(design)
    cut = ns.Cut(-1, 1, 8001)
    is_masked = angles_deg(design, cut.waves()) >= 9
    waves = cut.waves()[is_masked]
    highest = 24**2 * ns.worst_case_power(design, weights, cut)[is_masked]
    # At broadside, a displacement along the line leaves the beam as it is.
    reference = abs(weights.sum()) ** 2
    if dbi:
        reference /= 10 ** (brute.directivity_db(design, weights) / 10)
    dense = (10 * np.log10(highest / reference) - mask_db(design, waves)).max()
    found = ns.worst_case(design, weights)
    assert guaranteed_excess_db(design, found, NEEDS) == pytest.approx(dense, abs=0.02)
    assert found.level_db == pytest.approx(
        10 * np.log10(highest.max() / weights.sum().real ** 2), abs=0.02
    )
    assert found_excess_db(design, weights, 50).max() < dense


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"corners": [(40, -45), (4, -20)]}, "out of order: 4° comes after 40°"),
        ({"corners": [(4, -20), (4, -30)]}, "two corners at 4°"),
        ({"corners": [(0, -20)]}, "above 0°"),
        ({"corners": [(4, 20)]}, "in dBi"),
        ({"corners": [(4, float("nan"))]}, "finite"),
        ({"corners": [4, -20]}, "pairs"),
        ({"corners": [(4, -20)], "main_lobe": 0.1}, "leave out"),
        ({"corners": [(4, -20)], "level_db": -25}, "leave out"),
        ({"corners": [(1 + n / 2, -20) for n in range(201)]}, "limit of 200"),
        ({"level_db": -10, "dbi": True}, "needs corners"),
        ({}, "needs a finite level"),
    ],
)
def test_a_mask_that_makes_no_sense_is_refused(arguments, words):
    with pytest.raises(ns.NullsectorError, match=words):
        ns.Mask(**arguments)


def test_a_mask_that_cannot_be_judged_is_refused():
    line = ns.periodic_line(8)
    with pytest.raises(ns.InputError, match="behind the array"):
        ns.margins(ns.Design(line, mask=ns.Mask(corners=[(100, -20)])), np.ones(8))
    with pytest.raises(ns.InputError, match="far field"):
        ns.margins(ns.Design(line, mask=STATION, focus=20), np.ones(8))


def test_a_beam_that_widens_with_the_scan_runs_into_the_mask():
    def warnings(look_deg, mask):
        design = ns.Design(
            ns.periodic_line(32), look=ns.Direction.from_degrees(look_deg), mask=mask
        )
        solution = ns.synthesize(design, ns.LeastSquares(ns.Taylor(30)))
        return [each for each in solution.warnings if "inside the main lobe" in each]

    assert not warnings(0, SLOPE)
    (warning,) = warnings(55, SLOPE)
    assert "6° from the look direction" in warning
    start = float(warning.partition("Start the mask at ")[2].partition("°")[0])
    assert not warnings(55, ns.Mask(corners=[(start, -20), (40, -38)]))
    # The beam is under this one's first corner, and breaks it further out.
    (warning,) = warnings(0, ns.Mask(corners=[(0.5, 20), (3, -5), (48, -10)], dbi=True))
    assert float(warning.partition(": ")[2].partition("°")[0]) == pytest.approx(3, abs=0.1)
