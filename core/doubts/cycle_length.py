"""Amounts and risks that seem written for another length of time than the one they are used for."""

import math
from collections.abc import Iterator

import numpy as np

from core.doubts.periods import CURVES, ONE_OFF, YEARS_IN, Period, Periods
from core.doubts.probe import Probe
from core.doubts.terms import divisors, is_scaled
from core.doubts.wording import plain_words
from core.doubts.years_of_health import PER_YEAR, years_of_health
from core.dynamics.chain import Chain, Place
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameter_of
from core.model.model import CompiledCohort, Model
from core.problems import listing, some_of

RISKS = ("rate_to_prob", "rescale_prob", "exponential_prob", *CURVES)
MUCH_MISSED, SMALL_RISK = 0.02, 0.05
FEWEST_IN_A_YEAR = 11
"""Dividing by 2 or 4 has too many other reasons to be taken for a conversion."""


def amounts_fit_cycles(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or not cohort.horizon.cycles:
        return
    periods = Periods(Probe(model, cohort))
    yield from _scaled_twice(cohort)
    yield from years_of_health(periods.probe)
    yield from _amounts(periods)
    if model.solver:
        yield from _rates(periods)
    else:
        yield from _risks(periods)
        yield from _converted_one_by_one(periods.probe)


def _scaled_twice(cohort: CompiledCohort) -> Iterator[str]:
    in_a_year = 1 / cohort.horizon.cycle_years
    if not cohort.chain.markov.rewards_are_yearly or math.isclose(in_a_year, 1):
        return
    twice = some_of(
        f"'{outcome}' in '{name}'"
        for name, state in cohort.chain.states.items()
        for outcome, parsed in state.rewards.items()
        if is_scaled(parsed)
        or any(
            each > FEWEST_IN_A_YEAR and math.isclose(each, in_a_year, rel_tol=0.01)
            for each in divisors(parsed)
        )
    )
    if twice:
        yield (
            f"Rewards are per year, so multiplying by cycle_years or dividing by {in_a_year:.3g} does it "
            f"twice ({twice}). Remove that factor."
        )


def _amounts(periods: Periods) -> Iterator[str]:
    probe, cohort = periods.probe, periods.probe.cohort
    length, per_year = cohort.horizon.cycle_years, cohort.chain.markov.rewards_are_yearly
    running, at_start = [], []
    for state in cohort.chain.states.values():
        for parsed in state.rewards.values():
            running += periods.misfits(probe.node(parsed), 1 if per_year else length)
        # In a state that all leave at once, a whole year's amount may be meant.
        if state.name in cohort.chain.after(state)[1]:
            for parsed in state.rewards_at_start.values():
                at_start += periods.misfits(probe.node(parsed), length)
    for kind, names in _by_kind(running):
        if per_year:
            yield f"Rewards are per year, but {names} is a {kind} amount. Give a year's amount."
        else:
            mend = (
                PER_YEAR
                if kind == "yearly"
                else "Give the amount for one cycle, or set 'cycle_years'."
            )
            yield f"{_a_cycle(cohort)}, but the {kind} amount {names} is earned in every cycle. {mend}"
    for kind, names in _by_kind(at_start):
        yield (
            f"{_a_cycle(cohort)}, but the {kind} amount {names} is earned in full as every cycle starts. "
            "'rewards_per' does not apply to 'rewards_at_start': give the amount for one cycle there."
        )


def _risks(periods: Periods) -> Iterator[str]:
    probe, cohort = periods.probe, periods.probe.cohort
    found = {
        period: place.name
        for place in _left_in_every_cycle(cohort.chain)
        for parsed in place.branches.values()
        for period in periods.misfits(probe.node(parsed), cohort.horizon.cycle_years, is_risk=True)
    }
    for kind, names in _by_kind(list(found)):
        years = {"yearly": "1", "monthly": "1/12", "weekly": "1/52", "daily": "1/365"}[kind]
        span = "cycle_years" if kind == "yearly" else f"cycle_years / ({years})"
        yield (
            f"{_a_cycle(cohort)}, but the {kind} {names} is not made into the risk in one cycle. Convert a risk "
            f"with rescale_prob(p, {years}, cycle_years), or a rate with rate_to_prob(rate, {span})."
        )
    if curves := some_of(
        f"{each.source} in '{place}' spans {each.years / cohort.horizon.cycle_years:.3g} cycles"
        for each, place in found.items()
        if not each.kind
    ):
        yield (
            f"A survival curve's 'time' and 'years' are in different units ({curves}). End its "
            "arguments with 'time, cycle_years', or 'state_time * cycle_years, cycle_years'."
        )


def _rates(periods: Periods) -> Iterator[str]:
    probe, chain = periods.probe, periods.probe.cohort.chain
    written = [each for state in chain.states.values() for each in state.branches.values()]
    found = [
        each for parsed in written for each in periods.misfits(probe.node(parsed), 1, is_risk=True)
    ]
    for kind, names in _by_kind(found):
        yield f"Rates are per year, but {names} is a {kind} one. Multiply it by {round(1 / YEARS_IN[kind])}."
    if risks := some_of(
        each.origin.name
        for each in written
        if probe.node(each).operation.name in RISKS
        or is_scaled(each)
        or _says_it_is_a_risk(probe.node(each))
    ):
        yield (
            f"What looks like the risk in one cycle is used as a rate ({risks}). Give the rate a year "
            "itself, with no cycle_years; from a risk, that is prob_to_rate(p, years)."
        )


def _says_it_is_a_risk(rate: Node) -> bool:
    """And is large enough to differ from its rate."""
    parameter = parameter_of(rate)
    return bool(
        parameter
        and "probability" in plain_words(parameter.record.unit).split()
        and any(cell.value > SMALL_RISK for cell in parameter.cells)
    )


def _converted_one_by_one(probe: Probe) -> Iterator[str]:
    """The root of a matrix is not the root of each entry."""
    found = []
    for name, state in probe.cohort.chain.states.items():
        nodes = [probe.node(each) for each in state.branches.values()]
        converted = [each for each in nodes if each.operation.name == "rescale_prob"]
        if len(converted) > 1:
            before, after = (probe.values(each)[0] for each in converted[0].arguments[1:])
            meant = np.sum(
                np.broadcast_arrays(*(probe.values(each.arguments[0])[0] for each in converted)),
                axis=0,
            )
            each_cycle = np.sum(
                np.broadcast_arrays(*(probe.values(each)[0] for each in converted)), axis=0
            )
            meant, got = np.broadcast_arrays(meant, 1 - (1 - each_cycle) ** (before / after))
            if (gap := abs(got - meant) > MUCH_MISSED * meant).any():
                found.append(
                    f"{got[gap][0]:.1%} leave '{name}' where the risks add up to {meant[gap][0]:.1%}"
                )
    if found:
        yield (
            f"Competing risks are converted one by one, which does not give them back over their own period "
            f"({some_of(found)}). If they are a row of one matrix, write the model with 'rates'."
        )


def _left_in_every_cycle(chain: Chain) -> list[Place]:
    """The states, and the events in which those who are left face their next risk."""
    places = list(chain.states.values())
    for event in chain.events.values():
        if any(each.rest == event.name for each in places):
            places.append(event)
    return places


def _by_kind(periods: list[Period]) -> Iterator[tuple[str, str]]:
    for kind in dict.fromkeys(each.kind for each in periods if each.kind not in ("", ONE_OFF)):
        yield kind, listing(dict.fromkeys(each.source for each in periods if each.kind == kind))


def _a_cycle(cohort: CompiledCohort) -> str:
    length = f"{cohort.horizon.cycle_years:.3g}"
    return "A cycle is 1 year" if length == "1" else f"A cycle is {length} years"
