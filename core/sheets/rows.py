"""From the rows of a sheet to edits: which cells each names, and which of their fields it changes."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from core.editing.editor import Editor
from core.editing.edits import Edit
from core.editing.history import UNCITED
from core.editing.places import Keys, Layout, Place
from core.editing.scales import scale_fault
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse, unknown
from core.scenario.cells import Parameter
from core.scenario.dimensions import OTHERS, Dimension
from core.sheets.entries import Entry
from core.sheets.export import NUMBERS, TEXTS, distribution_text
from core.sheets.names import Names, ages_in_band, check_name, number_of
from core.sheets.numbers import NumberReader
from core.sheets.sheet import Unreadable, text_in
from core.sheets.tables import NOTHING
from core.sheets.texts import edited_text

SAVED_PRECISION = 1e-14
"""Spreadsheets keep 15 digits."""
EMPTY = Unreadable("it is empty. Give a value, or delete the row.")


@dataclass(frozen=True)
class Row:
    entry: Entry
    edit: Edit
    places: list[Place]
    bands: Sequence[tuple[int, range]]
    """For each age band in it, its axis, and the positions of the later ages that it covers."""


def keys_given(entry: Entry, parameter: Parameter) -> dict[str, tuple[str, int]]:
    """By dimension, each with its column. R writes NA where a parameter has no such dimension."""
    by = {each.name: each for each in parameter.grid.by}
    keys = {
        name: key
        for name, key in entry.keys.items()
        if key[0] not in NOTHING or (name in by and not by[name].numeric)
    }
    return keys | {
        name: (key, entry.parameter[1]) for name, key in zip(by, entry.in_address, strict=False)
    }


class RowReader:
    def __init__(
        self, editor: Editor, parameters: Mapping[str, Parameter], numbers: NumberReader
    ) -> None:
        self._editor, self._parameters, self._numbers = editor, parameters, numbers
        self._parameter_names = Names(parameters)
        self._names = {name: Names(each.names) for name, each in editor.dimensions.items()}

    def rows(self, entries: Iterable[Entry], report: ProblemReport) -> list[Row]:
        found: dict[tuple[str, Keys], Row] = {}
        for entry in entries:
            try:
                row = self._row(entry)
            except InvalidInput as error:
                report.add(error.problems)
                continue
            first = found.setdefault((row.edit.parameter, row.edit.keys), row)
            if first.edit.fields != row.edit.fields:
                where = self._editor.layouts[row.edit.parameter].address(row.edit.keys)
                detail = (
                    f"{where} is repeated, but differs in row {first.entry.row} "
                    f"of '{first.entry.sheet.name}'. Keep just one."
                )
                report.add([row.edit.blame("value", detail)])
        return list(found.values())

    def _row(self, entry: Entry) -> Row:
        text, column = entry.parameter
        if (name := self._parameter_names.find(text)) is None:
            raise InvalidInput(
                [entry.problem(column, unknown("parameter", text, self._parameters))]
            )
        layout = self._editor.layouts[name]
        given = keys_given(entry, self._parameters[name])
        keys = tuple(self._keys(entry, layout, given))
        bands = [
            (axis, ages)
            for axis, (each, key) in enumerate(zip(layout.grid.by, keys, strict=False))
            if (text := given[each.name][0]) != key and each.numeric
            if (ages := ages_in_band(text, each))
        ]
        places = layout.places(keys)
        is_new = all(place.origin is None for place in places)
        # A new cell with no value is reported with the other values that are missing.
        is_blank = is_new and text_in(entry.fields.get("value", [None])[0]) in NOTHING
        fields = {} if is_blank else self._fields(entry, _present(layout, places))
        edit = Edit(name, keys, fields, partial(_blame, entry, fields))
        return Row(entry, edit, places, bands or ())

    def _keys(
        self, entry: Entry, layout: Layout, given: dict[str, tuple[str, int]]
    ) -> Iterator[str]:
        by = layout.grid.by
        for dimension in reversed(by):  # an NA that is no name is an empty cell
            text = given.get(dimension.name, ("",))[0]
            if text not in NOTHING or dimension.find(text) is not None:
                break
            given.pop(dimension.name, None)
        if len(entry.in_address) > len(by) or given.keys() != {
            each.name for each in by[: len(given)]
        }:
            names = listing(each.name for each in by) or "nothing"
            detail = f"'{layout.name}' varies by {names}. Fill in just those columns, with * for all others."
            raise InvalidInput([entry.problem(entry.parameter[1], detail)])
        for dimension in by[: len(given)]:
            text, column = given[dimension.name]
            try:
                yield self._element(dimension, text)
            except ValueError as error:
                raise InvalidInput([entry.problem(column, str(error))]) from None

    def _element(self, dimension: Dimension, text: str) -> str:
        if text == OTHERS:
            return text
        if name := self._names[dimension.name].find(text):
            return name
        if not dimension.numeric:
            check_name(text)
        elif (position := dimension.find(str(number_of(text, self._numbers)))) is not None:
            return dimension.names[position]
        own = (
            ""
            if dimension.name == "strategy"
            else f" To bring your own, set 'replace' to {dimension.name}."
        )
        raise ValueError(dimension.no_such(text) + own)

    def _fields(self, entry: Entry, now: Mapping[str, Any]) -> dict[str, Any]:
        """Those that differ. An empty range is removed, but an empty text changes nothing."""
        fields: dict[str, Any] = {}
        problems, new_unit = [], text_in(entry.fields.get("unit", [None])[0])
        unit = now.get("unit") if new_unit in NOTHING else new_unit
        for name, (cell, column) in entry.fields.items():
            if (
                (old := now.get(name)) == cell
                and (old is not None or "value" in now)
                and name != "value"
            ):
                continue
            is_empty = not isinstance(cell, float) and text_in(cell) in NOTHING
            try:
                if name in TEXTS:
                    if not is_empty and cell != UNCITED and (text := edited_text(cell, old)):
                        fields[name] = _distribution(text) if name == "distribution" else text
                elif is_empty and name != "value":
                    fields |= {name: None} if old is not None or "value" not in now else {}
                else:
                    number = self._numbers.read(EMPTY if is_empty else cell, old, unit)
                    if old is None or not math.isclose(number, old, rel_tol=SAVED_PRECISION):
                        fields[name] = (
                            int(number) if number.is_integer() and abs(number) < 1e15 else number
                        )
            except ValueError as error:
                problems.append(entry.problem(column, str(error)))
        if "unit" in fields and not problems:
            was, value = now.get("value"), fields.get("value")
            if fault := scale_fault(now.get("unit"), fields["unit"], was, value):
                problems.append(entry.problem(entry.fields["unit"][1], fault))
        refuse(problems)
        return fields


def _present(layout: Layout, places: Sequence[Place]) -> dict[str, Any]:
    """The fields as an export would show them. A row for several cells has just its grid's."""
    own = layout.cell_at(places[0]) if len(places) == 1 else {}
    now = {name: layout.record.get(name) for name in TEXTS} | own
    return now | {"distribution": distribution_text(now["distribution"])}


def _blame(entry: Entry, changed: Mapping[str, Any], field: str, detail: str) -> Problem:
    name = next((each for each in (field, *NUMBERS, *changed) if each in changed), "value")
    return entry.problem(entry.fields.get(name, entry.parameter)[1], detail)


def _distribution(text: str) -> Any:
    try:
        return json.loads(text) if text.startswith("{") else text.casefold()
    except (ValueError, RecursionError):
        return text  # which the scenario's own check refuses
