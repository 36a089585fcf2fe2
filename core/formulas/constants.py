"""Values that are needed while compiling, such as the number of cycles and the thresholds."""

import math
from typing import Any

from core.formulas.graph import Node, Origin, in_order
from core.formulas.parameter_nodes import parameters_in
from core.formulas.scope import Scope
from core.formulas.undefined import apply_defined, noticing_infinities


def constant(node: Node, origin: Origin, scope: Scope) -> float | None:
    """The value of a node that has no dimension, with the parameters at their base values."""
    if scope.report.problems and parameters_in([node]):
        return None  # a faulty parameter has only a stand-in for a value
    nodes, report = in_order([node]), scope.report
    if any(each.has("cycle") for each in nodes):
        report.error(
            origin.pointer, f"{origin.name} uses a cohort's outcome. Use parameters alone."
        )
        return None
    size = sum(each.size for each in nodes)
    mend = "Work it out beforehand, and give it as a parameter."
    if too_large := list(
        scope.graph.limits.judge("max_rows", size, "numbers", origin.pointer, mend)
    ):
        report.add(too_large)
        return None
    values: dict[int, Any] = {}
    with noticing_infinities():
        for each in nodes:
            operands = [values[argument.key] for argument in each.arguments]
            values[each.key] = apply_defined(each.operation.apply, operands)
    if math.isnan(value := float(values[node.key].item())):
        report.error(origin.pointer, f"{origin.name} is undefined. Look for a division by zero.")
        return None
    return value
