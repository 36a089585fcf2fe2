"""What an input's unit says about its values."""

import re
from functools import lru_cache

SHARES = ("share", "probability", "proportion", "fraction")
SWITCHES = ("0 or 1", "code")
"""Of inputs that choose between things, and measure nothing."""
PER_CENT = ("percent", "per cent", "percentage", "%")


@lru_cache(maxsize=1024)
def is_share(unit: str | None) -> bool:
    """Whether it lies in 0 to 1, as a `share` or a `probability a year` does."""
    return (unit or "").casefold().replace(",", " ").partition(" ")[0] in SHARES


@lru_cache(maxsize=1024)
def is_per_cent(unit: str | None) -> bool:
    """Whether 70% is written as 70."""
    text = f"{unit} ".casefold()
    return any(text.startswith(f"{word} ") for word in PER_CENT)


def is_utility(unit: str | None) -> bool:
    """Whether 1 is full health."""
    return (unit or "").casefold() in ("utility", "utility weight", "qaly weight")


@lru_cache(maxsize=1024)
def is_money(unit: str | None, currency: str | None) -> bool:
    """Whether it is an amount: `USD a dose` is, but `doses per USD` is not."""
    amount = re.split(r"\s(?:per|an?|of)\s|/", unit or "")[0]
    return names_currency(amount, currency)


def names_currency(text: str | None, currency: str | None) -> bool:
    return bool(text and currency and _as_a_word(currency).search(text))


def in_currency(text: str, old: str, new: str) -> str:
    return _as_a_word(old).sub(lambda _: new, text)


def _as_a_word(currency: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d]){re.escape(currency)}(?![^\W\d])", re.IGNORECASE)
