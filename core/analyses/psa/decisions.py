"""What the draws say of each comparison in each group: intervals, convergence, acceptability and the EVPI."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from core.analyses.psa.outcomes import Summaries
from core.analyses.shared.base_case import comparison_rows, finite, plain
from core.analyses.shared.willingness_to_pay import default_thresholds
from core.arrays import Floats
from core.economics.acceptability import Acceptability, Contest, decided
from core.economics.frontier import SAME
from core.economics.series import Series, Term, sides_of
from core.economics.summaries import NUMBERS_AT_A_TIME, follow
from core.economics.ties import TIE, precedence
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison
from core.progress import Progress
from core.results import Row, Tables
from core.threads import for_each

INCREMENTS = ("incremental_cost", "incremental_effect", "net_benefit")
RUNNING = [column for name in INCREMENTS for column in (name, f"{name}_error")]
ENDS = [f"{name}_{end}" for name in INCREMENTS for end in ("low", "high")]


class Batch(NamedTuple):
    """Some groups of a comparison."""

    comparison: Comparison
    groups: slice
    grids: list[list[float]]
    mean_cost: Floats
    mean_effect: Floats
    """These three are by group."""


@dataclass(frozen=True)
class Judged:
    """One comparison in one group."""

    comparisons: list[Row]
    running: Floats
    """`RUNNING`, by strategy and count."""
    counts: list[int]
    grid: list[float]
    chances: Acceptability
    """At each threshold of the grid, and then at the comparison's own."""

    def tables(self) -> Tables:
        comparison, group = (self.comparisons[0][key] for key in ("comparison", "group"))
        strategies, chances = [row["strategy"] for row in self.comparisons], self.chances
        convergence = [
            {
                "comparison": comparison,
                "group": group,
                "strategy": row["strategy"],
                "iterations": count,
            }
            | dict(zip(RUNNING, figures, strict=True))
            for row, running in zip(self.comparisons, plain(self.running), strict=True)
            if row["verdict"] != "comparator"
            for count, figures in zip(self.counts, running, strict=True)
        ]
        evpi = [
            {"comparison": comparison, "group": group, "threshold": threshold, "evpi": worth}
            for threshold, worth in zip(self.grid, plain(chances.evpi[:-1]), strict=True)
        ]
        ceac = [
            {
                "comparison": comparison,
                "group": group,
                "threshold": threshold,
                "strategy": strategy,
                "probability": share,
                "optimal": is_best,
                "beats_comparator": ahead,
            }
            for (threshold, strategy), share, is_best, ahead in zip(
                product(self.grid, strategies),
                plain(chances.probability[:-1].ravel()),
                chances.optimal[:-1].ravel().tolist(),
                plain(chances.beats_comparator[:-1].ravel()),
                strict=True,
            )
        ]
        return {
            "comparisons": self.comparisons,
            "convergence": convergence,
            "evpi": evpi,
            "ceac": ceac,
        }


class Compiling(NamedTuple):
    """Which of the tables' loops a job is large enough for."""

    tallies: bool
    sums: bool


def judge(
    drawn: Outcomes,
    summaries: Summaries,
    thresholds: list[float] | None,
    level: float,
    progress: Progress,
    compiling: Compiling,
) -> list[Judged]:
    batches: list[Batch] = []
    size = max(1, NUMBERS_AT_A_TIME // len(drawn.invalid) // (1 if compiling.sums else 2))
    for comparison in drawn.model.comparisons.values():
        count, (cost, effect) = len(comparison.groups), summaries.means(comparison)
        grids = [thresholds] * count if thresholds else default_thresholds(comparison, cost, effect)
        runs = (slice(at, min(at + size, count)) for at in range(0, count, size))
        batches += [Batch(comparison, some, grids[some], cost[some], effect[some]) for some in runs]
    found = for_each(batches, partial(_of_a_batch, drawn, level, compiling), progress)
    return [each for some in found for each in some]


def checkpoints(draws: int) -> list[int]:
    """10, 20, 50, 100 and so on, then all the draws."""
    counts = (step * 10**power for power in range(1, len(str(draws))) for step in (1, 2, 5))
    return [*(count for count in counts if count < draws), draws]


def _of_a_batch(
    drawn: Outcomes, level: float, compiling: Compiling, batch: Batch, progress: Progress
) -> list[Judged]:
    (comparison, groups, grids, mean_cost, mean_effect), model = batch, drawn.model
    progress(0)
    cost, effect = drawn.cost_and_effect(comparison, groups)
    gain, counts = effect if comparison.sign > 0 else -effect, checkpoints(cost.shape[-1])
    ends, running = _increments(comparison, cost, gain, level, compiling.sums)
    order = precedence(model.strategies, comparison.comparator)
    contests = [
        Contest(
            cost[:, at],
            gain[:, at],
            (mean_cost[at], comparison.sign * mean_effect[at]),
            np.array([*grid, comparison.threshold or 0]),
            order,
        )
        for at, grid in enumerate(grids)
    ]
    costs, effects, intervals, found = plain(mean_cost), plain(mean_effect), plain(ends), []
    for at, chances in enumerate(decided(contests, compiled=compiling.tallies)):
        group, at_its_own = comparison.groups[groups.start + at], chances.probability[-1].tolist()
        rows = comparison_rows(model, comparison, group, costs[at], effects[at])
        for strategy, (row, twin) in enumerate(zip(rows, chances.same_as, strict=True)):
            row.update(zip(ENDS, intervals[at][strategy], strict=True))
            row["probability"] = (
                None if comparison.threshold is None else finite(at_its_own[strategy])
            )
            row["same_as"] = None if twin == strategy else model.strategies[twin]
        found.append(Judged(rows, running[at], counts, grids[at], chances))
    return found


def _increments(
    comparison: Comparison, cost: Floats, gain: Floats, level: float, compiled: bool
) -> tuple[Floats, Floats]:
    """`ENDS` as (group, strategy, column), and `RUNNING` by count too. NaN for what does not apply."""
    (strategies, groups, draws), base = cost.shape, comparison.comparator
    counts = checkpoints(draws)
    ends = np.full((strategies, groups, 3, 2), np.nan)
    running = np.full((strategies, groups, len(counts), 3, 2), np.nan)
    for some in sides_of(base, strategies):
        for which, series in _against(comparison, cost, gain, some):
            found = follow(series, counts, level, compiled=compiled)
            ends[some, :, which] = np.stack([found.low, found.high], axis=-1)
            running[some, :, :, which] = np.stack([found.means, found.errors], axis=-1)
    ends[base, :, [which for which, _ in _against(comparison, cost, gain, slice(0))]] = 0
    return (
        ends.swapaxes(0, 1).reshape(groups, strategies, -1),
        running.swapaxes(0, 1).reshape(groups, strategies, len(counts), -1),
    )


def _against(
    comparison: Comparison, cost: Floats, gain: Floats, strategies: slice
) -> Iterator[tuple[int, Series]]:
    """Those of `INCREMENTS` that apply."""
    dearer, better = (Term(each[strategies], each[comparison.comparator]) for each in (cost, gain))
    yield 0, Series([dearer], SAME / 2)
    if comparison.record.effect is not None:
        yield 1, Series([better], SAME / 2)
    if comparison.threshold is not None:
        terms = [better._replace(weight=comparison.threshold), dearer._replace(weight=-1)]
        yield 2, Series(terms, SAME / 2, TIE / 2)
