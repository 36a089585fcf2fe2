"""A scenario's cells as lines of a sheet, and lines as a workbook."""

import io
import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from core.csv_tables import csv_text
from core.editing.history import UNCITED
from core.limits import Limits
from core.model.model import Model
from core.revisions import revise
from core.scenario.cells import Cell, Parameter
from core.scenario.parameters import WrittenCell
from core.sheets.about import about_lines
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
    "When you change a figure, say in 'source' where the new one comes from.",
    "A * stands for every name that has no row of its own.",
    "For your own regions, write their names over ours on every sheet, and upload with 'replace' set to group.",
    "The sheet About holds the title, the currency, the labels and the notes. An empty text removes a label or a note.",
    "In an edited model, a caveat in About takes the place of the note of its name. Empty it if you mend its fault.",
    "For another currency, change it in About and convert every amount. The units then follow.",
    "To keep a group out of the total, add a row to About such as 'in total: National', with 'no' beside it.",
]

Lines = Iterable[Sequence[Any]]


def heading(dimension: str) -> str:
    return f"by.{dimension}" if dimension.casefold() in ("parameter", *FIELDS) else dimension


def distribution_text(family: Any) -> str | None:
    return (
        family
        if isinstance(family, str | None)
        else json.dumps(_as_floats(family), separators=(",", ":"))
    )


def _as_floats(family: Any) -> Any:
    """As the schema has it, however the scenario wrote its numbers and ordered its keys."""
    return WrittenCell.model_validate({"value": 0, "distribution": family}).model_dump()[
        "distribution"
    ]


def fields_of(cell: Cell, parameter: Parameter, uncited: Collection[Cell]) -> dict[str, Any]:
    """With those that it takes from its grid."""
    found = {name: getattr(cell.written, name) for name in FIELDS}
    found |= {name: found[name] or getattr(parameter.record, name) for name in TEXTS}
    found["distribution"] = distribution_text(cell.family)
    return found | {"source": UNCITED} if cell in uncited else found


def input_lines(
    parameters: Iterable[Parameter], uncited: Collection[Cell] = ()
) -> Iterator[list[Any]]:
    """A line for each cell, with a column for each dimension."""
    parameters = list(parameters)
    dimensions = list(dict.fromkeys(each for parameter in parameters for each in parameter.grid.by))
    yield ["parameter", *(heading(each.name) for each in dimensions), *FIELDS]
    for parameter in parameters:
        for cell in parameter.cells:
            keys = dict(zip(parameter.grid.by, cell.leaf.keys, strict=False))
            yield [
                parameter.name,
                *map(keys.get, dimensions),
                *fields_of(cell, parameter, uncited).values(),
            ]


def inputs_csv(model: Model, uncited: Collection[Cell] = ()) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    return "".join(csv_text(input_lines(model.inputs.parameters.values(), uncited))).encode(
        "utf-8-sig"
    )


def inputs_workbook(model: Model, uncited: Collection[Cell] = ()) -> bytes:
    parameters = model.inputs.parameters.values()
    sheets: dict[str, Lines] = {
        "Instructions": [[line] for line in INSTRUCTIONS],
        "About": about_lines(model.document, model.dimensions),
        "Inputs": input_lines((each for each in parameters if not each.grid.by), uncited),
    }
    for number, grid in enumerate((each for each in parameters if each.grid.by), start=1):
        sheets[f"{number} {grid.name}"[:31]] = _across(grid, uncited) or input_lines(
            [grid], uncited
        )
    return workbook(sheets)


def _across(grid: Parameter, uncited: Collection[Cell]) -> Lines | None:
    """A grid of bare numbers, with its last dimension across the page."""
    *down, last = grid.grid.by
    rows: dict[tuple[str, ...], dict[str, Cell]] = {}
    for cell in grid.cells:
        if len(cell.leaf.keys) <= len(down) or isinstance(cell.leaf.written, dict):
            return None
        rows.setdefault(cell.leaf.keys[:-1], {})[cell.leaf.keys[-1]] = cell
    if (
        not down
        or len(last) > MOST_COLUMNS
        or any(row.keys() != set(last.names) for row in rows.values())
    ):
        return None

    def line(keys: tuple[str, ...], row: dict[str, Cell]) -> list[Any]:
        texts = fields_of(max(row.values(), key=uncited.__contains__), grid, uncited)
        return [grid.name, *keys, *(row[name].value for name in last.names), *map(texts.get, TEXTS)]

    header = [
        "parameter",
        *(heading(each.name) for each in down),
        *(f"{last.name}={name}" for name in last.names),
        *TEXTS,
    ]
    return [header, *(line(keys, row) for keys, row in rows.items())]


def workbook(sheets: Mapping[str, Lines], prose: Collection[str] = ()) -> bytes:
    """Numbers are written as numbers, and text as text: never as a formula or a link.

    The sheets named in `prose` have sentences in their first column, which wrap.
    """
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
            if name in prose:
                sheet.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
    return file.getvalue()


def export_inputs(
    document: Any, ancestor: Any, limits: Limits, kind: Literal["xlsx", "csv"]
) -> bytes:
    revision = revise(document, limits, ancestor=ancestor)
    write = inputs_workbook if kind == "xlsx" else inputs_csv
    return write(revision.model, revision.history.uncited)
