import numpy as np
import pytest
from scipy import stats

from core.runs import prepare
from core.studies import find_study
from tests.support.models import case, formula, grid, normal, problems, row, run


def draws(parameters, iterations=20_000, seed=0, **parts):
    found = run(
        formula(1, parameters=parameters, **parts), "psa", iterations=iterations, seed=seed
    ).draws
    return dict(zip(found.columns, found.values, strict=True))


SPAN = {"value": 2, "low": 1, "high": 5}


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ({"value": 0.25, "se": 0.25, "distribution": "beta"}, stats.beta(0.5, 1.5)),
        ({"value": 6, "se": 3, "distribution": "gamma"}, stats.gamma(4, scale=1.5)),
        (
            {"value": 2, "se": 2, "distribution": "lognormal"},
            stats.lognorm(np.log(2) ** 0.5, scale=2**0.5),
        ),
        (SPAN | {"distribution": "normal"}, stats.norm(2, 4 / 3.92)),
        (SPAN | {"distribution": "uniform"}, stats.uniform(1, 4)),
        (SPAN | {"distribution": "triangular"}, stats.triang(0.25, 1, 4)),
        (SPAN | {"distribution": "pert"}, stats.beta(2, 4, 1, 4)),
        (
            {"value": 6, "distribution": {"type": "gamma", "shape": 2, "scale": 3}},
            stats.gamma(2, scale=3),
        ),
    ],
)
def test_a_cell_has_its_distribution(cell, expected, together):
    drawn = draws({"p": grid("strategy", cell, together=together)})["p"]
    assert stats.kstest(drawn, expected.cdf).pvalue > 0.001


def test_draws_depend_on_the_seed_and_address_alone():
    alone = draws({"p": normal(0, 1)})["p"]
    among_others = draws({"a": normal(0, 1), "p": normal(0, 1)}, iterations=7001)

    assert np.array_equal(among_others["p"], alone[:7001])
    assert abs(np.corrcoef(among_others["a"], among_others["p"])[0, 1]) < 0.04
    assert not np.isin(draws({"p": normal(0, 1)}, seed=1)["p"], alone).any()


def test_cells_together_take_one_quantile_under_quoted_addresses():
    cells = {"a, b": normal(0, 1), "*": normal(10, 2)}
    found = draws({"p": grid("strategy", cells, together=True)}, strategies={"a, b": {}, "c": {}})
    assert found["p[*]"] == pytest.approx(10 + 2 * found["p['a, b']"])


def test_each_row_of_a_dirichlet_sums_to_1_with_its_own_size():
    family = {"type": "dirichlet", "over": "to", "size": {"old": 9, "new": 99}}
    table = grid("strategy to", {"old": [0.2, 0.8, 0], "new": [0.2, 0.4, 0.4]}, distribution=family)
    found = draws({"p": table}, dimensions={"to": ["a", "b", "c"]})

    assert "p[old, c]" not in found
    assert found["p[old, a]"] + found["p[old, b]"] == pytest.approx(1)
    assert [found[f"p[{row}, a]"].var() for row in ("old", "new")] == pytest.approx(
        [0.16 / 10, 0.16 / 100], rel=0.05
    )


@pytest.mark.parametrize(
    ("parameter", "at", "mention"),
    [
        ({"value": 0, "se": 1, "distribution": "gamma"}, "", "above 0"),
        ({"value": 9, "low": 1, "high": 2, "distribution": "pert"}, "", "within its range"),
        ({"value": 1, "low": 2, "high": 1}, "/low", "Swap"),
        ({"value": 1, "distribution": "gama"}, "/distribution", "'gamma'"),
        ({"value": True}, "/value", "number"),
        ({"value": 1, "by": ["strategy"]}, "/by", "a grid has"),
        (grid("strategy", {"old": 1}), "/values", "'new'"),
        (grid("strategy", {"old": 1, "*": 1, "nwe": 1}), "/values/nwe", "Did you mean"),
        (grid("strategy", [1, 2]), "/values", "keyed by name"),
        (
            grid(
                "strategy",
                {"old": 0.5, "new": 0.4},
                distribution={"type": "dirichlet", "over": "strategy", "size": 9},
            ),
            "/values",
            "0.9",
        ),
    ],
)
def test_an_unsound_parameter_is_the_only_problem_whatever_the_analysis(parameter, at, mention):
    found = problems(formula("p", parameters={"p": parameter}))
    assert list(found) == [f"/parameters/p{at}"]
    assert mention in found[f"/parameters/p{at}"]


def test_correlated_cells_keep_their_own_distributions():
    cells = {
        "a": normal(0, 1),
        "b": {"value": 6, "se": 3, "distribution": "gamma"},
        "c": normal(5, 2),
    }
    found = draws(
        cells,
        correlations=[
            {"cells": ["a", "b"], "value": 0.6},
            {"cells": ["c", "a"], "matrix": [[1, -0.5], [-0.5, 1]]},
        ],
    )

    assert stats.kstest(found["b"], stats.gamma(4, scale=1.5).cdf).pvalue > 0.001
    assert stats.kendalltau(found["a"], found["b"])[0] == pytest.approx(
        2 / np.pi * np.arcsin(0.6), abs=0.015
    )
    assert np.corrcoef(found["a"], found["c"])[0, 1] == pytest.approx(-0.5, abs=0.015)


def test_correlations_that_cannot_all_hold_are_refused():
    model = formula(
        1,
        parameters={name: normal(0, 1) for name in "abc"},
        correlations=[{"cells": list("abc"), "value": -0.6}],
    )
    assert "positive semi-definite" in problems(model)["/correlations"]


def test_a_ratio_keeps_its_published_interval():
    result, right = case(
        "lognormal-misses-its-interval", {"parameters": {"hr": {"distribution": "ratio"}}}
    )
    drawn = row(result.tables["outcomes"], outcome="health", strategy="new")

    assert [drawn[each] for each in ("low", "high", "value")] == pytest.approx(
        [right[each] for each in ("low", "high", "mean")], rel=0.005
    )
    assert row(result.tables["comparisons"], strategy="new")["probability"] == pytest.approx(
        right["probability"], abs=0.002
    )
    assert result.warnings == []


def test_briggs_relative_risk_is_drawn_as_in_the_book():
    job = prepare(
        find_study("briggs-hiv").document, variants=["risk_as_ratio"], analysis={"type": "psa"}
    )
    draws = job.execute().draws
    logs = np.log(draws.values[draws.columns.index("relative_risk")])
    assert (logs.mean(), logs.std()) == pytest.approx(
        (np.log(0.509), np.log(0.71 / 0.365) / 3.92), abs=0.005
    )


@pytest.mark.parametrize(
    "cell", [{"value": 0.5, "se": 0.1}, {"value": -0.7, "low": -1.4, "high": 0.04}]
)
def test_a_ratio_needs_a_range_above_0(cell):
    assert (
        "is a ratio"
        in problems(formula("p", parameters={"p": cell | {"distribution": "ratio"}}))[
            "/parameters/p"
        ]
    )


def test_a_fixed_cell_is_not_drawn_though_a_sample_names_it_and_the_others_keep_their_draws():
    result, right = case("fixed-cell-still-sampled")
    judged = row(result.tables["comparisons"], strategy="new")
    assert (judged["incremental_cost"], judged["probability"]) == (
        right["incremental_cost"],
        right["probability"],
    )

    model = formula(
        "a + b", parameters={"a": 2, "b": 20}, samples={"s": {"a": [1, 2, 3], "b": [10, 20, 30]}}
    )
    both = run(model, "psa", iterations=50).draws.values
    model["parameters"]["a"] = {"value": 2, "distribution": "fixed"}
    b, total, _ = run(model, "psa", iterations=50).draws.values
    assert (list(b), list(total)) == (list(both[1]), list(both[1] + 2))


COVARIANCE = [[0.04, -0.012, 0], [-0.012, 0.01, 0.005], [0, 0.005, 0.25]]


def coefficients(**cells):
    cells = {"a": -1, "b": {"value": 0.5, "distribution": "normal"}, "c": normal(2, 0.5)} | cells
    return formula(
        "a + b + c",
        parameters=cells,
        correlations=[{"cells": list(cells), "covariance": COVARIANCE}],
    )


def test_a_covariance_matrix_gives_normal_cells_their_spread_and_correlation():
    result = run(coefficients(), "psa", iterations=100_000)
    draws = result.draws.values[:3]

    assert draws.mean(axis=1) == pytest.approx([-1, 0.5, 2], abs=0.005)
    assert np.cov(draws) == pytest.approx(np.array(COVARIANCE), rel=0.02, abs=0.001)
    assert result.warnings == []
    fixed = run(coefficients(b={"value": 0.5, "distribution": "fixed"}), "psa", iterations=5).draws
    assert fixed.columns[:3] == ["a", "c", "x|old|overall"]


@pytest.mark.parametrize(
    ("cell", "mention"),
    [(normal(2, 0.25), "gives it 0.5"), ({"value": 2, "distribution": "gamma"}, "normal cells")],
)
def test_a_cell_that_contradicts_its_covariance_is_refused(cell, mention):
    assert mention in problems(coefficients(c=cell))["/correlations/0/cells/2"]
