"""When one share of a Dirichlet moves, in any analysis, the others move in proportion."""

import pytest

from core.editing.patching import merge_patch
from tests.support.models import (
    case,
    column,
    decision,
    dirichlet,
    grid,
    problems,
    row,
    run,
    span,
    value_of,
)


def mixed(shares, **more):
    """The cost is the mean of 0, 10, 100 and 1,000 by these shares."""
    cells = {"mix": grid("stage", shares, **more), "price": grid("stage", [0, 10, 100, 1000])}
    return decision(
        "sum(mix * price, stage)", 1, dimensions={"stage": list("abcd")}, parameters=cells
    )


SHARES = mixed([0.5, 0.4, 0.1, 0], distribution=dirichlet(50))


def test_in_a_tornado():
    result, right = case("dirichlet-bar-points-backwards")
    bar = row(result.tables["tornado"], parameter="mix[severe]")
    assert (bar["net_benefit_low"], bar["net_benefit_high"]) == pytest.approx(
        (right["net_benefit_low"], right["net_benefit_high"])
    )


def test_in_a_search_even_from_a_share_of_0():
    found = run(SHARES, "threshold", parameter="mix[d]", low=0, high=1.5)
    assert row(found.tables["break_even"])["value"] == pytest.approx((100 - 14) / (1000 - 14))
    assert "must sum to 1" in found.warnings[0]


def test_in_a_grid_of_two_shares_where_the_third_takes_the_rest():
    axes = {
        name: {"parameter": f"mix[{key}]", "low": 0.4, "high": 0.6, "steps": 3}
        for name, key in ("xa", "yb")
    }
    table = run(SHARES, "two_way", **axes).tables["grid"]
    assert column(table, "incremental_cost", strategy="new") == pytest.approx(
        [24, 15, 6, 14, 5, None, 4, None, None]
    )


def test_in_a_calibration_whose_patch_is_then_sound():
    target = {"outcome": "cost", "strategy": "new", "value": 7}
    result = run(
        SHARES,
        "calibration",
        parameters=[{"parameter": "mix[a]", "low": 0, "high": 1}],
        targets=[target],
    )

    assert column(result.tables["fitted"], "value") == pytest.approx([0.75, 0.2, 0.05, 0])
    assert (value_of(run(merge_patch(SHARES, result.patch)), "cost"), result.warnings) == (
        pytest.approx(7),
        [],
    )
    found = problems(
        SHARES, "calibration", parameters=["mix[a]", "mix[b]", "mix[c]"], targets=[target]
    )
    assert "Leave one out" in found["/analysis/parameters"]


def test_a_share_that_stands_for_several_elements():
    model = mixed({"a": span(0.4, 0.1, 0.7), "*": 0.2}, distribution=dirichlet(50))
    bar = row(run(model, "one_way").tables["tornado"], parameter="mix[a]")
    assert (bar["incremental_cost_low"], bar["incremental_cost_high"]) == pytest.approx((333, 111))


def test_shares_that_are_no_dirichlet_earn_a_warning():
    assert (
        "sum to 1, but each moves alone"
        in run(mixed([span(0.5, 0.4, 0.6), 0.4, 0.1, 0]), "one_way").warnings[0]
    )
