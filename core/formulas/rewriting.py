"""Make a copy of part of the graph, in which some nodes stand in for others."""

from collections.abc import Callable, Sequence

from core.formulas.elementwise import rate_of_any_risk
from core.formulas.graph import Graph, Node, Operation, in_order

TAKE_ANY_RATE = ("rate_to_prob", "exponential_prob", "exp")
"""Functions that have a limit as the rate in their first argument grows."""


def rewritten(
    graph: Graph,
    roots: Sequence[Node],
    known: dict[int, Node | None],
    operation_for: Callable[[Operation], Operation] = lambda operation: operation,
) -> list[Node]:
    """`known` has the stand-in for a key, or None if it stays. It gains every node on the way."""
    origin = graph.origin
    for node in in_order(roots, known):
        arguments = [known[each.key] or each for each in node.arguments]
        operation, known[node.key] = operation_for(node.operation), None
        if operation is not node.operation or any(known[each.key] for each in node.arguments):
            graph.origin = node.origin
            known[node.key] = graph.node(operation, arguments, node.dimensions)
    graph.origin = origin
    return [known[root.key] or root for root in roots]


def allowing_certainty(graph: Graph, rate: Node) -> Node:
    """The same rate, but defined where it comes from a risk of 1, for a use that has a limit there.

    Anywhere else that rate stays undefined, so that no vast number can pass for a result.
    """
    return rewritten(graph, [rate], graph.allowing_certainty, _for_any_risk)[0]


def _for_any_risk(operation: Operation) -> Operation:
    if operation.name != "prob_to_rate" or operation.settings:
        return operation
    undefined_if = "the risk is outside 0 to 1, or the time is not above 0"
    return Operation(operation.name, rate_of_any_risk, "of any risk", undefined_if)
