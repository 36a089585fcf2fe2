"""What a model's rates tell before it is solved: how fast they are, and when they switch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.evaluation.program import Values, computed
from core.formulas.graph import Node, Origin, in_order
from core.model.model import Model

MOST_NUMBERS = 1_000_000
LOOKS, MOST_SWITCHES, HALVINGS = 2000, 2000, 45
VAST = 1e30

SIDES: dict[str, Callable[..., Floats]] = {
    **dict.fromkeys(
        ("<", "<=", ">", ">=", "floor", "ceil", "round", "lookup"), lambda result, *_: result
    ),
    **dict.fromkeys(
        ("min", "max"), lambda result, *values: np.stack(np.broadcast_arrays(*values)).argsort(0)[0]
    ),
    "interpolate": lambda position, _: np.floor(position),
    "abs": lambda _, x: x < 0,
    "mod": lambda _, a, b: np.floor(a / b),
}
"""For each operation that jumps or bends, something that changes just there; from its result and arguments."""


@dataclass(frozen=True)
class Pace:
    fastest: float
    """The highest rate a year, with the people as they start."""
    origin: Origin
    switches: Floats
    """The times at which a formula jumps or bends in the base case."""
    starts_infinite: bool
    """As the hazard of a Weibull curve does, if its shape is below 1."""


def pace_of(model: Model) -> Pace:
    with np.errstate(all="ignore"):
        return model.once("pace", lambda: _Formulas(model).pace())


class _Formulas:
    """They are worked out at any times, with no solving."""

    def __init__(self, model: Model) -> None:
        assert model.cohort
        self.model, self.cohort = model, model.cohort
        self.end = self.cohort.horizon.cycles * self.cohort.horizon.cycle_years
        self.nodes = in_order(self.cohort.reading.nodes.values())
        self.room = MOST_NUMBERS // max((each.size for each in self.nodes), default=1)

    def pace(self) -> Pace:
        chain, written = self.cohort.chain, self.cohort.reading.nodes
        exits = [each for state in chain.states.values() for each in state.branches.values()]
        origins = [each.origin for each in (*exits, chain.ageing) if each]
        if not (self.room and origins):
            return Pace(0, Origin("/markov"), self._switches(), starts_infinite=False)
        rates, looks = [written[each.pointer] for each in origins], min(self.room, 100)
        people = self._people_at_the_start()
        found = self._at(rates, self.end * (np.arange(looks) + 0.5) / looks, people)
        highest = [min(float(np.nan_to_num(each).max()), VAST) for each in found]
        is_infinite = any(np.isnan(each).any() for each in self._at(rates, np.zeros(1), people))
        return Pace(max(highest), origins[int(np.argmax(highest))], self._switches(), is_infinite)

    def _switches(self) -> Floats:
        """Each is closed in on by halving. What depends on the people is undefined here, and never switches."""
        time = self.model.scope.node("time")
        timed = {time.key}
        for node in self.nodes:
            if any(each.key in timed for each in node.arguments):
                timed.add(node.key)
        switching = [
            each for each in self.nodes if each.key in timed and each.operation.name in SIDES
        ]
        if not switching or self.room < 2:
            return np.empty(0)
        times = np.linspace(0, self.end, min(LOOKS, self.room))
        starts, ends, found = times[:-1], times[1:], [np.empty(0)]
        while (is_cut := self._differ(switching, starts, ends)).any() and sum(
            map(len, found)
        ) < MOST_SWITCHES:
            low, ends = starts[is_cut], ends[is_cut]
            high = ends
            for _ in range(HALVINGS):
                middle = (low + high) / 2
                is_before = self._differ(switching, low, middle)
                low, high = np.where(is_before, low, middle), np.where(is_before, middle, high)
            found.append(starts := high)
        return np.concatenate(found)

    def _differ(self, switching: Sequence[Node], ones: Floats, others: Floats) -> Flags:
        times, differ = np.concatenate([ones, others]), np.zeros(len(ones), dtype=bool)
        values = iter(
            self._at([each for node in switching for each in (node, *node.arguments)], times, {})
        )
        for node in switching:
            side = SIDES[node.operation.name](
                *(next(values) for _ in range(1 + len(node.arguments)))
            )
            if len(side) == len(times):
                one, other = np.split(side.reshape(len(times), -1).astype(float), 2)
                differ |= (abs(one - other) > 0).any(axis=1)
        return differ

    def _at(self, nodes: Sequence[Node], times: Floats, known: Values) -> list[Floats]:
        scope, column = self.model.scope, times.reshape(-1, 1, 1, 1)
        cycles = np.floor(column / self.cohort.horizon.cycle_years)
        nobody = {
            each.key: np.full((1,) * (len(self.cohort.chain.by) + 4), np.nan)
            for each in scope.people.values()
            if each
        }
        clock = {scope.node("time").key: column, scope.node("cycle").key: cycles}
        return computed(nodes, nobody | known | clock)

    def _people_at_the_start(self) -> Values:
        carried, stand_ins = self.cohort.motion.people, self.model.scope.people
        amounts = computed([self.cohort.carries[each.key].first for each in carried.values()])
        return {
            each.key: amount
            for name, amount in zip(carried, amounts, strict=True)
            if (each := stand_ins[name])
        }
