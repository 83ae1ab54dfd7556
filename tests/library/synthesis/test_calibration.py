"""One measured unit. The judge is the plain sum Σ wₙ hₙ exp(j2π rₙ·k), or an unmeasured twin."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.synthesis import METHODS
from tests.library.brute import unit
from tests.library.sampled_peaks import sector_peaks_db

LINE = ns.periodic_line(16)
ERRORS = ns.Tolerance(0.01, gain_db=0.1, phase_deg=1)
CUT = ns.Cut(-1, 1, 201)
SOLVING = [name for name in METHODS if name not in ("given", "mask")]


def measured(count, seed=0, axes=(1, 1, 1)):
    """A response of 1.5 dB and 25° rms, and offsets of 0.03 wavelengths rms."""
    rng = np.random.default_rng(seed)
    response = 10 ** (rng.normal(0, 1.5, count) / 20) * np.exp(1j * rng.normal(0, 0.44, count))
    return response, rng.normal(0, 0.03, (count, 3)) * axes


def field(positions, signals, waves):
    return np.exp(2j * np.pi * waves @ positions.T) @ signals


def level_db(positions, signals, null, look=0.0):
    at_null, at_beam = field(positions, signals, unit([null, look]))
    return 20 * np.log10(abs(at_null / at_beam) + 1e-300)


@settings(max_examples=20, deadline=None)
@given(st.integers(2, 24), st.integers(0, 1000), st.floats(-1, 1))
def test_the_pattern_is_the_sum_over_the_measured_channels(count, seed, u):
    response, offsets = measured(count, seed)
    layout = ns.periodic_line(count)
    design = ns.Design(layout, calibration=ns.Calibration(response, offsets=offsets))
    weights = measured(count, seed + 1)[0]
    expected = field(layout.positions + offsets, weights * response, unit([u]))
    assert ns.array_pattern(design, weights, u=[u]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("name", SOLVING)
def test_every_method_nulls_the_real_unit(name):
    response, offsets = measured(16)
    drawn = ns.Design(LINE, look=0.1, nulls=[0.45])
    design = replace(drawn, calibration=ns.Calibration(response, offsets=offsets))
    method = METHODS[name]()
    solution = ns.synthesize(design, method)
    positions = LINE.positions + offsets
    assert level_db(positions, solution.weights * response, 0.45, 0.1) < -80
    assert level_db(positions, ns.synthesize(drawn, method).weights * response, 0.45, 0.1) > -35
    assert np.vdot(solution.weights, solution.weights).real == pytest.approx(16)
    assert np.angle(field(positions, solution.weights * response, unit([0.1]))) == pytest.approx(0)


def test_the_mask_method_meets_its_mask_on_the_real_unit():
    response, offsets = measured(16, axes=(0.3, 1, 0.3))
    calibration = ns.Calibration(response, offsets=offsets)
    design = ns.Design(LINE, mask=ns.Mask(-25, 0.25), calibration=calibration)
    signals = ns.synthesize(design, ns.UnderMask()).weights * response
    outside = np.r_[np.linspace(-1, -0.25, 400), np.linspace(0.25, 1, 400)]
    assert max(level_db(LINE.positions + offsets, signals, u) for u in outside) < -25


def test_given_weights_are_the_commands():
    response, _ = measured(16)
    commands = ns.synthesize(ns.Design(LINE, nulls=[0.45])).weights
    design = ns.Design(LINE, nulls=[0.45], calibration=ns.Calibration(response))
    assert ns.synthesize(design, ns.Given(commands)).weights == pytest.approx(commands)


@pytest.mark.parametrize("taper", [ns.Uniform(), ns.Chebyshev(30)])
def test_a_taper_is_what_is_radiated_over_the_layout_as_drawn(taper):
    response, offsets = measured(16)
    design = ns.Design(LINE, look=0.3, calibration=ns.Calibration(response, offsets=offsets))
    signals = ns.synthesize(design, ns.LeastSquares(taper)).weights * response
    in_phase = signals * np.exp(2j * np.pi * (LINE.positions + offsets) @ unit([0.3])[0])
    assert in_phase / abs(in_phase).max() == pytest.approx(taper.values(LINE))


def test_a_taper_of_finished_weights_keeps_its_terms_toward_the_beam():
    response, offsets = measured(16)
    wanted = ns.synthesize(ns.Design(LINE, look=0.3)).weights * ns.Chebyshev(20).values(LINE)
    design = ns.Design(LINE, look=0.3, calibration=ns.Calibration(response, offsets=offsets))
    signals = ns.synthesize(design, ns.LeastSquares(ns.GivenWeights(wanted))).weights * response
    ratios = signals * np.exp(2j * np.pi * offsets @ unit([0.3])[0]) / wanted
    assert ratios == pytest.approx(ratios[0])


def test_phase_only_with_no_taper_needs_no_attenuators():
    design = ns.Design(LINE, nulls=[0.45], calibration=ns.Calibration(measured(16)[0]))
    assert abs(ns.synthesize(design, ns.PhaseOnly()).weights) == pytest.approx(1)


PANELS = ns.SharedErrors(panels=np.arange(16) // 4, panel_phase_deg=3)
OWN = measured(48)[0].reshape(3, 16)
TWINS = {
    "line": (LINE, (1, 0, 0), {}),
    "plane": (ns.grid(25), (1, 1, 1), {"sectors": [ns.Disc(0.6, 0.1, 0.1)]}),
    "dipoles": (LINE, (1, 0, 0), {"coupling": ns.DipoleCoupling()}),
    "drift": (LINE, (1, 0, 0), {"coupling": ns.DipoleCoupling(), "coupling_drift": True}),
    "panels": (LINE, (1, 0, 0), {"tolerance": ns.Tolerance(0.01, shared=PANELS)}),
    "patterns": (LINE, (1, 0, 0), {"element": ns.TabulatedElement(OWN, angles_deg=[-90, 0, 90])}),
    "near": (LINE, (1, 0, 0), {"focus": 20}),
    "band": (LINE, (1, 0, 0), {"bandwidth": 0.05, "element": ns.CosineElement(1)}),
}


@pytest.mark.parametrize("case", TWINS)
def test_every_result_is_that_of_a_twin_that_is_drawn_as_the_unit_was_surveyed(case):
    layout, axes, fields = TWINS[case]
    response, offsets = measured(len(layout), axes=axes)
    response = 0.02 * response
    fields = {"tolerance": ERRORS, "look": 0.1, "sectors": [(0.4, 0.5)], **fields}
    design = ns.Design(layout, calibration=ns.Calibration(response, offsets=offsets), **fields)
    twin = ns.Design(ns.Layout(layout.positions + offsets), **fields)
    commands = ns.synthesize(design, ns.MinSectorPower()).weights

    def results(on, weights):
        metrics = ns.measure(on, weights)
        return {
            "nominal": ns.array_pattern(on, weights, u=[0.3, 0.6]),
            "variance": ns.moments(on, weights, CUT).variance,
            "simulated": ns.simulate(on, weights, CUT, samples=40).power,
            "peaks": ns.estimate_yield(on, weights, ns.Requirement(-30), samples=200).peaks_db,
            "levels": [metrics.sector_power_db, metrics.sector_peak_db, metrics.peak_sidelobe_db],
            "directivity": metrics.directivity_db,
            "loss": metrics.gain_loss_db,
        }

    expected = results(twin, commands * response)
    for name, found in results(design, commands).items():
        allowed = 2e-3 * np.abs(expected[name]).max()
        assert np.abs(np.subtract(found, expected[name])).max() < allowed, name
    best = ns.sector_power_db(twin, ns.synthesize(twin, ns.MinSectorPower()).weights)
    assert expected["levels"][0] == pytest.approx(best, abs=0.01)


def test_the_worst_case_the_band_of_builds_and_the_map_are_those_of_the_twin():
    response, offsets = measured(16, axes=(1, 0, 0))
    fields = {"tolerance": ns.Tolerance(0.01, phase_bound_deg=2), "sectors": [(0.4, 0.5)]}
    design = ns.Design(LINE, calibration=ns.Calibration(response, offsets=offsets), **fields)
    twin = ns.Design(ns.Layout(LINE.positions + offsets), **fields)
    commands = ns.synthesize(design).weights
    for result in (
        lambda on, weights: ns.worst_case_power(on, weights, CUT),
        lambda on, weights: ns.power_map(on, weights, u_range=(0, 0.3), pixels=96).power,
        lambda on, weights: ns.percentile_band(on, weights, CUT),
    ):
        expected = result(twin, commands * response)
        assert np.allclose(result(design, commands), expected, rtol=0, atol=2e-3 * np.max(expected))


def test_a_line_that_was_surveyed_off_its_axis_is_still_a_line():
    response, offsets = measured(16)
    design = ns.Design(
        LINE, nulls=[ns.Null(0.45, order=2)], calibration=ns.Calibration(response, offsets=offsets)
    )
    solution = ns.synthesize(design)
    positions = LINE.positions + offsets
    signals = solution.weights * response
    assert not design.is_planar
    assert solution.rank == 3
    near, far = (level_db(positions, signals, 0.45 + step) for step in (1e-3, 2e-3))
    assert far - near == pytest.approx(60 * np.log10(2), abs=0.2)
    gram = np.sinc(2 * np.linalg.norm(positions[:, None] - positions, axis=-1))
    directivity = abs(field(positions, signals, unit([0.0]))[0]) ** 2
    directivity /= (signals.conj() @ gram @ signals).real
    found = ns.measure(design, solution.weights).directivity_db
    assert found == pytest.approx(10 * np.log10(directivity), abs=0.01)


def test_the_response_acts_before_the_coupling():
    s = np.array([[0.1, 0.3j], [0.3j, 0.1]])
    response = np.array([1, 0.5j])
    layout = ns.periodic_line(2)
    design = ns.Design(layout, coupling=ns.SMatrixCoupling(s), calibration=ns.Calibration(response))
    expected = field(layout.positions, (np.eye(2) - s) @ response, unit([0.4]))
    assert ns.array_pattern(design, [1, 1], u=[0.4]) == pytest.approx(expected)
    assert ns.active_reflection(design, [1, 1]) == pytest.approx(s @ response / response)


@pytest.mark.parametrize("coupling", [None, ns.SMatrixCoupling(np.zeros((16, 16)))])
def test_a_band_is_nulled_through_cables_of_unequal_length(coupling):
    # The common 24 cycles turn the phase by nearly half a turn between the measured frequencies.
    cycles = 24 + np.random.default_rng(1).normal(0, 1.5, 16)
    ratios = np.linspace(0.96, 1.04, 5)

    def response(ratio):
        return measured(16)[0] * np.exp(-2j * np.pi * cycles * (ratio - 1))

    def worst_db(calibration):
        fields = {"nulls": [0.45], "bandwidth": 0.04, "coupling": coupling}
        design = ns.Design(LINE, calibration=calibration, **fields)
        weights = ns.synthesize(design, ns.MinSectorPower(max_gain_loss_db=3)).weights
        band = np.linspace(0.98, 1.02, 41)
        return max(level_db(f * LINE.positions, weights * response(f), 0.45) for f in band)

    assert worst_db(ns.Calibration(response(1))) > -40
    assert worst_db(ns.Calibration([response(f) for f in ratios], ratios=ratios)) < -80


def test_the_search_works_on_the_commands_in_any_order_of_rows():
    response, offsets = measured(16)
    order = np.random.default_rng(0).permutation(16)

    def commands(rows, rounding):
        calibration = ns.Calibration(response[rows], offsets=offsets[rows])
        design = ns.Design(ns.Layout(LINE.positions[rows]), nulls=[0.45], calibration=calibration)
        return ns.synthesize(design, quantiser=ns.Quantiser(5, 5, rounding=rounding)).weights

    nearest, searched = (commands(np.arange(16), each) for each in ("nearest", "search"))
    steps = np.angle(searched, deg=True) / 11.25
    assert steps == pytest.approx(np.rint(steps))
    levels = [level_db(LINE.positions + offsets, w * response, 0.45) for w in (nearest, searched)]
    assert levels[1] < levels[0] - 15
    assert commands(order, "search") == pytest.approx(searched[order])


@pytest.mark.parametrize("gain", [0, 1e-3])
def test_a_dead_channel_is_named_and_can_be_left_out(gain):
    response, _ = measured(16)
    response[4] = gain
    layout = ns.Layout(LINE.positions, names=list("ABCDEFGHIJKLMNOP"))
    with pytest.raises(ns.InputError, match=r"dead channel at element 5 \(E\)") as caught:
        ns.Design(layout, calibration=ns.Calibration(response), dead=[0])
    assert caught.value.suggestion == {"dead": "1,5"}
    design = ns.Design(layout, nulls=[0.45], calibration=ns.Calibration(response), dead=[4])
    weights = ns.synthesize(design).weights
    assert weights[4] == 0
    assert level_db(LINE.positions, weights * response, 0.45) < -200


@pytest.mark.parametrize("gain", [0, 1e-3, 1, 5])
@pytest.mark.parametrize("ratios", [None, [0.9, 1.1]])
def test_a_dead_channel_costs_its_share_of_the_gain_whatever_it_read(gain, ratios):
    response, offsets = measured(16)
    response[4] = gain
    table = response if ratios is None else [response, response]
    calibration = ns.Calibration(table, offsets=offsets, ratios=ratios)
    design = ns.Design(LINE, calibration=calibration, dead=[4])
    weights = ns.synthesize(design).weights
    assert ns.gain_loss_db(design, weights) == pytest.approx(10 * np.log10(16 / 15))


@pytest.mark.parametrize(
    ("calibration", "fields", "words"),
    [
        ({"response": np.r_[0.1, np.ones(15)]}, {}, "element 1 is 20.0 dB weaker"),
        ({"offsets": np.r_[0, 0.5, np.zeros(14)]}, {}, "element 2 0.5 wavelengths"),
        ({"response": np.ones(16)}, {"bandwidth": 0.1}, "calibration has one frequency"),
    ],
)
def test_a_doubtful_calibration_gets_a_warning(calibration, fields, words):
    design = ns.Design(LINE, calibration=ns.Calibration(**calibration), **fields)
    assert words in " ".join(ns.synthesize(design).warnings)


@pytest.mark.parametrize(
    ("calibration", "words"),
    [
        ({}, "needs a response"),
        ({"response": np.ones(8)}, "8 channels, and the array 16"),
        ({"response": np.full(16, np.nan)}, "finite"),
        ({"response": np.zeros(16)}, "not all zero"),
        ({"response": "loud"}, "must hold numbers"),
        ({"response": np.ones(16), "offsets": np.zeros(8)}, "8 offsets for 16"),
        ({"response": np.ones((2, 16))}, "as many ratios"),
        ({"response": np.ones((2, 16)), "ratios": [0.99, 1.01]}, "calibration only from 0.99"),
        ({"offsets": np.r_[14, np.zeros(15)]}, "element 1 14 wavelengths"),
    ],
)
def test_a_calibration_that_does_not_fit_is_refused(calibration, words):
    with pytest.raises(ns.InputError, match=words):
        ns.Design(LINE, bandwidth=0.1, calibration=ns.Calibration(**calibration))


def test_a_peak_over_the_band_sees_a_response_that_changes_with_frequency():
    # The channels are alike at the top of the band. At its foot they raise a lobe near u = 0.6.
    phases = 0.5 * np.cos(0.6 * np.pi * np.arange(16))
    unit = ns.Calibration([np.exp(1j * phases), np.ones(16)], ratios=[0.95, 1.05])
    design = ns.Design(ns.periodic_line(16), sectors=[(0.3, 0.9)], bandwidth=0.1, calibration=unit)
    weights = np.hanning(18)[1:-1]
    x = design.layout.positions[:, 0]
    u = np.linspace(0.3, 0.9, 2001)

    def field(ratio, toward):
        response = np.exp(1j * phases * (1.05 - ratio) / 0.1)
        return np.exp(2j * np.pi * ratio * np.outer(toward, x)) @ (weights * response)

    peak = max(abs(field(ratio, u)).max() for ratio in np.linspace(0.95, 1.05, 41))
    expected_db = 20 * np.log10(peak / abs(field(1.0, [0.0])[0]))
    assert sector_peaks_db(design, weights, samples=1)[0] == pytest.approx(expected_db, abs=0.05)
