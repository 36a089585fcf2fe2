"""The audit's checks on a cohort. Each yields its findings, or raises NotApplicableError."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analyses.audit.applicability import NotApplicableError
from core.arrays import Floats
from core.doubts.wording import plain_words
from core.evaluation.outcomes import OutcomeEvaluator, base_case
from core.formulas.graph import in_order
from core.model.model import CompiledCohort, Model

DEATH = re.compile(r"\b(dead|deaths?|died|dies|deceased)\b")
MOST_DRIFT = 1e-8
MANY_ALIVE = 0.1


@dataclass
class CohortAudit:
    model: Model

    @property
    def cohort(self) -> CompiledCohort:
        if self.model.cohort is None:
            raise NotApplicableError("There is no cohort.")
        return self.model.cohort

    @cached_property
    def trace(self) -> dict[str, Floats]:
        membership = self.cohort.membership
        _, shares = OutcomeEvaluator(self.model, recorded=list(membership.values())).base_case()
        return dict(zip(membership, shares, strict=True))

    @cached_property
    def deaths(self) -> list[str]:
        chain = self.cohort.chain
        found = [
            name
            for name, state in chain.markov.states.items()
            if chain.after(chain.states[name])[1] == {name}
            and DEATH.search(plain_words(name, state.label))
        ]
        if not found or not self.cohort.horizon.cycles:
            raise NotApplicableError(
                "There are no cycles, or no absorbing state is named as death."
            )
        return found

    def people_conserved(self) -> Iterator[str]:
        drift = abs(np.sum(np.broadcast_arrays(*self.trace.values()), axis=0) - 1)
        if drift.max() > MOST_DRIFT:
            yield (
                f"The cohort's size drifts from 1 by {drift.max():.2g}, as rounded probabilities add "
                "up over the cycles. Write one in each 'next' as 'rest'."
            )

    def discounting_lowers_totals(self) -> Iterator[str]:
        outcomes = self.model.scenario.outcomes
        earnings = [
            each
            for each in self.cohort.earnings
            if each.each_cycle and outcomes[each.outcome].discount
        ]
        if not earnings:
            raise NotApplicableError("Nothing is discounted.")
        totals = [node for each in earnings for node in (each.discounted, each.undiscounted)]
        streams = [each.each_cycle for each in earnings if each.each_cycle]
        base, amounts = OutcomeEvaluator(self.model, extras=totals, recorded=streams).base_case()
        for each, stream, discounted, plain in zip(
            earnings, amounts, base.extras[::2], base.extras[1::2], strict=True
        ):
            # Where gains and losses mix, discounting can rightly move their sum either way.
            one_sign = (stream[:-1] >= 0).all(axis=0) | (stream[:-1] <= 0).all(axis=0)
            if (one_sign & (abs(discounted) > abs(plain) * (1 + 1e-9))).any():
                yield f"Discounting raises '{each.outcome}' in '{each.place}'. Make its rate 0 or more."

    def dead_earn_nothing(self) -> Iterator[str]:
        model, chain = self.model, self.cohort.chain
        compared = [
            name
            for each in model.scenario.comparisons.values()
            for name in filter(None, (each.cost, each.effect))
        ]
        feeding = {
            node.key
            for node in in_order(model.scope.node(name) for name in compared or model.outcomes)
        }
        rewards = [
            (state, place, outcome, parsed)
            for state in self.deaths
            for place in (chain.states[state], *chain.after(chain.states[state])[0])
            for outcome, parsed in (*place.rewards.items(), *place.rewards_at_start.items())
            if model.scope.node(outcome).key in feeding
        ]
        # Read long after death, so that a cost paid once, on dying, is no finding.
        scope = model.scope.fork()
        for state, place, outcome, parsed in rewards:
            last, stop = self.cohort.horizon.cycles, chain.markov.states[state].max_state_time
            clock = last if stop is None else min(stop, last)
            late = scope.at(scope.graph.number(last), scope.graph.number(clock)).compile(parsed)
            if late and np.nan_to_num(base_case(model, [late]).extras[0]).any():
                through = "" if place.name == state else f", through the event '{place.name}'"
                yield (
                    f"The state '{state}' earns '{outcome}' in every cycle after death{through}. Unless that "
                    "is meant, as with lost output, earn it once in an event on the way there."
                )

    def states_reached(self) -> Iterator[str]:
        for state, shares in self.trace.items():
            if not (shares > 0).any():
                yield f"Nobody reaches the state '{state}'. Lead a branch to it, or remove it."

    def horizon_long_enough(self) -> Iterator[str]:
        alive = 1 - min(
            np.sum(
                np.broadcast_arrays(*(self.trace[each][-1] for each in self.deaths)), axis=0
            ).flat
        )
        if alive > MANY_ALIVE:
            yield (
                f"Up to {alive:.0%} are still alive after the last cycle, so their later costs and "
                "health are left out. Raise 'cycles', unless the strategies no longer differ by then."
            )
