"""A scenario's cells, found by their address."""

from dataclasses import dataclass
from functools import cached_property

from core.problems import InvalidInput, Problem, did_you_mean, listing
from core.scenario.addresses import address, split_address
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import OTHERS


@dataclass(frozen=True)
class CellIndex:
    parameters: dict[str, Parameter]

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """By address, in the order written."""
        parameters = self.parameters.values()
        return {cell.address: cell for each in parameters for cell in (*each.cells, *each.origins)}

    def cell_at(self, text: str) -> Cell | None:
        """However the address is spaced or quoted."""
        name, keys = split_address(text) or (text, [])
        parameter = self.parameters.get(name)
        if parameter and len(keys) <= len(parameter.grid.by):
            keys = [each.as_listed(key) for key, each in zip(keys, parameter.grid.by, strict=False)]
        return self.cells.get(address(name, keys)) or self._moved_down.get(address(name, keys))

    def find_cell(self, text: str, at: str) -> Cell:
        """`at` is where the address stands."""
        if cell := self.cell_at(text):
            return cell
        parameter, _ = self.find_keys(text, at)
        written = listing(cell.address for cell in parameter.cells)
        raise _no_cell(text, at, f" '{parameter.name}' is written as {written}.")

    def find_cells(self, text: str, at: str) -> list[Cell]:
        """The cell at an address, or all the cells of a grid marked `together`."""
        parameter = self.parameters.get(text.strip())
        return parameter.cells if parameter and parameter.together else [self.find_cell(text, at)]

    def find_keys(self, text: str, at: str) -> tuple[Parameter, tuple[str, ...]]:
        """Any part of a parameter, whether or not it is written as one cell."""
        name, keys = split_address(text) or (text, [])
        if (parameter := self.parameters.get(name)) is None:
            hint = did_you_mean(text, self.cells) or did_you_mean(name, self.parameters)
            raise _no_cell(text, at, hint or " Write `name` or `name[element, ...]`.")
        by = parameter.grid.by
        order = f" '{name}' varies by {listing(each.name for each in by) or 'nothing'}."
        if len(keys) > len(by):
            raise _no_cell(text, at, order)
        for key, dimension in zip(keys, by, strict=False):
            if key != OTHERS and dimension.find(key) is None:
                raise _no_cell(text, at, f"{order} {dimension.no_such(key)}")
        return parameter, tuple(each.as_listed(key) for key, each in zip(keys, by, strict=False))

    @cached_property
    def _moved_down(self) -> dict[str, Cell]:
        return {cell.stream: cell for cell in self.cells.values() if cell.stream != cell.address}


def _no_cell(text: str, at: str, hint: str) -> InvalidInput:
    return InvalidInput([Problem(at, f"No cell has the address '{text}'.{hint}")])
