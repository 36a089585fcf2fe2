"""The charts and tables of one equity analysis."""

from reports.analyses.equity.fairness import Fairness, health
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import change, number, without_empty_columns
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.charts import scatter
from reports.charts.bars import Bar, Line, Marker, bar_chart
from reports.charts.frame import GAIN, LOSS, Axis, Heading, Spec, message
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import entry, say
from reports.words.numbers import full, short, signed

MOST_LINES = 6


def gains_chart(terms: Terms, width: int) -> Spec:
    fair = Fairness(terms)
    if fair.strategy is None:
        return message(say("nothing_to_draw"), width)
    nets = {terms.label.of("group", row["group"]): fair.net_of(row) for row in fair.ranked}
    gainer, loser = (end(nets, key=nets.__getitem__) for end in (max, min))
    ending = (
        ""
        if nets[gainer] > 0 > nets[loser]
        else "_all"
        if nets[gainer] > 0
        else "_none"
        if nets[loser] < 0
        else "_level"
    )
    if (
        ending in ("_all", "_none")
        and list(map(short, nets.values())).count(
            short(nets[gainer if ending == "_all" else loser])
        )
        > 1
    ):
        ending += "_tied"
    lines, note = both_ends(
        [
            Line(name, [Bar(net, signed(net), GAIN if net > 0 else LOSS)])
            for name, net in nets.items()
        ]
    )
    things = health(terms)
    subtitle = say("equity.gains_subtitle", things=things[:1].upper() + things[1:], **fair.pair)
    return bar_chart(
        Heading(
            say(f"equity.gains_title{ending}", gainer=gainer, loser=loser),
            subtitle,
            note,
        ),
        lines,
        width,
    )


def gains_table(terms: Terms) -> Table:
    rows = [
        [
            terms.label.of("group", row["group"]),
            number(row["population"]),
            number(row["baseline"]),
            *map(
                change,
                (
                    row["health_gain"],
                    -row["opportunity_cost"],
                    row["net_health"],
                    row["net_health_per_person"],
                ),
            ),
        ]
        for row in Fairness(terms).ranked
    ]
    header = [
        "Group",
        "People",
        "Baseline health per person",
        "Gained",
        "Displaced",
        "Net",
        "Net per person",
    ]
    return Table(
        header,
        rows,
        f"In {health(terms)}: {Fairness(terms).pair['strategy']} against {terms.comparator}.",
    )


def welfare_chart(terms: Terms, width: int) -> Spec:
    fair = Fairness(terms)
    if fair.strategy is None:
        return message(say("nothing_to_draw"), width)
    series = [
        Series(
            terms.label.of("strategy", name),
            terms.colour(name),
            welfare_points(fair, name),
        )
        for name in terms.foremost(MOST_LINES, fair.strategy, fair.best)
    ]
    markers = [Marker(row["aversion"], short(row["aversion"])) for row in fair.crossings[:2]]
    title = say("equity.welfare_title_holds", **fair.pair)
    if fair.crossings:
        title = say(
            "equity.welfare_title",
            winner=terms.name(fair.crossings[0]["preferred_above"]),
            aversion=markers[0].text,
        )
    heading = Heading(title, say("equity.welfare_subtitle", things=health(terms), **fair.pair))
    return line_chart(
        heading,
        series,
        Axis("Aversion to inequality", is_exact=True),
        Axis(),
        width,
        markers=markers,
    )


def welfare_points(fair: Fairness, strategy: str) -> list[tuple[float, float]]:
    """With its roots, so that a line crosses 0 where it truly does, and not where two far points would have it."""
    subject, last = fair.terms.subject, max(fair.preferred, default=0)
    roots = [
        (row["aversion"], 0.0)
        for row in subject.rows("break_even_aversion", strategy=strategy)
        if row["aversion"] <= last
    ]
    return sorted(
        [
            *(
                (row["aversion"], row["ede_gain"])
                for row in subject.rows("welfare", strategy=strategy)
            ),
            *roots,
        ]
    )


def welfare_table(terms: Terms) -> Table:
    fair, subject = Fairness(terms), terms.subject
    shown = [
        name for name in terms.foremost(5, fair.strategy, fair.best) if name != subject.comparator
    ]
    rows = [
        [
            full(aversion),
            *(
                change(row["ede_gain"])
                for name in shown
                for row in subject.rows("welfare", strategy=name, aversion=aversion)[:1]
            ),
            terms.label.of("strategy", best),
        ]
        for aversion, best in fair.preferred.items()
    ]
    header = ["Aversion", *(terms.label.of("strategy", name) for name in shown), "Best"]
    return Table(
        header, rows, f"{say('equity.welfare_subtitle', things=health(terms), **fair.pair)}."
    )


def inequality_table(terms: Terms) -> Table:
    rows = [
        [
            terms.label.of("strategy", row["strategy"]),
            *(
                "" if row[column] is None else full(row[column], 6)
                for column in ("mean", "gini", "concentration_index", "sii")
            ),
        ]
        for row in terms.subject.table("inequality")
    ]
    return without_empty_columns(
        ["Strategy", "Mean health", "Gini", "Concentration index", "Slope index"],
        rows,
        "These are net of the health that spending displaces, so they can differ from an index among the outcomes.",
    )


def equity_plane_chart(terms: Terms, width: int) -> Spec:
    fair = Fairness(terms)
    rows = {
        row["strategy"]: row for row in terms.subject.rows("equity_plane", aversion=fair.aversion)
    }
    if fair.strategy not in rows:
        return message(say("nothing_to_draw"), width)
    comparator = terms.subject.comparator
    points = [
        scatter.Point(
            terms.label.of("strategy", name),
            0 if name == comparator else rows[name]["equity_impact"],
            0 if name == comparator else rows[name]["net_health"],
            terms.colour(name),
        )
        for name in terms.foremost(10, fair.strategy)
    ]
    quadrant = rows[fair.strategy]["quadrant"]
    title = say(
        f"equity.plane_title.{quadrant if quadrant in entry('equity.plane_title') else 'tie'}",
        **fair.pair,
    )
    heading = Heading(title, say("equity.plane_subtitle", things=health(terms), **fair.pair))
    return scatter.scatter_chart(
        heading,
        points,
        Axis(say("equity.plane_axis", aversion=full(fair.aversion))),
        Axis(),
        width,
    )
