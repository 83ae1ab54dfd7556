"""`nullsector_app.view` under a stock `panel serve`."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.hosts import HostPage, PanelServe

SCRIPTS = {
    "one": "app.view().servable()",
    "two": """
slow = app.Settings(elements=24)
pn.Column(app.view(slow, ["elements", "samples"]), app.view(app.Settings(elements=16))).servable()
""",
    "shared": """
app.view(pn.state.cache.setdefault("settings", app.Settings())).servable()
""",
}
_FRAME = """() => {
  const view = [...Bokeh.index.all_views()].find((each) => each.model.name === "pattern")
  const [origin, frame] = [view.el.getBoundingClientRect(), view.frame.bbox]
  return [origin.left + frame.left, frame.width, origin.top + frame.vcenter]
}"""


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    for name, script in SCRIPTS.items():
        imports = "import panel as pn\nimport nullsector_app as app\n"
        (folder / f"{name}.py").write_text(imports + script, encoding="utf-8")
    with PanelServe(folder) as running:
        yield running


@pytest.fixture
def open_page(browser, host):
    pages = []

    def opened(name):
        pages.append(HostPage(browser, host, name))
        return pages[-1]

    yield opened
    for page in pages:
        page.context.close()
    assert [fault for page in pages for fault in page.faults] == []
    # Panel logs a traceback of its own when a page closes during a write. None may be of our code.
    assert "nullsector_app" not in host.log


def drag_on_pattern(view, start_u, end_u):
    left, width, y = view.page.evaluate(_FRAME)
    view.page.mouse.move(left + width * (start_u + 1) / 2, y)
    view.page.mouse.down()
    view.page.mouse.move(left + width * (end_u + 1) / 2, y + 2, steps=4)
    view.page.mouse.up()


def test_hasty_changes_end_in_the_right_plot(open_page):
    view = open_page("one")
    expect(view.sentence()).to_contain_text("−22.5 dB")
    view.type_in("Null sector", "none")
    view.type_in("Tolerance δ", "0.1")
    view.page.get_by_role("combobox").select_option(label="Gaussian")
    for count in (50, 7, 30):
        view.type_in("Elements N", str(count))
    view.wait_for_elements(30)
    u, variance = np.array(view.curve("variance", "Constrained, exact"))
    assert variance == pytest.approx((1 - np.exp(-((2 * np.pi * 0.1 * u) ** 2))) / 30, abs=1e-7)

    view.page.get_by_role("slider").first.press("ArrowRight")
    expect(view.box("Elements N")).to_have_value("31")
    view.wait_for_elements(31)


def test_a_drag_on_the_pattern_sets_the_sector_and_a_problem_is_shown(open_page):
    view = open_page("one")
    view.wait_for_elements(20)
    view.page.wait_for_function("Bokeh.documents[0].is_idle")
    drag_on_pattern(view, -0.5, -0.2)
    expect(view.page.get_by_role("alert")).to_contain_text("out of date")
    ends = view.box("Null sector").input_value().split(":")
    assert list(map(float, ends)) == pytest.approx([-0.5, -0.2], abs=0.01)
    view.page.get_by_role("button", name="Use least sector power").click()
    expect(view.page.get_by_role("alert")).to_have_count(0)


def test_two_views_do_not_disturb_each_other(open_page):
    views = open_page("two")
    views.wait_for_elements(16, place=1)
    views.type_in("Samples", "1000000")
    views.type_in("Elements N", "1000")
    views.wait_for_elements(1000)
    first = views.sentence().inner_text()
    views.type_in("Elements N", "40", place=1)
    views.wait_for_elements(40, place=1)
    simulated = views.page.get_by_role("row", name="Arrays simulated").first
    expect(simulated).to_contain_text(" of 1,000,000")
    assert views.sentence().inner_text() == first
    expect(views.box("Elements N")).to_have_value("1000")
    views.type_in("Samples", "10")


def test_pages_that_share_settings_follow_each_other_and_may_close(open_page):
    first, second, third = (open_page("shared") for _ in range(3))
    third.wait_for_elements(20)
    third.page.close()
    first.type_in("Elements N", "33")
    second.wait_for_elements(33)
    expect(second.box("Elements N")).to_have_value("33")


def test_a_zoom_brings_finer_curves_and_outlasts_a_change(open_page):
    view = open_page("one")
    view.wait_for_elements(20)
    view.page.wait_for_function("Bokeh.documents[0].is_idle")
    coarse = len(view.curve("pattern", "Constrained, exact")[0])
    view.page.get_by_title("Box Zoom").first.click()
    drag_on_pattern(view, 0.3, 0.4)
    view.wait_for_curve("pattern", "Constrained, exact", f"u.length > {coarse}")
    view.type_in("Elements N", "21")
    view.wait_for_elements(21)
    start = view.page.evaluate("Bokeh.documents[0].get_model_by_name('pattern').x_range.start")
    assert start == pytest.approx(0.3, abs=0.01)
