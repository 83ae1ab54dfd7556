"""One unit on the bench, from its files to its codes. The judge sums the board's own channels."""

import csv
import json
import runpy

import numpy as np
import pytest

from nullsector_app.settings.design_file import read_design
from nullsector_app.settings.link import read_link, write_link
from tests.app.commands import refusal, run, run_json

# x in mm, gain in dB and phase in degrees.
BOARD = np.array(
    [
        [-48.694, -0.865, 12.049],
        [-35.383, 3.323, -5.964],
        [-20.937, 0.226, 23.944],
        [-7.085, -0.353, -4.995],
        [6.932, -0.281, 0.606],
        [20.968, -0.668, 38.646],
        [34.697, -1.055, 13.628],
        [48.965, -0.391, -12.631],
    ]
)
HEADER = "x (mm),gain (dB),phase (deg)"
AIM = "--frequency 10.25GHz --look 10deg --null -30deg --delta 0 --samples 200"
DRAWN = f"--geometry periodic --elements 8 --spacing 14mm {AIM}"
UNIT = f"{DRAWN} --calibration board.csv --calibration-is response"
STATES = "--phase-states shifter.csv --gain-states attenuator.csv"
CODES = np.arange(64)
SHIFTER = np.column_stack([CODES, 0.4 * np.sin(CODES / 5), 5.625 * CODES + 2 * np.cos(CODES)])
ATTENUATOR = np.column_stack([CODES, -0.26 * CODES, 0.35 * CODES])


def write(name, header, rows):
    np.savetxt(name, rows, fmt="%.10g", delimiter=",", header=header, comments="")


@pytest.fixture(autouse=True)
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("board.csv", HEADER, BOARD)
    write("shifter.csv", "code,gain (dB),phase (deg)", SHIFTER)
    write("attenuator.csv", "code,gain (dB),phase (deg)", ATTENUATOR)


def gains(rows):
    return 10 ** (rows[:, 1] / 20) * np.exp(1j * np.radians(rows[:, 2]))


def board_level_db(commands):
    cycles = np.outer(np.sin(np.radians([-30, 10])), BOARD[:, 0]) * 10.25e6 / 299_792_458
    at_null, at_beam = np.exp(2j * np.pi * cycles) @ (commands * gains(BOARD))
    return 20 * np.log10(abs(at_null / at_beam) + 1e-300)


def weights_of(result):
    return np.array(result["weights"]) @ [1, 1j]


def codes_in(name):
    with open(name, newline="") as file:  # noqa: PTH123
        header, *rows = csv.reader(file)
    assert header == ["element", "phase_code", "gain_code"]
    elements, phases, sizes = np.array([list(map(int, row)) for row in rows]).T
    assert elements.tolist() == list(range(1, 9))
    return phases, sizes


def test_a_board_that_is_taken_for_perfect_promises_56_db_and_gives_12():
    flags = f"run --layout board.csv {AIM} --method least-squares"
    flags += " --phase-bits 7 --attenuator-bits 6"
    result = run_json(f"{flags} --calibration board.csv --calibration-is response")
    levels = {name: each["sector_power_db"] for name, each in result["calibration"].items()}
    assert levels["promised"] == pytest.approx(-56.2, abs=0.05)
    assert levels["ignoring"] == pytest.approx(-12.5, abs=0.05)
    assert levels["knowing"] == pytest.approx(board_level_db(weights_of(result)))
    assert levels["knowing"] < -50
    assert "power_before_calibration" in result["curves"]
    assert "are not used" not in " ".join(result["warnings"])


def test_the_summary_shows_the_unit_before_and_after():
    _, out, _ = run(f"run {UNIT}")
    assert "Before calibration" in out
    assert "After calibration (in use)" in out
    assert "read as the response" in " ".join(out.split())


def test_a_correction_is_the_inverse_and_the_wrong_choice_doubles_the_errors():
    write("trim.csv", HEADER, BOARD * [1, -1, -1])
    right = run_json(f"run {DRAWN} --calibration trim.csv --calibration-is correction")
    wrong = run_json(f"run {DRAWN} --calibration trim.csv --calibration-is response")
    assert board_level_db(weights_of(right)) < -200
    assert board_level_db(weights_of(wrong)) > -12


@pytest.mark.parametrize("rounding", ["nearest", "search"])
@pytest.mark.parametrize(
    ("flags", "made"),
    [
        (STATES, lambda p, g: gains(SHIFTER)[p] * gains(ATTENUATOR)[g]),
        (
            "--phase-bits 7 --attenuator-bits 6",
            lambda p, g: np.exp(2j * np.pi * p / 128) * 10 ** (-0.5 * g / 20),
        ),
        (
            "--phase-bits 7 --attenuator-bits 7 --gain-code linear",
            lambda p, g: np.exp(2j * np.pi * p / 128) * g,
        ),
    ],
    ids=["states", "bits", "linear"],
)
def test_the_exported_codes_give_the_level_that_is_reported(flags, made, rounding):
    result = run_json(f"run {UNIT} {flags} --rounding {rounding} --export codes:codes.csv")
    phases, sizes = codes_in("codes.csv")
    level = board_level_db(made(phases, sizes))
    assert result["metrics"]["sector_power_db"] == pytest.approx(level, abs=1e-3)
    assert level < (-60 if rounding == "search" else -33)
    assert (result["phase_codes"], result["gain_codes"]) == (phases.tolist(), sizes.tolist())


def test_a_design_saves_and_opens_whole_and_its_script_agrees(tmp_path):
    rows = [
        [hertz, number, *row]
        for hertz in (10.0, 10.25, 10.5)
        for number, row in enumerate(BOARD * [1, 1, hertz / 10.25], 1)
    ]
    write("band.csv", f"frequency (GHz),element,{HEADER}", rows)
    each = [[n, *row] for n in range(1, 9) for row in SHIFTER + np.array([0, 0, n])]
    write("shifter.csv", "channel,code,gain (dB),phase (deg)", each)
    flags = f"{DRAWN} --calibration band.csv --calibration-is response {STATES} --bandwidth 2%"
    first = run_json(f"run {flags} --save unit.json --export python:unit.py")
    for table in tmp_path.glob("*.csv"):
        table.unlink()
    again = run_json("run unit.json")
    assert (again["weights"], again["metrics"]) == (first["weights"], first["metrics"])
    saved = (tmp_path / "unit.json").read_bytes()
    assert json.loads(saved)["version"] == 3
    study = read_design(saved, "unit.json")
    opened, complaints = read_link(write_link(study))
    assert (opened.changes(), complaints) == (study.changes(), [])
    assert runpy.run_path("unit.py")["weights"] == pytest.approx(weights_of(first))


@pytest.mark.parametrize(
    ("key", "damage"),
    [
        ("calibration", {"axes": "q"}),
        ("calibration", {"response": [[[1, 0]]]}),
        ("calibration", {"elements": ["A"]}),
        ("calibration", {"frequencies_hz": [2, 1]}),
        ("phase_states", {"codes": [0, 0]}),
        ("gain_states", {"elements": ["A"]}),
    ],
)
def test_damaged_data_in_a_design_file_is_refused(tmp_path, key, damage):
    run(f"run {UNIT} {STATES} --save unit.json")
    content = json.loads((tmp_path / "unit.json").read_text())
    content["design"][key].update(damage)
    (tmp_path / "unit.json").write_text(json.dumps(content))
    assert "unit.json" in refusal("run unit.json")


def test_a_dead_channel_is_named_and_then_left_out():
    write("board.csv", HEADER, np.where(np.arange(24).reshape(8, 3) == 7, -55, BOARD))
    assert "dead channel at element 3" in refusal(f"run {UNIT}")
    weights = weights_of(run_json(f"run {UNIT} --dead 3"))
    assert weights[2] == 0
    assert board_level_db(weights) < -200


def test_compare_and_tolerance_work_on_the_unit():
    unit = UNIT.replace("--delta 0 --samples 200", "--delta 0.1mm --phase-error 0.5")
    assert run(f"compare {unit} {STATES}")[0] == 0
    code, out, _ = run(f"tolerance {unit} {STATES} --level -30 --samples 200 --export codes:c.csv")
    assert code == 0
    assert "the calibration sets N" in " ".join(out.split())
    codes_in("c.csv")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{DRAWN} --calibration board.csv", "say which. See --calibration-is"),
        (f"{DRAWN} --calibration-is response", "applies only with --calibration"),
        (f"{UNIT} --elements 9", "board.csv: The file has rows for 8 elements"),
        (f"{UNIT} --spacing 14cm", "wavelengths from where it is drawn"),
        (f"{UNIT} {STATES} --phase-bits 6", "--phase-bits applies only without measured"),
        (f"{UNIT} --gain-code linear", "--gain-code applies only with attenuator bits"),
        (f"{UNIT} --export codes:c.csv", "add --phase-bits or --phase-states"),
        (f"{UNIT} --phase-bits 6 --export codes:c.csv", "amplitudes differ and are not rounded"),
        (f"{UNIT} --phase-bits 6 --export codes:board.csv", "would be overwritten"),
        (f"{UNIT} --phase-states board.csv", "board.csv: "),
    ],
)
def test_what_cannot_work_is_refused_with_its_reason(flags, words):
    assert words in refusal(f"run {flags}")
