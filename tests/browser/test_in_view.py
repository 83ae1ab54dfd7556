"""A problem shows where the user is looking, and a plot never moves under the pointer."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_pictures import canvas
from tests.browser.test_pointing import LINE, pull
from tests.browser.test_present_settings import element_places

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
_IS_CUT_OFF = "(each) => each.scrollWidth > each.clientWidth"


class Finger:
    """Playwright can only tap, so a drag goes through Chromium's own protocol."""

    def __init__(self, page):
        self._session = page.context.new_cdp_session(page.page)
        self._points = []
        self._is_down = False

    def move(self, x, y):
        self._points = [{"x": x, "y": y}]
        if self._is_down:
            self._send("touchMove", self._points)

    def down(self):
        self._is_down = True
        self._send("touchStart", self._points)

    def up(self):
        self._is_down = False
        self._send("touchEnd", [])

    def _send(self, kind, points):
        self._session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def test_a_problem_shows_beside_the_picture_and_marks_its_box(visit):
    page = visit("example=radar")
    found = canvas(page, "layout")
    page.set("sector", "14° to 16°")
    expect(page.page.locator(".problem:visible")).to_be_in_viewport(ratio=1)
    expect(found).to_be_in_viewport()
    expect(page.control("sector")).to_have_attribute("aria-invalid", "true")
    page.page.locator(".problem:visible").get_by_role("button", name="Undo").click()
    page.settle()
    assert page.problem == ""
    expect(page.control("sector")).to_have_attribute("aria-invalid", "false")


@pytest.mark.parametrize("options", [{}, PHONE], ids=["mouse", "touch"])
def test_the_plot_stays_put_while_its_mask_is_dragged(visit, options):
    page = visit(f"{LINE}&sector=0.5:0.55", **options)
    pointer = Finger(page) if options else page.page.mouse
    levels = (-24, -18, -8, -30, -36)
    start, *path = [page.pixel("pattern", -0.6, level) for level in levels]
    top = page.box("pattern")["top"]
    pointer.move(*start)
    pointer.down()
    for place in path:
        pointer.move(*place)
        page.settle()
        assert page.box("pattern")["top"] == pytest.approx(top, abs=1)
    pointer.up()
    page.settle()
    assert float(page.value("mask")) == pytest.approx(levels[-1], abs=1)
    assert page.box("pattern")["top"] == pytest.approx(top, abs=1)


@pytest.mark.parametrize("options", [{}, PHONE], ids=["mouse", "touch"])
def test_the_picture_stays_put_when_the_first_element_dies(visit, options):
    page = visit("geometry=periodic&elements=12&delta=0.01&samples=10&sector=0.5:0.55", **options)
    places = element_places(page)
    click = page.page.touchscreen.tap if options else page.page.mouse.click
    picture = page.page.locator("figure[data-scene=layout] canvas")
    box = picture.bounding_box()
    for number, dead in ((3, "3"), (8, "3,8"), (3, "8"), (8, "")):
        click(*places[number - 1])
        page.settle()
        assert page.value("dead") == dead
        assert picture.bounding_box() == pytest.approx(box, abs=1)


def test_a_phone_opens_a_screen_at_its_top_and_shows_compares_buttons(visit):
    page = visit("example=radar", **PHONE)
    canvas(page, "layout")
    page.press("Compare")
    assert page.page.locator("main").evaluate("(main) => main.scrollTop") == 0
    buttons = page.page.locator("td button").all()
    assert buttons
    for button in buttons:
        box = button.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    assert not any(table.evaluate(_IS_CUT_OFF) for table in page.page.locator(".table").all())


def test_the_worst_cases_notes_are_whole_on_a_small_laptop(visit):
    link = "view.tab=tolerance&tolerance.worst_case=true&tolerance.fewest=false&samples=200"
    page = visit(link, viewport={"width": 1280, "height": 720})
    notes = page.page.locator(".figure .note").all()
    assert notes
    assert not any(note.evaluate(_IS_CUT_OFF) for note in notes)


def test_a_dragged_level_hides_the_box_that_it_takes_over_from(visit):
    page = visit(f"{LINE}&sector=0.5:0.55&tolerance.level=-40&view.reference=beam")
    required = page.control("tolerance.level")
    expect(required).to_be_visible()
    pull(page, "pattern", (0.525, -40), (0.525, -33))
    assert "@level=-3" in page.value("sector")
    expect(required).to_be_hidden()
    page.press("Undo")
    expect(required).to_be_visible()


def test_a_swipe_beside_the_mask_scrolls_the_page_and_changes_nothing(visit):
    page = visit(f"{LINE}&sector=0.5:0.55", **PHONE)
    x, y = page.pixel("pattern", -0.6, -50)
    link = page.link
    top = page.box("pattern")["top"]
    finger = Finger(page)
    finger.move(x, y)
    finger.down()
    for rise in range(20, 120, 20):
        finger.move(x, y - rise)
    finger.up()
    page.settle()
    assert page.box("pattern")["top"] < top - 40
    assert page.link == link
