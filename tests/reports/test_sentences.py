"""What each analysis says, on models small enough to work out by hand."""

import re
from pathlib import Path

import pytest

import reports
from core.analyses import ANALYSES
from core.studies import find_study
from reports.analyses import TELLINGS
from reports.answer import answer_of
from reports.drawing import chart_spec
from reports.words.catalogue import entry
from tests.support.models import (
    LINEAR,
    choice,
    decision,
    dying,
    earning,
    grid,
    normal,
    run,
    span,
    two_groups,
)
from tests.support.subjects import answer, plain, said, subject, subject_of_case


def in_qalys(model, unit="QALYs", **health):
    outcomes = model["outcomes"] | {
        "health": model["outcomes"]["health"] | {"unit": unit, **health}
    }
    return model | {"currency": "USD", "outcomes": outcomes}


def study(name):
    return find_study(name).document


def test_every_analysis_has_a_file_of_its_own_that_tells_it():
    assert set(TELLINGS) == set(ANALYSES)
    for name, telling in TELLINGS.items():
        assert telling.finding.__module__ == f"reports.analyses.{name}"
        assert entry(f"{name}.question").endswith("?")


def test_nothing_in_reports_knows_a_study_by_name():
    source = "".join(
        each.read_text(encoding="utf-8")
        for each in Path(reports.__file__).parent.rglob("*.*")
        if each.suffix != ".pyc"
    )
    assert not re.search("zap|ethiopia|uganda|rotavirus|pneumonia|sicker", source, re.IGNORECASE)


def test_every_check_of_the_audit_has_its_words():
    assert {row["check"] for row in run(dying(), "audit").tables["checks"]} == set(
        entry("audit.faults")
    )


@pytest.mark.parametrize(
    ("cost", "effect", "best", "told"),
    [
        (
            150,
            2,
            "New",
            "gains 2 QALYs per person. It costs 150 USD more per person, which is 75 USD per QALY.",
        ),
        (
            150,
            1,
            "Old",
            "gains 1 QALY per person. It costs 150 USD more per person, which is 150 USD per QALY.",
        ),
        (
            -5,
            1,
            "New",
            "gains 1 QALY per person. It saves 5 USD per person. Old is dominated: New does more for less.",
        ),
        (
            5,
            -2,
            "Old",
            "loses 2 QALYs per person. It costs 5 USD more per person. It is dominated: Old does more",
        ),
        (-50, -1, "Old", "It saves 50 USD per person, which is 50 USD for each QALY given up."),
        (-500, -1, "New", "It saves 500 USD per person, which is 500 USD for each QALY given up."),
        (0, 1, "New", "It costs the same. Old is dominated: New does more for the same cost."),
        (5, 0, "Old", "makes no difference to QALYs. It costs 5 USD more"),
        (100, 1, "Old", "At that threshold, New is just as good."),
    ],
)
def test_each_quadrant_of_the_plane(cost, effect, best, told):
    text = said(in_qalys(decision(cost, effect)))
    assert text.startswith(best)
    assert "the best buy at a threshold of 100 USD per QALY" in text
    assert told in text


def test_harms_are_averted_and_never_given_up():
    assert (
        "averts 2 DALYs per person. It costs 150 USD more per person, which is 75 USD per DALY averted."
        in said(in_qalys(decision(150, -2), "DALYs", better="lower"))
    )
    found = answer_of(subject_of_case("headline-level-and-daly-wording"))
    assert "It saves 50 USD per person, which is 500 USD for each extra DALY." in found["sentences"]
    assert "middle 99.5% of 2,000 draws" in found["basis"]["lines"]["Figures"]
    assert [each["low"] for each in found["figures"] if "DALY" in each["label"]] == [None, None]


def test_years_are_years_of_something():
    assert "75 USD per year of health" in said(in_qalys(decision(150, 2), "years"))
    assert "75 USD per life year" in said(in_qalys(decision(150, 2), "years", label="Life years"))


def test_a_dominated_strategy_is_called_so_even_when_the_view_asks_about_it():
    """The ICERs are those of Alarid-Escudero et al. (2023), to the digits that the engine's tests hold."""
    found = answer(study("sick-sicker"), view={"strategy": "a"})
    text = plain(found["sentences"])
    assert text.startswith(
        "At a threshold of 100,000 USD per QALY, the best buy is Treatment B, and not Treatment A."
    )
    assert "from Treatment B to A and B costs 126,000 USD per QALY" in text
    assert found["decision"] == {"best": "b", "dominated": ["a"]}


def test_with_no_threshold_each_step_has_its_price_and_none_is_the_best():
    found = answer(in_qalys(choice(None, none=(0, 0), low=(10, 1), waste=(25, 1.1), high=(40, 2))))
    assert plain(found["sentences"]).startswith(
        "None costs least, and the step up to Low costs 10 USD per QALY. "
        "The step up from Low to High costs 30 USD per QALY. Waste is extendedly dominated"
    )
    assert found["decision"] == {"best": None, "dominated": ["waste"]}


def test_totals_are_told_wherever_there_is_a_population():
    assert (
        "gains 1,000 QALYs in total. It costs 120,000 USD more, which is 120 USD per QALY."
        in said(in_qalys(two_groups()))
    )
    assert said(in_qalys(two_groups()), view={"group": "Poor"}).startswith(
        "For Poor, New is the best buy"
    )


def test_pneumonia_says_how_many_deaths_are_averted():
    assert "112,000 deaths before age five" in said(study("ethiopia-pneumonia"))


def test_costs_alone_one_strategy_and_no_comparison():
    costs = decision(-5, 0, currency="GBP")
    costs["comparisons"]["payer"] = {"cost": "cost", "comparator": "old"}
    assert said(costs).startswith("New is the cheapest. Against Old, New saves 5 GBP per person.")
    assert said(in_qalys(choice(only=(7, 2)))).startswith(
        "Only is the only strategy: it costs 7 USD and comes to 2 QALYs"
    )
    assert "Every strategy gives 3 years per person over 3 years." in said(dying(0))


def test_a_view_of_the_comparator_and_an_outcomes_own_unit():
    assert "Against Usual, New gains 0.2 QALYs" in plain(
        answer_of(subject_of_case("headline-says-one-strategy"))["sentences"]
    )
    assert "50 thousand USD more per person, which is 250 thousand USD per QALY" in plain(
        answer_of(subject_of_case("headline-wrong-money-unit"))["sentences"]
    )


def test_a_psa_keeps_the_base_cases_figures_and_says_where_the_draws_disagree():
    """The cost is 50 in the base case, and 50 + 100 x 1 on average."""
    model = in_qalys(decision("50 + 100 * z * z", 1, parameters={"z": normal(0, 1)}))
    found = answer(model, "psa", iterations=4000)
    text = plain(found["sentences"])

    assert found["decision"]["best"] == "old"
    assert found["decision"]["probability"] == pytest.approx(0.4795, abs=0.03)  # P(|z| > 0.707)
    assert "The base case alone would pick New, and not Old." in text
    assert re.search(r"is 50 in the base case, but 1[45]\d USD on average", text)
    assert [each["value"] for each in found["figures"]] == [1, 50, 50]


@pytest.mark.parametrize("threshold", [100, None])
@pytest.mark.parametrize(
    ("cost", "effect", "belied"),
    [
        ("500 * z * z", "z * z", "same cost and|makes no difference"),
        ("500 * z * z - 50", 1, "It saves 50|gains 1 QALY"),
        (50, "1 - 3 * z * z", "gains 1 QALY"),
    ],
)
def test_what_the_draws_belie_is_said_of_the_base_case_alone(cost, effect, belied, threshold):
    model = in_qalys(decision(cost, effect, threshold, parameters={"z": normal(0, 1)}))
    sentences = answer(model, "psa", iterations=500)["sentences"]

    first = next(each for each in sentences if re.search(belied, plain([each])))
    assert first.startswith("In the base case: ")
    assert "has the same cost and effect" not in plain(sentences)


def test_twins_do_not_split_their_chance():
    model = choice(usual=(0, 0), a=("price", 1), b=("price", 1)) | {
        "parameters": {"price": normal(5, 1)}
    }
    text = said(model, "psa", iterations=20)
    assert (
        "A is the best buy at a threshold of 100 per unit of health, and is best in every draw."
        in text
    )
    assert "B has the same cost and effect as A." in text


def test_one_way_names_the_inputs_that_can_change_the_choice():
    found = answer(LINEAR, "one_way")
    assert found["decision"] == {"best": "new", "decisive": ["gain", "price"]}
    assert "With Gain at \u22121, the choice is Old, and not New." in plain(found["sentences"])
    steady = decision("price", 2, parameters={"price": span(100, 50, 150)})
    assert said(steady, "one_way").startswith(
        "New stays the best at both ends of the range of Price, the only input"
    )


def test_a_threshold_is_told_in_the_users_unit_and_is_no_warning():
    model = decision(30, "works", parameters={"works": span(0.5, 0.1, 0.9) | {"unit": "share"}})
    assert said(model, "threshold", parameter="works").startswith(
        "Old is the best while Works is below 30%, and New once it is above."
    )
    found = answer(model, "threshold", parameter="works", low=0.4)
    assert plain(found["sentences"]).startswith(
        "New is the best for every value of Works from 40% to 90%."
    )
    assert found["caveats"] == []


def test_two_way_tells_where_the_choice_changes_or_what_the_ratio_spans():
    axes = {
        "x": {"parameter": "price", "steps": 8},
        "y": {"parameter": "gain", "low": 1, "steps": 3},
    }
    assert (
        "With Gain at 2, the best changes from New to Old as Price goes from 150 to 200."
        in said(LINEAR, "two_way", **axes)
    )
    open_ended = decision("price", "gain", None, parameters=LINEAR["parameters"])
    assert said(open_ended, "two_way", **axes).startswith(
        "As Price and Gain move, New costs from 16.7 to 400 per"
    )


def test_variants_that_change_the_choice_are_named_and_a_correction_is_the_first_caveat():
    variants = {
        name: {"patch": {"parameters": {"price": price}}}
        for name, price in (("cheap", 20), ("corrected", 300))
    }
    model = decision(
        "price", 2, parameters={"price": 100}, variants=variants, notes={"n": "A note."}
    )
    found = answer(model, "variants")

    assert found["decision"] == {"best": "new", "changing": ["corrected"]}
    assert "Under Corrected, the best is Old." in plain(found["sentences"])
    first, second = answer(model)["caveats"]
    assert "disagrees. With Corrected: Old is the best buy" in plain([first])
    assert second == "A note."


def test_what_is_worth_learning():
    """Net benefit is normal(0, 50), so knowing the price is worth 50 / sqrt(2 pi) = 19.9."""
    model = decision(
        "price + 0 * idle", 1, parameters={"price": normal(100, 50), "idle": normal(0, 1)}
    )
    found = answer(model, "evppi", iterations=4000)
    assert found["decision"]["worth_learning"] == ["price"]
    assert found["figures"][0]["value"] == pytest.approx(19.9, rel=0.08)
    assert plain(found["sentences"]).startswith("Research on Price is worth most: up to ")


def test_a_calibration_tells_the_model_after_its_fit_and_so_does_one_stored_without_fitted_tables():
    told = subject_of_case("calibration-headline-is-unfitted")
    found = answer_of(told)
    assert found["decision"]["best"] == "new"
    assert found["figures"][-1]["value"] == pytest.approx(250)

    del told.result["tables"]["fitted_outcomes"], told.result["tables"]["fitted_comparisons"]
    assert answer_of(type(told)(told.model, told.result))["sentences"] == found["sentences"]


def test_an_audit_names_the_gravest_fault():
    model = dying(parameters={"unused": 1})
    model["markov"]["states"]["dead"] = {"rewards": {"years": 1}}
    found = answer(model, "audit")
    assert "the gravest is that the dead go on earning" in found["sentences"][0]
    assert "parameters_used" in found["decision"]["failed"]


def test_equity_is_judged_at_the_jobs_own_threshold():
    found = answer_of(subject_of_case("equity-headline-wrong-threshold"))
    assert plain(found["sentences"]).startswith(
        "Once its cost is counted, New leaves S and N better off and none worse off, "
        "and overall means a net gain of 600 QALYs."
    )
    assert "New is preferred to Usual at every aversion" in plain(found["sentences"])
    assert (found["decision"]["best"], found["basis"]["threshold"], found["caveats"]) == (
        "new",
        100,
        [],
    )


def test_a_plan_is_stated_with_its_cost_and_what_it_buys():
    found = answer(in_qalys(two_groups()), "scale_up", budget=100_000)
    assert plain(found["sentences"]).startswith(
        "100,000 USD pays for Poor only, and gains 900 QALYs. All the health on offer would take 120,000 USD. "
        "The plan costs 72,000 USD more than Old in total. The plan leaves out Rich."
    )
    assert found["decision"]["funded"] == ["Poor"]


def test_a_region_is_not_said_to_get_a_national_package():
    assert "most cost-effective regions" not in said(
        study("ethiopia-pneumonia"), "scale_up", budget=1e8
    )


def test_a_budget_and_a_league():
    found = answer(in_qalys(two_groups()), "budget", years=3, uptake=[0.1, 0.5, 1])
    assert plain(found["sentences"]).startswith(
        "New costs 12,000 USD more in the first year and 120,000 USD more in the last, or 192,000 USD more in all."
    )
    assert found["decision"]["total"] == pytest.approx(192_000)
    league = answer(two_groups(), "league")
    assert "It is worth it for Poor. For Rich, Old stays the best." in plain(league["sentences"])
    assert "It is for 1,000 people each year" in plain(found["sentences"])
    assert league["decision"]["funded"] == ["Poor"]


def test_a_note_is_a_caveat_only_in_the_views_that_it_bears_on():
    model = two_groups() | {
        "notes": {"n": "Few were surveyed."},
        "presentation": {"notes": {"n": {"groups": ["Poor"]}}},
    }
    assert [answer(model, view={"group": each})["caveats"] for each in ("Poor", "Rich")] == [
        ["Few were surveyed."],
        [],
    ]


def test_the_basis_counts_changed_inputs():
    model = decision("price", 2, parameters={"price": grid("strategy", {"old": 1, "new": 2})})
    basis = answer_of(subject(model, values={"price[new]": 3}))["basis"]
    assert (basis["changed_inputs"], basis["lines"]["Inputs"][:15]) == (1, "1 input differs")


def test_a_best_buy_that_harms_says_so_first():
    assert said(decision(-500, -1)).startswith("New does less for health, but saves enough")


def test_rounding_hides_no_reason_and_shows_no_noise():
    assert "which is 100.04 USD per QALY" in said(in_qalys(decision(100.04, 1)))
    free = decision("price - 0.1 - 0.2 + 0.3", 1, parameters={"price": span(20, -50, 70)})
    assert "while Price is below 0, and" in said(
        free, "threshold", parameter="price", target="cost"
    )


def test_a_tornado_of_some_inputs_does_not_speak_for_the_others():
    found = answer(
        LINEAR | {"parameters": LINEAR["parameters"] | {"price": span(100, 90, 110)}},
        "one_way",
        parameters=["price"],
    )
    assert "the only input that was moved" in found["sentences"][0]
    assert found["caveats"] == ["Just some of the inputs were moved. Others may change the choice."]


def test_a_variant_in_other_units_is_not_set_beside_the_rest():
    patches = {
        "dear": {"parameters": {"price": 120}},
        "euros": {"currency": "EUR", "parameters": {"price": 2}},
    }
    model = decision(
        "price",
        2,
        parameters={"price": 100},
        variants={name: {"patch": each} for name, each in patches.items()},
    )
    text = said(in_qalys(model), "variants")
    assert "costs from 50 to 60 USD per QALY" in text
    assert "The figures under Euros are in other units" in text


def test_a_plan_says_what_was_fixed_and_what_is_dearer_than_the_threshold():
    text = said(two_groups(), "scale_up", budget=200_000, fixed={"Rich": "new"})
    assert "For Rich, the plan pays more than the threshold" in text  # 480 against 100
    assert "The choice for Rich was fixed beforehand." in text


def test_the_only_strategy_has_its_interval():
    model = choice(only=("price", 2)) | {"parameters": {"price": normal(100, 10)}}
    cost = answer(model, "psa", iterations=4000)["figures"][-1]
    assert (cost["low"], cost["high"]) == pytest.approx((80.4, 119.6), abs=1.5)


@pytest.mark.parametrize(
    ("currency", "unit", "told"),
    [
        ("\u00a3", "mmHg", "\u00a31.5 million per mmHg of health"),
        ("thousand ZAR", "%", "1,500,000 thousand ZAR per percentage point of health"),
    ],
)
def test_units_that_are_no_plural(currency, unit, told):
    assert told in said(in_qalys(decision(3e6, 2), unit) | {"currency": currency})


def test_a_share_that_is_called_a_percentage_is_a_caveat():
    parameters = {"works": {"value": 0.12, "unit": "%"}}
    assert (
        "no formula divides by 100"
        in answer(decision(5, "works", parameters=parameters))["caveats"][0]
    )
    assert answer(decision(5, "works / 100", parameters=parameters))["caveats"] == []


def with_a_gap(cost):
    """The model is undefined while x is between 4 and 6."""
    return decision(f"{cost} + 0 * sqrt(abs(x - 5) - 1)", 1, parameters={"x": span(1, 0, 10)})


def test_no_choice_is_said_to_hold_for_values_that_could_not_be_run():
    hidden = said(with_a_gap("20 * x"), "threshold", parameter="x")
    assert hidden.startswith("The choice changes from New to Old as X goes from 0 to 10, but where")
    assert said(with_a_gap("x"), "threshold", parameter="x").startswith(
        "New is the best for every value of X that could be run. Some values from 0 to 10 make"
    )


def test_an_input_whose_ends_both_fail_is_not_said_to_change_nothing():
    model = decision("sqrt(1 - abs(x - 5))", 1, parameters={"x": span(5, 0, 10)})
    assert said(model, "one_way").startswith("How much X matters is not known")


@pytest.mark.parametrize(
    ("strategy", "why"),
    [
        ("dear", "The step up from Best to Dear costs 110 per unit of health."),
        ("cheap", "The step up from Cheap to Best costs 30 per unit of health."),
        ("poor", "Poor is dominated: Best does more for less."),
    ],
)
def test_a_strategy_that_beats_the_comparator_but_not_the_best_is_told_why_at_once(strategy, why):
    model = choice(old=(0, 0), cheap=(10, 1), best=(40, 2), dear=(150, 3), poor=(60, 1.5))
    sentences = answer(model, view={"strategy": strategy})["sentences"]
    assert plain(sentences[1:2]) == why
    assert plain(sentences).count(why) == 1


@pytest.mark.parametrize(("budget", "is_short"), [(1000, True), (5000, False)])
def test_a_plan_that_saves_only_later_says_if_its_cash_passes_the_budget(budget, is_short):
    rewards = {"cost": "strategy.new * if(cycle < 2, 100, -100)", "health": "strategy.new"}
    model = earning(rewards, cycles=6, correction="start") | {
        "groups": {"North": {}, "South": {}},
        "population": 10,
        "currency": "USD",
        "comparisons": {"payer": {"cost": "cost", "effect": "health", "comparator": "old"}},
    }
    first = answer(model, "scale_up", budget=budget)["sentences"][0]
    assert ("needs 4,000 USD in cash" in first) is is_short  # 20 people, at 100 for two years


def test_a_group_that_a_strategy_passes_over_is_told_so_with_no_figures_of_zero():
    model = decision("10 * group.North", "group.North", groups={"North": {}, "South": {}})
    found = answer(model, view={"group": "South"})
    assert "New changes nothing for South" in plain(found["sentences"])
    assert found["figures"] == []


def test_the_tornado_draws_an_input_that_changes_the_choice_through_another_strategy():
    model = choice(old=(0, 0), best=(40, "gain"), rival=("price", 3))
    model["parameters"] = {"gain": span(2, 1.9, 2.1), "price": span(200, 100, 300)}
    told = subject(model, analysis={"type": "one_way"})
    assert answer_of(told)["decision"]["decisive"] == ["price"]
    assert "Changes the choice" in str(chart_spec(told, "tornado"))


@pytest.mark.parametrize("threshold", [None, 100])
def test_a_corrected_model_with_thrice_the_gain_is_not_said_to_change_the_choice(threshold):
    variants = {"corrected": {"patch": {"parameters": {"gain": 6}}}}
    model = decision(50, "gain", threshold, parameters={"gain": 2}, variants=variants)
    (caveat,) = answer(model, view={"about": "outcomes"})["caveats"]
    assert plain([caveat]).startswith(
        "The corrected model gives other figures. With Corrected: New gains 6"
    )
