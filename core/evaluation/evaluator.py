"""The one evaluator. A deterministic run is one draw; a PSA or a tornado is a batch of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.evaluation.buffers import NUMBERS_IN_A_LINE, Buffers
from core.evaluation.program import Values
from core.evaluation.schedule import Schedule, Stage
from core.evaluation.stepping import run_cycles, run_in_bulk
from core.evaluation.timeline import Timeline
from core.formulas.checks import SOUND, Check
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameter_of, parameter_values
from core.model.model import Model
from core.progress import Progress, no_progress
from core.scenario.cells import Cell

NUMBERS_IN_AN_OPERATION = 20_000
"""Enough that NumPy's overhead is small, few enough that a cycle's arrays stay in the cache."""
FEWEST_DRAWS, MOST_DRAWS = 256, 5000
NUMBERS_IN_A_CHUNK = 16_000_000

OnFault = Callable[[Check, Values, int | None], None]
NO_CELLS: Floats = np.empty((0, 1))


@dataclass(frozen=True)
class Evaluation:
    wanted: list[Floats]
    recorded: list[Floats]
    """Each is (mark, ..., strategy, group, draw): for cycles 0 to T, as a rule. What moves in cycle T is void."""
    invalid: Flags
    """For each draw, whether it broke a check. Its other numbers are then meaningless."""
    unstable: Flags
    """Whether the first check that it broke was one of the solver's."""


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
        self._fixed: tuple[Timeline, Values] | None = None

    @cached_property
    def chunk(self) -> int:
        """How many draws to evaluate at a time, so that speed is best and memory is flat."""
        calls, numbers = self.schedule.per_chunk()
        quickest = NUMBERS_IN_AN_OPERATION * calls // max(numbers, 1)
        room = NUMBERS_IN_A_CHUNK // max(self.schedule.numbers_held()[1], 1)
        draws = max(1, min(max(quickest, FEWEST_DRAWS), MOST_DRAWS, room))
        return draws - draws % NUMBERS_IN_A_LINE or draws

    def work(self, draws: int) -> float:
        return self.schedule.work(draws, self.chunk)

    def numbers_held(self, draws: int) -> int:
        once, for_each_draw = self.schedule.numbers_held()
        return once + for_each_draw * min(draws, self.chunk)

    def evaluate(
        self,
        timeline: Timeline,
        draws: Floats = NO_CELLS,
        progress: Progress = no_progress,
        on_fault: OnFault | None = None,
    ) -> Evaluation:
        """`draws` is (cells, draws): one chunk."""
        schedule, values = self.schedule, dict(self._fixed_on(timeline))
        invalid, unstable = np.zeros((2, draws.shape[1]), dtype=bool)

        def look(checks: Iterable[Check], values: Values, cycle: int | None = None) -> None:
            for check in checks:
                faults = values[check.faults.key]
                if faults is not SOUND and faults.any():
                    broken = faults.reshape(-1, faults.shape[-1]).any(0)
                    unstable[broken & ~invalid] = check.is_of_the_solver
                    np.logical_or(invalid, broken, out=invalid)
                    if on_fault:
                        on_fault(check, values, cycle)

        rows = dict(zip(self.cells, draws, strict=True))
        for node in schedule.varied:
            if parameter := parameter_of(node):
                values[node.key] = parameter_values(parameter, rows)
        # Reuse pays only for many draws, and must not overwrite what is to be looked at later.
        reuse = len(invalid) > 1 and not self.recorded and on_fault is None
        schedule.drawn.run(values, Buffers() if reuse else None)
        look(schedule.checks_at((Stage.FIXED, Stage.DRAWN)), values)
        recorded: list[Floats] = []
        if reuse:
            run_in_bulk(schedule, timeline, values, len(invalid), look, progress)
        else:
            recorded = run_cycles(schedule, timeline, values, self.recorded, look, progress, None)
        schedule.after.run(values, Buffers() if reuse else None)
        look(schedule.checks_at((Stage.AFTER,)), values)
        return Evaluation([values[node.key] for node in self.wanted], recorded, invalid, unstable)

    def _fixed_on(self, timeline: Timeline) -> Values:
        if self._fixed is None or self._fixed[0] is not timeline:
            values = dict(timeline.given)
            self.schedule.fixed.run(values)
            self._fixed = timeline, values
        return self._fixed[1]
