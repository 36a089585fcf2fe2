from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import plain_cohort
from tests.support.cohorts import cohorts, draws_by_name
from tests.support.models import column, dying, grid, problems, row, run, scenario


@given(cohorts())
def test_any_cohort_agrees_with_the_plain_way_in_the_base_case_and_in_a_draw(model):
    def plain(p):
        return plain_cohort.total(
            model["markov"], model["outcomes"]["x"]["discount"], p=p, local=0.3, dose=0.5
        )

    tables, draws = run(model).tables, draws_by_name(model)
    assert row(tables["outcomes"], group="west", strategy="new")["value"] == pytest.approx(
        plain(0.2)
    )
    assert sum(column(tables["breakdown"], "value", group="west", strategy="new")) == pytest.approx(
        plain(0.2)
    )
    assert draws["x|twin|west"] == draws["x|old|west"]
    assert draws["x|new|west"][-1] == pytest.approx(plain(draws["p"][-1]))


@given(cohorts())
def test_people_are_conserved(model):
    everyone = Counter()
    for each in run(model).tables["trace"]:
        everyone[each["group"], each["strategy"], each["cycle"]] += each["share"]
    assert list(everyone.values()) == pytest.approx([1] * len(everyone), abs=1e-12)


@given(cohorts())
def test_a_psa_with_no_uncertainty_is_the_base_case(model):
    model["parameters"]["p"] = 0.2
    result = run(model, "psa", iterations=10)

    assert column(result.tables["outcomes"], "value") == column(
        run(model).tables["outcomes"], "value"
    )
    assert set(column(result.tables["outcomes"], "sd")) == {0}
    assert "Nothing is uncertain" in result.warnings[-1]


@given(
    st.lists(st.floats(0, 1), min_size=1, max_size=5),
    st.sampled_from(["half_cycle", "life_table", "end"]),
)
def test_an_explicit_tunnel_equals_state_time(risks, correction):
    def model(states, **parts):
        states |= {"well": {"next": {"ill0": 0.3, "well": "rest"}}}
        markov = {"cycles": 8, "correction": correction, "start": {"well": 1}, "states": states}
        return scenario(markov=markov, outcomes={"cost": {"discount": 0.05}}, **parts)

    last = len(risks) - 1
    by_hand = {
        f"ill{step}": {
            "rewards": {"cost": step + 1},
            "next": {"well": risk, f"ill{min(step + 1, last)}": "rest"},
        }
        for step, risk in enumerate(risks)
    }
    moves = {"well": "lookup(risk, state_time)", "ill0": "rest"}
    clocked = {
        "ill0": {"max_state_time": last, "rewards": {"cost": "state_time + 1"}, "next": moves}
    }
    table = {
        "dimensions": {"step": list(range(last + 1))},
        "parameters": {"risk": grid("step", risks)},
    }
    explicit, automatic = (
        column(run(each).tables["outcomes"], "value")
        for each in (model(by_hand), model(clocked, **table))
    )
    assert automatic == pytest.approx(explicit)


@pytest.mark.parametrize(
    "risk", ["0.5 * state_time", "0.5 * sqrt(cycle - state_time)", "0.5 * cycle"]
)
def test_probabilities_are_not_judged_where_nobody_could_ever_be(risk):
    assert run(dying(risk, cycles=3)).tables["outcomes"]
    assert "at cycle" in next(iter(problems(dying(risk, cycles=6)).values()))


def test_a_bad_probability_is_named_with_its_place_even_if_nobody_is_there():
    model = dying(groups={"east": {}, "west": {}})
    model["markov"]["states"]["empty"] = {
        "next": {"dead": "0.5 + 0.2 * (cycle == 1) * group.west * strategy.new", "empty": 0.5}
    }
    detail = problems(model)["/markov/states/empty/next"]
    assert all(text in detail for text in ("'empty'", "1.2", "cycle 1", "'new'", "'west'", "0.7"))


@pytest.mark.parametrize(
    ("markov", "at", "mention"),
    [
        ({"cycles": 2.5}, "/markov/cycles", "whole"),
        ({"cycles": "1 + strategy.new"}, "/markov/cycles", "strategy"),
        ({"cycle_years": 0}, "/markov/cycle_years", "above 0"),
        ({"cycles": 1, "correction": "simpson"}, "/markov/correction", "two cycles"),
        ({"start": {"alive": "rest", "dead": "rest"}}, "/markov/start/dead", "just one"),
        ({"start": {"alive": "years"}}, "/markov", "loop"),
        ({"events": {"e": {"next": {"e": 1}}}}, "/markov/events/e/next/e", "loop"),
        ({"events": {"dead": {"next": {"alive": 1}}}}, "/markov/events/dead", "also a state"),
        (
            {"states": {"alive": {"rewards": {"yeers": 1}}}},
            "/markov/states/alive/rewards/yeers",
            "'years'",
        ),
    ],
)
def test_an_unsound_cohort_is_refused(markov, at, mention):
    model = dying()
    model["markov"] |= markov
    assert mention in problems(model)[at]
