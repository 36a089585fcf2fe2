"""Named points on a plane, perhaps each with a cloud of draws."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reports.charts.frame import INK, LINE, MUTED, SIZE, Axis, Frame, Heading, Scale, Spec, plot
from reports.charts.text import ELLIPSIS, width_of, wrapped

DOT = 5
Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""


@dataclass(frozen=True)
class Point:
    name: str
    x: float
    y: float
    colour: str
    cloud: Sequence[tuple[float, float]] = ()


def scatter_chart(
    heading: Heading,
    points: Sequence[Point],
    x_axis: Axis,
    y_axis: Axis,
    width: int,
    *,
    joined: Sequence[Point] = (),
    slope: tuple[float, str] | None = None,
) -> Spec:
    """The first points get the best places for their names. Those with no room are listed below."""
    frame = Frame.under(heading, width)
    everything = [each for point in points for each in ((point.x, point.y), *point.cloud)]
    xs, ys = ([1.04 * each[axis] for each in everything] for axis in (0, 1))
    x, y = plot(frame, xs, ys, x_axis, y_axis, height=250)
    for point in points:
        for at, up in point.cloud:
            frame.dot(x(at), y(up), point.colour, size=12, opacity=0.3)
    if len(joined) > 1:
        frame.path([(x(each.x), y(each.y)) for each in joined], MUTED, strokeWidth=1.2)
    taken: list[Box] = [_around(round(x(each.x)), round(y(each.y))) for each in points]
    has_own_colours = len({each.colour for each in points}) == len(points)
    named = [
        (each.name, x(each.x), y(each.y), each.colour if has_own_colours else INK)
        for each in points
        if each.name
    ]
    if slope and (ends := _through_the_origin(slope[0], x, y)):
        frame.rule(*ends, INK, dashed=True)
        named.append((slope[1], ends[2], ends[3], MUTED))
    for each in reversed(points):
        along, high = x_axis.told(each.x), y_axis.told(each.y)
        tip = f"{each.name}: {along} ({x_axis.title}); {high} ({y_axis.title or heading.subtitle.partition(': ')[0]})"
        frame.dot(x(each.x), y(each.y), each.colour, tip, size=110, stroke="white", strokeWidth=1.2)
    bounds = (x.start + 2, y.end - 8, width - 1, y.start - 1)
    unplaced = [each[0] for each in named if not _name(frame, *each, bounds, taken)]
    key = [(each.name, each.colour) for each in points if each.name in unplaced]
    if has_own_colours:
        frame.key(key)
    return frame.spec(heading.note)


def _around(x: float, y: float) -> Box:
    return x - DOT, y - DOT, x + DOT, y + DOT


def _through_the_origin(
    slope: float, x: Scale, y: Scale
) -> tuple[float, float, float, float] | None:
    low, high = (
        (max(x.low, y.low / slope), min(x.high, y.high / slope)) if slope > 0 else (x.low, x.high)
    )
    return (x(low), y(low * slope), x(high), y(high * slope)) if high > low and slope >= 0 else None


def _name(
    frame: Frame, name: str, x: float, y: float, colour: str, bounds: Box, taken: list[Box]
) -> bool:
    lines = wrapped(name, min(190, frame.width / 2.4), SIZE, 3)
    if ELLIPSIS in lines[-1]:
        return False
    wide, tall = max(width_of(line, SIZE) for line in lines), LINE * len(lines)
    for left, top, is_far in _beside(x, y, wide, tall):
        box = (left, top, left + wide, top + tall)
        is_inside = (
            box[0] >= bounds[0]
            and box[1] >= bounds[1]
            and box[2] <= bounds[2]
            and box[3] <= bounds[3]
        )
        if is_inside and not any(_overlap(box, other) for other in taken):
            around = (box[0] - 14, box[1] - 14, box[2] + 14, box[3] + 14)
            is_crowded = (
                sum(_overlap(around, other) for other in taken if other[2] - other[0] == 2 * DOT)
                > 1
            )
            taken.append(box)
            frame.box(left - 1, left + wide, top + 1, top + tall - 1, "#ffffff", opacity=0.92)
            frame.lines(left + wide / 2, top + tall / 2, lines, align="center", colour=colour)
            if is_far or is_crowded:
                frame.rule(
                    x,
                    y,
                    min(max(x, box[0]), box[2]),
                    min(max(y, box[1]), box[3]),
                    MUTED,
                    thickness=0.6,
                )
            return True
    return False


def _beside(x: float, y: float, wide: float, tall: float) -> Iterator[tuple[float, float, bool]]:
    """Corners for a name, nearest first; and whether it is far enough to need a pointer."""
    for gap in (8, 22, 38):
        for across, down in ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)):
            yield (
                x - wide / 2 + across * (wide / 2 + gap),
                y - tall / 2 + down * (tall / 2 + gap * 0.8),
                gap > 8,
            )


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
