"""Draws that are worked out from others, such as an extra cost, and what they come to."""

from collections.abc import Sequence
from dataclasses import dataclass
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
    """The sum of one term or two. It is exactly 0 in a draw where it is within `tolerance` of their size."""

    terms: Sequence[Term]
    tolerance: float = 0

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(each.shape for term in self.terms for each in term[:2]))

    def values(self) -> Floats:
        found = sum(weight * (ours - theirs) for ours, theirs, weight in self.terms)
        if not self.tolerance:
            return np.asarray(found)
        size = sum(abs(weight) * (abs(ours) + abs(theirs)) for ours, theirs, weight in self.terms)
        return np.where(abs(found) <= self.tolerance * size, 0.0, found)


class Sums(NamedTuple):
    """Of a series. The sums are of each draw less the first, so that they are 0 if all are equal."""

    first: Floats
    sums: Floats
    squares: Floats
    """These two end in an axis of the counts of draws that they are over."""
    low: Floats
    high: Floats
