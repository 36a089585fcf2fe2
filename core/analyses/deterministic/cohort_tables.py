"""Where a cohort's people are, how they move, and where they earn."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Annotated

import numpy as np
from typing_extensions import TypedDict

from core.analyses.shared.base_case import (
    Elements,
    GroupName,
    OutcomeName,
    StrategyName,
    cohort_rows,
    plain,
)
from core.arrays import Floats, ordered_sum
from core.dynamics.motion import Edge
from core.evaluation.evaluator import Evaluator
from core.evaluation.outcomes import OutcomeEvaluator, Outcomes, base_case
from core.evaluation.settling import timeline_of
from core.formulas import algebra
from core.formulas.graph import size_of
from core.model.model import CompiledCohort, Model
from core.results import Row, Tables, doc

NUMBERS_IN_A_COURSE = 2_000_000


class TraceRow(TypedDict):
    """Where a cohort is after each cycle."""

    group: GroupName
    strategy: StrategyName
    cycle: Annotated[int, doc("Cycles completed, from 0.")]
    state: Annotated[str, doc("A state.")]
    share: Annotated[float, doc("The share of the cohort that is in it; with `rates`, the amount.")]


class BreakdownRow(TypedDict):
    """The part of an outcome that is earned in one state or event."""

    group: GroupName
    strategy: StrategyName
    outcome: OutcomeName
    node: Annotated[str, doc("The state or event.")]
    value: Annotated[float, doc("Per person. Over the nodes these add up to the outcome.")]
    undiscounted: Annotated[float, doc("The same with no discounting.")]


class ElementTraceRow(TraceRow):
    """The same for one element of the model's `by`. Over the elements these add up to the trace."""

    by: Elements


FlowRow = TypedDict(
    "FlowRow",
    {
        "group": GroupName,
        "strategy": StrategyName,
        "cycle": Annotated[int, doc("From 0.")],
        "from": Annotated[str | None, doc("A state or event; null for the inflow.")],
        "to": Annotated[str, doc("A state or event.")],
        "people": Annotated[
            float, doc("Who take this edge during the cycle, in the unit of the trace.")
        ],
    },
)
FlowRow.__doc__ = "The people on one edge in one cycle."


@dataclass(frozen=True)
class CohortTables:
    model: Model
    cohort: CompiledCohort
    with_flows: bool
    with_elements: bool

    @property
    def row_count(self) -> int:
        model, cohort = self.model, self.cohort
        in_a_cycle = len(self._edges) + self.with_elements * len(self._states) * size_of(
            cohort.chain.by
        )
        return cohort_rows(model) + in_a_cycle * (cohort.horizon.cycles + 1) * len(
            model.groups
        ) * len(model.strategies)

    @cached_property
    def evaluator(self) -> OutcomeEvaluator:
        cohort, motion = self.cohort, self.cohort.motion
        earned = [node for each in cohort.earnings for node in (each.discounted, each.undiscounted)]
        recorded = [cohort.membership[name] for name in self._states]
        recorded += [motion.people[name] for name in self._states if self.with_elements]
        if self._edges:
            graph = self.model.scope.fork().graph
            recorded += [
                algebra.add(graph, (algebra.summed(graph, part) for part in motion.edges[edge]))
                for edge in self._edges
            ]
        return OutcomeEvaluator(self.model, extras=earned, recorded=recorded)

    def tables(self, base: Outcomes, recorded: Sequence[Floats]) -> Tables:
        count = len(self._states)
        states: list[Row] = [{"state": name} for name in self._states]
        tables = {
            "trace": _by_cycle(base, states, recorded[:count], "share"),
            "breakdown": self._breakdown(base),
        }
        if self.with_elements:
            tables["trace_by"] = self._trace_by(base, recorded[count : 2 * count])
        if self.with_flows:
            streams = recorded[-len(self._edges) :]
            in_cycles = [
                np.diff(each, axis=0) if self.model.solver else each[:-1] for each in streams
            ]
            edges: list[Row] = [{"from": source, "to": target} for source, target in self._edges]
            tables["flows"] = _by_cycle(base, edges, in_cycles, "people")
        return tables

    @property
    def _states(self) -> list[str]:
        return list(self.cohort.chain.markov.states)

    @cached_property
    def _edges(self) -> list[Edge]:
        """In the order in which their places are written."""
        order = {
            name: at
            for at, name in enumerate([None, *self._states, *self.cohort.chain.markov.events])
        }
        edges = self.cohort.motion.edges if self.with_flows else ()
        return sorted(edges, key=lambda edge: (order[edge[0]], order[edge[1]]))

    def _trace_by(self, base: Outcomes, people: Sequence[Floats]) -> list[Row]:
        by = self.cohort.chain.by
        elements = list(
            product(*([(each.name, element) for element in each.elements] for each in by))
        )
        places: list[Row] = [
            {"state": name, "by": dict(each)} for name in self._states for each in elements
        ]
        whole = (
            np.broadcast_to(each, (len(each), *map(len, by), *each.shape[-3:])) for each in people
        )
        apart = [
            one
            for each in whole
            for one in each.reshape(len(each), -1, *each.shape[-3:]).swapaxes(0, 1)
        ]
        return _by_cycle(base, places, apart, "share")

    def _breakdown(self, base: Outcomes) -> list[Row]:
        model, markov = self.model, self.cohort.chain.markov
        earned: dict[tuple[str, str], list[Floats]] = defaultdict(list)
        for index, earning in enumerate(self.cohort.earnings):
            earned[earning.outcome, earning.place].append(
                np.stack(base.extras[2 * index : 2 * index + 2])
            )
        amounts = {
            place: plain(_with_overall(base, np.sum(earned[place], axis=0)).T)
            for place in product(model.outcomes, (*markov.states, *markov.events))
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


def course_of(model: Model, state: str) -> tuple[Floats, Floats]:
    """The times of a solver's steps, and the amount in a state at each, as (time, strategy, group)."""
    assert model.cohort
    assert model.solver
    node, timeline = model.cohort.membership[state], timeline_of(model)
    marks = range(0, timeline.ticks + 1, 1 + timeline.ticks * node.size // NUMBERS_IN_A_COURSE)
    (amounts,) = Evaluator(model, (), (), [node]).evaluate(replace(timeline, marks=marks)).recorded
    times = timeline.given[model.solver.start.key].ravel()[marks]
    return times, _with_overall(base_case(model), amounts)


def _by_cycle(
    base: Outcomes, places: Sequence[Row], streams: Sequence[Floats], column: str
) -> list[Row]:
    """Each place has a stream, as (cycle, strategy, group, 1)."""
    model, by_place = base.model, np.stack([_with_overall(base, each) for each in streams], axis=-1)
    return [
        {"group": group, "strategy": strategy, "cycle": cycle, **place, column: value}
        for group, in_group in zip(model.groups, plain(by_place.transpose(2, 1, 0, 3)), strict=True)
        for strategy, in_strategy in zip(model.strategies, in_group, strict=True)
        for cycle, in_cycle in enumerate(in_strategy)
        for place, value in zip(places, in_cycle, strict=True)
    ]


def _with_overall(base: Outcomes, values: Floats) -> Floats:
    """(..., strategy, group, 1) becomes (..., strategy, group), with the population's mean last."""
    groups, population = base.model.dimensions["group"], base.population
    values = np.broadcast_to(values, (*values.shape[:-3], len(population), len(groups), 1))
    if population.shape[1] > len(groups):
        total = ordered_sum(values * population[:, :-1], -2, groups.summed)
        values = np.concatenate([values, total / population[:, -1:]], axis=-2)
    return values[..., 0]
