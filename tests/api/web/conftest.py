"""The pages are tested in the system's Chromium."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browsing import DESKTOP, Tab
from tests.support.servers import program

expect.set_options(timeout=60_000)


QUIETLY = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,InitialWebUI",
]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=QUIETLY)


@pytest.fixture(scope="module")
def open_tab(browser, embedded):
    """A new one for each test would take longer than most tests do."""
    with browser.new_context(base_url=embedded.url, viewport=DESKTOP) as context:
        context.set_default_timeout(60_000)
        yield Tab(context.new_page(), embedded.client)


@pytest.fixture
def tab(open_tab):
    yield open_tab
    assert open_tab.start_afresh() == []
