"""Numbers as people write them. What could be read in two ways is settled by evidence, or refused."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from core.editing.currencies import is_currency, is_spelling_of
from core.scenario.units import is_money, is_per_cent
from core.sheets.sheet import Formatted, Unreadable

LETTER = r"[^\d\s.,'()+%-]"
MONEY = rf"{LETTER}+(?:[ .]{LETTER}+)?(?:(?<=[a-zA-Z])\.)?"
WRITTEN = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{MONEY})? ?(?P<late_sign>-?)(?P<digits>[\d.,][\d.,' ]*?)"
    rf"(?P<power>[eE][-+]?\d{{1,3}})? ?(?:(?P<percent>%)|(?P<after>{MONEY}))?"
)
PLAIN = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
IN_DOUBT = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
OTHER = {".": ",", ",": "."}


def _pattern(decimal: str) -> re.Pattern[str]:
    gap = rf"[{OTHER[decimal]}' ]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"  # or in lakhs
    return re.compile(rf"(?=.*\d)(?:{grouped}|\d*)(?:[{decimal}]\d*)?")


WITH_DECIMAL = {mark: _pattern(mark) for mark in OTHER}


class NumberReader:
    """For one file, whose other numbers may show what its commas and points mean."""

    def __init__(
        self,
        cells: Iterable[Any],
        *,
        expect_commas: bool,
        currency: str | None = None,
        old_currency: str | None = None,
    ) -> None:
        """Units may still name `old_currency`, in a file that changes it."""
        self._currency, self._old_currency = currency, old_currency
        self._roles: dict[str, set[str]] = {mark: set() for mark in OTHER}
        for cell in {each for each in cells if isinstance(each, str)}:
            if "decimal" in self._roles["."] and PLAIN.fullmatch(cell):
                continue
            if (match := _match(cell)) and len(marks := _decimals(match["digits"])) == 1:
                for mark in OTHER.keys() & match["digits"]:
                    self._roles[mark].add("decimal" if mark == marks[0] else "thousands")
        if not (self._roles["."] or expect_commas or "decimal" in self._roles[","]):
            self._roles["."].add("decimal")

    def read(self, cell: Any, now: float | None = None, unit: str | None = None) -> float:
        """Raises ValueError with the cause. `now` is the present value, which the cell may repeat."""
        if isinstance(cell, Unreadable):
            raise ValueError(cell.why)
        if isinstance(cell, Formatted) and cell.sign == "%" and is_per_cent(unit):
            return float(Decimal(repr(float(cell))).scaleb(2))
        if isinstance(cell, Formatted) and cell.sign == "%" and cell != now:
            self._check_per_cent(f"{100 * cell:g}%", unit)
        if isinstance(cell, Formatted) and cell.sign != "%" and is_currency(cell.sign):
            self._check_money(f"{cell.sign} {cell:g}", cell.sign, unit)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        if PLAIN.fullmatch(str(cell)) and not IN_DOUBT.fullmatch(cell.lstrip("-")):
            return float(cell)
        match = _match(str(cell))
        marks = _decimals(match["digits"]) if match else []
        if match is None or not marks or (match["sign"] and match["late_sign"]):
            raise _no_number(cell)
        if len(match["after"] or "") == 1 and match["after"].isalpha():  # 5 K may be 5,000
            raise _no_number(cell)
        for money in filter(None, (match["before"], match["after"])):
            self._check_money(cell, money, unit)
        if match["percent"] and is_per_cent(unit):
            raise ValueError(
                f"'{cell}' has a % sign, but its unit is per cent already. Remove the sign."
            )
        if match["percent"]:
            self._check_per_cent(cell, unit)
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
        clear = f"{fraction:g}0" if IN_DOUBT.fullmatch(f"{abs(fraction):g}") else f"{fraction:g}"
        raise ValueError(
            f"'{cell}' is ambiguous: it may be {whole:g} or {fraction:g}. Write {whole:g}, or {clear}."
        )

    def _check_per_cent(self, cell: str, unit: str | None) -> None:
        if is_money(unit, self._currency) or is_money(unit, self._old_currency):
            raise ValueError(
                f"'{cell}' is a percentage, but this is an amount in {unit}. "
                "Write the amount itself, with no % sign."
            )

    def _check_money(self, cell: str, money: str, unit: str | None) -> None:
        own = self._currency
        if own and is_spelling_of(money, own):
            return
        if not is_currency(money):
            raise _no_number(cell)
        if own and not any(is_spelling_of(money, word) for word in (unit or "").split()):
            raise ValueError(
                f"'{cell}' is in {money}, but this scenario is in {own}. Convert it, or change the currency "
                "on the sheet 'About' and give every amount in that."
            )


def _no_number(cell: Any) -> ValueError:
    return ValueError(f"'{str(cell)[:40]}' is not a number. Write one such as 1200.5 or 12%.")


def _match(text: str) -> re.Match[str] | None:
    if len(text) > 100:
        return None
    plain = " ".join(
        text.replace("\u2212", "-").replace("\u2013", "-").replace("\u2019", "'").split()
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
