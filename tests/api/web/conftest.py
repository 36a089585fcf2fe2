"""The pages are tested in the system's Chromium."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browsing import DESKTOP, Tab
from tests.support.servers import program

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=quiet)


@pytest.fixture
def tab(browser, embedded):
    """It fails on any script error, dialog, breach of the policy, or request to another host."""
    with browser.new_context(base_url=embedded.url, viewport=DESKTOP) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on(
            "console", lambda line: "Content Security" in line.text and faults.append(line.text)
        )
        page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
        page.on("response", lambda answer: answer.status == 500 and faults.append(answer.url))
        yield Tab(page, embedded.client)
        assert faults == []
