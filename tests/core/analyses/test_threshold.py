import pytest

from tests.support.models import LINEAR, column, decision, row, run, span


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
