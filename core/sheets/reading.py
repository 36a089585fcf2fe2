"""A workbook or CSV file, however it was saved, as rows of cells."""

import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NoReturn

from core.limits import Limits
from core.problems import InvalidInput, Problem, pointer, refuse
from core.sheets.texts import unescaped

DELIMITERS = ",;\t|"
MOST_CELLS = 3_000_000
SAY_WHICH = "Save it as 'CSV UTF-8', or set 'encoding' to its code page, such as cp1251."
NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
"""A run of other letters, a piece of UTF-8, or a byte that Windows-1252 lacks."""
SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value to read."""

    why: str


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: dict[int, list[Any]]
    """Those that are not empty, by their number from 1."""
    delimiter: str | None = None

    def problem(self, row: int, column: int, detail: str) -> Problem:
        letters = ""
        while column >= 0:
            column, letter = column // 26 - 1, column % 26
            letters = chr(ord("A") + letter) + letters
        return Problem(
            pointer(self.name, f"{letters}{row}"),
            f"Sheet '{self.name}', cell {letters}{row}: {detail}",
        )


def read_sheets(
    data: bytes,
    limits: Limits,
    recognised: Callable[[list[str]], int],
    notes: list[str],
    encoding: str | None = None,
) -> list[Sheet]:
    """`recognised` counts the headings in a row, which shows a CSV file's delimiter."""
    refuse(limits.judge("max_body_bytes", len(data), "bytes", "", "Send a smaller file."))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        _stop(f"This is an old .xls workbook, or one with a password. {SAVE_AS}")
    if data.startswith(b"PK"):
        return _workbook(data, limits)
    text = _decoded(data, encoding, notes)
    if "\0" in text or not text.strip():
        _stop(f"This is empty, or is not a spreadsheet. {SAVE_AS}")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        start = {
            each: csv.reader(io.StringIO(text[:100_000], newline=None), delimiter=each)
            for each in DELIMITERS
        }
        scores = {each: max(map(recognised, islice(rows, 50))) for each, rows in start.items()}
        delimiter = max(scores, key=scores.__getitem__)
        reader = csv.reader(
            io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
        )
        rows = {
            number: row for number, row in enumerate(reader, start=1) if any(map(str.strip, row))
        }
    except csv.Error as error:
        _stop(f"This cannot be read as CSV: {error}. {SAVE_AS}")
    return [Sheet("CSV", rows, delimiter)]


def _decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    try:
        return data.decode(encoding or json.detect_encoding(data)).lstrip("\ufeff")
    except (LookupError, ValueError):
        if encoding:
            _stop(f"The file cannot be read in the encoding {encoding!a}. {SAY_WHICH}")
    if b"\0" not in data and NOT_WESTERN.search(data):
        _stop(f"The file is neither Unicode nor Western European text. {SAY_WHICH}")
    notes.append(
        f"The file is not Unicode, so it was read as Windows-1252. If letters look wrong: {SAY_WHICH}"
    )
    return data.decode("cp1252", errors="replace")


def _workbook(data: bytes, limits: Limits) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        refuse(
            limits.judge(
                "max_unzipped_bytes", size, "bytes once unzipped", "", "Remove other sheets."
            )
        )
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it skips
            return list(_sheets(data))
    except InvalidInput:
        raise
    except Exception:  # a damaged file can make openpyxl raise almost anything
        _stop(f"This is not an Excel workbook, or it is damaged. {SAVE_AS}")


def _sheets(data: bytes) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=each) for each in (True, False)
    )
    seen = 0
    for saved, written in zip(values.worksheets, formulas.worksheets, strict=True):
        rows = {}
        for each in (saved, written):
            each.reset_dimensions()  # some programs state them wrongly
        for number, pair in enumerate(
            zip(saved.iter_rows(), written.iter_rows(), strict=True), start=1
        ):
            if (seen := seen + 1 + len(pair[0])) > MOST_CELLS:
                _stop(f"The workbook has over {MOST_CELLS:,} cells. Remove what is not an input.")
            row = [_value(*cells) for cells in zip(*pair, strict=True)]
            if any(cell not in (None, "") for cell in row):
                rows[number] = row
        yield Sheet(saved.title, rows)


def _value(saved: Any, written: Any) -> Any:
    if saved.data_type == "e":
        return Unreadable(f"it holds the error {saved.value}. Mend its formula.")
    if saved.data_type == "d":
        return Unreadable(
            f"it holds a date or time ({saved.value}). Format it as a number, and type it again."
        )
    if written.data_type == "f" and saved.value is None and saved.data_type == "n":
        return Unreadable(
            "its formula has no saved value. Open the file in a spreadsheet, and save it."
        )
    return unescaped(saved.value) if isinstance(saved.value, str) else saved.value


def _stop(detail: str) -> NoReturn:
    raise InvalidInput([Problem("", detail)]) from None
