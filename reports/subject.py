"""A result together with its model, and the comparison, group and strategy that it is told about."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from core.analyses.shared.base_case import comparison_rows
from core.draws import Draws
from core.evaluation.outcomes import base_case
from core.evaluation.populations import counts_heads, heads
from core.model.model import Comparison, Model
from core.progress import no_progress
from core.results import Descent, Row
from core.runs import prepare
from core.scenario.dimensions import OVERALL
from reports.packages import Offer, offer_to
from reports.words.labels import Labels

FOR_ALL_GROUPS = ("audit", "equity", "league", "scale_up")
"""Analyses that are about the groups together, whichever one the view names."""

Elements = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Subject:
    model: Model
    result: Mapping[str, Any]
    request: Mapping[str, Any] = field(default_factory=dict)
    """The job's body. Its `view` may also name a comparison."""
    draws: Draws | None = None
    """The first of them."""
    day: date = field(default_factory=date.today)
    """When it was run."""

    @cached_property
    def label(self) -> Labels:
        return Labels(self.model, self._offer.labels if self._offer else {})

    @property
    def analysis(self) -> dict[str, Any]:
        found: dict[str, Any] = self.result["provenance"]["analysis"]
        return found

    @property
    def origin(self) -> Descent:
        found: Descent = self.result["provenance"]["origin"]
        return found

    @property
    def view(self) -> dict[str, Any]:
        return self.request.get("view") or {}

    @property
    def is_about_outcomes(self) -> bool:
        """Whether a plain run is asked what changes, and not what is best."""
        return self.view.get("about") == "outcomes" and self.analysis["type"] == "deterministic"

    @cached_property
    def comparison(self) -> Comparison | None:
        comparisons = self.model.comparisons
        wished = (self.analysis.get("comparison"), self.view.get("comparison"), *comparisons)
        return next((comparisons[name] for name in wished if name in comparisons), None)

    @cached_property
    def group(self) -> str:
        groups = self.comparison.groups if self.comparison else self.model.groups
        wished = (
            self.analysis.get("group"),
            self.view.get("group"),
            self.model.scenario.presentation.group,
            OVERALL,
            groups[0],
        )
        return str(next(each for each in wished if each in groups))

    @property
    def comparator(self) -> str:
        return self.comparison.record.comparator if self.comparison else self.model.strategies[0]

    @property
    def chosen(self) -> str | None:
        """The strategy that the view or the scenario asks about, if that is not the comparator."""
        wished = (self.view.get("strategy"), self.model.scenario.presentation.strategy)
        return next(
            (each for each in wished if each in self.strategies and each != self.comparator),
            None,
        )

    @cached_property
    def in_totals(self) -> bool:
        """Wherever there is a population, unless its size differs by strategy and is meant not to count."""
        if self.comparison and self.comparison.record.basis == "total":
            return True
        if self.model.scenario.population == 1 and not counts_heads(self.model):
            return False
        if self.comparison is None:
            return True
        record, people = self.comparison.record, self._population
        is_additive = all(
            self.model.outcomes[name].record.additive
            for name in filter(None, (record.cost, record.effect))
        )
        return is_additive and bool((people == people[0]).all())

    def scale(self, group: str | None = None) -> float:
        """Turns a figure on the comparison's basis into the one that is told."""
        if not self.in_totals or (self.comparison and self.comparison.record.basis == "total"):
            return 1.0
        return self.people(self.comparator, group)

    def people(self, strategy: str, group: str | None = None) -> float:
        return float(
            self._population[
                self.model.strategies.index(strategy), self._places[group or self.group]
            ]
        )

    def head_count(self, strategy: str, group: str | None = None) -> float:
        """As `people`, but with all whom `start` counts."""
        groups, place = self.model.dimensions["group"], self._places[group or self.group]
        counts = (self._population[:, : len(groups)] * heads(self.model)[..., 0])[
            self.model.strategies.index(strategy)
        ]
        return float(counts[place] if place < len(groups) else counts[groups.summed].sum())

    def rerun(
        self, analysis: Mapping[str, Any], *, quickly: bool = True, **edits: Any
    ) -> "Subject":
        """Another run of the same model, in the same view. `quickly` refuses what a preview would."""
        document = {key: part for key, part in self.model.document.items() if key != "origin"}
        run = prepare(
            document, analysis=analysis, limits=self.model.limits, preview=quickly, **edits
        )
        with np.errstate(all="ignore"):
            tables = run.kind.run(run.model, run.options, no_progress).tables
        provenance = {**self.result["provenance"], "analysis": run.analysis}
        view = self.view | {
            "comparison": self.comparison and self.comparison.name,
            "group": self.group,
        }
        result = {"tables": tables, "warnings": [], "provenance": provenance}
        return Subject(run.model, result, {"view": view}, day=self.day)

    def table(self, name: str) -> list[Row]:
        """Empty if the job is older than the table."""
        return list(self.result["tables"].get(name, ()))

    def rows(self, table: str, group: str | None = None, **where: Any) -> list[Row]:
        """Those of this comparison and group, and of the base case unless a `variant` is given."""
        wanted = {"comparison": self.comparison and self.comparison.name, "variant": None} | where
        by_group = self._by_group(table)
        rows = by_group.get(group or self.group, by_group.get(None, []))
        return [
            row
            for row in (rows if table == "outcomes" else self._as_offered(rows, group))
            if all(row.get(key, value) == value for key, value in wanted.items())
        ]

    def base_value(
        self, outcome: str, strategy: str, group: str | None = None, by: Elements = ()
    ) -> float | None:
        """Per person, in the base case, whatever the analysis."""
        row = self._outcomes(group or self.group).get((outcome, strategy, by))
        return None if row is None else row.get("base", row["value"])

    def told(
        self, outcome: str, strategy: str, group: str | None = None, by: Elements = ()
    ) -> float | None:
        """In the base case, as a total if the answer speaks in those."""
        value = self.base_value(outcome, strategy, group, by)
        if value is None or not self.is_total(outcome):
            return value
        return value * self.people(strategy, group)

    def is_total(self, outcome: str) -> bool:
        is_summed = outcome not in self.model.scenario.presentation.per_person
        return self.in_totals and is_summed and self.model.outcomes[outcome].record.additive

    def elements(self, outcome: str, group: str | None = None) -> list[Elements]:
        """Each combination of the dimensions that it keeps. Empty if it has no row in this group."""
        keys = self._outcomes(group or self.group)
        return [by for name, strategy, by in keys if (name, strategy) == (outcome, self.comparator)]

    def base_comparisons(self, group: str | None = None) -> list[Row]:
        """A PSA stores the means of its draws, so its base case is worked out from its outcomes."""
        group, comparison = group or self.group, self.comparison
        if comparison is None or self.analysis["type"] != "psa":
            return self.rows("comparisons", group)

        def figures(outcome: str | None) -> list[float]:
            return [
                (self.base_value(outcome, each, group) or 0 if outcome else 0)
                * (self.people(each, group) if comparison.record.basis == "total" else 1)
                for each in self.model.strategies
            ]

        cost, effect = figures(comparison.record.cost), figures(comparison.record.effect)
        return self._as_offered(comparison_rows(self.model, comparison, group, cost, effect), group)

    @property
    def strategies(self) -> list[str]:
        """Those to show."""
        return [self.comparator, self._offer.widest] if self._offer else self.model.strategies

    @cached_property
    def _offer(self) -> Offer | None:
        is_local = self.group != OVERALL and self.analysis["type"] not in FOR_ALL_GROUPS
        label, comparison = self.model.scenario.presentation.offer, self.comparison
        if not (label and comparison and is_local) or self.view.get("strategy"):
            return None
        outcomes = list(filter(None, (comparison.record.cost, comparison.record.effect)))
        figures = {
            group: {
                each: tuple(self.base_value(name, each, group) for name in outcomes)
                for each in self.model.strategies
            }
            for group in comparison.groups
        }
        return offer_to(
            self.group,
            figures,
            self.comparator,
            (Labels(self.model).of("strategy", self.comparator), label),
        )

    def _as_offered(self, rows: list[Row], group: str | None) -> list[Row]:
        return self._offer.rows(rows) if self._offer and group in (None, self.group) else rows

    @cached_property
    def _population(self) -> Any:
        return base_case(self.model).population[..., 0]

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.model.groups)}

    @cached_property
    def reruns(self) -> dict[str, "Subject"]:
        """For callers to keep them in, as a table and its chart need the same one."""
        return {}

    @cached_property
    def _indexes(self) -> dict[Any, Any]:
        """A result may have a million rows, and a chart asks for every group's."""
        return {}

    def _by_group(self, table: str) -> dict[str | None, list[Row]]:
        if table not in self._indexes:
            found = self._indexes[table] = defaultdict(list)
            for row in self.result["tables"].get(table, ()):
                found[row.get("group")].append(row)
        index: dict[str | None, list[Row]] = self._indexes[table]
        return index

    def _outcomes(self, group: str) -> dict[tuple[str, str, Elements], Row]:
        if ("outcomes", group) not in self._indexes:
            rows, groups = self.rows("outcomes", group), self.model.dimensions["group"]
            if group == OVERALL and len(groups.summed) == 1:  # an index has no row for the total
                rows = [*self.rows("outcomes", groups.names[groups.summed[0]]), *rows]
            self._indexes["outcomes", group] = {
                (row["outcome"], row["strategy"], tuple(row["by"].items())): row for row in rows
            }
        found: dict[tuple[str, str, Elements], Row] = self._indexes["outcomes", group]
        return found
