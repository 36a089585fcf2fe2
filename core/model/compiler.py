"""From a JSON document to a `Model`, or to every problem that can be known without running it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from core.formulas import algebra
from core.formulas.checks import Check, check_defined, check_that
from core.formulas.graph import Graph, Node, Origin, leading
from core.formulas.parameter_nodes import parameter_node
from core.formulas.rewriting import rewritten
from core.formulas.scope import Scope
from core.formulas.translate import POPULATION, Meaning
from core.limits import DEFAULT_LIMITS, Limits
from core.model.comparisons import read_comparisons
from core.model.definitions import Definitions
from core.model.model import Model, Outcome
from core.problems import InvalidInput, Problem, ProblemReport, pointer, refuse
from core.scenario.dimensions import OVERALL, check_identifiers, read_dimensions
from core.scenario.inputs import read_inputs
from core.scenario.salvage import salvage
from core.scenario.schema import Scenario


def compile_model(document: Any, limits: Limits = DEFAULT_LIMITS) -> Model:
    refuse(_size_problems(document, limits))
    report = ProblemReport()
    salvaged = salvage(document, report)
    misshapen = len(report.problems)
    scenario, gone = salvaged.scenario, salvaged.gone
    check_identifiers(scenario, report)
    dimensions = read_dimensions(scenario, report)
    inputs = read_inputs(scenario, dimensions, limits, report)
    graph = Graph(limits)
    names: dict[str, Meaning] = dict.fromkeys([*gone, *scenario.dimensions, *scenario.parameters])
    names |= dimensions
    names |= {name: parameter_node(graph, each) for name, each in inputs.parameters.items()}
    people = dict.fromkeys(scenario.markov.states if scenario.markov else ())
    scope = Scope(graph, dimensions, report, names, people)
    definitions = Definitions(scenario, inputs, scope, gone)
    _check_outcomes(scenario, report, cohort_is_gone=("markov",) in salvaged.removed)
    outcomes = dict(_outcomes(scenario, scope))
    comparisons = read_comparisons(scenario, outcomes, scope, gone)
    if report.problems:
        own = filter(salvaged.is_no_echo, report.problems[misshapen:])
        raise InvalidInput([*report.problems[:misshapen], *own])
    checks = [*definitions.checks]
    population = _population(scope, checks)
    for outcome in outcomes.values():
        checks += _outcome_checks(graph, outcome, population)
    if definitions.cohort:
        outcomes = _with_undiscounted(outcomes, scope, definitions.undiscounted)
    return Model(
        document=document,
        scenario=scenario,
        inputs=inputs,
        scope=scope,
        population=population,
        groups=_groups(scope, with_overall=len(population) > 1),
        outcomes=outcomes,
        comparisons=comparisons,
        cohort=definitions.cohort,
        checks=checks,
        warnings=[*scenario.notes.values(), *report.warnings],
    )


def _size_problems(document: Any, limits: Limits) -> Iterator[Problem]:
    for limit, path in (
        ("max_strategies", ["strategies"]),
        ("max_groups", ["groups"]),
        ("max_states", ["markov", "states"]),
    ):
        section = document
        for key in path:
            section = section.get(key) if isinstance(section, dict) else None
        if isinstance(section, dict):
            yield from limits.judge(limit, len(section), path[-1], pointer(*path), "Use fewer.")


def _check_outcomes(scenario: Scenario, report: ProblemReport, *, cohort_is_gone: bool) -> None:
    markov = scenario.markov
    rewarded = markov.rewarded if markov else set()
    for name, outcome in scenario.outcomes.items():
        at = pointer("outcomes", name)
        if outcome.formula is not None:
            for key in ("discount", "correction"):
                if getattr(outcome, key) is not None:
                    detail = f"'{name}' has a formula, so it takes no '{key}': that is for rewards."
                    report.error(f"{at}/{key}", f"{detail} Move it to the outcomes that it uses.")
        elif markov is None and not cohort_is_gone:
            report.error(
                at, f"'{name}' needs a 'formula': there is no 'markov' block to reward it."
            )
        elif name not in rewarded:
            report.warnings.append(f"The outcome '{name}' is 0: no state or event rewards it.")


def _has_further_overall(scope: Scope) -> bool:
    groups = scope.dimensions["group"]
    return groups.names != [OVERALL] and len(groups.summed) > 0


def _groups(scope: Scope, *, with_overall: bool) -> list[str]:
    return scope.dimensions["group"].names + [OVERALL] * with_overall


def _outcomes(scenario: Scenario, scope: Scope) -> Iterator[tuple[str, Outcome]]:
    population = scope.names[POPULATION]
    for name, record in scenario.outcomes.items():
        node = scope.names[name]
        if not isinstance(node, Node):
            continue
        nodes = [node]
        if _has_further_overall(scope) and (record.additive or not node.has("group")):
            scope.graph.origin = Origin(pointer("outcomes", name), f"'{name}' overall")
            weights = population if isinstance(population, Node) else node
            nodes.append(algebra.overall(scope.graph, node, scope.dimensions["group"], weights))
        groups, by = _groups(scope, with_overall=len(nodes) > 1), leading(node.dimensions)
        yield name, Outcome(name=name, record=record, by=by, groups=groups, nodes=tuple(nodes))


def _with_undiscounted(
    outcomes: Mapping[str, Outcome], scope: Scope, totals: Mapping[str, Node]
) -> dict[str, Outcome]:
    """Every formula is worked out again, on the undiscounted totals of the rewards."""
    keys = {scope.node(name).key: total for name, total in totals.items()}
    known = {key: None if total.key == key else total for key, total in keys.items()}
    return {
        name: replace(each, undiscounted=tuple(rewritten(scope.graph, each.nodes, known)))
        for name, each in outcomes.items()
    }


def _population(scope: Scope, checks: list[Check]) -> tuple[Node, ...]:
    """The population of the groups and overall. Its checks are added to `checks`."""
    graph, groups, population = scope.graph, scope.dimensions["group"], scope.node(POPULATION)
    graph.origin = Origin("/population", POPULATION)

    def negative(values: Mapping[str, float], place: str) -> Problem:
        return Problem(
            "/population", f"The population is {values['']:g} {place}. It cannot be negative."
        )

    def empty(values: Mapping[str, float], place: str) -> Problem:
        detail = f"The population sums to {values['']:g} {place}. Give it people."
        return Problem("/population", detail)

    sound = algebra.call(graph, ">=", population, 0)
    checks.append(check_that(graph, sound, population, POPULATION, negative))
    if not len(groups.summed):
        return (population,)
    everyone = algebra.call_along(graph, "sum", groups, population)
    checks.append(
        check_that(graph, algebra.call(graph, "!=", everyone, 0), everyone, POPULATION, empty)
    )
    return (population, everyone) if _has_further_overall(scope) else (population,)


def _outcome_checks(
    graph: Graph, outcome: Outcome, population: tuple[Node, ...]
) -> Iterator[Check]:
    name = f"the outcome '{outcome.name}'"
    graph.origin = Origin(pointer("outcomes", outcome.name), f"the total of '{outcome.name}'")
    for value, people in zip(outcome.nodes, population, strict=False):
        # A total is undefined wherever the value is, and also where it overflows.
        checked = algebra.multiply(graph, value, people) if outcome.record.additive else value
        yield check_defined(graph, checked, name)
