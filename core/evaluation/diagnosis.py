"""Say why a draw is invalid: run it again with every value at hand, and follow the fault back."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.evaluation.evaluator import Evaluator
from core.evaluation.program import Values
from core.evaluation.settling import settled, timeline_of
from core.evaluation.switches import switches_of
from core.evaluation.timeline import Stepping, Timeline, in_steps
from core.formulas.checks import Check
from core.formulas.functions import OPERATORS
from core.formulas.graph import Node, axis_of
from core.formulas.translate import POPULATION
from core.model.model import Model
from core.problems import Problem
from core.scenario.cells import Cell
from core.scenario.dimensions import Dimension

Position = dict[Dimension, int]


class _FoundEnoughError(Exception):
    """Later faults may only follow from the first ones."""


def diagnose(
    model: Model, cells: Sequence[Cell] = (), draw: Sequence[float] | Floats = ()
) -> list[Problem]:
    """What is wrong when `cells` take these values: all that fails at the earliest moment."""
    found: dict[str, Problem] = {}
    first: list[tuple[object, ...]] = []
    evaluator, timeline = Evaluator(model, cells, (), keep_all=True), timeline_of(model)
    values_drawn = np.array(draw, dtype=float).reshape(-1, 1)
    if evaluator.moves_switches:
        (switches,) = switches_of(model, cells, values_drawn)
        timeline = in_steps(model, Stepping(settled(model).steps), switches)

    def on_fault(check: Check, values: Values, cycle: int | None) -> None:
        first.append(
            (check.in_cohort, cycle or 0, check.is_of_the_solver, check.name == POPULATION)
        )
        if first[-1] != first[0]:
            raise _FoundEnoughError
        with np.errstate(all="ignore"):
            problem = _Scene(model, timeline, values, cycle).explain(check)
        found.setdefault(problem.pointer, problem)

    with suppress(_FoundEnoughError):
        evaluator.evaluate(timeline, values_drawn, on_fault=on_fault)
    return list(found.values())


@dataclass(frozen=True)
class _Scene:
    model: Model
    timeline: Timeline
    values: Values
    cycle: int | None

    def explain(self, check: Check) -> Problem:
        position = self._first(check.faults, self.values[check.faults.key], {}) or {}
        subjects = {name: self._value(node, position) for name, node in check.subjects.items()}
        undefined = [check.subjects[name] for name, value in subjects.items() if math.isnan(value)]
        if check.describe and not undefined:
            return check.describe(subjects, self._place(position, check))
        node, position = self._source(undefined[0], position)
        operation, name = node.operation, node.origin.name
        reaches = "" if name == check.name else f" It is used by {check.name}."
        return Problem(
            node.origin.pointer,
            f"{name[0].upper()}{name[1:]} is undefined {self._place(position, check)}: "
            f"{self._shown(node, position)}{operation.undefined_if}.{reaches} "
            "Change its inputs, or guard it with if(test, value, otherwise).",
        )

    def _source(self, node: Node, position: Position) -> tuple[Node, Position]:
        """The operation whose result is undefined here though none of what it uses is."""
        while True:
            for argument, within in self._suspects(node, position):
                found = self._first(argument, np.isnan(self.values[argument.key]), within)
                if found is not None:
                    node, position = argument, position | found
                    break
            else:
                return node, position

    def _suspects(self, node: Node, position: Position) -> Iterator[tuple[Node, Position]]:
        """The arguments that a node's value at a position comes from, and where in them."""
        operation, arguments = node.operation, node.arguments
        settings, along = operation.settings, operation.along
        if operation.name == "if":
            yield arguments[0], position
            yield arguments[1 if self._value(arguments[0], position) else 2], position
        elif along is None:
            yield from ((argument, position) for argument in arguments)
        elif isinstance(settings, int):  # a pick
            yield arguments[0], position | {along: settings}
        elif isinstance(settings, tuple):  # a grid, whose parts hold at these positions
            holds = (position.get(along, 0) in places for places in settings)
            yield from (
                (part, position) for part, here in zip(arguments, holds, strict=True) if here
            )
        elif operation.name == "table":
            yield arguments[1], position
            if not math.isnan(row := self._value(arguments[1], position)):
                yield from (
                    (arguments[0], position | {along: at(row)}) for at in (math.floor, math.ceil)
                )
        else:
            for element in along.summed.tolist():
                yield from ((argument, position | {along: element}) for argument in arguments)

    def _first(self, node: Node, flags: Flags, within: Position) -> Position | None:
        """The first flagged position that agrees with `within`."""
        axes = self._axes(node, flags)
        index = [slice(None)] * flags.ndim
        for dimension, axis in axes.items():
            if dimension in within:
                index[axis] = slice(within[dimension], within[dimension] + 1)
        part = flags[tuple(index)]
        if not part.any():
            return None
        found = np.unravel_index(part.argmax(), part.shape)
        return {dimension: int(found[axis]) for dimension, axis in axes.items()} | within

    def _value(self, node: Node, position: Position) -> float:
        array = self.values[node.key]
        index = [0] * array.ndim
        for dimension, axis in self._axes(node, array).items():
            index[axis] = position.get(dimension, 0)
        return float(array[tuple(index)])

    @staticmethod
    def _axes(node: Node, array: Flags | Floats) -> dict[Dimension, int]:
        """The axes along which an array does vary."""
        axes = {each: axis_of(each, node.dimensions) for each in node.dimensions}
        return {each: at for each, at in axes.items() if -at <= array.ndim and array.shape[at] > 1}

    def _shown(self, node: Node, position: Position) -> str:
        name = node.operation.name
        arguments = [f"{self._value(each, position):.12g}" for each in node.arguments]
        if node.operation.along or not arguments:
            return f"in {name}, " if arguments else ""
        if name in OPERATORS and len(arguments) == 2:
            return f"in {arguments[0]} {name} {arguments[1]}, "
        return f"in {name} with {', '.join(arguments)}, "

    def _place(self, position: Position, check: Check) -> str:
        dimensions = self.model.dimensions
        named = {dimensions["strategy"]: 0}
        if self.model.scenario.groups and (check.in_cohort or check.faults.has("group")):
            named[dimensions["group"]] = 0
        parts = [
            f"{each.name} {each.names[at]}" if each.numeric else f"{each.name} '{each.names[at]}'"
            for each, at in (named | position).items()
        ]
        place = f"for {', '.join(parts)}"
        if not check.in_cohort:
            return place
        if solver := self.model.solver:
            time = self.timeline.given[solver.start.key][self.cycle or 0].item()
            return f"at time {time:.6g}, {place}"
        clocks = (at for each, at in position.items() if each.is_history)
        return f"at cycle {max(clocks, default=0) if self.cycle is None else self.cycle}, {place}"
