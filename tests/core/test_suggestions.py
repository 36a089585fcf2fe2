"""A message offers a slip of the keys, never another quantity, and knows other tools' names."""

import pytest

from core.suggestions import nearest
from tests.support.models import dying, formula, problems


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rsk", "risk"),
        ("hihg", "high"),
        ("Cost A", "cost_a"),
        ("Sao Tome", "São Tomé"),
        ("weibul_prb", "weibull_prob"),
        ("utilisation", "utilization"),
        ("pricr", "price"),
        ("EXP", "exp"),
    ],
)
def test_a_slip_is_offered(typed, meant):
    assert nearest(typed, ["other", meant]) == meant


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        ("logit", "log10"),
        ("gamma_prob", "lognormal_prob"),
        ("evsi", "evppi"),
        ("lnorm", "normal"),
        ("sin", "min"),
        ("dalys", "qalys"),
        ("cost_a", "cost_s"),
        ("cost", "cost_a"),
        ("age_15", "age_16"),
        ("cost_untreated", "cost_treated"),
        ("death_female", "death_male"),
        ("indirect_cost", "direct_cost"),
    ],
)
def test_another_quantity_is_not(typed, known):
    assert nearest(typed, [known]) is None


@pytest.mark.parametrize(
    ("risk", "mention"),
    [
        ("qlogis(0.2)", "logit(p)"),
        ("pnorm(1)", "normal_cdf(z)"),
        ("NORM.S.DIST(1)", "normal_cdf(z)"),
        ("NORM.DIST(1)", "normal_cdf(z)"),
        ("LOG(2)", "ln(x) or log10(x)"),
        ("pweibull(time, 2, 3)", "weibull_survival(shape, scale, time)"),
        ("nothing_like_it(1)", "'rename', 'key'"),
        ("cycle % 3", "remainder"),
        ("5% * 2", "0.05 for 5%"),
        ("cycle == cycles", "Make it a parameter"),
        ("0.1 * alive", "is a state"),
        ("0.1 * state.alive", "write people.alive"),
        ("0.1 - 0.2", "max(0, ...)"),
    ],
)
def test_a_formula_from_another_tool_is_told_what_to_write(risk, mention):
    (detail,) = problems(dying(risk)).values()
    assert mention in detail
    assert "Did you mean" not in detail
    assert "convert" not in detail


def test_keys_distributions_and_a_head_count():
    found = problems(formula("p", parameters={"p": {"value": 1, "sd": 1, "distribution": "lnorm"}}))
    assert "Write 'se'" in found["/parameters/p/sd"]
    assert "Write 'lognormal'" in found["/parameters/p/distribution"]
    model = dying()
    model["markov"]["start"] = {"alive": 1000}
    assert "'population'" in problems(model)["/markov/start/alive"]
