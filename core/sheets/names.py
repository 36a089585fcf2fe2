"""From the names in a sheet to the scenario's own, and to those of a dimension that it replaces."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from core.problems import ProblemReport, some_of
from core.scenario.dimensions import Dimension
from core.sheets.numbers import NumberReader
from core.sheets.sheet import folded

YEARS = r"(?: ?(?:years?|yrs?|y|ans))?"
FIRST_BAND = re.compile(rf"(?:<|under |less than ) ?\d+{YEARS}", re.IGNORECASE)
BAND = re.compile(
    rf"(?:>=|\u2265)? ?(\d+){YEARS}(?: ?(?:-|\u2013|to|\u00e0) ?(\d+)| ?(?:\+|plus|and over|or more))?{YEARS}",
    re.IGNORECASE,
)
OPEN_ENDED = re.compile(r">=|\u2265|\+|plus|and over|or more", re.IGNORECASE)
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
NO_NAME = re.compile(
    rf"#(?:N/A|[A-Z/0]+[!?])|\d{{4}}-\d\d-\d\d(?:[ T][\d:]+)?|\d\d?[/.]\d\d?[/.]\d{{4}}"
    rf"|\d\d?-(?:{MONTHS})(?:-\d+)?|(?:{MONTHS})-\d\d",
    re.IGNORECASE,
)
"""An error or a date, as a spreadsheet saves them in a CSV file."""


class Names:
    """Finds the one name that a text is, or differs from only in case, spacing or Unicode form."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact, self._alike = set(names), defaultdict(list)
        for name in self._exact:
            self._alike[folded(name)].append(name)

    def find(self, text: str) -> str | None:
        alike = [text] if text in self._exact else self._alike.get(folded(text), [])
        return alike[0] if len(alike) == 1 else None


def number_of(text: str, numbers: NumberReader) -> float:
    """An element of a dimension of numbers. An age band, such as 1-4 or 85+, is its first age."""
    if FIRST_BAND.fullmatch(text):
        return 0
    if (band := BAND.fullmatch(text)) and float(band[1]) <= float(band[2] or "inf"):
        return int(band[1]) if len(band[1]) < 16 else float(band[1])
    check_name(text)
    number = numbers.read(text)
    return int(number) if number.is_integer() else number


def ages_in_band(text: str, dimension: Dimension) -> range:
    """The positions of the ages that a band covers, after its first. Empty if it is no band."""
    ages = dimension.elements
    if FIRST_BAND.fullmatch(text):
        first, end = 0.0, float(re.findall(r"\d+", text)[0])
    elif (band := BAND.fullmatch(text)) and (band[2] or OPEN_ENDED.search(text)):
        first, end = float(band[1]), float(band[2] or "inf") + 1
    else:
        return range(0)
    return range(bisect_right(ages, first, key=float), bisect_left(ages, end, key=float))


def check_name(text: str) -> None:
    if NO_NAME.fullmatch(text):
        raise ValueError(
            f"'{text}' is a date or an error, and no name. Format the column as text, and type it again."
        )


def replaced(
    old: Dimension, named: Iterable[str], numbers: NumberReader, report: ProblemReport
) -> Dimension | None:
    """Names that stay keep their order, so that sorting a sheet changes no number. New ones follow.

    But where just one goes and one comes, it may be a new name for it, and takes its place.
    """
    known, elements = Names(old.names), dict[str | float, str | float]()
    for text in dict.fromkeys(named):
        try:
            if old.numeric:
                number = number_of(text, numbers)
                position = old.find(str(number))
                elements[number] = number if position is None else old.elements[position]
            elif (name := known.find(text)) is None:
                check_name(text)
                elements.setdefault(folded(text), text)
            else:
                elements[f"={name}"] = name
        except ValueError:
            continue  # the row's own reading says why
    if not elements:
        report.error(
            "/query/replace", f"The sheet names no {old.name}. Give it a column '{old.name}'."
        )
        return None
    found = list(elements.values())
    if old.numeric:
        return Dimension(old.name, sorted(found))
    staying = sorted(
        (each for each in found if old.find(str(each)) is not None),
        key=lambda each: old.find(str(each)) or 0,
    )
    new = [each for each in found if old.find(str(each)) is None]
    if len(new) == 1 and len(found) == len(old):
        stays = set(staying)
        return Dimension(old.name, [each if each in stays else new[0] for each in old.elements])
    return Dimension(old.name, [*staying, *new])


def accent_twins(dimension: Dimension, new: Sequence[str]) -> Iterator[str]:
    alike = defaultdict(list)
    for name in dimension.names:
        letters = unicodedata.normalize("NFKD", folded(name))
        alike[
            "".join(each for each in letters if each not in "-_.'" and not _is_accent(each))
        ].append(name)
    added = set(new)
    twins = (
        " and ".join(f"'{name}'" for name in names)
        for names in alike.values()
        if len(names) > 1 and added & set(names)
    )
    if not dimension.numeric and (found := some_of(twins)):
        yield (
            f"These differ only in accents or hyphens, but each is now a {dimension.name} of its own: "
            f"{found}. If they are one, spell it one way."
        )


def _is_accent(letter: str) -> bool:
    return "\u0300" <= letter <= "\u036f"
