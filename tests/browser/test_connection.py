"""What a browser does when its connection drops or the room is full."""

import re

import numpy as np
import pytest

from tests.browser.dashboard import Dashboard
from tests.browser.dialogs import accept, button, dialog, downloaded, upload
from tests.browser.relay import Relay
from tests.browser.servers import Server, eventually


def exact(page):
    return page.curve("variance", "Constrained, exact")[1]


def dimmed(page):
    opacity = "(element) => getComputedStyle(element).opacity"
    return float(page.page.locator(".figures:visible").evaluate(opacity)) < 1


def forgive_network_errors(page):
    page.faults[:] = [each for each in page.faults if not re.search("(?i)websocket|net::", each)]


def test_a_short_drop_reconnects_and_keeps_the_page_as_it_was(visit, server):
    with Relay(server.port) as relay:
        page = visit(url=relay.url)
        page.set("delta", 0.1)
        page.press("Pin")
        plots = page.plots()
        before = exact(page)
        page.page.evaluate("window.samePage = true")
        with page.page.expect_websocket():
            relay.cut()
        page.page.wait_for_function("document.documentElement.dataset.online === 'true'")
        assert page.plots() == plots
        assert np.array_equal(exact(page), before)

        # The answer to one edit is lost on its way, and the next is made while offline.
        relay.answering = False
        page.set("show.builds", 2, settle=False)
        eventually(lambda: relay.lost > 20_000)
        relay.passing = False
        relay.cut()
        page.page.locator(".offline").wait_for()
        assert dimmed(page)
        page.set("delta", 0.3, settle=False)
        relay.passing = relay.answering = True
        page.settle()
        forgive_network_errors(page)
        assert not dimmed(page)
        twin = visit("v=1&delta=0.3&show.builds=2")
        assert np.array_equal(exact(page), exact(twin))
        drawn = "view.model.renderers.map((each) => each.name)"
        assert set(page.on_plot("pattern", drawn)) >= set(twin.on_plot("pattern", drawn))
        assert page.page.get_by_role("button", name="Remove Pinned").is_visible()
        assert not page.text(".offline")
        assert page.page.evaluate("window.samePage")
        page.page.goto("about:blank")


def test_sliders_step_from_a_typed_value_before_the_server_answers(visit, server):
    with Relay(server.port) as relay:
        page = visit(url=relay.url)
        relay.answering = False
        for key, text, slider, stepped in (
            ("delta", "0.3", "Tolerance δ", "0.305"),
            ("sector", "-0.5:-0.49", "Null sector centre", "-0.495:-0.485"),
        ):
            page.set(key, text, settle=False)
            page.page.get_by_role("slider", name=slider, exact=True).press("ArrowRight")
            assert page.value(key) == stepped
        page.page.goto("about:blank")


def test_a_full_room_lets_the_next_page_in_once_one_closes(browser):
    with Server("--max-pages", "1") as server:
        first = Dashboard(browser, server.url)
        second = browser.new_page()
        assert second.goto(f"{server.url}#v=1&elements=33").status == 503
        assert second.get_by_role("heading").inner_text() == "The room is full"
        first.page.goto("about:blank")
        loaded = "document.documentElement.dataset.loaded === 'true'"
        second.wait_for_function(loaded, timeout=60_000)
        assert second.locator('[id="elements"]').input_value() == "33"
        second.reload()
        second.wait_for_function(loaded, timeout=60_000)
        first.close()
        second.close()


def test_a_link_that_dies_without_closing_is_noticed(visit, server):
    with Relay(server.port) as relay:
        page = visit(url=relay.url)
        relay.answering = False
        page.set("delta", 0.1, settle=False)
        page.context.set_offline(True)
        page.page.locator(".offline").wait_for()
        relay.cut()
        relay.answering = True
        page.context.set_offline(False)
        page.settle()
        assert np.array_equal(exact(page), exact(visit("v=1&delta=0.1")))
        page.page.goto("about:blank")
    forgive_network_errors(page)


def test_a_page_comes_back_after_a_restart_with_the_edits_made_meanwhile(visit):
    with Server() as first:
        page = visit("v=1&elements=33", url=first.url)
    page.page.locator(".offline").wait_for()
    page.set("delta", 0.1, settle=False)
    with Server(port=first.port):
        page.page.wait_for_url("**elements=33&delta=0.1")
        page.settle()
        assert not dimmed(page)
        page.page.goto("about:blank")
    forgive_network_errors(page)


@pytest.mark.parametrize(
    ("wrong", "replacement", "cause"),
    [
        (rb"Upgrade: websocket\r\n", b"", "forward the Upgrade and Connection headers"),
        (rb"Host: \S+", b"Host: localhost:1", "--allow-origin 127.0.0.1:"),
        (rb"(Protocol: bokeh, |token=)(\w{24})\w{8}", rb"\1\2QUFBQUFB", "different replicas"),
    ],
)
def test_a_refused_websocket_is_explained_on_both_sides(browser, server, wrong, replacement, cause):
    with Relay(server.port, lambda request: re.sub(wrong, replacement, request)) as relay:
        page = browser.new_page()
        page.goto(relay.url)
        assert cause in page.get_by_role("alert").inner_text(timeout=60_000)
        assert page.locator(".loading").is_hidden()
        assert cause in server.log
        page.close()


def test_everything_is_served_under_a_prefix(visit):
    with Server("--prefix", "course/nulls/") as server:
        url = f"{server.url}course/nulls/"
        assert "/course/nulls/ " in server.log
        # `visit` fails on any request that leaves the prefix, or that is not found.
        page = visit(url=url)
        page.set("delta", 0.1)
        box = dialog(page, "Import")
        upload(box, "line.csv", b"x (wavelengths)\n" + b"\n".join(b"%d" % n for n in range(20)))
        accept(page, box)
        box = dialog(page, "Export")
        assert downloaded(page, button(box, "Weights, CSV")).count(b"\n") >= 21
        page.page.keyboard.press("Escape")
        dialog(page, "Share").get_by_label("Link").wait_for()
        assert page.page.url.startswith(f"{url}#v=")
        for near in (server.url, url[:-1]):
            assert page.context.request.get(near).url == url
        page.page.goto("about:blank")


def test_the_hover_box_follows_the_theme(visit):
    page = visit(color_scheme="dark")
    colours = "(box) => ((s) => [s.backgroundColor, s.color])(getComputedStyle(box))"
    for _ in ("dark", "light"):
        page.page.mouse.move(*page.pixel("pattern", 0.2, -20), steps=3)
        shown = page.page.locator(".bk-Tooltip:visible").first.evaluate(colours)
        assert shown == page.page.locator(".figure").first.evaluate(colours)
        page.page.locator(".theme").click()
