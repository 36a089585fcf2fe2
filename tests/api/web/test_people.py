"""Three people, from the first page to the end of their errand."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.browsing import PHONE

WEIGHT = "performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0)"


def text_of(download):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(download.path()).pages[:7]).split()
    )


def test_an_official_builds_a_zap_future_and_saves_the_brief_in_under_ten_clicks(tab):
    page = tab.page
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.goto("/")
    expect(page.locator(".sample .finding")).to_contain_text("112,000 deaths")
    expect(page.locator(".sample svg")).to_be_in_viewport(ratio=1)
    tab.sees("We reproduce 115 of its 271 published figures.")
    tab.look("home")
    tab.follow("Zimbabwe")
    tab.click(re.compile("^The ISP, and a custom future$"), "radio")
    tab.so_far("makes no difference")
    tab.look("choose")
    tab.follow("Next")
    tab.follow("Long-acting")
    tab.type("Penetration (Implant, Custom future, Public", "80")
    tab.type("Utilization (Implant, All women aged 15-49, Custom future, Public", "40")
    tab.so_far("averts 7,940 more")
    expect(page.get_by_label("Why was")).to_be_hidden()
    expect(page.get_by_role("link", name="Long-acting methods (2)")).to_be_visible()
    tab.look("adjust")
    tab.click("See the results")

    job, answer = tab.answer("Is it worth it?")
    assert 50_000 < page.evaluate(WEIGHT) < 200_000
    assert job["values"] == {
        "penetration[implant, custom, public]": 0.8,
        "utilization[implant, all_women, custom, public]": 0.4,
    }
    assert answer["figures"][1]["value"] == pytest.approx(7942, abs=0.5)
    tab.look("results")
    brief = tab.save("Save the brief")
    assert tab.clicks < 10
    assert brief.suggested_filename.startswith("zimbabwe-averted-pregnancies-zap-2")
    assert "7,940 more" in text_of(brief)

    tab.follow("Mortality")
    page.reload()
    tab.sees("Deaths averted by cause")


def test_an_economist_asks_every_question_of_pneumonia_for_one_region(tab):
    tab.without_charts()
    tab.visit("results", study="ethiopia-pneumonia")
    tab.choose("For", "Afar")
    questions = tab.page.get_by_role("list", name="Questions").get_by_role("link")
    expect(questions).to_have_count(8)
    answers = {}
    for title in questions.all_inner_texts():
        tab.follow(title)
        if title == "Where first?":
            tab.sees("costs 1.32 billion USD more")
            tab.type("Budget", "100 million")
            tab.page.keyboard.press("Enter")
        answers[title] = tab.answer(title)

    groups = {title: answer["basis"]["group"] for title, (_, answer) in answers.items()}
    assert {title for title, group in groups.items() if group != "Afar"} == {
        "Where first?",
        "Who gains?",
    }
    assert len({answer["sentences"][0] for _, answer in answers.values()}) == 8
    assert len(answers["Where first?"][1]["decision"]["funded"]) == 7
    brief = text_of(tab.save("Save the brief"))
    assert [
        title for title, (_, answer) in answers.items() if answer["sentences"][0] not in brief
    ] == []

    tab.follow("How sure")
    tab.choose("For", "Tigray")
    job, answer = tab.answer("How sure are we?")
    assert (job["id"], answer["basis"]["group"]) == (answers["How sure are we?"][0]["id"], "Tigray")
    tab.follow("Is it worth it?")
    tab.click("See that answer")
    tab.follow("Where first?")
    job, _ = tab.answer("Where first?")
    assert (job["variants"], job["analysis"]["budget"]) == (["corrected"], 1e8)


def test_someone_on_a_phone_loses_nothing_when_the_line_drops(tab):
    page, label = tab.page, "On a phone"
    page.set_viewport_size(PHONE)
    tab.visit("choose", study="ethiopia-pneumonia", label=label)
    tab.so_far("112,000 deaths")
    tab.follow("Next")
    expect(page.locator("td input").first).to_be_in_viewport()

    page.context.set_offline(True)
    tab.type("Cost of an urban treatment", "90")
    expect(page.get_by_text("Trying again")).to_be_visible()
    page.context.set_offline(False)
    tab.so_far("USD per life year: 185 → 369")  # twice the price
    tab.follow("Regions")
    page.mouse.wheel(0, 1500)
    for part in (
        page.locator(".so-far .finding"),
        page.get_by_role("button", name="See the results"),
    ):
        expect(part).to_be_in_viewport(ratio=1)
    tab.look("phone-adjust")

    # The first job reaches the service, but its answer is lost on the way back.
    page.route("**/v1/jobs", lambda route: (route.fetch(), route.abort()), times=1)
    page.context.set_offline(True)
    page.get_by_role("button", name="See the results").click(click_count=3)
    page.context.set_offline(False)
    job, _ = tab.answer("Is it worth it?")
    assert job["values"] == {"urban_cost": 90}
    assert len(tab.client.get("/v1/jobs", params={"label": label}).json()["items"]) == 1
    expect(page.get_by_text("Trying again")).to_be_hidden()
    page.locator(".chart").first.scroll_into_view_if_needed()
    assert int(page.locator(".chart svg").first.get_attribute("width")) < PHONE["width"]
    tab.look("phone-results")

    page.mouse.wheel(0, -5000)
    expect(page.locator(".finding")).to_be_in_viewport(ratio=1)
    assert page.locator(".answer").bounding_box()["y"] < PHONE["height"] / 3
    tab.click("Options")
    tab.choose("For", "Afar")
    tab.sees("For Afar")
    tab.look("phone-options")
