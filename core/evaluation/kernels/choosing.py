"""Which parts of a schedule repay compiling. That rests on the job alone, and never on a chunk or a machine."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.evaluation.buffers import Buffers
from core.evaluation.kernels.bodies import of_a_stretch, of_the_cycle, stretches
from core.evaluation.kernels.running import Kernel
from core.evaluation.program import Program, Values
from core.evaluation.schedule import WORK_OF_A_CALL, Schedule
from core.evaluation.timeline import whole_cycles
from core.formulas.graph import Node
from core.machine_code.assembly import LANES
from core.progress import no_progress

WORK_OF_COMPILING, WORK_OF_COMPILING_A_NODE = 3e7, 2e5
SHARE_OF_NUMPYS_WORK = 0.2
MOST_NODES, MOST_NUMBERS = 4000, 30_000_000


def kernel_for_cycles(
    schedule: Schedule, recorded: Sequence[Node], draws: int, runs: int, ticks: int
) -> Kernel | None:
    """For so many runs of so many draws."""
    if not repays(schedule.cycle.nodes, draws if schedule.draws_in_cycles else 1, runs * ticks):
        return None
    kernel = (body := of_the_cycle(schedule, recorded)) and Kernel(body)
    return kernel if kernel and kernel.numbers_held(ticks) <= MOST_NUMBERS else None


def repays(nodes: Sequence[Node], draws: int, times: int) -> bool:
    numbers = sum(each.size for each in nodes)
    in_numpy = len(nodes) * WORK_OF_A_CALL + numbers * draws
    saved = times * (in_numpy - SHARE_OF_NUMPYS_WORK * numbers * max(draws, LANES))
    return len(nodes) <= MOST_NODES and saved >= WORK_OF_COMPILING + WORK_OF_COMPILING_A_NODE * len(
        nodes
    )


@dataclass(frozen=True)
class Mixed:
    """A program outside the cycles, with kernels for its large stretches."""

    parts: Sequence[Program | Kernel]

    def run(self, values: Values, buffers: Buffers | None) -> None:
        for part in self.parts:
            if isinstance(part, Program):
                part.run(values, buffers)
            else:
                ran = part.run(whole_cycles(0), values, no_progress)
                values.update(
                    (node.key, each[0])
                    for node, each in zip(part.body.recorded, ran.recorded, strict=True)
                )


def with_kernels(schedule: Schedule, program: Program, draws: int) -> Program | Mixed:
    if not repays(program.nodes[:MOST_NODES], draws, 1):
        return program
    found = stretches(schedule, program.nodes)
    places = {node.key: at for at, some in enumerate(found) for node in some}
    crossing = (
        each.key
        for node in program.nodes
        for each in node.arguments
        if places.get(each.key) != places[node.key]
    )
    kept = {*program.kept, *crossing}
    parts: list[Program | Kernel] = []
    for at, nodes in enumerate(found):
        kernel = (
            Kernel(of_a_stretch(schedule, nodes, kept))
            if at % 2 and repays(nodes, draws, 1)
            else None
        )
        parts.append(
            kernel if kernel and kernel.numbers_held(0) <= MOST_NUMBERS else Program(nodes, kept)
        )
    return Mixed(parts) if any(isinstance(each, Kernel) for each in parts) else program
