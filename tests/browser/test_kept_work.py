"""Pins, imports and slow results outlive a reload and a look at another screen."""

import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.app.solver_files import write_patterns
from tests.browser.dialogs import accept, dialog
from tests.browser.relay import Relay
from tests.browser.test_connection import forgive_network_errors

PLANE = "geometry=grid&elements=36&delta=0.05&samples=10&sector=&null=az=30"


def click(page, name):
    page.page.get_by_role("button", name=name, exact=True).first.click()


def reload(page):
    page.page.reload()
    page.settle()


def progress(page):
    bar = page.page.locator("progress:visible")
    return bar.evaluate("(bar) => bar.value") if bar.count() else 0


def wait_for_progress(page, fraction):
    bar = page.page.locator("progress").element_handle()
    page.page.wait_for_function("([bar, least]) => bar.value > least", arg=[bar, fraction])


def test_a_reload_keeps_the_pins_with_their_curves_and_figures(visit):
    page = visit("samples=10")
    _, first = page.curve("pattern", "Constrained, exact")
    for delta in (0.1, 0.05):
        click(page, "Pin")
        page.set("delta", delta, settle=False)
    page.settle()
    table = page.text(".pins")
    level = page.page.locator(".legend button", has_text="Pinned:").first.inner_text()
    reload(page)
    assert (page.text(".pins"), page.value("delta")) == (table, "0.05")
    assert page.curve("pattern", level)[1] == pytest.approx(first, abs=1e-3)


def test_a_reload_does_not_wait_for_the_servers_answer(visit, server):
    with Relay(server.port) as relay:
        page = visit("samples=10", url=relay.url)
        relay.answering = False
        click(page, "Pin")
        page.set("delta", 0.1, settle=False)
        click(page, "New layout")
        relay.cut()
        relay.answering = True
        reload(page)
        assert page.link == "v=1&seed=50&delta=0.1&samples=10"
        assert "Pinned: −22.5 dB" in page.text(".legend")
        page.page.goto("about:blank")
    forgive_network_errors(page)


def test_a_reload_keeps_far_fields_that_are_switched_off(visit, tmp_path):
    page = visit("sector=&null=0.6&delta=0.01&samples=10")
    box = dialog(page, "Import")
    archive = shutil.make_archive(
        tmp_path / "fields", "zip", write_patterns(tmp_path / "f", step=3)
    )
    box.locator("input[type=file]").set_input_files(archive)
    accept(page, box)
    with_patterns = page.value("element")
    level = page.figure("Null level")
    page.set("element", "isotropic")
    reload(page)
    page.set("element", with_patterns)
    assert (page.problem, page.figure("Null level")) == ("", level)


@pytest.mark.parametrize(("key", "value"), [("cut", 40), ("view.reference", "beam")])
def test_a_pinned_curve_is_drawn_afresh_on_other_axes(visit, key, value):
    page = visit(PLANE)
    page.set(key, value)
    u, expected = page.curve("pattern", "Constrained, exact")
    page.press("Undo")
    click(page, "Pin")
    page.set("elements", 25, settle=False)
    page.set(key, value)
    label = page.page.locator(".legend button", has_text="Pinned:").first.inner_text()
    assert np.interp(u, *page.curve("pattern", label)) == pytest.approx(expected, abs=1e-3)


def test_a_long_job_goes_on_behind_another_screen_and_a_stopped_one_stays_stopped(visit):
    page = visit("elements=400&aperture=400&view.tab=tolerance&samples=10&tolerance.fewest=false")
    page.set("samples", 100_000, settle=False)
    wait_for_progress(page, 0.02)
    before = progress(page)
    page.press("Lessons")
    click(page, "Tolerance")
    expect(page.page.locator("progress")).to_be_visible()
    assert progress(page) >= before > 0

    page.press("Stop")
    for tab in ("Lessons", "Tolerance"):
        page.press(tab)
    assert "You stopped" in page.problem
    assert "on its way" not in page.text(".parts").lower()
    click(page, "Run it again")
    expect(page.page.locator("progress")).to_be_visible()
    page.press("Stop")
