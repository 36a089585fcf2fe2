"""A CSV file as a sheet, whether a spreadsheet, R or Stan wrote it."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from itertools import islice

from core.problems import refuse
from core.sheets.sheet import SAVE_AS, Sheet, unreadable_file

DELIMITERS = ",;\t| "
ROWS_TO_HEADINGS = 50
SAY_WHICH = "Save it as 'CSV UTF-8', or set 'encoding' to its code page, such as cp1251."
NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
"""A run of other letters, a piece of UTF-8, or a byte that Windows-1252 lacks."""
UNCLOSED = "a quote opens here and is not closed, so the rows below would become part of this text. Close it."
SEPARATOR = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
COMMENT = re.compile(r"#(?: |#|[^,;\t|]*$)")
"""Not a row that starts with a name such as #1, or with #N/A."""


def read_csv(
    data: bytes, recognised: Callable[[list[str]], int], notes: list[str], encoding: str | None
) -> Sheet:
    text = _decoded(data, encoding, notes)
    if "\0" in text or not text.strip():
        unreadable_file(f"This is empty, or is not a spreadsheet. {SAVE_AS}")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    lines = io.StringIO(text, newline=None).readlines()
    if stated := SEPARATOR.fullmatch(lines[0]):
        lines[0] = "\n"

    def score(delimiter: str) -> int:
        rows = (row for _, row, _ in _records(lines, delimiter))
        return max(map(recognised, islice(rows, ROWS_TO_HEADINGS)), default=0)

    try:
        delimiter = stated[1] if stated else max(DELIMITERS, key=score)
        records = list(_records(lines, delimiter))
    except (csv.Error, ValueError) as error:
        unreadable_file(f"This cannot be read as CSV: {error}. {SAVE_AS}")
    starts_quoted = all(own[0].startswith('"') for _, _, own in records)
    sheet = Sheet(
        "CSV", {number: row for number, row, _ in records}, delimiter, False, starts_quoted
    )
    for number, row, own in records:
        if (len(own) > 1 or number == records[-1][0]) and _has_open_quote(own, delimiter):
            column = next((at for at, cell in enumerate(row) if "\n" in cell), len(row) - 1)
            refuse([sheet.problem(number, column, UNCLOSED)])
    return sheet


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each row that is neither empty nor a comment: its number, its cells, and its lines."""
    own: list[str] = []

    def fed() -> Iterator[str]:
        for line in lines:
            own.append("\n" if not own and COMMENT.match(line) else line)
            yield own[-1]

    for number, row in enumerate(
        csv.reader(fed(), delimiter=delimiter, skipinitialspace=True), start=1
    ):
        if any(map(str.strip, row)):
            yield number, row, own
        own = []


def _has_open_quote(lines: list[str], delimiter: str) -> bool:
    """A space after a closing quote is let pass, within one line."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        return len(lines) > 1 or "end of data" in str(error)
    return False


def _decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    try:
        return data.decode(encoding or json.detect_encoding(data)).lstrip("\ufeff")
    except (LookupError, ValueError):
        if encoding:
            unreadable_file(f"The file cannot be read in the encoding {encoding!a}. {SAY_WHICH}")
    if b"\0" not in data and NOT_WESTERN.search(data):
        unreadable_file(f"The file is neither Unicode nor Western European text. {SAY_WHICH}")
    notes.append(
        f"The file is not Unicode, so it was read as Windows-1252. If letters look wrong: {SAY_WHICH}"
    )
    return data.decode("cp1252", errors="replace")
