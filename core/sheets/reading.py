"""A workbook or CSV file, however it was saved, as sheets."""

from collections.abc import Callable

from core.limits import Limits
from core.problems import listing, refuse
from core.sheets.csv_files import read_csv
from core.sheets.sheet import SAVE_AS, Sheet, unreadable_file
from core.sheets.workbooks import read_workbook


def check_size(size: int, limits: Limits) -> None:
    refuse(limits.judge("max_body_bytes", size, "bytes", "", "Send a smaller file."))


def read_sheets(
    data: bytes,
    limits: Limits,
    recognised: Callable[[list[str]], int],
    notes: list[str],
    encoding: str | None = None,
) -> list[Sheet]:
    """Those that are not hidden. `recognised` counts the headings in a row."""
    check_size(len(data), limits)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        unreadable_file(f"This is an old .xls workbook, or one with a password. {SAVE_AS}")
    if not data.startswith(b"PK"):
        return [read_csv(data, recognised, notes, encoding)]
    sheets = read_workbook(data, limits)
    if hidden := listing(sheet.name for sheet in sheets if sheet.is_hidden and sheet.rows):
        notes.append(f"The hidden sheet {hidden} was not read. To have it read, show it.")
    return [sheet for sheet in sheets if not sheet.is_hidden]
