"""Serves the dashboard."""

import asyncio
import errno
import gc
import logging
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Sequence
from functools import partial
from typing import Any

import panel as pn
from panel.io.server import get_server
from threadpoolctl import threadpool_limits
from tornado.ioloop import PeriodicCallback

from nullsector.exceptions import InputError
from nullsector_app.lessons.lesson import Lessons
from nullsector_app.settings.study import Study
from nullsector_app.web import toolkit
from nullsector_app.web.components import STATIC
from nullsector_app.web.dialogs.transfers import Transfers
from nullsector_app.web.jobs.analysis import analyse
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.page.page import Page
from nullsector_app.web.page.services import Services
from nullsector_app.web.server import addresses
from nullsector_app.web.server.handlers import routes
from nullsector_app.web.server.open_pages import OpenPages

# One event loop cannot keep more workers than this busy.
_MOST_SLOTS = 4
# A page is tens of thousands of objects, which Python would otherwise scan 700 at a time.
_YOUNG_OBJECTS = 50_000
# A page whose connection drops is kept this long. After that the browser opens it anew.
_DROP_SECONDS = 60
_PING_SECONDS = 20
# A page reconnects with the token that it was given, however long ago that was.
_TOKEN_SECONDS = 30 * 24 * 3600
# One import, on a server for this machine alone and on one that others reach.
_OWN_UPLOAD_MB = 4000
_SHARED_UPLOAD_MB = 150


def serve(
    *,
    host: str,
    port: int,
    prefix: str,
    origins: Sequence[str],
    max_pages: int,
    max_upload_mb: int | None,
    lessons: Lessons,
    browser: bool,
) -> None:
    """Runs until interrupted."""
    logging.basicConfig(level=logging.WARNING)
    # A refusal, or a message to a page that has just closed, is no fault.
    logging.getLogger("tornado.access").setLevel(logging.CRITICAL)
    for name in ("bokeh.server.views.ws", "panel.io.document"):
        logging.getLogger(name).setLevel(logging.ERROR)
    host = addresses.checked_host(host)
    prefix = addresses.checked_prefix(prefix)
    allowed = addresses.Origins(host, origins)
    if max_upload_mb is None:
        is_shared = origins or not addresses.is_loopback(host)
        max_upload_mb = _SHARED_UPLOAD_MB if is_shared else _OWN_UPLOAD_MB
    services = Services(
        WorkerPool(max(2, min(os.cpu_count() or 2, _MOST_SLOTS))),
        Transfers(1_000_000 * max_upload_mb),
        lessons,
    )
    # Pages share the cores between them, so one page's linear algebra takes only one.
    with threadpool_limits(1):
        asyncio.run(_serve(host, port, prefix, allowed, OpenPages(max_pages), services, browser))


async def _serve(
    host: str,
    port: int,
    prefix: str,
    origins: addresses.Origins,
    pages: OpenPages,
    services: Services,
    browser: bool,
) -> None:
    workers = services.workers
    server = _listen(host, port, prefix, pages, services)
    application = toolkit.tornado_application(server)
    application.add_handlers(
        ".*", routes(application.applications["/"], pages, services.transfers, origins, prefix)
    )
    stopped = asyncio.Event()
    loop = asyncio.get_running_loop()
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(signal_number, lambda *_: loop.call_soon_threadsafe(stopped.set))
    try:
        workers.prepare(partial(analyse, "design", Study()))
        # These objects last as long as the server, so the collector need not scan them.
        # Its pauses would otherwise triple the longest waits of a full classroom.
        gc.collect()
        gc.freeze()
        gc.set_threshold(_YOUNG_OBJECTS)
        server.start()
        toolkit.keep_callbacks_on_the_loop(server)
        PeriodicCallback(services.forget_old, 600_000).start()
        _announce(host, server.port, prefix, pages.capacity)
        if own := sum(lesson.is_own for lesson in services.lessons.values()):
            print(f"The Lessons tab starts with {own} of your own.", flush=True)
        if browser:
            # A text browser would hold up its caller until it is closed.
            url = addresses.own_url(host, server.port, prefix)
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        await stopped.wait()
    finally:
        pages.close()
        workers.close()


def _listen(host: str, port: int, prefix: str, pages: OpenPages, services: Services) -> Any:
    def open_page() -> pn.Template:
        document = pn.state.curdoc
        assert document is not None
        page = Page(document, services)
        pages.add(page, document.session_context)
        document.on_session_destroyed(lambda context: pages.remove(context.id))
        return page.template

    try:
        return get_server(
            {"/": open_page},
            port=port,
            address=host,
            prefix=prefix,
            title="nullsector",
            location=False,
            liveness=True,
            static_dirs={"assets": str(STATIC)},
            compress_response=True,
            sign_sessions=True,
            secret_key=secrets.token_bytes(32),
            session_token_expiration=_TOKEN_SECONDS,
            include_headers=[],
            include_cookies=[],
            unused_session_lifetime_milliseconds=1000 * _DROP_SECONDS,
            check_unused_sessions_milliseconds=500,
            keep_alive_milliseconds=0,
            websocket_ping_interval=_PING_SECONDS,
        )
    except OSError as error:
        raise InputError(_why_not(host, port, error)) from None


def _why_not(host: str, port: int, error: OSError) -> str:
    if error.errno == errno.EADDRINUSE:
        return (
            f"Port {port} is already in use: stop what is using it, or choose another with "
            f"--port {port + 1 if port < 65535 else 5006}. With --port 0 any free one is taken."
        )
    if error.errno == errno.EADDRNOTAVAIL or isinstance(error, socket.gaierror):
        return (
            f"{host} is not an address of this machine: leave --host out to serve this machine "
            "alone, or use --classroom to serve the local network."
        )
    if error.errno == errno.EACCES:
        return f"This user may not listen on port {port}: choose another, such as --port 5006."
    return f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --host or --port."


def _announce(host: str, port: int, prefix: str, capacity: int) -> None:
    lines = [f"nullsector is at {addresses.own_url(host, port, prefix)} (Ctrl+C stops it)"]
    if not addresses.is_loopback(host):
        first, *others = addresses.shared_urls(host, port, prefix) or [""]
        lines.append(f"Share this address: {first}" if first else "This machine is on no network.")
        lines += [f"                or: {url}" for url in others]
        lines.append(f"Anyone who can reach it may use it, up to {capacity} pages at once.")
    print("\n".join(lines), flush=True)
