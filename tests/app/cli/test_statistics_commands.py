"""`tolerance`, `sidelobes` and `perturbed`, against values computed apart from this code."""

import numpy as np
import pytest

from nullsector_app.cli import main
from tests.app.commands import refusal, run, run_json


def peaks_db(design, u, errors):
    """Each build's peak over `u`, relative to its own beam at u = 0, by the plain sum."""
    x = np.array(design["positions"])[:, 0] + errors
    weights = np.array(design["weights"]) @ [1, 1j]
    peaks = np.max([np.abs(np.exp(2j * np.pi * x * each) @ weights) for each in u], axis=0)
    return 20 * np.log10(peaks / abs(weights.sum()))


def test_an_independent_simulation_at_max_delta_gives_the_yield():
    answer = run_json("tolerance --level -18 --yield 0.9 --frequency 1.5GHz --no-fewest")
    delta = answer["max_delta"]
    design = run_json("run --samples 2 --delta", delta)
    errors = np.random.default_rng(1).uniform(-delta, delta, (10_000, 20))
    share = np.mean(peaks_db(design, np.linspace(0.36, 0.38, 41), errors) <= -18)
    # Three standard errors of the difference between two runs of 10,000.
    assert share == pytest.approx(0.9, abs=0.013)
    assert answer["samples"] == 10_000
    assert answer["max_delta_m"] == pytest.approx(delta * 299_792_458 / 1.5e9)
    assert (answer["fewest_elements"], answer["against_delta"]) == (None, None)


@pytest.mark.parametrize(
    ("command", "samples"),
    [("run", "1000."), ("tolerance", "10000, or a design file's."), ("sidelobes", "10000.")],
)
def test_the_help_gives_the_samples_that_the_command_takes(command, samples, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help-all"])
    assert f"arrays are simulated. Default: {samples}" in " ".join(capsys.readouterr().out.split())


def test_the_fewest_elements_pass_and_one_fewer_fails():
    fewest = run_json("tolerance --samples 400")["fewest_elements"]
    line = "tolerance --samples 400 --no-fewest --elements"
    assert [run_json(line, count)["met"] for count in (fewest - 1, fewest)] == [False, True]


def test_a_design_file_keeps_its_samples_and_an_export_has_the_sweep(tmp_path):
    design = tmp_path / "design.json"
    curves = tmp_path / "curves.csv"
    first = run_json("tolerance --samples 1000 --yield 0.8 --no-fewest --save", design)
    again = run_json("tolerance", design, "--export", f"curves:{curves}")
    assert (again["samples"], again["max_delta"]) == (1000, first["max_delta"])
    assert "Mean level, exact" in curves.read_text(encoding="utf-8")


def test_a_requirement_out_of_reach_is_an_answer():
    line = "tolerance --level -40 --phase-error 10 --samples 200 --no-fewest"
    answer = run_json(line)
    assert (answer["max_delta"], answer["yield"]) == (None, 0)
    code, out, _ = run(line)
    assert code == 0
    assert "No δ meets −40 dB in 95% of builds" in out
    assert "Phase errors" in out


@pytest.mark.parametrize(
    ("elements", "aperture", "eq8", "eq9", "simulated"),
    [
        (20, 200, -3.61, -3.57, -3.97),
        (50, 100, -7.98, -7.61, -7.78),
        (100, 100, -10.99, -9.70, -9.80),
        (100, 50, -11.42, -9.73, -9.82),
        (200, 100, -14.00, -10.79, -10.86),
    ],
)
def test_sidelobes_match_the_reference_table(elements, aperture, eq8, eq9, simulated):
    answer = run_json(f"sidelobes --elements {elements} --aperture {aperture} --probability 0.1")
    assert answer["stationary_db"] == pytest.approx(eq8, abs=0.02)
    assert answer["nonstationary_db"] == pytest.approx(eq9, abs=0.02)
    # About three standard errors of the difference between 10,000 and 20,000 arrays.
    assert answer["simulated_db"] == pytest.approx(simulated, abs=0.1)
    assert any("no bound" in text for text in answer["warnings"]) == (eq9 - eq8 > 0.2)


def test_the_best_layout_has_the_peak_and_spacing_that_it_claims():
    line = "sidelobes --samples 100 --layouts 20 --min-spacing 1 --look 30deg --start 0.05"
    best = run_json(line)["best_layout"]
    x = np.array(best["positions"])[:, 0]
    pattern = np.exp(2j * np.pi * np.outer(np.linspace(0.05, 1.5, 20_000), x)).mean(axis=1)
    assert best["peak_db"] == pytest.approx(20 * np.log10(np.abs(pattern).max()), abs=0.02)
    assert np.diff(x).min() >= 1


@pytest.mark.parametrize(
    ("elements", "free", "pinned", "mean_power"),
    [(12, -30.3, -14.2, -9.8), (100, -30.4, -28.0, -19.5), (1000, -30.4, -31.0, -27.5)],
)
def test_perturbed_matches_the_reference_table(elements, free, pinned, mean_power):
    line = f"perturbed --elements {elements} --pdf uniform --samples 50 --ends"
    answer = run_json(line, "pinned")
    assert answer["coherent_psl_db"] == pytest.approx(pinned, abs=0.1)
    assert answer["mean_power_psl_db"] == pytest.approx(mean_power, abs=0.1)
    assert answer["single_array_psl_db"] > mean_power + 3
    assert run_json(line, "free")["coherent_psl_db"] == pytest.approx(free, abs=0.1)


def test_sweeps_come_only_when_asked_for():
    line = "perturbed --samples 20"
    assert run_json(line)["against_elements"] is None
    points = run_json(f"{line} --sweeps --sweep-samples 2")["against_elements"]
    assert (points[-1]["elements"], points[-1]["samples"]) == (1000, 2)
    line = "sidelobes --samples 100"
    assert run_json(line)["against_aperture"] is None
    points = run_json(f"{line} --sweeps --curves 20")["against_aperture_simulated"]
    assert {point["elements"] for point in points} == {20, 50}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tolerance --yield 95", "For 95%, use 0.95"),
        ("tolerance --yield 1", "strictly between 0 and 1"),
        ("tolerance --yield 0.999 --samples 500", "use at least 10,000 samples"),
        ("tolerance --level 20", "such as -20"),
        ("tolerance --sector none", "add a sector or a null"),
        ("tolerance --sector 0.3:0.6", "least sector power"),
        ("sidelobes --probability 0", "strictly between 0 and 1"),
        ("sidelobes --probability -0.1", "strictly between 0 and 1"),
        ("sidelobes --probability 0.01 --samples 100", "use at least 1,000 samples"),
        (
            "sidelobes --sweeps --json --sweep-samples 20",
            "In the sweep over L, 20 samples are too few",
        ),
        ("sidelobes --look 0.1,0.2", "holds for a line"),
        ("sidelobes --start 1.5", "visible space ends"),
        ("sidelobes --min-spacing 5", "do not fit"),
        ("sidelobes --sweeps --json --curves 2,3,4,5,6,7", "up to 5 counts"),
        ("sidelobes --sweeps", "add --json"),
        ("sidelobes --curves 20", "--curves is for the sweeps"),
        ("sidelobes --sweep-samples 200 --json", "--sweep-samples is for the sweeps"),
        ("sidelobes --steinberg --sweeps --json", "--steinberg adds to a plot"),
        ("perturbed --curves 20", "--curves is for the sweeps"),
        ("perturbed --sweep-samples 200", "--sweep-samples is for the sweeps"),
        ("tolerance --geometry disc --cut 30", "--cut picks the plotted cut"),
        ("perturbed --elements 1", "at least 2"),
        ("perturbed --pdf laplace", "uniform, gaussian"),
        ("perturbed --ends loose", "pinned, free"),
        ("perturbed --spread 1e9", "lower a or σ"),
    ],
)
def test_bad_input_is_refused_with_the_way_out(line, message):
    assert message in refusal(line)
