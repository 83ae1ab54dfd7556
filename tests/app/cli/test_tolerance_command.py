"""`nullsector tolerance` with real antennas, a specification, shared errors and the worst case."""

import re

import pytest

from tests.app.commands import run, run_json
from tests.app.solver_files import write_network, write_patterns

QUICK = "tolerance --samples 200 --sector none"
NULL = f"{QUICK} --null 0.8 --delta 0.0005 --level -50"


@pytest.mark.parametrize("kind", ["patterns", "coupling"])
def test_solver_files_fix_the_count_and_ignoring_them_is_the_largest_cause(tmp_path, kind):
    if kind == "patterns":
        line = f"{NULL} --patterns {write_patterns(tmp_path / 'set')}"
        reason = "element patterns"
    else:
        network = write_network(tmp_path / "line.s6p")
        line = f"{NULL} --geometry periodic --elements 6 --frequency 3GHz --coupling {network}"
        reason = "S-matrix"
    knowing = run_json(line, "--workshop")
    assert knowing["met"]
    assert knowing["fewest_elements"] is None
    assert reason in knowing["fewest_elements_left_out"]
    assert run_json(line, "--phase-error", knowing["workshop"]["phase"]["limit"])["met"]
    ignoring = run_json(line, "--uncompensated")
    assert (ignoring["yield"], ignoring["budget"]["largest"]) == (0, "uncompensated")
    assert "design for the real elements" in ignoring["statements"][0]


def test_a_specification_gives_each_line_and_the_workshop_budget():
    line = (
        f"{QUICK} --geometry periodic --elements 16 --method least-squares --taper chebyshev:30 "
        "--delta 0.01 --panel-size 4 --panel-phase-error 1 --no-fewest"
    )
    answer = run_json(line, "--mask", -23, "--null", "0.5@level=-45")
    null, mask = answer["lines"]
    assert [(each["kind"], each["level_db"]) for each in (null, mask)] == [
        ("null", -45),
        ("mask", -23),
    ]
    assert answer["yield"] <= null["yield"] < mask["yield"]
    assert (answer["worst_line"], answer["worst_direction"]) == (0, {"u": 0.5, "v": 0})
    assert "panel_phase_error" in answer["workshop"].keys() & answer["budget"]["causes"].keys()
    assert answer["workshop"]["common_factor"]["limit"] < 1
    assert run_json(line, "--null", 0.5)["workshop"] is None


def test_the_worst_case_has_the_reference_level():
    line = f"{QUICK} --geometry periodic --elements 16 --null 0.45 --delta 0.02 --worst-case"
    answer = run_json(line, "--level", -28, "--no-fewest")["worst_case"]
    assert answer["power_db"] == pytest.approx(-28.61, abs=0.006)
    assert answer["met"]
    assert 0.02 < answer["max_delta"] < 0.022
    assert "Guaranteed level" in run(line, "--no-fewest")[1]


BOUNDED = f"{QUICK} --geometry periodic --elements 16 --null 0.45 --no-fewest --worst-case"


def test_the_guarantee_covers_the_mask_and_says_what_holds_for_the_nulls():
    line = f"{BOUNDED} --delta 0.02 --mask -12 --level -12 --no-workshop"
    answer = run_json(line)
    worst = answer["worst_case"]
    assert worst["level_db"] >= answer["percentile_db"]
    for level_db, each in zip(worst["levels_db"], answer["lines"], strict=True):
        assert level_db >= each["percentile_db"]
    summary = run(line)[1]
    assert "outside the main lobe; −28.6 dB in the nulls" in summary
    assert re.search(r"Guaranteed +Worst at\n +Null.* −28.6 dB +u = 0.45", summary)


def test_every_sampled_build_passes_at_the_guaranteed_delta():
    line = f"{BOUNDED} --elements 6 --phase-error 2 --phase-bound 2 --level -28 --samples 5000"
    delta = run_json(line, "--delta", 0.001)["worst_case"]["max_delta"]
    answer = run_json(line, "--delta", delta)
    assert (answer["worst_case"]["met"], answer["yield"]) == (True, 1)


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--warp 0.01", "no bound on the warp"),
        ("--pdf gaussian", "no bound on a Gaussian δ"),
        ("--failure 0.001", "no bound on the failure rate"),
        ("--phase-error 3 --phase-bound 2", "cannot stay within"),
        ("--coupling dipoles --phase-bound 2", "joint worst case is not known"),
        ("--coupling dipoles --coupling-drift", "no known worst case"),
    ],
)
def test_a_design_with_no_worst_case_keeps_its_other_figures(flags, reason):
    line = f"{BOUNDED} --delta 0.01 {flags}"
    answer = run_json(line)
    assert answer["worst_case"] is None
    assert reason in answer["worst_case_left_out"]
    assert reason in " ".join(answer["warnings"])
    assert answer["max_delta"] == run_json(line, "--no-worst-case")["max_delta"] > 0


@pytest.mark.parametrize("flags", ["--coupling dipoles", "--pdf gaussian"])
def test_a_guaranteed_level_is_given_where_no_guaranteed_delta_can_be(flags):
    line = f"{BOUNDED} --delta 0 --phase-error 1 --phase-bound 2 {flags}"
    answer = run_json(line)
    worst = answer["worst_case"]
    assert answer["percentile_db"] < worst["level_db"] < -20
    assert (worst["max_delta"], worst["met"]) == (None, True)
    assert "set δ to 0" not in answer["worst_case_left_out"]
    assert "Warning: No guaranteed δ is given." in run(line)[1]


@pytest.mark.parametrize(("bound", "is_passed"), [(2, True), (90, False)])
def test_the_common_factor_says_when_it_takes_an_error_past_its_bound(bound, is_passed):
    line = f"{BOUNDED} --no-worst-case --workshop --delta 0 --phase-error 1 --level -25"
    rows = run(line, "--phase-bound", bound)[1].partition("All errors together")
    note = f"taken as Gaussian above its bound of {bound}°"
    assert (note in rows[0]) == is_passed
    assert (f"the phase error is {note}" in rows[2]) == is_passed


def test_the_workshop_table_leads_with_values_that_other_samples_confirm():
    line = "tolerance --example radar --samples 1000 --no-fewest"
    limits = run_json(line, "--workshop")["workshop"]
    assert all(limit["certain"] is not None for limit in limits.values())
    failures = limits["failures"]
    others = ("--samples", 10_000, "--sample-seed", 7, "--no-workshop")
    assert run_json(line, *others, "--failure", failures["certain"])["yield_interval"][0] > 0.95
    row = f"at most {100 * failures['certain']:.3g}% +{100 * failures['limit']:.3g}%"
    assert re.search(f"Failures +0% +{row}", run(line, "--workshop")[1])


@pytest.mark.parametrize(
    ("flags", "least"),
    [
        ("--dead 5,20", 20),
        ("--method selected-elements --controlled 3,25", 25),
        ("--method subarrays --subarrays 16", 16),
        ("--method least-squares --element-costs " + ",".join("12" * 16), 32),
    ],
)
def test_counts_that_are_refused_are_not_said_to_fail(flags, least):
    line = f"{QUICK} --geometry periodic --elements 32 --delta 0.01 --null 0.45 --level -30 {flags}"
    answer = run_json(line)
    assert answer["fewest_elements"] == least
    assert least - 1 in answer["refused_elements"]
    assert f"{least - 4} to {least - 1} could not be simulated" in answer["statements"][1]
    assert "do not" not in answer["statements"][1]


def test_the_fewest_elements_state_the_wider_beam():
    line = f"{QUICK} --geometry periodic --elements 64 --delta 0.02 --null 0.45 --level -35"
    answer = run_json(line)
    # An even half-wave line of N elements has a beam 101.5°/N wide.
    assert answer["present_beamwidth_deg"] == pytest.approx(101.5 / 64, rel=0.02)
    widened = 101.5 / answer["fewest_elements"]
    assert answer["fewest_beamwidth_deg"] == pytest.approx(widened, rel=0.05)
    assert "the beam widens from 1.59° to" in run(line)[1]
