"""What each group is offered: one thing under several names, or a true choice of strategies."""

from collections import defaultdict
from collections.abc import Mapping

from reports.analyses.shared.choice import Choice
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say
from reports.words.labels import printable


def only_offers(terms: Terms) -> dict[str, str] | None:
    """If each group has just one thing on offer besides the comparator, a strategy that gives it.

    Strategies are then national packages, and it would mislead to say that a region gets one.
    """
    found = {}
    for group in terms.groups:
        choice = Choice(terms.subject.base_comparisons(group))
        unchanged = choice.twins(choice.comparator)
        others = [name for name in choice.rows if name not in unchanged]
        if others and len(choice.twins(others[0])) < len(others):
            return None
        if others:
            found[group] = terms.strategy if terms.strategy in others else others[0]
    return {group: str(name) for group, name in found.items()}


def by_strategy(given: Mapping[str, str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for group, strategy in given.items():
        groups[strategy].append(group)
    return dict(sorted(groups.items(), key=lambda pair: -len(pair[1])))


def best_offers(terms: Terms) -> dict[str, str]:
    """For each group that can buy health, the strategy that sells it cheapest."""
    found = {}
    for group in terms.groups:
        rows = Choice(terms.subject.base_comparisons(group)).rows.items()
        prices = {name: row["icer"] for name, row in rows if row["verdict"] == "more_for_more"}
        if prices:
            found[group] = min(sorted(prices), key=prices.__getitem__)
    return found


def offer_label(terms: Terms, strategy: str) -> str:
    """What a group gets, where `only_offers` holds."""
    if offer := terms.model.scenario.presentation.offer:
        return printable(offer)
    return (
        terms.label.of("strategy", strategy)
        if len(terms.model.strategies) == 2
        else say("scale_up.the_change")
    )
