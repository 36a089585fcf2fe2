"""The shapes in time that tell a course or a one-off amount from one that runs on."""

from functools import partial

import numpy as np

from core.arrays import Flags, Floats
from core.doubts.measuring import TESTS, on_time
from core.doubts.probe import Probe
from core.formulas import algebra
from core.formulas.graph import Node, Operation
from core.formulas.rewriting import rewritten

ROUNDING = 1e-9
MOST_OF_THE_CHANGE = 0.8


def is_brief(on: Flags) -> bool:
    """Whether it holds at some time, but never for two cycles running."""
    return len(on) > 1 and bool(on.any()) and not (on[1:] & on[:-1]).any()


def one_off_part(probe: Probe, reward: Node) -> Node | None:
    """What a reward gains from tests such as `cycle == 0`, which hold for one cycle at a time."""
    usual: dict[int, Node | None] = {}
    conditions = {each.arguments[0].key for each in on_time(reward, ["if"])}
    for test in on_time(reward, TESTS):
        values = probe.values(test)
        # `cycle > 0` picks out one cycle too, but only if there is an amount for when it fails.
        for value in (1, 0) if test.key in conditions else (0,):
            if is_brief(values == 1 - value):
                stuck = Operation("stuck", partial(np.full_like, fill_value=value), value)
                usual[test.key] = probe.graph.each(stuck, test)
    if not usual:
        return None
    return algebra.call(probe.graph, "-", reward, *rewritten(probe.graph, [reward], usual))


def only_grows(amount: Floats) -> Flags:
    """Whether it is paid from the first and never falls, as a cost that rises with age."""
    size = abs(amount)
    return np.asarray((size[0] > 0) & (size[1:] >= size[:-1] * (1 - ROUNDING)).all(axis=0))


def jumps(amount: Floats) -> Flags:
    """Whether it makes most of its change in one step."""
    step = abs(np.diff(amount, axis=0)).max(axis=0, initial=0)
    return np.asarray(step > MOST_OF_THE_CHANGE * np.ptp(amount, axis=0))
