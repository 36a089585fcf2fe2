"""How sure a decision is, and what it is worth to be surer.

Briggs, Claxton and Sculpher (2006), Decision Modelling for Health Economic Evaluation, ch. 5 and 6.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from core.arrays import Flags, Floats, Indices
from core.economics.tallies import MOST_STRATEGIES, tallies
from core.economics.ties import TIE, is_best, twins, wins
from core.machine_code.assembly import LANES

NUMBERS_AT_A_TIME = 40_000
STEPS = 40
NARROWEST = 1e-6
"""ICERs closer than this are as one."""
MOST_DEFAULT_THRESHOLDS = STEPS + STEPS // 2 + 2


@dataclass(frozen=True)
class Acceptability:
    probability: Floats
    """(threshold, strategy): the share of draws in which it has the highest net benefit."""
    beats_comparator: Floats
    """(threshold, strategy): the share in which its net benefit is above the comparator's."""
    optimal: Flags
    """(threshold, strategy): whether its mean net benefit is the highest. Twins leave that to their first."""
    evpi: Floats
    """(threshold): mean of the best net benefit in each draw, less the best mean net benefit."""
    same_as: list[int]
    """For each strategy, itself or the twin that holds their chance of being the best."""


def acceptability(
    cost: Floats,
    gain: Floats,
    thresholds: Floats,
    order: Sequence[int],
    *,
    compiled: bool = False,
    means: tuple[Floats, Floats] | None = None,
) -> Acceptability:
    """`cost` and `gain` are (strategy, draw). `order` is their precedence, the comparator first.

    A caller with many groups has their `means` already.
    """
    (strategies, draws), comparator = cost.shape, order[0]
    mean_cost, mean_gain = means or (cost.mean(axis=1), gain.mean(axis=1))
    optimal = is_best(mean_cost[:, None], mean_gain[:, None], thresholds, comparator).T
    chosen, same_as = optimal.argmax(axis=1), twins([cost, gain], order)
    optimal = optimal & (np.arange(strategies) == same_as)
    distinct = [each for each in order if same_as[each] == each]
    choices = np.array([distinct.index(same_as[each]) for each in chosen.tolist()])
    (won, beaten), regret = np.zeros((2, len(thresholds), strategies)), np.zeros(len(thresholds))
    step = max(1, NUMBERS_AT_A_TIME // len(distinct) // LANES) * LANES
    edges = sorted({*range(0, draws, step), draws - draws % LANES, draws})
    for first, stop in pairwise(edges):
        some = _Draws(*([each[at, first:stop] for at in distinct] for each in (cost, gain)))
        is_whole = compiled and (stop - first) % LANES == 0 and len(distinct) <= MOST_STRATEGIES
        counts, ahead, lost = (some.tallied if is_whole else some.one_by_one)(thresholds, choices)
        won[:, distinct] += counts
        beaten[:, distinct] += ahead
        regret += lost
    return Acceptability(won / draws, beaten[:, same_as] / draws, optimal, regret / draws, same_as)


class _Draws:
    """Few enough to stay in the cache while every threshold is tried on them. The comparator is first."""

    def __init__(self, cost: list[Floats], gain: list[Floats]) -> None:
        self._rows = cost, gain

    @cached_property
    def _arrays(self) -> Floats:
        return np.array(self._rows)

    def tallied(self, thresholds: Floats, choices: Indices) -> tuple[Floats, Floats, Floats]:
        return self._with_ties(thresholds, choices, *tallies(*self._rows, thresholds, choices))

    def one_by_one(self, thresholds: Floats, choices: Indices) -> tuple[Floats, Floats, Floats]:
        """What `tallied` gives, with nothing to compile."""
        cost, gain = self._arrays
        benefit = np.empty(cost.shape)
        cost_margin, gain_margin = (TIE / 2 * abs(each) for each in (cost, gain))
        widest = 2 * cost_margin.max(axis=0), 2 * gain_margin.max(axis=0)
        surely_dearer = cost - cost[0] + cost_margin + cost_margin[0]
        surely_better = gain - gain[0] - gain_margin - gain_margin[0]
        (near, ahead), lost = np.empty((2, len(thresholds), len(cost))), np.empty(len(thresholds))
        for at, (threshold, chosen) in enumerate(
            zip(thresholds.tolist(), choices.tolist(), strict=True)
        ):
            np.subtract(np.multiply(gain, threshold, out=benefit), cost, out=benefit)
            best = benefit.max(axis=0)
            # A sum of regrets cannot round to below 0, as a difference of large means can.
            lost[at] = (best - benefit[chosen]).sum()
            near[at] = _counts(benefit >= best - (widest[0] + threshold * widest[1]))
            ahead[at] = _counts(np.multiply(surely_better, threshold, out=benefit) > surely_dearer)
        return self._with_ties(thresholds, choices, near, ahead, lost)

    def _with_ties(
        self, thresholds: Floats, choices: Indices, won: Floats, ahead: Floats, lost: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Where a draw comes close to a tie, the threshold is judged again, with care."""
        for at in np.flatnonzero(won.sum(axis=1) != len(self._rows[0][0])).tolist():
            cost, gain = self._arrays
            flags, benefit = is_best(cost, gain, thresholds[at], 0), gain * thresholds[at] - cost
            regret = benefit.max(axis=0) - benefit[choices[at]]
            won[at], lost[at] = wins(flags, range(len(flags))), regret[~flags[choices[at]]].sum()
        return won, ahead, lost


def _counts(flags: Flags) -> list[int]:
    return [int(np.count_nonzero(row)) for row in flags]


def threshold_grid(decisive: list[float], threshold: float | None) -> list[float]:
    """Round thresholds from 0 to about twice the largest of the ratios that decide the choice.

    The stated threshold is always among them, with a few around it if they lie far apart.
    """
    top = 2 * max((each for each in (*decisive, threshold or 0) if each > 0), default=0.5)
    grid = _round_steps(top, STEPS)
    if threshold and grid[1] > threshold / 4:
        grid += _round_steps(2 * threshold, STEPS // 2)
    return sorted({*grid, threshold or 0.0})


def with_every_winner(grid: list[float], icers: list[float]) -> list[float]:
    """The grid, with a point between each pair of frontier ICERs, where one strategy is the best."""
    added = []
    for low, high in pairwise(sorted(icers)):
        if high > low * (1 + NARROWEST) and not any(
            low * (1 + NARROWEST / 4) < each < high * (1 - NARROWEST / 4) for each in grid
        ):
            middle = math.sqrt(low * high)
            roundings = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
            added.append(
                next(each for each in roundings if abs(each - middle) <= (middle - low) / 4)
            )
    return sorted({*grid, *added})


def _round_steps(top: float, steps: int) -> list[float]:
    top = min(max(top, 1e-300), 1e300)
    power = 10.0 ** np.floor(np.log10(top / steps))
    step = next(each * power for each in (1, 2, 2.5, 5, 10, 20) if each * power * steps >= top)
    return [float(f"{step * index:.6g}") for index in range(int(np.ceil(top / step)) + 1)]
