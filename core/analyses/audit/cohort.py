"""The audit's checks on a cohort. Each yields its findings, or raises NotApplicableError."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analyses.audit.applicability import NotApplicableError
from core.arrays import Floats
from core.doubts.deaths import earned_by_the_dead, states_of_death
from core.evaluation.outcomes import OutcomeEvaluator
from core.evaluation.populations import starting_amount
from core.model.model import CompiledCohort, Model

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
        found = states_of_death(self.cohort.chain)
        if not found or not self.cohort.horizon.cycles:
            raise NotApplicableError(
                "There are no cycles, or no absorbing state is named as death."
            )
        return found

    def people_conserved(self) -> Iterator[str]:
        drift = abs(self._share_in(self.trace) - 1)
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
            if (each.each_cycle or each.so_far) and outcomes[each.outcome].discount
        ]
        if not earnings:
            raise NotApplicableError("Nothing is discounted.")
        totals = [node for each in earnings for node in (each.discounted, each.undiscounted)]
        streams = list(filter(None, (each.each_cycle or each.so_far for each in earnings)))
        base, amounts = OutcomeEvaluator(self.model, extras=totals, recorded=streams).base_case()
        for each, stream, discounted, plain in zip(
            earnings, amounts, base.extras[::2], base.extras[1::2], strict=True
        ):
            # Where gains and losses mix, discounting can rightly move their sum either way.
            earned = np.diff(stream, axis=0) if each.so_far else stream[:-1]
            one_sign = (earned >= 0).all(axis=0) | (earned <= 0).all(axis=0)
            if (one_sign & (abs(discounted) > abs(plain) * (1 + 1e-9))).any():
                yield f"Discounting raises '{each.outcome}' in '{each.place}'. Make its rate 0 or more."

    def dead_earn_nothing(self) -> Iterator[str]:
        for text, _ in earned_by_the_dead(self.model) if self.deaths else ():
            yield (
                f"The dead go on earning in every cycle ({text}). Unless that is meant, as with "
                "lost output, earn it once in an event on the way there."
            )

    def states_reached(self) -> Iterator[str]:
        for state, shares in self.trace.items():
            if not (shares > 0).any():
                yield f"Nobody reaches the state '{state}'. Lead a branch to it, or remove it."

    def horizon_long_enough(self) -> Iterator[str]:
        alive = 1 - self._share_in(self.deaths)[-1].min()
        if alive > MANY_ALIVE:
            yield (
                f"Up to {alive:.0%} are still alive after the last cycle, so their later costs and "
                "health are left out. Raise 'cycles', unless the strategies no longer differ by then."
            )

    def _share_in(self, states: Iterable[str]) -> Floats:
        """Of those who started, in each cycle."""
        if self.cohort.chain.inflow.branches:
            raise NotApplicableError("New people join all the time.")
        amounts, start = (
            np.broadcast_arrays(*(self.trace[each] for each in states)),
            starting_amount(self.model),
        )
        return np.where(start > 0, np.sum(amounts, axis=0) / start, 1)
