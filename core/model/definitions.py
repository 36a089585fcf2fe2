"""Compile everything that has a name, each after what it uses."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from core.dynamics.chain import Chain, read_chain
from core.dynamics.horizon import Horizon, read_horizon
from core.dynamics.rewards import total_of
from core.dynamics.stand_ins import BUILT_IN, stand_in
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.graph import Node
from core.formulas.scope import Parsed, Scope
from core.formulas.translate import PEOPLE, POPULATION
from core.model.cohorts import build_cohort
from core.model.model import CompiledCohort
from core.problems import ProblemReport, pointer
from core.scenario.dimensions import TIME_NAMES, Dimension
from core.scenario.inputs import Inputs
from core.scenario.schema import NamedFormula, Scenario

HORIZON = "the number and length of cycles"
COHORT = "the cohort"
UNEVEN = (
    "{} cannot change as the model runs: every cycle has the same length. Use the shortest throughout; "
    "or write the model with 'rates', whose results do not depend on the cycle."
)


class Definitions:
    """Fills a scope with the scenario's formulas and outcomes, and builds its cohort on the way."""

    def __init__(self, scenario: Scenario, inputs: Inputs, scope: Scope, gone: set[str]) -> None:
        self.scenario, self.inputs, self.scope = scenario, inputs, scope
        self.cohort: CompiledCohort | None = None
        self.checks: list[Check] = []
        self.undiscounted: dict[str, Node] = {}
        """The total of each outcome's rewards."""
        self._horizon: Horizon | None = None
        self._rewarded = [name for name, each in scenario.outcomes.items() if each.formula is None]
        scope.names.update(dict.fromkeys(self._rewarded))
        formulas = dict(self._formulas())
        uses = {name: parsed.uses for name, parsed in formulas.items()}
        if markov := scenario.markov:
            chain = read_chain(scenario, markov, scope, gone)
            timing = [
                scope.parse(getattr(markov, key), f"/markov/{key}", f"'{key}'")
                for key in ("cycles", "cycle_years")
            ]
            uses |= {HORIZON: timing[0].uses | timing[1].uses, COHORT: chain.uses | {HORIZON}}
            timed = (
                {*TIME_NAMES, *markov.clocks, *markov.counters}
                - scope.names.keys()
                - formulas.keys()
            )
            timed |= {*TIME_NAMES, *[PEOPLE] * ("people" not in scenario.dimensions)}
            uses |= {name: {HORIZON} for name in sorted(timed)}
            for parsed in timing:
                if not parsed.uses.isdisjoint(timed):
                    scope.report.error(parsed.origin.pointer, UNEVEN.format(parsed.origin.name))
                    uses[HORIZON] -= timed
            uses |= {name: {COHORT} for name in self._rewarded}
            scope.names.update(dict.fromkeys(timed))
        scope.names.update(dict.fromkeys(formulas))
        pointers = {name: parsed.origin.pointer for name, parsed in formulas.items()}
        pointers |= {HORIZON: "/markov/cycles", COHORT: "/markov"}
        timeless = scope.dimensions.keys()
        for name in _in_order_of_use(uses, pointers, scope.report):
            if name == HORIZON:
                self._set_horizon(chain, *timing)
            elif name == COHORT:
                self._build_cohort(chain)
            elif name == POPULATION:
                scope.define(name, formulas[name], may_vary_by=BUILT_IN)
            elif name in formulas:
                scope.define(name, formulas[name], timeless if name in scenario.outcomes else None)

    def _formulas(self) -> Iterator[tuple[str, Parsed]]:
        scenario, parse = self.scenario, self.scope.parse
        yield POPULATION, parse(scenario.population, "/population", POPULATION)
        for name, written in scenario.formulas.items():
            at = pointer("formulas", name)
            if isinstance(written, NamedFormula):
                written, at = written.formula, f"{at}/formula"
            yield name, parse(written, at, f"'{name}'")
        for name, outcome in scenario.outcomes.items():
            if outcome.formula is not None:
                at = pointer("outcomes", name, "formula")
                yield name, parse(outcome.formula, at, f"the outcome '{name}'")

    def _set_horizon(self, chain: Chain, cycles: Parsed, cycle_years: Parsed) -> None:
        horizon = self._horizon = read_horizon(self.scope, self.inputs, cycles, cycle_years)
        if horizon:
            stand_in(chain, self.scope, horizon.points, horizon.cycle_years)
        else:  # so that the other problems can be found
            stand_in(chain, self.scope, Dimension("cycle", range(1)), 1)

    def _build_cohort(self, chain: Chain) -> None:
        self.cohort = build_cohort(self.scenario, chain, self.scope, self._horizon, self.checks)
        for name in self._rewarded:
            own = (
                [each for each in self.cohort.earnings if each.outcome == name]
                if self.cohort
                else []
            )
            self.scope.names[name] = self._total(name, [each.discounted for each in own])
            self.undiscounted[name] = self._total(name, [each.undiscounted for each in own])

    def _total(self, outcome: str, amounts: list[Node]) -> Node:
        graph = self.scope.graph
        graph.origin = total_of(outcome)
        return algebra.spread(
            graph, algebra.add(graph, amounts), *(self.scope.dimensions[name] for name in BUILT_IN)
        )


def _in_order_of_use(
    uses: dict[str, set[str]], pointers: dict[str, str], report: ProblemReport
) -> list[str]:
    """The names, each after those that it uses. A loop is reported and then cut."""
    needs = {name: sorted(used & uses.keys()) for name, used in uses.items()}
    while True:
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            loop: list[str] = error.args[1][::-1]
            needs[loop[0]].remove(loop[1])
            report.error(
                next(pointers[name] for name in loop if name in pointers),
                f"These use each other in a loop: {' -> '.join(loop)}. "
                "Write one of them without the next.",
            )
