"""The decision that an analysis judges: one comparison, in one group."""

from dataclasses import dataclass
from typing import TypeVar

from pydantic import Field

from core.analyses.shared.analysis import Options
from core.analyses.shared.option_checks import problem_with, unknown_names
from core.arrays import Floats
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison, Model
from core.problems import refuse
from core.scenario.dimensions import OVERALL


class ComparisonOptions(Options):
    comparison: str | None = Field(default=None, description="Null: the scenario's first.")


class DecisionOptions(ComparisonOptions):
    group: str | None = Field(default=None, description="Null: `overall`, or else the first.")


DecisionT = TypeVar("DecisionT", bound=DecisionOptions)


@dataclass(frozen=True)
class Decision:
    model: Model
    comparison: Comparison
    group: int

    @property
    def challengers(self) -> list[int]:
        """Every strategy but the comparator."""
        return [at for at in range(len(self.model.strategies)) if at != self.comparison.comparator]

    def cost_and_gain(self, outcomes: Outcomes) -> tuple[Floats, Floats]:
        """Each as (strategy, draw)."""
        cost, effect = outcomes.cost_and_effect(self.comparison, self.group)
        return cost, self.comparison.sign * effect


def find_comparison(model: Model, name: str | None) -> Comparison:
    if not model.comparisons:
        refuse(
            [
                problem_with(
                    "comparison", "This analysis needs one: add 'comparisons' to the scenario."
                )
            ]
        )
    refuse(unknown_names("comparison", [name], model.comparisons, "comparison"))
    return next(iter(model.comparisons.values())) if name is None else model.comparisons[name]


def find_group(groups: list[str], name: str | None) -> str:
    refuse(unknown_names("group", [name], groups, "group"))
    return name if name is not None else OVERALL if OVERALL in groups else groups[0]


def find_decision(model: Model, options: DecisionOptions) -> Decision:
    comparison = find_comparison(model, options.comparison)
    return Decision(
        model, comparison, comparison.groups.index(find_group(comparison.groups, options.group))
    )


def with_decision(model: Model, options: DecisionT) -> DecisionT:
    """The options with their comparison and group filled in."""
    decision = find_decision(model, options)
    group = decision.comparison.groups[decision.group]
    return options.model_copy(update={"comparison": decision.comparison.name, "group": group})
