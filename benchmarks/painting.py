"""From a slider's key press to the last plot painted, in Chromium.

The browser is headless, with software rendering. Two bare Panel apps show the same plots at the
same sizes, compute nothing, and have Panel's delay of 50 ms turned off.
"""

import json
import statistics
import sys

from playwright.sync_api import sync_playwright

from benchmarks.processes import bare_app
from benchmarks.report import row
from tests.browser.dashboard import Dashboard, launch_chromium
from tests.browser.servers import Server

_STEPS = 6
_ROUNDS = 5
_PLOTS = "[...Bokeh.index.all_views()].filter((view) => view.model.type === 'Plot')"
# The timer after a paint runs once the browser has finished that frame.
_WATCH = f"""() => {{
  const plotView = Object.getPrototypeOf({_PLOTS}[0])
  const paint = plotView._actual_paint
  plotView._actual_paint = function () {{
    paint.call(this)
    if (this.model.name === 'pattern') window.answered = true
    setTimeout(() => (window.painted = performance.now()))
  }}
  addEventListener('keydown', (event) => {{
    window.pressed = event.timeStamp
    window.answered = window.painted = undefined
  }}, true)
}}"""
_QUIET = """() => new Promise((done) => {
  const look = () => window.answered && performance.now() - window.painted > 500
    ? done(window.painted - window.pressed) : setTimeout(look, 100)
  look()
})"""
_SIZES = f"Object.fromEntries({_PLOTS}.map((v) => [v.model.name, [v.bbox.width, v.bbox.height]]))"


def _open(browser, server):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(server.url)
    page.wait_for_function(f"window.Bokeh?.documents?.[0]?.is_idle && {_PLOTS}.length")
    return page


def _milliseconds(page, key):
    page.get_by_role("slider", name="δ").first.focus()
    page.keyboard.press(key)
    return page.evaluate(_QUIET)


def _measure(browser, server):
    ours = Dashboard(browser, server.url)
    deltas = [float(ours.value("delta"))]
    for _ in range(_STEPS):
        ours.page.get_by_role("slider", name="δ").first.press("ArrowLeft")
        ours.settle()
        deltas.insert(0, float(ours.value("delta")))
    flags = ("--deltas", json.dumps(deltas), "--sizes", json.dumps(ours.page.evaluate(_SIZES)))
    with (
        bare_app("arrays", *flags) as arrays,
        bare_app("rebuild", *flags) as rebuild,
    ):
        pages = (ours.page, _open(browser, arrays), _open(browser, rebuild))
        times = {page: [] for page in pages}
        for page in times:
            page.evaluate(_WATCH)
        for number in range(_ROUNDS):
            for _ in range(_STEPS):
                for page, record in times.items():
                    record.append(_milliseconds(page, "ArrowLeft" if number % 2 else "ArrowRight"))
    # The first round warms the browser up.
    return [statistics.median(record[_STEPS:]) for record in times.values()]


def main() -> bool:
    with sync_playwright() as playwright, Server() as server:
        ours, *others = _measure(launch_chromium(playwright), server)
    names = ("pushing ready-made arrays", "rebuilding the figures")
    met = [
        row(
            f"Slider to paint, against {name}",
            f"{ours / theirs:.2f} times ({ours:.0f} ms, {theirs:.0f} ms)",
            f"at most {most}",
            ours <= most * theirs,
        )
        for name, theirs, most in zip(names, others, (1.1, 0.25), strict=True)
    ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
