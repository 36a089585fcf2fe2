"""A cohort that moves by the chances in `next`, a cycle at a time."""

from dataclasses import dataclass, field

from core.dynamics.carries import Carry, Loop
from core.dynamics.chain import Chain
from core.dynamics.history import History, Past
from core.dynamics.motion import Motion, Visit, at_the_end, compiled, in_a_cycle, with_no_past
from core.dynamics.probabilities import chances_of, mix_of
from core.dynamics.traffic import Traffic
from core.formulas import algebra
from core.formulas.graph import Dimensions, Node, Origin
from core.formulas.scope import Scope


def by_chances(
    chain: Chain, scope: Scope, loop: Loop, history: History, *, reads_people: bool
) -> Motion:
    graph, states = scope.graph, chain.states
    first = scope.given(scope.clock_at(graph.number(0)) | with_no_past(chain, scope))
    entry = Traffic(chain, loop, history, lambda _: first)
    entry.leave(chain.start, mix_of(chain, first, loop))
    visits = entry.pass_events("entry")
    entrants = {name: entry.arrived_in(name) for name in states}
    if not loop.horizon.cycles:
        visits += _in_the_leaves(chain, entrants, first)
        _check_unvisited(chain, visits, first, loop)
        return Motion(
            people=_by_element(chain, scope, entrants), everyone=graph.number(1), visits=visits
        )

    graph.origin = Origin("/markov", "the cohort")
    axes = (*chain.by, scope.dimensions["strategy"], scope.dimensions["group"])
    pasts = {name: history.held_in(name) for name in states}
    people = {name: loop.carried(states[name], (*axes, *pasts[name].dimensions)) for name in states}
    now = _Moment(chain, scope, {}, people, reads_people or bool(history.memories))
    traffic = Traffic(chain, loop, history, now.scope_with)
    for name, state in states.items():
        traffic.leave(state, people[name], pasts[name])
    visits += traffic.pass_events("event")
    for name, state in states.items():
        at_end = traffic.arrived_in(name)
        loop.carries[people[name].key] = Carry(entrants[name], at_end)
        visits += in_a_cycle(state, people[name], at_end, now.scope_with(pasts[name]))
    if ending := [name for name, state in states.items() if state.rewards_at_end]:
        left = {name: loop.after(each) for name, each in people.items()}
        last = _Moment(chain, scope, scope.clock_at(graph.number(loop.horizon.cycles)), left)
        visits += [
            at_the_end(states[name], left[name], last.scope_with(pasts[name])) for name in ending
        ]
    _check_unvisited(chain, visits, now.scope_with(Past()), loop)
    tunnels = (name for name in states if people[name].has("state_time"))
    return Motion(
        people=_by_element(chain, scope, people),
        everyone=graph.number(1),
        visits=visits,
        edges=traffic.edges,
        tunnels=frozenset(tunnels),
    )


@dataclass
class _Moment:
    """The formulas at one time, as they are for people with each kind of past."""

    chain: Chain
    scope: Scope
    clock: dict[str, Node]
    people: dict[str, Node]
    needs_more: bool = True
    """Whether its formulas read what the first reading had only stand-ins for."""
    _scopes: dict[Dimensions, Scope] = field(default_factory=dict)

    def scope_with(self, past: Past) -> Scope:
        if not (self.clock or past.dimensions or self.needs_more):
            return self.scope
        if past.dimensions not in self._scopes:
            keys = {each.name: self.scope.graph.keys(each) for each in past.dimensions}
            names = self.clock | with_no_past(self.chain, self.scope) | keys
            people = _by_element(self.chain, self.scope, self.people)
            self._scopes[past.dimensions] = self.scope.given(names, people)
        return self._scopes[past.dimensions]


def _by_element(chain: Chain, scope: Scope, people: dict[str, Node]) -> dict[str, Node]:
    return {name: algebra.summed(scope.graph, each, chain.by) for name, each in people.items()}


def _in_the_leaves(chain: Chain, entrants: dict[str, Node], scope: Scope) -> list[Visit]:
    """With no cycles, what a tree's leaves earn counts once."""
    return [
        Visit("entry", leaf, entrants[name], written, compiled(written, scope))
        for name, leaf in chain.states.items()
        for written in (leaf.rewards, leaf.rewards_at_start, leaf.rewards_at_end)
        if chain.markov.has_leaves
    ]


def _check_unvisited(chain: Chain, visits: list[Visit], scope: Scope, loop: Loop) -> None:
    """An event that nothing leads to must be sound too."""
    visited = {visit.place for visit in visits}
    for event in chain.events.values():
        if event not in visited:
            chances_of(event, scope, loop)
