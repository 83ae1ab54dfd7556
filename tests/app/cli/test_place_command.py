"""`nullsector place`, and the Layout screen's results."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import nullsector as ns
from nullsector_app.screens import SCREENS
from tests.app.commands import refusal, run, run_json
from tests.app.displays import shown

QUICK = "place --effort 0.1 --samples 200"
BARE = "--delta 0 --sector none"


def peak_db(positions, main_lobe, reach=1.0):
    u = np.linspace(main_lobe, reach, 20_001)
    fields = np.exp(2j * np.pi * np.outer(u, np.array(positions)[:, 0])).mean(axis=1)
    return 20 * np.log10(np.abs(fields).max())


def test_its_json_is_that_of_run_for_the_saved_design(tmp_path):
    path = tmp_path / "placed.json"
    found = run_json(f"{QUICK} --min-spacing 0.5 --level -18 --save {path}")
    again = run_json(f"run {path} --level -18")
    old = run_json("run --samples 200 --min-spacing 0.5 --level -18")
    assert found.keys() - again.keys() == {"before", "placement"}
    assert all(found[key] == again[key] for key in ("positions", "weights", "metrics", "yield"))
    assert all(old[key] == value for key, value in found["before"].items())
    figures = found["placement"]
    assert figures["after"]["margin_db"] == pytest.approx(found["specification"]["margin_db"])
    assert figures["after"]["yield"] == found["yield"]
    assert figures["before"]["yield"] == old["yield"]


def test_a_periodic_line_takes_a_spacing_and_a_main_lobe_with_no_mask():
    flags = "--geometry periodic --elements 16 --min-spacing 0.27 --main-lobe 0.1379"
    found = run_json(f"place {flags} {BARE}")
    assert peak_db(found["positions"], 0.1379) < -22.66
    assert pdist(found["positions"]).min() > 0.27 - 1e-9
    assert found["placement"]["after"]["yield"] is None


def test_a_masks_main_lobe_stays_where_it_was():
    found = run_json(f"{QUICK} --elements 24 --aperture 16 --delta 0.01 --mask -15")
    assert found["specification"]["main_lobe"] == found["before"]["specification"]["main_lobe"]
    assert found["specification"]["margin_db"] > found["before"]["specification"]["margin_db"]


def test_the_rules_and_the_scan_reach_the_search():
    flags = "--elements '14 at 0.7' --fixed 3 --max-move 0.3 --symmetric --main-lobe 0.12"
    found = run_json(f"{QUICK} {flags} {BARE} --over look=-30:30:30deg")
    new = np.array(found["positions"])
    old = np.array(found["before"]["positions"])
    assert new[2].tolist() == old[2].tolist()
    assert 0.1 < np.abs(new - old).max() < 0.3 + 1e-9
    assert new == pytest.approx(-new[::-1])
    level_db = found["placement"]["after"]["sidelobe_db"]
    assert level_db == pytest.approx(peak_db(new, 0.12, reach=1.5), abs=0.01)


def test_a_thinned_file_exports_with_its_names_and_units(tmp_path):
    sites = tmp_path / "sites.csv"
    sites.write_text("name,x_m\n" + "".join(f"s{n},{0.15 * n:g}\n" for n in range(1, 31)))
    out = tmp_path / "out.csv"
    flags = f"--layout {sites} --frequency 1GHz --keep 20 --dead 7 --delta 0.01"
    found = run_json(f"{QUICK} {flags} --export csv:{out} --export-frame file")
    kept = found["placement"]["sites"]
    rows = [line.split(",") for line in out.read_text().splitlines() if line.startswith("s")]
    assert len(kept) == 20
    assert 7 not in kept
    assert [row[0] for row in rows] == [f"s{n}" for n in kept]
    assert [float(row[1]) for row in rows] == pytest.approx([0.15 * n for n in kept])


BOARD = "--elements 14 --frequency 77GHz --aperture 60mm --min-spacing 2mm --delta 0.03mm"


def summary_of(command):
    code, out, err = run(command)
    assert code == 0, err
    return " ".join(out.split())


def test_a_board_that_was_typed_in_mm_stays_in_mm(tmp_path):
    design = tmp_path / "board.json"
    out = tmp_path / "board.csv"
    summary = summary_of(f"{QUICK} {BOARD} --sector none --save {design}")
    assert "The new layout, in mm Element x 1 −30.0000" in summary
    run(f"run {design} --export csv:{out} --export-frame file")
    x_mm = np.genfromtxt(out, delimiter=",", names=True)["x_mm"]
    assert x_mm[[0, -1]] == pytest.approx([-30, 30])
    assert np.diff(x_mm).min() > 2 - 1e-6
    retuned = run_json(f"run {design} --frequency 81GHz")["positions"]
    assert np.array(retuned)[:, 0] == pytest.approx(x_mm * 81 / 299.792458)


@pytest.mark.parametrize(
    ("flags", "is_shown"), [("", False), ("--level -20", True), ("--mask -5", True)]
)
def test_the_yield_is_shown_only_for_a_level_that_was_asked_for(flags, is_shown):
    summary = summary_of(f"{QUICK} {BOARD} --sector 0.5:0.52 {flags}")
    assert ("The yield goes" in summary) == is_shown
    assert ("Yield" in summary) == is_shown


@pytest.mark.parametrize(("level", "is_shown"), [("", False), ("&tolerance.level=-25", True)])
def test_the_screen_shows_a_yield_once_a_level_is_set(level, is_shown):
    figures = shown(f"view.tab=layout&place.effort=0.1&samples=200{level}").display.figures
    assert ("Yield" in [figure.label for figure in figures]) == is_shown


@pytest.mark.parametrize(
    ("flags", "is_short"),
    [
        (f"{BOARD} --fixed 1,14", True),
        (f"{BOARD} --fixed 5", False),
        ("--elements '14 at 0.7' --fixed 1,14", False),
    ],
)
def test_it_says_when_fixed_ends_fall_short_of_the_aperture(flags, is_short):
    summary = summary_of(f"{QUICK} {flags} --sector none")
    assert ("fixing element 1 and element 14 holds an end short" in summary) == is_short
    assert ("may not fill" in summary) == is_short


@pytest.mark.parametrize(
    ("flags", "is_hit"),
    [("", True), ("--sector none --null -22deg", True), ("--sector 40:42deg", False)],
)
def test_it_says_when_a_scanned_beam_runs_into_a_null(flags, is_hit):
    summary = summary_of(f"{QUICK} {BOARD} --over look=-20:20:20deg {flags}")
    assert ("A null lies in the main lobe of 1 of the beams" in summary) == is_hit


def test_the_board_reaches_the_level_in_the_guide():
    found = run_json(f"place {BOARD} --sector none --over look=-20:20:10deg")
    reach = 1 + np.sin(np.radians(20))
    level_db = peak_db(found["positions"], found["placement"]["main_lobe"], reach)
    assert level_db == pytest.approx(-12, abs=1)


def test_thinning_reaches_the_level_in_the_guide():
    found = run_json(f"place --elements '200 at 0.5' --keep 154 --main-lobe 0.0145 {BARE}")
    assert len(found["positions"]) == 154
    assert peak_db(found["before"]["positions"], 0.01) == pytest.approx(-13.3, abs=0.05)
    assert peak_db(found["positions"], 0.0145) == pytest.approx(-24, abs=0.5)


def test_a_rectangle_holds_its_elements():
    flags = "--geometry rectangle --elements 20 --aperture 6 --height 3"
    found = run_json(f"{QUICK} {flags} {BARE}")
    assert (np.abs(found["positions"]).max(axis=0) <= np.array([3, 1.5, 0]) + 1e-9).all()
    assert found["metrics"]["peak_sidelobe_db"] < found["before"]["metrics"]["peak_sidelobe_db"]


def test_the_summary_and_the_report_give_both_layouts(tmp_path):
    code, out, _ = run(f"{QUICK} --export html:{tmp_path / 'report.html'}")
    assert code == 0
    assert "takes the peak sidelobe from −2.4 dB" in out
    assert "DonVito and Kassam" in out
    assert "The elements" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--min-spacing 6", "At most 17 would fit"),
        ("--elements '16 at 0.5' --min-spacing 0.6", "at most 13 would"),
        ("--keep 10 --max-move 1", "--max-move applies only"),
        ("--keep 30", "See --keep"),
        ("--fixed 21", "See --fixed"),
        ("--over delta=0:0.1:0.05", "use Scan"),
        ("--effort 0", "--effort"),
        ("--mask 4deg:-20,40deg:-30 --main-lobe 0.1", "starts at the first of them"),
        ("--export csv:/no/such/folder.csv", "Cannot write"),
    ],
)
def test_refusals_name_their_cause(flags, words):
    assert words in refusal(f"place {flags}")


def test_use_this_layout_gives_design_the_same_figures():
    source = shown("view.tab=layout&place.effort=0.1&samples=200&mask=-8")
    offer = source.display.figures[0].offer
    design = shown("samples=200&mask=-8", offer.changes).result
    found = source.result.placement
    assert design.levels.sector_db == pytest.approx(found.sector_db)
    assert design.margins.worst.margin_db == pytest.approx(found.margin_db)
    assert design.ranges.yield_ == source.result.shares[1]


def test_a_dragged_element_moves_alone_and_measured_positions_do_not(tmp_path):
    drag = SCREENS["design"].selections["element_3"]
    source = shown("geometry=periodic&elements=8&samples=10")
    moved = shown("samples=10", drag(source.study, source.result, ((-0.6, -0.6), (4, 4))))
    expected = ns.periodic_line(8).positions.copy()
    expected[2, 0] = -0.6
    assert moved.result.design.layout.positions.tolist() == expected.tolist()
    table = tmp_path / "unit.csv"
    table.write_text("gain_db,phase_deg\n" + "0.1,2\n" * 8)
    flags = f"--elements '8 at 0.5' --calibration {table} --calibration-is response"
    assert "A calibration belongs" in refusal(f"place {flags}")


def test_the_lesson_quotes_what_its_steps_show():
    best = ns.best_layout(ns.RandomArray(100, 100, start=0.014), layouts=2000, min_spacing=0.5)
    assert (best.seed, round(best.peak_db, 1), round(best.median_db)) == (828, -18.3, -13)
    lucky = shown("lesson=placing&samples=10&seed=828").result.metrics
    assert round(lucky.peak_sidelobe_db, 1) == -18.3
    placed = "lesson=placing&view.tab=layout&place.main_lobe=0.014&place.effort=0.5"
    assert shown(placed).result.placement.sidelobe_db < -26
    assert shown(f"{placed}&scan.over=look=-60:60:60deg").result.placement.sidelobe_db > -24


LINE = f"{QUICK} --geometry periodic --elements 8 --delta 0.02 --sector none --null 0.6"


@pytest.mark.parametrize(
    ("flags", "subject"),
    [
        ("--method selected-elements --controlled 1,2,3", "The controlled elements"),
        ("--method least-squares --element-costs 1,1,1,1,1,1,5,5", "Costs for each element"),
        ("--phase-states {states}", "Phase states for each channel"),
    ],
)
def test_thinning_refuses_what_goes_by_the_elements_numbers(tmp_path, flags, subject):
    states = tmp_path / "states.csv"
    rows = (f"{n},{code},0,{45 * code + n}" for n in range(1, 9) for code in range(8))
    states.write_text("\n".join(["element,code,gain_db,phase_deg", *rows]))
    message = refusal(f"{LINE} --keep 6 {flags.format(states=states)}")
    assert f"{subject} go by the elements' numbers, which thinning changes" in message


@pytest.mark.parametrize(("correction", "is_sampled"), [("probe", False), ("survey", True)])
def test_it_says_when_the_levels_are_sampled(correction, is_sampled):
    summary = " ".join(run(f"{LINE} --keep 6 --correction {correction}")[1].split())
    assert ("the levels are sampled" in summary) == is_sampled
