"""Functions of single numbers, applied to whole arrays.

NaN stands for an undefined value and must spread to whatever uses it. Infinities never get this
far: the evaluator turns them into NaN where they arise.
"""

from collections.abc import Callable
from functools import reduce

import numpy as np

from core.arrays import Flags, Floats

TOLERANCE = 1e-9
SMALL_TEST = 1000
CERTAIN = 1e100
"""An exposure that leaves nobody, even after any hazard ratio but 0."""


def undefined_where(wrong: Flags, x: Floats) -> Floats:
    return np.where(wrong, np.nan, x) if wrong.any() else x


def as_risk(p: Floats) -> Floats:
    """`p`, undefined where it lies outside 0..1 by more than rounding."""
    if p.min() >= 0 and p.max() <= 1:
        return p
    return undefined_where((p < -TOLERANCE) | (p > 1 + TOLERANCE), p.clip(0, 1))


def not_negative(x: Floats) -> Floats:
    return x if x.min() >= 0 else undefined_where(x < -TOLERANCE, x)


def positive(x: Floats) -> Floats:
    return undefined_where(x <= 0, x)


def truth(test: Callable[..., Flags]) -> Callable[..., Floats]:
    """A test as a function that gives 1 or 0, and is undefined where an operand is."""

    def apply(*operands: Floats) -> Floats:
        return _spread(test(*operands).astype(float), *operands)

    return apply


def power(base: Floats, exponent: Floats) -> Floats:
    # By IEEE rules NaN ^ 0 and 1 ^ NaN are 1.
    return _spread(np.power(base, exponent), base, exponent)


def choose(test: Floats, then: Floats, otherwise: Floats) -> Floats:
    """What is undefined in the branch not taken does no harm."""
    if test.size <= SMALL_TEST and (test == test.flat[0]).all():
        taken = then if test.flat[0] else otherwise
        rank = max(test.ndim, then.ndim, otherwise.ndim)
        return taken.reshape((1,) * (rank - taken.ndim) + taken.shape)
    return _spread(np.where(test != 0, then, otherwise), test)


def least(*values: Floats) -> Floats:
    return reduce(np.minimum, values)


def greatest(*values: Floats) -> Floats:
    return reduce(np.maximum, values)


def rounded(x: Floats, digits: Floats | None = None) -> Floats:
    """A half goes away from 0, as in a spreadsheet, even where 2.675 is stored as a little less."""
    scale = 1.0 if digits is None else 10.0 ** np.floor(digits)
    scaled = x * scale
    return np.asarray(np.trunc(scaled * (1 + 2**-52) + np.copysign(0.5, scaled)) / scale)


def remainder(a: Floats, b: Floats) -> Floats:
    """It has the sign of b."""
    return np.asarray(a - b * np.floor(a / b))


def logit(p: Floats) -> Floats:
    return np.asarray(np.log(p) - np.log1p(-p))


def expit(x: Floats) -> Floats:
    from scipy.special import expit

    return np.asarray(expit(x))


def normal_cdf(z: Floats) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(z))


def rate_to_prob(rate: Floats, years: Floats | None = None) -> Floats:
    """p = 1 - exp(-rate x years)."""
    exposure = not_negative(rate) if years is None else not_negative(rate) * not_negative(years)
    p = np.negative(exposure)
    return np.negative(np.expm1(p, out=p), out=p)


def prob_to_rate(p: Floats, years: Floats | None = None) -> Floats:
    """rate = -ln(1 - p) / years."""
    exposure = -np.log1p(-as_risk(p))
    return exposure if years is None else exposure / positive(years)


def rate_of_any_risk(p: Floats, years: Floats | None = None) -> Floats:
    """As `prob_to_rate`, but vast where that is infinite."""
    with np.errstate(divide="ignore"):
        exposure = np.minimum(prob_to_rate(p), CERTAIN)
    return exposure if years is None else exposure / positive(years)


def apply_hazard_ratio(p: Floats, hazard_ratio: Floats) -> Floats:
    """The risk at `hazard_ratio` times the hazard of `p`: 1 - (1 - p) ^ hazard_ratio."""
    return _exact_at_one(hazard_ratio, p, rate_to_prob(rate_of_any_risk(p), hazard_ratio))


def rescale_prob(p: Floats, from_years: Floats, to_years: Floats) -> Floats:
    """The risk over another length of time at a constant rate: 1 - (1 - p) ^ (to / from)."""
    ratio = not_negative(to_years) / positive(from_years)
    return _exact_at_one(ratio, p, -np.expm1(np.log1p(-as_risk(p)) * ratio))


def apply_odds_ratio(p: Floats, odds_ratio: Floats) -> Floats:
    """The risk whose odds are `odds_ratio` times those of `p`."""
    p = as_risk(p)
    raised = p * not_negative(odds_ratio)
    return raised / (1 - p + raised)


def _exact_at_one(ratio: Floats, p: Floats, changed: Floats) -> Floats:
    """A ratio of 1 leaves the very risk, so that no rounding passes `treated < untreated`."""
    is_one = ratio == 1
    return np.where(is_one, as_risk(p), changed) if is_one.any() else changed


def _spread(result: Floats, *operands: Floats) -> Floats:
    for operand in operands:
        result = undefined_where(np.isnan(operand), result)
    return result
