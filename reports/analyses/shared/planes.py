"""Cost against effect: of the strategies, with a PSA's own draws, and of the groups."""

import numpy as np

from core.arrays import Floats
from core.evaluation.outcomes import OutcomeEvaluator
from core.scenario.addresses import quoted
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.terms import Terms
from reports.charts.frame import Axis, Heading, Spec, message
from reports.charts.scatter import Point, scatter_chart
from reports.words.catalogue import say
from reports.words.numbers import short

MOST_DOTS, MOST_CLOUDS, MOST_GROUPS, MOST_NAMED = 600, 5, 400, 15


def plane_chart(terms: Terms, width: int) -> Spec:
    if not terms.has_effect:
        return message(say("nothing_to_draw"), width)
    choice, scale, clouds = terms.choice, terms.subject.scale(), _clouds(terms)
    ranked = dict.fromkeys(
        [
            choice.best or choice.comparator,
            choice.comparator,
            *terms.foremost(MOST_NAMED),
            *choice.rows,
        ]
    )
    points = {
        name: Point(
            _name(terms, name),
            scale * choice.points[name].gain,
            scale * choice.points[name].cost,
            terms.colour(name),
            clouds.get(name, ()),
        )
        for name in ranked
        if name == choice.first_of(name) and name not in terms.past
    }
    notes = [say("charts.plane_frontier")] if len(choice.frontier) > 1 and len(points) > 2 else []
    notes += [say("charts.plane_draws", count=len(cloud)) for cloud in list(clouds.values())[:1]]
    subtitle = say(
        "charts.plane_subtitle",
        comparator=terms.comparator,
        money=terms.money.heading,
        scope=terms.scope(),
    )
    return scatter_chart(
        Heading(_title(terms), subtitle, " ".join(notes)),
        list(points.values()),
        Axis(_capital(terms.measure.gained)),
        Axis(),
        width,
        joined=[points[name] for name in choice.frontier if name in points]
        if len(points) > 2
        else (),
        slope=_threshold_line(terms),
    )


def group_plane_chart(terms: Terms, width: int) -> Spec:
    """Per person, or the largest groups would hide the rest."""
    subject, strategy = terms.subject, terms.strategy
    if not (terms.has_effect and strategy):
        return message(say("nothing_to_draw"), width)
    points = []
    for group in terms.groups[:MOST_GROUPS]:
        point = Choice(subject.base_comparisons(group)).points[strategy]
        people = subject.head_count(subject.comparator, group)
        if terms.comparison.record.basis != "total":
            people /= subject.people(subject.comparator, group) or 1
        name = terms.label.of("group", group)
        points.append(
            Point(
                name, point.gain / (people or 1), point.cost / (people or 1), terms.colour(strategy)
            )
        )
    points.sort(key=lambda each: -each.x)
    first, last = points[0], points[-1]
    title = say(
        "charts.group_plane_none"
        if first.x <= 0
        else "charts.group_plane_alike"
        if short(first.x) == short(last.x)
        else "charts.group_plane",
        first=first.name,
        last=last.name,
    )
    points = [last, *points[:-1]]
    named = [
        each if at < MOST_NAMED else Point("", each.x, each.y, each.colour)
        for at, each in enumerate(points)
    ]
    subtitle = say(
        "charts.plane_subtitle",
        comparator=terms.comparator,
        money=terms.money.heading,
        scope=terms.scope(totals=False),
    )
    note = (
        say("charts.first_of", shown=MOST_GROUPS, all=f"{len(terms.groups):,}")
        if len(terms.groups) > MOST_GROUPS
        else ""
    )
    heading = Heading(
        title, say("charts.of_strategy", subtitle=subtitle, strategy=terms.name(strategy)), note
    )
    return scatter_chart(
        heading,
        named,
        Axis(_capital(terms.measure.gained)),
        Axis(),
        width,
        slope=_threshold_line(terms),
    )


def _title(terms: Terms) -> str:
    choice = terms.choice
    means = Choice(terms.subject.rows("comparisons"))
    if choice.best and means.best != choice.best:
        return say("charts.plane_base_case", best=terms.name(choice.best))
    if choice.best and len(choice.rows) > 1:
        return say(
            "charts.plane_dominant" if terms.threshold is None else "charts.plane_best",
            best=terms.name(choice.best),
            threshold=terms.ratio(terms.threshold or 0),
        )
    row = choice.rows[terms.strategy or choice.comparator]
    if row["verdict"] == "more_for_more" and row["icer"] is not None:
        return say(
            "charts.plane_price",
            strategy=terms.name(terms.strategy),
            ratio=terms.ratio(row["icer"]),
        )
    return say("charts.plane_plain")


def _name(terms: Terms, strategy: str) -> str:
    twins = sorted(terms.choice.twins(strategy), key=lambda name: name != strategy)
    return " = ".join(terms.label.of("strategy", each) for each in twins[:3])


def _threshold_line(terms: Terms) -> tuple[float, str] | None:
    if terms.threshold is None:
        return None
    return terms.threshold, say("charts.threshold_at", amount=terms.money(terms.threshold))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _clouds(terms: Terms) -> dict[str, list[tuple[float, float]]]:
    subject, model = terms.subject, terms.model
    if not subject.draws or not model.inputs.uncertain:
        return {}
    drawn = [
        each
        for each in terms.foremost(MOST_CLOUDS + 1)
        if each != subject.comparator and each == terms.choice.first_of(each)
    ]
    cost, effect = _figures(terms, MOST_DOTS // max(len(drawn), 1))
    base, clouds = terms.comparison.comparator, {}
    for name in drawn:
        at = model.strategies.index(name)
        pairs = np.transpose(
            [terms.comparison.sign * (effect[at] - effect[base]), cost[at] - cost[base]]
        )
        clouds[name] = [(x, y) for x, y in pairs[np.isfinite(pairs).all(axis=1)].tolist()]
    return clouds


def _figures(terms: Terms, count: int) -> list[Floats]:
    """Cost and effect as (strategy, draw). Draws are stored per person, so a drawn population is worked out again."""
    subject, model, record = terms.subject, terms.model, terms.comparison.record
    assert subject.draws
    columns = dict(zip(subject.draws.columns, subject.draws.values[:, :count], strict=True))
    people = np.array(
        [[subject.people(each) if subject.in_totals else 1.0] for each in model.strategies]
    )
    behind = model.parameters_behind(model.population)
    cells = [
        cell
        for cell in model.inputs.uncertain
        if cell.parameter in behind and cell.address in columns
    ]
    if cells and subject.in_totals:
        outcomes = OutcomeEvaluator(model, cells).evaluate(
            np.array([columns[cell.address] for cell in cells])
        )
        people = outcomes.population[:, model.groups.index(subject.group)]
    return [
        people
        * np.array(
            [
                columns[f"{outcome}|{quoted(each)}|{quoted(subject.group)}"]
                for each in model.strategies
            ]
        )
        for outcome in (record.cost, record.effect)
    ]
