"""Edit a scenario's grids in place, keeping the rest as it is written."""

from collections.abc import Iterator, Sequence
from typing import Any

from core.problems import listing
from core.scenario.dimensions import OTHERS, Dimension


def set_fields(
    parameters: Any, name: str, by: Sequence[Dimension], keys: Sequence[str], fields: dict[str, Any]
) -> None:
    """Give a cell new fields, making it if it is new. None removes a field."""
    holder, key = (parameters[name], "values") if by else (parameters, name)
    slot: Any = key
    for dimension, element in zip(by, keys, strict=False):
        level = (
            holder[slot]
            if isinstance(holder, list) or slot in holder
            else holder.setdefault(slot, {})
        )
        if not _is_level(level):
            level = holder[slot] = {OTHERS: level}
        position = dimension.find(element)
        same = (each for each in level if position is not None and dimension.find(each) == position)
        holder, slot = level, position if isinstance(level, list) else next(same, element)
    old = holder[slot] if isinstance(holder, list) else holder.get(slot)
    cell = (old if isinstance(old, dict) and "value" in old else {"value": old}) | fields
    cell = {field: value for field, value in cell.items() if value is not None}
    holder[slot] = cell["value"] if cell.keys() == {"value"} and not isinstance(old, dict) else cell


def replace_elements(document: Any, old: Dimension, new: Dimension) -> list[str]:
    """Drop what belongs to elements that are gone. Returns a warning for each grid whose `*` may
    now stand for new ones."""
    if old.name == "group":
        document["groups"] = {name: document.get("groups", {}).get(name, {}) for name in new.names}
    else:
        document["dimensions"][old.name] = list(new.elements)
    inherit = []
    for section in ("parameters", "formulas", "outcomes", "population"):
        for name, grid in _grids(section, document.get(section)):
            if old.name in grid["by"]:
                defaults: list[bool] = []
                grid["values"] = _pruned(
                    grid["values"], grid["by"].index(old.name), old, new, defaults
                )
                inherit += [name] * any(defaults)
    if not inherit or set(new.names) <= set(old.names):
        return []
    return [
        f"In {listing(inherit)}, a new {old.name} with no row takes the entry for all others. Check it."
    ]


def _is_level(entry: Any) -> bool:
    return isinstance(entry, list) or (isinstance(entry, dict) and "value" not in entry)


def _grids(name: str, part: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    if isinstance(part, dict) and isinstance(part.get("by"), list):
        yield name, part
    elif isinstance(part, dict):
        for key, inner in part.items():
            yield from _grids(name if key == "formula" else key, inner)


def _pruned(level: Any, depth: int, old: Dimension, new: Dimension, defaults: list[bool]) -> Any:
    if not _is_level(level):
        defaults.append(True)
        return level
    if depth and isinstance(level, list):
        return [_pruned(each, depth - 1, old, new, defaults) for each in level]
    if depth:
        return {key: _pruned(each, depth - 1, old, new, defaults) for key, each in level.items()}
    named = dict(zip(old.names, level, strict=True)) if isinstance(level, list) else level
    defaults.append(OTHERS in named)
    return {key: each for key, each in named.items() if key == OTHERS or new.find(key) is not None}
