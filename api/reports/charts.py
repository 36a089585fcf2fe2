"""Every chart, defined once. The page, the files and the PDF all draw these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice, product
from typing import Any

from api.reports.diagram import diagram
from api.reports.marks import Spec, amount, bars, category, chart, layer, lines, zero_line
from api.reports.subject import Subject
from api.reports.wording import is_percent, number
from core.analyses import ANALYSES
from core.model.model import Model
from core.results import Row
from core.scenario.addresses import quoted

MOST_BARS, MOST_POINTS, MOST_LINES = 60, 500, 8
SHARE = {"axis": {"format": "%"}, "scale": {"domain": [0, 1]}}


@dataclass(frozen=True)
class Chart:
    title: str
    table: str
    """The result's table that holds its figures."""
    draw: Callable[[Subject], Spec]


def _series(subject: Subject, rows: list[Row], x: str, y: str, by: str = "strategy") -> list[Row]:
    return [{"x": row[x], "y": row[y], "series": subject.label.of(by, row[by])} for row in rows]


def _effect(subject: Subject) -> str:
    assert subject.comparison
    return subject.label.unit(subject.comparison.record.effect)


def _threshold(subject: Subject) -> Spec:
    return amount("x", f"Threshold ({subject.money} per unit of {_effect(subject)})")


def _trace(subject: Subject) -> Spec:
    rows = subject.rows("trace")
    states = list(dict.fromkeys(row["state"] for row in rows))[:MOST_LINES]
    points = [
        {
            "x": row["cycle"],
            "y": row["share"],
            "series": subject.label.of("state", row["state"]),
            "strategy": subject.label.of("strategy", row["strategy"]),
        }
        for row in rows
        if row["state"] in states and row["strategy"] in subject.strategies[:MOST_LINES]
    ]
    panel = lines(points, amount("x", "Cycle"), amount("y", "Share of the cohort", **SHARE))
    whole = chart(height=150, width=230)
    del whole["layer"]
    panel["encoding"]["facet"] = category("strategy", columns=2)
    return whole | panel


def _plane(subject: Subject) -> Spec:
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
                for each in (record.effect, record.cost)
            ),
            strict=True,
        )
    ]


def _groups(subject: Subject) -> Spec:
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


def _ceac(subject: Subject) -> Spec:
    rows = _series(subject, subject.rows("ceac", strategy=None), "threshold", "probability")
    return chart(lines(rows, _threshold(subject), amount("y", "Chance of being the best", **SHARE)))


def _information(table: str, subject: Subject) -> Spec:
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


def _tornado(subject: Subject) -> Spec:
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
        for end in ("low", "high")
    ]
    x = amount(
        "x", f"{title}, {subject.basis}): {label.of('strategy', strategy)}", scale={"zero": False}
    )
    return chart(
        layer("bar", ends, x=x, x2={"field": "base"}, y=category("name"), color=category("series")),
        height=11 * len(ends) + 20,
        width=360,
    )


def _grid(subject: Subject) -> Spec:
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


def _equity_plane(subject: Subject) -> Spec:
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


def _welfare(subject: Subject) -> Spec:
    rows = _series(subject, subject.rows("welfare"), "aversion", "ede_gain")
    return chart(
        lines(
            rows,
            amount("x", "Aversion to inequality"),
            amount("y", f"Equity-weighted gain ({_effect(subject)})"),
            point=True,
        )
    )


def _expansion(subject: Subject) -> Spec:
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


def _budget(subject: Subject) -> Spec:
    rows = [
        point | {"name": f"Year {point['x']}", "x": point["y"]}
        for point in _series(subject, subject.rows("budget"), "year", "impact")
    ]
    return bars(rows[:MOST_BARS], f"Extra spending ({subject.money})")


def _outcome(name: str, subject: Subject) -> Spec:
    label, additive = subject.label, subject.model.outcomes[name].record.additive
    value, prefix = ("total", "total_") if additive else ("value", "")
    rows = [
        {
            "name": ", ".join(
                label.of(*pair)
                for pair in (
                    *[("group", row["group"])] * (row["group"] != subject.group),
                    *row["by"].items(),
                )
            ),
            "series": label.of("strategy", row["strategy"]),
        }
        | {"x": row[value], "low": row.get(f"{prefix}low"), "high": row.get(f"{prefix}high")}
        for row in subject.outcome_rows(name)
    ]
    return bars(rows[:MOST_BARS], label.unit(name))


def _map(name: str, subject: Subject) -> Spec:
    parameter, label = subject.model.inputs.parameters[name], subject.label
    by, rows = parameter.grid.by, []
    wanted = [
        [
            at
            for at, each in enumerate(dimension.names)
            if dimension.name != "strategy" or each in subject.strategies
        ]
        for dimension in by
    ]
    for position in islice(product(*wanted), 1000):
        keys = [
            label.of(dimension.name, dimension.names[at])
            for dimension, at in zip(by, position, strict=True)
        ] or [""]
        cell = parameter.cells[
            parameter.owners[
                tuple(at % size for at, size in zip(position, parameter.owners.shape, strict=True))
            ]
        ]
        text = (
            f"{number(100 * cell.value)}%"
            if is_percent(parameter.record.unit)
            else number(cell.value)
        )
        rows.append(
            {"row": keys[0], "column": "\n".join(keys[1:]), "value": cell.value, "text": text}
        )
    place = {
        "x": category(
            "column",
            axis={
                "orient": "top",
                "labelAngle": 0,
                "labelExpr": "split(datum.label, '\\n')",
                "labelPadding": 16,
            },
        ),
        "y": category("row"),
    }
    shade = amount(
        "value", None, legend=None, scale={"range": ["#ffffff", "#7fbde3"], "interpolate": "rgb"}
    )
    return chart(
        layer({"type": "rect", "stroke": "#d5dbe1"}, rows, color=shade, **place),
        layer({"type": "text", "color": "#111"}, rows, text={"field": "text"}, **place),
        width=150 * len({row["column"] for row in rows}),
        height=22 * len({row["row"] for row in rows}),
    )


OF_TABLES: dict[str, tuple[str, Callable[[Subject], Spec]]] = {
    "tornado": ("What moves the answer most", _tornado),
    "grid": ("The best strategy at each pair of values", _grid),
    "evppi": ("What it would be worth to know each input", partial(_information, "evppi")),
    "equity_plane": ("Health against equity", _equity_plane),
    "welfare": ("The choice as concern for equity grows", _welfare),
    "expansion": ("What each budget can buy", _expansion),
    "budget": ("Budget impact by year", _budget),
    "ceac": ("How sure the choice is", _ceac),
    "evpi": ("What it would be worth to be certain", partial(_information, "evpi")),
    "trace": ("The cohort over time", _trace),
}


def charts_of(model: Model, analysis: Mapping[str, Any]) -> dict[str, Chart]:
    """By name, those of its own analysis first."""
    tables = ANALYSES[analysis["type"]].tables
    found = {
        name: Chart(title, name, draw)
        for name, (title, draw) in OF_TABLES.items()
        if name in tables
        and (model.cohort if name == "trace" else model.comparisons or name == "tornado")
    }
    if model.comparisons:
        found["plane"] = Chart("Cost against effect", "comparisons", _plane)
    if model.comparisons and model.scenario.groups:
        found["groups"] = Chart("The groups side by side", "comparisons", _groups)
    if model.cohort:
        found["diagram"] = Chart("The model", "", diagram)
    for tab in model.scenario.presentation.tabs.values():
        found |= {
            f"outcome-{name}": Chart("", "", partial(_outcome, name))
            for name in tab.outcomes
            if name in model.outcomes
        }
        found |= {
            f"map-{name}": Chart("", "", partial(_map, name))
            for name in tab.maps
            if name in model.inputs.parameters
        }
    return found
