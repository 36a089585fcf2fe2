"""What the draws say of each comparison in each group: intervals, convergence, acceptability and the EVPI."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from core.analyses.shared.base_case import comparison_rows, plain
from core.analyses.shared.willingness_to_pay import default_thresholds
from core.arrays import Floats
from core.economics.acceptability import Acceptability, acceptability
from core.economics.percentiles import interval
from core.economics.summaries import NUMBERS_AT_A_TIME, mean_of, running_means
from core.economics.ties import lead, precedence, without_rounding
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison
from core.progress import Progress
from core.results import Row, Tables
from core.threads import for_each

INCREMENTS = ("incremental_cost", "incremental_effect", "net_benefit")
RUNNING = [column for name in INCREMENTS for column in (name, f"{name}_error")]
ENDS = [f"{name}_{end}" for name in INCREMENTS for end in ("low", "high")]

Batch = tuple[Comparison, range, list[list[float]]]
"""Some groups, and each one's thresholds."""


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


def judge(
    drawn: Outcomes,
    thresholds: list[float] | None,
    level: float,
    progress: Progress,
    *,
    compiled: bool,
) -> list[Judged]:
    batches: list[Batch] = []
    size = max(1, NUMBERS_AT_A_TIME // len(drawn.invalid) // 2)
    for comparison in drawn.model.comparisons.values():
        groups = range(len(comparison.groups))
        grids = [thresholds] * len(groups) if thresholds else default_thresholds(comparison, drawn)
        batches += [
            (comparison, groups[at : at + size], grids[at : at + size]) for at in groups[::size]
        ]
    found = for_each(batches, partial(_of_a_batch, drawn, level, compiled), progress)
    return [each for some in found for each in some]


def checkpoints(draws: int) -> list[int]:
    """10, 20, 50, 100 and so on, then all the draws."""
    counts = (step * 10**power for power in range(1, len(str(draws))) for step in (1, 2, 5))
    return [*(count for count in counts if count < draws), draws]


def _of_a_batch(
    drawn: Outcomes, level: float, compiled: bool, batch: Batch, progress: Progress
) -> list[Judged]:
    (comparison, groups, grids), model = batch, drawn.model
    progress(0)
    cost, effect = drawn.cost_and_effect(comparison, slice(groups.start, groups.stop))
    gain, counts = effect if comparison.sign > 0 else -effect, checkpoints(cost.shape[-1])
    mean_cost, mean_effect = (
        np.transpose([mean_of(row) for row in each]) for each in (cost, effect)
    )
    intervals, running = _increments(comparison, cost, gain, level, counts)
    order, ends, found = precedence(model.strategies, comparison.comparator), plain(intervals), []
    for at, (group, grid) in enumerate(zip(groups, grids, strict=True)):
        prices = np.array([*grid, comparison.threshold or 0])
        means = mean_cost[at], comparison.sign * mean_effect[at]
        judged = acceptability(
            cost[:, at], gain[:, at], prices, order, compiled=compiled, means=means
        )
        rows = comparison_rows(
            model,
            comparison,
            comparison.groups[group],
            plain(mean_cost[at]),
            plain(mean_effect[at]),
        )
        for strategy, (row, twin) in enumerate(zip(rows, judged.same_as, strict=True)):
            row.update(zip(ENDS, ends[at][strategy], strict=True))
            row["probability"] = (
                None if comparison.threshold is None else plain(judged.probability[-1, strategy])
            )
            row["same_as"] = None if twin == strategy else model.strategies[twin]
        found.append(Judged(rows, running[at], counts, grid, judged))
    return found


def _increments(
    comparison: Comparison, cost: Floats, gain: Floats, level: float, counts: list[int]
) -> tuple[Floats, Floats]:
    """`ENDS` as (group, strategy, column), and `RUNNING` by count too. NaN for what does not apply."""
    (strategies, groups, _), base = cost.shape, comparison.comparator
    ends, running = (
        np.full((groups, strategies, 3, 2), np.nan),
        np.full((groups, strategies, len(counts), 3, 2), np.nan),
    )
    for strategy in range(strategies):
        # The comparator's increments are 0 in every draw, so one draw does for it.
        draws = slice(1 if strategy == base else None)
        for which, values in _against(comparison, cost[..., draws], gain[..., draws], strategy):
            ends[:, strategy, which] = np.transpose(interval(values, level))
            if strategy != base:
                running[:, strategy, :, which] = np.stack(running_means(values, counts), axis=-1)
    return ends.reshape(groups, strategies, -1), running.reshape(
        groups, strategies, len(counts), -1
    )


def _against(
    comparison: Comparison, cost: Floats, gain: Floats, strategy: int
) -> Iterator[tuple[int, Floats]]:
    """Those of `INCREMENTS` that apply, one at a time, so that a large PSA is never copied whole."""
    base = comparison.comparator
    yield 0, without_rounding(cost[strategy] - cost[base], cost[base])
    if comparison.record.effect is not None:
        yield 1, without_rounding(gain[strategy] - gain[base], gain[base])
    if comparison.threshold is not None:
        yield 2, lead(cost, gain, comparison.threshold, base, of=strategy)
