"""Shares of people, and the checks that they are sound: the chances of leaving a place, and the mix."""

from collections.abc import Mapping

import numpy as np

from core.arrays import Flags, Floats
from core.dynamics.carries import Loop
from core.dynamics.chain import Chain, Place
from core.dynamics.motion import compiled
from core.formulas import algebra
from core.formulas.checks import SOUND, Check, check_that
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Graph, Node, Operation, Origin
from core.formulas.scope import Scope
from core.problems import Problem, pointer


def chances_of(place: Place, scope: Scope, loop: Loop) -> dict[str, Node]:
    """By target, with a check that they lie in 0..1 and sum to 1."""
    branches = with_the_rest(place, scope, f"the probabilities of leaving {place.title}")
    counted = loop.reachable(*branches.values())
    loop.checks.append(_check_branches(scope.graph, place, branches, counted))
    return {
        target: loop.where_counted(p, counted)
        if any(each.is_history for each in p.dimensions)
        else p
        for target, p in branches.items()
    }


def with_the_rest(place: Place, scope: Scope, called: str) -> dict[str, Node]:
    graph, branches = scope.graph, compiled(place.branches, scope)
    graph.origin = Origin(place.branches_at, called)
    if place.rest is not None:
        taken = algebra.add(graph, branches.values())
        branches[place.rest] = algebra.call(graph, "-", 1, taken) if branches else graph.number(1)
    return branches


def faults_in(graph: Graph, place: Place, branches: Mapping[str, Node], counted: Node) -> Node:
    operation = (
        Operation("unsummed", _unsummed) if place.rest is None else Operation("negative", _negative)
    )
    return graph.each(operation, counted, *branches.values())


def mix_of(chain: Chain, scope: Scope, loop: Loop) -> Node:
    """The share of people in each element of `by`."""
    graph = scope.graph
    if chain.mix is None or (written := scope.compile(chain.mix)) is None:
        return graph.number(1)
    mix = algebra.spread(graph, written, *chain.by)
    total = algebra.summed(graph, mix)

    def negative(values: Mapping[str, float], place: str) -> Problem:
        return Problem(
            "/markov/mix", f"'mix' is {values['']:.12g} {place}. A share cannot be below 0."
        )

    def unsummed(values: Mapping[str, float], place: str) -> Problem:
        whole = "x"
        for dimension in chain.by:
            whole = f"sum({whole}, {dimension.name})"
        return Problem(
            "/markov/mix",
            f"'mix' sums to {values['']:.12g} {place}, but must sum to 1 over all the elements of 'by'. "
            f"For counts x, write x / {whole}.",
        )

    error = algebra.call(graph, "abs", algebra.call(graph, "-", total, 1))
    loop.checks += [
        check_that(graph, algebra.call(graph, ">=", mix, -TOLERANCE), mix, "'mix'", negative),
        check_that(graph, algebra.call(graph, "<=", error, TOLERANCE), total, "'mix'", unsummed),
    ]
    return mix


def _check_branches(
    graph: Graph, leaving: Place, branches: Mapping[str, Node], counted: Node
) -> Check:
    rest, at, name = leaving.rest, leaving.branches_at, leaving.title

    def describe(values: Mapping[str, float], place: str) -> Problem:
        given = {target: p for target, p in values.items() if target != rest}
        listed = ", ".join(f"'{target}' {p:.12g}" for target, p in given.items())
        for target, p in given.items():
            if not -TOLERANCE <= p <= 1 + TOLERANCE:
                found = f"The probability of going from {name} to '{target}' is {p:.12g} {place}."
                return Problem(at + pointer(target), f"{found} It must lie in 0 to 1{_mend(p, at)}")
        mend = (
            "Write one as 'rest'"
            if rest is None
            else f"That leaves {values[rest]:.12g} for '{rest}'"
        )
        return Problem(
            at,
            f"The probabilities of leaving {name} sum to {sum(given.values()):.12g} {place} "
            f"({listed}), but must sum to 1. {mend}; competing risks can be taken in turn, through "
            "events, or written as 'rates'.",
        )

    faults = faults_in(graph, leaving, branches, counted)
    return Check(faults, branches, f"the probabilities of leaving {name}", describe, in_cohort=True)


def _mend(p: float, at: str) -> str:
    if p < 0:
        return ". If it is the gap between two risks or curves that cross, write max(0, ...) around it."
    if at == "/markov/start":
        return ": give shares here, and the number of people in 'population'."
    return ": write 12% as 0.12, and convert a rate with rate_to_prob."


def _negative(counted: Floats, *branches: Floats) -> Flags:
    """Of probabilities that sum to 1, none is above 1 unless another is below 0."""
    faults = SOUND
    for p in branches:
        if not np.minimum.reduce(p, axis=None) >= -TOLERANCE:
            faults = faults | (~(p >= -TOLERANCE) & (counted != 0))
    return faults


def _unsummed(counted: Floats, *branches: Floats) -> Flags:
    faults = _negative(counted, *branches)
    error = np.abs(sum(branches[1:], branches[0] - 1))
    return faults if error.max() <= TOLERANCE else faults | (~(error <= TOLERANCE) & (counted != 0))
