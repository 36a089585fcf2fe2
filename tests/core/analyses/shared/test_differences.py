import numpy as np
import pytest

from tests.support.models import choice, column, formula, grid, normal, row, run


def test_every_outcome_stands_against_the_first_comparisons_comparator():
    model = choice(a=(10, 2), usual=(40, 0), b=(50, 1)) | {
        "population": 1000,
        "dimensions": {"sex": ["f", "m"]},
    }
    model["comparisons"]["payer"]["comparator"] = "usual"
    model["outcomes"]["index"] = {"formula": grid("sex", ["cost", "-cost"]), "additive": False}
    table = run(model).tables["differences"]

    assert row(table, strategy="a", outcome="cost") == {
        "group": "overall",
        "strategy": "a",
        "outcome": "cost",
        "by": {},
        "comparator": "usual",
        "value": -30,
        "total": -30_000,
        "percent": -75,
    }
    assert column(table, "percent", strategy="b") == [25, None, 25, -25]
    assert column(table, "total", outcome="index") == [None] * 4
    assert set(column(table, "strategy")) == {"a", "b"}


def test_with_no_comparison_the_first_strategy_is_the_comparator():
    assert row(run(formula("1 + strategy.new")).tables["differences"])["comparator"] == "old"
    assert run(formula(1, strategies={"only": {}}), "psa", iterations=2).tables["differences"] == []


def test_intervals_are_taken_draw_by_draw_and_totals_with_each_draws_population():
    cells = {"base": normal(100, 30), "saving": normal(10, 1), "people": normal(50, 5)}
    model = choice(old=("base", 0), new=("base - saving", 0))
    model |= {
        "parameters": cells,
        "groups": {"n": {}, "s": {}},
        "population": "people + 5 * strategy.new",
    }
    model["comparisons"]["payer"]["basis"] = "total"
    result = run(model, "psa", iterations=1000, level=0.8)
    base, saving, people = result.draws.values[:3]
    total = 2 * ((base - saving) * (people + 5) - base * people)
    found = row(result.tables["differences"], group="overall", outcome="cost")

    assert [found[each] for each in ("value", "low", "high")] == pytest.approx(
        [-saving.mean(), *np.percentile(-saving, [10, 90])]
    )
    assert [found[each] for each in ("total", "total_low", "total_high")] == pytest.approx(
        [total.mean(), *np.percentile(total, [10, 90])]
    )
    assert found["percent"] == pytest.approx(100 * total.mean() / (2 * base * people).mean())


def test_rounding_is_no_difference():
    model = choice(old=("0.3 * x", "0.3 * x"), new=("(0.1 + 0.2) * x", "(0.1 + 0.2) * x"))
    model["parameters"] = {"x": normal(1, 0.1)}
    assert column(run(model).tables["differences"], "value") == [0, 0]
    tables = run(model, "psa", iterations=100).tables
    for name in ("value", "low", "high", "total", "percent"):
        assert column(tables["differences"], name) == [0, 0]
    for name in ("incremental_cost", "incremental_cost_high", "incremental_effect_low"):
        assert column(tables["comparisons"], name) == [0, 0]
