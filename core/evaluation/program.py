"""Run nodes in order, letting go of each array as soon as nothing needs it."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from core.evaluation.buffers import Buffers
from core.formulas.graph import Node, in_order
from core.formulas.undefined import apply_defined, noticing_infinities

NO_COPYING = 16
"""With its usual buffer NumPy copies whatever is broadcast, which our long rows do not need."""

Values = dict[int, Any]
"""Arrays by the key of their node."""


def computed(nodes: Sequence[Node], known: Values | None = None) -> list[Any]:
    """Nodes that rest on no carried value but those `known`, with the rest at their base values."""
    values = dict(known or {})
    Program(in_order(nodes, values), kept={node.key for node in nodes}).run(values)
    return [values[node.key] for node in nodes]


class Program:
    """Computes `nodes` from values that are there already. Afterwards, those in `kept` remain."""

    def __init__(self, nodes: Sequence[Node], kept: Collection[int]) -> None:
        self.nodes, self.kept = nodes, kept
        made = {node.key for node in nodes}
        last_use = {argument.key: node.key for node in nodes for argument in node.arguments}
        self._steps: list[tuple[int, Callable[..., Any], list[int], list[int]]] = []
        for node in nodes:
            arguments = [argument.key for argument in node.arguments]
            spent = {key for key in arguments if last_use[key] == node.key and key not in kept}
            self._steps.append((node.key, node.operation.apply, arguments, list(spent & made)))

    def run(self, values: Values, buffers: Buffers | None = None) -> None:
        """Without `buffers`, every result is a new array."""
        with noticing_infinities():
            np.setbufsize(NO_COPYING)  # until errstate ends
            for key, apply, arguments, spent in self._steps:
                operands = [values[each] for each in arguments]
                if buffers and isinstance(apply, np.ufunc):
                    buffers.take_back(spent)  # first, so that an operand can be overwritten
                    out = values[key] = buffers.lend(key, operands)
                    try:
                        apply(*operands, out)
                    except FloatingPointError:
                        out[np.isinf(out)] = np.nan
                else:
                    result = values[key] = apply_defined(apply, operands)
                    if buffers and (result.base is not None or id(result) in map(id, operands)):
                        buffers.give_up(arguments)
                    elif buffers:
                        buffers.take_back(spent)
                for each in spent:
                    del values[each]

    def peak(self, size: Callable[[Node], int]) -> int:
        """The most numbers that it holds at once."""
        sizes = {node.key: size(node) for node in self.nodes}
        held = peak = 0
        for key, _, _, spent in self._steps:
            peak = max(peak, held := held + sizes[key])
            held -= sum(sizes[each] for each in spent)
        return peak
