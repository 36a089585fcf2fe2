"""Boxes and arrows: the states of a cohort, or a decision tree."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reports.charts.frame import GAIN, GREY, LINE, SIZE, Frame, Heading, Spec, lighter
from reports.charts.text import width_of, wrapped


@dataclass(frozen=True)
class Branch:
    name: str
    branches: Sequence["Branch"] = ()

    @property
    def depth(self) -> int:
        return 1 + max((each.depth for each in self.branches), default=0)


def tree_chart(heading: Heading, root: Branch, width: int) -> Spec:
    """From left to right, with each name on its branch. With no room for that, as an indented list."""
    frame = Frame.under(heading, width)
    step = (width - 20) / max(root.depth - 1, 1)
    if step < 85:
        _outline(frame, root, 6, min(16, width / 2 / root.depth))
    else:
        _fan(frame, root, 6, step)
    return frame.spec(heading.note)


def _fan(frame: Frame, node: Branch, x: float, step: float, lines: int = 0) -> float:
    """Draws what follows a node, and returns its height on the page."""
    if not node.branches:
        frame.top += LINE * lines + 12
        frame.dot(x, frame.top - 6, GAIN, node.name, shape="triangle-left")
        return frame.top - 6
    ends = []
    for each in node.branches:
        name = wrapped(each.name, step - 18, SIZE, 2)
        ends.append(y := _fan(frame, each, x + step, step, max(lines, len(name))))
        frame.rule(x, y, x + step, y, GREY)
        frame.lines(x + 8, y - 2 - LINE * len(name) / 2, name)
    frame.rule(x, ends[0], x, ends[-1], GREY)
    frame.dot(x, middle := (ends[0] + ends[-1]) / 2, GAIN, node.name)
    return middle


def _outline(frame: Frame, node: Branch, x: float, step: float) -> None:
    start = frame.top
    for each in node.branches:
        name = wrapped(each.name, frame.width - x - step - 12, SIZE, 2)
        y = frame.top + LINE / 2 + 2
        frame.rule(x, start, x, y, GREY)
        frame.rule(x, y, x + step, y, GREY)
        frame.dot(
            x + step,
            y,
            GAIN,
            each.name,
            size=40,
            shape="circle" if each.branches else "triangle-left",
        )
        frame.lines(x + step + 8, y + LINE * (len(name) - 1) / 2, name)
        frame.top += LINE * len(name) + 4
        _outline(frame, each, x + step, step)


def flow_chart(heading: Heading, moves: Mapping[str, Sequence[str]], width: int) -> Spec:
    """The states in a column. Moves down the page curve on the right, and moves back on the left."""
    frame, names = Frame.under(heading, width), list(moves)
    room = min(0.42 * width, 2 + max(width_of(name, SIZE) for name in names))
    left, right, middles = (width - room) / 2 - 10, (width + room) / 2 + 10, {}
    for name in names:
        lines = wrapped(name, room, SIZE, 2)
        tall = LINE * len(lines) + 16
        frame.box(
            left,
            right,
            frame.top,
            frame.top + tall,
            lighter(GAIN, 0.88),
            f"{name}: leads to {', '.join(moves[name])}" if moves[name] else name,
            cornerRadius=6,
            stroke=GAIN,
        )
        frame.lines(width / 2, frame.top + tall / 2, lines, align="center")
        middles[name], frame.top = frame.top + tall / 2, frame.top + tall + 14
    bulge = min(34, (left - 18) / max(len(names) - 1, 1))
    for at, name in enumerate(names):
        for target in (each for each in moves[name] if each != name and each in middles):
            far = names.index(target) - at
            side, edge = (1, right) if far > 0 else (-1, left)
            start, end = middles[name] + 7 * side, middles[target] - 7 * side
            turns = (math.pi * step / 24 for step in range(25))
            arc = [
                (
                    edge + side * (4 + (8 + bulge * abs(far)) * math.sin(turn)),
                    start + (end - start) * (1 - math.cos(turn)) / 2,
                )
                for turn in turns
            ]
            frame.path([(edge, start), *arc], GREY, strokeWidth=1.1)
            frame.dot(
                edge + side * 4,
                end,
                GAIN,
                shape="triangle-left" if far > 0 else "triangle-right",
                size=55,
            )
    return frame.spec(heading.note)
