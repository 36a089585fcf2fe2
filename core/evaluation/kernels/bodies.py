"""Which nodes of a schedule can go into a kernel: its cycle, and long stretches of large formulas."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from core.dynamics.carries import Carry
from core.evaluation.kernels.operations import BY_SERIES, CHECKS, FUNCTIONS
from core.evaluation.schedule import Schedule, Stage
from core.evaluation.switches import JUMPS
from core.formulas.checks import Check
from core.formulas.graph import Node, in_order

SAME_NUMBERS = ("line up", "spread")
READ_ELSEWHERE = ("sum", "pick", "advance", "rename")
"""They read their arguments at other elements than their own, so those must be whole first."""
MOST_PARTS_OF_A_GRID = 8
LARGE = 200
"""From this many numbers in a draw, NumPy's arrays no longer stay in the cache."""


@dataclass(frozen=True, kw_only=True)
class Body:
    """What a kernel computes in each tick. A stretch of formulas has just one."""

    nodes: Sequence[Node]
    reads: Collection[int]
    """The keys of the values that it is given."""
    drawn: Collection[int]
    """Those of them that vary by draw."""
    recorded: Sequence[Node]
    beforehand: Sequence[Node] = ()
    """Nodes that are not lowered, which NumPy computes for all ticks at once."""
    carried: Sequence[Node] = ()
    carries: Mapping[int, Carry] = field(default_factory=dict)
    totals: Collection[int] = ()
    checks: Sequence[Check] = ()


def name_of(node: Node) -> str:
    name, settings = node.operation.name, node.operation.settings
    return f"{name} {settings}" if isinstance(settings, str) else name


def of_the_cycle(schedule: Schedule, recorded: Sequence[Node]) -> Body | None:
    """None if an operation that is not lowered rests on a carried value."""
    earlier = {key for key, stage in schedule.stages.items() if stage < Stage.CYCLE}
    delicate = _before_a_jump(schedule)
    others = (
        each
        for each in schedule.cycle.nodes
        if not (_is_lowered(each, delicate) or name_of(each) in CHECKS)
    )
    beforehand = in_order(others, earlier)
    if any(each.key in schedule.carries for each in beforehand):
        return None
    drawn = {key for key in schedule.cycle_inputs if schedule.stages[key] is Stage.DRAWN}
    for node in beforehand:
        if any(each.key in drawn for each in node.arguments):
            drawn.add(node.key)
    outside = {node.key for node in beforehand}
    return Body(
        nodes=[each for each in schedule.cycle.nodes if each.key not in outside],
        reads=schedule.cycle_inputs,
        drawn=drawn,
        recorded=recorded,
        beforehand=beforehand,
        carried=schedule.carried,
        carries=schedule.carries,
        totals=schedule.totals,
        checks=[each for each in schedule.checks_in_cycles if not schedule.is_fixed(each.faults)],
    )


def stretches(schedule: Schedule, nodes: Sequence[Node]) -> list[list[Node]]:
    """In an order in which they can be run. Those at odd places are large, and can be lowered."""
    delicate = _before_a_jump(schedule)
    places: dict[int, int] = {}
    found: defaultdict[int, list[Node]] = defaultdict(list)
    for node in nodes:
        is_large = (
            _is_lowered(node, delicate)
            and max(each.size for each in (node, *node.arguments)) >= LARGE
        )
        place = max(places.get(each.key, 0) for each in node.arguments)
        places[node.key] = place + (place % 2 != is_large)
        found[places[node.key]].append(node)
    return [found[place] for place in range(max(found, default=0) + 1)]


def of_a_stretch(schedule: Schedule, nodes: Sequence[Node], kept: Collection[int]) -> Body:
    reads = {each.key for node in nodes for each in node.arguments} - {node.key for node in nodes}
    return Body(
        nodes=nodes,
        reads=reads,
        drawn={key for key in reads if schedule.stages[key] is not Stage.FIXED},
        recorded=[each for each in nodes if each.key in kept],
    )


def _before_a_jump(schedule: Schedule) -> set[int]:
    """What is tested or rounded, where a last bit can turn the answer, as in floor(ln(n) / ln(2))."""
    jumps = [each for each in schedule.nodes if each.operation.name in (*JUMPS, "==", "!=")]
    return {each.key for each in in_order(jumps)}


def _is_lowered(node: Node, delicate: Collection[int]) -> bool:
    name = name_of(node)
    if name in BY_SERIES:
        return node.key not in delicate
    if name == "grid":
        return len(node.arguments) <= MOST_PARTS_OF_A_GRID
    return name in FUNCTIONS or name in SAME_NUMBERS or name in READ_ELSEWHERE
