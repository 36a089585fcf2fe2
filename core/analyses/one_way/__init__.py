"""The tornado: each parameter moved from one end to the other, with all else at its base value."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from core.analyses.one_way.tables import CurveRow, LeftOutRow, TornadoRow
from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    against_comparator,
    base_tables,
    finite,
    plain,
)
from core.analyses.shared.decision import (
    Decision,
    DecisionOptions,
    find_decision,
    find_group,
    with_decision,
)
from core.analyses.shared.levers import (
    Lever,
    cells_with_ends,
    find_lever,
    lever_warnings,
    levers_of,
)
from core.analyses.shared.moves import Moves
from core.analyses.shared.option_checks import (
    need_effect,
    need_one_figure,
    need_threshold,
    problem_with,
    unknown_names,
)
from core.arrays import Floats
from core.doubts.draws import ends_keep_sign
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import ProblemReport, listing, refuse
from core.progress import Progress, share_of
from core.results import Row
from core.scenario.base import Whole

AT_AN_END = ("incremental_cost", "incremental_effect", "icer", "verdict", "net_benefit", "outcome")
ON_A_CURVE = ("cost", "effect", *AT_AN_END)


class OneWayOptions(DecisionOptions):
    """One-way sensitivity analysis."""

    type: Literal["one_way"] = Field(default="one_way", description="The analysis.")
    parameters: list[str] | None = Field(
        default=None, description="Null: all that have a range, an `se` or a distribution."
    )
    outcome: str | None = Field(
        default=None, description="Rank by this outcome's difference from the comparator's."
    )
    rank_by: Literal["net_benefit", "icer", "outcome"] | None = Field(
        default=None,
        description="Null: the outcome if given; else net benefit, or failing that the ICER.",
    )
    steps: Whole | None = Field(
        default=None,
        ge=2,
        le=10_000,
        description="Adds the table `curve`, with so many values of each parameter.",
    )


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
    elif comparison:
        need_effect(comparison, "rank_by")
    names = [lever.name for lever in _levers(model, options)]
    return options.model_copy(update={"parameters": names, "rank_by": rank_by})


def _levers(model: Model, options: OneWayOptions) -> list[Lever]:
    levers, report = {}, ProblemReport()
    for index, text in enumerate(options.parameters or ()):
        with report.gathering():
            lever = find_lever(model, text, f"parameters/{index}")
            levers[lever.name] = lever
            if lever.range is None:
                detail = f"{lever.name} has no range or distribution. Give it 'low' and 'high' in the scenario."
                report.add([problem_with(f"parameters/{index}", detail)])
    refuse(report.problems)
    return (
        levers_of(model, cells_with_ends(model))
        if options.parameters is None
        else list(levers.values())
    )


def demand(model: Model, options: OneWayOptions) -> Demand:
    levers = _levers(model, options)
    points = len(levers) * (2 + (options.steps or 0))
    return Moves(model, levers).demand(points, (points - len(levers)) * len(model.strategies))


def run(model: Model, options: OneWayOptions, progress: Progress) -> Findings:
    base, moves = base_case(model), Moves(model, _levers(model, options))
    halfway = 0.2 if options.steps else 0.9
    tornado, crossing = _tornado(base, moves, options, share_of(progress, 0, halfway))
    left_out = _left_out(model, moves.levers)
    tables = {"tornado": tornado, "left_out": [{"parameter": name} for name in left_out]}
    comparison = model.comparisons.get(options.comparison or "")
    warnings = list(lever_warnings(model, comparison, moves.levers, positions=False))
    warnings += ends_keep_sign(model, [cell for each in moves.levers for cell in each.cells])
    if not tornado:
        warnings.append(
            "There is no bar: that needs a parameter with a range or a distribution, and two strategies."
        )
    if broken := dict.fromkeys(row["parameter"] for row in tornado if row["error"]):
        warnings.append(f"An end of the range of {listing(broken)} is invalid. See 'error'.")
    if crossing and options.rank_by == "icer":
        warnings.append(
            f"The incremental cost or effect changes sign within the range of {listing(crossing)}, "
            "so ranking by the ICER misleads. With a threshold, net benefit is used."
        )
    if left_out:
        warnings.append(
            f"The tornado leaves out {listing(left_out)}, for want of a range or a distribution. "
            "What has no bar may still matter."
        )
    if options.steps:
        tables["curve"], invalid = _curves(moves, options, share_of(progress, halfway, 0.9))
        warnings += invalid
    return Findings(base_tables(base) | tables, warnings)


def _tornado(
    base: Outcomes, moves: Moves, options: OneWayOptions, progress: Progress
) -> tuple[list[Row], list[str]]:
    """Its rows, widest first; and the parameters within whose range a verdict changes."""
    settings, shown = moves.one_at_a_time(2), _with_bars(base.model, options)
    outcomes = moves.evaluate(settings, progress)
    (at_base,), at_ends = _judged(base, options, shown), list(_judged(outcomes, options, shown))
    rows: list[Row] = []
    crossing = []
    for index, lever in enumerate(moves.levers):
        progress(1)
        points = {"low": 2 * index, "high": 2 * index + 1}
        errors = [
            f"At its {end} end: {moves.why(settings, at)}"
            for end, at in points.items()
            if outcomes.invalid[at]
        ]
        span = lever.range
        assert span
        low, high = (None, None) if lever.is_grid else (span.low, span.high)
        for strategy, central in at_base.items():
            ends = {end: at_ends[at].get(strategy, {}) for end, at in points.items()}
            rows.append(
                {"parameter": lever.name, "strategy": strategy, "low": low, "high": high}
                | {f"{name}_{end}": ends[end].get(name) for name in AT_AN_END for end in ends}
                | {"swing": _swing(central, list(filter(None, ends.values())), options)}
                | {"error": " ".join(errors) or None, "ends_from": span.source}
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
    return rows, list(dict.fromkeys(crossing))


def _swing(central: Row, valid_ends: list[Row], options: OneWayOptions) -> float | None:
    at_ends, at_base = [_measure(end, options) for end in valid_ends], _measure(central, options)
    points = at_ends if math.isnan(at_base) and len(at_ends) == 2 else [*at_ends, at_base]
    return finite(float(np.ptp(points))) if at_ends else None


def _curves(
    moves: Moves, options: OneWayOptions, progress: Progress
) -> tuple[list[Row], list[str]]:
    """Its rows, and a warning if any point is invalid."""
    model, steps = moves.model, options.steps or 0
    settings = moves.one_at_a_time(steps)
    outcomes = moves.evaluate(settings, progress)
    rows = []
    for point, judged in enumerate(_judged(outcomes, options, range(len(model.strategies)))):
        place = {
            "parameter": moves.levers[point // steps].name,
            "value": plain(settings[point // steps, point]),
        }
        rows += [
            place
            | {"strategy": name}
            | {column: judged.get(name, {}).get(column) for column in ON_A_CURVE}
            for name in model.strategies
        ]
    if not outcomes.invalid.any():
        return rows, []
    why = moves.why(settings, int(outcomes.invalid.argmax()))
    return rows, [
        f"The model is invalid at {outcomes.invalid.sum():,} of the curves' points. The first: {why}"
    ]


def _left_out(model: Model, levers: Sequence[Lever]) -> list[str]:
    """Inputs that matter but have no ends. None if the job chose its own few parameters."""
    moved = {cell for lever in levers for cell in lever.cells}
    if not moved.issuperset(cells_with_ends(model)):
        return []
    used, found = model.parameters_used | {cell.parameter for cell in model.horizon_cells}, []
    for name, parameter in model.inputs.parameters.items():
        if name in used and moved.isdisjoint(parameter.cells):
            found.append(name)
        elif name in used:  # a 0 among cells that have ends is how a grid says "none"
            found += [cell.address for cell in parameter.cells if cell not in moved and cell.value]
    return found


def _with_bars(model: Model, options: OneWayOptions) -> Sequence[int]:
    challengers = find_decision(model, options).challengers if model.comparisons else []
    return challengers or range(len(model.strategies) if options.outcome else 0)


def _judged(
    outcomes: Outcomes, options: OneWayOptions, strategies: Sequence[int]
) -> Iterator[dict[str, Row]]:
    """For each point, the figures of these strategies by name. Empty if the point is invalid."""
    model = outcomes.model
    decision = find_decision(model, options) if model.comparisons else None
    chosen = None if options.outcome is None else _outcome(outcomes, options, decision)
    figures = np.array(decision.cost_and_gain(outcomes)) if decision else None
    for point, invalid in enumerate(outcomes.invalid):
        judged: dict[str, Row] = {}
        for strategy in () if invalid else strategies:
            row = judged[model.strategies[strategy]] = {}
            if decision and figures is not None:
                comparison, (costs, gains) = decision.comparison, figures[..., point].tolist()
                row |= against_comparator(comparison, strategy, costs, gains)
                effect = (
                    None if comparison.record.effect is None else comparison.sign * gains[strategy]
                )
                row |= {"cost": finite(costs[strategy]), "effect": finite(effect)}
            if chosen is not None:
                row["outcome"] = finite(float(chosen[strategy, point]))
        yield judged


def _outcome(outcomes: Outcomes, options: OneWayOptions, decision: Decision | None) -> Floats:
    """The option's outcome as (strategy, point), less the comparator's if there is one to differ from."""
    model, name = outcomes.model, options.outcome or ""
    on_totals = (
        decision
        and decision.comparison.record.basis == "total"
        and model.outcomes[name].record.additive
    )
    values = outcomes.totals(name) if on_totals else outcomes.values[name]
    chosen = values[:, model.groups.index(options.group or "")]
    return (
        chosen - chosen[decision.comparison.comparator]
        if decision and decision.challengers
        else chosen
    )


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
    tables={**BASE_TABLES, "tornado": TornadoRow, "curve": CurveRow, "left_out": LeftOutRow},
    example={"study": "sick-sicker", "analysis": {"type": "one_way"}},
    resolve=resolve,
    demand=demand,
    run=run,
)
