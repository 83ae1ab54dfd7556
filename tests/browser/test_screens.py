"""The way between the screens: the tabs, and the papers' experiments under Lessons."""

import pytest

QUICK = "sidelobes.samples=100&sidelobes.curves=20&perturbed.samples=100&perturbed.sweep_samples=2"


def test_the_tabs_follow_an_engineers_work(visit):
    tabs = visit().page.locator("nav button").all_inner_texts()
    assert tabs == ["Design", "Layout", "Scan", "Tolerance", "Compare", "Lessons"]


@pytest.mark.parametrize(
    ("tab", "title"), [("sidelobes", "Peak sidelobe"), ("perturbed", "Perturbed arrays")]
)
def test_a_link_to_an_experiment_opens_it_under_lessons(visit, tab, title):
    page = visit(f"view.tab={tab}&{QUICK}")
    assert page.text("nav [aria-current=page]") == "Lessons"
    assert page.text(".trail h2") == title
    assert page.control(f"{tab}.elements").is_visible()
    assert page.plots()


def test_the_way_to_the_experiments_and_back_keeps_the_design(visit):
    page = visit(f"delta=0.07&{QUICK}")
    page.open_screen("sidelobes")
    page.page.get_by_role("link", name="Perturbed arrays").press("Enter")
    page.settle()
    assert page.text(".trail h2:focus") == "Perturbed arrays"
    page.page.get_by_role("link", name="All lessons").click()
    page.settle()
    assert "The papers’ experiments" in page.text(".lessons h2")
    page.open_screen("design")
    assert page.value("delta") == "0.07"
