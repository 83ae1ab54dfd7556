"""Each export of the command line, read back under its own tool's convention."""

import csv
import runpy
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.io import loadmat

from nullsector_app.exports import EXPORTS
from nullsector_app.settings.design_file import write_design
from nullsector_app.settings.study import Study
from tests.app.commands import refusal, run, run_json

NAMES = ["=1+1", "<script>alert(1)</script>", "'); raise SystemExit #", *"abcdefghi"]
MILLIMETRES = [0, 14, 31, 47, 58, 77, 95, 104, 121, 139, 152, 170]
WAVELENGTH_MM = 29.9792458


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    layout = folder / "a&lt;b.csv"
    table = folder / "table.csv"
    with layout.open("w", newline="") as file:
        csv.writer(file).writerows([("name", "x (mm)"), *zip(NAMES, MILLIMETRES, strict=True)])
    table.write_text("theta (deg),gain (dB)\n-90,-1\n20,0\n90,-1\n")
    exports = [f"--export={name}:{folder / name}" for name in EXPORTS if name != "codes"]
    line = "run --look 20deg --null -35deg --frequency 10GHz --samples 10"
    run_json(line, "--layout", layout, "--element-table", table, *exports)
    return folder


def from_csv(path):
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    x, real, imag = ([float(row[k]) for row in rows] for k in ("x_wavelengths", "real", "imag"))
    return x, np.array(real) + 1j * np.array(imag)


def from_npz(path):
    with np.load(path) as arrays:
        return arrays["positions"][:, 0], arrays["weights"]


def from_mat(path):
    variables = loadmat(path, appendmat=False)
    return variables["positions"][0], variables["weights"].ravel().conj()


def from_hfss(path):
    count, *rows = [r.split() for r in path.read_text().splitlines() if not r.startswith("!")]
    assert count == [str(len(rows))]
    x = [float(row[0].removesuffix("mm")) / WAVELENGTH_MM for row in rows]
    return x, [float(row[3]) * np.exp(1j * float(row[4])) for row in rows]


def from_cst(path):
    rows = np.loadtxt(path)
    return 1000 * rows[:, 1] / WAVELENGTH_MM, rows[:, 4] * np.exp(1j * np.radians(rows[:, 5]))


def from_python(path):
    variables = runpy.run_path(str(path))
    assert variables["layout"].names == tuple(NAMES)
    return variables["layout"].positions[:, 0], variables["weights"]


@pytest.mark.parametrize("read", [from_csv, from_npz, from_mat, from_hfss, from_cst, from_python])
def test_weights_have_their_beam_and_null(folder, read):
    x, weights = read(folder / read.__name__.removeprefix("from_"))
    angles = np.arange(-90, 91)
    pattern = np.abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), x)) @ weights)
    assert angles[pattern.argmax()] == 20
    assert pattern[angles == -35] < 1e-8


def test_curves_and_pictures(folder):
    curves = np.genfromtxt(folder / "curves", delimiter=",", names=True, encoding="utf-8-sig")
    assert curves["degrees"][curves["power"].argmax()] == pytest.approx(20, abs=0.5)
    assert (folder / "png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(folder / "svg").getroot().tag.endswith("svg")


def test_names_stay_text(folder):
    report = (folder / "html").read_text("utf-8")
    assert "a&amp;lt;b.csv" in report
    assert "<script" not in report
    assert list(csv.reader((folder / "csv").read_text("utf-8-sig").splitlines()))[1][0] == "'=1+1"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run --export weights.csv", "FORMAT:PATH"),
        (r"run --export 'C:\out\w.csv'", "FORMAT:PATH"),
        ("run --export hfss:w.txt", "--frequency"),
        ("run --export cst:w.txt --frequency 1kHz --speed sound", "light"),
        ("run --export csv:absent/w.csv", "no folder absent"),
        ("run --export csv:.", "it is a folder"),
        ("run --export csv:w --export npz:./w", "named for two files"),
        ("run --save absent/d.json", "no folder absent"),
        ("compare --export csv:w.csv", "nullsector run"),
    ],
)
def test_a_slip_is_refused_before_the_work(line, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Two elements cannot make the example's nulls, so the work itself would fail otherwise.
    assert words in refusal(f"{line} --elements 2")
    assert list(tmp_path.iterdir()) == []


def test_an_export_never_overwrites_the_layout(folder):
    layout = folder / "a&lt;b.csv"
    message = refusal("run --frequency 1GHz", "--layout", layout, "--export", f"csv:{layout}")
    assert "would be overwritten" in message


def test_tolerance_exports_the_weights_that_it_judged(tmp_path):
    line = "tolerance --look 20deg --null -35deg --level -10 --samples 200 --no-fewest"
    run_json(line, f"--export=npz:{tmp_path / 'weights'}")
    x, weights = from_npz(tmp_path / "weights")
    beam, null = np.abs(np.exp(2j * np.pi * np.outer(np.sin(np.radians([20, -35])), x)) @ weights)
    assert null < 1e-9 * beam


def test_pictures_keep_a_design_files_axis_in_degrees(tmp_path):
    study = Study()
    study.set("view.axis", "degrees")
    (tmp_path / "design.json").write_bytes(write_design(study))
    run_json("run", tmp_path / "design.json", f"--export=svg:{tmp_path / 'plots.svg'}")
    assert "from broadside (degrees)" in (tmp_path / "plots.svg").read_text("utf-8")


def test_how_a_file_was_read_is_a_note_and_no_warning(tmp_path):
    (tmp_path / "a.csv").write_text("x (m),cable\n0,3\n0.4,7\n1.1,2\n1.9,5\n")
    line = f"run --frequency 300MHz --null 0.5 --export html:{tmp_path / 'report'} --layout"
    assert "See --layout-columns." in refusal(line, tmp_path / "a.csv")
    words = (tmp_path / "a.csv", "--layout-columns", "ignore=2")
    result = run_json(line, *words)
    assert (result["notes"], result["cautions"]) == (result["warnings"], [])
    _, summary, _ = run(line, *words)
    assert "Note: a.csv" in summary
    assert "Warning" not in summary
    assert "<p>a.csv" in (tmp_path / "report").read_text("utf-8")
