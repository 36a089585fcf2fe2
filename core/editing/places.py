"""Where in a grid an address leads, and how a cell is written there with the rest left as it was."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core.problems import ProblemReport, pointer
from core.scenario.addresses import address
from core.scenario.dimensions import OTHERS, Dimension
from core.scenario.grids import Grid, is_one_entry, read_entries
from core.scenario.levels import Entry, Leaf, Level

Keys = tuple[str, ...]
CellJson = dict[str, Any]


@dataclass(frozen=True)
class Place:
    keys: Keys
    origin: Leaf | None
    """The cell that stands for these keys now. None for an element that is new."""

    @property
    def is_written(self) -> bool:
        """Whether it is a cell already. If not, an edit splits it off from its origin."""
        return self.origin is not None and self.origin.keys == self.keys


@dataclass(frozen=True)
class Layout:
    """A parameter as it is written. Its dimensions may have elements that it has no cell for yet."""

    name: str
    written: Any
    dimensions: Mapping[str, Dimension]
    new_elements: Mapping[str, Collection[str]] = field(default_factory=dict)
    """Of each dimension that is being replaced."""

    @cached_property
    def record(self) -> Mapping[str, Any]:
        """What a grid passes to its cells."""
        is_grid = isinstance(self.written, dict) and "by" in self.written
        return self.written if is_grid else {}

    @cached_property
    def grid(self) -> Grid:
        at = pointer("parameters", self.name)
        by = tuple(self.dimensions[name] for name in self.record.get("by", ()))
        if not by:
            return Grid((), Leaf(self.written, at))
        return Grid(by, read_entries(by, self.record["values"], f"{at}/values", ProblemReport()))

    @cached_property
    def leaves(self) -> dict[Keys, Leaf]:
        return {leaf.keys: leaf for leaf in self.grid.leaves()}

    def places(self, keys: Keys) -> list[Place]:
        """One for each cell that the keys reach, or for the part of it that they reach."""
        if keys in self.leaves:
            return [Place(keys, self.leaves[keys])]
        named = zip(self.grid.by, keys, strict=False)
        if any(key in self.new_elements.get(each.name, ()) for each, key in named):
            return [Place(keys, None)]
        found = list(self._places(self.grid.top, keys, ()))
        whole = {place.keys for place in found if place.is_written}
        return [
            place
            for place in found
            if place.is_written or place.origin is None or place.origin.keys not in whole
        ]

    def cell_at(self, place: Place) -> CellJson:
        """The fields of the cell that stands for it, without those of its grid."""
        return as_cell(place.origin.written) if place.origin else {}

    def address(self, keys: Sequence[str]) -> str:
        return address(self.name, keys)

    def _places(self, entry: Entry | None, keys: Keys, path: Keys) -> Iterator[Place]:
        depth = len(path)
        if not isinstance(entry, Level):
            rest = list(keys[depth:])
            while entry and rest and rest[-1] == OTHERS:
                rest.pop()
            yield Place((*path, *rest), entry)
            return
        dimension, key = entry.dimension, keys[depth] if depth < len(keys) else None
        if key is not None and (position := dimension.find(key)) is not None:
            yield from self._places(entry.at(position), keys, (*path, key))
            return
        has_others = bool(entry.unnamed)
        if key == OTHERS and dimension.name in self.new_elements:
            yield from self._places(entry.others, keys, (*path, OTHERS)) if has_others else ()
            return
        # A `*` that nobody is left for means everyone, as a key that is left out does.
        if key is None or not has_others:
            for position, below in entry.named.items():
                yield from self._places(below, keys, (*path, dimension.names[position]))
        if has_others:
            yield from self._places(entry.others, keys, (*path, OTHERS))


class Writer:
    """Writes cells into a copy of a parameter."""

    def __init__(self, layout: Layout, drawn_jointly: Collection[str] = ()) -> None:
        self._layout, self._drawn_jointly = layout, drawn_jointly
        self._holder = {"parameter": copy.deepcopy(layout.written)}
        self._spellings: dict[int, tuple[Any, dict[str, str]]] = {}

    @property
    def written(self) -> Any:
        return self._holder["parameter"]

    def write(self, keys: Keys, cell: CellJson) -> str:
        """Returns the cell's pointer."""
        holder, slot, at = self._slot(keys)
        old = _get(holder, slot)
        holder[slot] = (
            cell["value"] if cell.keys() == {"value"} and not isinstance(old, dict) else cell
        )
        return at

    def open(self, keys: Keys) -> None:
        """Make the entry at these keys a level that is keyed by name."""
        holder, slot, _ = self._slot(keys)
        level = self._level(holder, slot, keys)
        if isinstance(level, list):
            holder[slot] = dict(zip(self._layout.grid.by[len(keys)].names, level, strict=True))

    def may_be_drawn(self, leaf_keys: Keys, written: Any) -> bool:
        family = self._layout.record.get("distribution")
        return (
            (
                isinstance(written, dict)
                and not written.keys().isdisjoint(("low", "se", "distribution"))
            )
            or isinstance(family, dict)
            or self._layout.address(leaf_keys) in self._drawn_jointly
        )

    def _slot(self, keys: Keys) -> tuple[Any, Any, str]:
        holder: Any
        slot: Any
        holder, slot = (
            (self.written, "values") if self._layout.record else (self._holder, "parameter")
        )
        at = self._layout.grid.top.pointer
        for depth, key in enumerate(keys):
            level = self._level(holder, slot, keys[:depth])
            holder, slot = level, self._key_in(level, key, self._layout.grid.by[depth])
            at += pointer(slot)
        return holder, slot, at

    def _key_in(self, level: Any, key: str, dimension: Dimension) -> Any:
        if isinstance(level, list):
            return dimension.find(key)
        if key in level or not dimension.numeric:
            return key
        if id(level) not in self._spellings:  # 5 may be written 5.0
            self._spellings[id(level)] = level, {dimension.as_listed(each): each for each in level}
        return self._spellings[id(level)][1].get(key, key)

    def _level(self, holder: Any, slot: Any, keys: Keys) -> Any:
        """A cell that is in the way moves down, to stand for all others."""
        entry = _get(holder, slot)
        if entry is None:
            holder[slot] = {}
        elif is_one_entry(entry, self._layout.grid.by[len(keys)]):
            if self.may_be_drawn(keys, entry):  # it keeps its draws, which its address names
                entry = {"drawn_with": self._layout.address(keys)} | as_cell(entry)
            holder[slot] = {OTHERS: entry}
        return holder[slot]


def as_cell(written: Any) -> CellJson:
    if isinstance(written, dict):
        return {name: value for name, value in written.items() if value is not None}
    return {"value": written}


def _get(holder: Any, slot: Any) -> Any:
    return holder[slot] if isinstance(holder, list) else holder.get(slot)
