"""Strategies that are packages of groups. Seen from one group they are just two: it gets the offer, or does not."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.results import Row


@dataclass(frozen=True)
class Offer:
    comparator: str
    first: str
    """Of the packages that have the group, the one whose rows hold their common chance of being best."""
    widest: str
    """The one that has most other groups too, and so stands for the offer beside them."""
    labels: Mapping[str, str]

    def rows(self, rows: list[Row]) -> list[Row]:
        return [
            row | {"strategy": self.widest} if row.get("strategy") == self.first else row
            for row in rows
            if row.get("strategy", self.first) in (self.comparator, self.first)
        ]


def offer_to(
    group: str, figures: Mapping[str, Mapping[str, Any]], comparator: str, labels: tuple[str, str]
) -> Offer | None:
    """`figures` are by group and strategy. `labels` are for going without, and for the offer."""

    def changes(strategy: str, where: str) -> bool:
        return bool(figures[where][strategy] != figures[where][comparator])

    having = sorted(each for each in figures[group] if changes(each, group))
    if len({figures[group][each] for each in having}) != 1:
        return None
    widest = max(having, key=lambda each: sum(changes(each, where) for where in figures))
    return Offer(
        comparator, having[0], widest, {each: labels[each in having] for each in figures[group]}
    )
