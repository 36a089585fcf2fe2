"""Black-box checks of the user's own model.

They follow TECH-VER: Büyükkaramikli et al. (2019), PharmacoEconomics 37(11).
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.audit.applicability import NotApplicableError, where_it_applies
from core.analyses.audit.cohort import CohortAudit
from core.analyses.audit.inputs import DRAWS, NUDGES, InputAudit
from core.analyses.shared.analysis import Analysis, Demand, Findings, Options
from core.analyses.shared.base_case import BASE_TABLES, base_demand, base_tables, cohort_rows
from core.analyses.shared.moves import batch_demand
from core.doubts import OF_THE_DRAWS, OF_THE_MODEL
from core.doubts.comparisons import totals_match_basis
from core.doubts.draws import draws_meet_ranges, ends_keep_sign
from core.doubts.groups import groups_weighted
from core.doubts.timing import costs_timed
from core.evaluation.outcomes import base_case
from core.evaluation.what_if import WhatIf
from core.model.model import Model
from core.progress import Progress, share_of
from core.results import doc

MOST_FINDINGS = 20


class AuditOptions(Options):
    """Checks of the model itself. It has no options."""

    type: Literal["audit"] = Field(default="audit", description="The analysis.")


class CheckRow(TypedDict):
    """One check."""

    check: Annotated[str, doc("What should hold.")]
    status: Annotated[Literal["passed", "failed", "not_applicable"], doc("Whether it does.")]
    detail: Annotated[str, doc("What was found and what to do, or why it does not apply.")]


def demand(model: Model, options: AuditOptions) -> Demand:
    cells, parameters = list(model.inputs.cells.values()), len(model.inputs.parameters)
    nudging = Demand(
        work=base_demand(model).work * len(NUDGES) * parameters,
        numbers=base_demand(model).rows + cohort_rows(model),
    )
    return (
        batch_demand(WhatIf(model, cells), max(DRAWS, 2 * sum(bool(cell.range) for cell in cells)))
        + nudging
    )


def run(model: Model, options: AuditOptions, progress: Progress) -> Findings:
    base = base_case(model)
    cohort, inputs = CohortAudit(model), InputAudit(model, base)
    own: list[Callable[[], Iterator[str]]] = [
        cohort.people_conserved,
        cohort.discounting_lowers_totals,
        cohort.dead_earn_nothing,
        cohort.states_reached,
        cohort.horizon_long_enough,
        inputs.parameters_used,
        inputs.parameters_move_outcomes,
        inputs.strategies_differ,
        inputs.ranges_valid,
        inputs.draws_valid,
    ]
    doubts = (
        *OF_THE_MODEL,
        *OF_THE_DRAWS,
        draws_meet_ranges,
        ends_keep_sign,
        costs_timed,
        totals_match_basis,
        groups_weighted,
    )
    checks = {check.__name__: check for check in own}
    for doubt in doubts:  # where the audit has a check of that name, its own asks more
        checks.setdefault(doubt.__name__, partial(where_it_applies, doubt, model))
    rows = []
    for done, (name, check) in enumerate(checks.items()):
        inputs.progress = share_of(progress, done / len(checks), done / len(checks))
        try:
            found = list(islice(check(), MOST_FINDINGS + 1))
            found[MOST_FINDINGS:] = ["There are more."] * (len(found) > MOST_FINDINGS)
            status, detail = (
                ("failed", " ".join(found)) if found else ("passed", "Nothing was found.")
            )
        except NotApplicableError as lack:
            status, detail = "not_applicable", str(lack)
        rows.append({"check": name, "status": status, "detail": detail})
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
