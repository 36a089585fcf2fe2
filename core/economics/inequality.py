"""Inequality in health between groups. Groups are the first axis, and `shares` sum to 1 along it.

See Asaria, Griffin and Cookson (2016), Medical Decision Making 36(1), on distributional analysis.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal

import numpy as np

from core.arrays import Floats

Index = Literal["atkinson", "kolm"]
Dominance = Literal["dominant", "dominated", "equal", "crossing"]
TIE = 1e-14
PRECISION = 1e-10


def equally_distributed_equivalent(
    index: Index, health: Floats, shares: Floats, aversion: float
) -> Floats:
    """The health that, if everyone had it, would be as good as the actual distribution."""
    if index == "kolm" or aversion == 0:
        return _exponential_mean(health, shares, aversion)
    return np.exp(_exponential_mean(np.log(health), shares, aversion - 1))


def inequality(index: Index, equivalent: Floats, mean: Floats) -> Floats:
    """Atkinson's is relative to the mean, and Kolm's in units of health."""
    return 1 - equivalent / mean if index == "atkinson" else mean - equivalent


def implied_weights(index: Index, health: Floats, shares: Floats, aversion: float) -> Floats:
    """What a small gain to each group is worth, scaled to a mean of 1."""
    worst = health.min()
    weights = (
        (health / worst) ** -aversion
        if index == "atkinson"
        else np.exp(-aversion * (health - worst))
    )
    return np.asarray(weights / (shares * weights).sum())


def ranked_indices(health: Floats, shares: Floats, ranks: list[list[int]]) -> tuple[float, float]:
    """The concentration index, and the slope index of inequality. `ranks` has the poorest first."""
    midpoints, below = np.empty(len(health)), 0.0
    for groups in ranks:
        midpoints[groups] = below + shares[groups].sum() / 2
        below += shares[groups].sum()
    centred, mean = midpoints - 1 / 2, shares @ health
    covariance = shares @ ((health - mean) * centred)
    return float(2 * covariance / mean), float(covariance / (shares @ centred**2))


def lorenz_curve(health: Floats, shares: Floats) -> tuple[list[int], Floats, Floats]:
    """The groups from worst off, then from (0, 0) the cumulative shares and cumulative health."""
    order = health.argsort(kind="stable")
    return (
        order.tolist(),
        np.r_[0, shares[order].cumsum()],
        np.r_[0, (shares * health)[order].cumsum()],
    )


def gini(health: Floats, shares: Floats) -> float:
    """Twice the area between the Lorenz curve and the line of equality."""
    order, people, _ = lorenz_curve(health, shares)
    return float(np.diff(health[order]) @ (people * (1 - people))[1:-1] / (shares @ health))


def dominance(curve: tuple[Floats, Floats], other: tuple[Floats, Floats], tie: float) -> Dominance:
    corners = np.union1d(curve[0], other[0])
    gaps = np.interp(corners, *curve) - np.interp(corners, *other)
    above, below = gaps.max() > tie, gaps.min() < -tie
    return ("crossing" if below else "dominant") if above else "dominated" if below else "equal"


def crossings(
    function: Callable[[float], float], points: Floats, tie: float
) -> Iterator[tuple[float, bool]]:
    """Where a function changes sign, and whether it rises there. Ties and NaN are passed over."""
    from scipy.optimize import bisect

    decided = [(point, value) for point in points.tolist() if abs(value := function(point)) > tie]
    for (low, before), (high, after) in pairwise(decided):
        if (before > 0) != (after > 0):
            yield (
                float(bisect(function, low, high, xtol=1e-300, rtol=PRECISION, maxiter=2000)),
                after > 0,
            )


def _exponential_mean(x: Floats, shares: Floats, c: float) -> Floats:
    """-ln(sum of shares exp(-c x)) / c, in a form that neither overflows nor loses digits near 0."""
    if c == 0:
        return np.asarray((shares * x).sum(axis=0))
    pivot = x.min(axis=0) if c > 0 else x.max(axis=0)
    return np.asarray(pivot - np.log1p((shares * np.expm1(-c * (x - pivot))).sum(axis=0)) / c)
