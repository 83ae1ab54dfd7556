"""A course page that holds the dashboard in frames. It is another site, though on loopback too."""

import html
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.browser.dashboard import Dashboard


def iframe(address):
    return f'<iframe src="{html.escape(address)}" width="760" height="600"></iframe>'


class Framed(Dashboard):
    """Playwright's frame takes the place of the page."""

    def __init__(self, context, frame):
        self.context = context
        self.page = frame
        frame.wait_for_selector(".page")
        self.settle()


class CoursePage:
    def __init__(self, browser, body, **options):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(200)
                self.send_header("Content-Type", "text/html; charset=utf-8")
                self.end_headers()
                self.wfile.write(f"<!doctype html>{body}".encode())

            def log_message(self, *_):
                pass

        self._site = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self._site.serve_forever, daemon=True).start()
        self._context = browser.new_context(
            **{"viewport": {"width": 900, "height": 1300}, **options}
        )
        self._context.set_default_timeout(60_000)
        self.page = self._context.new_page()
        self.faults = []
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        # To a browser, localhost and the dashboard's 127.0.0.1 are two sites.
        self.page.goto(f"http://localhost:{self._site.server_port}/")
        frames = (each.content_frame() for each in self.page.query_selector_all("iframe"))
        self.frames = [Framed(self._context, frame) for frame in frames]

    def close(self):
        self._context.close()
        self._site.shutdown()
        self._site.server_close()
