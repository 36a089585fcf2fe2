"""Means, spreads and intervals of draws."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.economics.percentiles import interval
from core.economics.series import Series, Sums, Term
from core.economics.series_loop import SAMPLE, sums_in_a_loop
from core.progress import Progress, no_progress
from core.threads import for_each

NUMBERS_AT_A_TIME = 400_000
"""With fewer, threads spend their time in handing Python's lock to each other."""
NUMBERS_IN_A_LOOP = 2_000_000
"""More, as the compiled loop makes no copies."""


@dataclass(frozen=True)
class Summary:
    """Each has the shape of the draws without their last axis."""

    mean: Floats
    sd: Floats
    """NaN where there is just one draw."""
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Course:
    """How a mean settles as the draws mount up, and the interval of them all."""

    means: Floats
    errors: Floats
    """Standard errors. These two end in an axis of the counts of draws."""
    low: Floats
    high: Floats


def mean_of(draws: Floats, *, compiled: bool = False) -> Floats:
    """Over the last axis. Taken around the first draw, so that it is exact if all are equal."""
    count = draws.shape[-1]
    if compiled and (found := _in_a_loop(_less(draws), [count], None)):
        return _moments(found, [count])[0][..., 0]
    rows, step = draws.reshape(-1, count), max(1, NUMBERS_AT_A_TIME // count)
    parts = (rows[first : first + step] for first in range(0, len(rows), step))
    means = [
        each[:, 0] + np.add.reduceat(each - each[:, :1], [0], axis=-1)[:, 0] / count
        for each in parts
    ]
    return np.concatenate(means).reshape(draws.shape[:-1])


def summarise(
    draws: Floats, level: float, less: Floats | None = None, *, compiled: bool = False
) -> Summary:
    """Over the last axis, with the central interval that holds the share `level` of the draws.

    `less` is taken from the draws a few rows at a time, so that a large PSA is never copied whole.
    """
    count = draws.shape[-1]
    rows, taken = draws.reshape(-1, count), None if less is None else less.reshape(-1, count)
    results = np.empty((4, len(rows)))
    step = max(1, (NUMBERS_IN_A_LOOP if compiled else NUMBERS_AT_A_TIME) // count)

    def summarise_some(first: int, _: Progress) -> None:
        some = slice(first, first + step)
        series = _less(rows[some], None if taken is None else taken[some])
        found = _sums(series, [count], level, compiled)
        mean, variance = _moments(found, [count])
        results[:, some] = mean[:, 0], np.sqrt(variance[:, 0]), found.low, found.high

    for_each(range(0, len(rows), step), summarise_some, no_progress)
    return Summary(*results.reshape(4, *draws.shape[:-1]))


def follow(series: Series, counts: list[int], level: float, *, compiled: bool = False) -> Course:
    found = _sums(series, counts, level, compiled)
    means, variances = _moments(found, counts)
    return Course(means, np.sqrt(variances / counts), found.low, found.high)


def _less(draws: Floats, taken: Floats | None = None) -> Series:
    return Series([Term(draws, np.zeros(1) if taken is None else taken)])


def _sums(series: Series, counts: list[int], level: float, compiled: bool) -> Sums:
    if compiled and (found := _in_a_loop(series, counts, level)):
        return found
    values, starts = series.values(), [0, *counts[:-1]]
    ends = interval(values.reshape(-1, values.shape[-1]), level)
    first = values[..., 0].copy()
    values -= first[..., None]
    sums = np.add.reduceat(values, starts, axis=-1).cumsum(axis=-1)
    squares = np.add.reduceat(np.square(values, out=values), starts, axis=-1).cumsum(axis=-1)
    return Sums(first, sums, squares, *(each.reshape(first.shape) for each in ends))


def _in_a_loop(series: Series, counts: list[int], level: float | None) -> Sums | None:
    """None for too few draws, or where some are undefined or vast."""
    if counts[-1] < SAMPLE:
        return None
    found = sums_in_a_loop(series, counts, level)
    return found if np.isfinite(found.squares).all() else None


def _moments(found: Sums, counts: list[int]) -> tuple[Floats, Floats]:
    """The mean and the variance of the first so many draws."""
    sizes = np.array(counts)
    spread = np.maximum(found.squares - found.sums**2 / sizes, 0)
    return found.first[..., None] + found.sums / sizes, spread / np.where(
        sizes > 1, sizes - 1, np.nan
    )
