"""The rows of a Dirichlet grid: sets of cells that are drawn as shares of one whole."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from core.arrays import Floats
from core.problems import ProblemReport, listing, pointer, unknown
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import Dimension
from core.scenario.distributions import Beta
from core.scenario.grids import read_grid
from core.scenario.parameters import Dirichlet
from core.scenario.shape_problems import shown

SUM_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Shares:
    """The cells of one row that are above 0, in the order of their addresses."""

    cells: tuple[Cell, ...]
    repeats: tuple[int, ...]
    """How many elements each stands for. They split its draw equally."""
    size: float
    zeros: tuple[tuple[Cell, int], ...] = field(default=(), compare=False)
    """The row's other cells, with their repeats. They are never drawn, but can be moved."""

    @property
    def is_drawn(self) -> bool:
        return len(self.cells) > 1

    @property
    def whole(self) -> dict[Cell, int]:
        """Every cell of the row, with its repeats."""
        return dict([*zip(self.cells, self.repeats, strict=True), *self.zeros])

    @property
    def concentrations(self) -> Floats:
        return np.asarray(self.size * np.array(self.repeats) * [cell.value for cell in self.cells])

    def marginal(self, cell: Cell) -> Beta:
        repeats = self.whole[cell]
        own = repeats * cell.value
        return Beta(self.size * own, self.size * max(1 - own, SUM_TOLERANCE), 0, 1 / repeats)


def read_shares(parameter: Parameter, dirichlet: Dirichlet, report: ProblemReport) -> list[Shares]:
    """Every row of the grid."""
    at = pointer("parameters", parameter.name)
    by = list(parameter.grid.by)
    names = [dimension.name for dimension in by]
    if dirichlet.over not in names:
        detail = unknown("dimension in this grid's 'by' called", dirichlet.over, names)
        report.error(f"{at}/distribution/over", detail)
        return []
    if parameter.together:
        report.error(f"{at}/together", "A Dirichlet's shares cannot all rise as one. Remove this.")
    axis = names.index(dirichlet.over)
    length = len(by.pop(axis))
    sizes = _sizes(by, dirichlet, f"{at}/distribution/size", report)
    if sizes is None:
        return []
    owners = np.moveaxis(parameter.owners, axis, -1)
    shape = np.broadcast_shapes(owners.shape[:-1], sizes.shape)
    rows = np.broadcast_to(owners, (*shape, length)).reshape(-1, length).tolist()
    pairs = zip(map(tuple, rows), np.broadcast_to(sizes, shape).ravel().tolist(), strict=True)
    found = [_row(parameter, row, size, report) for row, size in dict.fromkeys(pairs)]
    drawn = dict.fromkeys(shares for shares in found if shares.is_drawn)
    uses = Counter(cell for shares in drawn for cell in shares.cells)
    if shared := [cell.address for cell, count in uses.items() if count > 1]:
        detail = f"{listing(shared)} is written once for rows that are drawn apart."
        report.error(f"{at}/values", f"{detail} Write it out for each row.")
    return found


def _sizes(
    by: list[Dimension], dirichlet: Dirichlet, at: str, report: ProblemReport
) -> Floats | None:
    found = len(report.problems)
    written = dirichlet.size
    if isinstance(written, dict) and written.keys() == {"by", "values"}:
        if written["by"] != (others := [dimension.name for dimension in by]):
            report.error(f"{at}/by", f"The sizes vary by the grid's other dimensions: {others}.")
            return None
        written, at = written["values"], f"{at}/values"
    grid = read_grid(by, written, at, report)
    for leaf in grid.leaves():
        if type(leaf.written) not in (int, float) or leaf.written <= 0:
            report.error(leaf.pointer, f"Found {shown(leaf.written)}. A size is a number above 0.")
    if len(report.problems) > found:
        return None
    return np.asarray(np.array([leaf.written for leaf in grid.leaves()], float)[grid.owners()])


def _row(parameter: Parameter, row: tuple[int, ...], size: float, report: ProblemReport) -> Shares:
    repeats = Counter(parameter.cells[number] for number in row)
    total = sum(cell.value * count for cell, count in repeats.items())
    if any(cell.value < 0 for cell in repeats) or not math.isclose(total, 1, abs_tol=SUM_TOLERANCE):
        shares = listing(f"{cell.address} = {cell.value:g}" for cell in repeats)
        report.error(
            pointer("parameters", parameter.name, "values"),
            f"The shares {shares} sum to {total:.9g}. A Dirichlet's must sum to 1 with none below "
            "0, and are not rescaled: divide each count by its row's total.",
        )
    cells = sorted((cell for cell in repeats if cell.value > 0), key=lambda cell: cell.stream)
    zeros = tuple((cell, count) for cell, count in repeats.items() if cell.value == 0)
    return Shares(tuple(cells), tuple(repeats[cell] for cell in cells), size, zeros)
