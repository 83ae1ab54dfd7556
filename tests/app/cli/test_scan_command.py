"""`nullsector scan`: what it can run over, its JSON, and its files."""

import csv
import json
import re

import numpy as np
import pytest

from nullsector import synthesize
from tests.app.commands import refusal, run, run_json

RADAR = (
    "--geometry periodic --elements 32 --method least-squares --taper taylor:30 "
    "--sector -0.7:-0.62@level=-30 --mask -23 --main-lobe 0.11 --delta 0.01 --gain-error 0.5 "
    "--phase-error 3"
)
LINE = "--geometry periodic --elements 16 --sector none --delta 0"
PANEL = "--elements 4x4 --sector none --delta 0"


def looks(report):
    return np.array([[case["look"]["u"], case["look"]["v"]] for case in report["cases"]])


def sine(degrees):
    return np.sin(np.radians(degrees))


def test_the_radar_passes_each_beam_far_more_often_than_all():
    report = run_json(f"scan {RADAR} --over look=-20:40:5deg --samples 3000")
    shares = [case["yield"] for case in report["cases"]]
    assert [case["value"] for case in report["cases"]] == list(range(-20, 41, 5))
    assert shares == pytest.approx([0.951] * 13, abs=0.02)
    assert report["yield"] == pytest.approx(0.655, abs=0.03)
    assert report["worst"]["yield"] == min(shares)
    assert "of built units pass all 13 beams: short of the 95% required" in report["sentence"]


@pytest.mark.parametrize(
    ("over", "flag"),
    [
        ("look=10:30:20deg", "--look 30deg"),
        ("gain-error=0:1:1dB", "--gain-error 1"),
        ("phase_bits=4;6", "--phase-bits 6"),
        ("elements=24:40:16", "--elements 40"),
        ("spacing=14:16:2mm", "--spacing 16mm"),
        ("mask=-25:-22:3", "--mask -22"),
    ],
)
def test_a_case_is_the_design_with_one_flag_changed(over, flag):
    design = f"{RADAR} --main-lobe 7deg --frequency 10GHz --samples 200"
    case = run_json(f"scan {design} --over '{over}'")["cases"][-1]
    alone = run_json(f"run {design} {flag}")
    assert np.allclose(case["weights"], alone["weights"])
    assert case["yield"] == alone["yield"]
    for name in ("gain_loss_db", "sector_power_db", "peak_sidelobe_db", "directivity_db"):
        assert case["metrics"][name] == pytest.approx(alone["metrics"][name])


def test_a_what_if_says_which_values_will_do():
    report = run_json("scan --level -15 --over delta=0:0.4:0.05")
    passing = [case["value"] for case in report["cases"] if case["yield"] >= 0.95]
    assert [case["value"] for case in report["cases"]] == [n / 20 for n in range(9)]
    assert f"The required 95% is reached at delta = 0 to {passing[-1]}." in report["sentence"]


def test_a_blind_zone_is_named_and_is_no_pass():
    # The design's own beam is blind too, and has no say.
    report = run_json(f"scan {RADAR} --look -40deg --over look=-44:-20:4deg --samples 200")
    blind = report["cases"][0]
    assert (report["yield"], report["met"], report["blind"]) == (0, False, [-44, -40])
    assert (blind["weights"], blind["metrics"], blind["yield"]) == (None, None, None)
    assert "puts a null on the beam" in blind["refused"]
    assert report["cases"][-1]["refused"] is None
    assert "2 are blind: −44° to −40°" in report["sentence"]


def test_a_scan_that_is_all_blind_still_reports(tmp_path):
    code, out, _ = run(f"scan {RADAR} --over look=-44:-40:4deg --export", f"html:{tmp_path}/a.html")
    assert code == 0
    assert "No unit passes all 2 beams" in out


def test_it_says_where_a_grating_lobe_enters():
    # At a pitch of 0.6 that is 41.8°.
    report = run_json(f"scan {LINE} --spacing 0.6")
    assert report["grating_lobe_enters"] == [-45, 45]
    assert report["yield"] is None


def test_a_plane_takes_a_cone_and_ranges_of_azimuth_and_elevation():
    cone = np.hypot(*looks(run_json(f"scan {PANEL} --over look=cone:60deg:30deg")).T)
    assert np.unique(cone.round(9)) == pytest.approx(sine([0, 30, 60]))
    grid = looks(run_json(f"scan {PANEL} --over look=az=-30:30:60,el=0:20:20deg"))
    far = 0.5 * np.cos(np.radians(20))
    assert np.allclose(grid, [[-0.5, 0], [0.5, 0], [-far, sine(20)], [far, sine(20)]])


@pytest.mark.parametrize(
    "content",
    [
        "name,Azimuth (deg),Elevation (deg)\na,30,0\nb,0,30\n",
        "el;az\n0;30,0\n30;0,0\n",
        "theta phi\n30 0\n30 90\n",
        "theta (rad),phi (rad)\n0.5235987756,0\n0.5235987756,1.5707963268\n",
        "u,v\n0.5,0\n0,0.5\n",
        "0.5,0\n0,0.5\n",
        "30deg,0deg\n30deg,90deg\n",
        "# Two beams\naz=30,el=0\naz=0,el=30\n",
    ],
)
def test_a_file_of_directions_goes_into_the_saved_design(content, tmp_path):
    (path := tmp_path / "beams.txt").write_text(content)
    saved = tmp_path / "design.json"
    report = run_json(f"scan {PANEL} --over look={path} --save {saved}")
    assert np.allclose(looks(report), [[0.5, 0], [0, 0.5]])
    path.unlink()
    assert run_json("scan", saved)["cases"] == report["cases"]


def test_a_file_that_does_not_say_what_it_holds_is_refused(tmp_path):
    (path := tmp_path / "beams.csv").write_text("30 0\n0 30\n")
    assert "beams.csv: The table does not say" in refusal(f"scan {PANEL} --over look={path}")
    path.write_text("az,el\n30,0\n")
    assert "overwritten" in refusal(f"scan {PANEL} --over look={path} --export csv:{path}")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--over look=-60:60:0.001deg", "120,001 cases is past the limit of 5,000"),
        ("--over delta=0:1:1e-300", "past the limit of 5,000"),
        ("--elements 4x4 --over look=cone:60:0.1", "past the limit of 5,000"),
        ("--elements 4x4 --over look=az=-60:60:1,el=-60:60:1", "past the limit of 5,000"),
        ("--over look=-60:60:5", "write -60deg"),
        ("--over look=-100:60:5deg", "outside visible space"),
        ("--over look=-60:60deg", "START:STOP:STEP"),
        ("--over look=0:60:0deg", "cannot be 0"),
        ("--over look=0:60:-5deg", "leads away"),
        ("--over look=0:60:5mm", "degrees or radians"),
        ("--over look=missing.csv", "missing.csv"),
        ("--over look=cone:60deg:10deg", "A line array steers in one plane"),
        ("--over delta", "names a setting and its values"),
        ("--over detla=0:1:1", "Did you mean delta?"),
        ("--over delta=-1:1:1", "negative"),
        ("--over delta=0mm:1cm:1mm", "mixes units"),
        ("--over delta=0:1:1mm", "frequency"),
        ("--over elements=8:16:2.5", "whole number"),
        ("--over pdf=1:2:1", "not a number"),
        ("--over samples=1000:2000:1000", "same samples"),
        ("--over spacing=0.5:1:0.1", "would change nothing"),
        ("--samples 50", "too few"),
        ("--export cst:a.tsv", "holds one beam"),
        ("--export codes:a.csv", "--phase-bits"),
    ],
)
def test_a_bad_scan_is_refused(flags, words):
    assert words in refusal(f"scan {flags}")


def test_the_beam_tables_hold_the_weights_of_the_json(tmp_path):
    exports = [f"--export={name}:{tmp_path}/beams.{name}" for name in ("csv", "npz", "codes")]
    report = run_json(f"scan {LINE} --phase-bits 5 --over look=-30:30:30deg", *exports)
    weights = np.array([case["weights"] for case in report["cases"]]) @ [1, 1j]
    rows, codes = (
        list(csv.DictReader((tmp_path / f"beams.{name}").read_text().splitlines()))
        for name in ("csv", "codes")
    )
    assert np.array_equal(np.load(tmp_path / "beams.npz")["weights"], weights)
    assert [float(row["real"]) for row in rows] == weights.real.ravel().tolist()
    phases = np.exp(2j * np.pi * np.array([int(row["phase_code"]) for row in codes]) / 32)
    assert np.allclose(phases, weights.ravel())


def test_the_report_holds_every_case_and_names_no_address(tmp_path):
    path = tmp_path / "scan.html"
    assert run(f"scan {RADAR} --samples 200 --over look=-40:40:20deg --export html:{path}")[0] == 0
    page = path.read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="slider-data">(.*?)</script>', page)[1])
    assert [case["name"] for case in data["cases"]] == ["−40°", "−20°", "0°", "20°", "40°"]
    assert not re.search("https?:", page)


def test_each_failing_beam_names_the_limit_that_it_misses_and_where():
    # At a pitch of 0.6, a beam at 50° has a grating lobe at asin(sin 50° − 1/0.6) = −64.24°.
    design = f"{LINE} --spacing 0.6 --method least-squares --taper taylor:30 --mask -20"
    _, out, _ = run(f"scan {design} --null -10deg --samples 200 --over look=20:50:30deg")
    (row,) = out.partition("Why beams fail")[2].partition("\n\n")[0].splitlines()[2:]
    beam, share, limit, held, where = re.split(r"\s{2,}", row.strip().replace("−", "-"))
    assert (beam, share, limit, held) == ("50°", "0%", "Mask", "0%")
    assert float(where.removesuffix("°")) == pytest.approx(-64.24, abs=0.5)
    assert "sidelobes of 0 dB" in " ".join(out.split())


def test_a_failure_on_a_plane_is_placed_as_the_beams_were_typed_and_is_in_the_json():
    # At a pitch of 0.7, a beam at 45° has a grating lobe at u = sin 45° − 1/0.7, or −46.18°.
    design = "--geometry grid --elements 12x8 --spacing 0.7 --delta 0.01 --sector none --mask -10"
    command = f"scan {design} --samples 200 --over az=0:45:45"
    assert re.search(r"Mask\s+0%\s+az −46\.\d+°, el 0°", run(command)[1])
    passing, failing = run_json(command)["cases"]
    assert (passing["fails_most_on"], failing["fails_most_on"]) == (None, "Mask")
    assert failing["worst_direction"]["u"] == pytest.approx(-0.7215, abs=0.005)


def test_a_failing_null_is_told_from_the_mask_and_a_pass_needs_no_reason():
    design = f"{LINE} --null 50deg --mask -10 --phase-error 3 --samples 200 --over look=0:10:10deg"
    _, out, _ = run(f"scan {design} --level -60")
    assert len(re.findall(r"%\s+Null at 50°\s", out)) == 2
    assert "Why beams fail" not in run(f"scan {design} --level -20")[1]


def test_codes_that_need_attenuators_stop_the_scan_at_its_first_beam(tmp_path, monkeypatch):
    solved = []

    def counting(*arguments, **options):
        solved.append(arguments)
        return synthesize(*arguments, **options)

    monkeypatch.setattr("nullsector.studies.scan.run.synthesize", counting)
    monkeypatch.setattr("nullsector_app.analysis.scan._SECONDS_BETWEEN", 0)
    flags = f"--samples 200 --phase-bits 5 --over look=0:40:5deg --export codes:{tmp_path}/a.csv"
    assert "--attenuator-bits" in refusal(f"scan {RADAR} {flags}")
    assert len(solved) == 1
