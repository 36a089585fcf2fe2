"""Solve draws of a model in continuous time, each with steps that are cut at its own switches."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, side_by_side, stretch
from core.evaluation.evaluator import Evaluation, Evaluator
from core.evaluation.switches import switches_of
from core.evaluation.timeline import Stepping, in_steps
from core.progress import Progress, share_of


def solve(
    evaluator: Evaluator, stepping: Stepping, draws: Floats, progress: Progress
) -> Evaluation:
    model = evaluator.model
    if not evaluator.moves_switches:
        return evaluator.evaluate(in_steps(model, stepping), draws, progress)
    alike: dict[bytes, list[int]] = {}
    for draw, switches in enumerate(switches_of(model, evaluator.cells, draws)):
        alike.setdefault(switches.tobytes(), []).append(draw)
    parts = []
    for done, (times, some) in enumerate(alike.items()):
        within = share_of(progress, done / len(alike), (done + 1) / len(alike))
        timeline = in_steps(model, stepping, np.frombuffer(times))
        parts.append(evaluator.evaluate(timeline, draws[:, some], within))
    order = np.argsort(np.concatenate(list(alike.values())))

    def joined(arrays: Sequence[Floats]) -> Floats:
        pairs = zip(arrays, alike.values(), strict=True)
        return side_by_side([stretch(each, -1, len(some)) for each, some in pairs], -1)[..., order]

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
