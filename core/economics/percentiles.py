"""The ends of an interval of draws, found without sorting more than the tails."""

import math

import numpy as np

from core.arrays import Floats

MINIMA_FOR_EACH = 1.6
"""For each draw of a tail. With fewer, the bound on the tail is loose; with more, it is slow to find."""
SHORTEST_RUN, FEWEST_NUMBERS = 6, 4000


def interval(rows: Floats, level: float) -> tuple[Floats, Floats]:
    """For each row, the ends that hold the share `level` of its draws between them.

    They lie on a line between the two nearest draws, as by default in R and NumPy.
    """
    low, high = (
        between(*_neighbours(rows, rank), share) for rank, share in ranks_of(rows.shape[-1], level)
    )
    return low, high


def ranks_of(count: int, level: float) -> list[tuple[int, float]]:
    """For each end, the rank of the draw below it, and how far it lies towards the next."""
    places = ((count - 1) * (1 + side * level) / 2 for side in (-1, 1))
    return [(math.floor(each), each % 1) for each in places]


def between(lower: Floats, upper: Floats, share: float) -> Floats:
    return lower + share * (upper - lower if share else 0)


def _neighbours(rows: Floats, rank: int) -> tuple[Floats, Floats]:
    """Each row's draw of this rank, from 0, and the next. Undefined draws rank last."""
    count = rows.shape[-1]
    if rows.size >= FEWEST_NUMBERS:
        if (lowest := _tail(rows, rank + 2, sign=1)) is not None:
            rows = lowest
        elif (highest := _tail(rows, count - rank, sign=-1)) is not None:
            rows, rank = highest, rank - count + highest.shape[-1]
    ranked = np.partition(rows, rank)
    later = ranked[:, min(rank + 1, ranked.shape[-1] - 1) :]
    return ranked[:, rank], np.fmin.reduce(later, axis=-1)


def _tail(rows: Floats, size: int, sign: int) -> Floats | None:
    """Short rows with the same `size` lowest draws, or highest for a `sign` of -1. None if that does not pay.

    The draws are dealt into runs. So many runs have a least draw within a bound, so that many draws are within it.
    """
    runs = math.ceil(MINIMA_FOR_EACH * size)
    length = rows.shape[-1] // runs
    if length < SHORTEST_RUN:
        return None
    extreme, beyond = (np.minimum, np.less) if sign > 0 else (np.maximum, np.greater)
    extremes = extreme.reduce(rows[:, : runs * length].reshape(-1, length, runs), axis=1)
    if np.isnan(extremes.sum() + rows[:, runs * length :].sum()):
        return None
    place = size - 1 if sign > 0 else runs - size
    extremes.partition(place)
    bounds = extremes[:, place, None]
    found = np.flatnonzero(beyond(rows, bounds))
    counts = np.diff(np.searchsorted(found, rows.shape[-1] * np.arange(len(rows) + 1)))
    tails = np.repeat(bounds, max(counts.max(), size), axis=1)
    tails[np.arange(tails.shape[-1]) < counts[:, None]] = rows.take(found)
    return tails
