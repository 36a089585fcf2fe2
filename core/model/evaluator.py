"""The one evaluator. A deterministic run is one draw; a PSA or a tornado is a batch of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.formulas.graph import Node
from core.model.checks import SOUND, Check
from core.model.model import Model
from core.model.parameters import parameter_of, parameter_values
from core.model.program import Values
from core.model.schedule import Schedule, Stage
from core.scenario.cells import Cell

NUMBERS_IN_AN_OPERATION = 16_000
"""Enough that NumPy's overhead is small, few enough that a cycle's arrays stay in the cache."""
FEWEST_DRAWS, MOST_DRAWS = 250, 5000
NUMBERS_IN_A_CHUNK = 16_000_000
CYCLES_BETWEEN_REPORTS = 50

Progress = Callable[[float], None]
OnFault = Callable[[Check, Values, int | None], None]
NO_CELLS: Floats = np.empty((0, 1))


def no_progress(share: float) -> None:
    """For callers that do not follow the progress."""


@dataclass(frozen=True)
class Evaluation:
    wanted: list[Floats]
    recorded: list[Floats]
    """Each is (cycle, strategy, group, draw), for cycles 0 to T. What moves in cycle T is void."""
    invalid: Flags
    """For each draw, whether it broke a check. Its other numbers are then meaningless."""


class Evaluator:
    """Computes the `wanted` nodes, and the `recorded` ones at every cycle, as `cells` vary."""

    def __init__(
        self,
        model: Model,
        cells: Sequence[Cell],
        wanted: Sequence[Node],
        recorded: Sequence[Node] = (),
        *,
        keep_all: bool = False,
    ) -> None:
        if not model.horizon_cells.isdisjoint(cells):
            raise ValueError("A cell that sets the horizon is varied by compiling again.")
        self.cells, self.wanted, self.recorded = cells, wanted, recorded
        varied = {cell.parameter for cell in cells}
        self.schedule = Schedule(model, varied, wanted, recorded, keep_all=keep_all)

    @cached_property
    def chunk(self) -> int:
        """How many draws to evaluate at a time, so that speed is best and memory is flat."""
        calls, numbers = self.schedule.per_chunk()
        quickest = NUMBERS_IN_AN_OPERATION * calls // max(numbers, 1)
        room = NUMBERS_IN_A_CHUNK // max(self.schedule.numbers_held()[1], 1)
        return max(1, min(max(quickest, FEWEST_DRAWS), MOST_DRAWS, room))

    def work(self, draws: int) -> float:
        return self.schedule.work(draws, self.chunk)

    def numbers_held(self, draws: int) -> int:
        once, for_each_draw = self.schedule.numbers_held()
        return once + for_each_draw * min(draws, self.chunk)

    def evaluate(
        self,
        draws: Floats = NO_CELLS,
        progress: Progress = no_progress,
        on_fault: OnFault | None = None,
    ) -> Evaluation:
        """`draws` is (cells, draws): one chunk."""
        schedule, values = self.schedule, dict(self._fixed)
        invalid = np.zeros(draws.shape[1], dtype=bool)

        def look(checks: Iterable[Check], cycle: int | None = None) -> None:
            for check in checks:
                faults = values[check.faults.key]
                if faults is not SOUND and faults.any():
                    np.logical_or(invalid, faults.reshape(-1, faults.shape[-1]).any(0), out=invalid)
                    if on_fault:
                        on_fault(check, values, cycle)

        rows = dict(zip(self.cells, draws, strict=True))
        for node in schedule.varied:
            if parameter := parameter_of(node):
                values[node.key] = parameter_values(parameter, rows)
        schedule.drawn.run(values)
        look(schedule.checks_at((Stage.FIXED, Stage.DRAWN)))
        recorded = self._run_cycles(values, look, progress)
        schedule.after.run(values)
        look(schedule.checks_at((Stage.AFTER,)))
        return Evaluation([values[node.key] for node in self.wanted], recorded, invalid)

    def _run_cycles(
        self, values: Values, look: Callable[[Iterable[Check], int], None], progress: Progress
    ) -> list[Floats]:
        schedule = self.schedule
        checks = [
            check
            for check in schedule.checks_in_cycles
            if self._fixed.get(check.faults.key) is not SOUND
        ]
        program, carries = schedule.cycle, schedule.carries
        values.update({key: values[carry.first.key] for key, carry in carries.items()})
        history: list[list[Floats]] = [[] for _ in self.recorded]
        for cycle, slices in enumerate(self._slices):
            if cycle == schedule.cycles:
                program = schedule.closing
                checks = [check for check in checks if check.closes]
                carries = {key: carry for key, carry in carries.items() if carry.closes}
            elif cycle % CYCLES_BETWEEN_REPORTS == 0:
                progress(cycle / schedule.cycles)
            values.update(zip(self._sliced_keys, slices, strict=True))
            program.run(values)
            look(checks, cycle)
            for past, node in zip(history, self.recorded, strict=True):
                past.append(values[node.key])
            values.update({key: values[carry.next.key] for key, carry in carries.items()})
        return [_stacked(past) for past in history]

    @cached_property
    def _fixed(self) -> Values:
        values: Values = {}
        self.schedule.fixed.run(values)
        return values

    @cached_property
    def _sliced_keys(self) -> list[int]:
        return [node.key for node in self.schedule.sliced if self._fixed[node.key] is not SOUND]

    @property
    def _slices(self) -> Iterable[Sequence[Floats]]:
        """For each cycle, its part of the values that were computed for all cycles at a time."""
        points = self.schedule.cycles + 1
        wholes = (self._fixed[key] for key in self._sliced_keys)
        columns = [whole if len(whole) == points else [whole[0]] * points for whole in wholes]
        return zip(*columns, strict=True) if columns else [()] * points


def _stacked(past: Sequence[Floats]) -> Floats:
    whole = np.empty((len(past), *np.broadcast_shapes(*{value.shape for value in past})))
    for cycle, value in enumerate(past):
        whole[cycle] = value
    return whole
