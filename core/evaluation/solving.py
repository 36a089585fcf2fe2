"""Solve draws of a model in continuous time, each with steps that are cut at its own switches."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from core.arrays import Floats, Indices, side_by_side, stretch
from core.evaluation.evaluator import Evaluation, Evaluator
from core.evaluation.switches import switches_of
from core.evaluation.timeline import Stepping, Timeline, abreast, in_steps
from core.progress import Progress, share_of

TICKS_AT_A_TIME = 500_000
"""Of all the draws whose steps are held at once."""


def solve(
    evaluator: Evaluator, stepping: Stepping, draws: Floats, progress: Progress
) -> Evaluation:
    model = evaluator.model
    if not evaluator.moves_switches:
        return evaluator.evaluate(in_steps(model, stepping), draws, progress)
    order: list[int] = []
    parts = []
    for some, timeline in _in_company(evaluator, stepping, draws):
        done, count = len(order), draws.shape[1]
        within = share_of(progress, done / count, (done + len(some)) / count)
        parts.append(evaluator.evaluate(timeline, draws[:, some], within))
        order += some
    return _joined(evaluator, parts, np.argsort(order))


def _in_company(
    evaluator: Evaluator, stepping: Stepping, draws: Floats
) -> Iterator[tuple[list[int], Timeline]]:
    """Draws can be run together if they take as many steps, and record at the same ones."""
    model = evaluator.model
    at_a_time = max(1, TICKS_AT_A_TIME // in_steps(model, stepping).ticks)
    for first in range(0, draws.shape[1], at_a_time):
        switches = switches_of(model, evaluator.cells, draws[:, first : first + at_a_time])
        alike: defaultdict[Hashable, dict[int, Timeline]] = defaultdict(dict)
        for draw, times in enumerate(switches, start=first):
            own = in_steps(model, stepping, times)
            alike[own.ticks, own.marks if evaluator.recorded else None][draw] = own
        for some in alike.values():
            yield list(some), abreast(list(some.values()))


def _joined(evaluator: Evaluator, parts: Sequence[Evaluation], order: Indices) -> Evaluation:
    def joined(arrays: Sequence[Floats]) -> Floats:
        whole = [
            stretch(each, -1, len(part.invalid)) for each, part in zip(arrays, parts, strict=True)
        ]
        return side_by_side(whole, -1)[..., order]

    return Evaluation(
        [
            arrays[0] if evaluator.schedule.is_fixed(node) else joined(arrays)
            for node, *arrays in zip(
                evaluator.wanted, *(each.wanted for each in parts), strict=True
            )
        ],
        [joined(arrays) for arrays in zip(*(each.recorded for each in parts), strict=True)],
        np.concatenate([each.invalid for each in parts])[order],
        np.concatenate([each.unstable for each in parts])[order],
    )
