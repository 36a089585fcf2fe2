"""Means, spreads and intervals of draws."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats

NUMBERS_AT_A_TIME = 100_000


@dataclass(frozen=True)
class Summary:
    """Each has the shape of the draws without their last axis."""

    mean: Floats
    sd: Floats
    """NaN where there is just one draw."""
    low: Floats
    high: Floats


def mean_of(draws: Floats) -> Floats:
    """Over the last axis. Taken around the first draw, so that it is exact if all are equal."""
    first = draws[..., :1]
    return np.asarray(first[..., 0] + (draws - first).mean(axis=-1))


def summarise(draws: Floats, level: float) -> Summary:
    """Over the last axis, with the central interval that holds the share `level` of the draws.

    Percentiles lie on a line between the two nearest draws, as by default in R and NumPy.
    """
    count = draws.shape[-1]
    rows = draws.reshape(-1, count)
    ranks = (count - 1) * np.array([1 - level, 1 + level]) / 2
    below, above = np.floor(ranks).astype(int), np.ceil(ranks).astype(int)
    mean, sd, low, high = results = np.empty((4, len(rows)))
    step = max(1, NUMBERS_AT_A_TIME // count)
    for first in range(0, len(rows), step):
        some = slice(first, first + step)
        ranked = np.sort(rows[some])
        lower, upper = ranked[:, below], ranked[:, above]
        low[some], high[some] = (lower + (ranks - below) * (upper - lower)).T
        mean[some] = mean_of(rows[some])
        ranked -= mean[some, None]
        sd[some] = (
            np.sqrt(np.einsum("ij,ij->i", ranked, ranked) / (count - 1)) if count > 1 else np.nan
        )
    return Summary(*results.reshape(4, *draws.shape[:-1]))


def running_means(draws: Floats, counts: list[int]) -> tuple[Floats, Floats]:
    """The mean of the first so many draws and its standard error, for each of rising counts."""
    centred = draws - draws[..., :1]
    starts, sizes = [0, *counts[:-1]], np.array(counts)
    sums = np.add.reduceat(centred, starts, axis=-1).cumsum(axis=-1)
    squares = np.add.reduceat(np.square(centred, out=centred), starts, axis=-1).cumsum(axis=-1)
    variance = np.maximum(squares - sums**2 / sizes, 0) / np.where(sizes > 1, sizes - 1, np.nan)
    return draws[..., :1] + sums / sizes, np.sqrt(variance / sizes)
