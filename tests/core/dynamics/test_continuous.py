"""Rates in continuous time, against published models, closed forms and SciPy's solver."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

from core.analyses.deterministic.cohort_tables import course_of
from core.model.compiler import compile_model
from core.runs import prepare
from core.studies import find_study
from tests.support.doubts import only_warning
from tests.support.kinds import uniform, with_markov
from tests.support.models import column, grid, problems, row, run, value_of

PAYER = {"payer": {"cost": "x", "comparator": "old"}}

AGES = {"dimensions": {"age": ["young", "old"], "other": ["young", "old"]}}


def leaving(rate, cycles=2, **markov):
    states = {"a": {"rates": {"b": rate}, "rewards": {"x": 1}}, "b": {}}
    return with_markov({"cycles": cycles, "start": {"a": 1}, "states": states} | markov)


def amounts(result, cycle, table="trace", **where):
    return column(
        result.tables[table],
        "share",
        cycle=cycle,
        **{"strategy": "new", "group": "overall"} | where,
    )


def test_the_vaccine_meets_the_figures_of_heormodel():
    result = run(find_study("seir-vaccination").document)

    assert column(result.tables["trace"], "share", cycle=120, state="R") == pytest.approx(
        [73185.191, 69.96788], rel=1e-6
    )
    assert column(result.tables["comparisons"], "cost") == pytest.approx(
        [9512537.48, 19412280.17], rel=1e-6
    )
    assert column(result.tables["comparisons"], "effect") == pytest.approx(
        [860808.3811, 863935.8586], rel=1e-6
    )
    assert result.tables["comparisons"][1]["icer"] == pytest.approx(3165.4081, rel=1e-6)


def test_an_open_population_meets_the_figures_of_epimodel():
    states = {
        "S": {"rates": {"I": "0.2 * if(strategy.new, 4, 2) * people.I / everyone", "dead": 0.01}},
        "I": {"rates": {"R": "1 / 3", "dead": 0.03}},
        "R": {"rates": {"dead": 0.01}, "rewards": {"x": 1}},
        "dead": {},
    }
    markov = {
        "cycles": 26,
        "start": {"S": 1000, "I": 1},
        "inflow": {"S": "0.011 * everyone"},
        "states": states,
    }
    result = run(
        with_markov(markov, formulas={"everyone": "people.S + people.I + people.R"}), flows=True
    )

    for strategy, cycle, published in (
        ("old", 24, [1010.999, 2.265, 11.293, 0.908, 11.276]),
        ("new", 24, [224.724, 78.988, 677.392, 13.097, 10.789]),
        ("new", 25, [220.194, 65.840, 694.606, 10.742, 10.786]),
    ):
        flows = [
            row(result.tables["flows"], strategy=strategy, cycle=cycle, to=to)["people"]
            for to in "IS"
        ]
        assert [*amounts(result, cycle, strategy=strategy)[:3], *flows] == pytest.approx(
            published, abs=0.001
        )


@pytest.mark.parametrize("days_in_a_cycle", [1, 60])
def test_age_bands_with_a_campaign_meet_the_figures_of_epidemics_whatever_the_cycle(
    days_in_a_cycle,
):
    bands, sizes = ["young", "middle", "old"], np.array([14865748, 16978469, 29438434])
    contacts = [
        [7.883663, 3.157024, 3.084747],
        [2.764179, 4.854839, 4.570735],
        [1.557728, 2.636148, 5.005571],
    ]
    force = "365 * 1.5 / 7 / 11.800047 * sum(contacts * rename(people.I / size, age, other), other)"
    doses = "365 * 0.001 * size * age.old * strategy.new * (time * 365 >= 1) * (time * 365 < 150)"
    markov = {
        "cycles": 600 // days_in_a_cycle,
        "cycle_years": f"{days_in_a_cycle} / 365",
        "by": ["age"],
        "start": {"S": "size * (1 - 1e-6)", "I": "size * 1e-6"},
        "states": {
            "S": {"rates": {"E": force, "V": f"{doses} / people.S"}},
            "E": {"rates": {"I": "365 / 3"}},
            "I": {"rates": {"R": "365 / 7"}},
            "R": {"rewards_at_end": {"x": "age.old / size"}},
            "V": {},
        },
    }
    parameters = {"size": grid("age", sizes.tolist()), "contacts": grid("age other", contacts)}
    result = run(
        with_markov(markov, dimensions={"age": bands, "other": bands}, parameters=parameters),
        trace_by=True,
    )

    def recovered(day):
        return np.array(amounts(result, day // days_in_a_cycle, "trace_by", state="R"))

    assert recovered(60) == pytest.approx([580.1948, 498.9043, 595.0609], abs=0.005)
    assert recovered(300) == pytest.approx([5615114, 5001899, 5343768], abs=20)
    assert recovered(600) / sizes == pytest.approx([0.619, 0.522, 0.343], abs=0.0005)
    assert column(result.tables["outcomes"], "value") == pytest.approx(
        [0.458643677, 0.342960483], rel=1e-5
    )
    assert result.warnings == []


def sir(r0, cycles=8):
    states = {
        "S": {"rates": {"I": "r0 * 5 * people.I"}},
        "I": {"rates": {"R": 5}},
        "R": {"rewards_at_end": {"x": 1}},
    }
    markov = {"cycles": cycles, "start": {"S": 0.999, "I": 0.001}, "states": states}
    return with_markov(markov, parameters={"r0": r0})


def final_size(r0):
    return brentq(lambda size: 1 - size - 0.999 * math.exp(-r0 * size), 0.001, 1)


def test_an_epidemic_ends_at_the_final_size_even_far_from_where_the_steps_were_settled():
    model = sir({"value": 2, "low": 1.9, "high": 12})
    result = run(model, "one_way", rank_by="outcome", outcome="x")
    bar = row(result.tables["tornado"], strategy="new")

    assert value_of(result, "x") == pytest.approx(final_size(2), rel=2e-6)
    assert [bar["outcome_low"], bar["outcome_high"]] == pytest.approx(
        [final_size(1.9), final_size(12)], rel=1e-5
    )


def test_steady_rates_give_the_matrix_exponential_and_its_discounted_integral():
    rates = np.array([[0, 0.7, 0.1], [2.5, 0, 0.4], [0, 0, 0]])
    states = {
        name: {
            "rates": {to: rate for to, rate in zip("abc", some, strict=True) if rate},
            "rewards": {"x": reward},
        }
        for name, some, reward in zip("abc", rates.tolist(), (1, 0.5, 0), strict=True)
    }
    model = with_markov({"cycles": 3, "cycle_years": 2, "start": {"a": 1}, "states": states})
    result = run(model | {"outcomes": {"x": {"discount": 0.05}}})
    generator = rates - np.diag(rates.sum(axis=1))
    discounted = generator - math.log(1.05) * np.eye(3)
    integral = np.linalg.solve(discounted, expm(6 * discounted) - np.eye(3))

    assert amounts(result, 1) == pytest.approx(expm(2 * generator)[0], rel=3e-6)
    assert value_of(result, "x") == pytest.approx(integral[0] @ [1, 0.5, 0], rel=2e-6)


RATES = {
    "0.4": lambda t, y: 0.4,
    "0.3 * frailty": lambda t, y: 0.3 * FRAILTY,
    "0.2 + 0.3 * time": lambda t, y: 0.2 + 0.3 * t,
    "0.5 * (time > 0.37)": lambda t, y: 0.5 * (t > 0.37),
    "0.2 * cycle": lambda t, y: 0.2 * (t >= 1),
    "people.b / 50": lambda t, y: y[1] / 50,
    "sum(people.a, age) / 200": lambda t, y: y[0].sum() / 200,
}
FRAILTY = np.array([1, 2, 4])


@settings(max_examples=15)
@given(st.lists(st.sampled_from(list(RATES)), min_size=7, max_size=7))
def test_random_models_agree_with_scipy(written):
    to_event, back, onward, birth, reward, fee, ageing = written
    markov = {
        "cycles": 2,
        "by": ["age"],
        "start": {"a": "30 * frailty", "e": 4},
        "inflow": {"a": f"10 * age.young * ({birth})"},
        "ageing": {"along": "age", "rate": ageing},
        "states": {
            "a": {"rates": {"e": to_event}},
            "b": {
                "rates": {"a": back, "c": onward},
                "rewards": {"x": reward},
                "rewards_at_end": {"x": 2},
            },
            "c": {},
        },
        "events": {"e": {"rewards": {"x": "frailty"}, "next": {"b": 0.75, "c": "rest"}}},
    }
    markov["states"]["c"]["rewards"] = {"x": fee}
    model = with_markov(
        markov,
        dimensions={"age": ["young", "middle", "old"]},
        parameters={"frailty": grid("age", FRAILTY.tolist())},
    )
    result = run(model | {"outcomes": {"x": {"discount": "0.03 + time / 50"}}}, trace_by=True)

    def slopes(t, flat):
        y, discount = flat[:9].reshape(3, 3), flat[10]
        rate = {name: RATES[name](t, y) for name in written}
        passing, older = y[0] * rate[to_event], y * rate[ageing] * [1, 1, 0]
        change = (
            np.array(
                [
                    y[1] * rate[back] - passing + 10 * np.array([1, 0, 0]) * rate[birth],
                    0.75 * passing - y[1] * (rate[back] + rate[onward]),
                    0.25 * passing + y[1] * rate[onward],
                ]
            )
            + np.roll(older, 1, axis=1)
            - older
        )
        earned = (y[1] * rate[reward] + y[2] * rate[fee] + passing * FRAILTY).sum()
        return [*change.ravel(), earned * discount, -discount * math.log(1.03 + t / 50)]

    end = [*(30 * FRAILTY), 3, 3, 3, 1, 1, 1, 4 * FRAILTY.sum(), 1]
    for start, stop in ((0, 0.37), (0.37, 1), (1, 2)):
        end = solve_ivp(
            slopes, (start + 1e-12, stop - 1e-12), end, "DOP853", rtol=1e-11, atol=1e-11
        ).y[:, -1]

    assert amounts(result, 2, "trace_by") == pytest.approx(end[:9], abs=2e-6 * max(end[:9]))
    assert value_of(result, "x") == pytest.approx(end[9] + 2 * end[3:6].sum() * end[10], rel=2e-6)


@pytest.mark.parametrize(
    ("rate", "exposure"),
    [
        ("100 * (time > 0.3) * (time < 0.302)", 0.2),
        ("2000 * (time > 0.3) * (time < 0.301)", 2),
        ("5 * (mod(time, 1) < 0.01)", 0.1),
        ("lookup(table, time)", 0.1 * 0.7 + 0.5 * 1.3),
        ("0.3 * 0.5 * time ^ -0.5", 0.3 * math.sqrt(2)),
    ],
)
def test_a_brief_pulse_a_table_and_a_hazard_that_starts_infinite_are_all_counted(rate, exposure):
    model = leaving(rate) | {
        "dimensions": {"year": [0, 0.7]},
        "parameters": {"table": grid("year", [0.1, 0.5])},
    }
    assert amounts(run(model), 2)[0] == pytest.approx(math.exp(-exposure), rel=3e-6)


def campaign():
    """A week at 5 a year, from a day that is uncertain. x is the years spent waiting for it."""
    model = leaving("strategy.new * 5 * (time >= day) * (time < day + 0.02)", cycles=4)
    return model | {"parameters": {"day": uniform(2.3, 1.1, 3.7)}, "comparisons": PAYER}


def years_waited(day, until=4):
    stays = np.exp(-5 * np.clip(until - day, 0, 0.02))
    return np.minimum(day, until) + (1 - stays) / 5 + stays * np.maximum(until - day - 0.02, 0)


def test_each_draw_and_each_end_of_a_range_has_its_campaign_on_its_own_day():
    result = run(campaign(), "psa", iterations=30)
    draws = dict(zip(result.draws.columns, result.draws.values, strict=True))
    waited = next(values for name, values in draws.items() if "new" in name and "x" in name)
    assert waited == pytest.approx(years_waited(draws["day"]), rel=1e-6)
    assert (result.provenance["steps"] < 50, result.warnings) == (True, [])

    (bar,) = run(campaign(), "one_way", outcome="x").tables["tornado"]
    assert [bar["incremental_cost_low"], bar["incremental_cost_high"]] == pytest.approx(
        [years_waited(1.1) - 4, years_waited(3.7) - 4], rel=1e-5
    )


def test_draws_with_their_own_days_have_the_same_bits_together_as_alone(monkeypatch):
    together = run(campaign(), "psa", iterations=30).draws.values
    monkeypatch.setattr("core.evaluation.solving.TICKS_AT_A_TIME", 1)
    assert np.array_equal(run(campaign(), "psa", iterations=30).draws.values, together)


def test_each_draws_campaign_falls_in_its_own_year_of_a_budget():
    """A cohort enters each year, so a year costs what one cohort has cost by then."""
    days = run(campaign(), "psa", iterations=41).draws.values[0]
    ends = np.quantile(years_waited(days[:, None], np.arange(1, 5)), [0.25, 0.75], axis=0)

    rows = run(campaign(), "budget", years=4, iterations=41, level=0.5).tables["budget"]

    found = [column(rows, each, strategy="new") for each in ("cost_low", "cost_high")]
    np.testing.assert_allclose(found, ends, rtol=1e-6)


def test_a_budget_has_each_years_own_cost_and_counts_a_population_once():
    model = leaving(0.5, cycles=1, cycle_years=2.5, start={"a": 1000}) | {"comparisons": PAYER}
    so_far = [2000 * (1 - math.exp(-0.5 * min(year, 2.5))) for year in range(5)]
    assert column(
        run(model, "budget", years=4).tables["budget"], "cost", strategy="new"
    ) == pytest.approx(np.diff(so_far), rel=3e-6)
    assert (
        "one population" in problems(model, "budget", years=2, uptake=[0.5, 1])["/analysis/uptake"]
    )


def test_given_steps_are_kept_and_too_few_are_told():
    """One step of the method multiplies by 1 - z + z^2/2 - z^3/6 + z^4/24."""
    result = run(leaving(1, cycles=1, steps=1))
    assert (amounts(result, 1)[0], result.provenance["steps"]) == (pytest.approx(0.375), 1)
    assert "twice as many move a result by" in result.warnings[0]


def test_a_stiff_model_is_refused_by_its_fastest_rate_and_an_unstable_draw_is_invalid():
    told = problems(leaving(1e9, cycles=50))["/markov/states/a/rates/b"]
    assert "max_work" in told
    assert "the rate from state 'a' to 'b' is 1e+09 a year" in told

    model = leaving("rate", steps=10) | {"parameters": {"rate": uniform(1, 0, 20.4)}}
    assert "too fast for steps of 0.1 years" in problems(model, "psa")["/markov/states/a/rates/b"]
    kept = run(model, "psa", invalid_draws="drop").draws
    assert kept.values[kept.columns.index("rate")].max() == pytest.approx(20, abs=0.02)


def test_a_switch_that_the_people_set_is_solved_as_far_as_it_can_be_and_that_is_said():
    """The rate doubles once a is below 0.6, which is at time ln(1 / 0.6)."""
    result = run(leaving("if(people.a < 0.6, 2, 1)", cycles=1))
    exact = 0.6 * math.exp(-2 * (1 + math.log(0.6)))
    assert amounts(result, 1)[0] == pytest.approx(exact, rel=1e-3 if result.warnings else 2e-5)


@pytest.mark.parametrize(
    ("model", "mention"),
    [
        (leaving(1, start={"a": 500}) | {"population": 500}, "multiply them again"),
        (leaving(1, start={"a": 0.7}), "'start' sums to 0.7"),
        (leaving("rate_to_prob(0.2, cycle_years)"), "is used as a rate"),
        (leaving("daily_rate") | {"parameters": {"daily_rate": 0.01}}, "Multiply it by 365"),
        (
            leaving("p") | {"parameters": {"p": {"value": 0.4, "unit": "probability"}}},
            "is used as a rate",
        ),
        (leaving("0.5 * people.a"), "counted twice"),
        (leaving("3 * people.b"), "Nobody is ever in 'b'"),
        (leaving("0.1 + 5 * (2 * time == 2)"), "an instant has no length"),
        (
            leaving(
                1,
                by=["age"],
                start={"a": 50},
                inflow={"a": 3},
                ageing={"along": "age", "rate": 0.1},
            )
            | AGES,
            "gets the whole inflow",
        ),
        (
            leaving("sum(contacts * people.b / 60, other)", by=["age"], start={"a": 50, "b": 10})
            | AGES
            | {"parameters": {"contacts": grid("other", [1, 2])}},
            "do not infect each other",
        ),
    ],
)
def test_slips_in_rates_and_amounts_are_warned_of(model, mention):
    assert mention in only_warning(model)


def test_a_guard_at_time_0_and_a_test_of_whole_years_are_sound():
    assert run(leaving("if(time == 0, 0, time ^ 2 / time) + (floor(time) == 1)")).warnings == []


def test_the_peak_of_an_epidemic_is_found_within_a_cycle():
    """An SIR peaks at 1 - (1 + ln R0) / R0 of its people."""
    states = {
        "S": {"rates": {"I": "60 * people.I / 100000"}},
        "I": {"rates": {"R": 20}, "rewards": {"x": 1}},
        "R": {},
    }
    model = with_markov({"cycles": 2, "start": {"S": 99999, "I": 1}, "states": states})
    times, amounts = course_of(compile_model(model), "I")
    assert amounts.max() == pytest.approx(1e5 * (1 - (1 + math.log(3)) / 3), rel=2e-3)
    assert 0.2 < times[amounts[:, 0, 0].argmax()] < 0.4


@pytest.mark.parametrize("analysis", [{"type": "scale_up", "budget": 10}, {"type": "league"}])
def test_a_choice_by_group_is_warned_of_just_when_groups_affect_each_other(analysis):
    def warnings(infectious):
        model = sir(2, cycles=1) | {
            "groups": {"a": {}, "b": {}},
            "population": 10,
            "dimensions": {"other": ["b", "a"]},
        }
        model["markov"]["states"]["S"]["rates"]["I"] = f"(1 + strategy.old) * {infectious}"
        model["outcomes"] |= {"cost": {"formula": "strategy.new"}}
        model["comparisons"] = {
            "payer": {"cost": "cost", "effect": "x", "comparator": "old", "threshold": 1}
        }
        return " ".join(prepare(model, analysis=analysis).execute().warnings)

    assert "affect each other" not in warnings("people.I")
    assert "affect each other" in warnings("people.I[group.overall]")
    assert "affect each other" in warnings("sum(rename(people.I, group, other), other)")
