"""Draws that are worked out from others, such as an extra cost, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from core.arrays import Floats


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

    def values(self) -> Floats:
        found: Floats = reduce(
            np.add, (weight * (ours - theirs) for ours, theirs, weight in self.terms)
        )
        if not (self.of_levels or self.of_differences):
            return found
        tolerance = reduce(np.add, (self._tolerance(*each) for each in self.terms))
        return np.where(abs(found) <= tolerance, 0.0, found)

    def _tolerance(self, ours: Floats, theirs: Floats, weight: float) -> Floats:
        found = (abs(ours) + abs(theirs)) * (abs(weight) * self.of_levels)
        if self.of_differences:
            found += abs(ours - theirs) * (abs(weight) * self.of_differences)
        return found


class Sums(NamedTuple):
    """Of a series. The sums are of each draw less the first, so that they are 0 if all are equal."""

    first: Floats
    sums: Floats
    squares: Floats
    """These two end in an axis of the counts of draws that they are over."""
    low: Floats
    high: Floats
