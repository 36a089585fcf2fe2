"""The ends of an interval of draws, found without sorting more than the tails."""

import math

import numpy as np

from core.arrays import Floats

SAMPLE = 400
"""The first so many draws show about where a tail ends. They are whole vectors, for the compiled loop."""
DEVIATIONS = 3
"""A bound is set so many too far. If it still falls short, the whole row is searched."""
MOST_SORTED_WHOLE = 3000


def interval(rows: Floats, level: float) -> tuple[Floats, Floats]:
    """For each row, the ends that hold the share `level` of its draws between them.

    They lie on a line between the two nearest draws, as by default in R and NumPy. Undefined draws rank last.
    """
    count = rows.shape[-1]
    (below, low_share), (above, high_share) = ranks_of(count, level)
    places = [below, min(below + 1, count - 1), above - count, min(above + 1 - count, -1)]
    found = _by_tails(rows, places) if count > MOST_SORTED_WHOLE else np.sort(rows)[:, places]
    return between(found[:, 0], found[:, 1], low_share), between(
        found[:, 2], found[:, 3], high_share
    )


def ranks_of(count: int, level: float) -> list[tuple[int, float]]:
    """For each end, the rank of the draw below it, and how far it lies towards the next."""
    places = ((count - 1) * (1 + side * level) / 2 for side in (-1, 1))
    return [(math.floor(each), each % 1) for each in places]


def between(lower: Floats, upper: Floats, share: float) -> Floats:
    return lower + share * (upper - lower if share else 0)


def rank_in_the_sample(share: float) -> int:
    """Of a draw beyond which lies all but surely more than this share of them all."""
    expected = SAMPLE * share
    return min(SAMPLE - 1, math.ceil(expected + DEVIATIONS * math.sqrt(expected)))


def _by_tails(rows: Floats, places: list[int]) -> Floats:
    """What sorted rows have at two places from their start, and at two from their end."""
    guess = rank_in_the_sample((places[1] + 1) / rows.shape[-1])
    bounds = np.sort(rows[:, :SAMPLE])[:, [guess, -1 - guess]]
    outside = ~((rows > bounds[:, :1]) & (rows < bounds[:, 1:]))
    found = np.empty((len(rows), len(places)))
    for at, (low, high) in enumerate(bounds.tolist()):
        tails = np.sort(rows[at].compress(outside[at]))
        is_enough = (
            len(tails) > places[1] - places[2]
            and tails[places[1]] <= low
            and tails[places[2]] >= high
        )
        found[at] = (tails if is_enough else np.sort(rows[at])).take(places)
    return found
