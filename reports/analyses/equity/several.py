"""Several equity analyses on one chart or table, as at several thresholds."""

from collections.abc import Mapping

from reports.analyses.equity.charts import welfare_points
from reports.analyses.equity.fairness import Fairness, health
from reports.analyses.shared.tables import change, headed
from reports.analyses.shared.telling import Table
from reports.analyses.shared.terms import Terms
from reports.charts import scatter
from reports.charts.frame import SHADES, Axis, Heading, Spec
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import listed, say
from reports.words.numbers import full, short


def welfare_of_several(cases: Mapping[str, Terms], width: int) -> Spec:
    fairs = {name: Fairness(terms) for name, terms in cases.items()}
    series = [
        Series(name, shade, welfare_points(fair, fair.strategy or ""))
        for (name, fair), shade in zip(fairs.items(), SHADES, strict=False)
    ]
    first, crossing = (
        next(iter(fairs.values())),
        [name for name, fair in fairs.items() if fair.crossings],
    )
    title = say("equity.several" if crossing else "equity.several_none", cases=listed(crossing))
    subtitle = say("equity.welfare_subtitle", things=health(first.terms), **first.pair)
    heading = Heading(
        title, say("charts.of_strategy", subtitle=subtitle, strategy=first.pair["strategy"])
    )
    return line_chart(heading, series, Axis("Aversion to inequality", is_exact=True), Axis(), width)


def plane_of_several(cases: Mapping[str, Terms], width: int) -> Spec:
    first = Fairness(next(iter(cases.values())))
    points = [
        scatter.Point(name, row["equity_impact"], row["net_health"], shade)
        for (name, terms), shade in zip(cases.items(), SHADES, strict=False)
        for row in terms.subject.rows(
            "equity_plane", aversion=first.aversion, strategy=first.strategy
        )
    ]
    losing = [each.name for each in points if each.y < 0]
    title = say(
        "equity.several_losing" if losing else "equity.several_gaining",
        cases=listed(losing),
        **first.pair,
    )
    heading = Heading(title, say("equity.plane_subtitle", things=health(first.terms), **first.pair))
    return scatter.scatter_chart(
        heading,
        points,
        Axis(say("equity.plane_axis", aversion=full(first.aversion))),
        Axis(),
        width,
    )


def plane_table_of_several(cases: Mapping[str, Terms]) -> Table:
    first = Fairness(next(iter(cases.values())))
    rows = [
        [name, change(row["net_health"]), full(row["equity_impact"], 3)]
        for name, terms in cases.items()
        for row in terms.subject.rows(
            "equity_plane", aversion=first.aversion, strategy=first.strategy
        )
    ]
    return Table(
        [
            "Case",
            headed("Net health", health(first.terms)),
            say("equity.plane_axis", aversion=full(first.aversion)),
        ],
        rows,
    )


def table_of_several(cases: Mapping[str, Terms]) -> Table:
    rows = []
    for name, terms in cases.items():
        fair = Fairness(terms)
        net = fair.net_health(fair.strategy or terms.subject.comparator)
        winner = (
            fair.crossings[0]["preferred_above"]
            if fair.crossings
            else fair.strategy
            if net > 0
            else terms.subject.comparator
        )
        when = (
            f"Above {short(fair.crossings[0]['aversion'])}"
            if fair.crossings
            else "At all that were tried"
        )
        rows.append([name, change(net), terms.label.of("strategy", winner), when])
    return Table(
        ["Case", headed("Net health", health(terms)), "Preferred", "At what aversion"], rows
    )
