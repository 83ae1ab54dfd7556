"""The open pages, up to the server's limit, and the websocket of each."""

import time
from dataclasses import dataclass, field
from typing import Any

from nullsector_app.web.page.page import Page

# A page that has not connected after this long may be closed to make space for a new one.
_LOADING_SECONDS = 15.0


@dataclass
class _Entry:
    page: Page
    context: Any
    socket: Any = None
    dropped: bool = False
    since: float = field(default_factory=time.monotonic)


class OpenPages:
    """A page's key is the id of its Bokeh session."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._entries: dict[str, _Entry] = {}

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def is_connected(self, key: str) -> bool:
        return key in self and self._entries[key].socket is not None

    def make_space(self) -> bool:
        """Whether one more page fits. If none does, closes the longest disconnected page."""
        if len(self._entries) >= self.capacity:
            loaded = time.monotonic() - _LOADING_SECONDS
            absent = [
                (entry.since, key)
                for key, entry in self._entries.items()
                if entry.socket is None and (entry.dropped or entry.since < loaded)
            ]
            if absent:
                self.remove(min(absent)[1])
        return len(self._entries) < self.capacity

    def add(self, page: Page, context: Any) -> None:
        self._entries[context.id] = _Entry(page, context)

    def connect(self, key: str, socket: Any) -> bool:
        """Gives the page to this socket alone. False if the page is gone."""
        if (entry := self._entries.get(key)) is None:
            return False
        earlier = entry.socket
        entry.socket = socket
        if earlier is not None:
            earlier.close()
        entry.page.resume()
        return True

    def disconnect(self, key: str, socket: Any, *, for_good: bool) -> None:
        entry = self._entries.get(key)
        if entry is None or entry.socket is not socket:
            return
        if for_good:
            self.remove(key)
            return
        entry.socket = None
        entry.dropped = True
        entry.since = time.monotonic()
        entry.page.pause()

    def remove(self, key: str) -> None:
        if (entry := self._entries.pop(key, None)) is not None:
            entry.page.close()
            entry.context.session.request_expiration()

    def close(self) -> None:
        for key in list(self._entries):
            self.remove(key)
