"""The figures that checks on rewards need, from the base case."""

from collections.abc import Collection, Iterable, Sequence

from core.arrays import Floats
from core.dynamics.rewards import Earning
from core.evaluation.outcomes import base_case
from core.formulas.graph import Node, in_order
from core.model.model import CompiledCohort, Model

TESTS = ("<", "<=", ">", ">=", "==", "!=", "not")
MOST_NUMBERS_LOOKED_AT = 1_000_000


def measured(model: Model, nodes: Sequence[Sequence[Node]]) -> list[list[Floats]]:
    """Each as (strategy, group, 1). With no nodes, nothing is run."""
    flat = [node for some in nodes for node in some]
    values = iter(base_case(model, flat).extras if flat else ())
    return [[next(values) for _ in some] for some in nodes]


def on_time(reward: Node, operations: Collection[str]) -> list[Node]:
    """Where a reward applies one of these operations to something that varies with time."""
    nodes = in_order([reward]) if reward.is_timed else ()
    return [node for node in nodes if node.operation.name in operations and node.is_timed]


def title(earning: Earning) -> str:
    return f"'{earning.outcome}' in '{earning.place}'"


def is_small(node: Node, cohort: CompiledCohort) -> bool:
    """Whether it can be worked out for all cycles at once, with no run."""
    nodes = in_order([node])
    sizes = (each.size * (cohort.horizon.cycles if each.has("cycle") else 1) for each in nodes)
    return max(sizes) <= MOST_NUMBERS_LOOKED_AT and not any(
        each.key in cohort.carries for each in nodes
    )


def outcomes_behind(model: Model, names: Iterable[str]) -> set[str]:
    """These outcomes, and those that their formulas use."""
    keys = {node.key for node in in_order(map(model.scope.node, names))}
    return {name for name in model.outcomes if model.scope.node(name).key in keys}
