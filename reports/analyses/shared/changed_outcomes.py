"""What does it change? The outcomes of one strategy against the comparator's, with no verdict."""

from collections import defaultdict

from core.scenario.units import is_share
from reports.analyses.shared.against import Against, key_outcomes, verb_and_amount
from reports.analyses.shared.best import base_case_figures, base_case_sentences
from reports.analyses.shared.tables import outcomes_table
from reports.analyses.shared.telling import Exhibit, Finding
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import Heading, Spec, message
from reports.words.catalogue import listed, say
from reports.words.numbers import percent, signed

MOST_TOLD, MOST_DRAWN = 3, 12


def main_outcomes(terms: Terms) -> list[str]:
    """Those with one figure that say most: the scenario's key ones, or else its first."""
    record = terms.subject.comparison and terms.subject.comparison.record
    effect, cost = (record.effect, record.cost) if record else (None, None)
    named = terms.model.scenario.presentation.key_outcomes
    others = [name for name in terms.model.outcomes if not (cost and terms.is_money(name))]
    wanted = [*key_outcomes(terms), effect] if named else [effect, *others]
    found = [name for name in _with_one_figure(terms, wanted) if name != cost]
    return [*found[: MOST_TOLD + 1], *_with_one_figure(terms, [cost])]


def finding(terms: Terms) -> Finding:
    if terms.strategy is None:
        return Finding(base_case_sentences(terms), base_case_figures(terms))
    against, names = Against(terms, terms.strategy), main_outcomes(terms)
    amounts = defaultdict(list)
    for name in [each for each in names if _is_a_count(terms, each)][:MOST_TOLD]:
        if change := against.difference(name):
            verb, amount = verb_and_amount(terms, name, change)
            amounts[verb].append(amount)
    slots = {"strategy": terms.name(terms.strategy), "comparator": terms.comparator}
    sentences = [
        say(f"besides.{verb}", amounts=listed(some), again=terms.scope_again())
        if at
        else say(
            f"outcomes.{verb}",
            where=terms.where,
            amounts=listed(some),
            scope=terms.scope(),
            **slots,
        )
        for at, (verb, some) in enumerate(amounts.items())
    ]
    figures = [each for name in names if (each := against.figure(name))]
    if not sentences:
        return Finding(
            against.sentences(terms.where)
            if terms.subject.comparison
            else base_case_sentences(terms),
            figures,
        )
    return Finding([*sentences, *against.spending()], figures)


def _with_one_figure(terms: Terms, names: list[str | None]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name and terms.subject.elements(name) == [()]]


def _is_a_count(terms: Terms, name: str) -> bool:
    """One that is told on the answer's own scale: in total, or per person."""
    record, subject = terms.model.outcomes[name].record, terms.subject
    is_counted = record.additive and not (is_share(record.unit) or terms.is_money(name))
    return is_counted and subject.is_total(name) == subject.in_totals


def _shares(terms: Terms) -> dict[str, float]:
    """Each outcome's change as a share of the comparator's figure, where that is above 0."""
    if terms.strategy is None:
        return {}
    against, subject, found = Against(terms, terms.strategy), terms.subject, {}
    summed = (name for name, each in terms.model.outcomes.items() if each.record.additive)
    for name in _with_one_figure(terms, [*main_outcomes(terms), *summed]):
        change, theirs = against.difference(name), subject.told(name, subject.comparator)
        if change and theirs and theirs > 0:
            found[name] = change / theirs
    return found


def changes_chart(terms: Terms, width: int) -> Spec:
    shares = _shares(terms)
    if not shares:
        return message(say("nothing_to_draw"), width)
    names, colour = list(shares)[:MOST_DRAWN], terms.colour(terms.strategy or "")
    lines = [
        Line(
            terms.label.of("outcome", name),
            [Bar(shares[name], signed(shares[name], percent(shares[name])), colour)],
        )
        for name in sorted(names, key=lambda name: -shares[name])
    ]
    first = shares[names[0]]
    heading = Heading(
        say(
            "outcomes.rises" if first > 0 else "outcomes.falls",
            outcome=terms.label.quoted("outcome", names[0]),
            share=percent(abs(first)),
        ),
        say("outcomes.subtitle", strategy=terms.name(terms.strategy), comparator=terms.comparator),
        say("charts.first_of", shown=MOST_DRAWN, all=len(shares)) * (len(shares) > MOST_DRAWN),
    )
    return bar_chart(heading, lines, width)


def is_charted(terms: Terms) -> bool:
    return terms.subject.is_about_outcomes and bool(_shares(terms))


CHANGES = Exhibit("The change in each outcome", changes_chart, outcomes_table, is_shown=is_charted)
