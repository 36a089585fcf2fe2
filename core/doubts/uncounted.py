"""Parts of a cohort that are written, but can make no difference to its totals."""

import json
import re
from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import TESTS, is_small, measured, on_time, title
from core.doubts.probe import Probe
from core.doubts.reach import Reach, reach_of
from core.doubts.wording import words_of
from core.dynamics.chain import Place
from core.dynamics.rewards import Earning
from core.evaluation.program import computed
from core.formulas.graph import Node
from core.model.model import CompiledCohort, Model
from core.problems import listing, some_of
from core.scenario.markov import Correction

A_DISCOUNT_RATE = re.compile(r"\b(disc|discount\w*)\b")
HIGHEST_USUAL_RATE = 0.15


def rewards_count(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    chain, cycles = cohort.chain, cohort.horizon.cycles
    # In continuous time, people get to every state that they can within any cycle.
    reach = reach_of(chain, len(chain.states) + 1 if model.solver else cycles)
    reasons: dict[str, list[str]] = {}
    for place in (*chain.states.values(), *chain.events.values()):
        for outcome, counting in _rewards_of(model, place):
            if reason := _why_never(cohort, reach, place, counting):
                reasons.setdefault(reason, []).append(f"'{outcome}' in '{place.name}'")
    for reason, found in reasons.items():
        yield f"A reward is never counted ({some_of(found)}): {reason}."
    told = {each for found in reasons.values() for each in found}
    stuck = map(title, _never_switched_on(model, cohort))
    if titles := some_of(each for each in stuck if each not in told):
        yield (
            f"A reward is not counted in the base case ({titles}): there, its test of time never "
            "changes within the cycles that count. Check the test, 'cycles' and 'max_state_time'."
        )
    stopped = (
        name for name, each in chain.markov.states.items() if each.max_state_time is not None
    )
    if names := listing(name for name in stopped if cycles and name not in cohort.motion.tunnels):
        yield (
            f"'max_state_time' does nothing in {names}, where no formula uses 'state_time'. It stops "
            "that clock, and makes nobody leave: for that, use 'state_time' in 'next'."
        )


def discounting_applies(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    if cohort.horizon.cycles and (names := listing(_idle_discount_rates(model))):
        yield (
            f"Nothing is discounted by {names}: a parameter acts only where it is named. "
            "Give it as the 'discount' of each outcome that it is for."
        )
    small = {name: rate for name, rate in cohort.discount_rates.items() if is_small(rate, cohort)}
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


def _idle_discount_rates(model: Model) -> Iterator[str]:
    """But for those that a variant or an analysis is there to use."""
    scenario = model.scenario
    if all(each.formula is not None or each.discount for each in scenario.outcomes.values()):
        return
    elsewhere = [scenario.analyses, *(each.patch for each in scenario.variants.values())]
    # A name that ends a key is being given a value, which is no use of it.
    named = set(re.findall(r'\w+\b(?!":)', json.dumps(elsewhere, ensure_ascii=False)))
    for name, parameter in model.inputs.parameters.items():
        is_a_rate = all(0 < cell.value <= HIGHEST_USUAL_RATE for cell in parameter.cells)
        says_so = A_DISCOUNT_RATE.search(words_of(name, parameter.record))
        if is_a_rate and says_so and name not in named and name not in model.parameters_used:
            yield name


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
    for outcome, parsed in place.rewards_at_end.items():
        if not parsed.is_zero:
            yield outcome, "all"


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
    """Those that earn nothing, and have a test of time, or lie behind one, that is the same throughout."""

    def is_stuck(test: Node, earning: Earning) -> bool:
        if not is_small(test, cohort):
            return False
        (values,) = computed([test])
        if test.has("cycle") and earning.correction in (None, "start", "life_table"):
            values = values[:-1]  # these count nothing once the last cycle has ended
        return bool((values == values[:1]).all())

    shut = _behind_a_shut_branch(model, cohort)
    # A clock of several states is past 0 when people come to the later ones.
    shared = [name for name, each in cohort.chain.markov.clocks.items() if len(each.states) > 1]
    suspects = [
        each
        for each in cohort.earnings
        if (each.place in shut and each.reward.literal != 0)
        or (not model.solver and any(is_stuck(test, each) for test in on_time(each.reward, TESTS)))
        or any(test.has(name) for name in shared for test in on_time(each.reward, ["=="]))
    ]
    totals = measured(model, [[each.undiscounted] for each in suspects])
    earning = {title(each) for each, (total,) in zip(suspects, totals, strict=True) if total.any()}
    return [each for each in suspects if title(each) not in earning]


def _behind_a_shut_branch(model: Model, cohort: CompiledCohort) -> set[str]:
    """Events to which a test of time never leads, such as `cycle == 10` in 10 cycles."""
    chain, probe, shut = cohort.chain, Probe(model, cohort), set()
    for place in (*chain.states.values(), *chain.events.values()) if cohort.horizon.cycles else ():
        for target in chain.events.keys() & place.branches.keys():
            chance = probe.node(place.branches[target])
            if on_time(chance, TESTS) and not probe.values(chance)[:-1].any():
                shut.add(target)
    return shut
