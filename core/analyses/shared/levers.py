"""What a sensitivity analysis moves: one cell, or a grid whose cells move together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from pydantic import Field

from core.analyses.shared.option_checks import problem_with
from core.arrays import Floats
from core.model.model import Comparison, Model
from core.problems import InvalidInput, listing
from core.scenario.base import Strict
from core.scenario.cells import Cell, Parameter
from core.scenario.distributions import STANDARD_ERRORS_IN_A_RANGE
from core.scenario.inputs import Inputs
from core.scenario.parameters import Dirichlet
from core.scenario.shares import SUM_TOLERANCE

EndsFrom = Literal["range", "distribution", "sample", "se"]


class Span(Strict):
    """A parameter, and the values over which it is moved."""

    parameter: str = Field(description="A cell's address, or the name of a grid marked `together`.")
    low: float | None = Field(
        default=None, description="Null: the low end of its range, or the 2.5% point of its draws."
    )
    high: float | None = Field(
        default=None,
        description="Null: the high end of its range, or the 97.5% point of its draws.",
    )


SpanT = TypeVar("SpanT", bound=Span)


@dataclass(frozen=True)
class Ends:
    low: float
    high: float
    source: EndsFrom


@dataclass(frozen=True)
class Lever:
    """A cell is set to a value. A grid is set to a position: 0 for all low, and 1 for all high."""

    name: str
    cells: Sequence[Cell]
    ends: Sequence[Ends | None]
    """Of each cell."""

    @property
    def is_grid(self) -> bool:
        return len(self.cells) > 1

    @property
    def range(self) -> Ends | None:
        first = next(filter(None, self.ends), None)
        return Ends(0, 1, first.source) if first and self.is_grid else first

    def values(self, settings: Floats) -> Floats:
        """(cells, settings)."""
        if not self.is_grid:
            return settings.reshape(1, -1)
        low, high = np.transpose(
            [
                (ends.low, ends.high) if ends else (cell.value, cell.value)
                for cell, ends in zip(self.cells, self.ends, strict=True)
            ]
        )
        return np.outer(low, 1 - settings) + np.outer(high, settings)


def find_lever(model: Model, text: str, option: str) -> Lever:
    cells = model.inputs.find_cells(text, f"/analysis/{option}")
    name = cells[0].parameter if len(cells) > 1 else cells[0].address
    return Lever(name, cells, [_ends(model.inputs, cell) for cell in cells])


def _ends(inputs: Inputs, cell: Cell) -> Ends | None:
    if cell.range:
        return Ends(*cell.range, "range")
    if central := inputs.central_95(cell):
        return Ends(*central, "sample" if cell in inputs.sampled else "distribution")
    if reach := (cell.written.se or 0) * STANDARD_ERRORS_IN_A_RANGE / 2:
        return Ends(cell.value - reach, cell.value + reach, "se")
    return None


def lever_names(model: Model, cells: Iterable[Cell]) -> list[str]:
    """One for each of these cells, but one for a whole grid that is marked `together`."""
    parameters = model.inputs.parameters
    names = (
        cell.parameter if parameters[cell.parameter].together else cell.address for cell in cells
    )
    return list(dict.fromkeys(names))


def levers_of(model: Model, cells: Iterable[Cell]) -> list[Lever]:
    return [find_lever(model, name, "parameters") for name in lever_names(model, cells)]


def cells_with_ends(model: Model) -> list[Cell]:
    drawn = set(model.inputs.uncertain)
    cells = (cell for each in model.inputs.parameters.values() for cell in each.cells)
    return [cell for cell in cells if cell.range or cell.written.se or cell in drawn]


def with_ends(model: Model, span: SpanT, option: str, *, smooth: bool = False) -> SpanT:
    """The span with both ends. `smooth` is for searches, which try values that are not whole."""
    at = f"{option}/".lstrip("/")
    lever = find_lever(model, span.parameter, f"{at}parameter")
    own = lever.range
    low = own.low if own and span.low is None else span.low
    high = own.high if own and span.high is None else span.high
    fault = None
    if low is None or high is None or (lever.is_grid and not own):
        whose = "its cells " if lever.is_grid else ""
        fault = f"{lever.name} has no range or distribution. Give {whose}'low' and 'high'."
    elif not 0 < high - low < np.inf:
        fault = f"For {lever.name}, 'low' ({low:g}) must be below 'high' ({high:g})."
    elif smooth and not model.horizon_cells.isdisjoint(lever.cells):
        fault = f"{lever.name} sets the cycles, so it cannot be searched over. Use 'one_way'."
    if fault:
        raise InvalidInput([problem_with(f"{at}low", fault)])
    return span.model_copy(
        update={"parameter": lever.name, "low": float(low or 0), "high": float(high or 0)}
    )


def lever_warnings(
    model: Model, comparison: Comparison | None, levers: Sequence[Lever], *, positions: bool = True
) -> Iterator[str]:
    uses = comparison.threshold_uses if comparison else ()
    if names := listing(each.name for each in levers if each.cells[0].parameter in uses):
        yield f"{names} also sets the threshold, which stays at its base value here."
    grids = dict.fromkeys(model.inputs.parameters[each.cells[0].parameter] for each in levers)
    if names := listing(grid.name for grid in grids if _holds_loose_shares(grid)):
        yield (
            f"The values of {names} sum to 1, but each moves alone here. If they are shares of a "
            "whole, give the grid a 'dirichlet' distribution, and the others will move in proportion."
        )
    if positions and (names := listing(each.name for each in levers if each.is_grid)):
        yield f"{names} is a position: 0 has all its cells at 'low', and 1 at 'high'."


def _holds_loose_shares(grid: Parameter) -> bool:
    values = np.array([cell.value for cell in grid.cells])
    if isinstance(grid.record.distribution, Dirichlet) or values.min() < 0 or values.max() > 1:
        return False
    return any(
        np.allclose(values[grid.owners].sum(axis), 1, rtol=0, atol=SUM_TOLERANCE)
        for axis, dimension in enumerate(grid.grid.by)
        if dimension.name != "strategy" and np.count_nonzero(values) > 1
    )
