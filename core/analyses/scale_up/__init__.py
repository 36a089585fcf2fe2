"""The best use of a budget: which strategy each group should get."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from core.analyses.scale_up.choices import Choices
from core.analyses.scale_up.tables import AllocationRow, ExpansionRow, ObjectiveRow
from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    base_demand,
    base_tables,
    plain,
)
from core.analyses.shared.decision import find_comparison
from core.analyses.shared.health_by_group import BaselineOptions, HealthByGroup, baseline_nodes
from core.analyses.shared.option_checks import (
    need_effect,
    need_groups,
    need_totals,
    problem_with,
    unknown_names,
)
from core.doubts.comparisons import totals_against_basis
from core.doubts.groups import groups_independent, groups_weighted
from core.economics.allocation import MOST_NODES, Menu, Plan
from core.economics.inequality import implied_weights
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import ModelError, Problem, listing, pointer, refuse
from core.progress import Progress
from core.scenario.base import Whole
from core.scenario.shape_problems import validate

NODES_FOR_A_STEP = 1000
"""Where groups are much alike, proving a plan takes long. A step of the expansion is only drawn."""


class ScaleUpOptions(BaselineOptions):
    """The best plan within a budget. Options on baseline health default to those of `equity`."""

    type: Literal["scale_up"] = Field(default="scale_up", description="The analysis.")
    budget: float = Field(description="The most to spend beyond the comparator's cost.")
    objective: Literal["health", "equity"] = Field(
        default="health", description="What to maximise."
    )
    aversion: float | None = Field(
        default=None,
        ge=0,
        description="Sets the weights of the objective `equity`. Null: 1; for `kolm`, over mean baseline.",
    )
    divisible: bool = Field(
        default=False, description="Whether part of a group can get a strategy."
    )
    fixed: dict[str, str] = Field(default={}, description="Group to the strategy that it must get.")
    exclude: list[str] = Field(default=[], description="Groups to leave out of the plan.")
    steps: Whole = Field(
        default=11, ge=2, le=200, description="Budgets in `expansion`, besides yours."
    )


def resolve(model: Model, options: ScaleUpOptions) -> ScaleUpOptions:
    if options.objective == "equity":
        inherited = {
            key: each
            for key, each in model.scenario.analyses.get("equity", {}).items()
            if key in BaselineOptions.model_fields
        }
        options = validate(
            ScaleUpOptions, inherited | options.model_dump(exclude_unset=True), "/analysis"
        )
        baseline_nodes(model, options)
    comparison = find_comparison(model, options.comparison)
    need_totals(model, comparison.record.cost, need_effect(comparison))
    refuse(_option_problems(model, options))
    reference = (
        comparison.record.comparator
        if options.baseline_strategy is None
        else options.baseline_strategy
    )
    if options.aversion is None and options.index == "atkinson":
        options = options.model_copy(update={"aversion": 1.0})
    return options.model_copy(
        update={"comparison": comparison.name, "baseline_strategy": reference}
    )


def _option_problems(model: Model, options: ScaleUpOptions) -> Iterator[Problem]:
    groups = [model.groups[at] for at in need_groups(model, 1 + (options.objective == "equity"))]
    yield from unknown_names("group in the total called", options.exclude, groups, "exclude")
    yield from unknown_names(
        "strategy", [options.baseline_strategy], model.strategies, "baseline_strategy"
    )
    for group, strategy in options.fixed.items():
        at = "fixed" + pointer(group)
        yield from unknown_names("group in the total called", [group], groups, at)
        yield from unknown_names("strategy", [strategy], model.strategies, at)
        if group in options.exclude:
            yield problem_with(at, f"'{group}' is both fixed and excluded. Choose one.")
    if set(groups) <= set(options.exclude):
        yield problem_with("exclude", "Every group is excluded. Leave at least one in.")
    if options.objective == "equity" and options.baseline is None:
        yield problem_with(
            "baseline", "Equity weights need 'baseline': each group's lifetime health."
        )


def demand(model: Model, options: ScaleUpOptions) -> Demand:
    solving = (options.steps + 2) * (1e7 + 1e5 * len(model.groups) * len(model.strategies))
    return base_demand(model) + Demand(work=solving, rows=(options.steps + 2) * len(model.groups))


def run(model: Model, options: ScaleUpOptions, progress: Progress) -> Findings:
    for_equity = options.objective == "equity"
    base = base_case(model, baseline_nodes(model, options) if for_equity else ())
    weights = _weights(base, options) if for_equity else {}
    comparison = find_comparison(model, options.comparison)
    choices = Choices(base, comparison, weights, options.fixed, options.exclude)
    plans = _best_plans(choices.weighted, options, progress)
    chosen = for_health = plans[options.budget].shares
    if for_equity:
        for_health = choices.unweighted.best(options.budget, divisible=options.divisible).shares
    tables = {
        "allocation": choices.allocation_rows(chosen),
        "expansion": [choices.expansion_row(budget, plan.shares) for budget, plan in plans.items()],
        "objectives": choices.objective_rows({"health": for_health, options.objective: chosen}),
    }
    warnings = list(_unproven(plans, options.budget))
    if not for_equity and (names := listing(_for_equity_alone(model, options))):
        warnings.append(
            f"The plan is for the most health, so it takes no account of {names}. "
            "To weigh the groups, set 'objective' to 'equity'."
        )
    compared = (comparison.record.cost, need_effect(comparison))
    doubts = [
        *groups_independent(model, compared),
        *totals_against_basis(model, comparison),
        *groups_weighted(model),
    ]
    return Findings(base_tables(base) | tables, [*doubts, *warnings])


def _unproven(plans: dict[float, Plan], budget: float) -> Iterator[str]:
    if most := plans[budget].shortfall:
        yield f"The plan is not proven the best: another may gain up to {most:.3g} more units of effect."
    if others := [
        each.shortfall for step, each in plans.items() if step != budget and each.shortfall
    ]:
        yield (
            f"Of the plans for other budgets, {len(others)} could not be proven the best. "
            f"None falls short by more than {max(others):.3g} units of effect."
        )


def _for_equity_alone(model: Model, options: ScaleUpOptions) -> Iterator[str]:
    """Judged by value, as a stored job has every option set. The scenario's own are no slip."""
    usual = {"aversion": 1.0, "index": "atkinson"} | model.scenario.analyses.get("scale_up", {})
    given = options.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    for name in ("aversion", "baseline", "index", "population", "opportunity_shares"):
        if name in given and given[name] != usual.get(name):
            yield name


def _best_plans(menu: Menu, options: ScaleUpOptions, progress: Progress) -> dict[float, Plan]:
    """At the job's budget and at each step of the expansion, from the lowest up."""
    if options.budget < menu.cheapest - menu.rounding:
        detail = f"No plan costs {options.budget:,.10g} or less: the cheapest costs {menu.cheapest:,.10g}."
        raise ModelError(
            [problem_with("budget", f"{detail} Raise the budget, or fix fewer groups.")]
        )
    steps = plain(np.linspace(menu.cheapest, menu.dearest_useful, options.steps))
    budgets, plans = sorted({*steps, options.budget}), {}
    for done, budget in enumerate(budgets):
        progress(done / len(budgets))
        nodes = MOST_NODES if budget == options.budget else NODES_FOR_A_STEP
        plans[budget] = menu.best(budget, divisible=options.divisible, nodes=nodes)
    return plans


def _weights(base: Outcomes, options: ScaleUpOptions) -> dict[str, float]:
    """Those that the aversion implies at baseline. The budget is fixed, so no health is displaced."""
    people = HealthByGroup(base, options, threshold=np.inf)
    if problems := people.problems():
        raise ModelError(problems)
    aversion, mean = options.aversion, people.mean_baseline
    if aversion is None and mean <= 0:
        raise ModelError(
            [
                problem_with(
                    "aversion", f"The mean baseline is {mean:g}, so give 'aversion' yourself."
                )
            ]
        )
    aversion = 1 / mean if aversion is None else aversion
    weights = implied_weights(
        options.index, people.baseline.ravel(), people.shares.ravel(), aversion
    )
    return dict(zip(people.groups, weights.tolist(), strict=True))


SCALE_UP = Analysis(
    name="scale_up",
    summary="Given a budget, which strategy each group should get.",
    options=ScaleUpOptions,
    tables={
        **BASE_TABLES,
        "allocation": AllocationRow,
        "expansion": ExpansionRow,
        "objectives": ObjectiveRow,
    },
    example={
        "study": "ethiopia-pneumonia",
        "analysis": {"type": "scale_up", "budget": 100_000_000},
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
