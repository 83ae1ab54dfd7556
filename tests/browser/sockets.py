"""A page with no browser: it speaks Bokeh's protocol over a websocket, as the page's scripts do."""

import asyncio
import base64
import itertools
import json
import re
import time

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

_PATIENCE_SECONDS = 60


class Socket:
    """Any Bokeh document. `models` holds each model's type and attributes, kept up to date."""

    def __init__(self, url):
        self.url = url
        self.models = {}
        self.patches = 0
        self._buffers = {}
        self._ids = itertools.count()
        self._news = asyncio.Event()

    async def open(self, *, headers=None, origin=None, scripts=False):
        """With `scripts` it fetches them too, as a browser does on its first visit."""
        http = AsyncHTTPClient()
        html = (await http.fetch(self.url, headers=headers, request_timeout=120)).body.decode()
        for path in re.findall(r'<script[^>]* src="(static/[^"]+)"', html) if scripts else ():
            await http.fetch(self.url + path, request_timeout=120)
        self.token = re.search(r'"token":\s*"([^"]+)"', html)[1]
        await self.connect(headers={**(headers or {}), "Origin": origin or self.url.rstrip("/")})
        self.event("document_ready")
        return self

    async def connect(self, headers=None):
        request = HTTPRequest(f"ws{self.url[4:]}ws", headers=headers, request_timeout=120)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", self.token])
        self._socket.protocol.set_nodelay(True)
        await self._read()
        self._write("PULL-DOC-REQ", {})
        self._learn((await self._read())[1]["doc"]["roots"])
        self._listener = asyncio.ensure_future(self._listen())

    async def close(self, code=1001):
        """1001 is how a browser leaves a page. With None the connection just drops."""
        self._listener.cancel()
        await asyncio.gather(self._listener, return_exceptions=True)
        stream = self._socket.protocol and self._socket.protocol.stream
        if stream and code is None:
            stream.close()
        self._socket.close(code)
        while stream and not stream.closed():
            await asyncio.wait_for(self._socket.read_message(), _PATIENCE_SECONDS)

    async def until(self, condition):
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not condition():
                if self._listener.done():
                    self._listener.result()
                self._news.clear()
                await self._news.wait()

    def event(self, name, **values):
        payload = {"type": "map", "entries": list(values.items())}
        data = {"type": "event", "name": name, "values": payload}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._write("PATCH-DOC", {"events": [event]})

    def named(self, name):
        return next(each for each in self.models.values() if each.get("name") == name)

    def follow(self, reference):
        return self.models[reference["id"]]

    def labels(self, key):
        drawn = map(self.follow, self.named(key)["renderers"])
        return [each["name"] for each in drawn if each.get("tags")]

    def curve(self, key, label):
        """The x and y that a plot holds for the series with this label."""
        drawn = map(self.follow, self.named(key)["renderers"])
        renderer = next(each for each in drawn if each.get("name") == label)
        columns = dict(self.follow(renderer["data_source"])["data"]["entries"])
        return self._array(columns["x"]), self._array(columns[renderer["tags"][0]])

    def _array(self, column):
        data = column["array"]["data"]
        raw = base64.b64decode(data) if isinstance(data, str) else data["raw"]
        return np.frombuffer(raw, column["dtype"])

    def _write(self, kind, content):
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _frame(self):
        if (frame := await self._socket.read_message()) is None:
            raise ConnectionError("The server closed the socket")
        return frame

    async def _read(self):
        header, _, content = [await self._frame() for _ in range(3)]
        header = json.loads(header)
        self._buffers = {}
        for _ in range(header.get("num_buffers", 0)):
            key = json.loads(await self._frame())["id"]
            self._buffers[key] = await self._frame()
        if header["msgtype"] == "ERROR":
            raise RuntimeError(content)
        return header["msgtype"], json.loads(content)

    async def _listen(self):
        try:
            while True:
                kind, content = await self._read()
                if kind == "PATCH-DOC":
                    self.patches += 1
                    for event in content["events"]:
                        self._apply(event)
                    self._news.set()
        finally:
            self._news.set()

    def _learn(self, value):
        if isinstance(value, dict):
            if value.get("type") == "object" and "id" in value:
                about = {"id": value["id"], "type": value["name"]}
                self.models[value["id"]] = {**value.get("attributes", {}), **about}
            elif value.get("type") == "bytes":
                if isinstance(data := value["data"], dict):
                    data["raw"] = self._buffers[data["id"]]
                return
            value = list(value.values())
        if isinstance(value, list):
            for each in value:
                if isinstance(each, (dict, list)):
                    self._learn(each)

    def _apply(self, event):
        self._learn(event)
        if event["kind"] == "ModelChanged":
            self.follow(event["model"])[event["attr"]] = event["new"]
        elif event["kind"] == "ColumnDataChanged":
            data = self.follow(event["model"])["data"]
            data["entries"] = (
                dict(data.get("entries", ())) | dict(event["data"]["entries"])
            ).items()


class Visitor(Socket):
    """A page of the dashboard."""

    async def open(self, link="", *, settle=True, **options):
        await super().open(**options)
        self._edit = 0
        self.send("Header", link=link)
        if settle:
            await self.settle()
        return self

    def content(self, component):
        return json.loads(self.follow(self._component(component)["data"]).get("content", "null"))

    @property
    def status(self):
        return self.content("Header") or {}

    def send(self, component, **message):
        self._edit += 1
        data = _encoded({**message, "edit": self._edit})
        self.event("data_event", model={"id": self._component(component)["id"]}, data=data)

    async def settle(self):
        await self.until(lambda: self.status.get("settled") == self._edit)

    async def set(self, key, value):
        """Changes a setting. Gives the seconds until the last of the answer had come."""
        start = time.perf_counter()
        self.send("Form", texts={key: str(value)})
        await self.settle()
        return time.perf_counter() - start

    def _component(self, name):
        return next(each for each in self.models.values() if each.get("class_name") == name)


def _encoded(value):
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _encoded(each)] for key, each in value.items()]}
    return value
