"""Run a kernel: lay out its arrays, check their sizes, and call it a little at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.arrays import Flags, Floats, aligned
from core.evaluation.kernels.bodies import Body
from core.evaluation.kernels.lowering import FAULTS, assembly_of
from core.evaluation.kernels.plan import Plan, Value
from core.evaluation.program import Program, Values
from core.evaluation.timeline import Timeline
from core.evaluation.twins import Twins
from core.formulas.graph import Node, axis_of, leading
from core.machine_code.assembly import LANES
from core.machine_code.compiling import MachineCode, machine_code
from core.progress import Progress, share_of

NUMBERS_BEFOREHAND = 500_000
NUMBERS_IN_A_CALL = 300_000_000
"""About a tenth of a second, after which progress is told, and the run can be cancelled."""


@dataclass(frozen=True)
class Ran:
    recorded: list[Floats]
    invalid: Flags
    unstable: Flags
    """The flags have length 1 if no draw moves the body."""


class Kernel:
    def __init__(self, body: Body) -> None:
        self.body, self.plan = body, Plan(body)
        self._beforehand = Program(
            body.beforehand, kept={each.node.key for each in self.plan.inputs}
        )
        self._in_a_tick = self._beforehand.peak(lambda node: node.size)

    def numbers_held(self, ticks: int) -> int:
        return self.plan.size + max(NUMBERS_BEFOREHAND, LANES * self._in_a_tick * (ticks + 1))

    @cached_property
    def code(self) -> MachineCode:
        return machine_code(assembly_of(self.plan))

    def run(self, timeline: Timeline, values: Values, progress: Progress) -> Ran:
        """Leaves the totals in `values`."""
        twins = Twins(
            [*self.body.beforehand, *self.body.nodes], {key: values[key] for key in self.body.reads}
        )
        draws = max((each.shape[-1] for each in twins.inputs.values()), default=1)
        for_a_vector = LANES * self._in_a_tick * (timeline.ticks + 1)
        at_a_time = max(1, NUMBERS_BEFOREHAND // for_a_vector) * LANES if for_a_vector else draws
        parts = []
        for some in _runs(draws, at_a_time):
            inputs = {
                key: each[..., some.start : some.stop] if each.shape[-1] > 1 else each
                for key, each in twins.inputs.items()
            }
            self._beforehand.run(inputs)
            call = _Call(self, timeline, inputs, twins, len(some))
            parts.append(call.results(share_of(progress, some.start / draws, some.stop / draws)))
        flags, *arrays = (
            np.concatenate(each, axis=-1) if len(each) > 1 else each[0]
            for each in zip(*parts, strict=True)
        )
        arrays = [twins.for_all(each) for each in arrays]
        values.update(
            (value.node.key, each[0]) for value, each in zip(self.plan.totals, arrays, strict=False)
        )
        return Ran(arrays[len(self.plan.totals) :], *(flags != 0))


class _Call:
    """Every array is held to the very shape that the kernel will step through."""

    def __init__(
        self,
        kernel: Kernel,
        timeline: Timeline,
        inputs: Values,
        twins: Twins,
        draws: int,
    ) -> None:
        self.kernel, self.plan, self.ticks, self.draws = kernel, kernel.plan, timeline.ticks, draws
        self.lengths, self.lanes = (
            {"strategy": twins.count, "group": twins.groups},
            draws + -draws % LANES,
        )
        self.marks = np.full(timeline.ticks + 1, -1, dtype=np.int64)
        self.marks[sorted(timeline.marks)] = np.arange(len(timeline.marks))
        self.inputs = [self._input(each, inputs[each.node.key]) for each in self.plan.inputs]
        self.delivered = [*((each.node, each) for each in self.plan.totals), *self.plan.recorded]
        rows = [1] * len(self.plan.totals) + [len(timeline.marks)] * len(self.plan.recorded)
        self.outputs = [
            np.empty(self._shape(*pair, count, self.lanes))
            for pair, count in zip(self.delivered, rows, strict=True)
        ]

    def results(self, progress: Progress) -> list[NDArray[Any]]:
        """The flags, and then each total and record, with its rows first."""
        plan, flags = self.plan, np.zeros((2, self.lanes), dtype=np.int64)
        held = zip(
            [*((each.node, each) for each in plan.inputs), *self.delivered],
            [*self.inputs, *self.outputs],
            strict=True,
        )
        table = np.array(
            [number for (node, value), array in held for number in _entry(node, value, array)],
            dtype=np.int64,
        )
        arrays = (aligned((plan.size + LANES * len(FAULTS),)), table, self.marks, flags)
        calls = list(self._calls())
        for done, spans in enumerate(calls):
            progress(done / len(calls))
            ends = (end for each in spans for end in (each.start, each.stop))
            self.kernel.code.run(arrays, (*ends, self.ticks, self.lanes, *self.lengths.values()))
        return [each[..., : self.draws] for each in (flags, *self.outputs)]

    def _calls(self) -> Iterator[tuple[range, range, range]]:
        """Tiles, vectors and ticks. Ticks are parted only for one vector at a time, as memory holds just one."""
        plan, vectors, ticks = self.plan, self.lanes // LANES, self.ticks + 1
        tiles = math.ceil(self.lengths["group"] / plan.tile) if plan.tile else 1
        in_a_tick = LANES * sum(
            math.prod(map(plan.room_for, each[0].axes)) * len(each) for each in plan.loops
        )
        most = NUMBERS_IN_A_CALL // max(in_a_tick, 1)
        return product(
            _runs(tiles, most // ticks // vectors or 1),
            _runs(vectors, most // ticks or 1),
            _runs(ticks, most or 1),
        )

    def _input(self, value: Value, array: Floats) -> Floats:
        if value.is_drawn and (
            array.shape[-1] != self.lanes or array.strides[-1] != array.itemsize
        ):
            padded = np.empty((*array.shape[:-1], self.lanes))
            padded[..., : self.draws], padded[..., self.draws :] = array, array[..., -1:]
            array = padded
        rows = self.ticks + 1 if value.node.has("cycle") else 1
        shape = self._shape(value.node, value, rows, self.lanes if value.is_drawn else 1)
        return np.broadcast_to(np.require(array, float, "A"), shape)

    def _shape(self, node: Node, value: Value, rows: int, lanes: int) -> tuple[int, ...]:
        own = [
            len(each) if each in value.axes else 1
            for each in leading(node.dimensions)
            if each.name != "cycle"
        ]
        names = {each.name for each in value.axes}
        return (
            rows,
            *own,
            *(length if name in names else 1 for name, length in self.lengths.items()),
            lanes,
        )


def _entry(node: Node, value: Value, array: Floats) -> list[int]:
    axes = [0, *(axis_of(each, node.dimensions) for each in value.axes)]
    return [array.ctypes.data, *(array.strides[each] // array.itemsize for each in axes)]


def _runs(count: int, length: int) -> list[range]:
    return [range(first, min(first + length, count)) for first in range(0, count, length)]
