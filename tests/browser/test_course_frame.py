"""A part of the dashboard in a real frame, on a course page that another site serves."""

import pytest
from playwright.sync_api import expect

from tests.browser.course_page import CoursePage, iframe
from tests.browser.dialogs import dialog

SIX = "controls=elements,delta,sector,method,phase_error,new-samples"
WARNED = "geometry=periodic&elements=12&frequency=1GHz&delta=0.001"


@pytest.fixture
def course(browser, server):
    """Opens a course page. Afterwards it may have met no console error, nor a traceback."""
    pages = []
    logged = len(server.log)

    def open_course(*links, html=None, **options):
        html = html or "".join(iframe(server.url + link) for link in links)
        pages.append(CoursePage(browser, html, **options))
        return pages[-1].frames

    yield open_course
    for page in pages:
        page.close()
    assert [fault for page in pages for fault in page.faults] == []
    assert "Traceback" not in server.log[logged:]


def assert_fits(frame, plot_height=100):
    assert frame.page.evaluate(
        "[...document.querySelectorAll('html, main, aside, .alerts')].every((each) =>"
        " each.scrollHeight <= each.clientHeight && each.scrollWidth <= each.clientWidth)"
    )
    for picture in frame.page.locator(".canvas, .stage").all():
        assert picture.bounding_box()["height"] >= plot_height


def controls(frame):
    return frame.page.locator(".control label:visible").evaluate_all(
        "(labels) => labels.map((label) => label.htmlFor)"
    )


def test_the_html_from_share_shows_what_was_ticked_and_leads_to_the_dashboard(visit, course):
    box = dialog(visit("elements=24"), "Share")
    box.get_by_text("Embed on a course page").click()
    box.get_by_role("checkbox", name="Aperture").uncheck()
    box.get_by_role("checkbox", name="Variance σ²").check()
    [frame] = course(html=box.get_by_label("HTML of the frame").input_value())
    assert frame.page.evaluate("[innerWidth, innerHeight]") == [760, 600]
    assert (controls(frame), frame.plots()) == (["elements", "delta"], ["pattern", "variance"])
    assert_fits(frame)
    before = frame.figure("Sector level")
    frame.set("delta", 0.05)
    assert frame.figure("Sector level") != before
    with frame.context.expect_page() as opened:
        frame.page.get_by_role("link", name="Open the full dashboard").click()
    expect(opened.value.locator("#delta")).to_have_value("0.05")
    expect(opened.value.get_by_role("button", name="Export")).to_be_visible()
    opened.value.close()
    frame.press("Reset")
    assert (frame.link, frame.figure("Sector level")) == ("v=1&elements=24", before)


def test_share_gives_three_plots_room_for_the_labels_of_their_axes(visit, course):
    box = dialog(visit("lesson=tapers"), "Share")
    box.get_by_text("Embed on a course page").click()
    for name in ("Variance σ²", "Weights: magnitude", "Look direction", "The sentence"):
        box.get_by_role("checkbox", name=name).check()
    [frame] = course(html=box.get_by_label("HTML of the frame").input_value())
    assert len(frame.plots()) == 3
    assert frame.text(".sentence") == "No null is asked for."
    assert_fits(frame, plot_height=180)


@pytest.mark.parametrize(
    "link",
    [
        f"?{SIX}&plots=pattern,variance,layout&readouts=figures",
        "?controls=delta,look&plots=map,layout&readouts=figures,sentence#example=satellite",
        "?controls=spacing&plots=scan.patterns,scan.sidelobe#lesson=grating-lobes",
    ],
)
def test_a_full_frame_needs_no_scrolling(course, link):
    [frame] = course(link)
    assert len(frame.plots()) == link.partition("plots=")[2].partition("&")[0].count(",") + 1
    assert_fits(frame)


def test_cautions_and_problems_show_with_a_way_out(course):
    [frame] = course(f"?controls=elements,delta&plots=pattern#{WARNED}")
    assert "uncoupled elements" in frame.text(".warnings")
    frame.set("delta", "-1")
    assert "cannot be negative" in frame.problem
    assert_fits(frame)
    frame.press("Undo")
    assert (frame.problem, frame.value("delta")) == ("", "0.001")


def test_an_unknown_name_is_said_and_the_rest_shows(course):
    [frame] = course("?controls=detla,elements&plots=%3Cb%3Ex%3C/b%3E")
    assert "control called 'detla', and there is none. Did you mean 'delta'?" in frame.text("li")
    assert "plot called '<b>x</b>'" in frame.text("li")
    assert (controls(frame), frame.plots()) == (["elements"], ["pattern"])


def test_two_frames_keep_their_own_work_and_never_scroll_the_course_page(course):
    query = "?controls=delta&plots=pattern"
    lesson, plain = course(f"{query}#lesson=tapers", f"{query}#delta=0.1")
    lesson.press("Chebyshev, 40 dB")
    assert lesson.page.parent_frame.evaluate("scrollY") == 0
    assert "Pinned" in lesson.text(".legend")
    plain.set("delta", 0.3)
    for frame in (lesson, plain):
        frame.address()
        with frame.page.expect_navigation():
            frame.page.evaluate("location.reload()")
        frame.settle()
    assert lesson.text(".steps [aria-pressed=true]") == "Chebyshev, 40 dB"
    assert (plain.link, controls(plain)) == ("v=1&delta=0.3", ["delta"])
    assert "Pinned" not in plain.text(".legend")
