"""`nullsector_app.view` in a real JupyterLab, with no call of `pn.extension` and no internet."""

import re

import nbformat
from playwright.sync_api import expect

from tests.browser.hosts import HostPage, JupyterLab

CELLS = [
    """import nullsector_app as app
settings = app.Settings(elements=32, delta="0.1mm", frequency="9.4GHz")
view = app.view(settings).servable()
view""",
    "app.view(app.Settings(elements=12), ['elements'])",
    "print('N is', settings.elements)\nsettings.elements = 24",
    "view",
]
_PANELS_STYLES = re.compile(r"cdn\.holoviz\.org/panel/.*\.css")
_READY = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
)
_RUN = """(index) => {
  jupyterapp.shell.currentWidget.content.activeCellIndex = index
  return jupyterapp.commands.execute("notebook:run-cell").then(() => null)
}"""


def test_widgets_and_cells_both_drive_a_view(browser, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "view.ipynb")
    with JupyterLab(tmp_path) as host:
        lab = HostPage(browser, host, f"lab/tree/view.ipynb?token={host.token}")
        lab.page.wait_for_function(_READY)
        lab.page.evaluate(_RUN, 0)
        lab.wait_for_elements(32)
        lab.page.evaluate(_RUN, 1)
        lab.wait_for_elements(12, place=1)
        other = lab.sentence(1).inner_text()

        lab.type_in("Elements N", "40")
        lab.wait_for_elements(40)

        lab.page.evaluate(_RUN, 2)
        expect(lab.page.get_by_text("N is 40")).to_be_attached()
        lab.wait_for_elements(24)
        expect(lab.box("Elements N")).to_have_value("24")

        lab.page.evaluate(_RUN, 3)
        lab.wait_for_elements(24, place=2)
        lab.type_in("Elements N", "28", place=2)
        lab.wait_for_elements(28, place=2)
        lab.wait_for_elements(28)

        assert lab.sentence(1).inner_text() == other
        expect(lab.page.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(
            0
        )
        # Panel asks its own site for the style sheets of parts that come later, and does without.
        assert [fault for fault in lab.faults if not _PANELS_STYLES.search(fault)] == []
        lab.context.close()
