"""The Scan screen, and its report."""

import pytest
from playwright.sync_api import expect

from tests.app.commands import run

RADAR = (
    "view.tab=scan&geometry=periodic&elements=32&method=least-squares&taper=taylor:30"
    "&sector=-0.7:-0.62@level=-30&mask=-23&main_lobe=0.11&delta=0.01&gain_error=0.5&phase_error=3"
)


def test_a_scan_gives_the_joint_yield_and_a_click_opens_a_beam(visit):
    dashboard = visit(RADAR)
    assert "1 is blind: −40°" in dashboard.text(".sentence")
    dashboard.set("scan.over", "look=-20:40:5deg")
    assert float(dashboard.figure("Yield at every beam")[:-1]) == pytest.approx(65.5, abs=4.5)
    angles, shares = dashboard.curve("scan.yield", "Yield")
    assert angles.tolist() == list(range(-20, 41, 5))
    dashboard.page.mouse.click(*dashboard.pixel("scan.yield", 25, float(shares[9])))
    dashboard.settle()
    assert "view.tab" not in dashboard.link
    assert dashboard.value("look") == "25deg"
    dashboard.press("Scan")
    dashboard.page.mouse.click(*dashboard.pixel("scan.patterns.u", 0.5, 30))
    dashboard.settle()
    assert dashboard.value("look") == "30deg"


def test_tolerance_takes_the_scan_and_can_drop_a_what_if(visit):
    dashboard = visit(f"{RADAR}&scan.over=look=-20:40:30deg&samples=200&tolerance.fewest=false")
    joint = dashboard.figure("Yield at every beam")
    dashboard.press("Tolerance for every beam")
    assert f"{joint} of built arrays meet the whole specification at all 3" in dashboard.text(
        ".sentence"
    )
    dashboard.set("scan.over", "delta=0:0.1:0.05")
    assert "use Scan" in dashboard.problem
    dashboard.press("Leave out the scan")
    assert dashboard.problem == ""


def test_a_plane_has_maps_whose_beams_open_too(visit):
    dashboard = visit("view.tab=scan&geometry=grid&elements=16&sector=")
    dashboard.set("scan.over", "look=az=-40:40:20,el=0:20:10")
    dashboard.page.mouse.click(*dashboard.pixel("scan.scan_loss.map", -20, 10))
    dashboard.settle()
    assert dashboard.value("look") == "az=-20,el=10"


def test_cases_appear_as_they_finish_and_stop_keeps_them(visit):
    dashboard = visit(f"{RADAR}&scan.over=look=0:10:10deg")
    dashboard.set("scan.over", "look=0:60:0.001deg")
    assert "past the limit of 5,000" in dashboard.problem
    dashboard.set("scan.over", "look=-20:40:0.02deg", settle=False)
    sentence = dashboard.page.locator(".sentence:visible")
    expect(sentence).to_contain_text("of 3,001 beams are done", timeout=60_000)
    dashboard.press("Stop")
    done = int(sentence.inner_text().split()[2].replace(",", ""))
    assert 0 < done == len(dashboard.curve("scan.yield", "Yield")[0]) < 3001


def test_the_report_s_slider_works_with_no_network(browser, tmp_path):
    path = tmp_path / "scan.html"
    flags = "--geometry periodic --elements 16 --delta 0 --sector 0.45:0.55 --mask -12"
    assert run(f"scan {flags} --over look=-30:30:30deg --export html:{path}")[0] == 0
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        faults = []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(path.as_uri())
        slider = page.get_by_role("slider")

        def beam_x():
            points = page.locator(".pattern").get_attribute("points").split()
            return min(tuple(map(float, point.split(",")))[::-1] for point in points)[1]

        slider.press("Home")
        expect(page.locator("#slider-name")).to_have_text("−30°")
        left = beam_x()
        slider.press("ArrowRight")
        width = page.locator("#slider-plot").bounding_box()["width"]
        assert (beam_x() - left) / width == pytest.approx(0.25, abs=0.03)
        slider.press("End")
        expect(page.locator("#slider-remarks")).to_contain_text("puts a null on the beam")
        assert faults == []
