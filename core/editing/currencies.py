"""The ways in which people write a currency, from Babel's copy of the Unicode locale data."""

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from functools import lru_cache

from core.scenario.units import names_currency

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
    "shs",
    "kwacha",
)
EVERYDAY_WORDS = ("real", "mark", "marks", "sum", "won", "gold", "unit", "units")
WORD = re.compile(r"[^\s\d,;/()]+")
PER = re.compile(r"\s(?:per|an?|each|par)\s")


def is_currency(text: str) -> bool:
    from babel import Locale, numbers

    symbols = Locale("en").currency_symbols.values()
    return (
        any(unicodedata.category(each) == "Sc" for each in text)
        or numbers.is_currency(text.upper())
        or _plain(text) in (*IN_COMMON_USE, *map(_plain, symbols))
    )


@lru_cache(maxsize=256)
def other_money(unit: str, was: str | None, own: str) -> str | None:
    """The currency, other than the scenario's own, that a unit names and did not before."""
    if names_currency(unit, own):
        return None
    amount = PER.split(unit)[0]  # in `cents per pound`, the pound is no money
    in_full = (code for name, code in _full_names().items() if name in amount.casefold())
    # In small letters, a code may be any word, as `all` and `cup` are.
    signs = (word for word in WORD.findall(unit) if not word.islower() and is_currency(word))
    names = (word for word in WORD.findall(amount) if _is_name(word))
    found = [*in_full] or [word for word in (*signs, *names) if word not in (was or "")]
    return next((each for each in found if not is_spelling_of(each, own)), None)


@lru_cache(maxsize=256)
def is_spelling_of(text: str, currency: str) -> bool:
    """Whether `text` stands for the currency, as KSh does for KES and XOF for FCFA."""
    written, words = _plain(text), [currency, *currency.replace(",", " ").split()]
    return any(
        written == _plain(word)
        or written in _spellings(word.upper())
        or any(
            _plain(word) in _spellings(code) for code in (text.upper(), *_codes().get(written, ()))
        )
        for word in words
    )


def _is_name(word: str) -> bool:
    plain = _plain(word)
    return plain in _codes() or plain in (*IN_COMMON_USE, "fcfa")


@lru_cache(maxsize=1)
def _full_names() -> dict[str, str]:
    """Of the currencies in use: from `kenyan shillings` to KES."""
    from babel import core, numbers

    territories = core.get_global("territory_currencies")
    codes = {code for each in territories for code in numbers.get_territory_currencies(each)}
    names = {
        numbers.get_currency_name(code, count, "en").casefold(): code
        for code in sorted(codes)
        for count in (1, 2)
    }
    return {name: code for name, code in names.items() if " " in name}


@lru_cache(maxsize=1)
def _codes() -> dict[str, set[str]]:
    """From `shillings` to every currency that is so called."""
    found = defaultdict(set, {"euro": {"EUR"}, "euros": {"EUR"}})
    for name, code in _full_names().items():
        if (word := name.split()[-1]).isalpha() and word not in EVERYDAY_WORDS:
            found[word].add(code)
    return dict(found)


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
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace(".", "").split())
