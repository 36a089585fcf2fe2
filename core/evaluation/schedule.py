"""Decide how often each node is computed: once, once a chunk of draws, or once a cycle."""

from collections.abc import Collection, Iterable, Sequence
from enum import IntEnum

from core.dynamics.carries import AFTER, needed
from core.evaluation.program import Program
from core.evaluation.timeline import expected_ticks
from core.formulas.checks import Check
from core.formulas.graph import Node, in_order
from core.formulas.parameter_nodes import parameter_of
from core.model.model import Model

LARGEST_OVER_ALL_CYCLES = 1_000_000
WORK_OF_A_CALL = 2000
"""Starting an operation takes about as long as doing it for this many numbers."""


class Stage(IntEnum):
    FIXED = 0
    """Uses no varied cell. Computed once, for all cycles at a time."""
    DRAWN = 1
    CYCLE = 2
    AFTER = 3


class Schedule:
    """The programs that compute what is `wanted`, and nothing that is not."""

    def __init__(
        self,
        model: Model,
        varied: Collection[str],
        wanted: Sequence[Node],
        recorded: Sequence[Node] = (),
        *,
        keep_all: bool = False,
        steps_vary: bool = False,
    ) -> None:
        """With `keep_all` every value is at hand, one cycle at a time, for finding a fault.

        `steps_vary` if each draw is given a solver's steps of its own.
        """
        self.ticks = expected_ticks(model)
        roots = [*(check.faults for check in model.checks), *wanted, *recorded]
        nodes, self.carries = needed(roots, model.cohort.carries if model.cohort else {})
        self.nodes = nodes
        self.varied = [
            node for node in nodes if (each := parameter_of(node)) and each.name in varied
        ]
        self.stages = dict.fromkeys((node.key for node in self.varied), Stage.DRAWN)
        self.stages |= dict.fromkeys(self.carries, Stage.CYCLE)
        if solver := model.solver:
            self.stages |= dict.fromkeys(
                (each.key for each in (solver.start, solver.length, solver.cycle)),
                Stage.DRAWN if steps_vary else Stage.FIXED,
            )
        given = set(self.stages)
        largest = -1 if keep_all else LARGEST_OVER_ALL_CYCLES // (self.ticks + 1)
        staged: dict[Stage, list[Node]] = {stage: [] for stage in Stage}
        for node in nodes:
            if node.key not in given:
                self.stages[node.key] = self._stage(node, largest)
                staged[self.stages[node.key]].append(node)

        timed = [check for check in model.checks if check.faults.has("cycle")]
        timed.sort(
            key=lambda check: check.is_of_the_solver
        )  # a fault of the model's own is told first
        self.checks_in_cycles = timed
        self.other_checks = [check for check in model.checks if not check.faults.has("cycle")]
        ends = [each for carry in self.carries.values() for each in (carry.first, carry.next)]
        across_stages = [
            argument
            for node in nodes
            for argument in node.arguments
            if self.stages[argument.key] != self.stages[node.key]
        ]
        held = nodes if keep_all else [*roots, *ends, *across_stages]
        kept = {node.key for node in held}
        self.fixed, self.drawn, self.cycle, self.after = (
            Program(staged[each], kept) for each in Stage
        )
        closing = [
            *(check.faults for check in timed if check.closes),
            *(carry.next for carry in self.carries.values() if carry.closes),
            *recorded,
        ]
        in_cycle = {node.key for node in staged[Stage.CYCLE]}
        self.closing = Program([node for node in in_order(closing) if node.key in in_cycle], kept)
        self.sliced = {
            node.key: node for node in held if node.has("cycle") and self.is_before_the_cycles(node)
        }.values()
        """Computed for all cycles at a time, and read one cycle at a time."""
        read = [
            *(each for node in staged[Stage.CYCLE] for each in node.arguments),
            *ends,
            *self.sliced,
            *recorded,
        ]
        self.cycle_inputs = {each.key for each in read if self.stages[each.key] < Stage.CYCLE}
        """What the cycles read from earlier stages."""
        self.draws_in_cycles = any(self.stages[key] is Stage.DRAWN for key in self.cycle_inputs)
        self.totals = {
            each.key for node in staged[Stage.AFTER] for each in node.arguments
        } & self.carries.keys()
        """The carried values that are read after the last cycle."""
        self.carried = [node for node in nodes if node.key in self.carries]

    def is_fixed(self, node: Node) -> bool:
        return self.stages[node.key] is Stage.FIXED

    def is_before_the_cycles(self, node: Node) -> bool:
        return self.stages[node.key] < Stage.CYCLE

    def checks_at(self, stages: Collection[Stage]) -> list[Check]:
        return [check for check in self.other_checks if self.stages[check.faults.key] in stages]

    def outside_the_cycles(self) -> tuple[int, int]:
        """How many operations a chunk takes, and on how many numbers for each draw."""
        once = [*self.varied, *self.drawn.nodes, *self.after.nodes]
        return len(once), _size(once)

    def in_a_tick(self) -> tuple[int, int]:
        return len(self.cycle.nodes), _size(self.cycle.nodes)

    def fixed_work(self) -> int:
        return sum(self._size_over_time(node) + WORK_OF_A_CALL for node in self.fixed.nodes)

    def numbers_held(self) -> tuple[int, int]:
        """At most, once and for each draw of a chunk."""
        peaks = (each.peak(lambda node: node.size) for each in (self.drawn, self.cycle, self.after))
        return self.fixed.peak(self._size_over_time), _size(self.varied + self.carried) + sum(peaks)

    def _stage(self, node: Node, largest: int) -> Stage:
        if node.operation is AFTER:
            return Stage.AFTER
        if not node.arguments:
            return Stage.FIXED
        stage = max([self.stages[each.key] for each in node.arguments])
        if (stage is Stage.DRAWN or node.size > largest) and node.has("cycle"):
            return Stage.CYCLE
        return stage

    def _size_over_time(self, node: Node) -> int:
        return node.size * (self.ticks + 1 if node.has("cycle") else 1)


def _size(nodes: Iterable[Node]) -> int:
    return sum(node.size for node in nodes)
