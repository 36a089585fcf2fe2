"""Bringing one's own regions, ages and methods, and being told what stayed."""

import pytest

from core.limits import DEFAULT_LIMITS
from core.sheets.export import export_inputs, workbook
from tests.support.edits import (
    BED_NETS,
    document_of,
    draws_of,
    imported,
    refusal,
    result_of,
    told,
    written,
)
from tests.support.models import column, formula, grid, row

ETHIOPIA = "ethiopia-contraception"


def kept(child):
    return {each["address"]: each["reason"] for each in child.kept}


def test_names_that_are_on_some_sheets_only():
    child = imported(ETHIOPIA, "one-sheet-left.xlsx", "group")
    assert told(
        child.warnings,
        "'Afar', 'Somali', 'Benishangul-Gumuz', 'Gambela'",
        "'10 nomadic'",
        "'girls_aged_15'",
    )
    assert {"address": "girls_aged_15[Afar]", "value": 16481, "reason": "some_sheets"} in child.kept


def test_cells_that_a_star_does_not_reach():
    child = imported(ETHIOPIA, "national-keeps-ethiopia.csv", "group")
    assert kept(child)["urban_share[National]"] == "not_reached"
    assert told(child.warnings, "A row for * does not reach", "'National'", "'urban_share'")
    mended = result_of(child.document, {"urban_share[National]": 0.8}).tables["comparisons"]
    assert row(mended, group="overall", strategy="scale_up")["icer"] == pytest.approx(
        780.8, abs=0.05
    )


def test_ages_between_those_that_were_given():
    model = formula(
        "lookup(mx, 3)",
        dimensions={"age": [0, 1, 2, 3, 4, 5]},
        parameters={"mx": grid("age", [0.001] * 6)},
    )
    child = imported(model, "abridged-over-single-years.csv")
    assert kept(child) == dict.fromkeys(("mx[2]", "mx[3]", "mx[4]"), "between")
    assert told(child.warnings, "3 of the 6")
    replaced = imported(model, "abridged-over-single-years.csv", "age")
    assert (replaced.kept, column(result_of(replaced.document).tables["outcomes"], "value")) == (
        [],
        [0.004] * 2,
    )


@pytest.mark.parametrize(
    ("bands", "left"),
    [
        (["15-49"], [20, 25, 30, 35, 40, 45]),
        (["15-24", "25-34", "35-49"], [20, 30, 40, 45]),
        (["35+"], [40, 45]),
        (["15-20", "20-25", "25 years"], []),
        (["15-19", "45+"], [20, 25, 30, 35, 40]),
    ],
)
def test_every_age_inside_a_band_is_listed_as_kept(bands, left):
    lines = (f"other_death_by_age,{band},0.0041" for band in bands)
    child = imported(ETHIOPIA, "\n".join(["parameter,age_band,value", *lines]))
    assert list(kept(child)) == [f"other_death_by_age[{age}]" for age in left]
    assert told(child.warnings, "'other_death_by_age'", "set 'replace' to age_band") == bool(left)


def test_a_band_over_ages_that_share_one_cell():
    model = formula(
        "lookup(mx, 3)", dimensions={"age": [0, 1, 5]}, parameters={"mx": grid("age", 1)}
    )
    assert kept(imported(model, "parameter,age,value\nmx,<5,2")) == {"mx[*]": "in_band"}
    assert kept(imported(model, "parameter,age,value\nmx,<1,2")) == {}


def test_an_entry_for_all_others_that_stands_for_nobody_needs_no_new_ages():
    parts = {"groups": {"Female": {}, "Male": {}}, "dimensions": {"age": [0, 50]}}
    model = formula(
        "lookup(mx, 60)", parameters={"mx": grid("group age", {"*": [0.001, 0.01]})}, **parts
    )
    child = imported(model, "complete-sheet-refused.csv", "age")
    assert column(result_of(child.document).tables["outcomes"], "value", strategy="old")[:2] == [
        0.001,
        0.002,
    ]


def test_sorting_rows_changes_nothing():
    assert imported("zap", "zap-methods-sorted.csv", "method").changes == []
    header, *lines = (
        export_inputs(document_of("zap"), None, DEFAULT_LIMITS, "csv").decode().splitlines()
    )
    sheet = "\n".join([header, *sorted(lines, reverse=True)])
    assert imported("zap", sheet, "method", "group", "cause", "setting").changes == []


def test_renaming_one_method_changes_no_number_and_more_are_told_of_order():
    sheet = export_inputs(document_of("zap"), None, DEFAULT_LIMITS, "csv").replace(
        b",pill,", b",pilule,"
    )
    child = imported("zap", sheet, "method")
    assert result_of(child.document).tables["comparisons"] == result_of("zap").tables["comparisons"]
    assert not told(child.warnings, "order")
    assert child.model.dimensions["method"].names == [
        name.replace("pill", "pilule") for name in document_of("zap")["dimensions"]["method"]
    ]
    both = imported("zap", sheet.replace(b",iud,", b",diu,"), "method")
    assert told(both.warnings, "order can change results", "after the old ones", "label of method:")


def test_another_element_in_an_old_ones_place_is_told_of_order():
    model = formula(
        "sum(cascade(reach, step), step)",
        dimensions={"step": ["a", "b"]},
        parameters={"reach": grid("step", [0.5, 0.2])},
    )
    child = imported(model, "parameter,step,value\nreach,b,0.2\nreach,c,0.4", "step")
    assert child.document["dimensions"]["step"] == ["c", "b"]
    assert told(child.warnings, "order can change results", "'c' takes the place of 'a'")


def test_a_label_that_keeps_its_year_is_named_in_an_adaptation():
    model = formula("p", price_year=2016, parameters={"p": {"value": 5, "label": "Price in 2016"}})

    def warnings(year, label):
        sheets = {
            "About": [["about", "text"], ["price year", year]],
            "Inputs": [["parameter", "value", "label"], ["p", 6, label]],
        }
        return imported(model, workbook(sheets)).warnings

    assert told(warnings(2024, None), "the label of 'p' ('Price in 2016')")
    assert warnings(2024, "Price in 2024") == warnings(2016, None) == []


def test_totals_and_twins_among_new_names():
    assert told(imported(ETHIOPIA, "total-row.csv", "group").warnings, "'Total'", "count twice")
    assert told(imported(BED_NETS, "accent-twin.csv", "group").warnings, "'Thiès' and 'Thies'")
    renamed = imported(ETHIOPIA, "national-renamed.xlsx", "group")
    assert told(renamed.warnings, "'Sénégal'", "count twice")


def test_with_no_reference_region_costs_are_those_of_the_regions_mean():
    sheet = (
        "parameter,group,value\ngirls_aged_15,Town,1000\ngirls_aged_15,Land,3000\nurban_share,Town,1\nurban_share,Land,0\n"
        "active_by_age,*,0.4\nstart_now_by_age,*,0.1\nunmet_by_age,*,0.2"
    )
    patch = {"outcomes": {"index": {"formula": "price_index"}}}
    outcomes = result_of(imported(ETHIOPIA, sheet, "group").document, patch=patch).tables[
        "outcomes"
    ]
    mean = (1 + 3 * 7.2) / 4
    assert column(outcomes, "value", outcome="index", strategy="scale_up") == pytest.approx(
        [1 / mean, 7.2 / mean, 1]
    )


def test_zaps_methods_can_be_dropped_and_a_new_one_needs_a_queue():
    fewer = imported("zap", "zap-drop-methods.csv", "method")
    # The methods that go are those that nobody has access to.
    assert row(result_of(fewer.document).tables["differences"], outcome="averted", group="overall")[
        "total"
    ] == pytest.approx(41_150, abs=0.5)
    more = imported("zap", "zap-new-method.csv", "method")
    assert told(more.warnings, "dmpa_sc", "moves no outcome")
    assert told(more.warnings, "'queue'", "a new method with no row")


def test_a_users_own_formula_says_which_name_must_stay():
    model = BED_NETS | {"formulas": {"relative": "children / children[group.South]"}}
    said = refusal(imported, model, "parameter,group,value\nchildren,North,5000", "group")
    assert said.startswith(
        "/formulas/relative: This formula names the group 'South', so that name must stay."
    )


def test_what_still_speaks_of_the_old_place():
    kenya = imported("ethiopia-pneumonia", "kenya-from-the-manual.csv", "group")
    assert told(kenya.warnings, "the five most cost-effective regions", "the sheet 'About'")
    assert told(kenya.warnings, "'un_death_rate'", "Ethiopia")
    assert told(kenya.warnings, "'six_regions'", "left out")
    assert result_of(kenya.document, analysis={"type": "variants"}).tables["comparisons"]

    senegal = imported(ETHIOPIA, "twenty-regions-fcfa.xlsx", "group")
    assert (senegal.document["currency"], senegal.document["outcomes"]["cost"]["unit"]) == (
        "FCFA",
        "FCFA",
    )
    assert told(senegal.warnings, "the title ('Ethiopia')")


def test_an_amount_that_was_not_converted_is_named_in_every_result():
    child = imported(BED_NETS, "about,text\ncurrency,KES")
    converted = imported(child.document, "parameter,value,low,high\nprice,KSh 580,390,780")
    assert told(child.warnings, "as they were in USD: 'price', 'budget'")
    assert told(result_of(converted.document).warnings, "as they were in USD: 'budget'")


def test_a_new_range_is_drawn_and_not_the_old_se():
    child = imported(ETHIOPIA, "stale-se.csv")
    assert draws_of(child.model)["cost_abortion"].std() == pytest.approx(
        (52200 - 17400) / 3.92, rel=0.02
    )
    assert {"pointer": "/parameters/cost_abortion/se", "old": 29, "new": None} in child.changes


def test_a_sheet_sets_any_part_of_a_grid_as_values_do():
    sheet = (
        "parameter,method,strategy,setting,value\n"
        "penetration,male_condom,isp,community,0.8\npenetration,patch,*,public,0.5"
    )
    values = {"penetration[male_condom, isp, community]": 0.8, "penetration[patch, *, public]": 0.5}
    child = imported("zap", sheet, spread="follow")
    assert result_of(child.document).tables == result_of("zap", values, spread="follow").tables
    assert written(child.model, "penetration[male_condom, isp, community]")["low"] == pytest.approx(
        36 / 47
    )


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("price year,soon", "B2: 'soon' is not a year"),
        ("title,", "B2: this cannot be empty"),
        ("titel,X", "Did you mean 'title'"),
        ("in total: North,maybe", "yes or no"),
    ],
)
def test_a_bad_row_of_about_is_refused_by_cell(line, said):
    assert said in refusal(imported, BED_NETS, f"about,text\n{line}")


@pytest.mark.parametrize(("slip", "meant"), [("Thies", "Thiès"), ("Kaolak", "Kaolack")])
def test_a_slip_in_a_new_name_is_refused_by_cell(slip, meant):
    model = formula(
        "a * b",
        groups={"Old": {}},
        parameters={"a": grid("group", {"Old": 1}), "b": grid("group", {"Old": 1})},
    )
    sheet = f"parameter,group,value\na,Thiès,1\na,Kaolack,2\nb,*,1\nb,{slip},2"
    (said,) = refusal(imported, model, sheet, "group").splitlines()
    assert told([said], "cell B5", f"'{slip}' is named only for 'b'", f"Did you mean '{meant}'?")
    assert "'Louga'. Add it" in refusal(imported, model, f"{sheet}\nb,Louga,2", "group")


def test_a_name_that_a_variant_adds_is_pointed_to():
    hint = "The variant 'custom_future' adds 'custom'"
    assert hint in refusal(result_of, "zap", {"penetration[patch, custom]": 0.5})
    assert hint in refusal(
        imported, "zap", "parameter,method,strategy,value\npenetration,patch,custom,0.5"
    )
    assert "variant" not in refusal(result_of, "zap", {"penetration[patch, other]": 0.5})


def test_renaming_an_element_where_one_cell_stands_for_all():
    parameters = {"uptake": grid("step", 1), "reach": grid("step", [0.5, 0.2])}
    model = formula(
        "sum(cascade(uptake * reach, step), step)",
        dimensions={"step": ["a", "b"]},
        parameters=parameters,
    )
    child = imported(model, "parameter,step,value\nreach,a,0.5\nreach,c,0.2", "step")
    assert not told(child.warnings, "order")


def test_a_nation_that_is_put_into_the_total_of_its_regions_is_asked_about():
    # The study's 1,056,960 girls of `National` are the sum of its eleven regions'.
    child = imported(ETHIOPIA, "about,text\nin total: National,yes")
    assert told(child.warnings, "'National'", "count twice")
    without = imported(ETHIOPIA, "about,text\nin total: Afar,no").document
    assert not told(imported(without, "about,text\nin total: Afar,yes").warnings, "count twice")
