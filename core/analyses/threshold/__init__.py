"""The values of a parameter at which a strategy breaks even with the comparator."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import BASE_TABLES, StrategyName, base_tables
from core.analyses.shared.decision import Decision, DecisionOptions, find_decision, with_decision
from core.analyses.shared.levers import Span, find_lever, lever_warnings, with_ends
from core.analyses.shared.moves import PASSED_OVER, Moves
from core.analyses.shared.option_checks import need_threshold, problem_with, unknown_names
from core.analyses.threshold.search import SCAN, crossings, is_jump, meeting_point, scan
from core.arrays import Floats
from core.economics.ties import is_best, lead, margin, precedence
from core.evaluation.outcomes import base_case
from core.model.model import Model
from core.problems import refuse
from core.progress import Progress, no_progress, share_of
from core.results import Row, doc

SLIVER = 1e-9


class ThresholdOptions(DecisionOptions, Span):
    """Threshold analysis of one parameter."""

    type: Literal["threshold"] = Field(default="threshold", description="The analysis.")
    strategy: str | None = Field(default=None, description="Null: each but the comparator.")
    among: list[str] | None = Field(
        default=None,
        min_length=1,
        description="Those that can be best, beside the comparator. Null: all.",
    )
    target: Literal["net_benefit", "cost"] = Field(
        default="net_benefit", description="What is to equal the comparator's."
    )


class BreakEvenRow(TypedDict):
    """One crossing."""

    parameter: Annotated[str, doc("The parameter that was moved.")]
    strategy: StrategyName
    value: Annotated[float, doc("Its value at the crossing.")]
    preferred_above: Annotated[str, doc("The strategy that is better, or cheaper, just above it.")]


class SwitchRow(TypedDict):
    """A value at which the best of all the strategies changes."""

    parameter: Annotated[str, doc("The parameter that was moved.")]
    value: Annotated[float, doc("Its value at the change.")]
    best_below: Annotated[str, doc("The best strategy, or the cheapest, just below it.")]
    best_above: Annotated[str, doc("The same just above it.")]


def resolve(model: Model, options: ThresholdOptions) -> ThresholdOptions:
    refuse(unknown_names("strategy", [options.strategy], model.strategies, "strategy"))
    refuse(unknown_names("among", options.among or (), model.strategies, "strategy"))
    if options.strategy == find_decision(model, options).comparison.record.comparator:
        refuse([problem_with("strategy", "That is the comparator. Choose another strategy.")])
    if options.target == "net_benefit":
        need_threshold(find_decision(model, options).comparison, ", or set 'target' to 'cost'")
    return with_ends(model, with_decision(model, options), "", smooth=True)


def demand(model: Model, options: ThresholdOptions) -> Demand:
    moves = Moves(model, [find_lever(model, options.parameter, "parameter")])
    return moves.demand(SCAN, batches=2 * len(model.strategies))


def run(model: Model, options: ThresholdOptions, progress: Progress) -> Findings:
    base, decision = base_case(model), find_decision(model, options)
    lever = find_lever(model, options.parameter, "parameter")
    search = _Search(decision, Moves(model, [lever]), options)
    named = None if options.strategy is None else [model.strategies.index(options.strategy)]
    strategies, rows = named or decision.challengers, []
    for done, strategy in enumerate(strategies):
        search.progress = share_of(progress, *[done / (len(strategies) + 1)] * 2)
        rows += search.break_even(strategy)
    tables = {"break_even": rows, "switches": search.switches()}
    warnings = [*lever_warnings(model, decision.comparison, [lever]), *search.warnings]
    return Findings(base_tables(base) | tables, warnings)


@dataclass
class _Search:
    decision: Decision
    moves: Moves
    options: ThresholdOptions
    progress: Progress = no_progress
    warnings: list[str] = field(default_factory=list)

    def break_even(self, strategy: int) -> list[Row]:
        comparison = self.decision.comparison
        name, comparator = self.decision.model.strategies[strategy], comparison.record.comparator

        def advantage(settings: Floats) -> Floats:
            ahead = lead(*self._figures(settings), self._price, comparison.comparator)[strategy]
            return np.stack([np.sign(ahead), abs(ahead)])

        points, (signs, distances) = scan(advantage, *self._span)
        found = crossings(points, signs)
        self.warnings += [
            f"At {value:g}, '{name}' jumps past '{comparator}' without the two being equal."
            for value, _ in found
            if is_jump(points, distances, value)
        ]
        if (invalid := points[np.isnan(signs)]).size:
            why, between = (
                self.moves.why(invalid[None], 0),
                f"between {invalid[0]:g} and {invalid[-1]:g}",
            )
            self.warnings.append(f"Values {between} {PASSED_OVER}: {why}")
        if not found and not (np.any(signs > 0) and np.any(signs < 0)):
            leader = np.nansum(signs) and f"'{name if np.nansum(signs) > 0 else comparator}'"
            self.warnings.append(
                f"'{name}' and '{comparator}' do not cross from {self._span[0]:g} to {self._span[1]:g}: "
                f"{leader or 'neither'} is ahead."
            )
        place = {"parameter": self.options.parameter, "strategy": name}
        return [
            place | {"value": value, "preferred_above": name if rises else comparator}
            for value, rises in found
        ]

    def switches(self) -> list[Row]:
        names, comparator = self.decision.model.strategies, self.decision.comparison.comparator
        among = sorted({comparator, *map(names.index, self.options.among or names)})
        names, comparator = [names[at] for at in among], among.index(comparator)
        order = np.array(precedence(names, comparator))

        def best_of_all(settings: Floats) -> Floats:
            cost, gain = (each[among] for each in self._figures(settings))
            benefit, flags = self._price * gain - cost, is_best(cost, gain, self._price, comparator)
            best = np.where(flags.any(axis=0), order[flags[order].argmax(axis=0)], np.nan)
            margins, highest = margin(cost, gain, self._price, comparator), benefit.max(axis=0)
            behind = np.where(
                highest - benefit > 2 * margins.max(axis=0), highest - benefit, np.inf
            )
            return np.vstack([best, behind.min(axis=0), benefit, margins])

        points, rows = scan(best_of_all, *self._span)
        best, (benefit, margins) = rows[0], np.split(rows[2:], 2)
        found = []
        for at in np.flatnonzero(abs(np.diff(best)) > 0).tolist():
            below, above = int(best[at]), int(best[at + 1])
            gap = benefit[below] - benefit[above]
            value = meeting_point(points, gap, abs(gap) <= margins[below] + margins[above], at)
            found.append({"value": value, "best_below": names[below], "best_above": names[above]})
        return [{"parameter": self.options.parameter, **row} for row in _without_slivers(found)]

    @property
    def _span(self) -> tuple[float, float]:
        return self.options.low or 0, self.options.high or 0

    @property
    def _price(self) -> float:
        on_benefit = self.options.target == "net_benefit"
        return (self.decision.comparison.threshold or 0) if on_benefit else 0

    def _figures(self, settings: Floats) -> tuple[Floats, Floats]:
        """The cost and the gain as (strategy, point), NaN where a point is invalid."""
        outcomes = self.moves.evaluate(settings[None], self.progress)
        cost, gain = self.decision.cost_and_gain(outcomes)
        return np.where(outcomes.invalid, np.nan, cost), gain


def _without_slivers(switches: list[Row]) -> list[Row]:
    """Where three meet at a point, the one that wins just the tie there is best over no range."""
    kept: list[Row] = []
    for row in switches:
        if kept and math.isclose(kept[-1]["value"], row["value"], rel_tol=SLIVER):
            row = row | {"best_below": kept.pop()["best_below"]}
        if row["best_below"] != row["best_above"]:
            kept.append(row)
    return kept


THRESHOLD = Analysis(
    name="threshold",
    summary="Every value of a parameter at which a strategy breaks even, or the best one changes.",
    options=ThresholdOptions,
    tables={**BASE_TABLES, "break_even": BreakEvenRow, "switches": SwitchRow},
    example={
        "study": "sick-sicker",
        "analysis": {"type": "threshold", "parameter": "cost_a", "low": 0, "high": 30000},
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
