"""How sure a decision is, and what it is worth to be surer.

Briggs, Claxton and Sculpher (2006), Decision Modelling for Health Economic Evaluation, ch. 5 and 6.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Flags, Floats
from core.economics.tallies import MOST_STRATEGIES, Lot, Tally, tallies
from core.economics.ties import is_best, slack, twins, wins
from core.machine_code.assembly import LANES

NUMBERS_AT_A_TIME = 40_000
LOTS_IN_A_CALL = 64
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
    cost: Floats, gain: Floats, thresholds: Floats, order: Sequence[int], *, compiled: bool = False
) -> Acceptability:
    """`cost` and `gain` are (strategy, draw). `order` is their precedence, the comparator first."""
    means = cost.mean(axis=1), gain.mean(axis=1)
    return decided([Contest(cost, gain, means, thresholds, order)], compiled=compiled)[0]


class Contest:
    """Among the strategies of one group. It is decided by tallying its draws, a lot at a time."""

    def __init__(
        self,
        cost: Floats,
        gain: Floats,
        means: tuple[Floats, Floats],
        thresholds: Floats,
        order: Sequence[int],
    ) -> None:
        (strategies, self._draws), same_as = cost.shape, twins([cost, gain], order)
        optimal = is_best(means[0][:, None], means[1][:, None], thresholds, order[0]).T
        self._optimal, self._same_as = optimal & (np.arange(strategies) == same_as), same_as
        self._distinct = distinct = [each for each in order if same_as[each] == each]
        chosen = np.array([distinct.index(each) for each in same_as])[optimal.argmax(axis=1)]
        step = max(1, NUMBERS_AT_A_TIME // len(distinct) // LANES) * LANES
        edges = sorted(
            {*range(0, self._draws, step), self._draws - self._draws % LANES, self._draws}
        )
        self.lots = [
            Lot(
                [cost[at, a:b] for at in distinct],
                [gain[at, a:b] for at in distinct],
                thresholds,
                chosen,
            )
            for a, b in pairwise(edges)
        ]
        """Each has few enough draws to stay in the cache while every threshold is tried."""

    def outcome(self, tallied: Iterable[Tally]) -> Acceptability:
        near, ahead, lost = (
            sum(each) / self._draws
            for each in zip(*map(_with_ties, self.lots, tallied), strict=True)
        )
        won = np.zeros(self._optimal.shape)
        won[:, self._distinct] = near
        beats = ahead[:, [self._distinct.index(each) for each in self._same_as]]
        return Acceptability(won, beats, self._optimal, lost, self._same_as)


def decided(contests: Sequence[Contest], *, compiled: bool) -> list[Acceptability]:
    lots = [lot for each in contests for lot in each.lots]
    by_size: defaultdict[int, list[Lot]] = defaultdict(list)
    for lot in lots if compiled else ():
        if len(lot.cost) <= MOST_STRATEGIES and len(lot.cost[0]) % LANES == 0:
            by_size[len(lot.cost)].append(lot)
    found: dict[int, Tally] = {}
    for alike in by_size.values():
        for first in range(0, len(alike), LOTS_IN_A_CALL):
            some = alike[first : first + LOTS_IN_A_CALL]
            found.update(zip(map(id, some), tallies(some), strict=True))
    return [
        each.outcome(found.get(id(lot)) or _one_by_one(lot) for lot in each.lots)
        for each in contests
    ]


def _one_by_one(lot: Lot) -> Tally:
    """What `tallies` gives, with nothing to compile."""
    cost, gain, thresholds = np.array(lot.cost), np.array(lot.gain), lot.thresholds.tolist()
    benefit = np.empty(cost.shape)
    cost_margin, gain_margin = (slack(each, each[0]) for each in (cost, gain))
    widest = 2 * cost_margin.max(axis=0), 2 * gain_margin.max(axis=0)
    surely_dearer = cost - cost[0] + cost_margin + cost_margin[0]
    surely_better = gain - gain[0] - gain_margin - gain_margin[0]
    (near, ahead), lost = np.empty((2, len(thresholds), len(cost))), np.empty(len(thresholds))
    for at, (threshold, chosen) in enumerate(zip(thresholds, lot.chosen.tolist(), strict=True)):
        np.subtract(np.multiply(gain, threshold, out=benefit), cost, out=benefit)
        best = benefit.max(axis=0)
        # A sum of regrets cannot round to below 0, as a difference of large means can.
        lost[at] = (best - benefit[chosen]).sum()
        near[at] = _counts(benefit >= best - (widest[0] + threshold * widest[1]))
        ahead[at] = _counts(np.multiply(surely_better, threshold, out=benefit) > surely_dearer)
    return Tally(near, ahead, lost)


def _with_ties(lot: Lot, tally: Tally) -> Tally:
    """Where a draw comes close to a tie, the threshold is judged again, with care."""
    if doubtful := np.flatnonzero(tally.near.sum(axis=1) != len(lot.cost[0])).tolist():
        cost, gain = np.array(lot.cost), np.array(lot.gain)
        for at in doubtful:
            threshold, chosen = lot.thresholds[at], lot.chosen[at]
            flags, benefit = is_best(cost, gain, threshold, 0), gain * threshold - cost
            regret = benefit.max(axis=0) - benefit[chosen]
            tally.near[at], tally.lost[at] = (
                wins(flags, range(len(flags))),
                regret[~flags[chosen]].sum(),
            )
    return tally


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
