"""Tiles: regions of a plane in a strategy's colour, or a grid of inputs with its figures."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from reports.charts.frame import (
    GAIN,
    INK,
    LINE,
    MUTED,
    SIZE,
    Axis,
    Frame,
    Heading,
    Scale,
    Spec,
    centred,
    lighter,
    ticks,
)
from reports.charts.text import width_of, wrapped

HEIGHT = 240


def region_chart(
    heading: Heading,
    colours: Mapping[tuple[float, float], str],
    key: Sequence[tuple[str, str]],
    axes: tuple[Axis, Axis],
    width: int,
    base: tuple[float, float, str] | None,
) -> Spec:
    """A tile around each point of a grid. `base` is a point to mark."""
    frame = Frame.under(heading, width)
    names = {colour: name for name, colour in key}
    frame.key(key)
    frame.paragraph(axes[1].title, SIZE, MUTED)
    xs, ys = (sorted({point[axis] for point in colours}) for axis in (0, 1))
    half_x, half_y = ((each[-1] - each[0]) / max(len(each) - 1, 1) / 2 for each in (xs, ys))
    y_ticks = [each for each in ticks(ys[0], ys[-1], 5) if ys[0] <= each <= ys[-1]] or ys[
        :: max(len(ys) - 1, 1)
    ]
    left = max(width_of(axes[1].show(each), SIZE) for each in y_ticks) + 10
    x = Scale(xs[0] - half_x, xs[-1] + half_x, left, width - 2)
    y = Scale(ys[0] - half_y, ys[-1] + half_y, frame.top + HEIGHT + 8, frame.top + 8)
    for up in ys:  # a run of one colour is one box, as a fine grid has very many tiles
        for colour, run in groupby(xs, lambda at: colours.get((at, up))):  # noqa: B023
            along = list(run)
            if colour:
                frame.box(
                    x(along[0] - half_x),
                    x(along[-1] + half_x) + 0.4,
                    y(up + half_y),
                    y(up - half_y) + 0.4,
                    colour,
                    f"{axes[0].told(along[0])} to {axes[0].told(along[-1])} across, "
                    f"{axes[1].told(up)} up: {names.get(colour, '')}",
                )
    for value in y_ticks:
        frame.text(left - 6, y(value), axes[1].show(value), align="right", colour=MUTED)
    for value in [
        each for each in ticks(xs[0], xs[-1], width / 110) if xs[0] <= each <= xs[-1]
    ] or xs[:: max(len(xs) - 1, 1)]:
        text = axes[0].show(value)
        frame.text(centred(frame, x(value), text), y.start + 13, text, align="center", colour=MUTED)
    if base and x.holds(base[0]) and y.holds(base[1]):
        frame.dot(x(base[0]), y(base[1]), "#ffffff", base[2], stroke=INK, strokeWidth=1.5)
        middle, half = centred(frame, x(base[0]), base[2]), width_of(base[2], SIZE) / 2 + 1
        middle = max(middle, left + half)
        up = y(base[1]) + (17 if y(base[1]) - 26 < y.end else -17)
        frame.box(middle - half, middle + half, up - 8, up + 8, "#ffffff", opacity=0.9)
        frame.text(middle, up, base[2], align="center")
    frame.top = y.start + 24
    for line in wrapped(axes[0].title, width - 8, SIZE):
        frame.text(
            centred(frame, (left + width) / 2, line),
            frame.top + 7,
            line,
            align="center",
            colour=MUTED,
        )
        frame.top += LINE
    return frame.spec(heading.note)


def heat_chart(
    heading: Heading, cells: Mapping[tuple[str, str], tuple[float, str]], width: int
) -> Spec:
    """From (row, column) to a value and its text. Columns that do not fit go on below."""
    frame = Frame.under(heading, width)
    rows, columns = (list(dict.fromkeys(key[axis] for key in cells)) for axis in (0, 1))
    room = min(0.3 * width, 2 + max(width_of(name, SIZE) for name in rows))
    needed = max(76, 10 + max(width_of(text, SIZE) for _, text in cells.values()))
    across = max(1, min(len(columns), int((width - room - 8) // needed)))
    wide = min((width - room - 8) / across, 150)
    low, high = (end(value for value, _ in cells.values()) for end in (min, max))
    for first in range(0, len(columns), across):
        some = {
            name: room + 8 + wide * at for at, name in enumerate(columns[first : first + across])
        }
        heads = {name: wrapped(name, wide - 4, 11, 4) for name in some}
        tall = LINE * max(map(len, heads.values()))
        for name, left in some.items():
            frame.lines(
                left + wide / 2,
                frame.top + tall - LINE * len(heads[name]) / 2,
                heads[name],
                align="center",
                size=11,
                colour=MUTED,
            )
        frame.top += tall + 3
        for row in rows:
            lines = wrapped(row, room, SIZE, 2)
            tall = LINE * len(lines) + 7
            frame.lines(room + 2, frame.top + tall / 2, lines, align="right")
            for name, left in some.items():
                if (row, name) in cells:
                    value, text = cells[row, name]
                    depth = Scale(low, high, 0, 100)(value) / 100 if high > low else 0
                    frame.box(
                        left,
                        left + wide - 1,
                        frame.top,
                        frame.top + tall - 1,
                        lighter(GAIN, 0.96 - 0.5 * depth),
                        f"{row}, {name}: {text}",
                    )
                    frame.text(left + wide / 2, frame.top + tall / 2, text, align="center")
            frame.top += tall
        frame.top += 10
    return frame.spec(heading.note)
