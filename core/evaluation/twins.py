"""Strategies that move people alike go through the cycles as one."""

from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.evaluation.program import Values
from core.formulas.graph import Node


class Twins:
    def __init__(self, nodes: Iterable[Node], inputs: Values) -> None:
        """`inputs` are all that the nodes read."""
        across = {each.name: len(each) for node in nodes if (each := node.operation.along)}
        varying = [each for each in inputs.values() if each.shape[-3] > 1]
        firsts = list(range(across["strategy"])) if "strategy" in across else _first_alike(varying)
        distinct = sorted(set(firsts))
        self._places = np.searchsorted(distinct, firsts) if len(distinct) < len(firsts) else None
        self.inputs = {
            key: each.take(distinct, -3)
            if self._places is not None and each.shape[-3] > 1
            else each
            for key, each in inputs.items()
        }
        """The same, for the distinct strategies."""
        self.count = max(len(distinct), 1)
        self.groups = across.get("group") or max(
            (each.shape[-2] for each in inputs.values()), default=1
        )
        """1 if the cycles are the same in all."""
        self.has_groups_apart = "group" not in across

    def for_all(self, values: Floats) -> Floats:
        return (
            values
            if self._places is None or values.shape[-3] == 1
            else values.take(self._places, -3)
        )


def _first_alike(varying: list[Floats]) -> list[int]:
    """For each strategy, the first whose inputs are all the same. Their first draws pick the one to try."""
    firsts: dict[tuple[bytes, ...], int] = {}
    found = []
    for strategy in range(varying[0].shape[-3] if varying else 0):
        first = firsts.setdefault(
            tuple(each[..., strategy, :, 0].tobytes() for each in varying), strategy
        )
        is_alike = first == strategy or all(
            np.array_equal(each[..., first, :, :], each[..., strategy, :, :]) for each in varying
        )
        found.append(first if is_alike else strategy)
    return found
