"""Walk a grid's nested `values`, whether they are cells, formulas or sample sizes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from core.arrays import Indices
from core.problems import Problem, ProblemReport, listing, pointer, unknown
from core.scenario.dimensions import OTHERS, Dimension
from core.scenario.levels import Entry, Leaf, Level, filled, with_likenesses

CELL_KEYS = {
    "low",
    "high",
    "se",
    "distribution",
    "unit",
    "source",
    "label",
    "description",
    "drawn_with",
}
MOST_DIMENSIONS = 20
MOST_FILLED = 5_000_000
"""In a grid of more values than this, a level must be whole: filling its gaps would take too long."""


@dataclass(frozen=True)
class Grid:
    by: tuple[Dimension, ...]
    top: Entry

    def leaves(self) -> list[Leaf]:
        return [each for each in self._entries if isinstance(each, Leaf)]

    @cached_property
    def _entries(self) -> list[Entry]:
        return list(_once_each(self.top, set()))

    def spare_leaves(self) -> list[Leaf]:
        """Those under a `*` that has nobody left to stand for."""
        seen: set[int] = set()
        levels = [each for each in _once_each(self.top, seen) if isinstance(each, Level)]
        spare = []
        for level in levels:  # it grows as more are found
            for entry in _once_each(level.others, seen) if level.others else ():
                if isinstance(entry, Leaf):
                    spare.append(entry)
                else:
                    levels.append(entry)
        return spare

    def owners(self) -> Indices:
        """The number of the leaf that holds each combination; length 1 where none differ."""
        split = {
            each.dimension
            for each in self._entries
            if isinstance(each, Level) and len(each.branches) > 1
        }
        numbers = {id(leaf): number for number, leaf in enumerate(self.leaves())}
        owners = np.empty([len(each) if each in split else 1 for each in self.by], dtype=np.intp)

        def fill(entry: Entry, where: tuple[list[int], ...]) -> None:
            if isinstance(entry, Leaf):
                # Plain numbers index several times as fast as lists do.
                single = tuple([at[0] for at in where if len(at) == 1])
                owners[single if len(single) == len(where) else np.ix_(*where)] = numbers[id(entry)]
                return
            for positions, below in entry.branches:
                fill(below, (*where, positions if entry.dimension in split else [0]))

        fill(self.top, ())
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
    top = read_entries(by, values, at, report)
    report.add(_gaps(top))
    return Grid(tuple(by), top)


def read_entries(by: Sequence[Dimension], values: Any, at: str, report: ProblemReport) -> Entry:
    """What a level leaves out it takes from the `*` beside it, or from the strategy that it is like."""
    may_fill = math.prod(map(len, by)) <= MOST_FILLED

    def walk(entry: Leaf) -> Entry:
        if len(entry.keys) == len(by) or is_one_entry(entry.written, by[len(entry.keys)]):
            return entry
        dimension, found = by[len(entry.keys)], len(report.problems)
        named: dict[int, Entry] = {}
        others = None
        for key, name, positions in _entries(entry, dimension, report):
            keys, within = (*entry.keys, name), (*entry.positions, positions)
            below = walk(Leaf(entry.written[key], entry.pointer + pointer(key), keys, within))
            if name == OTHERS:
                others = below
            else:
                named[positions[0]] = below
        if may_fill and others:
            named = {
                at: each if at in dimension.like else filled(each, others)
                for at, each in named.items()
            }
        is_misshapen = (
            not named and isinstance(entry.written, list) and len(report.problems) > found
        )
        return Level(dimension, entry.pointer, named, others, is_misshapen)

    top = walk(Leaf(values, at))
    return with_likenesses(top) if may_fill and any(each.like for each in by) else top


def is_one_entry(written: Any, dimension: Dimension) -> bool:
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
    if OTHERS in written:
        everyone = [each for each in range(len(dimension)) if each not in dimension.like]
        yield OTHERS, OTHERS, [each for each in everyone if each not in named] or everyone


def _gaps(top: Entry) -> Iterator[Problem]:
    for level in _once_each(top, set()):
        if (
            isinstance(level, Level)
            and level.others is None
            and level.unnamed
            and not level.is_misshapen
        ):
            missing = listing((level.dimension.names[each] for each in level.unnamed), most=100)
            detail = (
                f"No value for {level.dimension.name} {missing}. Add it, or '*' for all others."
            )
            yield Problem(level.pointer, detail)


def _once_each(entry: Entry, seen: set[int]) -> Iterator[Entry]:
    """Those that stand for something. One that fills gaps is reached by several ways."""
    waiting = [entry]
    while waiting:
        if id(entry := waiting.pop()) not in seen:
            seen.add(id(entry))
            yield entry
            if isinstance(entry, Level):
                waiting += [below for _, below in reversed(entry.branches)]
