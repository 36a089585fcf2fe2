import math

import pytest
from scipy import special, stats

from tests.support.models import case, column, dying, formula, problems, run, value_of


def gengamma(mu, sigma, q):
    """In Stacy's form."""
    return stats.gengamma(q**-2, q / sigma, scale=math.exp(mu) * (q * q) ** (sigma / q))


@pytest.mark.parametrize(
    ("call", "curve"),
    [
        ("exponential_prob(0.3", stats.expon(scale=1 / 0.3)),
        ("weibull_prob(1.5, 4", stats.weibull_min(1.5, scale=4)),
        ("gompertz_prob(0.2, 0.1", stats.gompertz(0.1 / 0.2, scale=1 / 0.2)),
        ("gompertz_prob(0, 0.1", stats.expon(scale=10)),
        ("loglogistic_prob(2, 3", stats.fisk(2, scale=3)),
        ("lognormal_prob(0, 0.8", stats.lognorm(0.8)),
        ("gamma_prob(2.5, 0.7", stats.gamma(2.5, scale=1 / 0.7)),
        ("gengamma_prob(1, 0.8, 0.5", gengamma(1, 0.8, 0.5)),
        ("gengamma_prob(1, 0.8, -1.5", gengamma(1, 0.8, -1.5)),
        ("gengamma_prob(0, 0.8, 0", stats.lognorm(0.8)),
    ],
)
def test_a_cohort_follows_the_survival_curve(call, curve):
    model = dying(f"{call}, time, cycle_years)", 20)
    model["markov"]["cycle_years"] = 0.5
    alive = column(run(model).tables["trace"], "share", strategy="old", state="alive")
    assert alive == pytest.approx(curve.sf([cycle / 2 for cycle in range(21)]))
    survival = f"{call.replace('_prob', '_survival')}, key(t))"
    values = run(formula(survival, dimensions={"t": [0, 0.1, 7]})).tables["outcomes"]
    assert column(values, "value", strategy="old") == pytest.approx(curve.sf([0, 0.1, 7]))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gamma_prob(2, 1, 2000, 1)", 1 - 2002 / 2001 / math.e),  # S(t) = (1 + t) exp(-t)
        ("gengamma_prob(0, 1, 1, 900, 1)", 1 - 1 / math.e),  # an exponential
        (
            "gengamma_prob(0, 0.001, -1, 3, 0.001)",
            1 - (3 / 3.001) ** 1000,
        ),  # S(t) tends to t ^ -1000
        (
            "gengamma_survival(0, 1, 0.0009, 2)",
            special.gammaincc(0.0009**-2, 2**0.0009 / 0.0009**2),
        ),
        ("normal_cdf(1.959963984540054)", 0.975),
        ("expit(logit(0.2) + ln(4))", 0.5),
        ("round(2.5) + 10 * round(-0.5) + round(2.675, 2)", 3 - 10 + 2.68),
        ("mod(7, 3) + 10 * mod(-1, 3)", 21),
    ],
)
def test_far_tails_and_the_usual_functions(text, expected):
    assert value_of(run(formula(text)), "x") == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", ["gompertz-overflow", "hazard-ratio-in-the-tail"])
def test_a_curve_runs_on_past_the_last_death(name):
    result, right = case(name)
    assert value_of(result, "qalys") == pytest.approx(right["qalys"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("rate_to_prob(prob_to_rate(1) * 0.01)", 1),
        ("rate_to_prob(prob_to_rate(1, 5) * 0)", 0),
        ("rate_to_prob(named * 0.5 + 0.1, 1 / 12)", 1),
        ("1 - exp(-named / 12)", 1),
        ("exponential_prob(named, 3, 1)", 1),
        ("rescale_prob(1, 1, 1 / 12)", 1),
        ("apply_hazard_ratio(1, 0.3)", 1),
        ("apply_hazard_ratio(0.75, 0.5)", 0.5),
        ("apply_hazard_ratio(0.3, 0)", 0),
        ("weibull_prob(400, 1, 10, 1)", 1),
        ("weibull_prob(400, 1, 10, 0)", 0),
        ("gompertz_prob(5, 0, 1000, 1)", 0),
        ("exponential_prob(1e300, 1e10, 1)", 1),
        ("lognormal_prob(0, 1e-200, 10, 1)", 1),
        ("loglogistic_prob(1e4, 1, 10, 1)", 1),
    ],
)
def test_a_risk_of_1_has_its_limit(text, expected):
    assert value_of(
        run(formula(text, formulas={"named": "prob_to_rate(1)"})), "x"
    ) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "named",
        "rate_to_prob(named) + named",
        "apply_hazard_ratio(1.1, 1)",
        "apply_hazard_ratio(0.5, -1)",
    ],
)
def test_an_infinite_rate_never_passes_for_a_number(text):
    (detail,) = problems(formula(text, formulas={"named": "prob_to_rate(1)"})).values()
    assert "undefined" in detail
