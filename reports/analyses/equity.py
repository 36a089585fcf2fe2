"""Who gains? The health given up for fairness, and the concern for equity that would justify it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.choice import Point, equally_best
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import change, headed, number, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, KeyFigure, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts import scatter
from reports.charts.bars import Bar, Line, Marker, bar_chart
from reports.charts.frame import GAIN, LOSS, SHADES, Axis, Heading, Spec, message
from reports.charts.lines import Series, line_chart
from reports.words.catalogue import entry, listed, say
from reports.words.numbers import full, percent, short, signed

NOISE, MOST_LINES = 1e-9, 6


@dataclass(frozen=True)
class Fairness:
    """At the job's own threshold, which need not be the comparison's."""

    terms: Terms

    @cached_property
    def by_strategy(self) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = {name: [] for name in self.terms.model.strategies}
        for row in self.terms.subject.table("distribution"):
            found[row["strategy"]].append(row)
        return found

    def net_health(self, strategy: str) -> float:
        rows = self.by_strategy[strategy]
        net, gross = (
            sum(row["net_health"] for row in rows),
            sum(abs(row["health_gain"]) + abs(row["opportunity_cost"]) for row in rows),
        )
        return 0.0 if abs(net) <= NOISE * gross else float(net)

    @cached_property
    def best(self) -> str:
        """With no concern for equity."""
        points = {
            name: Point(sum(row["opportunity_cost"] for row in rows), 0, self.net_health(name))
            for name, rows in self.by_strategy.items()
        }
        return equally_best(points, self.terms.subject.comparator)[0]

    @cached_property
    def strategy(self) -> str | None:
        """The view's; else the first that concern for equity brings ahead; else the strongest."""
        subject = self.terms.subject
        rising = sorted(
            (row["aversion"], row["strategy"])
            for row in subject.table("break_even_aversion")
            if row["preferred_above"] == row["strategy"]
        )
        challengers = sorted(name for name in self.by_strategy if name != subject.comparator)
        strongest = max(challengers, key=self.net_health, default=None)
        return (
            subject.chosen
            or (self.best if self.best != subject.comparator else None)
            or (rising[0][1] if rising else strongest)
        )

    @cached_property
    def crossings(self) -> list[Row]:
        return sorted(
            self.terms.subject.rows("break_even_aversion", strategy=self.strategy),
            key=lambda row: row["aversion"],
        )

    @cached_property
    def ranked(self) -> list[Row]:
        """The groups' rows, from the worst off."""
        rows, order = (
            self.by_strategy[self.strategy or self.terms.subject.comparator],
            self.terms.subject.analysis["order"],
        )
        if order is None:
            return sorted(rows, key=lambda row: row["baseline"])
        places = {
            name: at
            for at, rank in enumerate(order)
            for name in ([rank] if isinstance(rank, str) else rank)
        }
        return sorted(rows, key=lambda row: places[row["group"]])

    def net_of(self, row: Row) -> float:
        return (
            0.0
            if abs(row["net_health"]) <= NOISE * abs(row["health_gain"])
            else float(row["net_health"])
        )

    @cached_property
    def preferred(self) -> dict[float, str]:
        """Of all the strategies, by aversion."""
        rows = sorted(
            (row["aversion"], row["strategy"])
            for row in self.terms.subject.table("welfare")
            if row["optimal"]
        )
        return dict(sorted(dict(reversed(rows)).items()))

    @cached_property
    def aversion(self) -> float:
        """One to illustrate with: the lowest tried beyond the first crossing, or else a middling one."""
        tried = [each for each in self.preferred if each > 0] or [0.0]
        beyond = (each for each in tried if self.crossings and each > self.crossings[0]["aversion"])
        return next(beyond, tried[len(tried) // 2])

    @property
    def pair(self) -> dict[str, str]:
        return {
            "strategy": self.terms.name(self.strategy or self.terms.subject.comparator),
            "comparator": self.terms.comparator,
        }


def finding(terms: Terms) -> Finding:
    fair = Fairness(terms)
    crossing = fair.crossings[0]["aversion"] if fair.crossings else None
    decision = {"best": fair.best, "break_even_aversion": crossing}
    if fair.strategy is None:
        return Finding([say("equity.alone")], [], decision)
    net, measure = fair.net_health(fair.strategy), terms.measure
    sentences = [_verdict(fair, net), _in_weights(fair), *_who_gains(fair), *_further(fair)]
    sentences.append(
        say("equity.displaced", threshold=terms.ratio(terms.subject.analysis["threshold"]))
    )
    gross = sum(row["health_gain"] for row in fair.ranked)
    figures = [
        figure(say("equity.gross", things=measure.gained), gross),
        figure(
            say(
                "equity.net_figure",
                change=say(f"figures.{measure.change(net)}", things=measure.many),
            ),
            abs(net),
        ),
    ]
    return Finding(
        sentences,
        [*figures, *([] if crossing is None else [_aversion_figure(terms, crossing)])],
        decision,
    )


def _aversion_figure(terms: Terms, aversion: float) -> KeyFigure:
    """Few know what is a large one. Dawkins et al. (2018) cite 10.95, from Robson et al."""
    is_relative = terms.subject.analysis["index"] == "atkinson"
    return figure(
        say("equity.aversion"),
        aversion,
        note=say("equity.aversion_for_scale") if is_relative else "",
    )


def _health(terms: Terms) -> str:
    """Health, as more of a good thing: QALYs, or DALYs averted."""
    return terms.measure.many if terms.measure.kind == "good" else terms.measure.gained


def _verdict(fair: Fairness, net: float) -> str:
    measure = fair.terms.measure
    change = measure.change(net)
    slots = fair.pair | {"change": say(f"equity.net.{change}", **measure.slots(net))}
    if fair.crossings:
        first = fair.crossings[0]
        side = "above" if first["preferred_above"] == fair.strategy else "below"
        is_trade = net < 0 if side == "above" else net > 0
        return say(
            f"equity.{side}{'' if is_trade else '_even'}",
            aversion=short(first["aversion"]),
            **slots,
        )
    if net:
        return say("equity.always" if net > 0 else "equity.never", **slots)
    quadrants = {
        row["quadrant"] for row in fair.terms.subject.rows("equity_plane", strategy=fair.strategy)
    }
    return say(
        "equity.always_even"
        if "tie_win" in quadrants
        else "equity.never_even"
        if "tie_lose" in quadrants
        else "equity.level",
        **slots,
    )


def _who_gains(fair: Fairness) -> Iterator[str]:
    terms = fair.terms
    gainers = [row["group"] for row in fair.ranked if fair.net_of(row) > 0]
    losers = [row["group"] for row in fair.ranked if fair.net_of(row) < 0]
    if gainers and losers:
        yield say(
            "equity.some_gain",
            gainers=terms.group_names(gainers, 5),
            losers=terms.group_names(losers, 5),
        )
    elif gainers or losers:
        most = max(fair.ranked, key=lambda row: abs(row["net_health_per_person"]))
        is_tied = (
            sum(
                short(row["net_health_per_person"]) == short(most["net_health_per_person"])
                for row in fair.ranked
            )
            > 1
        )
        yield say(
            ("equity.all_gain" if gainers else "equity.all_lose") + "_tied" * is_tied,
            group=terms.label.of("group", most["group"]),
        )


def _in_weights(fair: Fairness) -> str:
    """What an aversion means, for those who have not met one."""
    if not (fair.crossings and fair.crossings[0]["weight_ratio"]):
        return say("equity.aversion_is")
    first, last = (fair.terms.label.group(fair.ranked[at]["group"]) for at in (0, -1))
    return say(
        "equity.weight", first=first, last=last, ratio=short(fair.crossings[0]["weight_ratio"])
    )


def _further(fair: Fairness) -> Iterator[str]:
    terms = fair.terms
    for row in (each for each in fair.ranked if each["group"] == terms.subject.view.get("group")):
        net = fair.net_of(row)
        yield say(
            "equity.for_one",
            where=terms.label.group(row["group"]),
            change=say(f"equity.net.{terms.measure.change(net)}", **terms.measure.slots(net)),
        )
    if fair.crossings[1:]:
        yield say(
            "equity.again",
            aversions=listed((short(row["aversion"]) for row in fair.crossings[1:]), 2),
        )
    if len(terms.model.strategies) > 2:
        other = next(
            (
                (aversion, name)
                for aversion, name in fair.preferred.items()
                if name != fair.best and aversion
            ),
            None,
        )
        if other is None:
            yield say("equity.best", best=terms.name(fair.best))
        else:
            yield say(
                "equity.best_changes",
                first=terms.name(fair.best),
                last=terms.name(other[1]),
                aversion=full(other[0]),
            )
    for row in terms.subject.rows("welfare_psa", strategy=fair.strategy, aversion=fair.aversion):
        yield say(
            "equity.chance",
            aversion=full(fair.aversion),
            strategy=terms.name(fair.strategy),
            chance=percent(row["probability"]),
        )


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
    things = _health(terms)
    subtitle = say("equity.gains_subtitle", things=things[:1].upper() + things[1:], **fair.pair)
    return bar_chart(
        Heading(
            say(f"equity.gains_title{ending}", gainer=gainer, loser=loser),
            subtitle,
            f"The worst off come first. {note}",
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
        f"In {_health(terms)}: {Fairness(terms).pair['strategy']} against {terms.comparator}.",
    )


def welfare_chart(terms: Terms, width: int) -> Spec:
    fair = Fairness(terms)
    if fair.strategy is None:
        return message(say("nothing_to_draw"), width)
    series = [
        Series(
            terms.label.of("strategy", name),
            terms.colour(name),
            _welfare_points(fair, name),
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
    heading = Heading(title, say("equity.welfare_subtitle", things=_health(terms), **fair.pair))
    return line_chart(
        heading,
        series,
        Axis("Aversion to inequality", is_exact=True),
        Axis(),
        width,
        markers=markers,
    )


def _welfare_points(fair: Fairness, strategy: str) -> list[tuple[float, float]]:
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
        header, rows, f"{say('equity.welfare_subtitle', things=_health(terms), **fair.pair)}."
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
    heading = Heading(title, say("equity.plane_subtitle", things=_health(terms), **fair.pair))
    return scatter.scatter_chart(
        heading,
        points,
        Axis(say("equity.plane_axis", aversion=full(fair.aversion))),
        Axis(),
        width,
    )


def welfare_of_several(cases: Mapping[str, Terms], width: int) -> Spec:
    fairs = {name: Fairness(terms) for name, terms in cases.items()}
    series = [
        Series(name, shade, _welfare_points(fair, fair.strategy or ""))
        for (name, fair), shade in zip(fairs.items(), SHADES, strict=False)
    ]
    first, crossing = (
        next(iter(fairs.values())),
        [name for name, fair in fairs.items() if fair.crossings],
    )
    title = say("equity.several" if crossing else "equity.several_none", cases=listed(crossing))
    subtitle = say("equity.welfare_subtitle", things=_health(first.terms), **first.pair)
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
    heading = Heading(
        title, say("equity.plane_subtitle", things=_health(first.terms), **first.pair)
    )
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
            headed("Net health", _health(first.terms)),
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
        ["Case", headed("Net health", _health(terms)), "Preferred", "At what aversion"], rows
    )


def same_choice(one: Finding, other: Finding) -> bool:
    ours, theirs = (each.decision["break_even_aversion"] for each in (one, other))
    is_near = ours == theirs or (
        None not in (ours, theirs) and math.isclose(ours, theirs, rel_tol=0.25)
    )
    return is_near and one.decision["best"] == other.decision["best"]


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "gains": Exhibit("Who gains and who forgoes", gains_chart, gains_table),
        "welfare": Exhibit(
            "The choice as concern for equity grows",
            welfare_chart,
            welfare_table,
            draw_several=welfare_of_several,
            table_of_several=table_of_several,
        ),
        "equity_plane": Exhibit(
            "Health against equity",
            equity_plane_chart,
            inequality_table,
            draw_several=plane_of_several,
            table_of_several=plane_table_of_several,
        ),
        # Its table of strategies would judge at the comparison's threshold, and not the job's.
        **{name: each for name, each in behind_the_answer(model).items() if name != "strategies"},
    }


TELLING = Telling(
    finding=finding,
    exhibits=exhibits,
    findings_among_warnings=".* (is preferred to|ties with) .* throughout ",
    same_choice=same_choice,
)
