"""What an import left at its old value, where its user may think that it did not."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Annotated, Literal

from typing_extensions import TypedDict

from core.editing.places import Keys
from core.problems import listing, some_of
from core.results import doc
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import OTHERS, Dimension
from core.scenario.units import SWITCHES
from core.sheets.rows import Row

Reason = Literal["some_sheets", "old_name", "not_reached", "all_others", "between", "in_band"]
REASONS = (
    "`some_sheets`: its name stays, but has no row for this input. `old_name`: it is an old group's, left as "
    "it was among new ones. `not_reached`: a row for * leaves it out, as the scenario names it. `all_others`: "
    "it stands for a new name that has no row. `between`: it lies between ages that were given. "
    "`in_band`: it lies inside an age band, whose row sets just the first age."
)


class Kept(TypedDict):
    """A cell that kept its old value."""

    address: Annotated[str, doc("Its address.")]
    value: Annotated[float, doc("The value that it kept.")]
    reason: Annotated[Reason, doc(REASONS)]


@dataclass(frozen=True)
class _Given:
    """What a sheet's rows say of one parameter."""

    parameter: Parameter
    rows: Sequence[Row]
    new_elements: Mapping[str, Collection[str]]

    @cached_property
    def cells(self) -> set[Keys]:
        return {place.keys for row in self.rows for place in row.places}

    @cached_property
    def changed(self) -> list[Keys]:
        return [row.edit.keys for row in self.rows if "value" in row.edit.fields]

    @cached_property
    def stars(self) -> set[Keys]:
        return {
            keys[: at + 1] for keys in self.changed for at, key in enumerate(keys) if key == OTHERS
        }

    @cached_property
    def spans(self) -> dict[Keys, tuple[float, float]]:
        """The lowest and highest number that was given under each run of first keys."""
        numbers = defaultdict(list)
        for keys in self.changed:
            for axis, (dimension, key) in enumerate(
                zip(self.parameter.grid.by, keys, strict=False)
            ):
                if dimension.numeric and key != OTHERS:
                    numbers[keys[:axis]].append(float(key))
        return {keys: (min(each), max(each)) for keys, each in numbers.items()}

    @cached_property
    def in_bands(self) -> dict[Keys, set[int]]:
        """The positions of the ages that bands cover but do not set, under each run of first keys."""
        found: dict[Keys, set[int]] = defaultdict(set)
        for row in self.rows:
            for axis, ages in row.bands:
                for place in row.places:
                    found[place.keys[:axis]].update(ages)
        return dict(found)

    @cached_property
    def lists_old_names(self) -> set[str]:
        """The replaced dimensions for which its rows seem to list every name, and not just add some."""
        pairs = (
            pair
            for row in self.rows
            for pair in zip(self.parameter.grid.by, row.edit.keys, strict=False)
        )
        replaced = self.new_elements
        found = {
            each.name
            for each, key in pairs
            if each.name in replaced and key != OTHERS and key not in replaced[each.name]
        }
        return found | {
            each.name
            for each in self.parameter.grid.by
            if 2 * len(replaced.get(each.name, ())) > len(each)
        }

    def reasons(self, cell: Cell) -> Iterator[tuple[Reason, Dimension, str]]:
        keys, is_figure = cell.leaf.keys, self.parameter.unit_of(cell) not in SWITCHES
        for axis, dimension in enumerate(self.parameter.grid.by):
            key, new = (
                keys[axis] if axis < len(keys) else OTHERS,
                self.new_elements.get(dimension.name, ()),
            )
            if keys in self.cells:
                if (
                    dimension.name == "group"
                    and new
                    and key != OTHERS
                    and key not in new
                    and is_figure
                    and cell.value
                ):
                    yield "old_name", dimension, key
            elif (
                (ages := self.in_bands.get(keys[:axis]))
                and axis < len(keys)
                and not ages.isdisjoint(cell.leaf.positions[axis])
            ):
                yield "in_band", dimension, key
            elif key == OTHERS:
                stands_for = (
                    cell.leaf.positions[axis] if axis < len(keys) else range(len(dimension))
                )
                if new and any(dimension.names[at] in new for at in stands_for):
                    yield "all_others", dimension, key
            elif (*keys[:axis], OTHERS) in self.stars:
                yield "not_reached", dimension, key
            elif dimension.name in self.lists_old_names and key not in new and is_figure:
                yield "some_sheets", dimension, key
            elif (
                dimension.numeric
                and (span := self.spans.get(keys[:axis]))
                and span[0] < float(key) < span[1]
            ):
                yield "between", dimension, key


def what_was_kept(
    parameters: Mapping[str, Parameter],
    rows: Mapping[str, Sequence[Row]],
    new_elements: Mapping[str, Collection[str]],
    moved: Collection[Cell],
) -> tuple[list[Kept], list[str]]:
    """The cells, and a warning for each kind. `new_elements` has each dimension that was replaced."""
    kept: list[Kept] = []
    kinds: dict[tuple[Reason, Dimension], dict[str, dict[str, None]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for name, parameter in parameters.items():
        given = _Given(parameter, rows.get(name, ()), new_elements)
        for cell in (each for each in parameter.cells if each not in moved):
            for reason, dimension, key in islice(given.reasons(cell), 1):
                kept.append({"address": cell.address, "value": cell.value, "reason": reason})
                kinds[reason, dimension][name][key] = None
    return kept, [_warning(*kind, found, parameters, rows) for kind, found in kinds.items()]


def _warning(
    reason: Reason,
    dimension: Dimension,
    found: Mapping[str, Collection[str]],
    parameters: Mapping[str, Parameter],
    rows: Mapping[str, Sequence[Row]],
) -> str:
    kind, grids = dimension.name, listing(found)
    elements = dict.fromkeys(name for names in found.values() for name in names)
    names = listing(elements)
    match reason:
        case "some_sheets":
            sheets = dict.fromkeys(
                row.entry.sheet.name
                for name, own in rows.items()
                for row in own
                for each, key in zip(parameters[name].grid.by, row.edit.keys, strict=False)
                if each is dimension and key in elements
            )
            return (
                f"Some rows still name these, so each stays as a {kind}, with its old values in {grids}: {names}. "
                f"Give them rows there, or delete their rows in the sheet {listing(sheets)}."
            )
        case "old_name":
            return (
                f"These stay among the new groups, with their old values in {grids}: "
                f"{names}. Give new values, or delete their rows."
            )
        case "not_reached":
            return (
                f"A row for * does not reach these, which keep their old values in {grids}: "
                f"{names}. Give them rows of their own."
            )
        case "in_band":
            return (
                f"A band sets just its first age, so in {grids} these keep their old values: {names}. "
                f"Give a row for each, or to use just your own bands, set 'replace' to {kind}."
            )
        case "all_others":
            return f"In {grids}, a new {kind} with no row takes the entry for all others. Check it."
    mixed = (f"in '{name}', {len(keys)} of the {len(dimension)}" for name, keys in found.items())
    return (
        f"Between the rows that were given, some values by {kind} kept their old figures: {some_of(mixed)}. "
        f"To use just your own, set 'replace' to {kind}."
    )
