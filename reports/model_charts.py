"""Charts of the model itself: its trace, an outcome, a grid of inputs."""

from itertools import islice, product

from core.scenario.units import is_share
from reports.marks import (
    MOST_BARS,
    MOST_LINES,
    SHARE,
    Spec,
    amount,
    bars,
    category,
    chart,
    layer,
    lines,
)
from reports.subject import Subject
from reports.wording import number


def trace_chart(subject: Subject) -> Spec:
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


def outcome_chart(name: str, subject: Subject) -> Spec:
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


def map_chart(name: str, subject: Subject) -> Spec:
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
            if is_share(parameter.record.unit)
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
