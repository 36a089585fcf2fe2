"""Apply an edited sheet to a scenario, or say everything that is wrong with it."""

import copy
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.editing.grid_edits import replace_elements, set_fields
from core.editing.patching import changes
from core.model.model import Model
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse, unknown
from core.results import Change
from core.runs import check_scenario
from core.scenario.addresses import address
from core.scenario.cells import Parameter
from core.scenario.dimensions import OTHERS, Dimension
from core.sheets.entries import Entry, Headings, folded, text_in
from core.sheets.export import NUMBERS, fields_of
from core.sheets.numbers import NumberReader
from core.sheets.reading import Unreadable, read_sheets
from core.sheets.texts import CUT, comparable, saved_forms

SAVED_PRECISION = 1e-14
"""Spreadsheets keep 15 digits."""


@dataclass(frozen=True)
class Edited:
    document: Any
    changes: list[Change]
    warnings: list[str]


def import_inputs(
    model: Model, data: bytes, replace: Sequence[str] = (), encoding: str | None = None
) -> Edited:
    """`replace` names the dimensions whose elements become those of the sheet."""
    replaceable = [name for name in model.dimensions if name != "strategy"]
    refuse(
        Problem("/query/replace", unknown("dimension to replace called", name, replaceable))
        for name in replace
        if name not in replaceable
    )
    report, headings = ProblemReport(), Headings(model.dimensions)
    sheets = read_sheets(data, model.limits, headings.count, report.warnings, encoding)
    entries = [entry for sheet in sheets for entry in headings.entries(sheet, report)]
    if not any(headings.count(row) for sheet in sheets for row in sheet.rows.values()):
        report.error(
            "",
            "No row has the headings 'parameter' and 'value'. Download the inputs, and edit that file.",
        )
    cells = (each.fields[name][0] for each in entries for name in NUMBERS if name in each.fields)
    numbers = NumberReader(cells, expect_commas=sheets[0].delimiter == ";")
    importer = _Importer(
        model, numbers, report, copy.deepcopy(model.document), dict(model.dimensions)
    )
    for name in replace:
        importer.replace(model.dimensions[name], entries)
    for entry in entries:
        with report.gathering():
            importer.apply(entry, replace)
    refuse(report.problems)
    try:
        warnings = check_scenario(importer.document, model.limits)
    except InvalidInput as error:
        raise InvalidInput(map(importer.located, error.problems)) from None
    return Edited(
        importer.document,
        list(changes(model.document, importer.document)),
        [*report.warnings, *warnings],
    )


def same_name(text: str, names: Iterable[str]) -> str | None:
    """The one name that it is, or that differs from it only in case, spacing or Unicode form."""
    if text in names:
        return text
    alike = [name for name in names if folded(name) == folded(text)]
    return alike[0] if len(alike) == 1 else None


@dataclass
class _Importer:
    model: Model
    numbers: NumberReader
    report: ProblemReport
    document: Any
    dimensions: dict[str, Dimension]

    @cached_property
    def _seen(self) -> dict[str, tuple[Entry, dict[str, Any]]]:
        return {}

    def replace(self, old: Dimension, entries: Sequence[Entry]) -> None:
        elements: dict[Any, str | float] = {}
        for entry in entries:
            text, column = entry.keys.get(old.name, (OTHERS, 0))
            if text != OTHERS and old.numeric:
                with self.report.gathering():
                    number = self._number(entry, text, column)
                    elements[number] = int(number) if number.is_integer() else number
            elif text != OTHERS:
                elements.setdefault(folded(text), same_name(text, old.names) or text)
        if not elements:
            self.report.error(
                "/query/replace", f"The sheet names no {old.name}. Give it a column '{old.name}'."
            )
            return
        new = self.dimensions[old.name] = Dimension(
            old.name, sorted(elements.values()) if old.numeric else list(elements.values())
        )
        self.report.warnings += replace_elements(self.document, old, new)

    def apply(self, entry: Entry, replaced: Sequence[str]) -> None:
        (text, column), parameters = entry.parameter, self.model.inputs.parameters
        name = same_name(text, parameters.keys())
        if name is None:
            raise InvalidInput([entry.problem(column, unknown("parameter", text, parameters))])
        parameter = parameters[name]
        keys = self._keys(entry, parameter)
        where = address(name, keys)
        cell = self.model.inputs.cells.get(where)
        may_add = any(each.name in replaced for each in parameter.grid.by)
        if cell is None and not may_add:
            written = listing(each.address for each in parameter.cells)
            raise InvalidInput(
                [entry.problem(column, f"{where} is not a cell by itself. Use one of {written}.")]
            )
        now = fields_of(cell or parameter.cells[0], parameter)
        if cell is None:
            now |= dict.fromkeys(NUMBERS) | {
                key: getattr(parameter.record, key) for key in ("label", "unit", "source")
            }
            if not text_in(entry.fields.get("value", [None])[0]):
                return  # it is reported with the other values that are missing
        edits = self._edits(entry, now)
        first, earlier = self._seen.setdefault(where, (entry, edits))
        if earlier != edits:
            detail = f"{where} is repeated, but differs in row {first.row} of '{first.sheet.name}'. Keep just one."
            raise InvalidInput(
                [entry.problem(entry.fields.get("value", entry.parameter)[1], detail)]
            )
        if edits:
            set_fields(
                self.document["parameters"],
                name,
                [self.dimensions[each.name] for each in parameter.grid.by],
                keys,
                edits,
            )

    def located(self, problem: Problem) -> Problem:
        """A problem of the edited scenario, with its place in the sheet if it has one."""
        for where, (entry, edits) in self._seen.items():
            cell = self.model.inputs.cells.get(where)
            if edits and cell and f"{problem.pointer}/".startswith(f"{cell.leaf.pointer}/"):
                return entry.problem(entry.fields[next(iter(edits))][1], problem.detail)
        return problem

    def _keys(self, entry: Entry, parameter: Parameter) -> list[str]:
        names = [each.name for each in parameter.grid.by]
        given = entry.keys | {
            name: (key, entry.parameter[1])
            for name, key in zip(names, entry.in_address, strict=False)
        }
        if len(entry.in_address) > len(names) or set(given) != set(names[: len(given)]):
            detail = f"'{parameter.name}' varies by {listing(names) or 'nothing'}. Fill in just those columns."
            raise InvalidInput([entry.problem(entry.parameter[1], detail)])
        keys = []
        for dimension in (self.dimensions[name] for name in names[: len(given)]):
            text, column = given[dimension.name]
            found = text if text == OTHERS else None
            if found is None and dimension.numeric:
                position = dimension.find(text)
                position = (
                    dimension.find(str(self._number(entry, text, column)))
                    if position is None
                    else position
                )
                found = None if position is None else dimension.names[position]
            if (found := found or same_name(text, dimension.names)) is None:
                mend = f"To bring your own, set 'replace' to {dimension.name}."
                raise InvalidInput([entry.problem(column, f"{dimension.no_such(text)} {mend}")])
            keys.append(found)
        return keys

    def _edits(self, entry: Entry, now: dict[str, Any]) -> dict[str, Any]:
        """The fields that differ. An empty range is removed, but an empty text changes nothing."""
        edits: dict[str, Any] = {}
        report, in_percent = ProblemReport(), folded(now["unit"]) in ("percent", "%")
        for name, (cell, column) in entry.fields.items():
            text = text_in(cell)
            with report.gathering():
                if name in NUMBERS and (text or name == "value"):
                    value = self._number(
                        entry,
                        cell
                        if text
                        else Unreadable("it is empty. Give a value, or delete the row."),
                        column,
                        now[name],
                        in_percent,
                    )
                    if now[name] is None or not math.isclose(
                        value, now[name], rel_tol=SAVED_PRECISION
                    ):
                        edits[name] = (
                            int(value) if value.is_integer() and abs(value) < 1e15 else value
                        )
                elif name in NUMBERS:
                    edits |= {} if now[name] is None else {name: None}
                elif isinstance(cell, Unreadable):
                    report.add([entry.problem(column, cell.why)])
                elif not text or _is_untouched(text, now[name]):
                    continue
                elif CUT.strip() in text:
                    detail = "this text was cut to fit, and saving it would lose the rest. Edit it in the CSV file."
                    report.add([entry.problem(column, detail)])
                else:
                    edits[name] = _distribution(text) if name == "distribution" else text
        refuse(report.problems)
        return edits

    def _number(
        self,
        entry: Entry,
        cell: Any,
        column: int,
        now: float | None = None,
        in_percent: bool = False,
    ) -> float:
        try:
            return self.numbers.read(cell, now, may_be_percent=not in_percent)
        except ValueError as error:
            raise InvalidInput([entry.problem(column, str(error))]) from None


def _is_untouched(text: str, now: str | None) -> bool:
    return text == now or folded(comparable(text)) in map(folded, saved_forms(now or ""))


def _distribution(text: str) -> Any:
    try:
        return json.loads(text) if text.startswith("{") else text.casefold()
    except (ValueError, RecursionError):
        return text  # which the scenario's own check refuses
