"""Add up what a cohort earns, with corrections and discounting, as the cycles go."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from core.arrays import Floats
from core.dynamics.carries import Carry
from core.dynamics.cohort import Cohort, Visit
from core.dynamics.horizon import cycle_weights
from core.formulas import algebra
from core.formulas.checks import check_defined
from core.formulas.elementwise import positive
from core.formulas.graph import Node, Operation, Origin
from core.problems import pointer
from core.scenario.schema import Correction


@dataclass(frozen=True)
class Stay:
    """What it takes to judge how a state's reward was added up."""

    cycles: Node
    """Those spent in the state, under the correction."""
    people: Node
    """Those whom the correction's weights apply to."""
    starting: Node
    """Those in the state as each cycle starts."""


@dataclass(frozen=True)
class Earning:
    """What one outcome earns in one state or event."""

    outcome: str
    place: str
    reward: Node
    """As written."""
    discounted: Node
    undiscounted: Node
    each_cycle: Node | None
    """People x reward at each cycle, neither weighted nor discounted. None on the way in."""
    correction: Correction | None
    """Which weights `each_cycle` takes. None for an event."""
    stay: Stay | None = None
    """For a state's `rewards` in a cohort's cycles."""

    @property
    def falls_at_start(self) -> bool:
        """Whether it is a state's `rewards_at_start`, which does not flow through the cycle."""
        return self.correction is not None and self.stay is None


def _discount_over(rate: Floats, years: Floats) -> Floats:
    return positive(1 + rate) ** -years


DISCOUNT = Operation("discount", _discount_over, undefined_if="the rate is -1 or below")


def _about(visit: Visit, outcome: str) -> tuple[str, str, Node]:
    return outcome, visit.place.name, visit.rewards[outcome]


class Ledger:
    def __init__(self, cohort: Cohort, rates: Mapping[str, Node]) -> None:
        """`rates` holds the yearly discount rate of each outcome that has one."""
        self.cohort, self.loop, self.graph, self.rates = cohort, cohort.loop, cohort.graph, rates

    def earnings(self, outcome: str, correction: Correction) -> list[Earning]:
        graph, cohort = self.graph, self.cohort
        at_start, for_events = self._discount_factors(outcome)
        graph.origin = Origin(pointer("outcomes", outcome), f"the total of '{outcome}'")
        earnings = []
        for visit in cohort.on_entry:
            if outcome in visit.rewards:
                reward = self._checked(visit, outcome, graph.number(1), closes=False)
                amount = algebra.multiply(graph, visit.people, reward)
                earnings.append(Earning(*_about(visit, outcome), amount, amount, None, None))
        for visit in cohort.in_cycles:
            if outcome in visit.rewards and visit.at_end is None:
                earnings.append(self._in_event(visit, outcome, for_events))
            elif outcome in visit.rewards:
                counting = "start" if visit.in_full else correction
                earnings.append(self._in_state(visit, outcome, counting, at_start))
        return earnings

    def _in_event(self, visit: Visit, outcome: str, discount: Node) -> Earning:
        counted = self.loop.reachable(visit.rewards[outcome])
        reward = self._checked(visit, outcome, counted, closes=False)
        total = partial(self._total, visit.people, reward, closes=False)
        each_cycle = self._amount(visit.people, reward)
        plain = total(self.graph.number(1))
        return Earning(*_about(visit, outcome), total(discount), plain, each_cycle, None)

    def _in_state(
        self, visit: Visit, outcome: str, correction: Correction, discount: Node
    ) -> Earning:
        graph, loop, people, reward = self.graph, self.loop, visit.people, visit.rewards[outcome]
        weight = self._weight(correction)
        closes = correction not in ("start", "life_table")
        counted = loop.reachable(reward, ahead=correction == "life_table", closes=closes)
        if correction == "end" and reward.has("cycle"):
            counted = algebra.multiply(graph, counted, weight)
        if correction == "life_table" and visit.at_end:
            people = algebra.call(graph, "/", algebra.call(graph, "+", people, visit.at_end), 2)
        reward = self._checked(visit, outcome, counted, closes=closes)
        if self.cohort.chain.markov.rewards_per == "year" and not visit.in_full:
            reward = algebra.multiply(graph, reward, graph.number(loop.horizon.cycle_years))
        total = partial(self._total, people, reward, closes=closes)
        discounted = total(algebra.multiply(graph, weight, discount))
        each_cycle, stay = self._amount(people, reward), None
        if not visit.in_full:
            cycles = self._total(people, graph.number(1), weight, closes=closes)
            stay = Stay(cycles, people, visit.people)
        return Earning(
            *_about(visit, outcome), discounted, total(weight), each_cycle, correction, stay
        )

    def _weight(self, correction: Correction) -> Node:
        horizon = self.loop.horizon
        weights = partial(cycle_weights, correction, horizon.cycles)
        return self.graph.series(correction, horizon.points, weights)

    def _total(self, people: Node, reward: Node, weight: Node, *, closes: bool) -> Node:
        if reward.has("cycle"):
            weighted = algebra.multiply(self.graph, weight, reward)
            return self.loop.total(self._amount(people, weighted), closes=closes)
        # A steady reward is multiplied once, by an occupancy that all such rewards share.
        people = people if reward.has("state_time") else self.cohort.headcount(people)
        occupancy = self.loop.total(algebra.multiply(self.graph, people, weight), closes=closes)
        return self._amount(occupancy, reward)

    def _amount(self, people: Node, reward: Node) -> Node:
        people = people if reward.has("state_time") else self.cohort.headcount(people)
        return self.cohort.headcount(algebra.multiply(self.graph, people, reward))

    def _checked(self, visit: Visit, outcome: str, counted: Node, *, closes: bool) -> Node:
        reward, name = visit.rewards[outcome], visit.written[outcome].origin.name
        self.loop.checks.append(check_defined(self.graph, reward, name, counted, closes=closes))
        return self.loop.where_counted(reward, counted)

    def _discount_factors(self, outcome: str) -> tuple[Node, Node]:
        """At the start of a cycle, and at the point in it at which events are timed."""
        graph, loop, rate = self.graph, self.loop, self.rates.get(outcome)
        if rate is None or rate.literal == 0 or not loop.horizon.cycles:
            return graph.number(1), graph.number(1)
        name = f"the discount rate of '{outcome}'"
        graph.origin = Origin(pointer("outcomes", outcome, "discount"), name)
        whole, half = (
            graph.each(DISCOUNT, rate, graph.number(loop.horizon.cycle_years * part))
            for part in (1, 1 / 2)
        )
        loop.checks.append(check_defined(graph, whole, name, graph.number(1)))
        start = loop.carried(whole.key, whole.dimensions)
        middle, end = algebra.multiply(graph, start, half), algebra.multiply(graph, start, whole)
        loop.carries[start.key] = Carry(graph.number(1), end)
        timings = {"start": start, "middle": middle, "end": end}
        return start, timings[self.cohort.chain.markov.event_timing]
