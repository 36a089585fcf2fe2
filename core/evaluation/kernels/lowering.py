"""Write a plan as one function.

For each tile of groups and each vector of draws, it runs the plan's loops in every tick. It takes
- `memory`, which it keeps from one call to the next;
- `arrays`, which has the address of each input, total and record, with its strides by row and by each axis;
- `marks`, which has for each tick its row among the records, or -1;
- `flags`, for whether each draw is invalid, and then whether it is unstable;
- and the whole numbers of `COUNTS`.
"""

import operator
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import reduce

from core.evaluation.kernels.guards import defined
from core.evaluation.kernels.operations import ARITHMETIC, CHECKS, FUNCTIONS
from core.evaluation.kernels.plan import Plan, Value
from core.formulas.graph import Dimensions
from core.machine_code.assembly import (
    FLAGS,
    FLOATS,
    LANES,
    WHOLES,
    Assembly,
    Index,
    Mask,
    Vector,
)
from core.scenario.dimensions import Dimension

POINTERS = ("memory", "arrays", "marks", "flags")
COUNTS = (
    "first_tile",
    "stop_tile",
    "first_vector",
    "stop_vector",
    "first_tick",
    "stop_tick",
    "ticks",
    "draws",
    "strategies",
    "groups",
)
FAULTS = ("own", "solver", "unstable")
"""A vector of flags for each follows the plan's own values in memory."""

Position = Mapping[Dimension, Index]


def assembly_of(plan: Plan) -> Assembly:
    return _Writer(plan).written()


class _Writer:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.code = plan, Assembly(POINTERS, COUNTS)
        self.now = self.later = "%memory"
        """Where the carried values are, and where their next ones go."""
        self.draw: Index = 0
        self.first_group: Index = 0
        self.groups: Index = "%groups"
        """Those of the tile."""
        self._known: dict[object, Vector] = {}
        """What is in a register, in the loop that is being written."""
        self._entries, entry = [], 0
        for value in (*plan.inputs, *plan.totals, *(each for _, each in plan.recorded)):
            self._entries.append(entry)
            entry += 2 + len(value.axes)

    def written(self) -> Assembly:
        code, plan = self.code, self.plan
        with self._tiles(), code.loop("%first_vector", "%stop_vector") as vector:
            self.draw = code.dot([(vector, LANES)])
            with code.only_if(code.let("icmp eq i64 %first_tick, 0")):
                self._start()
            with code.loop("%first_tick", "%stop_tick") as tick:
                self._face(tick)
                self._fetch(tick, timed=True)
                goes_on = code.let(f"icmp ne i64 {tick}, %ticks")
                for values in plan.loops:
                    self._compute(values, goes_on)
                if any(each.is_of_the_solver for each in plan.body.checks):
                    self._flag("unstable", self._flags("solver") & ~self._flags("own"))
                self._record(tick)
            with code.only_if(code.let("icmp sgt i64 %stop_tick, %ticks")):
                self._finish()
        return code

    @contextmanager
    def _tiles(self) -> Iterator[None]:
        code, width = self.code, self.plan.tile
        with code.loop("%first_tile", "%stop_tile") as tile:
            if width:
                self.first_group = code.dot([(tile, width)])
                self.groups = code.least(width, code.let(f"sub i64 %groups, {self.first_group}"))
            yield

    def _start(self) -> None:
        self.now = "%memory"
        self._fetch(0, timed=False)
        for carried, first in zip(self.plan.carried, self.plan.firsts, strict=True):
            with self._over(carried.axes) as position:
                self._store(carried, position, self._read(first, position))
        for name in FAULTS:
            self.code.do(f"store {WHOLES} zeroinitializer, ptr {self._place_of_flags(name)}")

    def _face(self, tick: Index) -> None:
        """The two places of the carried values swap with every tick."""
        code, odd = self.code, self.code.let(f"and i64 {tick}, 1")
        self.now, self.later = (
            code.at("%memory", code.dot([(each, self.plan.carried_size)]))
            for each in (odd, code.let(f"xor i64 {odd}, 1"))
        )

    def _fetch(self, tick: Index, *, timed: bool) -> None:
        for number, value in enumerate(self.plan.inputs):
            if value.node.has("cycle") == timed:
                with self._outside(number, value, tick) as (position, address):
                    kind = FLOATS if value.is_drawn else "double"
                    loaded = self.code.let(
                        f"load {kind}, ptr {self.code.at(address, self.draw if value.is_drawn else 0)}, align 8"
                    )
                    self.code.do(
                        f"store {kind} {loaded}, ptr {self._address(value, position)}, align 8"
                    )

    def _compute(self, values: Sequence[Value], goes_on: str) -> None:
        with self._over(values[0].axes) as position:
            if values[0].kind == "sum":
                self._sum(values, position)
                return
            faults: dict[tuple[str, bool], list[Mask]] = {}
            for value in values:
                if value.kind in CHECKS:
                    found = CHECKS[value.kind](
                        *(self._defined(each, position) for each in value.arguments)
                    )
                    for check in value.checks:
                        faults.setdefault(
                            ("solver" if check.is_of_the_solver else "own", check.closes), []
                        ).append(found)
                    continue
                self._known[value] = self._result(value, position)
                if value.is_stored or value.replaces:
                    self._store(value, position, self._known[value])
            for (name, closes), masks in faults.items():
                found = reduce(operator.or_, masks)
                # Faults are rare, and writing the flags would make each turn wait for the last.
                with (
                    self.code.only_if(found.any()),
                    self.code.only_if("true" if closes else goes_on),
                ):
                    self._flag(name, found)

    def _result(self, value: Value, position: Position) -> Vector:
        code, along, settings = self.code, value.node.operation.along, value.node.operation.settings
        first = value.arguments[0]
        if value.kind == "copy":
            return self._read(first, position)
        if along is None:
            read = self._read if value.kind in ARITHMETIC else self._defined
            return FUNCTIONS[value.kind](*(read(each, position) for each in value.arguments))
        if isinstance(settings, int):
            return self._load(first, {**position, along: settings})
        if isinstance(settings, Dimension):
            order = [along.find(name) or 0 for name in settings.names]
            return self._load(first, {**position, along: code.looked_up(order, position[settings])})
        at = position.get(along, 0)
        if isinstance(settings, tuple):
            owners = {place: part for part, places in enumerate(settings) for place in places}
            owner, found = (
                code.looked_up([owners[each] for each in range(len(along))], at),
                self._read(first, position),
            )
            for part, argument in enumerate(value.arguments[1:], start=1):
                found = self._if_equal(owner, part, self._read(argument, position), found)
            return found
        return self._advanced(value, along, at, position)

    def _advanced(self, value: Value, along: Dimension, at: Index, position: Position) -> Vector:
        code, (newcomers, stayers), last = self.code, value.arguments, len(along) - 1
        is_later = code.let(f"icmp ne i64 {at}, 0")
        before = code.let(f"sub i64 {at}, {code.let(f'zext i1 {is_later} to i64')}")
        arriving = self._if_equal(
            at,
            0,
            self._load(newcomers, {**position, along: 0}),
            self._load(stayers, {**position, along: before}),
        )
        return self._if_equal(
            at, last, arriving + self._load(stayers, {**position, along: last}), arriving
        )

    def _sum(self, values: Sequence[Value], position: Position) -> None:
        along = values[0].node.operation.along
        assert along
        sums = [self.code.constant(-0.0)] * len(values)
        with self.code.loop(0, len(along.summed), sums) as step:
            inner = {**position, along: self.code.looked_up(along.summed.tolist(), step)}
            sums[:] = [
                total + self._load(each.arguments[0], inner)
                for total, each in zip(sums, values, strict=True)
            ]
        for value, total in zip(values, sums, strict=True):
            self._store(value, position, total)

    def _record(self, tick: str) -> None:
        if self.plan.recorded:
            row = self.code.whole_at("%marks", tick)
            with self.code.only_if(self.code.let(f"icmp sge i64 {row}, 0")):
                for number, (_, value) in enumerate(
                    self.plan.recorded, start=len(self.plan.inputs) + len(self.plan.totals)
                ):
                    self._deliver(number, value, row)

    def _finish(self) -> None:
        code = self.code
        self._face("%ticks")
        places = self.now, self.later
        for number, value in enumerate(self.plan.totals, start=len(self.plan.inputs)):
            self.now = places[self.plan.body.carries[value.node.key].closes]
            self._deliver(number, value, 0)
        for row, found in enumerate(
            (self._flags("own") | self._flags("solver"), self._flags("unstable"))
        ):
            address = code.at("%flags", code.dot([("%draws", row), (self.draw, 1)]))
            self._add_flags(address, found)

    def _deliver(self, number: int, value: Value, row: Index) -> None:
        with self._outside(number, value, row) as (position, address):
            found = defined(self._load(value, position))
            self.code.do(
                f"store {FLOATS} {found.name}, ptr {self.code.at(address, self.draw)}, align 8"
            )

    @contextmanager
    def _outside(self, number: int, value: Value, row: Index) -> Iterator[tuple[Position, str]]:
        """Each position of a value, with its address in the array of that number."""
        code, entry = self.code, self._entries[number]
        start = code.pointer_at("%arrays", entry)
        by_row, *strides = (
            code.whole_at("%arrays", entry + 1 + at) for at in range(1 + len(value.axes))
        )
        steps = list(zip(value.axes, strides, strict=True))
        start = code.at(
            start,
            code.dot(
                [
                    (row, by_row),
                    *((self.first_group, by) for axis, by in steps if axis.name == "group"),
                ]
            ),
        )
        with self._over(value.axes) as position:
            yield position, code.at(start, code.dot([(position[axis], by) for axis, by in steps]))

    @contextmanager
    def _over(self, axes: Dimensions) -> Iterator[Position]:
        counts = {"strategy": "%strategies", "group": self.groups}
        self._known = {}
        with ExitStack() as loops:
            yield {
                each: loops.enter_context(self.code.loop(0, counts.get(each.name, len(each))))
                for each in axes
            }

    def _read(self, value: Value, position: Position) -> Vector:
        """At the position of the loop that is being written."""
        if value not in self._known:
            self._known[value] = self._load(value, position)
        return self._known[value]

    def _defined(self, value: Value, position: Position) -> Vector:
        if not value.may_be_infinite:
            return self._read(value, position)
        if (value, "defined") not in self._known:
            self._known[value, "defined"] = defined(self._read(value, position))
        return self._known[value, "defined"]

    def _load(self, value: Value, position: Position) -> Vector:
        address = self._address(value, position)
        return self.code.vector_at(address) if value.is_drawn else self.code.number_at(address)

    def _store(self, value: Value, position: Position, found: Vector) -> None:
        self.code.store(self._address(value, position), found)

    def _address(self, value: Value, position: Position) -> str:
        start = self.later if value.replaces else self.now if value.kind == "carried" else "%memory"
        steps, stride = [], LANES if value.is_drawn else 1
        for axis in reversed(value.axes):
            steps.append((position[axis], stride))
            stride *= self.plan.room_for(axis)
        return self.code.at(
            self.code.at(start, self.code.dot(steps)), (value.replaces or value).offset
        )

    def _if_equal(self, one: Index, other: Index, then: Vector, otherwise: Vector) -> Vector:
        is_equal = self.code.let(f"icmp eq i64 {one}, {other}")
        return self.code.vector(
            f"select i1 {is_equal}, {FLOATS} {then.name}, {FLOATS} {otherwise.name}"
        )

    def _place_of_flags(self, name: str) -> str:
        return self.code.at("%memory", self.plan.size + LANES * FAULTS.index(name))

    def _flags(self, name: str) -> Mask:
        held = self.code.let(f"load {WHOLES}, ptr {self._place_of_flags(name)}, align 64")
        return self.code.mask(f"icmp ne {WHOLES} {held}, zeroinitializer")

    def _flag(self, name: str, found: Mask) -> None:
        self._add_flags(self._place_of_flags(name), found)

    def _add_flags(self, address: str, found: Mask) -> None:
        code = self.code
        held, new = (
            code.let(f"load {WHOLES}, ptr {address}, align 8"),
            code.let(f"sext {FLAGS} {found.name} to {WHOLES}"),
        )
        code.do(f"store {WHOLES} {code.let(f'or {WHOLES} {held}, {new}')}, ptr {address}, align 8")
