"""Black-box checks of the user's own model.

They follow TECH-VER: Büyükkaramikli et al. (2019), PharmacoEconomics 37(11).
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses import deterministic
from core.analyses.analysis import Analysis, Demand, Findings, Options
from core.analyses.audit_cohort import CohortAudit, NotApplicableError
from core.analyses.base_case import BASE_TABLES, base_demand, base_tables
from core.analyses.levers import at_each_end, batch_demand, ranged_levers
from core.arrays import Floats
from core.economics.frontier import SAME
from core.evaluation.outcomes import Outcomes, base_case
from core.evaluation.schedule import needed
from core.evaluation.what_if import WhatIf
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameters_in
from core.model.model import Model
from core.progress import Progress, no_progress, share_of
from core.results import doc
from core.sampling.sampler import Sampler

DRAWS = 1000
MOST_FINDINGS = 20
NUDGES = np.array([-0.9, -0.1, 0.1, 1])


class AuditOptions(Options):
    """Checks of the model itself. It has no options."""

    type: Literal["audit"] = Field(default="audit", description="The analysis.")


class CheckRow(TypedDict):
    """One check."""

    check: Annotated[str, doc("What should hold.")]
    status: Annotated[Literal["passed", "failed", "not_applicable"], doc("Whether it does.")]
    detail: Annotated[str, doc("What was found and what to do, or why it does not apply.")]


@dataclass
class _InputAudit:
    model: Model
    base: Outcomes
    progress: Progress = no_progress

    @cached_property
    def in_outcomes(self) -> set[str]:
        model = self.model
        roots = [check.faults for check in model.checks]
        nodes, _ = needed(roots, model.cohort.carries if model.cohort else {})
        return {each.name for each in parameters_in(nodes)}

    @cached_property
    def used_otherwise(self) -> set[str]:
        """By the horizon, a threshold, or the options of an analysis."""
        model = self.model
        words = re.findall(r"\w+", json.dumps(model.scenario.analyses, ensure_ascii=False))
        nodes = (named for word in words if isinstance(named := model.scope.names.get(word), Node))
        return {cell.parameter for cell in model.horizon_cells}.union(
            (each.name for each in parameters_in(nodes)),
            *(each.threshold_uses for each in model.comparisons.values()),
        )

    def parameters_used(self) -> Iterator[str]:
        for name in self.model.inputs.parameters:
            if name not in self.in_outcomes and name not in self.used_otherwise:
                yield f"Nothing uses '{name}'. Use it in a formula, or remove it."

    def parameters_move_outcomes(self) -> Iterator[str]:
        for name in sorted(self.in_outcomes - self.used_otherwise):
            what_if = WhatIf(self.model, self.model.inputs.parameters[name].cells)
            values = what_if.base_values(len(NUDGES))
            # Unequal nudges, or a grid that is only used as shares of its sum would seem idle.
            nudges = np.outer(np.linspace(1, 0.5, len(values)), NUDGES)
            moved = what_if.evaluate(
                values + nudges * np.where(values == 0, 1, values), self.progress
            )
            same = np.isclose(_numbers(moved), _numbers(self.base), rtol=SAME, atol=0)
            if same[..., ~moved.invalid].all() and not moved.invalid.all():
                yield f"'{name}' moves no outcome. Look for a factor of 0, or a branch that is never taken."

    def strategies_differ(self) -> Iterator[str]:
        if len(self.model.strategies) < 2:
            raise NotApplicableError("There is one strategy.")
        for (first, a), (second, b) in combinations(
            zip(self.model.strategies, _numbers(self.base), strict=True), 2
        ):
            if np.allclose(a, b, rtol=SAME, atol=0):
                yield f"'{first}' and '{second}' have the same outcomes. Let an input vary by strategy."

    def distributions_centred(self) -> Iterator[str]:
        fitted = [
            (cell, cell.distribution.moments())
            for cell in self.model.inputs.uncertain
            if cell.distribution
        ]
        if not fitted:
            raise NotApplicableError("No cell has a distribution of its own.")
        for cell, (mean, sd) in fitted:
            if abs(cell.value - mean) > sd / 2:
                yield f"{cell.address} is {cell.value:g}, but is drawn around {mean:.4g}. Make them agree."

    def ranges_valid(self) -> Iterator[str]:
        if not (levers := ranged_levers(self.model)):
            raise NotApplicableError("No cell has a range.")
        what_if, values = at_each_end(self.model, levers)
        for point in np.flatnonzero(what_if.evaluate(values, self.progress).invalid):
            end, name = ("low", "high")[point % 2], levers[point // 2].name
            yield f"The {end} end of {name} breaks the model; narrow it. {what_if.why(values[:, point])}"

    def draws_valid(self) -> Iterator[str]:
        sampler = Sampler(self.model.inputs)
        if not sampler.cells:
            raise NotApplicableError("Nothing is uncertain.")
        what_if, values = WhatIf(self.model, sampler.cells), sampler.sample(0, range(DRAWS))
        if (invalid := what_if.evaluate(values, self.progress).invalid).any():
            why = what_if.why(values[:, invalid.argmax()])
            yield f"{invalid.sum()} of {DRAWS:,} draws break the model; narrow the distributions. {why}"


def _numbers(outcomes: Outcomes) -> Floats:
    """Every outcome and the population, as (strategy, number, point)."""
    strategies, points = len(outcomes.model.strategies), len(outcomes.invalid)
    arrays = (np.broadcast_to(each, (*each.shape[:-1], points)) for each in outcomes.arrays)
    return np.concatenate(
        [np.moveaxis(each, -3, 0).reshape(strategies, -1, points) for each in arrays], axis=1
    )


def demand(model: Model, options: AuditOptions) -> Demand:
    cells, parameters = list(model.inputs.cells.values()), len(model.inputs.parameters)
    traced = deterministic.demand(model, deterministic.DeterministicOptions())
    nudging = Demand(work=base_demand(model).work * len(NUDGES) * parameters, numbers=traced.rows)
    return batch_demand(model, cells, max(DRAWS, 2 * len(ranged_levers(model)))) + nudging


def run(model: Model, options: AuditOptions, progress: Progress) -> Findings:
    base = base_case(model)
    cohort, inputs = CohortAudit(model), _InputAudit(model, base)
    checks: list[Callable[[], Iterator[str]]] = [
        cohort.people_conserved,
        cohort.discounting_lowers_totals,
        cohort.dead_earn_nothing,
        cohort.states_reached,
        cohort.horizon_long_enough,
        inputs.parameters_used,
        inputs.parameters_move_outcomes,
        inputs.strategies_differ,
        inputs.distributions_centred,
        inputs.ranges_valid,
        inputs.draws_valid,
    ]
    rows = []
    for done, check in enumerate(checks):
        inputs.progress = share_of(progress, done / len(checks), done / len(checks))
        try:
            found = list(islice(check(), MOST_FINDINGS + 1))
            found[MOST_FINDINGS:] = ["There are more."] * (len(found) > MOST_FINDINGS)
            status, detail = (
                ("failed", " ".join(found)) if found else ("passed", "Nothing was found.")
            )
        except NotApplicableError as lack:
            status, detail = "not_applicable", str(lack)
        rows.append({"check": check.__name__, "status": status, "detail": detail})
    return Findings(base_tables(base) | {"checks": rows})


AUDIT = Analysis(
    name="audit",
    summary="Check the model itself for the faults that reviewers look for.",
    options=AuditOptions,
    tables={**BASE_TABLES, "checks": CheckRow},
    example={"study": "sick-sicker", "analysis": {"type": "audit"}},
    demand=demand,
    run=run,
)
