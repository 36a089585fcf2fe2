"""Who gains? The health given up for fairness, and the concern for equity that would justify it."""

import math
from collections.abc import Iterator

from core.model.model import Model
from reports.analyses.equity.charts import (
    equity_plane_chart,
    gains_chart,
    gains_table,
    inequality_table,
    welfare_chart,
    welfare_table,
)
from reports.analyses.equity.fairness import Fairness
from reports.analyses.equity.several import (
    plane_of_several,
    plane_table_of_several,
    table_of_several,
    welfare_of_several,
)
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.telling import Exhibit, Finding, KeyFigure, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import listed, say
from reports.words.numbers import full, percent, short

MOST_NAMED = 2


def finding(terms: Terms) -> Finding:
    fair = Fairness(terms)
    crossing = fair.crossings[0]["aversion"] if fair.crossings else None
    decision = {"best": fair.best, "break_even_aversion": crossing}
    if fair.strategy is None:
        return Finding([say("equity.alone")], [], decision)
    net, measure = fair.net_health(fair.strategy), terms.measure
    sentences = [*_opening(fair, net), *_further(fair)]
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


def _opening(fair: Fairness, net: float) -> list[str]:
    """Who gains comes first. Aversion joins it only where that changes the choice."""
    terms, measure = fair.terms, fair.terms.measure
    told = [fair.gainers] if fair.crossings else [fair.gainers, fair.losers]
    are_named = max(map(len, told)) <= MOST_NAMED

    def in_few_words(groups: list[str]) -> str:
        if are_named or len(groups) == 1:
            return terms.group_names(groups)
        return say("equity.so_many", count=len(groups), groups=terms.group_noun)

    slots = fair.pair | {
        "change": say(f"equity.net.{measure.change(net)}", **measure.slots(net)),
        "gainers": in_few_words(fair.gainers),
        "losers": in_few_words(fair.losers),
    }
    verdict, meaning = _verdict(fair, net, slots), _in_weights(fair)
    threshold = terms.ratio(terms.subject.analysis["threshold"])
    displaced = say("equity.displaced", threshold=threshold)
    if fair.crossings or not net:
        return [verdict, meaning, *_who_gains(fair, "equity.some_gain"), displaced]
    kind = "none" if not fair.gainers else "some" if fair.losers else "all"
    named = () if are_named and kind == "some" else _who_gains(fair, "equity.who")
    return [say(f"equity.spread.{kind}", **slots), *named, displaced, verdict, meaning]


def _verdict(fair: Fairness, net: float, slots: dict[str, str]) -> str:
    if fair.crossings:
        first = fair.crossings[0]
        side = "above" if first["preferred_above"] == fair.strategy else "below"
        is_trade = net < 0 if side == "above" else net > 0
        ending = "_even" if not is_trade else "_for_some" if fair.gainers and fair.losers else ""
        return say(f"equity.{side}{ending}", aversion=short(first["aversion"]), **slots)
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


def _who_gains(fair: Fairness, of_both: str) -> Iterator[str]:
    """`of_both` is the sentence for where some gain and some lose."""
    terms, gainers, losers = fair.terms, fair.gainers, fair.losers
    if gainers and losers:
        yield say(
            of_both,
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
