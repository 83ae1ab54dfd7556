"""The container's entry point with a lecturer's lessons, and workers that start afresh."""

import asyncio
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.browser.servers import Server
from tests.browser.sockets import Visitor

ENTRY_POINT = (sys.executable, "-m", "nullsector_app.cli.container", "start")
LESSON = '[[lesson]]\nkey = "mine"\ntitle = "Mine"\nsettings = { elements = 13 }'


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    (folder / "week1.toml").write_text(LESSON)
    flags = ("--host", "127.0.0.1", "--prefix", "/nulls", "--lessons", str(folder))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NULLSECTOR_START_METHOD", "spawn")
        server = Server(*flags, command=ENTRY_POINT)
    with server:
        yield server
        assert "Traceback" not in server.log


def get(server, path):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        response.read()
        return response


def test_a_lecturers_lesson_is_calculated(running):
    async def visit():
        page = await Visitor(f"{running.url}nulls/").open("lesson=mine")
        await page.close()
        return page.status

    status = asyncio.run(visit())
    assert (status["link"], status["stale"]) == ("v=1&elements=13&view.lesson=mine", False)
    assert status["plots"] > 0


def test_no_header_forbids_a_frame_and_the_redirect_keeps_its_choice(running):
    moved = get(running, "/?plots=pattern").getheader("Location")
    assert moved == "/nulls/?plots=pattern"
    page = get(running, moved)
    assert page.status == 200
    assert page.getheader("X-Frame-Options") is None
    assert "frame-ancestors" not in page.getheader("Content-Security-Policy", "")
