"""Step a cohort through its cycles, for one chunk of draws."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from core.arrays import Floats, side_by_side, stretch
from core.evaluation.buffers import Buffers
from core.evaluation.program import Values, calculating
from core.evaluation.schedule import Schedule
from core.evaluation.timeline import Timeline
from core.evaluation.twins import Twins
from core.formulas.checks import SOUND, Check
from core.formulas.graph import Node
from core.progress import Progress, share_of

CYCLES_BETWEEN_REPORTS = 50
NUMBERS_IN_A_TILE = 30_000

Look = Callable[[Iterable[Check], Values, int | None], None]


def run_cycles(
    schedule: Schedule,
    timeline: Timeline,
    values: Values,
    recorded: Sequence[Node],
    look: Look,
    progress: Progress,
    buffers: Buffers | None,
) -> list[Floats]:
    """Leaves each carried value as it is after the last cycle. Returns the recorded ones at each mark."""
    sliced = [node.key for node in schedule.sliced if values[node.key] is not SOUND]
    points, carries, program = timeline.ticks + 1, schedule.carries, schedule.cycle
    columns = [
        values[key] if len(values[key]) == points else [values[key][0]] * points for key in sliced
    ]
    checks = [
        each for each in schedule.checks_in_cycles if values.get(each.faults.key) is not SOUND
    ]
    sources = {key: carry.next.key for key, carry in carries.items()}
    values.update({key: values[carry.first.key] for key, carry in carries.items()})
    history: list[list[Floats]] = [[] for _ in recorded]
    with calculating():
        for cycle, *slices in zip(range(points), *columns, strict=True):
            if cycle == timeline.ticks:
                program, buffers = schedule.closing, None
                checks = [check for check in checks if check.closes]
                sources = {key: source for key, source in sources.items() if carries[key].closes}
            elif cycle % CYCLES_BETWEEN_REPORTS == 0:
                progress(cycle / timeline.ticks)
            values.update(zip(sliced, slices, strict=True))
            program.run_within(values, buffers)
            look(checks, values, cycle)
            if cycle in timeline.marks:
                for past, node in zip(history, recorded, strict=True):
                    past.append(values[node.key])
            values.update({key: values[source] for key, source in sources.items()})
            if buffers:
                buffers.carry_over(sources)
    return [np.stack(np.broadcast_arrays(*past)) for past in history]


def run_in_bulk(
    schedule: Schedule,
    timeline: Timeline,
    values: Values,
    draws: int,
    look: Look,
    progress: Progress,
) -> None:
    """The same for many draws, of which only the totals are wanted.

    Groups are run a few at a time, so that a cycle's arrays stay in the cache, unless they read each other.
    """
    twins = Twins(schedule.cycle.nodes, {key: values[key] for key in schedule.cycle_inputs})
    inputs, groups = twins.inputs, twins.groups
    calls = max(len(schedule.cycle.nodes), 1)
    tiles = sum(node.size for node in schedule.cycle.nodes) * draws / calls / NUMBERS_IN_A_TILE
    width = math.ceil(groups / max(1, round(tiles))) if twins.has_groups_apart else groups
    parts = []
    for first in range(0, groups, width):
        tile = slice(first, min(first + width, groups))
        part = {
            key: each[..., tile, :] if each.shape[-2] > 1 else each for key, each in inputs.items()
        }
        within = share_of(progress, first / groups, tile.stop / groups)
        run_cycles(schedule, timeline, part, (), look, within, Buffers())
        parts.append(
            {
                key: stretch(part[key], -2, tile.stop - first) if width < groups else part[key]
                for key in schedule.totals
            }
        )
    for key in schedule.totals:
        values[key] = twins.for_all(side_by_side([part[key] for part in parts], -2))
