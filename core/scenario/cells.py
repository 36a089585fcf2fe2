"""Parameters as cells: each one quantity, with an address, a range and perhaps a distribution."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core.arrays import Indices
from core.problems import ProblemReport, pointer
from core.scenario.addresses import address, has_moved_down
from core.scenario.dimensions import Dimension
from core.scenario.distributions import Distribution, ImpossibleError, fit
from core.scenario.grids import Grid, find_dimensions, read_grid
from core.scenario.levels import Leaf
from core.scenario.parameters import Dirichlet, Family, Input, Natural, ParameterGrid, WrittenCell
from core.scenario.shape_problems import shown, validate


@dataclass(frozen=True, eq=False, kw_only=True)
class Cell:
    address: str
    parameter: str
    leaf: Leaf = field(repr=False)
    """Where it is written: its pointer, its keys, and the positions that it stands for."""
    written: WrittenCell = field(repr=False)
    """Its own fields, without those that it takes from its grid."""
    family: Family | Natural | Dirichlet | None
    """Its distribution as written, on it or on its grid."""
    distribution: Distribution | None
    has_covariance: bool = False

    @property
    def is_fixed(self) -> bool:
        """Whether its author says that it is never drawn."""
        return self.family == "fixed"

    @property
    def value(self) -> float:
        return self.written.value

    @property
    def range(self) -> tuple[float, float] | None:
        low, high = self.written.low, self.written.high
        return None if low is None or high is None else (low, high)

    @cached_property
    def stream(self) -> str:
        """Names its random numbers: its address, or the one that it had before a part was split off."""
        earlier = self.written.drawn_with
        return earlier if earlier and has_moved_down(self.address, earlier) else self.address

    @property
    def tied_to(self) -> str | None:
        """The address of another cell, with which it is high or low."""
        return None if self.written.drawn_with == self.stream else self.written.drawn_with


@dataclass(frozen=True, eq=False, kw_only=True)
class Parameter:
    name: str
    record: Input
    """Its label, unit, source and distribution as written."""
    grid: Grid
    cells: list[Cell]
    origins: list[Cell] = field(default_factory=list)
    """Those that stand for nothing any more, but are drawn for the cells that were split off them."""

    def unit_of(self, cell: Cell) -> str | None:
        return cell.written.unit or self.record.unit

    def source_of(self, cell: Cell) -> str | None:
        return cell.written.source or self.record.source

    @property
    def together(self) -> bool:
        return isinstance(self.record, ParameterGrid) and self.record.together

    @cached_property
    def owners(self) -> Indices:
        """For each combination of elements, in the order of `by`, its position in `cells`."""
        return self.grid.owners()


def read_parameter(
    name: str,
    written: float | WrittenCell | ParameterGrid,
    dimensions: Mapping[str, Dimension],
    report: ProblemReport,
) -> Parameter | None:
    """None where not even its dimensions are known."""
    at = pointer("parameters", name)
    if isinstance(written, float):
        written = WrittenCell(value=written)
    if isinstance(written, WrittenCell):
        grid, shared = Grid((), Leaf(written, at)), None
    elif by := find_dimensions(written.by, at, dimensions, report):
        grid, shared = read_grid(by, written.values, f"{at}/values", report), written.distribution
    else:
        return None
    cells = [_read_cell(name, leaf, shared, report) for leaf in grid.leaves()]
    tied_to = {cell.tied_to for cell in cells} - {None}
    spare = (
        [_read_cell(name, leaf, shared, report) for leaf in grid.spare_leaves()] if tied_to else []
    )
    origins = [cell for cell in spare if cell.stream in tied_to]
    return Parameter(name=name, record=written, grid=grid, cells=cells, origins=origins)


def _read_cell(name: str, leaf: Leaf, shared: Any, report: ProblemReport) -> Cell:
    where = address(name, leaf.keys)
    written = _written_cell(leaf, report)
    distribution = None
    if written is None:
        written = WrittenCell(value=0)  # a stand-in, so that the other problems can be found
    elif _range_is_sound(where, leaf.pointer, written, report):
        family, at = written.distribution or shared or "fixed", f"{leaf.pointer}/distribution"
        if isinstance(written.distribution, Dirichlet):
            report.error(
                at, "A Dirichlet draws a grid's shares. Write it beside 'by' and 'values'."
            )
        elif not isinstance(shared, Dirichlet):
            try:
                distribution = fit(family, written)  # type: ignore[arg-type]
            except ImpossibleError as fault:
                report.error(leaf.pointer, f"{where} {fault}")
        elif written.distribution:
            report.error(at, f"{where} is drawn by its grid's Dirichlet. Remove this distribution.")
    return Cell(
        address=where,
        parameter=name,
        leaf=leaf,
        written=written,
        family=written.distribution or shared,
        distribution=distribution,
    )


def _written_cell(leaf: Leaf, report: ProblemReport) -> WrittenCell | None:
    written = leaf.written
    if isinstance(written, WrittenCell):
        return written
    if isinstance(written, int | float) and not isinstance(written, bool):
        return WrittenCell(value=written)
    if not isinstance(written, dict):
        mend = 'Write a number with no quotes, or a cell such as {"value": 0.5}'
        deeper = ", or add a dimension to 'by'" if isinstance(written, list) else ""
        report.error(leaf.pointer, f"Found {shown(written)}. {mend}{deeper}.")
        return None
    with report.gathering():
        return validate(WrittenCell, written, leaf.pointer)
    return None


def _range_is_sound(where: str, at: str, cell: WrittenCell, report: ProblemReport) -> bool:
    low, high = cell.low, cell.high
    if low is None or high is None:
        if low != high:
            report.warnings.append(f"{where} has just one of 'low' and 'high', so it has no range.")
    elif low > high:
        report.error(f"{at}/low", f"{where} has low {low:g} above its high {high:g}. Swap them.")
        return False
    return True
