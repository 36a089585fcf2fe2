"""Compile everything that has a name, each after what it uses."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from core.dynamics.carries import Loop
from core.dynamics.chain import Chain, read_chain
from core.dynamics.cohort import Cohort
from core.dynamics.horizon import Horizon, read_horizon
from core.dynamics.rewards import Earning, Ledger
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.graph import Node, Origin
from core.formulas.scope import Parsed, Scope
from core.formulas.translate import POPULATION
from core.model.model import CompiledCohort
from core.problems import ProblemReport, pointer
from core.scenario.dimensions import TIME_NAMES, Dimension
from core.scenario.inputs import Inputs
from core.scenario.schema import NamedFormula, Scenario

HORIZON = "the number and length of cycles"
COHORT = "the cohort"
BUILT_IN = ("strategy", "group")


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
            uses |= {name: {HORIZON} for name in TIME_NAMES}
            uses |= {name: {COHORT} for name in self._rewarded}
            scope.names.update(dict.fromkeys(TIME_NAMES))
        scope.names.update(dict.fromkeys(formulas))
        pointers = {name: parsed.origin.pointer for name, parsed in formulas.items()}
        pointers |= {HORIZON: "/markov/cycles", COHORT: "/markov"}
        timeless = scope.dimensions.keys()
        for name in _in_order_of_use(uses, pointers, scope.report):
            if name == HORIZON:
                self._set_horizon(*timing)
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

    def _set_horizon(self, cycles: Parsed, cycle_years: Parsed) -> None:
        self._horizon = read_horizon(self.scope, self.inputs, cycles, cycle_years)
        graph = self.scope.graph
        # With no sound horizon a stand-in lets the other problems be found.
        points = self._horizon.points if self._horizon else Dimension("cycle", range(1))
        years = graph.number(self._horizon.cycle_years if self._horizon else 1)
        any_step = graph.keys(Dimension("state_time", range(1)))
        self.scope.set_clock(graph.keys(points), any_step, years)

    def _build_cohort(self, chain: Chain) -> None:
        scope, graph, horizon = self.scope, self.scope.graph, self._horizon
        clocked = set()
        for place in chain.places:
            for formula in place.formulas:
                node = scope.compile(formula, (*BUILT_IN, "cycle", "state_time"))
                if node and node.has("state_time"):
                    clocked.add(place)
        rates = {
            name: rate
            for name, parsed in chain.discounts.items()
            if (rate := scope.compile(parsed, (*BUILT_IN, "cycle")))
        }
        if horizon and horizon.cycles == 1:
            self._refuse_simpson(chain)
        earnings: list[Earning] = []
        if horizon and not scope.report.problems:
            loop = Loop(graph, horizon, checks=self.checks)
            cohort = Cohort(chain, scope, loop, clocked)
            ledger = Ledger(cohort, rates)
            for name in self._rewarded:
                correction = self.scenario.outcomes[name].correction or chain.markov.correction
                earnings += ledger.earnings(name, correction)
            self.cohort = CompiledCohort(
                chain=chain,
                horizon=horizon,
                carries=loop.carries,
                membership=cohort.membership,
                earnings=earnings,
                discount_rates=rates,
                tunnels=cohort.clocked & chain.states.keys(),
            )
        for name in self._rewarded:
            own = [each for each in earnings if each.outcome == name]
            scope.names[name] = self._total(name, [each.discounted for each in own])
            self.undiscounted[name] = self._total(name, [each.undiscounted for each in own])

    def _total(self, outcome: str, amounts: list[Node]) -> Node:
        graph = self.scope.graph
        graph.origin = Origin(pointer("outcomes", outcome), f"the total of '{outcome}'")
        total = algebra.add(graph, amounts)
        for name in BUILT_IN:
            total = algebra.spread(graph, total, self.scope.dimensions[name])
        return total

    def _refuse_simpson(self, chain: Chain) -> None:
        corrections = {
            pointer("outcomes", name): self.scenario.outcomes[name].correction
            for name in self._rewarded
        }
        for at, correction in {"/markov": chain.markov.correction, **corrections}.items():
            if correction == "simpson":
                detail = "The correction 'simpson' needs two cycles or more. Use 'half_cycle'."
                self.scope.report.error(f"{at}/correction", detail)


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
