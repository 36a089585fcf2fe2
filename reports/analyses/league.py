"""Where does it pay? Each group's own best strategy, beside one choice for all."""

from collections.abc import Iterator

from core.model.model import Model
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.offers import best_offers, by_strategy, offer_label, only_offers
from reports.analyses.shared.rankings import Picked, ranking_chart
from reports.analyses.shared.tables import change, headed, ratio_or_verdict, without_empty_columns
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.frame import Spec
from reports.words.catalogue import say
from reports.words.labels import quoted

MOST_TOLD = 3


def _paying(terms: Terms) -> dict[str, str]:
    """The groups for which a change pays, with their best strategy. The highest net benefit is first."""
    return {
        row["group"]: row["strategy"]
        for row in terms.subject.table("league")
        if row["strategy"] != terms.subject.comparator
    }


def finding(terms: Terms) -> Finding:
    rows, paying = terms.subject.table("league"), _paying(terms)
    inside = set(terms.groups)
    counted = [row["group"] for row in rows if row["group"] in inside]
    pays, does_not = (
        [group for group in counted if (group in paying) == wanted] for wanted in (True, False)
    )
    if len(counted) == 1:
        first = say(
            "league.one_pays" if pays else "league.one_does_not",
            comparator=terms.comparator,
            group=terms.group_names(counted),
        )
        return Finding([first], [], {"funded": list(paying)})
    key = ("some" if pays and does_not else "all" if pays else "none") + (
        "" if terms.has_effect else "_cheaper"
    )
    slots = {
        "comparator": terms.comparator,
        "all": f"{len(counted):,}",
        "groups": terms.group_noun,
        "everyone": terms.everyone(len(counted)),
        "threshold": terms.ratio(terms.threshold or 0),
    }
    sentences = [
        say(f"league.{key}", count=len(pays), **slots),
        *_where(terms, {group: paying[group] for group in pays}, does_not),
    ]
    for key, wanted in (("outside_pays", True), ("outside_does_not", False)):
        if outside := [
            row["group"]
            for row in rows
            if row["group"] not in inside and (row["group"] in paying) == wanted
        ]:
            sentences.append(say(f"league.{key}", groups=terms.group_names(outside, 4)))
    national, misled = (
        rows[0]["national_strategy"] if rows else None,
        sum(bool(row["loss"]) for row in rows if row["group"] in inside),
    )
    if national:
        sentences.append(
            say(
                "league.national_misleads" if misled else "league.national_holds",
                count=misled,
                strategy=terms.name(national),
            )
        )
    for row in (each for each in rows if each["group"] == terms.subject.view.get("group")):
        sentences.append(
            say(
                "league.for_one",
                where=terms.label.group(row["group"]),
                strategy=quoted(offer_label(terms, row["strategy"]))
                if row["group"] in paying and only_offers(terms)
                else terms.name(row["strategy"]),
            )
        )
    figures = [
        figure(say("league.paying", groups=terms.group_noun), len(pays)),
        figure(say("league.not_paying"), len(does_not)),
    ]
    return Finding(
        sentences, figures, {"funded": list(paying)} | ({"best": national} if national else {})
    )


def _where(terms: Terms, paying: dict[str, str], does_not: list[str]) -> Iterator[str]:
    if only_offers(terms) is None:
        for strategy, groups in list(by_strategy(paying).items())[:MOST_TOLD]:
            yield say(
                "league.best_in", strategy=terms.name(strategy), groups=terms.group_names(groups)
            )
    elif paying and does_not:
        yield say("league.pays", groups=terms.group_names(paying))
    if paying and does_not:
        yield say(
            "league.does_not", comparator=terms.comparator, groups=terms.group_names(does_not)
        )


def league_chart(terms: Terms, width: int) -> Spec:
    paying, offers = _paying(terms), only_offers(terms)
    title = say(
        "league.title",
        count=len(paying.keys() & terms.groups),
        all=f"{len(terms.groups):,}",
        groups=terms.group_noun,
    )
    return ranking_chart(
        terms,
        width,
        Picked(
            best_offers(terms) | paying if offers is None else offers,
            paying,
            say("league.pays_tag"),
            title,
        ),
    )


def league_table(terms: Terms) -> Table:
    subject, offers, rows = terms.subject, only_offers(terms), []
    for row in subject.table("league"):
        group, pays = row["group"], row["strategy"] != subject.comparator
        tried = (
            row["strategy"]
            if pays
            else (offers or {}).get(group, terms.strategy or subject.comparator)
        )
        (own,), scale = subject.rows("comparisons", group, strategy=tried), subject.scale(group)
        best = (
            terms.label.of("strategy", row["strategy"])
            if offers is None
            else offer_label(terms, row["strategy"])
            if pays
            else terms.label.of("strategy", subject.comparator)
        )
        loss = change(-scale * row["loss"]) if row["loss"] else ""
        rows.append(
            [
                terms.label.of("group", group),
                best,
                ratio_or_verdict(own) * terms.has_effect,
                change(scale * own["net_benefit"]),
                loss,
            ]
        )
    unit = terms.money.unit
    header = [
        "Group",
        "Best here",
        terms.ratio_unit,
        headed("Net benefit", unit),
        headed("Lost under one choice for all", unit),
    ]
    failing = f" Where none pays, the figures are those of {terms.name(terms.strategy)}." * (
        offers is None
    )
    return without_empty_columns(
        header, rows, f"Against {terms.comparator}, {terms.scope()}.{failing}"
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "league": Exhibit("Where it pays", league_chart, league_table),
        **behind_the_answer(model),
    }


TELLING = Telling(
    finding=finding,
    exhibits=exhibits,
    findings_among_warnings="The national choice, ",
    same_choice=lambda one, other: set(one.decision["funded"]) == set(other.decision["funded"]),
)
