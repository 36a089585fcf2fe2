"""The `outcomes` and `comparisons` tables, which every analysis returns."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Annotated, Any, NotRequired

import numpy as np
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Demand
from core.arrays import Floats
from core.economics.frontier import Standing, Verdict, frontier, order, verdict
from core.economics.ties import slack
from core.evaluation.outcomes import OutcomeEvaluator, Outcomes
from core.model.model import Comparison, Model, Outcome
from core.results import Row, Tables, doc

WORK_OF_A_ROW = 2000

GroupName = Annotated[str, doc("A group, or `overall` for all those in the total.")]
StrategyName = Annotated[str, doc("A strategy.")]
OutcomeName = Annotated[str, doc("An outcome.")]
Elements = Annotated[dict[str, str | float], doc("The element of each dimension that it keeps.")]
ComparisonName = Annotated[str, doc("A comparison of the scenario.")]


class OutcomeFigures(TypedDict):
    group: GroupName
    strategy: StrategyName
    outcome: OutcomeName
    by: Elements
    value: Annotated[float, doc("Per person.")]
    total: Annotated[float | None, doc("Value x population; null if it is not additive.")]


class OutcomeRow(OutcomeFigures):
    """An outcome in the base case, for one group and strategy."""

    undiscounted: NotRequired[
        Annotated[float | None, doc("With a `markov` block: `value`, were no reward discounted.")]
    ]


class ComparisonRow(TypedDict):
    """A strategy against the comparator, and among all the strategies."""

    comparison: ComparisonName
    group: GroupName
    strategy: StrategyName
    cost: Annotated[float, doc("Per person, or the total, by the comparison's `basis`.")]
    effect: Annotated[float | None, doc("On the same basis; null if costs alone are compared.")]
    incremental_cost: Annotated[float, doc("Its cost less the comparator's.")]
    incremental_effect: Annotated[
        float | None, doc("Its gain over the comparator: positive is better.")
    ]
    icer: Annotated[float | None, doc("Cost per unit gained, where one is traded for the other.")]
    verdict: Annotated[Verdict, doc("How it stands to the comparator.")]
    net_benefit: Annotated[
        float | None,
        doc(
            "Threshold x gain - incremental cost, and 0 in a tie; null with no threshold. For costs alone, the saving."
        ),
    ]
    frontier: Annotated[Standing, doc("`extended` is dominated by a mix of two others.")]
    frontier_icer: Annotated[float | None, doc("Against the next cheaper efficient strategy.")]
    net_health_benefit: Annotated[
        float | None,
        doc("Net benefit / threshold, in units of effect; null unless that is above 0."),
    ]


BASE_TABLES = {"outcomes": OutcomeRow, "comparisons": ComparisonRow}


def base_demand(model: Model, evaluator: OutcomeEvaluator | None = None) -> Demand:
    """Of the base case and its two tables."""
    engine = (evaluator or OutcomeEvaluator(model)).evaluator
    rows = model.outcome_size + comparison_count(model) * len(model.strategies)
    work = engine.effort.work(1) + rows * WORK_OF_A_ROW
    return Demand(work=work, numbers=engine.effort.numbers_held(1), rows=rows)


def cohort_rows(model: Model) -> int:
    """Of a cohort's trace, and of the places in which it earns."""
    if (cohort := model.cohort) is None:
        return 0
    each = len(cohort.membership) * (cohort.horizon.cycles + 1) + len(cohort.earnings)
    return each * len(model.groups) * len(model.strategies)


def comparison_count(model: Model) -> int:
    """Each comparison, once for each of its groups."""
    return sum(len(comparison.groups) for comparison in model.comparisons.values())


def base_tables(base: Outcomes) -> Tables:
    """From the outcomes of one draw."""
    model = base.model
    columns = {
        name: {
            "value": base.values[name][..., 0],
            "total": base.totals(name)[..., 0] if outcome.record.additive else None,
        }
        for name, outcome in model.outcomes.items()
    }
    for name, values in base.undiscounted.items():
        columns[name]["undiscounted"] = values[..., 0]
    comparisons = []
    for comparison in model.comparisons.values():
        for position, group in enumerate(comparison.groups):
            cost, effect = (
                plain(each[:, 0]) for each in base.cost_and_effect(comparison, position)
            )
            comparisons += comparison_rows(model, comparison, group, cost, effect)
    return {"outcomes": outcome_rows(model, columns), "comparisons": comparisons}


def outcome_rows(
    model: Model,
    columns: dict[str, dict[str, Floats | None]],
    strategies: Sequence[str] = (),
    constants: Row | None = None,
) -> list[Row]:
    """By group, strategy and outcome. Each column is (own dimensions..., strategy, group)."""
    strategies = strategies or model.strategies
    rows: dict[tuple[str, str], list[Row]] = {
        place: [] for place in product(model.groups, strategies)
    }
    for name, outcome in model.outcomes.items():
        places = list(product(_elements(outcome), strategies, outcome.groups))
        lists = [
            [None] * len(places) if column is None else plain(column.ravel())
            for column in columns[name].values()
        ]
        for (by, strategy, group), *values in zip(places, *lists, strict=True):
            row = {"group": group, "strategy": strategy, "outcome": name, "by": dict(by)}
            row.update(constants or ())
            row.update(zip(columns[name], values, strict=True))
            rows[group, strategy].append(row)
    return [row for some in rows.values() for row in some]


def comparison_rows(
    model: Model,
    comparison: Comparison,
    group: str,
    costs: Sequence[float],
    effects: Sequence[float],
) -> list[Row]:
    """A row for each strategy, from its cost and effect in one group."""
    gains = [comparison.sign * effect for effect in effects]
    rows = [
        {
            "comparison": comparison.name,
            "group": group,
            "strategy": model.strategies[index],
            "cost": costs[index],
            "effect": None if comparison.record.effect is None else effects[index],
            **against_comparator(comparison, index, costs, gains),
            "frontier": standing,
            "frontier_icer": finite(icer),
        }
        for index, (standing, icer) in enumerate(frontier(costs, gains))
    ]
    for row in rows:
        known = comparison.threshold and row["net_benefit"] is not None
        row["net_health_benefit"] = (
            finite(row["net_benefit"] / comparison.threshold) if known else None
        )
    return rows


def against_comparator(
    comparison: Comparison, strategy: int, costs: Sequence[float], gains: Sequence[float]
) -> Row:
    """The columns that set one strategy against the comparator."""
    base, threshold = comparison.comparator, comparison.threshold
    cost, gain = (
        each[strategy] - each[base] if order(each[strategy], each[base]) else 0.0
        for each in (costs, gains)
    )
    judged = verdict(costs[strategy], gains[strategy], costs[base], gains[base])
    benefit = None if threshold is None else threshold * gain - cost
    margins = sum(
        (threshold or 0) * slack(gains[each], gains[base]) + slack(costs[each], costs[base])
        for each in (strategy, base)
    )
    return {
        "incremental_cost": finite(cost),
        "incremental_effect": None if comparison.record.effect is None else finite(gain),
        "icer": finite(cost / gain) if judged in ("more_for_more", "less_for_less") else None,
        "verdict": "comparator" if strategy == base else judged,
        "net_benefit": 0.0 if benefit and abs(benefit) <= margins < math.inf else finite(benefit),
    }


def finite(value: float | None) -> float | None:
    """A number for a table: null for what is undefined, and never a negative zero."""
    return value + 0.0 if value is not None and math.isfinite(value) else None


def plain(values: Floats | np.float64) -> Any:
    """An array as nested lists of numbers for a table."""
    numbers, defined = np.asarray(values + 0.0), np.isfinite(values)
    return (numbers if defined.all() else np.where(defined, numbers, np.array(None))).tolist()


def _elements(outcome: Outcome) -> Iterator[tuple[tuple[str, str | float], ...]]:
    return product(*([(each.name, element) for element in each.elements] for each in outcome.by))
