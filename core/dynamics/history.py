"""What people remember. A state has one element for each value of a clock or counter that it needs.

So the whole distribution of pasts is kept, and means are exact, with no simulation of individuals.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from core.dynamics.chain import Chain, Place
from core.formulas import algebra
from core.formulas.graph import Graph, Node
from core.scenario.dimensions import Dimension

Reads = Mapping[Place, Collection[str]]
"""The clocks and counters that each place's own formulas use."""


@dataclass(frozen=True, eq=False)
class Memory:
    """A clock, a counter, or the `state_time` of one state."""

    dimension: Dimension
    needed_in: frozenset[str]
    """The states and events in which people must still be told apart by it."""
    counts: frozenset[str] = frozenset()
    """A counter's events."""


@dataclass(frozen=True)
class Past:
    """What some people carry with them as they move."""

    memories: tuple[Memory, ...] = ()
    passages: tuple[Memory, ...] = ()
    """A counter for each passage that it is to count when the cycle ends."""

    @property
    def dimensions(self) -> tuple[Dimension, ...]:
        return tuple(each.dimension for each in self.memories)


class History:
    def __init__(self, chain: Chain, cycles: int, reads: Reads) -> None:
        self.memories = [*_clocks(chain, cycles, reads), *_counters(chain, cycles, reads)]

    def held_in(self, state: str) -> Past:
        return Past(tuple(each for each in self.memories if state in each.needed_in))

    def on_reaching(self, target: str, past: Past) -> Past:
        passages = [*past.passages, *(each for each in self.memories if target in each.counts)]
        return Past(
            tuple(each for each in past.memories if target in each.needed_in),
            tuple(
                sorted(
                    (each for each in passages if target in each.needed_in), key=self.memories.index
                )
            ),
        )


def settled(
    graph: Graph, arrivals: Mapping[Past, Sequence[Node]], memories: Sequence[Memory]
) -> Node:
    """A state's people as the cycle ends: clocks move on or start, and counters take their passages."""
    if not memories or not arrivals:
        return algebra.add(graph, (each for some in arrivals.values() for each in some))
    memory, *others = memories
    parted: defaultdict[tuple[bool, int], dict[Past, Sequence[Node]]] = defaultdict(dict)
    for past, people in arrivals.items():
        parted[memory in past.memories, past.passages.count(memory)][past] = people
    parts = {kind: settled(graph, some, others) for kind, some in parted.items()}
    dimension, nobody = memory.dimension, graph.number(0)
    if not memory.counts:
        newcomers, stayers = (parts.get((is_running, 0), nobody) for is_running in (False, True))
        return algebra.advanced(graph, dimension, newcomers, stayers)
    counted = []
    for (has_a_count, passages), part in parts.items():
        moved = part if has_a_count else algebra.advanced(graph, dimension, part, nobody)
        for _ in range(passages):
            moved = algebra.advanced(graph, dimension, nobody, moved)
        counted.append(moved)
    return algebra.add(graph, counted)


def _clocks(chain: Chain, cycles: int, reads: Reads) -> Iterator[Memory]:
    markov, dimensions = chain.markov, dict[tuple[str, int], Dimension]()
    written = [
        *(("state_time", {name}, markov.states[name].max_state_time) for name in chain.states),
        *((name, set(each.states), each.max) for name, each in sorted(markov.clocks.items())),
    ]
    reading = {
        name: _reading_in_the_cycle(chain, name, reads) for name in ("state_time", *markov.clocks)
    }
    for name, states, stop in written:
        if not states.isdisjoint(reading[name]):
            last = cycles if stop is None else min(stop, cycles)
            # States that share a dimension share the formulas that use it.
            dimension = dimensions.setdefault(
                (name, last), Dimension(name, range(last + 1), is_history=True)
            )
            on_the_way = (
                event
                for event in chain.events
                if event in reading[name] or states & chain.leads_to[event]
            )
            yield Memory(dimension, frozenset({*states, *on_the_way}))


def _counters(chain: Chain, cycles: int, reads: Reads) -> Iterator[Memory]:
    for name, counter in sorted(chain.markov.counters.items()):
        needed: set[str] = set()
        found = _reading_in_the_cycle(chain, name, reads)
        while found:
            needed |= found
            found = {place for place, after in chain.leads_to.items() if after & found} - needed
        last = min(counter.max, (cycles + 1) * len(counter.events))
        yield Memory(
            Dimension(name, range(last + 1), is_history=True),
            frozenset(needed),
            frozenset(counter.events),
        )


def _reading_in_the_cycle(chain: Chain, name: str, reads: Reads) -> set[str]:
    """The states and events that use a name, themselves or in an event that follows."""
    states, events = (
        {each.name for each in places.values() if name in reads[each]}
        for places in (chain.states, chain.events)
    )
    return states | events | {place for place, after in chain.leads_to.items() if after & events}
