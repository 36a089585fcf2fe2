"""The one evaluator. A deterministic run is one draw; a PSA or a tornado is a batch of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from core.arrays import Flags, Floats
from core.evaluation.buffers import Buffers
from core.evaluation.effort import Effort
from core.evaluation.kernels.choosing import kernel_for_cycles, with_kernels
from core.evaluation.program import Values
from core.evaluation.schedule import Schedule, Stage
from core.evaluation.stepping import run_cycles, run_in_bulk
from core.evaluation.switches import jumps_moved_by
from core.evaluation.timeline import Timeline
from core.formulas.checks import SOUND, Check
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameter_of, parameter_values
from core.model.model import Model
from core.progress import Progress, no_progress
from core.scenario.cells import Cell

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
        draws: int = 1,
        runs: int = 1,
        keep_all: bool = False,
    ) -> None:
        """The job's `runs` of so many `draws` in all settle whether the cycles are compiled."""
        if not model.horizon_cells.isdisjoint(cells):
            raise ValueError("A cell that sets the horizon is varied by compiling again.")
        self.model, self.cells, self.wanted, self.recorded = model, cells, wanted, recorded
        self.moves_switches = bool(jumps_moved_by(model, cells))
        """If so, each draw has steps of its own."""
        varied, steps_vary = (
            {cell.parameter for cell in cells},
            self.moves_switches and not keep_all,
        )
        self.schedule = Schedule(
            model, varied, wanted, recorded, keep_all=keep_all, steps_vary=steps_vary
        )
        choose = partial(kernel_for_cycles, self.schedule, recorded, draws, runs)
        self._kernel_for = cache(lambda ticks: None if keep_all else choose(ticks))
        self.kernel = self._kernel_for(self.schedule.ticks)
        self._drawn, self._after = (
            with_kernels(self.schedule, each, draws) if cells and not keep_all else each
            for each in (self.schedule.drawn, self.schedule.after)
        )
        self._fixed: tuple[Timeline, Values] | None = None

    @cached_property
    def effort(self) -> Effort:
        return Effort(self.schedule, self.kernel, self.moves_switches)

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
        self._drawn.run(values, Buffers() if reuse else None)
        look(schedule.checks_at((Stage.FIXED, Stage.DRAWN)), values)
        recorded: list[Floats] = []
        # A solver may come to take many times the steps that its rates foretold.
        is_longer = timeline.ticks > schedule.ticks
        kernel = self.kernel or (self._kernel_for(timeline.ticks) if is_longer else None)
        if kernel and not _fails_whatever_is_drawn(schedule, values):
            ran = kernel.run(timeline, values, progress)
            recorded, unstable = ran.recorded, unstable | (ran.unstable & ~invalid)
            invalid |= ran.invalid
        elif reuse:
            run_in_bulk(schedule, timeline, values, len(invalid), look, progress)
        else:
            recorded = run_cycles(schedule, timeline, values, self.recorded, look, progress, None)
        self._after.run(values, Buffers() if reuse else None)
        look(schedule.checks_at((Stage.AFTER,)), values)
        return Evaluation([values[node.key] for node in self.wanted], recorded, invalid, unstable)

    def _fixed_on(self, timeline: Timeline) -> Values:
        kept = self._fixed  # read once, as another thread may be on another timeline
        if kept is None or kept[0] is not timeline:
            values = dict(timeline.given)
            self.schedule.fixed.run(values)
            kept = timeline, values
            self._fixed = None if self.moves_switches else kept
        return kept[1]


def _fails_whatever_is_drawn(schedule: Schedule, values: Values) -> bool:
    """A kernel does not look at the checks that were made once for all draws."""
    fixed = (
        (each, values[each.faults.key])
        for each in schedule.checks_in_cycles
        if schedule.is_fixed(each.faults)
    )
    return any(
        (faults if check.closes or len(faults) == 1 else faults[:-1]).any()
        for check, faults in fixed
    )
