"""A summary gives the answer, then what could change it, and then the details."""

import pytest

from tests.app.commands import run, run_json

OWN = "--geometry periodic --elements 32 --delta 0.01 --sector 20deg:25deg --samples 200"
TAPERED = f"{OWN} --method least-squares --taper taylor:30"
STEYSKAL = (
    "--geometry periodic --elements 41 --delta 0 --method least-squares --taper chebyshev:20 "
    "--sector 0.22:0.28 --null-spacing 0.02"
)


def summary(line):
    code, out, err = run(line)
    assert code == 0, err
    return " ".join(out.split())


@pytest.mark.parametrize(
    ("flags", "papers"),
    [
        ("--samples 20", ["Bar-Ness"]),
        ("--samples 20 --elements 100 --delta 0.4 --sector 0.09:0.11", ["Bar-Ness"]),
        ("--samples 20 --phase-error 3", []),
        (STEYSKAL, ["Steyskal"]),
        (f"{STEYSKAL} --elements 48", []),
        (f"{STEYSKAL} --delta 0.01", []),
        (OWN, []),
        (TAPERED, []),
        (f"{OWN} --papers", ["Bar-Ness"]),
        (f"{TAPERED} --papers", ["Bar-Ness", "Steyskal"]),
    ],
)
def test_the_papers_tables_show_for_their_own_designs_or_when_asked_for(flags, papers):
    printed = summary(f"run {flags}")
    assert [name for name in ("Bar-Ness", "Steyskal") if f"Against {name}" in printed] == papers


def test_the_json_has_the_papers_figures_for_any_design():
    answer = run_json(f"run {TAPERED}")
    assert answer["bar_ness"]["beam"] > 0
    assert answer["steyskal"]["gain_cost"] > 0


def test_with_a_specification_the_yield_comes_first():
    line = f"run {OWN} --level -48"
    share = 100 * run_json(line)["yield"]
    assert 0 < share < 90
    assert summary(line).startswith(f"Of 200 builds, {share:.3g}% meet the specification, short")


@pytest.mark.parametrize(
    ("command", "details"),
    [
        ("run", "This design"),
        ("scan --over look=0:10:10deg", "Directions"),
    ],
)
def test_warnings_stand_between_the_answer_and_the_details(command, details):
    printed = summary(
        f"{command} {OWN} --method min-sector-power --null-spacing 0.02 --spacing 1.2"
    )
    assert 0 < printed.rindex("Warning: ") < printed.index(details)
