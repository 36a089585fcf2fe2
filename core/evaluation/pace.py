"""What a model's rates tell before it is solved: how fast they are."""

from dataclasses import dataclass

import numpy as np

from core.evaluation.program import Values, computed
from core.evaluation.switches import at_times
from core.formulas.graph import Origin, in_order
from core.model.model import Model

MOST_NUMBERS, LOOKS = 1_000_000, 100
VAST = 1e30


@dataclass(frozen=True)
class Pace:
    fastest: float
    """The highest rate a year, with the people as they start."""
    origin: Origin
    starts_infinite: bool
    """As the hazard of a Weibull curve does, if its shape is below 1."""


def pace_of(model: Model) -> Pace:
    with np.errstate(all="ignore"):
        return model.once("pace", lambda: _pace(model))


def people_at_the_start(model: Model) -> Values:
    """What formulas read as people.X."""
    assert model.cohort
    carried, stand_ins = model.cohort.motion.people, model.scope.people
    amounts = computed([model.cohort.carries[each.key].first for each in carried.values()])
    return {
        each.key: amount
        for name, amount in zip(carried, amounts, strict=True)
        if (each := stand_ins[name])
    }


def _pace(model: Model) -> Pace:
    assert model.cohort
    chain, written, horizon = model.cohort.chain, model.cohort.reading.nodes, model.cohort.horizon
    exits = [each for state in chain.states.values() for each in state.branches.values()]
    origins = [each.origin for each in (*exits, chain.ageing) if each]
    room = MOST_NUMBERS // max((each.size for each in in_order(written.values())), default=1)
    if not (room and origins):
        return Pace(0, Origin("/markov"), starts_infinite=False)
    rates, looks = [written[each.pointer] for each in origins], min(room, LOOKS)
    people, end = people_at_the_start(model), horizon.cycles * horizon.cycle_years
    later, first = (
        computed(rates, people | at_times(model, times.reshape(-1, 1, 1, 1)))
        for times in (end * (np.arange(looks) + 0.5) / looks, np.zeros(1))
    )
    highest = [min(float(np.nan_to_num(each).max()), VAST) for each in later]
    is_infinite = any(np.isnan(each).any() for each in first)
    return Pace(max(highest), origins[int(np.argmax(highest))], is_infinite)
