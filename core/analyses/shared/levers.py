"""What a sensitivity analysis moves: one cell, or a grid whose cells move together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from pydantic import Field

from core.analyses.shared.analysis import Demand
from core.analyses.shared.base_case import WORK_OF_A_ROW, base_demand
from core.analyses.shared.decision import problem_with
from core.arrays import Floats
from core.evaluation.what_if import WhatIf
from core.model.model import Comparison, Model
from core.problems import InvalidInput, refuse
from core.scenario.base import Strict
from core.scenario.cells import Cell


class Span(Strict):
    """A parameter, and the values over which it is moved."""

    parameter: str = Field(description="A cell's address, or the name of a grid marked `together`.")
    low: float | None = Field(default=None, description="Null: the low end of its range.")
    high: float | None = Field(default=None, description="Null: the high end of its range.")


SpanT = TypeVar("SpanT", bound=Span)


@dataclass(frozen=True)
class Lever:
    """A cell is set to a value. A grid is set to a position: 0 for all low, and 1 for all high."""

    name: str
    cells: Sequence[Cell]

    @property
    def is_grid(self) -> bool:
        return len(self.cells) > 1

    @property
    def range(self) -> tuple[float, float] | None:
        if self.is_grid:
            return (0, 1) if any(cell.range for cell in self.cells) else None
        return self.cells[0].range

    def values(self, settings: Floats) -> Floats:
        """(cells, settings)."""
        if not self.is_grid:
            return settings.reshape(1, -1)
        ends = np.array([cell.range or (cell.value, cell.value) for cell in self.cells])
        return np.outer(ends[:, 0], 1 - settings) + np.outer(ends[:, 1], settings)


def find_lever(model: Model, text: str, option: str) -> Lever:
    cells = model.inputs.find_cells(text, f"/analysis/{option}")
    return Lever(cells[0].parameter if len(cells) > 1 else cells[0].address, cells)


def levers_of(model: Model, cells: Sequence[Cell]) -> list[Lever]:
    """One for each of these cells, but one for a whole grid that is marked `together`."""
    parameters = model.inputs.parameters
    names = (
        cell.parameter if parameters[cell.parameter].together else cell.address for cell in cells
    )
    return [find_lever(model, name, "parameters") for name in dict.fromkeys(names)]


def ranged_levers(model: Model) -> list[Lever]:
    return levers_of(model, [cell for cell in model.inputs.cells.values() if cell.range])


def at_each_end(model: Model, levers: Sequence[Lever]) -> tuple[WhatIf, Floats]:
    """Two points for each lever, its low and then its high, with all else at base."""
    cells = list(dict.fromkeys(cell for lever in levers for cell in lever.cells))
    what_if, rows = WhatIf(model, cells), {cell: row for row, cell in enumerate(cells)}
    values = what_if.base_values(2 * len(levers))
    for index, lever in enumerate(levers):
        its_rows = [rows[cell] for cell in lever.cells]
        values[its_rows, 2 * index : 2 * index + 2] = lever.values(
            np.array(lever.range, dtype=float)
        )
    return what_if, values


def with_ends(model: Model, span: SpanT, option: str, *, smooth: bool = False) -> SpanT:
    """The span with both ends. `smooth` is for searches, which try values that are not whole."""
    at = f"{option}/".lstrip("/")
    lever = find_lever(model, span.parameter, f"{at}parameter")
    low, high = lever.range or (None, None)
    low, high = low if span.low is None else span.low, high if span.high is None else span.high
    fault = None
    if low is None or high is None or (lever.is_grid and not lever.range):
        fault = f"{lever.name} has no range. Give {'its cells ' * lever.is_grid}'low' and 'high'."
    elif not 0 < high - low < np.inf:
        fault = f"For {lever.name}, 'low' ({low:g}) must be below 'high' ({high:g})."
    elif smooth and not model.horizon_cells.isdisjoint(lever.cells):
        fault = f"{lever.name} sets the cycles, so it cannot be searched over. Use 'one_way'."
    if fault:
        raise InvalidInput([problem_with(f"{at}low", fault)])
    return span.model_copy(
        update={"parameter": lever.name, "low": float(low or 0), "high": float(high or 0)}
    )


def need_distinct(levers: Sequence[Lever], option: str) -> list[Cell]:
    """All their cells."""
    cells = [cell for lever in levers for cell in lever.cells]
    if len(set(cells)) < len(cells):
        refuse([problem_with(option, "The same cell is named twice. Name each once.")])
    return cells


def batch_demand(
    model: Model, cells: Sequence[Cell], points: int, rows: int = 0, batches: int = 1
) -> Demand:
    """Of the base case, and of so many batches of so many points."""
    evaluator = WhatIf(model, cells).outcomes.evaluator
    return base_demand(model) + Demand(
        work=batches * evaluator.work(points) + rows * WORK_OF_A_ROW,
        numbers=points * (len(cells) + model.outcome_size) + evaluator.numbers_held(points),
        rows=rows,
    )


def lever_warnings(
    model: Model, comparison: Comparison | None, levers: Sequence[Lever], *, positions: bool = True
) -> Iterator[str]:
    for lever in levers:
        if comparison and lever.cells[0].parameter in comparison.threshold_uses:
            yield f"{lever.name} also sets the threshold, which stays at its base value here."
        if any(lever.cells[0] in shares.cells for shares in model.inputs.shares):
            yield f"{lever.name} is a Dirichlet's share, but moves alone here, so its row no longer sums to 1."
        if positions and lever.is_grid:
            yield f"{lever.name} is a position: 0 has all its cells at 'low', and 1 at 'high'."
