"""Run nodes in order, letting go of each array as soon as nothing needs it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import numpy as np

from core.formulas.graph import Node

Values = dict[int, Any]
"""Arrays by the key of their node."""


def in_order(roots: Iterable[Node], known: Collection[int] = ()) -> list[Node]:
    """One node for each key that the roots need, each after its arguments."""
    found: dict[int, Node] = {}
    waiting = [(root, False) for root in reversed(list(roots))]
    while waiting:
        node, ready = waiting.pop()
        if ready:
            found.setdefault(node.key, node)
        elif node.key not in found and node.key not in known:
            waiting.append((node, True))
            waiting.extend((argument, False) for argument in reversed(node.arguments))
    return list(found.values())


class Program:
    """Computes `nodes` from values that are there already. Afterwards, those in `kept` remain."""

    def __init__(self, nodes: Sequence[Node], kept: Collection[int]) -> None:
        self.nodes = nodes
        made = {node.key for node in nodes}
        last_use = {argument.key: node.key for node in nodes for argument in node.arguments}
        self._steps: list[tuple[int, Callable[..., Any], list[int], list[int]]] = []
        for node in nodes:
            arguments = [argument.key for argument in node.arguments]
            spent = {key for key in arguments if last_use[key] == node.key and key not in kept}
            self._steps.append((node.key, node.operation.apply, arguments, list(spent & made)))

    def run(self, values: Values) -> None:
        # The processor's own flags reveal an infinity at no cost; searching every result would not.
        with np.errstate(all="ignore", divide="raise", over="raise"):
            for key, apply, arguments, spent in self._steps:
                try:
                    values[key] = apply(*map(values.__getitem__, arguments))
                except FloatingPointError:
                    values[key] = _without_infinities(apply, [values[each] for each in arguments])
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


def _without_infinities(apply: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """An infinity could pass for a number later on, as in 1 / (1 / 0). NaN cannot."""
    with np.errstate(all="ignore"):
        result = apply(*arguments)
    return np.where(np.isinf(result), np.nan, result) if result.dtype.kind == "f" else result
