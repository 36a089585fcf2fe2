"""How sure a decision is, and what it is worth to be surer.

Briggs, Claxton and Sculpher (2006), Decision Modelling for Health Economic Evaluation, ch. 5 and 6.
"""

from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.economics.frontier import SAME

NUMBERS_AT_A_TIME = 40_000
STEPS = 40
MOST_DEFAULT_THRESHOLDS = STEPS + STEPS // 2 + 2


@dataclass(frozen=True)
class Acceptability:
    probability: Floats
    """(threshold, strategy): the share of draws in which it has the highest net benefit."""
    optimal: Flags
    """(threshold, strategy): whether its mean net benefit is the highest."""
    evpi: Floats
    """(threshold): mean of the best net benefit in each draw, less the best mean net benefit."""


def acceptability(cost: Floats, gain: Floats, thresholds: Floats) -> Acceptability:
    """`cost` and `gain` are (strategy, draw). Strategies that tie in a draw share it."""
    strategies, draws = cost.shape
    mean_cost, mean_gain = cost.mean(axis=1), gain.mean(axis=1)
    expected = np.outer(thresholds, mean_gain) - mean_cost
    optimal = is_best(mean_cost[:, None], mean_gain[:, None], thresholds).T
    chosen = expected.argmax(axis=1)

    wins, regret = np.zeros(expected.shape), np.zeros(len(thresholds))
    step = max(1, NUMBERS_AT_A_TIME // strategies)
    for first in range(0, draws, step):
        costs, gains = cost[:, first : first + step], gain[:, first : first + step]
        cost_rounding, gain_rounding = (SAME * np.abs(each).max(axis=0) for each in (costs, gains))
        benefit = np.empty(costs.shape)
        for index, threshold in enumerate(thresholds.tolist()):
            np.subtract(np.multiply(gains, threshold, out=benefit), costs, out=benefit)
            best = benefit.max(axis=0)
            # A sum of regrets cannot round to below 0, as a difference of large means can.
            regret[index] += (best - benefit[chosen[index]]).sum()
            wins[index] += _wins(benefit >= best - (threshold * gain_rounding + cost_rounding))
    return Acceptability(wins / draws, optimal, regret / draws)


def is_best(cost: Floats, gain: Floats, threshold: float | Floats) -> Flags:
    """Whether each strategy (the first axis) has the highest net benefit, but for rounding."""
    benefit = threshold * gain - cost
    rounding = SAME * (threshold * np.abs(gain).max(axis=0) + np.abs(cost).max(axis=0))
    return np.asarray(benefit >= benefit.max(axis=0) - rounding)


def _wins(is_best: Flags) -> list[int] | Floats:
    counts = [np.count_nonzero(row) for row in is_best]
    if sum(counts) == is_best.shape[1]:
        return [int(count) for count in counts]
    return np.sum(is_best / is_best.sum(axis=0), axis=1)  # type: ignore[no-any-return]


def threshold_grid(decisive: list[float], threshold: float | None) -> list[float]:
    """Round thresholds from 0 to about twice the largest of the ratios that decide the choice.

    The stated threshold is always among them, with a few around it if they lie far apart.
    """
    top = 2 * max((each for each in (*decisive, threshold or 0) if each > 0), default=0.5)
    grid = _round_steps(top, STEPS)
    if threshold and grid[1] > threshold / 4:
        grid += _round_steps(2 * threshold, STEPS // 2)
    return sorted({*grid, threshold or 0.0})


def _round_steps(top: float, steps: int) -> list[float]:
    top = min(max(top, 1e-300), 1e300)
    power = 10.0 ** np.floor(np.log10(top / steps))
    step = next(each * power for each in (1, 2, 2.5, 5, 10, 20) if each * power * steps >= top)
    return [float(f"{step * index:.6g}") for index in range(int(np.ceil(top / step)) + 1)]
