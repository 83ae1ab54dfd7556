"""A sloped mask, from its text or its file to the screens, the exports and the stored design."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import nullsector as ns
from nullsector_app.screens.design import DESIGN
from nullsector_app.settings.study import Study
from tests.app.commands import refusal, run, run_json
from tests.app.displays import shown

LINE = "--geometry periodic --elements 32 --delta 0.01 --method least-squares --taper taylor:30"
LINK = "geometry=periodic&elements=32&method=least-squares&taper=taylor:30&sector=&samples=200"
SLOPE = "6deg:-20,40deg:-35"
IN_DBI = "8deg:-10dBi,48deg:-22dBi"


def stored(text):
    study = Study()
    study.set("mask", text)
    return study.design.mask


def plot(source, key):
    return next(each for each in source.display.plots if each.key == key)


def select(source, handler, x, y):
    return DESIGN.selections[handler](source.study, source.result, ((x, x), (y, y)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("6°:−20 dB; 40°:−35 dB", SLOPE),
        ("6:-20, 40:-35", SLOPE),
        ("angle\tlevel 6\t-20 40\t-35", SLOPE),
        ("8deg:-10,48deg:-22 dBi", IN_DBI),
        ("Angle (deg), gain (dBi) 8, -10 48, -22", IN_DBI),
        ("-25 dB", -25.0),
    ],
)
def test_corners_are_read_as_people_write_them(text, expected):
    assert stored(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("40deg:-45,4deg:-20", "out of order"),
        ("4deg:-20,40deg", "not a list of a mask's corners"),
        ("-10dBi", "not a list of a mask's corners"),
        ("4deg:29,40deg:-10", "in dBi"),
        ("4deg:29dBi,40deg:-10dB", "both dB and dBi"),
        ("0.1:-20,0.5:-40", "may be in u"),
        ("-20dB:4deg", "at an angle"),
        ("1,5deg:-20,5", "dB or dBi"),
        ("120deg:-20", "behind the array"),
        ("missing.csv", "missing.csv"),
    ],
)
def test_bad_corners_are_refused_in_words(text, words):
    assert words in refusal(f"run {LINE}", f"--mask={text}")


def test_a_main_lobe_does_not_apply_to_corners():
    assert "one level" in refusal(f"run {LINE} --mask {SLOPE} --main-lobe 0.1")


@pytest.mark.parametrize(
    ("table", "encoding", "expected"),
    [
        ("6 -20\n40 -35\n", "utf-8", SLOPE),
        ("# Issue 2 of the limits\nangle_deg,level_dbi\n8,-10\n\n48,-22\n", "utf-8-sig", IN_DBI),
        ("Winkel (°);dB\r\n6,5;-20\r\n40;-35,5\r\n", "latin-1", "6.5deg:-20,40deg:-35.5"),
        ("6\t-20\n40\t-35\n", "utf-16", SLOPE),
    ],
)
def test_a_file_of_two_columns_is_stored_as_its_corners(tmp_path, table, encoding, expected):
    path = tmp_path / "mask.csv"
    path.write_bytes(table.encode(encoding))
    saved = tmp_path / "design.json"
    assert run(f"run {LINE} --samples 2", "--mask", str(path), "--save", str(saved))[0] == 0
    assert expected in saved.read_text()
    assert json.loads(saved.read_text())["version"] == 3


def test_a_files_fault_is_named_by_its_line(tmp_path):
    path = tmp_path / "mask.csv"
    path.write_text("6,-20\n40,-35,1\n")
    assert "mask.csv: Line 2" in refusal(f"run {LINE}", "--mask", str(path))


@pytest.mark.parametrize("text", [SLOPE, IN_DBI])
def test_the_drawn_mask_leaves_the_margin_that_is_reported(text):
    source = shown(f"{LINK}&delta=0.01&look=25deg", {"mask": text})
    series = plot(source, "pattern").series
    curve = next(each for each in series if each.label == "Constrained, exact")
    sides = [each for each in series if each.label.startswith("Mask") and len(each.x) > 2]
    gaps = []
    for side in sides:
        order = np.argsort(side.x[:-1])
        inside = (curve.x >= side.x.min()) & (curve.x <= side.x.max())
        gaps.append((np.interp(curve.x, side.x[order], side.y[order]) - curve.y)[inside].min())
    assert min(gaps) == pytest.approx(source.result.margins.worst.margin_db, abs=0.1)


@pytest.mark.parametrize(
    ("text", "moved"),
    [(SLOPE, "6deg:-20,30deg:-38"), (IN_DBI, "8deg:-10dBi,30deg:-25dBi")],
)
def test_a_corner_follows_the_beam_and_goes_where_it_is_dropped(text, moved):
    source = shown(f"{LINK}&delta=0&look=20deg", {"mask": text})
    left, right = [each for each in plot(source, "pattern").handles if each.selects.endswith("_1")]
    angle = float(text.split(",")[1].partition("deg")[0])
    assert np.degrees(np.arcsin([left.x[0], right.x[0]])) == pytest.approx([20 - angle, 20 + angle])
    assert select(source, left.selects, np.sin(np.radians(-10)), left.y[0] - 3) == {"mask": moved}
    # It cannot pass its neighbour.
    past = select(source, "mask_corner_0", -1, left.y[0])["mask"]
    assert past.startswith(f"{angle - 0.01:g}deg")


def test_on_the_map_each_corner_is_a_cone_about_the_beam():
    link = "geometry=grid&elements=36&look=0.5,0&sector=&samples=2"
    source = shown(link, {"mask": "25deg:-10,70deg:-20"})
    look = source.result.design.look_wave[0]
    for handle, angle in zip(plot(source, "map").handles, (25, 70), strict=True):
        u, v = np.array([handle.x, handle.y])
        waves = np.column_stack([u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))])
        assert np.degrees(np.arccos(waves @ look)) == pytest.approx(angle, abs=1e-4)
    assert select(source, "mask_ring_0", 0, 0) == {"mask": "30deg:-10,70deg:-20"}


def test_a_scans_back_off_serves_each_unit_at_every_beam():
    flags = "--samples 200 --sample-seed 0 --phase-error 4 --over look=-20:20:20deg"
    found = run_json(f"scan {LINE} {flags} --mask 12deg:-19dBi,48deg:-20dBi")
    mask = ns.Mask(corners=[(12, -19), (48, -20)], dbi=True)
    each = []
    for case in found["cases"]:
        look = case["look"]["u"]
        design = ns.Design(
            ns.periodic_line(32), tolerance=ns.Tolerance(0.01, phase_deg=4), look=look, mask=mask
        )
        weights = np.array(case["weights"]) @ [1, 1j]
        each.append(ns.estimate_yield(design, weights, ns.Requirement(-20), samples=200))
    joint = np.sort(np.max([built.back_offs_db for built in each], axis=0))[189]
    assert found["back_off_db"] == pytest.approx(joint, abs=1e-3)
    assert joint > max(built.back_off_db for built in each)


def test_the_librarys_plot_draws_a_mask_in_dbi_from_the_beams_gain():
    design = ns.Design(ns.periodic_line(100), mask=ns.Mask(corners=[(3, 5), (30, -9)], dbi=True))
    ax = ns.plots.pattern(design, np.ones(100), ax=Figure().subplots())
    outline = max(ax.lines, key=lambda line: len(line.get_xdata()) * (line.get_xdata()[0] == 1))
    u, level_db = outline.get_data()
    # The gain of 100 equal elements at half a wavelength is 20 dBi.
    slope_db = np.maximum(5 - 14 * np.log10(np.degrees(np.arcsin(u[:-1])) / 3), -9)
    assert level_db[:-1] == pytest.approx(slope_db - 20, abs=1e-3)


def test_the_back_off_is_given_and_is_enough():
    flags = f"tolerance {LINE} --samples 400 --no-fewest --no-workshop --mask"
    found = run_json(flags, IN_DBI)
    needed = found["back_off_db"]
    assert needed > 1
    assert not found["met"]
    words = f"Backing off the power by {np.ceil(10 * needed) / 10:.1f} dB gives 95%."
    assert words in " ".join(run(flags, IN_DBI)[1].split())
    assert words in shown(f"{LINK}&delta=0.01", {"mask": IN_DBI, "samples": 400}).display.sentence
    eased = run_json(flags, f"8deg:{needed - 9.999}dBi,48deg:{needed - 21.999}dBi")
    assert (eased["yield"], eased["back_off_db"]) == (0.95, 0)
    assert run_json(flags, SLOPE)["back_off_db"] is None


def test_the_tolerance_screen_gives_a_slopes_excess_and_no_one_level():
    source = shown(f"{LINK}&delta=0.01&view.tab=tolerance", {"mask": "6deg:-20,40deg:-45"})
    excess_db = source.result.achieved.excess_db
    name, levels, _, peak, *_ = source.display.tables[0].rows[0].cells
    assert (name, levels) == ("Mask, from 6° off the beam", "−20 to −45 dB")
    assert peak == f"{excess_db:.1f} dB over"
    assert source.display.figures[1].value == f"+{excess_db:.1f} dB"
