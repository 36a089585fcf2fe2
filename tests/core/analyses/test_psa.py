import numpy as np
import pytest
from scipy import stats

from core.analyses import psa
from core.draws import Draws
from tests.support.models import (
    case,
    choice,
    column,
    decision,
    dying,
    formula,
    grid,
    normal,
    problems,
    row,
    rows,
    run,
)


def test_every_table_meets_the_closed_form_of_a_normal_net_benefit():
    # At 100 a unit the net benefit is normal with mean 200 - 150 and sd sqrt(40^2 + 30^2) = 50.
    model = decision("c", "e", parameters={"c": normal(150, 30), "e": normal(2, 0.4)})
    tables = run(model, "psa", iterations=200_000, level=0.9).tables
    cost, judged = (
        row(tables["outcomes"], strategy="new", outcome="cost"),
        row(tables["comparisons"], strategy="new"),
    )
    last = tables["convergence"][-1]

    assert (cost["base"], cost["value"], cost["sd"]) == pytest.approx((150, 150, 30), rel=0.005)
    assert (cost["low"], cost["high"]) == pytest.approx(
        stats.norm(150, 30).interval(0.9), rel=0.005
    )
    assert cost["mc_error"] == pytest.approx(30 / 200_000**0.5, rel=0.005)
    assert judged["icer"] == pytest.approx(75, rel=0.005)  # a mean of ratios would be 78
    assert judged["net_benefit_high"] == pytest.approx(50 + 1.6449 * 50, rel=0.005)
    assert judged["probability"] == pytest.approx(stats.norm.cdf(1), abs=0.003)
    assert (
        row(tables["ceac"], threshold=100, strategy="new")["probability"] == judged["probability"]
    )
    assert column(tables["ceac"], "optimal", threshold=50) == [True, False]
    assert row(tables["evpi"], threshold=100)["evpi"] == pytest.approx(
        50 * (stats.norm.pdf(1) - stats.norm.sf(1)), rel=0.02
    )
    assert (last["net_benefit"], last["net_benefit_error"]) == pytest.approx(
        (50, 50 / 200_000**0.5), rel=0.01
    )


def test_strategies_that_tie_but_for_rounding_leave_it_to_the_comparator():
    model = decision(0, 0, parameters={"c": normal(5, 1)})
    model["outcomes"]["cost"]["formula"] = "if(strategy.new, c * 0.1 * 3, c * 0.3)"
    tables = run(model, "psa", iterations=100).tables
    assert {
        (each["strategy"], each["probability"], each["optimal"], each["beats_comparator"])
        for each in tables["ceac"]
    } == {
        ("old", 1, True, 0),
        ("new", 0, False, 0),
    }


def test_a_twin_does_not_halve_a_strategys_chance_in_either_order():
    strategies = {"usual": (0, 0), "b": (100, "e"), "a": (100, "e * 0.1 * 10")}
    for names in (["usual", "b", "a"], ["usual", "a", "b"]):
        model = choice(**{name: strategies[name] for name in names}) | {
            "parameters": {"e": normal(2, 1)}
        }
        table = run(model, "psa").tables["comparisons"]

        assert row(table, strategy="a")["probability"] == pytest.approx(stats.norm.cdf(1), abs=0.01)
        assert [row(table, strategy="b")[each] for each in ("same_as", "probability")] == ["a", 0]
        assert sum(column(table, "probability")) == pytest.approx(1)


def test_a_tie_in_some_draws_goes_to_the_comparator_and_is_shared_by_others():
    model = choice(usual=(0, 0), a=(0, "(x > 0) + (x > 1)"), b=(0, "x > 0")) | {
        "parameters": {"x": normal(0, 1)}
    }
    shared = (stats.norm.cdf(1) - 0.5) / 2
    assert column(run(model, "psa").tables["comparisons"], "probability") == pytest.approx(
        [0.5, 0.5 - shared, shared], abs=0.015
    )


def test_a_vast_third_strategy_does_not_blur_two_others():
    model = choice(usual=(0, 0), a=(99, 1), vast=(1e13, 0))
    assert column(run(model, "psa", iterations=2).tables["comparisons"], "probability") == [0, 1, 0]


def test_the_chance_of_beating_the_comparator_stands_beside_that_of_being_best():
    result, right = case("ceac-against-comparator")
    for name, chance in right["beats_comparator"].items():
        assert row(result.tables["ceac"], strategy=name)["beats_comparator"] == pytest.approx(
            chance, abs=0.011
        )
    judged = row(result.tables["comparisons"], strategy="a")
    assert judged["net_health_benefit"] == pytest.approx(
        judged["incremental_effect"] - 1000 / 20_000
    )


def test_the_grid_of_thresholds_steps_over_no_winner():
    result, right = case("ceac-grid-skips-winner")
    (point,) = rows(result.tables["ceac"], strategy="a", optimal=True)

    assert point["threshold"] == 1000
    assert point["probability"] == pytest.approx(right["probability_of_a_at_1000"], abs=0.001)
    assert set(column(result.tables["ceac"], "strategy", optimal=True)) == {"usual", "a", "b", "c"}


def test_totals_follow_a_population_that_is_drawn():
    result = run(
        formula("p", population="p", parameters={"p": normal(10, 1)}), "psa", iterations=500
    )
    assert result.tables["outcomes"][0]["total"] == pytest.approx(
        np.mean(result.draws.values[0] ** 2)
    )


def test_invalid_draws_fail_by_name_or_are_dropped_up_to_a_twentieth():
    def model(sd):
        return dying("risk", parameters={"risk": normal(0.2, sd)})

    detail = problems(model(0.1), "psa")["/markov/states/alive/next/dead"]
    kept = run(model(0.1), "psa", invalid_draws="drop")
    first_gap = min(set(range(1, 10_001)) - set(kept.draws.numbers))

    assert f"In draw {first_gap}:" in detail
    assert "risk = -" in detail
    assert len(kept.draws.numbers) == pytest.approx(10_000 * stats.norm.cdf(2), abs=50)
    assert f"{10_000 - len(kept.draws.numbers)} of 10,000" in kept.warnings[0]
    assert (
        "5%" in problems(model(0.2), "psa", invalid_draws="drop")["/markov/states/alive/next/dead"]
    )


def test_an_edited_value_that_its_distribution_does_not_follow_earns_a_warning():
    cell = {"value": 3, "distribution": {"type": "normal", "mean": 1, "sd": 1}}
    assert (
        "drawn around 1"
        in run(formula("p", parameters={"p": cell}), "psa", iterations=1).warnings[0]
    )


@pytest.mark.parametrize(
    ("cell", "threshold", "warning"),
    [
        ({"value": 1, "low": 0, "high": 9, "distribution": "uniform"}, 1, "drawn around 4.5"),
        (normal(5, 1), "p", "stays at its base"),
    ],
)
def test_what_a_psa_does_not_follow_earns_a_warning(cell, threshold, warning):
    assert (
        warning
        in run(decision(1, 1, threshold, parameters={"p": cell}), "psa", iterations=2).warnings[0]
    )


def test_of_twins_the_one_that_has_their_chance_is_the_optimal_one():
    model = choice(old=(0, 0), twin=(1, "x"), new=(1, "x")) | {"parameters": {"x": normal(1, 0.1)}}
    ceac = run(model, "psa", iterations=100, thresholds=[100]).tables["ceac"]
    assert column(ceac, "probability") == [0, 0, 1]
    assert column(ceac, "optimal") == [False, False, True]


def test_cells_that_are_drawn_again_are_those_that_the_outcomes_came_from(monkeypatch):
    monkeypatch.setattr(psa, "MOST_BYTES_OF_CELLS", 0)
    monkeypatch.setattr("core.draws.NUMBERS_IN_A_BLOCK", 7000)
    model = formula("sqrt(size)", parameters={"size": normal(2, 1)})

    draws = run(model, "psa", iterations=12_000, invalid_draws="drop").draws

    stored = np.hstack([Draws.from_block(each).values for each in draws.blocks()])
    assert draws.columns[0] == "size"
    assert len(draws.numbers) < 12_000
    np.testing.assert_array_equal(stored, draws.values)
    np.testing.assert_array_equal(np.sqrt(stored[0]), stored[1])


@pytest.mark.parametrize("iterations", [2000, 400_000])
def test_those_whom_a_pilot_does_not_touch_do_not_make_it_a_tie(iterations):
    """In the town its net benefit is 5,000 x (70 u - 20): 75,000 on average, and above 0 if u is over 2/7."""
    model = decision(
        0,
        0,
        50_000,
        groups={"town": {}, "elsewhere": {}},
        population=grid("group", {"town": 5000, "elsewhere": 2e8}),
        parameters={"u": {"value": 0.5, "low": 0, "high": 1, "distribution": "uniform"}},
    )
    model["outcomes"]["cost"]["formula"] = "500 + 20 * strategy.new * group.town"
    model["outcomes"]["health"]["formula"] = "25 + 0.0014 * u * strategy.new * group.town"
    model["comparisons"]["payer"]["basis"] = "total"
    place = {"group": "overall", "strategy": "new"}

    base = row(run(model).tables["comparisons"], **place)
    drawn = row(run(model, "psa", iterations=iterations).tables["comparisons"], **place)

    assert base["net_benefit"] == pytest.approx(75_000, rel=1e-5)
    assert (drawn["net_benefit"], drawn["probability"]) == pytest.approx((75_000, 5 / 7), rel=0.06)
    assert drawn["net_benefit_high"] == pytest.approx(5000 * (70 * 0.975 - 20), rel=0.02)
