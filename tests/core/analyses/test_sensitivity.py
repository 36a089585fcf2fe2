import pytest

from tests.support.models import column, decision, dying, grid, problems, row, run


def span(value, low, high):
    return {"value": value, "low": low, "high": high}


LINEAR = decision(
    "price", "gain", parameters={"price": span(100, 50, 400), "gain": span(2, -1, 3), "idle": 1}
)


def test_a_tornado_ranks_by_net_benefit_or_by_an_outcome():
    bars = run(LINEAR, "one_way").tables["tornado"]

    assert [(each["parameter"], each["swing"]) for each in bars] == [("gain", 400), ("price", 350)]
    assert (bars[0]["net_benefit_low"], bars[0]["verdict_low"], bars[0]["icer_low"]) == (
        -200,
        "dominated",
        None,
    )
    assert column(run(LINEAR, "one_way", outcome="cost").tables["tornado"], "swing") == [350, 0]
    assert "no range" in problems(LINEAR, "one_way", parameters=["idle"])["/analysis/parameters/0"]


def test_with_no_threshold_it_ranks_by_the_icer_and_warns_of_a_change_of_sign():
    result = run(decision("price", "gain", None, parameters=LINEAR["parameters"]), "one_way")
    assert column(result.tables["tornado"], "swing") == pytest.approx([175, 100 / 3 + 100])
    assert "changes sign within the range of 'gain'," in result.warnings[0]


def test_a_grid_marked_together_is_one_bar():
    prices = grid("group", {"a": span(2, 1, 3), "b": span(20, 10, 30)}, together=True)
    model = decision("price", 1, groups={"a": {}, "b": {}}, parameters={"price": prices})
    assert row(run(model, "one_way").tables["tornado"], parameter="price")[
        "swing"
    ] == pytest.approx(11)


def test_an_invalid_end_stays_on_its_row_and_the_horizon_can_be_varied():
    model = dying(
        "risk", "horizon", parameters={"risk": span(0.5, 0, 1.2), "horizon": span(2, 1, 3)}
    )
    bars = run(model, "one_way", outcome="years").tables["tornado"]
    risk, horizon = (row(bars, parameter=name, strategy="old") for name in ("risk", "horizon"))

    assert (risk["outcome_low"], risk["outcome_high"], "1.2" in risk["error"]) == (2, None, True)
    assert (horizon["outcome_low"], horizon["outcome_high"]) == (0.75, 0.5 + 0.5 + 0.25 + 0.0625)


def test_two_way_marks_the_best_strategy_and_ties():
    axes = {
        "x": {"parameter": "price", "low": 100, "high": 300, "steps": 3},
        "y": {"parameter": "gain", "steps": 5},
    }
    cells = run(LINEAR, "two_way", **axes).tables["grid"]

    assert len(cells) == 3 * 5 * 2
    for each in cells:
        ahead = 100 * each["y"] - each["x"]
        assert each["optimal"] == (ahead >= 0 if each["strategy"] == "new" else ahead <= 0)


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


def test_variants_stand_side_by_side():
    model = LINEAR | {"variants": {"dear": {"patch": {"parameters": {"price": 300}}}}}
    table = run(model, "variants").tables["comparisons"]
    assert [(each["variant"], each["icer"]) for each in table if each["icer"]] == [
        (None, 50),
        ("dear", 150),
    ]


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


def test_moving_one_share_of_a_dirichlet_earns_a_warning():
    shares = grid(
        "strategy",
        {"old": span(0.5, 0.3, 0.7), "new": 0.5},
        distribution={"type": "dirichlet", "over": "strategy", "size": 9},
    )
    assert (
        "no longer sums to 1"
        in run(decision("p", 1, parameters={"p": shares}), "one_way").warnings[0]
    )
