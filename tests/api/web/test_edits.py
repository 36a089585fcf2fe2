"""Typing, pasting and keeping edits."""

import re

from playwright.sync_api import expect

from tests.support.models import decision, grid, span

HOSTILE = "<script>alert(1)</script> =1+1 #$\"' ጤና, [x]"
REGIONS = decision(
    "price",
    "cover",
    threshold=1000,
    title=HOSTILE,
    groups={"North": {}, "South": {}, HOSTILE: {}},
    population=10,
    parameters={
        "price": grid("group", {"*": 12}, unit="USD"),
        "cover": grid("group", {"North": 0.2, "South": 0.3, HOSTILE: 0.4}, unit="share"),
    },
)
READINGS = {
    "12.5": 12.5, "12,5": 12.5, "1.234,5": 1234.5, "1,234.5": 1234.5, "12 500": 12500, "0,244": 0.244,
    "1.234.567": 1234567, "12,34,567": 1234567, "1\u2019234.5": 1234.5, "\u22123": -3, "1.5 million": 1.5e6,
    "2e-3": 0.002, "1.2340": 1.234, "12.000": "doubt", "12,000": "doubt", "12 5": "mend", "1,2,3": "mend",
    "1.234.5": "mend", "1,234,5": "mend", "": "mend", "5%": "mend", "1e999": "mend", "0x10": "mend",
}  # fmt: skip
IN_PER_CENT = {
    "30": 0.3,
    "30 %": 0.3,
    "12,345": 0.12345,
    "0,244": "doubt",
    "0.2%": 0.002,
    "150": "mend",
}
READ = """async ([texts, scale]) => {
    const { readNumber } = await import("/web/model/numbers.js");
    return texts.map((text) => readNumber(text, scale)).map((read) => read.value ?? Object.keys(read)[0]);
}"""


def test_a_number_is_read_as_people_write_it_and_never_guessed(tab):
    tab.visit("key")
    for readings, scale in ((READINGS, {}), (IN_PER_CENT, {"percent": True, "usual": 0.4})):
        assert (
            dict(zip(readings, tab.page.evaluate(READ, [list(readings), scale]), strict=True))
            == readings
        )


def test_doubts_are_asked_at_the_box_and_a_block_is_pasted_by_its_names(tab):
    tab.open(REGIONS)
    expect(tab.page.locator("header .model")).to_have_text(HOSTILE)
    tab.type("Price (North)", "12.000")
    tab.sees("Is the point in 12.000 a decimal mark?")
    tab.page.reload()
    tab.click("See the results")
    expect(tab.box("Price (North)")).to_be_focused()
    tab.click("No: 12")
    tab.has_values({"price[North]": 12000})
    tab.click("Undo Price (North)")

    tab.paste("Price (North)", "North\t1\t2\nWest\t3\t4\n")
    tab.sees("Nothing was pasted. No row here is called “West”.")
    tab.paste("Price (North)", "1\t2\nn/a\t4\n")
    tab.sees("Price (South) would be “n/a”.")
    tab.has_values({})
    tab.paste(
        "Price (North)", "Region\tCover (%)\tprice\r\n south \t1\t1.200,5\r\nNORTH\t0,244\t10\r\n"
    )
    tab.click("24.4%")
    tab.sees(f"Left as they were: {HOSTILE}.")
    tab.type("Price (all, unless set)", "15")
    expect(tab.box(f"Price ({HOSTILE})")).to_have_value("15")
    tab.type(f"Cover ({HOSTILE})", "50")
    tab.so_far("17.4")  # 10 people in each: 2.44 + 10 + 5
    tab.so_far("+12,300")  # 100 + 12,005 + 150


def test_no_edit_is_lost_by_back_a_reload_other_choices_or_undoing_all(tab):
    page, edit = tab.page, {"penetration[patch, custom, public]": 0.3}
    tab.visit(
        "choose",
        study="zap",
        variants=["custom_future", "against_isp"],
        view={"strategy": "custom"},
    )
    tab.follow("Next")
    tab.page.get_by_role("searchbox").fill("patch access")
    tab.type("Penetration (Patch, Custom future, Public", "30")
    page.go_back()
    tab.click("Before the ISP, and the ISP", "radio")
    tab.sees("no place for 1 edit")
    tab.so_far("averts 41,200 more")
    page.reload()
    tab.click(re.compile("^The ISP, and a custom future$"), "radio")
    tab.follow("Next")
    tab.follow("Your changes (1)")
    expect(page.get_by_role("row", name="Patch")).to_contain_text("0%30%")

    tab.click("Undo all")
    tab.has_values({})
    page.goto("/")
    tab.sees("Unsaved edits")
    tab.visit("adjust", study="zap")
    tab.type("Cost of a pregnancy", "31")
    page.reload()
    tab.sees("do not have: Penetration (Patch, Custom future, Public")
    tab.click("Bring that work back")
    tab.has_values(edit)


def test_an_edit_of_a_baseline_needs_a_reason_and_moves_the_future_that_follows_it(tab):
    tab.without_charts()
    values = {"penetration[implant, isp]": 0.55}  # as a program or an earlier release may write it
    tab.visit(
        "adjust",
        study="zap",
        variants=["custom_future"],
        values=values,
        section="Long-acting methods",
    )
    box = tab.box("Penetration (Implant, Custom future, Public")
    expect(box).to_have_value("55")
    box.fill("50")
    tab.has_values(values | {"penetration[implant, custom, public]": 0.5})
    tab.click("See the results")
    expect(tab.page.get_by_label("Why was")).to_be_focused()
    tab.page.keyboard.type("A newer survey")
    tab.click("See the results")
    tab.sees("Reason: A newer survey")


def test_a_range_and_a_source_are_edited_and_saved_as_a_scenario_with_errors_at_their_box(tab):
    tab.without_charts()
    share = span(0.2, 0.1, 0.3) | {"unit": "share", "label": "Cure", "distribution": "beta"}
    tab.open(decision(10, "p", parameters={"p": share}))
    tab.page.get_by_label("Show ranges").check()
    tab.type("Low end of Cure", "40")
    expect(tab.box("Low end of Cure")).to_have_accessible_description(
        "Low: “Cure” has low end 40% above its high end 30%. Change the figure or its range, or undo the edit."
    )
    tab.look("ranges")
    tab.type("Low end of Cure", "15")
    tab.type("Your source", "A trial")
    tab.follow("Your changes")
    tab.type("A name", "Narrower")
    tab.click("Save as a scenario")
    tab.sees("20% (15% to 30%)")

    saved = next(
        each
        for each in tab.client.get("/v1/scenarios").json()["items"]
        if each["title"] == "Narrower"
    )
    cell = tab.client.get(f"/v1/scenarios/{saved['id']}").json()["scenario"]["parameters"]["p"]
    assert (cell["low"], cell["source"]) == (0.15, "A trial")


def test_the_spreadsheet_has_the_choices_and_edits_and_shows_an_upload_before_it_is_saved(tab):
    tab.without_charts()
    tab.visit(
        "sheet", study="ethiopia-pneumonia", variants=["corrected"], values={"urban_cost": 61.25}
    )
    sheet = tab.save("Download as CSV").path().read_bytes()
    assert b"61.25" in sheet
    titles = [each["title"] for each in tab.client.get("/v1/scenarios?limit=100").json()["items"]]
    assert [each for each in titles if "pneumonia" in each] == []

    edited = {"name": "x.csv", "mimeType": "text/csv", "buffer": sheet.replace(b",0.9,", b",0.85,")}
    tab.page.get_by_label("The edited file").set_input_files(edited)
    tab.sees("x.csv makes")
    tab.follow("3 Results")
    tab.sees("You uploaded x.csv but did not save it")
    tab.page.reload()
    tab.follow("Open it")
    expect(tab.page.get_by_role("row", name="Episodes treated after")).to_contain_text("85%")
    tab.look("sheet")
    tab.type("A name", "Lower target")
    tab.click("Save as a scenario")
    tab.follow("Skip to the results")
    _, answer = tab.answer("Is it worth it?")

    values = {"urban_cost": 61.25, "target_coverage": 0.85}
    same = {"study": "ethiopia-pneumonia", "variants": ["corrected"], "values": values}
    expected = tab.client.post("/v1/preview?tables=&answer=true", json=same).json()["answer"]
    assert (answer["figures"], answer["basis"]["changed_inputs"]) == (expected["figures"], 2)


def test_a_row_is_typed_as_in_a_spreadsheet_and_a_pasted_figure_holds_though_it_is_the_old_one(tab):
    page = tab.page
    prices = grid("dose year", {"*": {"2025": 1, "2026": 2}})
    model = REGIONS | {"dimensions": {"dose": [1, 2], "year": [2025, 2026]}}
    tab.open(model | {"parameters": REGIONS["parameters"] | {"vial": prices}})
    tab.type("Price (North)", "$15")
    for text, key in (("", "Tab"), ("25", "Enter"), ("35", "Enter"), ("45", "Escape")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    typed = {"price[North]": 15, "cover[North]": 0.25, "cover[South]": 0.35}
    tab.has_values(typed)

    tab.paste("Price (North)", "All, unless set below\t20\nSouth\t12\n")
    tab.paste("Vial (1, 2025)", "2026\t2025\n8\t9\n")
    tab.paste("Vial (1, 2025)", "Dose\t2026\t2025\n2\t70\t60\n")
    vials = {"vial[1, 2025]": 9, "vial[1, 2026]": 8, "vial[2, 2025]": 60, "vial[2, 2026]": 70}
    tab.has_values(typed | vials | {"price[*]": 20, "price[South]": 12})


def test_a_figure_that_a_choice_would_move_is_held_and_a_caveat_stands_at_its_box(tab):
    parameters = {"price": {"value": 10}, "cure": span(0.2, 0.1, 0.3) | {"unit": "share"}}
    variants = {"corrected": {"patch": {"parameters": {"price": {"value": 12}}}}}
    model = decision("price", "cure", parameters=parameters, variants=variants)
    tab.open(model, spread="keep")
    tab.type("Price", "10.0")
    tab.type("Cure", "50")
    tab.has_values({"price": 10, "cure": 0.5})
    expect(tab.box("Cure")).to_have_accessible_description(re.compile("“Cure”.* 50%.* range"))
    expect(tab.box("Cure")).to_have_attribute("aria-invalid", "false")
