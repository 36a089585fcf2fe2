"""Build nodes from nodes: what formulas compile to, and what the cohort is written in."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from core.arrays import Floats, along, stretch
from core.formulas.along import read_table
from core.formulas.functions import FUNCTIONS, OPERATIONS, Kind
from core.formulas.graph import Graph, Node, Operation, axis_of, leading, spacer, union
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
    return graph.series(
        position, dimension, partial(np.bincount, positions, minlength=len(dimension))
    )


def pick(graph: Graph, value: Node, dimension: Dimension, position: int) -> Node:
    if dimension not in value.dimensions:
        return value

    def apply(axis: int, x: Floats) -> Floats:
        picked: Floats = x[along(axis, slice(position, position + 1))]
        return picked

    return graph.across(Operation("pick", apply, position), dimension, [value], keeps=False)


def spread(graph: Graph, value: Node, *dimensions: Dimension) -> Node:
    """The same value for every element of some dimensions."""
    operation = Operation("spread", lambda axis, x: x[along(axis, slice(1))])
    for dimension in dimensions:
        if dimension not in value.dimensions:
            value = graph.across(operation, dimension, [value], keeps=True)
    return value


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


def spline(graph: Graph, table: Node, knots: Dimension, x: Node) -> Node:
    """The natural cubic spline of Royston and Parmar (2002), Statistics in Medicine 21(15).

    The table has one coefficient for each knot: of 1, of x, and then of each inner knot's term.
    """
    first, *inner, last = map(float, knots.elements)

    def cube(knot: float) -> Node:
        beyond = call(graph, "max", call(graph, "-", x, knot), 0)
        return multiply(graph, beyond, beyond, beyond)

    terms = [graph.number(1), x]
    for knot in inner:
        weight = (last - knot) / (last - first)
        ends = [call(graph, "*", cube(first), weight), call(graph, "*", cube(last), 1 - weight)]
        terms.append(call(graph, "-", cube(knot), add(graph, ends)))
    return add(
        graph,
        (multiply(graph, pick(graph, table, knots, at), term) for at, term in enumerate(terms)),
    )


def renamed(graph: Graph, value: Node, old: Dimension, new: Dimension) -> Node:
    """On a dimension with the same elements, which are matched by name."""
    if old not in value.dimensions:
        return value
    both = spread(graph, value, new)
    order, other_axis = [old.find(name) or 0 for name in new.names], axis_of(new, both.dimensions)

    def apply(axis: int, x: Floats) -> Floats:
        return x.take(order, axis).swapaxes(axis, other_axis)

    return graph.across(Operation("rename", apply, new), old, [both], keeps=False)


def summed(graph: Graph, value: Node, keeping: Sequence[Dimension] = ()) -> Node:
    """Over all its dimensions but `cycle`, `strategy`, `group` and those that it is to keep."""
    for dimension in leading(value.dimensions):
        if dimension.name != "cycle" and dimension not in keeping:
            value = call_along(graph, "sum", dimension, value)
    return value


def advanced(graph: Graph, dimension: Dimension, newcomers: Node, stayers: Node) -> Node:
    """Newcomers take the first element, and those who stay the next. The last holds its own."""
    return graph.across(Operation("advance", _advance), dimension, [newcomers, stayers], keeps=True)


def _advance(axis: int, newcomers: Floats, stayers: Floats) -> Floats:
    people = np.empty(np.broadcast_shapes(newcomers.shape, stayers.shape))
    people[along(axis, 0)] = newcomers[along(axis, 0)]
    people[along(axis, slice(1, None))] = stayers[along(axis, slice(-1))]
    people[along(axis, -1)] += stayers[along(axis, -1)]
    return people
