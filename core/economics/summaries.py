"""Means, spreads and intervals of draws."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.economics.percentiles import interval
from core.progress import Progress, no_progress
from core.threads import for_each

NUMBERS_AT_A_TIME = 400_000
"""With fewer, threads spend their time in handing Python's lock to each other."""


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
    rows, step = draws.reshape(-1, draws.shape[-1]), max(1, NUMBERS_AT_A_TIME // draws.shape[-1])
    parts = (rows[first : first + step] for first in range(0, len(rows), step))
    means = [each[:, 0] + (each - each[:, :1]).mean(axis=-1) for each in parts]
    return np.concatenate(means).reshape(draws.shape[:-1])


def summarise(draws: Floats, level: float, less: Floats | None = None) -> Summary:
    """Over the last axis, with the central interval that holds the share `level` of the draws.

    `less` is taken from the draws a few rows at a time, so that a large PSA is never copied whole.
    """
    count = draws.shape[-1]
    rows, taken = draws.reshape(-1, count), None if less is None else less.reshape(-1, count)
    mean, sd, low, high = results = np.empty((4, len(rows)))
    step = max(1, NUMBERS_AT_A_TIME // count)

    def summarise_some(first: int, _: Progress) -> None:
        some = slice(first, first + step)
        values = rows[some] if taken is None else rows[some] - taken[some]
        low[some], high[some] = interval(values, level)
        centred = values - values[:, :1]
        shift = centred.mean(axis=-1, keepdims=True)
        mean[some] = values[:, 0] + shift[:, 0]
        centred -= shift
        sd[some] = (
            np.sqrt(np.square(centred, out=centred).sum(axis=-1) / (count - 1))
            if count > 1
            else np.nan
        )

    for_each(range(0, len(rows), step), summarise_some, no_progress, fewest_for_a_core=2)
    return Summary(*results.reshape(4, *draws.shape[:-1]))


def running_means(draws: Floats, counts: list[int]) -> tuple[Floats, Floats]:
    """The mean of the first so many draws and its standard error, for each of rising counts."""
    centred = draws - draws[..., :1]
    starts, sizes = [0, *counts[:-1]], np.array(counts)
    sums = np.add.reduceat(centred, starts, axis=-1).cumsum(axis=-1)
    squares = np.add.reduceat(np.square(centred, out=centred), starts, axis=-1).cumsum(axis=-1)
    variance = np.maximum(squares - sums**2 / sizes, 0) / np.where(sizes > 1, sizes - 1, np.nan)
    return draws[..., :1] + sums / sizes, np.sqrt(variance / sizes)
