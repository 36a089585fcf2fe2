"""Budget impact: what each coming year costs, as new cohorts enter and take up a strategy.

It follows the ISPOR good practice report: Sullivan et al. (2014), Value in Health 17(1).
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    GroupName,
    StrategyName,
    base_demand,
    base_tables,
    plain,
)
from core.analyses.shared.decision import (
    ComparisonOptions,
    find_comparison,
    need_one_figure,
    need_totals,
    problem_with,
)
from core.arrays import Floats, ordered_sum
from core.evaluation.outcomes import base_case
from core.evaluation.yearly import by_year
from core.model.model import Model
from core.problems import ModelError, refuse
from core.progress import Progress
from core.results import doc
from core.scenario.base import Whole

People = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]


class BudgetOptions(ComparisonOptions):
    """Budget impact by year, undiscounted."""

    type: Literal["budget"] = Field(default="budget", description="The analysis.")
    years: Whole = Field(default=5, ge=1, le=200, description="How many years to look ahead.")
    entrants: People | list[People] | None = Field(
        default=None,
        description="Each year's new people under the comparator, shared out by population. Null: the population.",
    )
    uptake: Share | list[Share] = Field(
        default=1.0,
        description="The share of a year's entrants who take the strategy, and keep it.",
    )
    outcome: str | None = Field(default=None, description="The cost. Null: the comparison's.")


class BudgetRow(TypedDict):
    """One year's spending."""

    year: Annotated[int, doc("From 1.")]
    group: GroupName
    strategy: StrategyName
    cost: Annotated[float, doc("For all who have entered so far, undiscounted.")]
    impact: Annotated[float, doc("That cost less the cost if all took the comparator.")]


def resolve(model: Model, options: BudgetOptions) -> BudgetOptions:
    comparison = find_comparison(model, options.comparison)
    outcome = comparison.record.cost if options.outcome is None else options.outcome
    need_one_figure(model, outcome, "outcome")
    need_totals(model, outcome)
    refuse(
        problem_with(
            name, f"'{name}' has {len(each)} values for {options.years} years. Give one a year."
        )
        for name, each in (("entrants", options.entrants), ("uptake", options.uptake))
        if isinstance(each, list) and len(each) != options.years
    )
    return options.model_copy(update={"comparison": comparison.name, "outcome": outcome})


def demand(model: Model, options: BudgetOptions) -> Demand:
    places, cohort = len(model.groups) * len(model.strategies), model.cohort
    recorded = places * (cohort.horizon.cycles + 1) * len(cohort.earnings) if cohort else 0
    rows = places * options.years
    return base_demand(model) + Demand(
        work=(recorded + rows) * options.years, numbers=2 * recorded, rows=rows
    )


def run(model: Model, options: BudgetOptions, progress: Progress) -> Findings:
    base, years = base_case(model), options.years
    comparator, groups = (
        find_comparison(model, options.comparison).comparator,
        model.dimensions["group"],
    )
    per_person = by_year(model, options.outcome or "", years, progress)
    if np.isnan(per_person).any():
        detail = (
            f"'{options.outcome}' is undefined for part of the horizon. Use a plain sum of costs."
        )
        raise ModelError([problem_with("outcome", detail)])
    entrants = base.population[:, : len(groups)] * np.ones(years)
    if options.entrants is not None:
        everyone = (base.population[:, -1:] if len(groups.summed) else entrants)[comparator]
        entrants = entrants / np.where(everyone > 0, everyone, np.inf) * np.array(options.entrants)

    def spending(share: Floats | float) -> Floats:
        """Of those of each year's entrants who take a strategy, in all the years that follow."""
        taking, total = entrants * share, np.zeros(per_person.shape)
        for entry in range(years):
            total[..., entry:] += taking[..., entry, None] * per_person[..., : years - entry]
        return total

    taken = spending(np.array(options.uptake))
    impact = taken - taken[comparator]
    figures = np.stack([spending(1)[comparator] + impact, impact])
    if len(model.groups) > len(groups):
        figures = np.concatenate([figures, ordered_sum(figures, -2, groups.summed)], axis=-2)
    rows = [
        {"year": year, "group": group, "strategy": strategy, "cost": cost, "impact": extra}
        for year, in_year in enumerate(plain(figures.T), start=1)
        for group, in_group in zip(model.groups, in_year, strict=True)
        for strategy, (cost, extra) in zip(model.strategies, in_group, strict=True)
    ]
    warnings = []
    if (
        model.cohort
        and 0
        < (horizon := model.cohort.horizon.cycles * model.cohort.horizon.cycle_years)
        < years - 1e-9
    ):
        warnings.append(
            f"The model follows people for {horizon:g} years, so they cost nothing after that."
        )
    return Findings(base_tables(base) | {"budget": rows}, warnings)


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
