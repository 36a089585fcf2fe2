"""The base case, with a cohort's trace and the places in which each outcome is earned."""

from typing import Literal

from pydantic import Field

from core.analyses.deterministic.cohort_tables import (
    BreakdownRow,
    CohortTables,
    ElementTraceRow,
    FlowRow,
    TraceRow,
)
from core.analyses.shared.analysis import Analysis, Demand, Findings, Options
from core.analyses.shared.base_case import (
    BASE_TABLES,
    WORK_OF_A_ROW,
    base_demand,
    base_tables,
)
from core.analyses.shared.differences import DifferenceRow, difference_rows, differences_demand
from core.analyses.shared.option_checks import problem_with
from core.doubts.groups import groups_weighted
from core.evaluation.outcomes import OutcomeEvaluator
from core.model.model import Model
from core.problems import refuse
from core.progress import Progress, share_of


class DeterministicOptions(Options):
    """The base case: every parameter at its value."""

    type: Literal["deterministic"] = Field(default="deterministic", description="The analysis.")
    flows: bool | None = Field(
        default=None,
        description="Whether to list who moves between states in each cycle. Null: only if the scenario asks for that.",
    )
    trace_by: bool = Field(
        default=False,
        description="Whether to follow each part of the population, such as an age band, through the states.",
    )


def resolve(model: Model, options: DeterministicOptions) -> DeterministicOptions:
    markov = model.scenario.markov
    flows = bool(markov and markov.flows) if options.flows is None else options.flows
    if flows and not (model.cohort and model.cohort.motion.edges):
        detail = "Only a model with cycles, and with 'next' or 'rates', says who moves where. Remove 'flows'."
        refuse([problem_with("flows", detail)])
    if options.trace_by and not (markov and markov.by):
        refuse(
            [problem_with("trace_by", "The 'markov' block has no 'by'. Add that, or remove this.")]
        )
    return options.model_copy(update={"flows": flows})


def demand(model: Model, options: DeterministicOptions) -> Demand:
    cohort = _cohort_tables(model, options)
    rows = cohort.row_count if cohort else 0
    tables = differences_demand(model) + Demand(rows=rows, work=rows * WORK_OF_A_ROW)
    return base_demand(model, cohort.evaluator if cohort else None) + tables


def run(model: Model, options: DeterministicOptions, progress: Progress) -> Findings:
    cohort = _cohort_tables(model, options)
    evaluator = cohort.evaluator if cohort else OutcomeEvaluator(model)
    base, recorded = evaluator.base_case(share_of(progress, 0, 0.8))
    tables = base_tables(base) | {"differences": difference_rows(base)}
    if cohort:
        tables |= cohort.tables(base, recorded)
    return Findings(tables, list(groups_weighted(model)))


def _cohort_tables(model: Model, options: DeterministicOptions) -> CohortTables | None:
    if model.cohort is None:
        return None
    return CohortTables(
        model, model.cohort, with_flows=bool(options.flows), with_elements=options.trace_by
    )


DETERMINISTIC = Analysis(
    name="deterministic",
    summary="The base case: outcomes, comparisons and differences, and for a cohort its trace and breakdown.",
    options=DeterministicOptions,
    tables={
        **BASE_TABLES,
        "differences": DifferenceRow,
        "trace": TraceRow,
        "breakdown": BreakdownRow,
        "trace_by": ElementTraceRow,
        "flows": FlowRow,
    },
    example={"study": "zap", "analysis": {"type": "deterministic"}},
    resolve=resolve,
    demand=demand,
    run=run,
)
