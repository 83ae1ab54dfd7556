"""Cylinders, normals and the warning for a curve that has none, on the command line."""

import numpy as np
import pytest

from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.analysis.moved_layout import layout_changes
from nullsector_app.settings.design import DesignSettings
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


def test_an_export_that_cannot_hold_the_normals_says_so(tmp_path):
    for name, is_said in ("hfss", True), ("cst", False):
        _, _, err = run(f"{ARC} --frequency 1GHz --export {name}:{tmp_path / name}")
        assert ("cannot hold the elements' normals" in err) == is_said


def test_a_beam_that_only_grazes_the_last_element_is_seen_by_none():
    arc = "--geometry cylinder --elements 16 --arc 60 --element cos:0.5"
    assert "no element sees" in refusal(f"run {arc} --look 120deg")


def test_a_null_straight_behind_is_not_in_the_main_lobe():
    arc = "--geometry cylinder --elements 16 --arc 60 --element cos:1 --delta 0.01 --samples 20"
    assert "main lobe" not in " ".join(run_json(f"run {arc} --null 180deg")["warnings"])


def test_sides_keep_the_cylinder():
    found = run_json(f"run --geometry cylinder --elements 16x4 {NULL}")
    assert len(found["weights"]) == 64


def test_refusals(tmp_path):
    assert "--arc applies only" in refusal("run --arc 90")
    assert "full rows" in refusal("run --geometry cylinder --elements 10 --columns 4")
    assert "--outward applies only" in refusal(
        "run --outward --layout", arc_file(tmp_path, normals=True)
    )


CYLINDER = "--geometry cylinder --elements 16x4 --element cos:1 --delta 0.02"


def vector(at):
    ahead = np.sqrt(1 - at["u"] ** 2 - at["v"] ** 2)
    return at["u"], at["v"], -ahead if at.get("behind") else ahead


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("theta=150,phi=90", (0, 0.5, -(0.75**0.5))),
        ("-150deg", (-0.5, 0, -(0.75**0.5))),
        ("az=210,el=0", (-0.5, 0, -(0.75**0.5))),
        ("az=180,el=30", (0, 0.5, -(0.75**0.5))),
        ("az=330,el=0", (-0.5, 0, 0.75**0.5)),
    ],
)
def test_the_beam_may_point_anywhere(typed, expected):
    found = run_json(f"run {CYLINDER} --samples 10 --null 80deg --look={typed}")
    np.testing.assert_allclose(vector(found["look"]), expected, atol=1e-9)
    assert np.dot(vector(found["metrics"]["beam_at"]), expected) > 0.99
    assert ("behind" in found["look"]) == (expected[2] < 0)


@pytest.mark.parametrize(
    ("front", "back"),
    [
        ("--sector 40deg:50deg", "--sector 220deg:230deg"),
        ("--region az=-60:-50,el=0:10", "--region az=120:130,el=0:10"),
        ("--region disc:az=50,el=0,r=3deg", "--region disc:az=-130,el=0,r=3deg"),
    ],
)
def test_half_a_turn_of_a_whole_cylinder_changes_nothing(front, back):
    line = f"run {CYLINDER} --samples 10 --mask -10 --main-lobe 40deg --method least-squares"
    first = run_json(f"{line} --look az=20,el=0 {front}")
    second = run_json(f"{line} --look az=200,el=0 {back}")
    for key in ("sector_power_db", "sector_peak_db", "peak_sidelobe_db", "directivity_db"):
        assert second["metrics"][key] == pytest.approx(first["metrics"][key], abs=0.01)


def test_a_scan_goes_all_the_way_round(tmp_path):
    table = tmp_path / "beams.csv"
    over = "--over look=az=-135:180:45 --null az=0,el=60"
    found = run_json(f"scan {CYLINDER} {over} --samples 200 --export csv:{table}")
    gains = [case["metrics"]["directivity_db"] for case in found["cases"]]
    assert len(gains) == 8
    assert np.ptp(gains) < 0.5
    header = table.read_text().splitlines()[0]
    assert header.startswith("beam,value,u,v,w,")
    assert ",nx,ny,nz" in header


def test_a_cylinder_whose_sites_are_chosen_keeps_its_normals():
    settings = DesignSettings().changed(geometry="cylinder", elements=8)
    whole = make_layout(settings)
    kept = layout_changes(settings, whole.positions[[1, 6]], "chosen", [1, 6])["layout"]
    np.testing.assert_allclose(kept.normals, whole.normals[[1, 6]])


def test_what_lies_behind_is_refused_where_it_means_nothing():
    assert "flat array" in refusal("run --elements 8x8 --look theta=100,phi=30")
    assert "two ranges" in refusal(f"run {CYLINDER} --sector 80deg:100deg")
    assert "no element sees" in refusal(f"run {CYLINDER} --arc 60 --look 180deg")


@pytest.mark.parametrize(
    ("errors", "is_said"),
    [("--delta 0.01", True), ("--delta 0.01 --delta-z 0.01", False), ("--delta 0", False)],
)
def test_a_curved_array_with_no_error_along_z_says_so(errors, is_said):
    warnings = run_json(f"{ARC} {errors}")["warnings"]
    assert any("no error along z" in warning for warning in warnings) == is_said


def test_a_deep_null_of_upright_dipoles_is_said_to_leave_out_coupling():
    assert run_json("run --example ring --samples 20")["coupling_risk"]["dipole_level_db"] is None
    assert "uncoupled elements" in " ".join(run("run --example ring --samples 20")[1].split())


def test_run_and_tolerance_name_a_sector_behind_the_array_by_its_typed_angles():
    design = "--geometry cylinder --elements 32 --element cardioid --delta 0.01 --samples 200"
    nulls = "--sector 150deg:160deg --null 60deg --level -25"
    for command in ("run", "tolerance --no-fewest --no-workshop"):
        _, out, _ = run(f"{command} {design} {nulls}")
        assert "Sector 150° to 160°" in out
        assert "20° to 30°" not in out
