import numpy as np
import pytest
from scipy import stats

from tests.support.models import decision, normal, row, run

STANDARD = {name: normal(0, 1) for name in "abcde"}


def loss(sd, mean=0):
    return sd * stats.norm.pdf(mean / sd) - mean * stats.norm.sf(mean / sd)


@pytest.mark.parametrize(
    ("benefit", "learnt", "expected"),
    [
        ("1 + 3 * a + 4 * b", ["a"], loss(3, 1)),
        ("1 + 3 * a + 4 * b", ["a", "b"], loss(5, 1)),
        ("a + b + c + d + e", ["a", "b", "c", "d"], loss(2)),
        ("a^2 - 1 + b", ["a"], 2 * stats.norm.pdf(1)),
        ("a * b + c", ["a", "b"], 1 / np.pi),
    ],
)
def test_evppi_meets_closed_forms_within_its_own_error(benefit, learnt, expected):
    options = {"sets": {"set": learnt}, "thresholds": [1], "iterations": 20_000}
    found = row(run(decision(0, benefit, parameters=STANDARD), "evppi", **options).tables["evppi"])

    assert found["evppi"] == pytest.approx(expected, abs=3 * found["se"])
    assert found["se"] <= 0.03 * expected


def test_the_standard_error_is_the_spread_between_seeds():
    model = decision(0, "1 + 3 * a + 4 * b", parameters=STANDARD)
    options = {"sets": {"a": ["a"]}, "thresholds": [1], "iterations": 2000}
    found = [row(run(model, "evppi", seed=seed, **options).tables["evppi"]) for seed in range(60)]
    assert np.std([each["evppi"] for each in found]) == pytest.approx(found[0]["se"], rel=0.25)


def test_population_evpi_counts_discounted_years():
    people = {"people_per_year": 100, "years": 3, "discount_rate": 0.25}
    found = row(
        run(
            decision(0, "a", parameters=STANDARD), "evppi", thresholds=[1], population=people
        ).tables["evpi"]
    )
    assert found["population_evpi"] == pytest.approx(found["evpi"] * (100 + 80 + 64))


@pytest.mark.parametrize(
    ("benefit", "expected"), [("0.3 * a + 10 * b", loss(0.3)), ("a * b + c", 0)]
)
def test_a_faint_effect_or_none_comes_with_an_honest_error(benefit, expected):
    options = {"sets": {"a": ["a"]}, "thresholds": [1], "seed": 2}
    found = row(run(decision(0, benefit, parameters=STANDARD), "evppi", **options).tables["evppi"])
    assert abs(found["evppi"] - expected) < 3 * found["se"] < 0.3
