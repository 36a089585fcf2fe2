"""What each group could be given, and a plan over those choices as the rows of tables."""

from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from core.analyses.shared.base_case import plain
from core.analyses.shared.option_checks import need_effect
from core.arrays import Floats
from core.economics.allocation import Menu
from core.economics.frontier import SAME
from core.economics.ties import precedence
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison
from core.results import Row


class Choices:
    """Its arrays are (group, strategy), as is a plan's `shares`."""

    def __init__(
        self,
        base: Outcomes,
        comparison: Comparison,
        weights: Mapping[str, float],
        fixed: Mapping[str, str],
        exclude: Collection[str],
    ) -> None:
        model, record = base.model, comparison.record
        by_name = model.dimensions["group"].summed.tolist()
        self._positions = [at for at in by_name if model.groups[at] not in exclude]
        # The comparator goes first, so that it is kept where another strategy is just the same.
        order = precedence(model.strategies, comparison.comparator)

        def over_comparator(outcome: str) -> Floats:
            totals: Floats = base.totals(outcome)[:, self._positions, 0].T[:, order]
            same = np.isclose(
                totals, totals[:, :1], rtol=SAME, atol=0
            )  # so that noise buys nothing
            return np.where(same, 0, totals - totals[:, :1])

        self.groups = [model.groups[at] for at in self._positions]
        self.strategies = [model.strategies[at] for at in order]
        self.cost = over_comparator(record.cost)
        self.effect = comparison.sign * over_comparator(need_effect(comparison))
        self.weights = np.array([[weights.get(group, 1.0)] for group in self.groups])
        self.allowed = np.array(
            [[fixed.get(group, each) == each for each in self.strategies] for group in self.groups]
        )

    @cached_property
    def weighted(self) -> Menu:
        return Menu(self.cost, self.weights * self.effect, self.allowed)

    @property
    def unweighted(self) -> Menu:
        return Menu(self.cost, self.effect, self.allowed)

    def expansion_row(self, budget: float, shares: Floats) -> Row:
        plan: dict[str, dict[str, float]] = {}
        for group, strategy in self._taken(shares):
            if strategy > 0:
                in_group = plan.setdefault(self.groups[group], {})
                in_group[self.strategies[strategy]] = plain(shares[group, strategy])
        return {"budget": budget, **self._sums(shares), "plan": plan}

    def allocation_rows(self, shares: Floats) -> list[Row]:
        return [
            {
                "group": self.groups[group],
                "strategy": self.strategies[strategy],
                "share": plain(shares[group, strategy]),
                "cost": plain(shares[group, strategy] * self.cost[group, strategy]),
                "effect": plain(shares[group, strategy] * self.effect[group, strategy]),
                "weight": plain(self.weights[group, 0]),
            }
            for group, strategy in self._taken(shares)
        ]

    def objective_rows(self, plans: Mapping[str, Floats]) -> list[Row]:
        """`plans` has the shares for each objective, of which one is `health`."""
        return [
            {
                "objective": objective,
                **self._sums(shares),
                "health_forgone": plain(((plans["health"] - shares) * self.effect).sum()),
            }
            for objective, shares in plans.items()
        ]

    def _sums(self, shares: Floats) -> Row:
        figures = {"cost": self.cost, "effect": self.effect, "weighted_effect": self.weighted.gain}
        return {name: plain((shares * each).sum()) for name, each in figures.items()}

    def _taken(self, shares: Floats) -> list[list[int]]:
        """Each (group, strategy) that the plan has, in the scenario's order of groups."""
        return sorted(np.argwhere(shares > 0).tolist(), key=lambda pair: self._positions[pair[0]])
