"""`nullsector tolerance --over`: answers that hold at every beam."""

import pytest

from tests.app.commands import refusal, run, run_json

LINE = (
    "--geometry periodic --elements 16 --null 50deg --level -30 --yield 0.9 --delta 0.02 "
    "--samples 400"
)
BEAMS = f"{LINE} --over look=-30:20:12.5deg"


def test_the_answers_pass_when_the_scan_is_run_with_them():
    report = run_json(f"tolerance {BEAMS} --workshop")
    scanned = run_json(f"scan {BEAMS}")
    assert report["yield"] == scanned["yield"] < scanned["worst"]["yield"]
    assert [case["yield"] for case in report["cases"]] == [c["yield"] for c in scanned["cases"]]
    assert report["worst"]["look"] == scanned["worst"]["look"]
    assert report["max_delta"] < run_json(f"tolerance {LINE} --no-fewest")["max_delta"]
    limits = {
        "--delta": (report["max_delta"], 1.01 * report["max_delta"]),
        "--phase-error": [n * report["workshop"]["phase"]["limit"] for n in (1, 1.05)],
        "--elements": (report["fewest_elements"], report["fewest_elements"] - 1),
    }
    for flag, values in limits.items():
        assert [run_json(f"scan {BEAMS} {flag} {value}")["met"] for value in values] == [
            True,
            False,
        ]


def test_the_guaranteed_delta_is_the_least_of_the_beams():
    def guaranteed(flags):
        return run_json(f"tolerance {LINE} --no-fewest --worst-case {flags}")["worst_case"]

    whole = guaranteed("--over look=-30:35:65deg")
    alone = [guaranteed(f"--look {angle}deg") for angle in (-30, 35)]
    assert whole["max_delta"] == min(each["max_delta"] for each in alone)
    assert whole["levels_db"] == max(each["levels_db"] for each in alone)


def test_a_blind_beam_is_named_and_left_out_of_the_searches():
    flags = f"tolerance {LINE} --no-fewest --look 50deg --over"
    report = run_json(flags, "look=0deg;50deg;-20deg")
    others = run_json(flags, "look=0deg;-20deg")
    assert (report["yield"], report["met"], report["blind"]) == (0, False, [50])
    assert (report["solved_yield"], report["max_delta"]) == (others["yield"], others["max_delta"])
    assert "blind at 50°" in run(flags, "look=0deg;50deg")[1]
    assert "No case of the scan has weights" in refusal(flags, "look=50deg")


def test_a_what_if_of_the_same_unit_is_covered_too():
    flags = f"{LINE} --over focus=100:300:100"
    assert run_json(f"tolerance {flags} --no-fewest")["yield"] == run_json(f"scan {flags}")["yield"]


@pytest.mark.parametrize(
    "flags",
    [
        "--correction probe --probe-phase-error 2 --phase-error 20",
        "--correction survey --survey-error 0.01",
        "--correction adaptive --snapshots 200",
    ],
)
def test_every_beam_is_corrected_as_it_would_be_alone(flags):
    design = f"{LINE} --delta 0.05 --level -38 {flags}"
    scanned = run_json(f"scan {design} --over look=-20:10:30deg")
    for case in scanned["cases"]:
        alone = run_json(f"tolerance {design} --no-fewest --look {case['value']}deg")
        assert (case["yield"], case["excess_db"]) == (alone["yield"], alone["excess_db"])
    joint = run_json(f"tolerance {design} --no-fewest --over look=-20:10:30deg")
    assert 0 < joint["yield"] == scanned["yield"]


def test_the_corrections_on_offer_are_judged_at_every_beam():
    design = f"{LINE} --delta 0.05 --level -42 --over look=-20:10:15deg"
    probed = run_json(f"tolerance {design} --no-fewest")["corrections"][1]
    scanned = run_json(f"scan {design} --correction probe --probe-phase-error 1")
    assert probed["yield"] == scanned["yield"] < scanned["worst"]["yield"]


def test_the_band_costs_the_widest_beam_most():
    flags = (
        "--geometry periodic --elements 64 --delta 0 --mask -10 --bandwidth 20% --samples 200 "
        "--method least-squares --over look=0:45:22.5deg"
    )
    report = run_json(f"tolerance {flags} --no-fewest")
    assert report["band_edge_loss_db"] == pytest.approx(19.69, abs=0.01)
    assert "At 45° the beam falls by" in run_json(f"scan {flags}")["sentence"]


@pytest.mark.parametrize(
    "flags",
    [
        "--over delta=0:0.1:0.05",
        "--over elements=8:16:8",
        "--over level=-30:-20:10",
        "--over frequency=9:10:1GHz --frequency 9GHz --delta 1mm",
    ],
)
def test_a_what_if_that_the_searches_cannot_hold_is_refused(flags):
    assert "use Scan" in refusal(f"tolerance {LINE} {flags}")


def test_one_beam_s_weights_do_not_stand_for_the_scan(tmp_path):
    assert "does not apply" in refusal(f"tolerance {BEAMS} --export csv:{tmp_path}/a.csv")


@pytest.mark.parametrize("command", ["scan", "tolerance --no-fewest --no-workshop"])
def test_the_exported_script_gives_the_joint_yield(command, tmp_path, capsys):
    report = run_json(f"{command} {BEAMS} --export python:{tmp_path}/scan.py")
    exec((tmp_path / "scan.py").read_text(), {})
    printed = [line.split(": ")[1] for line in capsys.readouterr().out.splitlines()]
    assert float(printed[0]) == report["yield"]
    if "max_delta" in report:
        assert float(printed[1]) == pytest.approx(report["max_delta"], rel=0.01)
