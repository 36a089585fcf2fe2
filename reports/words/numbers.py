"""Numbers for reading: three digits in a sentence, short on an axis, and whole in a table."""

import math
from decimal import ROUND_HALF_UP, Decimal

from babel.numbers import format_compact_decimal

from core.scenario.units import SWITCHES, is_per_cent, is_share

LOCALE = "en_GB"
MINUS = "\u2212"
SMALLEST, LARGEST = 1e-7, 1e15
"""Beyond these a number is written with a power of ten."""


def short(value: float) -> str:
    """To three significant digits: 0.0123, 41,200 or 1.32 billion."""
    if SMALLEST <= abs(value) < LARGEST and abs(near := _rounded(value, 3)) >= 10**6:
        return _minus(
            format_compact_decimal(near, format_type="long", locale=LOCALE, fraction_digits=2)
        )
    return _digits(value, 3)


def full(value: float, digits: int = 4) -> str:
    """To so many significant digits, but never rounding a whole number."""
    whole = math.floor(math.log10(abs(value))) + 1 if value and abs(value) < LARGEST else 0
    return _digits(value, max(digits, whole))


def tick(value: float, largest: float = 0) -> str:
    """For an axis: 2,500, 50k or 1.5m. Beside a `largest` of 10k, 5,000 is 5k."""
    if not (10**3 if largest >= 10**4 else 10**4) <= abs(value) < LARGEST:
        return _digits(value, 6)
    power, suffix = next(
        each for each in ((12, "tn"), (9, "bn"), (6, "m"), (3, "k")) if abs(value) >= 10 ** each[0]
    )
    return _digits(value / 10**power, 6) + suffix


def signed(value: float, text: str | None = None) -> str:
    text = short(value) if text is None else text
    return f"+{text}" if value > 0 else text


def percent(share: float) -> str:
    """Never 100% for what is only nearly all."""
    text = short(100 * share)
    return "over 99.9%" if text == "100" and share < 1 - 1e-12 else f"{text}%"


def in_unit(value: float, unit: str | None, *, named: bool = False, digits: int | None = 6) -> str:
    """An input as its user would type it: a share in per cent. With no `digits`, as in a sentence."""
    scaled = 100 * value if is_share(unit) else value
    text = short(scaled) if digits is None else full(scaled, digits)
    if is_share(unit) or is_per_cent(unit):
        return f"{text}%"
    if text == "1" and unit in ("years", "months", "weeks", "days"):
        unit = unit[:-1]
    return (
        f"{text} {unit}" if named and unit and unit not in (*SWITCHES, "ratio", "utility") else text
    )


def _rounded(value: float, digits: int) -> Decimal:
    exact = Decimal(f"{value:.14e}")
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() + 1 - digits), ROUND_HALF_UP)


def _digits(value: float, digits: int) -> str:
    if not SMALLEST <= abs(value) < LARGEST:
        return _minus(f"{value + 0:.3g}") if value else "0"
    return _minus(f"{_rounded(value, digits).normalize():,f}")


def _minus(text: str) -> str:
    return MINUS + text[1:] if text.startswith("-") else text
