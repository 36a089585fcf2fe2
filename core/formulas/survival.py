"""The risk within `years` for those who are event-free at `time`: 1 - S(time + years) / S(time).

Each works from the cumulative hazard H = -ln S, which keeps its digits far into the tail.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.arrays import Floats
from core.formulas.elementwise import not_negative, positive


def exponential_prob(rate: Floats, time: Floats, years: Floats) -> Floats:
    """S(t) = exp(-rate t)."""
    return _risk(lambda t: not_negative(rate) * t, time, years)


def weibull_prob(shape: Floats, scale: Floats, time: Floats, years: Floats) -> Floats:
    """S(t) = exp(-(t / scale) ^ shape)."""
    return _risk(lambda t: np.exp(positive(shape) * np.log(t / positive(scale))), time, years)


def gompertz_prob(shape: Floats, rate: Floats, time: Floats, years: Floats) -> Floats:
    """The hazard is rate exp(shape t). The shape may be 0 or below."""
    from scipy.special import exprel

    def cumulative_hazard(t: Floats) -> Any:
        return not_negative(rate) * t * exprel(shape * t * (rate != 0))

    return _risk(cumulative_hazard, time, years)


def loglogistic_prob(shape: Floats, scale: Floats, time: Floats, years: Floats) -> Floats:
    """S(t) = 1 / (1 + (t / scale) ^ shape)."""
    return _risk(
        lambda t: np.logaddexp(0, positive(shape) * np.log(t / positive(scale))), time, years
    )


def lognormal_prob(meanlog: Floats, sdlog: Floats, time: Floats, years: Floats) -> Floats:
    """S(t) = 1 - Phi((ln t - meanlog) / sdlog)."""
    from scipy.special import log_ndtr

    return _risk(lambda t: -log_ndtr((meanlog - np.log(t)) / positive(sdlog)), time, years)


def _risk(cumulative_hazard: Callable[[Floats], Any], time: Floats, years: Floats) -> Floats:
    start = not_negative(time)
    with np.errstate(all="ignore"):  # ln 0 is rightly minus infinity here, and H may overflow
        at_end = cumulative_hazard(start + not_negative(years))
        risk = -np.expm1(cumulative_hazard(start) - at_end)
    beyond = np.isposinf(at_end)
    return np.asarray(np.where(beyond, years > 0, risk) if beyond.any() else risk)
