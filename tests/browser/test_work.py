"""Nothing that the user has made is lost: undo, lessons and pins. And help is at hand."""

import pytest
from playwright.sync_api import expect

from tests.browser.dialogs import dialog


def keys(page, combination):
    page.page.keyboard.press(combination)
    page.settle()


def follow(page, link):
    page.page.get_by_role("link", name=link).first.click()
    page.page.wait_for_function("!/^#(lesson|example)=/.test(location.hash)")
    page.settle()


def test_a_drag_a_typed_value_and_an_example_are_undone_one_by_one(visit):
    page = visit()
    expect(page.page.get_by_role("button", name="Undo")).to_be_disabled()
    page.set("elements", 24)
    box = page.page.get_by_role("slider", name="Tolerance δ", exact=True).bounding_box()
    page.page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 10)
    page.page.mouse.down()
    for share in (0.3, 0.4, 0.5):
        page.page.mouse.move(box["x"] + share * box["width"], box["y"] + 10)
        page.settle()
    page.page.mouse.up()
    dragged = page.value("delta")
    follow(page, "Radar line")
    assert page.value("elements") == "48"
    page.press("Undo")
    assert (page.value("elements"), page.value("delta")) == ("24", dragged)
    keys(page, "Control+z")
    assert (page.value("elements"), page.value("delta")) == ("24", "0.2")
    keys(page, "Control+z")
    assert page.value("elements") == "20"
    keys(page, "Control+Shift+z")
    keys(page, "Control+y")
    assert (page.value("elements"), page.value("delta")) == ("24", dragged)


def test_a_lesson_gives_the_design_back_even_after_a_reload(visit):
    page = visit("elements=33")
    follow(page, "Start here")
    follow(page, "Next lesson")
    page.address()
    page.page.reload()
    page.settle()
    assert page.value("elements") == "8"
    page.press("Close the lesson")
    assert (page.value("elements"), page.text(".lesson")) == ("33", "")


def test_pins_outlive_a_change_of_screen_and_are_compared(visit):
    page = visit()
    levels = []
    for delta in (0.1, 0.05):
        levels.append(page.figure("Sector level"))
        page.press("Pin")
        page.set("delta", delta)
    for tab in ("Compare", "Design"):
        page.press(tab)
        assert all(level in page.text(".pins") for level in levels)
    assert f"Pinned 2: {levels[1]}" in page.text(".legend")
    page.press("Restore Pinned 2")
    assert (page.value("delta"), page.figure("Sector level")) == ("0.1", levels[1])
    page.press("Remove Pinned 2")
    assert "Pinned 2" not in page.text(".legend")
    page.press("Undo")
    assert "Pinned 2" in page.text(".legend")


def test_the_glossary_and_the_manual_load_when_they_are_opened(visit):
    page = visit()
    assert page.page.locator("script[src*=help]").count() == 0
    box = dialog(page, "Help")
    for typed, first in [("u", "u, v"), ("Sigma", "σ²"), ("quantization", "Quantisation")]:
        box.get_by_label("Find a term").fill(typed)
        expect(box.locator("td").first).to_contain_text(first)
    box.get_by_label("Find a term").fill("docker")
    box.get_by_role("link", name="Docker").first.click()
    expect(box.get_by_role("heading", name="Docker")).to_be_in_viewport()
    box.get_by_label("Page of the manual").select_option("glossary")
    box.get_by_role("link", name="theory").click()
    expect(box.get_by_role("heading", name="Conventions and theory")).to_be_visible()


@pytest.mark.parametrize(("width", "height"), [(720, 450), (320, 640)])
def test_every_tab_is_in_view_at_a_high_zoom_and_on_a_phone(visit, width, height):
    page = visit(viewport={"width": width, "height": height})
    for button in page.page.locator(".bar button:visible").all():
        expect(button).to_be_in_viewport(ratio=0.99)
    expect(page.page.get_by_role("heading", level=1)).to_have_accessible_name("nullsector")
    page.page.keyboard.press("Tab")
    expect(page.page.get_by_role("link", name="Skip to the results")).to_be_focused()
    page.page.keyboard.press("Enter")
    expect(page.page.locator("main")).to_be_focused()


def test_an_example_closes_the_groups_that_the_last_one_opened(visit):
    page = visit()
    coupling = page.page.locator('[id="coupling"]')
    follow(page, "Coupled dipoles")
    assert coupling.is_visible()
    follow(page, "Radar line")
    assert coupling.is_hidden()
