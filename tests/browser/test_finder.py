"""The box that finds a setting, and the marks on the groups, as a user meets them."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import findings


def box_of(page):
    return page.page.get_by_role("searchbox", name="Find a setting")


def look_for(page, words):
    box_of(page).fill(words)
    expect(page.page.locator(".finder")).to_have_attribute("aria-busy", "false")
    return page.page.locator(".finder li").first


def field(page, key):
    """Unlike `page.control`, it opens no group."""
    return page.page.locator(f'[id="{key}"]')


def test_the_keyboard_alone_reaches_a_folded_setting_without_waiting(visit):
    page = visit()
    page.page.keyboard.type("/quantization\n")
    expect(field(page, "phase_bits")).to_be_focused()
    expect(field(page, "phase_bits")).to_be_in_viewport()
    page.page.keyboard.type("5\n")
    page.settle()
    assert "phase_bits=5" in page.link
    assert box_of(page).input_value() == ""


def test_the_taper_is_found_from_the_first_screen_and_enter_alone_changes_nothing(visit):
    page = visit()
    assert "only with the method “Least squares”" in look_for(page, "window").inner_text()
    page.page.keyboard.press("Enter")
    expect(page.page.get_by_role("button", name="Set Method to Least squares")).to_be_focused()
    assert page.link == ""
    page.page.keyboard.press("Enter")
    expect(field(page, "taper")).to_be_focused()
    assert page.value("method") == "least-squares"
    page.press("Undo")
    assert page.value("method") == "min-variance"


@pytest.mark.parametrize("width", [1440, 390])
def test_a_setting_of_another_screen_opens_there_with_the_design_kept(visit, width):
    page = visit("delta=0.07&tolerance.fewest=false", viewport={"width": width, "height": 844})
    look_for(page, "null depth").get_by_role("button", name="Open it on Tolerance").click()
    expect(field(page, "tolerance.level")).to_be_focused()
    expect(field(page, "tolerance.level")).to_be_in_viewport()
    assert page.value("delta") == "0.07"


def test_a_hidden_setting_leads_to_the_one_that_must_be_set_first(visit):
    page = visit()
    look_for(page, "speed of sound").get_by_role("button", name="Go to Frequency").click()
    expect(field(page, "frequency")).to_be_focused()


def test_arrows_move_through_the_results_and_escape_brings_the_controls_back(visit):
    page = visit()
    look_for(page, "bits")
    assert not field(page, "delta").is_visible()
    for key in ("ArrowDown", "ArrowDown"):
        page.page.keyboard.press(key)
    assert "Attenuator bits" in page.text(".finder button:focus")
    page.page.keyboard.press("Escape")
    expect(field(page, "delta")).to_be_visible()
    look_for(page, "<xylophone>")
    assert "No setting" in page.text(".finder [role=status]")


def test_a_slash_that_is_typed_into_a_setting_stays_there(visit):
    page = visit()
    field(page, "elements").fill("")
    page.page.keyboard.type("16 at λ/2\n")
    page.settle()
    assert page.value("elements") == "16"


def test_the_results_have_no_serious_finding(visit):
    page = visit()
    look_for(page, "level")
    assert findings(page) == []


def test_a_folded_group_says_how_many_values_in_use_are_changed(visit):
    page = visit()
    assert page.text(".mark") == ""
    page.set("phase_bits", 5)
    page.set("rounding", "search")
    title = page.page.locator("summary", has_text="Bits and rounding")
    title.click()
    assert title.inner_text().split() == ["Bits", "and", "rounding", "2", "changed"]
    # Without bits the rounding is hidden, and counts no more.
    page.set("phase_bits", "")
    assert page.text(".mark") == ""


def test_one_click_opens_all_groups_and_another_closes_them(visit):
    page = visit().page
    page.get_by_role("button", name="Open all groups").click()
    expect(page.locator("#frequency")).to_be_visible()
    expect(page.locator("#samples")).to_be_visible()
    page.get_by_role("button", name="Close all groups").click()
    expect(page.locator("aside details[open]")).to_have_count(0)
    expect(page.get_by_role("button", name="Open all groups")).to_be_visible()


def test_minimum_variance_says_that_it_is_not_mvdr(visit):
    page = visit()
    expect(page.page.locator("#method-help")).to_contain_text("not MVDR")
    expect(page.page.locator("#method-help")).to_be_in_viewport(ratio=1)
