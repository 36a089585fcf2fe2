"""Probabilistic sensitivity analysis: the model on many draws of its uncertain cells."""

import math
from collections.abc import Iterable, Iterator
from itertools import product, zip_longest
from typing import Literal

import numpy as np
from pydantic import Field

from core.analyses.psa.tables import PSA_TABLES
from core.analyses.shared.analysis import Analysis, Demand, Findings, Splitting
from core.analyses.shared.base_case import (
    WORK_OF_A_ROW,
    base_demand,
    comparison_count,
    comparison_rows,
    outcome_rows,
    plain,
)
from core.analyses.shared.differences import difference_rows, differences_demand
from core.analyses.shared.simulation import Simulation, SimulationOptions, Simulator
from core.analyses.shared.willingness_to_pay import Thresholds, default_thresholds
from core.arrays import Floats
from core.doubts.groups import groups_weighted
from core.draws import Draws
from core.economics.acceptability import MOST_DEFAULT_THRESHOLDS, acceptability
from core.economics.summaries import mean_of, running_means, summarise
from core.economics.ties import lead, precedence, without_rounding
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Comparison, Model
from core.progress import Progress, share_of
from core.results import Row, Tables
from core.scenario.addresses import address, quoted

MOST_BYTES_KEPT = 200_000_000
WORK_OF_A_SUMMARY = 20
INCREMENTS = ("incremental_cost", "incremental_effect", "net_benefit")
SIMULATING = 0.85
"""The share of the progress bar that the draws take, before the tables."""


class PsaOptions(SimulationOptions):
    """Probabilistic sensitivity analysis. All strategies and groups share each draw."""

    type: Literal["psa"] = Field(default="psa", description="The analysis.")
    thresholds: Thresholds = None
    keep_draws: bool | None = Field(
        default=None, description="Whether to store every draw. Null: yes, up to 200 MB."
    )


def resolve(model: Model, options: PsaOptions) -> PsaOptions:
    if options.keep_draws is not None:
        return options
    return options.model_copy(update={"keep_draws": _fits(model, options)})


def demand(model: Model, options: PsaOptions) -> Demand:
    thresholds = len(options.thresholds or ()) or MOST_DEFAULT_THRESHOLDS
    decisions, strategies = comparison_count(model), len(model.strategies)
    rows = decisions * (strategies + 1) * (thresholds + len(_checkpoints(options.iterations)))
    in_a_draw = WORK_OF_A_SUMMARY * model.outcome_size + 3 * decisions * strategies * thresholds
    tables = Demand(rows=rows, work=in_a_draw * options.iterations + rows * WORK_OF_A_ROW)
    return (
        base_demand(model)
        + _simulator(model, options).demand()
        + tables
        + differences_demand(model)
    )


def run(
    model: Model, options: PsaOptions, progress: Progress, parts: Iterable[bytes] | None = None
) -> Findings:
    base = base_case(model)
    simulator, simulating = _simulator(model, options), share_of(progress, 0, SIMULATING)
    simulation = simulator.run(simulating) if parts is None else simulator.merge(parts, simulating)
    drawn = simulation.outcomes
    tables: Tables = {name: [] for name in PSA_TABLES}
    tables["outcomes"] = _outcomes(base, drawn, options.level)
    tables["differences"] = difference_rows(drawn, options.level)
    done, decisions = 0, comparison_count(model)
    for comparison in model.comparisons.values():
        given = [options.thresholds] * len(comparison.groups) if options.thresholds else None
        for group, thresholds in enumerate(given or default_thresholds(comparison, drawn)):
            progress(SIMULATING + (1 - SIMULATING) * done / decisions)
            for name, rows in _decision(drawn, comparison, group, thresholds, options.level):
                tables[name] += rows
            done += 1
    warnings = [*groups_weighted(model), *simulator.warnings(simulation)]
    if not options.keep_draws and not _fits(model, options):
        warnings.append(
            f"The draws were not kept: they would take over {MOST_BYTES_KEPT // 10**6} MB. "
            "To keep them, use fewer iterations or set 'keep_draws' to true."
        )
    return Findings(tables, warnings, _draws(simulation) if options.keep_draws else None)


def _outcomes(base: Outcomes, drawn: Outcomes, level: float) -> list[Row]:
    columns: dict[str, dict[str, Floats | None]] = {}
    for name, outcome in drawn.model.outcomes.items():
        value = summarise(drawn.values[name], level)
        totals: list[Floats | None] = [None] * 3
        if outcome.record.additive and drawn.population.shape[-1] == 1:
            totals = [
                each * drawn.population[..., 0] for each in (value.mean, value.low, value.high)
            ]
        elif outcome.record.additive:
            total = summarise(drawn.totals(name), level)
            totals = [total.mean, total.low, total.high]
        columns[name] = {
            "value": value.mean,
            "total": totals[0],
            "base": base.values[name][..., 0],
            "sd": value.sd,
            "low": value.low,
            "high": value.high,
            "mc_error": value.sd / math.sqrt(len(drawn.invalid)),
            "total_low": totals[1],
            "total_high": totals[2],
        }
    return outcome_rows(drawn.model, columns)


def _decision(
    drawn: Outcomes, comparison: Comparison, group: int, thresholds: list[float], level: float
) -> Iterator[tuple[str, list[Row]]]:
    """The rows that one comparison in one group adds to each table."""
    model, threshold = drawn.model, comparison.threshold
    place = {"comparison": comparison.name, "group": comparison.groups[group]}
    cost, effect = drawn.cost_and_effect(comparison, group)
    gain = effect if comparison.sign > 0 else -effect
    rows = comparison_rows(
        model, comparison, place["group"], plain(mean_of(cost)), plain(mean_of(effect))
    )
    yield "convergence", _add_intervals(rows, comparison, cost, gain, level)

    order = precedence(model.strategies, comparison.comparator)
    judged = acceptability(cost, gain, np.array([*thresholds, threshold or 0]), order)
    probability, beats, evpi = map(
        plain, (judged.probability, judged.beats_comparator, judged.evpi)
    )
    optimal = judged.optimal.tolist()
    for at, (row, twin) in enumerate(zip(rows, judged.same_as, strict=True)):
        row["probability"] = None if threshold is None else probability[-1][at]
        row["same_as"] = None if twin == at else model.strategies[twin]
    yield "comparisons", rows
    yield (
        "evpi",
        [{**place, "threshold": each, "evpi": evpi[at]} for at, each in enumerate(thresholds)],
    )
    yield (
        "ceac",
        [
            {
                **place,
                "threshold": each,
                "strategy": strategy,
                "probability": share,
                "optimal": best,
                "beats_comparator": ahead,
            }
            for at, each in enumerate(thresholds)
            for strategy, share, best, ahead in zip(
                model.strategies, probability[at], optimal[at], beats[at], strict=True
            )
        ],
    )


def _add_intervals(
    rows: list[Row], comparison: Comparison, cost: Floats, gain: Floats, level: float
) -> list[Row]:
    """Give each strategy's row the intervals of its increments, and return their running means."""
    base, threshold = comparison.comparator, comparison.threshold
    counts = _checkpoints(cost.shape[-1])
    convergence = []
    for strategy, row in enumerate(rows):
        # The comparator's increments are 0 in every draw, so one draw does for it.
        draws = slice(1 if strategy == base else None)
        costs, gains = (each[[strategy, base], draws] for each in (cost, gain))
        increments = (
            without_rounding(costs[0] - costs[1], costs[1]),
            None
            if comparison.record.effect is None
            else without_rounding(gains[0] - gains[1], gains[1]),
            None if threshold is None else lead(costs, gains, threshold, over=1)[0],
        )
        place = {key: row[key] for key in ("comparison", "group", "strategy")}
        running = [] if strategy == base else [{**place, "iterations": count} for count in counts]
        for name, values in zip(INCREMENTS, increments, strict=True):
            summary = None if values is None else summarise(values, level)
            row[f"{name}_low"] = summary and plain(summary.low)
            row[f"{name}_high"] = summary and plain(summary.high)
            means, errors = [], []
            if values is not None and running:
                means, errors = map(plain, running_means(values, counts))
            for point, mean, error in zip_longest(running, means, errors):
                point |= {name: mean, f"{name}_error": error}
        convergence += running
    return convergence


def _checkpoints(draws: int) -> list[int]:
    """10, 20, 50, 100 and so on, then all the draws."""
    counts = (step * 10**power for power in range(1, len(str(draws))) for step in (1, 2, 5))
    return [*(count for count in counts if count < draws), draws]


def _draws(simulation: Simulation) -> Draws:
    model = simulation.outcomes.model
    columns = [cell.address for cell in simulation.cells]
    for name, outcome in model.outcomes.items():
        names = (address(name, keys) for keys in product(*(each.names for each in outcome.by)))
        places = product(names, map(quoted, model.strategies), map(quoted, outcome.groups))
        columns += map("|".join, places)
    count = len(simulation.numbers)
    outcomes = (values.reshape(-1, count) for values in simulation.outcomes.values.values())
    return Draws(columns, simulation.numbers, [simulation.cell_values, *outcomes])


def _fits(model: Model, options: PsaOptions) -> bool:
    columns = len(model.inputs.uncertain) + model.outcome_size
    return 8 * columns * options.iterations <= MOST_BYTES_KEPT


def _simulator(model: Model, options: PsaOptions) -> Simulator:
    return Simulator(model, options, keep_cells=bool(options.keep_draws))


PSA = Analysis(
    name="psa",
    summary="Probabilistic sensitivity analysis: intervals, acceptability, value of information.",
    options=PsaOptions,
    tables=PSA_TABLES,
    example={"study": "zap", "analysis": {"type": "psa", "iterations": 1000, "seed": 1}},
    resolve=resolve,
    demand=demand,
    run=run,
    splitting=Splitting(
        count=lambda model, options: len(_simulator(model, options).parts()),
        compute=lambda model, options, index, progress: _simulator(model, options).compute_part(
            index, progress
        ),
        merge=run,
    ),
)
