"""A panel of outcomes: as rows with their differences, or as columns against groups or elements."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from core.scenario.dimensions import OVERALL
from core.scenario.presentation import Panel
from core.scenario.units import is_share
from reports.analyses.shared.against import Against
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import (
    number,
    outcome_heading,
    span,
    without_empty_columns,
)
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import SHADES, Heading, Spec, message
from reports.subject import Elements
from reports.words.catalogue import say
from reports.words.labels import printable, quoted, words
from reports.words.numbers import in_unit, percent, short, signed

FEW = 5
"""So few groups keep their own order, which may be that of wealth."""

Cases = Mapping[str, Terms]


@dataclass(frozen=True)
class Place:
    """One outcome's figure under each strategy."""

    terms: Terms
    outcome: str
    group: str | None
    by: Elements
    per: int | None

    def level(self, strategy: str) -> float | None:
        subject = self.terms.subject
        if self.per is None or not self.terms.model.outcomes[self.outcome].record.additive:
            return subject.told(self.outcome, strategy, self.group, self.by)
        value = subject.base_value(self.outcome, strategy, self.group, self.by)
        return None if value is None else value * self.per

    def figure(self, strategy: str, show: str) -> float | None:
        ours, theirs = self.level(strategy), self.level(self.terms.subject.comparator)
        if show == "level" or ours is None or theirs is None:
            return ours
        difference = 0.0 if abs(ours - theirs) <= 1e-12 * abs(theirs) else ours - theirs
        return difference if show == "difference" else difference / abs(theirs) if theirs else None

    def text(self, strategy: str, show: str, *, briefly: bool = False) -> str:
        value, unit = (
            self.figure(strategy, show),
            self.terms.model.outcomes[self.outcome].record.unit,
        )
        if value is None:
            return ""
        if show == "percent":
            return signed(value, percent(value))
        if is_share(unit):
            return (
                in_unit(value, unit, digits=None)
                if show == "level"
                else say("panels.points", points=signed(100 * value))
            )
        text = short(value) if briefly else number(value)
        return text if show == "level" else signed(value, text)


@dataclass(frozen=True)
class Layout:
    """Each row has a place for each of the `columns`."""

    columns: list[str]
    rows: dict[str, list[Place]]


def _layout(panel: Panel, cases: Cases) -> Layout:
    first = next(iter(cases.values()))
    label, pairs = first.label, list(product(cases.items(), panel.outcomes))

    def named(*parts: str) -> str:
        return ", ".join(filter(None, parts))

    def elements(by: Elements) -> list[str]:
        return [label.of(*pair) for pair in by]

    if panel.rows == "outcomes":
        rows = {
            named(
                case,
                *(
                    elements(by)
                    or [outcome_heading(terms, name)] * (len(panel.outcomes) > 1 or not case)
                ),
            ): [Place(terms, name, None, by, panel.per)]
            for (case, terms), name in pairs
            for by in terms.subject.elements(name)
        }
        return Layout([""], rows)
    groups: Sequence[str | None] = groups_of(first) if panel.rows == "groups" else [None]
    rows = {
        named(label.of("group", group) if group else "", *elements(by)): [
            Place(terms, name, group, by, panel.per) for (_, terms), name in pairs
        ]
        for group in groups
        for by in first.subject.elements(panel.outcomes[0], group)
    }
    return Layout(
        [
            named(case * (len(cases) > 1), outcome_heading(terms, name) * (len(panel.outcomes) > 1))
            for (case, terms), name in pairs
        ],
        rows,
    )


def groups_of(terms: Terms) -> list[str]:
    """With their total last, unless that would repeat one of them."""
    has_total = len(terms.model.dimensions["group"].summed) > 1
    return [each for each in terms.model.groups if each != OVERALL or has_total] or [OVERALL]


def _strategies(panel: Panel, terms: Terms, show: str) -> list[str]:
    pair = [terms.subject.comparator] * (show == "level" or not terms.strategy)
    return panel.strategies or [*pair, *filter(None, [terms.strategy])]


def outcomes_table(panel: Panel, cases: Cases) -> Table:
    terms = next(iter(cases.values()))
    if not panel.outcomes:
        return Table([], [])
    layout, label = _layout(panel, cases), terms.label
    is_whole = len(layout.columns) == 1 and not panel.strategies and terms.strategy is not None
    strategies = _strategies(panel, terms, "level" if is_whole else panel.show)
    columns = [
        (
            ", ".join(filter(None, [name, label.of("strategy", each) * (len(strategies) > 1)]))
            or panel.title,
            at,
            each,
            "level" if is_whole else panel.show,
        )
        for (at, name), each in product(enumerate(layout.columns), strategies)
    ]
    if is_whole:
        columns += [
            ("Difference", 0, strategies[-1], "difference"),
            ("Change", 0, strategies[-1], "percent"),
        ]
    rows = [
        [
            name,
            *(places[at].text(each, show) for _, at, each, show in columns),
            _interval(places[0]) * is_whole,
        ]
        for name, places in layout.rows.items()
        if any(place.level(each) for place in places for each in terms.model.strategies)
        or panel.rows == "groups"
    ]
    if panel.spread and panel.rows == "groups":
        inside = [places for places in layout.rows.values() if places[0].group in terms.groups]
        figures = [
            [places[at].figure(each, show) or 0 for places in inside] if show != "percent" else []
            for _, at, each, show in columns
        ]
        rows += _spread(figures)
    level = f"{percent(terms.subject.analysis.get('level', 0))} interval"
    first = {
        "groups": "Group",
        "elements": words(
            "_and_".join(each.name for each in terms.model.outcomes[panel.outcomes[0]].by)
        ),
        "outcomes": "Outcome",
    }[panel.rows]
    return without_empty_columns(
        [first, *(each[0] for each in columns), level],
        rows,
        f"{_measured(panel, terms, 'difference' if is_whole else panel.show)}.",
    )


def _interval(place: Place) -> str:
    if place.per is not None or place.terms.strategy is None:
        return ""
    return span(
        Against(place.terms, place.terms.strategy).interval(place.outcome, place.by, place.group)
    )


def _spread(columns: Sequence[Sequence[float]]) -> Iterator[list[str]]:
    yield [
        "Highest less lowest",
        *(number(max(each) - min(each)) if each else "" for each in columns),
        "",
    ]
    yield [
        "Standard deviation",
        *(number(statistics.pstdev(each)) if each else "" for each in columns),
        "",
    ]


def _measured(panel: Panel, terms: Terms, show: str) -> str:
    """The unit, for how many people, and against what."""
    records = [terms.model.outcomes[name].record for name in panel.outcomes]
    units = {
        each.unit or terms.money.unit * terms.is_money(name)
        for name, each in zip(panel.outcomes, records, strict=True)
    }
    unit = units.pop() if len(units) == 1 and panel.show != "percent" else None
    scope = (
        terms.scope()
        if panel.per is None
        else terms.scope(totals=False)
        if panel.per == 1
        else say("panels.per", count=panel.per)
    )
    parts = [
        None if is_share(unit) else unit,
        scope if any(each.additive for each in records) else None,
    ]
    if show != "level" and terms.strategy:
        parts.append(
            say(
                "basis.compared",
                strategy=terms.names(_strategies(panel, terms, show)),
                comparator=terms.comparator,
            )
        )
    elif (
        len(panel.strategies) == 1
        and not panel.if_unedited
        and any(each.additive for each in records)
    ):
        parts.append(say("panels.under", strategy=terms.name(panel.strategies[0])))
    text = "; ".join(filter(None, parts)) or "Base case"
    return printable(text[:1].upper() + text[1:])


def outcomes_chart(panel: Panel, cases: Cases, width: int) -> Spec:
    terms = next(iter(cases.values()))
    layout = _layout(panel, cases) if panel.outcomes else Layout([], {})
    strategies = _strategies(panel, terms, panel.show)
    series = list(product(enumerate(layout.columns), strategies))[: len(SHADES)]
    is_by_strategy = len(layout.columns) == 1
    colours = [
        terms.colour(each) if is_by_strategy else shade
        for (_, each), shade in zip(series, SHADES, strict=False)
    ]
    is_a_sum = panel.show != "percent" and panel.per is None  # which would dwarf its parts
    lines = [
        Line(
            name,
            [
                Bar(
                    places[at].figure(each, panel.show),
                    places[at].text(each, panel.show, briefly=True),
                    colour,
                )
                for ((at, _), each), colour in zip(series, colours, strict=True)
            ],
        )
        for name, places in layout.rows.items()
        if not (is_a_sum and places[0].group and places[0].group not in terms.groups)
    ]
    lines = [
        line for line in lines if any(bar.value for bar in line.bars) or panel.rows == "groups"
    ]
    if not any(bar.value for line in lines for bar in line.bars):
        return message(say("panels.nothing"), width)
    name, largest = max(
        ((line.name, bar) for line in lines for bar in line.bars),
        key=lambda pair: abs(pair[1].value or 0),
    )
    if panel.rows != "elements" and not (panel.rows == "groups" and len(lines) <= FEW):
        lines.sort(key=lambda line: -abs(line.bars[-1].value or 0))
    lines, note = both_ends(lines)
    names = (
        ", ".join(filter(None, [column, terms.label.of("strategy", each) * (len(strategies) > 1)]))
        for (_, column), each in series
    )
    key = list(zip(names, colours, strict=True)) if len(series) > 1 else []
    title = say(
        "panels.highest" if panel.show == "level" else "panels.largest",
        name=quoted(name),
        text=largest.text,
        title=printable(panel.title),
    )
    if (
        panel.show == "level"
        and panel.rows == "outcomes"
        and not panel.strategies
        and terms.strategy
    ):
        title = _largest_change(layout, terms.strategy) or title
    return bar_chart(
        Heading(
            title,
            f"{printable(panel.title)}. " * (not title.startswith(panel.title))
            + _measured(panel, terms, panel.show),
            note,
        ),
        lines,
        width,
        key=key,
    )


def _largest_change(layout: Layout, strategy: str) -> str | None:
    """In proportion, as the levels of different outcomes say little beside each other."""
    name, (place,) = max(
        layout.rows.items(), key=lambda row: abs(row[1][0].figure(strategy, "percent") or 0)
    )
    if not place.figure(strategy, "percent"):
        return None
    return say("panels.largest", name=quoted(name), text=place.text(strategy, "percent"))
