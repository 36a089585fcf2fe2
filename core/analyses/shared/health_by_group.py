"""Who has what health under each strategy, once the health forgone elsewhere is shared out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pydantic import Field

from core.analyses.shared.decision import ComparisonOptions, find_comparison
from core.analyses.shared.option_checks import need_effect, need_groups, problem_with
from core.arrays import Flags, Floats
from core.economics.inequality import Index
from core.evaluation.outcomes import Outcomes
from core.evaluation.populations import heads
from core.formulas.graph import Node
from core.formulas.translate import POPULATION
from core.model.model import Model
from core.problems import Problem
from core.scenario.schema import FormulaOrGrid

SHARE_TOLERANCE = 1e-6
FORMULAS = ("baseline", "population", "opportunity_shares")


class BaselineOptions(ComparisonOptions):
    baseline: FormulaOrGrid | None = Field(
        default=None,
        description="Lifetime health per person, in the effect's unit, higher for better.",
    )
    baseline_strategy: str | None = Field(
        default=None, description="Under which people have that health. Null: the comparator."
    )
    population: FormulaOrGrid | None = Field(
        default=None,
        description="Those over whom gains and losses are spread. Null: the scenario's.",
    )
    opportunity_shares: FormulaOrGrid | None = Field(
        default=None, description="Each group's share of the health forgone. Null: by population."
    )
    index: Index = Field(
        default="atkinson", description="Relative inequality, or absolute (`kolm`)."
    )


def baseline_nodes(model: Model, options: BaselineOptions) -> list[Node]:
    """The nodes of `FORMULAS`, to be evaluated as extras. Default shares are made from the people."""
    given = {
        f"/analysis/{name}": each
        for name in FORMULAS
        if (each := getattr(options, name)) is not None
    }
    nodes = dict(zip(given, model.compile_formulas(given), strict=True))
    return [nodes.get(f"/analysis/{name}", model.scope.node(POPULATION)) for name in FORMULAS]


@dataclass(frozen=True)
class HealthByGroup:
    """Arrays are (group, strategy, draw), over the groups in the total, by name."""

    outcomes: Outcomes
    options: BaselineOptions
    threshold: float

    @cached_property
    def positions(self) -> list[int]:
        need_groups(self.outcomes.model, 2)
        return list(self.outcomes.model.dimensions["group"].summed.tolist())

    @cached_property
    def groups(self) -> list[str]:
        return [self.outcomes.model.groups[position] for position in self.positions]

    @cached_property
    def reference(self) -> int:
        return self.outcomes.model.strategies.index(self.options.baseline_strategy or "")

    @cached_property
    def comparator(self) -> int:
        return find_comparison(self.outcomes.model, self.options.comparison).comparator

    @cached_property
    def baseline(self) -> Floats:
        return self._extra(0)

    @cached_property
    def people(self) -> Floats:
        if self.options.population is not None:
            return self._extra(1)
        return np.asarray(
            self._extra(1) * heads(self.outcomes.model)[self.reference][self.positions, None]
        )

    @cached_property
    def shares(self) -> Floats:
        return np.asarray(self.people / self.people.sum(axis=0))

    @property
    def mean_baseline(self) -> float:
        """Of the base case. Kolm's aversion is per unit of health, so its defaults are over this."""
        return float((self.shares * self.baseline).sum())

    @cached_property
    def opportunity_shares(self) -> Floats:
        return self.shares if self.options.opportunity_shares is None else self._extra(2)

    def gain(self, over: int) -> Floats:
        effect = self._totals[1]
        return effect - effect[:, over, None]

    def opportunity_cost(self, over: int, threshold: float | None = None) -> Floats:
        cost = self._totals[0]
        return np.asarray(
            self.opportunity_shares * (cost - cost[over]) / (threshold or self.threshold)
        )

    def health_at(self, threshold: float) -> Floats:
        net = self.gain(self.reference) - self.opportunity_cost(self.reference, threshold)
        return self.baseline + net / self.people

    @cached_property
    def health(self) -> Floats:
        return self.health_at(self.threshold)

    def invalid(self) -> Flags:
        """For each draw."""
        return np.asarray(np.any([wrong.any(axis=(0, 1)) for *_, wrong in self._faults()], axis=0))

    def problems(self, draw: int = 0) -> list[Problem]:
        for option, fault, values, wrong in self._faults():
            if wrong[..., draw].any():
                group, strategy = np.argwhere(wrong[..., draw])[0]
                name = self.outcomes.model.strategies[
                    strategy if wrong.shape[1] > 1 else self.reference
                ]
                place = f"for group '{self.groups[group]}' " * (len(wrong) > 1) + f"under '{name}'"
                return [
                    problem_with(
                        option, fault.format(f"{values[group, strategy, draw]:.9g} {place}")
                    )
                ]
        return []

    def _faults(self) -> Iterator[tuple[str, str, Floats, Flags]]:
        people, shares, baseline = self.people, self.opportunity_shares, self.baseline
        yield "population", "The population is {}. It must be above 0.", people, ~(people > 0)
        yield "opportunity_shares", "The share is {}. It must be 0 or more.", shares, ~(shares >= 0)
        total = shares.sum(axis=0, keepdims=True)
        unsummed = "The shares sum to {}. They must sum to 1, and are not rescaled."
        yield "opportunity_shares", unsummed, total, abs(total - 1) > SHARE_TOLERANCE
        yield (
            "baseline",
            "The baseline is {}. Look for a division by zero.",
            baseline,
            np.isnan(baseline),
        )
        if self.options.index == "atkinson":
            needs = "but 'atkinson' needs it above 0."
            yield (
                "baseline",
                f"The baseline is {{}}, {needs} Use the index 'kolm'.",
                baseline,
                baseline <= 0,
            )
            mend = "Spread the losses over a larger 'population', or use the index 'kolm'."
            yield "population", f"Health is {{}}, {needs} {mend}", self.health, ~(self.health > 0)

    def _extra(self, which: int) -> Floats:
        return np.asarray(self.outcomes.extras[which][self.reference][self.positions, None])

    @cached_property
    def _totals(self) -> tuple[Floats, Floats]:
        """The overall cost as (strategy, draw), and each group's effect, higher for better."""
        comparison = find_comparison(self.outcomes.model, self.options.comparison)
        effect = self.outcomes.totals(need_effect(comparison)).swapaxes(0, 1)[self.positions]
        return self.outcomes.totals(comparison.record.cost)[:, -1], comparison.sign * effect
