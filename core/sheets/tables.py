"""The table in a sheet: its headings and its rows. Inputs and draws are both read through this."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from core.problems import ProblemReport, listing
from core.sheets.sheet import Sheet, column_letters, text_in

NOTHING = ("", "NA", "<NA>")
"""What R writes for an empty cell."""


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    top: int
    header: list[Any]
    """With an empty heading over R's row names, if they have none."""
    rows: dict[int, list[Any]]

    def unheaded_numbers(self, read: Collection[int]) -> Iterator[str]:
        """Row names, which count up from the first column, are no loss."""
        lost = {
            at
            for row in self.rows.values()
            for at, cell in enumerate(row)
            if cell and at not in read and not text_in(cell_at(self.header, at))
            if any(map(str.isdigit, text_in(cell)[:2]))
        }
        if _count_up([text_in(row[0]) for row in self.rows.values()]):
            lost.discard(0)
        if columns := listing(map(column_letters, sorted(lost))):
            yield (
                f"In the sheet '{self.sheet.name}', the numbers in column "
                f"{columns} have no heading, and were not read."
            )


def find_table(
    sheet: Sheet, recognised: Callable[[list[Any]], int], report: ProblemReport
) -> Table | None:
    """It starts at the row with most headings, after any titles."""
    top = next((number for number, row in sheet.rows.items() if recognised(row)), None)
    if top is None:
        return None
    near = islice((number for number in sheet.rows if number >= top), 5)
    top = max(near, key=lambda number: recognised(sheet.rows[number]))
    header = sheet.rows[top]
    rows = {number: row for number, row in sheet.rows.items() if number > top and row != header}
    if sheet.delimiter and _have_row_names(sheet, header, list(rows.values())):
        header = ["", *header]
    usual = Counter(map(len, sheet.rows.values())).most_common(1)[0][0]
    for number, row in list(rows.items()) if sheet.delimiter else ():
        if len(row) > max(len(header), usual) or any(map(text_in, row[len(header) :])):
            detail = (
                f"the row is too long. Put quotes around a value that holds '{sheet.delimiter}'."
            )
            report.add([sheet.problem(number, len(header), detail)])
            del rows[number]
    return Table(sheet, top, header, rows)


def cell_at(row: list[Any], column: int) -> Any:
    return row[column] if column < len(row) else None


def _have_row_names(sheet: Sheet, header: list[Any], rows: list[list[Any]]) -> bool:
    """R's `write.table` gives them no heading. A decimal comma makes a row as long, so be sure."""
    if not rows or any(len(row) != len(header) + 1 or not row[-1] for row in rows):
        return False
    names = [row[0] for row in rows]
    if len(rows) > 1 and names == [str(at + 1) for at in range(len(rows))]:
        return True
    may_be_cut = (
        sheet.delimiter == ","
        and text_in(header[0]).casefold() == "parameter"
        and not names[0].isdigit()
    )
    return sheet.starts_quoted and len(set(names)) == len(names) and not may_be_cut


def _count_up(names: list[str]) -> bool:
    numbers = [int(name) for name in names if name.isascii() and name.isdigit() and len(name) < 10]
    return len(numbers) == len(names) and numbers == sorted(set(numbers))
