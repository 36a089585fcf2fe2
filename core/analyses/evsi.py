"""What a study of some size is worth: the expected value of sample information.

Each draw gets a summary of the data that it would lead to, and net benefit is regressed on those:
Strong, Oakley, Brennan and Breeze (2015), Medical Decision Making 35(5).
"""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import BASE_TABLES, base_demand, base_tables, finite
from core.analyses.shared.decision import Decision, DecisionOptions, find_decision, with_decision
from core.analyses.shared.option_checks import need_threshold, problem_with
from core.analyses.shared.research import (
    AffectedPopulation,
    is_for_everyone,
    need_figures_per_person,
    sample_rows,
    scant_evidence,
)
from core.analyses.shared.simulation import Simulation, SimulationOptions, Simulator
from core.analyses.shared.willingness_to_pay import EvpiRow
from core.arrays import Floats
from core.economics.designs import MOST_TERMS
from core.economics.information import discounted_people, partial_value
from core.economics.regression import conditional_means
from core.evaluation.outcomes import Outcomes, base_case
from core.formulas.graph import Node
from core.model.model import Model
from core.problems import ModelError, Problem, listing, refuse
from core.progress import Progress, share_of
from core.results import Row, doc
from core.sampling.streams import generator
from core.scenario.base import Formula, Strict, Whole

NEEDS = {"binomial": ("risk",), "normal": ("mean", "sd"), "poisson": ("rate",)}
ALLOWED = {
    "risk": (0, 1, "It must lie in 0 to 1"),
    "mean": (-np.inf, np.inf, "Look for a division by zero"),
    "sd": (0, np.inf, "It cannot be below 0"),
    "rate": (0, 1e9, "It must lie in 0 to 1e9"),
}


class Observation(Strict):
    """One thing that the study observes in `size` people. Each figure is a formula."""

    type: Literal["binomial", "normal", "poisson"] = Field(
        description="How many have an event; a mean; or a count of events."
    )
    risk: Formula | None = Field(default=None, description="For `binomial`: one person's chance.")
    mean: Formula | None = Field(default=None, description="For `normal`: the true mean.")
    sd: Formula | None = Field(default=None, description="For `normal`: the spread between people.")
    rate: Formula | None = Field(
        default=None, description="For `poisson`: the events expected of one person."
    )


class EvsiOptions(DecisionOptions, SimulationOptions):
    """The value of a study, by its size."""

    type: Literal["evsi"] = Field(default="evsi", description="The analysis.")
    sizes: list[Annotated[Whole, Field(ge=1, le=10**9)]] = Field(
        min_length=1,
        max_length=50,
        description="The numbers of people in whom each item is observed.",
    )
    data: list[Observation] = Field(
        min_length=1, max_length=30, description="What the study observes."
    )
    fixed_cost: float | None = Field(default=None, ge=0, description="Of a study of any size.")
    cost_per_size: float | None = Field(
        default=None, ge=0, description="Of one more person in every item."
    )
    population: AffectedPopulation | None = Field(default=None, description="Scales the values up.")


class EvsiRow(TypedDict):
    """A study of one size, at the comparison's threshold."""

    size: Annotated[int, doc("The people in whom each item is observed.")]
    evsi: Annotated[float, doc("In money, on the comparison's basis.")]
    se: Annotated[float, doc("Its standard error.")]
    population_evsi: Annotated[
        float | None,
        doc("For all whom the option `population` counts, or a comparison of totals does."),
    ]
    cost: Annotated[float | None, doc("Of the study; null if no cost is given.")]
    net_gain: Annotated[float | None, doc("`population_evsi` less `cost`.")]


def resolve(model: Model, options: EvsiOptions) -> EvsiOptions:
    decision = find_decision(model, options)
    need_threshold(decision.comparison)
    need_figures_per_person(decision, options.population)
    refuse(_missing_or_stray(options))
    formulas, uncertain = (
        _formulas(model, options),
        {cell.parameter for cell in model.inputs.uncertain},
    )
    refuse(
        problem_with(
            f"data/{index}/{key}",
            f"'{getattr(item, key)}' is not uncertain, so a study cannot teach anything about it. "
            "Give a parameter that it rests on a distribution.",
        )
        for index, item in enumerate(options.data)
        for key in NEEDS[item.type][:1]
        if uncertain.isdisjoint(model.parameters_behind([formulas[index, key]]))
    )
    return with_decision(model, options).model_copy(update={"sizes": sorted(set(options.sizes))})


def demand(model: Model, options: EvsiOptions) -> Demand:
    terms, count = MOST_TERMS if len(options.data) > 1 else 40, len(options.sizes)
    fitting = Demand(
        work=options.iterations * count * terms**2,
        numbers=options.iterations * 2 * terms,
        rows=count,
    )
    return base_demand(model) + _simulator(model, options).demand() + fitting


def run(model: Model, options: EvsiOptions, progress: Progress) -> Findings:
    base, decision, simulator = (
        base_case(model),
        find_decision(model, options),
        _simulator(model, options),
    )
    simulation = simulator.run(share_of(progress, 0, 0.5))
    truths = _truths(options, simulation)
    samples = sample_rows(model, dict(zip(simulation.cells, simulation.cell_values, strict=True)))
    clusters, threshold = [each.rows for each in samples], need_threshold(decision.comparison)
    cost, gain = decision.cost_and_gain(simulation.outcomes)
    benefit = threshold * gain - cost
    benefit -= benefit[decision.comparison.comparator]
    of_everything = float((benefit.max(axis=0) - benefit).mean(axis=1).min())
    people = _people(decision, options, base)
    rows: list[Row] = []
    too_low = []
    for done, size in enumerate(options.sizes):
        progress(0.5 + 0.5 * done / len(options.sizes))
        summaries = [_summary(options, index, size, truth) for index, truth in enumerate(truths)]
        found = partial_value(benefit, conditional_means(summaries, benefit, clusters), clusters)
        value, price = min(found.value, of_everything), _cost(options, size)
        figures = {"evsi": value, "se": found.se, "population_evsi": value * people, "cost": price}
        figures["net_gain"] = value * people - price
        rows.append({"size": size} | {name: finite(each) for name, each in figures.items()})
        if found.misses_shape:
            too_low.append(size)
    place = {"comparison": options.comparison, "group": options.group, "threshold": threshold}
    tables = {"evsi": rows, "evpi": [place | {"evpi": finite(of_everything)}]}
    warnings = [*simulator.warnings(simulation), *scant_evidence(options, samples)]
    if too_low:
        warnings.append(
            f"The regression misses part of what the data tell at the sizes {listing(too_low)}, so those values are "
            "too low by more than their 'se' says. Use more iterations, or fewer items."
        )
    return Findings(base_tables(base) | tables, warnings)


def _missing_or_stray(options: EvsiOptions) -> Iterator[Problem]:
    for index, item in enumerate(options.data):
        needed = NEEDS[item.type]
        for key in ALLOWED:
            if (getattr(item, key) is None) == (key in needed):
                mend = "Add" if key in needed else "Remove"
                detail = f"A {item.type} item takes {listing(needed)}. {mend} '{key}'."
                yield problem_with(f"data/{index}/{key}", detail)


def _formulas(model: Model, options: EvsiOptions) -> dict[tuple[int, str], Node]:
    """A study has one result, whichever strategy is then chosen, and in whichever group."""
    places = [(index, key) for index, item in enumerate(options.data) for key in NEEDS[item.type]]
    written = {
        f"/analysis/data/{index}/{key}": getattr(options.data[index], key) for index, key in places
    }
    alone = [name for name in ("strategy", "group") if len(model.dimensions[name]) == 1]
    return dict(zip(places, model.compile_formulas(written, may_vary_by=alone), strict=True))


def _simulator(model: Model, options: EvsiOptions) -> Simulator:
    formulas = list(_formulas(model, options).values())
    return Simulator(model, options, formulas, keep_cells=bool(model.inputs.samples))


def _truths(options: EvsiOptions, simulation: Simulation) -> list[dict[str, Floats]]:
    """For each item, the draws of its figures."""
    drawn = (each[0, 0] for each in simulation.outcomes.extras)
    truths = [{key: next(drawn) for key in NEEDS[item.type]} for item in options.data]
    for index, truth in enumerate(truths):
        for key, values in truth.items():
            low, high, mend = ALLOWED[key]
            if (wrong := ~((values >= low) & (values <= high))).any():
                found = (
                    f"In draw {simulation.numbers[wrong][0]}, '{key}' is {values[wrong][0]:.6g}."
                )
                raise ModelError([problem_with(f"data/{index}/{key}", f"{found} {mend}.")])
    return truths


def _summary(options: EvsiOptions, index: int, size: int, truth: dict[str, Floats]) -> Floats:
    source = generator(options.seed, f"study/{index}/{size}", 0)
    match options.data[index].type:
        case "binomial":
            return source.binomial(size, truth["risk"]) / size
        case "normal":
            return source.normal(truth["mean"], truth["sd"] / size**0.5)
        case "poisson":
            return source.poisson(size * truth["rate"]) / size


def _people(decision: Decision, options: EvsiOptions, base: Outcomes) -> float:
    """What turns a value on the comparison's basis into one for all. NaN if that is not known."""
    if options.population:
        return discounted_people(**options.population.model_dump())
    if decision.comparison.record.basis == "total":
        return 1
    scale = float(base.population[decision.comparison.comparator, decision.group, 0])
    return scale if is_for_everyone(decision) else np.nan


def _cost(options: EvsiOptions, size: int) -> float:
    if options.fixed_cost is None and options.cost_per_size is None:
        return np.nan
    return (options.fixed_cost or 0) + size * (options.cost_per_size or 0)


EVSI = Analysis(
    name="evsi",
    summary="What a study of each size is worth, and which size pays best.",
    options=EvsiOptions,
    tables={**BASE_TABLES, "evsi": EvsiRow, "evpi": EvpiRow},
    example={
        "study": "sick-sicker",
        "analysis": {
            "type": "evsi",
            "sizes": [50, 200, 800],
            "data": [{"type": "normal", "mean": "cost_b", "sd": 8000}],
            "fixed_cost": 200_000,
            "cost_per_size": 2000,
            "population": {"people_per_year": 1000, "years": 10, "discount_rate": 0.03},
        },
    },
    resolve=resolve,
    demand=demand,
    run=run,
)
