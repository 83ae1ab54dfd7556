"""Given weights go out as they came in, beside the beam that they make."""

import io

import numpy as np
import pytest

import nullsector as ns
from tests.app.commands import run, run_json

COUNT = 16
SIZES = 0.3 + 0.5 * np.sin(np.linspace(0, np.pi, COUNT))
WEIGHTS = SIZES * np.exp(1j * (0.4 - np.pi * np.arange(COUNT) * np.sin(np.radians(25))))


def flags(tmp_path, weights=WEIGHTS):
    path = tmp_path / "weights.csv"
    columns = np.c_[np.arange(COUNT) / 2, weights.real, weights.imag]
    np.savetxt(path, columns, delimiter=",", header="x (wavelengths),real,imag", comments="")
    return f"--layout {path} --delta 0.01 --samples 200 --null=-0.3"


@pytest.mark.parametrize("command", ["run", "tolerance --no-fewest"])
@pytest.mark.parametrize("form", ["csv", "npz", "mat", "cst", "hfss"])
def test_an_export_holds_the_weights_that_were_given(tmp_path, command, form):
    path = tmp_path / f"out{ns.files.export.WEIGHT_FORMATS[form].suffix}"
    line = f"{command} {flags(tmp_path)} --method given --frequency 1GHz --export {form}:{path}"
    assert run(line)[0] == 0
    assert ns.files.read_layout(path).weights == pytest.approx(WEIGHTS, abs=1e-9)


def test_dead_elements_and_rounding_leave_the_scale_alone(tmp_path):
    path = tmp_path / "out.npz"
    run(f"run {flags(tmp_path)} --method given --dead 3 --phase-bits 4 --export npz:{path}")
    sizes = np.abs(np.load(io.BytesIO(path.read_bytes()))["weights"]).ravel()
    assert sizes == pytest.approx(np.where(np.arange(COUNT) == 2, 0, SIZES))


def test_the_beam_that_was_found_is_in_the_report_the_summary_and_the_json(tmp_path):
    report = tmp_path / "report.html"
    line = f"run {flags(tmp_path)} --method given"
    _, out, _ = run(f"{line} --export html:{report}")
    assert "25° from broadside" in out
    row = report.read_text("utf-8").partition("Look direction")[2][:120]
    assert "25° from broadside" in row
    found = run_json(line)
    assert found["look"]["u"] == pytest.approx(np.sin(np.radians(25)), abs=1e-4)
    assert np.array(found["excitation"]) @ [1, 1j] == pytest.approx(WEIGHTS)


@pytest.mark.parametrize("method", ["given", "least-squares --taper given --look 25deg"])
def test_weights_that_are_damaged_already_promise_nothing(tmp_path, method):
    damaged = np.where(np.arange(COUNT) == 4, 0, WEIGHTS)
    line = f"run {flags(tmp_path, damaged)} --method {method} --dead zeros"
    assert run_json(line)["repair"]["promised"] is None
    assert "Not known" in run(line)[1]
    whole = run_json(f"run {flags(tmp_path)} --method {method} --dead 5")["repair"]
    assert whole["promised"]["gain_loss_db"] < whole["ignoring"]["gain_loss_db"]
