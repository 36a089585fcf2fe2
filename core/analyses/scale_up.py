"""The best use of a budget: which strategy each group should get."""

from collections.abc import Iterator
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
    find_comparison,
    need_groups,
    need_totals,
    problem_with,
    unknown_names,
)
from core.analyses.shared.health_by_group import BaselineOptions, HealthByGroup, baseline_nodes
from core.arrays import Floats
from core.economics.allocation import Menu, Plan
from core.economics.inequality import implied_weights
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import ModelError, Problem, pointer, refuse
from core.progress import Progress
from core.results import Row, doc
from core.scenario.base import Whole
from core.scenario.shape import validate

Cost = Annotated[float, doc("In total, over the comparator's.")]
Effect = Annotated[float, doc("The total gain over the comparator.")]
Weighted = Annotated[float, doc("The same with equity weights; without, equal to `effect`.")]


class ScaleUpOptions(BaselineOptions):
    """The best plan within a budget. Options on baseline health default to those of `equity`."""

    type: Literal["scale_up"] = Field(default="scale_up", description="The analysis.")
    budget: float = Field(description="The most to spend beyond the comparator's cost.")
    objective: Literal["health", "equity"] = Field(
        default="health", description="What to maximise."
    )
    aversion: float = Field(
        default=1, ge=0, description="Sets the weights of the objective `equity`."
    )
    divisible: bool = Field(
        default=False, description="Whether part of a group can get a strategy."
    )
    fixed: dict[str, str] = Field(default={}, description="Group to the strategy that it must get.")
    exclude: list[str] = Field(default=[], description="Groups to leave out of the plan.")
    steps: Whole = Field(
        default=11, ge=2, le=200, description="Budgets in `expansion`, besides yours."
    )


class AllocationRow(TypedDict):
    """One choice in the best plan."""

    group: GroupName
    strategy: StrategyName
    share: Annotated[float, doc("Of the group.")]
    cost: Cost
    effect: Effect
    weight: Annotated[float, doc("The group's equity weight; 1 for the objective `health`.")]


class ExpansionRow(TypedDict):
    """The best plan at one budget."""

    budget: Annotated[float, doc("From the cheapest plan's cost to where more buys nothing.")]
    cost: Cost
    effect: Effect
    weighted_effect: Weighted
    plan: Annotated[
        dict[str, dict[str, float]], doc("Group to strategy to share, but for the comparator.")
    ]


class ObjectiveRow(TypedDict):
    """The best plan for one objective, at your budget."""

    objective: Annotated[Literal["health", "equity"], doc("What the plan maximises.")]
    cost: Cost
    effect: Effect
    weighted_effect: Weighted
    health_forgone: Annotated[float, doc("The effect of the plan for `health`, less this one's.")]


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
    need_totals(model, comparison.record.cost, comparison.record.effect)
    refuse(_option_problems(model, options))
    reference = (
        comparison.record.comparator
        if options.baseline_strategy is None
        else options.baseline_strategy
    )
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
    for_equity, comparison = (
        options.objective == "equity",
        find_comparison(model, options.comparison),
    )
    base = base_case(model, baseline_nodes(model, options) if for_equity else ())
    by_name = model.dimensions["group"].summed.tolist()
    taking_part = [at for at in by_name if model.groups[at] not in options.exclude]
    groups = [model.groups[at] for at in taking_part]
    totals = (
        base.totals(name)[:, taking_part, 0].T
        for name in (comparison.record.cost, comparison.record.effect)
    )
    cost, effect = (each - each[:, comparison.comparator, None] for each in totals)
    effect *= comparison.sign
    weight_of = _weights(base, options) if for_equity else {}
    weights = np.array([[weight_of.get(group, 1.0)] for group in groups])
    allowed = np.array(
        [[options.fixed.get(group, each) == each for each in model.strategies] for group in groups]
    )
    # The comparator goes first, so that it is kept where another strategy is just the same.
    order = sorted(
        range(len(model.strategies)),
        key=lambda at: (at != comparison.comparator, model.strategies[at]),
    )
    cost, effect, allowed, strategies = (
        cost[:, order],
        effect[:, order],
        allowed[:, order],
        [model.strategies[at] for at in order],
    )
    menu = Menu(cost, weights * effect, allowed)
    if options.budget < menu.cheapest - menu.rounding:
        detail = f"No plan costs {options.budget:,.10g} or less: the cheapest costs {menu.cheapest:,.10g}."
        raise ModelError(
            [problem_with("budget", f"{detail} Raise the budget, or fix fewer groups.")]
        )

    def summary(shares: Floats) -> Row:
        sums = {"cost": cost, "effect": effect, "weighted_effect": menu.gain}
        return {name: plain((shares * each).sum()) for name, each in sums.items()}

    def choices(shares: Floats) -> list[list[int]]:
        return sorted(np.argwhere(shares > 0).tolist(), key=lambda pair: taking_part[pair[0]])

    budgets = sorted(
        {*plain(np.linspace(menu.cheapest, menu.dearest_useful, options.steps)), options.budget}
    )
    plans: dict[float, Plan] = {}
    expansion = []
    for done, budget in enumerate(budgets):
        progress(done / len(budgets))
        shares = (plans.setdefault(budget, menu.best(budget, divisible=options.divisible))).shares
        plan: dict[str, dict[str, float]] = {}
        for group, strategy in choices(shares):
            if strategy > 0:
                plan.setdefault(groups[group], {})[strategies[strategy]] = plain(
                    shares[group, strategy]
                )
        expansion.append({"budget": budget, **summary(shares), "plan": plan})
    shares = plans[options.budget].shares
    allocation = [
        {
            "group": groups[group],
            "strategy": strategies[strategy],
            "share": (share := plain(shares[group, strategy])),
        }
        | {
            "cost": plain(share * cost[group, strategy]),
            "effect": plain(share * effect[group, strategy]),
            "weight": plain(weights[group, 0]),
        }
        for group, strategy in choices(shares)
    ]
    for_health = (
        Menu(cost, effect, allowed).best(options.budget, divisible=options.divisible).shares
        if for_equity
        else shares
    )
    objectives = [
        {
            "objective": name,
            **summary(each),
            "health_forgone": plain(((for_health - each) * effect).sum()),
        }
        for name, each in {"health": for_health, options.objective: shares}.items()
    ]
    warnings = [
        f"The plan for {budget:,.0f} is not proven the best: another may gain up to {each.shortfall:.3g} more."
        for budget, each in plans.items()
        if each.shortfall
    ]
    return Findings(
        base_tables(base)
        | {"allocation": allocation, "expansion": expansion, "objectives": objectives},
        warnings,
    )


def _weights(base: Outcomes, options: ScaleUpOptions) -> dict[str, float]:
    """Those that the aversion implies at baseline. The budget is fixed, so no health is displaced."""
    people = HealthByGroup(base, options, threshold=np.inf)
    if problems := people.problems():
        raise ModelError(problems)
    weights = implied_weights(
        options.index, people.baseline.ravel(), people.shares.ravel(), options.aversion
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
