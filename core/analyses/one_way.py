"""The tornado: each parameter at the ends of its range, with all others at their base values."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    StrategyName,
    against_comparator,
    base_tables,
    finite,
)
from core.analyses.shared.decision import (
    DecisionOptions,
    find_decision,
    find_group,
    need_one_figure,
    need_threshold,
    problem_with,
    unknown_names,
    with_decision,
)
from core.analyses.shared.levers import (
    Lever,
    at_each_end,
    batch_demand,
    find_lever,
    lever_warnings,
    ranged_levers,
)
from core.economics.frontier import Verdict
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import Report, listing, refuse
from core.progress import Progress, share_of
from core.results import Row, doc

AT_AN_END = ("incremental_cost", "incremental_effect", "icer", "verdict", "net_benefit", "outcome")
Low = Annotated[float | None, doc("With the parameter at its low end.")]
High = Annotated[float | None, doc("With the parameter at its high end.")]


class OneWayOptions(DecisionOptions):
    """One-way sensitivity analysis."""

    type: Literal["one_way"] = Field(default="one_way", description="The analysis.")
    parameters: list[str] | None = Field(default=None, description="Null: all that have a range.")
    outcome: str | None = Field(
        default=None, description="Rank by this outcome's difference from the comparator's."
    )
    rank_by: Literal["net_benefit", "icer", "outcome"] | None = Field(
        default=None,
        description="Null: the outcome if given; else net benefit, or failing that the ICER.",
    )


class TornadoRow(TypedDict):
    """One parameter's bar for one strategy. `outcome_` is the option's outcome, less the comparator's."""

    parameter: Annotated[str, doc("A cell's address, or a grid that moves together.")]
    strategy: StrategyName
    low: Annotated[float | None, doc("Its low end; null for a grid, whose cells have their own.")]
    high: Annotated[float | None, doc("Its high end; null for a grid.")]
    incremental_cost_low: Low
    incremental_cost_high: High
    incremental_effect_low: Low
    incremental_effect_high: High
    icer_low: Low
    icer_high: High
    verdict_low: Annotated[Verdict | None, doc("With the parameter at its low end.")]
    verdict_high: Annotated[Verdict | None, doc("With the parameter at its high end.")]
    net_benefit_low: Low
    net_benefit_high: High
    outcome_low: Low
    outcome_high: High
    swing: Annotated[
        float | None, doc("The bar's width; from the base case if one end is invalid.")
    ]
    error: Annotated[str | None, doc("Why an end makes the model invalid, if one does.")]


def resolve(model: Model, options: OneWayOptions) -> OneWayOptions:
    if options.outcome is not None:
        need_one_figure(model, options.outcome, "outcome")
    if options.outcome is not None and not model.comparisons:
        group = find_group(model.outcomes[options.outcome].groups, options.group)
        options, comparison = options.model_copy(update={"group": group}), None
    else:
        options = with_decision(model, options)
        comparison = find_decision(model, options).comparison
    usual = "icer" if comparison is None or comparison.threshold is None else "net_benefit"
    rank_by = options.rank_by or (usual if options.outcome is None else "outcome")
    if (rank_by == "outcome") != (options.outcome is not None):
        refuse([problem_with("rank_by", "Give 'outcome' to rank by an outcome, and only then.")])
    if options.outcome is not None:
        refuse(
            unknown_names("group", [options.group], model.outcomes[options.outcome].groups, "group")
        )
    elif rank_by == "net_benefit" and comparison:
        need_threshold(comparison, ", or rank by 'icer'")
    names = [lever.name for lever in _levers(model, options)]
    return options.model_copy(update={"parameters": names, "rank_by": rank_by})


def _levers(model: Model, options: OneWayOptions) -> list[Lever]:
    levers, report = {}, Report()
    for index, text in enumerate(options.parameters or ()):
        with report.gathering():
            lever = find_lever(model, text, f"parameters/{index}")
            levers[lever.name] = lever
            if lever.range is None:
                detail = f"{lever.name} has no range. Give it 'low' and 'high' in the scenario."
                report.add([problem_with(f"parameters/{index}", detail)])
    refuse(report.problems)
    return ranged_levers(model) if options.parameters is None else list(levers.values())


def demand(model: Model, options: OneWayOptions) -> Demand:
    levers = _levers(model, options)
    cells = [cell for lever in levers for cell in lever.cells]
    return batch_demand(model, cells, 2 * len(levers), len(levers) * len(model.strategies))


def run(model: Model, options: OneWayOptions, progress: Progress) -> Findings:
    base, levers = base_case(model), _levers(model, options)
    what_if, values = at_each_end(model, levers)
    outcomes = what_if.evaluate(values, share_of(progress, 0, 0.9))
    (at_base,), at_ends = _judged(base, options), list(_judged(outcomes, options))
    rows: list[Row] = []
    crossing = []
    for index, lever in enumerate(levers):
        progress(0.9)
        points = {"low": 2 * index, "high": 2 * index + 1}
        errors = [
            f"At its {end} end, {what_if.why(values[:, at])}"
            for end, at in points.items()
            if outcomes.invalid[at]
        ]
        low, high = (None, None) if lever.is_grid else lever.range or (None, None)
        for strategy, central in at_base.items():
            ends = {end: at_ends[at].get(strategy, {}) for end, at in points.items()}
            first, last = ((each or central)["measure"] for each in ends.values())
            rows.append(
                {"parameter": lever.name, "strategy": strategy, "low": low, "high": high}
                | {f"{name}_{end}": ends[end].get(name) for name in AT_AN_END for end in ends}
                | {"swing": finite(abs(last - first)) if any(ends.values()) else None}
                | {"error": " ".join(errors) or None}
            )
            if len({each.get("verdict") for each in (*ends.values(), central) if each}) > 1:
                crossing.append(lever.name)
    rows.sort(
        key=lambda row: (
            row["swing"] is None,
            -(row["swing"] or 0),
            row["parameter"],
            row["strategy"],
        )
    )
    warnings = list(
        lever_warnings(
            model, model.comparisons.get(options.comparison or ""), levers, positions=False
        )
    )
    if not rows:
        warnings.append("There is no bar: that needs a parameter with a range, and two strategies.")
    if broken := dict.fromkeys(row["parameter"] for row in rows if row["error"]):
        warnings.append(f"An end of the range of {listing(broken)} is invalid. See 'error'.")
    if crossing and options.rank_by == "icer":
        warnings.append(
            f"The incremental cost or effect changes sign within the range of {listing(dict.fromkeys(crossing))}, "
            "so ranking by the ICER misleads. With a threshold, net benefit is used."
        )
    return Findings(base_tables(base) | {"tornado": rows}, warnings)


def _judged(outcomes: Outcomes, options: OneWayOptions) -> Iterator[dict[str, Row]]:
    """For each point, each strategy's figures and the `measure` that ranks it. Empty if invalid."""
    model = outcomes.model
    decision = find_decision(model, options) if model.comparisons else None
    if options.outcome is not None:
        group = model.groups.index(options.group or "")
        on_totals = decision and decision.comparison.record.basis == "total"
        additive = model.outcomes[options.outcome].record.additive
        chosen = (
            outcomes.totals(options.outcome)
            if on_totals and additive
            else outcomes.values[options.outcome]
        )[:, group]
        if decision and decision.challengers:
            chosen = chosen - chosen[decision.comparison.comparator]
    figures = np.array(decision.cost_and_gain(outcomes)) if decision else None
    strategies = (decision and decision.challengers) or range(
        len(model.strategies) if options.outcome else 0
    )
    for point, invalid in enumerate(outcomes.invalid):
        judged: dict[str, Row] = {}
        for strategy in () if invalid else strategies:
            row = judged[model.strategies[strategy]] = {}
            if decision and figures is not None:
                row |= against_comparator(
                    decision.comparison, strategy, *figures[..., point].tolist()
                )
            if options.outcome is not None:
                row["outcome"] = finite(float(chosen[strategy, point]))
            row["measure"] = _measure(row, options)
        yield judged


def _measure(row: Row, options: OneWayOptions) -> float:
    if options.rank_by == "icer":  # as a plain ratio, since `icer` is null under dominance
        cost, effect = row["incremental_cost"], row["incremental_effect"]
        return float(cost / effect) if effect and cost is not None else np.nan
    value = row[options.rank_by or ""]
    return np.nan if value is None else float(value)


ONE_WAY = Analysis(
    name="one_way",
    summary="A tornado: which parameters move the answer most.",
    options=OneWayOptions,
    tables={**BASE_TABLES, "tornado": TornadoRow},
    example={"study": "sick-sicker", "analysis": {"type": "one_way"}},
    resolve=resolve,
    demand=demand,
    run=run,
)
