"""The editor, uploads, keys, sub-paths and links."""

import json
import re
from urllib.parse import quote

from playwright.sync_api import expect

from tests.support.models import decision, dying
from tests.support.proxy import proxy
from tests.support.servers import Api, averted


def test_an_upload_and_the_editor_say_at_which_line_a_problem_is(tab):
    page = tab.page
    faulty = json.dumps(decision("prise", 1, parameters={"price": "x"}), indent=1)
    line = 1 + [each.strip() for each in faulty.splitlines()].index('"price": "x"')
    page.route("**/studies/*/chart.svg*", lambda route: route.fulfill(body="<svg/>"))
    page.goto("/")
    upload = {"name": "m.json", "mimeType": "application/json", "buffer": faulty.encode()}
    page.get_by_label("Upload").set_input_files(upload)
    expect(page.get_by_role("alert")).to_contain_text(f"Line {line}:")

    tab.follow("JSON editor")
    tab.type("Scenario", faulty)
    expect(page.locator(".mark").first).to_contain_text("Did you mean")
    tab.click(f"Line {line}")
    selected = "box => box.value.slice(box.selectionStart, box.selectionEnd)"
    assert tab.box("Scenario").evaluate(selected) == '"price": "x"'
    tab.look("editor")

    sound = json.dumps(dying())
    tab.type("Scenario", sound)
    expect(page.get_by_role("img", name="model's 2 states")).to_be_visible()
    tab.click("Undo all edits")
    tab.click("Yes, undo")
    expect(tab.box("Scenario")).not_to_have_value(sound)
    page.keyboard.press("Control+z")
    page.reload()
    expect(tab.box("Scenario")).to_have_value(sound)

    tab.open(dying() | {"strategies": {"today": {}, "80": {}}}, "editor")
    expect(tab.box("Scenario")).to_have_value(re.compile('"today": {},\\s+"80"'))
    tab.type("Scenario", sound)
    tab.follow("2 Adjust")
    tab.sees("You have unsaved text in the JSON editor")


def test_links_of_the_first_release_open_and_a_damaged_one_says_so(tab):
    tab.without_charts()
    job = tab.client.submit(
        wait=60, study="sick-sicker", patch={"parameters": {"cost_b": {"value": 9000}}}
    )
    tab.visit("job", id=job["id"], tab="Changes")
    expect(tab.page.get_by_role("row", name="Cost of treatment B")).to_contain_text("9,000 USD")
    tab.visit("validation", study="prime-malawi")
    tab.sees("We reproduce all 54")
    tab.look("validation")
    tab.page.goto("/#/adjust?%7B%22study%22%3A%22za")
    tab.sees("This link is cut short")


def test_keys_and_a_sub_path_work_for_the_pages_and_the_docs(tab):
    page = tab.page
    tab.without_charts()
    with (
        Api("--root-path", "/health/averted/") as api,
        proxy(api.port, "/health/averted") as address,
    ):
        batch = {"jobs": [{"study": "migraine-tree", "label": f"Run {n}"} for n in range(21)]}
        api.client.post("/v1/jobs/batch", json=batch, headers={"Prefer": "wait=60"})
        key, failed = averted("keys", "add", "default", **api.settings).stdout, []
        shared = f"{address}/#/choose?{quote(json.dumps({'study': 'sick-sicker'}))}"
        page.on("response", lambda answer: answer.status > 401 and failed.append(answer.url))
        page.goto(shared)
        for text, outcome in (("wrong", "unknown or revoked"), (key, "Treatment B")):
            page.get_by_label("Your key").fill(text)
            page.keyboard.press("Enter")
            tab.sees(outcome)
        other = page.context.new_page()
        other.goto(shared)
        expect(other.get_by_role("link", name="Signed in")).to_be_visible()
        expect(other.locator(".finding")).to_contain_text("Treatment B")
        other.close()

        page.goto(address)
        tab.follow("Older runs")
        tab.follow("Run 0")
        tab.follow("2 Adjust")
        tab.follow("Edit in a spreadsheet")
        assert b"drug_cost" in tab.save("Download as CSV").path().read_bytes()
        tab.follow("Averted")
        tab.follow("API")
        page.locator("#operations-Studies-get_studies").click()
        for name in ("Try it out", "Execute"):
            page.get_by_role("button", name=name).click()
        expect(page.locator(".request-url")).to_contain_text(f"{address}/v1/studies")
        expect(page.locator(".live-responses-table")).to_contain_text("ethiopia-rotavirus")
        assert failed == []
