"""The HTTP routes: the page, its websocket, its files and the large scripts."""

import gzip
import re
from functools import cache
from pathlib import Path
from typing import Any

from bokeh.settings import settings
from panel.io.liveness import LivenessHandler
from panel.io.resources import DIST_DIR
from panel.io.server import DocHandler
from tornado.web import ErrorHandler, HTTPError, RedirectHandler, RequestHandler

from nullsector_app.web.components import STATIC
from nullsector_app.web.dialogs.transfers import Transfers
from nullsector_app.web.server.addresses import Origins
from nullsector_app.web.server.connection import SocketHandler, StatusHandler, log_refusal
from nullsector_app.web.server.files import DownloadHandler, UploadHandler
from nullsector_app.web.server.open_pages import OpenPages

_SCRIPTS = {"js": Path(settings.bokehjs_path()) / "js", "extensions/panel": DIST_DIR}


def routes(
    context: Any, pages: OpenPages, transfers: Transfers, origins: Origins, prefix: str
) -> list[Any]:
    """These go before Panel's own routes. The page names every route by a relative address."""
    checks = {"pages": pages, "origins": origins}
    options = {"application_context": context, "bokeh_websocket_path": "/ws", **checks}
    own = [
        ("/", _PageHandler, options),
        ("/ws", SocketHandler, options),
        ("/connection", StatusHandler, checks),
        (r"/upload/(\w+)/(\d{1,9})/(\d{1,15})", UploadHandler, {"transfers": transfers}),
        (r"/download/(\w+)", DownloadHandler, {"transfers": transfers}),
        (rf"/static/({'|'.join(_SCRIPTS)})/([\w-]+\.min\.js)", _ScriptHandler, {}),
        # Bokeh's embedding script would open pages that the limit on pages does not count.
        (r"/autoload\.js", ErrorHandler, {"status_code": 404}),
    ]
    at_root = [
        (f"(?:/|{re.escape(prefix)})", RedirectHandler, {"url": f"{prefix}/", "permanent": False}),
        # A container's health check does not know the prefix.
        ("/liveness", LivenessHandler, {"applications": {}}),
    ]
    return [(re.escape(prefix) + path, *rest) for path, *rest in own] + (at_root if prefix else [])


class _PageHandler(DocHandler):
    def __init__(self, *args: Any, pages: OpenPages, origins: Origins, **options: Any) -> None:
        self._pages = pages
        self._origins = origins
        super().__init__(*args, **options)

    async def get(self, *args: Any, **options: Any) -> None:
        # Bokeh reads a session's id from these, and no page may join another's.
        self.request.arguments.clear()
        for header in ("Bokeh-Session-Id", "Bokeh-Token"):
            self.request.headers.pop(header, None)
        if not self._origins.knows(self.request.host):
            text = (
                f"To serve this address, start nullsector with --allow-origin {self.request.host}"
            )
            log_refusal(f"{text[:300]}.")
            self._refuse(403, "nullsector does not know this address", text, retry=False)
        elif not self._pages.make_space():
            text = (
                f"Sorry: this server holds {self._pages.capacity} open pages, and all are taken. "
                "Close any other nullsector tab that you have. This page tries again by itself, "
                "and opens as soon as a place is free."
            )
            self.set_header("Retry-After", 3)
            self._refuse(503, "The room is full", text, retry=True)
        else:
            await super().get(*args, **options)  # type: ignore[misc]

    def _refuse(self, status: int, title: str, text: str, *, retry: bool) -> None:
        self.set_status(status)
        self.set_header("Cache-Control", "no-store")
        self.render(str(STATIC / "refusal.html"), title=title, text=text, retry=retry)


class _ScriptHandler(RequestHandler):
    """Serves Bokeh's and Panel's scripts, compressed once: that costs more than a page does."""

    def get(self, folder: str, name: str) -> None:
        if not (path := _SCRIPTS[folder] / name).is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        if self.get_argument("v", None):
            self.set_header("Cache-Control", "max-age=31536000, immutable")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(_compressed(path))
        else:
            self.write(path.read_bytes())

    def compute_etag(self) -> None:
        return None


@cache
def _compressed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), 6)
