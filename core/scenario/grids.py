"""Walk a grid's nested `values`, whether they are cells, formulas or sample sizes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Indices
from core.problems import ProblemReport, listing, pointer, unknown
from core.scenario.dimensions import OTHERS, Dimension

CELL_KEYS = {"low", "high", "se", "distribution", "unit", "source", "label", "description"}
MOST_DIMENSIONS = 20


@dataclass(frozen=True)
class Leaf:
    """One entry as it is written, which stands for everything below its keys."""

    written: Any
    pointer: str
    keys: tuple[str, ...] = ()
    positions: tuple[list[int], ...] = ()


@dataclass(frozen=True)
class Level:
    dimension: Dimension
    branches: list[tuple[list[int], "Level | Leaf"]]


@dataclass(frozen=True)
class Grid:
    by: tuple[Dimension, ...]
    top: Level | Leaf

    def leaves(self) -> list[Leaf]:
        return list(_leaves(self.top))

    def owners(self) -> Indices:
        """The number of the leaf that holds each combination; length 1 where none differ."""
        leaves = self.leaves()
        split = {
            depth
            for leaf in leaves
            for depth, positions in enumerate(leaf.positions)
            if len(positions) < len(self.by[depth])
        }
        shape = [len(dimension) if depth in split else 1 for depth, dimension in enumerate(self.by)]
        owners = np.empty(shape, dtype=np.intp)
        for number, leaf in enumerate(leaves):
            where = [at if depth in split else [0] for depth, at in enumerate(leaf.positions)]
            owners[tuple(where) if all(len(at) == 1 for at in where) else np.ix_(*where)] = number
        return owners


def find_dimensions(
    by: Sequence[str], at: str, dimensions: Mapping[str, Dimension], report: ProblemReport
) -> list[Dimension] | None:
    """The dimensions that the `by` of the grid at `at` names, or None with the reason reported."""
    found = len(report.problems)
    for index, name in enumerate(by):
        if name not in dimensions:
            report.error(f"{at}/by/{index}", unknown("dimension", name, dimensions))
        elif name in by[:index]:
            report.error(f"{at}/by/{index}", f"'{name}' is listed twice. Keep just one.")
    if len(by) > MOST_DIMENSIONS:
        report.error(f"{at}/by", f"A grid has at most {MOST_DIMENSIONS} dimensions. Split it.")
    return [dimensions[name] for name in by] if len(report.problems) == found else None


def read_grid(by: Sequence[Dimension], values: Any, at: str, report: ProblemReport) -> Grid:
    """Reports missing and unknown elements, and gives what it could read."""

    def walk(entry: Leaf) -> Level | Leaf:
        if len(entry.keys) == len(by):
            return entry
        dimension = by[len(entry.keys)]
        if _is_one_entry(entry.written, dimension):
            return entry
        branches = []
        for key, name, positions in _entries(entry, dimension, report):
            keys, within = (*entry.keys, name), (*entry.positions, positions)
            below = walk(Leaf(entry.written[key], entry.pointer + pointer(key), keys, within))
            if positions:  # a `*` may be left with nothing to stand for
                branches.append((positions, below))
        return Level(dimension, branches)

    return Grid(tuple(by), walk(Leaf(values, at)))


def _is_one_entry(written: Any, dimension: Dimension) -> bool:
    if not isinstance(written, dict):
        return not isinstance(written, list)
    cell_keys = (key in CELL_KEYS and dimension.find(key) is None for key in written)
    return "value" in written or (bool(written) and all(cell_keys))


def _entries(
    level: Leaf, dimension: Dimension, report: ProblemReport
) -> Iterator[tuple[str | int, str, list[int]]]:
    """Each entry of a level: its key in the JSON, its name in an address, and what it covers."""
    written, at = level.written, level.pointer
    if isinstance(written, list):
        if dimension.built_in:
            example = f'{{"{dimension.names[0]}": ...}}'
            report.error(at, f"Values by {dimension.name} are keyed by name, as in {example}.")
        elif len(written) != len(dimension):
            counts = f"{len(written)} values, but '{dimension.name}' has {len(dimension)} elements"
            report.error(at, f"The list has {counts}: {listing(dimension.names)}. Give one each.")
        else:
            yield from ((index, name, [index]) for index, name in enumerate(dimension.names))
        return
    named: set[int] = set()
    for key in written:
        position = dimension.find(key)
        if position in named:
            report.error(at + pointer(key), f"{dimension.name} {key} is given twice. Keep one.")
        elif position is not None:
            named.add(position)
            yield key, dimension.names[position], [position]
        elif key != OTHERS:
            report.error(at + pointer(key), dimension.no_such(key))
    others = [position for position in range(len(dimension)) if position not in named]
    if OTHERS in written:
        yield OTHERS, OTHERS, others
    elif others:
        missing = listing((dimension.names[position] for position in others), most=100)
        report.error(at, f"No value for {dimension.name} {missing}. Add it, or '*' for all others.")


def _leaves(entry: Level | Leaf) -> Iterator[Leaf]:
    if isinstance(entry, Leaf):
        yield entry
    else:
        for _, below in entry.branches:
            yield from _leaves(below)
