"""One step of the classical Runge-Kutta method, of fourth order, as nodes.

The graph holds a single step. When each starts, and how long it is, are given as the model runs,
so the number of steps can change with no compiling.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from core.dynamics.carries import Carry, Loop
from core.formulas import algebra
from core.formulas.graph import Node

Key = TypeVar("Key")
REACHES, WEIGHTS = (1 / 2, 1 / 2, 1), (1 / 6, 1 / 3, 1 / 3, 1 / 6)
"""How far into the step each later stage looks, and what each stage's slope counts for."""
INSIDE = 1e-7
"""A step reads its ends this many years inside itself, so that a switch at an end falls on the right side."""


class Solver:
    def __init__(self, loop: Loop) -> None:
        self.loop, self.graph = loop, loop.graph
        graph, points, years = loop.graph, loop.horizon.points, loop.horizon.cycle_years
        # Until they are given, each step is a whole cycle.
        self.cycle = graph.series("the step's cycle", points, lambda: points.elements)
        self.start = graph.series(
            "the step's start", points, lambda: years * np.arange(len(points))
        )
        self.length = graph.series("the step's length", points, lambda: np.full(len(points), years))
        inside = algebra.call(graph, "min", self._part(1 / 100), INSIDE)
        offsets = (
            inside,
            self._part(1 / 2),
            self._part(1 / 2),
            algebra.call(graph, "-", self.length, inside),
        )
        self.clocks = [
            {"cycle": self.cycle, "time": algebra.call(graph, "+", self.start, each)}
            for each in offsets
        ]
        """The names of time at each stage."""

    def solve(
        self,
        amounts: Mapping[Key, Node],
        first: Mapping[Key, Node],
        slopes_at: Callable[[int, Mapping[Key, Node]], Mapping[Key, Node]],
    ) -> None:
        """Makes the carried `amounts` follow their slopes, which are asked for at each stage in turn."""
        graph, slopes = self.graph, [slopes_at(0, amounts)]
        for stage, reach in enumerate(REACHES, start=1):
            ahead = {
                key: algebra.add(
                    graph, [each, algebra.multiply(graph, self._part(reach), slopes[-1][key])]
                )
                for key, each in amounts.items()
            }
            slopes.append(slopes_at(stage, ahead))
        for key, each in amounts.items():
            change = self.over_the_step([slope[key] for slope in slopes])
            self.loop.carries[each.key] = Carry(first[key], algebra.call(graph, "+", each, change))

    def over_the_step(self, values: Sequence[Node], factors: Sequence[Node] = ()) -> Node:
        """The integral of something that is known at each stage, times a factor of time alone."""
        graph, weights = self.graph, [self._part(each) for each in WEIGHTS]
        if factors:
            weights = [
                algebra.multiply(graph, *pair) for pair in zip(weights, factors, strict=True)
            ]
        alike: dict[int, tuple[Node, list[Node]]] = {}
        for weight, value in zip(weights, values, strict=True):
            alike.setdefault(weight.key, (weight, []))[1].append(value)
        return algebra.add(
            graph,
            (
                algebra.multiply(graph, weight, algebra.add(graph, some))
                for weight, some in alike.values()
            ),
        )

    def _part(self, share: float) -> Node:
        return algebra.multiply(self.graph, self.length, self.graph.number(share))
