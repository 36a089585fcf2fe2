"""Which strategy is the best, and how the others stand, from the rows of one comparison in one group."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from core.economics.frontier import order
from core.economics.ties import TIE
from core.results import Row


@dataclass(frozen=True)
class Point:
    """A strategy against the comparator."""

    cost: float
    gain: float
    benefit: float | None
    """None with no threshold."""

    @classmethod
    def of(cls, row: Row, suffix: str = "") -> "Point":
        return cls(
            row[f"incremental_cost{suffix}"] or 0,
            row[f"incremental_effect{suffix}"] or 0,
            row[f"net_benefit{suffix}"],
        )

    def equals(self, other: "Point") -> bool:
        return not order(self.cost, other.cost) and not order(self.gain, other.gain)


def equally_best(points: Mapping[str, Point], comparator: str) -> list[str]:
    """The first is the one to name: the comparator, else the cheapest. With no threshold, just one that dominates."""
    benefits = {name: each.benefit for name, each in points.items() if each.benefit is not None}
    if len(benefits) == len(points):
        most = max(benefits.values())
        best = [name for name, each in benefits.items() if math.isclose(each, most, rel_tol=TIE)]
    else:
        least, most = (
            min(each.cost for each in points.values()),
            max(each.gain for each in points.values()),
        )
        best = [
            name
            for name, each in points.items()
            if not order(each.cost, least) and not order(each.gain, most)
        ]
    return sorted(
        best, key=lambda name: (name != comparator, float(f"{points[name].cost:.10e}"), name)
    )


@dataclass(frozen=True)
class Choice:
    table: Sequence[Row]
    past: frozenset[str] = frozenset()
    """Strategies that cannot be the best."""

    @cached_property
    def rows(self) -> dict[str, Row]:
        """In order of cost; of equals, the comparator first."""
        ordered = sorted(
            self.table,
            key=lambda row: (
                Point.of(row).cost,
                -Point.of(row).gain,
                row["verdict"] != "comparator",
                row["strategy"],
            ),
        )
        return {row["strategy"]: row for row in ordered}

    @cached_property
    def points(self) -> dict[str, Point]:
        return {name: Point.of(row) for name, row in self.rows.items()}

    @cached_property
    def comparator(self) -> str:
        return next(name for name, row in self.rows.items() if row["verdict"] == "comparator")

    @cached_property
    def leaders(self) -> list[str]:
        open_to_choose = {name: each for name, each in self.points.items() if name not in self.past}
        return equally_best(open_to_choose, self.comparator) if self.rows else []

    @property
    def best(self) -> str | None:
        return next(iter(self.leaders), None)

    def standing(self, name: str) -> list[str]:
        return [strategy for strategy, row in self.rows.items() if row["frontier"] == name]

    @cached_property
    def frontier(self) -> list[str]:
        """From the cheapest up, with one name for strategies that are the same."""
        efficient = self.standing("efficient")
        return [name for name in efficient if name == self.first_of(name)]

    def first_of(self, strategy: str) -> str:
        return min(self.twins(strategy), key=lambda name: (name != self.comparator, name))

    def twins(self, strategy: str) -> list[str]:
        """It among them."""
        return [name for name, each in self.points.items() if each.equals(self.points[strategy])]

    @property
    def in_question(self) -> str | None:
        """The best; or, if that is the comparator or unknown, the strongest challenger."""
        challengers = [name for name in self.rows if name != self.comparator]
        if self.best in challengers:
            return self.best

        def strength(name: str) -> tuple[float, ...]:
            point, is_efficient = self.points[name], self.rows[name]["frontier"] == "efficient"
            differs = not point.equals(self.points[self.comparator])
            return (
                (differs, is_efficient, point.gain, -point.cost)
                if point.benefit is None
                else (differs, is_efficient, point.benefit, point.gain, -point.cost)
            )

        return max(sorted(challengers), key=strength, default=None)
