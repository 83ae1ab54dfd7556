"""Cylinders, normals and the warning for a curve that has none, on the command line."""

import numpy as np
import pytest

from tests.app.commands import refusal, run, run_json

NULL = "--null 40deg --element cos:2 --phase-error 2 --delta 0 --samples 20"
ARC = f"run --geometry cylinder --elements 16 --arc 120 {NULL}"


def arc_file(folder, *, normals):
    angles = np.radians(np.arange(-60, 61, 8))
    outward = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    rows = np.hstack([0.5 / np.radians(8) * outward, outward][: 1 + normals])
    header = "x (wavelengths),y (wavelengths),z (wavelengths)" + ",nx,ny,nz" * normals
    np.savetxt(folder / "arc.csv", rows, delimiter=",", header=header, comments="")
    return folder / "arc.csv"


def level(found):
    return found["metrics"]["sector_power_db"]


def test_the_reference_arc_generated_and_imported(tmp_path):
    assert level(run_json(ARC)) == pytest.approx(-42.2, abs=0.06)
    imported = run_json(f"run {NULL} --layout", arc_file(tmp_path, normals=True))
    assert level(imported) == pytest.approx(-42.2, abs=0.06)
    assert not any("normals" in warning for warning in imported["warnings"])


@pytest.mark.parametrize("frame", ["auto", "as-is"])
def test_a_curve_with_no_normals_is_warned_of_and_can_face_outward(tmp_path, frame):
    line = f"run {NULL} --frame {frame} --layout {arc_file(tmp_path, normals=False)}"
    _, out, err = run(line)
    assert "no normals" in out + err
    assert "--outward" in out + err
    assert level(run_json(f"{line} --outward")) == pytest.approx(-42.2, abs=0.06)


def test_a_saved_design_keeps_its_normals(tmp_path):
    saved = tmp_path / "design.json"
    first = run_json(f"run {NULL} --layout", arc_file(tmp_path, normals=True), "--save", saved)
    assert level(run_json("run", saved)) == level(first)


def test_sides_keep_the_cylinder():
    found = run_json(f"run --geometry cylinder --elements 16x4 {NULL}")
    assert len(found["weights"]) == 64


def test_refusals(tmp_path):
    assert "--arc applies only" in refusal("run --arc 90")
    assert "full rows" in refusal("run --geometry cylinder --elements 10 --columns 4")
    assert "--outward applies only" in refusal(
        "run --outward --layout", arc_file(tmp_path, normals=True)
    )
