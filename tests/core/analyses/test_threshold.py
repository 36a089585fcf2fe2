import pytest

from core.editing.patching import merge_patch
from core.studies import find_study
from tests.support.models import LINEAR, choice, column, decision, row, run, span


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        ("(p - 1) * (p - 2) * (p - 7.123)", [1, 2, 7.123]),
        ("(p - 3.0001) * (p - 3.0002)", [3.0001, 3.0002]),
        ("p - 10", [10]),
        ("1 / (p - 5)", []),
        ("p + 1", []),
    ],
)
def test_threshold_finds_every_crossing(cost, expected):
    result = run(
        decision(cost, 0, parameters={"p": span(4, 0, 10)}),
        "threshold",
        parameter="p",
        target="cost",
    )
    assert column(result.tables["break_even"], "value") == pytest.approx(expected, abs=1e-9)
    assert bool(result.warnings) == (not expected)


def test_threshold_on_net_benefit():
    found = row(run(LINEAR, "threshold", parameter="price").tables["break_even"])
    assert (found["value"], found["preferred_above"]) == (pytest.approx(200), "old")


@pytest.mark.parametrize(
    ("cost", "high", "expected", "warning"),
    [
        ("p - 0.3", 1e15, 0.3, ""),
        ("prob_to_rate(p) - ln(2)", 1e4, 0.5, "invalid"),
        ("apply_odds_ratio(p, 1) - 0.9995", 3, 0.9995, "invalid"),
        ("if(p > 0.25, 1, -1)", 1, 0.25, "jumps"),
    ],
)
def test_threshold_in_a_vast_range_beside_invalid_values_and_at_a_jump(
    cost, high, expected, warning
):
    result = run(
        decision(cost, 0, parameters={"p": 0.1}), "threshold", parameter="p", low=0, high=high
    )
    assert row(result.tables["break_even"])["value"] == pytest.approx(expected, rel=1e-9)
    assert [warning in each for each in result.warnings] == [True] * bool(warning)


def switches(model, **options):
    table = run(model, "threshold", parameter="p", **options).tables["switches"]
    return [
        (pytest.approx(each["value"], rel=1e-9, abs=1e-9), each["best_below"], each["best_above"])
        for each in table
    ]


@pytest.mark.parametrize(
    ("strategies", "expected"),
    [
        ({"a": (100, "p"), "b": (400, "2 * p")}, [(1, "usual", "a"), (3, "a", "b")]),
        ({"a": (100, "p"), "b": (200, "2 * p")}, [(1, "usual", "b")]),  # all three meet
        ({"b": (100, "p"), "a": (100, "p")}, [(1, "usual", "a")]),
        ({"a": ("1e6 + 100", "1e4 + p"), "b": (1, 0)}, [(1, "usual", "a")]),
        ({"a": (0, "max(0, p - 4)")}, [(4, "usual", "a")]),
        (
            {"a": ("(p - 3.0001) * (p - 3.0002)", 0), "b": (5, 0)},
            [(3.0001, "usual", "a"), (3.0002, "a", "usual")],
        ),
        ({"a": (1, 1), "b": (100, "p / 100")}, []),
    ],
)
def test_switches_are_where_the_best_of_all_changes(strategies, expected):
    assert (
        switches(choice(usual=(0, 0), **strategies) | {"parameters": {"p": span(5, 0, 10)}})
        == expected
    )


def test_on_sick_sicker_b_overtakes_both_where_a_line_through_two_runs_says():
    model = find_study("sick-sicker").document

    def gap(price):
        table = run(merge_patch(model, {"parameters": {"cost_a": {"value": price}}})).tables[
            "comparisons"
        ]
        return row(table, strategy="both")["net_benefit"] - row(table, strategy="b")["net_benefit"]

    found = row(run(model, "threshold", parameter="cost_a", low=0, high=30_000).tables["switches"])
    assert (found["best_below"], found["best_above"], round(found["value"])) == ("both", "b", 9559)
    assert found["value"] == pytest.approx(
        1000 + 1000 * gap(1000) / (gap(1000) - gap(2000)), rel=1e-9
    )
