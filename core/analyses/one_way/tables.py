"""The columns of the one-way analysis's tables."""

from typing import Annotated

from typing_extensions import TypedDict

from core.analyses.shared.base_case import StrategyName
from core.analyses.shared.levers import EndsFrom
from core.economics.frontier import Verdict
from core.results import doc

Low = Annotated[float | None, doc("With the parameter at its low end.")]
High = Annotated[float | None, doc("With the parameter at its high end.")]
LeverName = Annotated[str, doc("A cell's address, or a grid that moves together.")]


class TornadoRow(TypedDict):
    """One parameter's bar for one strategy. `outcome_` is the option's outcome, less the comparator's."""

    parameter: LeverName
    strategy: StrategyName
    low: Annotated[float | None, doc("Its low end; null for a grid, whose cells have their own.")]
    high: Annotated[float | None, doc("Its high end; null for a grid.")]
    incremental_cost_low: Low
    incremental_cost_high: High
    incremental_effect_low: Low
    incremental_effect_high: High
    icer_low: Low
    icer_high: High
    verdict_low: Annotated[Verdict | None, doc("With the parameter at its low end.")]
    verdict_high: Annotated[Verdict | None, doc("With the parameter at its high end.")]
    net_benefit_low: Low
    net_benefit_high: High
    outcome_low: Low
    outcome_high: High
    swing: Annotated[float | None, doc("The bar's width, which spans both ends and the base case.")]
    error: Annotated[str | None, doc("Why an end makes the model invalid, if one does.")]
    ends_from: Annotated[
        EndsFrom,
        doc(
            "Its range; the 2.5% and 97.5% points of its distribution or sample; or 1.96 `se` each way."
        ),
    ]


class CurveRow(TypedDict):
    """One strategy at one value of a parameter. Its figures are null if that value is invalid."""

    parameter: LeverName
    value: Annotated[float, doc("The parameter's value; for a grid, 0 is all low and 1 all high.")]
    strategy: StrategyName
    cost: Annotated[float | None, doc("Per person, or the total, by the comparison's `basis`.")]
    effect: Annotated[float | None, doc("On the same basis.")]
    incremental_cost: Annotated[float | None, doc("Its cost less the comparator's.")]
    incremental_effect: Annotated[float | None, doc("Its gain over the comparator.")]
    icer: Annotated[float | None, doc("Cost per unit gained, where one is traded for the other.")]
    verdict: Annotated[Verdict | None, doc("How it stands to the comparator.")]
    net_benefit: Annotated[float | None, doc("Threshold x gain - incremental cost.")]
    outcome: Annotated[float | None, doc("The option's outcome, less the comparator's.")]


class LeftOutRow(TypedDict):
    """An input that has no bar, since nothing says how far it could move."""

    parameter: Annotated[str, doc("A parameter, or one cell of a grid whose others have bars.")]
