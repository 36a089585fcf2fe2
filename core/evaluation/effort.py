"""What an evaluator's runs will take, in work and in memory, and so how many draws to give it at a time."""

from dataclasses import dataclass
from functools import cached_property

from core.arrays import NUMBERS_IN_A_LINE
from core.evaluation.kernels.choosing import SHARE_OF_NUMPYS_WORK
from core.evaluation.kernels.running import Kernel
from core.evaluation.schedule import WORK_OF_A_CALL, Schedule
from core.machine_code.assembly import LANES

NUMBERS_IN_AN_OPERATION = 20_000
"""Enough that NumPy's overhead is small, few enough that a cycle's arrays stay in the cache."""
FEWEST_DRAWS, MOST_DRAWS = 256, 5000
NUMBERS_IN_A_CHUNK = 16_000_000
WORK_OF_CUTTING_STEPS = 300_000


@dataclass(frozen=True)
class Effort:
    schedule: Schedule
    kernel: Kernel | None
    moves_switches: bool

    @cached_property
    def chunk(self) -> int:
        """How many draws to evaluate at a time, so that speed is best and memory is flat."""
        calls, numbers = self._per_chunk(self.schedule.ticks, compiled=0)
        quickest = NUMBERS_IN_AN_OPERATION * calls // max(numbers, 1)
        room = NUMBERS_IN_A_CHUNK // max(self._held[1], 1)
        if self.kernel:  # its calls cost little, so smaller chunks lose no time
            outside = self.schedule.outside_the_cycles()[1]
            room = min(room, max(FEWEST_DRAWS // 2, NUMBERS_IN_A_CHUNK // 4 // max(outside, 1)))
        draws = max(1, min(max(quickest, FEWEST_DRAWS), MOST_DRAWS, room))
        return draws - draws % NUMBERS_IN_A_LINE or draws

    def work(self, draws: int, *, chunk: int | None = None, ticks: int | None = None) -> float:
        """An estimate, in operations on one number."""
        calls, numbers = self._per_chunk(ticks or self.schedule.ticks, SHARE_OF_NUMPYS_WORK)
        fixed, overhead = self.schedule.fixed_work(), calls * WORK_OF_A_CALL
        numbers += WORK_OF_CUTTING_STEPS * self.moves_switches
        chunks = -(-draws // (chunk or self.chunk))
        lanes = max(draws, LANES) if self.kernel else draws
        return fixed + overhead * chunks + numbers * lanes

    def numbers_held(self, draws: int) -> int:
        once, for_each_draw = self._held
        return once + for_each_draw * min(draws, self.chunk)

    @cached_property
    def _held(self) -> tuple[int, int]:
        return self.schedule.numbers_held()

    def _per_chunk(self, ticks: int, compiled: float) -> tuple[int, int]:
        """Calls of NumPy, and numbers for each draw. Those of a kernel count for the share `compiled`."""
        calls, numbers = self.schedule.outside_the_cycles()
        calls_in_a_tick, in_a_tick = self.schedule.in_a_tick()
        if self.kernel:
            beforehand = sum(each.size for each in self.kernel.body.beforehand)
            in_a_kernel = compiled * (in_a_tick + beforehand / SHARE_OF_NUMPYS_WORK)
            return calls, numbers + round(ticks * in_a_kernel)
        return calls + ticks * calls_in_a_tick, numbers + ticks * in_a_tick
