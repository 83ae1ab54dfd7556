"""Every use of a private name of Panel, Bokeh or Tornado, and the hand-built websocket frames.

When a new release of one of them breaks the dashboard, look here first. Its tests run on the
oldest and on the newest releases. Panel documents `_esm`, `_handle_msg` and `_send_msg`, so those
are used elsewhere too.
"""

import asyncio
import struct
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from panel.config import panel_extension
from panel.custom import JSComponent
from panel.io.notebook import push_notebook
from panel.io.server import WSHandler
from panel.io.state import set_curdoc
from panel.layout import Column
from panel.viewable import Layoutable
from param.parameterized import discard_events, no_instance_params
from tornado.iostream import StreamClosedError

# A frame's first byte, for a whole message (RFC 6455, section 5.2).
_TEXT = 0x81
_BINARY = 0x82
_LAYOUT_PARAMETERS = [name for name in Layoutable.param if name != "name"]


def tornado_application(server: Any) -> Any:
    return server._tornado


class _OnTheSpot(ThreadPoolExecutor):
    def submit(self, call: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(call(*args, **options))
        except Exception as error:
            future.set_exception(error)
        return future


def keep_callbacks_on_the_loop(server: Any) -> None:
    """From 3.10 on, Bokeh builds pages, runs callbacks and writes JSON on threads.

    Our callbacks are short, and share their state with the event loop without locks.
    """
    asyncio.get_running_loop().set_default_executor(_OnTheSpot())
    if (for_replies := getattr(server._tornado, "_executor", None)) is not None:
        for_replies._executor = _OnTheSpot()


class OneWayComponent(JSComponent):
    """Its script only reads the properties, and answers in messages."""

    def __init__(self, **params: Any) -> None:
        # Param would copy the description of every parameter for each component.
        no_instance_params(type(self))
        super().__init__(**params)  # type: ignore[no-untyped-call]

    def __repr__(self, *_: Any, **__: Any) -> str:
        # A template asks for this of all its components, each time that it gains one.
        return str(self.name)

    @classmethod
    def _patch_datamodel_ref(cls, *_: Any, **__: Any) -> None:
        """Panel would search a whole figure for linked properties, and there are none."""

    @property
    def _linked_properties(self) -> tuple[str, ...]:
        return ()

    def push(self, name: str, text: str) -> None:
        """Sets a property with the document held. Panel's general path takes ten times as long."""
        if text != getattr(self, name):
            with discard_events(self):
                setattr(self, name, text)
            for model, _ in self._models.values():
                setattr(model.data, name, text)

    def _process_bokeh_event(self, doc: Any, event: Any) -> None:
        # Leaves out Panel's busy flag, which is slow to set and is shared by every page.
        with set_curdoc(doc):
            self._process_event(event)


def is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def load_into_notebook() -> None:
    """Calls `pn.extension` in a notebook that has not, with the scripts inline."""
    if is_in_notebook() and not panel_extension._loaded:
        panel_extension(inline=True)


class LiveColumn(Column):
    """A column that knows where it is shown, and can be changed from any thread through `soon`.

    A Bokeh figure lives in one document alone. So where the column is shown in a second place,
    a `twin` stands in for it.
    """

    def __init__(self, *objects: Any, **params: Any) -> None:
        super().__init__(*objects, **params)
        self._twins: dict[str, LiveColumn] = {}
        self._schedule: Callable[[Callable[[], None]], object] | None = None

    def twin(self) -> "LiveColumn":
        raise NotImplementedError

    def on_shown(self) -> None:
        """Runs before the column is put on a page, or into a file."""

    def on_live(self) -> None:
        """Runs once `soon` can reach the page."""

    def on_removed(self) -> None:
        """Runs when its page has closed, or its notebook cell is cleared."""

    @property
    def is_live(self) -> bool:
        """Whether a browser shows it, and gets its changes."""
        return self._schedule is not None

    def soon(self, callback: Callable[[], None]) -> None:
        """Runs `callback` where it may change the page. With no page, it is not run."""
        if (schedule := self._schedule) is not None:
            # A page may close at any moment.
            with suppress(RuntimeError, AttributeError):
                schedule(callback)

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        if self._models and (root is None or root.ref["id"] not in self._models):
            twin = self.twin()
            twin.param.update({name: getattr(self, name) for name in _LAYOUT_PARAMETERS})
            model = twin._get_model(doc, root, parent, comm)
            self._twins[(root or model).ref["id"]] = twin
            return model
        self.on_shown()
        model = super()._get_model(doc, root, parent, comm)
        if doc.session_context is not None:
            self._schedule = doc.add_next_tick_callback
        elif comm is not None:
            # Only a running kernel has an event loop.
            with suppress(RuntimeError):
                loop = asyncio.get_running_loop()
                self._schedule = lambda call: loop.call_soon_threadsafe(self._in_cell, doc, call)
        if self.is_live:
            self.on_live()
        return model

    def _in_cell(self, doc: Any, callback: Callable[[], None]) -> None:
        """A notebook's document holds its changes until they are pushed."""
        with set_curdoc(doc):
            callback()
        push_notebook(self)

    def _cleanup(self, root: Any = None) -> None:
        if root is not None and (twin := self._twins.pop(root.ref["id"], None)) is not None:
            twin._cleanup(root)
        elif root is not None and root.ref["id"] in self._models:
            super()._cleanup(root)
            self._schedule = None
            self.on_removed()


class BatchingSocket(WSHandler):
    """Panel's websocket, with the frames of an update joined into one write."""

    @property
    def token(self) -> str | None:
        return self._token

    def open(self, *args: Any, **options: Any) -> None:
        self.set_nodelay(True)
        connection: Any = self.ws_connection
        # Panel queues updates while a message is being written, and can then leave the last of
        # them unsent. Batched writes never wait, so it never queues one.
        connection.write_message = BatchedWriter(connection).write_message
        super().open(*args, **options)  # type: ignore[no-untyped-call]

    async def _async_open(self, token: str) -> None:
        await super()._async_open(token)
        if self.ws_connection is None:
            # It closed while it was being opened, and would hold its session for ever.
            self.on_close()


class BatchedWriter:
    """Stands in for a connection's `write_message`. Frames leave at the event loop's next turn.

    Bokeh sends two frames for each column. Tornado gives each a task and a system call, and
    each wakes the browser.
    """

    def __init__(self, connection: Any) -> None:
        self._connection = connection
        self._loop = asyncio.get_running_loop()
        self._parts: list[bytes] = []
        self._accepted = self._loop.create_future()
        self._accepted.set_result(None)

    def write_message(self, message: str | bytes, binary: bool = False) -> asyncio.Future[None]:
        if not self._parts:
            self._loop.call_soon(self._flush)
        payload = message.encode() if isinstance(message, str) else message
        self._parts += (_header(_BINARY if binary else _TEXT, len(payload)), payload)
        return self._accepted

    def _flush(self) -> None:
        parts = self._parts
        self._parts = []
        if not self._connection.is_closing():
            with suppress(StreamClosedError):
                self._connection.stream.write(b"".join(parts))


def _header(kind: int, length: int) -> bytes:
    if length < 126:
        return struct.pack("BB", kind, length)
    if length < 1 << 16:
        return struct.pack("!BBH", kind, 126, length)
    return struct.pack("!BBQ", kind, 127, length)
