import json

import numpy as np
import pytest

from nullsector.synthesis import METHODS
from tests.app.commands import refusal, run, run_json
from tests.reference import X

CURVES = {
    f"{quantity}{kind}{how}"
    for quantity in ("power", "variance")
    for kind in ("", "_unconstrained")
    for how in ("", "_simulated")
} | {"variance_paper"}


def field(result, u, v=0.0):
    """The nominal pattern from the printed positions and weights alone."""
    u, v = np.broadcast_arrays(np.atleast_1d(u), v)
    waves = np.stack([u, v, np.sqrt(1 - u**2 - v**2)])
    weights = np.array(result["weights"]) @ [1, 1j]
    return weights @ np.exp(2j * np.pi * np.array(result["positions"]) @ waves)


def depth_db(result, *direction):
    return 20 * np.log10(np.abs(field(result, *direction)) / len(result["weights"]) + 1e-20)


def test_the_example_has_the_promised_keys_and_follows_from_its_own_weights():
    result = run_json("run")
    assert {"positions", "weights", "u", "curves", "metrics", "warnings"} <= result.keys()
    assert set(result["curves"]) == CURVES
    assert np.shape(result["positions"]) == (20, 3)
    u = np.array(result["u"])
    curves = result["curves"]
    eta2 = np.sinc(0.4 * u) ** 2
    beam = field(result, 0)[0]
    assert beam.real > 0
    assert abs(beam.imag) < 1e-9
    power = eta2 * np.abs(field(result, u)) ** 2 + (1 - eta2) * 20
    np.testing.assert_allclose(curves["power"], power / 400, atol=1e-10)
    np.testing.assert_allclose(curves["variance"], (1 - eta2) * 20 / beam.real**2, atol=1e-12)
    np.testing.assert_allclose(curves["variance_unconstrained"], (1 - eta2) / 20, atol=1e-12)
    np.testing.assert_allclose(curves["variance_paper"], (1 - eta2) / 15, atol=1e-12)
    assert result["metrics"]["gain_loss_db"] == pytest.approx(-20 * np.log10(beam.real / 20))
    assert depth_db(result, np.linspace(0.36, 0.38, 5)).max() < -250


def test_the_reference_array_from_a_file(tmp_path):
    np.savetxt(tmp_path / "line.txt", X)
    result = run_json("run --units wavelengths --samples 2 --layout", tmp_path / "line.txt")
    ends = [[1.4707950358, -0.2906525453], [0.7866399822, 0.3996941850]]
    np.testing.assert_allclose(np.array(result["weights"])[[0, -1]], ends, atol=1e-9)
    variance = np.interp([0.37, 1], result["u"], result["curves"]["variance"])
    np.testing.assert_allclose(variance, [0.00533856, 0.03257405], atol=1e-8)
    assert result["metrics"]["sector_power_db"] == pytest.approx(-22.722, abs=1e-3)


def test_the_examples_plain_pattern_has_a_high_lobe_in_the_sector():
    result = run_json("run --samples 2")
    inside = (np.array(result["u"]) >= 0.36) & (np.array(result["u"]) <= 0.38)
    assert np.array(result["curves"]["power_unconstrained"])[inside].max() > 10**-0.65


@pytest.mark.parametrize("pdf", ["uniform", "gaussian", "triangular", "laplace"])
def test_simulated_variance_is_the_exact_one_within_sampling_error(pdf):
    curves = run_json(f"run --pdf {pdf} --look 0.2 --samples 20000")["curves"]
    for name in ("variance", "variance_unconstrained"):
        exact = np.array(curves[name])
        simulated = np.array(curves[f"{name}_simulated"])
        np.testing.assert_allclose(simulated, exact, rtol=6 * np.sqrt(3 / 20000), atol=1e-15)
        assert np.abs(simulated - exact).max() > 1e-6


def test_negative_values_and_angles_work_as_typed():
    result = run_json("run --sector -0.4:-0.39 --null -35deg --null −0.8 --look -10deg --seed -3")
    nulls = [-0.4, -0.395, -0.39, -np.sin(np.radians(35)), -0.8]
    assert depth_db(result, nulls).max() < -250
    assert depth_db(result, -np.sin(np.radians(10)))[0] > -4
    assert result["metrics"]["nulls"] == 5


def test_a_null_replaces_the_examples_sector():
    assert run_json("run --null 0.5 --samples 2")["metrics"]["nulls"] == 1


def test_the_32_db_of_steyskal_haupt_and_shore():
    line = (
        "run --geometry periodic --elements 41 --delta 0 --method least-squares "
        "--taper chebyshev:20 --sector 0.22:0.28 --null-spacing 0.02"
    )
    assert round(run_json(line)["metrics"]["cancellation_db"]) == 32
    assert "Cancellation of that peak" in run(line)[1]


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"mask", "given"}))
@pytest.mark.parametrize(
    "array", ["", "--geometry disc --elements 48 --aperture 6 --region disc:0.5,0.2,0.03"]
)
def test_every_method_lowers_the_sector_on_a_line_and_on_a_plane(method, array):
    metrics = run_json(f"run --method {method} --delta 0.02 --samples 10 {array}")["metrics"]
    assert metrics["sector_power_db"] < metrics["sector_power_unconstrained_db"] - 6


def test_delta_alone_sets_x_and_y_on_a_plane_and_x_on_a_line():
    plane = run_json("run --geometry grid --elements 16 --null 0.5,0.3 --delta 0.1 --pdf gaussian")
    assert plane["metrics"]["rms_displacement"] == pytest.approx(0.1 * np.sqrt(2))
    assert depth_db(plane, 0.5, 0.3)[0] < -250
    line = run_json("run --delta 0.1 --pdf gaussian --samples 2")
    assert line["metrics"]["rms_displacement"] == pytest.approx(0.1)


def test_an_error_along_z_costs_gain_at_broadside():
    metrics = run_json("run --sector none --delta 0 --delta-z 0.1 --pdf gaussian")["metrics"]
    assert metrics["gain_loss_db"] == pytest.approx(10 * np.log10(np.e) * (2 * np.pi * 0.1) ** 2)


def test_lengths_can_be_metric():
    metric = run_json("run --frequency 299.792458MHz --aperture 0.1km --delta 200mm --samples 2")
    plain = run_json("run --samples 2")
    np.testing.assert_allclose(metric["curves"]["power"], plain["curves"]["power"], atol=1e-9)


def test_the_extras_reach_the_command_line():
    result = run_json(
        "run --method least-squares --bandwidth 0.002 --ratio --beams --builds 2 "
        "--percentile-band 90 --cancellation 30"
    )
    assert {"ratio_db", "power_build_2", "power_band_high"} <= result["curves"].keys()
    assert result["nulls_needed"]["enough"]["cancellation_db"] >= 30
    assert len(result["cancellation_beams"]["each"]) == result["metrics"]["nulls"]
    assert min(result["band"]["ratios"]) < 0.999 < 1.001 < max(result["band"]["ratios"])


def test_least_sector_power_is_suggested_only_where_it_is_clearly_better():
    assert "Least sector power would be" not in run("run")[1]
    advice = run_json("run --sector 0.36:0.44")["least_sector_power"]
    taken = run_json("run --sector 0.36:0.44 --method min-sector-power")["metrics"]
    assert advice["lower_by_db"] > 5
    assert advice["level_db"] == pytest.approx(taken["sector_power_db"])


def test_a_flag_with_no_effect_on_a_command_is_refused_unless_it_is_saved(tmp_path):
    assert "--samples is for a simulation" in refusal("compare --samples 50")
    run_json("compare --samples 50 --save", tmp_path / "design.json")
    assert json.loads((tmp_path / "design.json").read_bytes())["design"]["samples"] == 50


def test_a_frequency_without_its_unit_is_named_as_the_likely_cause():
    # 30 m at 160 Hz, where 160 MHz was meant.
    line = "run --geometry periodic --elements 31 --spacing 1m --frequency 160"
    words = "only 1.6e-05 wavelengths across"
    assert words in refusal(line)
    assert words in run_json(line, "--method", "min-sector-power")["warnings"][0]


def test_compare_lists_every_method_or_its_reason():
    result = run_json("compare --sector 0.3:0.6")
    assert {*result["methods"], *result["refused"]} == set(METHODS)
    assert "61 nulls need more than 20 elements" in result["refused"]["min-variance"]
    levels = {name: each["sector_power_db"] for name, each in result["methods"].items()}
    assert min(levels, key=levels.get) == "min-sector-power"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--sector 0.36:0.46", "21 nulls need more than 20 elements"),
        ("--null 0", "on the beam"),
        ("--sector -0.1:0.1", "on the beam"),
        ("--sector 0.38:0.36", "reversed"),
        ("--sector 25deg:20deg", "20deg:25deg"),
        ("--sector 0.3", "LO:HI"),
        ("--sector 0.3:25deg", "one unit"),
        ("--null 1.2", "outside visible space"),
        ("--look 30", "30deg"),
        ("--look 100deg", "outside visible space"),
        ("--null 0,5", "outside visible space"),
        ("--null 0.3,0.4", "A line array"),
        ("--geometry disc --null 0.8,0.8", "outside visible space"),
        ("--delta -0.1", "negative"),
        ("--delta nan", "'nan' is not a length"),
        ("--null nan", "finite"),
        ("--delta -inf", "--delta"),
        ("--delta 0,2", "decimal point"),
        ("--delta 5mm", "needs a frequency"),
        ("--aperture inf", "--aperture"),
        ("--elements 2.5", "whole number"),
        ("--elements 0", "at least 1"),
        ("--elements 20001", "limit of 20,000"),
        ("--aperture 200001", "limit of 200,000"),
        ("--samples 1000001", "limit of 1,000,000"),
        ("--null-spacing 1e-9", "limit of 2,000"),
        ("--pdf cauchy", "uniform, gaussian, triangular, laplace"),
        ("--delta 1 --look 0.5", "no mean beam"),
        ("--taper chebyshev:20", "--taper applies only with the method least-squares"),
        ("--method least-squares --taper hamming", "is not a taper"),
        ("--fresnel", "--fresnel applies only with a focus"),
        ("--geometry periodic --aperture 10", "--aperture applies only"),
        ("--region horizon", "--region applies only to a planar array"),
        ("--method selected-elements --controlled 1,2", "control"),
        ("--geometry disc --elements 200 --aperture 5 --min-spacing 1", "spacing"),
        ("--geometry disc --elements 64 --aperture 10 --region horizon", "least sector power"),
        ("--elements", "expected one argument"),
        ("--colour red", "Unrecognized arguments: --colour. See `nullsector run --help`"),
        ("--null ''", "--null is empty"),
        ("--sector 0.3:0.31 --sector ' '", "To clear the setting, write 'none'"),
        ("--focus ''", "write 'far field'"),
        ("--null 0.3 --null-spacing 0.01", "--null-spacing applies only with a sector"),
        ("--null 0.3@order=1@order=2", "gives its order twice"),
        ("--null 0.3@order=30", "31 nulls need more than 20 elements"),
        ("--null-spacing 1e-320", "That many nulls is past the limit"),
        ("--bandwidth 5", "For a percentage, write 5%"),
        ("--ratio", "--ratio adds curves"),
        ("--builds 2", "--builds adds curves"),
    ],
)
def test_bad_input_is_refused_with_its_cause(flags, words):
    assert words in refusal(f"run {flags}")
