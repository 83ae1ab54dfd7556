"""A reader who follows a guide on the dashboard gets the figures that its commands print."""

import pytest
from playwright.sync_api import expect

from tests.browser.dialogs import dialog
from tests.browser.guides import STEPS


@pytest.mark.parametrize(
    ("guide", "figure", "value"),
    [
        ("first-null", "Sector level", "−22.5 dB"),
        ("own-array", "Sector level", "−38.2 dB"),
        ("specification", "Yield", "87.1%"),
        ("measured-unit", "Null level", "−45.7 dB"),
        ("scan", "Yield at every beam", "65.7%"),
    ],
)
def test_the_steps_lead_to_the_figure_in_the_guide(visit, guide, figure, value):
    page = visit()
    STEPS[guide](page)
    assert page.figure(figure) == value


def test_the_search_gains_about_what_its_guide_says(visit):
    page = visit()
    STEPS["layout"](page)
    level = page.figure("Peak sidelobe").split()[0].replace("−", "-")
    assert float(level) == pytest.approx(-14, abs=1)
    assert "was −6.0 dB" in page.text(".figure")


def test_help_follows_links_between_the_guides_and_out_of_their_folder(visit):
    box = dialog(visit(), "Help")
    box.get_by_label("Page of the manual").select_option("guides/first-null")
    box.get_by_role("link", name="Your own array").click()
    expect(box.get_by_role("heading", name="Bring it in")).to_be_visible()
    box.get_by_role("link", name="Files", exact=True).click()
    expect(box.get_by_label("Page of the manual")).to_have_value("files")
