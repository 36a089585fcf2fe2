"""Add up what people earn, with corrections and discounting, as the cycles go."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from core.arrays import Floats
from core.dynamics.carries import Carry, Loop
from core.dynamics.horizon import cycle_weights
from core.dynamics.motion import Timing, Visit
from core.formulas import algebra
from core.formulas.checks import check_defined
from core.formulas.elementwise import positive
from core.formulas.graph import Node, Operation, Origin
from core.problems import pointer
from core.scenario.markov import Correction, Markov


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
    timing: Timing
    reward: Node
    """As written."""
    discounted: Node
    undiscounted: Node
    each_cycle: Node | None = None
    """People x reward, neither weighted nor discounted. None if it is earned once, or continuously."""
    correction: Correction | None = None
    """Which weights a state's `each_cycle` takes."""
    stay: Stay | None = None
    """For a state's `rewards`, if they are earned by the cycle."""
    so_far: Node | None = None
    """In continuous time, all that is earned up to each moment, undiscounted."""


def _discount_over(rate: Floats, years: Floats) -> Floats:
    return positive(1 + rate) ** -years


DISCOUNT = Operation("discount", _discount_over, undefined_if="the rate is -1 or below")


def about(visit: Visit, outcome: str) -> tuple[str, str, Timing, Node]:
    return outcome, visit.place.name, visit.timing, visit.rewards[outcome]


def total_of(outcome: str) -> Origin:
    return Origin(pointer("outcomes", outcome), f"the total of '{outcome}'")


def discount_rate_of(outcome: str) -> Origin:
    return Origin(pointer("outcomes", outcome, "discount"), f"the discount rate of '{outcome}'")


def earned_once(loop: Loop, visit: Visit, outcome: str, final_discount: Node) -> Earning:
    """On the way in, or at the horizon."""
    graph = loop.graph
    is_last = visit.timing == "end"
    counted = loop.reachable(visit.rewards[outcome], closes=True)
    reward = checked(loop, visit, outcome, counted)
    amount = amount_of(loop, visit.people, reward)
    discounted = algebra.multiply(graph, amount, final_discount) if is_last else amount
    return Earning(*about(visit, outcome), discounted, amount)


def amount_of(loop: Loop, people: Node, reward: Node) -> Node:
    people = algebra.summed(loop.graph, people, reward.dimensions)
    return algebra.summed(loop.graph, algebra.multiply(loop.graph, people, reward))


def checked(loop: Loop, visit: Visit, outcome: str, counted: Node, *, closes: bool = False) -> Node:
    reward, name = visit.rewards[outcome], visit.written[outcome].origin.name
    is_in_a_cycle = visit.timing != "end" or counted.literal != 1
    loop.checks.append(
        check_defined(loop.graph, reward, name, counted if is_in_a_cycle else None, closes=closes)
    )
    return loop.where_counted(reward, counted)


class Ledger:
    def __init__(self, markov: Markov, loop: Loop, rates: Mapping[str, Node]) -> None:
        """`rates` holds the yearly discount rate of each outcome that has one."""
        self.markov, self.loop, self.graph, self.rates = markov, loop, loop.graph, rates

    def earnings(self, visits: list[Visit], outcome: str, correction: Correction) -> list[Earning]:
        at_start, for_events, at_last = self._discount_factors(outcome)
        self.graph.origin = total_of(outcome)

        def earning(visit: Visit) -> Earning:
            match visit.timing:
                case "entry" | "end":
                    return earned_once(self.loop, visit, outcome, at_last)
                case "event":
                    return self._in_event(visit, outcome, for_events)
                case "cycle_start":
                    return self._in_state(visit, outcome, "start", at_start)
                case "state":
                    return self._in_state(visit, outcome, correction, at_start)

        return list(map(earning, visits))

    def _in_event(self, visit: Visit, outcome: str, discount: Node) -> Earning:
        loop = self.loop
        reward = checked(loop, visit, outcome, loop.reachable(visit.rewards[outcome]))
        total = partial(self._total, visit.people, reward, closes=False)
        each_cycle = amount_of(loop, visit.people, reward)
        plain = total(self.graph.number(1))
        return Earning(*about(visit, outcome), total(discount), plain, each_cycle)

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
        reward = checked(loop, visit, outcome, counted, closes=closes)
        if self.markov.rewards_are_yearly and visit.timing == "state":
            reward = algebra.multiply(graph, reward, graph.number(loop.horizon.cycle_years))
        total = partial(self._total, people, reward, closes=closes)
        discounted = total(algebra.multiply(graph, weight, discount))
        each_cycle, stay = amount_of(loop, people, reward), None
        if visit.timing == "state":
            cycles = self._total(people, graph.number(1), weight, closes=closes)
            stay = Stay(cycles, people, visit.people)
        return Earning(
            *about(visit, outcome), discounted, total(weight), each_cycle, correction, stay
        )

    def _weight(self, correction: Correction) -> Node:
        horizon = self.loop.horizon
        weights = partial(cycle_weights, correction, horizon.cycles)
        return self.graph.series(correction, horizon.points, weights)

    def _total(self, people: Node, reward: Node, weight: Node, *, closes: bool) -> Node:
        graph, loop = self.graph, self.loop
        if reward.has("cycle"):
            weighted = algebra.multiply(graph, weight, reward)
            return loop.total(amount_of(loop, people, weighted), closes=closes)
        # A steady reward is multiplied once, by an occupancy that all such rewards share.
        people = algebra.summed(graph, people, reward.dimensions)
        occupancy = loop.total(algebra.multiply(graph, people, weight), closes=closes)
        return amount_of(loop, occupancy, reward)

    def _discount_factors(self, outcome: str) -> tuple[Node, Node, Node]:
        """At the start of a cycle, at the point in it at which events are timed, and at the horizon."""
        graph, loop, rate = self.graph, self.loop, self.rates.get(outcome)
        if rate is None or rate.literal == 0 or not loop.horizon.cycles:
            return graph.number(1), graph.number(1), graph.number(1)
        graph.origin = discount_rate_of(outcome)
        whole, half = (
            graph.each(DISCOUNT, rate, graph.number(loop.horizon.cycle_years * part))
            for part in (1, 1 / 2)
        )
        loop.checks.append(check_defined(graph, whole, graph.origin.name, graph.number(1)))
        start = loop.carried(whole.key, whole.dimensions)
        middle, end = algebra.multiply(graph, start, half), algebra.multiply(graph, start, whole)
        loop.carries[start.key] = Carry(graph.number(1), end)
        timings = {"start": start, "middle": middle, "end": end}
        return start, timings[self.markov.event_timing], loop.after(start)
