"""Weights alone on the command line, a file's own frequency, and a file at the wrong flag."""

import numpy as np
import pytest

from tests.app.commands import refusal, run_json
from tests.app.solver_files import write_network, write_patterns


def weights_of(result):
    return np.array(result["weights"]) @ [1, 1j]


def test_weights_alone_go_to_the_array_of_the_flags(tmp_path):
    weights = np.hamming(8) * np.exp(-1j * np.pi * np.arange(8) * 0.3)
    path = tmp_path / "w.csv"
    path.write_text("real,imag\n" + "".join(f"{w.real},{w.imag}\n" for w in weights))
    ratios = weights_of(run_json("run --example radar --elements 8 --weights", path)) / weights
    assert ratios == pytest.approx(np.full(8, ratios[0]))

    line = "run --samples 10 --geometry periodic --elements 8 --look 0.3 --null -0.4"
    nulled = weights_of(run_json(f"{line} --taper given --weights", path))
    assert abs(nulled @ np.exp(-1j * np.pi * np.arange(8) * 0.4)) < 1e-9
    assert abs(nulled) / abs(nulled).max() == pytest.approx(
        abs(weights) / abs(weights).max(), abs=0.05
    )
    assert "w.csv: There are 8 weights, and the array has 20" in refusal("run --weights", path)


def test_a_files_frequency_replaces_an_examples_and_not_a_flags(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("# design frequency: 300MHz\nx (m)\n0\n0.5\n1\n15\n")
    line = "run --example radar --samples 10 --sector none --taper uniform --layout"
    for flags, hertz in (((), 300e6), (("--frequency", "600MHz"), 600e6)):
        positions = np.array(run_json(line, path, *flags)["positions"])
        assert np.ptp(positions[:, 0]) == pytest.approx(15 * hertz / 299_792_458)


def test_a_file_at_the_wrong_flag_is_sent_to_the_right_one(tmp_path):
    folder = write_patterns(tmp_path / "solver", step=30)
    assert "See --patterns." in refusal("run --layout", folder / "Port1.ffd")
    assert "See --coupling." in refusal("run --layout", write_network(tmp_path / "a.s6p"))
