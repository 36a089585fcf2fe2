"""A model as a graph of array operations, each node with the dimensions that it varies by.

Every value ends in the axes (strategy, group, draw), of length 1 where it does not vary. Before
them come its other dimensions: `cycle`, then `state_time`, then the scenario's own by name. Axes
are counted from the end, so that an operation works alike on one cycle and on all cycles at once.
"""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter, itemgetter
from types import EllipsisType
from typing import Any

import numpy as np

from core.arrays import Floats, stretch
from core.limits import Limits
from core.problems import InvalidInput, Problem, refuse
from core.scenario.dimensions import Dimension
from core.scenario.grids import MOST_DIMENSIONS

Dimensions = tuple[Dimension, ...]
TOO_LARGE = "the result is too large a number"
PLACES = {"cycle": 0, "state_time": 1, "strategy": 3, "group": 4}

_name_of = attrgetter("name")


@dataclass(frozen=True)
class Operation:
    name: str
    apply: Callable[..., Any] = field(compare=False)
    settings: Hashable = None
    """Whatever, besides its name, tells it from another operation."""
    undefined_if: str = field(default=TOO_LARGE, compare=False)
    along: Dimension | None = None
    """The dimension across whose elements it works, if it is not element by element."""


@dataclass(frozen=True)
class Origin:
    """The formula in which a node is written."""

    pointer: str = ""
    name: str = "the model"


@dataclass(eq=False, slots=True)
class Node:
    """It never changes. It is not frozen only because that makes it four times as slow to make."""

    key: int
    """Nodes with one key have one value, which is computed once."""
    operation: Operation
    arguments: tuple["Node", ...] = field(repr=False)
    dimensions: Dimensions
    origin: Origin
    size: int
    """How many numbers it has, at most, in one draw and one cycle."""

    def dimension(self, name: str) -> Dimension | None:
        return next((each for each in self.dimensions if each.name == name), None)

    def has(self, name: str) -> bool:
        return name in map(_name_of, self.dimensions)

    @property
    def is_timed(self) -> bool:
        """Whether it changes with time, or with a person's past."""
        return any(each.name == "cycle" or each.is_history for each in self.dimensions)

    @property
    def literal(self) -> Any:
        """Its value if it is a plain number, else None."""
        return self.operation.settings if self.operation.name == "number" else None


def size_of(dimensions: Dimensions) -> int:
    """In one draw and one cycle."""
    return math.prod([len(each.elements) for each in dimensions if each.name != "cycle"])


def union(*dimensions: Iterable[Dimension]) -> Dimensions:
    """The dimensions in any of these, in the order of their axes."""
    found = {each for some in dimensions for each in some}
    if len(found) < 2:
        return tuple(found)
    return tuple(sorted(found, key=lambda each: (PLACES.get(each.name, 2), each.name)))


def leading(dimensions: Dimensions) -> Dimensions:
    """Those whose axes come before (strategy, group, draw)."""
    return tuple([each for each in dimensions if not each.built_in])


def axis_of(dimension: Dimension, dimensions: Dimensions) -> int:
    if dimension.built_in:
        return -3 if dimension.name == "strategy" else -2
    before = leading(dimensions)
    return before.index(dimension) - len(before) - 3


def spacer(own: Dimensions, wanted: Dimensions) -> tuple[EllipsisType | slice | None, ...] | None:
    """The index that lines a value up with more dimensions; None where broadcasting is enough."""
    if not own or own == wanted:
        return None
    mine, theirs = leading(own), leading(wanted)
    inner = theirs[theirs.index(mine[0]) + 1 :] if mine else ()
    if all(each in mine for each in inner):
        return None
    return (..., *(slice(None) if each in mine else None for each in inner), *[slice(None)] * 3)


class Graph:
    """Makes nodes, and gives the same key to those that compute the same thing."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.origin = Origin()
        self._keys: dict[Hashable, int] = {}
        self._sizes: dict[Dimensions, int] = {}
        self._made = 0
        self.allowing_certainty: dict[int, Node | None] = {}
        """What `core.formulas.rewriting` has worked out so far."""

    def fork(self) -> "Graph":
        other = Graph(self.limits)
        other._keys, other._made = dict(self._keys), self._made
        return other

    def expect(self, operations: int) -> None:
        self._made += operations
        if self._made > self.limits.max_operations:
            at, mend = self.origin.pointer, "Say repeated things once, with grids."
            refuse(self.limits.judge("max_operations", self._made, "operations", at, mend))

    def node(self, operation: Operation, arguments: Sequence[Node], dimensions: Dimensions) -> Node:
        self.expect(1)
        size = self._sizes.get(dimensions) or self._size_within_limits(dimensions)
        signature = (
            operation.name,
            operation.settings,
            operation.along,
            dimensions,
            *[argument.key for argument in arguments],
        )
        key = self._keys.setdefault(signature, len(self._keys))
        return Node(key, operation, tuple(arguments), dimensions, self.origin, size)

    def _size_within_limits(self, dimensions: Dimensions) -> int:
        if len(dimensions) > MOST_DIMENSIONS:
            detail = f"A value varies by at most {MOST_DIMENSIONS} dimensions. Sum over some first."
            raise InvalidInput([Problem(self.origin.pointer, detail)])
        size, mend = size_of(dimensions), "Sum over a dimension sooner, or use fewer elements."
        refuse(
            self.limits.judge(
                "max_numbers", size, "numbers in one value", self.origin.pointer, mend
            )
        )
        return self._sizes.setdefault(dimensions, size)

    def number(self, value: float) -> Node:
        value = float(value)
        return self.node(Operation("number", partial(np.array, value, ndmin=3), value), (), ())

    def series(self, name: Hashable, dimension: Dimension, values: Callable[[], Any]) -> Node:
        """Numbers along one dimension, made only if the model is run."""
        shape = (-1, *[1] * (-axis_of(dimension, (dimension,)) - 1))

        def make() -> Floats:
            return np.array(np.reshape(values(), shape), dtype=float, ndmin=3)

        return self.node(Operation("series", make, name), (), (dimension,))

    def keys(self, dimension: Dimension) -> Node:
        """A numeric dimension's own numbers."""
        return self.series("keys", dimension, lambda: dimension.elements)

    def each(self, operation: Operation, *arguments: Node) -> Node:
        """An operation that works element by element."""
        kinds = {argument.dimensions for argument in arguments} - {()}
        if len(kinds) < 2:  # as most are
            return self.node(operation, arguments, next(iter(kinds), ()))
        dimensions = union(*kinds)
        return self.node(operation, self.lined_up(arguments, dimensions), dimensions)

    def across(
        self,
        operation: Operation,
        dimension: Dimension,
        arguments: Sequence[Node],
        *,
        keeps: bool,
    ) -> Node:
        """An operation along a dimension. Its `apply` takes the axis first, and keeps that axis."""
        dimensions = union([dimension], *(argument.dimensions for argument in arguments))
        axis, length = axis_of(dimension, dimensions), len(dimension)
        drop = not keeps and not dimension.built_in
        apply = partial(_across, operation.apply, axis, length, drop)
        placed = Operation(
            operation.name, apply, operation.settings, operation.undefined_if, dimension
        )
        left = tuple(each for each in dimensions if keeps or each is not dimension)
        return self.node(placed, self.lined_up(arguments, dimensions), left)

    def lined_up(self, arguments: Iterable[Node], dimensions: Dimensions) -> list[Node]:
        nodes = []
        for argument in arguments:
            if index := spacer(argument.dimensions, dimensions):
                # It takes on the new dimensions, along which it has length 1.
                wanted = leading(dimensions)
                gained = wanted[wanted.index(leading(argument.dimensions)[0]) :]
                spaced = union(argument.dimensions, gained)
                argument = self.node(Operation("line up", itemgetter(index)), [argument], spaced)
            nodes.append(argument)
        return nodes


def _across(
    apply: Callable[..., Floats], axis: int, length: int, drop: bool, *values: Floats
) -> Floats:
    result = apply(axis, *(stretch(value, axis, length) for value in values))
    return result.squeeze(axis) if drop else result


def in_order(roots: Iterable[Node], known: Collection[int] = ()) -> list[Node]:
    """One node for each key that the roots need, each after its arguments."""
    found: dict[int, Node] = {}
    path: list[Node] = []
    waiting = [iter(roots)]
    while waiting:
        for node in waiting[-1]:
            if node.key not in found and node.key not in known:
                path.append(node)
                waiting.append(iter(node.arguments))
                break
        else:
            waiting.pop()
            if path:
                done = path.pop()
                found[done.key] = done
    return list(found.values())


def resting_on(sources: Iterable[Node], roots: Iterable[Node]) -> set[int]:
    """The keys of the sources, and of all that the roots need which is computed from one."""
    found = {each.key for each in sources}
    for node in in_order(roots):
        if any(each.key in found for each in node.arguments):
            found.add(node.key)
    return found
