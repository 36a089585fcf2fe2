"""How long a cohort runs, and the weight that each correction gives each cycle."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.formulas.constants import constant
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameters_in
from core.formulas.scope import Parsed, Scope
from core.scenario.cells import Cell
from core.scenario.dimensions import Dimension
from core.scenario.inputs import Inputs
from core.scenario.markov import Correction


@dataclass(frozen=True)
class Horizon:
    cycles: int
    cycle_years: float
    points: Dimension
    """The dimension `cycle`: 0 to `cycles`, both ends included."""
    cells: frozenset[Cell]
    """Those that set it. Changing one means compiling again."""


def read_horizon(scope: Scope, inputs: Inputs, cycles: Parsed, years: Parsed) -> Horizon | None:
    report, limits = scope.report, scope.graph.limits
    nodes = [scope.compile(parsed, may_vary_by=()) for parsed in (cycles, years)]
    found = len(report.problems)
    count, length = (
        _fixed_value(node, parsed, inputs, scope)
        for node, parsed in zip(nodes, (cycles, years), strict=True)
    )
    if count is not None:
        at = cycles.origin.pointer
        report.add(limits.judge("max_cycles", count, "cycles", at, "Use longer cycles."))
        if count < -TOLERANCE or abs(count - round(count)) > TOLERANCE:
            mend = "It must be a whole number from 0 up: round it with floor or ceil."
            report.error(at, f"'cycles' is {count:.12g}. {mend}")
    if length is not None and length <= 0:
        mend = 'It must be above 0, such as "1/12" for a month.'
        report.error(years.origin.pointer, f"'cycle_years' is {length:g}. {mend}")
    if count is None or length is None or len(report.problems) > found:
        return None
    cells = (cell for each in parameters_in(filter(None, nodes)) for cell in each.cells)
    return Horizon(
        round(count), length, Dimension("cycle", range(round(count) + 1)), frozenset(cells)
    )


def _fixed_value(node: Node | None, parsed: Parsed, inputs: Inputs, scope: Scope) -> float | None:
    if node is None:
        return None
    uncertain = {cell.parameter for cell in inputs.uncertain}
    for parameter in parameters_in([node]):
        if parameter.name in uncertain:
            scope.report.error(
                parsed.origin.pointer,
                f"{parsed.origin.name} uses '{parameter.name}', which has a distribution, but "
                "every draw must run for the same cycles. Remove the distribution.",
            )
    return constant(node, parsed.origin, scope)


def cycle_weights(correction: Correction, cycles: int) -> Floats:
    """The weight of the membership at each of t = 0..cycles in a total of state rewards.

    Under `life_table` it weighs the mean of the memberships at t and t + 1.
    """
    weights = np.ones(cycles + 1)
    if correction == "half_cycle":
        weights[[0, -1]] = 1 / 2
    elif correction == "end":
        weights[0] = 0
    elif correction in ("start", "life_table"):
        weights[-1] = 0
    elif correction == "simpson":
        weights[:] = 0
        for panel in simpson_panels(cycles):
            rule = np.array([1, 4, 1]) / 3 if len(panel) == 2 else np.array([1, 3, 3, 1]) * 3 / 8
            weights[panel.start : panel.stop + 1] += rule
    return weights


def simpson_panels(cycles: int) -> list[range]:
    """The cycles two at a time, but the last three together if their number is odd."""
    paired = cycles - 3 * (cycles % 2)
    pairs = [range(first, first + 2) for first in range(0, paired, 2)]
    return [*pairs, range(paired, cycles)] if paired < cycles else pairs
