"""A summary gives the answer, then what could change it, and then the details."""

import pytest

from tests.app.commands import refusal, run, run_json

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
        ("--samples 20 --elements 32 --sector 20deg:25deg", []),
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


def test_with_no_null_the_peak_sidelobe_comes_first():
    # A long uniform line has its first sidelobe at −13.26 dB.
    printed = summary("run --geometry periodic --elements 200 --delta 0 --sector none")
    assert printed.startswith("No null is asked for. The peak sidelobe is −13.3 dB.")


def test_with_a_specification_the_yield_comes_first():
    line = f"run {OWN} --level -48"
    share = 100 * run_json(line)["yield"]
    assert 0 < share < 90
    assert summary(line).startswith(f"Of 200 builds, {share:.3g}% meet the specification, short")


@pytest.mark.parametrize(
    ("command", "details"),
    [
        ("run", "This design"),
        ("tolerance --no-fewest", "What sets the floor"),
        ("scan --over look=0:10:10deg", "Directions"),
    ],
)
def test_warnings_stand_between_the_answer_and_the_details(command, details):
    printed = summary(
        f"{command} {OWN} --method min-sector-power --null-spacing 0.02 --spacing 1.2"
    )
    assert 0 < printed.rindex("Warning: ") < printed.index(details)


@pytest.mark.parametrize("flag", ["--level -48", "--yield 0.5"])
def test_a_saved_requirement_is_judged_as_the_flag_was(flag, tmp_path):
    path = tmp_path / "saved.json"
    first = run_json(f"run {OWN} {flag} --save", path)
    again = run_json("run", path)
    assert first["yield"] is not None
    assert (again["yield"], again["specification"]) == (first["yield"], first["specification"])


def test_compare_judges_a_saved_level(tmp_path):
    run_json(f"run {OWN} --level -48 --save", tmp_path / "saved.json")
    methods = run_json("compare", tmp_path / "saved.json")["methods"]
    assert None not in [each["margin_db"] for each in methods.values()]


@pytest.mark.parametrize("command", ["tolerance --no-fewest", "scan --over look=0:10:10deg"])
def test_a_yield_at_the_default_level_says_so(command):
    assert "default level of −20 dB" in summary(f"{command} {OWN}")
    assert "default level" not in summary(f"{command} {OWN} --level -20")
    assert "default level" not in summary(f"{command} --elements 16 --mask -5 --samples 200")


def test_a_design_saved_with_no_requirement_is_not_judged(tmp_path):
    run_json(f"run {OWN} --save", tmp_path / "saved.json")
    assert run_json("run", tmp_path / "saved.json")["yield"] is None


@pytest.mark.parametrize(
    "command",
    ["run", "compare", "tolerance --no-fewest --samples 200", "scan --over look=0:10:10deg"],
)
def test_a_delay_with_no_bandwidth_is_said_to_do_nothing(command):
    line = f"{command} {OWN.removesuffix('--samples 200')} --look 5deg --delay element"
    assert summary(line).count("time delay has no effect at a single frequency") == 1
    assert "time delay has no effect" not in summary(f"{line} --bandwidth 2%")


def test_compare_says_first_if_no_method_meets_the_specification():
    line = f"compare {OWN}".replace("--samples 200", "--level")
    assert summary(f"{line} -70").startswith("No method meets the specification.")
    assert "No method" not in summary(f"{line} -30")


def test_that_delay_does_nothing_is_true():
    line = f"run {OWN} --look 5deg"
    plain = run_json(line)["metrics"]["sector_power_db"]
    assert run_json(f"{line} --delay element")["metrics"]["sector_power_db"] == pytest.approx(plain)


@pytest.mark.parametrize(
    ("flags", "notes"),
    [
        ("", []),
        ("--elements 32", ["at random on a line of 100 λ", "default sector"]),
        ("--elements 32 --null 25deg", ["at random on a line of 100 λ"]),
        ("--elements 32 --geometry random --sector 0.36:0.38", []),
        ("--elements 6x6", ["default sector"]),
        ("--example radar --elements 32", []),
    ],
)
def test_a_default_that_the_user_may_not_expect_is_named(flags, notes):
    printed = summary(f"run --samples 20 {flags}")
    assert [n for n in ("at random on a line of 100 λ", "default sector") if n in printed] == notes


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        ("--taper taylor:30", "--method least-squares"),
        ("--spacing 0.6", "--geometry periodic"),
        ("--snapshots 50", "--correction adaptive"),
    ],
)
def test_a_flag_that_does_not_apply_is_given_one_that_makes_it(flags, remedy):
    assert f"as with {remedy}." in refusal(f"run {flags}")
    summary(f"run --samples 20 {flags} {remedy}")


@pytest.mark.parametrize(
    ("flags", "first"), [("--delay-step 1ps", "--delay"), ("--radiates voltage", "--coupling")]
)
def test_a_flag_that_needs_a_value_of_the_users_own_names_its_flag(flags, first):
    assert refusal(f"run {flags}").endswith(f"See {first}.\n")


def test_place_prints_the_layout_and_says_how_to_keep_it(tmp_path):
    line = "place --elements 8 --aperture 6 --delta 0.01 --effort 0.1 --samples 200"
    printed = summary(line)
    for number, (x, _, _) in enumerate(run_json(line)["positions"], start=1):
        assert f" {number} {x:.4f} ".replace("-", "−") in printed
    assert "To keep this layout" in printed
    assert "To keep" not in summary(f"{line} --save {(tmp_path / 'kept.json').as_posix()}")


def test_place_lists_the_sites_that_thinning_keeps():
    line = f"place {OWN} --keep 24 --effort 0.1"
    sites = ", ".join(map(str, run_json(line)["placement"]["sites"]))
    assert f"Sites kept {sites}" in summary(line)


def test_no_survey_is_compared_when_every_element_is_in_its_place():
    _, out, _ = run(f"tolerance {OWN} --no-fewest --delta 0 --phase-error 5")
    assert "Probed" in out
    assert "urveyed" not in out


def test_a_long_name_does_not_push_its_table_past_the_edge(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    _, out, _ = run(f"tolerance {OWN} --no-fewest --frequency 9.4GHz")
    assert "Probed and surveyed" in out
    assert max(map(len, out.splitlines())) <= 80
