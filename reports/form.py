"""A model's inputs laid out for editing, and the choices that come before them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.model.model import Model
from core.results import doc
from core.scenario.cells import Cell, Parameter
from core.scenario.presentation import Option, Section
from reports.wording import Labels, is_percent


class FormCell(TypedDict):
    """One editable number."""

    address: Annotated[str, doc("Its key in a job's `values`.")]
    pointer: Annotated[str, doc("Where errors about it point.")]
    label: Annotated[str, doc("Its name in full.")]
    value: Annotated[float, doc("Its value.")]
    range: Annotated[list[float] | None, doc("Low and high.")]
    baseline: Annotated[bool, doc("Whether it belongs to a calibrated baseline.")]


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
    """What the web pages need to let someone choose and adjust."""

    title: Annotated[str, doc("The scenario's.")]
    description: Annotated[str | None, doc("The scenario's.")]
    choices: Annotated[dict[str, dict[str, Option]], doc("Question to its answers.")]
    variants: Annotated[dict[str, str], doc("Name to label, for those that no choice applies.")]
    sections: Annotated[dict[str, list[FormInput]], doc("By title.")]
    names: Annotated[dict[str, dict[str, str]], doc("For options: kind to name to label.")]
    uncertain: Annotated[bool, doc("Whether a PSA has anything to draw.")]


def in_baseline(model: Model, cell: Cell) -> bool:
    baselines, by = (
        model.scenario.presentation.baselines,
        model.inputs.parameters[cell.parameter].grid.by,
    )
    own = (
        positions
        for each, positions in zip(by, cell.leaf.positions, strict=False)
        if each.name == "strategy"
    )
    return any(model.strategies[at] in baselines for at in next(own, range(len(model.strategies))))


def form_of(model: Model, view: Mapping[str, Any]) -> dict[str, Any]:
    scenario, label, parameters = model.scenario, Labels(model), model.inputs.parameters
    shown = scenario.presentation
    choices = dict(shown.choices)
    if not choices and 1 < len(model.groups) <= 100:
        groups = sorted(model.groups, key=lambda each: each != "overall")
        choices["Report on"] = {label.of("group", each): Option(group=each) for each in groups}
    chosen = {
        name
        for options in choices.values()
        for option in options.values()
        for name in option.variants
    }
    placed = {name for section in shown.sections.values() for name in section.parameters}
    others = Section(parameters=[name for name in parameters if name not in placed])
    sections = {**shown.sections, "Other inputs" if shown.sections else "Inputs": others}
    # With a group chosen, other groups' own cells are left out, if the scenario has choices of its own.
    focus = {"group": [view["group"]]} if shown.choices and view.get("group") else {}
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
        "variants": {
            name: label.of("variant", name) for name in scenario.variants if name not in chosen
        },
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


def _input(label: Labels, parameter: Parameter, only: Mapping[str, list[str]]) -> dict[str, Any]:
    by = parameter.grid.by
    across = len(by) > 1 and len(by[-1]) <= 12
    rows: dict[tuple[str, ...], dict[str, Cell]] = {}
    for cell in _wanted(parameter, only):
        keys = cell.leaf.keys
        in_column = across and len(keys) == len(by)
        rows.setdefault(keys[:-1] if in_column else keys, {})[keys[-1] if in_column else ""] = cell
    columns = list(dict.fromkeys(key for row in rows.values() for key in row if key))

    def name(depth: int, key: str) -> str:
        return f"any other {by[depth].name}" if key == "*" else label.of(by[depth].name, key)

    def field(cell: Cell) -> FormCell:
        return {
            "address": cell.address,
            "pointer": cell.leaf.pointer,
            "label": label.cell(cell),
            "value": cell.value,
            "range": cell.range and list(cell.range),
            "baseline": in_baseline(label.model, cell),
        }

    return {
        "label": label.of("parameter", parameter.name),
        "unit": parameter.record.unit,
        "source": parameter.record.source,
        "percent": is_percent(parameter.record.unit),
        "columns": [name(len(by) - 1, key) for key in columns],
        "rows": [
            {
                "label": ", ".join(
                    name(depth, key)
                    for depth, key in enumerate(keys)
                    if len(next(iter(row.values())).leaf.positions[depth]) < len(by[depth])
                ),
                "cells": [field(row[""])]
                if "" in row
                else [field(row[key]) if key in row else None for key in columns],
            }
            for keys, row in rows.items()
        ],
    }


def _wanted(parameter: Parameter, only: Mapping[str, list[str]]) -> Iterator[Cell]:
    for cell in parameter.cells:
        levels = zip(parameter.grid.by, cell.leaf.positions, strict=False)
        if all(
            each.name not in only or any(each.names[at] in only[each.name] for at in positions)
            for each, positions in levels
        ):
            yield cell
