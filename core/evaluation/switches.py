"""The times at which a model's formulas jump or bend. A solver's steps are cut there."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.evaluation.program import Values, computed
from core.formulas.graph import Node, in_order, resting_on
from core.formulas.parameter_nodes import parameter_of, parameter_values, parameters_in
from core.model.model import Model
from core.scenario.cells import Cell

MOST_NUMBERS = 1_000_000
LOOKS, MOST_SWITCHES, HALVINGS = 2000, 2000, 45

Side = Callable[..., Floats]
"""From an operation's result and arguments, something that changes just where it switches."""

JUMPS: dict[str, Side] = {
    **dict.fromkeys(
        ("<", "<=", ">", ">=", "floor", "ceil", "round", "lookup"), lambda result, *_: result
    ),
    "mod": lambda _, a, b: np.floor(a / b),
}
BENDS: dict[str, Side] = {
    **dict.fromkeys(
        ("min", "max"), lambda result, *values: np.stack(np.broadcast_arrays(*values)).argsort(0)[0]
    ),
    "interpolate": lambda position, _: np.floor(position),
    "abs": lambda _, x: x < 0,
}
SIDES = JUMPS | BENDS


def base_switches(model: Model) -> Floats:
    def find() -> Floats:
        return _Search(model, _of_time_alone(model, SIDES), (), np.empty((0, 1))).switches()[0]

    return model.once("switches", find)


def jumps_moved_by(model: Model, cells: Sequence[Cell]) -> list[Node]:
    """Such as the start of a campaign, if that is one of the cells."""
    if model.solver is None or not (jumps := _of_time_alone(model, JUMPS)):
        return []
    names = {cell.parameter for cell in cells}
    varied = (
        node for node in in_order(jumps) if (each := parameter_of(node)) and each.name in names
    )
    moved = resting_on(varied, jumps)
    return [each for each in jumps if each.key in moved]


def switches_of(model: Model, cells: Sequence[Cell], draws: Floats) -> list[Floats]:
    """For each draw, the times of the jumps that the cells move. A bend is solved well enough uncut."""
    return _Search(model, jumps_moved_by(model, cells), cells, draws).switches()


def at_times(model: Model, times: Floats) -> Values:
    """The names of time, for working out a formula with no solving."""
    assert model.cohort
    cycles = np.floor(times / model.cohort.horizon.cycle_years)
    return {model.scope.node("time").key: times, model.scope.node("cycle").key: cycles}


def _of_time_alone(model: Model, operations: Collection[str]) -> list[Node]:
    """When the people set a switch, its time cannot be known beforehand."""
    assert model.cohort
    formulas = model.cohort.reading.nodes.values()
    timed = resting_on([model.scope.node("time")], formulas)
    peopled = resting_on(filter(None, model.scope.people.values()), formulas)
    return [
        each
        for each in in_order(formulas)
        if each.operation.name in operations and each.key in timed and each.key not in peopled
    ]


class _Search:
    """Each switch is closed in on by halving. Times and draws lie in pairs along the last axis."""

    def __init__(
        self, model: Model, switching: Sequence[Node], cells: Sequence[Cell], draws: Floats
    ) -> None:
        assert model.cohort
        self.model, self.switching, self.count = model, switching, draws.shape[1]
        used = {each.name for each in parameters_in(switching)}
        self.rows = {
            cell: row for cell, row in zip(cells, draws, strict=True) if cell.parameter in used
        }
        self.end = model.cohort.horizon.cycles * model.cohort.horizon.cycle_years
        self.nodes = in_order(switching)
        self.room = MOST_NUMBERS // max((each.size for each in self.nodes), default=1)

    def switches(self) -> list[Floats]:
        """For each draw, in order."""
        count, looks = self.count, min(LOOKS, self.room)
        if not self.switching or looks < 2:
            return [np.empty(0)] * count
        at_a_time, times = self.room // looks, np.linspace(0, self.end, looks)
        with np.errstate(all="ignore"):
            return [
                each
                for first in range(0, count, at_a_time)
                for each in self._of(np.arange(first, min(first + at_a_time, count)), times)
            ]

    def _of(self, some: Indices, times: Floats) -> list[Floats]:
        starts, ends = np.tile(times[:-1], len(some)), np.tile(times[1:], len(some))
        draws, found, whose = some.repeat(len(times) - 1), np.empty(0), some[:0]
        while (is_cut := self._differ(starts, ends, draws)).any():
            is_cut &= np.bincount(whose, minlength=some[-1] + 1)[draws] < MOST_SWITCHES
            if not is_cut.any():
                break
            low, ends, draws = starts[is_cut], ends[is_cut], draws[is_cut]
            starts = ends
            for _ in range(HALVINGS):
                middle = (low + starts) / 2
                is_before = self._differ(low, middle, draws)
                low, starts = np.where(is_before, low, middle), np.where(is_before, middle, starts)
            found, whose = np.append(found, starts), np.append(whose, draws)
        return [np.sort(found[whose == each]) for each in some]

    def _differ(self, ones: Floats, others: Floats, draws: Indices) -> Flags:
        rows = {cell: row[draws] for cell, row in self.rows.items()}
        known = {
            node.key: parameter_values(parameter, rows)
            for node in self.nodes
            if (parameter := parameter_of(node))
        }
        differ = np.zeros(len(ones), dtype=bool)
        for one, other in zip(self._sides(ones, known), self._sides(others, known), strict=True):
            differ |= (abs(one - other) > 0).reshape(-1, one.shape[-1]).any(axis=0)
        return differ

    def _sides(self, times: Floats, known: Values) -> list[Floats]:
        wanted = [each for node in self.switching for each in (node, *node.arguments)]
        values = iter(computed(wanted, known | at_times(self.model, times.reshape(1, 1, 1, -1))))
        return [
            SIDES[node.operation.name](
                *(next(values) for _ in range(1 + len(node.arguments)))
            ).astype(float)
            for node in self.switching
        ]
