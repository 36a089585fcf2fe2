import pytest

from tests.support.models import column, decision, grid, problems, run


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
