"""What an equity analysis found: who gains, and at what aversion the choice changes."""

from dataclasses import dataclass
from functools import cached_property

from core.results import Row
from reports.analyses.shared.choice import Point, equally_best
from reports.analyses.shared.terms import Terms

NOISE = 1e-9


@dataclass(frozen=True)
class Fairness:
    """At the job's own threshold, which need not be the comparison's."""

    terms: Terms

    @cached_property
    def by_strategy(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {name: [] for name in self.terms.model.strategies}
        for row in self.terms.subject.table("distribution"):
            found[row["strategy"]].append(row)
        return found

    def net_health(self, strategy: str) -> float:
        rows = self.by_strategy[strategy]
        net, gross = (
            sum(row["net_health"] for row in rows),
            sum(abs(row["health_gain"]) + abs(row["opportunity_cost"]) for row in rows),
        )
        return 0.0 if abs(net) <= NOISE * gross else float(net)

    @cached_property
    def best(self) -> str:
        """With no concern for equity."""
        points = {
            name: Point(sum(row["opportunity_cost"] for row in rows), 0, self.net_health(name))
            for name, rows in self.by_strategy.items()
        }
        return equally_best(points, self.terms.subject.comparator)[0]

    @cached_property
    def strategy(self) -> str | None:
        """The view's; else the first that concern for equity brings ahead; else the strongest."""
        subject = self.terms.subject
        rising = sorted(
            (row["aversion"], row["strategy"])
            for row in subject.table("break_even_aversion")
            if row["preferred_above"] == row["strategy"]
        )
        challengers = sorted(name for name in self.by_strategy if name != subject.comparator)
        strongest = max(challengers, key=self.net_health, default=None)
        return (
            subject.chosen
            or (self.best if self.best != subject.comparator else None)
            or (rising[0][1] if rising else strongest)
        )

    @cached_property
    def crossings(self) -> list[Row]:
        return sorted(
            self.terms.subject.rows("break_even_aversion", strategy=self.strategy),
            key=lambda row: row["aversion"],
        )

    @cached_property
    def ranked(self) -> list[Row]:
        """The groups' rows, from the worst off."""
        rows, order = (
            self.by_strategy[self.strategy or self.terms.subject.comparator],
            self.terms.subject.analysis["order"],
        )
        if order is None:
            return sorted(rows, key=lambda row: row["baseline"])
        places = {
            name: at
            for at, rank in enumerate(order)
            for name in ([rank] if isinstance(rank, str) else rank)
        }
        return sorted(rows, key=lambda row: places[row["group"]])

    def net_of(self, row: Row) -> float:
        return (
            0.0
            if abs(row["net_health"]) <= NOISE * abs(row["health_gain"])
            else float(row["net_health"])
        )

    @cached_property
    def gainers(self) -> list[str]:
        return [row["group"] for row in self.ranked if self.net_of(row) > 0]

    @cached_property
    def losers(self) -> list[str]:
        return [row["group"] for row in self.ranked if self.net_of(row) < 0]

    @cached_property
    def preferred(self) -> dict[float, str]:
        """Of all the strategies, by aversion."""
        rows = sorted(
            (row["aversion"], row["strategy"])
            for row in self.terms.subject.table("welfare")
            if row["optimal"]
        )
        return dict(sorted(dict(reversed(rows)).items()))

    @cached_property
    def aversion(self) -> float:
        """One to illustrate with: the lowest tried beyond the first crossing, or else a middling one."""
        tried = [each for each in self.preferred if each > 0] or [0.0]
        beyond = (each for each in tried if self.crossings and each > self.crossings[0]["aversion"])
        return next(beyond, tried[len(tried) // 2])

    @property
    def pair(self) -> dict[str, str]:
        return {
            "strategy": self.terms.name(self.strategy or self.terms.subject.comparator),
            "comparator": self.terms.comparator,
        }


def health(terms: Terms) -> str:
    """Health, as more of a good thing: QALYs, or DALYs averted."""
    return terms.measure.many if terms.measure.kind == "good" else terms.measure.gained
