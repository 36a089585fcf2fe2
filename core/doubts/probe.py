"""A cohort's formulas at their base values, as met by someone who enters a state in cycle 0."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.doubts.measuring import is_small, measured
from core.dynamics.carries import DEFINED, Loop
from core.dynamics.chain import Place
from core.dynamics.horizon import cycle_weights
from core.dynamics.motion import with_no_past
from core.evaluation.program import computed
from core.formulas import algebra
from core.formulas.graph import Node, leading
from core.formulas.scope import Parsed, Scope
from core.model.model import CompiledCohort, Model
from core.scenario.markov import Correction

UNLIMITED = 10**18


class Probe:
    """Makes further nodes on a fork of the graph. Here clocks run along `cycle`, and counters are 0.

    Of the dimensions in `by`, it looks at the first element.
    """

    def __init__(self, model: Model, cohort: CompiledCohort) -> None:
        self.model, self.cohort, self._scope = model, cohort, model.scope.fork()
        self.graph = self._scope.graph
        # The scenario is within its limits, and must not be refused for being checked.
        self.graph.limits = model.limits.model_copy(update={"max_operations": UNLIMITED})
        self._loop = Loop(self.graph, cohort.horizon, dict(cohort.carries))
        self._has_history = any(cohort.reading.pasts.values())
        self._clocks: dict[int, Scope] = {}

    def scope(self, stop: int | None = None) -> Scope:
        """With `stop`, `state_time` goes no further than that."""
        if not self._has_history:
            return self._scope
        last = self.cohort.horizon.cycles if stop is None else stop
        if last not in self._clocks:
            markov = self.cohort.chain.markov
            stops = {name: each.max for name, each in markov.clocks.items()} | {"state_time": last}
            clocks = {
                name: algebra.call(
                    self.graph, "min", self._loop.cycle, UNLIMITED if most is None else most
                )
                for name, most in stops.items()
            }
            self._clocks[last] = self._scope.given(
                with_no_past(self.cohort.chain, self._scope) | clocks
            )
        return self._clocks[last]

    def node(self, parsed: Parsed, stop: int | None = None) -> Node:
        node = (
            self.scope(stop).compile(parsed)
            if self._has_history
            else self.cohort.reading.nodes[parsed.origin.pointer]
        )
        assert node
        return node

    def values(self, node: Node) -> Floats:
        """Time comes first, with length 1 if it is steady. NaN if it is too large to look at."""
        if not is_small(node, self.cohort):
            return np.full((1, 1, 1, 1), np.nan)
        for dimension in self.cohort.chain.by:
            node = algebra.pick(self.graph, node, dimension, 0)
        (found,) = computed([node])
        full = np.broadcast_to(found, (*map(len, leading(node.dimensions)), *found.shape[-3:]))
        return full if node.is_timed else full[None]

    def onward(self, state: Place, stop: int | None = None) -> dict[str, Floats]:
        """The chance of each state a cycle later, through any events. With no `next`, all are taken to stay."""
        chances: defaultdict[str, Floats] = defaultdict(lambda: np.zeros((1, 1, 1, 1)))
        if self.model.solver:
            return defaultdict(chances.default_factory, {state.name: np.ones((1, 1, 1, 1))})
        for place in (state, *self.cohort.chain.after(state)[0]):
            arriving = 1 if place is state else chances.pop(place.name)
            for target, chance in self._branches(place, stop):
                chances[target] = chances[target] + arriving * chance
        return chances

    def total(self, people: Node, amount: Node, correction: Correction) -> Node:
        """Of people x amount over the cycles, undiscounted. `measured` gives its value."""
        graph, horizon = self.graph, self.cohort.horizon
        weight = graph.series(
            correction, horizon.points, lambda: cycle_weights(correction, horizon.cycles)
        )
        earned = algebra.summed(graph, algebra.multiply(graph, people, graph.each(DEFINED, amount)))
        closes = correction not in ("start", "life_table")
        return self._loop.total(algebra.multiply(graph, earned, weight), closes=closes)

    def measured(self, totals: list[list[Node]]) -> list[list[Floats]]:
        cohort = replace(self.cohort, carries=self._loop.carries)
        return measured(replace(self.model, cohort=cohort), totals)

    def _branches(self, place: Place, stop: int | None) -> Iterator[tuple[str, Floats]]:
        rest = np.ones((1, 1, 1, 1))
        for target, parsed in place.branches.items():
            chance = self.values(self.node(parsed, stop))
            rest = rest - chance
            yield target, chance
        if place.rest is not None:
            yield place.rest, rest
