"""Which parameters it would pay to know: the expected value of partial perfect information."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from core.analyses.evppi.sets import (
    MOST_MEMBERS,
    Learnt,
    drawn_apart,
    read_sets,
    settles_everything,
)
from core.analyses.shared.analysis import Analysis, Demand, Findings
from core.analyses.shared.base_case import (
    BASE_TABLES,
    WORK_OF_A_ROW,
    base_demand,
    base_tables,
    finite,
)
from core.analyses.shared.decision import Decision, DecisionOptions, find_decision, with_decision
from core.analyses.shared.levers import lever_names
from core.analyses.shared.option_checks import problem_with
from core.analyses.shared.research import (
    AffectedPopulation,
    ForPopulation,
    need_figures_per_person,
    sample_rows,
    scant_evidence,
)
from core.analyses.shared.simulation import SimulationOptions, Simulator
from core.analyses.shared.willingness_to_pay import (
    EvpiRow,
    Threshold,
    Thresholds,
    default_thresholds,
)
from core.arrays import Floats
from core.economics.acceptability import MOST_DEFAULT_THRESHOLDS, acceptability
from core.economics.designs import MOST_TERMS
from core.economics.information import discounted_people, partial_value
from core.economics.regression import ConditionalMeans, conditional_means
from core.economics.ties import precedence
from core.evaluation.outcomes import Outcomes, base_case
from core.model.model import Model
from core.problems import ModelError, listing, pointer
from core.progress import Progress, share_of
from core.results import Row, doc


class EvppiOptions(DecisionOptions, SimulationOptions):
    """The value of information on single parameters, or on sets of them."""

    type: Literal["evppi"] = Field(default="evppi", description="The analysis.")
    thresholds: Thresholds = None
    sets: dict[str, Annotated[list[str], Field(min_length=1, max_length=MOST_MEMBERS)]] | None = (
        Field(
            default=None,
            description="Name to the cells, whole grids and formulas that are learnt together. Null: each alone.",
        )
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
    need_figures_per_person(find_decision(model, options), options.population)
    alone = {name: [name] for name in lever_names(model, model.inputs.uncertain)}
    return with_decision(model, options).model_copy(update={"sets": options.sets or alone})


def demand(model: Model, options: EvppiOptions) -> Demand:
    sets = read_sets(model, options.sets or {})
    terms = [MOST_TERMS if each.quantities(model) > 1 else 40 for each in sets.values()]
    rows = (len(terms) + 1) * (len(options.thresholds or ()) or MOST_DEFAULT_THRESHOLDS)
    in_a_draw = sum(each**2 for each in terms) + rows * 10 * len(model.strategies)
    fitting = Demand(
        work=options.iterations * in_a_draw + rows * WORK_OF_A_ROW,
        numbers=options.iterations * 2 * max(terms, default=0),
        rows=rows,
    )
    return base_demand(model) + _simulator(model, options, sets).demand() + fitting


def run(model: Model, options: EvppiOptions, progress: Progress) -> Findings:
    base, decision, sets = (
        base_case(model),
        find_decision(model, options),
        read_sets(model, options.sets or {}),
    )
    simulator, comparator = _simulator(model, options, sets), decision.comparison.comparator
    simulation = simulator.run(share_of(progress, 0, 0.3))
    drawn = dict(zip(simulation.cells, simulation.cell_values, strict=True))
    samples, formulas = sample_rows(model, drawn), iter(simulation.outcomes.extras)
    cost, gain = decision.cost_and_gain(simulation.outcomes)
    increments = np.concatenate([cost - cost[comparator], gain - gain[comparator]])
    thresholds = options.thresholds or _default_thresholds(decision, simulation.outcomes)
    affected = options.population
    people = discounted_people(**affected.model_dump()) if affected else np.nan

    whole = acceptability(
        cost, gain, np.array(thresholds), precedence(model.strategies, comparator)
    )

    rows: list[Row] = []
    too_low = []
    for done, (name, learnt) in enumerate(sets.items()):
        progress(0.3 + 0.7 * done / len(sets))
        inputs = [drawn[cell] for cell in drawn_apart(model, learnt.cells)]
        inputs += _distinct_rows(name, [next(formulas) for _ in learnt.formulas])
        expected = ConditionalMeans.known(increments)
        if not settles_everything(model, learnt):
            misleading = [sample.rows for sample in samples if learnt.tells_apart(sample)]
            expected = conditional_means(inputs, increments, misleading)
        for price, of_everything in zip(thresholds, whole.evpi.tolist(), strict=True):
            benefit = partial(_benefit, price=price)
            found = partial_value(
                benefit(increments), expected.map(benefit), [each.rows for each in samples]
            )
            value = min(found.value, of_everything)
            figures = {
                "evppi": finite(value),
                "se": finite(found.se),
                "population_evppi": finite(value * people),
            }
            rows.append({"set": name, "threshold": price, **figures})
            if found.misses_shape:
                too_low.append(name)
    place = {"comparison": options.comparison, "group": options.group}
    evpi = [
        {
            **place,
            "threshold": price,
            "evpi": finite(value),
            "population_evpi": finite(value * people),
        }
        for price, value in zip(thresholds, whole.evpi.tolist(), strict=True)
    ]
    warnings = [*simulator.warnings(simulation), *scant_evidence(options, samples)]
    if names := listing(dict.fromkeys(too_low)):
        warnings.append(
            f"The regression misses part of how {names} acts, so its value is too low by more than "
            "its 'se' says. Name the formulas through which its members act, or split the set."
        )
    return Findings(base_tables(base) | {"evppi": rows, "evpi": evpi}, warnings)


def _default_thresholds(decision: Decision, drawn: Outcomes) -> list[float]:
    comparison = decision.comparison
    groups = range(len(comparison.groups))
    means = [
        [each.mean(axis=-1) for each in drawn.cost_and_effect(comparison, at)] for at in groups
    ]
    return default_thresholds(comparison, *np.swapaxes(means, 0, 1))[decision.group]


def _simulator(model: Model, options: EvppiOptions, sets: dict[str, Learnt]) -> Simulator:
    formulas = [node for learnt in sets.values() for node in learnt.formulas]
    return Simulator(model, options, formulas, keep_cells=True)


def _distinct_rows(name: str, formulas: list[Floats]) -> list[Floats]:
    """A formula's draws for each strategy and group, without those that repeat."""
    if any(np.isnan(each).any() for each in formulas):
        detail = "A formula of this set is undefined in some draws. Look for a division by zero."
        raise ModelError([problem_with("sets" + pointer(name), detail)])
    rows = (row for each in formulas for row in each.reshape(-1, each.shape[-1]))
    return list({row.tobytes(): row for row in rows}.values())


def _benefit(costs_then_gains: Floats, price: float) -> Floats:
    cost, gain = np.split(costs_then_gains, 2)
    return price * gain - cost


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
