"""Flags as people type them, the echo of directions, the start-up and the word of a long job."""

import json
import subprocess
import sys

import numpy as np
import pytest

from nullsector_app.cli.terminal.progress import Pace
from tests.app.commands import refusal, run, run_json


def test_the_radar_engineers_words_give_the_same_weights_as_the_stored_forms():
    common = "run --elements 32 --frequency 9.4GHz --samples 2"
    spoken = run_json(
        f"{common} --geometry ULA --spacing λ/2 --method 'least squares' --taper 'Taylor 30' "
        "--look 10° --sector -42:-38deg --delta '0.1 mm' --gain-error '0.5 dB' --phase-error 3° "
        "--phase-bits '6 bits'"
    )
    stored = run_json(
        f"{common} --geometry periodic --method least-squares --taper taylor:30 --look 10deg "
        "--sector -42deg:-38deg --delta 0.1mm --gain-error 0.5 --phase-error 3 --phase-bits 6"
    )
    assert spoken == stored
    assert spoken["directions"] == [
        "Beam: 10° from broadside (u = 0.1736)",
        "Sector: −42° to −38° from broadside (u = −0.6691 to −0.6157)",
    ]


def test_a_value_needs_no_quotes_but_two_numbers_are_not_joined():
    common = "run --method least-squares --samples 2"
    loose = f"{common} --sector -42 to -38 deg --taper Taylor 30 dB --gain-error 0.5 dB"
    tight = f"{common} --sector -42deg:-38deg --taper taylor:30 --gain-error 0.5"
    assert run_json(loose) == run_json(tight)
    assert "500" in refusal("run --elements 1 500")


def test_an_example_is_a_start_that_flags_change():
    changed = run_json("run --example radar --elements 24 --null 40deg --samples 2")
    assert len(changed["weights"]) == 24
    assert [each.split(":")[0] for each in changed["directions"]] == ["Beam", "Null", "Sector"]
    assert "leave one out" in refusal("run design.json --example radar")


def test_two_bare_angles_are_named_as_theta_and_phi():
    said = " ".join(run("run --elements 4x3 --look 30deg,90deg --null az=-25,el=-15")[1].split())
    assert "θ = 30° from broadside and φ = 90° from the x axis" in said
    assert "which is azimuth 0°, elevation 30°" in said
    assert "Null azimuth −25°, elevation −15° (u = −0.4082, v = −0.2588)" in said


@pytest.mark.parametrize("other", ["--geometry disc", "--columns 8"])
def test_a_grid_refuses_a_flag_that_contradicts_it(other):
    assert "--elements 12x8 means" in refusal(f"run --elements 12x8 {other}")


def test_a_warp_without_a_length_takes_a_quarter_of_the_array_and_says_so():
    common = "run --geometry periodic --elements 17 --delta 0 --samples 2 --warp 0.02"
    left_out = run_json(common)
    named = run_json(f"{common} --warp-length 2")
    assert left_out["metrics"] == named["metrics"]
    assert "change over 2 λ" in left_out["notes"][0]
    assert not named["notes"]


def test_a_stored_table_whose_phases_do_not_tell_runs_with_a_caution(tmp_path):
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (19, 6))
    table = {
        "source": "table.csv",
        "angles_deg": list(range(-90, 91, 10)),
        "values": np.stack([np.cos(phases), np.sin(phases)], axis=-1).tolist(),
    }
    design = {"geometry": "periodic", "elements": 6, "element": "given", "element_table": table}
    design |= {"delta": 0.01, "samples": 2, "sector": [], "null": ["0.6"]}
    (path := tmp_path / "old.json").write_text(json.dumps({"version": 1, "design": design}))
    opened = run_json(f"run {path}")
    told = run_json(f"run {path} --pattern-phase element")
    assert opened["weights"] == told["weights"]
    assert "taken to refer to each element" in opened["cautions"][0]


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["--help"], "numpy nullsector"),
        (["run", "--help"], "scipy.linalg scipy.special tqdm jinja2"),
    ],
)
def test_starting_imports_nothing_that_it_does_not_need(words, unwanted):
    code = (
        "import atexit, sys; from nullsector_app.cli import main;"
        f"atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main({words})"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = set(done.stderr.split())
    assert "argparse" in loaded
    assert not loaded & {"matplotlib", "panel", *unwanted.split()}


@pytest.mark.parametrize(("seconds", "expected"), [(30, []), (600, [(11, "about 10 minutes")])])
def test_a_job_that_outruns_its_forecast_says_so_early_and_once(seconds, expected):
    # Quick stages have done the first 40%.
    now = 0
    pace = Pace(lambda: now)
    said = []
    for now in range(1, seconds + 1):
        if warning := pace.warning(0.4 + 0.6 * now / seconds):
            said.append((now, warning[warning.index("about") : warning.index(".")]))
    assert said == expected
