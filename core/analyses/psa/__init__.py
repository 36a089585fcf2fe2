"""Probabilistic sensitivity analysis: the model on many draws of its uncertain cells."""

from collections.abc import Iterable
from itertools import product
from typing import Literal

from pydantic import Field

from core.analyses.psa.decisions import Compiling, Judged, checkpoints, judge
from core.analyses.psa.outcomes import Summaries
from core.analyses.psa.tables import PSA_TABLES
from core.analyses.shared.analysis import Analysis, Demand, Findings, Splitting
from core.analyses.shared.base_case import (
    WORK_OF_A_ROW,
    base_demand,
    comparison_count,
)
from core.analyses.shared.differences import difference_rows, differences_demand
from core.analyses.shared.simulation import Simulation, SimulationOptions, Simulator
from core.analyses.shared.willingness_to_pay import Thresholds
from core.collecting import collecting_less
from core.doubts.groups import groups_weighted
from core.draws import Draws
from core.economics.acceptability import MOST_DEFAULT_THRESHOLDS
from core.evaluation.outcomes import OutcomeEvaluator
from core.model.model import Model
from core.progress import Progress, share_of
from core.results import Tables
from core.sampling.sampler import Redrawn
from core.scenario.addresses import address, quoted

MOST_BYTES_KEPT = 200_000_000
MOST_BYTES_OF_CELLS = 50_000_000
"""More draws of the cells than this are not held, but drawn again from the seed as they are read."""
WORK_OF_A_SUMMARY = 20
WORTH_COMPILING, NUMBERS_WORTH_COMPILING = 4e7, 3e6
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
    decisions, strategies = comparison_count(model), len(model.strategies)
    rows = (
        decisions
        * (strategies + 1)
        * (_threshold_count(options) + len(checkpoints(options.iterations)))
    )
    summaries = WORK_OF_A_SUMMARY * model.outcome_size * options.iterations
    tables = Demand(
        rows=rows, work=summaries + _work_of_judging(model, options) + rows * WORK_OF_A_ROW
    )
    return (
        base_demand(model, _base(model))
        + _simulator(model, options).demand()
        + tables
        + differences_demand(model)
    )


def run(
    model: Model, options: PsaOptions, progress: Progress, parts: Iterable[bytes] | None = None
) -> Findings:
    findings, judged = _from_the_draws(model, options, progress, parts)
    # Most of the rows are made only now, in the memory that the draws have left.
    with collecting_less():
        for each in judged:
            for name, rows in each.tables().items():
                findings.tables[name] += rows
    return findings


def _from_the_draws(
    model: Model, options: PsaOptions, progress: Progress, parts: Iterable[bytes] | None
) -> tuple[Findings, list[Judged]]:
    base, _ = _base(model).base_case(share_of(progress, 0, 0))
    simulator, simulating = _simulator(model, options), share_of(progress, 0, SIMULATING)
    simulation = simulator.run(simulating) if parts is None else simulator.merge(parts, simulating)
    drawn = simulation.outcomes
    tables: Tables = {name: [] for name in PSA_TABLES}
    compiling = Compiling(
        tallies=bool(simulator.outcomes.evaluator.kernel)
        or _work_of_judging(model, options) > WORTH_COMPILING,
        sums=model.outcome_size * options.iterations > NUMBERS_WORTH_COMPILING,
    )
    summaries = Summaries(drawn, options.level, compiled=compiling.sums)
    tables["outcomes"] = summaries.rows(base)
    tables["differences"] = difference_rows(drawn, options.level, compiled=compiling.sums)
    judging = share_of(progress, (1 + SIMULATING) / 2, 1)
    judged = judge(drawn, summaries, options.thresholds, options.level, judging, compiling)
    warnings = [*groups_weighted(model), *simulator.warnings(simulation)]
    if not options.keep_draws and not _fits(model, options):
        warnings.append(
            f"The draws were not kept: they would take over {MOST_BYTES_KEPT // 10**6} MB. "
            "To keep them, use fewer iterations or set 'keep_draws' to true."
        )
    draws = _draws(simulator, simulation) if options.keep_draws else None
    return Findings(tables, warnings, draws), judged


def _threshold_count(options: PsaOptions) -> int:
    return len(options.thresholds or ()) or MOST_DEFAULT_THRESHOLDS


def _work_of_judging(model: Model, options: PsaOptions) -> int:
    return (
        3
        * comparison_count(model)
        * len(model.strategies)
        * _threshold_count(options)
        * options.iterations
    )


def _draws(simulator: Simulator, simulation: Simulation) -> Draws:
    model = simulation.outcomes.model
    columns = [cell.address for cell in simulator.sampler.cells]
    for name, outcome in model.outcomes.items():
        names = (address(name, keys) for keys in product(*(each.names for each in outcome.by)))
        places = product(names, map(quoted, model.strategies), map(quoted, outcome.groups))
        columns += map("|".join, places)
    count = len(simulation.numbers)
    outcomes = (values.reshape(-1, count) for values in simulation.outcomes.values.values())
    again = Redrawn(simulator.sampler, simulator.options.seed, simulation.numbers)
    cells = simulation.cell_values if simulation.cells else again
    return Draws(columns, simulation.numbers, [cells, *outcomes])


def _fits(model: Model, options: PsaOptions) -> bool:
    columns = len(model.inputs.uncertain) + model.outcome_size
    return 8 * columns * options.iterations <= MOST_BYTES_KEPT


def _base(model: Model) -> OutcomeEvaluator:
    return OutcomeEvaluator(model, undiscounted=False)


def _simulator(model: Model, options: PsaOptions) -> Simulator:
    return Simulator(
        model, options, keep_cells=bool(options.keep_draws) and not _redraws(model, options)
    )


def _redraws(model: Model, options: PsaOptions) -> bool:
    return 8 * len(model.inputs.uncertain) * options.iterations > MOST_BYTES_OF_CELLS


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
