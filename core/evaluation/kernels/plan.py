"""Sort a body's nodes into a few loops, and give a place in memory to what passes between those."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from core.evaluation.kernels.bodies import READ_ELSEWHERE, SAME_NUMBERS, Body, name_of
from core.evaluation.kernels.operations import NEVER_INFINITE
from core.formulas.checks import Check
from core.formulas.graph import Dimensions, Node
from core.machine_code.assembly import LANES
from core.scenario.dimensions import Dimension

GROUPS_IN_A_TILE = 16


@dataclass(eq=False)
class Value:
    """A node as the kernel holds it."""

    node: Node
    kind: str
    """Its operation's name; or `input`, `carried` or `copy`."""
    axes: Dimensions
    """Those that it truly varies by, outermost first."""
    arguments: Sequence["Value"] = ()
    level: int = 0
    is_drawn: bool = True
    """An input that is not is held as one number, and not as a vector."""
    may_be_infinite: bool = False
    is_stored: bool = False
    offset: int = 0
    replaces: "Value | None" = None
    """The carried value whose next it is, and in whose place it is stored."""
    checks: list[Check] = field(default_factory=list)

    @property
    def loop(self) -> tuple[int, Dimensions, Dimension | None]:
        """Values that have the same are computed side by side."""
        return self.level, self.axes, self.node.operation.along if self.kind == "sum" else None


class Plan:
    def __init__(self, body: Body) -> None:
        self.body = body
        self.inputs: list[Value] = []
        self.carried = [
            Value(node, "carried", _axes(node.dimensions), may_be_infinite=True)
            for node in body.carried
        ]
        self._values = {each.node.key: each for each in self.carried}
        across = {node.operation.along.name for node in body.nodes if node.operation.along}
        self.tile = None if "group" in across else GROUPS_IN_A_TILE
        """Groups are run so many at a time, so that all stays in the cache, unless they read each other."""
        computed = [value for node in body.nodes if (value := self._add(node))]
        for check in body.checks:
            self._values[check.faults.key].checks.append(check)
        self.firsts = [self._of(body.carries[each.node.key].first) for each in self.carried]
        computed += [copy for each in self.carried if (copy := self._carry_on(each))]
        self.totals = [each for each in self.carried if each.node.key in body.totals]
        self.recorded = [(node, self._of(node)) for node in body.recorded]
        self.loops = _in_loops(computed)
        self._give_places(computed)

    def room_for(self, dimension: Dimension) -> int:
        tile = self.tile if dimension.name == "group" else None
        return min(len(dimension), tile or len(dimension))

    def _of(self, node: Node) -> Value:
        if node.key not in self._values:
            source = node
            while source.operation.name in SAME_NUMBERS:
                source = source.arguments[0]
            self._values[node.key] = Value(
                node, "input", _axes(source.dimensions), is_drawn=node.key in self.body.drawn
            )
            self.inputs.append(self._values[node.key])
        return self._values[node.key]

    def _add(self, node: Node) -> Value | None:
        """None if it is just another view of a value."""
        kind, along, arguments = (
            name_of(node),
            node.operation.along,
            list(map(self._of, node.arguments)),
        )
        axes = {axis for each in arguments for axis in each.axes}
        if kind in SAME_NUMBERS or (kind in ("pick", "rename") and along not in axes):
            self._values[node.key] = arguments[0]
            return None
        if along:
            axes = axes | {along} if kind in ("advance", "grid") else axes - {along}
        if isinstance(renamed := node.operation.settings, Dimension):
            axes.add(renamed)
        waits = kind in READ_ELSEWHERE
        level = max(each.level + (waits and bool(each.arguments)) for each in arguments)
        value = Value(
            node, kind, _axes(axes), arguments, level, may_be_infinite=kind not in NEVER_INFINITE
        )
        self._values[node.key] = value
        return value

    def _carry_on(self, carried: Value) -> Value | None:
        """Its next value is computed straight into its place, or else copied there."""
        following = self._of(self.body.carries[carried.node.key].next)
        if following.arguments and following.axes == carried.axes and not following.replaces:
            following.replaces = carried
            return None
        return Value(
            carried.node, "copy", carried.axes, [following], following.level, replaces=carried
        )

    def _give_places(self, computed: Sequence[Value]) -> None:
        """The carried values come first, twice over: as they are, and as they will be."""
        for value in computed:
            for argument in value.arguments:
                argument.is_stored |= argument.loop != value.loop or value.kind in READ_ELSEWHERE
        for value in (*self.inputs, *self.carried, *(each for _, each in self.recorded)):
            value.is_stored = True
        self.carried_size = self._placed(self.carried, 0)
        others = (
            each for each in (*self.inputs, *computed) if each.is_stored and not each.replaces
        )
        self.size = self._placed(others, 2 * self.carried_size)

    def _placed(self, values: Iterable[Value], offset: int) -> int:
        for value in values:
            value.offset = offset
            numbers = math.prod(map(self.room_for, value.axes))
            offset += LANES * (numbers if value.is_drawn else math.ceil(numbers / LANES))
            offset += LANES * (
                numbers % 2 == 0
            )  # sizes that are powers of 2 would crowd a few sets of the cache
        return offset


def _axes(dimensions: Iterable[Dimension]) -> Dimensions:
    order = {"strategy": 0, "group": 1, "state_time": 3}
    varying = (each for each in dimensions if each.name != "cycle" and len(each) > 1)
    return tuple(sorted(varying, key=lambda each: (order.get(each.name, 2), each.name)))


def _in_loops(computed: Sequence[Value]) -> list[list[Value]]:
    """Within a level, sums come first, and a value comes before those with more axes that use it."""
    loops: defaultdict[object, list[Value]] = defaultdict(list)
    for value in computed:
        loops[value.loop].append(value)
    return sorted(
        loops.values(), key=lambda each: (each[0].level, each[0].kind != "sum", len(each[0].axes))
    )
