"""A browser's tab, driven as a person would drive it."""

import json
import os
import re
from urllib.parse import quote, unquote

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 780}
PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


class Tab:
    def __init__(self, page, client):
        self.page, self.client, self.clicks, self.accounts = page, client, 0, []
        self.faults = faults = []
        page.on("request", lambda sent: "/account" in sent.url and self.accounts.append(sent.url))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on(
            "console", lambda line: "Content Security" in line.text and faults.append(line.text)
        )
        page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
        page.on("response", lambda answer: answer.status == 500 and faults.append(answer.url))

    def start_afresh(self):
        """Gives any script error, dialog, breach of the policy, or request to another host so far."""
        page, faults, self.clicks = self.page, list(self.faults), 0
        page.context.set_offline(False)
        page.unroute_all(behavior="ignoreErrors")
        page.set_viewport_size(DESKTOP)
        page.goto("/healthz")
        page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.faults.clear()
        return faults

    def visit(self, view, /, **state):
        self.page.goto(f"/#/{view}?{quote(json.dumps(state))}")

    def open(self, scenario, view="adjust", /, **state):
        stored = self.client.post("/v1/scenarios", json=scenario).json()
        self.visit(view, scenario_id=stored["id"], **state)

    def without_charts(self):
        """They are slow, and other tests draw them."""
        self.page.route(re.compile(r"\.svg"), lambda route: route.fulfill(body="<svg/>"))

    def click(self, name, role="button"):
        self.clicks += 1
        self._ready(self.page.get_by_role(role, name=name).first).click()

    def follow(self, name):
        self.click(name, "link")

    def choose(self, control, option):
        self._ready(self.page.get_by_label(control, exact=True)).select_option(label=option)

    def box(self, name):
        return self.page.get_by_role("textbox", name=name).first

    def type(self, name, text):
        self.clicks += 1
        self._ready(self.box(name)).fill(text)

    def paste(self, name, text):
        self._ready(self.box(name)).evaluate(PASTE, text)

    def sees(self, text):
        expect(self.page.locator("main:not([aria-busy])")).to_contain_text(text)

    def so_far(self, text):
        expect(self.page.locator("main:not([aria-busy]) .so-far:not(.stale)")).to_contain_text(text)

    def save(self, button):
        with self.page.expect_download() as saved:
            self.click(button)
        return saved.value

    def has_values(self, values):
        """In its link, which follows the work by a moment."""
        for _ in range(100):
            if (
                found := json.loads(unquote(self.page.url.partition("?")[2])).get("values", {})
            ) == values:
                break
            self.page.wait_for_timeout(50)
        assert found == values

    def answer(self, question):
        """The job that is shown, and its answer by the API, which the page must agree with."""
        card = self.page.locator("main:not([aria-busy]) .answer")
        expect(card.get_by_role("heading")).to_have_text(question)
        path, _, query = self.accounts[-1].partition("/account")
        found = self.client.get(f"{path}/answer{query}").json()
        expect(card.locator(".finding")).to_have_text(found["sentences"][0])
        assert card.locator(".figures strong").all_inner_texts() == [
            each["text"] for each in found["figures"]
        ]
        return self.client.get(path).json(), found

    def look(self, name):
        """No finding from axe, and no sideways scrolling. SCREENSHOTS names a folder for pictures."""
        self._ready(self.page)
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=f"{folder}/{name}.png")
        found = Axe().run(self.page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def _ready(self, target):
        expect(self.page.locator("main:not([aria-busy]) h1")).to_be_attached()
        return target
