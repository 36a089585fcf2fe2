import pytest
from scipy import stats

from tests.support.models import (
    LINEAR,
    case,
    column,
    decision,
    dirichlet,
    dying,
    grid,
    problems,
    row,
    rows,
    run,
    span,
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
    assert column(result.tables["tornado"], "swing") == pytest.approx([175, 100 / 2 + 100])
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


def test_a_cell_with_no_range_moves_to_the_central_95_percent_of_its_draws():
    result, right = case("tornado-omits-se-cells")
    top = result.tables["tornado"][0]
    assert (top["parameter"], top["swing"]) == (
        right["top"],
        pytest.approx(right["swing"], abs=0.5),
    )

    cells = {
        "own": {"value": 0.2, "distribution": {"type": "beta", "alpha": 2, "beta": 8}},
        "bare_se": {"value": 5, "se": 1},
        "sampled": 50,
        "mix": grid("stage", [0.2, 0.8], distribution=dirichlet(10)),
    }
    model = decision(
        "own + bare_se + sampled + mix[stage.a]",
        1,
        parameters=cells,
        dimensions={"stage": ["a", "b"]},
    )
    result = run(model | {"samples": {"s": {"sampled": list(range(101))}}}, "one_way")
    found = {each["parameter"]: (each["low"], each["high"]) for each in result.tables["tornado"]}

    assert found["own"] == found["mix[a]"] == pytest.approx(stats.beta(2, 8).interval(0.95))
    assert [*found["bare_se"], *found["sampled"]] == pytest.approx([3.04, 6.96, 2.5, 97.5])
    assert result.warnings == []


def test_what_has_no_bar_is_named_unless_the_job_chose_its_parameters():
    cells = {
        "price": span(5, 1, 9),
        "dose": 2,
        "idle": 1,
        "fee": grid("strategy", {"old": 3, "new": span(4, 3, 5)}),
    }
    model = decision("price * dose + fee", 1, parameters=cells)
    result = run(model, "one_way")

    assert column(result.tables["left_out"], "parameter") == ["dose", "fee[old]"]
    assert "leaves out 'dose', 'fee[old]'" in result.warnings[0]
    assert run(model, "one_way", parameters=["price"]).warnings == []


def test_a_bar_spans_a_base_case_that_lies_outside_both_ends():
    result, right = case("tornado-base-outside-ends")
    top = result.tables["tornado"][0]
    assert (top["parameter"], top["swing"]) == ("dose", pytest.approx(right["swing_of_dose"]))


def test_curves_follow_each_named_parameter():
    table = run(LINEAR, "one_way", parameters=["price", "gain"], steps=5).tables["curve"]
    base = {name: LINEAR["parameters"][name]["value"] for name in ("price", "gain")}

    assert len(table) == 2 * 5 * 2
    assert column(table, "value", parameter="gain", strategy="old") == [-1, 0, 1, 2, 3]
    for each in rows(table, strategy="new"):
        price, gain = (base | {each["parameter"]: each["value"]}).values()
        assert (each["cost"], each["effect"], each["net_benefit"]) == pytest.approx(
            (price, gain, 100 * gain - price)
        )
        assert each["icer"] == (pytest.approx(price / gain) if gain > 0 else None)
