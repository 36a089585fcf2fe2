"""What every kind of model gives: where its people are, and where they earn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from core.dynamics.chain import Chain, Place
from core.dynamics.solver import Solver
from core.formulas.graph import Node
from core.formulas.scope import Parsed, Scope

Timing = Literal["entry", "event", "state", "cycle_start", "end"]
Edge = tuple[str | None, str]
"""From a state or event, or from the inflow, to another."""


@dataclass(frozen=True)
class Visit:
    """The people in a state, or passing through an event."""

    timing: Timing
    place: Place
    people: Node
    written: Mapping[str, Parsed]
    rewards: Mapping[str, Node]
    at_end: Node | None = None
    """A state's people when the cycle has ended."""
    stages: Sequence["Visit"] = ()
    """In continuous time, the same at each stage of a step."""


@dataclass(frozen=True, kw_only=True)
class Motion:
    people: Mapping[str, Node]
    """In each state as a cycle starts, apart by the dimensions of `by`."""
    everyone: Node
    """At the start."""
    visits: Sequence[Visit]
    edges: Mapping[Edge, Sequence[Node]] = field(default_factory=dict)
    """The people on each in a cycle, in parts. With a solver, all so far."""
    tunnels: frozenset[str] = frozenset()
    solver: Solver | None = None


def compiled(formulas: Mapping[str, Parsed], scope: Scope) -> dict[str, Node]:
    return {name: node for name, each in formulas.items() if (node := scope.compile(each))}


def in_a_cycle(state: Place, people: Node, at_end: Node | None, scope: Scope) -> list[Visit]:
    earned: dict[Timing, dict[str, Parsed]] = {
        "state": state.rewards,
        "cycle_start": state.rewards_at_start,
    }
    return [
        Visit(timing, state, people, each, compiled(each, scope), at_end)
        for timing, each in earned.items()
    ]


def at_the_end(state: Place, people: Node, scope: Scope) -> Visit:
    return Visit("end", state, people, state.rewards_at_end, compiled(state.rewards_at_end, scope))


def with_no_past(chain: Chain, scope: Scope) -> dict[str, Node]:
    names = ("state_time", *chain.markov.clocks, *chain.markov.counters)
    return dict.fromkeys(names, scope.graph.number(0))
