"""Charts of where a model's people are over time."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from core.analyses.deterministic.cohort_tables import course_of
from core.doubts.deaths import states_of_death
from core.evaluation.populations import counts_heads
from core.formulas.graph import in_order
from reports.analyses.shared.rankings import both_ends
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
from reports.words.catalogue import say
from reports.words.numbers import percent, short

MOST_LINES, MOST_POINTS = 6, 150
SHARE = Axis(show=percent)

Curve = list[tuple[float, float]]
Trace = dict[str, list[float]]
"""By state, the share of the cohort in each cycle; or the people, where a model counts them."""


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
        "year": _year_of(terms, at),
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
        _years(),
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
    is_counted = counts_heads(terms.model)
    highest = max(max(each) for shares in traces.values() for each in shares.values())
    frame = Frame.under(Heading(_trace_title(terms, last, traces[terms.subject.comparator])), width)
    for strategy, shares in traces.items():
        subtitle = "charts.people_subtitle" if is_counted else "charts.trace_subtitle"
        frame.paragraph(say(subtitle, strategy=terms.name(strategy)), 12.5, INK)
        series = [
            Series(terms.label.of("state", state), colour, _over_time(terms, shares[state]))
            for state, colour in zip(states, SHADES, strict=False)
        ]
        upright = Axis() if is_counted else SHARE
        draw_lines(
            frame, series, _years(), upright, reach=[0, highest if is_counted else 1], height=170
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
    told = _told(terms)
    is_apart = told(ours[state][at]) != told(theirs[state][at])
    if not is_apart:
        state, at = max(ours, key=lambda state: ours[state][-1]), places[-1][1]
    return say(
        "charts.trace_apart"
        if is_apart
        else "charts.people"
        if counts_heads(terms.model)
        else "charts.trace",
        year=_year_of(terms, at),
        share=told(ours[state][at]),
        other=told(theirs[state][at]),
        state=terms.label.quoted("state", state),
        strategy=terms.name(terms.strategy),
        comparator=terms.comparator,
    )


def spreading_state(terms: Terms) -> str | None:
    """The one that formulas read most as people.X: as a rule, the infectious."""
    cohort, trace = terms.model.cohort, _trace(terms, terms.subject.comparator)
    if cohort is None or not cohort.reading.reads_people:
        return None
    # Those that are only summed for the size of the population are read no more than any other.
    uses = Counter(
        each.key for node in in_order(cohort.reading.nodes.values()) for each in node.arguments
    )
    reads = {name: uses[node.key] for name, node in terms.model.scope.people.items() if node}
    read_most = [name for name, count in reads.items() if count == max(reads.values())]
    return (
        min(read_most, key=lambda name: max(trace[name])) if len(read_most) < len(reads) else None
    )


def epidemic_chart(terms: Terms, width: int) -> Spec:
    if (state := spreading_state(terms)) is None:
        return message(say("nothing_to_draw"), width)
    curves, told = _courses(terms, state), _told(terms)
    strategy, comparator = terms.strategy or terms.subject.comparator, terms.subject.comparator
    title = say(
        "charts.peak" if strategy == comparator else "charts.peaks",
        state=terms.label.quoted("state", state),
        ours=told(max(y for _, y in curves[strategy])),
        theirs=told(max(y for _, y in curves[comparator])),
        strategy=terms.name(strategy),
        comparator=terms.comparator,
    )
    series = [
        Series(terms.label.of("strategy", name), terms.colour(name), each)
        for name, each in curves.items()
    ]
    heading = Heading(title, say("charts.peak_subtitle", state=terms.label.quoted("state", state)))
    return line_chart(
        heading, series, _years(), Axis() if counts_heads(terms.model) else SHARE, width, reach=[0]
    )


def _courses(terms: Terms, state: str) -> dict[str, Curve]:
    """An epidemic can rise and fall within a cycle, so a solver's is read at its steps."""
    model, subject, shown = terms.model, terms.subject, terms.foremost(MOST_LINES)
    if model.solver is None:
        return {each: _over_time(terms, _trace(terms, each)[state]) for each in shown}
    times, amounts = course_of(model, state)
    return {
        name: _thinned(
            times.tolist(),
            (
                amounts[:, model.strategies.index(name), model.groups.index(subject.group)]
                * (subject.people(name) if counts_heads(model) else 1)
            ).tolist(),
        )
        for name in shown
    }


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


def _trace(terms: Terms, strategy: str) -> Trace:
    shares = defaultdict(list)
    scale = terms.subject.people(strategy) if counts_heads(terms.model) else 1
    for row in terms.subject.rows("trace", strategy=strategy):
        shares[row["state"]].append(scale * (row["share"] or 0))
    return shares


def _told(terms: Terms) -> Callable[[float], str]:
    return short if counts_heads(terms.model) else percent


def _years() -> Axis:
    return Axis(say("charts.years"), is_exact=True)


def _year_of(terms: Terms, cycle: int) -> str:
    year = cycle * _cycle_years(terms)
    return short(round(year, 1) if year >= 1 else year)


def _cycle_years(terms: Terms) -> float:
    return terms.model.cohort.horizon.cycle_years if terms.model.cohort else 1


def _over_time(terms: Terms, shares: Sequence[float]) -> Curve:
    return _thinned([cycle * _cycle_years(terms) for cycle in range(len(shares))], shares)


def _thinned(times: Sequence[float], values: Sequence[float]) -> Curve:
    """Points that are evenly spread, and those at which it moves most, with its peak."""
    along = np.append(0, abs(np.diff(values)).cumsum())
    moving = along.searchsorted(np.linspace(0, along[-1], MOST_POINTS // 2)).tolist()
    even = range(0, len(values), 1 + 2 * len(values) // MOST_POINTS)
    every = range(len(values) * (len(values) <= MOST_POINTS))
    places = {*every, *even, *moving, int(np.argmax(values)), len(values) - 1}
    return [(times[at], values[at]) for at in sorted(places)]
