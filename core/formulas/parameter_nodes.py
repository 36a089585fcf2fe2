"""Parameters as the leaves of the graph, and their values when some cells are varied."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from core.arrays import Floats
from core.formulas.graph import Graph, Node, Operation, Origin, in_order, union
from core.problems import pointer
from core.scenario.cells import Cell, Parameter


def parameter_node(graph: Graph, parameter: Parameter) -> Node:
    graph.origin = Origin(pointer("parameters", parameter.name), f"'{parameter.name}'")
    operation = Operation("parameter", partial(parameter_values, parameter, {}), parameter)
    return graph.node(operation, (), union(parameter.grid.by))


def parameter_of(node: Node) -> Parameter | None:
    settings = node.operation.settings
    return settings if isinstance(settings, Parameter) else None


def parameters_in(roots: Iterable[Node]) -> list[Parameter]:
    """Those that the roots are computed from."""
    return [parameter for node in in_order(roots) if (parameter := parameter_of(node))]


def parameter_values(parameter: Parameter, varied: Mapping[Cell, Floats]) -> Floats:
    """The parameter on the graph's axes: a row of draws for each varied cell, else base values."""
    rows = [varied.get(cell, cell.value) for cell in parameter.cells]
    if not parameter.grid.by:
        return np.array(rows[0], dtype=float, ndmin=3, copy=None)
    table = np.empty((len(rows), max(map(np.size, rows))))
    for position, row in enumerate(rows):
        table[position] = row
    by = parameter.grid.by
    in_order = union(by)
    owners = parameter.owners.transpose([by.index(dimension) for dimension in in_order])
    names = {dimension.name for dimension in by}
    absent = [axis for axis, name in ((-2, "strategy"), (-1, "group")) if name not in names]
    return table[np.expand_dims(owners, absent)]
