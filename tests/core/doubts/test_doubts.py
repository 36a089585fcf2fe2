"""Models as a hurried economist writes them, each beside a sound one that must earn no warning."""

import pytest

from core.editing.patching import merge_patch
from core.runs import check_scenario, prepare
from core.studies import list_studies
from tests.support.doubts import MONTHLY, PAYER, only_warning, says
from tests.support.edits import standing_notes
from tests.support.models import case, decision, earning, formula, grid, normal, span


def with_places(states=None, events=None, **markov):
    places = {"states": states or {}, "events": events or {}}
    return merge_patch(earning({"cost": 1}, risk=0.1), {"markov": places | markov})


CHECK = {"check": {"rewards": {"cost": 5}, "next": {"alive": 1}}}
SURGERY = {
    "start": {"alive": None, "surgery": 1},
    "states": {"surgery": {"rewards": {"cost": 500}, "next": {"alive": 1}}},
}


@pytest.mark.parametrize(
    ("model", "mention"),
    [
        (with_places(), ""),
        (with_places(cycles=0), "'cycles' is 0"),
        (with_places({"cured": {"rewards": {"cost": 5}}}), "'cost' in 'cured'"),
        (with_places({"cured": {"rewards": {"cost": 0}}}), ""),
        (
            with_places(
                {"alive": {"next": {"fall": 0}}},
                {"fall": {"rewards": {"cost": 5}, "next": {"dead": 1}}},
            ),
            "'fall'",
        ),
        (
            with_places({"dead": {"rewards": {"cost": 5}}}, cycles=1, correction="start"),
            "last cycle",
        ),
        (with_places({"dead": {"rewards": {"cost": 5}}}, cycles=1), ""),
        (with_places(**SURGERY, correction="end"), "'end' leaves out"),
        (with_places(**SURGERY) | PAYER, "counts by half"),
        (with_places(**SURGERY, correction="start") | PAYER, ""),
        (with_places({"dead": {"rewards": {"cost": "cycle == 20"}}}), "test of time"),
        (
            with_places({"dead": {"rewards": {"cost": "state_time >= 3"}, "max_state_time": 2}}),
            "test of time",
        ),
        (with_places({"alive": {"rewards_at_start": {"cost": "cycle < 20"}}}), ""),
        (with_places({"alive": {"max_state_time": 2}}), "makes nobody leave"),
        (
            with_places({"alive": {"next": {"check": "0.5 * (cycle == 5)"}}}, CHECK),
            "'cost' in 'check'",
        ),
        (with_places({"alive": {"next": {"check": "0.5 * (cycle == 4)"}}}, CHECK), ""),
    ],
)
def test_a_reward_that_cannot_count(model, mention):
    assert says(only_warning(model), mention)
    assert says("".join(check_scenario(model)), mention)


@pytest.mark.parametrize(
    ("reward", "correction", "cycles", "mention"),
    [
        ("1000 * (time < 2)", "half_cycle", 5, "1,500, not 2,000"),
        ("1000 * (time <= 2)", "half_cycle", 5, "2,500, not 3,000"),
        ("if(cycle == 0, 900, 0)", "simpson", 4, "300, not 900"),
        ("if(cycle, 0, 900)", "half_cycle", 4, "450, not 900"),
        ("if(cycle == 0, 900, 0)", "end", 4, "0, not 900"),
        ("1000 * (cycle < 2)", "end", 5, "1,000, not 2,000"),
        ("1000 * (state_time < 1)", "life_table", 5, "500, not 1,000"),
        ("1000 * on_treatment", "half_cycle", 5, "1,500, not 2,000"),
        ("lookup(price, time)", "half_cycle", 5, "1,500, not 2,000"),
        ("1000 * (time < 2)", "start", 5, ""),
        ("1000 * (time < 2)", "life_table", 5, ""),
        ("1000 * (cycle <= 2)", "end", 5, ""),
        ("1000 * (time >= 1 and time < 3)", "half_cycle", 5, ""),
        ("1000 * (time < 100)", "half_cycle", 200, ""),
        ("1000 * exp(-time)", "half_cycle", 5, ""),
        ("6000 + 2000 * (cycle == 0)", "half_cycle", 20, "1,000, not 2,000"),
        ("if(cycle > 0, 6000, 8000)", "half_cycle", 20, "1,000, not 2,000"),
        ("6000 + 2000 * (time < 2) * strategy.new", "half_cycle", 40, "3,000, not 4,000"),
        ("0.8 - 0.1 * (time < 3) * strategy.new", "half_cycle", 40, "-0.25, not -0.3"),
        ("if(60 + time < 65, 1000, 2000)", "half_cycle", 10, ""),
        ("if(60 + time < 65, 1000, 2000) * (1 + strategy.new)", "half_cycle", 10, ""),
        ("if(time < 5, 1000, 1001) + exp(-time) * strategy.new", "half_cycle", 10, ""),
    ],
)
def test_a_course_that_a_correction_moves(reward, correction, cycles, mention):
    model = earning({"cost": reward}, cycles, correction=correction) | {
        "dimensions": {"year": [0, 2]},
        "parameters": {"price": grid("year", [1000, 0])},
        "formulas": {"on_treatment": "time < 2"},
    }
    assert says(warning := only_warning(model), mention)
    assert ("rewards_at_start" in warning) == bool(mention)


def test_an_amount_at_the_very_end_is_not_sent_where_it_would_never_count():
    warning = only_warning(earning({"cost": "1000 * (cycle == 5)"}))
    assert "'cycle' 4" in warning
    assert "rewards_at_start" not in warning


@pytest.mark.parametrize(
    ("leaving", "mention"),
    [
        ({"alive": 0.95}, "nearly all leave"),
        ({"alive": 0.5}, ""),
        ({"dead": 0.9, "alive": 0.05}, ""),
    ],
)
def test_a_starting_state_that_most_leave(leaving, mention):
    surgery = {"rewards": {"cost": 500}, "next": leaving | {"surgery": "rest"}}
    model = with_places({"surgery": surgery}, start=SURGERY["start"]) | PAYER
    assert says(only_warning(model), mention)


def test_utility_by_age_in_a_dying_cohort_is_no_course():
    assert only_warning(earning({"qalys": "if(50 + time < 65, 0.85, 0.78)"}, 50, risk=0.08)) == ""


def test_the_reported_courses_earn_that_warning():
    for name in ("half-cycle-shortens-a-course", "two-year-course-budget"):
        assert "rewards_at_start" in case(name)[0].warnings[0]


@pytest.mark.parametrize(
    ("rewards", "markov", "mention"),
    [
        ({"qalys": 0.8}, MONTHLY, "'qalys' in 'alive' is 0.8 a cycle"),
        ({"life_years": 1, "LYs": 1}, MONTHLY, "rewards_per"),
        ({"qalys": "0.8 * cycle_years"}, MONTHLY, ""),
        ({"life_years": 0.0834}, MONTHLY, ""),
        ({"life_months": 1, "visits": 2}, MONTHLY, ""),
        ({"qalys": 0.8}, MONTHLY | {"rewards_per": "year"}, ""),
        ({"qalys": "0.8 * cycle_years"}, MONTHLY | {"rewards_per": "year"}, "twice"),
        ({"qalys": 0.8}, {"cycle_years": 5}, "as if it were one year"),
        ({"qalys": "0.1 * cycle_years"}, {"cycle_years": 5}, ""),
        ({"cost": "fee * strategy.new"}, MONTHLY, "yearly amount 'fee'"),
        ({"cost": "fee / 12"}, MONTHLY, ""),
        ({"cost": 1}, MONTHLY | {"risk": "annual_risk"}, "rescale_prob"),
        ({"cost": 1}, MONTHLY | {"risk": "rescale_prob(annual_risk, 1, cycle_years)"}, ""),
    ],
)
def test_yearly_figures_in_cycles_of_another_length(rewards, markov, mention):
    inputs = {"parameters": {"fee": {"value": 120, "unit": "USD a year"}, "annual_risk": 0.1}}
    assert says(only_warning(earning(rewards, **markov) | inputs), mention)


def test_discounting_that_does_nothing_or_far_too_much():
    tree = case("tree-drops-leaf-payoffs", {"outcomes": {"cost": {"discount": 0.03}}})[0]
    assert "does nothing" in tree.warnings[0]
    model = earning({"cost": 1}) | {
        "parameters": {"r": 3.5},
        "outcomes": {"cost": {"discount": "r"}},
    }
    assert "350% a year" in only_warning(model)


@pytest.mark.parametrize(
    ("name", "record", "mention"),
    [
        ("dalys", {}, "reads like a harm"),
        ("burden", {"unit": "DALYs"}, "reads like a harm"),
        ("x", {"label": "Malaria cases"}, "reads like a harm"),
        ("MaternalDeaths", {}, "reads like a harm"),
        ("dalys", {"better": "lower"}, ""),
        ("deaths", {"better": "higher"}, ""),
        ("dalys_averted", {"unit": "DALYs"}, ""),
        ("cases_detected", {}, ""),
        ("qalys", {"label": "QALYs in the base case"}, ""),
        ("deaths_averted", {"better": "lower"}, "already what is averted"),
        ("dalys", {"better": "lower", "unit": "DALYs averted"}, ""),
        ("hospitalisations", {}, "reads like a harm"),
        ("strokes", {}, "reads like a harm"),
        ("pregnancies", {}, "reads like a harm"),
        ("died", {}, "reads like a harm"),
        ("clinical_pregnancies", {}, ""),
        ("qalys", {"label": "QALYs, net of complications"}, ""),
        ("qalys", {"better": "lower"}, "reads like health"),
        ("qaly_loss", {"better": "lower"}, ""),
    ],
)
def test_which_way_an_effect_is_better(name, record, mention):
    model = decision(1, 1)
    model["outcomes"][name] = model["outcomes"].pop("health") | record
    model["comparisons"]["payer"]["effect"] = name
    assert says(only_warning(model), mention)


def test_a_cost_and_an_effect_that_are_swapped():
    model = decision(1, 1)
    model["outcomes"]["health"]["unit"] = "QALYs"
    model["comparisons"]["payer"] |= {"cost": "health", "effect": "cost"}
    assert "Swap the two" in only_warning(model)


@pytest.mark.parametrize(
    ("parts", "mention"),
    [
        ({}, "Nothing is discounted by 'discount_rate'"),
        ({"outcomes": {"cost": {"discount": "discount_rate"}}}, ""),
        ({"variants": {"v": {"patch": {"outcomes": {"cost": {"discount": "discount_rate"}}}}}}, ""),
        ({"variants": {"v": {"patch": {"parameters": {"discount_rate": 0}}}}}, "'discount_rate'"),
    ],
)
def test_a_discount_rate_that_nothing_uses(parts, mention):
    model = earning({"cost": 1}) | {"parameters": {"discount_rate": 0.03}} | parts
    assert says(only_warning(model), mention)


def test_a_threshold_with_no_effect():
    assert "by cost alone" in only_warning(
        merge_patch(decision(1, 1), {"comparisons": {"payer": {"effect": None}}})
    )


BY_STRATEGY = {"old": 1, "new": 2}


@pytest.mark.parametrize(
    ("cell", "mention"),
    [
        ({"value": 1, "distribution": "gamma"}, "spread to go with its distribution: 'p'"),
        (grid("strategy", BY_STRATEGY, distribution="gamma"), "its distribution: 'p'"),
        (grid("strategy", {"old": 0, "new": {"value": 2, "se": 1}}, distribution="gamma"), ""),
        (
            grid("strategy", {"old": normal(1, 1), "new": {"value": 2, "distribution": "normal"}}),
            "'p[new]'",
        ),
        (grid("strategy", {"old": span(1, 0, 2), "new": span(1, 0, 2)}), "2 cells have a range"),
        (span(1, 0, 2) | {"distribution": "fixed"}, ""),
        ({"value": 1, "se": 0.1}, "no 'distribution'"),
        (span(1, 0, 2) | {"distribution": "uniform", "se": 0.01}, "'se' of 'p' is not used"),
        (span(1, 0.9, 4) | {"distribution": "triangular"}, "drawn around 1.967"),
        (span(1, 0, 2.2) | {"distribution": "triangular"}, ""),
        (span(3, 1.2, 7.5) | {"distribution": "lognormal"}, "0.988 to 7.08"),
        (span(0.509, 0.365, 0.71) | {"distribution": "lognormal"}, ""),
        (span(1, 0.2, 1.8) | {"distribution": "lognormal"}, ""),
        (span(3, 1.2, 7.5) | {"distribution": "ratio"}, ""),
        # 0.7 x sqrt(0.8 / 0.3) is 1.14, and 0.5 - (1.25 - 0.2) / 2 is -0.025.
        (span(0.7, 0.3, 0.8) | {"distribution": "ratio"}, "0.429 to 1.14"),
        (span(0.1, 0.01, 0.5) | {"distribution": "ratio"}, ""),
        (span(0.5, 0.2, 1.25) | {"distribution": "normal"}, "-0.025 to"),
        (span(0.5, -0.1, 1.1) | {"distribution": "normal"}, ""),
        (normal(0.5, 0.2, low=0.4, high=0.6), "0.108 to 0.892"),
        (normal(0.5, 0.1, low=0.4, high=0.6), ""),
    ],
)
def test_what_a_psa_draws_otherwise_than_it_seems(cell, mention):
    assert says(
        only_warning(
            formula("p + q", parameters={"p": cell, "q": normal(0, 1)}), "psa", iterations=2
        ),
        mention,
    )


def test_a_covariance_far_wider_than_a_range():
    model = formula("p + q", parameters={"p": span(1, 0.9, 1.1), "q": 2})
    model["correlations"] = [{"cells": ["p", "q"], "covariance": [[0.04, 0], [0, 0.09]]}]
    assert "0.608 to 1.39" in only_warning(model, "psa", iterations=2)


@pytest.mark.parametrize(
    ("cell", "mention"),
    [
        ({"value": 0.02, "se": 0.05}, "p from 0.02 to -0.078"),
        ({"value": 0.2, "se": 0.05}, ""),
        (normal(0.02, 0.05), ""),
    ],
)
def test_a_tornado_that_takes_a_value_below_0(cell, mention):
    assert says(only_warning(decision(1, "p", parameters={"p": cell}), "one_way"), mention)


def test_the_reported_distributions_earn_their_warnings():
    assert "'hr'" in case("distribution-without-spread")[0].warnings[0]
    assert "'ratio'" in case("lognormal-misses-its-interval", iterations=2)[0].warnings[0]


def test_many_of_one_kind_are_told_as_one():
    groups = [f"g{each}" for each in range(40)]
    model = formula("p + q", groups={name: {} for name in groups}, population=1)
    model["parameters"] = {
        "p": grid("group", {name: {"value": 1, "se": 1} for name in groups}),
        "q": normal(0, 1),
    }
    assert "and 28 more" in only_warning(model, "psa", iterations=2)


@pytest.mark.parametrize("study", list_studies(), ids=lambda each: each.id)
def test_a_shipped_model_earns_no_warning_but_its_own_notes(study):
    job = prepare(study.document, analysis={"type": "psa", "iterations": 2})
    assert [
        each for each in job.execute().warnings if "Nothing is uncertain" not in each
    ] == standing_notes(job.model.scenario)
