"""A model's inputs laid out for editing, and the choices that come before them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.model.model import Model
from core.problems import pointer
from core.results import doc
from core.scenario.addresses import address
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import Dimension
from core.scenario.levels import Entry, Leaf, Level
from core.scenario.presentation import Option, Section
from core.scenario.units import is_share
from reports.choices import choices_of, other_variants
from reports.words.labels import Labels


class FormCell(TypedDict):
    """One editable number."""

    address: Annotated[str, doc("Its key in a job's `values`.")]
    pointer: Annotated[str, doc("Where errors about it point.")]
    label: Annotated[str, doc("Its name in full.")]
    value: Annotated[float, doc("Its value.")]
    range: Annotated[list[float] | None, doc("Low and high.")]
    baseline: Annotated[bool, doc("Whether it belongs to a calibrated baseline.")]
    follows: Annotated[
        str | None, doc("The address of the cell whose value it has until it is set.")
    ]


class FormRow(TypedDict):
    """A row of a grid."""

    label: Annotated[str, doc("Its elements.")]
    cells: Annotated[list[FormCell | None], doc("One for each column, or one for them all.")]


class FormInput(TypedDict):
    """A parameter as a table."""

    label: Annotated[str, doc("Its name for people.")]
    unit: Annotated[str | None, doc("Its unit.")]
    source: Annotated[str | None, doc("Where it comes from.")]
    percent: Annotated[bool, doc("Whether to show it times 100.")]
    columns: Annotated[list[str], doc("The elements of its last dimension.")]
    rows: Annotated[list[FormRow], doc("Its rows.")]


class Form(TypedDict):
    """A model's choices, and its inputs as tables with a box for each cell as it is written."""

    title: Annotated[str, doc("The scenario's.")]
    description: Annotated[str | None, doc("The scenario's.")]
    choices: Annotated[dict[str, dict[str, Option]], doc("Question to its answers.")]
    variants: Annotated[dict[str, str], doc("Name to label, for those that no choice applies.")]
    sections: Annotated[dict[str, list[FormInput]], doc("By title.")]
    names: Annotated[dict[str, dict[str, str]], doc("For options: kind to name to label.")]
    uncertain: Annotated[bool, doc("Whether a PSA has anything to draw.")]


def in_baseline(model: Model, cell: Cell) -> bool:
    return _is_of_a_baseline(
        model, model.inputs.parameters[cell.parameter].grid.by, cell.leaf.positions
    )


def _is_of_a_baseline(
    model: Model, by: Sequence[Dimension], positions: Sequence[Sequence[int]]
) -> bool:
    own = (some for each, some in zip(by, positions, strict=False) if each.name == "strategy")
    baselines = model.scenario.presentation.baselines
    return any(model.strategies[at] in baselines for at in next(own, range(len(model.strategies))))


def form_of(model: Model, view: Mapping[str, Any]) -> dict[str, Any]:
    scenario, label, parameters = model.scenario, Labels(model), model.inputs.parameters
    shown = scenario.presentation
    choices = choices_of(model)
    placed = {name for section in shown.sections.values() for name in section.parameters}
    others = Section(parameters=[name for name in parameters if name not in placed])
    sections = {**shown.sections, "Other inputs" if shown.sections else "Inputs": others}
    # With a group chosen, other groups' own cells are left out, if the scenario asks for one itself.
    asks_group = any(each.group for options in shown.choices.values() for each in options.values())
    focus = {"group": [view["group"]]} if asks_group and view.get("group") else {}
    if view.get("strategy"):  # just the two that are compared
        comparison = model.comparisons.get(view.get("comparison") or "")
        comparator = comparison.comparator if comparison else model.comparator
        focus["strategy"] = [model.strategies[comparator], view["strategy"]]
    kinds = {
        "strategy": model.strategies,
        "group": model.groups,
        "outcome": model.outcomes,
        "comparison": model.comparisons,
        "variant": scenario.variants,
        "parameter": model.inputs.cells,
    }
    return {
        "title": scenario.title,
        "description": scenario.description,
        "choices": {
            question: {answer: option.model_dump() for answer, option in options.items()}
            for question, options in choices.items()
        },
        "variants": other_variants(model, choices),
        "sections": {
            title: [
                _input(label, parameters[name], focus | section.only)
                for name in section.parameters
                if name in parameters
            ]
            for title, section in sections.items()
            if section.parameters
        },
        "names": {
            kind: {name: label.of(kind, name) for name in names} for kind, names in kinds.items()
        },
        "uncertain": bool(model.inputs.uncertain),
    }


@dataclass(frozen=True)
class _Box:
    """A cell, or the part of one that a strategy takes from the strategy that it is like."""

    cell: Cell
    keys: tuple[str, ...]
    positions: tuple[Sequence[int], ...]


def _input(label: Labels, parameter: Parameter, only: Mapping[str, list[str]]) -> dict[str, Any]:
    by = parameter.grid.by
    across = len(by) > 1 and len(by[-1]) <= 12
    rows: dict[tuple[str, ...], dict[str, _Box]] = {}
    for box in _boxes(parameter, across):
        if _is_wanted(box, by, only):
            in_column = across and len(box.keys) == len(by)
            rows.setdefault(box.keys[:-1] if in_column else box.keys, {})[
                box.keys[-1] if in_column else ""
            ] = box
    columns = list(dict.fromkeys(key for row in rows.values() for key in row if key))

    def name(depth: int, key: str) -> str:
        return f"any other {by[depth].name}" if key == "*" else label.of(by[depth].name, key)

    def field(box: _Box) -> FormCell:
        cell, is_own = box.cell, box.keys == box.cell.leaf.keys
        return {
            "address": address(parameter.name, box.keys),
            "pointer": cell.leaf.pointer
            if is_own
            else parameter.grid.top.pointer + pointer(*box.keys),
            "label": label.part(parameter, box.keys),
            "value": cell.value,
            "range": cell.range and list(cell.range),
            "baseline": _is_of_a_baseline(label.model, by, box.positions),
            "follows": None if is_own else cell.address,
        }

    return {
        "label": label.of("parameter", parameter.name),
        "unit": parameter.record.unit,
        "source": parameter.record.source,
        "percent": is_share(parameter.record.unit),
        "columns": [name(len(by) - 1, key) for key in columns],
        "rows": [
            {
                "label": ", ".join(
                    name(depth, key)
                    for depth, key in enumerate(keys)
                    if len(next(iter(row.values())).positions[depth])
                    < len(by[depth]) - len(by[depth].like) * (key == "*")
                ),
                "cells": [field(row[""])]
                if "" in row
                else [field(row[key]) if key in row else None for key in columns],
            }
            for keys, row in rows.items()
        ],
    }


def _boxes(parameter: Parameter, across: bool) -> list[_Box]:
    """A strategy that is like another gets boxes of its own, after those that it takes its figures from."""
    by = parameter.grid.by
    boxes = [_Box(cell, cell.leaf.keys, cell.leaf.positions) for cell in parameter.cells]
    axis = next((at for at, each in enumerate(by) if each.like), None)
    if axis is None:
        return boxes
    cells = {id(cell.leaf): cell for cell in parameter.cells}

    def walk(
        entry: Entry | None,
        follower: int,
        keys: tuple[str, ...],
        positions: tuple[Sequence[int], ...],
    ) -> Iterator[_Box]:
        depth = len(keys)
        if entry is None:
            return
        if (
            isinstance(entry, Leaf)
            and depth > axis
            and (depth == len(by) or entry.keys == keys or not across)
        ):
            yield _Box(cells[id(entry)], keys, positions)
            return
        dimension = by[depth]
        level = entry if isinstance(entry, Level) else Level(dimension, "", {}, entry)
        named = (
            [follower]
            if depth == axis
            else range(len(dimension))
            if across and depth == len(by) - 1
            else level.named
        )
        for at in named:
            yield from walk(
                level.at(at), follower, (*keys, dimension.names[at]), (*positions, [at])
            )
        if named is level.named and level.unnamed:
            yield from walk(level.others, follower, (*keys, "*"), (*positions, level.unnamed))

    written = {box.keys for box in boxes}
    followed = (box for each in by[axis].like for box in walk(parameter.grid.top, each, (), ()))
    boxes += (box for box in followed if box.keys not in written)
    order: dict[tuple[str, ...], int] = {}

    def block(box: _Box) -> int:
        return order.setdefault((*box.keys, *["*"] * axis)[:axis], len(order))

    return sorted(boxes, key=block)


def _is_wanted(box: _Box, by: Sequence[Dimension], only: Mapping[str, list[str]]) -> bool:
    return all(
        each.name not in only or any(each.names[at] in only[each.name] for at in positions)
        for each, positions in zip(by, box.positions, strict=False)
    )
