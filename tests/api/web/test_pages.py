"""The pages, in the system's Chromium."""

import json
import os
import re
from urllib.parse import quote, unquote

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from core.analyses import ANALYSES
from core.studies import find_study, list_studies
from reports.drawing import chart_svg
from reports.tabs import charts_of
from tests.support.models import decision, grid, long_job
from tests.support.proxy import proxy
from tests.support.servers import Api, averted, program
from tests.support.subjects import subject

expect.set_options(timeout=60_000)
CUT_OR_OVERLAPPING = """() => {
    const frame = document.querySelector("svg").getBoundingClientRect();
    const texts = [...document.querySelectorAll("text")].map((one) => [one.textContent, one.getBoundingClientRect()]);
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 4 < b.bottom && b.top + 4 < a.bottom;
    const isCut = (box) => box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom + 2;
    const isHit = (box) => texts.some(([, other]) => other !== box && meet(box, other));
    return texts.filter(([, box]) => box.width && (isCut(box) || isHit(box))).map(([text]) => text);
}"""
HOSTILE = "<script>alert(1)</script> =1+1 #$\"' ጤና"


@pytest.fixture(scope="module")
def browser():
    quiet = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=quiet)


@pytest.fixture
def page(browser, embedded):
    with browser.new_context(
        base_url=embedded.url, viewport={"width": 1200, "height": 850}
    ) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on(
            "console", lambda line: "Content Security" in line.text and faults.append(line.text)
        )
        page.on("request", lambda sent: "//127.0.0.1:" in sent.url or faults.append(sent.url))
        yield page
        assert faults == []


def look(page, name):
    """No serious finding from axe, and no sideways scrolling. SCREENSHOTS names a folder for pictures."""
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")
    found = Axe().run(page).response["violations"]
    assert [
        (each["id"], each["nodes"][0]["html"])
        for each in found
        if each["impact"] in ("serious", "critical")
    ] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def visit(page, view, **state):
    page.goto(f"/#/{view}?{quote(json.dumps(state))}")


def finished_job(page, client):
    expect(page.get_by_role("button", name="Save the report")).to_be_visible()
    return client.get(f"/v1/jobs/{json.loads(unquote(page.url.partition('?')[2]))['id']}").json()


def test_the_whole_zap_flow(page, embedded):
    page.goto("/")
    expect(page.get_by_text("115 reproduced")).to_be_visible()
    look(page, "home")
    click(page, "Zimbabwe", "link")
    page.get_by_label("Adult women").check()
    page.get_by_label("The ISP, and a custom future", exact=True).check()
    page.reload()
    expect(page.get_by_label("The ISP, and a custom future", exact=True)).to_be_checked()
    look(page, "choose")
    click(page, "Next", "link")

    page.get_by_text("Long-acting methods").click()
    page.get_by_text("Behavioural methods").click()
    field = page.get_by_role(
        "textbox", name=re.compile(r"^Penetration.*Implant, Custom future, Public")
    )
    expect(field).to_have_value("50")
    field.fill("150")
    expect(page.get_by_text("from 0 to 100")).to_be_visible()
    field.fill("80")
    expect(page.locator(".answer:not(.stale)")).to_contain_text("draws")
    expect(page.get_by_label("Why was")).to_be_hidden()
    page.get_by_role("textbox", name=re.compile(r"^Penetration.*Implant, ISP.*Public")).fill("55")
    page.get_by_label("Why was").fill("A newer survey")
    expect(page.locator(".answer:not(.stale)")).to_contain_text("draws")
    look(page, "adjust")
    assert (
        page.evaluate(
            "performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0)"
        )
        < 200_000
    )
    page.reload()
    click(page, "Run with uncertainty")

    job = finished_job(page, embedded.client)
    found = embedded.client.get(job["links"]["answer"]).json()
    assert found["basis"]["group"] == "adults"
    assert job["values"] == {
        "penetration[implant, custom, public]": 0.8,
        "penetration[implant, isp, public]": 0.55,
    }
    expect(page.locator(".answer")).to_contain_text(found["sentences"][0])
    expect(page.locator(".warnings")).to_contain_text("A newer survey")
    expect(page.get_by_alt_text("Cost against effect")).to_be_visible()
    look(page, "results")
    click(page, "Mortality", "link")
    page.reload()
    expect(page.get_by_alt_text("Deaths averted by cause")).to_be_visible()
    page.set_viewport_size({"width": 375, "height": 1300})
    look(page, "phone")
    with page.expect_download() as download:
        click(page, "Save the report")
    assert download.value.suggested_filename.startswith("zimbabwe-averted-pregnancies-zap-2")
    assert "A newer survey" in PdfReader(download.value.path()).pages[0].extract_text()


@pytest.mark.parametrize(
    "study", [each for each in list_studies() if each.id != "zap"], ids=lambda each: each.id
)
def test_every_other_model_runs_on_a_phone(page, embedded, study):
    page.set_viewport_size({"width": 375, "height": 1300})
    page.route(
        "**/charts/*", lambda route: route.fulfill(body="")
    )  # slow, and drawn by other tests
    visit(page, "choose", study=study.id)
    click(page, "Next", "link")
    expect(page.get_by_role("button", name="Run the base case")).to_be_visible()
    expect(page.locator(".answer strong")).to_contain_text(re.compile(r"\d"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    click(page, "Run the base case")
    assert finished_job(page, embedded.client)["study"] == study.id


def test_a_pasted_block_hostile_names_another_analysis_and_a_comparison(page, embedded):
    prices = grid("group strategy", {HOSTILE: {"old": 1, "new": 2}, "b": {"old": 3, "new": 4}})
    model = decision(
        "price",
        "gain",
        title=HOSTILE,
        groups={HOSTILE: {}, "b": {}},
        parameters={"price": prices, "gain": 1},
    )
    first = embedded.client.submit(wait=60, scenario=model)
    visit(page, "adjust", scenario_id=first["scenario_id"])
    expect(page.get_by_role("heading", level=1)).to_have_text(HOSTILE)
    page.locator("td input").first.evaluate("""box => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "1\\t10,5\\r\\n3\\t1,200.5\\r\\n");
        box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
    }""")
    expect(page.locator(".answer")).to_contain_text("costs 606 more")
    click(page, "Run the base case")
    click(page, "Run another analysis")
    for kind in page.get_by_role("combobox").first.locator("option").all_inner_texts():
        page.get_by_role("combobox").first.select_option(label=kind)
    page.get_by_role("combobox").first.select_option(label="Threshold analysis of one parameter")
    page.get_by_label("Parameter (needed)").select_option("gain")
    page.get_by_role("textbox", name="Low").first.fill("0")
    page.get_by_role("textbox", name="High").first.fill("10")
    look(page, "analysis")
    click(page, "Start")
    expect(page.get_by_role("cell", name="6.055").first).to_be_visible()

    visit(page, "compare", ids=[first["id"], finished_job(page, embedded.client)["id"]])
    expect(page.get_by_role("cell", name="1,205")).to_be_visible()
    look(page, "compare")


def test_a_share_typed_in_a_per_cent_box_is_asked_about(page, embedded):
    model = decision("10", "p", parameters={"p": {"value": 0.2, "unit": "share"}})
    visit(
        page, "adjust", scenario_id=embedded.client.submit(wait=60, scenario=model)["scenario_id"]
    )
    box = page.locator("td input").first
    box.fill("0.8")
    expect(box).to_have_accessible_description("This is read as 0.8%. If you meant 80%, write 80.")
    box.fill("0.8%")
    expect(page.get_by_text("If you meant")).to_have_count(0)


def test_an_upload_with_errors_and_the_editor_say_where(page):
    faulty = json.dumps(decision("prise", 1, parameters={"price": "x"}), indent=1)
    page.goto("/")
    page.get_by_label("Upload").set_input_files(
        {"name": "m.json", "mimeType": "application/json", "buffer": faulty.encode()}
    )
    expect(page.get_by_role("alert").get_by_role("listitem")).to_have_count(2)

    visit(page, "editor")
    page.get_by_role("textbox").fill(faulty)
    expect(page.get_by_text("Did you mean")).to_be_visible()
    click(page, "Line")
    assert (
        page.get_by_role("textbox").evaluate(
            "box => box.value.slice(box.selectionStart, box.selectionEnd)"
        )
        == '"price": "x"'
    )
    look(page, "editor")


def test_polling_survives_a_dropped_line_and_can_be_cancelled(page, embedded):
    visit(page, "job", id=embedded.client.submit(**long_job(cycles=9000))["id"])
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.context.set_offline(True)
    expect(page.get_by_text("Trying again")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("Trying again")).to_be_hidden()
    click(page, "Cancel")
    expect(page.get_by_role("heading", level=1)).to_have_text("The run was cancelled")


def test_signing_in_and_a_spreadsheet_round_trip(page):
    with Api() as api:
        key = averted("keys", "add", "default", **api.settings).stdout
        page.goto(f"{api.url}/#/sheet?{quote(json.dumps({'study': 'sick-sicker'}))}")
        click(page, "Download as CSV")
        expect(page.get_by_role("alert")).to_contain_text("needs a key")
        page.goto(api.url)
        page.get_by_label("Your key").fill(key)
        page.keyboard.press("Enter")
        click(page, "Sick-Sicker", "link")
        click(page, "Edit in a spreadsheet", "link")
        with page.expect_download() as download:
            click(page, "Download as CSV")
        edited = download.value.path().read_bytes().replace(b"12000.0", b"11000")
        page.get_by_label("The edited file").set_input_files(
            {"name": "x.csv", "mimeType": "text/csv", "buffer": edited}
        )
        click(page, "See what changes")
        expect(page.get_by_role("cell", name="Cost of treatment A")).to_be_visible()
        look(page, "sheet")
        click(page, "Save as a new scenario")
        expect(page.get_by_role("link", name="Next")).to_be_visible()


def test_the_pages_and_the_docs_work_under_a_sub_path(page):
    with (
        Api("--root-path", "/health/averted/") as api,
        proxy(api.port, "/health/averted") as address,
    ):
        failed = []
        page.on("response", lambda answer: answer.status >= 400 and failed.append(answer.url))
        batch = {"jobs": [{"study": "migraine-tree", "label": f"Run {n}"} for n in range(21)]}
        api.client.post("/v1/jobs/batch", json=batch, headers={"Prefer": "wait=60"})
        page.goto(address)
        click(page, "Older runs", "link")
        click(page, "Run 0", "link")
        expect(page.get_by_role("img").first).to_be_visible()
        with page.expect_download() as saved:
            click(page, "Save the report")
        assert PdfReader(saved.value.path()).pages
        click(page, "2. Adjust", "link")
        click(page, "Run the base case")
        click(page, "Run another analysis")
        expect(page.get_by_role("button", name="Start")).to_be_visible()

        click(page, "API", "link")
        page.locator("#operations-Studies-get_studies").click()
        click(page, "Try it out")
        click(page, "Execute")
        expect(page.locator(".request-url")).to_contain_text(f"{address}/v1/studies")
        expect(page.locator(".live-responses-table")).to_contain_text("ethiopia-rotavirus")
        assert failed == []


def test_a_preview_that_is_refused_as_one_too_many_is_asked_for_again(page):
    page.route("**/v1/preview*", lambda route: route.fulfill(status=429, json={}), times=1)
    visit(page, "adjust", study="migraine-tree")
    expect(page.locator(".answer")).to_contain_text("Against")


def test_no_text_of_a_chart_is_cut_off_or_overlaps_another_as_the_browser_sets_it(browser):
    page, faults = browser.new_page(), {}
    for name, analysis in ANALYSES.items():
        options = analysis.example["analysis"] | (
            {"iterations": 200} if name in ("psa", "evppi") else {}
        )
        told = subject(find_study(analysis.example["study"]).document, analysis=options)
        for chart, width in zip(charts_of(told.model, told.analysis), (340, 680), strict=False):
            page.set_content(chart_svg(told, chart, width))
            faults[name, chart] = page.evaluate(CUT_OR_OVERLAPPING)
    assert {place: texts for place, texts in faults.items() if texts} == {}


def test_choices_that_exclude_each_other_cannot_both_be_made_and_a_study_opens_on_its_own_analysis(
    page, embedded
):
    visit(page, "choose", study="ethiopia-rotavirus", variants=["by_sex", "burden_equal"])
    expect(page.get_by_text("cannot go with your other choices")).to_be_visible()
    page.get_by_label("As in the paper's main case").check()
    page.get_by_label("Poorest").check()
    expect(page.get_by_label("Ten groups")).to_be_disabled()
    expect(page.locator(".answer:not(.stale)")).to_contain_text("passes 5.6")
    page.get_by_label("Corrected").check()
    expect(page.locator(".answer:not(.stale)")).to_contain_text("passes 27.8")
    click(page, "Next", "link")
    click(page, "Answer the question")
    assert finished_job(page, embedded.client)["analysis"]["type"] == "equity"


def test_a_further_analysis_keeps_the_chosen_group(page, embedded):
    first = embedded.client.submit(
        wait=60, study="ethiopia-contraception", view={"group": "Addis Ababa"}
    )
    visit(page, "job", id=first["id"])
    click(page, "Run another analysis")
    page.get_by_role("combobox").first.select_option(label="One-way sensitivity analysis")
    click(page, "Start")
    expect(page.locator(".question")).to_have_text("What matters most?")
    assert finished_job(page, embedded.client)["analysis"]["group"] == "Addis Ababa"
