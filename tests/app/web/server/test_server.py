"""A real server on loopback, visited over its websocket."""

import asyncio
import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest
from tornado.httpclient import HTTPClientError

from tests.browser.servers import Server, eventually
from tests.browser.sockets import Visitor

HUGE = "elements=3000&aperture=3000&samples=1000000"


@pytest.fixture(scope="module")
def running():
    with Server("--max-pages", "3", "--allow-origin", "proxy.example") as server:
        yield server
        assert "Traceback" not in server.log


def is_working(server):
    processes = psutil.Process(server.process.pid).children(recursive=True)
    try:
        return any(each.status() == psutil.STATUS_RUNNING for each in processes)
    except psutil.NoSuchProcess:
        return True


async def start_huge(url):
    page = await Visitor(url).open(HUGE, settle=False)
    await page.until(lambda: page.status.get("progress"))
    return page


def test_an_event_on_one_page_sends_nothing_to_another(running):
    async def scenario():
        first = await Visitor(running.url).open()
        second = await Visitor(running.url).open(headers={"Bokeh-Token": first.token})
        assert not set(first.models) & set(second.models)
        heard = second.patches
        before = second.curve("pattern", "Constrained, exact")[1]
        await first.set("elements", 30)
        await first.set("delta", 0.1)
        assert (first.curve("pattern", "Constrained, exact")[1] != before).any()
        # Its own answer comes after anything that was sent to it before.
        await second.set("delta", 0.2)
        assert second.patches == heard + 1
        assert second.status["link"] == ""
        assert (second.curve("pattern", "Constrained, exact")[1] == before).all()
        await first.close()
        await second.close()

    asyncio.run(scenario())


def test_pages_that_edit_at_once_all_end_on_their_last_edit(running):
    async def edit(last):
        page = await Visitor(running.url).open()
        for elements in range(21, last + 1):
            page.send("Form", texts={"elements": str(elements)})
            await asyncio.sleep(0.01)
        await page.settle()
        await page.close()
        return len(page.curve("magnitude", page.labels("magnitude")[-1])[0])

    async def scenario():
        return await asyncio.gather(*map(edit, (60, 61, 62)))

    assert asyncio.run(scenario()) == [60, 61, 62]


def test_the_cap_refuses_politely_until_a_page_leaves_or_drops(running):
    async def scenario():
        pages = [await Visitor(running.url).open() for _ in range(3)]
        for code in (1001, None):
            with pytest.raises(HTTPClientError) as refusal:
                await Visitor(running.url).open()
            assert refusal.value.code == 503
            assert b"holds 3 open pages" in refusal.value.response.body
            gone = pages.pop(0)
            await gone.close(code)
            await pages[0].set("delta", 0.1)
            pages.append(await Visitor(running.url).open())
            with pytest.raises(ConnectionError):
                await gone.connect()
            await gone.close()
        for page in pages:
            await page.close()

    asyncio.run(scenario())


def test_a_huge_job_holds_nobody_up_and_lasts_only_while_its_page_is_there(running):
    async def scenario():
        huge = await start_huge(running.url)
        other = await Visitor(running.url).open()
        await other.set("delta", 0.1)
        assert huge.status["settled"] is None
        await huge.close(None)
        eventually(lambda: not any(is_working(running) for _ in range(20)))
        await huge.connect()
        eventually(lambda: is_working(running))
        await huge.close()
        eventually(lambda: not any(is_working(running) for _ in range(20)))
        await other.close()

    asyncio.run(scenario())


def test_pages_work_by_each_address_of_the_server_and_by_no_other(running):
    async def visit(host):
        options = {"headers": {"Host": host}, "origin": f"http://{host}"}
        await (await Visitor(running.url).open(**options)).close()

    for host in (f"localhost:{running.port}", "localhost:8080", "proxy.example"):
        asyncio.run(visit(host))
    with pytest.raises(HTTPClientError) as refusal:
        asyncio.run(visit("other.example"))
    assert b"--allow-origin other.example" in refusal.value.response.body
    handshake = {"Connection": "Upgrade", "Upgrade": "websocket", "Origin": "http://other.example"}
    with closing(HTTPConnection("127.0.0.1", running.port)) as connection:
        connection.request("GET", "/ws", headers=handshake)
        assert connection.getresponse().status == 403


def test_a_busy_port_is_named(running):
    command = [sys.executable, "-m", "nullsector_app", "--no-browser", "--port", str(running.port)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert done.returncode == 2
    assert done.stderr.startswith(f"nullsector: Port {running.port} is already in use")


@pytest.mark.skipif(os.name != "posix", reason="Ctrl+C is sent to a process group")
def test_ctrl_c_ends_everything_cleanly_during_a_huge_job():
    command = [sys.executable, "-m", "nullsector_app", "--no-browser", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}

    async def scenario(process):
        port = re.search(r"http://localhost:(\d+)/", process.stdout.readline())[1]
        page = await start_huge(f"http://127.0.0.1:{port}/")
        os.killpg(process.pid, signal.SIGINT)
        # The pipe closes only once the workers, which share it, have gone too.
        assert process.communicate(timeout=30)[0] == ""
        await page.close(None)

    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        try:
            asyncio.run(scenario(process))
        finally:
            process.kill()
    assert process.returncode == 0


@pytest.mark.parametrize("length", [75, 76])
def test_a_long_temporary_folder_does_not_stop_the_server(length, monkeypatch):
    async def visit(url):
        page = await Visitor(url).open()
        await page.close()
        return page.curve("pattern", "Constrained, exact")[1]

    with tempfile.TemporaryDirectory() as short:
        folder = Path(f"{short}/".ljust(length, "x"))
        folder.mkdir(exist_ok=True)
        monkeypatch.setenv("TMPDIR", str(folder))
        with Server() as server:
            assert len(asyncio.run(visit(server.url)))
            assert "Traceback" not in server.log
