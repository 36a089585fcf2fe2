"""The ways in which people write a currency, from Babel's copy of the Unicode locale data."""

import unicodedata
from contextlib import suppress
from functools import lru_cache

from core.sheets.sheet import folded

IN_COMMON_USE = (
    "cfa",
    "ksh",
    "kshs",
    "ush",
    "ugsh",
    "tsh",
    "br",
    "rs",
    "rp",
    "birr",
    "naira",
    "cedis",
)


def is_currency(text: str) -> bool:
    from babel import Locale, numbers

    symbols = Locale("en").currency_symbols.values()
    return (
        any(unicodedata.category(each) == "Sc" for each in text)
        or numbers.is_currency(text.upper())
        or _plain(text) in (*IN_COMMON_USE, *map(_plain, symbols))
    )


@lru_cache(maxsize=256)
def is_spelling_of(text: str, currency: str) -> bool:
    """Whether `text` stands for the currency, as KSh does for KES and XOF for FCFA."""
    written, words = _plain(text), [currency, *currency.replace(",", " ").split()]
    return any(
        written == _plain(word)
        or written in _spellings(word.upper())
        or _plain(word) in _spellings(text.upper())
        for word in words
    )


@lru_cache(maxsize=64)
def _spellings(code: str) -> frozenset[str]:
    """Empty if it is no currency's code."""
    from babel import Locale, UnknownLocaleError, core, languages, numbers

    if not numbers.is_currency(code):
        return frozenset()
    found = {
        code,
        numbers.get_currency_symbol(code, "en"),
        numbers.get_currency_symbol(code, "en_001"),
    }
    for count in (1, 2):
        found.update(
            word
            for word in numbers.get_currency_name(code, count, "en").split()[-2:]
            if word.islower() or word == "CFA"
        )
    for territory in core.get_global("territory_currencies"):
        if code in numbers.get_territory_currencies(territory):
            for language in ("en", *languages.get_official_languages(territory, de_facto=True)):
                with suppress(UnknownLocaleError):
                    found.add(numbers.get_currency_symbol(code, Locale(language, territory)))
    return frozenset(map(_plain, found))


def _plain(text: str) -> str:
    return folded(text).replace(".", "")
