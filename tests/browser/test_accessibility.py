"""axe-core judges every screen and dialog, in both themes."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from nullsector_app.settings.view import TABS

_UNFOLD = "(groups) => groups.forEach((group) => (group.open = true))"


def findings(page):
    """The serious and critical findings on the page as it stands, in each theme."""
    page.page.locator("details").evaluate_all(_UNFOLD)
    page.settle()
    found = []
    for theme in ("light", "dark"):
        page.page.emulate_media(color_scheme=theme)
        page.page.wait_for_function(f"document.documentElement.dataset.theme === '{theme}'")
        found += [
            f"{theme}, {rule['id']}: {node['html'][:120]} {node['failureSummary']}"
            for rule in Axe().run(page.page).response["violations"]
            if rule["impact"] in ("serious", "critical")
            for node in rule["nodes"]
        ]
    return found


def test_axe_sees_into_the_components(visit):
    page = visit()
    page.control("delta").evaluate("(box) => box.after(document.createElement('button'))")
    assert any("button-name" in each for each in findings(page))


@pytest.mark.parametrize("tab", TABS)
def test_a_screen_has_no_serious_finding(visit, tab):
    page = visit()
    page.open_screen(tab)
    found = findings(page)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("title", ["Import", "Export", "Share", "Help"])
def test_a_dialog_has_no_serious_finding(visit, title):
    page = visit()
    page.press(title)
    page.page.get_by_role("dialog", name=title).wait_for()
    found = findings(page)
    assert not found, "\n".join(found)


def test_a_refused_setting_has_no_serious_finding(visit):
    page = visit()
    page.set("delta", "much")
    assert page.problem
    found = findings(page)
    assert not found, "\n".join(found)


@pytest.mark.parametrize(("link", "button"), [("", "Pin"), ("lesson=arrays-and-nulls", "Answer")])
def test_what_a_button_reveals_has_no_serious_finding(visit, link, button):
    page = visit(link)
    page.press(button)
    found = findings(page)
    assert not found, "\n".join(found)
