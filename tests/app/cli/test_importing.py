"""Layouts and element tables on the command line."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.app.commands import refusal, run, run_json
from tests.app.solver_files import NAMES, write_patterns

SHARED = Path(__file__).parents[4] / "shared" / "layouts"
QUICK = "run --samples 10 --null 0.4"
X = [0, 14, 31, 47, 58, 77]


@pytest.fixture
def line(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("x (mm),magnitude\n" + "".join(f"{x},{1 + x / 100}\n" for x in X))
    return path


def weights_of(result):
    return np.array(result["weights"]) @ [1, 1j]


def test_another_frequency_rescales_a_saved_layout(line, tmp_path):
    design = tmp_path / "design.json"
    first = run_json(QUICK, "--layout", line, "--frequency", "10GHz", "--save", design)
    line.unlink()
    second = run_json("run", design, "--frequency", "20kHz", "--speed", "sound")
    assert np.array(first["positions"])[:, 0] == pytest.approx(np.array(X) / 29.9792458)
    assert np.array(second["positions"])[:, 0] == pytest.approx(np.array(X) / 17.15)
    assert "line.csv: Took x from column 1" in second["warnings"][0]


def test_the_weights_of_a_file_are_used_or_mentioned(line):
    flags = ("--layout", line, "--frequency", "10GHz")
    assert "The weights in line.csv are not used" in run(QUICK, *flags)[1]
    result = run_json(f"{QUICK} --method least-squares --taper given", *flags)
    assert not any("not used." in warning for warning in result["warnings"])
    uniform = line.with_name("uniform.csv")
    uniform.write_text("x (wl),magnitude\n0,2\n0.5,2\n1,2\n")
    assert "are not used" not in run(QUICK, "--layout", uniform)[1]
    taper = 1 + np.array(X) / 100
    steering = np.exp(2j * np.pi * 0.4 * np.array(X) / 29.9792458)
    expected = taper - steering.conj() * (steering @ taper) / len(X)
    assert abs(np.vdot(expected, weights_of(result))) == pytest.approx(
        np.linalg.norm(expected) * len(X) ** 0.5
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--frequency"),
        ("--frequency 1GHz --elements 20", "--elements applies only without an imported layout"),
        ("--frequency 1GHz --aperture 9", "--aperture applies only"),
        ("--frequency 1GHz --spacing 1", "--spacing applies only"),
        ("--frequency 1GHz --region horizon", "--region applies only to a planar array"),
        ("--frequency 1GHz --geometry disc", "takes the place of --geometry"),
        ("--frequency 1GHz --units m", "in mm, but m was asked for"),
        ("--frequency 1GHz --frame tilted", "not a frame"),
        ("--columns x=1", "--layout-columns"),
        ("--table-decimal comma", "applies only with --element-table"),
    ],
)
def test_flags_that_do_not_fit_a_layout_are_refused(line, flags, words):
    assert words in refusal(f"run {flags}", "--layout", line)


def test_units_are_never_guessed_and_the_reader_takes_its_choices(tmp_path):
    path = tmp_path / "odd.txt"
    path.write_bytes("имя|a|b\nА|7|0,0\nБ|7|0,6\nВ|7|1,5\n".encode("cp1251"))
    choices = f"{QUICK} --encoding cp1251 --delimiter bar --decimal comma"
    assert "--layout-columns" in refusal(choices, "--layout", path)
    choices += " --layout-columns x=b,name=1"
    assert "--units" in refusal(choices, "--layout", path)
    result = run_json(f"{choices} --units wavelengths", "--layout", path)
    assert [row[0] for row in result["positions"]] == [0, 0.6, 1.5]
    assert "--units applies only with --layout" in refusal("run --units m")
    assert "needs an imported layout" in refusal("run --geometry given")


def test_an_element_table_shapes_the_pattern(tmp_path):
    path = tmp_path / "patch.csv"
    rows = (f"{angle},{np.cos(np.radians(angle))}\n" for angle in range(-90, 91))
    path.write_text("theta (deg),magnitude\n" + "".join(rows))
    result = run_json(f"{QUICK} --delta 0 --aperture 10", "--element-table", path)
    u = np.array(result["u"])
    x = np.array(result["positions"])[:, 0]
    factor = np.abs(np.exp(2j * np.pi * np.outer(u, x)) @ weights_of(result)) ** 2
    assert result["curves"]["power"] == pytest.approx(factor * (1 - u**2) / 400, abs=1e-7)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public layouts are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "flags", "count"),
    [
        ("oskar_station_layout.txt", "--frequency 30MHz", 2587),
        ("eda2_antenna_locations.txt", "--frequency 100MHz", 256),
        ("mwa_128T_layout.csv", "--frequency 5MHz", 128),
        ("wsrt.itrf.txt", "--frequency 140MHz", 14),
        ("acoular_tub_vogel64.xml", "--frequency 2kHz --speed sound", 64),
        ("sfs_rostock_2018.csv", "--frequency 500Hz --speed 343", 64),
    ],
)
def test_public_layouts_go_on_to_a_nulled_design(name, flags, count):
    result = run_json(f"{QUICK} --units m {flags}", "--layout", SHARED / name)
    positions = np.array(result["positions"])
    assert len(positions) == count
    null = np.exp(2j * np.pi * positions @ [0.4, 0, 0.84**0.5]) @ weights_of(result)
    beam = np.exp(2j * np.pi * positions[:, 2]) @ weights_of(result)
    assert abs(null) < 1e-8 * count < 0.5 * count < abs(beam)


def test_an_unknown_column_is_asked_about_and_can_be_ignored(tmp_path):
    path = tmp_path / "site.csv"
    path.write_text("x (wl),y (wl),RL\n0,0,0.1\n0.6,0.1,0.3\n0.2,0.7,0\n1,1,-0.2\n")
    message = refusal(QUICK, "--layout", path)
    assert "ignore=3" in message
    assert "--layout-columns" in message
    for choice, heights in (("ignore=RL", [0, 0, 0, 0]), ("z=RL", [0.1, 0.3, 0, -0.2])):
        result = run_json(f"{QUICK} --layout-columns {choice}", "--layout", path)
        assert [row[2] for row in result["positions"]] == heights


def test_weights_go_out_in_the_files_own_frame(tmp_path):
    path = tmp_path / "mast.csv"
    design = tmp_path / "design.json"
    out = tmp_path / "w.csv"
    path.write_text("name,x (mm),y (mm)\n" + "".join(f"P{y},40,{y}\n" for y in X))
    run(f"{QUICK} --frequency 10GHz", "--layout", path, "--save", design)
    run("run", design, "--export-frame", "file", "--export", f"csv:{out}")
    table = np.genfromtxt(out, delimiter=",", names=True, dtype=None)
    assert (table["y_mm"].tolist(), {*table["x_mm"]}, {*table["frame"]}) == (X, {40}, {"file"})
    weights = table["real"] + 1j * table["imag"]
    assert abs(np.exp(2j * np.pi * 0.4 * table["y_mm"] / 29.9792458) @ weights) < 1e-9
    run("run", design, "--export", f"hfss-sources:{out}")
    assert out.read_text().splitlines()[2].startswith("P14,")

    older = json.loads(design.read_text())
    del older["design"]["layout"]["frame"]
    design.write_text(json.dumps(older))
    flags = ("--export-frame", "file", "--export", f"csv:{out}")
    assert "import mast.csv again" in refusal("run", design, *flags)


def test_edit_sources_has_the_names_of_the_patterns_ports(tmp_path):
    folder = write_patterns(tmp_path / "set", step=15)
    out = tmp_path / "sources.csv"
    weights = weights_of(run_json(QUICK, "--patterns", folder, "--export", f"hfss-sources:{out}"))
    ports, powers, phases = zip(
        *(row.split(",") for row in out.read_text().split()[1:]), strict=True
    )
    assert ports == tuple(f"{name}:1" for name in NAMES)
    watts, degrees = ([float(cell.rstrip("Wdeg")) for cell in each] for each in (powers, phases))
    assert np.sqrt(watts) * np.exp(1j * np.radians(degrees)) == pytest.approx(weights)
