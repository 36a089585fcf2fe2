"""The value of learning some parameters, from the mean of net benefit given them.

The method is that of Strong, Oakley and Brennan (2014), Medical Decision Making 34(3).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Indices
from core.economics.regression import PLAINLY, ConditionalMeans, variance_of_sum


class PartialValue(NamedTuple):
    value: float
    se: float
    misses_shape: bool
    """Whether choices that assume no shape do plainly better than the fit's, so that it is too low."""


def partial_value(
    benefit: Floats, expected: ConditionalMeans, clusters: Sequence[Indices] = ()
) -> PartialValue:
    """EVPPI, from net benefit and its conditional mean, each (strategy, draw).

    A fit of the wrong shape can promise more than there is to gain, or less. So its promise is set
    against what its choices actually gain in held-out draws, which needs only the choices to be
    right, and gives way as far as the gap is more than noise.

    The error is that of the mean actual gain, so it takes in both the amount of evidence and the noise
    around the regression. The correction for fitting noise is itself an estimate, so its size is added in.
    """
    draws, now = np.arange(benefit.shape[1]), benefit.mean(axis=1).argmax()

    def gained_by(fit: Floats) -> Floats:
        return np.asarray(benefit[fit.argmax(axis=0), draws] - benefit[now])

    def error_of(terms: Floats) -> float:
        variance = variance_of_sum((terms - terms.mean())[:, None], clusters).item()
        return math.sqrt(variance) / len(draws)

    promised, uncorrected = (
        each.max(axis=0) - each[now] for each in (expected.corrected, expected.fitted)
    )
    gained, correction = gained_by(expected.held_out), (uncorrected - promised).mean()
    value, gap = float(promised.mean()), float((gained - promised).mean())
    noise = math.hypot(error_of(gained - promised), correction)
    if abs(gap) > noise:
        value += gap - noise * (noise / gap)
    se = math.hypot(error_of(gained_by(expected.fitted)), correction)
    missed = gained_by(expected.rival) - gained
    return PartialValue(max(value, 0), se, missed.mean() > max(PLAINLY * error_of(missed), se))


def discounted_people(people_per_year: float, years: int, discount_rate: float) -> float:
    """Those whom a decision affects. The first year is not discounted."""
    return people_per_year * sum((1 + discount_rate) ** -year for year in range(years))
