"""What each row of a table of inputs says."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from core.problems import Problem, ProblemReport, did_you_mean, listing
from core.scenario.addresses import split_address
from core.sheets.csv_files import UNCLOSED
from core.sheets.export import FIELDS, NUMBERS, heading
from core.sheets.sheet import Sheet, Unreadable, folded, text_in
from core.sheets.tables import Table

ELSEWHERE = {
    **dict.fromkeys(("variable", "term"), "parameter"),
    **dict.fromkeys(("mean", "estimate"), "value"),
    **dict.fromkeys(
        ("sd", "std.error", "std_error", "stderror", "stderr", "standarderror", "s.e."), "se"
    ),
    **dict.fromkeys(("lower", "lowerbound", "lower_bound", "conf.low", "2.5%"), "low"),
    **dict.fromkeys(("upper", "upperbound", "upper_bound", "conf.high", "97.5%"), "high"),
}
"""What R, Stan and WHO call our columns."""
OF_A_FIT = re.compile(
    r"se_mean|n_eff|r_?hat|ess_\w+|mcse\w*|mad|statistic|p\.value|naivese|time-seriesse|(?:25|50|75)%"
)
"""The further columns of a fit's summary, which say nothing that a cell holds."""
CURRENCY = "currency"
"""A column that is no field of a cell, but must agree with the scenario."""
OF_THE_SAMPLER = re.compile(r"\w+__|deviance")


@dataclass(frozen=True)
class Entry:
    """What a sheet says of one cell of the scenario. Each part comes with its column."""

    sheet: Sheet
    row: int
    parameter: tuple[str, int]
    in_address: list[str]
    keys: dict[str, tuple[str, int]]
    fields: dict[str, tuple[Any, int]]
    currency: tuple[Any, int] | None = None

    def problem(self, column: int, detail: str) -> Problem:
        return self.sheet.problem(self.row, column, detail)


class Headings:
    def __init__(self, dimensions: Collection[str], parameters: Collection[str]) -> None:
        self.dimensions = {folded(heading(name)): name for name in dimensions}
        self.parameters = set(map(folded, parameters))

    def count(self, row: list[Any]) -> int:
        """0 unless it is a row of headings. R leaves the one over its row names empty, or out."""
        names = self._names(row)
        known = [name for name in names if self._is_known(name)]
        is_from_r = "value" in names and len(known) > 1
        return len(known) if is_from_r or ("parameter" in names and len(known) > 1) else 0

    def entries(self, table: Table, report: ProblemReport) -> Iterator[Entry]:
        sheet, columns = table.sheet, self._columns(table, report)
        if "parameter" not in columns:
            return
        report.warnings += table.unheaded_numbers(columns.values())
        across = [
            (
                self.dimensions[name.partition("=")[0]],
                text_in(table.header[at]).partition("=")[2].strip(),
                at,
            )
            for name, at in columns.items()
            if "=" in name
        ]
        for number, row in table.rows.items():
            whole = [*row, *[None] * (len(table.header) - len(row))]
            cells = {name: (whole[at], at) for name, at in columns.items()}
            if not any(text_in(cell) for cell, _ in cells.values()):
                continue
            if faults := list(self._faults(sheet, number, cells)):
                report.add(faults)
                continue
            written, at = cells["parameter"]
            name, in_address = split_address(text_in(written)) or (text_in(written), [])
            if self._is_the_samplers(name):
                continue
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
            currency = None if CURRENCY in self.dimensions else cells.get(CURRENCY)
            if not across:
                yield Entry(sheet, number, (name, at), in_address, keys, fields, currency)
            for dimension, element, column in across:
                value = {"value": (whole[column], column)}
                yield Entry(
                    sheet,
                    number,
                    (name, at),
                    [],
                    keys | {dimension: (element, column)},
                    fields | value,
                    currency,
                )

    def _names(self, row: list[Any]) -> list[str]:
        names = list(map(folded, row))
        for at, name in enumerate(names):
            if name in ELSEWHERE and name not in self.dimensions and ELSEWHERE[name] not in names:
                names[at] = ELSEWHERE[name]
        return names

    def _is_the_samplers(self, name: str) -> bool:
        return bool(OF_THE_SAMPLER.fullmatch(name)) and folded(name) not in self.parameters

    def _is_known(self, name: str) -> bool:
        return name in ("parameter", *FIELDS) or name.partition("=")[0] in self.dimensions

    def _columns(self, table: Table, report: ProblemReport) -> dict[str, int]:
        sheet, names, columns = table.sheet, self._names(table.header), dict[str, int]()
        if "parameter" not in names and not names[0]:
            names[0] = "parameter"
        unread = []
        for at, name in enumerate(names):
            if name in columns:
                detail = f"the heading '{table.header[at]}' is repeated. Keep just one."
                report.add([sheet.problem(table.top, at, detail)])
            elif self._is_known(name) or name == CURRENCY:
                columns[name] = at
            elif name and not OF_A_FIT.fullmatch(name):
                unread.append(text_in(table.header[at]))
        if unread:
            hints = dict.fromkeys(did_you_mean(each, FIELDS) for each in unread)
            report.warnings.append(
                f"The column {listing(unread)} of the sheet '{sheet.name}' was not read.{''.join(hints)}"
            )
        if columns.keys().isdisjoint(NUMBERS) and not any("=" in name for name in columns):
            detail = "no heading in this row is 'value'. Put that above the numbers."
            report.add([sheet.problem(table.top, 0, detail)])
        return columns

    def _faults(
        self, sheet: Sheet, row: int, cells: dict[str, tuple[Any, int]]
    ) -> Iterator[Problem]:
        for name, (cell, column) in cells.items():
            if isinstance(cell, Unreadable) and (name == "parameter" or name in self.dimensions):
                yield sheet.problem(row, column, cell.why)
            elif (
                sheet.delimiter
                and "\n" in (cell or "")
                and self._holds_a_row(cell, sheet.delimiter)
            ):
                yield sheet.problem(row, column, UNCLOSED)

    def _holds_a_row(self, text: str, delimiter: str) -> bool:
        """Two stray quotes close each other, and what is between them looks like one text."""
        lines = [line.split(delimiter) for line in text.split("\n")[1:]]
        return any(
            folded(cells[0]) in self.parameters
            and any(each.strip()[:1].isdigit() for each in cells[1:])
            for cells in lines
        )
