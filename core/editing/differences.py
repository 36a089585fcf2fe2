"""The cells in which two versions of a scenario differ, however each writes its grids."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import Dimension
from core.scenario.inputs import Inputs
from core.scenario.levels import Entry, Leaf, Level


@dataclass(frozen=True)
class State:
    """A cell in one version."""

    cell: Cell
    parameter: Parameter
    sample: list[float] | None

    @property
    def value(self) -> float:
        return self.cell.value

    @property
    def unit(self) -> str | None:
        return self.parameter.unit_of(self.cell)

    @property
    def source(self) -> str | None:
        return self.parameter.source_of(self.cell)

    @property
    def figures(self) -> tuple[Any, ...]:
        written = self.cell.written
        return written.value, written.low, written.high, written.se, self.cell.family, self.sample

    @property
    def texts(self) -> tuple[str | None, ...]:
        """Its own, and not its grid's."""
        written = self.cell.written
        return written.label, written.description, written.unit, written.source

    def as_json(self) -> dict[str, Any]:
        family, draws = self.cell.family, self.sample
        found = self.cell.written.model_dump(exclude={"drawn_with"}) | {
            "distribution": family if isinstance(family, str | None) else family.model_dump(),
            "sample": draws and {"draws": len(draws), "mean": fmean(draws)},
            "unit": self.unit,
            "source": self.source,
        }
        return {name: value for name, value in found.items() if value is not None}


@dataclass(frozen=True)
class Difference:
    new: State
    old: State | None
    """None for the cell of a new element or parameter."""
    earlier: Parameter | None
    """The old version of its parameter, by whose cells a new one can be judged."""

    @property
    def address(self) -> str:
        return self.new.cell.address

    @property
    def is_in_figures(self) -> bool:
        return self.old is None or self.old.figures != self.new.figures

    @property
    def is_in_value(self) -> bool:
        return self.old is None or self.old.value != self.new.value


def differences(old: Inputs, new: Inputs) -> list[Difference]:
    found = []
    for name, parameter in new.parameters.items():
        earlier, told = old.parameters.get(name), set()
        for cell, before in _counterparts(parameter, earlier):
            now = State(cell, parameter, new.sampled.get(cell))
            was = State(before, earlier, old.sampled.get(before)) if before and earlier else None
            is_same = was and was.figures == now.figures and was.texts == now.texts
            if not is_same and cell not in told:
                told.add(cell)
                found.append(Difference(now, was, earlier))
    return found


def _counterparts(new: Parameter, old: Parameter | None) -> Iterator[tuple[Cell, Cell | None]]:
    """Each cell, with each old one that stood for any of what it stands for."""
    if old is None or (old.grid.by and _names(old.grid.by) != _names(new.grid.by)):
        yield from ((cell, None) for cell in new.cells)
        return
    cells, old_cells = ({id(cell.leaf): cell for cell in each.cells} for each in (new, old))
    seen: set[tuple[int, int]] = set()
    known = {each.name: each for each in old.grid.by}

    def walk(now: Entry | None, was: Entry | None) -> Iterator[tuple[Cell, Cell | None]]:
        if now is None or (id(now), id(was)) in seen:
            return
        seen.add((id(now), id(was)))
        if isinstance(now, Leaf) and not isinstance(was, Level):
            # A `*` that stood for nobody was no cell, but it is no change either.
            if was is None or id(was) in old_cells or was.written != now.written:
                yield cells[id(now)], old_cells.get(id(was))
        elif isinstance(now, Leaf):
            assert isinstance(was, Level)
            for _, below in was.branches:
                yield from walk(now, below)
        else:
            for positions, below in now.branches:
                for position in positions:
                    yield from walk(
                        below, _earlier(now, position, was, known.get(now.dimension.name))
                    )

    yield from walk(new.grid.top, old.grid.top)


def _earlier(level: Level, position: int, was: Entry | None, old: Dimension | None) -> Entry | None:
    """What stood for an element. A new one that has no cell of its own is as all others were."""
    dimension, known = level.dimension, level.dimension if old is None else old
    while (found := known.find(dimension.names[position])) is None and position in dimension.like:
        position = dimension.like[position]
    if found is None and position in level.named:
        return None
    if isinstance(was, Level):
        return was.others if found is None else was.at(found)
    return was


def _names(by: Sequence[Dimension]) -> list[str]:
    return [each.name for each in by]
