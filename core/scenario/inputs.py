"""All of a scenario's inputs: its parameters, their cells, and which of them are uncertain."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from core.limits import Limits
from core.problems import InvalidInput, Problem, Report, did_you_mean, listing, pointer
from core.scenario.addresses import address, split_address
from core.scenario.cells import Cell, Parameter, read_parameter
from core.scenario.correlations import Copula, read_copulas
from core.scenario.dimensions import Dimension
from core.scenario.parameters import Dirichlet
from core.scenario.schema import Scenario
from core.scenario.shares import Shares, read_shares


@dataclass(frozen=True)
class Inputs:
    parameters: dict[str, Parameter]
    shares: list[Shares]
    copulas: Sequence[Copula] = ()
    samples: Sequence[Mapping[Cell, list[float]]] = ()

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """By address, in the order written."""
        return {cell.address: cell for each in self.parameters.values() for cell in each.cells}

    @cached_property
    def uncertain(self) -> list[Cell]:
        """The cells that a PSA draws, in the order written."""
        joint = {cell for shares in self.shares for cell in shares.cells}.union(*self.samples)
        return [cell for cell in self.cells.values() if cell.distribution or cell in joint]

    def find_cell(self, text: str, at: str) -> Cell:
        """The cell at an address, however it is spaced or quoted. `at` is where that stands."""
        name, keys = split_address(text) or (text, [])
        parameter = self.parameters.get(name)
        if parameter and len(keys) <= len(parameter.grid.by):
            keys = [_as_listed(*pair) for pair in zip(keys, parameter.grid.by, strict=False)]
        if cell := self.cells.get(address(name, keys)):
            return cell
        if parameter:
            hint = f" '{name}' is written as {listing(cell.address for cell in parameter.cells)}."
        else:
            hint = did_you_mean(text, self.cells) or " Write `name` or `name[element, ...]`."
        raise InvalidInput([Problem(at, f"No cell has the address '{text}'.{hint}")])

    def find_cells(self, text: str, at: str) -> list[Cell]:
        """The cell at an address, or all the cells of a grid marked `together`."""
        parameter = self.parameters.get(text.strip())
        return parameter.cells if parameter and parameter.together else [self.find_cell(text, at)]


def read_inputs(
    scenario: Scenario, dimensions: Mapping[str, Dimension], limits: Limits, report: Report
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
    alone = Inputs(parameters, shares)
    inputs = replace(alone, copulas=read_copulas(scenario.correlations, alone, report))
    return replace(inputs, samples=_read_samples(scenario, inputs, report))


def _read_samples(
    scenario: Scenario, inputs: Inputs, report: Report
) -> list[dict[Cell, list[float]]]:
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
        samples.append(sample)
    return samples


def patch_for(
    document: Any, cells: Sequence[Cell], values: Sequence[float], fixed: Collection[Cell] = ()
) -> dict[str, Any]:
    """The merge patch that gives cells new values, and stops those in `fixed` being drawn."""
    parameters = dict(document["parameters"])
    for cell, value in zip(cells, values, strict=True):
        keys = [key.replace("~1", "/").replace("~0", "~") for key in cell.leaf.pointer.split("/")]
        fields = {"value": float(value)} | ({"distribution": "fixed"} if cell in fixed else {})
        parameters = _with_fields(parameters, keys[2:], fields)
    return {"parameters": _difference(document["parameters"], parameters)}


def _as_listed(key: str, dimension: Dimension) -> str:
    position = dimension.find(key)
    return key if position is None else dimension.names[position]


def _with_fields(written: Any, keys: Sequence[str], fields: dict[str, Any]) -> Any:
    if not keys:
        return written | fields if isinstance(written, dict) else fields["value"]
    key = int(keys[0]) if isinstance(written, list) else keys[0]
    changed = written.copy()
    changed[key] = _with_fields(written[key], keys[1:], fields)
    return changed


def _difference(old: Any, new: Any) -> Any:
    """A merge patch cannot reach into a list, so a list that changed is given whole."""
    if not isinstance(old, dict):
        return new
    return {key: _difference(old.get(key), new[key]) for key in new if new[key] is not old.get(key)}
