"""The value of learning some parameters, from the mean of net benefit given them.

The method is that of Strong, Oakley and Brennan (2014), Medical Decision Making 34(3).
"""

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Indices
from core.economics.regression import ConditionalMeans, variance_of_sum


def partial_value(
    benefit: Floats, expected: ConditionalMeans, clusters: Sequence[Indices] = ()
) -> tuple[float, float]:
    """EVPPI and its standard error, from net benefit and its conditional mean, each (strategy, draw).

    The error is that of the mean gain in actual net benefit from choosing by the fit, so it takes in
    both the amount of evidence and the noise around the regression. The correction for fitting noise
    is itself an estimate, so its size is added in.
    """
    draws, now = np.arange(benefit.shape[1]), benefit.mean(axis=1).argmax()
    value, uncorrected = (
        float((each.max(axis=0) - each[now]).mean())
        for each in (expected.corrected, expected.fitted)
    )
    gained = benefit[expected.fitted.argmax(axis=0), draws] - benefit[now]
    variance = variance_of_sum((gained - gained.mean())[:, None], clusters).item() / len(draws) ** 2
    return value, math.hypot(math.sqrt(variance), uncorrected - value)


def discounted_people(people_per_year: float, years: int, discount_rate: float) -> float:
    """Those whom a decision affects. The first year is not discounted."""
    return people_per_year * sum((1 + discount_rate) ** -year for year in range(years))
