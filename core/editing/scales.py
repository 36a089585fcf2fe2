"""The scale that a unit states. Formulas take no notice of a unit, so a new one converts nothing."""

import math
import re
from functools import lru_cache

from core.editing.spread import tidy
from core.scenario.units import is_share

MULTIPLES = {
    r"hundreds?": 1e2,
    r"thousands?|milliers?|mille|'?000s?": 1e3,
    r"lakhs?": 1e5,
    r"millions?|mn|mio": 1e6,
    r"crores?": 1e7,
    r"billions?|bn|milliards?": 1e9,
}
PER = r"(?:\b(?:per|pour|par|in)\b|/) ?"
PER_NUMBER = re.compile(rf"{PER}(10{{0,2}}(?:[,. ]?000)+|100)(?!\d)")
PER_CENT = re.compile(r"(?<!\d)(?<!\d )%|\b(?:per|pour) ?cent(?:age)?s?\b|\bpct\b")
SHORT = {"k": 1e3, "m": 1e6}
SHORT_FOR_MONEY = re.compile(
    r"\b([kmKM]) ?(?:[A-Z]{3}\b|[$€£])|(?:\b[A-Z]{3,4} |[$€£] ?)([kmKM])\b"
)
PERIOD = re.compile(r"\b(year|quarter|month|week|day|cycle)(?:s|ly)?\b")


@lru_cache(maxsize=1024)
def scale_of(unit: str | None) -> float:
    """What a 1 in this unit is worth: 0.01 for `percent`, and 1,000 for `thousand girls`."""
    text, found = (unit or "").casefold(), []
    found += [0.01] * bool(PER_CENT.search(text)) + [0.001] * ("\u2030" in text)
    found += [1 / int(re.sub(r"\D", "", each)) for each in PER_NUMBER.findall(text)]
    found += [SHORT["".join(each).lower()] for each in SHORT_FOR_MONEY.findall(unit or "")]
    text = PER_NUMBER.sub(" ", text)
    for words, size in MULTIPLES.items():
        for match in re.finditer(rf"({PER})?(?<!\w)(?<!\d[,. ])(?:{words})\b", text):
            is_divisor = match[1] and not match[1].startswith("in")  # `in thousands` multiplies
            found.append(1 / size if is_divisor else size)
    return tidy(math.prod(found))


def is_rescaled(old: str | None, new: str | None) -> bool:
    """In size, or in its period."""
    periods = [set(PERIOD.findall((each or "").casefold())) for each in (old, new)]
    return scale_of(old) != scale_of(new) or (all(periods) and periods[0].isdisjoint(periods[1]))


def scale_fault(old: str | None, new: str, was: float | None, now: float | None) -> str | None:
    """What is certainly wrong with a new unit. `now` is None if the value is left as it `was`.

    With the same value, the new unit may just say better what the formulas always took it for.
    """
    is_stated = scale_of(new) != 1 or is_share(new)
    if not (old and is_stated) or scale_of(old) == scale_of(new):
        return None
    value = was if now is None else now
    if value is None or (now is None and not (is_share(old) and 0 <= value <= 1)):
        return None
    meant = tidy(value * scale_of(new) / scale_of(old))
    return (
        f"the formulas take this input in '{old}', and a new unit converts nothing. "
        f"For {value:.12g} in '{new}', write {meant:.12g} and leave the unit as '{old}'."
    )
