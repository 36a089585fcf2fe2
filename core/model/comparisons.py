"""Check each comparison, and work out its threshold."""

from collections.abc import Mapping

from core.formulas.constants import constant
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameters_in
from core.formulas.scope import Scope
from core.formulas.translate import POPULATION
from core.model.model import Comparison, Outcome
from core.problems import listing, pointer, unknown
from core.scenario import schema


def read_comparisons(
    scenario: schema.Scenario, outcomes: Mapping[str, Outcome], scope: Scope, gone: set[str]
) -> dict[str, Comparison]:
    """Those that are sound. The problems of the others are reported."""
    comparisons, report = {}, scope.report
    strategies, population = scope.dimensions["strategy"], scope.names[POPULATION]
    for name, record in scenario.comparisons.items():
        at = pointer("comparisons", name)
        for key, outcome in (("cost", record.cost), ("effect", record.effect)):
            if outcome is None:
                continue
            if outcome in outcomes:
                _check_outcome(outcomes[outcome], record, f"{at}/{key}", scope)
            elif outcome not in scenario.outcomes and outcome not in gone:
                report.error(f"{at}/{key}", unknown("outcome", outcome, scenario.outcomes))
        comparator = strategies.find(record.comparator)
        if comparator is None and record.comparator not in gone:
            report.error(f"{at}/comparator", strategies.no_such(record.comparator))
        if record.basis is None and isinstance(population, Node) and population.has("strategy"):
            report.error(
                f"{at}/basis",
                "The population varies by strategy, so comparing per person and comparing totals "
                "give different answers. Set 'basis' to 'person' or 'total'.",
            )
        threshold, uses = _threshold(record, f"{at}/threshold", scope)
        cost, effect = outcomes.get(record.cost), outcomes.get(record.effect or "")
        if record.effect is None:
            threshold, uses = 0.0, frozenset()
        if cost and "better" in cost.record.model_fields_set and cost.record.better == "higher":
            report.warnings.append(
                f"'{name}' counts '{cost.name}' as a cost, though more of it is marked as better."
            )
        if cost and (effect or record.effect is None) and comparator is not None:
            comparisons[name] = Comparison(
                name=name,
                record=record,
                comparator=comparator,
                threshold=threshold,
                threshold_uses=uses,
                sign=-1 if effect and effect.record.better == "lower" else 1,
                groups=min(cost.groups, (effect or cost).groups, key=len),
            )
    return comparisons


def _check_outcome(outcome: Outcome, record: schema.Comparison, at: str, scope: Scope) -> None:
    if outcome.by:
        scope.report.error(
            at,
            f"'{outcome.name}' varies by {listing(each.name for each in outcome.by)}, but a "
            f"comparison needs one figure. Use an outcome "
            f"sum({outcome.name}, {outcome.by[0].name}).",
        )
    if record.basis == "total" and not outcome.record.additive:
        detail = f"'{outcome.name}' is not additive, so it has no total. Set 'basis' to 'person'."
        scope.report.error(at, detail)


def _threshold(
    record: schema.Comparison, at: str, scope: Scope
) -> tuple[float | None, frozenset[str]]:
    if record.threshold is None:
        return None, frozenset()
    parsed = scope.parse(record.threshold, at, "The threshold")
    node = scope.compile(parsed, may_vary_by=())
    threshold = constant(node, parsed.origin, scope) if node else None
    if threshold is not None and threshold < 0:
        mend = 'It cannot be below 0: for an effect to be averted, mark it "better": "lower".'
        scope.report.error(at, f"The threshold is {threshold:g}. {mend}")
    return threshold, frozenset(each.name for each in parameters_in([node] if node else []))
