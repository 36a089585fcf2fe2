"""The tables of any base case: strategies in order of cost, and outcomes side by side."""

import math
from collections.abc import Iterable, Sequence

from core.results import Row
from core.scenario.dimensions import OVERALL
from reports.analyses.shared.against import Against
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.offers import only_offers
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.subject import Elements
from reports.words.catalogue import say
from reports.words.labels import printable
from reports.words.measures import measure_of
from reports.words.numbers import full, percent, short, signed

MOST_COLUMNS = 4
VERDICTS = {
    "comparator": "Comparator",
    "equal": "The same",
    "dominant": "Dominant",
    "dominated": "Dominated",
    "extended": "Extendedly dominated",
}


def number(value: float | None) -> str:
    return "" if value is None else full(value)


def change(value: float | None) -> str:
    return "" if value is None else signed(value, number(value))


def span(ends: Sequence[float] | None) -> str:
    if not ends or short(ends[0]) == short(ends[1]):
        return ""
    return say("range", low=short(ends[0]), high=short(ends[1]))


def headed(name: str, unit: str | None) -> str:
    return (
        f"{name} ({printable(unit)})" if unit and unit.casefold() not in name.casefold() else name
    )


def ratio_or_verdict(row: Row) -> str:
    if row["icer"] is None:
        return VERDICTS.get(row["verdict"], "")
    return full(row["icer"], 3) + (
        " (saved, for less health)" if row["verdict"] == "less_for_less" else ""
    )


def without_empty_columns(header: list[str], rows: list[list[str]], note: str = "") -> Table:
    kept = [at for at in range(len(header)) if not at or any(row[at] for row in rows)]
    return Table([header[at] for at in kept], [[row[at] for at in kept] for row in rows], note)


def strategies_table(terms: Terms, means: Choice | None = None) -> Table:
    """Fully incremental: with three or more, each is set against the one before it on the frontier."""
    choice, scale, subject = means or terms.choice, terms.subject.scale(), terms.subject
    chances = {row["strategy"]: row.get("probability") for row in subject.rows("comparisons")}
    is_stepwise = len(choice.rows) > 2 and terms.has_effect and not terms.is_of_a_future
    rows = []
    for name, row in choice.rows.items():
        totals = [
            None if row[column] is None else scale * row[column] for column in ("cost", "effect")
        ]
        if is_stepwise:
            steps, verdict = _step(terms, choice, name)
        else:
            is_own = name != choice.comparator
            steps = [choice.points[name].cost, choice.points[name].gain] if is_own else []
            verdict = ratio_or_verdict(row) if terms.has_effect else ""
        extra = [change(scale * each) for each in steps] or ["", ""]
        chance = "" if chances[name] is None else percent(chances[name] or 0)
        is_best = name == choice.best and len(choice.rows) > 1 and not terms.is_of_a_future
        rows.append(
            [
                terms.label.of("strategy", name),
                *map(number, totals),
                extra[0],
                extra[1] * terms.has_effect,
                verdict,
                chance,
                "Best" * is_best,
            ]
        )
    effect = terms.measure.counted
    header = [
        "Strategy",
        headed("Cost", terms.money.unit),
        effect[:1].upper() + effect[1:],
        headed("Extra cost", terms.money.unit),
        terms.measure.gain_heading,
        terms.ratio_unit,
        "Best in draws",
        "Choice",
    ]
    against = "the next cheaper efficient strategy" if is_stepwise else "the comparator"
    return without_empty_columns(
        header,
        rows,
        f"{'Means of the draws' if means else 'Base case'}, {terms.scope()}. Each step is against {against}.",
    )


def _step(terms: Terms, choice: Choice, name: str) -> tuple[list[float], str]:
    standing, first = choice.rows[name]["frontier"], choice.first_of(name)
    if standing != "efficient":
        return [], VERDICTS[standing]
    if first != name:
        return [], f"The same as {terms.label.of('strategy', first)}"
    if name == choice.frontier[0]:
        return [], "Cheapest"
    ours, before = (
        choice.points[name],
        choice.points[choice.frontier[choice.frontier.index(name) - 1]],
    )
    return [ours.cost - before.cost, ours.gain - before.gain], full(
        choice.rows[name]["frontier_icer"] or 0, 3
    )


def outcomes_table(terms: Terms) -> Table:
    """Those that have one figure."""
    subject = terms.subject
    lines = [
        (outcome_heading(terms, name), name, ())
        for name, outcome in terms.model.outcomes.items()
        if not outcome.by and subject.elements(name)
    ]
    return side_by_side(terms, "Outcome", lines)


def outcome_table(outcome: str, terms: Terms) -> Table:
    """With a row for each element that it keeps."""
    if not terms.subject.elements(outcome):  # an index has no row for `overall`
        groups = terms.model.outcomes[outcome].groups
        shown = terms.foremost(MOST_COLUMNS)
        rows = [
            [
                ", ".join([terms.label.of("group", group), *_names(terms, by)]),
                *(number(terms.subject.told(outcome, each, group, by)) for each in shown),
            ]
            for group in groups
            for by in terms.subject.elements(outcome, group)
        ]
        return Table(["Group", *(terms.label.of("strategy", each) for each in shown)], rows)
    lines = [
        (", ".join(_names(terms, by)) or terms.label.of("outcome", outcome), outcome, by)
        for by in terms.subject.elements(outcome)
        if not by
        or any(terms.subject.told(outcome, each, None, by) for each in terms.model.strategies)
    ]
    return side_by_side(terms, outcome_heading(terms, outcome), lines)


def groups_table(terms: Terms) -> Table:
    subject, rows = terms.subject, []
    offer = terms.model.scenario.presentation.offer if only_offers(terms) else None
    for group in _by_price(terms) if terms.strategy else ():
        choice, scale = Choice(subject.base_comparisons(group)), subject.scale(group)
        row, point = choice.rows[terms.strategy or ""], choice.points[terms.strategy or ""]
        best = terms.label.of("strategy", choice.best) if choice.best else ""
        if offer and group != OVERALL and choice.best not in (None, choice.comparator):
            best = printable(offer)
        gain = [change(scale * point.gain), ratio_or_verdict(row)] if terms.has_effect else ["", ""]
        rows.append([terms.label.of("group", group), change(scale * point.cost), *gain, best])
    header = [
        "Group",
        headed("Extra cost", terms.money.unit),
        terms.measure.gain_heading,
        terms.ratio_unit,
        "Best",
    ]
    return without_empty_columns(
        header, rows, f"{terms.name(terms.strategy)} against {terms.comparator}, {terms.scope()}."
    )


def _by_price(terms: Terms) -> list[str]:
    """Those that save money first, and the total last."""

    def price(group: str) -> tuple[bool, float]:
        row = Choice(terms.subject.base_comparisons(group)).rows[terms.strategy or ""]
        unpriced = -math.inf if row["verdict"] == "dominant" else math.inf
        return group not in terms.groups, row["icer"] if row["verdict"] == "more_for_more" and row[
            "icer"
        ] else unpriced

    return sorted(terms.comparison.groups, key=price)


def side_by_side(
    terms: Terms, first: str, lines: Iterable[tuple[str, str, Elements]], shown: Sequence[str] = ()
) -> Table:
    subject, shown, rows = terms.subject, shown or terms.foremost(MOST_COLUMNS), []
    against = terms.strategy and Against(terms, terms.strategy)
    for name, outcome, by in lines:
        figures = [subject.told(outcome, each, None, by) for each in shown]
        difference = against.difference(outcome, by) if against else None
        theirs = subject.told(outcome, subject.comparator, None, by)
        share = (
            signed(difference, percent(difference / abs(theirs)))
            if difference and theirs and theirs > 0
            else ""
        )
        interval = span(against.interval(outcome, by)) if against else ""
        rows.append([name, *map(number, figures), change(difference), share, interval])
    level = f"{percent(subject.analysis.get('level', 0))} interval"
    header = [
        first,
        *(terms.label.of("strategy", each) for each in shown),
        "Difference",
        "Change",
        level,
    ]
    note = f"Base case, {terms.scope()}."
    if against:
        note += f" The difference is {terms.name(terms.strategy)} less {terms.comparator}."
    if len(shown) < len(subject.strategies):
        note += " The workbook has the other strategies."
    return without_empty_columns(header, rows, note)


def outcome_heading(terms: Terms, outcome: str) -> str:
    label, unit = terms.label.of("outcome", outcome), terms.model.outcomes[outcome].record.unit
    if outcome in terms.model.scenario.presentation.per_person:
        return headed(label, f"{unit or ''} {say('scope.person')}".lstrip())
    if unit is None and terms.is_money(outcome):
        return headed(label, terms.money.unit)
    is_said = measure_of(
        terms.label, outcome
    ).many.casefold() in label.casefold() and not terms.is_money(outcome)
    return (
        label if is_said and terms.model.outcomes[outcome].record.additive else headed(label, unit)
    )


def _names(terms: Terms, by: Elements) -> list[str]:
    return [terms.label.of(*pair) for pair in by]
