"""Other people's servers that show a view: a stock `panel serve`, and JupyterLab."""

import json
import os
import secrets
import sys

from tests.browser.servers import Process, free_port

_CURVE = """([name, place, label]) => {
  const plots = [...Bokeh.index.all_views()].filter((v) => v.model.name === name && v.frame)
  plots.sort((a, b) => a.el.getBoundingClientRect().top - b.el.getBoundingClientRect().top)
  const renderer = plots[place]?.model.renderers.find((each) => each.name === label)
  return renderer && ["x", renderer.tags[0]].map((key) => [...renderer.data_source.data[key]])
}"""


class PanelServe(Process):
    def __init__(self, folder):
        port = free_port()
        scripts = sorted(path.name for path in folder.glob("*.py"))
        flags = ["--address=127.0.0.1", f"--port={port}", "--liveness"]
        flags.append(f"--allow-websocket-origin=127.0.0.1:{port}")
        super().__init__([sys.executable, "-m", "panel", "serve", *scripts, *flags], port, folder)


class JupyterLab(Process):
    """It keeps all its files in `folder`, and asks the internet for nothing."""

    alive_at = "api"

    def __init__(self, folder):
        port = free_port()
        self.token = secrets.token_hex(16)
        flags = [
            *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
            "--ServerApp.port_retries=0",
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.news_url=",
            "--LabApp.extension_manager=readonly",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        own = {name: str(folder / f".{name.lower()}") for name in names}
        settings = folder / ".jupyter_config_dir/lab/user-settings/@jupyterlab"
        for plugin, values in {
            "apputils-extension/notification": {"fetchNews": "false"},
            "notebook-extension/tracker": {"windowingMode": "none"},
        }.items():
            path = settings / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(values))
        environment = os.environ | own | {"JUPYTER_TOKEN": self.token}
        super().__init__([sys.executable, "-m", "jupyterlab", *flags], port, folder, environment)


class HostPage:
    """A page with views on it. A request that leaves its server is stopped, and is a fault."""

    def __init__(self, browser, host, path):
        self.context = browser.new_context(viewport={"width": 1280, "height": 900})
        self.context.set_default_timeout(120_000)
        self.page = self.context.new_page()
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.route(lambda url: not url.startswith(host.url), self._stop)
        self.page.goto(host.url + path)

    def _stop(self, route):
        self.faults.append(f"Outside request: {route.request.url}")
        route.abort()

    def box(self, label, place=0):
        return self.page.get_by_role("textbox", name=label).nth(place)

    def type_in(self, label, text, place=0):
        self.box(label, place).fill(text)
        self.box(label, place).press("Enter")

    def sentence(self, place=0):
        return self.page.locator(".sentence").nth(place)

    def curve(self, plot, label, place=0):
        return self.page.evaluate(_CURVE, [plot, place, label])

    def wait_for_curve(self, plot, label, condition, place=0):
        """`condition` is JavaScript, in which `u` holds the curve's x values."""
        check = f"(where) => {{ const u = ({_CURVE})(where)?.[0]; return u && {condition} }}"
        self.page.wait_for_function(check, arg=[plot, place, label])

    def wait_for_elements(self, count, place=0):
        self.wait_for_curve("magnitude", "|w|", f"u.length === {count}", place)
