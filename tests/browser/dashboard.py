"""Drives one page of the dashboard as a user would, and reads back what it plots."""

import os
import shutil

import numpy as np

from nullsector_app.settings.view import EXPERIMENTS

PROJECTOR = {"viewport": {"width": 1280, "height": 720}}
_SETTLED = "document.documentElement.dataset.busy === 'false'"
_LINK = """JSON.parse(Bokeh.documents[0].roots().find((root) => root.class_name === 'Header')
    .data.content).link"""
_VIEW = "[...Bokeh.index.all_views()].find((view) => view.model.name === key && view.frame)"


def launch_chromium(playwright):
    """The browser named by CHROMIUM, else one on the PATH, else Playwright's own."""
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    return playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


class Dashboard:
    def __init__(self, browser, url, link="", **options):
        self.url = url
        self.context = browser.new_context(
            **{"viewport": {"width": 1440, "height": 900}, **options}
        )
        self.context.set_default_timeout(60_000)
        self.page = self.context.new_page()
        self.faults = []
        self.page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._check_request)
        self.page.goto(f"{url}#{link}" if link else url)
        self.settle()

    def _check_request(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.faults.append(f"Outside request: {request.url}")

    def close(self):
        self.context.close()

    def settle(self):
        """Waits until the server has answered every change, and the answer is painted."""
        self.page.wait_for_function(_SETTLED)
        self.page.wait_for_function("Bokeh.documents[0].is_idle")
        self.page.evaluate("new Promise((r) => requestAnimationFrame(() => setTimeout(r, 30)))")
        self.page.wait_for_function(_SETTLED)

    @property
    def link(self):
        """The settings, as the server last gave them."""
        return self.page.evaluate(_LINK)

    def address(self):
        """What the address bar shows once it has caught up, which may take a moment."""
        self.page.wait_for_function(f"location.hash.slice(1) === {_LINK}")
        return self.page.evaluate("location.href")

    def control(self, key):
        """The text box, list or check box of a setting, with its group unfolded."""
        control = self.page.locator(f'[id="{key}"]')
        control.evaluate("(element) => element.closest('details')?.setAttribute('open', '')")
        return control

    def set(self, key, value, *, settle=True):
        control = self.control(key)
        if isinstance(value, bool):
            control.set_checked(value)
        elif control.evaluate("(element) => element.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(str(value))
            control.press("Enter")
        if settle:
            self.settle()

    def value(self, key):
        return self.control(key).input_value()

    def nudge(self, slider, key="ArrowRight", times=1):
        for _ in range(times):
            self.page.get_by_role("slider", name=slider, exact=True).press(key)
        self.settle()

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).first.click()
        self.settle()

    def open_screen(self, tab):
        """By its tab or, for one of the papers' experiments, from the list of lessons."""
        if tab in EXPERIMENTS:
            self.open_screen("lessons")
        self.page.locator(f"{'.lessons' if tab in EXPERIMENTS else 'nav'} [data-tab={tab}]").click()
        self.settle()

    def text(self, selector):
        return " ".join(t for t in self.page.locator(f"{selector}:visible").all_inner_texts())

    @property
    def problem(self):
        return self.text(".problem")

    @property
    def stale(self):
        return self.page.evaluate("document.documentElement.dataset.stale") == "true"

    def figure(self, label):
        return self.page.locator(".figure", has_text=label).locator("dd").first.inner_text()

    def plots(self):
        """The keys of the plots on show."""
        return self.page.evaluate(
            "[...Bokeh.index.all_views()].filter((view) => view.model.type === 'Plot')"
            ".map((view) => view.model.name)"
        ) + self.page.locator("[data-scene]").evaluate_all(
            "(scenes) => scenes.map((scene) => scene.dataset.scene)"
        )

    def on_plot(self, key, expression, argument=None):
        """Evaluates JavaScript with `view` bound to the plot's Bokeh view."""
        self.page.wait_for_function(f"(key) => {_VIEW}?.frame.bbox.width > 0", arg=key)
        script = f"([key, argument]) => {{ const view = {_VIEW}; return {expression} }}"
        return self.page.evaluate(script, [key, argument])

    def curve(self, key, label):
        """The x and y that a plot holds for the series with this label."""
        x, y = self.on_plot(
            key,
            "((r) => ['x', r.tags[0]].map((column) => Array.from(r.data_source.data[column])))"
            "(view.model.renderers.find((r) => r.name === argument && r.visible))",
            label,
        )
        return np.array(x), np.array(y)

    def box(self, key):
        """Where the plot stands in the window, in pixels."""
        return self.on_plot(key, "view.el.getBoundingClientRect().toJSON()")

    def x_range(self, key):
        return self.on_plot(key, "[view.model.x_range.start, view.model.x_range.end]")

    def pixel(self, key, x, y):
        return self.on_plot(
            key,
            "((box) => [box.left + view.frame.x_scale.compute(argument[0]),"
            " box.top + view.frame.y_scale.compute(argument[1])])"
            "((view.el.scrollIntoView({block: 'nearest'}), view.el.getBoundingClientRect()))",
            [x, y],
        )

    def drag(self, key, start, stop, tool=None):
        """Drags between two points in data coordinates, with the named Bokeh tool if given."""
        if tool:
            self.on_plot(
                key, "view.model.toolbar.tools.find((t) => t.type === argument).active = true", tool
            )
        link = self.link
        self.page.mouse.move(*self.pixel(key, *start))
        self.page.mouse.down()
        self.page.mouse.move(*self.pixel(key, *stop), steps=5)
        self.page.mouse.up()
        if not tool:
            # It changes a setting, and Bokeh may send it after a later click.
            self.page.wait_for_function(f"(link) => {_LINK} !== link", arg=link)
        # A drag is Bokeh's own event. Asking for the open tab again gives one to wait for.
        self.page.locator("nav [aria-current=page]").dispatch_event("click")
        self.settle()
