"""A scenario's cells as lines of a sheet, and lines as a workbook."""

import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from core.csv_tables import csv_text
from core.limits import Limits
from core.model.cache import compiled
from core.model.model import Model
from core.scenario.cells import Cell, Parameter
from core.sheets.texts import fitted

NUMBERS = ("value", "low", "high", "se")
TEXTS = ("label", "distribution", "unit", "source")
FIELDS = ("label", *NUMBERS, "distribution", "unit", "source")
MOST_COLUMNS = 200
INSTRUCTIONS = [
    "How to use this workbook",
    "Change the numbers on the other sheets, save the file, and upload it to Averted.",
    "Keep the row of headings, and the names in the first columns. Rows and sheets that you delete change nothing.",
    "Write a share as 0.12 or 12%. 'low' and 'high' are the range; empty both to remove it.",
    "A * stands for every name that has no row of its own.",
    "For your own regions, write their names over ours on every sheet, and upload with 'replace' set to group.",
]

Lines = Iterable[Sequence[Any]]


def heading(dimension: str) -> str:
    return f"by.{dimension}" if dimension.casefold() in ("parameter", *FIELDS) else dimension


def fields_of(cell: Cell, parameter: Parameter) -> dict[str, Any]:
    """With those that it takes from its grid."""
    found = {name: getattr(cell.written, name) for name in FIELDS}
    found |= {name: found[name] or getattr(parameter.record, name) for name in TEXTS}
    family = cell.family
    return found | {
        "distribution": family if isinstance(family, str | None) else family.model_dump_json()
    }


def input_lines(parameters: Iterable[Parameter]) -> Iterator[list[Any]]:
    """A line for each cell, with a column for each dimension."""
    parameters = list(parameters)
    dimensions = list(dict.fromkeys(each for parameter in parameters for each in parameter.grid.by))
    yield ["parameter", *(heading(each.name) for each in dimensions), *FIELDS]
    for parameter in parameters:
        for cell in parameter.cells:
            keys = dict(zip(parameter.grid.by, cell.leaf.keys, strict=False))
            yield [parameter.name, *map(keys.get, dimensions), *fields_of(cell, parameter).values()]


def inputs_csv(model: Model) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    return "".join(csv_text(input_lines(model.inputs.parameters.values()))).encode("utf-8-sig")


def inputs_workbook(model: Model) -> bytes:
    parameters = model.inputs.parameters.values()
    sheets: dict[str, Lines] = {
        "Instructions": [[line] for line in INSTRUCTIONS],
        "Inputs": input_lines(each for each in parameters if not each.grid.by),
    }
    for number, grid in enumerate((each for each in parameters if each.grid.by), start=1):
        sheets[f"{number} {grid.name}"[:31]] = _across(grid) or input_lines([grid])
    return workbook(sheets)


def _across(grid: Parameter) -> Lines | None:
    """A grid of bare numbers, with its last dimension across the page."""
    *down, last = grid.grid.by
    rows: dict[tuple[str, ...], dict[str, float]] = {}
    for cell in grid.cells:
        if len(cell.leaf.keys) <= len(down) or isinstance(cell.leaf.written, dict):
            return None
        rows.setdefault(cell.leaf.keys[:-1], {})[cell.leaf.keys[-1]] = cell.value
    if (
        not down
        or len(last) > MOST_COLUMNS
        or any(row.keys() != set(last.names) for row in rows.values())
    ):
        return None
    texts = [fields_of(grid.cells[0], grid)[name] for name in TEXTS]
    header = [
        "parameter",
        *(heading(each.name) for each in down),
        *(f"{last.name}={name}" for name in last.names),
        *TEXTS,
    ]
    return [
        header,
        *([grid.name, *keys, *map(row.get, last.names), *texts] for keys, row in rows.items()),
    ]


def workbook(sheets: Mapping[str, Lines]) -> bytes:
    """Numbers are written as numbers, and text as text: never as a formula or a link."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for row, line in enumerate(lines):
                for column, value in enumerate(line):
                    if isinstance(value, str | dict | list):
                        text = (
                            value
                            if isinstance(value, str)
                            else json.dumps(value, ensure_ascii=False)
                        )
                        sheet.write_string(row, column, fitted(text), None if row else bold)
                    elif value is not None:
                        sheet.write(row, column, value)
            sheet.autofit(400)
    return file.getvalue()


def workbook_of_inputs(scenario: str, limits: Limits) -> bytes:
    """From a scenario's stored text, which is what can be sent to another process."""
    return inputs_workbook(compiled(json.loads(scenario), limits))
