"""Distributional cost-effectiveness analysis: who gains, who forgoes, and what concern for
inequality would change the choice."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from core.analyses.equity import rows as equity_rows
from core.analyses.equity.tables import EQUITY_TABLES
from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import BASE_TABLES, base_demand, base_tables
from core.analyses.shared.decision import find_comparison
from core.analyses.shared.health_by_group import BaselineOptions, HealthByGroup, baseline_nodes
from core.analyses.shared.option_checks import (
    need_effect,
    need_groups,
    need_threshold,
    need_totals,
    problem_with,
    unknown_names,
)
from core.analyses.shared.simulation import SimulationOptions, Simulator
from core.doubts.groups import groups_weighted
from core.evaluation.outcomes import base_case
from core.formulas.translate import POPULATION
from core.model.model import Model
from core.problems import ModelError, Problem, ProblemReport, listing, refuse
from core.progress import Progress, share_of
from core.results import Tables
from core.scenario.base import Formula, Whole

AVERSIONS = [0.0, 1.0, 2.0, 5.0, 10.0, 20.0]
MAX_AVERSION = 50.0


class EquityOptions(BaselineOptions, SimulationOptions):
    """Equity analysis of the groups in the total. It needs `baseline`."""

    type: Literal["equity"] = Field(default="equity", description="The analysis.")
    threshold: Formula | None = Field(
        default=None,
        description="The money that displaces a unit of health. Null: the comparison's.",
    )
    order: list[str | Annotated[list[str], Field(min_length=1)]] | None = Field(
        default=None,
        description="Groups, poorest first; an inner list is one rank. Null: by baseline.",
    )
    aversions: list[Annotated[float, Field(ge=0)]] | None = Field(
        default=None,
        min_length=1,
        description="Null: 0, 1, 2, 5, 10, 20; for `kolm`, over mean baseline.",
    )
    max_aversion: float | None = Field(
        default=None, gt=0, description="Of the break-even search. Null: 50, scaled likewise."
    )
    iterations: Whole = Field(default=0, ge=0, description="Draws to carry through, as in a PSA.")


def resolve(model: Model, options: EquityOptions) -> EquityOptions:
    report, comparison = ProblemReport(), find_comparison(model, options.comparison)
    effect = need_effect(comparison)
    with report.gathering():
        names = [model.groups[position] for position in need_groups(model, 2)]
        report.add(_order_problems(options, names))
    with report.gathering():
        need_totals(model, comparison.record.cost, effect)
    with report.gathering():
        baseline_nodes(model, options)
    if options.baseline is None:
        report.add(
            [problem_with("baseline", "Give 'baseline': each group's lifetime health per person.")]
        )
    if comparison.record.basis == "person" and model.scope.node(POPULATION).has("strategy"):
        detail = (
            "The population varies by strategy, so this needs a comparison with 'basis' 'total'."
        )
        report.add([problem_with("comparison", detail)])
    report.add(
        unknown_names(
            "strategy", [options.baseline_strategy], model.strategies, "baseline_strategy"
        )
    )
    with report.gathering():
        threshold = _threshold(model, options)
    refuse(report.problems)
    reference = (
        comparison.record.comparator
        if options.baseline_strategy is None
        else options.baseline_strategy
    )
    filled = {"comparison": comparison.name, "threshold": threshold, "baseline_strategy": reference}
    if options.index == "atkinson":
        return options.model_copy(
            update=filled
            | {
                "aversions": options.aversions or AVERSIONS,
                "max_aversion": options.max_aversion or MAX_AVERSION,
            }
        )
    return options.model_copy(update=filled)


def _threshold(model: Model, options: EquityOptions) -> float:
    if options.threshold is None:
        threshold = need_threshold(
            find_comparison(model, options.comparison), ", or give that option"
        )
    else:
        threshold = model.constant(options.threshold, "/analysis/threshold")
    if threshold <= 0:
        refuse([problem_with("threshold", f"The threshold is {threshold:g}. It must be above 0.")])
    return threshold


def _order_problems(options: EquityOptions, groups: list[str]) -> Iterator[Problem]:
    if options.order is not None:
        counts = Counter(chain.from_iterable(_as_ranks(options.order)))
        yield from unknown_names("group in the total called", counts, groups, "order")
        if wrong := [name for name in groups if counts[name] != 1]:
            yield problem_with(
                "order", f"The order omits or repeats {listing(wrong)}. List each once."
            )


def _as_ranks(order: list[str | list[str]]) -> list[list[str]]:
    return [[each] if isinstance(each, str) else each for each in order]


def demand(model: Model, options: EquityOptions) -> Demand:
    aversions, strategies = len(options.aversions or AVERSIONS), len(model.strategies)
    places = strategies * len(model.groups)
    scanned = strategies * (equity_rows.AVERSION_STEPS + aversions * equity_rows.THRESHOLD_STEPS)
    rows = 2 * places + aversions * (12 * strategies + len(model.groups))
    total = base_demand(model) + Demand(work=scanned * (60_000 + 10 * places), rows=rows)
    if options.iterations:
        judging = Demand(
            work=50 * places * aversions * options.iterations,
            numbers=6 * places * options.iterations,
        )
        total += Simulator(model, options, baseline_nodes(model, options)).demand() + judging
    return total


def run(model: Model, options: EquityOptions, progress: Progress) -> Findings:
    nodes = baseline_nodes(model, options)
    base = HealthByGroup(base_case(model, nodes), options, float(options.threshold or 0))
    if problems := base.problems():
        raise ModelError(problems)
    aversions, most = _aversions(base, options)
    ranks, halfway = _ranks(base, options), 0.5 if options.iterations else 1
    tables: Tables = {name: [] for name in (*EQUITY_TABLES, "warnings")}
    for name, row in chain(
        equity_rows.distribution_rows(base),
        equity_rows.inequality_rows(base, ranks),
        equity_rows.welfare_rows(base, aversions),
        equity_rows.break_even_rows(base, aversions, most, ranks, share_of(progress, 0, halfway)),
    ):
        tables[name].append(row)
    warnings = [row["text"] for row in tables.pop("warnings")]
    if options.iterations:
        simulator = Simulator(model, options, nodes)
        simulation = simulator.run(share_of(progress, halfway, 1))
        drawn = HealthByGroup(simulation.outcomes, options, base.threshold)
        simulation = simulator.drop(simulation, drawn.invalid(), drawn.problems)
        drawn = HealthByGroup(simulation.outcomes, options, base.threshold)
        for name, row in equity_rows.psa_rows(drawn, aversions, options.level):
            tables[name].append(row)
        warnings += simulator.warnings(simulation)
    else:
        del tables["quadrants"], tables["welfare_psa"]
    warnings += groups_weighted(model)
    return Findings(base_tables(base.outcomes) | tables, warnings)


def _aversions(base: HealthByGroup, options: EquityOptions) -> tuple[list[float], float]:
    """Kolm's are per unit of health, so its defaults are scaled by the mean baseline."""
    mean = base.mean_baseline
    if mean <= 0 and not (options.aversions and options.max_aversion):
        detail = f"The mean baseline is {mean:g}, so give 'aversions' and 'max_aversion' yourself."
        raise ModelError([problem_with("aversions", detail)])
    return options.aversions or [
        each / mean for each in AVERSIONS
    ], options.max_aversion or MAX_AVERSION / mean


def _ranks(base: HealthByGroup, options: EquityOptions) -> list[list[int]]:
    if options.order is not None:
        positions = {name: at for at, name in enumerate(base.groups)}
        return [[positions[name] for name in rank] for rank in _as_ranks(options.order)]
    baseline = base.baseline.ravel()
    return [np.flatnonzero(baseline == value).tolist() for value in np.unique(baseline)]


EQUITY = Analysis(
    name="equity",
    summary="Who gains, who bears the health forgone, and whether concern for equity changes the choice.",
    options=EquityOptions,
    tables={**BASE_TABLES, **EQUITY_TABLES},
    example={"study": "ethiopia-rotavirus", "analysis": {"type": "equity", "iterations": 1000}},
    resolve=resolve,
    demand=demand,
    run=run,
)
