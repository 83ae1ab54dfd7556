"""What the dashboard takes for granted about the insides of Panel, Bokeh and Tornado."""

import ast
import asyncio
import json
import threading
from pathlib import Path

import numpy as np
import pytest
from panel import state
from panel.io.server import get_server
from panel.pane import Str
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application
from tornado.websocket import WebSocketHandler, websocket_connect

from nullsector_app.web import toolkit
from tests.browser.servers import Server
from tests.browser.sockets import Socket, Visitor

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_DOCUMENTED = {"_esm", "_handle_msg", "_send_msg"}


def test_no_other_file_of_the_web_layer_uses_a_private_name_that_is_not_ours():
    """A private name of ours is used on `self`, and overrides nothing of the toolkit's."""
    theirs = {*dir(toolkit.OneWayComponent), *dir(toolkit.BatchingSocket)}
    found = set()
    for path in set(Path(toolkit.__file__).parent.rglob("*.py")) - {Path(toolkit.__file__)}:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        stored = [n for n in nodes if isinstance(getattr(n, "ctx", None), ast.Store)]
        methods = {n.name for n in nodes if isinstance(n, _FUNCTIONS)}
        heirs = [n for n in nodes if isinstance(n, ast.ClassDef) and n.bases]
        ours = methods | {getattr(n, "attr", getattr(n, "id", None)) for n in stored}
        names = {n.attr for n in nodes if isinstance(n, ast.Attribute)} - ours
        names |= {n.name for c in heirs for n in c.body if isinstance(n, _FUNCTIONS)} & theirs
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("bokeh", "panel")):
                names |= {*node.module.split("."), *(alias.name for alias in node.names)}
        private = {name for name in names if name[0] == "_" and name[:2] != "__"}
        found |= {(path.name, name) for name in private - _DOCUMENTED - {"_asdict", "_replace"}}
    assert found == set()


@pytest.mark.parametrize(
    "name", ["_linked_properties", "_process_bokeh_event", "_patch_datamodel_ref"]
)
def test_panel_still_has_what_the_components_override(name):
    assert name in vars(toolkit.OneWayComponent)
    assert hasattr(toolkit.JSComponent, name)


def test_tornado_reads_back_a_batch_of_frames_of_every_length_from_one_write():
    sizes = (0, 125, 126, 65535, 65536)
    messages = ["δ" * 63, *("x" * n for n in sizes), *map(bytes, sizes)]
    writes = []

    class Sender(WebSocketHandler):
        def open(self):
            stream = self.ws_connection.stream
            writer = toolkit.BatchedWriter(self.ws_connection)
            write = stream.write
            stream.write = lambda data: writes.append(data) or write(data)
            for message in messages:
                assert writer.write_message(message, isinstance(message, bytes)).done()

    async def exchange():
        server = HTTPServer(Application([("/", Sender)]))
        (listening,) = bind_sockets(0, "127.0.0.1")
        server.add_socket(listening)
        client = await websocket_connect(f"ws://127.0.0.1:{listening.getsockname()[1]}/")
        heard = [await client.read_message() for _ in messages]
        assert len(writes) == 1
        client.close()
        await client.read_message()
        server.stop()
        return heard

    assert asyncio.run(exchange()) == messages


def test_pages_are_built_and_called_back_on_the_event_loop():
    threads = []

    def build():
        threads.append(threading.current_thread())
        state.onload(lambda: threads.append(threading.current_thread()))
        return Str("")

    async def visit():
        server = get_server({"/": build}, port=0, address="127.0.0.1", websocket_origin="*")
        server.start()
        toolkit.keep_callbacks_on_the_loop(server)
        page = await Socket(f"http://127.0.0.1:{server.port}/").open()
        async with asyncio.timeout(60):
            while len(threads) < 2:
                await asyncio.sleep(0.01)
        await page.close()
        server.unlisten()

    asyncio.run(visit())
    assert threads == [threading.main_thread()] * 2


def figures_of(page):
    """Of the page's readouts, one has the figures."""
    readouts = (each for each in page.models.values() if each.get("class_name") == "Readout")
    contents = (json.loads(page.follow(each["data"]).get("content", "null")) for each in readouts)
    return next(content["figures"] for content in contents if "figures" in (content or {}))


def test_a_move_reaches_the_page_with_its_curve_and_its_figures():
    async def move(url):
        page = await Visitor(url).open()
        label = page.labels("variance")[0]
        curve = page.curve("variance", label)[1]
        figures = figures_of(page)
        await page.set("delta", 0.1)
        assert not np.array_equal(page.curve("variance", label)[1], curve)
        assert figures_of(page) != figures
        await page.close()

    with Server() as server:
        asyncio.run(move(server.url))
        assert "Traceback" not in server.log
