"""Bars across the page, each with its name and its figure on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from reports.charts.frame import (
    COLOURS,
    GREY,
    INK,
    LINE,
    MUTED,
    SIZE,
    Frame,
    Heading,
    Scale,
    Spec,
    centred,
)
from reports.charts.text import width_of, wrapped

THICKNESS, GAP = 15, 5


@dataclass(frozen=True)
class Bar:
    value: float | None
    """None has its text alone."""
    text: str
    colour: str
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Line:
    """One name and its bars."""

    name: str
    bars: Sequence[Bar]
    tag: str = ""
    aside: str = ""
    """A second figure, which stands in a column of its own before the tags."""


@dataclass(frozen=True)
class Marker:
    value: float
    text: str


def bar_chart(
    heading: Heading,
    lines: Sequence[Line],
    width: int,
    *,
    key: Sequence[tuple[str, str]] = (),
    marker: Marker | None = None,
    base: Marker | None = None,
    aside_heading: str = "",
) -> Spec:
    """With `base`, a line's bars start there and share one row, as in a tornado. Else they start at 0."""
    frame, origin = Frame.under(heading, width), base.value if base else 0
    frame.key(key)
    if frame.is_narrow:  # there is no room for columns
        lines = list(map(_in_its_name, lines))
    room = (
        width - 4
        if frame.is_narrow
        else min(0.38 * width, 2 + max((width_of(each.name, SIZE) for each in lines), default=0))
    )
    names = [wrapped(each.name, room, SIZE) for each in lines]
    tags = max((width_of(each.tag, SIZE, bold=True) + 10 for each in lines if each.tag), default=0)
    asides = max((width_of(each.aside, SIZE) + 50 for each in lines if each.aside), default=0)
    x = _scale(
        lines,
        origin,
        marker,
        2 if frame.is_narrow else room + 10,
        width - tags - asides - 2,
        is_shared=base is not None,
    )
    markers = [each for each in (base, marker) if each and x.holds(each.value)]
    for each in markers:
        frame.text(
            centred(frame, x(each.value), each.text),
            frame.top + 6,
            each.text,
            align="center",
            colour=MUTED,
        )
        frame.top += LINE
    if asides:
        frame.top += 0 if markers else LINE
        frame.text(width - tags - 12, frame.top - 9, aside_heading, align="right", colour=MUTED)
    first = frame.top = frame.top + 3
    stretches = [
        _row(frame, line, name, x, origin, room, shared=base is not None, key=key)
        for line, name in zip(lines, names, strict=True)
    ]
    for line, (top, bottom) in zip(lines, stretches, strict=True):
        middle, colour = (top + bottom) / 2, line.bars[0].colour
        if line.aside:
            frame.text(width - tags - 12, middle, line.aside, align="right", colour=MUTED)
        if line.tag:
            ink = colour if colour in COLOURS else MUTED  # only those are dark enough to read
            frame.text(width - 2, middle, line.tag, align="right", colour=ink, bold=True)
    # On a phone the names stand above the bars, so the upright lines are broken for them.
    for top, bottom in stretches if frame.is_narrow else [(first, frame.top)]:
        frame.rule(x(origin), top, x(origin), bottom, INK if base else GREY)
        if marker and x.holds(marker.value):
            frame.upright(x(marker.value), top, bottom, dashed=True)
    return frame.spec(heading.note)


def _in_its_name(line: Line) -> Line:
    return Line(" \u00b7 ".join(filter(None, [line.name, line.aside, line.tag])), line.bars)


def _row(
    frame: Frame,
    line: Line,
    name: list[str],
    x: Scale,
    origin: float,
    room: float,
    *,
    shared: bool,
    key: Sequence[tuple[str, str]],
) -> tuple[float, float]:
    """Returns the top and bottom of its bars."""
    tall = (1 if shared else len(line.bars)) * (THICKNESS + 2)
    if frame.is_narrow:
        frame.lines(1, frame.top + LINE * len(name) / 2, name)
        frame.top += LINE * len(name) + 1
    else:
        tall = max(tall, LINE * len(name))
        frame.lines(room + 2, frame.top + tall / 2, name, align="right")
    middle, zero = frame.top + tall / 2, x(origin)
    ordered = (
        sorted(line.bars, key=lambda bar: -abs(_reach(bar, origin) - origin))
        if shared
        else line.bars
    )
    sides = set()
    for at, bar in enumerate(ordered):
        y = middle if shared else middle + (THICKNESS + 2) * (at - (len(ordered) - 1) / 2)
        if bar.value is not None:
            ends = sorted((zero, x(bar.value)))
            series = [name for name, colour in key if colour == bar.colour]
            tip = f"{', '.join(filter(None, [line.name, *series[:1], line.tag, line.aside]))}: {bar.text}"
            frame.box(
                ends[0],
                max(ends[1], ends[0] + 0.8),
                y - THICKNESS / 2,
                y + THICKNESS / 2,
                bar.colour,
                tip,
                cornerRadius=1.5,
            )
        if bar.interval:
            frame.rule(x(bar.interval[0]), y, x(bar.interval[1]), y, thickness=1.2)
        is_left, edge = _reach(bar, origin) < origin, x(_reach(bar, origin))
        if (
            shared and is_left in sides
        ):  # both ends lie on one side, so its figure stands on the other
            is_left, edge = not is_left, zero
        sides.add(is_left)
        frame.text(
            edge + (-5 if is_left else 5),
            y,
            bar.text,
            align="right" if is_left else "left",
            colour=MUTED if bar.value is None else INK,
        )
    top = frame.top
    frame.top += tall + (GAP if tall == THICKNESS + 2 else 2 * GAP)
    return top - 1, top + tall + 1


def _reach(bar: Bar, origin: float) -> float:
    """Its far end, beyond which its figure stands."""
    if bar.value is None:
        return origin
    ends: list[float] = [bar.value, *(bar.interval or ())]
    return min(ends) if bar.value < origin else max(ends)


def _scale(
    lines: Sequence[Line],
    origin: float,
    marker: Marker | None,
    start: float,
    end: float,
    *,
    is_shared: bool,
) -> Scale:
    bars = [bar for line in lines for bar in line.bars]
    values = [
        origin,
        *(each for bar in bars for each in (bar.value, *(bar.interval or ())) if each is not None),
    ]
    low, high = min(values), max(values)
    # A marker far beyond the bars would squeeze them to nothing.
    if marker and low - 3 * (high - low) <= marker.value <= high + 3 * (high - low):
        low, high = min(low, marker.value), max(high, marker.value)
    widest = max((width_of(bar.text, SIZE) + 7 for bar in bars), default=0)
    left = widest if is_shared or any(_reach(bar, origin) < origin for bar in bars) else 0
    right = widest if is_shared or any(_reach(bar, origin) >= origin for bar in bars) else 4
    return Scale(
        low,
        high if high > low else low + max(abs(low), 1),
        start + left,
        max(end - right, start + left + 20),
    )
