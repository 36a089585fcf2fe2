"""When net benefits count as equal, and who then wins. Strategies are the first axis."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from core.arrays import Flags, Floats
from core.economics.frontier import SAME

TIE = 1e-9
"""Net benefits this close, relative to the extra costs and gains that they are made of, are equal.

It is not relative to the levels, or a nation's health would swallow what one town gains.
"""
Figures = TypeVar("Figures", bound=Any)


def without_rounding(difference: Floats, base: Floats) -> Floats:
    """A difference from `base`, and exactly 0 where the two figures are the same but for rounding."""
    return np.where(abs(difference) <= SAME * abs(base), 0.0, difference)


def slack(figure: Figures, base: Figures) -> Figures:
    """What a cost or a gain adds to a margin. `base` is the comparator's."""
    found: Figures = abs(figure - base) * (TIE / 2) + abs(figure) * (SAME / 2)
    return found


def margin(cost: Floats, gain: Floats, threshold: float | Floats, comparator: int) -> Floats:
    """Two strategies tie if their net benefits are within the sum of their margins."""
    return np.asarray(threshold * slack(gain, gain[comparator]) + slack(cost, cost[comparator]))


def lead(cost: Floats, gain: Floats, threshold: float, over: int) -> Floats:
    """Each strategy's net benefit less that of `over`, and exactly 0 where the two tie."""
    ahead = threshold * (gain - gain[over]) - (cost - cost[over])
    margins = margin(cost, gain, threshold, over)
    return np.where(abs(ahead) <= margins + margins[over], 0.0, ahead)


def is_best(cost: Floats, gain: Floats, threshold: float | Floats, comparator: int) -> Flags:
    """Whether each has the highest net benefit."""
    benefit, margins = threshold * gain - cost, margin(cost, gain, threshold, comparator)
    return to_comparator(benefit + margins >= (benefit - margins).max(axis=0), comparator)


def to_comparator(tied: Flags, comparator: int) -> Flags:
    """Where the comparator is among the best it alone is: a tie is no reason to change."""
    best: Flags = tied & ~tied[comparator]
    best[comparator] = tied[comparator]
    return best


def precedence(names: Sequence[str], comparator: int) -> list[int]:
    """The comparator and then the others by name, so that their order in a file decides nothing."""
    return sorted(range(len(names)), key=lambda at: (at != comparator, names[at]))


def twins(figures: Sequence[Floats], order: Sequence[int], tolerance: float = SAME) -> list[int]:
    """For each strategy, the first in `order` that has the same figures in every draw."""
    firsts: list[int] = []
    found = list(range(len(order)))

    def alike(one: int, other: int) -> bool:
        return all(np.allclose(each[one], each[other], rtol=tolerance, atol=0) for each in figures)

    first_draws = np.array([each[:, 0] for each in figures])
    for strategy in order:
        near = abs(first_draws - first_draws[:, [strategy]]) <= 2 * tolerance * abs(first_draws)
        candidates = (first for first in firsts if near[:, first].all())
        found[strategy] = next((each for each in candidates if alike(strategy, each)), strategy)
        if found[strategy] == strategy:
            firsts.append(strategy)
    return found


def wins(best: Flags, same_as: Sequence[int]) -> Floats:
    """How many draws each wins. Others that tie share a draw; twins leave it to their first."""
    counted = best & (np.arange(len(best)) == same_as)[:, None]
    return np.asarray((counted / np.maximum(counted.sum(axis=0), 1)).sum(axis=1))
