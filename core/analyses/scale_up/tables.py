"""The columns of the scale-up analysis's tables."""

from typing import Annotated, Literal

from typing_extensions import TypedDict

from core.analyses.shared.base_case import (
    GroupName,
    StrategyName,
)
from core.results import doc

Cost = Annotated[float, doc("In total, over the comparator's.")]
Effect = Annotated[float, doc("The total gain over the comparator.")]
Weighted = Annotated[float, doc("The same with equity weights; without, equal to `effect`.")]


class AllocationRow(TypedDict):
    """One choice in the best plan."""

    group: GroupName
    strategy: StrategyName
    share: Annotated[float, doc("Of the group.")]
    cost: Cost
    effect: Effect
    weight: Annotated[float, doc("The group's equity weight; 1 for the objective `health`.")]


class ExpansionRow(TypedDict):
    """The best plan at one budget."""

    budget: Annotated[float, doc("From the cheapest plan's cost to where more buys nothing.")]
    cost: Cost
    effect: Effect
    weighted_effect: Weighted
    plan: Annotated[
        dict[str, dict[str, float]], doc("Group to strategy to share, but for the comparator.")
    ]


class ObjectiveRow(TypedDict):
    """The best plan for one objective, at your budget."""

    objective: Annotated[Literal["health", "equity"], doc("What the plan maximises.")]
    cost: Cost
    effect: Effect
    weighted_effect: Weighted
    health_forgone: Annotated[float, doc("The effect of the plan for `health`, less this one's.")]
