"""A result together with its model, and the group and strategy that it is told about."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from core.analyses.shared.base_case import base_tables
from core.draws import Draws
from core.evaluation.outcomes import base_case
from core.model.model import Comparison, Model
from core.results import Descent, Row
from core.scenario.dimensions import OVERALL
from reports.wording import Labels, printable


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
    def origin(self) -> Descent:
        found: Descent = self.result["provenance"]["origin"]
        return found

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
