import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.dashboard import Dashboard, launch_chromium
from tests.browser.servers import Server

# As patient as the pages are, so that a busy machine fails no test.
expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, server):
    """Opens pages. Afterwards none may have met a console error, an outside host or a traceback."""
    pages = []
    logged = len(server.log)

    def open_page(link="", url=None, **options):
        pages.append(Dashboard(browser, url or server.url, link, **options))
        return pages[-1]

    yield open_page
    faults = [fault for page in pages for fault in page.faults]
    for page in pages:
        page.close()
    assert faults == []
    assert "Traceback" not in server.log[logged:]
