"""Two parameters over a grid, with the best strategy at each point."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import BASE_TABLES, StrategyName, base_tables, plain
from core.analyses.shared.decision import DecisionOptions, find_decision, with_decision
from core.analyses.shared.levers import (
    Lever,
    Span,
    find_lever,
    lever_warnings,
    with_ends,
)
from core.analyses.shared.moves import Moves
from core.economics.ties import is_best, lead
from core.evaluation.outcomes import base_case
from core.model.model import Model
from core.progress import Progress, share_of
from core.results import doc
from core.scenario.base import Whole


class Axis(Span):
    """One side of the grid."""

    steps: Whole = Field(
        default=11, ge=2, le=10**6, description="How many values, both ends included."
    )


class TwoWayOptions(DecisionOptions):
    """Two-way sensitivity analysis."""

    type: Literal["two_way"] = Field(default="two_way", description="The analysis.")
    x: Axis = Field(description="The first parameter.")
    y: Axis = Field(description="The second parameter.")


class GridRow(TypedDict):
    """One strategy at one point. Its figures are null where the point makes the model invalid."""

    x: Annotated[float, doc("The first parameter's value.")]
    y: Annotated[float, doc("The second parameter's value.")]
    strategy: StrategyName
    incremental_cost: Annotated[float | None, doc("Its cost less the comparator's.")]
    incremental_effect: Annotated[float | None, doc("Its gain over the comparator.")]
    net_benefit: Annotated[float | None, doc("Threshold x gain - incremental cost.")]
    optimal: Annotated[
        bool | None,
        doc("Whether its net benefit is the highest here. A tie goes to the comparator."),
    ]


def resolve(model: Model, options: TwoWayOptions) -> TwoWayOptions:
    axes = {"x": with_ends(model, options.x, "x"), "y": with_ends(model, options.y, "y")}
    return with_decision(model, options).model_copy(update=axes)


def demand(model: Model, options: TwoWayOptions) -> Demand:
    points, moves = options.x.steps * options.y.steps, Moves(model, _levers(model, options))
    moves.need_independent("y")
    return moves.demand(points, points * len(model.strategies))


def run(model: Model, options: TwoWayOptions, progress: Progress) -> Findings:
    base, decision, levers = (
        base_case(model),
        find_decision(model, options),
        _levers(model, options),
    )
    axes = (
        np.linspace(each.low or 0, each.high or 0, each.steps) for each in (options.x, options.y)
    )
    xs, ys = (each.ravel() for each in np.meshgrid(*axes, indexing="ij"))
    moves, settings = Moves(model, levers), np.stack([xs, ys])
    outcomes = moves.evaluate(settings, share_of(progress, 0, 0.9))
    cost, gain = (
        np.where(outcomes.invalid, np.nan, each) for each in decision.cost_and_gain(outcomes)
    )
    comparator, threshold = decision.comparison.comparator, decision.comparison.threshold
    price = np.nan if threshold is None else threshold
    best = is_best(cost, gain, price, comparator).T.tolist()
    gained = gain - (np.nan if decision.comparison.record.effect is None else gain[comparator])
    figures = plain(
        np.stack([cost - cost[comparator], gained, lead(cost, gain, price, comparator)]).T
    )
    rows = [
        {
            "x": x,
            "y": y,
            "strategy": strategy,
            "incremental_cost": dearer,
            "incremental_effect": better,
        }
        | {"net_benefit": benefit, "optimal": None if benefit is None else optimal}
        for x, y, here, flags in zip(plain(xs), plain(ys), figures, best, strict=True)
        for strategy, (dearer, better, benefit), optimal in zip(
            model.strategies, here, flags, strict=True
        )
    ]
    warnings = list(lever_warnings(model, decision.comparison, levers))
    if threshold is None:
        warnings.append("The comparison has no threshold, so no strategy can be called the best.")
    if outcomes.invalid.any():
        why = moves.why(settings, int(outcomes.invalid.argmax()))
        warnings.append(
            f"The model is invalid at {outcomes.invalid.sum():,} of the grid's points. The first: {why}"
        )
    return Findings(base_tables(base) | {"grid": rows}, warnings)


def _levers(model: Model, options: TwoWayOptions) -> list[Lever]:
    return [find_lever(model, each.parameter, "x") for each in (options.x, options.y)]


TWO_WAY = Analysis(
    name="two_way",
    summary="Two parameters over a grid, with the best strategy at each point.",
    options=TwoWayOptions,
    tables={**BASE_TABLES, "grid": GridRow},
    example={
        "study": "sick-sicker",
        "analysis": {"type": "two_way", "x": {"parameter": "cost_a"}, "y": {"parameter": "cost_b"}},
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
