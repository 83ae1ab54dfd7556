"""A page's websocket, and the route that tells a page why its websocket was refused."""

import logging
import time
from typing import Any

from bokeh.util.token import get_session_id
from tornado.web import HTTPError, RequestHandler

from nullsector_app.web.server.addresses import Origins
from nullsector_app.web.server.open_pages import OpenPages
from nullsector_app.web.toolkit import BatchingSocket

# The codes with which a browser says that the page was closed, reloaded or left.
_GOODBYES = (1000, 1001)
_QUIET_SECONDS = 60
_UNKNOWN_PAGE = (
    "The server does not know this page. It may have restarted, or a proxy sent the page and its "
    "websocket to different replicas."
)
_NOT_FORWARDED = (
    "The server is running, but the page's websocket does not reach it. A proxy in between must "
    "use HTTP/1.1 and forward the Upgrade and Connection headers; a firewall or a browser "
    "extension may also block websockets."
)
_log = logging.getLogger(__name__)
_last_logged: dict[str, float] = {}


def log_refusal(cause: str) -> None:
    """Pages try again every few seconds, so each cause is logged once a minute."""
    now = time.monotonic()
    for old in [each for each, then in _last_logged.items() if now - then > _QUIET_SECONDS]:
        del _last_logged[old]
    if cause not in _last_logged and len(_last_logged) < 100:
        _last_logged[cause] = now
        _log.warning("A page could not connect. %s", cause)


def _foreign_origin(origin: str, host: str) -> str:
    return (
        f"The server refuses the websocket of a page at {origin[:200]!r}, since it was itself "
        f"addressed as {host[:200]!r}. If a proxy stands between them, start nullsector with "
        f"--allow-origin {origin[:200].rpartition('/')[2]}, or have the proxy pass on the Host "
        "header."
    )


def _page_key(token: str | None) -> str:
    try:
        return str(get_session_id(token or ""))
    except (ValueError, KeyError, TypeError):
        return ""


class SocketHandler(BatchingSocket):
    def __init__(self, *args: Any, pages: OpenPages, origins: Origins, **options: Any) -> None:
        self._pages = pages
        self._origins = origins
        self._key = ""
        super().__init__(*args, **options)

    async def get(self, *args: Any, **options: Any) -> None:
        if self.request.headers.get("Upgrade", "").lower() != "websocket":
            log_refusal(_NOT_FORWARDED)
        await super().get(*args, **options)

    def check_origin(self, origin: str) -> bool:
        if not (allowed := self._origins.allows(origin, self.request.host)):
            log_refusal(_foreign_origin(origin, self.request.host))
        return allowed

    def open(self, *args: Any, **options: Any) -> None:
        self._key = _page_key(self.token)
        if not self._pages.connect(self._key, self):
            log_refusal(_UNKNOWN_PAGE)
            self.close(1008, "The server does not know this page")
            return
        super().open(*args, **options)

    def on_close(self) -> None:
        self._pages.disconnect(self._key, self, for_good=self.close_code in _GOODBYES)
        super().on_close()
        self.connection = None


class StatusHandler(RequestHandler):
    """A browser hides from scripts why a websocket failed, so the page posts its token here.

    The answer says whether the page is `known` and `connected`. If the page says that its last
    websocket was `refused`, the answer also gives the `cause`.
    """

    def initialize(self, pages: OpenPages, origins: Origins) -> None:
        self._pages = pages
        self._origins = origins

    def post(self) -> None:
        if (origin := self.request.headers.get("Origin")) is None:
            raise HTTPError(400)
        key = _page_key(self.get_body_argument("token", ""))
        cause = None
        if not self._origins.allows(origin, self.request.host):
            cause = _foreign_origin(origin, self.request.host)
        elif self.get_body_argument("refused", "") == "true":
            cause = _NOT_FORWARDED if key in self._pages else _UNKNOWN_PAGE
        if cause is not None:
            log_refusal(cause)
        connected = self._pages.is_connected(key)
        self.write({"known": key in self._pages, "connected": connected, "cause": cause})
