"""What every chart shares: a title that states the finding, a unit beneath it, axes and colours.

Marks are placed in pixels. Vega-Lite cannot keep labels apart by itself, and to do that here one
must know where everything is.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from reports.charts.text import width_of, wrapped
from reports.words.numbers import short, tick

Spec = dict[str, Any]
Row = dict[str, Any]

USUAL_WIDTH, NARROWEST, WIDEST, PHONE = 680, 280, 2000, 480
INK, MUTED, GRID, GREY, PALE = "#16202c", "#55626e", "#e4e8eb", "#6c767e", "#c6cbca"
# Told apart with the common kinds of colour blindness, and dark enough to be read as text.
COLOURS = (
    "#0b7a75",
    "#c8571b",
    "#3b5bb5",
    "#9c3f8e",
    "#8f7300",
    "#c2334d",
    "#4f7f1f",
    "#6b4a2b",
    "#1f86b5",
    "#5b3fa6",
)
GAIN, LOSS = "#2c4a63", "#b9925a"
SHADES = (GAIN, LOSS, "#7f9bb0", "#7a5c2e", INK, "#8d969d")
"""For what is no strategy."""
FONT = "Noto Sans, Arial, sans-serif"
SIZE, LINE = 12, 15


WIDE, FOR_BUTTONS = 720, 180
"""From this width on, a page puts a chart's buttons beside its title."""


@dataclass(frozen=True)
class Heading:
    title: str
    subtitle: str = ""
    note: str = ""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float
    """In pixels."""

    def __call__(self, value: float) -> float:
        share = (
            (value / 2 - self.low / 2) / (self.high / 2 - self.low / 2)
            if self.high > self.low
            else 0.5
        )
        return round(self.start + share * (self.end - self.start), 1)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


@dataclass
class Frame:
    """Drawn from the top down. `top` is where the next thing goes."""

    width: int
    top: float = 4
    _layers: list[tuple[Spec, list[Row]]] = field(default_factory=list)
    _written: list[tuple[float, float, tuple[float, float]]] = field(default_factory=list)
    """Each text's left, its right, and its top and bottom."""

    @classmethod
    def under(cls, heading: Heading, width: int) -> "Frame":
        frame = cls(width)
        spared = FOR_BUTTONS if width >= WIDE else 0
        frame.paragraph(heading.title, 15, INK, bold=True, most=10, spared=spared)
        frame.paragraph(heading.subtitle, 12.5, MUTED, most=10)
        frame.top += 8
        return frame

    @property
    def is_narrow(self) -> bool:
        return self.width < PHONE

    def paragraph(
        self,
        text: str,
        size: float,
        colour: str,
        *,
        bold: bool = False,
        most: int = 4,
        spared: int = 0,
    ) -> None:
        for line in wrapped(text, self.width - 4 - spared, size, most, bold=bold) if text else ():
            self.text(1, self.top + size * 0.7, line, size=size, colour=colour, bold=bold)
            self.top += size * 1.4

    def key(self, entries: Sequence[tuple[str, str]]) -> None:
        """Names with their colours, where they cannot stand on the marks."""
        left = 1.0
        for name, colour in entries:
            lines = wrapped(name, self.width - 20, SIZE, 5)
            needed = 16 + max(width_of(line, SIZE) for line in lines)
            if left > 1 and (left + needed > self.width or len(lines) > 1):
                left, self.top = 1, self.top + LINE + 3
            self.box(left, left + 11, self.top + 2, self.top + 13, colour)
            self.lines(left + 16, self.top + LINE * len(lines) / 2, lines)
            left, self.top = (
                left + needed + 14 + self.width * (len(lines) > 1),
                self.top + LINE * (len(lines) - 1),
            )
        self.top += LINE + 8 if entries else 0

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        align: str = "left",
        size: float = SIZE,
        colour: str = INK,
        bold: bool = False,
    ) -> None:
        mark = {
            "type": "text",
            "align": align,
            "baseline": "middle",
            "fontSize": size,
            "fontWeight": "bold" if bold else "normal",
        }
        self._add(mark, {"x": x, "y": y, "text": text, "color": colour})
        wide = width_of(text, size, bold=bold)
        left = x - wide * {"left": 0, "center": 0.5, "right": 1}[align]
        self._written.append((left, left + wide, (y - size, y + size)))

    def lines(self, x: float, middle: float, lines: Sequence[str], **look: Any) -> None:
        for at, line in enumerate(lines):
            self.text(x, middle + LINE * (at - (len(lines) - 1) / 2), line, **look)

    def box(
        self, x: float, x2: float, y: float, y2: float, colour: str, tip: str = "", **look: Any
    ) -> None:
        self._add(
            {"type": "rect", **look},
            {"x": x, "x2": x2, "y": y, "y2": y2, "color": colour, "description": tip},
        )

    def rule(
        self,
        x: float,
        y: float,
        x2: float,
        y2: float,
        colour: str = INK,
        *,
        dashed: bool = False,
        thickness: float = 1,
    ) -> None:
        mark = {
            "type": "rule",
            "strokeWidth": thickness,
            **({"strokeDash": [4, 3]} if dashed else {}),
        }
        self._add(mark, {"x": x, "y": y, "x2": x2, "y2": y2, "color": colour})

    def upright(
        self, x: float, top: float, bottom: float, colour: str = INK, *, dashed: bool = False
    ) -> None:
        """A line down the chart, broken wherever it would strike out a text."""
        for start, end in sorted(
            span for left, right, span in self._written if left - 2 < x < right + 2
        ):
            if top < min(start, bottom):
                self.rule(x, top, x, min(start, bottom), colour, dashed=dashed)
            top = max(top, end)
        if top < bottom:
            self.rule(x, top, x, bottom, colour, dashed=dashed)

    def dot(self, x: float, y: float, colour: str, tip: str = "", **look: Any) -> None:
        self._add(
            {"type": "point", "filled": True, "opacity": 1, "size": 70, **look},
            {"x": x, "y": y, "color": colour, "description": tip},
        )

    def path(self, points: Sequence[tuple[float, float]], colour: str, **look: Any) -> None:
        series = sum(len(rows) for _, rows in self._layers)
        for order, (x, y) in enumerate(points):
            row = {"x": x, "y": y, "color": colour, "detail": series, "order": order}
            self._add({"type": "line", "strokeWidth": 2.2, "strokeJoin": "round", **look}, row)

    def spec(self, note: str = "") -> Spec:
        self.top += 4
        self.paragraph(note, 11, MUTED)
        return {
            "width": self.width,
            "height": math.ceil(self.top + 2),
            "padding": 0,
            "autosize": "none",
            "background": "white",
            "config": {"font": FONT, "view": {"stroke": None}},
            # Texts come last, so that nothing is drawn over them.
            "layer": [
                _layer(*each)
                for each in sorted(self._layers, key=lambda each: each[0]["type"] == "text")
            ],
        }

    def _add(self, mark: Spec, row: Row) -> None:
        """Marks of one kind share a layer, as each layer takes time to draw."""
        rows = next((rows for known, rows in self._layers if known == mark), None)
        if rows is None:
            self._layers.append((mark, rows := []))
        rows.append(row)


def _layer(mark: Spec, rows: list[Row]) -> Spec:
    as_given = {"x": "quantitative", "y": "quantitative", "color": "nominal"}
    encoding = {
        name: {
            "field": name,
            **({"type": as_given[name], "scale": None} if name in as_given else {}),
        }
        for name in rows[0]
        if name != "description" or any(row[name] for row in rows)
    }
    if "order" in encoding:
        encoding["order"]["type"] = "quantitative"
    return {
        "mark": mark | {"aria": "description" in encoding},
        "data": {"values": rows},
        "encoding": encoding,
    }


def ticks(low: float, high: float, count: float) -> list[float]:
    """Round numbers, about so many, from at or below `low` to at or above `high`."""
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-290):
        low, high = (min(0, low), max(0, high)) if abs(low) > 1e-290 else (0, 1)
    rough = (high / 2 - low / 2) / max(count, 2) * 2
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 2.5, 5, 10) if each * power >= rough * 0.999)
    return [
        at * step for at in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    ]


@dataclass(frozen=True)
class Axis:
    title: str = ""
    show: Callable[[float], str] = tick
    from_zero: bool = True
    is_exact: bool = False
    """Whether it ends with the data, and not at the next round number."""

    def told(self, value: float) -> str:
        """For a mark's tip, which has room for words."""
        return short(value) if self.show is tick else self.show(value)


def plot(
    frame: Frame,
    xs: Sequence[float],
    ys: Sequence[float],
    x_axis: Axis,
    y_axis: Axis,
    *,
    height: float,
    right: float = 0,
) -> tuple[Scale, Scale]:
    """Draws both axes, leaves `top` below them, and gives the two scales."""
    x_axis, y_axis = _in_one_style(x_axis, xs), _in_one_style(y_axis, ys)
    y_ticks = ticks(*_span(ys, y_axis), height / 55)
    left = max(width_of(y_axis.show(each), SIZE) for each in y_ticks) + 8
    y = Scale(y_ticks[0], y_ticks[-1], frame.top + height + 8, frame.top + 8)
    low, high = _span(xs, x_axis)
    longest = max(width_of(x_axis.show(each), SIZE) for each in ticks(low, high, 8))
    end = frame.width - max(right, longest / 2 + 2)
    x_ticks = ticks(low, high, (end - left) / max(longest + 30, 75))
    if x_axis.is_exact and high > low:
        x_ticks = [
            each for each in x_ticks if low - 1e-9 * abs(low) <= each <= high + 1e-9 * abs(high)
        ] or [low, high]
    else:
        low, high = x_ticks[0], x_ticks[-1]
    x = Scale(low, high, left, end)
    for value in y_ticks:
        frame.rule(x.start, y(value), x.end, y(value), GREY if value == 0 else GRID)
        frame.text(left - 6, y(value), y_axis.show(value), align="right", colour=MUTED)
    for value in x_ticks:
        frame.rule(
            x(value), y.start + 4, x(value), y.end if value == 0 and low < 0 else y.start, GREY
        )
        text = x_axis.show(value)
        frame.text(centred(frame, x(value), text), y.start + 17, text, align="center", colour=MUTED)
    frame.top = y.start + 28
    for line in wrapped(x_axis.title, frame.width - 8, SIZE) if x_axis.title else ():
        frame.text(
            centred(frame, (left + end) / 2, line),
            frame.top + 7,
            line,
            align="center",
            colour=MUTED,
        )
        frame.top += LINE
    return x, y


def centred(frame: Frame, x: float, text: str) -> float:
    """As near to x as a centred text can stand and stay inside."""
    half = width_of(text, SIZE) / 2 + 1
    return min(max(x, half), frame.width - half)


def message(text: str, width: int) -> Spec:
    return Frame.under(Heading(text), width).spec()


def lighter(colour: str, share: float = 0.55) -> str:
    parts = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return "#" + "".join(f"{round(part + (255 - part) * share):02x}" for part in parts)


def _in_one_style(axis: Axis, values: Sequence[float]) -> Axis:
    if axis.show is not tick:
        return axis
    return replace(axis, show=partial(tick, largest=1.25 * max(map(abs, values), default=0)))


def _span(values: Sequence[float], axis: Axis) -> tuple[float, float]:
    values = [*values, 0] if axis.from_zero or not values else values
    return min(values), max(values)
