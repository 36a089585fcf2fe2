"""A table of joint draws made elsewhere, such as a posterior sample, into a scenario."""

import re
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean
from typing import Any

from core.editing.cell_edits import share_fault
from core.editing.patching import merge_patch
from core.model.model import Model
from core.problems import (
    InvalidInput,
    Problem,
    ProblemReport,
    did_you_mean,
    listing,
    refuse,
    some_of,
)
from core.revisions import with_cells_named
from core.scenario.addresses import address, split_address
from core.scenario.units import is_share
from core.sheets.children import Child, child_of
from core.sheets.names import Names
from core.sheets.numbers import NumberReader
from core.sheets.reading import read_sheets
from core.sheets.sheet import folded, text_in
from core.sheets.tables import Table, cell_at, find_table

OF_THE_SAMPLER = re.compile(r"\.?(?:draw|chain|iter|iteration|sample|sim|id|x|)|\w+__|deviance")
SUMMARY = re.compile(
    r"mean|average|median|sd|se|std|stdev|std\.?dev\.?|var|variance|min|max|sum|total|count|[\d.]+%"
)
FAR = 10
NO_TABLE = "The sheet needs a row of cells' addresses, such as price or risk[North], and a row for each draw."


def import_sample(
    model: Model, data: bytes, name: str, encoding: str | None = None, ancestor: Any = None
) -> Child:
    """The headings name cells by their addresses, and each later row is one joint draw of them."""
    report, addresses = ProblemReport(), _Addresses(model)
    sheets = read_sheets(data, model.limits, addresses.count, report.warnings, encoding)
    tables = [*filter(None, (find_table(sheet, addresses.count, report) for sheet in sheets))]
    if not tables or not (table := tables[0]).rows:
        raise InvalidInput(report.problems or [Problem("", NO_TABLE)])
    if unread := listing(each.sheet.name for each in tables[1:]):
        report.warnings.append(
            f"Only the first table of draws was read, and not the sheet {unread}."
        )
    written = {at: text for at, cell in enumerate(table.header) if (text := addresses.of(cell))}
    split = with_cells_named(model, written.values())
    columns = _columns(split, table, written, report)
    report.warnings += [*_unread(table, written, model), *table.unheaded_numbers([0, *written])]
    report.add(_summary_rows(table, written))
    refuse(report.problems)
    if fixed := listing(each for each in columns if split.inputs.cells[each].is_fixed):
        report.warnings.append(
            f"The column {fixed} will not be drawn while that cell's distribution is 'fixed'."
        )
    if len(table.rows) == 1:
        report.warnings.append(
            f"The sample has just one row, so a PSA will give {listing(columns)} no spread. "
            "Give a row for each draw."
        )
    elif steady := listing(name for name, draws in columns.items() if min(draws) == max(draws)):
        report.warnings.append(
            f"The column {steady} is the same in every row, so a PSA will give it no spread."
        )
    document = merge_patch(
        merge_patch(split.document, {"samples": {name: None}}), {"samples": {name: columns}}
    )
    child = child_of(model, document, ancestor)
    far = _on_another_scale(split, columns)
    return replace(child, warnings=[*report.warnings, *far, *child.warnings])


class _Addresses:
    def __init__(self, model: Model) -> None:
        self._parameters, self._names = model.inputs.parameters, Names(model.inputs.parameters)
        self._elements = {name: Names(each.names) for name, each in model.dimensions.items()}

    def of(self, heading: Any) -> str | None:
        """In the scenario's own spelling, if it names a parameter."""
        text, keys = split_address(text_in(heading)) or ("", [])
        if (name := self._names.find(text)) is None:
            return None
        by = self._parameters[name].grid.by
        known = [
            self._elements[each.name].find(key) or key for each, key in zip(by, keys, strict=False)
        ]
        return address(name, [*known, *keys[len(by) :]])

    def count(self, row: list[Any]) -> int:
        return sum(isinstance(cell, str) and self.of(cell) is not None for cell in row)


def _columns(
    model: Model, table: Table, written: dict[int, str], report: ProblemReport
) -> dict[str, list[float]]:
    sheet, columns = table.sheet, dict[str, list[float]]()
    cells = (cell_at(row, at) for row in table.rows.values() for at in written)
    numbers = NumberReader(
        cells, expect_commas=sheet.delimiter == ";", currency=model.scenario.currency
    )
    for at, text in written.items():
        try:
            cell = model.inputs.find_cell(text, "")
        except InvalidInput as error:
            report.add([sheet.problem(table.top, at, error.problems[0].detail)])
            continue
        if cell.address in columns:
            report.add(
                [sheet.problem(table.top, at, f"{cell.address} is repeated. Keep just one.")]
            )
        draws, unit = (
            columns.setdefault(cell.address, []),
            model.inputs.parameters[cell.parameter].unit_of(cell),
        )
        for number, row in table.rows.items():
            try:
                draws.append(
                    numbers.read("" if (found := cell_at(row, at)) is None else found, unit=unit)
                )
                if (
                    is_share(unit)
                    and 0 <= cell.value <= 1
                    and (fault := share_fault(draws[-1], None))
                ):
                    raise ValueError(f"{cell.address} {fault}")
            except ValueError as error:
                report.add([sheet.problem(number, at, str(error))])
    return columns


def _on_another_scale(model: Model, columns: dict[str, list[float]]) -> Iterator[str]:
    """Every draw is far above the cell's value, or far below. A PSA tells of lesser gaps."""
    far = []
    for name, draws in columns.items():
        value, sizes = model.inputs.cells[name].value, list(map(abs, draws))
        if value and not min(sizes) / FAR < abs(value) < max(sizes) * FAR:
            far.append(f"{name} has the value {value:g}, but its draws average {fmean(draws):g}")
    if far:
        yield f"{some_of(far)}. Check that the draws are in the same unit."


def _unread(table: Table, written: dict[int, str], model: Model) -> Iterator[str]:
    others = [text_in(cell) for at, cell in enumerate(table.header) if at not in written]
    if names := [name for name in others if not OF_THE_SAMPLER.fullmatch(folded(name))]:
        hints = "".join(did_you_mean(name, model.inputs.cells) for name in names[:20])
        yield f"The column {listing(names)} names no cell, and was not read.{hints}"


def _summary_rows(table: Table, written: dict[int, str]) -> Iterator[Problem]:
    """Where the draws are numbered, a row that is not is no draw either."""
    first = next(iter(table.rows.values()))
    for at in (each for each in range(len(table.header)) if each not in written):
        is_numbered = text_in(cell_at(first, at)).isdigit() and OF_THE_SAMPLER.fullmatch(
            folded(table.header[at])
        )
        for number, row in table.rows.items():
            text = text_in(cell_at(row, at))
            if SUMMARY.fullmatch(folded(text)) or (
                is_numbered and not text.lstrip("-")[:1].isdigit()
            ):
                found = f"'{text[:40]}'" if text else "an empty cell"
                yield table.sheet.problem(
                    number, at, f"{found} marks a summary, and not a draw. Delete this row."
                )
