"""Any cell can be set, at any depth, and nothing else moves."""

import itertools
import random

import numpy as np
import pytest

from core.editing.patching import merge_patch
from core.model.compiler import compile_model
from core.runs import prepare
from tests.support.edits import draws_of, edited, refusal, result_of, told, written
from tests.support.models import dirichlet, formula, grid, normal, rows, span

ELEMENTS = {"strategy": ["old", "new", "copy"], "group": ["a", "b", "c"], "age": ["0", "5"]}
MODEL = formula(
    "sum(price * risk, age)",
    groups={"North": {}, "South": {}},
    dimensions={"age": [0, 5]},
    parameters={
        "price": normal(5, 1),
        "risk": grid("group age", {"North": [0.1, 0.2], "*": normal(3, 1)}),
    },
)


def random_grid(chance, by):
    if not by or chance.random() < 0.25:
        return normal(chance.randrange(1, 10**6), 1)
    if by[0] == "age" and chance.random() < 0.5:
        return [random_grid(chance, by[1:]) for _ in range(2)]
    names = [name for name in ELEMENTS[by[0]] if name != "copy"]
    named = [name for name in names if chance.random() < 0.6]
    return {name: random_grid(chance, by[1:]) for name in named + ["*"] * (named != names)}


def laid_out(model, of_cell):
    parameter = model.inputs.parameters["p"]
    owners = np.broadcast_to(parameter.owners, list(map(len, parameter.grid.by)))
    combinations = itertools.product(*(each.names for each in parameter.grid.by))
    return {
        keys: of_cell(parameter.cells[at])
        for keys, at in zip(combinations, owners.ravel(), strict=True)
    }


@pytest.mark.parametrize("seed", range(60))
def test_edits_one_after_another_do_what_they_would_to_a_plain_table(seed):
    chance = random.Random(seed)
    by = chance.sample(list(ELEMENTS), 3)
    axis = by.index("strategy")
    document = formula(
        "sum(p, age)",
        strategies={"old": {}, "new": {}, "copy": {"like": "new"}},
        groups={name: {} for name in ELEMENTS["group"]},
        dimensions={"age": [0, 5]},
        parameters={"p": {"by": by, "values": random_grid(chance, by)}},
    )
    model = compile_model(document)
    table, own = laid_out(model, lambda cell: cell.value), set()
    first_draws = draws_of(model, 50)
    noise = laid_out(model, lambda cell: first_draws[cell.address] - cell.value)
    for step in range(1, 5):
        keys = tuple(chance.choice(ELEMENTS[name]) for name in by[: chance.randint(1, 3)])
        reached = [each for each in table if each[: len(keys)] == keys]
        table |= dict.fromkeys(reached, -step)
        own |= set(reached) if "copy" in keys else set()
        for each in table:
            if each[axis] == "copy" and each not in own:
                table[each] = table[*each[:axis], "new", *each[axis + 1 :]]
        model = edited(model.document, {f"p[{', '.join(keys)}]": -step})
        assert laid_out(model, lambda cell: cell.value) == table
    # Every normal has se 1, so a cell that is tied to its origin has the very same noise.
    draws = draws_of(model, 50)
    for keys, now in laid_out(model, lambda cell: draws[cell.address] - cell.value).items():
        assert now == pytest.approx(noise[keys], abs=1e-6)


def test_the_edit_that_names_more_wins_whatever_the_order():
    values = {"risk[South, 5]": 7, "risk": 1, "risk[South]": 4}
    for order in itertools.permutations(values.items()):
        outcomes = result_of(MODEL, dict(order)).tables["outcomes"]
        assert [row["value"] for row in rows(outcomes, strategy="old")][:2] == [
            5 * (1 + 1),
            5 * (4 + 7),
        ]


def test_what_is_not_split_off_keeps_its_draws_to_the_bit():
    model = formula(
        "p", parameters={"p": grid("strategy", {"value": 5, "se": 1}, distribution="gamma")}
    )
    before, after = draws_of(edited(model)), draws_of(edited(model, {"p[new]": 6}))
    assert (after["p[*]"] == before["p"]).all()
    assert (after["p[new]"].argsort() == before["p"].argsort()).all()


@pytest.mark.parametrize(
    "cell",
    [
        span(0.3, 0.2, 0.6) | {"distribution": family}
        for family in ("beta", "gamma", "lognormal", "normal", "uniform", "triangular", "pert")
    ]
    + [span(0.001, 0, 0.1) | {"distribution": "beta"}],  # most of its draws round to 0
)
def test_a_tied_cell_has_its_own_distribution(cell):
    model = formula("p", parameters={"p": grid("strategy", cell)})
    draws = draws_of(edited(model, {"p[new]": {"value": 10, "se": 2, "distribution": "normal"}}))
    assert (draws["p[new]"].mean(), draws["p[new]"].std()) == pytest.approx((10, 2), abs=0.06)
    assert draws["p[new]"].argmax() == draws["p[*]"].argmax()


def test_a_part_of_a_sampled_or_correlated_cell_stays_with_its_origin():
    parameters = {"p": grid("strategy", 2), "q": grid("strategy", 10), "r": 0}
    joint = {
        "samples": {"fit": {"p": [1, 2, 3]}},
        "correlations": [{"cells": ["q", "r"], "covariance": [[4, 1], [1, 1]]}],
    }
    model = formula("p + q + r", parameters=parameters, **joint)
    before, after = draws_of(edited(model)), draws_of(edited(model, {"p[new]": 4, "q[new]": 11}))
    assert (after["p[new]"] == 2 * before["p"]).all()
    assert after["q[new]"] == pytest.approx(before["q"] + 1)
    assert all(
        (after[now] == before[then]).all()
        for now, then in (("p[*]", "p"), ("q[*]", "q"), ("r", "r"))
    )
    both = draws_of(edited(model, {"p[new]": 4, "p[old]": 6, "q[new]": 11, "q[old]": 9}))
    assert (both["p[old]"] == 3 * before["p"]).all()
    assert both["q[old]"] == pytest.approx(before["q"] - 1)


def shares(by, values):
    parameters = {"mix": grid(by, values, distribution=dirichlet(50))}
    return formula("mix[stage.a]", dimensions={"stage": ["a", "b", "c"]}, parameters=parameters)


def test_the_shares_that_are_not_set_make_room_in_proportion():
    model = shares("stage", [0.5, 0.3, 0.2])
    assert [
        cell.value for cell in edited(model, {"mix[a]": 0.75}).inputs.cells.values()
    ] == pytest.approx([0.75, 0.15, 0.1])
    both = {"mix[a]": 0.6, "mix[b]": 0.3}
    assert written(edited(model, both), "mix[c]") == pytest.approx({"value": 0.1})
    assert told(result_of(model, both).warnings, "moved in proportion", "mix[c]")
    assert "come to 1.2" in refusal(edited, model, {"mix[a]": 0.6, "mix[b]": 0.6})


@pytest.mark.parametrize(
    ("by", "values"),
    [("strategy stage", {"*": [0.5, 0.3, 0.2]}), ("stage strategy", [0.5, 0.3, 0.2])],
)
def test_a_row_of_shares_is_split_off_whole_and_stays_tied(by, values):
    def at(strategy, stage):
        return (
            f"mix[{', '.join({'strategy': strategy, 'stage': stage}[name] for name in by.split())}]"
        )

    draws = draws_of(edited(shares(by, values), {at("new", "a"): 0.6}))
    row = np.array([draws[at("new", stage)] for stage in "abc"])
    assert row.sum(axis=0) == pytest.approx(1)
    assert row.mean(axis=1) == pytest.approx([0.6, 0.24, 0.16], abs=0.002)
    assert row[0].var() == pytest.approx(0.6 * 0.4 / 51, rel=0.04)
    assert np.corrcoef(row[0], draws[at("*", "a")])[0, 1] > 0.99


def test_every_bad_address_is_told_with_what_there_is():
    found = refusal(edited, MODEL, {"prise": 6, "risk[North, 7]": 1, "price[a]": 1}).splitlines()
    assert [line.partition(":")[0] for line in found] == [
        "/values/prise",
        "/values/risk[North, 7]",
        "/values/price[a]",
    ]
    assert (
        "Did you mean 'price'" in found[0],
        "no age '7'" in found[1],
        "varies by nothing" in found[2],
    ) == (True,) * 3
    assert "set twice" in refusal(edited, MODEL, {"risk[North,5]": 1, "risk[North, 5.0]": 2})
    assert "/values/price/sd" in refusal(edited, MODEL, {"price": {"sd": 1}})


def test_an_analysis_may_name_a_part_of_a_cell_and_its_fit_is_a_patch():
    target = {"outcome": "x", "group": "South", "value": 40}
    analysis = {
        "type": "calibration",
        "parameters": [{"parameter": "risk[South, 5]", "low": 0, "high": 9}],
        "targets": [target],
    }
    fit = result_of(MODEL, analysis=analysis)
    model = edited(MODEL, patch=fit.patch)
    assert fit.provenance["changes"] == []
    assert written(model, "risk[South, 5]") == pytest.approx(normal(40 / 5 - 3, 1))
    assert written(model, "risk[*]") == normal(3, 1)


def test_the_stored_patch_gives_the_model_that_was_run():
    run = prepare(
        MODEL, patch={"title": "Other"}, values={"risk[South, 5]": {"value": 2, "se": None}}
    )
    assert merge_patch(MODEL, run.whole_patch) == run.model.document
