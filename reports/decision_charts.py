"""Charts of a comparison, and of the analyses that judge it."""

from typing import Any

from core.results import Row
from core.scenario.addresses import quoted
from reports.marks import (
    CONFIG,
    HEIGHT,
    MOST_BARS,
    MOST_LINES,
    MOST_POINTS,
    SHARE,
    WIDTH,
    Spec,
    amount,
    bars,
    category,
    chart,
    layer,
    lines,
    zero_line,
)
from reports.subject import Subject
from reports.wording import number

MOST_PANELS = 3


def _series(subject: Subject, rows: list[Row], x: str, y: str, by: str = "strategy") -> list[Row]:
    return [{"x": row[x], "y": row[y], "series": subject.label.of(by, row[by])} for row in rows]


def _effect(subject: Subject) -> str:
    effect = subject.comparison and subject.comparison.record.effect
    return subject.label.unit(effect) if effect else "effect"


def _threshold(subject: Subject) -> Spec:
    return amount("x", f"Threshold ({subject.money} per unit of {_effect(subject)})")


def plane_chart(subject: Subject) -> Spec:
    rows = subject.rows("comparisons", strategy=None)
    means = _series(subject, rows, "incremental_effect", "incremental_cost")
    x = amount("x", f"Gain ({_effect(subject)}, {subject.basis})")
    y = amount("y", f"Extra cost ({subject.money}, {subject.basis})")
    efficient = [
        point for point, row in zip(means, rows, strict=True) if row["frontier"] == "efficient"
    ]
    look = {
        "x": x,
        "y": y,
        "color": category("series", scale={"domain": [each["series"] for each in means]}),
    }
    return chart(
        zero_line("x"),
        zero_line("y"),
        layer({"type": "circle", "size": 12, "opacity": 0.3}, _cloud(subject), **look),
        layer(
            {"type": "line", "color": "#333", "strokeDash": [4, 3], "strokeWidth": 1.2},
            efficient,
            x=x,
            y=y,
        ),
        layer(
            {
                "type": "point",
                "filled": True,
                "size": 130,
                "opacity": 1,
                "stroke": "#111",
                "strokeWidth": 1,
            },
            means,
            shape=look["color"],
            **look,
        ),
    )


def _cloud(subject: Subject) -> list[Row]:
    """The first draws, against the comparator. Totals take the mean population."""
    if not (subject.draws and (comparison := subject.comparison)):
        return []
    record, columns = (
        comparison.record,
        dict(zip(subject.draws.columns, subject.draws.values[:, :MOST_POINTS], strict=True)),
    )

    def drawn(outcome: str, strategy: str) -> Any:
        (mean,) = subject.rows("outcomes", outcome=outcome, strategy=strategy)
        people = mean["total"] / mean["value"] if record.basis == "total" and mean["value"] else 1
        return columns[f"{outcome}|{quoted(strategy)}|{quoted(subject.group)}"] * people

    return [
        {"x": comparison.sign * gain, "y": cost, "series": subject.label.of("strategy", strategy)}
        for strategy in subject.strategies[:MOST_LINES]
        if strategy != record.comparator
        for gain, cost in zip(
            *(
                (drawn(each, strategy) - drawn(each, record.comparator)).tolist()
                for each in (record.effect or "", record.cost)
            ),
            strict=True,
        )
    ]


def groups_chart(subject: Subject) -> Spec:
    assert subject.comparison
    column = "incremental_effect" if subject.comparison.threshold is None else "net_benefit"
    title = (
        f"Gain ({_effect(subject)}"
        if column == "incremental_effect"
        else f"Net benefit ({subject.money}"
    )
    rows = [
        {
            "name": subject.label.of("group", row["group"]),
            "series": subject.label.of("strategy", row["strategy"]),
            "x": row[column],
            "low": row.get(f"{column}_low"),
            "high": row.get(f"{column}_high"),
        }
        for row in subject.rows("comparisons", group=None)
        if row["verdict"] != "comparator"
    ]
    return bars(rows[:MOST_BARS], f"{title}, {subject.basis})")


def ceac_chart(subject: Subject) -> Spec:
    """Strategies that are the same in every draw have one curve, which bears all their names."""
    names: dict[str, list[str]] = {}
    for row in subject.rows("comparisons", strategy=None):
        label = subject.label.of("strategy", row["strategy"])
        names.setdefault(row.get("same_as") or row["strategy"], []).append(label)
    rows = [
        {
            "x": row["threshold"],
            "y": row["probability"],
            "series": " = ".join(names[row["strategy"]]),
        }
        for row in subject.rows("ceac", strategy=None)
        if row["strategy"] in names
    ]
    return chart(lines(rows, _threshold(subject), amount("y", "Chance of being the best", **SHARE)))


def information_chart(table: str, subject: Subject) -> Spec:
    rows = [
        {
            "x": row["threshold"],
            "y": row[table],
            "series": subject.label.of("parameter", row.get("set", "All parameters")),
        }
        for row in subject.rows(table)
    ]
    largest = list(dict.fromkeys(row["series"] for row in sorted(rows, key=lambda row: -row["y"])))[
        :MOST_LINES
    ]
    value = amount("y", f"Value of information ({subject.money}, {subject.basis})")
    return chart(
        lines([row for row in rows if row["series"] in largest], _threshold(subject), value)
    )


def tornado_chart(subject: Subject) -> Spec:
    measure, label, rows = subject.analysis["rank_by"], subject.label, subject.rows("tornado")
    measure = "incremental_cost" if measure == "icer" else measure  # an ICER may have no value
    strategy = rows[0]["strategy"] if rows else subject.strategies[0]
    if measure == "outcome":
        name = subject.analysis["outcome"]
        on_totals = subject.basis == "in all" and subject.model.outcomes[name].record.additive
        level = {
            row["strategy"]: row["total" if on_totals else "value"]
            for row in subject.rows("outcomes", outcome=name, strategy=None)
        }
        comparator = subject.comparison and subject.comparison.record.comparator
        base, title = (
            level[strategy] - (level[comparator] if comparator and comparator != strategy else 0),
            label.of("outcome", name) + f" ({label.unit(name)}",
        )
    else:
        base = subject.rows("comparisons", strategy=strategy)[0][measure]
        title = f"{'Net benefit' if measure == 'net_benefit' else 'Extra cost'} ({subject.money}"
    ends = [
        {
            "name": label.of("parameter", row["parameter"]),
            "x": row[f"{measure}_{end}"],
            "base": base,
            "series": f"At its {end} end",
        }
        for row in [row for row in rows if row["strategy"] == strategy][:15]
        # The longer first, so that it cannot hide the other where both lie on one side.
        for end in sorted(
            ("low", "high"), key=lambda end: -abs((row[f"{measure}_{end}"] or 0) - base)
        )
    ]
    x = amount(
        "x", f"{title}, {subject.basis}): {label.of('strategy', strategy)}", scale={"zero": False}
    )
    colour = category("series", scale={"domain": ["At its low end", "At its high end"]})
    return chart(
        layer("bar", ends, x=x, x2={"field": "base"}, y=category("name"), color=colour),
        height=11 * len(ends) + 20,
        width=360,
    )


def curve_chart(subject: Subject) -> Spec:
    """A panel for each of the parameters that move the answer most."""
    label, measure = subject.label, subject.analysis["rank_by"]
    titles = {
        "net_benefit": f"Net benefit ({subject.money}, {subject.basis})",
        "icer": f"{subject.money} per unit of {_effect(subject)}",
        "outcome": label.of("outcome", subject.analysis["outcome"]),
    }
    widest = dict.fromkeys(row["parameter"] for row in subject.rows("tornado"))
    panels = [
        lines(
            _series(
                subject, subject.rows("curve", parameter=name, strategy=None), "value", measure
            ),
            amount("x", label.of("parameter", name), scale={"zero": False}),
            amount("y", titles[measure]),
        )
        | {"width": WIDTH, "height": HEIGHT * 2 // 3}
        for name in list(widest)[:MOST_PANELS]
    ]
    return (
        {"vconcat": panels, "config": CONFIG, "background": "white"}
        if panels
        else chart(zero_line("y"))
    )


def grid_chart(subject: Subject) -> Spec:
    best = {
        (row["x"], row["y"]): row["strategy"]
        for row in subject.rows("grid", strategy=None)
        if row["optimal"]
    }
    rows = [
        {"x": x, "y": y, "series": subject.label.of("strategy", each)}
        for (x, y), each in best.items()
    ]
    x, y = (
        {
            "field": axis,
            "type": "ordinal",
            "title": subject.label.of("parameter", subject.analysis[axis]["parameter"]),
            "axis": {"format": ",.4~r", "labelOverlap": True},
        }
        for axis in "xy"
    )
    return chart(
        layer(
            {"type": "rect", "stroke": "white", "strokeWidth": 0.5},
            rows,
            x=x,
            y=y | {"sort": "descending"},
            color=category("series"),
        )
    )


def equity_plane_chart(subject: Subject) -> Spec:
    rows = subject.rows("equity_plane")
    points = [
        point | {"text": number(row["aversion"])}
        for point, row in zip(
            _series(subject, rows, "equity_impact", "net_health"), rows, strict=True
        )
    ]
    place = {
        "x": amount(
            "x",
            "Fall in inequality (each point is marked with its aversion)",
            axis={"format": ".2~g"},
        ),
        "y": amount("y", f"Net health ({_effect(subject)})"),
    }
    dots = layer(
        {"type": "point", "filled": True, "size": 70, "opacity": 1},
        points,
        color=category("series"),
        shape=category("series"),
        **place,
    )
    return chart(
        zero_line("x"),
        zero_line("y"),
        dots,
        layer(
            {"type": "text", "dy": -11, "color": "#333"}, points, text={"field": "text"}, **place
        ),
    )


def welfare_chart(subject: Subject) -> Spec:
    rows = _series(subject, subject.rows("welfare"), "aversion", "ede_gain")
    return chart(
        lines(
            rows,
            amount("x", "Aversion to inequality"),
            amount("y", f"Equity-weighted gain ({_effect(subject)})"),
            point=True,
        )
    )


def expansion_chart(subject: Subject) -> Spec:
    rows = [
        {"x": row["budget"], "y": row["effect"], "series": "The best plan"}
        for row in subject.rows("expansion")
    ]
    return chart(
        lines(
            rows,
            amount("x", f"Budget ({subject.money})"),
            amount("y", f"Gain ({_effect(subject)})"),
            point=True,
        )
    )


def budget_chart(subject: Subject) -> Spec:
    rows = [
        point | {"name": f"Year {point['x']}", "x": point["y"]}
        for point in _series(subject, subject.rows("budget"), "year", "impact")
    ]
    return bars(rows[:MOST_BARS], f"Extra spending ({subject.money})")
