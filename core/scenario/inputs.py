"""All of a scenario's inputs: its parameters, their cells, and which of them are uncertain."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.limits import Limits
from core.problems import ProblemReport, pointer
from core.scenario.cell_index import CellIndex
from core.scenario.cells import Cell, read_parameter
from core.scenario.correlations import Copula, read_copulas
from core.scenario.covariances import spread_by_covariance
from core.scenario.dimensions import Dimension
from core.scenario.distributions import Distribution
from core.scenario.parameters import Dirichlet
from core.scenario.schema import Scenario
from core.scenario.shares import Shares, read_shares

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
        elif distribution := cell.distribution or self._marginals.get(cell):
            low, high = distribution.quantile(TAILS).tolist()
        else:
            return None
        return low, high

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
            samples.append(Sample(name, drawn, min(cell.address for cell in sample)))
    return samples
