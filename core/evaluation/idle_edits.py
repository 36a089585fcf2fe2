"""Edits that change no outcome, found by running the model with each one undone."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from core.editing.differences import Difference
from core.evaluation.what_if import WhatIf
from core.formulas.graph import Node
from core.model.model import Model
from core.problems import did_you_mean, listing
from core.scenario.cells import Cell
from core.scenario.dimensions import Dimension

MOST_TRIALS, MOST_NUMBERS = 200, 5_000_000

Trials = dict[str, dict[Cell, float]]
"""Each sets some cells to other values."""


def idle_edits(
    model: Model, found: Sequence[Difference], old: Mapping[str, Dimension], options: Any = None
) -> Iterator[str]:
    """`old` are the dimensions before the edit, and `options` those of the job's analysis."""
    read_elsewhere = _read_elsewhere(model, options)
    found = [
        each
        for each in found
        if each.is_in_value
        and each.new.parameter.name not in read_elsewhere
        and each.new.cell not in model.horizon_cells
    ]
    undone = [(each.new.cell, each.old.value) for each in found if each.old]
    trials: Trials = defaultdict(dict)
    # The shares of a Dirichlet's row move together, so they are undone together.
    rows = {cell: at for at, row in enumerate(model.inputs.wholes) for cell in row.whole}
    first: dict[object, str] = {}
    for cell, value in undone:
        name = first.setdefault(rows.get(cell, cell), cell.address)
        trials[name if len(undone) <= MOST_TRIALS else cell.parameter][cell] = value
    idle = dict.fromkeys(_idle(model, trials))
    # A life table is given whole, though the model may not reach all its ages.
    moving = {
        cell.parameter for name, cells in trials.items() if name not in idle for cell in cells
    }
    tables = {
        name
        for name in moving
        if any(each.numeric for each in model.inputs.parameters[name].grid.by)
    }
    if names := listing(name for name in idle if next(iter(trials[name])).parameter not in tables):
        yield f"The edit to {names} moves no outcome: as the model stands, no result rests on it."
    if names := listing(_idle(model, _new_elements(found, old))):
        yield f"The new {names} moves no outcome, whatever its figures. Check every input that varies by it."


def unused_additions(model: Model, earlier: Any, options: Any = None) -> Iterator[str]:
    """A patch with a slip in a name adds a parameter, and leaves the one that was meant."""
    known = earlier.get("parameters") if isinstance(earlier, dict) else None
    if not isinstance(known, dict):
        return
    added = [name for name in model.inputs.parameters if name not in known]
    used = model.parameters_used | _read_elsewhere(model, options) if added else set()
    if unused := [name for name in added if name not in used and not _sets_horizon(model, name)]:
        yield f"The parameter {listing(unused)} is added, but nothing uses it.{did_you_mean(unused[0], known)}"


def _sets_horizon(model: Model, name: str) -> bool:
    return any(cell.parameter == name for cell in model.horizon_cells)


def _read_elsewhere(model: Model, options: Any) -> set[str]:
    """The parameters behind thresholds and the formulas in an analysis's options."""
    words = re.findall(r"\w+", json.dumps([options, model.scenario.analyses], ensure_ascii=False))
    nodes = (node for word in set(words) if isinstance(node := model.scope.names.get(word), Node))
    return model.parameters_behind(nodes).union(
        *(each.threshold_uses for each in model.comparisons.values())
    )


def _new_elements(found: Sequence[Difference], old: Mapping[str, Dimension]) -> Trials:
    trials: Trials = defaultdict(dict)
    named = {name for name, each in old.items() if not (each.built_in or each.numeric)}
    for each in found if named else ():
        for dimension, key in zip(
            each.new.parameter.grid.by, each.new.cell.leaf.keys, strict=False
        ):
            if dimension.name in named and key != "*" and old[dimension.name].find(key) is None:
                trials[f"{dimension.name} {key}"][each.new.cell] = each.new.value / 2
    return trials


def _idle(model: Model, trials: Trials) -> list[str]:
    """Two edits can hide each other, as two zeros in a product do. So the idle are tried together too."""
    idle = _unmoved(model, trials) if 0 < len(trials) <= MOST_TRIALS else []
    together = {cell: value for name in idle for cell, value in trials[name].items()}
    return idle if len(idle) < 2 or _unmoved(model, {"": together}) else []


def _unmoved(model: Model, trials: Trials) -> list[str]:
    rows = {
        cell: row
        for row, cell in enumerate({cell: None for each in trials.values() for cell in each})
    }
    points = len(trials) + 1
    if points * (len(rows) + model.outcome_size) > MOST_NUMBERS:
        return []
    what_if = WhatIf(model, list(rows))
    if what_if.outcomes.evaluator.effort.work(points) > model.limits.max_preview_work:
        return []
    values = what_if.base_values(points)
    for point, settings in enumerate(trials.values(), start=1):
        values[[rows[cell] for cell in settings], point] = list(settings.values())
    with np.errstate(all="ignore"):
        outcomes = what_if.evaluate(values)
        moved = outcomes.invalid | outcomes.invalid[0]
        for array in outcomes.arrays:
            same = np.isclose(array, array[..., :1], rtol=1e-13, atol=0)
            moved = moved | ~same.reshape(-1, array.shape[-1]).all(axis=0)
    return [name for name, has_moved in zip(trials, moved[1:], strict=True) if not has_moved]
