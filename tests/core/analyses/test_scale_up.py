from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.support.models import choice, column, decision, grid, problems, row, run, two_groups


def model(costs, gains):
    """Rows are groups; columns are the strategies after the comparator."""
    names = ["new", "third", "fourth", "fifth"][: len(costs[0])]

    def table(values):
        return grid(
            "group strategy",
            {
                f"g{at}": {"*": 0, **dict(zip(names, each, strict=True))}
                for at, each in enumerate(values)
            },
        )

    built = decision(
        0,
        0,
        groups={f"g{at}": {} for at in range(len(costs))},
        parameters={"c": table(costs), "e": table(gains)},
    )
    built["strategies"] = {name: {} for name in ("old", *names)}
    built["outcomes"] = {
        "cost": {"formula": "c + 7"},
        "health": {"formula": "1 - e", "better": "lower"},
    }
    return built


FIGURES = st.lists(st.lists(st.integers(-3, 20), min_size=2, max_size=2), min_size=5, max_size=5)


@given(FIGURES, FIGURES, st.integers(0, 50))
def test_whole_groups_match_brute_force_and_shares_match_a_linear_programme(costs, gains, budget):
    cost, gain = (np.pad(each, ((0, 0), (1, 0))) for each in (costs, gains))
    plans = [
        (cost[range(5), plan].sum(), gain[range(5), plan].sum())
        for plan in product(range(3), repeat=5)
    ]
    whole, shared = (
        run(model(costs, gains), "scale_up", budget=budget, divisible=each, steps=3).tables
        for each in (False, True)
    )
    relaxed = linprog(
        -gain.ravel(), [cost.ravel()], [budget], np.kron(np.eye(5), np.ones(3)), np.ones(5)
    )

    for each in whole["expansion"]:
        assert each["effect"] == max(gained for spent, gained in plans if spent <= each["budget"])
    assert (
        sum(column(whole["allocation"], "effect"))
        == row(whole["expansion"], budget=budget)["effect"]
    )
    assert sum(column(shared["allocation"], "effect")) == pytest.approx(-relaxed.fun, abs=1e-8)
    assert max(sum(column(each["allocation"], "cost")) for each in (whole, shared)) <= budget + 1e-9


SMALL = model([[10], [10]], [[4], [5]])


def test_a_plan_a_hair_over_the_budget_is_not_taken():
    chosen = run(
        model([[1e9], [6e8], [4e8 + 1]], [[100], [61], [41]]), "scale_up", budget=1e9
    ).tables["allocation"]
    assert column(chosen, "strategy") == ["new", "old", "old"]


def test_equity_weights_change_the_plan_at_a_stated_cost_in_health():
    tables = run(
        SMALL,
        "scale_up",
        budget=10,
        objective="equity",
        baseline=grid("group", {"g0": 40, "g1": 80}),
    ).tables
    assert [(each["strategy"], each["weight"]) for each in tables["allocation"]] == [
        ("new", pytest.approx(4 / 3)),
        ("old", pytest.approx(2 / 3)),
    ]
    assert column(tables["objectives"], "health_forgone") == [0, 1]


def test_groups_can_be_fixed_or_left_out():
    assert column(
        run(SMALL, "scale_up", budget=10, fixed={"g0": "new"}).tables["allocation"], "strategy"
    ) == ["new", "old"]
    assert column(
        run(SMALL, "scale_up", budget=10, exclude=["g1"]).tables["allocation"], "group"
    ) == ["g0"]
    assert (
        "cheapest costs 10"
        in problems(SMALL, "scale_up", budget=9, fixed={"g0": "new"})["/analysis/budget"]
    )


def test_800_districts_are_solved_with_proof():
    generator = np.random.default_rng(0)
    result = run(
        model(*(generator.uniform(0, top, (800, 4)).tolist() for top in (1e6, 1e3)))
        | {"population": 1},
        "scale_up",
        budget=1e8,
    )
    assert (len(result.tables["allocation"]), result.warnings) == (800, [])


def test_kolms_weights_are_those_of_the_equity_analysis():
    model, options = (
        two_groups(),
        {"index": "kolm", "baseline": grid("group", {"Poor": 40, "Rich": 60})},
    )
    weights = run(model, "equity", **options).tables["weights"]
    usual = sorted(set(column(weights, "aversion")))[1]
    for chosen, aversion in (({}, usual), ({"aversion": 2 * usual}, 2 * usual)):
        plan = run(model, "scale_up", budget=0, objective="equity", **options, **chosen).tables[
            "allocation"
        ]
        found = {each["group"]: each["weight"] for each in plan}
        assert found["Poor"] / found["Rich"] == pytest.approx(np.exp(20 * aversion))
        assert found["Poor"] == pytest.approx(
            row(weights, aversion=aversion, group="Poor")["weight"]
        )


def test_a_plan_says_when_its_totals_may_contradict_a_comparison_per_person():
    model = decision(5, 1, groups={"a": {}}, population=grid("strategy", {"old": 10, "new": 20}))
    for basis, warned in (("person", True), ("total", False)):
        model["comparisons"]["payer"]["basis"] = basis
        assert (
            any("per person" in each for each in run(model, "scale_up", budget=100).warnings)
            == warned
        )


def test_rounding_buys_nothing():
    model = choice(old=(0, 0.3), new=(5, "0.1 * 3")) | {"groups": {"a": {}}}
    assert column(run(model, "scale_up", budget=100).tables["allocation"], "strategy") == ["old"]
