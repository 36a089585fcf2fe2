"""What must hold when a model runs. Each check is a node of the graph that flags where it fails."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.formulas.graph import Graph, Node, Operation
from core.problems import Problem

SOUND: Flags = np.zeros((1, 1, 1), dtype=bool)
"""What a check gives, without a flag for each number, when a quick look finds nothing wrong."""

Describe = Callable[[Mapping[str, float], str], Problem]


@dataclass(frozen=True)
class Check:
    faults: Node
    subjects: Mapping[str, Node]
    name: str
    """What a message calls the subjects, where one of them is undefined."""
    describe: Describe | None = None
    """Given the subjects' values and the place, says what else is wrong."""
    in_cohort: bool = False
    closes: bool = False
    """Whether it also holds when the last cycle has ended."""
    is_of_the_solver: bool = False
    """Whether shorter steps may mend a fault."""


def check_defined(
    graph: Graph,
    value: Node,
    name: str,
    counted: Node | None = None,
    *,
    closes: bool = False,
) -> Check:
    """`counted` is 1 at the cycles and tunnel steps of a cohort at which the value matters."""
    faults = graph.each(Operation("undefined", _undefined), counted or graph.number(1), value)
    return Check(faults, {"": value}, name, in_cohort=counted is not None, closes=closes)


def check_that(graph: Graph, holds: Node, value: Node, name: str, describe: Describe) -> Check:
    """That `holds` is 1, where `value` is what a message should show."""
    return Check(graph.each(Operation("fails", _fails), holds), {"": value}, name, describe)


def _undefined(counted: Floats, value: Floats) -> Flags:
    return np.isnan(value) & (counted != 0) if np.isnan(value.min()) else SOUND


def _fails(holds: Floats) -> Flags:
    return SOUND if holds.min() == 1 else np.not_equal(holds, 1)
