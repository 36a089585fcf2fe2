"""The columns of a PSA's tables."""

from typing import Annotated

from typing_extensions import TypedDict

from core.analyses.shared.base_case import (
    ComparisonName,
    ComparisonRow,
    GroupName,
    OutcomeFigures,
    StrategyName,
)
from core.analyses.shared.differences import PsaDifferenceRow
from core.analyses.shared.willingness_to_pay import EvpiRow, Threshold
from core.results import doc

Low = Annotated[float, doc("The lower percentile of the draws, by the option `level`.")]
High = Annotated[float, doc("The upper percentile of the draws, by the option `level`.")]
Error = Annotated[float | None, doc("The standard error of that mean; null with one draw.")]


class PsaOutcomeRow(OutcomeFigures):
    """An outcome over the draws. `value` and `total` are means."""

    base: Annotated[float, doc("Its value in the base case.")]
    sd: Annotated[float | None, doc("The standard deviation of its value; null with one draw.")]
    low: Low
    high: High
    mc_error: Annotated[float | None, doc("The standard error of `value`, from the draws' number.")]
    total_low: Annotated[float | None, doc("The lower percentile of its total.")]
    total_high: Annotated[float | None, doc("The upper percentile of its total.")]


class PsaComparisonRow(ComparisonRow):
    """A comparison of the means. Its ICER is a ratio of means, never a mean of ratios."""

    incremental_cost_low: Low
    incremental_cost_high: High
    incremental_effect_low: Annotated[
        float | None, doc("The lower percentile; null for costs alone.")
    ]
    incremental_effect_high: Annotated[
        float | None, doc("The upper percentile; null for costs alone.")
    ]
    net_benefit_low: Annotated[float | None, doc("The lower percentile; null with no threshold.")]
    net_benefit_high: Annotated[float | None, doc("The upper percentile; null with no threshold.")]
    probability: Annotated[
        float | None, doc("Of having the highest net benefit at the threshold; null with none.")
    ]
    same_as: Annotated[
        str | None,
        doc("A strategy that it equals in every draw. That one has their whole `probability`."),
    ]


class CeacRow(TypedDict):
    """A point on a cost-effectiveness acceptability curve."""

    comparison: ComparisonName
    group: GroupName
    threshold: Threshold
    strategy: StrategyName
    probability: Annotated[
        float, doc("Of having the highest net benefit. A tie goes to the comparator.")
    ]
    optimal: Annotated[
        bool,
        doc(
            "Whether its mean net benefit is the highest. Of twins, just the one that has their chance."
        ),
    ]
    beats_comparator: Annotated[
        float, doc("The chance that its net benefit is above the comparator's.")
    ]


class ConvergenceRow(TypedDict):
    """Running means against the comparator, to judge whether there are enough draws."""

    comparison: ComparisonName
    group: GroupName
    strategy: StrategyName
    iterations: Annotated[int, doc("How many draws the means are of.")]
    incremental_cost: Annotated[float, doc("The mean so far.")]
    incremental_cost_error: Error
    incremental_effect: Annotated[float | None, doc("The mean so far; null for costs alone.")]
    incremental_effect_error: Error
    net_benefit: Annotated[float | None, doc("The mean so far; null with no threshold.")]
    net_benefit_error: Error


PSA_TABLES = {
    "outcomes": PsaOutcomeRow,
    "comparisons": PsaComparisonRow,
    "differences": PsaDifferenceRow,
    "ceac": CeacRow,
    "evpi": EvpiRow,
    "convergence": ConvergenceRow,
}
