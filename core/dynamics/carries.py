"""The values that are carried from one cycle to the next, and the checks on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.dynamics.horizon import Horizon
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.graph import Dimensions, Graph, Node, Operation, in_order, union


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

    @property
    def cycle(self) -> Node:
        return self.graph.keys(self.horizon.points)

    def carried(self, identity: object, dimensions: Dimensions) -> Node:
        """A value whose `Carry` is given later, as it refers to the value itself."""
        operation = Operation("carried", _unchanged, identity)
        return self.graph.node(operation, (), union(dimensions, [self.horizon.points]))

    def total(self, amount: Node, *, closes: bool) -> Node:
        """The sum of an amount over the cycles."""
        so_far = self.carried((amount.key, closes), amount.dimensions)
        following = algebra.call(self.graph, "+", so_far, amount)
        self.carries[so_far.key] = Carry(self.graph.number(0), following, closes)
        return self.graph.node(AFTER, [so_far], so_far.dimensions[1:])

    def reachable(self, *values: Node, ahead: int = 0, closes: bool = False) -> Node:
        """1 at the steps of a tunnel that anyone can have reached when these values are used.

        `ahead` is 1 for values that also apply to the membership at the cycle's end.
        """
        dimensions = union(*(value.dimensions for value in values))
        steps = next((each for each in dimensions if each.name == "state_time"), None)
        if steps is None:
            return self.graph.number(1)
        last = self.graph.number(self.horizon.cycles - (not closes))
        latest = self.cycle if self.horizon.points in dimensions else last
        bound = algebra.add(self.graph, [latest, self.graph.number(ahead)])
        return algebra.call(self.graph, "<=", self.graph.keys(steps), bound)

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
