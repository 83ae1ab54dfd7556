"""A layout goes from a study to the Design screen, and shows there what was promised."""

import re

import pytest
from playwright.sync_api import expect

START = "Start a new design with it"
QUICK = "sidelobes.samples=100&sidelobes.sweep_samples=100&sidelobes.layouts=20"


def test_design_says_why_its_peak_sidelobe_is_above_the_promised_one(visit):
    page = visit(f"view.tab=sidelobes&{QUICK}&sidelobes.elements=300&sidelobes.start=0.05")
    promised = re.search(r"seed \d+, at −(\S+)\sdB", page.text(".offers"))[1]
    page.press(START)
    shown = re.search(
        r"Further out the peak is −(\S+) dB", " ".join(page.text(".sentence").split())
    )[1]
    assert float(shown) == pytest.approx(float(promised), abs=0.07)


@pytest.mark.parametrize("key", ["peak-sidelobe", "whose-sidelobes"])
def test_a_lesson_shows_the_button_which_ends_it(visit, key):
    page = visit(f"lesson={key}")
    page.page.get_by_role("button", name=START).click()
    expect(page.page.locator("nav [aria-current=page]")).to_have_text("Design")
    page.settle()
    assert (page.problem, page.text(".lesson")) == ("", "")
