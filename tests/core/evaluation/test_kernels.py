"""The compiled loop against NumPy, which runs the same schedule."""

import itertools
import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analyses.shared.simulation import Simulator
from core.editing.patching import merge_patch
from core.evaluation.evaluator import Evaluator
from core.evaluation.kernels import choosing, running
from core.evaluation.kernels.curves import CURVES
from core.evaluation.kernels.lowering import assembly_of
from core.evaluation.kernels.operations import FUNCTIONS
from core.evaluation.settling import evaluated, timeline_of
from core.evaluation.timeline import Stepping, in_steps
from core.formulas.functions import FUNCTIONS as WRITTEN
from core.formulas.functions import OPERATORS
from core.machine_code import compiling
from core.runs import prepare
from core.sampling.sampler import Sampler
from core.studies import find_study
from tests.support.cohorts import cohorts, models_with_a_past, with_a_past
from tests.support.kinds import KINDS, uniform
from tests.support.models import dying, formula, grid, long_job, normal

few = settings(max_examples=12)


def evaluators(model, cells, wanted, recorded=()):
    """One that compiles nothing, and one that compiles all that it can."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("core.evaluation.kernels.bodies.LARGE", 1)
        for is_compiled in (False, True):
            patch.setattr(
                choosing, "repays", lambda nodes, *_, answer=is_compiled: answer and bool(nodes)
            )
            yield Evaluator(model, cells, wanted, recorded)


def assert_both_ways_agree(document, draws=19):
    model = prepare(document).model
    sampler, wanted = (
        Sampler(model.inputs),
        [node for each in model.outcomes.values() for node in each.nodes],
    )
    plain, compiled = evaluators(
        model, sampler.cells, wanted, list(model.cohort.motion.people.values())
    )
    values = sampler.sample(0, range(draws))
    one, other = (evaluated(each, values, lambda _: None) for each in (plain, compiled))

    assert (plain.kernel, bool(compiled.kernel)) == (None, True)
    assert (other.invalid.tolist(), other.unstable.tolist()) == (
        one.invalid.tolist(),
        one.unstable.tolist(),
    )
    for pair in zip([*one.wanted, *one.recorded], [*other.wanted, *other.recorded], strict=True):
        expected, found = (
            each[..., ~one.invalid] for each in np.broadcast_arrays(*pair, one.invalid)[:2]
        )
        np.testing.assert_allclose(
            found, expected, rtol=1e-12, atol=1e-14 * abs(expected).max(initial=0)
        )
    return one.invalid


@few
@given(cohorts(), st.sampled_from([0.3, 0.7]))
def test_random_cohorts_agree(model, highest):
    model["parameters"]["p"]["high"] = highest
    assert_both_ways_agree(model)


@few
@given(models_with_a_past())
def test_random_pasts_agree(markov):
    assert_both_ways_agree(with_a_past(markov, "key(kind) * scale", scale=uniform(1, 0, 4)))


RISKS = [
    "harm * local * frailty * if(strategy.new, effect, 1)",
    "(harm + price / 50) ^ (1 + time) / 4",
    "max(harm - 0.22 - time / 50, -1e-3) * (time < 2.5)",
    "lookup(table, time + effect) * harm",
    "lognormal_prob(1, effect, time, 1) * local",
    "gamma_prob(2, effect, time, 1) * weibull_survival(effect, 3, time) * local",
    "sqrt(effect - 0.35) * expit(harm * time) / 4",
    "harm[group.overall] * local[group.north] * frailty[age.old] / 2",
    grid("strategy age", {"old": ["harm", "harm * time / 8"], "new": "effect * time / 9"}),
]
AMONG_PEOPLE = [
    "harm * people.well / (1 + sum(people.well, group))",
    "harm * people.well[strategy.old] / (1 + people.well[age.old])",
    "rate_to_prob(harm * sum(rename(people.ill, group, place) * (1 + place.north), place))",
    grid(
        "group",
        {"north": "harm * min(people.well, 1)", "south": "if(people.ill > 0.2, effect, harm) / 2"},
    ),
]


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=6)
@given(st.data())
def test_random_models_of_each_kind_agree(kind, data):
    risks = st.sampled_from(RISKS + AMONG_PEOPLE * 2 * (kind != "curves"))
    patch = {
        "dimensions": {"year": [0, 1, 3], "place": ["south", "north"]},
        "parameters": {"table": grid("year", [0.2, 0.5, 1])},
        "formulas": {
            "one": data.draw(risks),
            "another": data.draw(risks),
            "risk": "(one + another) / 2",
        },
        "outcomes": {
            "cost": {
                "discount": data.draw(st.sampled_from([0.03, "harm / 10", "effect * time / 50"]))
            }
        },
        "markov": {"steps": data.draw(st.sampled_from([1, 3]))} if kind == "rates" else {},
    }
    assert_both_ways_agree(merge_patch(KINDS[kind], patch))


def test_draws_with_steps_of_their_own_agree():
    risk = "harm * frailty * (1 + (time > 4 * effect) * gamma_survival(2, 1, time))"
    assert_both_ways_agree(merge_patch(KINDS["rates"], {"formulas": {"risk": risk}}))


def test_the_same_draws_are_invalid_or_unstable():
    patch = {"formulas": {"risk": "40 * (effect - 0.4) * frailty"}, "markov": {"steps": 40}}
    assert 0 < assert_both_ways_agree(merge_patch(KINDS["rates"], patch), 40).sum() < 40


AWKWARD = [
    -1e300,
    -745.5,
    -2,
    -1,
    -1e-12,
    0,
    5e-324,
    1e-17,
    0.3,
    0.5,
    1 - 1e-16,
    1,
    1 + 1e-12,
    3,
    40,
    709.9,
    1e300,
    np.nan,
]


@pytest.mark.parametrize("name", sorted((FUNCTIONS.keys() - CURVES) & (WRITTEN | OPERATORS).keys()))
def test_each_operation_agrees_at_awkward_numbers(name):
    function = (WRITTEN | OPERATORS)[name]
    names = "abc"[: max(count for count in (1, 2, 3) if function.takes(count))]
    operator = {1: f"{name.removeprefix('unary ')} a", 2: f"a {name} b"}.get(len(names))
    text = operator if name in OPERATORS else f"{name}({', '.join(names)})"
    expected, found = both_ways(text, names, itertools.product(AWKWARD, repeat=len(names)))

    np.testing.assert_allclose(found, expected, rtol=2e-13 if name == "^" else 2e-15, atol=1e-307)


def both_ways(text, names, rows):
    model = prepare(formula(f"min({text}, 1e308)", parameters=dict.fromkeys(names, 0.5))).model
    ways = evaluators(model, list(model.inputs.cells.values()), [model.scope.node("x")])
    values = np.transpose(list(rows))
    return [each.evaluate(timeline_of(model), values).wanted[0].ravel() for each in ways]


@pytest.mark.parametrize("name", CURVES)
def test_each_curve_agrees_from_time_zero_to_far_in_its_tail(name):
    names = "abc"[: len(WRITTEN[name].parameters.split(", "))]
    parameters = [[-2, 0, 1e-9, 0.3, 1, 2.5, 40, np.nan]] * (len(names) - 1)
    rows = itertools.product(*parameters, [-1, 0, 1e-9, 0.5, 7, 900, 1e300, np.nan])
    expected, found = both_ways(f"{name}({', '.join(names)})", names, rows)

    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-300)


def test_the_normal_distribution_keeps_its_digits_in_both_tails():
    scores = np.linspace(-37, 9, 2000)
    _, found = both_ways("normal_cdf(a)", "a", scores[:, None])
    exact = np.array([math.erfc(-each / math.sqrt(2)) / 2 for each in scores])
    # The rounding of a score alone moves its tail by so much.
    assert (abs(found / exact - 1) < 1e-15 * (1 + scores**2)).all()


def test_both_ways_agree_where_the_normal_tail_vanishes():
    scores = np.linspace(-39, -37.5, 40)
    expected, found = both_ways("ln(normal_cdf(a))", "a", scores[:, None])
    assert 0 < np.isfinite(expected).sum() < len(scores)
    np.testing.assert_allclose(found, expected, rtol=1e-12)


def test_powers_that_have_an_exact_answer_are_exact():
    model = prepare(formula("a ^ b", parameters=dict.fromkeys("ab", 2))).model
    _, compiled = evaluators(model, list(model.inputs.cells.values()), [model.scope.node("x")])
    bases, exponents, exact = np.transpose(
        [
            (2, 3, 8),
            (5, 2, 25),
            (10, 15, 1e15),
            (0.5, 63, 2**-63),
            (-3, 5, -243),
            (10, -2, 0.01),
            (49, 0.5, 7),
            (0, 0, 1),
        ]
    )
    (found,) = compiled.evaluate(timeline_of(model), np.array([bases, exponents])).wanted
    assert found.ravel().tolist() == exact.tolist()


@pytest.mark.parametrize(
    "reward",
    [
        "2 ^ n >= 8",
        "floor(exp(ln(1 + n)))",
        "ceil(ln(10 ^ n) / ln(10))",
        "floor((n * n * n) ^ (1 / 3))",
    ],
)
def test_no_last_bit_turns_a_test_or_a_rounding(reward):
    model = dying(0.1, 30, parameters={"d": uniform(2, 1, 3)}, formulas={"n": "floor(time / d)"})
    model["markov"]["states"]["alive"]["rewards"]["years"] = reward
    assert_both_ways_agree(model)


@pytest.mark.parametrize(
    "call", ["apply_hazard_ratio(p, one)", "apply_odds_ratio(p, one)", "rescale_prob(p, one, 1)"]
)
def test_a_ratio_of_1_leaves_the_very_risk_both_ways(call):
    parameters = {"p": uniform(0.5, 0, 1), "one": uniform(1, 0, 2)}
    model = prepare(formula(call, parameters=parameters)).model
    risks = np.random.default_rng(0).random(500) ** 3
    for each in evaluators(model, Sampler(model.inputs).cells, [model.scope.node("x")]):
        (found,) = each.evaluate(timeline_of(model), np.array([risks, np.ones(500)])).wanted
        assert found.ravel().tolist() == risks.tolist()


@pytest.mark.parametrize(
    "reward",
    ["exp(ln(q)) >= q", "rate_to_prob(prob_to_rate(q)) - q < 0", "floor(q ^ 1.5 * q ^ -1.5)"],
)
def test_no_last_bit_turns_a_test_of_the_people(reward):
    model = dying("p", 30, parameters={"p": uniform(0.1, 0, 0.2)})
    model["formulas"] = {"q": "0.3 * people.alive"}
    model["markov"]["states"]["alive"]["rewards"]["years"] = reward
    model = prepare(model).model
    sampler = Sampler(model.inputs)
    plain, other = (
        each.evaluate(timeline_of(model), sampler.sample(0, range(50))).wanted[0]
        for each in evaluators(model, sampler.cells, [model.scope.node("years")])
    )
    assert other == pytest.approx(plain, rel=1e-12)


def test_a_solver_that_takes_far_more_steps_than_foretold_is_compiled():
    model = prepare(merge_patch(KINDS["rates"], {"markov": {"cycles": 1}})).model
    evaluator = Evaluator(model, (), [model.scope.node("cost")])
    few_steps, many = (in_steps(model, Stepping(each)) for each in (20, 2000))
    with mock.patch.object(
        running.Kernel, "run", autospec=True, side_effect=running.Kernel.run
    ) as ran:
        evaluator.evaluate(few_steps)
        assert not ran.called
        (fine,) = evaluator.evaluate(many).wanted
        assert ran.called
    (plain,) = Evaluator(model, (), evaluator.wanted, keep_all=True).evaluate(many).wanted
    assert fine == pytest.approx(plain, rel=1e-12)


def test_a_call_that_is_cut_into_tiles_vectors_and_ticks_gives_the_same_bits(monkeypatch):
    groups = {f"g{at}": at / 100 for at in range(19)}
    model = dying(
        "gamma_prob(1.2, 1 / p, time, 1) * local", 7, groups={name: {} for name in groups}
    )
    model = prepare(
        model | {"parameters": {"p": uniform(5, 2, 9), "local": grid("group", groups)}}
    ).model
    _, compiled = evaluators(model, model.inputs.uncertain, [model.scope.node("years")])
    values = np.linspace(2, 9, 21)[None]
    whole = compiled.evaluate(timeline_of(model), values).wanted[0]
    monkeypatch.setattr(running, "NUMBERS_IN_A_CALL", 3000)
    monkeypatch.setattr(running, "NUMBERS_BEFOREHAND", 1)
    progress = []

    assert np.array_equal(
        compiled.evaluate(timeline_of(model), values, progress.append).wanted[0], whole
    )
    assert np.array_equal(
        compiled.evaluate(timeline_of(model), values[:, 5:6]).wanted[0], whole[..., 5:6]
    )
    assert len(progress) > 2 * 3


def kernel_of(document, iterations=10_000, **job):
    run = prepare(document, analysis={"type": "psa", "iterations": iterations}, **job)
    return Simulator(run.model, run.options).outcomes.evaluator.kernel


def test_the_job_alone_says_which_way_is_taken():
    model = long_job()["scenario"]
    assert (kernel_of(model, 100), bool(kernel_of(model))) == (None, True)
    assert (
        kernel_of(dying("log10(1 + p * people.alive)", 5000, parameters={"p": normal(0.1, 0.01)}))
        is None
    )


def test_an_edit_compiles_nothing_and_no_text_of_the_users_is_in_the_code():
    document = find_study("sick-sicker-history").document
    document["markov"]["states"]["call void @hostile()"] = {"rewards": {"cost": 123456.789}}
    first = kernel_of(document)
    assert first.code
    compiled = compiling._compiled.cache_info().misses
    edited = kernel_of(document, values={"onset_risk": 0.16, "discount_rate": 0.04})

    assert (edited.code, compiling._compiled.cache_info().misses) == (first.code, compiled)
    text = assembly_of(first.plan).text()
    assert [
        each for each in ("hostile", "sick", "ill_time", "cost", "123456") if each in text
    ] == []


def test_an_array_of_the_wrong_size_never_reaches_the_code():
    model = prepare(KINDS["history"]).model
    _, compiled = evaluators(model, [], [model.scope.node("cost")])
    values = {key: np.zeros((3, 3, 3, 1)) for key in compiled.kernel.body.reads}
    with pytest.raises(ValueError, match=r"broadcast|dimensions"):
        compiled.kernel.run(timeline_of(model), values, lambda _: None)
