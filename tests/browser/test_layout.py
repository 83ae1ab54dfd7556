"""The Layout screen, and elements that are dragged by hand."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.test_pictures import PLANE, canvas, pixels


def test_a_layout_goes_to_design_with_its_figures_and_undo_brings_the_old_one_back(visit):
    dashboard = visit("view.tab=layout&place.effort=0.2&samples=200")
    labels = ("Peak sidelobe", "Sector level", "Gain loss")
    found = [dashboard.figure(label) for label in labels]
    assert "from −2.4 dB" in dashboard.text(".sentence")
    dashboard.press("Use this layout")
    assert "view.tab" not in dashboard.link
    assert [dashboard.figure(label) for label in labels] == found
    dashboard.press("Undo")
    dashboard.press("Design")
    assert dashboard.figure("Peak sidelobe") == "−2.4 dB"


def test_stop_keeps_the_best_layout_so_far(visit):
    dashboard = visit("view.tab=layout&place.effort=0.01&samples=200")
    dashboard.set("place.effort", "100", settle=False)
    sentence = dashboard.page.locator(".sentence:visible")
    expect(sentence).to_contain_text("The best layout so far", timeout=60_000)
    dashboard.press("Stop")
    expect(sentence).not_to_contain_text("Searching")
    level = dashboard.figure("Peak sidelobe")
    dashboard.press("Use this layout")
    assert dashboard.figure("Peak sidelobe") == level != "−2.4 dB"


@pytest.mark.parametrize(
    ("link", "step"),
    [("geometry=periodic&elements=12&spacing=1&delta=0&samples=10", (30, 0)), (PLANE, (14, 9))],
    ids=["line", "plane"],
)
def test_an_element_follows_the_pointer_and_one_undo_puts_it_back(visit, link, step):
    dashboard = visit(link)
    before = dashboard.link
    label = "One build" if link == PLANE else "Elements"
    found = canvas(dashboard, "layout")
    old = pixels(found, label, "dots")
    box = found.bounding_box()
    start = old[9] + (box["x"], box["y"])
    level = dashboard.curve("pattern", "Constrained, exact")[1]
    mouse = dashboard.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*(start + step), steps=6)
    dashboard.page.wait_for_timeout(300)
    dashboard.settle()
    assert not np.array_equal(dashboard.curve("pattern", "Constrained, exact")[1], level)
    mouse.up()
    dashboard.settle()
    expected = old.copy()
    expected[9] += step
    assert pixels(canvas(dashboard, "layout"), label, "dots") == pytest.approx(expected, abs=1.5)
    assert dashboard.value("dead") == ""
    dashboard.press("Undo")
    assert dashboard.link == before
