"""The graph's operations on vectors, by name. Each does what its namesake in NumPy does."""

import math
import operator
import sys
from collections.abc import Callable
from functools import partial, reduce

from core.evaluation.kernels.curves import CURVES
from core.evaluation.kernels.guards import as_risk, not_negative, positive, undefined_where
from core.formulas.elementwise import CERTAIN, TOLERANCE
from core.machine_code.assembly import Mask, Vector
from core.machine_code.elementary import LARGEST_EXPONENT, exp, expm1, log, log1p, power
from core.machine_code.normal import normal_cdf

LEAST_SCORE = -math.sqrt(2 * math.log(sys.float_info.max))
"""Below this SciPy's normal distribution is 0, which decides whether its logarithm is valid."""


def _truth(holds: Mask, one: Vector, other: Vector) -> Vector:
    return undefined_where(one.test("uno", other), holds.choose(1, 0))


def _compared(predicate: str, one: Vector, other: Vector) -> Vector:
    return _truth(one.test(predicate, other), one, other)


def _extreme(predicate: str, *values: Vector) -> Vector:
    return reduce(lambda a, b: (a.test(predicate, b) | a.is_undefined()).choose(a, b), values)


def _rate_to_prob(rate: Vector, years: Vector | None = None) -> Vector:
    if years is None:
        return -expm1(-not_negative(rate))
    return _risk(-(not_negative(rate) * not_negative(years)))


def _risk(log_survival: Vector) -> Vector:
    """A factor that is below 0 by rounding alone can make a vast one overflow."""
    return -expm1(undefined_where(log_survival > LARGEST_EXPONENT, log_survival))


def _prob_to_rate(p: Vector, years: Vector | None = None, *, most: float = math.inf) -> Vector:
    exposure = -log1p(-as_risk(p))
    exposure = (exposure > most).choose(most, exposure)
    return exposure if years is None else exposure / positive(years)


def _rescale_prob(p: Vector, before: Vector, after: Vector) -> Vector:
    ratio = not_negative(after) / positive(before)
    return _exact_at_one(ratio, p, _risk(log1p(-as_risk(p)) * ratio))


def _apply_hazard_ratio(p: Vector, ratio: Vector) -> Vector:
    return _exact_at_one(ratio, p, _rate_to_prob(_prob_to_rate(p, most=CERTAIN), ratio))


def _apply_odds_ratio(p: Vector, odds_ratio: Vector) -> Vector:
    p = as_risk(p)
    raised = p * not_negative(odds_ratio)
    return raised / (1 - p + raised)


def _exact_at_one(ratio: Vector, p: Vector, changed: Vector) -> Vector:
    return ratio.test("oeq", 1).choose(as_risk(p), changed)


def _negative(counted: Vector, *branches: Vector) -> Mask:
    return reduce(operator.or_, (p.test("ult", -TOLERANCE) for p in branches)) & counted.test(
        "une", 0
    )


def _unsummed(counted: Vector, *branches: Vector) -> Mask:
    error = abs(sum(branches[1:], branches[0] - 1))
    return _negative(counted, *branches) | (error.test("ugt", TOLERANCE) & counted.test("une", 0))


ARITHMETIC: dict[str, Callable[..., Vector]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "unary -": operator.neg,
}
"""These cannot turn an infinity back into a number, so their arguments need not be looked at for one."""

FUNCTIONS: dict[str, Callable[..., Vector]] = ARITHMETIC | {
    "/": operator.truediv,
    "^": lambda a, b: undefined_where(a.test("uno", b), power(a, b)),
    **{
        name: partial(_compared, predicate)
        for name, predicate in (
            ("<", "olt"),
            ("<=", "ole"),
            (">", "ogt"),
            (">=", "oge"),
            ("==", "oeq"),
            ("!=", "une"),
        )
    },
    "and": lambda a, b: _truth(a.test("une", 0) & b.test("une", 0), a, b),
    "or": lambda a, b: _truth(a.test("une", 0) | b.test("une", 0), a, b),
    "not": lambda a: _truth(a.test("oeq", 0), a, a),
    "if": lambda test, a, b: undefined_where(test.is_undefined(), test.test("une", 0).choose(a, b)),
    "min": partial(_extreme, "olt"),
    "max": partial(_extreme, "ogt"),
    "abs": abs,
    **{name: operator.methodcaller("call", name) for name in ("sqrt", "floor", "ceil")},
    "exp": exp,
    "ln": log,
    "expit": lambda x: x.code.constant(1) / (exp(-x) + 1),
    "logit": lambda p: log(p) - log1p(-p),
    "normal_cdf": lambda z: (z < LEAST_SCORE).choose(0, normal_cdf(z)),
    **CURVES,
    "rate_to_prob": _rate_to_prob,
    "prob_to_rate": _prob_to_rate,
    "prob_to_rate of any risk": partial(_prob_to_rate, most=CERTAIN),
    "rescale_prob": _rescale_prob,
    "apply_odds_ratio": _apply_odds_ratio,
    "apply_hazard_ratio": _apply_hazard_ratio,
    "discount": lambda rate, years: exp(-years * log(positive(rate + 1))),
    "zero if undefined": lambda x: x.is_undefined().choose(0, x),
}
BY_SERIES = {
    "^",
    "exp",
    "ln",
    "expit",
    "logit",
    "normal_cdf",
    "discount",
    "apply_hazard_ratio",
    *CURVES,
}
"""Their last bits may differ from NumPy's."""
BY_SERIES |= {"rate_to_prob", "prob_to_rate", "prob_to_rate of any risk", "rescale_prob"}
NEVER_INFINITE = {
    "min",
    "max",
    "if",
    "abs",
    "floor",
    "ceil",
    "expit",
    "rate_to_prob",
    "rescale_prob",
    "apply_hazard_ratio",
    "zero if undefined",
}
NEVER_INFINITE |= {"<", "<=", ">", ">=", "==", "!=", "and", "or", "not"}

CHECKS: dict[str, Callable[..., Mask]] = {
    "undefined": lambda counted, x: x.is_undefined() & counted.test("une", 0),
    "negative": _negative,
    "unsummed": _unsummed,
    "below": lambda x, least: x.test("ult", least),
}
