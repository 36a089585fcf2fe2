"""The thresholds at which draws are judged, and the row that values certainty at each."""

from typing import Annotated

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.base_case import (
    ComparisonName,
    GroupName,
)
from core.arrays import Floats
from core.economics.acceptability import threshold_grid, with_every_winner
from core.economics.frontier import frontier
from core.model.model import Comparison
from core.results import doc

Thresholds = Annotated[
    list[Annotated[float, Field(ge=0, le=1e100)]] | None,
    Field(
        min_length=1, description="Money per unit of effect. Null: a grid that spans the decision."
    ),
]


def default_thresholds(comparison: Comparison, costs: Floats, effects: Floats) -> list[list[float]]:
    """For each group, from the means as (group, strategy). They share one grid, which spans every frontier's ICERs.

    A group gains a point of its own wherever that grid would step over one of its winners.
    """
    if comparison.record.effect is None:
        return [[0.0]] * len(comparison.groups)
    frontiers = map(frontier, costs.tolist(), (comparison.sign * effects).tolist())
    icers = [[icer for _, icer in standings if icer is not None] for standings in frontiers]
    spent, gained = np.ptp([costs, effects], axis=-1)
    typical = (spent[gained > 0] / gained[gained > 0]).tolist()
    decisive = [icer for in_group in icers for icer in in_group]
    # With no ICER and no threshold, the sizes of the differences set the scale.
    grid = threshold_grid(
        decisive or ([] if comparison.threshold else typical), comparison.threshold
    )
    return [with_every_winner(grid, in_group) for in_group in icers]


Threshold = Annotated[float, doc("The money that one unit of effect is worth.")]


class EvpiRow(TypedDict):
    """The expected value of perfect information."""

    comparison: ComparisonName
    group: GroupName
    threshold: Threshold
    evpi: Annotated[float, doc("In money, on the comparison's basis.")]
