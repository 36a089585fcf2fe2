"""The values of a parameter at which a strategy breaks even with the comparator."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import BASE_TABLES, StrategyName, base_tables
from core.analyses.shared.decision import (
    DecisionOptions,
    find_decision,
    need_threshold,
    problem_with,
    unknown_names,
    with_decision,
)
from core.analyses.shared.levers import Span, batch_demand, find_lever, lever_warnings, with_ends
from core.arrays import Floats
from core.evaluation.outcomes import base_case
from core.evaluation.what_if import WhatIf
from core.model.model import Model
from core.problems import refuse
from core.progress import Progress, share_of
from core.results import doc

SCAN, PIECES, MOST_REFINED = 1000, 16, 200
ROUNDS, ROUNDS_FOR_DIPS = 100, 9
ROUNDING, PRECISION, JUMP = 1e-14, 1e-13, 1e-6


class ThresholdOptions(DecisionOptions, Span):
    """Threshold analysis of one parameter."""

    type: Literal["threshold"] = Field(default="threshold", description="The analysis.")
    strategy: str | None = Field(default=None, description="Null: each but the comparator.")
    target: Literal["net_benefit", "cost"] = Field(
        default="net_benefit", description="What is to equal the comparator's."
    )


class BreakEvenRow(TypedDict):
    """One crossing."""

    parameter: Annotated[str, doc("The parameter that was moved.")]
    strategy: StrategyName
    value: Annotated[float, doc("Its value at the crossing.")]
    preferred_above: Annotated[str, doc("The strategy that is better, or cheaper, just above it.")]


def resolve(model: Model, options: ThresholdOptions) -> ThresholdOptions:
    refuse(unknown_names("strategy", [options.strategy], model.strategies, "strategy"))
    if options.strategy == find_decision(model, options).comparison.record.comparator:
        refuse([problem_with("strategy", "That is the comparator. Choose another strategy.")])
    if options.target == "net_benefit":
        need_threshold(find_decision(model, options).comparison, ", or set 'target' to 'cost'")
    return with_ends(model, with_decision(model, options), "", smooth=True)


def demand(model: Model, options: ThresholdOptions) -> Demand:
    cells = find_lever(model, options.parameter, "parameter").cells
    return batch_demand(model, cells, SCAN, batches=2 * len(model.strategies))


def run(model: Model, options: ThresholdOptions, progress: Progress) -> Findings:
    base, decision = base_case(model), find_decision(model, options)
    lever, comparison = find_lever(model, options.parameter, "parameter"), decision.comparison
    what_if, comparator = WhatIf(model, lever.cells), comparison.record.comparator
    price = (comparison.threshold or 0) if options.target == "net_benefit" else 0
    low, high = options.low or 0, options.high or 0
    strategies = (
        decision.challengers
        if options.strategy is None
        else [model.strategies.index(options.strategy)]
    )
    rows, warnings = [], list(lever_warnings(model, comparison, [lever]))
    for done, strategy in enumerate(strategies):
        name, stalled = (
            model.strategies[strategy],
            share_of(progress, *[done / len(strategies)] * 2),
        )

        def advantage(
            settings: Floats, strategy: int = strategy, stalled: Progress = stalled
        ) -> Floats:
            outcomes = what_if.evaluate(lever.values(settings), stalled)
            cost, gain = (
                each[[strategy, comparison.comparator]] for each in decision.cost_and_gain(outcomes)
            )
            ahead = price * (gain[0] - gain[1]) - (cost[0] - cost[1])
            ahead[abs(ahead) <= ROUNDING * (price * abs(gain) + abs(cost)).max(axis=0)] = 0
            return np.where(outcomes.invalid, np.nan, ahead)

        points, values = _scan(advantage, low, high)
        found = _crossings(points, signs := np.sign(values))
        warnings += [
            f"At {value:g}, '{name}' jumps past '{comparator}' without the two being equal."
            for value, _ in found
            if _is_jump(points, values, value)
        ]
        rows += [
            {
                "parameter": lever.name,
                "strategy": name,
                "value": value,
                "preferred_above": name if rises else comparator,
            }
            for value, rises in found
        ]
        if (invalid := points[np.isnan(signs)]).size:
            why = what_if.why(lever.values(invalid[:1])[:, 0])
            between = f"between {invalid[0]:g} and {invalid[-1]:g}"
            warnings.append(f"Values {between} make the model invalid, and were passed over: {why}")
        if not found:
            ahead = (
                f"'{name if np.nansum(signs) > 0 else comparator}' is ahead"
                if np.nansum(signs)
                else "neither is ahead"
            )
            warnings.append(
                f"'{name}' and '{comparator}' do not cross from {low:g} to {high:g}: {ahead}."
            )
    return Findings(base_tables(base) | {"break_even": rows}, warnings)


def _scan(function: Callable[[Floats], Floats], low: float, high: float) -> tuple[Floats, Floats]:
    """Points and the function's values: even at first, then ever finer where the sign changes.

    It also closes in on the edge of each invalid stretch, and on each dip towards zero, which may
    hide two crossings between two points.
    """
    points = np.linspace(low, high, SCAN + 1)
    values = function(points)
    for done in range(ROUNDS):
        signs, sizes = np.sign(values), np.pad(abs(values), 1, constant_values=np.inf)
        dips = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:])
        dips &= done < ROUNDS_FOR_DIPS
        wide = np.diff(points) > PRECISION * abs(points[1:])
        changes = np.flatnonzero(((abs(np.diff(signs)) > 0) | np.diff(np.isnan(values))) & wide)
        gaps = np.r_[changes, np.flatnonzero(dips[:-1] | dips[1:])[:MOST_REFINED]]
        finer = np.setdiff1d(np.linspace(points[gaps], points[gaps + 1], PIECES + 1)[1:-1], points)
        if not finer.size or finer.size > 2 * PIECES * SCAN:
            break
        order = np.argsort(points := np.r_[points, finer])
        points, values = points[order], np.r_[values, function(finer)][order]
    return points, values


def _is_jump(points: Floats, values: Floats, at: float) -> bool:
    """Whether the function is far from 0 even there, beside what it is a little way off."""
    nearest, apart = abs(points - at).argmin(), abs(points - at) > abs(at) / SCAN
    return bool(abs(values[nearest]) > JUMP * np.nanmedian(abs(values[apart])))


def _crossings(points: Floats, signs: Floats) -> list[tuple[float, bool]]:
    """Each crossing, and whether the function rises there. None is taken across an invalid point."""
    decided = np.flatnonzero(signs != 0)
    found = [
        (float(points[before] + points[after]) / 2, bool(signs[after] > 0))
        for before, after in pairwise(decided)
        if signs[before] == -signs[after]
    ]
    if decided.size and signs[0] == 0 and abs(signs[decided[0]]) == 1:
        found.insert(0, (float(points[decided[0] - 1]), bool(signs[decided[0]] > 0)))
    if decided.size and signs[-1] == 0 and abs(signs[decided[-1]]) == 1:
        found.append((float(points[decided[-1] + 1]), bool(signs[decided[-1]] < 0)))
    return found


THRESHOLD = Analysis(
    name="threshold",
    summary="Every value of a parameter at which a strategy breaks even.",
    options=ThresholdOptions,
    tables={**BASE_TABLES, "break_even": BreakEvenRow},
    example={
        "study": "sick-sicker",
        "analysis": {"type": "threshold", "parameter": "cost_a", "low": 0, "high": 30000},
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
