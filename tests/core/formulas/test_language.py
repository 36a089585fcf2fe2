import math

import pytest

from tests.support.models import column, formula, grid, problems, row, run

WORLD = {
    "groups": {"North": {}, "Côte d'Ivoire": {}, "All": {"in_total": False}},
    "population": "people",
    "dimensions": {"method": ["pill", "implant", "condom"], "age": [0, 1, 5]},
    "parameters": {
        "lambda": 2,
        "people": grid("group", {"North": 1, "Côte d'Ivoire": 3, "All": 1000}),
        "income": grid("group", {"North": 10, "Côte d'Ivoire": 30, "All": 1000}),
        "offered": grid("method", [0.5, 0.2, 0.5]),
        "works": grid("method", [0.9, 0.99, 0.9]),
        "risk": grid("age", {"0.0": 0.4, "1": 0.2, "*": 0.1}),
        "both": grid("method age", {"pill": [1, 2, 3], "*": {"5": 6, "*": 4}}),
    },
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3**2", 512),
        ("2^-1 * lambda", 1),
        ("10 - 4 - 3 + .5 * 1e1 / 5", 4),
        ("not 1 > 2 and 0 or 3 == 3", 1),
        ("not 0 and 0", 0),
        ("min(3, 1, 2) + max(3, 4) + abs(-1) + floor(1.5) + ceil(1.5)", 9),
        ("ln(exp(2)) + log10(1000) + sqrt(16)", 9),
        ("if(0, 1 / 0, 7)", 7),
        ("rate_to_prob(0.1, 2)", 1 - math.exp(-0.2)),
        ("prob_to_rate(0.5, 2)", math.log(2) / 2),
        ("rescale_prob(0.19, 2, 1)", 0.1),
        ("rescale_prob(1, 1, 1/12)", 1),
        ("apply_odds_ratio(0.2, 4)", 0.5),
        ("income[group.'Côte d''Ivoire']", 30),
        ("income[group.overall]", (10 + 3 * 30) / 4),
        ("sum(income, group)", 40),
        ("sum(2, method) + product(2, method)", 6 + 8),
        ("gini(income, group, people)", 2 * 3 * 20 / (2 * 4 * 100)),
        ("gini(both, method)[age.0]", 4 * 3 / (2 * 3 * 9)),
        ("running_sum(offered, method)[method.condom]", 0.7),
        ("running_product(offered, method)[method.pill]", 1),
        ("cascade(offered, method)[method.condom]", 0.5 * 0.8 * 0.5),
        ("cascade(offered, method, works)[method.pill]", 0.8 * 0.5),
        ("sum(key(age) * risk, age)", 0.7),
        ("lookup(risk, 4.99) + interpolate(risk, 3)", 0.2 + 0.15),
        ("sum(lookup(both, key(age) + 1), age)[method.pill]", 2 + 2 + 3),
        ("lookup(both, 10 * offered)[method.implant]", 4),
        ("+".join(["1"] * 9000), 9000),
    ],
    ids=lambda each: str(each)[:40],
)
def test_a_formula_has_its_value(text, expected):
    table = run(formula(text, **WORLD)).tables["outcomes"]
    assert row(table, group="North", strategy="old")["value"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "mention"),
    [
        ("1 < 2 < 3", "do not chain"),
        ("log(2)", "ln(x)"),
        ("lamda", "Did you mean 'lambda'"),
        ("5%", "0.05"),
        ("1,200", "decimal point"),
        ("(1 + 2", "closing )"),
        ("2 lambda", "character 3"),
        ("__import__('os')", "'"),
        ("min(1)", "min(a, b, ...)"),
        ("strategy.nwe", "'new'"),
        ("cascade(0.5, group)", "no order"),
        ("lookup(offered, 1)", "one dimension of numbers"),
        ("method + 1", "is a dimension"),
        ("cycle", "cohort"),
        ("x + 1", "x -> x"),
    ],
)
def test_a_faulty_formula_says_how_to_mend_it(text, mention):
    assert mention in problems(formula(text, **WORLD))["/outcomes/x/formula"]


@pytest.mark.parametrize(
    "source", ["1 / 0", "exp(1000)", "ln(0)", "prob_to_rate(1.5)", "lookup(risk, -1)"]
)
@pytest.mark.parametrize(
    "use", ["1 / bad", "min(bad, 1)", "bad > 0", "bad ^ 0", "if(bad, 1, 1)", "0 * bad"]
)
def test_an_undefined_value_is_never_swallowed_and_is_blamed_where_it_arose(source, use):
    formulas = {"harmless": f"if(1, 1, {source})", "bad": source}
    assert problems(formula(f"harmless + ({use})", formulas=formulas, **WORLD)).keys() == {
        "/formulas/bad"
    }


def test_a_grid_of_formulas_takes_each_at_its_own_element():
    mixed = grid("strategy method", {"old": "offered", "new": {"pill": "1 / strategy.new", "*": 7}})
    table = run(formula(mixed, **WORLD)).tables["outcomes"]
    assert column(table, "value", group="North") == [0.5, 0.2, 0.5, 1, 7, 7]


def test_a_long_chain_of_formulas_needs_no_recursion():
    chain = {f"f{index}": f"f{index + 1} + 1" for index in range(3000)} | {"f3000": 0}
    assert run(formula("f0", formulas=chain)).tables["outcomes"][0]["value"] == 3000


def test_overall_sums_the_groups_in_the_total_and_an_index_has_no_total():
    model = formula("income", **WORLD)
    model["outcomes"] |= {
        name: {"formula": text, "additive": False}
        for name, text in (("local", "income"), ("national", "2"))
    }
    table = run(model).tables["outcomes"]

    assert column(table, "total", group="overall", strategy="old") == [100, None]
    assert column(table, "outcome", group="overall", strategy="old") == ["x", "national"]


@pytest.mark.parametrize(
    "text", ["if(1,1,000)", "max(7,1,200)", "min(7, 12,500.5)", "max(1,000, 7)"]
)
def test_a_comma_for_thousands_is_questioned_among_arguments(text):
    (warning,) = run(formula(text)).warnings
    assert (warning.startswith("/outcomes/x/formula"), "no separators" in warning) == (True, True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if(0,100,200)", 200),
        ("max(7, 1, 200)", 200),
        ("min(1,200*2)", 1),
        ("if(0,0.1,200)", 200),
        ("if(1,100,0.5)", 100),
    ],
)
def test_arguments_with_no_spaces_are_still_read(text, expected):
    assert column(run(formula(text)).tables["outcomes"], "value") == [expected] * 2
