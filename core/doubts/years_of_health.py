"""QALYs and life years that are earned faster or slower than time passes."""

import math
import re
from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import measured, title
from core.doubts.probe import Probe
from core.doubts.terms import divisors
from core.doubts.wording import words_of
from core.dynamics.rewards import Earning
from core.formulas.graph import in_order
from core.model.model import CompiledCohort, Model
from core.problems import some_of

ROUNDED = 1.01
LONG_CYCLE = 1.5
A_HOUSEHOLD, PERCENT = 5, 100
"""Fewer QALYs in a year may be a family's, and more a whole cohort's."""
YEARS_OF_HEALTH = re.compile(
    r"\b(qalys?|halys?|lys?|lyg|(life)?years?|qale|life expectancy|quality adjusted)\b"
)
NOT_YEARS = re.compile(r"\b(months?|weeks?|days?|cycles?|costs?|(a|per|each) year|year \d+)\b")
NOT_LIVED = re.compile(r"\b(lost|loss|losses|gained|decrements?|disab\w+|ylds?|ylls?)\b")
PER_YEAR = 'Set "rewards_per": "year" in \'markov\', or multiply by cycle_years.'


def years_of_health(probe: Probe) -> Iterator[str]:
    model, cohort = probe.model, probe.cohort
    earnings = [
        each
        for each in cohort.earnings
        if each.timing == "state" and is_in_years(model, each.outcome)
    ]
    length = cohort.horizon.cycle_years
    if not cohort.chain.markov.rewards_are_yearly and not math.isclose(length, 1):
        if found := some_of(_as_if_yearly(model, cohort, earnings)):
            yield (
                f"A cycle is {length:.3g} years, but years of health are earned as if it were "
                f"one year ({found}). {PER_YEAR}"
            )
        return
    lived = [
        each
        for each in earnings
        if each.reward.literal != 0
        and not NOT_LIVED.search(words_of(each.outcome, model.outcomes[each.outcome].record))
    ]
    if found := some_of(_percentages(probe, lived)):
        yield (
            f"A year holds at most one year of health ({found}). Write a utility of 80% as 0.8; "
            "or for a decision tree, whose rewards count once, set 'cycles' to 0."
        )
    if in_a_year := _cycles_meant_in_a_year(cohort, lived):
        yield (
            f"Years of health are divided by {in_a_year} in every state, but 'cycle_years' is not set, so "
            f'each cycle is discounted as a whole year. Set "cycle_years": "1/{in_a_year}" in \'markov\'.'
        )


def is_in_years(model: Model, outcome: str) -> bool:
    words = words_of(outcome, model.outcomes[outcome].record)
    is_cost = any(each.record.cost == outcome for each in model.comparisons.values())
    return bool(YEARS_OF_HEALTH.search(words)) and not NOT_YEARS.search(words) and not is_cost


def _as_if_yearly(model: Model, cohort: CompiledCohort, earnings: list[Earning]) -> Iterator[str]:
    length = cohort.horizon.cycle_years
    suspects = [(each, each.stay) for each in earnings if each.stay]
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


def _percentages(probe: Probe, earnings: list[Earning]) -> Iterator[str]:
    """The rest of a life may rightly be earned at one time, or in a state that all leave at once."""
    chain = probe.cohort.chain
    for each in earnings if probe.cohort.horizon.cycles > 1 or probe.model.solver else ():
        if not each.reward.is_timed and each.place in chain.after(chain.states[each.place])[1]:
            highest = probe.values(each.reward).max()
            if A_HOUSEHOLD < highest <= PERCENT:
                yield f"{title(each)} is {highest:.3g} a year"


def _cycles_meant_in_a_year(cohort: CompiledCohort, earnings: list[Earning]) -> int | None:
    if "cycle_years" in cohort.chain.markov.model_fields_set or not cohort.discount_rates:
        return None
    written = [cohort.chain.states[each.place].rewards[each.outcome] for each in earnings]
    for count in (12, 52, 365):
        if written and all(count in map(round, divisors(each)) for each in written):
            return count
    return None
