import numpy as np
import pytest

from tests.support.doubts import PAYER
from tests.support.models import case, column, decision, earning, grid, normal, problems, run


def cohort(cycles, cycle_years, risk=0, **markov):
    """`new` costs 50 on entry and 120 a year while alive; `old` costs nothing."""
    model = decision(0, 0, population=10)
    model["outcomes"] |= {"drug": {"discount": 0.5}, "test": {}, "cost": {"formula": "drug + test"}}
    alive = {
        "rewards": {"drug": "120 * cycle_years * strategy.new"},
        "next": {"dead": risk, "alive": "rest"},
    }
    entry = {"rewards": {"test": "50 * strategy.new"}, "next": {"alive": 1}}
    places = {
        "start": {"entry": 1},
        "states": {"alive": alive, "dead": {}},
        "events": {"entry": entry},
    }
    return model | {"markov": {"cycles": cycles, "cycle_years": cycle_years, **places, **markov}}


def impact(model, **options):
    return column(
        run(model, "budget", years=3, **options).tables["budget"],
        "impact",
        strategy="new",
        group="overall",
    )


@pytest.mark.parametrize(("cycles", "length"), [(3, 1), (36, "1/12"), (4, 0.75), (2, 2)])
def test_cohorts_pile_up_undiscounted_whatever_the_cycle(cycles, length):
    assert impact(cohort(cycles, length)) == pytest.approx([1700, 1700 + 1200, 1700 + 2400])


@pytest.mark.parametrize(
    ("correction", "first"),
    [("start", 1), ("half_cycle", 0.75), ("life_table", 0.75), ("end", 0.5)],
)
def test_entrants_keep_their_strategy_and_follow_the_correction(correction, first):
    found = impact(
        cohort(3, 1, 0.5, correction=correction),
        entrants=[100, 0, 7],
        uptake=[0.1, 1, 0],
        outcome="drug",
    )
    assert found == pytest.approx([1200 * first, 600 * first, 300 * first])


def test_a_formula_is_a_yearly_cost_and_entrants_are_shared_out_by_population():
    model = decision(5, 0, groups={"a": {}, "b": {}}, population=grid("group", {"a": 1, "b": 3}))
    table = run(model, "budget", years=2, entrants=400, uptake=[0.5, 1]).tables["budget"]

    assert column(table, "cost", strategy="new") == [250, 750, 1000, 500, 1500, 2000]
    assert "one a year" in problems(model, "budget", uptake=[1])["/analysis/uptake"]


def test_entrants_keep_a_difference_in_population_between_strategies():
    model = decision(0, 0, population=grid("strategy", {"old": 200, "new": 100}))
    model["outcomes"]["cost"]["formula"], model["comparisons"]["payer"]["basis"] = 10, "total"
    assert impact(model) == impact(model, entrants=200) == [-1000] * 3


def test_a_flat_cost_is_flat_under_simpson_and_the_years_add_up_to_its_total():
    result, right = case("simpson-budget-wobbles")
    assert column(result.tables["budget"], "impact", strategy="drug") == pytest.approx(
        right["impact"]
    )

    # Half die each year: Simpson's rule gives (1 + 4 x 0.5 + 0.25) / 3 years, shared 2 to 1.
    found = impact(cohort(2, 1, 0.5, correction="simpson"), entrants=[1, 0, 0], outcome="drug")
    assert found == pytest.approx([130 * 2 / 3, 130 / 3, 0])


def test_a_cost_with_no_timing_earns_a_warning_and_a_timed_one_none():
    assert "has no timing" in case("budget-of-survival-curves")[0].warnings[0]
    model = cohort(3, 1)
    assert run(model, "budget", years=3).warnings == []
    model["outcomes"]["cost"]["formula"] += " + 500"
    assert "comes from no reward has no timing" in run(model, "budget", years=3).warnings[0]


def test_entrants_may_be_given_by_group():
    result, right = case("entrants-by-group")
    for group, costs in right["cost"].items():
        assert column(
            result.tables["budget"], "cost", group=group, strategy="new"
        ) == pytest.approx(costs)
    result, _ = case("entrants-by-group", entrants={"old": 7, "*": [1, 0]})
    assert column(
        result.tables["budget"], "cost", group="overall", strategy="new"
    ) == pytest.approx([800, 1500])


def test_entrants_by_group_must_cover_every_group_and_year():
    model = decision(5, 0, groups={"a": {}, "b": {}})
    found = problems(model, "budget", years=2, entrants={"a": [1], "c": 1})
    assert found.keys() == {"/analysis/entrants", "/analysis/entrants/a", "/analysis/entrants/c"}


def test_intervals_follow_the_draws_of_rewards_formulas_and_population(monkeypatch):
    monkeypatch.setattr("core.evaluation.yearly.NUMBERS_AT_A_TIME", 5000)  # several chunks
    model = cohort(3, 1, "risk") | {"population": "people", "groups": {"a": {}, "b": {}}}
    model["parameters"] = {
        "risk": normal(0.3, 0.05),
        "people": normal(10, 1),
        "markup": normal(2, 0.1),
    }
    model["outcomes"]["cost"]["formula"] = "markup * drug + test"
    risk, people, markup = run(model, "psa", iterations=500, seed=3).draws.values[:3]
    each_year = [markup * 120 * (1 - risk / 2) * (1 - risk) ** year for year in range(3)]
    expected = 2 * people * (50 + np.cumsum(each_year, axis=0))

    table = run(model, "budget", years=3, iterations=500, seed=3, level=0.9).tables["budget"]
    for name, percent in (("impact_low", 5), ("impact_high", 95), ("cost_high", 95)):
        found = column(table, name, group="overall", strategy="new")
        assert found == pytest.approx(np.percentile(expected, percent, axis=1))
    assert column(table, "impact", group="overall", strategy="new") == impact(model)


@pytest.mark.parametrize(
    ("length", "expected"), [(5, [1000, 0, 0]), (1.5, [1000, 1000, 0]), ("1/3", [3000, 1000, 0])]
)
def test_what_is_earned_as_a_cycle_starts_falls_in_that_year(length, expected):
    model = earning({"cost": "1000 * strategy.new"}, 4, key="rewards_at_start", cycle_years=length)
    assert impact(model | PAYER, entrants=[1, 0, 0]) == pytest.approx(expected)


def test_people_who_enter_once_are_followed_and_nobody_joins_them():
    model = earning({"cost": "10 * strategy.new"}, correction="start") | {
        "population": 100,
        "comparisons": {"payer": {"cost": "cost", "comparator": "old"}},
    }
    for entering, impacts in (("once", [1000] * 3), ("each_year", [1000, 2000, 3000])):
        table = run(model, "budget", years=3, entering=entering).tables["budget"]
        assert column(table, "impact", strategy="new") == pytest.approx(impacts)
