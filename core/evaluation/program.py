"""Run nodes in order, letting go of each array as soon as nothing needs it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from core.evaluation.buffers import Buffers
from core.formulas.graph import Node, in_order
from core.formulas.undefined import apply_defined, noticing_infinities

NO_COPYING = 16
"""With its usual buffer NumPy copies whatever is broadcast, which our long rows do not need."""

Values = dict[int, Any]
"""Arrays by the key of their node."""
Step = tuple[int, Callable[..., Any], list[int], set[int]]
"""A key, its operation, its arguments, and those of them that are needed no more."""


def computed(nodes: Sequence[Node], known: Values | None = None) -> list[Any]:
    """Nodes that rest on no carried value but those `known`, with the rest at their base values."""
    values = dict(known or {})
    Program(in_order(nodes, values), kept={node.key for node in nodes}).run(values)
    return [values[node.key] for node in nodes]


@contextmanager
def calculating() -> Iterator[None]:
    with noticing_infinities():
        np.setbufsize(NO_COPYING)  # until errstate ends
        yield


class Program:
    """Computes `nodes` from values that are there already. Afterwards, those in `kept` remain."""

    def __init__(self, nodes: Sequence[Node], kept: Collection[int]) -> None:
        self.nodes, self.kept = nodes, kept

    @cached_property
    def _steps(self) -> list[Step]:
        needed_later, made = set(self.kept), {node.key for node in self.nodes}
        steps: list[Step] = []
        for node in reversed(self.nodes):
            arguments = [argument.key for argument in node.arguments]
            spent = made.intersection(arguments) - needed_later
            needed_later |= spent
            steps.append((node.key, node.operation.apply, arguments, spent))
        return steps[::-1]

    def run(self, values: Values, buffers: Buffers | None = None) -> None:
        """Without `buffers`, every result is a new array."""
        with calculating():
            self.run_within(values, buffers)

    def run_within(self, values: Values, buffers: Buffers | None) -> None:
        """For a caller that runs it many times within one `calculating`."""
        value_of = values.__getitem__
        for key, apply, arguments, spent in self._steps:
            if buffers:
                operands = list(map(value_of, arguments))
                values[key] = buffers.apply(apply, key, operands, arguments, spent)
            else:
                try:
                    values[key] = apply(*map(value_of, arguments))
                except FloatingPointError:
                    values[key] = apply_defined(apply, list(map(value_of, arguments)))
            for each in spent:
                del values[each]

    def peak(self, size: Callable[[Node], int]) -> int:
        """The most numbers that it holds at once."""
        sizes = {node.key: size(node) for node in self.nodes}
        held = peak = 0
        for key, _, _, spent in self._steps:
            peak = max(peak, held := held + sizes[key])
            held -= sum(map(sizes.__getitem__, spent))
        return peak
