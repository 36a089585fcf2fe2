"""Numbers as people write them. What could be read in two ways is settled by evidence, or refused."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from core.sheets.reading import Unreadable

CURRENCY = r"(?:[A-Z]{0,2}¤|USD|EUR|GBP|CAD|ETB|KES|KSh|UGX|ZAR|INR|CHF)"
WRITTEN = re.compile(
    rf"(?P<sign>[-+]?) ?{CURRENCY}? ?(?P<late_sign>-?)(?P<digits>[\d.,][\d.,' ]*?)"
    rf"(?P<power>[eE][-+]?\d{{1,3}})? ?(?:(?P<percent>%)|{CURRENCY})?"
)
IN_DOUBT = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
OTHER = {".": ",", ",": "."}


def _pattern(decimal: str) -> re.Pattern[str]:
    gap = rf"[{OTHER[decimal]}' ]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"  # or in lakhs
    return re.compile(rf"(?=.*\d)(?:{grouped}|\d*)(?:[{decimal}]\d*)?")


WITH_DECIMAL = {mark: _pattern(mark) for mark in OTHER}


class NumberReader:
    """For one file, whose other numbers may show what its commas and points mean."""

    def __init__(self, cells: Iterable[Any], *, expect_commas: bool) -> None:
        self._roles: dict[str, set[str]] = {mark: set() for mark in OTHER}
        for cell in cells:
            if (
                isinstance(cell, str)
                and (match := _match(cell))
                and len(marks := _decimals(match["digits"])) == 1
            ):
                for mark in OTHER.keys() & match["digits"]:
                    self._roles[mark].add("decimal" if mark == marks[0] else "thousands")
        if not (self._roles["."] or expect_commas or "decimal" in self._roles[","]):
            self._roles["."].add("decimal")

    def read(self, cell: Any, now: float | None = None, *, may_be_percent: bool = True) -> float:
        """Raises ValueError with the cause. `now` is the present value, which the cell may repeat."""
        if isinstance(cell, Unreadable):
            raise ValueError(cell.why)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        match = _match(str(cell))
        marks = _decimals(match["digits"]) if match else []
        if match is None or not marks or (match["sign"] and match["late_sign"]):
            raise ValueError(
                f"'{str(cell)[:40]}' is not a number. Write one such as 1200.5 or 12%."
            )
        if match["percent"] and not may_be_percent:
            raise ValueError(
                f"'{cell}' has a % sign, but its unit is per cent already. Remove the sign."
            )
        readings = {mark: _value(match, mark) for mark in marks}
        if not all(map(math.isfinite, readings.values())):
            raise ValueError(f"'{str(cell)[:40]}' is too large.")
        if len(set(readings.values())) == 1 or not (doubt := IN_DOUBT.fullmatch(match["digits"])):
            return readings[marks[0]]
        mark = doubt[1]
        if now in readings.values():
            return now or 0.0
        if len(roles := self._roles[mark]) == 1:
            return readings[mark if "decimal" in roles else OTHER[mark]]
        whole, fraction = readings[OTHER[mark]], readings[mark]
        raise ValueError(
            f"'{cell}' is ambiguous: it may be {whole:g} or {fraction:g}. Write {whole:g}, or {fraction:g}0."
        )


def _match(text: str) -> re.Match[str] | None:
    if len(text) > 100:
        return None
    plain = "".join("¤" if unicodedata.category(each) == "Sc" else each for each in text)
    plain = " ".join(
        plain.replace("\u2212", "-").replace("\u2013", "-").replace("\u2019", "'").split()
    ).lstrip("'")
    if plain.startswith("(") and plain.endswith(")"):  # an accountant's minus
        plain = f"-{plain[1:-1]}"
    return WRITTEN.fullmatch(plain)


def _decimals(digits: str) -> list[str]:
    """The marks that could be its decimal one."""
    return [mark for mark, pattern in WITH_DECIMAL.items() if pattern.fullmatch(digits)]


def _value(match: re.Match[str], decimal: str) -> float:
    digits = re.sub(rf"[{OTHER[decimal]}' ]", "", match["digits"]).replace(decimal, ".")
    value = Decimal(match["sign"] + match["late_sign"] + digits + (match["power"] or ""))
    return float(value.scaleb(-2) if match["percent"] else value)
