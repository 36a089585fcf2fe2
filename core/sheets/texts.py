"""What a spreadsheet does to a text, so that an untouched one is never taken for an edit."""

import re
from typing import Any

from core.sheets.sheet import Unreadable, folded, text_in

LONGEST = 32_767
"""In a cell of Excel's, which counts a letter outside the first 65,536 as two."""
CUT = " [... cut to fit a cell; the scenario has all of it]"
ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F]|FFF[EF])_", re.IGNORECASE)
CONTROL = re.compile("[\x00-\x1f\ufffe\uffff]")


def fitted(text: str) -> str:
    """As it is written to a cell."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * LONGEST:
        return text
    return units[: 2 * (LONGEST - len(CUT))].decode("utf-16-le", errors="ignore") + CUT


def unescaped(text: str) -> str:
    """A workbook writes a carriage return as _x000D_, and openpyxl leaves it so."""
    return ESCAPED_CONTROL.sub(lambda found: chr(int(found[1], 16)), text)


def edited_text(cell: Any, now: str | None) -> str | None:
    """None if it is untouched. Raises ValueError with the cause if it cannot be taken."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    text = text_in(cell)
    if text == (now or "") or (now and folded(comparable(text)) in map(folded, saved_forms(now))):
        return None
    if CUT.strip() in text:
        raise ValueError(
            "this text was cut to fit, and saving it would lose the rest. Edit it in the CSV or JSON file."
        )
    return text


def saved_forms(text: str) -> list[str]:
    """What may come back for it. Release 0.1.0 cut a long text with no word."""
    return [comparable(each) for each in (text, fitted(text), text[:LONGEST])]


def comparable(text: str) -> str:
    """Without the control characters, which some programs drop."""
    return CONTROL.sub(" ", unescaped(text.replace("x005F_", "")))  # openpyxl drops that too
