"""Survival curves, each given by its cumulative hazard H = -ln S, which keeps its digits far into the tail.

A curve takes its parameters and then the time. They are those of flexsurv: Jackson (2016), Journal
of Statistical Software 70(8).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.arrays import Floats
from core.formulas.elementwise import not_negative, positive

Curve = Callable[..., Any]
NEARLY_LOGNORMAL = 1e-3
SMALLEST = 1e-280
TERMS_IN_THE_TAIL = 8


def survival(curve: Curve, *arguments: Floats) -> Floats:
    """S(t)."""
    *parameters, time = arguments
    with np.errstate(all="ignore"):  # ln 0 is rightly minus infinity here, and H may overflow
        return np.asarray(np.exp(-curve(*parameters, not_negative(time))))


def risk(curve: Curve, *arguments: Floats) -> Floats:
    """Within `years`, for those who are event-free at `time`: 1 - S(time + years) / S(time)."""
    *parameters, time, years = arguments
    start = not_negative(time)
    with np.errstate(all="ignore"):
        at_end = curve(*parameters, start + not_negative(years))
        found = -np.expm1(curve(*parameters, start) - at_end)
    beyond = np.isposinf(at_end)
    return np.asarray(np.where(beyond, years > 0, found) if beyond.any() else found)


def exponential(rate: Floats, t: Floats) -> Any:
    """S(t) = exp(-rate t)."""
    return not_negative(rate) * t


def weibull(shape: Floats, scale: Floats, t: Floats) -> Any:
    """S(t) = exp(-(t / scale) ^ shape)."""
    return np.exp(positive(shape) * np.log(t / positive(scale)))


def gompertz(shape: Floats, rate: Floats, t: Floats) -> Any:
    """The hazard is rate exp(shape t). The shape may be 0 or below."""
    from scipy.special import exprel

    return not_negative(rate) * t * exprel(shape * t * (rate != 0))


def loglogistic(shape: Floats, scale: Floats, t: Floats) -> Any:
    """S(t) = 1 / (1 + (t / scale) ^ shape)."""
    return np.logaddexp(0, positive(shape) * np.log(t / positive(scale)))


def lognormal(meanlog: Floats, sdlog: Floats, t: Floats) -> Any:
    """S(t) = 1 - Phi((ln t - meanlog) / sdlog)."""
    from scipy.special import log_ndtr

    return -log_ndtr((meanlog - np.log(t)) / positive(sdlog))


def gamma(shape: Floats, rate: Floats, t: Floats) -> Any:
    """S(t) = Q(shape, rate t), the upper regularised gamma function."""
    return -_log_upper_gamma(positive(shape), not_negative(rate) * t)


def gengamma(mu: Floats, sigma: Floats, q: Floats, t: Floats) -> Any:
    """With w = (ln t - mu) / sigma, S(t) is a tail of the gamma with shape 1 / q^2, at exp(q w) / q^2.

    It is the upper tail if q is above 0, and the lower if below. Near 0 the shape is vast, and the
    cube root of Wilson and Hilferty (1931), PNAS 17(12), is good to 1e-8 and leads to the lognormal.
    """
    from scipy.special import exprel, log_ndtr

    w, q = np.broadcast_arrays((np.log(np.where(t == 0, 1, t)) - mu) / positive(sigma), q)
    log_survival = np.array(log_ndtr(-w * exprel(q * w / 3) - q / 3))
    shape, exponent, above, below = q**-2.0, q * w, q > NEARLY_LOGNORMAL, q < -NEARLY_LOGNORMAL
    log_survival[above] = _log_upper_gamma(shape[above], shape[above] * np.exp(exponent[above]))
    log_survival[below] = _log_lower_gamma(shape[below], exponent[below])
    return np.where((t == 0) & ~np.isnan(log_survival), 0, -log_survival)


def _log_upper_gamma(shape: Floats, x: Floats) -> Any:
    """Where the tail underflows, it is found from Legendre's continued fraction."""
    from scipy.special import gammaincc, gammaln

    tail = gammaincc(shape, x)
    if not (is_far := (tail < SMALLEST) & np.isfinite(x)).any():
        return np.log(tail)
    fraction: Any = 0
    for term in range(TERMS_IN_THE_TAIL, 0, -1):
        fraction = term * (term - shape) / (x + 2 * term + 1 - shape - fraction)
    far = shape * np.log(x) - x - gammaln(shape) - np.log(x + 1 - shape - fraction)
    return np.where(is_far, far, np.log(tail))


def _log_lower_gamma(shape: Floats, exponent: Floats) -> Any:
    """At shape x exp(exponent). Where the tail underflows, it is found from Kummer's function."""
    from scipy.special import gammainc, gammaln, hyp1f1

    x = shape * np.exp(exponent)
    tail = gammainc(shape, x)
    found, is_far = np.log(tail), tail < SMALLEST
    shape, x, log_x = shape[is_far], x[is_far], (np.log(shape) + exponent)[is_far]
    found[is_far] = shape * log_x - x - gammaln(shape + 1) + np.log(hyp1f1(1, shape + 1, x))
    return found


CURVES: dict[str, tuple[str, Curve]] = {
    "exponential": ("rate", exponential),
    "weibull": ("shape, scale", weibull),
    "gompertz": ("shape, rate", gompertz),
    "loglogistic": ("shape, scale", loglogistic),
    "lognormal": ("meanlog, sdlog", lognormal),
    "gamma": ("shape, rate", gamma),
    "gengamma": ("mu, sigma, q", gengamma),
}
"""Each with its parameters, as the user sees them."""
