"""People who move at `rates` in continuous time. They may infect each other, be born, and age."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from core.dynamics.carries import Loop
from core.dynamics.chain import Chain, Place
from core.dynamics.history import History
from core.dynamics.motion import Edge, Motion, Visit, at_the_end, compiled
from core.dynamics.rate_checks import check_not_negative, check_not_overshot, check_not_too_fast
from core.dynamics.solver import Solver
from core.dynamics.traffic import Traffic
from core.formulas import algebra
from core.formulas.graph import Node, Origin
from core.formulas.scope import Parsed, Scope

SOLUTION = Origin("/markov/steps", "the solution")


def by_rates(chain: Chain, scope: Scope, loop: Loop, history: History) -> Motion:
    return _Equations(chain, scope, loop, history).solved()


class _Equations:
    def __init__(self, chain: Chain, scope: Scope, loop: Loop, history: History) -> None:
        self.chain, self.scope, self.loop, self.history = chain, scope, loop, history
        self.graph, self.solver = scope.graph, Solver(loop)
        self._visits: list[list[Visit]] = []
        """At each stage."""
        self._edges: defaultdict[Edge, list[Node]] = defaultdict(list)

    def solved(self) -> Motion:
        chain, scope, loop, graph = self.chain, self.scope, self.loop, self.graph
        first = scope.given(scope.clock_at(graph.number(0)))
        entry = Traffic(chain, loop, self.history, lambda _: first)
        self._send_newcomers(chain.start, first, entry, is_checked=True)
        visits = entry.pass_events("entry")
        entrants = {name: entry.arrived_in(name) for name in chain.states}
        everyone = algebra.summed(graph, algebra.add(graph, entrants.values()))

        axes = (*chain.by, scope.dimensions["strategy"], scope.dimensions["group"])
        people = {name: loop.carried(state, axes) for name, state in chain.states.items()}
        self.solver.solve(people, entrants, self._slopes)
        following = {name: loop.carries[each.key].next for name, each in people.items()}
        loop.checks.append(check_not_overshot(graph, following, everyone))
        visits += [replace(stages[0], stages=stages) for stages in zip(*self._visits, strict=True)]

        left = {name: loop.after(each) for name, each in people.items()}
        last = scope.given(scope.clock_at(graph.number(loop.horizon.cycles)), left)
        visits += [at_the_end(state, left[name], last) for name, state in chain.states.items()]
        edges = {
            edge: [loop.so_far(self.solver.over_the_step(flows))]
            for edge, flows in self._edges.items()
        }
        return Motion(
            people=people, everyone=everyone, visits=visits, edges=edges, solver=self.solver
        )

    def _slopes(self, stage: int, people: Mapping[str, Node]) -> dict[str, Node]:
        """People a year, into each state less out of it. Formulas are checked as each step starts."""
        chain, graph, is_checked = self.chain, self.graph, stage == 0
        # Within a step an amount can dip below 0 by the method's own error, which no formula should see.
        seen = {name: algebra.call(graph, "max", each, 0) for name, each in people.items()}
        scope = self.scope.given(self.solver.clocks[stage], seen)
        traffic = Traffic(chain, self.loop, self.history, lambda _: scope)
        self._send_newcomers(chain.inflow, scope, traffic, is_checked=is_checked)
        ageing = self._rates(
            {"": chain.ageing} if chain.ageing else {}, scope, is_checked=is_checked
        )
        leaving, visits = {}, []
        for name, state in chain.states.items():
            rates = self._rates(state.branches, scope, is_checked=is_checked)
            leaving[name] = [
                traffic.send(name, to, people[name], each) for to, each in rates.items()
            ]
            visits.append(
                Visit("state", state, people[name], state.rewards, compiled(state.rewards, scope))
            )
            if is_checked and (rates or ageing):
                exits = {state.branches[to].origin: each for to, each in rates.items()}
                exits |= {each.origin: ageing[""] for each in filter(None, [chain.ageing])}
                self.loop.checks.append(check_not_too_fast(graph, exits, self.solver.length))
        self._visits.append([*visits, *traffic.pass_events("event")])
        for edge, flows in traffic.edges.items():
            self._edges[edge].append(algebra.summed(graph, algebra.add(graph, flows)))
        graph.origin = SOLUTION
        return {
            name: self._net([traffic.arrived_in(name)], leaving[name], people[name], ageing.get(""))
            for name in chain.states
        }

    def _net(
        self, coming: list[Node], going: list[Node], people: Node, ageing: Node | None
    ) -> Node:
        graph = self.graph
        if ageing and (written := self.chain.markov.ageing):
            older = algebra.multiply(graph, people, ageing)
            along = self.scope.dimensions[written.along]
            coming, going = (
                [*coming, algebra.advanced(graph, along, graph.number(0), older)],
                [*going, older],
            )
        gained = algebra.add(graph, coming)
        return algebra.call(graph, "-", gained, algebra.add(graph, going)) if going else gained

    def _send_newcomers(
        self, source: Place, scope: Scope, traffic: Traffic, *, is_checked: bool
    ) -> None:
        for target, amount in self._rates(source.branches, scope, is_checked=is_checked).items():
            traffic.send(
                None,
                target,
                algebra.spread(self.graph, amount, *self.chain.by),
                self.graph.number(1),
            )

    def _rates(
        self, written: Mapping[str, Parsed], scope: Scope, *, is_checked: bool
    ) -> dict[str, Node]:
        nodes = compiled(written, scope)
        if is_checked:
            self.loop.checks += [
                check_not_negative(self.graph, node, written[name].origin)
                for name, node in nodes.items()
            ]
        return nodes
