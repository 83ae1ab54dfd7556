"""Drives an installed Firefox by WebDriver BiDi, since Playwright needs a build of its own."""

import asyncio
import itertools
import json
import shutil
import subprocess
from contextlib import asynccontextmanager

from tornado.websocket import websocket_connect

from tests.browser.servers import free_port

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
ENTER = "\ue007"
_PATIENCE_SECONDS = 120
# As `querySelectorAll`, but it also looks inside the components' shadow roots.
_ALL = """const all = (selector, root = document) => [...root.querySelectorAll("*")].flatMap((e) =>
  [...(e.matches(selector) ? [e] : []), ...(e.shadowRoot ? all(selector, e.shadowRoot) : [])])
"""


class Firefox:
    """One tab. `faults` holds the errors of its console and its scripts."""

    def __init__(self, socket):
        self._socket = socket
        self._ids = itertools.count()
        self.faults = []

    async def start(self):
        await self._ask("session.new", capabilities={})
        await self._ask("session.subscribe", events=["log.entryAdded"])
        self._tab = (await self._ask("browsingContext.create", type="tab"))["context"]
        size = {"width": 1440, "height": 900}
        await self._ask("browsingContext.setViewport", context=self._tab, viewport=size)

    async def _ask(self, method, **params):
        number = next(self._ids)
        await self._socket.write_message(
            json.dumps({"id": number, "method": method, "params": params})
        )
        while (answer := json.loads(await self._socket.read_message())).get("id") != number:
            if answer["params"].get("level") == "error":
                self.faults.append(answer["params"]["text"])
        assert answer["type"] == "success", answer
        return answer["result"]

    async def go(self, url):
        await self._ask("browsingContext.navigate", context=self._tab, url=url, wait="complete")

    async def value(self, expression):
        """Waits until the JavaScript, which may call `all(selector)`, gives a true value."""
        script = f"(() => {{ {_ALL}; return JSON.stringify(({expression}) ?? null) }})()"
        while True:
            answer = await self._ask(
                "script.evaluate",
                expression=script,
                target={"context": self._tab},
                awaitPromise=True,
            )
            assert answer["type"] == "success", answer
            if value := json.loads(answer["result"]["value"]):
                return value
            assert not self.faults, self.faults
            await asyncio.sleep(0.1)

    async def click(self, selector, text=""):
        box = await self.value(
            f"all({selector!r}).find((e) => e.checkVisibility() && e.innerText.includes({text!r}))"
            "?.getBoundingClientRect()"
        )
        x = round(box["x"] + box["width"] / 2)
        y = round(box["y"] + box["height"] / 2)
        presses = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        await self._act("pointer", [{"type": "pointerMove", "x": x, "y": y}, *presses])

    async def type(self, text):
        keys = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        await self._act("key", keys)

    async def _act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        await self._ask("input.performActions", context=self._tab, actions=[source])


@asynccontextmanager
async def firefox(folder):
    """Its profile and its downloads go in `folder`."""
    profile = folder / "profile"
    port = free_port()
    profile.mkdir()
    preferences = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(folder),
        "browser.download.alwaysOpenPanel": False,
        # Its own services stay off the network: only numeric addresses can be reached.
        "network.dns.disabled": True,
        "network.proxy.type": 0,
    }
    (profile / "user.js").write_text(
        "".join(f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in preferences.items())
    )
    flags = ["--headless", "--no-remote", "--profile", profile, f"--remote-debugging-port={port}"]
    process = subprocess.Popen([FIREFOX, *flags], stdout=subprocess.DEVNULL)
    socket = None
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not (profile / "WebDriverBiDiServer.json").exists():
                assert process.poll() is None, "Firefox did not start"
                await asyncio.sleep(0.1)
            socket = await websocket_connect(f"ws://127.0.0.1:{port}/session")
            tab = Firefox(socket)
            await tab.start()
        async with asyncio.timeout(_PATIENCE_SECONDS):
            yield tab
    finally:
        process.terminate()
        process.wait(_PATIENCE_SECONDS)
        while socket and await socket.read_message() is not None:
            pass
        if socket:
            socket.close()
