"""Amounts and risks that seem written for a year, in cycles of another length; or the reverse."""

import math
import re
from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import measured, title
from core.doubts.wording import some_of, words_of
from core.dynamics.rewards import Earning
from core.formulas.graph import in_order
from core.formulas.scope import Parsed
from core.formulas.syntax import Call, Element, Name, Pick, Tree
from core.model.model import CompiledCohort, Model
from core.problems import listing

ROUNDED = 1.01
LONG_CYCLE = 1.5
YEARS_OF_HEALTH = re.compile(
    r"\b(qalys?|halys?|lys?|lyg|(life)?years?|qale|life expectancy|quality adjusted)\b"
)
NOT_YEARS = re.compile(r"\b(months?|weeks?|days?|cycles?|costs?|(a|per|each) year|year \d+)\b")
YEARLY = re.compile(r"\b(annual|annually|yearly|annum|(a|per|each) year)\b")
PER_YEAR = 'Set "rewards_per": "year" in \'markov\', or multiply by cycle_years.'


def amounts_fit_cycles(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or not cohort.horizon.cycles or math.isclose(cohort.horizon.cycle_years, 1):
        return
    chain, length = cohort.chain, f"A cycle is {cohort.horizon.cycle_years:.3g} years"
    rewards = {
        f"'{outcome}' in '{name}'": parsed
        for name, state in chain.states.items()
        for outcome, parsed in state.rewards.items()
    }
    if chain.markov.rewards_per == "year":
        if twice := some_of(each for each, parsed in rewards.items() if _is_scaled(parsed)):
            yield f"Rewards are per year, so multiplying by cycle_years does it twice ({twice}). Remove that factor."
    else:
        if found := some_of(_years_of_health(model, cohort)):
            yield f"{length}, but years of health are earned as if it were one year ({found}). {PER_YEAR}"
        if names := listing(_yearly_inputs(model, list(rewards.values()))):
            yield f"{length}, but the yearly amount {names} is earned in every cycle. {PER_YEAR}"
    leaving = [parsed for state in chain.states.values() for parsed in state.branches.values()]
    if names := listing(_yearly_inputs(model, leaving)):
        yield (
            f"{length}, but the yearly {names} is used as the risk in one cycle. Convert a risk with "
            "rescale_prob(p, 1, cycle_years), or a rate with rate_to_prob(rate, cycle_years)."
        )


def _years_of_health(model: Model, cohort: CompiledCohort) -> Iterator[str]:
    length = cohort.horizon.cycle_years
    suspects = [
        (each, each.stay) for each in cohort.earnings if each.stay and _is_in_years(model, each)
    ]
    if length > 1 and (
        length < LONG_CYCLE or "rewards_per" in cohort.chain.markov.model_fields_set
    ):
        return
    if length > 1 and any(
        node.literal == length for node in in_order(each.reward for each, _ in suspects)
    ):
        return
    figures = measured(model, [[each.undiscounted, stay.cycles] for each, stay in suspects])
    highest = {
        title(each): float((total / np.where(cycles > 0, cycles, np.inf)).max())
        for (each, _), (total, cycles) in zip(suspects, figures, strict=True)
    }
    for name, earned in highest.items():
        too_few = earned > 0 and max(highest.values()) <= ROUNDED
        if earned > ROUNDED * length if length < 1 else too_few:
            yield f"{name} is {earned:.3g} a cycle"


def _is_in_years(model: Model, earning: Earning) -> bool:
    words = words_of(earning.outcome, model.outcomes[earning.outcome].record)
    is_cost = any(each.record.cost == earning.outcome for each in model.comparisons.values())
    return bool(YEARS_OF_HEALTH.search(words)) and not NOT_YEARS.search(words) and not is_cost


def _is_scaled(parsed: Parsed) -> bool:
    return any(
        isinstance(factor, Name) and factor.name == "cycle_years"
        for tree in parsed.trees.values()
        for term in _parts(tree, "+")
        for factor in _parts(term, "*")
    )


def _yearly_inputs(model: Model, formulas: list[Parsed]) -> list[str]:
    """Parameters that say that they are yearly, and are a whole term with nothing to convert them."""
    found, parameters = [], model.inputs.parameters
    for tree in (tree for parsed in formulas for tree in parsed.trees.values()):
        for term in _parts(tree, "+"):
            factors = [each for each in _parts(term, "*") if not isinstance(each, Element)]
            only = (
                factors[0].value
                if factors and isinstance(factors[0], Pick)
                else next(iter(factors), None)
            )
            if len(factors) == 1 and isinstance(only, Name) and only.name in parameters:
                found.append(only.name)
    return [
        name
        for name in dict.fromkeys(found)
        if YEARLY.search(words_of(name, parameters[name].record))
    ]


def _parts(tree: Tree, operator: str) -> Iterator[Tree]:
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Call) and part.function == operator:
            waiting += reversed(part.arguments)
        else:
            yield part
