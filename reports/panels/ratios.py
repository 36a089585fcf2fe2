"""A panel of ICERs: several costs against several effects, or each comparison in each group."""

from collections.abc import Mapping
from itertools import product

from core.scenario.presentation import Panel
from reports.analyses.shared.against import Against
from reports.analyses.shared.tables import VERDICTS, change, headed, outcome_heading
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.panels.outcomes import groups_of
from reports.words.catalogue import say
from reports.words.measures import measure_of, money_of
from reports.words.numbers import full


def ratios_table(panel: Panel, cases: Mapping[str, Terms]) -> Table:
    terms = next(iter(cases.values()))
    if terms.strategy is None:
        return Table([], [])
    against, label = Against(terms, terms.strategy), terms.label
    note = say("panels.ratios", strategy=terms.name(terms.strategy), comparator=terms.comparator)

    def cost_heading(cost: str) -> str:
        return headed(label.of("outcome", cost), money_of(terms.model, cost).unit)

    if panel.costs and panel.rows != "groups" and not panel.strategies:
        rows = [
            [
                outcome_heading(terms, effect),
                change(against.difference(effect)),
                *(_ratio(against, cost, effect, None) for cost in panel.costs),
            ]
            for effect in panel.outcomes
        ]
        return Table(
            [
                "For each one gained or averted",
                f"Difference, {terms.scope()}",
                *map(cost_heading, panel.costs),
            ],
            rows,
            note,
        )
    records = {name: each.record for name, each in terms.model.comparisons.items()}
    pairs = {
        say("nouns.ratio", money=cost_heading(cost), each=measure_of(label, effect).each): (
            cost,
            effect,
        )
        for cost, effect in product(panel.costs, panel.outcomes)
    } or {
        _comparison_heading(terms, name): (
            each.cost,
            each.effect,
        )
        for name, each in records.items()
        if each.effect and each.comparator == terms.subject.comparator
    }
    if panel.strategies:
        rows = [
            [
                label.of("strategy", each),
                *(_ratio(Against(terms, each), *pair, None) for pair in pairs.values()),
            ]
            for each in panel.strategies
        ]
        return Table(
            ["Strategy", *pairs], rows, say("panels.each_ratio", comparator=terms.comparator)
        )
    groups = groups_of(terms) if panel.rows == "groups" else [terms.subject.group]
    rows = [
        [label.of("group", group), *(_ratio(against, *pair, group) for pair in pairs.values())]
        for group in groups
    ]
    return Table(["Group", *pairs], rows, note)


def _comparison_heading(terms: Terms, name: str) -> str:
    record, label = terms.model.comparisons[name].record, terms.label.of("comparison", name)
    money = money_of(terms.model, record.cost)
    if " per " in label:
        return headed(label, money.unit)
    return headed(
        label,
        say(
            "nouns.ratio",
            money=money.heading,
            each=measure_of(terms.label, record.effect or "").each,
        ),
    )


def _ratio(against: Against, cost: str, effect: str, group: str | None) -> str:
    """A negative one is printed, as papers do, but never without saying what it means."""
    spent, changed = (against.difference(name, group=group) or 0 for name in (cost, effect))
    gain = -changed if against.terms.model.outcomes[effect].record.better == "lower" else changed
    if not gain:
        return "No gain"
    if gain < 0:
        return (
            f"{full(spent / gain, 3)} (saved, for less health)"
            if spent < 0
            else VERDICTS["dominated"]
        )
    return full(spent / gain, 3) + " (saves money)" * (spent < 0)
