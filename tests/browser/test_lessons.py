import numpy as np
import pytest

from nullsector_app.lessons import lessons
from nullsector_app.views.plot_names import plot_name
from tests.browser.dashboard import PROJECTOR

SOURCES = list(dict.fromkeys(lesson.source for lesson in lessons().values()))


def follow(page, link):
    page.page.get_by_role("link", name=link).first.click()
    page.page.wait_for_function("!location.hash.startsWith('#lesson=')")
    page.settle()


@pytest.mark.parametrize("source", SOURCES)
def test_every_lesson_opens_with_its_equation_and_its_plot_in_view(visit, source):
    page = visit("view.tab=lessons", **PROJECTOR)
    chapter = [lesson for lesson in lessons().values() if lesson.source == source]
    for lesson in chapter:
        follow(page, lesson.title if lesson is chapter[0] else "Next lesson")
        assert lesson.title in page.text(".lesson h2")
        page.page.locator(".equation svg").first.wait_for()
        assert page.page.locator("[data-mml-node=merror]").count() == 0
        assert page.text(".answer") == ""
        assert (page.problem, page.stale) == ("", False)
        keys = {plot_name(key): key for key in page.plots()}
        assert set(lesson.plots) <= set(keys)
        box = page.box(keys[lesson.plots[0]])
        assert box["top"] + 0.75 * box["height"] < 720, lesson.key


def test_steps_change_the_design_and_the_lesson_survives_a_reload(visit):
    page = visit("lesson=tolerance")
    before = page.curve("pattern", "Constrained, exact")[1]
    page.press("δ = 0.4")
    assert page.value("delta") == "0.4"
    assert page.text(".steps [aria-pressed=true]") == "δ = 0.4"
    page.page.wait_for_url("**delta=0.4**")
    page.page.reload()
    page.settle()
    page.press("δ = 0.2")
    assert np.array_equal(page.curve("pattern", "Constrained, exact")[1], before)
    page.press("Pin")
    page.drag("pattern", (0.2, -30), (0.5, -30), tool="BoxZoomTool")
    follow(page, "Next lesson")
    assert page.x_range("pattern") == [-1, 1]
    assert "Pinned" not in page.text(".legend")
    page.press("Close the lesson")
    assert page.text(".lesson") == ""


def test_an_unknown_lesson_is_named(visit):
    page = visit("lesson=alchemy")
    assert "no lesson called 'alchemy'" in page.text(".warnings")
    assert "The variance law" in page.text(".lessons")
