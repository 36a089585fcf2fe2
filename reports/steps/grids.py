"""A model's inputs with the cell that stands for each combination, so that each can have a box."""

import re
from typing import Annotated

from typing_extensions import TypedDict

from core.model.model import Model
from core.results import doc
from core.scenario.addresses import quoted
from core.scenario.cells import Cell, Parameter
from core.scenario.dimensions import Dimension
from core.scenario.units import PER_CENT, SHARES, is_per_cent, is_share
from reports.words.catalogue import say
from reports.words.labels import Labels, words
from reports.words.numbers import in_unit

A_SCALE = re.compile(
    rf"^({'|'.join(sorted((*SHARES, *PER_CENT), key=len, reverse=True))})", re.IGNORECASE
)


class GridCell(TypedDict):
    """One quantity, which may stand for many combinations."""

    address: Annotated[str, doc("As the scenario writes it.")]
    value: Annotated[float, doc("Its value.")]
    low: Annotated[float | None, doc("The low end of its range.")]
    high: Annotated[float | None, doc("The high end.")]
    percent: Annotated[bool, doc("Whether people read it times 100.")]
    unit: Annotated[str, doc("As they read it, such as `% a year`.")]
    source: Annotated[str | None, doc("Its own, or else its grid's.")]
    spread: Annotated[str, doc("How a PSA draws it, in words.")]


class InputGrid(TypedDict):
    """A parameter."""

    name: Annotated[str, doc("The start of its cells' addresses.")]
    label: Annotated[str, doc("Its name for people.")]
    description: Annotated[str | None, doc("More about it.")]
    by: Annotated[list[str], doc("Its dimensions, outermost first.")]
    together: Annotated[bool, doc("Whether an analysis can move it whole.")]
    set_by_variants: Annotated[bool, doc("Whether a variant of the scenario changes it.")]
    cells: Annotated[list[GridCell], doc("As the scenario writes them.")]
    shape: Annotated[list[int], doc("The length of each dimension; 1 where no cell differs.")]
    owners: Annotated[list[int], doc("For each combination in `shape`, its position in `cells`.")]


class GridElement(TypedDict):
    """An element of a dimension."""

    name: Annotated[str, doc("As a view has it.")]
    key: Annotated[str, doc("As an address has it.")]
    label: Annotated[str, doc("For people.")]


class GridDimension(TypedDict):
    """A dimension."""

    label: Annotated[str, doc("For people.")]
    elements: Annotated[list[GridElement], doc("In order.")]


def grid_of(label: Labels, parameter: Parameter) -> InputGrid:
    return {
        "name": parameter.name,
        "label": label.of("parameter", parameter.name),
        "description": parameter.record.description,
        "by": [each.name for each in parameter.grid.by],
        "together": parameter.together,
        "set_by_variants": _is_set_by_variants(label.model, parameter.name),
        "cells": [_cell(label.model, parameter, cell) for cell in parameter.cells],
        "shape": list(parameter.owners.shape),
        "owners": parameter.owners.ravel().tolist(),
    }


def dimension_of(label: Labels, dimension: Dimension) -> GridDimension:
    nouns = {
        "group": label.model.scenario.presentation.group_noun or say("nouns.groups"),
        "strategy": say("nouns.strategies"),
    }
    return {
        "label": words(nouns.get(dimension.name, dimension.name)),
        "elements": [
            {"name": name, "key": quoted(name), "label": label.of(dimension.name, name)}
            for name in dimension.names
        ],
    }


def _is_set_by_variants(model: Model, name: str) -> bool:
    patches = (each.patch.get("parameters") for each in model.scenario.variants.values())
    return any(isinstance(each, dict) and name in each for each in patches)


def _cell(model: Model, parameter: Parameter, cell: Cell) -> GridCell:
    unit = parameter.unit_of(cell) or ""
    percent = is_share(unit) and 0 <= cell.value <= 1
    return {
        "address": cell.address,
        "value": cell.value,
        "low": cell.written.low,
        "high": cell.written.high,
        "percent": percent,
        "unit": A_SCALE.sub("%", unit) if percent or is_per_cent(unit) else unit,
        "source": parameter.source_of(cell),
        "spread": _spread(model, cell, unit),
    }


def _spread(model: Model, cell: Cell, unit: str) -> str:
    if cell in model.inputs.sampled:
        return "From a sample"
    if cell.family is None or cell.is_fixed:
        return "Drawn with others" if cell.has_covariance else "Not drawn"
    family = words(cell.family if isinstance(cell.family, str) else cell.family.type)
    return f"{family}, standard error {in_unit(se, unit)}" if (se := cell.written.se) else family
