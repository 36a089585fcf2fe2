"""Where formulas take a dimension's elements in turn, the place of a new one changes results."""

import json
import re
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from core.arrays import Floats
from core.model.model import Model
from core.problems import listing
from core.scenario.cells import Parameter

IN_ORDER = re.compile(r"\b(?:cascade|running_sum|running_product)\(")


def order_that_counts(
    before: Model, after: Model, new_elements: Mapping[str, Collection[str]]
) -> Iterator[str]:
    formulas = [after.document.get(key) for key in ("formulas", "outcomes")]
    texts = re.findall(r'"(?:[^"\\]|\\.)*"', json.dumps(formulas, ensure_ascii=False))
    for kind, new in new_elements.items():
        old, now = before.dimensions[kind], after.dimensions[kind]
        is_run_along = any(
            IN_ORDER.search(text) and re.search(rf", *{kind}\b", text) for text in texts
        )
        if not new or not is_run_along or now.numeric:
            continue
        place = "comes after the old ones"
        if len(new) == 1 and len(now) == len(old):
            at = now.names.index(next(iter(new)))
            if _is_renamed(before, after, kind, at):
                continue
            place = f"takes the place of '{old.names[at]}'"
        yield (
            f"The formulas take each {kind} in turn, so their order can change results, and the new "
            f"{listing(new)} {place}. To rename a {kind}, keep its name and fill in "
            f"'label of {kind}: NAME' on the sheet 'About'."
        )


def _is_renamed(before: Model, after: Model, kind: str, position: int) -> bool:
    """Whether the element there has all the values of the one that was."""

    def values(parameter: Parameter) -> Floats:
        axis = [each.name for each in parameter.grid.by].index(kind)
        of_cells = np.array([cell.value for cell in parameter.cells])
        # An axis along which no cells differ has length 1.
        return np.asarray(of_cells[parameter.owners.take(position, axis, mode="clip")])

    return all(
        np.array_equal(values(each), values(after.inputs.parameters[name]))
        for name, each in before.inputs.parameters.items()
        if before.dimensions[kind] in each.grid.by
    )
