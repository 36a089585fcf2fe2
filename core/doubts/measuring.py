"""The figures that checks on rewards need, from the base case."""

from collections.abc import Collection, Sequence

from core.arrays import Floats
from core.dynamics.rewards import Earning
from core.evaluation.outcomes import base_case
from core.formulas.graph import Node, in_order
from core.model.model import Model

TESTS = ("<", "<=", ">", ">=", "==", "!=", "not")


def measured(model: Model, nodes: Sequence[Sequence[Node]]) -> list[list[Floats]]:
    """Each as (strategy, group, 1). With no nodes, nothing is run."""
    flat = [node for some in nodes for node in some]
    values = iter(base_case(model, flat).extras if flat else ())
    return [[next(values) for _ in some] for some in nodes]


def uses_time(node: Node) -> bool:
    return node.has("cycle") or node.has("state_time")


def on_time(reward: Node, operations: Collection[str]) -> list[Node]:
    """Where a reward applies one of these operations to something that varies with time."""
    nodes = in_order([reward]) if uses_time(reward) else ()
    return [node for node in nodes if node.operation.name in operations and uses_time(node)]


def title(earning: Earning) -> str:
    return f"'{earning.outcome}' in '{earning.place}'"
