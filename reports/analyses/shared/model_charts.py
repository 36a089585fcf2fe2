"""Charts of an outcome, and of a grid of inputs."""

from itertools import islice, product

from reports.analyses.shared.against import Against
from reports.analyses.shared.rankings import MOST_BARS, both_ends
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import (
    Heading,
    Spec,
)
from reports.charts.tiles import heat_chart
from reports.subject import Elements
from reports.words.catalogue import say
from reports.words.labels import printable, quoted
from reports.words.numbers import in_unit, short, signed

MOST_TILES = 400


def outcome_chart(outcome: str, terms: Terms, width: int) -> Spec:
    """Its level under each strategy."""
    subject, label = terms.subject, terms.label
    groups = [subject.group] if subject.elements(outcome) else terms.model.outcomes[outcome].groups
    places = [(group, by) for group in groups for by in subject.elements(outcome, group)]
    shown = terms.foremost(8 if len(places) == 1 else 3)

    def bar(strategy: str, group: str, by: Elements) -> Bar:
        value = subject.told(outcome, strategy, group, by)
        return Bar(value, "" if value is None else short(value), terms.colour(strategy))

    if len(places) == 1:
        lines = [Line(label.of("strategy", each), [bar(each, *places[0])]) for each in shown]
    else:
        lines = [
            Line(
                ", ".join(
                    [
                        *[label.of("group", group)] * (len(groups) > 1),
                        *(label.of(*pair) for pair in by),
                    ]
                ),
                [bar(each, group, by) for each in shown],
            )
            for group, by in places
        ]
        lines = [line for line in lines if any(each.value for each in line.bars)] or lines
    lines.sort(key=lambda line: -max(each.value or 0 for each in line.bars))
    is_level = len({each.text for line in lines for each in line.bars}) == 1
    name = quoted(lines[0].name) if len(places) == 1 else lines[0].name
    title = say(
        "charts.level" if is_level else "charts.highest",
        outcome=label.of("outcome", outcome),
        name=name,
        value=lines[0].bars[0].text,
    )
    if len(places) == 1 and len(shown) == 2 and terms.strategy and not is_level:
        ours, theirs = (bar(each, *places[0]).text for each in (terms.strategy, subject.comparator))
        title = say(
            "charts.versus",
            outcome=label.of("outcome", outcome),
            ours=ours,
            theirs=theirs,
            strategy=terms.name(terms.strategy),
            comparator=terms.comparator,
        )
    lines, note = both_ends(lines, MOST_BARS // 2 + 4)
    key = (
        [(label.of("strategy", each), terms.colour(each)) for each in shown]
        if len(places) > 1
        else []
    )
    return bar_chart(Heading(title, _measured(terms, outcome), note), lines, width, key=key)


def change_chart(outcome: str, terms: Terms, width: int) -> Spec:
    """What the strategy in question changes, element by element."""
    if terms.strategy is None or not terms.subject.elements(outcome):
        return outcome_chart(outcome, terms, width)
    against = Against(terms, terms.strategy)
    changes = {
        ", ".join(terms.label.of(*pair) for pair in by): change
        for by in terms.subject.elements(outcome)
        if (change := against.difference(outcome, by))
    }
    slots = {"strategy": terms.name(terms.strategy), "comparator": terms.comparator}
    subtitle = say(
        "charts.change_subtitle",
        outcome=terms.label.of("outcome", outcome),
        scope=terms.scope(totals=terms.subject.is_total(outcome)),
        **slots,
    )
    if not changes:
        return bar_chart(Heading(say("charts.no_change", **slots), subtitle), [], width)
    largest = max(changes, key=lambda name: abs(changes[name]))
    is_most = len(changes) > 1 and 2 * abs(changes[largest]) > sum(map(abs, changes.values()))
    title = say(
        "charts.most_of_change" if is_most else "charts.largest_change", element=quoted(largest)
    )
    ordered = sorted(changes.items(), key=lambda pair: -pair[1])
    lines, note = both_ends(
        [
            Line(name, [Bar(value, signed(value), terms.colour(terms.strategy))])
            for name, value in ordered
        ],
        14,
    )
    about = printable(terms.model.outcomes[outcome].record.description or "")
    return bar_chart(Heading(title, subtitle, f"{note} {about}".strip()), lines, width)


def map_chart(name: str, terms: Terms, width: int) -> Spec:
    parameter, shown = terms.model.inputs.parameters[name], terms.foremost(2)
    by, cells = parameter.grid.by, {}
    wanted = [
        [
            at
            for at, each in enumerate(dimension.names)
            if dimension.name != "strategy" or each in shown
        ]
        for dimension in by
    ]
    for position in islice(product(*wanted), MOST_TILES):
        first, *rest = [
            terms.label.of(each.name, each.names[at]) for each, at in zip(by, position, strict=True)
        ] or [""]
        cell = parameter.cells[
            parameter.owners[
                tuple(at % size for at, size in zip(position, parameter.owners.shape, strict=True))
            ]
        ]
        cells[first, ", ".join(rest)] = (
            cell.value,
            in_unit(cell.value, parameter.unit_of(cell), digits=3),
        )
    low, high = (end(cells.values())[1] for end in (min, max))
    title = say(
        "charts.map_level" if low == high else "charts.map",
        input=terms.input_name(name),
        low=low,
        high=high,
    )
    return heat_chart(
        Heading(title, note=f"The first {MOST_TILES} are drawn." * (len(cells) == MOST_TILES)),
        cells,
        width,
    )


def _measured(terms: Terms, outcome: str) -> str:
    record = terms.model.outcomes[outcome].record
    text = printable(
        ", ".join(filter(None, [record.unit, terms.scope() if record.additive else ""]))
    )
    return text[:1].upper() + text[1:]
