"""The plan that a budget buys: whom it funds, what it costs and what it changes."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analyses.budget import MOST_YEARS
from core.arrays import Floats
from core.problems import AvertedError
from core.results import Row
from reports.analyses.shared.offers import only_offers
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say
from reports.words.numbers import short

AFTER_SAVINGS = 0.9
"""Savings count as hiding a need for cash if they bring spending down to this share of its peak."""


@dataclass(frozen=True)
class Plan:
    terms: Terms

    @property
    def budget(self) -> float:
        return float(self.terms.subject.analysis["budget"])

    @cached_property
    def rows(self) -> list[Row]:
        return self.terms.subject.table("allocation")

    @cached_property
    def funded(self) -> list[Row]:
        """The best buys first."""
        rows = [row for row in self.rows if row["strategy"] != self.terms.subject.comparator]
        return sorted(
            rows,
            key=lambda row: (
                row["cost"] / row["effect"] if row["effect"] > 0 else float("inf"),
                row["group"],
            ),
        )

    @cached_property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(row["group"] for row in self.funded))

    @cached_property
    def left_out(self) -> list[str]:
        return [
            group
            for group in dict.fromkeys(row["group"] for row in self.rows)
            if group not in self.groups
        ]

    @cached_property
    def fullest(self) -> Row:
        """The cheapest plan that buys all the health on offer."""
        return max(
            self.terms.subject.table("expansion"),
            key=lambda row: (row["weighted_effect"], -row["cost"]),
        )

    @property
    def group_count(self) -> int:
        return len({row["group"] for row in self.rows})

    @property
    def whom(self) -> str:
        """Such as 7 of the 11 regions."""
        terms, count, everyone = self.terms, len(self.groups), self.group_count
        if count == everyone:
            return terms.everyone(count) if count > 1 else terms.group_names(self.groups)
        return say("scale_up.some", count=count, all=f"{everyone:,}", groups=terms.group_noun)

    @property
    def could_fund_all(self) -> bool:
        """Whether the fullest plan gives each group the one thing that it is offered."""
        return self.offers is not None and len(self.fullest["plan"]) == self.group_count > 2

    @cached_property
    def cash(self) -> tuple[float, int] | None:
        """The most that is out of pocket, and by which year; if later savings hide that it passes the budget."""
        spent = self._by_year().cumsum()
        most = float(spent.max())
        is_hidden = most > max(self.budget, 0) and spent[-1] < AFTER_SAVINGS * most
        return (most, int(spent.argmax()) + 1) if is_hidden else None

    def _by_year(self) -> Floats:
        """Its extra spending on the one cohort, undiscounted. Just a 0, if that is not known."""
        subject, model = self.terms.subject, self.terms.model
        if model.cohort is None or not (self.funded and self.terms.horizon):
            return np.zeros(1)
        horizon = model.cohort.horizon
        years = min(MOST_YEARS, math.ceil(horizon.cycles * horizon.cycle_years))
        options = {
            "type": "budget",
            "comparison": self.terms.comparison.name,
            "outcome": None,
            "years": years,
            "entrants": None,
            "entering": "once",
            "uptake": 1,
            "iterations": 0,
        }
        shares = {(row["group"], row["strategy"]): row["share"] for row in self.funded}
        yearly = np.zeros(years)
        with suppress(AvertedError):  # it has no totals, or is too large to run again
            for row in subject.rerun(options).table("budget"):
                yearly[row["year"] - 1] += (
                    shares.get((row["group"], row["strategy"]), 0) * row["impact"]
                )
        return yearly

    def sum_of(self, column: str) -> float:
        return float(sum(row[column] for row in self.rows))

    @property
    def is_a_purchase(self) -> bool:
        """Whether it spends money on some of several groups, and gains health by it."""
        has_several = self.group_count > 1
        return (
            has_several and min(self.sum_of("effect"), self.budget) > 0 and self.sum_of("cost") >= 0
        )

    @cached_property
    def offers(self) -> dict[str, str] | None:
        return only_offers(self.terms)

    def change_in(self, outcome: str) -> float:
        subject = self.terms.subject

        def total(strategy: str, group: str) -> float:
            return (subject.base_value(outcome, strategy, group) or 0) * subject.people(
                strategy, group
            )

        return sum(
            float(row["share"])
            * (total(row["strategy"], row["group"]) - total(subject.comparator, row["group"]))
            for row in self.funded
        )


def gained(terms: Terms, gain: float) -> str:
    return (
        terms.measure(gain)
        if terms.measure.kind == "good"
        else f"{short(gain)} {terms.measure.gained}"
    )
