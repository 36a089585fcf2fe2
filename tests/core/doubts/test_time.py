"""Amounts, risks and clocks that are for the wrong length of time, each beside a sound way to write it."""

import pytest

from core.editing.patching import merge_patch
from tests.support.doubts import MONTHLY, PAYER, only_warning, says
from tests.support.models import dying, earning, grid

PER_YEAR = MONTHLY | {"rewards_per": "year"}
INPUTS = {
    "dimensions": {"age": [0, 60, 90], "month": [0, 6], "year": [0, 2]},
    "parameters": {
        "annual_risk": 0.1,
        "hazard": {"value": 0.1, "unit": "1/year"},
        "p_monthly": 0.01,
        "rr": 0.7,
        "dt": 1 / 12,
        "annual_cost": 1200,
        "annual_inflation": 0.02,
        "drug": {"value": 100, "unit": "USD per month"},
        "cost_per_day": 10,
        "cost_daily_pill": 365,
        "surgery": {"value": 5000, "unit": "USD, one-off"},
        "life_table": grid("age", [0.01, 0.02, 0.2]),
        "by_month": grid("month", [0.01, 0.02]),
        "by_year": grid("year", [0.1, 0]),
    },
    "formulas": {"p_event": "rate_to_prob(hazard * rr)"},
}


@pytest.mark.parametrize(
    ("risk", "mention"),
    [
        ("rate_to_prob(hazard)", "yearly 'hazard'"),
        ("p_event", "yearly 'hazard'"),
        ("1 - exp(-hazard)", "yearly 'hazard'"),
        ("apply_hazard_ratio(annual_risk, rr)", "yearly 'annual_risk'"),
        ("annual_risk * if(strategy.new, rr, 1)", "yearly 'annual_risk'"),
        ("rate_to_prob(p_monthly, cycle_years)", "monthly 'p_monthly'"),
        ("weibull_prob(2, 5, cycle, cycle_years)", "spans 0.0833 cycles"),
        ("weibull_prob(2, 5, state_time, cycle_years)", "spans 0.0833 cycles"),
        ("gompertz_prob(0.1, 0.01, 60 + time, 1)", "spans 12 cycles"),
        ("rescale_prob(lookup(life_table, 60 + cycle), 1, cycle_years)", "'age' in 'alive'"),
        ("lookup(by_year, state_time)", "'year' in 'alive'"),
        ("p_monthly", ""),
        ("rate_to_prob(hazard * rr, cycle_years)", ""),
        ("rate_to_prob(hazard * dt)", ""),
        ("rate_to_prob(hazard * (rr / 12))", ""),
        ("rate_to_prob(hazard, 28 / 365)", ""),
        ("rate_to_prob(hazard, 0.5) * (cycle == 0)", ""),
        ("1 - (1 - annual_risk) ^ (1 / 12)", ""),
        ("apply_hazard_ratio(annual_risk, rr * cycle_years)", ""),
        ("rescale_prob(p_event, 1, cycle_years)", ""),
        ("rate_to_prob(prob_to_rate(annual_risk) * rr, 1 / 12)", ""),
        ("annual_risk * (time == floor(time))", ""),
        ("weibull_prob(2, 60, cycle, 1)", ""),
        ("weibull_prob(2, 5, state_time * cycle_years, cycle_years)", ""),
        ("rescale_prob(weibull_prob(2, 5, time, 1), 1, cycle_years)", ""),
        ("rescale_prob(lookup(life_table, 60 + time), 1, cycle_years)", ""),
        ("lookup(by_month, cycle)", ""),
    ],
)
def test_a_risk_in_monthly_cycles(risk, mention):
    assert says(only_warning(earning({"cost": 1}, risk=risk, **MONTHLY) | INPUTS), mention)


def test_a_yearly_risk_that_is_taken_in_turn_through_an_event():
    places = {
        "states": {"alive": {"next": {"alive": None, "spared": "rest"}}},
        "events": {"spared": {"next": {"dead": "annual_risk", "alive": "rest"}}},
    }
    model = merge_patch(earning({"cost": 1}, **MONTHLY) | INPUTS, {"markov": places})
    assert "yearly 'annual_risk'" in only_warning(model)


AT_START = {"key": "rewards_at_start"}


@pytest.mark.parametrize(
    ("cost", "markov", "mention"),
    [
        ("annual_cost * (time < 1)", PER_YEAR | AT_START, "earned in full as every cycle starts"),
        ("annual_cost * (cycle == 0 or cycle == 12)", PER_YEAR | AT_START, ""),
        ("drug * (time < 1)", PER_YEAR | AT_START, ""),
        ("1200 / 12", PER_YEAR, "twice"),
        ("1200 / 12", MONTHLY, ""),
        ("drug", PER_YEAR, "'drug' is a monthly amount"),
        ("drug * 12", PER_YEAR, ""),
        ("drug", MONTHLY, ""),
        ("drug + 5", {}, "monthly amount 'drug'"),
        ("sum(drug + 0 * by_month, month)", {}, ""),
        ("cost_per_day * 5", {}, ""),
        ("cost_daily_pill", {}, ""),
        ("100 * (1 + annual_inflation)", MONTHLY, ""),
        ("5000 * (cycle == 0)", PER_YEAR | {"correction": "start"}, "multiplied by 0.0833"),
        ("9 + 5000 * (state_time < 1)", PER_YEAR | {"correction": "start"}, "multiplied by 0.0833"),
        ("5000 * (cycle == 0) / cycle_years", PER_YEAR | {"correction": "start"}, ""),
        ("5000 * (time < 1)", PER_YEAR | {"correction": "start"}, ""),
        ("surgery", AT_START, "one-off amount is earned in every cycle"),
        ("surgery * strategy.new + 5", {}, "'surgery' in 'alive'"),
        ("surgery * (state_time == 0)", AT_START, ""),
        ("if(cycle == 0, surgery, 0)", AT_START, ""),
        ("surgery * annual_risk", {}, ""),
        ("surgery / 5", {}, ""),
    ],
)
def test_an_amount_for_another_period(cost, markov, mention):
    assert says(only_warning(earning({"cost": cost}, **markov) | INPUTS), mention)


@pytest.mark.parametrize(
    ("qalys", "markov", "mention"),
    [
        (80, {}, "is 80 a year"),
        (80, PER_YEAR, "is 80 a year"),
        (1.6, {}, ""),
        ("0.8 / 12", {}, '"cycle_years": "1/12"'),
        ("0.8 / 12", MONTHLY, ""),
        ("if(cycle == 0, 0.5, 0.8)", PER_YEAR | {"correction": "start"}, ""),
    ],
)
def test_years_of_health_that_do_not_fit_the_time(qalys, markov, mention):
    model = earning({"qalys": qalys}, **markov) | {"outcomes": {"qalys": {"discount": 0.03}}}
    assert says(only_warning(model), mention)


CURVE = "weibull_prob(2, 5, state_time, 1)"


@pytest.mark.parametrize(
    ("cost", "risk", "stop", "mention"),
    [
        ("1000 * (state_time < 2)", 0, 1, "stays for ever as it is at 1"),
        ("1000 * (state_time <= 2) + (state_time == 0)", 0, 2, "stays for ever as it is at 2"),
        ("lookup(by_year, state_time)", 0, 1, "stays for ever"),
        (1, "state_time >= 3", 2, "the probability from state 'alive' to 'dead'"),
        (1, CURVE, 1, "survival curve of 'alive'"),
        ("1000 * (state_time < 2)", 0, 2, ""),
        ("100 * state_time", 0, 2, ""),
        (1, CURVE, 12, ""),
        (1, "weibull_prob(2, 5, min(state_time, 1), 1)", 1, ""),
    ],
)
def test_a_clock_that_stops_too_soon(cost, risk, stop, mention):
    model = earning({"cost": cost}, 30, risk, **AT_START) | INPUTS
    model["markov"]["states"]["alive"]["max_state_time"] = stop
    assert says(only_warning(model), mention)


@pytest.mark.parametrize(
    ("dead", "mention"),
    [
        ({"rewards": {"cost": 5000}}, "'cost' in 'dead'"),
        ({"rewards_at_start": {"cost": 5000}}, "'cost' in 'dead'"),
        ({"next": {"funeral": 1}}, "through the event 'funeral'"),
        ({"rewards_at_start": {"cost": "5000 * (state_time == 0)"}}, ""),
        ({"rewards": {"cost": "lost_output"}}, ""),
        ({"rewards": {"dalys": 1}}, ""),
    ],
)
def test_the_dead_earn_only_what_is_lost(dead, mention):
    model = earning({"cost": 1, "dalys": 0.1}, risk=0.1) | {"parameters": {"lost_output": 900}}
    model["markov"]["states"]["dead"] = dead
    if "next" in dead:
        model["markov"]["events"] = {"funeral": {"rewards": {"cost": 9}, "next": {"dead": 1}}}
    model["outcomes"]["dalys"]["better"] = "lower"
    model["comparisons"] = {"payer": PAYER["comparisons"]["payer"] | {"effect": "dalys"}}
    assert says(only_warning(model), mention)


def test_competing_risks_that_are_converted_one_by_one_are_warned_of():
    """A year of months then takes 1 - (1 - 0.02929 - 0.00874) ^ 12 of the people, and not 0.3 + 0.1."""
    model = dying("rescale_prob(0.1, 1, cycle_years)")
    model["markov"] |= MONTHLY | {"rewards_per": "year"}
    assert only_warning(model) == ""
    model["markov"]["states"]["sick"] = {}
    model["markov"]["states"]["alive"]["next"]["sick"] = "rescale_prob(0.3, 1, cycle_years)"
    assert "37.2% leave 'alive' where the risks add up to 40.0%" in only_warning(model)
