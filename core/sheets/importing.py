"""Apply an edited sheet to a scenario, or say everything that is wrong with it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from core.collecting import collecting_less
from core.editing.citing import entered_sources
from core.editing.editor import Editor
from core.editing.edits import Spread
from core.editing.elements import with_elements
from core.editing.origin import origin_of
from core.editing.patching import merge_patch
from core.editing.variant_hints import naming_variants
from core.model.model import Model
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse, unknown
from core.revisions import edit_warnings
from core.scenario.cells import Parameter
from core.scenario.dimensions import OTHERS, Dimension
from core.sheets import new_place
from core.sheets.about import About, is_header
from core.sheets.children import Child, child_of
from core.sheets.entries import Entry, Headings
from core.sheets.export import NUMBERS
from core.sheets.kept import what_was_kept
from core.sheets.money import (
    currencies_in_columns,
    currency_of_sheet,
    other_currencies,
    with_currency,
)
from core.sheets.names import Names, accent_twins, replaced
from core.sheets.numbers import NumberReader
from core.sheets.order import order_that_counts
from core.sheets.reading import read_sheets
from core.sheets.replacing import explained, without_what_names
from core.sheets.rows import Row, RowReader, keys_given
from core.sheets.sheet import folded
from core.sheets.slips import with_slips_named
from core.sheets.tables import find_table

NO_TABLE = (
    "No row has the headings 'parameter' and 'value'. Download the inputs, and edit that file."
)
NO_VARIANTS = "a sheet cannot reach it, so set it with 'values' in a job that has that variant."


def import_inputs(
    model: Model,
    data: bytes,
    replace: Sequence[str] = (),
    encoding: str | None = None,
    spread: Spread = "keep",
    ancestor: Any = None,
) -> Child:
    """`replace` names the dimensions whose elements become those of the sheet."""
    replaceable = [name for name in model.dimensions if name != "strategy"]
    refuse(
        Problem("/query/replace", unknown("dimension to replace called", name, replaceable))
        for name in replace
        if name not in replaceable
    )
    work = _Import(model, ProblemReport(), model.document, dict(model.dimensions))
    with collecting_less(), naming_variants(model.document, NO_VARIANTS):
        return work.run(data, list(dict.fromkeys(replace)), encoding, spread, ancestor)


@dataclass
class _Import:
    model: Model
    report: ProblemReport
    document: Any
    dimensions: dict[str, Dimension]

    def run(
        self, data: bytes, replacing: list[str], encoding: str | None, spread: Spread, ancestor: Any
    ) -> Child:
        model, report = self.model, self.report
        entries, about = self._read(data, encoding)
        parameters, names = model.inputs.parameters, Names(model.inputs.parameters)
        known = [
            (each, parameters[name]) for each in entries if (name := names.find(each.parameter[0]))
        ]
        old_money = model.scenario.currency
        money = currency_of_sheet(about.currency, old_money, known, parameters)
        report.add(other_currencies(known, old_money, money))
        report.add(currencies_in_columns(known, old_money, money))
        cells = (
            each.fields[name][0] for each in entries for name in NUMBERS if name in each.fields
        )
        commas = any(each.sheet.delimiter == ";" for each in entries[:1])
        numbers = NumberReader(cells, expect_commas=commas, currency=money, old_currency=old_money)

        for name in replacing:
            self._replace(model.dimensions[name], known, numbers)
        added = {
            name: _only_in(self.dimensions[name], model.dimensions[name]) for name in replacing
        }
        gone = {name: _only_in(model.dimensions[name], self.dimensions[name]) for name in replacing}
        self.document = about.applied(
            self.document, self.dimensions, (model.document, model.dimensions), report
        )
        editor = Editor(self.document, self.dimensions, added)
        rows = RowReader(editor, parameters, numbers).rows(entries, report)
        if texts := _grid_texts(editor, rows):
            editor = Editor(
                merge_patch(self.document, {"parameters": texts}), self.dimensions, added
            )
        origin = origin_of(model.document if ancestor is None else ancestor, model.limits)
        entered = entered_sources(model.document, origin)
        with report.gathering():
            edited = editor.apply((row.edit for row in rows), spread, entered=entered)
        refuse(report.problems)

        document, warnings = (
            edited.document,
            [*report.warnings, *_wide_rows(rows), *edited.warnings],
        )
        if old_money and money and money != old_money:
            document = with_currency(document, old_money, money)
            if money != about.currency:
                warnings.append(
                    f"Every amount's unit is now in {money}, so that is the scenario's currency."
                )
        try:
            child = child_of(
                model,
                without_what_names(gone, document, model.document, model.limits, warnings),
                ancestor,
            )
        except InvalidInput as error:
            problems = [explained(editor.blamed(each), gone) for each in error.problems]
            raise InvalidInput(with_slips_named(problems, rows, editor, added)) from None
        return _looked_over(
            model, replace(child, warnings=[*warnings, *child.warnings]), rows, added
        )

    def _read(self, data: bytes, encoding: str | None) -> tuple[list[Entry], About]:
        model, report = self.model, self.report
        headings = Headings(model.dimensions, model.inputs.parameters)
        sheets = read_sheets(
            data,
            model.limits,
            lambda row: headings.count(row) + is_header(row),
            report.warnings,
            encoding,
        )
        entries, about, tables = list[Entry](), [], 0
        for sheet in sheets:
            if any(map(is_header, list(sheet.rows.values())[:1])):
                about.append(sheet)
            elif table := find_table(sheet, headings.count, report):
                entries += headings.entries(table, report)
                tables += 1
            elif sheet.rows and folded(sheet.name) != "instructions":
                report.warnings.append(
                    f"The sheet '{sheet.name}' has no heading 'parameter', and was not read."
                )
        if not (tables or about):
            report.error("", NO_TABLE)
        return entries, About(about)

    def _replace(
        self, old: Dimension, rows: Sequence[tuple[Entry, Parameter]], numbers: NumberReader
    ) -> None:
        texts = (keys_given(*row).get(old.name, (OTHERS,))[0] for row in rows)
        if new := replaced(old, (text for text in texts if text != OTHERS), numbers, self.report):
            self.dimensions[old.name] = new
            self.document = with_elements(self.document, old, new)


def _only_in(one: Dimension, other: Dimension) -> dict[str, None]:
    """An ordered set."""
    return dict.fromkeys(name for name in one.names if other.find(name) is None)


def _by_parameter(rows: Sequence[Row]) -> dict[str, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.edit.parameter].append(row)
    return found


def _grid_texts(editor: Editor, rows: Sequence[Row]) -> dict[str, dict[str, str]]:
    """A label, unit or source that every cell of a grid is given becomes the grid's own."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for name, own in _by_parameter(rows).items():
        layout = editor.layouts[name]
        for field in ("label", "unit", "source") if layout.record else ():
            text = own[0].edit.fields.get(field)
            is_agreed = text and all(row.edit.fields.get(field) == text for row in own)
            if (
                is_agreed
                and {place.keys for row in own for place in row.places} >= layout.leaves.keys()
            ):
                found[name][field] = str(text)
    return found


def _wide_rows(rows: Sequence[Row]) -> Iterator[str]:
    """A name may have been left out by mistake."""
    wide = (
        row.edit.parameter
        for row in rows
        if len(row.places) > 1 and "value" in row.edit.fields and OTHERS not in row.edit.keys
    )
    if names := listing(dict.fromkeys(wide)):
        yield (
            f"In {names}, a row with an empty name set several cells to one value. "
            "If that is meant, nothing is wrong."
        )


def _looked_over(
    parent: Model, child: Child, rows: Sequence[Row], added: Mapping[str, Mapping[str, None]]
) -> Child:
    """With what its user should check."""
    model, found = child.model, child.since_parent.differences or []
    moved = {each.new.cell for each in found if each.is_in_value}
    kept, of_kept = what_was_kept(model.inputs.parameters, _by_parameter(rows), added, moved)
    warnings = [
        *new_place.totals_as_elements(parent, model, added),
        *new_place.totals_now_counted(parent, model),
        *(
            each
            for name, new in added.items()
            for each in accent_twins(model.dimensions[name], list(new))
        ),
        *of_kept,
        *edit_warnings(parent, model, found),
        *order_that_counts(parent, model, added),
        *new_place.old_place(parent, model, moved),
        *new_place.old_years(parent, model, moved),
    ]
    given = {(row.edit.parameter, place.keys) for row in rows for place in row.places}
    cells = (cell for each in model.inputs.parameters.values() for cell in each.cells)
    absent = [cell.address for cell in cells if (cell.parameter, cell.leaf.keys) not in given]
    warnings = list(dict.fromkeys([*warnings, *child.warnings]))
    return replace(child, warnings=warnings, kept=kept, absent=absent)
