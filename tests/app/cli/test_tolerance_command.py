"""`nullsector tolerance` with real antennas, a specification, shared errors and the worst case."""

import re

import pytest

from tests.app.commands import refusal, run, run_json
from tests.app.solver_files import write_network, write_patterns

QUICK = "tolerance --samples 200 --sector none"
NULL = f"{QUICK} --null 0.8 --delta 0.0005 --level -50"


@pytest.mark.parametrize("kind", ["patterns", "coupling"])
def test_solver_files_fix_the_count_and_ignoring_them_is_the_largest_cause(tmp_path, kind):
    if kind == "patterns":
        line, reason = f"{NULL} --patterns {write_patterns(tmp_path / 'set')}", "element patterns"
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


def test_the_worst_case_has_the_reference_level_and_refuses_by_name():
    line = f"{QUICK} --geometry periodic --elements 16 --null 0.45 --delta 0.02 --worst-case"
    answer = run_json(line, "--level", -28, "--no-fewest")["worst_case"]
    assert answer["power_db"] == pytest.approx(-28.61, abs=0.006)
    assert answer["met"]
    assert 0.02 < answer["max_delta"] < 0.022
    assert "Guaranteed level" in run(line, "--no-fewest")[1]
    assert "no bound on a Gaussian δ" in refusal(line, "--pdf", "gaussian")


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
