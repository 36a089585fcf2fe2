import pytest

from tests.support.models import case, column, earning, row, run, value_of

CORRECTIONS = ["half_cycle", "start", "end", "life_table", "simpson"]


def test_a_trees_leaves_pay_once():
    result, right = case("tree-drops-leaf-payoffs")
    judged = row(result.tables["comparisons"], strategy="drug")

    for name in ("incremental_cost", "incremental_effect", "icer"):
        assert judged[name] == pytest.approx(right[name], abs=0.005)
    assert column(result.tables["breakdown"], "value", strategy="none", node="ill") == [100, 0.25]
    assert result.warnings == []


@pytest.mark.parametrize(
    ("name", "formula", "strategy"),
    [
        ("half-cycle-shortens-a-course", "1000 * strategy.drug * (time < 2)", "drug"),
        ("two-year-course-budget", "if(time < 2, 1000 * strategy.new, 0)", "new"),
    ],
)
@pytest.mark.parametrize("correction", CORRECTIONS)
def test_a_course_at_the_start_is_paid_in_full_under_every_correction(
    name, formula, strategy, correction
):
    alive = {"rewards": {"cost": None}, "rewards_at_start": {"cost": formula}}
    result, right = case(name, {"markov": {"correction": correction, "states": {"alive": alive}}})

    assert column(result.tables["budget"], "impact", strategy=strategy) == pytest.approx(
        right["impact"]
    )
    assert value_of(result, "cost", strategy) == pytest.approx(2000)
    assert result.warnings == []


def test_rewards_at_start_are_discounted_to_the_cycles_start_and_see_the_time_in_a_state():
    model = earning({"cost": "100 * (state_time < 2)"}, risk=0.5, key="rewards_at_start")
    model["markov"]["states"]["dead"]["rewards_at_start"] = {"cost": "state_time == 0"}
    model["outcomes"]["cost"]["discount"] = 0.25
    funerals = sum(0.5**cycle * 0.8**cycle for cycle in range(1, 5))
    assert value_of(run(model), "cost") == pytest.approx(100 + 100 * 0.5 * 0.8 + funerals)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_rewards_per_year_scale_a_states_rewards_and_nothing_else(correction):
    model = earning(
        {"cost": 1200}, 24, cycle_years="1/12", rewards_per="year", correction=correction
    )
    model["markov"]["states"]["alive"] |= {
        "rewards_at_start": {"cost": "50 * (cycle == 0)"},
        "next": {"visit": 1},
    }
    model["markov"]["events"] = {"visit": {"rewards": {"cost": 1}, "next": {"alive": 1}}}
    result = run(model)
    assert (value_of(result, "cost"), result.warnings) == (pytest.approx(2400 + 50 + 24), [])


def test_undiscounted_outcomes_follow_formulas_and_groups():
    model = earning({"cost": "10 + 10 * group.b"}, 2, correction="start") | {
        "groups": {"a": {}, "b": {}}
    }
    model["outcomes"] = {"cost": {"discount": 1 / 9}, "squared": {"formula": "cost ^ 2"}}
    result = run(model)

    assert [
        value_of(result, "cost", column=each) for each in ("value", "undiscounted")
    ] == pytest.approx([28.5, 30])
    assert value_of(result, "squared", column="undiscounted") == pytest.approx((20**2 + 40**2) / 2)
