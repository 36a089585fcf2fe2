"""Figures for `overall` that put the groups together otherwise than their author may think."""

import re
from collections.abc import Iterable, Iterator

from core.doubts.wording import words_of
from core.dynamics.carries import needed
from core.evaluation.populations import counts_heads
from core.formulas.graph import Node, in_order
from core.formulas.translate import POPULATION
from core.model.model import Model
from core.problems import listing, some_of

A_RATIO = re.compile(r"\b(icers?|icur|acer|(cost|usd) per (qaly|daly|life|death|case))\b")


def groups_weighted(model: Model) -> Iterator[str]:
    """For the analyses whose answer rests on the groups' sizes."""
    is_unsized = "population" not in model.scenario.model_fields_set and not counts_heads(model)
    if _has_groups(model) and is_unsized:
        yield (
            "There is no 'population', so every group counts as one person in 'overall', in totals and "
            'in a budget. Give each group its people, or set "population": 1 if they are to count alike.'
        )


def groups_independent(model: Model, outcomes: Iterable[str]) -> Iterator[str]:
    """For an analysis that gives each group a strategy of its own."""
    carries = model.cohort.carries if model.cohort else {}
    nodes, _ = needed([model.scope.node(name) for name in outcomes], carries)
    crossing = (
        node.origin.name
        for node in nodes
        if node.operation.along is model.dimensions["group"]
        and node.operation.name not in ("grid", "spread")
        if any(each.has("strategy") and each.has("group") for each in node.arguments)
    )
    if _has_groups(model) and (found := some_of(crossing)):
        yield (
            f"The groups affect each other (through {found}), but each is credited with what it gets when all "
            "have the same strategy. So the gain from choosing group by group may be far off. "
            "To check a choice, write it as a strategy."
        )


def ratios_not_averaged(model: Model) -> Iterator[str]:
    if not _has_groups(model):
        return
    nodes = {name: model.scope.node(name) for name in model.outcomes}
    results = {node.key for node in nodes.values() if node.has("group")}
    results.discard(model.scope.node(POPULATION).key)
    if names := listing(
        name
        for name, record in model.scenario.outcomes.items()
        if record.formula is not None and "additive" not in record.model_fields_set
        if nodes[name].has("group")
        and any(
            each.has("group")
            and (
                A_RATIO.search(words_of(name, record))
                or any(below.key in results for below in in_order([each]))
            )
            for each in _denominators(nodes[name])
        )
    ):
        yield (
            f"For a ratio of outcomes ({names}), 'overall' is a mean of the groups' ratios, and the "
            'total means nothing. Mark it "additive": false, and for everyone divide x[group.overall] '
            "by y[group.overall]."
        )


def _has_groups(model: Model) -> bool:
    return len(model.dimensions["group"].summed) > 1


def _denominators(outcome: Node) -> Iterator[Node]:
    """Of a quotient that is the whole outcome, but for a guard or a plain factor such as 100."""
    whole = {outcome.key}
    for node in reversed(in_order([outcome])):
        if node.key not in whole:
            continue
        name, is_plain = node.operation.name, any(each.literal for each in node.arguments)
        if name == "/":
            yield node.arguments[1]
        elif name == "if":
            whole.update(each.key for each in node.arguments[1:])
        elif name in ("grid", "spread", "unary -") or (name in ("*", "-") and is_plain):
            whole.update(each.key for each in node.arguments)
