"""Give cells new values by their address, as a merge patch."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from core.problems import ProblemReport, listing, pointer, refuse
from core.scenario.cells import Cell
from core.scenario.inputs import Inputs


def values_patch(document: Any, inputs: Inputs, values: Mapping[str, float]) -> dict[str, Any]:
    """The merge patch for a job's `values`. `inputs` are the document's."""
    report, cells = ProblemReport(), []
    for text in values:
        with report.gathering():
            cells.append(inputs.find_cell(text, pointer("values", text)))
    refuse(report.problems)
    numbers = list(values.values())
    fixed = [
        cell for cell, value in zip(cells, numbers, strict=True) if cell.has_no_spread_at(value)
    ]
    patch = patch_for(document, cells, numbers, fixed)
    if fixed:
        names = listing(cell.address for cell in fixed)
        patch["notes"] = {
            "no_longer_drawn": f"A PSA no longer draws {names}: at that value there can be no spread."
        }
    return patch


def patch_for(
    document: Any, cells: Sequence[Cell], values: Sequence[float], fixed: Collection[Cell] = ()
) -> dict[str, Any]:
    """The merge patch that gives cells new values, and stops those in `fixed` being drawn."""
    parameters = dict(document["parameters"])
    for cell, value in zip(cells, values, strict=True):
        keys = [key.replace("~1", "/").replace("~0", "~") for key in cell.leaf.pointer.split("/")]
        fields = {"value": float(value)} | ({"distribution": "fixed"} if cell in fixed else {})
        parameters = _with_fields(parameters, keys[2:], fields)
    return {"parameters": _difference(document["parameters"], parameters)}


def _with_fields(written: Any, keys: Sequence[str], fields: dict[str, Any]) -> Any:
    if not keys:
        return written | fields if isinstance(written, dict) else fields["value"]
    key = int(keys[0]) if isinstance(written, list) else keys[0]
    changed = written.copy()
    changed[key] = _with_fields(written[key], keys[1:], fields)
    return changed


def _difference(old: Any, new: Any) -> Any:
    """A merge patch cannot reach into a list, so a list that changed is given whole."""
    if not isinstance(old, dict):
        return new
    return {key: _difference(old.get(key), new[key]) for key in new if new[key] is not old.get(key)}
