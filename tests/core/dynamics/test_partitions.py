"""Partitioned survival. The published figures are those of the dynamicpv, psm3mkv and heemod vignettes."""

import math

import pytest

from core.runs import prepare
from core.studies import find_study
from tests.support.doubts import only_warning
from tests.support.kinds import with_markov
from tests.support.models import column, grid, problems, row, run, value_of


def curves(free="exp(-0.5 * time)", alive="exp(-0.2 * time)", **markov):
    states = {
        "free": {"share": free, "rewards": {"x": 1}},
        "ill": {"share": "rest"},
        "dead": {"share": f"1 - {alive}"},
    }
    return with_markov({"cycles": 4, "states": states} | markov)


def test_the_cancer_drug_meets_every_printed_digit():
    base, falling = (
        prepare(find_study("oncology-psm").document, variants=each).execute()
        for each in ([], ["falling"])
    )
    published = {
        "cost": ([77123.47, 194156.99], 0.005),
        "drug_cost": ([19455.25, 141997.2], 0.05),
        "harm_cost": ([8000.267, 19999.582], 0.0005),
        "qalys": ([1.154261, 2.079786], 5e-7),
        "life_years": ([1.613053, 2.861562], 5e-7),
        "free_years": ([0.9321475, 1.8142467], 5e-8),
    }
    for outcome, (figures, digit) in published.items():
        assert column(base.tables["outcomes"], "value", outcome=outcome) == pytest.approx(
            figures, abs=digit
        )
    assert base.tables["comparisons"][1]["icer"] == pytest.approx(126451, abs=0.5)
    assert column(falling.tables["comparisons"], "cost") == pytest.approx([76428, 191248], abs=0.5)
    assert falling.tables["comparisons"][1]["icer"] == pytest.approx(124059.3, abs=0.05)


def with_spline(model, knots, coefficients):
    return model | {"dimensions": {"knot": knots}, "parameters": {"g": grid("knot", coefficients)}}


def test_spline_curves_meet_their_published_figures():
    free = "if(cycle > 0, 1 - normal_cdf(spline(g, ln(cycle / 8))), 1)"
    model = curves(free, 1, cycles=4174, correction="simpson")
    model = with_spline(model, [-2.233592, 2.008522, 3.8823], [-1.62401, 0.37082, -0.02243])
    assert value_of(run(model), "x") / 8 == pytest.approx(22.02965, abs=0.005)

    times = [1, 2, 3, 4, 5, 200, 500, 1000]
    model = curves() | {"outcomes": {"x": {}, "s": {"formula": "expit(-spline(g, ln(key(t))))"}}}
    model = with_spline(model, [4.077537, 5.883183, 6.458338], [-11.643, 1.843, 0.208])
    model["dimensions"]["t"] = times
    alive = [1, *column(run(model).tables["outcomes"], "value", outcome="s", strategy="new")]
    risks = [8.780223e-06, 2.271877e-05, 3.500128e-05, 4.649850e-05, 5.747782e-05]
    assert [1 - alive[t] / alive[t - 1] for t in range(1, 6)] == pytest.approx(risks, abs=5e-12)
    assert alive[6:] == pytest.approx([0.877570331, 0.662027103, 0.460525799], abs=1e-8)


@pytest.mark.parametrize(
    ("correction", "weights"),
    [
        ("half_cycle", [0.5, 1, 1, 1, 0.5]),
        ("end", [0, 1, 1, 1, 1]),
        ("all", [1] * 5),
        ("life_table", [0.5, 1, 1, 1, 0.5]),
    ],
)
def test_corrections_the_trace_and_the_budget_work_as_for_any_cohort(correction, weights):
    model = curves(correction=correction) | {
        "comparisons": {"payer": {"cost": "x", "comparator": "old"}}
    }
    model["markov"]["states"]["ill"]["rewards_at_end"] = {"x": 10}
    free = [math.exp(-0.5 * t) for t in range(5)]
    total = sum(map(math.prod, zip(weights, free, strict=True))) + 10 * (math.exp(-0.8) - free[4])
    result = run(model)

    assert value_of(result, "x") == pytest.approx(total)
    assert column(result.tables["trace"], "share", strategy="new", state="free") == pytest.approx(
        free
    )
    budget = run(model, "budget", entrants=[1, 0, 0, 0, 0]).tables["budget"]
    assert sum(column(budget, "cost", strategy="new")) == pytest.approx(total)


def test_a_share_may_be_steady_and_differ_by_element():
    model = curves("if(risk.high, 0.2, 0.6)", 1, by=["risk"], mix="if(risk.high, 0.25, 0.75)")
    result = run(model | {"dimensions": {"risk": ["low", "high"]}}, trace_by=True)

    assert value_of(result, "x") == pytest.approx(4 * 0.5)
    high = row(result.tables["trace_by"], strategy="new", cycle=4, state="ill", by={"risk": "high"})
    assert high["share"] == pytest.approx(0.25 * 0.8)


def test_curves_that_cross_are_refused_and_the_dead_who_return_are_warned_of():
    told = problems(curves("exp(-0.3 * time)", "exp(-0.1 * time ^ 2)"))["/markov/states/ill/share"]
    assert "at cycle 4" in told
    assert "the curves cross" in told
    assert "min(pfs, os)" in told
    assert "come back to life" in only_warning(curves("0.2", "if(time == 2, 0.5, 1)"))


@pytest.mark.parametrize(
    ("model", "mention"),
    [
        (curves("0.2 * exp(-time)", "0.7 * exp(-0.2 * time)"), "30% are dead at time 0"),
        (curves("weibull_prob(1, 30, time, 1)"), "just 3% are in"),
        (curves("0.2", "exp(-0.2 * time) ^ if(time < 3, 0.5, 1)"), "changes its whole past"),
    ],
)
def test_shares_that_no_survival_curve_would_give_are_warned_of(model, mention):
    assert mention in only_warning(model)
