"""Each study shows what its paper found. The expected figures are the papers' own, as `published.csv` has them."""

import re
from functools import cache

import pytest

from core.runs import check_scenario, prepare
from core.studies import find_study, list_studies
from reports.account import account_of
from reports.answer import answer_of
from reports.drawing import chart_spec
from reports.form import form_of
from reports.tabs import charts_of
from tests.support.models import row
from tests.support.subjects import plain, subject

STUDIES = [each.id for each in list_studies() if each.kind == "study"]


def told(study, view=None, **job):
    return subject(find_study(study).document, view, **job)


@cache
def blocks(study):
    return {each["title"]: each for tab in account_of(told(study))["tabs"].values() for each in tab}


def cell(study, title, name, column):
    block = blocks(study)[title]
    (line,) = (each for each in block["rows"] if each[0].startswith(name))
    text = line[
        next(at for at, each in enumerate(block["header"]) if at and each.startswith(column))
    ]
    return float(re.match(r"[-+]?[\d.]+", text.replace(",", "").replace("\u2212", "-"))[0])


@pytest.mark.parametrize(
    ("study", "title", "name", "column", "published", "within"),
    [
        ("zap", "Users and pregnancies", "Users", "Difference", 256_623, 1),
        ("zap", "Change per woman, by age group", "Adult", "Users", 15, 0.5),
        (
            "zap",
            "Change per woman, dividing by a growing number of adolescents",
            "Adolescents",
            "Unplanned pregnancies averted",
            -11,
            0.5,
        ),
        ("zap", "Deaths averted", "Maternal, fetal and", "Difference", 2950, 1),
        ("zap", "Costs and savings", "Care saved", "ISP", 7_403_364, 1),
        (
            "zap",
            "Cost of each further pregnancy or DALY averted",
            "All women",
            "Implementation",
            111,
            0.5,
        ),
        (
            "zap",
            "Cost of each further pregnancy or DALY averted",
            "All women",
            "Net cost per DALY",
            0.6,
            0.05,
        ),
        ("zap", "Change in the share using each modern method", "Pill", "Change", 18, 0.5),
        (
            "zap",
            "Three estimates of fertility, by wealth quintile",
            "Poorest",
            "Aggressive",
            5.3,
            0.05,
        ),
        (
            "ethiopia-contraception",
            "Cost for each woman",
            "Standard deviation",
            "Use as in 2016",
            64,
            0.5,
        ),
        ("ethiopia-contraception", "Change in events", "Gambela", "Abortions", -427, 8.54),
        ("ethiopia-contraception", "Average cost a year", "Tigray", "Scale up", 1_113_000, 11_600),
        (
            "ethiopia-rotavirus",
            "Net health of each programme, against no vaccination",
            "Richest",
            "Standard",
            -2211,
            1,
        ),
        (
            "ethiopia-pneumonia",
            "Cost per life year and per death averted",
            "Addis Ababa",
            "The provider's cost per life",
            26.15,
            0.1,
        ),
        (
            "ethiopia-pneumonia",
            "Three ways to scale up, for the whole country",
            "Provider cost",
            "Scale-up in all",
            1.3e9,
            0.05e9,
        ),
        (
            "uganda-contraception",
            "Cost of each gain, to society and to the government",
            "Pregnancies",
            "Cost to the government",
            32,
            1.1,
        ),
    ],
)
def test_a_papers_figure_is_on_a_tab(study, title, name, column, published, within):
    assert cell(study, title, name, column) == pytest.approx(published, abs=within)


@pytest.mark.parametrize("study", STUDIES)
def test_every_choice_runs_with_no_doubt_of_the_engines_and_every_panel_can_be_made(study):
    document = find_study(study).document
    form = form_of(prepare(document).model, {})
    assert [
        each for each in check_scenario(document) if each not in document["notes"].values()
    ] == []
    assert all(
        each["description"] for each in form["choices"]["As published or corrected?"].values()
    )
    for option in (
        each
        for answers in form["choices"].values()
        for each in answers.values()
        if each["variants"]
    ):
        view = {key: option[key] for key in ("group", "strategy")}
        run = told(study, view, variants=option["variants"])
        assert set(run.result["warnings"]) <= set(run.model.scenario.notes.values()), option
        assert "cannot be shown" not in str(account_of(run)["tabs"]), option
    base = told(study)
    for name in charts_of(base.model, base.analysis):
        assert (
            not name.startswith("panel-")
            or "rect" in str(spec := chart_spec(base, name))
            or "line" in str(spec)
            or "point" in str(spec)
        ), name


@pytest.mark.parametrize("study", STUDIES)
def test_a_note_is_at_most_two_short_sentences(study):
    document = find_study(study).document
    notes = [document, *(each["patch"] for each in document["variants"].values())]
    for text in (text for each in notes for text in each.get("notes", {}).values() if text):
        sentences = re.split(r"(?<=\.) (?=[A-Z])", text)
        assert len(sentences) <= 2, text
        assert max(len(each.split()) for each in sentences) <= 28, text


@pytest.mark.parametrize(
    ("study", "parts"),
    [
        (
            "zap",
            [
                "41,200 more unplanned pregnancies a year",
                "257,000 more users",
                "2,950 more maternal, fetal and neonatal deaths",
            ],
        ),
        (
            "ethiopia-contraception",
            ["For the national model", "Target for contraceptive use is 55%", "in all 11 regions"],
        ),
        ("uganda-contraception", ["Society's costs", "a population of 100,000"]),
        ("ethiopia-rotavirus", ["once aversion to inequality passes 5.6"]),
        (
            "ethiopia-pneumonia",
            ["112,000 deaths", "1.32 billion USD", "lowest in Addis Ababa, Dire Dawa and Gambela"],
        ),
    ],
)
def test_a_study_opens_on_its_own_answer(study, parts):
    text = plain(answer_of(told(study))["sentences"])
    assert [each for each in parts if each not in text] == []


def test_a_future_leaves_the_calibrated_periods_at_their_published_figures():
    answers = find_study("zap").document["presentation"]["choices"]["Time frames to compare"]
    for option in answers.values():
        outcomes = told("zap", variants=option.get("variants", [])).result["tables"]["outcomes"]
        found = [
            row(outcomes, outcome="averted", group="all_women", strategy=each)["total"]
            for each in ("pre_isp", "isp")
        ]
        assert found == pytest.approx([205_628, 246_779], abs=1)


def test_ranked_is_suggested_just_when_more_coverage_lowers_protection():
    def suggests(values, *variants):
        run = told("zap", variants=["custom_future", *variants], values=values, spread="follow")
        return any("'ranked'" in each for each in run.result["warnings"])

    strong = {
        "penetration[implant, custom, public]": 0.98,
        "utilization[implant, all_women, custom, public]": 0.98,
    }
    weak = strong | {"utilization[natural, all_women, custom, public]": 0.5}
    assert [suggests({}), suggests(strong), suggests(weak), suggests(weak, "ranked")] == [
        False,
        False,
        True,
        False,
    ]


def test_notes_show_only_in_their_views():
    def caveats(**view):
        return " ".join(answer_of(told("zap", view))["caveats"])

    assert ["population growth" in caveats(), "adolescent" in caveats()] == [True, False]
    own = caveats(group="adolescents")
    assert ["population growth" in own, "11% fewer" in own] == [False, True]


def test_a_future_that_adds_pregnancies_is_not_called_the_best():
    run = told(
        "zap",
        {"strategy": "custom"},
        variants=["custom_future", "against_isp"],
        values={"utilization[natural, all_women, custom, public]": 0.6},
        spread="follow",
    )
    found = answer_of(run)
    assert (
        row(
            run.result["tables"]["differences"],
            outcome="unplanned",
            strategy="custom",
            group="overall",
        )["total"]
        > 0
    )
    assert found["sentences"][0].startswith("Your edit raises coverage but lowers protection")
    assert "Most effective method first" in found["caveats"][0] + found["caveats"][1]
    assert not re.search("dominated|best at", plain(found["sentences"]))


def test_pneumonias_national_tables_keep_their_names_and_sense_in_a_regions_view():
    tabs = account_of(told("ethiopia-pneumonia", {"group": "Afar"}))["tabs"]
    assert tabs["Scenarios"][0] == blocks("ethiopia-pneumonia")[tabs["Scenarios"][0]["title"]]
    assert (
        50 < cell("ethiopia-pneumonia", "Outcomes side by side", "Life expectancy", "Coverage") < 70
    )
    assert {each[-1] for each in tabs["Findings"][0]["rows"][:-1]} == {"More treatment"}


def test_variants_that_exclude_each_other_earn_a_warning_and_others_none():
    def warned(*variants):
        return [
            each
            for each in told("ethiopia-rotavirus", variants=variants).result["warnings"]
            if "exclude" in each
        ]

    (warning,) = warned("threshold_10", "threshold_255")
    assert "'threshold_255' wins" in warning
    assert "exclude each other" in str(
        told("zap", variants=["more_long_acting", "new_methods"]).result["warnings"]
    )
    assert warned("threshold_10", "corrected", "burden_equal") == []


def test_a_region_gets_the_offer_and_not_a_package():
    for job in (
        {"view": {"group": "Oromia"}},
        {"view": {"group": "Afar"}, "analysis": {"type": "psa", "iterations": 100}},
        {"analysis": {"type": "scale_up", "budget": 1e8}},
    ):
        account = account_of(told("ethiopia-pneumonia", **job))
        text = str([account["headline"], account["tabs"]["Findings"]])
        assert ("More treatment" in text, "Scale-up in" in text) == (True, False)


@pytest.mark.parametrize("target", [0.3, 0.4, 0.5])
def test_a_coverage_target_is_nearly_reached(target):
    """The thesis's own 55% gives 52%, so the gap may be as wide as that."""
    result = told("ethiopia-contraception", values={"coverage_target": target}).result
    reached = row(
        result["tables"]["outcomes"], outcome="prevalence", group="National", strategy="scale_up"
    )["value"]
    assert target - 0.03 < reached < target
    assert any("check the prevalence" in each for each in result["warnings"])
