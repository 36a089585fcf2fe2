"""One cycle of a cohort, as nodes: people move along the edges that exist, never through a matrix.

A state that needs `state_time` is a tunnel: its membership has one step for each cycle spent there.
Its people keep their steps through any event that reads the clock or can lead them back.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.arrays import Floats, along
from core.dynamics.carries import Carry, Loop
from core.dynamics.chain import Chain, Place
from core.dynamics.probabilities import check_branches
from core.formulas import algebra
from core.formulas.graph import Node, Operation, Origin
from core.formulas.scope import Parsed, Scope
from core.scenario.dimensions import Dimension

Arrivals = defaultdict[str, list[Node]]
Send = Callable[[str, Node, Node], None]


@dataclass(frozen=True)
class Visit:
    """The people in a state at the start of a cycle, or passing through an event during it."""

    place: Place
    people: Node
    written: Mapping[str, Parsed]
    rewards: Mapping[str, Node]
    at_end: Node | None = None
    """A state's people when the cycle has ended. None for an event, or a tree's leaf."""
    in_full: bool = False
    """Whether the rewards are a state's `rewards_at_start`."""


class Cohort:
    def __init__(self, chain: Chain, scope: Scope, loop: Loop, clocked: set[Place]) -> None:
        """`clocked` holds the places whose own formulas use `state_time`."""
        self.chain, self.scope, self.loop, self.graph = chain, scope, loop, scope.graph
        self.on_entry: list[Visit] = []
        self.in_cycles: list[Visit] = []
        self.membership: dict[str, Node] = {}
        """Each state's share of the cohort at the start of a cycle."""
        self._leads_to = _where_events_lead(chain)
        self.clocked = {
            place.name
            for place in (*chain.states.values(), *chain.events.values())
            if place in clocked or not clocked.isdisjoint(self._events_after(place))
        }
        """The states and events that read `state_time`, themselves or in an event that follows."""
        self._scopes: dict[int, Scope] = {}
        entrants = self._enter()
        if loop.horizon.cycles:
            self._move(entrants)
        else:
            self.membership = entrants
        # An event that nothing leads to must be sound too.
        visited = {visit.place for visit in (*self.on_entry, *self.in_cycles)}
        for event in chain.events.values():
            if event not in visited:
                self._branches(event, scope)

    def headcount(self, people: Node) -> Node:
        """People in all the steps of a tunnel together."""
        steps = people.dimension("state_time")
        return algebra.call_along(self.graph, "sum", steps, people) if steps else people

    def _enter(self) -> dict[str, Node]:
        scope = self.scope.at(cycle=self.graph.number(0), state_time=self.graph.number(0))
        arrivals: Arrivals = defaultdict(list)
        send = self._sender(arrivals)
        self._leave(self.chain.start, self.graph.number(1), scope, send)
        self.on_entry = self._pass_through(self.chain.events.values(), arrivals, scope, send)
        entrants = {name: algebra.add(self.graph, arrivals[name]) for name in self.chain.states}
        if not self.loop.horizon.cycles and self.chain.markov.has_leaves:
            self.on_entry += [
                self._visit(leaf, entrants[name], written, scope)
                for name, leaf in self.chain.states.items()
                for written in (leaf.rewards, leaf.rewards_at_start)
            ]
        return entrants

    def _move(self, entrants: Mapping[str, Node]) -> None:
        arrivals: Arrivals = defaultdict(list)
        send = self._sender(arrivals)
        built_in = (self.scope.dimensions["strategy"], self.scope.dimensions["group"])
        people, stayers = {}, {}
        for name, state in self.chain.states.items():
            clock = (
                self._scope_of(name).node("state_time").dimensions if name in self.clocked else ()
            )
            people[name] = self.loop.carried(state, (*clock, *built_in))
            self.membership[name] = self.headcount(people[name])
            if clock:
                stayers[name] = self._leave_tunnel(state, people[name], send)
            else:
                self._leave(state, people[name], self.scope, send)
        self.in_cycles += self._pass_through(self.chain.events.values(), arrivals, self.scope, send)
        for name, state in self.chain.states.items():
            first, at_end = entrants[name], algebra.add(self.graph, arrivals[name])
            if steps := people[name].dimension("state_time"):
                first = self._advance(steps, first, self.graph.number(0))
                at_end = self._advance(steps, at_end, stayers[name])
            self.loop.carries[people[name].key] = Carry(first, at_end)
            stay = partial(self._visit, state, people[name], scope=self._scope_of(name))
            self.in_cycles += [
                replace(stay(state.rewards), at_end=at_end),
                replace(stay(state.rewards_at_start), at_end=at_end, in_full=True),
            ]

    def _leave_tunnel(self, state: Place, people: Node, send_on: Send) -> Node:
        """Returns those who stay, by step. The others are sent on without their steps."""
        events = [
            event
            for event in self._events_after(state)
            if event.name in self.clocked or state.name in self._leads_to[event.name]
        ]
        keep_steps = {state.name, *(event.name for event in events)}
        arrivals: Arrivals = defaultdict(list)

        def send(target: str, people: Node, p: Node) -> None:
            if target in keep_steps:
                arrivals[target].append(algebra.multiply(self.graph, people, p))
            elif p.has("state_time"):
                flow = self.headcount(algebra.multiply(self.graph, people, p))
                send_on(target, flow, self.graph.number(1))
            else:
                send_on(target, self.headcount(people), p)

        scope = self._scope_of(state.name)
        self._leave(state, people, scope, send)
        self.in_cycles += self._pass_through(events, arrivals, scope, send)
        return algebra.add(self.graph, arrivals[state.name])

    def _pass_through(
        self, events: Iterable[Place], arrivals: Arrivals, scope: Scope, send: Send
    ) -> list[Visit]:
        visits = []
        for event in events:
            if arrivals[event.name]:
                people = algebra.add(self.graph, arrivals[event.name])
                visits.append(self._visit(event, people, event.rewards, scope))
                self._leave(event, people, scope, send)
        return visits

    def _visit(
        self, place: Place, people: Node, written: Mapping[str, Parsed], scope: Scope
    ) -> Visit:
        return Visit(place, people, written, self._compile(written, scope))

    def _leave(self, place: Place, people: Node, scope: Scope, send: Send) -> None:
        for target, p in self._branches(place, scope).items():
            send(target, people, p)

    def _sender(self, arrivals: Arrivals) -> Send:
        return lambda to, people, p: arrivals[to].append(algebra.multiply(self.graph, people, p))

    def _branches(self, place: Place, scope: Scope) -> dict[str, Node]:
        graph, loop = self.graph, self.loop
        branches = self._compile(place.branches, scope)
        graph.origin = Origin(place.branches_at, f"the probabilities of leaving {place.title}")
        if place.rest is not None:
            taken = algebra.add(graph, branches.values())
            branches[place.rest] = (
                algebra.call(graph, "-", 1, taken) if branches else graph.number(1)
            )
        counted = loop.reachable(*branches.values())
        at, title = place.branches_at, place.title
        loop.checks.append(check_branches(graph, branches, place.rest, counted, at, title))
        return {
            target: loop.where_counted(p, counted) if p.has("state_time") else p
            for target, p in branches.items()
        }

    def _advance(self, steps: Dimension, newcomers: Node, stayers: Node) -> Node:
        operation = Operation("advance", _advance_tunnel)
        return self.graph.across(operation, steps, [newcomers, stayers], keeps=True)

    def _scope_of(self, state: str) -> Scope:
        """The names as a state sees them: in a tunnel, `state_time` runs along its steps."""
        if state not in self.clocked:
            return self.scope
        cycles, stop = self.loop.horizon.cycles, self.chain.markov.states[state].max_state_time
        last = cycles if stop is None else min(stop, cycles)
        if last not in self._scopes:
            steps = self.graph.keys(Dimension("state_time", range(last + 1)))
            self._scopes[last] = self.scope.at(self.loop.cycle, steps)
        return self._scopes[last]

    def _events_after(self, place: Place) -> list[Place]:
        reached = set(place.targets).union(
            *(self._leads_to.get(each, ()) for each in place.targets)
        )
        return [event for name, event in self.chain.events.items() if name in reached]

    @staticmethod
    def _compile(formulas: Mapping[str, Parsed], scope: Scope) -> dict[str, Node]:
        return {name: node for name, each in formulas.items() if (node := scope.compile(each))}


def _where_events_lead(chain: Chain) -> dict[str, set[str]]:
    """For each event, every state and event that can follow it within a cycle."""
    leads_to: dict[str, set[str]] = {}
    for name, event in reversed(chain.events.items()):
        further = (leads_to.get(target, ()) for target in event.targets)
        leads_to[name] = set(event.targets).union(*further)
    return leads_to


def _advance_tunnel(axis: int, newcomers: Floats, stayers: Floats) -> Floats:
    """Newcomers take the first step, and those who stay the next. The last step holds its own."""
    people = np.empty(np.broadcast_shapes(newcomers.shape, stayers.shape))
    people[along(axis, 0)] = newcomers[along(axis, 0)]
    people[along(axis, slice(1, None))] = stayers[along(axis, slice(-1))]
    people[along(axis, -1)] += stayers[along(axis, -1)]
    return people
