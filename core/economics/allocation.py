"""Give each group a strategy so as to gain the most within a budget: a multiple-choice knapsack."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats
from core.economics.frontier import SAME, Standing, frontier

MOST_NODES = 20_000
MOST_CUTS = 20
GAP_SCALE = 1e4


@dataclass(frozen=True)
class Plan:
    shares: Floats
    """(group, strategy)."""
    shortfall: float = 0
    """The most by which a better plan could beat it: 0 if it is proven the best."""


@dataclass(frozen=True)
class Menu:
    """Arrays are (group, strategy)."""

    cost: Floats
    gain: Floats
    allowed: Flags

    @cached_property
    def _standings(self) -> list[list[tuple[int, Standing, float | None]]]:
        """For each group, its choices that no other beats outright, from the cheapest up."""
        found = []
        for cost, gain, allowed in zip(self.cost, self.gain, self.allowed, strict=True):
            choices = np.flatnonzero(allowed)
            judged = zip(
                choices.tolist(),
                frontier(cost[choices].tolist(), gain[choices].tolist()),
                strict=True,
            )
            distinct = {
                (cost[at], gain[at]): (at, *each)
                for at, each in reversed(list(judged))
                if each[0] != "dominated"
            }
            found.append([distinct[point] for point in sorted(distinct)])
        return found

    @cached_property
    def _upgrades(self) -> list[tuple[float, int, int]]:
        """Each step along a group's frontier as (ICER, group, strategy), the best buys first."""
        steps = []
        for group, choices in enumerate(self._standings):
            ratio = 0.0
            for strategy, _, icer in choices:
                if icer is not None:
                    ratio = max(ratio, icer)  # rounding must not put a later step first
                    steps.append((ratio, group, strategy))
        return sorted(steps, key=lambda step: step[:2])

    @property
    def cheapest(self) -> float:
        return float(np.where(self.allowed, self.cost, np.inf).min(axis=1).sum())

    @property
    def dearest_useful(self) -> float:
        return float(
            sum(self.cost[group, each[-1][0]] for group, each in enumerate(self._standings))
        )

    @property
    def rounding(self) -> float:
        return float(SAME * abs(self.cost).max(axis=1).sum())

    def best(self, budget: float, *, divisible: bool, nodes: int = MOST_NODES) -> Plan:
        """Buying upgrades in order of their ICER is exact if a group can be split."""
        chosen = np.array([choices[0][0] for choices in self._standings])
        left, stuck = budget - self.cheapest + self.rounding, set()
        mixed, marginal = None, np.inf
        for icer, group, strategy in self._upgrades:
            extra = self.cost[group, strategy] - self.cost[group, chosen[group]]
            if extra <= left and group not in stuck:
                chosen[group], left = strategy, left - extra
                continue
            stuck.add(group)
            if mixed is None:
                mixed, marginal, part = (
                    self._whole(chosen),
                    icer,
                    max(left - 2 * self.rounding, 0) / extra,
                )
                mixed[group, [chosen[group], strategy]] = 1 - part, part
        if mixed is None or divisible:
            return Plan(self._whole(chosen) if mixed is None else mixed)
        return self._best_whole(budget, self._whole(chosen), marginal, nodes)

    def _best_whole(self, budget: float, greedy: Floats, marginal: float, nodes: int) -> Plan:
        """Exact. A choice that loses more net health at the marginal ICER than the greedy plan does
        in all cannot be in a better plan, which leaves the solver few to consider."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        net = np.full(self.cost.shape, -np.inf)
        for group, choices in enumerate(self._standings):
            kept = [strategy for strategy, *_ in choices]
            net[group, kept] = self.gain[group, kept] - self.cost[group, kept] / marginal
        room = budget + self.rounding - (greedy * self.cost).sum()
        loss = net.max(axis=1, keepdims=True) - net
        gap = loss[greedy > 0].sum() + room / marginal
        groups, strategies = np.nonzero((loss <= gap) & (greedy == 0))
        if not len(groups):
            return Plan(greedy)
        dearer, better = (
            (each - (greedy * each).sum(axis=1, keepdims=True))[groups, strategies]
            for each in (self.cost, self.gain)
        )
        unit, count = abs(dearer).max() / GAP_SCALE, len(groups)
        one_each = csr_array((np.ones(count), (groups, np.arange(count))))
        limits = [
            LinearConstraint(one_each, ub=1),
            LinearConstraint([dearer / unit], ub=room / unit),
        ]
        scale = GAP_SCALE / max(gap, abs(better).max() / GAP_SCALE)
        for _ in range(MOST_CUTS):
            solved = milp(
                -scale * better,
                integrality=np.ones(count, dtype=int),
                bounds=Bounds(0, 1),
                constraints=limits,
                options={"mip_rel_gap": 0, "node_limit": nodes, "presolve": False},
            )
            if solved.x is None:
                break
            switched = solved.x > 0.5
            if dearer[switched].sum() <= room:
                greedy[groups[switched]] = np.eye(greedy.shape[1])[strategies[switched]]
                return Plan(greedy, 0 if solved.success else float(gap - better[switched].sum()))
            # Over budget by less than the solver's tolerance: rule that one plan out.
            limits.append(LinearConstraint([np.where(switched, 1, -1)], ub=switched.sum() - 1))
        return Plan(greedy, float(gap))

    def _whole(self, chosen: np.typing.NDArray[np.intp]) -> Floats:
        return np.eye(self.cost.shape[1])[chosen]
