"""A first reading of the formulas, before it is known who remembers what.

Time runs by whole cycles, every clock and counter is 0, and the people in each state are undefined.
That is enough to find what each formula varies by, and whether it may.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.dynamics.chain import Chain, Place
from core.dynamics.kinds import NO_PAST_IN_CURVES, NO_PAST_IN_RATES
from core.formulas import algebra
from core.formulas.graph import Node, resting_on
from core.formulas.scope import Parsed, Scope
from core.problems import Problem
from core.scenario.dimensions import Dimension

BUILT_IN = ("strategy", "group")


@dataclass(frozen=True)
class Reading:
    nodes: dict[str, Node]
    """Of each formula that is sound, by its pointer."""
    pasts: dict[Place, set[str]]
    """The clocks and counters that each place uses."""
    reads_people: bool


def stand_in(chain: Chain, scope: Scope, points: Dimension, cycle_years: float) -> None:
    """Gives the scope every name that only a `markov` block has."""
    graph, markov = scope.graph, chain.markov
    scope.names["cycle_years"] = graph.number(cycle_years)
    scope.names.update(scope.clock_at(graph.keys(points)))
    for name in ("state_time", *markov.clocks, *markov.counters):
        scope.names[name] = graph.keys(Dimension(name, range(1), is_history=True))
    axes = (*chain.by, *(scope.dimensions[name] for name in BUILT_IN))
    scope.people = {
        name: algebra.spread(
            graph, graph.series(state, points, lambda: np.full(len(points), np.nan)), *axes
        )
        for name, state in chain.states.items()
    }


def first_reading(chain: Chain, scope: Scope) -> Reading:
    markov, apart = chain.markov, (*BUILT_IN, *(each.name for each in chain.by))
    anything = (*apart, "cycle", "state_time", *markov.clocks, *markov.counters)
    narrower = {each.origin.pointer: (*BUILT_IN, "cycle") for each in chain.discounts.values()} | {
        "/markov/mix": apart
    }
    nodes = {
        parsed.origin.pointer: node
        for parsed in chain.formulas
        if (node := scope.compile(parsed, narrower.get(parsed.origin.pointer, anything)))
    }
    timed = [node for node in nodes.values() if node.has("cycle")]
    peopled = resting_on(filter(None, scope.people.values()), timed)
    among = {at for at, node in nodes.items() if node.key in peopled}
    scope.report.add(_out_of_place(chain, nodes, among))
    pasts = {
        place: {
            dimension.name
            for parsed in place.formulas
            if (node := nodes.get(parsed.origin.pointer))
            for dimension in node.dimensions
            if dimension.is_history
        }
        for place in chain.places
    }
    return Reading(nodes, pasts, bool(among))


def _out_of_place(
    chain: Chain, nodes: dict[str, Node], among_people: set[str]
) -> Iterator[Problem]:
    movement = chain.markov.movement
    on_entry = (chain.start, *chain.after(chain.start)[0])
    before_anyone = {each.origin.pointer for place in on_entry for each in place.formulas}
    for parsed in chain.formulas:
        at = parsed.origin.pointer
        if movement != "next" and at in nodes and nodes[at].has("state_time"):
            yield _uses(
                parsed,
                "'state_time'",
                NO_PAST_IN_RATES if movement == "rates" else NO_PAST_IN_CURVES,
            )
        if at not in among_people:
            continue
        if not at.startswith("/markov/"):
            yield _uses(parsed, "people.X", "It may vary with time alone.")
        elif movement == "share":
            yield _uses(parsed, "people.X", "With 'share', use the curves themselves.")
        elif at in before_anyone:
            yield _uses(
                parsed, "people.X", "It is worked out on the way in, before anyone is in a state."
            )


def _uses(parsed: Parsed, what: str, why: str) -> Problem:
    name = parsed.origin.name
    return Problem(
        parsed.origin.pointer, f"{name[0].upper()}{name[1:]} uses {what}, which it may not. {why}"
    )
