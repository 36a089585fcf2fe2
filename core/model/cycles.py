"""Run a cohort's cycles for one chunk of draws."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from core.arrays import Floats, stretch
from core.formulas.graph import Node
from core.model.buffers import Buffers
from core.model.checks import SOUND, Check
from core.model.program import Values
from core.model.schedule import Schedule

CYCLES_BETWEEN_REPORTS = 50

Look = Callable[[Iterable[Check], Values, int | None], None]


def run_cycles(
    schedule: Schedule,
    values: Values,
    recorded: Sequence[Node],
    look: Look,
    progress: Callable[[float], None],
    buffers: Buffers | None,
) -> list[Floats]:
    """Leaves each carried value as it is after the last cycle. Returns the recorded ones at all."""
    sliced = [node.key for node in schedule.sliced if values[node.key] is not SOUND]
    points, carries, program = schedule.cycles + 1, schedule.carries, schedule.cycle
    columns = [
        values[key] if len(values[key]) == points else [values[key][0]] * points for key in sliced
    ]
    checks = [
        each for each in schedule.checks_in_cycles if values.get(each.faults.key) is not SOUND
    ]
    sources = {key: carry.next.key for key, carry in carries.items()}
    values.update({key: values[carry.first.key] for key, carry in carries.items()})
    history: list[list[Floats]] = [[] for _ in recorded]
    for cycle, *slices in zip(range(points), *columns, strict=True):
        if cycle == schedule.cycles:
            program, buffers = schedule.closing, None
            checks = [check for check in checks if check.closes]
            sources = {key: source for key, source in sources.items() if carries[key].closes}
        elif cycle % CYCLES_BETWEEN_REPORTS == 0:
            progress(cycle / schedule.cycles)
        values.update(zip(sliced, slices, strict=True))
        program.run(values, buffers)
        look(checks, values, cycle)
        for past, node in zip(history, recorded, strict=True):
            past.append(values[node.key])
        values.update({key: values[source] for key, source in sources.items()})
        if buffers:
            buffers.carry_over(sources)
    return [np.stack(np.broadcast_arrays(*past)) for past in history]


def run_in_tiles(
    schedule: Schedule,
    values: Values,
    groups: int,
    width: int,
    look: Look,
    progress: Callable[[float], None],
) -> None:
    """The same, for `width` groups at a time, so that a cycle's arrays stay in the cache."""
    wholes: Values = {}
    for first in range(0, groups, width):
        tile = slice(first, min(first + width, groups))
        part = {
            key: each[..., tile, :] if each.shape[-2] > 1 else each for key, each in values.items()
        }
        progress(first / groups)
        run_cycles(schedule, part, (), look, lambda _: progress(first / groups), Buffers())  # noqa: B023
        for key in schedule.totals:
            wholes.setdefault(key, []).append(stretch(part[key], -2, tile.stop - first))
    for key, parts in wholes.items():
        shape = np.broadcast_shapes(*{each[..., :1, :].shape for each in parts})
        full = [np.broadcast_to(each, (*shape[:-2], each.shape[-2], shape[-1])) for each in parts]
        values[key] = np.concatenate(full, axis=-2)
