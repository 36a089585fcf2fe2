"""The names that formulas can use, and the compiling of formulas and grids of them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from core.formulas import algebra
from core.formulas.graph import Graph, Node, Operation, Origin
from core.formulas.syntax import FormulaError, Number, Tree, parse
from core.formulas.translate import Meaning, Translator, names_used
from core.problems import ProblemReport
from core.scenario.dimensions import Dimension
from core.scenario.grids import Grid, find_dimensions, read_grid
from core.scenario.levels import Leaf, Level
from core.scenario.schema import FormulaGrid
from core.scenario.shape_problems import shown

CHARACTERS_IN_AN_OPERATION = 10
"""Long texts count towards `max_operations` before they are parsed, which takes time too."""

IN_A_PLACE = ("/markov/states", "/markov/events", "/markov/start", "/markov/inflow", "/markov/mix")
TIME = Operation("time", lambda cycle, years: np.round(cycle * years, 12))


@dataclass(frozen=True)
class Parsed:
    """A formula, or a grid of them. What could not be read is missing from `trees`."""

    origin: Origin
    grid: Grid
    trees: Mapping[str, Tree]
    """By pointer."""

    @property
    def uses(self) -> set[str]:
        return {name for tree in self.trees.values() for name in names_used(tree)}

    @property
    def is_zero(self) -> bool:
        """Whether it is written as the number 0."""
        return all(isinstance(tree, Number) and tree.value == 0 for tree in self.trees.values())


@dataclass
class Scope:
    graph: Graph
    dimensions: Mapping[str, Dimension]
    report: ProblemReport
    names: dict[str, Meaning]
    people: Mapping[str, Node | None] = field(default_factory=dict)
    """What `people.X` is, by state."""
    timed: dict[str, Parsed] = field(default_factory=dict)
    """The named formulas that use time, each after those that it uses."""

    def parse(self, written: str | float | FormulaGrid, at: str, name: str) -> Parsed:
        """`name` is what messages call it."""
        grid = Grid((), Leaf(written, at))
        if isinstance(written, FormulaGrid):
            by = find_dimensions(written.by, at, self.dimensions, self.report)
            if by is None:
                return Parsed(Origin(at, name), grid, {})
            grid = read_grid(by, written.values, f"{at}/values", self.report)
        trees = {leaf.pointer: self._tree(leaf.written, leaf.pointer) for leaf in grid.leaves()}
        return Parsed(Origin(at, name), grid, {at: tree for at, tree in trees.items() if tree})

    def compile(self, parsed: Parsed, may_vary_by: Collection[str] | None = None) -> Node | None:
        """None, with the reason reported, if it is unsound or has a dimension that it may not."""
        node = self._compile(parsed.grid.top, parsed)
        for dimension in parsed.grid.by:
            node = node and algebra.spread(self.graph, node, dimension)
        if node is None or may_vary_by is None:
            return node
        extra = [each for each in node.dimensions if each.name not in may_vary_by]
        for dimension in extra:
            self.report.error(parsed.origin.pointer, _must_not_vary(parsed.origin, dimension))
        return None if extra else node

    def define(self, name: str, parsed: Parsed, may_vary_by: Collection[str] | None = None) -> None:
        node = self.names[name] = self.compile(parsed, may_vary_by)
        if node and node.is_timed:
            self.timed[name] = parsed

    def clock_at(self, cycle: Node) -> dict[str, Node]:
        return {"cycle": cycle, "time": self.graph.each(TIME, cycle, self.node("cycle_years"))}

    def given(
        self, names: Mapping[str, Node], people: Mapping[str, Node | None] | None = None
    ) -> "Scope":
        """The same formulas at another time, with another past, or among other people."""
        other = replace(self, names={**self.names, **names}, people=people or self.people, timed={})
        for name, parsed in self.timed.items():
            other.define(name, parsed)
        other.timed = self.timed
        return other

    def fork(self) -> "Scope":
        """For compiling more, with this one left as it is: a compiled model is shared by jobs."""
        return replace(self, graph=self.graph.fork(), report=ProblemReport())

    def node(self, name: str) -> Node:
        """The value of a name that is known to be sound."""
        meaning = self.names[name]
        assert isinstance(meaning, Node)
        return meaning

    def _tree(self, written: Any, at: str) -> Tree | None:
        limits = self.graph.limits
        if isinstance(written, int | float) and not isinstance(written, bool):
            return Number(written)
        if not isinstance(written, str):
            self.report.error(at, f"Found {shown(written)}. A formula is a number or a text.")
        elif len(written) > limits.max_formula_length:
            mend = "Name some parts of it as formulas."
            self.report.add(
                limits.judge("max_formula_length", len(written), "characters", at, mend)
            )
        else:
            self.graph.origin = Origin(at)
            self.graph.expect(len(written) // CHARACTERS_IN_AN_OPERATION)
            try:
                return parse(
                    written,
                    limits.max_nesting,
                    lambda text: self.report.warnings.append(f"{at}: {text}"),
                )
            except FormulaError as error:
                self.report.error(at, str(error))
        return None

    def _compile(self, entry: Level | Leaf, parsed: Parsed) -> Node | None:
        if isinstance(entry, Leaf):
            self.graph.origin = Origin(entry.pointer, parsed.origin.name)
            complain = partial(self.report.error, entry.pointer)
            tree = parsed.trees.get(entry.pointer)
            translator = Translator(self.graph, self.names, complain, self.people)
            return translator.translate(tree) if tree else None
        parts = [(positions, self._compile(below, parsed)) for positions, below in entry.branches]
        sound = [(positions, node) for positions, node in parts if node]
        if sum(len(positions) for positions, _ in sound) < len(entry.dimension):
            return None
        return algebra.assemble(self.graph, entry.dimension, sound)


def _must_not_vary(origin: Origin, dimension: Dimension) -> str:
    subject = origin.name[0].upper() + origin.name[1:]
    if dimension.is_history:
        return f"{subject} uses '{dimension.name}', which only states and events have. Remove it."
    if dimension.name == "cycle":
        return (
            f"{subject} varies with 'cycle', 'time' or people.X, but must be one figure for all cycles. "
            "To add something up over time, make it a reward; for how it ends, use 'rewards_at_end'."
        )
    example = f"x[{dimension.name}.'{dimension.names[0]}']"
    table = ", read it with lookup(x, at)" if dimension.numeric else ""
    apart = (
        " To keep people apart by it, put it in the 'by' of 'markov'."
        * origin.pointer.startswith(IN_A_PLACE)
    )
    return (
        f"{subject} varies by '{dimension.name}', which it may not. Pick an element, as in "
        f"{example}{table} or take sum(x, {dimension.name}).{apart}"
    )
