"""How a cell's range, standard error, distribution or sample moves when its value does.

An amount keeps its coefficient of variation. A share keeps its spread on the log odds, which is
the same thing while it is small, and holds it within 0 and 1 when it is not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.scenario.distributions import STANDARD_ERRORS_IN_A_RANGE

ROUNDS = 200
AT_THE_MEDIAN = 0.01


@dataclass(frozen=True)
class Move:
    """From one centre to another."""

    old: float
    new: float
    whole: float | None = None
    """1 for a share, 100 for a percentage, and None for an amount."""

    def point(self, x: float) -> float:
        if self._on_the_odds(x):
            assert self.whole
            return tidy(self.whole * _share_moved(x / self.whole, *self._shares))
        return tidy(x + self.new - self.old if self._is_a_shift else x * self.new / self.old)

    def width(self, se: float) -> float:
        if self._on_the_odds(self.old):
            old, new = self._shares
            return tidy(se * new * (1 - new) / (old * (1 - old))) if 0 < old < 1 else se
        return se if self._is_a_shift else tidy(se * self.new / self.old)

    @property
    def _is_a_shift(self) -> bool:
        """No proportion leads away from 0, or across it."""
        return self.old == 0 or self.old * self.new < 0

    @property
    def _shares(self) -> tuple[float, float]:
        assert self.whole
        return self.old / self.whole, self.new / self.whole

    def _on_the_odds(self, x: float) -> bool:
        whole = self.whole
        return whole is not None and all(0 <= each <= whole for each in (x, self.old, self.new))


def tidy(x: float) -> float:
    """Without the noise of the last digits, so that 3 times 0.1 is shown as 0.3."""
    return float(f"{x:.12g}")


def moved_distribution(written: dict[str, Any], value: float, new: float) -> dict[str, Any] | None:
    """One with parameters of its own, centred on `new`. None if it cannot be."""
    match written["type"]:
        case "normal":
            return written | {"mean": new, "sd": Move(written["mean"], new).width(written["sd"])}
        case "gamma" if new > 0:
            return written | {"scale": tidy(new / written["shape"])}
        case "lognormal" if new > 0:
            gap = written["sdlog"] ** 2 / 2  # from the log of its median to that of its mean
            was_median = value <= 0 or math.log(value) - written["meanlog"] < gap / 2
            return written | {"meanlog": tidy(math.log(new) - (0 if was_median else gap))}
        case "beta" if 0 < new < 1:
            size = written["alpha"] + written["beta"]
            mean = written["alpha"] / size
            alike = (size + 1) * mean * (1 - mean) / (new * (1 - new)) - 1
            size = alike if alike > 0 else size
            return written | {"alpha": tidy(new * size), "beta": tidy((1 - new) * size)}
    return None


def moved_uniform(low: float, high: float, new: float, whole: float | None) -> tuple[float, float]:
    reach = Move((low + high) / 2, new, whole).width((high - low) / 2)
    if whole and 0 <= new <= whole:
        reach = min(reach, new, whole - new)
    return tidy(new - reach), tidy(new + reach)


def moved_sample(
    draws: Sequence[float], value: float, new: float, whole: float | None
) -> list[float]:
    """Its mean becomes `new`; or its median, if that is what the old value was."""
    x = np.array(draws, dtype=float)
    mean, median = float(x.mean()), float(np.median(x))
    was_median = abs(value - median) < min(abs(value - mean), AT_THE_MEDIAN * abs(median))
    centre = np.median if was_median else np.mean
    if whole and 0 < new < whole and 0 < centre(x) < whole and 0 <= x.min() <= x.max() <= whole:
        for _ in range(ROUNDS):  # the mean of moved odds is not the moved mean
            factor = _odds(new / whole) / _odds(float(centre(x)) / whole)
            if math.isclose(factor, 1, rel_tol=1e-12):
                break
            x = whole * factor * x / (whole - x + factor * x)
        return list(x.tolist())
    old = float(centre(x))
    # Draws on both sides of 0 have no relative spread: their mean may be as near 0 as it likes.
    is_signed = x.min() < 0 < x.max() and abs(old) < x.std()
    return list(
        (x + new - old if is_signed or old == 0 or old * new < 0 else x * new / old).tolist()
    )


def feasible_beta_se(cell: dict[str, Any], old: dict[str, Any]) -> float | None:
    """If the moved spread is more than any beta can have, that of the old one's sample size."""
    se, old_se, mean = _se(cell), _se(old), cell["value"]
    if not (se and old_se and 0 < old["value"] < 1 and se**2 >= mean * (1 - mean) > 0):
        return None
    return tidy(old_se * math.sqrt(mean * (1 - mean) / (old["value"] * (1 - old["value"]))))


def _se(cell: dict[str, Any]) -> float:
    if "se" in cell or not cell.keys() >= {"low", "high"}:
        return float(cell.get("se", 0))
    return float(cell["high"] - cell["low"]) / STANDARD_ERRORS_IN_A_RANGE


def _odds(share: float) -> float:
    return share / (1 - share)


def _share_moved(x: float, old: float, new: float) -> float:
    if new in (0, 1):
        return new
    if old in (0, 1):  # it has no odds, so the room beside it shrinks in proportion
        return new + x * (1 - new) if old == 0 else x * new
    factor = _odds(new) / _odds(old)
    return factor * x / (1 - x + factor * x)
