"""Parts of a cohort that are written, but can make no difference to its totals."""

from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import TESTS, measured, on_time, title
from core.doubts.reach import Reach, reach_of
from core.doubts.wording import some_of
from core.dynamics.chain import Place
from core.dynamics.rewards import Earning
from core.evaluation.program import computed
from core.formulas.graph import Node, in_order
from core.model.model import CompiledCohort, Model
from core.problems import listing
from core.scenario.schema import Correction

MOST_NUMBERS_LOOKED_AT = 1_000_000


def rewards_count(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    chain, cycles = cohort.chain, cohort.horizon.cycles
    reach = reach_of(chain, cycles)
    reasons: dict[str, list[str]] = {}
    for place in (*chain.states.values(), *chain.events.values()):
        for outcome, counting in _rewards_of(model, place):
            if reason := _why_never(cohort, reach, place, counting):
                reasons.setdefault(reason, []).append(f"'{outcome}' in '{place.name}'")
    told = {each for found in reasons.values() for each in found}
    reasons[
        "its test of time never changes within the cycles that count. Check the test, 'cycles' and 'max_state_time'"
    ] = [title(each) for each in _never_switched_on(model, cohort) if title(each) not in told]
    for reason, found in reasons.items():
        if found:
            yield f"A reward is never counted ({some_of(found)}): {reason}."
    stopped = (
        name for name, each in chain.markov.states.items() if each.max_state_time is not None
    )
    if names := listing(name for name in stopped if cycles and name not in cohort.tunnels):
        yield (
            f"'max_state_time' does nothing in {names}, where no formula uses 'state_time'. It stops "
            "that clock, and makes nobody leave: for that, use 'state_time' in 'next'."
        )


def discounting_applies(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    small = {name: rate for name, rate in cohort.discount_rates.items() if _is_small(rate, cohort)}
    highest = {name: np.nanmax(computed([rate])[0]) for name, rate in small.items()}
    if not cohort.horizon.cycles and (names := listing(name for name in highest if highest[name])):
        yield (
            f"The 'discount' of {names} does nothing: with no cycles, all is counted at once. "
            "Discount a later amount in its own formula, as in amount / (1 + rate) ^ years."
        )
    elif found := some_of(
        f"'{name}' at {rate:.0%} a year" for name, rate in highest.items() if rate >= 1
    ):
        yield f"An outcome is discounted at 100% or more ({found}). Write 3% as 0.03."


def _rewards_of(model: Model, place: Place) -> Iterator[tuple[str, Correction]]:
    """Those that are not written as 0, each with the way in which it is counted."""
    assert model.cohort
    usual = model.cohort.chain.markov.correction
    for outcome, parsed in place.rewards.items():
        if not parsed.is_zero:
            yield outcome, model.outcomes[outcome].record.correction or usual
    for outcome, parsed in place.rewards_at_start.items():
        if not parsed.is_zero:
            yield outcome, "start"


def _why_never(cohort: CompiledCohort, reach: Reach, place: Place, counting: Correction) -> str:
    name, cycles, is_event = place.name, cohort.horizon.cycles, place.name in cohort.chain.events
    if name in reach.events:
        return ""
    if not cycles and not cohort.chain.markov.has_leaves and not is_event:
        return (
            "'cycles' is 0, so nobody spends time in a state. Raise 'cycles'; or for a decision tree, "
            "make each state that has a 'next' an event, and the leaves' rewards will count once"
        )
    if name not in reach.at_first and name not in reach.entered_by:
        return "nobody can get there within the cycles. Lead a branch to it, or remove it"
    if cycles and counting == "end" and name not in reach.entered_by:
        return "everyone leaves in the first cycle, which the correction 'end' leaves out. Use 'rewards_at_start'"
    if counting == "start" and name not in reach.at_first and reach.entered_by[name] == cycles:
        return "it is first reached as the last cycle ends, and is counted as each one starts. Raise 'cycles'"
    return ""


def _never_switched_on(model: Model, cohort: CompiledCohort) -> list[Earning]:
    """Those that earn nothing, and have a test of time that is the same throughout."""

    def is_stuck(test: Node, earning: Earning) -> bool:
        if not _is_small(test, cohort):
            return False
        (values,) = computed([test])
        if test.has("cycle") and earning.correction in (None, "start", "life_table"):
            values = values[:-1]  # these count nothing once the last cycle has ended
        return bool((values == values[:1]).all())

    suspects = [
        each
        for each in cohort.earnings
        if any(is_stuck(test, each) for test in on_time(each.reward, TESTS))
    ]
    totals = measured(model, [[each.undiscounted] for each in suspects])
    earning = {title(each) for each, (total,) in zip(suspects, totals, strict=True) if total.any()}
    return [each for each in suspects if title(each) not in earning]


def _is_small(node: Node, cohort: CompiledCohort) -> bool:
    sizes = (
        each.size * (cohort.horizon.cycles if each.has("cycle") else 1) for each in in_order([node])
    )
    return max(sizes) <= MOST_NUMBERS_LOOKED_AT
