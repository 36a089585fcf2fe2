"""The table `differences`: every outcome of each strategy, less the comparator's."""

from functools import partial
from typing import Annotated

import numpy as np
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Demand
from core.analyses.shared.base_case import (
    WORK_OF_A_ROW,
    Elements,
    GroupName,
    OutcomeName,
    StrategyName,
    outcome_rows,
)
from core.arrays import Floats
from core.economics.series import sides_of
from core.economics.summaries import joined, mean_of, summarise
from core.economics.ties import without_rounding
from core.evaluation.outcomes import Outcomes
from core.model.model import Model
from core.results import Row, doc

Columns = dict[str, Floats | None]


class DifferenceRow(TypedDict):
    """An outcome under one strategy, less the same under the comparator. What is averted is negative."""

    group: GroupName
    strategy: StrategyName
    outcome: OutcomeName
    by: Elements
    comparator: Annotated[str, doc("The first comparison's, or else the first strategy.")]
    value: Annotated[float | None, doc("Per person.")]
    total: Annotated[float | None, doc("Of the totals; null if the outcome is not additive.")]
    percent: Annotated[
        float | None,
        doc(
            "Of the comparator's figure, on the first comparison's basis: -25 is a quarter less. Null if that is 0."
        ),
    ]


class PsaDifferenceRow(DifferenceRow):
    """The same over the draws, taken draw by draw. `value` and `total` are means."""

    low: Annotated[float | None, doc("The lower percentile of `value`, by the option `level`.")]
    high: Annotated[float | None, doc("Its upper percentile.")]
    total_low: Annotated[float | None, doc("The lower percentile of `total`.")]
    total_high: Annotated[float | None, doc("Its upper percentile.")]


def differences_demand(model: Model) -> Demand:
    """Its rows are left out of the count, so that no job that fitted `max_rows` has ceased to."""
    return Demand(work=model.outcome_size * WORK_OF_A_ROW)


def difference_rows(
    outcomes: Outcomes, level: float | None = None, *, compiled: bool = False
) -> list[Row]:
    """With `level` they have intervals."""
    model = outcomes.model
    comparator = model.strategies[model.comparator]
    if not (others := [each for each in model.strategies if each != comparator]):
        return []
    columns = {name: _columns(outcomes, name, level, compiled) for name in model.outcomes}
    return outcome_rows(model, columns, others, {"comparator": comparator})


def _columns(outcomes: Outcomes, name: str, level: float | None, compiled: bool) -> Columns:
    model, values, people = outcomes.model, outcomes.values[name], outcomes.population
    figures = partial(_figures, comparator=model.comparator, level=level, compiled=compiled)
    value, base = figures(values)
    total, basis = None, value
    if model.outcomes[name].record.additive:
        if people.shape[-1] == 1 and (people == people[0]).all():
            total = value * people[0, :, 0]
        else:
            total, total_base = joined(map(figures, outcomes.totals_in_pieces(name)))
            first = next(iter(model.comparisons.values()), None)
            if first and first.record.basis == "total":
                basis, base = total, total_base
    totals = [None] * 3 if total is None else list(total)
    columns = {"value": value[0], "total": totals[0], "percent": 100 * basis[0] / abs(base)}
    if level is None:
        return columns
    ends = (*value[1:], *totals[1:])
    return columns | dict(zip(("low", "high", "total_low", "total_high"), ends, strict=True))


def _figures(
    draws: Floats, comparator: int, level: float | None, compiled: bool
) -> tuple[Floats, Floats]:
    """The differences' mean and perhaps their two percentiles, stacked; and the comparator's mean."""
    base = draws[..., comparator : comparator + 1, :, :]
    if level is None:
        differences = without_rounding(np.delete(draws, comparator, -3) - base, base)
        return differences[None, ..., 0], base[..., 0]
    summaries = (
        summarise(draws[..., side, :, :], level, less=base, compiled=compiled)
        for side in sides_of(comparator, draws.shape[-3])
    )
    stacked = [np.stack([each.mean, each.low, each.high]) for each in summaries]
    usual = mean_of(base, compiled=compiled)
    return without_rounding(np.concatenate(stacked, axis=-2), usual), usual
