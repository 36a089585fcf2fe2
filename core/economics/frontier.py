"""Judge strategies by cost and gain: against a comparator, and on the efficiency frontier.

A gain is an effect of which more is better.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

SAME = 1e-12
"""Numbers this close, relative to their size, differ by rounding alone."""

Verdict = Literal["comparator", "equal", "dominant", "dominated", "more_for_more", "less_for_less"]
Standing = Literal["efficient", "dominated", "extended"]


def order(a: float, b: float) -> int:
    """1 if a is above b, -1 if it is below, 0 if they are the same."""
    return 0 if math.isclose(a, b, rel_tol=SAME) else 1 if a > b else -1


def verdict(cost: float, gain: float, comparator_cost: float, comparator_gain: float) -> Verdict:
    dearer, better = order(cost, comparator_cost), order(gain, comparator_gain)
    if dearer == better:
        return "equal" if dearer == 0 else "more_for_more" if dearer > 0 else "less_for_less"
    return "dominant" if better > dearer else "dominated"


def frontier(costs: Sequence[float], gains: Sequence[float]) -> list[tuple[Standing, float | None]]:
    """Each strategy's standing, and its ICER against the next cheaper efficient one."""
    # From the cheapest up, keep each point that gains more than the last kept.
    by_cost = sorted(range(len(costs)), key=lambda each: (costs[each], -gains[each]))
    undominated: list[int] = []
    for each in by_cost:
        if undominated and order(gains[each], gains[undominated[-1]]) <= 0:
            continue
        if undominated and order(costs[each], costs[undominated[-1]]) == 0:
            undominated.pop()
        undominated.append(each)

    hull: list[int] = []
    for each in undominated:
        while len(hull) > 1 and _is_below_line(hull[-2], hull[-1], each, costs, gains):
            hull.pop()
        hull.append(each)

    judged: dict[int, tuple[Standing, float | None]] = dict.fromkeys(
        undominated, ("extended", None)
    )
    judged[hull[0]] = ("efficient", None)
    for cheaper, each in pairwise(hull):
        judged[each] = (
            "efficient",
            (costs[each] - costs[cheaper]) / (gains[each] - gains[cheaper]),
        )

    def standing(each: int) -> tuple[Standing, float | None]:
        twins = (
            judged[other]
            for other in undominated
            if verdict(costs[each], gains[each], costs[other], gains[other]) == "equal"
        )
        return judged.get(each) or next(twins, ("dominated", None))

    return [standing(each) for each in range(len(costs))]


def _is_below_line(
    first: int, middle: int, last: int, costs: Sequence[float], gains: Sequence[float]
) -> bool:
    """Whether a mix of `first` and `last` gains more than `middle` for the same cost."""
    share = (costs[middle] - costs[first]) / (costs[last] - costs[first])
    rise = gains[last] - gains[first]
    largest_cost = max(abs(costs[first]), abs(costs[last]))
    largest_gain = max(abs(gains[first]), abs(gains[last]))
    rounding = SAME * max(largest_gain, largest_cost / (costs[last] - costs[first]) * rise)
    return gains[first] + share * rise - gains[middle] > rounding
