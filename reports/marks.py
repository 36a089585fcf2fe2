"""The Vega-Lite that the charts share. Users' text is only ever data, never a field or expression."""

from collections.abc import Sequence
from typing import Any

from core.results import Row

Spec = dict[str, Any]

# Okabe and Ito's colours, which people with the common kinds of colour blindness can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
WIDTH, HEIGHT, LABEL_WIDTH = 440, 260, 380
MOST_BARS, MOST_POINTS, MOST_LINES = 60, 500, 8
SHARE = {"axis": {"format": "%"}, "scale": {"domain": [0, 1]}}
CONFIG = {
    "font": "sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11,
        "labelSeparation": 8,
        "titleFontSize": 12,
        "labelLimit": LABEL_WIDTH,
        "gridColor": "#e8ebee",
        "titleFontWeight": "normal",
    },
    "legend": {
        "orient": "bottom",
        "columns": 2,
        "labelLimit": LABEL_WIDTH,
        "labelFontSize": 12,
        "title": None,
    },
    "range": {"category": COLOURS},
    "mark": {"color": COLOURS[0]},
}


def amount(name: str, title: str | None, **more: Any) -> Spec:
    return {"field": name, "type": "quantitative", "title": title, **more}


def category(name: str, **more: Any) -> Spec:
    return {"field": name, "type": "nominal", "sort": None, "title": None, **more}


def layer(mark: str | Spec, rows: Sequence[Row], **encoding: Spec) -> Spec:
    amounts = [
        each["field"]
        for each in encoding.values()
        if each.get("type") == "quantitative" and "field" in each
    ]
    rows = [row for row in rows if all(row.get(name) is not None for name in amounts)]
    if not rows:  # Vega gives a legend with no entries an infinite size
        encoding = {
            channel: each for channel, each in encoding.items() if channel in ("x", "y", "x2", "y2")
        }
    return {"mark": mark, "data": {"values": list(rows)}, "encoding": encoding}


def zero_line(axis: str) -> Spec:
    return layer(
        {"type": "rule", "color": "#555"}, [{}], **{axis: {"datum": 0, "type": "quantitative"}}
    )


def chart(*layers: Spec, height: int = HEIGHT, width: int = WIDTH) -> Spec:
    return {
        "width": width,
        "height": height,
        "layer": list(layers),
        "config": CONFIG,
        "background": "white",
    }


def lines(rows: Sequence[Row], x: Spec, y: Spec, **mark: Any) -> Spec:
    """Of rows with `x`, `y` and `series`. Dashes tell the lines apart in black and white too."""
    return layer(
        {"type": "line", **mark},
        rows,
        x=x,
        y=y,
        color=category("series"),
        strokeDash=category("series"),
    )


def bars(rows: Sequence[Row], title: str) -> Spec:
    """Of rows with `name`, `series` and `x`, and perhaps `low` and `high`."""
    place = {"y": category("name"), "yOffset": category("series")}
    layers = [
        layer("bar", rows, x=amount("x", title, stack=None), color=category("series"), **place)
    ]
    if any(row.get("low") is not None for row in rows):
        layers.append(
            layer(
                {"type": "rule", "color": "#222"},
                rows,
                x=amount("low", title),
                x2={"field": "high"},
                **place,
            )
        )
    return chart(*layers, height=max(70, min(16 * len(rows), 12 * len(rows) + 60)))
