"""The groups in order: by what a unit of health costs in each, or by what each gains."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from core.results import Row
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.tables import VERDICTS
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, Marker, bar_chart
from reports.charts.frame import PALE, SIZE, Heading, Spec, message
from reports.charts.text import wrapped
from reports.words.catalogue import say
from reports.words.numbers import short, signed

MOST_BARS, AT_THE_ENDS = 24, 14


def both_ends(lines: Sequence[Line], most: int = MOST_BARS) -> tuple[list[Line], str]:
    """Of too long a ranking, its top and its bottom; and a note that says so."""
    if len(lines) <= most:
        return list(lines), ""
    most = min(most, AT_THE_ENDS)
    gap = Line("\u22ee", [Bar(None, say("more", count=len(lines) - most), PALE)])
    return [
        *lines[: most // 2],
        gap,
        *lines[-most // 2 :],
    ], f"The top and the bottom of {len(lines):,} are drawn."


@dataclass(frozen=True)
class Picked:
    """The groups that stand out of a ranking, as those that are funded."""

    given: Mapping[str, str]
    """Each group's strategy, where that is not the one in question."""
    groups: Collection[str]
    tag: str
    title: str


def ranking_chart(terms: Terms, width: int, picked: Picked | None = None) -> Spec:
    if not (terms.has_effect and terms.strategy):
        return groups_chart(terms, width)
    strategies = {
        group: (picked.given if picked else {}).get(group, terms.strategy) for group in terms.groups
    }
    rows = {
        group: Choice(terms.subject.base_comparisons(group)).rows[name]
        for group, name in strategies.items()
    }
    priced = sorted(
        (group for group, row in rows.items() if _price(row) is not None),
        key=lambda group: _price(rows[group]) or 0,
    )
    if not (priced or picked):
        return groups_chart(terms, width)
    saving = [group for group, row in rows.items() if row["verdict"] == "dominant"]
    others = [
        group for group, row in rows.items() if _price(row) is None and row["verdict"] != "dominant"
    ]

    gains = {
        group: (row["incremental_effect"] or 0) * terms.subject.scale(group)
        for group, row in rows.items()
    }
    if not priced:  # there is no price to draw, so the bars are of what each gains
        saving.sort(key=lambda group: -gains[group])

    def line(group: str) -> Line:
        price, is_picked = _price(rows[group]), picked is None or group in picked.groups
        text = (
            VERDICTS.get(rows[group]["verdict"], "Cheaper, and less effective")
            if price is None
            else short(price)
        )
        if not priced:
            price, text = gains[group], signed(gains[group])
        if not is_picked and len(set(strategies.values())) > 1:  # grey does not say whose it is
            text += f" ({wrapped(terms.label.of('strategy', strategies[group]), width / 4, SIZE, 1)[0]})"
        colour = terms.colour(strategies[group]) if is_picked else PALE
        tag = (
            picked.tag * is_picked
            if picked
            else say("charts.in_view") * (group == terms.subject.group)
        )
        cost = (rows[group]["incremental_cost"] or 0) * terms.subject.scale(group)
        aside = terms.money(cost) if picked else ""
        return Line(terms.label.of("group", group), [Bar(price, text, colour)], tag, aside)

    order = [*saving, *priced, *others]
    if (
        picked and len(order) > MOST_BARS
    ):  # or those that are picked could all be in the part left out
        order.sort(key=lambda group: group not in picked.groups)
    lines, note = both_ends([line(group) for group in order])
    title = (
        picked.title
        if picked
        else _ranking_title(
            terms,
            [(group, _price(rows[group])) for group in (*saving, *priced)],
            is_whole=not others,
        )
    )
    used = list(dict.fromkeys(strategies.values()))
    subtitle = say(
        "charts.ranking_subtitle" if picked else "one_way.of_icer",
        ratio=terms.ratio_unit,
        strategy=terms.names(used),
        comparator=terms.comparator,
    )
    if not priced:
        subtitle = say(
            "charts.gain_subtitle",
            things=terms.measure.gain_heading,
            comparator=terms.comparator,
            scope=terms.scope(),
        )
    marker = (
        None
        if terms.threshold is None or not priced
        else Marker(
            terms.threshold, say("charts.threshold_at", amount=terms.money(terms.threshold))
        )
    )
    key = (
        [(terms.label.of("strategy", each), terms.colour(each)) for each in used]
        if len(used) > 1
        else []
    )
    return bar_chart(
        Heading(title, subtitle, note),
        lines,
        width,
        marker=marker,
        key=key,
        aside_heading=say("scale_up.cost_heading"),
    )


def _ranking_title(terms: Terms, prices: list[tuple[str, float | None]], *, is_whole: bool) -> str:
    """From the lowest. A group that saves money has none."""
    (cheapest, low), (dearest, high) = prices[0], prices[-1]
    is_alike = low is not None and short(low) == short(high or 0)
    key = "ranking_lowest" if not is_whole else "ranking_alike" if is_alike else "ranking"
    return say(
        f"charts.{key}",
        each=terms.measure.each,
        cheapest=terms.label.group(cheapest),
        dearest=terms.label.group(dearest),
    )


def groups_chart(terms: Terms, width: int) -> Spec:
    subject, strategy = terms.subject, terms.strategy
    if not (subject.comparison and strategy):
        return message(say("nothing_to_draw"), width)
    by_benefit = subject.comparison.threshold is not None
    column = "net_benefit" if by_benefit else "incremental_effect"
    bars = {}
    for group in terms.groups:
        scale, (stored,) = (
            subject.scale(group),
            subject.rows("comparisons", group, strategy=strategy),
        )
        value = scale * (Choice(subject.base_comparisons(group)).rows[strategy][column] or 0)
        low, high = (stored.get(f"{column}_{end}") for end in ("low", "high"))
        interval = (
            None if low is None or high is None or low == high else (scale * low, scale * high)
        )
        bars[terms.label.of("group", group)] = Bar(
            value, signed(value), terms.colour(strategy), interval
        )
    ordered = sorted(bars, key=lambda name: -(bars[name].value or 0))
    lines, note = both_ends([Line(name, [bars[name]]) for name in ordered])
    kind = "benefit" if by_benefit else "gain"
    is_alike = bars[ordered[0]].text == bars[ordered[-1]].text
    title = say(
        f"charts.{kind}_alike" if is_alike else f"charts.{kind}", first=ordered[0], last=ordered[-1]
    )
    things = terms.measure.gained
    slots = {
        "comparator": terms.comparator,
        "money": terms.money.heading,
        "scope": terms.scope(),
        "things": things[:1].upper() + things[1:],
    }
    subtitle = say(
        "charts.of_strategy",
        subtitle=say(f"charts.{kind}_subtitle", **slots),
        strategy=terms.name(strategy),
    )
    if by_benefit:
        note = f"{note} Each group is charged the money that is spent on it.".lstrip()
    if any(bar.interval for bar in bars.values()):
        note = f"{note} Lines span the intervals of the draws.".lstrip()
    return bar_chart(Heading(title, subtitle, note), lines, width)


def _price(row: Row) -> float | None:
    found: float | None = row["icer"] if row["verdict"] == "more_for_more" else None
    return found
