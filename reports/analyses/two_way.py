"""What if two inputs change? The best strategy over a grid of their values."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise

from core.model.model import Model
from core.results import Row
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.inputs import input_axis
from reports.analyses.shared.tables import VERDICTS
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling, figure
from reports.analyses.shared.terms import Terms
from reports.charts.frame import PHONE, Heading, Spec, message
from reports.charts.tiles import heat_chart, region_chart
from reports.words.catalogue import say
from reports.words.numbers import percent, short

MOST_TOLD, MOST_ACROSS = 3, 7

Winners = dict[tuple[float, float], str]


def _winners(terms: Terms) -> Winners:
    rivals = defaultdict(list)
    for row in terms.subject.rows("grid"):
        if row["optimal"] is not None and row["strategy"] not in terms.past:
            rivals[row["x"], row["y"]].append(row)

    def rank(row: Row) -> tuple[float, float, str]:
        behind = -math.inf if row["optimal"] else -row["net_benefit"]
        return behind, row["incremental_cost"], row["strategy"]

    return {point: min(rows, key=rank)["strategy"] for point, rows in rivals.items()}


def _inputs(terms: Terms) -> list[str]:
    return [terms.subject.analysis[axis]["parameter"] for axis in "xy"]


def _base_point(terms: Terms) -> list[float]:
    """A whole grid is moved by position, and its base is taken as the middle."""
    return [
        cell.value if (cell := terms.model.inputs.cell_at(name)) else 0.5 for name in _inputs(terms)
    ]


def finding(terms: Terms) -> Finding:
    winners = _winners(terms)
    if not winners:
        is_open = terms.comparison.threshold is None
        return Finding(
            [*_ratio_sentences(terms), say("two_way.no_threshold")]
            if is_open
            else [say("two_way.invalid")]
        )
    x, y = map(terms.input_name, _inputs(terms))
    shares = {name: count / len(winners) for name, count in Counter(winners.values()).most_common()}
    figures = [
        figure(say("two_way.pairs", strategy=terms.name(name)), share, text=percent(share))
        for name, share in islice(shares.items(), 4)
    ]
    at = (
        []
        if terms.threshold is None
        else [say("threshold.at", threshold=terms.ratio(terms.threshold))]
    )
    if len(shares) == 1:
        return Finding(
            [
                say(
                    "two_way.holds",
                    where=terms.where,
                    best=terms.name(next(iter(shares))),
                    x=x,
                    y=y,
                ),
                *at,
            ],
            figures,
        )
    sentences = [
        say("two_way.changes", where=terms.where, x=x, y=y),
        *islice(_changes_along_each(terms, winners), MOST_TOLD),
        *(
            say("two_way.share", strategy=terms.name(name), share=percent(share))
            for name, share in islice(shares.items(), MOST_TOLD)
        ),
    ]
    return Finding([*sentences, *at], figures)


def _ratios(terms: Terms) -> dict[tuple[float, float], float | str]:
    """With no threshold to choose by, the ICER of the strategy in question; or its verdict, where it has none."""
    found: dict[tuple[float, float], float | str] = {}
    for row in terms.subject.rows("grid", strategy=terms.strategy):
        cost, gain = row["incremental_cost"], row["incremental_effect"]
        if cost is None or gain is None:
            continue
        if cost * gain > 0:
            found[row["x"], row["y"]] = cost / gain if cost > 0 else "less_for_less"
        else:
            found[row["x"], row["y"]] = (
                "equal" if cost == gain else "dominant" if gain > cost else "dominated"
            )
    return found


def _ratio_sentences(terms: Terms) -> Iterator[str]:
    ratios, (x, y) = _ratios(terms).values(), map(terms.input_name, _inputs(terms))
    slots = {"strategy": terms.name(terms.strategy), "comparator": terms.comparator}
    prices = [each for each in ratios if not isinstance(each, str)]
    if prices:
        low, high = short(min(prices)), terms.ratio(max(prices))
        key = "ratio_holds" if low == short(max(prices)) else "ratio_spans"
        key += "_somewhere" * (len(prices) < len(ratios))
        yield say(
            f"two_way.{key}", where=terms.where, x=x, y=y, low=low, high=high, ratio=high, **slots
        )
    for verdict, count in Counter(each for each in ratios if isinstance(each, str)).most_common():
        yield say(f"two_way.unpriced.{verdict}", share=percent(count / len(ratios)), **slots)


def _ratio_chart(terms: Terms, width: int) -> Spec:
    ratios, (x, y) = _ratios(terms), _inputs(terms)
    if not ratios:
        return message(say("nothing_to_draw"), width)
    xs, ys = (sorted({point[axis] for point in ratios}) for axis in (0, 1))
    xs, ys = xs[:: 1 + (len(xs) - 1) // (3 if width < PHONE else 6)], ys[:: 1 + len(ys) // 12]
    cells = {
        (terms.input_value(y, up, named=False), terms.input_value(x, at, named=False)): (
            0,
            VERDICTS.get(each, "Less for less"),
        )
        if isinstance(each, str)
        else (each, short(each))
        for up in reversed(ys)
        for at in xs
        if (each := ratios.get((at, up))) is not None
    }
    subtitle = say(
        "one_way.of_icer",
        ratio=terms.ratio_unit,
        strategy=terms.name(terms.strategy),
        comparator=terms.comparator,
    )
    axes = say("two_way.ratio_axes", x=input_axis(terms, x).title, y=input_axis(terms, y).title)
    title = finding(terms).sentences[0].rstrip(".")
    return heat_chart(Heading(title, f"{subtitle}. {axes}"), cells, width)


def _changes_along_each(terms: Terms, winners: Winners) -> Iterator[str]:
    """With the other input at the nearest value to its base case's along which the choice changes."""
    names, base = _inputs(terms), _base_point(terms)
    for moving, held in ((0, 1), (1, 0)):
        lines = defaultdict(list)
        for point, name in sorted(winners.items()):
            lines[point[held]].append((point[moving], name))
        changing = [value for value, line in lines.items() if len({name for _, name in line}) > 1]
        if not changing:
            continue
        value = min(changing, key=lambda each: abs(each - base[held]))
        (low, below), (high, above) = next(
            pair for pair in pairwise(lines[value]) if pair[0][1] != pair[1][1]
        )
        yield say(
            "two_way.along",
            other=terms.input_name(names[held]),
            held=terms.input_value(names[held], value),
            below=terms.name(below),
            above=terms.name(above),
            input=terms.input_name(names[moving]),
            low=terms.input_value(names[moving], low, named=False),
            high=terms.input_value(names[moving], high),
        )


def grid_chart(terms: Terms, width: int) -> Spec:
    if not (winners := _winners(terms)):
        return _ratio_chart(terms, width)
    counts = Counter(winners.values())
    best, wins = counts.most_common(1)[0]
    key = (
        "title_holds" if len(counts) == 1 else "title" if 2 * wins > len(winners) else "title_split"
    )
    subtitle = (
        "The cheapest strategy"
        if terms.threshold is None
        else say("two_way.subtitle", threshold=terms.ratio(terms.threshold))
    )
    (x, y), (across, up) = _inputs(terms), _base_point(terms)
    return region_chart(
        Heading(say(f"two_way.{key}", best=terms.name(best), count=len(counts)), subtitle),
        {point: terms.colour(name) for point, name in winners.items()},
        [(terms.label.of("strategy", name), terms.colour(name)) for name in counts],
        (input_axis(terms, x), input_axis(terms, y)),
        width,
        (across, up, say("charts.base_case"))
        if all(map(terms.model.inputs.cell_at, (x, y)))
        else None,
    )


def grid_table(terms: Terms) -> Table:
    winners, (x, y) = _winners(terms), _inputs(terms)
    xs, ys = (sorted({point[axis] for point in winners}) for axis in (0, 1))
    xs, ys = xs[:: 1 + (len(xs) - 1) // MOST_ACROSS or 1], ys[:: 1 + len(ys) // 24]
    rows = [
        [
            terms.input_value(y, up, named=False),
            *(terms.label.of("strategy", winners.get((at, up), "")) for at in xs),
        ]
        for up in ys
    ]
    header = [input_axis(terms, y).title, *(terms.input_value(x, at, named=False) for at in xs)]
    return Table(
        header,
        rows,
        f"The best strategy. Across: {input_axis(terms, x).title}. The workbook has every pair.",
    )


def exhibits(model: Model) -> dict[str, Exhibit]:
    return {
        "grid": Exhibit("The best strategy at each pair of values", grid_chart, grid_table),
        **behind_the_answer(model),
    }


TELLING = Telling(
    finding=finding, exhibits=exhibits, findings_among_warnings="The comparison has no threshold"
)
