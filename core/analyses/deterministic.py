"""The base case, with a cohort's trace and the places in which each outcome is earned."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings, Options
from core.analyses.shared.base_case import (
    BASE_TABLES,
    WORK_OF_A_ROW,
    GroupName,
    OutcomeName,
    StrategyName,
    base_demand,
    base_tables,
    cohort_rows,
    plain,
)
from core.analyses.shared.differences import DifferenceRow, difference_rows, differences_demand
from core.arrays import Floats, ordered_sum
from core.doubts.groups import groups_weighted
from core.evaluation.outcomes import OutcomeEvaluator, Outcomes
from core.model.model import CompiledCohort, Model
from core.progress import Progress, share_of
from core.results import Row, doc


class DeterministicOptions(Options):
    """The base case: every parameter at its value."""

    type: Literal["deterministic"] = Field(default="deterministic", description="The analysis.")


class TraceRow(TypedDict):
    """Where a cohort is after each cycle."""

    group: GroupName
    strategy: StrategyName
    cycle: Annotated[int, doc("Cycles completed, from 0.")]
    state: Annotated[str, doc("A state.")]
    share: Annotated[float, doc("The share of the cohort that is in it.")]


class BreakdownRow(TypedDict):
    """The part of an outcome that is earned in one state or event."""

    group: GroupName
    strategy: StrategyName
    outcome: OutcomeName
    node: Annotated[str, doc("The state or event.")]
    value: Annotated[float, doc("Per person. Over the nodes these add up to the outcome.")]
    undiscounted: Annotated[float, doc("The same with no discounting.")]


def demand(model: Model, options: DeterministicOptions) -> Demand:
    rows = cohort_rows(model)
    tables = differences_demand(model) + Demand(rows=rows, work=rows * WORK_OF_A_ROW)
    return base_demand(model, _evaluator(model)) + tables


def run(model: Model, options: DeterministicOptions, progress: Progress) -> Findings:
    base, membership = _evaluator(model).base_case(share_of(progress, 0, 0.8))
    tables = base_tables(base) | {"differences": difference_rows(base)}
    if model.cohort:
        tables["trace"] = _trace(model.cohort, base, membership)
        tables["breakdown"] = _breakdown(model.cohort, base)
    return Findings(tables, list(groups_weighted(model)))


def _evaluator(model: Model) -> OutcomeEvaluator:
    if (cohort := model.cohort) is None:
        return OutcomeEvaluator(model)
    earned = [node for each in cohort.earnings for node in (each.discounted, each.undiscounted)]
    states = [cohort.membership[name] for name in cohort.chain.markov.states]
    return OutcomeEvaluator(model, extras=earned, recorded=states)


def _trace(cohort: CompiledCohort, base: Outcomes, membership: Sequence[Floats]) -> list[Row]:
    model, states = base.model, list(cohort.chain.markov.states)
    by_state = np.stack([_with_overall(base, shares) for shares in membership], axis=-1)
    shares = plain(by_state.transpose(2, 1, 0, 3))
    return [
        {"group": group, "strategy": strategy, "cycle": cycle, "state": state, "share": share}
        for group, in_group in zip(model.groups, shares, strict=True)
        for strategy, in_strategy in zip(model.strategies, in_group, strict=True)
        for cycle, in_cycle in enumerate(in_strategy)
        for state, share in zip(states, in_cycle, strict=True)
    ]


def _breakdown(cohort: CompiledCohort, base: Outcomes) -> list[Row]:
    model, markov = base.model, cohort.chain.markov
    earned: dict[tuple[str, str], list[Floats]] = defaultdict(list)
    for index, earning in enumerate(cohort.earnings):
        earned[earning.outcome, earning.place].append(
            np.stack(base.extras[2 * index : 2 * index + 2])
        )
    places = [
        (outcome, node) for outcome in model.outcomes for node in (*markov.states, *markov.events)
    ]
    amounts = {
        place: plain(_with_overall(base, np.sum(earned[place], axis=0)).T)
        for place in places
        if place in earned
    }
    return [
        {"group": group, "strategy": strategy, "outcome": outcome, "node": node}
        | dict(zip(("value", "undiscounted"), amount[row][column], strict=True))
        for row, group in enumerate(model.groups)
        for column, strategy in enumerate(model.strategies)
        for (outcome, node), amount in amounts.items()
        if row < len(model.outcomes[outcome].groups)
    ]


def _with_overall(base: Outcomes, values: Floats) -> Floats:
    """(..., strategy, group, 1) becomes (..., strategy, group), with the population's mean last."""
    groups, population = base.model.dimensions["group"], base.population
    values = np.broadcast_to(values, (*values.shape[:-3], len(population), len(groups), 1))
    if population.shape[1] > len(groups):
        total = ordered_sum(values * population[:, :-1], -2, groups.summed)
        values = np.concatenate([values, total / population[:, -1:]], axis=-2)
    return values[..., 0]


DETERMINISTIC = Analysis(
    name="deterministic",
    summary="The base case: outcomes, comparisons and differences, and for a cohort its trace and breakdown.",
    options=DeterministicOptions,
    tables={
        **BASE_TABLES,
        "differences": DifferenceRow,
        "trace": TraceRow,
        "breakdown": BreakdownRow,
    },
    example={"study": "zap", "analysis": {"type": "deterministic"}},
    demand=demand,
    run=run,
)
