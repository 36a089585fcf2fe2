"""Which parameters it would pay to know: the expected value of partial perfect information."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    WORK_OF_A_ROW,
    base_demand,
    base_tables,
    finite,
)
from core.analyses.shared.decision import (
    DecisionOptions,
    find_decision,
    problem_with,
    with_decision,
)
from core.analyses.shared.levers import find_lever, levers_of
from core.analyses.shared.simulation import SimulationOptions, Simulator
from core.analyses.shared.thresholds import EvpiRow, Threshold, Thresholds, default_thresholds
from core.economics.acceptability import MOST_DEFAULT_THRESHOLDS, acceptability
from core.economics.information import (
    MOST_TERMS,
    conditional_means,
    discounted_people,
    partial_value,
)
from core.evaluation.outcomes import base_case
from core.model.model import Model
from core.problems import Report, pointer, refuse
from core.progress import Progress, share_of
from core.results import Row, doc
from core.scenario.base import Strict, Whole
from core.scenario.cells import Cell

FEW_DRAWS = 1000
ForPopulation = Annotated[float | None, doc("For all whom the option `population` counts.")]


class AffectedPopulation(Strict):
    """Those whom the decision affects."""

    people_per_year: float = Field(gt=0, description="How many face it each year.")
    years: Whole = Field(ge=1, le=1000, description="For how long the information is of use.")
    discount_rate: float = Field(default=0, ge=0, le=1, description="A year, from the second on.")


class EvppiOptions(DecisionOptions, SimulationOptions):
    """The value of information on single parameters, or on sets of up to four."""

    type: Literal["evppi"] = Field(default="evppi", description="The analysis.")
    thresholds: Thresholds = None
    sets: dict[str, Annotated[list[str], Field(min_length=1, max_length=4)]] | None = Field(
        default=None, description="Name to parameters that are learnt together. Null: each alone."
    )
    population: AffectedPopulation | None = Field(default=None, description="Scales the values up.")


class EvppiRow(TypedDict):
    """The value of learning one set of parameters."""

    set: Annotated[str, doc("The set's name, or the parameter's address.")]
    threshold: Threshold
    evppi: Annotated[float, doc("In money, on the comparison's basis.")]
    se: Annotated[float, doc("Its standard error.")]
    population_evppi: ForPopulation


class PopulationEvpiRow(EvpiRow):
    """The value of learning everything."""

    population_evpi: ForPopulation


def resolve(model: Model, options: EvppiOptions) -> EvppiOptions:
    if options.population and find_decision(model, options).comparison.record.basis == "total":
        detail = "The comparison is of totals, which count their people already. Remove this."
        refuse([problem_with("population", detail)])
    alone = {lever.name: [lever.name] for lever in levers_of(model, model.inputs.uncertain)}
    return with_decision(model, options).model_copy(update={"sets": options.sets or alone})


def demand(model: Model, options: EvppiOptions) -> Demand:
    terms = [MOST_TERMS if len(cells) > 1 else 40 for cells in _cells(model, options).values()]
    rows = (len(terms) + 1) * (len(options.thresholds or ()) or MOST_DEFAULT_THRESHOLDS)
    in_a_draw = sum(each**2 for each in terms) + rows * 10 * len(model.strategies)
    fitting = Demand(
        work=options.iterations * in_a_draw + rows * WORK_OF_A_ROW,
        numbers=options.iterations * 2 * max(terms, default=0),
        rows=rows,
    )
    return base_demand(model) + Simulator(model, options, keep_cells=True).demand() + fitting


def run(model: Model, options: EvppiOptions, progress: Progress) -> Findings:
    base, decision = base_case(model), find_decision(model, options)
    simulator = Simulator(model, options, keep_cells=True)
    simulation = simulator.run(share_of(progress, 0, 0.3))
    drawn = dict(zip(simulation.cells, simulation.cell_values, strict=True))
    cost, gain = (
        each - each[decision.comparison.comparator]
        for each in decision.cost_and_gain(simulation.outcomes)
    )
    thresholds = options.thresholds or default_thresholds(decision.comparison, simulation.outcomes)
    affected = options.population
    people = (
        discounted_people(affected.people_per_year, affected.years, affected.discount_rate)
        if affected
        else np.nan
    )

    rows: list[Row] = []
    sets = _cells(model, options)
    for done, (name, cells) in enumerate(sets.items()):
        progress(0.3 + 0.7 * done / len(sets))
        expected = conditional_means([drawn[cell] for cell in cells], np.concatenate([cost, gain]))
        expected_cost, expected_gain = np.split(expected, 2)
        for price in thresholds:
            value, error = partial_value(price * gain - cost, price * expected_gain - expected_cost)
            rows.append(
                {
                    "set": name,
                    "threshold": price,
                    "evppi": finite(value),
                    "se": finite(error),
                    "population_evppi": finite(value * people),
                }
            )
    place = {"comparison": options.comparison, "group": options.group}
    whole = acceptability(cost, gain, np.array(thresholds)).evpi.tolist()
    evpi = [
        {
            **place,
            "threshold": price,
            "evpi": finite(value),
            "population_evpi": finite(value * people),
        }
        for price, value in zip(thresholds, whole, strict=True)
    ]
    warnings = simulator.warnings(simulation)
    if options.iterations < FEW_DRAWS:
        warnings.append(
            f"With under {FEW_DRAWS:,} draws the regression may miss a parameter's effect."
        )
    return Findings(base_tables(base) | {"evppi": rows, "evpi": evpi}, warnings)


def _cells(model: Model, options: EvppiOptions) -> dict[str, list[Cell]]:
    """For each set, the cells to regress on. One cell tells all of a grid that is drawn together."""
    found: dict[str, list[Cell]] = {}
    report, uncertain = Report(), set(model.inputs.uncertain)
    for name, texts in (options.sets or {}).items():
        for index, text in enumerate(texts):
            option = "sets" + pointer(name, index)
            with report.gathering():
                drawn = [
                    cell for cell in find_lever(model, text, option).cells if cell in uncertain
                ]
                if not drawn:
                    refuse(
                        [problem_with(option, f"{text} is not uncertain. Give it a distribution.")]
                    )
                found.setdefault(name, []).append(min(drawn, key=lambda cell: cell.address))
    refuse(report.problems)
    return found


EVPPI = Analysis(
    name="evppi",
    summary="The value of information on each parameter: what further research could be worth.",
    options=EvppiOptions,
    tables={**BASE_TABLES, "evppi": EvppiRow, "evpi": PopulationEvpiRow},
    example={
        "study": "sick-sicker",
        "analysis": {
            "type": "evppi",
            "sets": {
                "prices": ["cost_a", "cost_b"],
                "benefit of A": ["utility_on_a", "utility_sick"],
            },
            "population": {"people_per_year": 1000, "years": 10, "discount_rate": 0.03},
        },
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
