"""People on their way through events. They move along the edges that exist, never through a matrix."""

from collections import defaultdict
from collections.abc import Callable

from core.dynamics.carries import Loop
from core.dynamics.chain import Chain, Place
from core.dynamics.history import History, Past, settled
from core.dynamics.motion import Edge, Timing, Visit, compiled
from core.dynamics.probabilities import chances_of
from core.formulas import algebra
from core.formulas.graph import Node
from core.formulas.scope import Scope

NO_PAST = Past()


class Traffic:
    """Of one cycle, or one instant. Send people from every source first, and then pass the events."""

    def __init__(
        self, chain: Chain, loop: Loop, history: History, scope_with: Callable[[Past], Scope]
    ) -> None:
        self.chain, self.loop, self.graph = chain, loop, loop.graph
        self.history, self.scope_with = history, scope_with
        self.edges: defaultdict[Edge, list[Node]] = defaultdict(list)
        self._arrivals: defaultdict[str, dict[Past, list[Node]]] = defaultdict(dict)

    def leave(self, place: Place, people: Node, past: Past = NO_PAST) -> None:
        for target, chance in chances_of(place, self.scope_with(past), self.loop).items():
            self.send(place.name, target, people, chance, past)

    def send(
        self, source: str | None, target: str, people: Node, factor: Node, past: Past = NO_PAST
    ) -> Node:
        """Gives people x factor. They forget, as early as they can, what the target has no use for."""
        graph, onward = self.graph, self.history.on_reaching(target, past)
        kept = (*self.chain.by, *onward.dimensions)
        people = algebra.summed(graph, people, (*kept, *factor.dimensions))
        flow = algebra.summed(graph, algebra.multiply(graph, people, factor), kept)
        self._arrivals[target].setdefault(onward, []).append(flow)
        self.edges[source, target].append(flow)
        return flow

    def pass_events(self, timing: Timing) -> list[Visit]:
        visits = []
        for event in self.chain.events.values():
            for past, flows in self._arrivals[event.name].items():
                people, scope = algebra.add(self.graph, flows), self.scope_with(past)
                visits.append(
                    Visit(timing, event, people, event.rewards, compiled(event.rewards, scope))
                )
                self.leave(event, people, past)
        return visits

    def arrived_in(self, state: str) -> Node:
        held = self.history.held_in(state)
        people = settled(self.graph, self._arrivals[state], held.memories)
        return algebra.spread(self.graph, people, *self.chain.by, *held.dimensions)
