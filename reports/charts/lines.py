"""Lines, each with its name at its end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from reports.charts.bars import Marker
from reports.charts.frame import LINE, MUTED, SIZE, Axis, Frame, Heading, Scale, Spec, centred, plot
from reports.charts.text import ELLIPSIS, width_of, wrapped

HEIGHT, MOST_TIPS = 220, 20


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    points: Sequence[tuple[float, float | None]]
    """None leaves a gap."""


def line_chart(
    heading: Heading,
    series: Sequence[Series],
    x_axis: Axis,
    y_axis: Axis,
    width: int,
    *,
    markers: Sequence[Marker] = (),
    reach: Sequence[float] = (),
) -> Spec:
    frame = Frame.under(heading, width)
    draw_lines(frame, series, x_axis, y_axis, markers, reach)
    return frame.spec(heading.note)


def draw_lines(
    frame: Frame,
    series: Sequence[Series],
    x_axis: Axis,
    y_axis: Axis,
    markers: Sequence[Marker] = (),
    reach: Sequence[float] = (),
    height: float = HEIGHT,
) -> None:
    """`reach` are values that the upright axis must take in."""
    drawn = [each for each in series if any(y is not None for _, y in each.points)]
    room = min(
        0.24 * frame.width,
        2 + max((width_of(each.name, SIZE, bold=True) for each in drawn), default=0),
    )
    names = [wrapped(each.name, room, SIZE, bold=True) for each in drawn]
    is_cut = any(ELLIPSIS in line for name in names for line in name)
    at_ends = (
        not (frame.is_narrow or is_cut) and LINE * sum(map(len, names)) + 4 * len(names) <= height
    )
    if not at_ends:
        frame.key([(each.name, each.colour) for each in drawn if each.name])
    points = [(x, y) for each in drawn for x, y in each.points if y is not None]
    xs, first = [x for x, _ in points], frame.top
    markers = [each for each in markers if xs and min(xs) <= each.value <= max(xs)]
    frame.top += LINE * len(markers)
    right = room + 10 if at_ends else 0
    x, y = plot(
        frame, xs, [*(y for _, y in points), *reach], x_axis, y_axis, height=height, right=right
    )
    for at, marker in enumerate(markers):
        place = x(marker.value)
        frame.rule(place, y.start, place, y.end, MUTED, dashed=True)
        frame.text(
            centred(frame, place, marker.text),
            first + 6 + LINE * at,
            marker.text,
            align="center",
            colour=MUTED,
        )
    ends = []
    for each in drawn:
        for is_gap, run in groupby(each.points, lambda point: point[1] is None):
            path = [(x(at), y(value)) for at, value in run if not is_gap and value is not None]
            if len(path) == 1:
                frame.dot(*path[0], each.colour)
            elif path:
                frame.path(path, each.colour)
        _tips(frame, each, (x, y), (x_axis, y_axis))
        ends.append(next(y(value) for _, value in reversed(each.points) if value is not None))
    if at_ends:
        places = _apart(ends, [LINE * len(name) + 4 for name in names], y.end - 6, y.start + 6)
        for each, name, place in zip(drawn, names, places, strict=True):
            frame.lines(x.end + 7, place, name, colour=each.colour, bold=True)


def _tips(
    frame: Frame, series: Series, scales: tuple[Scale, Scale], axes: tuple[Axis, Axis]
) -> None:
    """Unseen dots along a line, from which a page reads its values."""
    points = [(at, value) for at, value in series.points if value is not None]
    step = math.ceil((len(points) - 1) / MOST_TIPS) or 1
    for at, value in dict.fromkeys([*points[::step], points[-1]]):
        place = f"{axes[0].told(at)} ({axes[0].title})" if axes[0].title else axes[0].told(at)
        tip = f"{series.name}, at {place}" if series.name else f"At {place}"
        frame.dot(
            scales[0](at),
            scales[1](value),
            series.colour,
            f"{tip}: {axes[1].told(value)}",
            opacity=0,
        )


def _apart(
    wanted: Sequence[float], heights: Sequence[float], top: float, bottom: float
) -> list[float]:
    """Middles as near to those wanted as they can be with no overlap."""
    order, places = sorted(range(len(wanted)), key=wanted.__getitem__), list(wanted)
    for at in order:
        places[at] = max(places[at], top + heights[at] / 2)
        top = places[at] + heights[at] / 2
    for at in reversed(order):
        places[at] = min(places[at], bottom - heights[at] / 2)
        bottom = places[at] - heights[at] / 2
    return places
