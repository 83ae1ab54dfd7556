"""A production run that is probed, surveyed or adaptive, from the command line."""

import json
import math
import runpy

import pytest

from tests.app.commands import refusal, run, run_json

SIXTEEN = (
    "--geometry periodic --elements 16 --sector none --null 0.45 --delta 0.02 --gain-error 0.5 "
    "--phase-error 5"
)
PROBE = "--correction probe --probe-phase-error 1"


# These values were each found from 4,000 builds, by a program that shares no code with ours.
@pytest.mark.parametrize(
    ("flags", "level_db", "words"),
    [
        ("", -22.6, "Every build gets the same weights."),
        (f"{PROBE} --probe 0", -22.6, "After a probe at u = 0, position errors hold"),
        (PROBE, -45.3, "After a probe at u = 0.37, "),
        ("--correction survey --survey-error 0.01", -43.5, "the survey's error holds"),
    ],
)
def test_the_default_design_reaches_the_reference_levels(flags, level_db, words):
    answer = run_json(f"run --samples 4000 {flags}")
    assert answer["metrics"]["sector_power_db"] == pytest.approx(level_db, abs=0.2)
    sentence = answer["verdict"]["sentence"]
    assert words in sentence
    assert ("sampled from 4,000 builds" in sentence) == ("survey" in flags)
    assert ("same weights" in sentence) == (not flags)


def test_a_probe_in_the_null_costs_some_beam():
    fixed, probed = (run_json(f"run --samples 2 {flags}")["metrics"] for flags in ("", PROBE))
    assert probed["gain_loss_db"] - fixed["gain_loss_db"] == pytest.approx(0.3, abs=0.05)


def test_an_adaptive_array_reports_its_sinr_and_its_random_sidelobes():
    answer = run_json(f"run {SIXTEEN} --correction adaptive --snapshots 32 --samples 4000")
    assert answer["metrics"]["sector_power_db"] == pytest.approx(-54.3, abs=0.3)
    assert answer["metrics"]["sinr_loss_db"] == pytest.approx(2.67, abs=0.04)
    assert answer["verdict"]["names"] == ["snapshots"]
    low, median, high = answer["correction"]["build_sidelobes_db"]
    assert low < median < high
    assert median > answer["metrics"]["peak_sidelobe_db"]


def test_a_nulls_own_power_stands_for_the_interferer_flag():
    line = f"run {SIXTEEN} --correction adaptive --samples 100"
    by_flag = run_json(f"{line} --interferer 50")["metrics"]
    assert run_json(line.replace("0.45", "0.45@power=50"))["metrics"] == by_flag


def test_max_sinr_reports_the_sinr_of_the_textbook():
    line = "run --geometry periodic --elements 8 --sector none --null 0.2 --delta 0 --samples 2"
    overlap = (math.sin(4 * math.pi * 0.2) / math.sin(math.pi * 0.1)) ** 2
    best = 8 - 100 * overlap / (1 + 100 * 8)
    metrics = run_json(f"{line} --method max-sinr --interferer 20")["metrics"]
    assert metrics["sinr_db"] == pytest.approx(10 * math.log10(best))
    assert run_json(line)["metrics"]["sinr_db"] is None


def test_delay_errors_are_named_where_they_limit_the_band():
    line = (
        "run --geometry periodic --elements 7 --sector none --null 0.5 --null=-0.7 --delta 0 "
        "--correction adaptive --interferer 50 --bandwidth 1.3% --samples 100"
    )
    timed = run_json(f"{line} --frequency 2GHz --delay-error 1ns")
    assert "which delay errors set" in timed["verdict"]["sentence"]
    in_periods = run_json(line, "--delay-error", "2 periods")
    assert run_json(line, "--delay-error", "2 wavelengths")["metrics"] == in_periods["metrics"]
    assert timed["metrics"]["band_power_db"] == pytest.approx(
        in_periods["metrics"]["band_power_db"]
    )


def test_each_choice_in_the_table_gives_what_using_it_does():
    line = f"tolerance {SIXTEEN} --level -40 --samples 200 --no-fewest"
    choices = run_json(line)["corrections"]
    names = [choice["correction"] for choice in choices]
    assert names == ["none", "probe", "survey", "probe,survey", "adaptive"]
    for choice in choices:
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in choice["changes"].items()]
        used = run_json(line, *flags)
        assert used["yield"] == choice["yield"]
        assert used["budget"]["total_db"] == pytest.approx(choice["level_db"])
        assert used["corrections"][names.index(choice["correction"])]["in_use"]


def test_a_choice_that_fails_names_the_limit_that_it_breaks():
    """Adaptive weights have no taper, so their sidelobes are far above the mask."""
    line = (
        "tolerance --geometry periodic --elements 32 --sector 20:26deg --method least-squares "
        "--taper taylor:30 --delta 0.01 --gain-error 0.3 --phase-error 2 --mask -24 "
        "--main-lobe 6deg --level -35 --samples 200 --no-fewest --no-workshop"
    )
    fixed, probed, _, _, adaptive = run_json(line)["corrections"]
    assert fixed["fails_most_on"].startswith("Sector")
    assert probed["fails_most_on"] is None
    assert adaptive["level_db"] < -35
    assert adaptive["yield"] == 0
    assert adaptive["fails_most_on"].startswith("Mask")
    limits, _, table = run(line)[1].partition("Fails most on")
    assert "Mask, outside −6° to 6°" in limits
    before, _, after = table.partition("Adaptive")
    assert "the sector 20° to 26°" in before
    assert "the mask" not in before
    assert "the mask" in after


def test_the_workshop_table_says_how_well_to_measure():
    line = f"tolerance {SIXTEEN} --level -40 --samples 200 --no-fewest --workshop"
    out = run(f"{line} --correction probe,survey --probe 0 --survey-error 0.001")[1]
    assert all(row in out for row in ("Probe's gain error", "Probe's phase error", "Survey error"))
    assert "Snapshots" in run(f"{line} --correction adaptive")[1]


@pytest.mark.parametrize(
    "flags",
    [
        "--correction probe,survey --probe 20deg --probe-gain-error 0.1 --survey-error 0.1mm",
        "--correction adaptive --snapshots 8 --loading 3 --interferer 40 --delay-error 50ps",
    ],
)
def test_a_corrected_design_saves_opens_and_exports_whole(tmp_path, capsys, flags):
    saved = tmp_path / "design.json"
    script = tmp_path / "script.py"
    line = f"run {SIXTEEN} --frequency 3GHz --bandwidth 1% --samples 50 --phase-bits 8 {flags}"
    first = run_json(line, "--save", saved, "--export", f"python:{script}")
    assert json.loads(saved.read_text())["version"] == 3
    assert run_json("run", saved)["metrics"] == first["metrics"]
    level_db = runpy.run_path(str(script))["metrics"].sector_power_db
    assert level_db == pytest.approx(first["metrics"]["sector_power_db"])


def test_compare_judges_each_method_on_surveyed_builds():
    code, out, _ = run(f"compare {SIXTEEN} --correction survey")
    assert code == 0
    assert "sampled from 100 corrected builds" in " ".join(out.split())


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("run --correction adaptive --snapshots 19", "at least 20 snapshots, or add loading"),
        ("run --probe 0.3", "with the correction probe"),
        ("run --correction probe,adaptive", "choose from none, probe, survey"),
        ("run --delay-error 1", "give a time with its unit"),
        ("run --delay-error 1ns", "needs a frequency"),
        ("compare --correction adaptive", "no methods to compare"),
    ],
)
def test_what_cannot_work_is_refused_with_its_reason(line, reason):
    assert reason in refusal(line)


SURVEYED = f"{SIXTEEN} --correction survey --survey-error 0.005"


def test_a_sampled_comparison_takes_the_builds_that_are_asked_for():
    flags = f"{SURVEYED} --samples 20 --sample-seed 3"
    answer = run_json(f"compare {flags}")
    assert answer["sampled_builds"] == 20
    level_db = run_json(f"run {flags}")["metrics"]["sector_power_db"]
    assert answer["methods"]["min-variance"]["sector_power_db"] == pytest.approx(level_db)


@pytest.mark.parametrize("flags", ["", PROBE])
def test_an_exact_comparison_refuses_a_count_of_builds(flags):
    assert "this comparison is exact" in refusal(f"compare {SIXTEEN} {flags} --samples 20")


def test_the_script_of_a_sampled_comparison_gives_the_same_levels(tmp_path, capsys):
    path = tmp_path / "script.py"
    methods = run_json(f"compare {SURVEYED}", "--export", f"python:{path}")["methods"]
    runpy.run_path(str(path))
    printed = [float(line.split()[-2]) for line in capsys.readouterr().out.splitlines()]
    assert printed == pytest.approx([each["sector_power_db"] for each in methods.values()])


@pytest.mark.parametrize(
    ("target", "place"),
    [
        ("--null theta=130,phi=30", "θ = 130°, φ = 30°"),
        ("--region disc:az=130,el=20,r=0.1deg", "az 130°, el 20°"),
    ],
)
def test_a_probe_stands_behind_the_array_where_the_null_does(target, place):
    """At its mirror image in front, a probe would double the phase of an error along z."""
    line = (
        "run --geometry cylinder --elements 8x2 --sector none --delta 0 --delta-z 0.02 "
        f"--samples 2 --correction probe {target}"
    )
    answer = run_json(line)
    assert f"After a probe at {place}" in answer["verdict"]["sentence"]
    assert answer["metrics"]["sector_power_db"] < -60


def test_a_probe_says_that_it_leaves_the_coupling_that_the_weights_ignore():
    line = f"run {SIXTEEN} --delta 0 --samples 2 --correction probe --coupling dipoles"
    ignoring = run_json(line, "--uncompensated")
    assert ignoring["metrics"]["sector_power_db"] > -50
    assert any("does not undo" in each for each in ignoring["warnings"])
    assert not any("does not undo" in each for each in run_json(line)["warnings"])
