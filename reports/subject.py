"""A result together with its model, and the group and strategy that it is told about."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from core.analyses.shared.base_case import base_tables
from core.draws import Draws
from core.evaluation.outcomes import base_case
from core.model.model import Comparison, Model
from core.results import Row
from core.scenario.dimensions import OVERALL
from reports.wording import Labels, number, printable


@dataclass(frozen=True)
class Subject:
    model: Model
    result: Mapping[str, Any]
    request: Mapping[str, Any] = field(default_factory=dict)
    """The job's body."""
    draws: Draws | None = None
    """The first of them."""

    @cached_property
    def label(self) -> Labels:
        return Labels(self.model)

    @property
    def analysis(self) -> dict[str, Any]:
        return dict(self.result["provenance"]["analysis"])

    @property
    def view(self) -> dict[str, Any]:
        return self.request.get("view") or {}

    @cached_property
    def comparison(self) -> Comparison | None:
        comparisons = self.model.comparisons
        return comparisons.get(self.analysis.get("comparison", "")) or next(
            iter(comparisons.values()), None
        )

    @cached_property
    def group(self) -> str:
        groups = self.comparison.groups if self.comparison else self.model.groups
        wished = (self.analysis.get("group"), self.view.get("group"), OVERALL, groups[0])
        return str(next(each for each in wished if each in groups))

    @cached_property
    def strategies(self) -> list[str]:
        """The comparator and the chosen one, if one is chosen; else all."""
        chosen = self.view.get("strategy")
        if self.comparison and chosen in self.model.strategies:
            return [
                each
                for each in self.model.strategies
                if each in (chosen, self.comparison.record.comparator)
            ]
        return self.model.strategies

    @property
    def money(self) -> str:
        unit = self.comparison and self.model.outcomes[self.comparison.record.cost].record.unit
        return printable(self.model.scenario.currency or unit or "units of cost")

    @property
    def basis(self) -> str:
        return (
            "in all"
            if self.comparison and self.comparison.record.basis == "total"
            else "per person"
        )

    def rows(self, table: str, **where: Any) -> list[Row]:
        """Those about this comparison, group and strategies, unless `where` says otherwise (None: any)."""
        wanted = {
            "comparison": self.comparison and self.comparison.name,
            "group": self.group,
        } | where
        strategies = self.model.strategies if "strategy" in where else self.strategies
        return [
            row
            for row in self.result["tables"].get(table, ())
            if row.get("variant") is None
            and row.get("strategy", strategies[0]) in strategies
            and all(value is None or row.get(key, value) == value for key, value in wanted.items())
        ]

    def outcome_rows(self, name: str) -> list[Row]:
        """An index has no row for `overall`, so those of the groups stand in."""
        return self.rows("outcomes", outcome=name) or self.rows(
            "outcomes", outcome=name, group=None
        )

    def around_base_case(self) -> "Subject":
        """With the base case in place of a PSA's means, which a preview's few draws leave noisy."""
        tables, base = self.result["tables"], base_tables(base_case(self.model))
        merged = {
            name: [mean | row for mean, row in zip(tables[name], rows, strict=True)]
            for name, rows in base.items()
        }
        return replace(self, result={**self.result, "tables": merged})

    def headline(self) -> list[str]:
        """The answer in plain sentences."""
        if self.comparison is None:
            name = next(iter(self.model.outcomes))
            return [
                f"{self.label.of('outcome', name)} under {self.label.of('strategy', row['strategy'])}: "
                f"{self._figure(row, 'value', '')}."
                for row in self.rows("outcomes", outcome=name, by={})
            ] or ["See the tables."]
        rows = [row for row in self.rows("comparisons") if row["verdict"] != "comparator"]
        return [self._sentence(self.comparison, row) for row in rows] or [
            "There is just one strategy."
        ]

    def _sentence(self, comparison: Comparison, row: Row) -> str:
        label, record = self.label, comparison.record
        where = "" if self.group == OVERALL else f" for {label.of('group', self.group)}"
        cost = self._figure(row, "incremental_cost", f" {self.money}", size=True)
        spending = f"costs {cost} more" if (row["incremental_cost"] or 0) >= 0 else f"saves {cost}"
        against = f"Against {label.of('strategy', record.comparator)}{where}"
        text = f"{against}, {label.of('strategy', row['strategy'])} {spending}"
        if record.effect is None:
            text += f", {self.basis}."
        else:
            text += self._for_its_effect(comparison, record.effect, row)
        for column, doubt in (
            ("incremental_cost", "costs or saves"),
            ("incremental_effect", "helps or harms"),
        ):
            if (row.get(f"{column}_low") or 0) < 0 < (row.get(f"{column}_high") or 0):
                text += f" It is uncertain whether it {doubt}."
        return text if row.get("probability") is None else f"{text} {self._chance(row)}"

    def _for_its_effect(self, comparison: Comparison, effect: str, row: Row) -> str:
        more = (
            "more" if ((row["incremental_effect"] or 0) >= 0) == (comparison.sign > 0) else "fewer"
        )
        gain = self._figure(row, "incremental_effect", "", size=True)
        text = f" and gives {gain} {more} {self.label.unit(effect)}, {self.basis}."
        if row["icer"] is not None:
            each = "for each one" if row["incremental_cost"] > 0 else "saved for each one given up"
            text += f" That is {number(row['icer'])} {self.money} {each}."
        if comparison.threshold is not None and row["net_benefit"]:
            worth = "better" if row["net_benefit"] > 0 else "worse"
            text += f" At {number(comparison.threshold)} {self.money} each, it is {worth} value than the comparator."
        return text

    def _chance(self, row: Row) -> str:
        if (twin := row.get("same_as")) is None:
            return f"It is the best strategy in {row['probability']:.1%} of draws."
        (first,) = self.rows("comparisons", strategy=twin)
        name = self.label.of("strategy", twin)
        return f"It is the same as {name}, which is the best strategy in {first['probability']:.1%} of draws."

    def _figure(self, row: Row, column: str, unit: str, *, size: bool = False) -> str:
        """With its interval, if it has one. With `size` the sentence carries the sign."""
        value, prefix = row[column] or 0, "" if column == "value" else f"{column}_"
        sign = -1 if size and value < 0 else 1
        text = number(sign * value) + unit
        if row.get(f"{prefix}low") is None:
            return text
        low, high = sorted(sign * row[prefix + end] for end in ("low", "high"))
        return f"{text} ({self.analysis['level']:.0%} interval {number(low)} to {number(high)})"
