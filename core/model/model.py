"""A compiled scenario. It never changes, so any number of jobs can share it."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

from core.dynamics.carries import Carry, needed
from core.dynamics.chain import Chain
from core.dynamics.horizon import Horizon
from core.dynamics.motion import Motion
from core.dynamics.rewards import Earning
from core.dynamics.solver import Solver
from core.dynamics.stand_ins import Reading
from core.formulas.checks import Check
from core.formulas.constants import constant
from core.formulas.graph import Dimensions, Node, Origin
from core.formulas.parameter_nodes import parameter_of
from core.formulas.scope import Scope
from core.limits import Limits
from core.problems import refuse
from core.scenario import schema
from core.scenario.cells import Cell
from core.scenario.dimensions import Dimension
from core.scenario.inputs import Inputs

Found = TypeVar("Found")
MOST_KEPT = 8


@dataclass(frozen=True, kw_only=True)
class Outcome:
    name: str
    record: schema.Outcome
    by: Dimensions
    """The scenario's own dimensions that it keeps."""
    groups: list[str]
    """Those that it has rows for: the scenario's, then `overall` if it has that."""
    nodes: tuple[Node, ...]
    """Its value in the groups, then its value overall if that is a further row."""
    undiscounted: tuple[Node, ...] = ()
    """The same with no reward discounted, in a model that has a cohort."""

    @property
    def size(self) -> int:
        """Its numbers for one strategy in one draw."""
        return len(self.groups) * math.prod(map(len, self.by))


@dataclass(frozen=True, kw_only=True)
class Comparison:
    name: str
    record: schema.Comparison
    comparator: int
    threshold: float | None
    """0 for a comparison of costs alone, whose net benefit is then the saving."""
    threshold_uses: frozenset[str]
    """The parameters that set the threshold."""
    sign: int
    """Turns the effect into one of which more is better."""
    groups: list[str]


@dataclass(frozen=True, kw_only=True)
class CompiledCohort:
    chain: Chain
    horizon: Horizon
    carries: Mapping[int, Carry]
    motion: Motion
    reading: Reading
    membership: Mapping[str, Node]
    """All the people in each state."""
    earnings: list[Earning]
    discount_rates: Mapping[str, Node]


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    document: Any
    scenario: schema.Scenario
    inputs: Inputs
    scope: Scope
    population: tuple[Node, ...]
    """In the groups, then overall if that is a further row."""
    groups: list[str]
    """The scenario's groups, then `overall` unless none is in the total."""
    outcomes: dict[str, Outcome]
    comparisons: dict[str, Comparison]
    cohort: CompiledCohort | None
    checks: list[Check]
    warnings: list[str]
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def once(self, name: Hashable, work_out: Callable[[], Found]) -> Found:
        """Something that follows from the model alone, and that nobody changes. Few of a family are kept."""
        if (found := self._kept.get(name)) is None:
            found = work_out()
            if len(self._kept) < MOST_KEPT or isinstance(name, str):
                found = self._kept.setdefault(name, found)
        return cast(Found, found)

    @property
    def strategies(self) -> list[str]:
        return self.dimensions["strategy"].names

    @property
    def dimensions(self) -> Mapping[str, Dimension]:
        return self.scope.dimensions

    @property
    def comparator(self) -> int:
        """The first comparison's, or else the first strategy."""
        return next((each.comparator for each in self.comparisons.values()), 0)

    @cached_property
    def parameters_used(self) -> set[str]:
        """Those that an outcome, a probability or the population rests on."""
        return self.parameters_behind(check.faults for check in self.checks)

    def parameters_behind(self, roots: Iterable[Node]) -> set[str]:
        nodes, _ = needed(list(roots), self.cohort.carries if self.cohort else {})
        return {each.name for node in nodes if (each := parameter_of(node))}

    @property
    def solver(self) -> Solver | None:
        return self.cohort.motion.solver if self.cohort else None

    @property
    def horizon_cells(self) -> frozenset[Cell]:
        return self.cohort.horizon.cells if self.cohort else frozenset()

    @property
    def limits(self) -> Limits:
        return self.scope.graph.limits

    @property
    def outcome_size(self) -> int:
        """The numbers that all the outcomes have in one draw, which is also their rows."""
        return len(self.strategies) * sum(outcome.size for outcome in self.outcomes.values())

    def compile_formulas(
        self,
        written: Mapping[str, str | float | schema.FormulaGrid],
        may_vary_by: Collection[str] = ("strategy", "group"),
    ) -> list[Node]:
        """Further formulas over the model's names, such as an analysis's options, by pointer."""
        scope = self.scope.fork()
        nodes = [
            scope.compile(scope.parse(formula, at, f"'{at.rpartition('/')[2]}'"), may_vary_by)
            for at, formula in written.items()
        ]
        refuse(scope.report.problems)
        return [node for node in nodes if node]

    def constant(self, written: str | float, at: str) -> float:
        """A formula of parameters at their base values."""
        (node,), scope = self.compile_formulas({at: written}, may_vary_by=()), self.scope.fork()
        value = constant(node, Origin(at, "It"), scope)
        refuse(scope.report.problems)
        return value or 0.0
