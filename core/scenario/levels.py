"""A grid as a tree, and how the gaps in one are filled."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from core.scenario.dimensions import Dimension


@dataclass(frozen=True)
class Leaf:
    """One entry as it is written. It stands for everything below its keys that has no other."""

    written: Any
    pointer: str
    keys: tuple[str, ...] = ()
    positions: tuple[list[int], ...] = ()
    """Of the elements that each key names."""


@dataclass(frozen=True, eq=False)
class Level:
    dimension: Dimension
    pointer: str
    named: dict[int, "Entry"]
    """By position, in the order written."""
    others: "Entry | None" = None
    is_misshapen: bool = False

    @cached_property
    def unnamed(self) -> list[int]:
        """The positions that `others` stands for."""
        like = self.dimension.like
        return [at for at in range(len(self.dimension)) if at not in self.named and at not in like]

    @cached_property
    def is_whole(self) -> bool:
        """Whether it has no gaps, but those of a strategy that is like another."""
        needed = [each for at, each in self.named.items() if at not in self.dimension.like]
        return all(map(is_whole, [*needed, self.others] if self.unnamed else needed))

    @cached_property
    def branches(self) -> list[tuple[list[int], "Entry"]]:
        """Each entry that stands for some elements, with their positions."""
        found: dict[int, tuple[list[int], Entry]] = {}
        followers = (at for at in self.dimension.like if at not in self.named)
        for position in (*self.named, *self.unnamed, *followers):
            if entry := self.at(position):
                found.setdefault(id(entry), ([], entry))[0].append(position)
        return list(found.values())

    def at(self, position: int) -> "Entry | None":
        while position not in self.named and position in self.dimension.like:
            position = self.dimension.like[position]
        return self.named.get(position, self.others)

    def own(self, position: int) -> "Entry | None":
        """Not what it takes from another strategy."""
        return self.named.get(position, None if position in self.dimension.like else self.others)


Entry = Level | Leaf


def is_whole(entry: Entry | None) -> bool:
    return entry.is_whole if isinstance(entry, Level) else entry is not None


def filled(entry: Entry, fallback: Entry | None) -> Entry:
    """The entry, with what it lacks taken from the same place in another."""
    if fallback is None or isinstance(entry, Leaf) or entry.is_whole:
        return entry
    if isinstance(fallback, Leaf):
        fallback = Level(entry.dimension, entry.pointer, {}, fallback)
    named = {}
    for position in entry.named | fallback.named:
        if found := _either(entry.own(position), fallback.own(position)):
            named[position] = found
    return replace(entry, named=named, others=_either(entry.others, fallback.others))


def with_likenesses(entry: Entry) -> Entry:
    """With the gaps of each strategy that is like another filled from that one."""
    if isinstance(entry, Leaf):
        return entry
    if entry.dimension.name != "strategy":
        named = {at: with_likenesses(each) for at, each in entry.named.items()}
        return replace(entry, named=named, others=entry.others and with_likenesses(entry.others))
    level = replace(entry, named=dict(entry.named))
    for follower, model in entry.dimension.like.items():
        if follower in level.named:
            level.named[follower] = filled(level.named[follower], level.at(model))
    return level


def _either(entry: Entry | None, fallback: Entry | None) -> Entry | None:
    return fallback if entry is None else filled(entry, fallback)
