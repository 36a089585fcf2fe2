"""The survival curves of `core.formulas.survival` on vectors.

The two gammas are left to NumPy. So is each curve's risk in a cycle: it is the gap between two nearly equal
hazards, in which last bits would part the two ways by more than 1e-12.
"""

import math
from collections.abc import Callable

from core.evaluation.kernels.guards import not_negative, positive
from core.machine_code.assembly import Vector
from core.machine_code.elementary import LARGEST_EXPONENT, exp, expm1, log
from core.machine_code.normal import normal_cdf


def _exponential(rate: Vector, time: Vector) -> Vector:
    return exp(-(not_negative(rate) * not_negative(time)))


def _weibull(shape: Vector, scale: Vector, time: Vector) -> Vector:
    return exp(-_scaled_time(shape, scale, time))


def _gompertz(shape: Vector, rate: Vector, time: Vector) -> Vector:
    x = shape * time * rate.test("une", 0).choose(1, 0)
    growth = (x > LARGEST_EXPONENT).choose(math.inf, expm1(x) / x)
    return exp(-(not_negative(rate) * not_negative(time) * x.test("oeq", 0).choose(1, growth)))


def _loglogistic(shape: Vector, scale: Vector, time: Vector) -> Vector:
    return time.code.constant(1) / (_scaled_time(shape, scale, time) + 1)


def _lognormal(meanlog: Vector, sdlog: Vector, time: Vector) -> Vector:
    return normal_cdf((meanlog - log(time)) / positive(sdlog))


def _scaled_time(shape: Vector, scale: Vector, time: Vector) -> Vector:
    """(time / scale) ^ shape."""
    return exp(positive(shape) * log(not_negative(time) / positive(scale)))


CURVES: dict[str, Callable[..., Vector]] = {
    "exponential_survival": _exponential,
    "weibull_survival": _weibull,
    "gompertz_survival": _gompertz,
    "loglogistic_survival": _loglogistic,
    "lognormal_survival": _lognormal,
}
