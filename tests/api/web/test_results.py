"""Questions, analyses, charts and comparisons."""

import json
import subprocess

from playwright.sync_api import expect

from core.analyses import ANALYSES
from core.studies import find_study
from reports.drawing import chart_svg
from reports.tabs import charts_of
from tests.support.models import LINEAR, decision, long_job, span, two_groups
from tests.support.subjects import subject

CUT_OR_OVERLAPPING = """() => {
    const frame = document.querySelector("svg").getBoundingClientRect();
    const texts = [...document.querySelectorAll("text")].map((one) => [one.textContent, one.getBoundingClientRect()]);
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 4 < b.bottom && b.top + 4 < a.bottom;
    const isCut = (box) => box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom + 2;
    const isHit = (box) => texts.some(([, other]) => other !== box && meet(box, other));
    return texts.filter(([, box]) => box.width && (isCut(box) || isHit(box))).map(([text]) => text);
}"""


def test_an_analysis_takes_per_cent_keeps_the_view_and_puts_errors_at_their_fields(tab):
    tab.without_charts()
    page = tab.page
    tab.visit("results", study="ethiopia-rotavirus", tool="analysis")
    kinds = page.get_by_label("Analysis", exact=True)
    kinds.select_option("equity")
    tab.sees("If empty: this model's own, hale.")
    for name in ANALYSES:
        kinds.select_option(name)
    kinds.select_option("threshold")
    tab.click("Start")
    expect(page.get_by_label("Input (needed)")).to_have_accessible_description("This is needed.")
    page.get_by_label("Input (needed)").select_option(label="Vaccine effectiveness")
    tab.type("Low", "95")
    tab.type("High", "90")
    tab.click("Start")
    expect(tab.box("Low")).to_have_accessible_description(
        "For “Vaccine effectiveness”, the low end (95%) must be below the high end (90%)."
    )
    tab.look("analysis")
    tab.type("Low", "30")
    tab.click("Start")
    _, answer = tab.answer("Where does the choice change?")
    assert [each["text"] for each in answer["figures"][:2]] == ["42.7%", "68.1%"]

    tab.choose("For", "Poorest")
    assert tab.answer("Where does the choice change?")[0]["analysis"]["group"] == "Q1"


def test_a_calibrations_fit_is_applied_with_a_button(tab):
    tab.without_charts()
    tab.open(LINEAR, "results", tool="analysis")
    tab.page.get_by_label("Analysis", exact=True).select_option("calibration")
    tab.choose("Input (needed)", "Price")
    tab.choose("Outcome (needed)", "Cost")
    tab.choose("Strategy", "New")
    tab.type("Value (needed)", "250")
    tab.click("Start")
    tab.click("Apply the fit")
    tab.so_far("+250")


def test_a_chart_fills_its_card_and_gives_its_values_its_table_and_a_file(tab):
    page = tab.page
    tab.open(two_groups(), "results", question="budget")
    page.locator(".chart").first.scroll_into_view_if_needed()
    chart = page.get_by_role("group", name="Budget impact by year. The arrow keys")
    assert (
        chart.locator("svg").bounding_box()["width"]
        > 0.9 * page.locator(".answer").bounding_box()["width"]
    )
    chart.get_by_label("Year 3").hover()
    expect(chart.locator(".tip")).to_have_text("Year 3: +120,000")
    chart.focus()
    page.keyboard.press("ArrowDown")
    expect(chart.locator(".tip")).to_have_text("Year 4: +120,000")
    tab.click("Table")
    expect(page.get_by_role("row", name="In all").first).to_contain_text("+600,000")
    assert tab.save("Download").path().read_bytes().startswith(b"\x89PNG")

    tab.type("Years", "10")
    page.keyboard.press("Tab")
    page.keyboard.type("25", delay=30)
    with page.expect_download():  # the click that leaves a box must count too
        page.get_by_role("button", name="Workbook").click(delay=200)
    tab.sees("30,000 more each year, or 300,000 more in all")
    tab.follow("Is it worth it?")
    tab.type("Threshold", "12.000")
    tab.click("Save the brief")
    tab.sees("Mend the marked figure")
    tab.type("Threshold", "121")
    page.keyboard.press("Enter")
    tab.sees("“New” is the best buy at a threshold of 121")  # its ICER is 120
    page.keyboard.type("0\n")  # the box was drawn again, and its cursor must have stayed
    tab.sees("at a threshold of 1,210")


def test_two_runs_compare_each_in_its_own_view_and_one_is_shown_as_its_curl_call(tab):
    tab.without_charts()
    model = two_groups() | {"title": "It's $HOME"}
    jobs = [
        tab.client.submit(wait=60, scenario=model, view={"group": each}, label="It's `id`")
        for each in ("Poor", "Rich")
    ]
    tab.visit("compare", ids=[each["id"] for each in jobs])
    expect(tab.page.get_by_role("row", name="Health").first).to_contain_text("+900+100\u2212800")
    tab.look("compare")

    tab.follow("Rich")
    job, answer = tab.answer("Is it worth it?")
    assert job["id"] == jobs[1]["id"]
    tab.follow("This run as an API call")
    call = tab.page.locator("pre").first.inner_text()
    again = json.loads(subprocess.run(["sh", "-c", call], capture_output=True, check=True).stdout)
    assert again["label"] == "It's `id`"
    assert tab.client.get(again["links"]["answer"]).json() == answer


def test_following_a_job_survives_a_dropped_line_and_can_be_cancelled(tab):
    tab.visit("job", id=tab.client.submit(**long_job(cycles=9000))["id"])
    expect(tab.page.get_by_role("button", name="Cancel")).to_be_visible()
    tab.page.context.set_offline(True)
    expect(tab.page.get_by_text("Trying again")).to_be_visible()
    tab.page.context.set_offline(False)
    expect(tab.page.get_by_text("Trying again")).to_be_hidden()
    tab.click("Cancel")
    tab.sees("The run was cancelled.")


def test_a_failed_run_says_why_and_offers_what_the_page_can_do(tab):
    tab.without_charts()
    x = span(2, 0, 4) | {"distribution": "normal", "label": "Dose"}
    tab.open(decision(10, "sqrt(x)", parameters={"x": x}), "results", question="psa")
    tab.sees("The run failed.")
    assert "invalid_draws" not in tab.page.get_by_role("alert").inner_text()
    tab.click("Leave those draws out")
    assert tab.answer("How sure are we?")[0]["analysis"]["invalid_draws"] == "drop"


def test_choices_that_exclude_each_other_cannot_both_be_made_and_a_study_opens_on_its_own_question(
    tab,
):
    tab.without_charts()
    tab.visit("choose", study="ethiopia-rotavirus", variants=["by_sex", "burden_equal"])
    tab.sees("cannot go with your other choices")
    tab.click("As in the paper's main case", "radio")
    tab.click("Poorest", "radio")
    expect(tab.page.get_by_label("Ten groups")).to_be_disabled()
    tab.page.route("**/drafts/answer", lambda route: route.fulfill(status=429, json={}), times=1)
    tab.click("Corrected", "radio")
    tab.so_far("passes 27.8")
    tab.follow("3 Results")
    assert tab.answer("Who gains?")[0]["analysis"]["type"] == "equity"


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
