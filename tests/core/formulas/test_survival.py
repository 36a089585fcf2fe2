import pytest
from scipy import stats

from tests.support.models import column, dying, run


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
