"""The value of a study, against closed forms and the chemotherapy model of the R package voi."""

import math

import numpy as np
import pytest
from scipy import stats

from core.runs import prepare
from tests.support.models import column, decision, normal, problems, run, scenario
from tests.support.subjects import answer, plain

GAIN = decision(0, "gain", threshold=1000, parameters={"gain": normal(0.1, 0.5), "fixed": 0.2})
OBSERVED = [{"type": "normal", "mean": "gain", "sd": 2}]
PEOPLE = {"people_per_year": 100, "years": 2, "discount_rate": 0.25}


def beta(alpha, other):
    return {
        "value": alpha / (alpha + other),
        "distribution": {"type": "beta", "alpha": alpha, "beta": other},
    }


def test_a_normal_mean_has_its_closed_form():
    """The posterior mean has sd = prior variance / sqrt(prior variance + sd^2 / n)."""
    rows = run(
        GAIN,
        "evsi",
        sizes=[400, 4, 40],
        data=OBSERVED,
        population=PEOPLE,
        cost_per_size=50,
        iterations=40_000,
    ).tables["evsi"]

    assert column(rows, "size") == [4, 40, 400]
    for each in rows:
        spread = 0.25 / math.sqrt(0.25 + 4 / each["size"])
        exact = 1000 * (spread * stats.norm.pdf(0.1 / spread) - 0.1 * stats.norm.sf(0.1 / spread))
        assert each["evsi"] == pytest.approx(exact, abs=3 * each["se"])
        assert each["se"] < 2
        assert each["net_gain"] == pytest.approx(180 * each["evsi"] - 50 * each["size"])


def test_a_count_of_events_has_its_closed_form():
    """With a gamma prior the count is negative binomial, and the posterior mean is linear in it."""
    rate = {"value": 0.5, "distribution": {"type": "gamma", "shape": 5, "scale": 0.1}}
    model = decision(450, "rate", threshold=1000, parameters={"rate": rate})
    (found,) = run(model, "evsi", sizes=[20], data=[{"type": "poisson", "rate": "rate"}]).tables[
        "evsi"
    ]
    counts = np.arange(200)
    exact = (
        stats.nbinom.pmf(counts, 5, 10 / 30) @ np.maximum(1000 * (5 + counts) / 30 - 450, 0) - 50
    )

    assert found["evsi"] == pytest.approx(exact, abs=3 * found["se"])
    assert (found["population_evsi"], found["cost"], found["net_gain"]) == (None, None, None)


def chemotherapy():
    def spread(family, mean, variance):
        return {"value": mean, "se": variance**0.5, "distribution": family}

    def living(cost, utility, **following):
        return {"rewards": {"care": f"{cost} / 52", "weeks": f"{utility} / 52"}, "next": following}

    states = {
        "spared": living(0, "u_well", spared=1),
        "home": living("c_home", "u_home", ward="a", well="heal_home * (1 - a)", home="rest"),
        "ward": living("c_ward", "u_ward", dead="d", well="heal_ward * (1 - d)", ward="rest"),
        "well": living(0, "u_well", dead="rate_to_prob(rate / 52)", well="rest"),
        "dead": {"rewards_at_end": {"deaths": 1}},
    }
    later = "(1 - deaths) * u_home * (exp(-2 * rate) - exp(-40 * rate)) / rate"
    dying = "c_death * (deaths / 52 + (1 - deaths) * (1 - exp(-38 * rate)))"
    return scenario(
        parameters={
            "risk": beta(53, 60),
            "log_or": normal(math.log(0.54), 0.3),
            "admitted": beta(44, 10),
            "died": beta(9, 36),
            "heal_home": spread("beta", 0.21, 0.03**2),
            "heal_ward": spread("beta", 0.03, 0.0065**2),
            "c_home": spread("lognormal", 830, 150),
            "c_ward": spread("lognormal", 2400, 1880),
            "c_death": spread("lognormal", 1710, 760),
            "u_well": spread("beta", 0.98, 0.0008),
            "u_home": spread("beta", 0.7, 0.02),
            "u_ward": spread("beta", 0.3, 0.03),
            "rate": spread("gamma", 0.0475, 0.001),
        },
        formulas={
            "new_risk": "apply_odds_ratio(risk, exp(log_or))",
            "a": "rescale_prob(admitted, 52, 1)",
            "d": "rescale_prob(died, 52, 1)",
        },
        markov={
            "cycles": 52,
            "correction": "all",
            "start": {"home": "if(strategy.new, new_risk, risk)", "spared": "rest"},
            "states": states,
        },
        outcomes={
            **{name: {} for name in ("care", "weeks", "deaths")},
            "cost": {"formula": f"if(strategy.new, 1975, 120) + care + {dying}"},
            "qalys": {"formula": f"weeks + {later}"},
        },
        comparisons={
            "payer": {"cost": "cost", "effect": "qalys", "comparator": "old", "threshold": 20000}
        },
    )


def test_the_chemotherapy_model_meets_its_first_recorded_draw():
    first = [
        0.43544037751,
        -0.70216015705,
        0.81522132489,
        0.30801773425,
        0.21397868051,
        0.01756121449,
        827.26111371151,
    ]
    first += [
        2367.13198254421,
        1708.91224076161,
        0.98390767295,
        0.39870650897,
        0.40870054736,
        0.03831487502,
    ]
    model = chemotherapy()
    rows = (
        prepare(model, values=dict(zip(model["parameters"], first, strict=True)))
        .execute()
        .tables["comparisons"]
    )

    assert column(rows, "cost") == pytest.approx([1502.908184, 3331.456561], abs=5e-7)
    assert column(rows, "effect") == pytest.approx([8.155448325, 8.242449004], abs=2e-9)


def test_a_trial_of_the_chemotherapy_meets_sums_over_every_result():
    data = [{"type": "binomial", "risk": name} for name in ("risk", "new_risk")]
    costs = {
        "fixed_cost": 7_500_000,
        "cost_per_size": 35_000,
        "population": {"people_per_year": 388124.225, "years": 1},
    }
    rows = run(
        chemotherapy(), "evsi", sizes=[50, 100, 500], data=data, iterations=40_000, **costs
    ).tables["evsi"]

    assert column(rows, "evsi") == [
        pytest.approx(each, abs=3 * rows[0]["se"]) for each in (203.34, 239.62, 299.47)
    ]
    assert rows[1]["evsi"] == pytest.approx(
        242.1268, abs=16
    )  # as voi publishes it, from 10,000 draws
    assert rows[1]["net_gain"] + (192.646374 - rows[1]["evsi"]) * 388124.225 == pytest.approx(
        63770725, abs=1
    )


@pytest.mark.parametrize(
    ("options", "best", "sentence"),
    [
        ({"cost_per_size": 50, "population": PEOPLE}, 40, "a study of 40 people pays best"),
        (
            {"fixed_cost": 1e6, "population": PEOPLE},
            None,
            "No study of the sizes tried is worth its cost.",
        ),
        (
            {"fixed_cost": 1e6},
            None,
            "give the study's costs and the people whom the decision affects",
        ),
    ],
)
def test_the_answer_names_the_best_size_or_that_none_pays(options, best, sentence):
    found = answer(GAIN, "evsi", sizes=[4, 40, 400], data=OBSERVED, iterations=2000, **options)
    assert found["decision"]["best_size"] == best
    assert sentence in plain(found["sentences"])


@pytest.mark.parametrize(
    ("item", "at", "mention"),
    [
        ({"type": "normal", "mean": "gain"}, "sd", "Add 'sd'"),
        ({"type": "binomial", "risk": "gain"}, "risk", "It must lie in 0 to 1"),
        ({"type": "binomial", "risk": "fixed"}, "risk", "not uncertain"),
        ({"type": "poisson", "rate": "health"}, "rate", "varies by 'strategy'"),
    ],
)
def test_a_slip_in_the_data_is_told_at_its_place(item, at, mention):
    assert (
        mention
        in problems(GAIN, "evsi", sizes=[10], data=[item], iterations=50)[f"/analysis/data/0/{at}"]
    )
