"""What the pages are told of a model before any job: its questions, inputs and answer so far."""

from itertools import product

import pytest

from core.limits import DEFAULT_LIMITS
from core.runs import check_scenario, prepare
from core.studies import find_study, list_studies
from reports.account import account_of
from reports.answer import answer_of
from reports.drawing import chart_spec
from reports.steps.draft import Draft
from reports.steps.outline import outline_of
from reports.steps.sections import sections_of
from reports.steps.so_far import so_far
from reports.words.plainly import plainly
from tests.support.edits import document_of
from tests.support.models import LINEAR, choice, decision, dying, normal, span, two_groups
from tests.support.subjects import plain, subject

STUDIES = [each.id for each in list_studies()]


def draft(source, values=None, view=None, limits=DEFAULT_LIMITS, **job):
    return Draft(
        document=document_of(source), limits=limits, values=values or {}, view=view or {}, **job
    )


def questions(source, **job):
    return {each["id"]: each for each in outline_of(draft(source, **job))["questions"]}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (dying(), "outcomes"),
        (LINEAR, "deterministic outcomes budget one_way"),
        (two_groups(), "deterministic outcomes scale_up budget"),
        ("sick-sicker", "deterministic outcomes budget psa one_way evppi"),
        ("ethiopia-pneumonia", "deterministic outcomes scale_up equity budget psa one_way evppi"),
    ],
)
def test_just_the_questions_that_apply_are_offered(source, expected):
    assert " ".join(questions(source)) == expected


def test_a_question_asks_for_just_what_it_lacks_and_keeps_to_the_limits():
    def needed(question):
        return [each["option"] for each in question["settings"] if each["needed"]]

    few = DEFAULT_LIMITS.model_copy(update={"max_iterations": 3000})
    assert needed(questions(two_groups())["scale_up"]) == ["budget"]
    assert needed(questions(two_groups())["budget"]) == []
    assert needed(questions(LINEAR)["budget"]) == ["entrants"]
    assert questions("sick-sicker", limits=few)["psa"]["analysis"]["iterations"] == 2000
    assert {"equity", "league", "scale_up"}.isdisjoint(outline_of(draft("sick-sicker"))["analyses"])


@pytest.mark.parametrize("study", STUDIES)
def test_every_question_of_a_study_is_answered_and_drawn_for_one_of_its_groups(study):
    group = next(iter(find_study(study).document.get("groups", ["overall"])))
    for question in questions(study, view={"group": group}).values():
        options = question["analysis"] | {
            each["option"]: 1e6 for each in question["settings"] if each["needed"]
        }
        if question["id"] != "evppi":  # slow, and its answer has tests of its own
            options |= {"iterations": 100} if "iterations" in options else {}
            told = subject(
                find_study(study).document,
                {"group": group, "about": question["about"]},
                analysis=options,
            )
            blocks = account_of(told, "Findings")["tabs"]["Findings"]
            assert [chart_spec(told, each["chart"]) for each in blocks if each["chart"]], question


def test_whether_it_is_worth_it_is_told_before_the_outcome_that_a_scenario_leads_with():
    opening = outline_of(draft("ethiopia-pneumonia", {}))["questions"][0]
    model = document_of("ethiopia-pneumonia")
    unasked, asked = (answer_of(subject(model, view)) for view in ({}, {"about": opening["about"]}))
    assert "averts 112,000 deaths" in unasked["sentences"][0]
    assert "is the best buy" in asked["sentences"][0]
    assert "averts 112,000 deaths" in asked["sentences"][1]


def test_what_changes_and_how_sure_each_have_an_answer_of_their_own():
    model = decision("price", "gain", parameters={"price": 120, "gain": normal(200, 1.5)})
    model["outcomes"]["health"]["unit"] = "QALYs"
    del model["comparisons"]["payer"]["threshold"]
    changes = answer_of(subject(model, {"about": "outcomes"}))
    sure = answer_of(
        subject(model, {"about": "uncertainty"}, analysis={"type": "psa", "iterations": 2000})
    )

    assert changes["question"] == "What does it change?"
    assert plain(changes["sentences"]).startswith(
        "Against Old, New means 200 more QALYs per person. It costs 120"
    )
    assert "In 95% of draws, New means 197 to 203 more QALYs" in plain(sure["sentences"][:1])


@pytest.mark.parametrize("study", STUDIES)
def test_the_sections_have_a_box_for_every_cell_though_an_element_is_in_no_section(study):
    document = find_study(study).document
    for section in document.get("presentation", {}).get("sections", {}).values():
        section.get("only", {}).get("method", [None]).pop()
    found = sections_of(draft(document))

    def combinations(name, only):
        by = found["inputs"][name]["by"]
        names = {
            each: [element["name"] for element in found["dimensions"][each]["elements"]]
            for each in by
        }
        return {(name, *keys) for keys in product(*(only.get(each, names[each]) for each in by))}

    parts = [
        part for title, some in found["sections"].items() if title != "Key inputs" for part in some
    ]
    shown = set().union(*(combinations(**part) for part in parts))
    assert shown == set().union(*(combinations(name, {}) for name in found["inputs"]))


@pytest.mark.parametrize("cell", [float, lambda value: span(value, value / 2, 2 * value)])
def test_the_inputs_that_move_the_answer_most_come_first_with_or_without_ranges(cell):
    parameters = {f"cost_{at}": cell(float(at)) for at in range(1, 11)}
    found = sections_of(draft(decision(" + ".join(parameters), 1, parameters=parameters)))
    assert [each["name"] for each in found["sections"]["Key inputs"]] == [
        f"cost_{at}" for at in range(10, 4, -1)
    ]


def test_the_answer_so_far_has_before_and_after_and_sets_aside_what_has_no_place():
    edited = draft(two_groups(), {"cost_each": 60, "gain[Middle]": 2}, {"group": "Middle"})
    found = so_far(edited, None)

    assert [[line["value"] for line in found[when]["lines"]] for when in ("before", "now")] == [
        [1000, 120_000, 120],
        [1000, 60_000, 60],
    ]
    assert outline_of(edited)["set_aside"] == [
        {"address": "gain[Middle]", "text": "Gain (Middle): 2"}
    ]


@pytest.mark.parametrize(
    ("study", "values", "address", "text"),
    [
        ("sick-sicker", {"cost_b": -5}, "cost_b", "“Cost of treatment B” has the value -5"),
        (
            "ethiopia-pneumonia",
            {"baseline_coverage[Afar]": 1.2},
            "baseline_coverage[Afar]",
            "would be 120%",
        ),
        (
            "ethiopia-pneumonia",
            {"urban_cost": 50, "infant_mortality[Afar]": 3000, "infant_mortality[Tigray]": 40},
            "infant_mortality[Afar]",
            "(Afar)” at 3,000, the probability of going from state “Alive” to “Dies” is 300% at cycle 0",
        ),
        ("ethiopia-contraception", {"cycles": 3.5}, "cycles", "“Yearly cycles” is 3.5."),
    ],
)
def test_a_problem_is_told_in_labels_and_units_with_advice_that_a_page_can_follow(
    study, values, address, text
):
    (problem,) = so_far(draft(study, values), None)["problems"]
    assert problem["address"] == address
    assert text in problem["text"]
    assert not any(each in problem["text"] for each in ("_", "'", "/", "another distribution"))


@pytest.mark.parametrize(
    ("study", "variants", "values"),
    [
        (
            "zap",
            ["custom_future", "against_isp", "corrected"],
            {"penetration[implant, custom, public]": 0.8},
        ),
        ("ethiopia-rotavirus", ["by_sex", "threshold_255"], {"effectiveness": 0.6}),
        (
            two_groups() | {"variants": {"dear": {"patch": {"parameters": {"cost_each": 200}}}}},
            ["dear"],
            {"gain[Rich]": 1},
        ),
    ],
)
def test_a_saved_draft_runs_as_it_was_seen_and_knows_just_its_edits(study, variants, values):
    seen = prepare(document_of(study), variants=variants, values=values, spread="follow")
    document, origin = seen.revision.to_save("Mine")
    saved = prepare(document, ancestor=origin).execute()

    assert (saved.tables, saved.warnings) == ((ran := seen.execute()).tables, ran.warnings)
    assert saved.provenance["origin"]["changed_inputs"] == 1
    assert set(variants).isdisjoint(document["variants"])
    notes = [
        *document.get("notes", {}).values(),
        *document.get("presentation", {}).get("study_notes", {}).values(),
    ]
    assert [each for each in check_scenario(document, ancestor=origin) if each not in notes] == []


def test_an_edit_that_is_for_another_group_or_that_overrules_a_choice_is_pointed_out():
    model = two_groups() | {"variants": {"dear": {"patch": {"parameters": {"cost_each": 200}}}}}
    values = {"cost_each": 1, "gain[Rich]": 1, "people[Rich]": 5, "people[Poor]": 5}
    found = outline_of(draft(model, values, {"group": "Poor"}, variants=["dear"]))
    assert (found["for_other_groups"], found["overruling"]) == (["Gain (Rich)"], ["Cost each"])


@pytest.mark.parametrize(
    ("source", "job", "start"),
    [
        (
            "ethiopia-pneumonia",
            {"variants": ["corrected"]},
            "Coverage as now is the best buy",
        ),
        (
            decision(50, 1, threshold="wtp", parameters={"wtp": span(100, 10, 1000)}),
            {"analysis": {"type": "threshold", "parameter": "wtp"}},
            "Wtp sets the threshold, which this analysis holds at 100",
        ),
    ],
)
def test_a_first_sentence_cannot_pass_for_an_answer_that_it_is_not(source, job, start):
    assert plain(answer_of(subject(document_of(source), **job))["sentences"]).startswith(start)


def test_a_plan_says_what_it_passes_over_and_that_savings_come_late():
    def plan(study, budget):
        return answer_of(
            subject(document_of(study), analysis={"type": "scale_up", "budget": budget})
        )["sentences"]

    assert "after later savings" in plan("ethiopia-contraception", 1e6)[1]
    assert "goes further without Afar" in plain(plan("ethiopia-pneumonia", 1e8))


WIDE_PRICE = {"parameter": "price", "low": 50, "high": 150}


def test_a_future_is_judged_against_its_comparator_and_not_against_a_period_that_is_past():
    """`then` would be the best by far. `future` gains 1 for a cost that is below 100 in 84% of draws."""
    model = decision(
        0, 0, parameters={"price": normal(90, 10)}, presentation={"baselines": ["then", "old"]}
    )
    model["strategies"] = {"then": {}, "old": {}, "future": {}}
    model["outcomes"]["cost"]["formula"] = "strategy.future * price - 1000 * strategy.then"
    model["outcomes"]["health"]["formula"] = "strategy.future"
    base, drawn = (
        answer_of(subject(model, {"strategy": "future"}, analysis={"type": kind}))["decision"]
        for kind in ("deterministic", "psa")
    )
    assert (base["best"], drawn["best"]) == ("future", "future")
    assert drawn["probability"] == pytest.approx(0.841, abs=0.015)

    for options, told in (
        ({"type": "threshold", "parameter": "price", "low": 50, "high": 150}, "100"),
        ({"type": "two_way", "x": WIDE_PRICE, "y": WIDE_PRICE | {"parameter": "idle"}}, "Future"),
    ):
        model["parameters"]["idle"] = 1
        said = " ".join(
            answer_of(subject(model, {"strategy": "future"}, analysis=options))["sentences"]
        )
        assert told in said
        assert "Then" not in said


def test_a_warning_names_a_place_by_its_labels():
    model = decision(
        1, 1, groups={"all_women": {"label": "All women"}}, dimensions={"method": ["male_condom"]}
    )
    labels = subject(model).label
    assert plainly(
        labels, "'cost' is -3 (male_condom, new, all_women), as all_women has it (so far)."
    ) == ("“Cost” is -3 (Male condom; New; All women), as “All women” has it (so far).")


def test_an_edit_that_changes_the_choice_is_told_with_the_figures_that_it_moved():
    model = choice(old=(0, 0), one=(150, 1), other=("price", 2)) | {"parameters": {"price": 100}}
    found = so_far(draft(model, {"price": 900}), None)
    assert plain([found["reversal"]]).endswith("the best was Other.")
    assert [found[when]["lines"][-1]["value"] for when in ("before", "now")] == [50, 450]
    assert so_far(draft(model, {"price": 120}), None)["reversal"] is None


def test_a_saved_scenario_still_names_the_variants_that_it_was_saved_with():
    document, origin = prepare(document_of("zap"), variants=["aggressive"]).revision.to_save("Mine")
    account = account_of(subject(document, ancestor=origin))
    assert "Aggressive estimate" in account["basis_in_short"][0]
    assert account["tabs"]["Changes"][0]["rows"][0][0] == "Variant: Aggressive estimate"


def test_a_new_threshold_counts_as_a_change():
    patch = {"comparisons": {"payer": {"threshold": 60_000}}}
    account = account_of(subject(LINEAR | {"currency": "KES"}, patch=patch))
    outline = outline_of(draft(LINEAR, patch=patch))
    assert (outline["changes"], outline["threshold"]["before"]) == (1, 100)
    assert so_far(draft(LINEAR, patch={"comparisons": {"payer": {"threshold": 1}}}), None)[
        "reversal"
    ]
    assert account["tabs"]["Changes"][0]["rows"] == [["Threshold", "100 KES", "60,000 KES"]]
