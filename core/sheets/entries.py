"""Find the table in each sheet, and list what its rows say."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from core.problems import Problem, ProblemReport, did_you_mean
from core.scenario.addresses import split_address
from core.sheets.export import FIELDS, NUMBERS, heading
from core.sheets.reading import Sheet


def folded(text: Any) -> str:
    """Alike for names that differ only in case, spacing or Unicode form."""
    return "".join(
        unicodedata.normalize("NFKC", text_in(text)).casefold().replace("\u2019", "'").split()
    )


def text_in(cell: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = "" if cell is None else str(cell).strip()
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


@dataclass(frozen=True)
class Entry:
    """What a sheet says of one cell of the scenario. Each part comes with its column."""

    sheet: Sheet
    row: int
    parameter: tuple[str, int]
    in_address: list[str]
    keys: dict[str, tuple[str, int]]
    fields: dict[str, tuple[Any, int]]

    def problem(self, column: int, detail: str) -> Problem:
        return self.sheet.problem(self.row, column, detail)


class Headings:
    def __init__(self, dimensions: Collection[str]) -> None:
        self.dimensions = {folded(heading(name)): name for name in dimensions}

    def count(self, row: Sequence[Any]) -> int:
        """0 unless it is the row of headings."""
        names = [folded(cell) for cell in row]
        known = [
            name for name in names if name in FIELDS or name.partition("=")[0] in self.dimensions
        ]
        return len(known) if "parameter" in names else 0

    def entries(self, sheet: Sheet, report: ProblemReport) -> Iterator[Entry]:
        top = next((number for number, row in sheet.rows.items() if self.count(row)), None)
        if top is None:
            if sheet.rows and folded(sheet.name) != "instructions":
                report.warnings.append(
                    f"The sheet '{sheet.name}' has no heading 'parameter', and was not read."
                )
            return
        header, columns = sheet.rows[top], self._columns(sheet, top, report)
        across = [
            (
                self.dimensions[name.partition("=")[0]],
                text_in(header[at]).partition("=")[2].strip(),
                at,
            )
            for name, at in columns.items()
            if "=" in name
        ]
        usual = Counter(map(len, sheet.rows.values())).most_common(1)[0][0]
        for number, row in sheet.rows.items():
            if number <= top or row == header:
                continue
            if sheet.delimiter and (
                len(row) > max(len(header), usual) or any(map(text_in, row[len(header) :]))
            ):
                detail = f"the row is too long. Put quotes around a value that holds '{sheet.delimiter}'."
                report.add([sheet.problem(number, len(header), detail)])
                continue
            cells = {name: (row[at] if at < len(row) else None, at) for name, at in columns.items()}
            if not any(text_in(cell) for cell, _ in cells.values()):
                continue
            written, at = cells["parameter"]
            name, in_address = split_address(text_in(written)) or (text_in(written), [])
            keys = {
                self.dimensions[key]: (text_in(cell), column)
                for key, (cell, column) in cells.items()
                if key in self.dimensions and text_in(cell)
            }
            # A row that stops short says nothing of the rest, where an empty cell removes a range.
            fields = {
                key: each
                for key, each in cells.items()
                if key in FIELDS and (each[1] < len(row) or key == "value" or not sheet.delimiter)
            }
            if not across:
                yield Entry(sheet, number, (name, at), in_address, keys, fields)
            for dimension, element, column in across:
                value = {"value": (row[column] if column < len(row) else None, column)}
                yield Entry(
                    sheet,
                    number,
                    (name, at),
                    [],
                    keys | {dimension: (element, column)},
                    fields | value,
                )

    def _columns(self, sheet: Sheet, top: int, report: ProblemReport) -> dict[str, int]:
        columns: dict[str, int] = {}
        for at, cell in enumerate(sheet.rows[top]):
            name = folded(cell)
            if name in columns:
                report.add(
                    [sheet.problem(top, at, f"the heading '{cell}' is repeated. Keep just one.")]
                )
            elif name in ("parameter", *FIELDS) or name.partition("=")[0] in self.dimensions:
                columns[name] = at
            elif name:
                report.warnings.append(
                    f"The column '{cell}' of the sheet '{sheet.name}' was not read.{did_you_mean(name, FIELDS)}"
                )
        if columns.keys().isdisjoint(NUMBERS) and not any("=" in name for name in columns):
            report.add(
                [
                    sheet.problem(
                        top, 0, "no heading in this row is 'value'. Put that above the numbers."
                    )
                ]
            )
        return columns
