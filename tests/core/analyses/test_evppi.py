import numpy as np
import pytest
from scipy import stats

from tests.support.models import case, column, decision, dying, grid, normal, problems, row, run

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


def valued(model, learnt, **options):
    return row(run(model, "evppi", sets={"set": learnt}, thresholds=[1], **options).tables["evppi"])


def posterior(generator, count, names):
    columns = {name: generator.standard_normal(count).tolist() for name in names}
    return {"parameters": dict.fromkeys(names, 0), "samples": {"posterior": columns}}


def test_the_cases_on_samples_and_on_five_inputs():
    overfits, _ = case("evppi-overfits-samples")
    assert max(column(overfits.tables["evppi"], "evppi")) < 2  # as mgcv has it on the same rows
    together, _ = case("evppi-together-with-samples")
    assert row(together.tables["evppi"])["evppi"] == pytest.approx(
        row(together.tables["evpi"])["evpi"]
    )
    five, right = case("evppi-five-inputs")
    found = row(five.tables["evppi"])
    assert found["evppi"] == pytest.approx(right["evppi"], abs=3 * found["se"])


@pytest.mark.parametrize(
    ("sample_rows", "idle", "iterations"),
    [
        (None, 1, 500),
        (None, 4, 2000),
        (None, 30, 2000),
        (30, 1, 2000),
        (200, 2, 2000),
        (200, 12, 2000),
        (1000, 2, 10_000),
    ],
)
def test_idle_inputs_stay_within_their_error_of_0(sample_rows, idle, iterations):
    """The decision is in the balance, where noise is worth most."""
    names, scores = [f"idle{each}" for each in range(idle)], []
    for seed in range(25):
        inputs = {"parameters": {name: normal(0, 1) for name in ("e", *names)}}
        if sample_rows:
            inputs = posterior(np.random.default_rng(seed), sample_rows, ["e", *names])
        found = valued(decision(0, "e", **inputs), names, seed=seed, iterations=iterations)
        scores.append(found["evppi"] and found["evppi"] / found["se"])
    assert max(scores) < 3
    assert sum(score > 2 for score in scores) <= 2


def test_an_idle_column_stays_idle_beside_an_input_that_is_drawn_afresh():
    for seed in range(10):
        model = decision(0, "3 * e + a", **posterior(np.random.default_rng(seed), 200, "eu"))
        model["parameters"]["a"] = normal(0, 1)
        mean = 3 * np.mean(model["samples"]["posterior"]["e"])
        found = valued(model, ["u", "a"], seed=seed)
        assert found["evppi"] == pytest.approx(loss(1, abs(mean)), abs=3 * found["se"])


def test_a_samples_real_effect_is_found_and_more_draws_do_not_shrink_its_error():
    model = decision(0, "a^2 - 1 + b", **posterior(np.random.default_rng(1), 500, "ab"))
    few, many = (valued(model, ["a"], iterations=each) for each in (5000, 80_000))

    assert many["evppi"] == pytest.approx(2 * stats.norm.pdf(1), abs=3 * many["se"])
    assert many["se"] == pytest.approx(few["se"], rel=0.2)


MANY = [f"x{each}" for each in range(30)]


@pytest.mark.parametrize(
    ("benefit", "learnt", "expected"),
    [
        ("+".join(MANY) + " + 5 * a", MANY, loss(30**0.5)),
        ("x3 * x17 + a", MANY, 1 / np.pi),
        ("x3^2 - 1 + a", MANY, 2 * stats.norm.pdf(1)),
        (
            f"exp(({'+'.join(MANY[:9])}) / 3) - exp(0.5) + a",
            MANY[:9],
            np.exp(0.5) * (2 * stats.norm.cdf(0.5) - 1),
        ),
        ("all_of_them + 5 * a", ["all_of_them"], loss(30**0.5)),
        ("x1 * x2 + a", ["x1 * x2"], 1 / np.pi),
        ("sum(table, site)[age.0] + a", ["table"], loss(2**0.5)),
        ("sum(sum(table, site), age) + a", ["table[rural]"], loss(2**0.5)),
        ("sum(sum(doubled, site), age) + a", ["doubled"], loss(4)),
    ],
    ids=range(9),
)
def test_a_set_may_hold_30_members_formulas_and_whole_grids(benefit, learnt, expected):
    cells = {site: [normal(0, 1)] * 2 for site in ("rural", "urban")}
    model = decision(
        0,
        benefit,
        dimensions={"site": ["rural", "urban"], "age": [0, 5]},
        parameters={name: normal(0, 1) for name in ("a", *MANY)}
        | {"table": grid("site age", cells)},
        formulas={"all_of_them": "+".join(MANY), "doubled": "2 * table"},
    )
    found = valued(model, learnt)
    assert found["evppi"] == pytest.approx(expected, abs=3 * found["se"])
    assert found["se"] < 0.05 * expected


def test_what_cannot_be_learnt_is_refused():
    model = dying(
        "risk", parameters={"risk": normal(0.2, 0.01), "sure": 1}, formulas={"late": "risk * time"}
    )
    model["comparisons"] = {"payer": {"cost": "years", "comparator": "old"}}
    found = problems(model, "evppi", sets={"s": ["late", "2 * sure", "rsk", "years"]})
    assert [
        ("with time" in found["/analysis/sets/s/0"]),
        ("not uncertain" in found["/analysis/sets/s/1"]),
    ] == [True, True]
    assert ("'risk'" in found["/analysis/sets/s/2"], len(found)) == (True, 3)


def test_a_chain_of_five_never_passes_the_evpi_and_has_an_honest_error():
    parameters = {name: {"value": 1, "se": 0.6, "distribution": "gamma"} for name in MANY[:6]}
    model = decision(0, "x0 * x1 * x2 * x3 * x4 - 1.2 + (x5 - 1) / 100", parameters=parameters)
    chain = np.random.default_rng(0).gamma(1 / 0.36, 0.36, (5, 1_000_000)).prod(axis=0)
    expected = np.maximum(chain - 1.2, 0).mean()
    for seed in range(12):
        result = run(model, "evppi", sets={"s": MANY[:5]}, thresholds=[1], seed=seed)
        found = row(result.tables["evppi"])
        assert found["evppi"] <= row(result.tables["evpi"])["evpi"]
        assert found["evppi"] == pytest.approx(expected, abs=3 * found["se"])
        assert result.warnings == []


@pytest.mark.parametrize("members", [3, 5, 30])
def test_idle_members_do_not_hide_an_interaction(members):
    model = decision(
        0, "x0 * x1 * x2 + a", parameters={name: normal(0, 1) for name in ("a", *MANY)}
    )
    found = valued(model, MANY[:members])
    # Half the mean of |x0 x1 x2|, and each |x| has the mean sqrt(2 / pi).
    assert found["evppi"] == pytest.approx((2 / np.pi) ** 1.5 / 2, abs=3 * found["se"])
    assert found["se"] < 0.015


def test_a_shape_that_the_regression_misses_is_told():
    model = decision(0, "if(a * b * c > 0, 1, -1) + e / 10 + 0 * d", parameters=STANDARD)
    model["parameters"] = STANDARD | {"idle": normal(0, 1)}
    sets = {"signs": ["a", "b", "c", "d", "idle"], "line": ["e", "d"]}
    (warning,) = run(model, "evppi", sets=sets, thresholds=[1]).warnings
    assert "misses part of how 'signs' acts" in warning


def test_an_input_whose_draws_are_nearly_all_next_to_0():
    rare = {"value": 0.001, "distribution": {"type": "beta", "alpha": 0.001, "beta": 1}}
    found = valued(decision(0, "a + 0 * rare", parameters=STANDARD | {"rare": rare}), ["rare"])
    assert found["evppi"] <= 3 * found["se"]
