"""All of a scenario's inputs: its parameters, their cells, and which of them are uncertain."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.limits import Limits
from core.problems import Problem, ProblemReport, pointer, some_of, unknown
from core.scenario.addresses import split_address
from core.scenario.cell_index import CellIndex
from core.scenario.cells import Cell, read_parameter
from core.scenario.correlations import Copula, read_copulas
from core.scenario.covariances import spread_by_covariance
from core.scenario.dimensions import Dimension
from core.scenario.distributions import Distribution
from core.scenario.parameters import Dirichlet
from core.scenario.schema import Scenario
from core.scenario.shares import Shares, read_shares
from core.scenario.units import is_share

TAILS = np.array([0.025, 0.975])


@dataclass(frozen=True)
class Sample:
    """A table of joint draws made elsewhere."""

    name: str
    columns: Mapping[Cell, list[float]]
    """Without those of fixed cells."""
    stream: str
    """Names its random numbers. Fixing one cell leaves the others' draws as they were."""


@dataclass(frozen=True)
class Inputs(CellIndex):
    wholes: list[Shares]
    """Every row of every Dirichlet."""
    copulas: Sequence[Copula] = ()
    samples: Sequence[Sample] = ()

    @cached_property
    def shares(self) -> list[Shares]:
        """The rows that are drawn."""
        return list(dict.fromkeys(row for row in self.wholes if row.is_drawn))

    @cached_property
    def sampled(self) -> dict[Cell, list[float]]:
        return {cell: draws for sample in self.samples for cell, draws in sample.columns.items()}

    @cached_property
    def uncertain(self) -> list[Cell]:
        """The cells that a PSA draws, in the order written."""
        joint = {cell for shares in self.shares for cell in shares.cells}.union(self.sampled)
        return [cell for cell in self.cells.values() if cell.distribution or cell in joint]

    def central_95(self, cell: Cell) -> tuple[float, float] | None:
        """The 2.5% and 97.5% points of a cell's draws, if it is drawn."""
        if cell in self.sampled:
            low, high = np.quantile(self.sampled[cell], TAILS).tolist()
        elif distribution := self.marginal(cell):
            low, high = distribution.quantile(TAILS).tolist()
        else:
            return None
        return low, high

    def marginal(self, cell: Cell) -> Distribution | None:
        return cell.distribution or self._marginals.get(cell)

    def origin_of(self, cell: Cell) -> Cell | None:
        """The cell that it is tied to, if that is there and is drawn."""
        origin = self.cell_at(cell.tied_to) if cell.tied_to else None
        return origin if origin and (origin in self.sampled or self.marginal(origin)) else None

    @cached_property
    def _marginals(self) -> dict[Cell, Distribution]:
        return {cell: row.marginal(cell) for row in self.shares for cell in row.cells}


def read_inputs(
    scenario: Scenario, dimensions: Mapping[str, Dimension], limits: Limits, report: ProblemReport
) -> Inputs:
    parameters, shares = {}, []
    for name, written in scenario.parameters.items():
        found = len(report.problems)
        parameter = read_parameter(name, written, dimensions, report)
        if parameter is None:
            continue
        parameters[name] = parameter
        family = parameter.record.distribution
        # A Dirichlet's rows are listed now, one by one; other grids are laid out only to be run.
        limit = "max_rows" if isinstance(family, Dirichlet) else "max_numbers"
        size, at = math.prod(map(len, parameter.grid.by)), pointer("parameters", name)
        report.add(limits.judge(limit, size, "values in a grid", at, "Use fewer dimensions."))
        if isinstance(family, Dirichlet) and len(report.problems) == found:
            shares += read_shares(parameter, family, report)
    spread_by_covariance(scenario.correlations, CellIndex(parameters), report)
    copulas = read_copulas(scenario.correlations, CellIndex(parameters), report)
    inputs = Inputs(parameters, shares, copulas)
    report.add(_tie_problems(inputs))
    report.warnings += _odd_values(inputs)
    return replace(inputs, samples=_read_samples(scenario, inputs, report))


def _read_samples(scenario: Scenario, inputs: Inputs, report: ProblemReport) -> list[Sample]:
    """A table of draws takes the place of its cells' own distributions."""
    taken = {cell for each in inputs.shares for cell in each.cells}.union(
        *(each.cells for each in inputs.copulas)
    )
    samples = []
    for name, columns in scenario.samples.items():
        sample = {}
        if len(lengths := set(map(len, columns.values()))) != 1 or 0 in lengths:
            report.error(
                pointer("samples", name),
                "A sample needs columns, all with the same number of draws.",
            )
        for text, draws in columns.items():
            with report.gathering():
                cell = inputs.find_cell(text, at := pointer("samples", name, text))
                if cell in taken:
                    report.error(
                        at, f"{cell.address} is drawn jointly elsewhere too. Keep just one."
                    )
                taken.add(cell)
                sample[cell] = draws
        if drawn := {cell: draws for cell, draws in sample.items() if not cell.is_fixed}:
            first = min(sample, key=lambda cell: (cell.tied_to is not None, cell.stream))
            samples.append(Sample(name, drawn, first.stream))
    return samples


def _tie_problems(inputs: Inputs) -> Iterator[Problem]:
    """The cell itself may be gone, with its group: those that were tied to it stay tied together."""
    for cell in inputs.cells.values():
        if cell.tied_to is None:
            continue
        at, origin = f"{cell.leaf.pointer}/drawn_with", inputs.cell_at(cell.tied_to)
        name = (split_address(cell.tied_to) or [cell.tied_to])[0]
        if name not in inputs.parameters:
            yield Problem(at, unknown("parameter", str(name), inputs.parameters))
        elif origin and origin.tied_to:
            yield Problem(
                at,
                f"{origin.address} is itself drawn with {origin.tied_to}. Name a cell that is not.",
            )


def _odd_values(inputs: Inputs) -> Iterator[str]:
    outside = (
        f"{cell.address} is {cell.value:g}, outside its range {cell.range[0]:g} to {cell.range[1]:g}"
        for cell in inputs.cells.values()
        if cell.range and not cell.range[0] <= cell.value <= cell.range[1]
    )
    if found := some_of(outside):
        yield f"{found}."
    no_shares = (
        f"{cell.address} is {cell.value:g}"
        for each in inputs.parameters.values()
        for cell in each.cells
        if not 0 <= cell.value <= 1 and is_share(each.unit_of(cell))
    )
    if found := some_of(no_shares):
        yield (
            f"{found}, but a share or probability lies in 0 to 1. "
            "Write 12% as 0.12, or give a true ratio the unit 'ratio'."
        )
