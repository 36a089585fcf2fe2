"""Find where a function of one number changes sign, or where the best of several changes."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from core.arrays import Flags, Floats

SCAN, PIECES, MOST_REFINED = 1000, 16, 200
ROUNDS, ROUNDS_FOR_DIPS = 100, 9
PRECISION, JUMP, NARROW = 1e-13, 1e-6, 1e-4


def scan(function: Callable[[Floats], Floats], low: float, high: float) -> tuple[Floats, Floats]:
    """Points, and the function's rows at them: even at first, then ever finer where it matters.

    The first row is a state, such as a sign, and NaN where there is none. The second is the distance
    from a change of state. It closes in on each change, and on each dip in that distance, which may
    hide two changes between two points. Further rows are only carried along.
    """
    points = np.linspace(low, high, SCAN + 1)
    rows = function(points)
    for done in range(ROUNDS):
        states, sizes = rows[0], np.pad(rows[1], 1, constant_values=np.inf)
        dips = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:])
        dips &= done < ROUNDS_FOR_DIPS
        wide = np.diff(points) > PRECISION * abs(points[1:])
        changes = np.flatnonzero(((abs(np.diff(states)) > 0) | np.diff(np.isnan(states))) & wide)
        gaps = np.r_[changes, np.flatnonzero(dips[:-1] | dips[1:])[:MOST_REFINED]]
        finer = np.setdiff1d(np.linspace(points[gaps], points[gaps + 1], PIECES + 1)[1:-1], points)
        if not finer.size or finer.size > 2 * PIECES * SCAN:
            break
        order = np.argsort(points := np.r_[points, finer])
        points, rows = points[order], np.c_[rows, function(finer)][:, order]
    return points, rows


def is_jump(points: Floats, distances: Floats, at: float) -> bool:
    """Whether the function is far from 0 even there, beside what it is a little way off."""
    nearest, apart = abs(points - at).argmin(), abs(points - at) > abs(at) / SCAN
    return bool(distances[nearest] > JUMP * np.nanmedian(distances[apart]))


def crossings(points: Floats, signs: Floats) -> list[tuple[float, bool]]:
    """Each crossing, and whether the function rises there. None is taken across an invalid point."""
    decided = np.flatnonzero(signs != 0)
    found = [
        (float(points[before] + points[after]) / 2, bool(signs[after] > 0))
        for before, after in pairwise(decided)
        if signs[before] == -signs[after]
    ]
    if decided.size and signs[0] == 0 and abs(signs[decided[0]]) == 1:
        found.insert(0, (_edge(points, 0, decided[0] - 1), bool(signs[decided[0]] > 0)))
    if decided.size and signs[-1] == 0 and abs(signs[decided[-1]]) == 1:
        found.append((_edge(points, -1, decided[-1] + 1), bool(signs[decided[-1]] < 0)))
    return found


def meeting_point(points: Floats, gap: Floats, tied: Flags, at: int) -> float:
    """Where two are equal, given that the lead passes between the points `at` and `at + 1`.

    The lead passes at the edge of the narrow band in which they tie, and they meet in its middle.
    """
    apart = np.flatnonzero(~tied)
    before, after = apart[apart <= at], apart[apart > at]
    if before.size and after.size:
        first, last = before[-1], after[0]
        band = points[last - 1] - points[first + 1]
        if gap[first] > 0 > gap[last] and band < NARROW * np.ptp(points):
            share = gap[first] / (gap[first] - gap[last])
            return float(points[first] + share * (points[last] - points[first]))
    return _edge(points, 0 if not before.size else -1, at)


def _edge(points: Floats, end: int, last_tied: int) -> float:
    """Where a tie that reaches an end of the range gives out: at that end, if it is but rounding."""
    is_narrow = abs(points[last_tied] - points[end]) < JUMP * np.ptp(points)
    return float(points[end if is_narrow else last_tied])
