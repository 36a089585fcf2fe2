"""Shares that no survival curve would give."""

from collections.abc import Iterator

import numpy as np

from core.doubts.deaths import states_of_death
from core.doubts.measuring import is_small
from core.evaluation.program import computed
from core.formulas.graph import in_order
from core.model.model import CompiledCohort, Model
from core.problems import some_of

ROUNDING, FEW, MOST = 1e-9, 0.1, 0.9


def dead_stay_dead(model: Model) -> Iterator[str]:
    """Only curves can bring them back."""
    if (cohort := _partitioned(model)) is None:
        return
    nodes = [cohort.membership[name] for name in states_of_death(cohort.chain)]
    if not nodes or not all(is_small(each, cohort) for each in nodes):
        return
    dead = np.sum(np.broadcast_arrays(*computed(nodes)), axis=0)
    if any(ratios_act_on_hazards(model)):  # which tells the cause
        return
    if dead.ndim > 3 and (falls := np.diff(dead, axis=0) < -ROUNDING).any():
        yield (
            f"The share who are dead falls in cycle {np.argwhere(falls)[0, 0]}, so the dead come back to life. "
            "Give it as 1 less a survival curve that never rises."
        )


def curves_start_whole(model: Model) -> Iterator[str]:
    if (cohort := _partitioned(model)) is None:
        return
    if not all(is_small(each, cohort) for each in cohort.membership.values()):
        return
    at_first = {
        name: each[0] if each.ndim > 3 else each
        for name, each in zip(
            cohort.membership, computed([*cohort.membership.values()]), strict=True
        )
    }
    first, rest = next(iter(cohort.chain.markov.states)), cohort.chain.start.rest
    dead = max((at_first[name].max() for name in states_of_death(cohort.chain)), default=0)
    if dead > FEW / 10:
        yield (
            f"{dead:.0%} are dead at time 0. A survival curve starts at 1, and a hazard ratio is its power, "
            "as in S ^ ratio, never its factor."
        )
    elif rest and first != rest and at_first[first].max() < FEW and at_first[rest].min() > MOST:
        yield (
            f"At time 0 just {at_first[first].max():.0%} are in '{first}', and the rest in '{rest}'. If that share "
            "is a survival curve, use a function that ends in _survival, with no '1 -' before it."
        )


def ratios_act_on_hazards(model: Model) -> Iterator[str]:
    if (cohort := _partitioned(model)) is None:
        return
    shares = (cohort.reading.nodes[each.origin.pointer] for each in cohort.chain.start.formulas)
    if found := some_of(
        node.origin.name
        for node in in_order(shares)
        if node.operation.name == "^" and all(each.is_timed for each in node.arguments)
    ):
        yield (
            f"A curve is raised to a power that changes with time ({found}), which changes its whole past too. For an "
            "effect that ends at year 3, write S(min(time, 3)) ^ ratio * S(max(time, 3)) / S(3)."
        )


def _partitioned(model: Model) -> CompiledCohort | None:
    cohort = model.cohort
    return cohort if cohort and cohort.chain.markov.movement == "share" else None
