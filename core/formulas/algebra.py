"""Build nodes from nodes: what formulas compile to, and what the cohort is written in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from core.arrays import Floats, along, stretch
from core.formulas.along import read_table
from core.formulas.functions import FUNCTIONS, OPERATIONS, Kind
from core.formulas.graph import Graph, Node, Operation, axis_of, spacer, union
from core.scenario.dimensions import Dimension


def call(graph: Graph, function: str, *arguments: Node | float) -> Node:
    """An operator, or a function that works element by element."""
    nodes = (each if isinstance(each, Node) else graph.number(each) for each in arguments)
    return graph.each(OPERATIONS[function], *nodes)


def add(graph: Graph, terms: Iterable[Node]) -> Node:
    """The sum, starting with the terms that vary least, whose part of it is then done once."""
    kept = [term for term in terms if term.literal != 0]
    kept.sort(key=lambda term: (term.has("cycle"), term.size))
    return reduce(partial(call, graph, "+"), kept) if kept else graph.number(0)


def multiply(graph: Graph, *factors: Node) -> Node:
    kept = [factor for factor in factors if factor.literal != 1]
    return reduce(partial(call, graph, "*"), kept) if kept else graph.number(1)


def call_along(graph: Graph, function: str, dimension: Dimension, *arguments: Node) -> Node:
    operation = OPERATIONS[function]
    bound = replace(operation, apply=partial(operation.apply, dimension))
    return graph.across(bound, dimension, arguments, keeps=FUNCTIONS[function].kind is Kind.RUNS)


def is_element(graph: Graph, dimension: Dimension, position: int) -> Node:
    positions = dimension.with_followers(position)
    return graph.series(position, dimension, lambda: np.isin(np.arange(len(dimension)), positions))


def pick(graph: Graph, value: Node, dimension: Dimension, position: int) -> Node:
    if dimension not in value.dimensions:
        return value

    def apply(axis: int, x: Floats) -> Floats:
        picked: Floats = x[along(axis, slice(position, position + 1))]
        return picked

    return graph.across(Operation("pick", apply, position), dimension, [value], keeps=False)


def spread(graph: Graph, value: Node, dimension: Dimension) -> Node:
    """The same value for every element of a dimension."""
    if dimension in value.dimensions:
        return value
    operation = Operation("spread", lambda axis, x: x[along(axis, slice(1))])
    return graph.across(operation, dimension, [value], keeps=True)


def overall(graph: Graph, value: Node, groups: Dimension, population: Node) -> Node:
    """The mean over the groups in the total, weighted by their population."""
    if groups not in value.dimensions or len(groups.summed) == 1:
        return pick(graph, value, groups, int(groups.summed[0]))
    total = call_along(graph, "sum", groups, multiply(graph, value, population))
    return call(graph, "/", total, call_along(graph, "sum", groups, population))


def assemble(graph: Graph, dimension: Dimension, parts: Sequence[tuple[list[int], Node]]) -> Node:
    """One value from several, each of which holds at some positions along a dimension."""
    if len(parts) == 1:
        return spread(graph, parts[0][1], dimension)
    places = tuple(tuple(positions) for positions, _ in parts)
    indices: list[slice | list[int]] = [
        slice(at[0], at[0] + 1) if len(at) == 1 else list(at) for at in places
    ]

    def apply(axis: int, *values: Floats) -> Floats:
        whole = np.empty(np.broadcast_shapes(*{value.shape for value in values}))
        for index, value in zip(indices, values, strict=True):
            whole[along(axis, index)] = value[along(axis, index)]
        return whole

    nodes = [node for _, node in parts]
    return graph.across(Operation("grid", apply, places), dimension, nodes, keeps=True)


def read(graph: Graph, function: str, table: Node, keys: Dimension, x: Node) -> Node:
    """A table at x. Finding the position is a step of its own, as it seldom varies by draw."""
    operation = OPERATIONS[function]
    find = partial(operation.apply, np.array(keys.elements, dtype=float))
    below = f"{operation.undefined_if} (its first is {keys.name} {keys.names[0]})"
    position = graph.each(Operation(function, find, keys, below), x)
    others = tuple(each for each in table.dimensions if each is not keys)
    dimensions = union(others, x.dimensions)
    axis, index = axis_of(keys, table.dimensions), spacer(others, dimensions) or (...,)

    def apply(values: Floats, positions: Floats) -> Floats:
        rows: Any = np.moveaxis(stretch(values, axis, len(keys)), axis, 0)
        return read_table(rows[index], positions)

    arguments = [table, *graph.lined_up([position], dimensions)]
    return graph.node(Operation("table", apply, along=keys), arguments, dimensions)
