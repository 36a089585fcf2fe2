"""A scenario's cells, found by their address."""

from dataclasses import dataclass
from functools import cached_property

from core.problems import InvalidInput, Problem, did_you_mean, listing
from core.scenario.addresses import address, split_address
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import Dimension


@dataclass(frozen=True)
class CellIndex:
    parameters: dict[str, Parameter]

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """By address, in the order written."""
        return {cell.address: cell for each in self.parameters.values() for cell in each.cells}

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


def _as_listed(key: str, dimension: Dimension) -> str:
    position = dimension.find(key)
    return key if position is None else dimension.names[position]
