"""The values that are carried from one cycle to the next, and the checks on the way."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.dynamics.horizon import Horizon
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.graph import Dimensions, Graph, Node, Operation, in_order, leading, union


@dataclass(frozen=True)
class Carry:
    """A value that is `first` in cycle 0, and in each later cycle what `next` was in the last."""

    first: Node
    next: Node
    closes: bool = False
    """Whether it takes one more step when the last cycle has ended, as a half-cycle total does."""


def _unchanged(value: Any) -> Any:
    return value


def _zero_if_undefined(value: Any) -> Any:
    return np.nan_to_num(value) if np.isnan(value.min()) else value


AFTER = Operation("after the last cycle", _unchanged)
DEFINED = Operation("zero if undefined", _zero_if_undefined)


@dataclass
class Loop:
    graph: Graph
    horizon: Horizon
    carries: dict[int, Carry] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    counters: Collection[str] = ()

    @property
    def cycle(self) -> Node:
        return self.graph.keys(self.horizon.points)

    def carried(self, identity: object, dimensions: Dimensions) -> Node:
        """A value whose `Carry` is given later, as it refers to the value itself."""
        operation = Operation("carried", _unchanged, identity)
        return self.graph.node(operation, (), union(dimensions, [self.horizon.points]))

    def so_far(self, amount: Node, *, closes: bool = False) -> Node:
        """The sum of an amount over the earlier cycles."""
        so_far = self.carried((amount.key, closes), amount.dimensions)
        following = algebra.call(self.graph, "+", so_far, amount)
        nothing = algebra.spread(self.graph, self.graph.number(0), *leading(so_far.dimensions[1:]))
        self.carries[so_far.key] = Carry(nothing, following, closes)
        return so_far

    def after(self, carried: Node) -> Node:
        """What it is once the last cycle has ended."""
        return self.graph.node(AFTER, [carried], carried.dimensions[1:])

    def total(self, amount: Node, *, closes: bool = False) -> Node:
        return self.after(self.so_far(amount, closes=closes))

    def reachable(self, *values: Node, ahead: int = 0, closes: bool = False) -> Node:
        """1 at the values of the clocks that anyone can have reached when these values are used.

        `ahead` is 1 for values that also apply to the membership at the cycle's end.
        """
        graph, dimensions = self.graph, union(*(value.dimensions for value in values))
        clocks = [each for each in dimensions if each.is_history and each.name not in self.counters]
        if not clocks:
            return graph.number(1)
        last = graph.number(self.horizon.cycles - (not closes))
        latest = self.cycle if self.horizon.points in dimensions else last
        bound = algebra.add(graph, [latest, graph.number(ahead)])
        tests = [algebra.call(graph, "<=", graph.keys(each), bound) for each in clocks]
        for clock in clocks[1:] if clocks[0].name == "state_time" else ():
            in_the_state = algebra.call(graph, "min", graph.keys(clocks[0]), len(clock) - 1)
            tests.append(algebra.call(graph, "<=", in_the_state, graph.keys(clock)))
        return algebra.multiply(graph, *tests)

    def where_counted(self, value: Node, counted: Node) -> Node:
        """A value that may be undefined where it does not count; a check covers where it does."""
        return value if counted.literal == 1 else self.graph.each(DEFINED, value)


def needed(
    roots: Sequence[Node], carries: Mapping[int, Carry]
) -> tuple[list[Node], dict[int, Carry]]:
    """The nodes and carries that the roots rest on. The dead, earning nothing, are not counted."""
    nodes: dict[int, Node] = {}
    needed: dict[int, Carry] = {}
    while found := in_order(roots, known=nodes):
        nodes |= {node.key: node for node in found}
        new = {node.key: carries[node.key] for node in found if node.key in carries}
        needed |= new
        roots = [end for carry in new.values() for end in (carry.first, carry.next)]
    return list(nodes.values()), needed
