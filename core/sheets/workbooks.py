"""An Excel workbook as sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import repeat
from typing import Any

from core.limits import Limits
from core.problems import InvalidInput, refuse
from core.sheets.sheet import SAVE_AS, Formatted, Sheet, Unreadable, unreadable_file
from core.sheets.texts import unescaped

MOST_CELLS = 3_000_000
FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
LITERAL = re.compile(r'\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|\\.')
"""In a number's format: a currency, a text in quotes, or an escaped character."""


def read_workbook(data: bytes, limits: Limits) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            refuse(
                limits.judge(
                    "max_unzipped_bytes", size, "bytes once unzipped", "", "Remove other sheets."
                )
            )
            has_formulas = [_has_formulas(archive.read(member)) for member in archive.infolist()]
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it skips
            return list(_sheets(data, any(has_formulas)))
    except InvalidInput:
        raise
    except Exception:  # a damaged file can make openpyxl raise almost anything
        unreadable_file(f"This is not an Excel workbook, or it is damaged. {SAVE_AS}")


def _has_formulas(part: bytes) -> bool:
    """It also refuses XML that declares entities, which could swell without bound."""
    text = part.replace(b"\0", b"")  # as UTF-16 has
    if text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<") and b"<!ENTITY" in text:
        raise ValueError("an XML entity")
    return bool(FORMULA.search(text))


def _sheets(data: bytes, has_formulas: bool) -> Iterator[Sheet]:
    """A formula with no saved value looks empty, until the file is read again for its formulas."""
    from openpyxl import load_workbook

    def rows_of(sheet: Any) -> Any:
        sheet.reset_dimensions()  # some programs state them wrongly
        return sheet.iter_rows()

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    seen = 0
    for sheet in values.worksheets:
        rows, written = {}, rows_of(formulas[sheet.title]) if formulas else repeat(repeat(None))
        for number, pair in enumerate(zip(rows_of(sheet), written, strict=False), start=1):
            if (seen := seen + 1 + len(pair[0])) > MOST_CELLS:
                unreadable_file(
                    f"The workbook has over {MOST_CELLS:,} cells. Remove what is not an input."
                )
            row = [_value(*cells) for cells in zip(*pair, strict=False)]
            if any(cell not in (None, "") for cell in row) and not str(row[0]).startswith("# "):
                rows[number] = row
        yield Sheet(sheet.title, rows, is_hidden=sheet.sheet_state != "visible")


def _value(saved: Any, written: Any) -> Any:
    value, kind = saved.value, saved.data_type
    if kind == "e":
        return Unreadable(f"it holds the error {value}. Mend its formula.")
    if kind == "d":
        return Unreadable(
            f"it holds a date or time ({value}). Format it as a number or as text, and type it again."
        )
    if isinstance(value, str):
        return unescaped(value)
    if value is None and kind == "n" and written is not None and written.data_type == "f":
        return Unreadable(
            "its formula has no saved value. Open the file in a spreadsheet, and save it."
        )
    if value is not None and kind == "n" and (sign := _sign_in(saved.number_format)):
        value = Formatted(value)
        value.sign = sign
    return value


@lru_cache(maxsize=256)
def _sign_in(number_format: str) -> str:
    if "%" in LITERAL.sub("", number_format):
        return "%"
    texts = (currency or text for currency, text in LITERAL.findall(number_format))
    return next(filter(None, map(str.strip, texts)), "")
