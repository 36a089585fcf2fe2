"""Means, spreads and intervals of draws."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.economics.percentiles import SAMPLE, interval
from core.economics.series import Rows, Series, Sums, Term
from core.economics.series_loop import sums_in_a_loop
from core.progress import no_progress
from core.threads import for_each

NUMBERS_AT_A_TIME = 400_000
"""With fewer, threads spend their time in handing Python's lock to each other."""
NUMBERS_IN_A_LOOP = 2_000_000
"""More, as the compiled loop makes no copies."""


class Summary(NamedTuple):
    """Each has the shape of the draws without their last axis."""

    mean: Floats
    sd: Floats
    """NaN where there is just one draw."""
    low: Floats
    high: Floats

    def times(self, factor: Floats) -> "Summary":
        """For a factor of 0 or more."""
        return Summary(*(each * factor for each in self))


@dataclass(frozen=True)
class Course:
    """How a mean settles as the draws mount up, and the interval of them all."""

    means: Floats
    errors: Floats
    """Standard errors. These two end in an axis of the counts of draws."""
    low: Floats
    high: Floats


def joined(pieces: Iterable[tuple[Floats, ...]]) -> list[Floats]:
    """Each array of the pieces, joined along its last axis."""
    return [np.concatenate(each, axis=-1) for each in zip(*pieces, strict=True)]


def mean_of(draws: Floats, *, compiled: bool = False) -> Floats:
    """Over the last axis. Taken around the first draw, so that it is exact if all are equal."""
    counts = [draws.shape[-1]]
    return _moments(_sums(_less(draws), counts, None, compiled), counts)[0][..., 0]


def summarise(
    draws: Floats, level: float, less: Floats | None = None, *, compiled: bool = False
) -> Summary:
    """Over the last axis, with the central interval that holds the share `level` of the draws."""
    counts = [draws.shape[-1]]
    found = _sums(_less(draws, less), counts, level, compiled)
    mean, variance = (each[..., 0] for each in _moments(found, counts))
    return Summary(mean, np.sqrt(variance), found.low, found.high)


def follow(series: Series, counts: list[int], level: float, *, compiled: bool = False) -> Course:
    found = _sums(series, counts, level, compiled)
    means, variances = _moments(found, counts)
    return Course(means, np.sqrt(variances / counts), found.low, found.high)


def _less(draws: Floats, taken: Floats | None = None) -> Series:
    return Series([Term(draws, np.zeros(1) if taken is None else taken)])


def _sums(series: Series, counts: list[int], level: float | None, compiled: bool) -> Sums:
    """A few rows at a time, so that a large PSA is never copied whole. With no `level`, the ends are void."""
    *shape, draws = series.shape
    in_a_loop = compiled and draws >= SAMPLE
    pieces = _pieces(shape, (NUMBERS_IN_A_LOOP if in_a_loop else NUMBERS_AT_A_TIME) // draws or 1)

    def of(some: Series) -> Sums:
        # The loop cannot rank draws that are undefined or vast.
        if in_a_loop and np.isfinite((found := sums_in_a_loop(some, counts, level)).squares).all():
            return found
        return _sums_in_numpy(some, counts, level)

    if len(pieces) == 1:
        return of(series)
    parts = for_each(pieces, lambda rows, _: of(series.take(rows)), no_progress)
    columns = (np.concatenate(each, axis=None) for each in zip(*parts, strict=True))
    return Sums(
        *(
            column.reshape(*shape, *like.shape[len(shape) :])
            for column, like in zip(columns, parts[0], strict=True)
        )
    )


def _pieces(shape: list[int], most: int) -> list[Rows]:
    """In the order of the rows, and of at most so many."""
    if math.prod(shape) <= most:
        return [()]
    length, *inner = shape
    step = max(1, most // math.prod(inner))
    return [
        (slice(at, at + step), *rest)
        for at in range(0, length, step)
        for rest in _pieces(inner, most)
    ]


def _sums_in_numpy(series: Series, counts: list[int], level: float | None) -> Sums:
    values, starts = series.values(), [0, *counts[:-1]]
    first = values[..., 0].copy()
    ends = interval(values.reshape(first.size, -1), level) if level else (first, first)
    values -= first[..., None]
    sums = np.add.reduceat(values, starts, axis=-1).cumsum(axis=-1)
    squares = np.add.reduceat(np.square(values, out=values), starts, axis=-1).cumsum(axis=-1)
    return Sums(first, sums, squares, *(each.reshape(first.shape) for each in ends))


def _moments(found: Sums, counts: list[int]) -> tuple[Floats, Floats]:
    """The mean and the variance of the first so many draws."""
    sizes = np.array(counts)
    shift = found.sums / sizes
    spread = np.maximum(found.squares - found.sums * shift, 0)
    return found.first[..., None] + shift, spread / np.where(sizes > 1, sizes - 1, np.nan)
