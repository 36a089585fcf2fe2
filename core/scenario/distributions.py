"""The distribution that a cell describes: its moments, its draws and its quantiles.

Fitting by moments follows Briggs, Claxton and Sculpher (2006), Decision Modelling for Health
Economic Evaluation, ch. 4. SciPy is slow to load, so only `quantile` and `cdf` load it.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from core.arrays import Floats
from core.scenario import parameters as written

STANDARD_ERRORS_IN_A_RANGE = 3.92


class ImpossibleError(ValueError):
    """No member of the family fits the cell. The text follows the cell's address in a message."""


@dataclass(frozen=True)
class Beta:
    """Stretched over low..high it is also the uniform (1, 1) and the PERT."""

    alpha: float
    beta: float
    low: float = 0.0
    high: float = 1.0

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        size, width = self.alpha + self.beta, self.high - self.low
        share = self.alpha / size
        return self.low + width * share, width * math.sqrt(share * (1 - share) / (size + 1))

    def draw(self, generator: Generator, count: int) -> Floats:
        return generator.beta(self.alpha, self.beta, count) * (self.high - self.low) + self.low

    def quantile(self, p: Floats) -> Floats:
        from scipy.special import betaincinv

        shares = betaincinv(self.alpha, self.beta, p)
        return np.asarray(self.low + (self.high - self.low) * shares, dtype=np.float64)

    def cdf(self, x: Floats) -> Floats:
        from scipy.special import betainc

        shares = ((x - self.low) / (self.high - self.low)).clip(0, 1)
        return np.asarray(betainc(self.alpha, self.beta, shares), dtype=np.float64)


@dataclass(frozen=True)
class Gamma:
    shape: float
    scale: float

    def moments(self) -> tuple[float, float]:
        return self.shape * self.scale, math.sqrt(self.shape) * self.scale

    def draw(self, generator: Generator, count: int) -> Floats:
        return self.scale * generator.standard_gamma(self.shape, count)

    def quantile(self, p: Floats) -> Floats:
        from scipy.special import gammaincinv

        return np.asarray(self.scale * gammaincinv(self.shape, p), dtype=np.float64)

    def cdf(self, x: Floats) -> Floats:
        from scipy.special import gammainc

        return np.asarray(gammainc(self.shape, x.clip(0) / self.scale), dtype=np.float64)


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float

    def moments(self) -> tuple[float, float]:
        return self.mean, self.sd

    def draw(self, generator: Generator, count: int) -> Floats:
        return self.mean + self.sd * generator.standard_normal(count)

    def quantile(self, p: Floats) -> Floats:
        from scipy.special import ndtri

        return self.mean + self.sd * ndtri(p)

    def cdf(self, x: Floats) -> Floats:
        from scipy.special import ndtr

        return np.asarray(ndtr((x - self.mean) / self.sd), dtype=np.float64)


@dataclass(frozen=True)
class Lognormal:
    meanlog: float
    sdlog: float

    def moments(self) -> tuple[float, float]:
        mean = math.exp(self.meanlog + self.sdlog**2 / 2)
        return mean, mean * math.sqrt(math.expm1(self.sdlog**2))

    def draw(self, generator: Generator, count: int) -> Floats:
        return np.exp(Normal(self.meanlog, self.sdlog).draw(generator, count))

    def quantile(self, p: Floats) -> Floats:
        return np.exp(Normal(self.meanlog, self.sdlog).quantile(p))

    def cdf(self, x: Floats) -> Floats:
        return Normal(self.meanlog, self.sdlog).cdf(np.log(x.clip(0)))


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def moments(self) -> tuple[float, float]:
        rise, fall = self.mode - self.low, self.high - self.mode
        mean = (self.low + self.mode + self.high) / 3
        return mean, math.sqrt((rise**2 + rise * fall + fall**2) / 18)

    def draw(self, generator: Generator, count: int) -> Floats:
        return generator.triangular(self.low, self.mode, self.high, count)

    def quantile(self, p: Floats) -> Floats:
        width, rise, fall = self.high - self.low, self.mode - self.low, self.high - self.mode
        rising = self.low + np.sqrt(p * width * rise)
        return np.where(p * width < rise, rising, self.high - np.sqrt((1 - p) * width * fall))

    def cdf(self, x: Floats) -> Floats:
        width, rise, fall = self.high - self.low, self.mode - self.low, self.high - self.mode
        below, above = (x - self.low).clip(0, rise), (self.high - x).clip(0, fall)
        return (below**2 / (rise or 1) + fall - above**2 / (fall or 1)) / width


Distribution = Beta | Gamma | Normal | Lognormal | Triangular
NATURAL = {"beta": Beta, "gamma": Gamma, "lognormal": Lognormal, "normal": Normal}


def fit(family: written.Family | written.Natural, cell: written.WrittenCell) -> Distribution | None:
    """The cell's distribution, or None where it has no spread and so stays fixed."""
    try:
        fitted: Distribution | None
        if not isinstance(family, str):
            fitted = NATURAL[family.type](**family.model_dump(exclude={"type"}))
        elif family in NATURAL:
            fitted = _from_moments(family, cell)
        elif family == "ratio":
            fitted = _from_interval(cell)
        else:
            fitted = None if family == "fixed" else _from_range(family, cell)
        if fitted is None or all(map(math.isfinite, (*vars(fitted).values(), *fitted.moments()))):
            return fitted if fitted and fitted.moments()[1] > 0 else None
    except ArithmeticError:
        pass
    raise ImpossibleError("has a spread too large or too small to compute with. Check its figures.")


def _from_moments(family: str, cell: written.WrittenCell) -> Distribution | None:
    mean, se, origin = cell.value, cell.se, ""
    if se is None and cell.low is not None and cell.high is not None:
        se = (cell.high - cell.low) / STANDARD_ERRORS_IN_A_RANGE
        origin = f" (its range over {STANDARD_ERRORS_IN_A_RANGE})"
    if not se:
        return None
    if family == "normal":
        return Normal(mean, se)
    if mean <= 0 or (family == "beta" and mean >= 1):
        needed = "between 0 and 1 (write 12% as 0.12)" if family == "beta" else "above 0"
        raise ImpossibleError(
            f"has the value {mean:g}, but a {family} distribution needs a mean {needed}. "
            "Choose another distribution, or 'fixed'."
        )
    if family == "gamma":
        return Gamma((mean / se) ** 2, se**2 / mean)
    if family == "lognormal":
        variance = math.log1p((se / mean) ** 2)
        return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))
    size = mean * (1 - mean) / se**2 - 1
    if size <= 0:
        raise ImpossibleError(
            f"has se {se:g}{origin}, but no beta distribution with mean {mean:g} has one of "
            f"{math.sqrt(mean * (1 - mean)):.3g} or more. Give the standard error of the mean, "
            "which is smaller than the spread between people."
        )
    return Beta(mean * size, (1 - mean) * size)


def _from_interval(cell: written.WrittenCell) -> Distribution | None:
    """A ratio is estimated on the log scale, so its value is the median (Briggs et al., ch. 4)."""
    if cell.low is None or cell.high is None:
        if cell.se:
            raise ImpossibleError(
                "is a ratio, which is drawn from its 95% interval. Give 'low' and 'high'; from the "
                "standard error of its logarithm they are value / exp(1.96 se) and value * exp(1.96 se)."
            )
        return None
    if min(cell.low, cell.value) <= 0:
        raise ImpossibleError(
            "is a ratio, so its value and range must be above 0. Give the ratio, not its logarithm."
        )
    width = math.log(cell.high) - math.log(cell.low)
    return Lognormal(math.log(cell.value), width / STANDARD_ERRORS_IN_A_RANGE)


def _from_range(family: str, cell: written.WrittenCell) -> Distribution | None:
    low, mode, high = cell.low, cell.value, cell.high
    if low == high and (low is not None or not cell.se):
        return None
    if low is None or high is None:
        raise ImpossibleError(f"is {family}, which spans 'low' to 'high'. Give both.")
    if family == "uniform":
        return Beta(1, 1, low, high)
    if not low <= mode <= high:
        raise ImpossibleError(
            f"has the value {mode:g}, but the mode of a {family} distribution lies within its "
            f"range, {low:g} to {high:g}. Change the value or the range; "
            "in an edit, 'spread' set to 'follow' moves the range with the value."
        )
    if family == "triangular":
        return Triangular(low, mode, high)
    return Beta(
        1 + 4 * (mode - low) / (high - low), 1 + 4 * (high - mode) / (high - low), low, high
    )
