"""The Tolerance screen with a mask, a line's own level and the worst case, in Chromium."""

import re

import pytest

LINE = "view.tab=tolerance&geometry=periodic&elements=32&samples=400&tolerance.fewest=false"


def test_a_specification_has_its_lines_a_workshop_budget_and_the_trade(visit):
    page = visit(
        f"{LINE}&delta=0.005&gain_error=0.2&phase_error=1.5&sector=0.6:0.7@level=-33"
        "&method=least-squares&taper=chebyshev:30&bow=0.01"
    )
    page.set("mask", -24)
    assert "meet the whole specification: enough" in page.text(".sentence")
    assert page.figure("Excess in 95%").startswith("−")
    phases, deltas = page.curve("trade", "Largest δ")
    assert deltas[phases == 1.5] == pytest.approx(float(page.figure("Largest δ")[:-2]), rel=0.01)
    certain, limit = re.search(
        r"Phase errors\s+1.5°\s+at most ([\d.]+)°\s+([\d.]+)°", page.text("table:has-text('Now')")
    ).groups()
    assert 1.5 < float(certain) < float(limit)
    page.set("phase_error", limit)
    assert "enough for" in page.text(".sentence")
    page.set("phase_error", 1.1 * float(limit))
    assert "short of the 95% required. Failures are most common at u = " in page.text(".sentence")


def test_the_worst_case_names_an_unbounded_error_and_offers_a_sure_delta(visit):
    page = visit(f"{LINE}&delta=0.05&tolerance.level=-25&phase_error=1")
    page.set("tolerance.worst_case", True)
    assert "no bound on the phase errors" in page.text(".warnings")
    assert page.figure("Yield").endswith("%")
    page.set("phase_error", 0)
    page.press("Use it")
    level = float(page.figure("Guaranteed level")[:-3].replace("−", "-"))
    assert -25.1 <= level <= -25
    assert page.figure("Yield") == "100%"
