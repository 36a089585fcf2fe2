"""A model's inputs as tables: the single ones together, and each grid as a grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from core.editing.history import UNCITED
from core.problems import pointer
from core.scenario.cells import Cell, Parameter
from core.scenario.units import is_share
from reports.blocks import Block, block
from reports.subject import Subject
from reports.words.catalogue import say
from reports.words.labels import printable, words
from reports.words.numbers import in_unit

MOST_ACROSS, MOST_CELLS = 8, 600


def assumptions(subject: Subject) -> Iterator[Block]:
    inputs, parameters = _Inputs(subject), subject.model.inputs.parameters.values()
    if not parameters:
        yield block("Inputs", [], [], note="The model has none: its numbers stand in its formulas.")
    if rows := [inputs.single(each) for each in parameters if not each.grid.by]:
        yield block("Single inputs", ["Input", "Value", "Range", "Distribution", "Source"], rows)
    yield from (inputs.grid(each) for each in parameters if each.grid.by)


@dataclass(frozen=True)
class _Inputs:
    subject: Subject

    def single(self, parameter: Parameter) -> list[str]:
        (cell,), unit = parameter.cells, parameter.record.unit
        value = printable(in_unit(cell.value, unit, named=True))
        return [
            self.subject.label.cell(cell),
            value,
            _spread(cell, unit),
            self._drawn(cell),
            self._source(parameter, cell),
        ]

    def grid(self, parameter: Parameter) -> Block:
        cells, unit, by = parameter.cells, parameter.record.unit, parameter.grid.by
        title = self.subject.label.of("parameter", parameter.name) + (
            f" ({unit})" if unit and not is_share(unit) else ""
        )
        sources = list(dict.fromkeys(self._source(parameter, cell) for cell in cells))
        families = list(filter(None, dict.fromkeys(map(self._drawn, cells))))
        marks = {
            source: f" [{at}]" if len(sources) > 1 else ""
            for at, source in enumerate(sources, start=1)
        }
        notes = [f"Distribution: {', '.join(families[:4])}."] * bool(families)
        notes += [
            f"Source{marks[each]}: {each.rstrip('.') or 'none given'}."
            for each in sources[:12]
            if each or len(sources) > 1
        ]
        if len(cells) > MOST_CELLS:
            low, high = (in_unit(end(cell.value for cell in cells), unit) for end in (min, max))
            return block(
                title,
                [],
                [[f"{len(cells):,} cells, from {low} to {high}. The workbook has them all."]],
                note=" ".join(notes),
            )

        def text(cell: Cell) -> str:
            spread = _spread(cell, parameter.unit_of(cell), 3)
            return (
                in_unit(cell.value, parameter.unit_of(cell), digits=4)
                + f" ({spread})" * bool(spread)
                + marks[self._source(parameter, cell)]
            )

        has_spreads = any(cell.range or cell.written.se for cell in cells)
        is_across = len(by) > 1 and len(by[-1]) <= (
            MOST_ACROSS // 2 if has_spreads else MOST_ACROSS
        )
        depth = len(by) - is_across
        rows: dict[tuple[str, ...], list[str]] = {}
        for cell in cells:
            keys = cell.leaf.keys
            row = rows.setdefault(keys[:depth], [""] * (len(by[-1]) if is_across else 1))
            for at in cell.leaf.positions[depth] if len(keys) > depth else range(len(row)):
                row[at] = text(cell)
        columns = (
            [self.subject.label.of(by[-1].name, each) for each in by[-1].names]
            if is_across
            else ["Value"]
        )
        lines = [[self._row_name(parameter, keys), *row] for keys, row in rows.items()]
        return block(
            title,
            [", ".join(words(each.name) for each in by[:depth]), *columns],
            lines,
            note=" ".join(notes),
        )

    def _row_name(self, parameter: Parameter, keys: tuple[str, ...]) -> str:
        named = [
            self.subject.label.of(each.name, key)
            for each, key in zip(parameter.grid.by, keys, strict=False)
            if key != "*"
        ]
        return ", ".join(named) or ("All" if len(parameter.cells) == 1 else "All others")

    def _drawn(self, cell: Cell) -> str:
        if cell in self.subject.model.inputs.sampled:
            return "sample"
        if cell not in self._uncertain:
            return ""
        return (
            cell.family
            if isinstance(cell.family, str)
            else cell.family.type
            if cell.family
            else "normal"
        )

    def _source(self, parameter: Parameter, cell: Cell) -> str:
        """An adapted model's untouched inputs are still its original's."""
        if cell.address in self._changed:
            return printable(self._changed[cell.address] or "")
        source = parameter.source_of(cell)
        is_inherited = self.subject.origin["title"] != self.subject.model.scenario.title
        if (
            source
            and source != UNCITED
            and is_inherited
            and pointer("parameters", parameter.name, "source") not in self._rewritten
        ):
            source = f"The original: {source}"
        return printable(source or "")

    @cached_property
    def _uncertain(self) -> set[Cell]:
        return set(self.subject.model.inputs.uncertain)

    @cached_property
    def _changed(self) -> dict[str, str | None]:
        return {
            each["address"]: each["new"].get("source") for each in self.subject.origin["inputs"]
        }

    @cached_property
    def _rewritten(self) -> set[str]:
        return {each["pointer"] for each in self.subject.origin["others"]}


def _spread(cell: Cell, unit: str | None, digits: int = 6) -> str:
    parts = (
        [
            say(
                "range",
                low=in_unit(cell.range[0], unit, digits=digits),
                high=in_unit(cell.range[1], unit, digits=digits),
            )
        ]
        if cell.range
        else []
    )
    return "; ".join(
        [
            *parts,
            *([f"se {in_unit(cell.written.se, unit, digits=digits)}"] if cell.written.se else []),
        ]
    )
