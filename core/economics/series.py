"""Draws that are worked out from others, such as an extra cost, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from core.arrays import Floats

Rows = tuple[slice, ...]


class Term(NamedTuple):
    """`weight` times the difference of two arrays whose last axis is the draw."""

    ours: Floats
    theirs: Floats
    weight: float = 1


@dataclass(frozen=True)
class Series:
    """The sum of one term or two. It is exactly 0 in a draw where it is within its two tolerances."""

    terms: Sequence[Term]
    of_levels: float = 0
    of_differences: float = 0
    """The tolerances: shares of the size of the arrays, and of the size of the terms."""

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(each.shape for term in self.terms for each in term[:2]))

    def take(self, rows: Rows) -> "Series":
        whole = partial(np.broadcast_to, shape=self.shape)
        terms = [Term(whole(a)[rows], whole(b)[rows], weight) for a, b, weight in self.terms]
        return replace(self, terms=terms)

    def values(self) -> Floats:
        parts = [_times(ours - theirs, weight) for ours, theirs, weight in self.terms]
        found: Floats = reduce(np.add, parts)
        if self.of_levels or self.of_differences:
            found[abs(found) <= reduce(np.add, map(self._tolerance, self.terms, parts))] = 0
        return found

    def _tolerance(self, term: Term, part: Floats) -> Floats:
        found = _times(abs(term.ours) + abs(term.theirs), abs(term.weight) * self.of_levels)
        if self.of_differences:
            found += _times(abs(part), self.of_differences)
        return found


def _times(spare: Floats, factor: float) -> Floats:
    return spare if factor == 1 else np.multiply(spare, factor, out=spare)


def sides_of(position: int, count: int) -> list[slice]:
    """All the others, as slices, which copy no draws."""
    return [
        each for each in (slice(0, position), slice(position + 1, count)) if each.start < each.stop
    ]


class Sums(NamedTuple):
    """Of a series. The sums are of each draw less the first, so that they are 0 if all are equal."""

    first: Floats
    sums: Floats
    squares: Floats
    """These two end in an axis of the counts of draws that they are over."""
    low: Floats
    high: Floats
