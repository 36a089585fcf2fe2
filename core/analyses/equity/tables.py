"""The columns of the equity analysis's tables."""

from typing import Annotated

from typing_extensions import TypedDict

from core.analyses.shared.base_case import GroupName, StrategyName
from core.economics.inequality import Dominance
from core.results import doc

Aversion = Annotated[float, doc("Aversion to inequality: Atkinson's epsilon, or Kolm's alpha.")]
Quadrant = Annotated[str, doc("`win`, `lose` or `tie` for health, then for equity: `lose_win`.")]
PreferredAbove = Annotated[str, doc("The strategy that is preferred just above it.")]


class DistributionRow(TypedDict):
    """What one group gains and forgoes, against the comparator."""

    group: GroupName
    strategy: StrategyName
    population: Annotated[float, doc("Its people.")]
    baseline: Annotated[float, doc("Their lifetime health per person at baseline.")]
    health_gain: Annotated[float, doc("In total.")]
    opportunity_cost: Annotated[
        float, doc("Its share of the health that the extra cost displaces.")
    ]
    net_health: Annotated[float, doc("The gain less the opportunity cost.")]
    net_health_per_person: Annotated[float, doc("That over its people.")]
    health: Annotated[float, doc("Lifetime health per person under the strategy.")]


class InequalityRow(TypedDict):
    """Inequality under one strategy. The last three are positive when the rich are healthier."""

    strategy: StrategyName
    mean: Annotated[float, doc("Health per person.")]
    gini: Annotated[float | None, doc("Between groups.")]
    concentration_index: Annotated[float | None, doc("Null if all groups share one rank.")]
    sii: Annotated[float | None, doc("The slope index: the fitted gap from poorest to richest.")]
    rii: Annotated[float | None, doc("The slope index over the mean.")]


class WelfareRow(TypedDict):
    """A strategy as judged with one aversion."""

    strategy: StrategyName
    aversion: Aversion
    ede: Annotated[float, doc("Equally distributed equivalent health per person.")]
    inequality: Annotated[float, doc("The Atkinson or Kolm index.")]
    ede_gain: Annotated[float, doc("Over the comparator, for everyone. Above 0 it is preferred.")]
    optimal: Annotated[bool, doc("Whether its `ede` is the highest.")]


class EquityPlaneRow(TypedDict):
    """A point on the equity impact plane."""

    strategy: StrategyName
    aversion: Aversion
    net_health: Annotated[float, doc("Summed over the groups.")]
    equity_impact: Annotated[float, doc("The fall in inequality from the comparator's.")]
    quadrant: Quadrant


class BreakEvenAversionRow(TypedDict):
    """An aversion at which a strategy and the comparator are equally good."""

    strategy: StrategyName
    aversion: Aversion
    weight_ratio: Annotated[float | None, doc("A gain to the first rank against one to the last.")]
    preferred_above: PreferredAbove


class BreakEvenThresholdRow(TypedDict):
    """A threshold at which a strategy and the comparator are equally good."""

    strategy: StrategyName
    aversion: Aversion
    threshold: Annotated[float, doc("The money that displaces one unit of health.")]
    preferred_above: PreferredAbove


class WeightRow(TypedDict):
    """What a small gain to a group is worth."""

    aversion: Aversion
    group: GroupName
    weight: Annotated[float, doc("At baseline, with a population mean of 1.")]


class LorenzRow(TypedDict):
    """A corner of a Lorenz curve."""

    strategy: StrategyName
    group: Annotated[str | None, doc("From the least healthy up; null at the origin.")]
    population_share: Annotated[float, doc("Cumulative.")]
    lorenz: Annotated[float | None, doc("The cumulative share of health.")]
    generalised_lorenz: Annotated[float, doc("That times the mean.")]


class DominanceRow(TypedDict):
    """A strategy's curves against the comparator's."""

    strategy: StrategyName
    lorenz: Annotated[Dominance | None, doc("`dominant` is nowhere below and somewhere above.")]
    generalised_lorenz: Annotated[Dominance, doc("Dominance here holds at every aversion.")]


class QuadrantRow(TypedDict):
    """With `iterations`: how likely a quadrant is. `win_win` improves both health and equity."""

    strategy: StrategyName
    aversion: Aversion
    quadrant: Quadrant
    probability: Annotated[float, doc("The share of draws.")]


class WelfarePsaRow(TypedDict):
    """With `iterations`: the welfare gain over the draws."""

    strategy: StrategyName
    aversion: Aversion
    ede_gain: Annotated[float, doc("The mean.")]
    ede_gain_low: Annotated[float, doc("The lower percentile.")]
    ede_gain_high: Annotated[float, doc("The upper percentile.")]
    probability: Annotated[float, doc("Of having the highest `ede`; ties are split.")]


EQUITY_TABLES = {
    "distribution": DistributionRow,
    "inequality": InequalityRow,
    "welfare": WelfareRow,
    "equity_plane": EquityPlaneRow,
    "break_even_aversion": BreakEvenAversionRow,
    "break_even_threshold": BreakEvenThresholdRow,
    "weights": WeightRow,
    "lorenz": LorenzRow,
    "dominance": DominanceRow,
    "quadrants": QuadrantRow,
    "welfare_psa": WelfarePsaRow,
}
