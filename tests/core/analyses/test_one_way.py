import pytest

from tests.support.models import LINEAR, column, decision, dying, grid, problems, row, run, span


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
