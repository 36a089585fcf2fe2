"""Amounts and risks that seem written for another length of time than the one they are used for."""

import math
from collections.abc import Iterator

from core.doubts.periods import ONE_OFF, Period, Periods
from core.doubts.probe import Probe
from core.doubts.terms import divisors, is_scaled
from core.doubts.years_of_health import PER_YEAR, years_of_health
from core.dynamics.chain import Chain, Place
from core.model.model import CompiledCohort, Model
from core.problems import listing, some_of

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
    yield from _risks(periods)


def _scaled_twice(cohort: CompiledCohort) -> Iterator[str]:
    in_a_year = 1 / cohort.horizon.cycle_years
    if cohort.chain.markov.rewards_per != "year" or math.isclose(in_a_year, 1):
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
    length, per_year = cohort.horizon.cycle_years, cohort.chain.markov.rewards_per == "year"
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
