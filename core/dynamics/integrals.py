"""Add up what people earn in continuous time, with the same steps that move them."""

from collections.abc import Mapping, Sequence

from core.dynamics.motion import Visit
from core.dynamics.rewards import (
    DISCOUNT,
    Earning,
    about,
    amount_of,
    checked,
    discount_rate_of,
    earned_once,
    total_of,
)
from core.dynamics.solver import Solver
from core.formulas import algebra
from core.formulas.checks import check_defined
from core.formulas.graph import Node
from core.formulas.scope import Parsed, Scope


class Integrals:
    def __init__(self, solver: Solver, scope: Scope, discounts: Mapping[str, Parsed]) -> None:
        self.solver, self.scope, self.discounts = solver, scope, discounts
        self.loop, self.graph = solver.loop, solver.graph

    def earnings(self, visits: list[Visit], outcome: str) -> list[Earning]:
        at_stages, at_last = self._discount_factors(outcome)
        self.graph.origin = total_of(outcome)
        return [
            self._flowing(each, outcome, at_stages)
            if each.stages
            else earned_once(self.loop, each, outcome, at_last)
            for each in visits
        ]

    def _flowing(self, visit: Visit, outcome: str, discounts: Sequence[Node]) -> Earning:
        graph, loop, steady = self.graph, self.loop, self.graph.number(1)
        rewards = [checked(loop, each, outcome, graph.number(1)) for each in visit.stages]
        if rewards[0].has("cycle"):
            flows = [
                amount_of(loop, each.people, reward)
                for each, reward in zip(visit.stages, rewards, strict=True)
            ]
        else:  # it is multiplied once, by a time at risk that all such rewards share
            steady = rewards[0]
            flows = [algebra.summed(graph, each.people, steady.dimensions) for each in visit.stages]
        discounted, plain = (
            loop.so_far(self.solver.over_the_step(flows, each)) for each in (discounts, ())
        )
        return Earning(
            *about(visit, outcome),
            amount_of(loop, loop.after(discounted), steady),
            amount_of(loop, loop.after(plain), steady),
            so_far=amount_of(loop, plain, steady),
        )

    def _discount_factors(self, outcome: str) -> tuple[list[Node], Node]:
        """At each stage of a step, and at the horizon: (1 + rate) ^ -time, if the rate is steady."""
        graph, horizon, parsed = self.graph, self.loop.horizon, self.discounts.get(outcome)
        if parsed is None or (rate := self.scope.compile(parsed)) is None or rate.literal == 0:
            return [], graph.number(1)
        if rate.has("cycle"):
            return self._changing_discount(outcome, parsed)
        self._a_years_discount(outcome, rate)
        times = [
            *(each["time"] for each in self.solver.clocks),
            graph.number(horizon.cycles * horizon.cycle_years),
        ]
        *at_stages, at_last = (graph.each(DISCOUNT, rate, each) for each in times)
        return at_stages, at_last

    def _changing_discount(self, outcome: str, parsed: Parsed) -> tuple[list[Node], Node]:
        """The factor is solved for, as it falls by ln(1 + rate) of itself a year."""
        graph, at_stages = self.graph, []
        rates = [self.scope.given(each).compile(parsed) for each in self.solver.clocks]
        yearly = [self._a_years_discount(outcome, rate) for rate in rates if rate]
        factor = self.loop.carried(yearly[0].key, yearly[0].dimensions)

        def slope(stage: int, now: Mapping[str, Node]) -> dict[str, Node]:
            at_stages.append(now[outcome])
            return {
                outcome: algebra.multiply(
                    graph, now[outcome], algebra.call(graph, "ln", yearly[stage])
                )
            }

        self.solver.solve({outcome: factor}, {outcome: graph.number(1)}, slope)
        return at_stages, self.loop.after(factor)

    def _a_years_discount(self, outcome: str, rate: Node) -> Node:
        graph = self.graph
        graph.origin = discount_rate_of(outcome)
        factor = graph.each(DISCOUNT, rate, graph.number(1))
        self.loop.checks.append(check_defined(graph, factor, graph.origin.name, graph.number(1)))
        return factor
