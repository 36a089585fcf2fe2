"""Charts of the model itself: an outcome, a grid of inputs, the cohort over time, and its structure."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, product

from core.doubts.deaths import states_of_death
from core.dynamics.chain import Chain
from reports.analyses.shared.against import Against
from reports.analyses.shared.rankings import MOST_BARS, both_ends
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import (
    INK,
    SHADES,
    Axis,
    Frame,
    Heading,
    Spec,
    message,
)
from reports.charts.lines import Series, draw_lines, line_chart
from reports.charts.networks import Branch, flow_chart, tree_chart
from reports.charts.tiles import heat_chart
from reports.subject import Elements
from reports.words.catalogue import listed, say
from reports.words.labels import printable, quoted
from reports.words.numbers import in_unit, percent, short, signed

MOST_LINES, MOST_POINTS, MOST_TILES = 6, 150, 400
FEW_STATES, MOST_STATES, MOST_BRANCHES = 4, 24, 60
SHARE = Axis(show=percent)

Trace = dict[str, list[float]]
"""By state, the share of the cohort in each cycle."""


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
    return bar_chart(Heading(title, subtitle, note), lines, width)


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


def survival_differs(terms: Terms) -> bool:
    """One curve for all would belie the deaths averted, in a model that counts those apart."""
    assert terms.model.cohort
    dead = states_of_death(terms.model.cohort.chain)
    traces = [_trace(terms, each) for each in terms.foremost(MOST_LINES)]
    return len(traces) == 1 or any(
        each[state] != traces[0][state] for each in traces for state in dead
    )


def survival_chart(terms: Terms, width: int) -> Spec:
    assert terms.model.cohort
    dead, shown = states_of_death(terms.model.cohort.chain), terms.foremost(MOST_LINES)
    curves: dict[tuple[float, ...], list[str]] = defaultdict(list)
    for strategy in shown:
        shares = _trace(terms, strategy)
        curves[
            tuple(
                round(1 - sum(each), 12)
                for each in zip(*(shares[state] for state in dead), strict=True)
            )
        ].append(strategy)
    series = [
        Series(
            " = ".join(terms.label.of("strategy", each) for each in names),
            terms.colour(
                terms.strategy
                if terms.strategy in names and terms.subject.comparator not in names
                else names[0]
            ),
            _over_time(terms, alive),
        )
        for alive, names in curves.items()
    ]
    ours, theirs = (
        next(alive for alive, names in curves.items() if each in names)
        for each in (terms.strategy or shown[0], terms.subject.comparator)
    )
    at = max(
        range(len(ours)),
        key=lambda cycle: (round(abs(ours[cycle] - theirs[cycle]), 6), -abs(ours[cycle] - 0.5)),
    )
    slots = {
        "year": short(at * _cycle_years(terms)),
        "share": percent(ours[at]),
        "other": percent(theirs[at]),
    }
    is_alike = all(percent(alive[at]) == slots["share"] for alive in curves)
    title = say(
        "charts.survival_alike" if is_alike else "charts.survival",
        strategy=terms.name(terms.strategy),
        comparator=terms.comparator,
        **slots,
    )
    return line_chart(
        Heading(title, say("charts.survival_subtitle")),
        series,
        Axis(say("charts.years"), is_exact=True),
        SHARE,
        width,
        reach=[1],
    )


def trace_chart(terms: Terms, width: int) -> Spec:
    """A panel for the comparator, and one for the strategy in question."""
    traces = {strategy: _trace(terms, strategy) for strategy in terms.foremost(2)}
    last = traces[terms.strategy or terms.subject.comparator]
    states = sorted(last, key=lambda state: -max(last[state]))[:MOST_LINES]
    if len(last[states[0]]) == 1:
        return _endings_chart(terms, traces, width)
    frame = Frame.under(Heading(_trace_title(terms, last, traces[terms.subject.comparator])), width)
    for strategy, shares in traces.items():
        frame.paragraph(say("charts.trace_subtitle", strategy=terms.name(strategy)), 12.5, INK)
        series = [
            Series(terms.label.of("state", state), colour, _over_time(terms, shares[state]))
            for state, colour in zip(states, SHADES, strict=False)
        ]
        draw_lines(
            frame, series, Axis(say("charts.years"), is_exact=True), SHARE, reach=[1], height=170
        )
        frame.top += 8
    return frame.spec(
        say("charts.first_of", shown=MOST_LINES, all=len(last)) * (len(last) > MOST_LINES)
    )


def _trace_title(terms: Terms, ours: Trace, theirs: Trace) -> str:
    """Where the strategy moves the cohort most; or, if it does not, where the cohort ends."""
    places = [(state, at) for state, shares in ours.items() for at in range(len(shares))]
    state, at = max(
        places, key=lambda place: round(ours[place[0]][place[1]] - theirs[place[0]][place[1]], 6)
    )
    is_apart = percent(ours[state][at]) != percent(theirs[state][at])
    if not is_apart:
        state, at = max(ours, key=lambda state: ours[state][-1]), places[-1][1]
    return say(
        "charts.trace_apart" if is_apart else "charts.trace",
        year=short(at * _cycle_years(terms)),
        share=percent(ours[state][at]),
        other=percent(theirs[state][at]),
        state=terms.label.quoted("state", state),
        strategy=terms.name(terms.strategy),
        comparator=terms.comparator,
    )


def _endings_chart(terms: Terms, traces: dict[str, Trace], width: int) -> Spec:
    """A tree takes no time, so its trace is one figure for each state."""
    strategy = terms.strategy or terms.subject.comparator
    states = sorted(traces[strategy], key=lambda state: -traces[strategy][state][0])
    lines, note = both_ends(
        [
            Line(
                terms.label.of("state", state),
                [
                    Bar(shares[state][0], percent(shares[state][0]), terms.colour(name))
                    for name, shares in traces.items()
                ],
            )
            for state in states
        ]
    )
    title = say(
        "charts.ending",
        share=percent(round(traces[strategy][states[0]][0], 12)),
        state=terms.label.quoted("state", states[0]),
        strategy=terms.name(strategy),
    )
    key = [(terms.label.of("strategy", name), terms.colour(name)) for name in traces]
    return bar_chart(Heading(title, say("charts.ending_subtitle"), note), lines, width, key=key)


def diagram(terms: Terms, width: int) -> Spec:
    if terms.model.cohort is None:
        return message(say("nothing_to_draw"), width)
    chain, label = terms.model.cohort.chain, terms.label
    if terms.model.cohort.horizon.cycles == 0:
        left = [MOST_BRANCHES]
        root = Branch("", _branches(terms, chain, chain.start.open_targets, left))
        note = "The tree is too large to draw whole." * (left[0] < 0)
        return tree_chart(
            Heading(say("charts.tree"), say("charts.tree_subtitle"), note), root, width
        )
    states = list(chain.markov.states)
    moves = {
        label.of("state", name): [
            label.of("state", each) for each in states if each in chain.after(chain.states[name])[1]
        ]
        for name in states[:MOST_STATES]
    }
    title = say("charts.diagram" if len(states) > 1 else "charts.diagram_one", count=len(states))
    note = say("charts.first_of", shown=MOST_STATES, all=len(states)) * (len(states) > MOST_STATES)
    # In a large model, the arrows from everywhere to the dead would hide the rest.
    ends = [name for name, targets in moves.items() if set(targets) <= {name}]
    common = [
        end
        for end in ends
        if all(end in targets for name, targets in moves.items() if name not in ends)
    ]
    if common and len(moves) > FEW_STATES:
        moves = {
            name: [each for each in targets if each not in common]
            for name, targets in moves.items()
        }
        note = f"{say('charts.from_anywhere', states=listed(map(quoted, common)))} {note}".rstrip()
    return flow_chart(Heading(title, say("charts.diagram_subtitle"), note), moves, width)


def _branches(terms: Terms, chain: Chain, names: list[str], left: list[int]) -> list[Branch]:
    """`left` counts down the branches that may still be drawn. A sure step to a leaf is no branch."""
    found = []
    for name in names:
        left[0] -= 1
        if left[0] >= 0:
            after = chain.events[name].open_targets if name in chain.events else []
            is_end = len(after) == 1 and after[0] not in chain.events
            found.append(
                Branch(
                    terms.label.of("state", name),
                    [] if is_end else _branches(terms, chain, after, left),
                )
            )
    return found


def _measured(terms: Terms, outcome: str) -> str:
    record = terms.model.outcomes[outcome].record
    text = printable(
        ", ".join(filter(None, [record.unit, terms.scope() if record.additive else ""]))
    )
    return text[:1].upper() + text[1:]


def _trace(terms: Terms, strategy: str) -> Trace:
    shares = defaultdict(list)
    for row in terms.subject.rows("trace", strategy=strategy):
        shares[row["state"]].append(row["share"] or 0)
    return shares


def _cycle_years(terms: Terms) -> float:
    return terms.model.cohort.horizon.cycle_years if terms.model.cohort else 1


def _over_time(terms: Terms, shares: Sequence[float]) -> list[tuple[float, float]]:
    cycles = dict.fromkeys(
        [*range(0, len(shares), 1 + len(shares) // MOST_POINTS), len(shares) - 1]
    )
    return [(cycle * _cycle_years(terms), shares[cycle]) for cycle in cycles]
