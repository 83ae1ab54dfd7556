"""Choosing a correction of each build, on the Design and Tolerance screens."""

import pytest


def level_db(page):
    return float(page.figure("Sector level").removesuffix(" dB").replace("−", "-"))


def test_a_correction_brings_the_null_back_and_says_what_is_sampled(visit):
    page = visit()
    page.set("correction", "probe")
    page.set("probe_phase_error", "1")
    assert level_db(page) == -45.3
    assert len(page.curve("pattern", "Constrained, exact")[0])
    page.set("correction", "adaptive")
    page.set("snapshots", "10")
    assert "add loading" in page.problem
    page.press("Set Snapshots to 40")
    assert page.figure("SINR loss").endswith(" dB")
    assert len(page.curve("pattern", "Constrained, sampled")[0])


def test_the_tolerance_table_puts_a_survey_to_use(visit):
    page = visit("view.tab=tolerance&tolerance.fewest=false&tolerance.level=-35")
    assert page.figure("Yield") == "0%"
    page.page.get_by_role("row").filter(has_text="Surveyed").first.get_by_role("button").click()
    page.settle()
    assert page.value("correction") == "survey"
    assert float(page.figure("Yield").removesuffix("%")) == pytest.approx(100, abs=3)
