import pytest
from scipy import stats

from tests.support.models import case, column, dying, formula, problems, run, value_of


@pytest.mark.parametrize(
    ("call", "curve"),
    [
        ("exponential_prob(0.3", stats.expon(scale=1 / 0.3)),
        ("weibull_prob(1.5, 4", stats.weibull_min(1.5, scale=4)),
        ("gompertz_prob(0.2, 0.1", stats.gompertz(0.1 / 0.2, scale=1 / 0.2)),
        ("gompertz_prob(0, 0.1", stats.expon(scale=10)),
        ("loglogistic_prob(2, 3", stats.fisk(2, scale=3)),
        ("lognormal_prob(0, 0.8", stats.lognorm(0.8)),
    ],
)
def test_a_cohort_follows_the_survival_curve(call, curve):
    model = dying(f"{call}, time, cycle_years)", 20)
    model["markov"]["cycle_years"] = 0.5
    alive = column(run(model).tables["trace"], "share", strategy="old", state="alive")
    assert alive == pytest.approx(curve.sf([cycle / 2 for cycle in range(21)]))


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
