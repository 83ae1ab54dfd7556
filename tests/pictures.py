"""Takes the screenshots of the README and the guides: `make pictures`.

Names, as in `make pictures ARGS="design scan"`, choose some of them.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import Dashboard, launch_chromium
from tests.browser.guides import GUIDES, STEPS
from tests.browser.servers import Server
from tests.manual import ROOT, files_shown

PLANAR = (
    "geometry=grid&elements=256&delta=0.2mm&frequency=12GHz&look=az=30,el=-15&sector=none"
    "&region=disc:az=-20,el=-15,r=5deg&method=min-sector-power&gain_error=0.5&phase_error=4"
)
# The README's own pictures: a link, and a colour scheme.
WINDOWS = {"design": ("", "light"), "planar": (PLANAR, "dark")}
_PLOT_BOTTOMS = """[...Bokeh.index.all_views()].filter((view) => view.model.type === 'Plot')
    .map((view) => view.el.getBoundingClientRect().bottom)"""
_MARGIN = 8


def screenshot(page, clip=None):
    page.page.mouse.move(0, 0)
    # Equations and resized plots are painted a moment after the server's answer.
    page.page.wait_for_timeout(1500)
    return Image.open(io.BytesIO(page.page.screenshot(clip=clip))).convert("RGB")


def with_palette(picture):
    """A palette takes a third of the bytes."""
    return picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)


def results_box(page):
    """The figures and the plots that are wholly in view, without the controls."""
    window = page.page.viewport_size
    corner = page.page.locator("main").bounding_box()
    bottom = max(each for each in page.page.evaluate(_PLOT_BOTTOMS) if each < window["height"])
    return {
        "x": corner["x"],
        "y": corner["y"],
        "width": window["width"] - corner["x"],
        "height": bottom + _MARGIN - corner["y"],
    }


def take_window(browser, url, name):
    link, scheme = WINDOWS[name]
    page = Dashboard(browser, url, link, color_scheme=scheme)
    picture = screenshot(page)
    # A palette would put bands in the map.
    if name != "planar":
        picture = with_palette(picture)
    picture.save(ROOT / "assets" / f"{name}.png", optimize=True)
    page.close()


def take_guide(browser, url, name):
    page = Dashboard(browser, url, viewport={"width": 1400, "height": 940})
    STEPS[name](page)
    picture = with_palette(screenshot(page, results_box(page)))
    picture.save(GUIDES / "pictures" / f"{name}.png", optimize=True)
    page.close()


def main(names):
    with tempfile.TemporaryDirectory() as lessons:
        for name, text in files_shown(GUIDES / "class.md").items():
            Path(lessons, name).write_text(text, encoding="utf-8")
        take_pictures(names, lessons)


def take_pictures(names, lessons):
    with Server("--lessons", lessons) as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for name in names or [*WINDOWS, *STEPS]:
            take = take_window if name in WINDOWS else take_guide
            take(browser, server.url, name)
        browser.close()


if __name__ == "__main__":
    main(sys.argv[1:])
