"""Can we afford it? The extra spending in each year."""

import re
from collections.abc import Iterator

from core.analyses.budget.entrants import entrants
from core.evaluation.outcomes import base_case
from core.evaluation.populations import is_one_population
from core.model.model import Model
from core.results import Row
from core.scenario.dimensions import OVERALL
from reports.analyses.shared.against import change_label, spending_label
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import change, headed, number, span, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, KeyFigure, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import Heading, Spec
from reports.words.catalogue import say
from reports.words.measures import Money, money_of
from reports.words.numbers import percent, short, signed

MOST_OTHERS = 3
UNTIMED = ".* has no timing, so the budget "


def _years(terms: Terms, strategy: str | None = None) -> list[Row]:
    return terms.subject.rows(
        "budget", strategy=strategy or terms.strategy or terms.subject.comparator
    )


def _money(terms: Terms) -> Money:
    return money_of(terms.model, terms.subject.analysis["outcome"])


def _impact(row: Row) -> float:
    return 0.0 if abs(row["impact"]) <= 1e-12 * abs(row["cost"]) else float(row["impact"])


def _interval(row: Row) -> tuple[float, float] | None:
    return (
        None
        if row.get("impact_low") in (None, row.get("impact_high"))
        else (row["impact_low"], row["impact_high"])
    )


def finding(terms: Terms) -> Finding:
    rows, money = _years(terms), _money(terms)
    time, impacts = say("nouns.years", count=len(rows)), list(map(_impact, rows))
    total = sum(impacts)
    decision = {"total": total, "strategy": terms.strategy}
    if terms.strategy is None:
        first = say(
            "budget.alone",
            where=terms.where,
            strategy=terms.comparator,
            total=money(sum(row["cost"] for row in rows)),
            time=time,
        )
        return Finding([first], [], decision)
    sentences = [
        _in_all(terms, impacts),
        say("budget.span", time=time, comparator=terms.comparator),
    ]
    is_untimed = any(re.match(UNTIMED, each) for each in terms.subject.result["warnings"])
    peak = max(range(len(rows)), key=impacts.__getitem__)
    if (
        terms.is_money(terms.subject.analysis["outcome"])
        and impacts[peak] > 0
        and short(impacts[peak]) not in (short(impacts[0]), short(impacts[-1]))
    ):
        sentences.append(say("budget.peak", year=peak + 1, amount=money(impacts[peak])))
    return Finding(
        [*sentences, *_assumptions(terms), *_others(terms)],
        list(_figures(terms, rows, time)),
        decision,
        [say("budget.untimed")]
        * (is_untimed and terms.model.scenario.presentation.period != "a year"),
    )


def _in_all(terms: Terms, impacts: list[float]) -> str:
    money, first, last, total = _money(terms), impacts[0], impacts[-1], sum(impacts)
    slots = {"where": terms.where, "strategy": terms.name(terms.strategy)}
    if not any(impacts):
        return say("budget.nothing", **slots)
    if not terms.is_money(outcome := terms.subject.analysis["outcome"]):
        amounts = {
            name: signed(each)
            for name, each in (("first", first), ("last", last), ("total", total))
        }
        return say(
            "budget.not_money", outcome=terms.label.quoted("outcome", outcome), **amounts, **slots
        )
    if not (min(first, last, total) > 0 or max(first, last, total) < 0):
        return say(
            "budget.mixed",
            **slots,
            **{
                name: signed(each, money(each))
                for name, each in (("first", first), ("last", last), ("total", total))
            },
        )
    shape = "_once" if len(impacts) == 1 else "_flat" if len(set(map(short, impacts))) == 1 else ""
    key = f"budget.{'costs' if total > 0 else 'saves'}{shape}"
    return say(
        key, first=money(abs(first)), last=money(abs(last)), total=money(abs(total)), **slots
    )


def _assumptions(terms: Terms) -> Iterator[str]:
    options = terms.subject.analysis
    people = base_case(terms.model).population
    joining = entrants(
        terms.model,
        people,
        options["entrants"],
        terms.model.strategies.index(terms.subject.comparator),
        options["years"],
    )
    groups, group = terms.model.dimensions["group"], terms.subject.group
    places = list(groups.summed) if group == OVERALL else [groups.names.index(group)]
    yearly = joining[terms.model.strategies.index(terms.subject.comparator), places, :, 0].sum(
        axis=0
    )
    first, last = float(yearly[0]), float(yearly[-1])
    if options["entrants"] is None and is_one_population(terms.model):
        yield (
            say("budget.one_population", people=short(first))
            if first > 1
            else say("budget.each_person")
        )
    elif options.get("entering") == "once":
        yield say("budget.once", people=short(first)) if first != 1 else say("budget.each_person")
    elif (
        options["entrants"] is None
        and terms.model.scenario.population == 1
        and not terms.model.scenario.groups
    ):
        yield say("budget.for_one")
    else:
        kind = (
            "entrants" if terms.model.cohort else "people"
        )  # formulas carry no cost into later years
        yield say(
            f"budget.{kind}" if short(first) != short(last) else f"budget.{kind}_flat",
            first=short(first),
            last=short(last),
        )
    uptake = options["uptake"] if isinstance(options["uptake"], list) else [options["uptake"]]
    if set(uptake) != {1}:
        yield say(
            "budget.uptake" if len(set(uptake)) > 1 else "budget.uptake_flat",
            first=percent(uptake[0]),
            last=percent(uptake[-1]),
        )


def _others(terms: Terms) -> Iterator[str]:
    others = [
        each
        for each in terms.foremost(MOST_OTHERS + 2)
        if each not in (terms.strategy, terms.subject.comparator)
    ]
    for name in (
        ()
        if terms.subject.view.get("strategy")
        or not terms.is_money(terms.subject.analysis["outcome"])
        else others
    ):
        if total := sum(map(_impact, _years(terms, name))):
            yield say(
                "budget.other_costs" if total > 0 else "budget.other_saves",
                strategy=terms.name(name),
                total=_money(terms)(abs(total)),
            )


def _label(terms: Terms, change: float) -> str:
    outcome = terms.subject.analysis["outcome"]
    return (
        spending_label(_money(terms), change)
        if terms.is_money(outcome)
        else change_label(terms, outcome, change)
    )


def _figures(terms: Terms, rows: list[Row], time: str) -> Iterator[KeyFigure]:
    for row in (rows[0], rows[-1]) if len(rows) > 1 else rows:
        impact, ends = _impact(row), _interval(row)
        label = say("budget.in_year", label=_label(terms, impact), year=row["year"])
        yield figure(label, abs(impact), ends and [-end if impact < 0 else end for end in ends])
    if len(rows) > 1:
        total = sum(map(_impact, rows))
        yield figure(say("budget.in_all", label=_label(terms, total), time=time), abs(total))


def budget_chart(terms: Terms, width: int) -> Spec:
    rows, money = _years(terms), _money(terms)
    colour = terms.colour(terms.strategy or terms.subject.comparator)
    lines, note = both_ends(
        [
            Line(
                f"Year {row['year']}",
                [Bar(_impact(row), signed(_impact(row)), colour, _interval(row))],
            )
            for row in rows
        ]
    )
    most = max(rows, key=lambda row: abs(_impact(row)))
    amount = _impact(most)
    if not terms.is_money(terms.subject.analysis["outcome"]):
        title = say(
            "budget.title_not_money", amount=signed(amount, money(amount)), year=most["year"]
        )
    elif len({short(_impact(row)) for row in rows}) == 1:
        title = say("budget.title_flat", amount=signed(amount, money(amount)))
    else:
        key = "saves" if amount < 0 else "rises" if most is rows[-1] else "peaks"
        title = say(f"budget.title_{key}", amount=money(abs(amount)), year=most["year"])
    subtitle = say(
        "budget.subtitle",
        money=money.heading,
        strategy=terms.name(terms.strategy or terms.subject.comparator),
        comparator=terms.comparator,
    )
    return bar_chart(
        Heading(
            title,
            subtitle,
            note or "Lines span the intervals of the draws." * any(map(_interval, rows)),
        ),
        lines,
        width,
    )


def budget_table(terms: Terms) -> Table:
    ours, theirs, unit = _years(terms), _years(terms, terms.subject.comparator), _money(terms).unit
    rows = [
        [
            f"Year {row['year']}",
            number(other["cost"]),
            number(row["cost"]),
            change(_impact(row)),
            span(_interval(row)),
        ]
        for row, other in zip(ours, theirs, strict=True)
    ]
    rows.append(
        [
            "In all",
            *(number(sum(row["cost"] for row in each)) for each in (theirs, ours)),
            change(sum(map(_impact, ours))),
            "",
        ]
    )
    names = (
        terms.label.of("strategy", each)
        for each in (terms.subject.comparator, terms.strategy or terms.subject.comparator)
    )
    header = [
        "Year",
        *(headed(name, unit) for name in names),
        headed("Extra spending", unit),
        f"{percent(terms.subject.analysis.get('level', 0))} interval",
    ]
    return without_empty_columns(header, rows)


def by_strategy_table(terms: Terms) -> Table:
    impacts = {
        name: list(map(_impact, _years(terms, name)))
        for name in terms.subject.strategies
        if name != terms.subject.comparator
    }
    rows = [
        [terms.label.of("strategy", name), *map(change, (each[0], each[-1], sum(each)))]
        for name, each in sorted(impacts.items(), key=lambda pair: sum(pair[1]))
    ]
    return Table(
        ["Strategy", "First year", "Last year", "In all"],
        rows,
        f"{headed('Extra spending', _money(terms).unit)} against {terms.comparator}.",
    )


def by_group_table(terms: Terms) -> Table:
    rows = []
    for group in terms.groups:
        impacts = list(map(_impact, terms.subject.rows("budget", group, strategy=terms.strategy)))
        rows.append(
            (
                sum(impacts),
                [
                    terms.label.of("group", group),
                    *map(change, (impacts[0], impacts[-1], sum(impacts))),
                ],
            )
        )
    header = ["Group", "First year", "Last year", "In all"]
    return Table(
        header,
        [row for _, row in sorted(rows, reverse=True)],
        f"{headed('Extra spending', _money(terms).unit)} under {terms.name(terms.strategy)}.",
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "budget": Exhibit("Budget impact by year", budget_chart, budget_table),
        "by_strategy": Exhibit(
            "Budget impact by strategy",
            table=by_strategy_table,
            is_shown=lambda terms: len(terms.subject.strategies) > 2,
        ),
        "by_group": Exhibit(
            "Budget impact by group",
            table=by_group_table,
            is_shown=lambda terms: len(terms.groups) > 1 and terms.strategy is not None,
        ),
        **behind_the_answer(model),
    }


TELLING = Telling(finding=finding, exhibits=exhibits, findings_among_warnings=UNTIMED)
