"""Share, Export and Import while the connection is down, and once it is back."""

import pytest
from playwright.sync_api import expect

from tests.browser.dialogs import accept, button, dialog, downloaded, upload
from tests.browser.relay import Relay
from tests.browser.servers import eventually
from tests.browser.test_connection import forgive_network_errors

LINE = b"x (wavelengths)\n" + b"\n".join(b"%d" % n for n in range(12))


@pytest.fixture
def relay(server):
    with Relay(server.port) as running:
        yield running


@pytest.fixture
def page(visit, relay):
    opened = visit("elements=33&samples=10", url=relay.url)
    yield opened
    opened.page.goto("about:blank")
    forgive_network_errors(opened)


def disconnect(page, relay):
    relay.passing = False
    relay.cut()
    page.page.locator(".offline").wait_for()


def test_share_gives_no_link_that_lacks_a_change(page, relay):
    disconnect(page, relay)
    box = dialog(page, "Share")
    expect(button(box, "Copy link")).to_be_enabled()
    assert "elements=33" in box.get_by_label("Link").input_value()
    button(box, "Close").click()

    page.set("delta", 0.1, settle=False)
    box = dialog(page, "Share")
    expect(box.get_by_role("status")).to_contain_text("would lack your latest changes")
    expect(button(box, "Copy link")).to_be_disabled()
    expect(box.get_by_label("Link")).to_have_value("")
    relay.passing = True
    expect(button(box, "Copy link")).to_be_enabled()
    assert "delta=0.1" in box.get_by_label("Link").input_value()
    expect(box.get_by_role("status")).to_have_text("")


def test_export_says_why_it_waits_and_then_has_the_latest_change(page, relay):
    disconnect(page, relay)
    page.set("elements", 25, settle=False)
    box = dialog(page, "Export")
    expect(box.get_by_role("alert")).to_contain_text("connection to the server is lost")
    relay.passing = True
    assert len(downloaded(page, button(box, "Weights, CSV")).splitlines()) == 1 + 25
    expect(box.get_by_role("alert")).to_be_hidden()

    disconnect(page, relay)
    with page.page.expect_download() as download:
        button(box, "Weights, CSV").click()
        relay.passing = True
    assert len(download.value.path().read_bytes().splitlines()) == 1 + 25


def test_an_import_goes_on_through_a_drop_at_each_of_its_steps(page, relay):
    disconnect(page, relay)
    box = dialog(page, "Import")
    upload(box, "line.csv", LINE)
    expect(box.get_by_role("alert")).to_contain_text("connection to the server is lost")
    relay.passing = True
    expect(button(box, "Use this layout")).to_be_enabled()

    # The answer to a question is lost on its way.
    relay.answering = False
    box.get_by_label("Frame").select_option("as-is")
    eventually(lambda: relay.lost > 0)
    disconnect(page, relay)
    relay.passing = relay.answering = True
    expect(button(box, "Use this layout")).to_be_enabled()

    disconnect(page, relay)
    button(box, "Use this layout").click()
    relay.passing = True
    expect(page.control("geometry")).to_have_value("given")

    box = dialog(page, "Import")
    upload(box, "another.csv", LINE + b"\n20")
    accept(page, box)
    page.control("layout")
    assert "another.csv: 13 elements" in page.text(".in-use")
