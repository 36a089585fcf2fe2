"""Budget impact: what each coming year costs, as new cohorts enter and take up a strategy.

It follows the ISPOR good practice report: Sullivan et al. (2014), Value in Health 17(1).
"""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.budget.entrants import (
    Entrants,
    enter_once,
    entrants,
    entrants_problems,
    length_problems,
)
from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    GroupName,
    StrategyName,
    base_demand,
    base_tables,
    plain,
)
from core.analyses.shared.decision import ComparisonOptions, find_comparison
from core.analyses.shared.option_checks import need_one_figure, need_totals, problem_with
from core.analyses.shared.simulation import Simulation, SimulationOptions, Simulator
from core.arrays import Floats, ordered_sum
from core.doubts.groups import groups_weighted
from core.doubts.timing import untimed_cost
from core.economics.summaries import summarise
from core.evaluation.outcomes import base_case
from core.evaluation.populations import heads
from core.evaluation.yearly import Yearly
from core.model.model import Model
from core.problems import ModelError, refuse
from core.progress import Progress, share_of
from core.results import doc
from core.scenario.base import Whole
from core.scenario.cells import Cell

MOST_YEARS = 200
FIGURES = ("cost", "impact", "cost_low", "cost_high", "impact_low", "impact_high")
Low = Annotated[float | None, doc("The lower percentile of the draws, by the option `level`.")]
High = Annotated[float | None, doc("The upper percentile of the draws.")]
Share = Annotated[float, Field(ge=0, le=1)]


class BudgetOptions(ComparisonOptions, SimulationOptions):
    """Budget impact by year, undiscounted."""

    type: Literal["budget"] = Field(default="budget", description="The analysis.")
    years: Whole = Field(
        default=5, ge=1, le=MOST_YEARS, description="How many years to look ahead."
    )
    entrants: Entrants = Field(
        default=None,
        description="Each year's new people under the comparator: by group, or else shared out by "
        "population. Null: the population; just once, if the model follows a whole population.",
    )
    entering: Literal["each_year", "once"] = Field(
        default="each_year", description="With `once`, just the first year's entrants are followed."
    )
    uptake: Share | list[Share] = Field(
        default=1.0,
        description="The share of a year's entrants who take the strategy, and keep it.",
    )
    outcome: str | None = Field(default=None, description="The cost. Null: the comparison's.")
    iterations: Whole = Field(default=0, ge=0, description="Draws for intervals, as in a PSA.")


class BudgetRow(TypedDict):
    """One year's spending in the base case. Its intervals are null with no `iterations`."""

    year: Annotated[int, doc("From 1.")]
    group: GroupName
    strategy: StrategyName
    cost: Annotated[float, doc("For all who have entered so far, undiscounted.")]
    impact: Annotated[float, doc("That cost less the cost if all took the comparator.")]
    cost_low: Low
    cost_high: High
    impact_low: Low
    impact_high: High


def resolve(model: Model, options: BudgetOptions) -> BudgetOptions:
    comparison = find_comparison(model, options.comparison)
    outcome = comparison.record.cost if options.outcome is None else options.outcome
    need_one_figure(model, outcome, "outcome")
    need_totals(model, outcome)
    refuse(
        [
            *entrants_problems(model, options.entrants, options.years),
            *length_problems("uptake", options.uptake, options.years),
        ]
    )
    is_once = enter_once(model, options.entrants, options.entering)
    if is_once and len(np.unique(options.uptake)) > 1:
        detail = (
            "The model follows one population, so nobody new takes up a strategy in later years. "
            "Remove 'uptake', and let the model's coverage rise with 'time'."
        )
        refuse([problem_with("uptake", detail)])
    return options.model_copy(update={"comparison": comparison.name, "outcome": outcome})


def demand(model: Model, options: BudgetOptions) -> Demand:
    rows, draws = len(model.groups) * len(model.strategies) * options.years, options.iterations
    yearly = _yearly(model, options, model.inputs.uncertain if draws else ())
    in_a_draw = (yearly.numbers_in_a_draw + rows) * options.years
    total = base_demand(model) + Demand(
        work=in_a_draw, numbers=2 * yearly.numbers_in_a_draw, rows=rows
    )
    if draws:
        timing = yearly.evaluator.effort.work(draws, chunk=yearly.chunk) + in_a_draw * draws
        total += Simulator(model, options, keep_cells=True).demand()
        total += Demand(work=timing, numbers=2 * rows * draws)
    return total


def run(model: Model, options: BudgetOptions, progress: Progress) -> Findings:
    base, yearly, halfway = (
        base_case(model),
        _yearly(model, options),
        0.1 if options.iterations else 1,
    )
    per_person = yearly.earned(progress=share_of(progress, 0, halfway))
    cost, impact = _spending(model, options, per_person, base.population)[..., 0]
    columns, warnings = (
        [cost, impact, *np.full((4, *cost.shape), np.nan)],
        list(_warnings(model, options)),
    )
    if options.iterations:
        simulator = Simulator(model, options, keep_cells=True)
        simulation = simulator.run(share_of(progress, halfway, 0.4))
        drawn = summarise(
            _drawn_spending(simulation, options, share_of(progress, 0.4, 1)), options.level
        )
        columns[2:] = drawn.low[0], drawn.high[0], drawn.low[1], drawn.high[1]
        warnings += simulator.warnings(simulation)
    rows = [
        {"year": year, "group": group, "strategy": strategy}
        | dict(zip(FIGURES, figures, strict=True))
        for year, in_year in enumerate(plain(np.transpose(columns)), start=1)
        for group, in_group in zip(model.groups, in_year, strict=True)
        for strategy, figures in zip(model.strategies, in_group, strict=True)
    ]
    return Findings(base_tables(base) | {"budget": rows}, warnings)


def _yearly(model: Model, options: BudgetOptions, cells: Sequence[Cell] = ()) -> Yearly:
    return Yearly(
        model, options.outcome or "", options.years, cells, options.iterations if cells else 1
    )


def _spending(
    model: Model, options: BudgetOptions, per_person: Floats, population: Floats
) -> Floats:
    """The cost and the impact, each as (strategy, group, year, draw), with `overall` last."""
    if np.isnan(per_person).any():
        detail = (
            f"'{options.outcome}' is undefined for part of the horizon. Use a plain sum of costs."
        )
        raise ModelError([problem_with("outcome", detail)])
    comparator, years = find_comparison(model, options.comparison).comparator, options.years
    joining = (
        entrants(model, population, options.entrants, comparator, years) / heads(model)[..., None]
    )
    if enter_once(model, options.entrants, options.entering):
        joining = joining * (np.arange(years) == 0)[:, None]

    def spent_on(share: Floats | float) -> Floats:
        """Of those of each year's entrants who take a strategy, in all the years that follow."""
        taking, total = joining * share, np.zeros(per_person.shape)
        for entry in range(years):
            total[:, :, entry:] += taking[:, :, [entry]] * per_person[:, :, : years - entry]
        return total

    taken, groups = spent_on(np.reshape(options.uptake, (-1, 1))), model.dimensions["group"]
    impact = taken - taken[comparator]
    figures = np.stack([spent_on(1)[comparator] + impact, impact])
    if len(model.groups) > len(groups):
        figures = np.concatenate([figures, ordered_sum(figures, -3, groups.summed)], axis=-3)
    return figures


def _drawn_spending(simulation: Simulation, options: BudgetOptions, progress: Progress) -> Floats:
    model, count = simulation.outcomes.model, len(simulation.numbers)
    yearly = _yearly(model, options, simulation.cells)
    figures, chunk = (
        np.empty((2, len(model.strategies), len(model.groups), options.years, count)),
        yearly.chunk,
    )
    for first in range(0, count, chunk):
        some = slice(first, first + chunk)
        progress(first / count)
        per_person = yearly.earned(simulation.cell_values[:, some])
        figures[..., some] = _spending(
            model, options, per_person, simulation.outcomes.take(some).population
        )
    return figures


def _warnings(model: Model, options: BudgetOptions) -> Iterator[str]:
    yield from untimed_cost(model, options.outcome or "")
    if not isinstance(options.entrants, dict):
        yield from groups_weighted(model)
    if (cohort := model.cohort) is None:
        return
    if cohort.reading.reads_people and (options.entrants is not None or np.min(options.uptake) < 1):
        yield (
            "The model's people affect each other, but 'entrants' and 'uptake' scale its costs as if they did not. "
            "Remove those options, and put coverage and newcomers in the model itself."
        )
    counts_the_end = any(each.correction == "all" for each in cohort.earnings)
    horizon = (cohort.horizon.cycles + counts_the_end) * cohort.horizon.cycle_years
    if 0 < horizon < options.years - 1e-9:
        span = "1 year" if math.isclose(horizon, 1) else f"{horizon:g} years"
        yield f"The model follows people for {span}, so they cost nothing after that."


BUDGET = Analysis(
    name="budget",
    summary="Budget impact: the undiscounted cost in each of the next years, by group.",
    options=BudgetOptions,
    tables={**BASE_TABLES, "budget": BudgetRow},
    example={
        "study": "ethiopia-pneumonia",
        "analysis": {"type": "budget", "years": 5, "uptake": [0.2, 0.4, 0.6, 0.8, 1]},
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
