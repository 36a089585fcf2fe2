"""When a dimension loses elements, what the grids held for them goes too."""

from collections.abc import Callable, Collection
from typing import Any

from core.scenario.dimensions import OTHERS, Dimension

HOLD_GRIDS = ("parameters", "formulas", "outcomes", "population")


def with_elements(document: Any, old: Dimension, new: Dimension) -> Any:
    if old.name == "group":
        groups = {name: document.get("groups", {}).get(name, {}) for name in new.names}
        document = document | {"groups": groups}
    else:
        document = document | {
            "dimensions": document["dimensions"] | {old.name: list(new.elements)}
        }

    def kept(level: Any) -> Any:
        named = dict(zip(old.names, level, strict=True)) if isinstance(level, list) else level
        if new.names == old.names:
            return level
        return {
            key: each for key, each in named.items() if key == OTHERS or new.find(key) is not None
        }

    return _with_levels(document, old.name, kept)


def without_entries(document: Any, dimension: str, gone: Collection[str]) -> Any:
    """Lists stay as they are, since they go by position."""

    def kept(level: Any) -> Any:
        return (
            level
            if isinstance(level, list)
            else {key: each for key, each in level.items() if key not in gone}
        )

    return _with_levels(document, dimension, kept)


def _with_levels(document: Any, dimension: str, change: Callable[[Any], Any]) -> Any:
    """With every level of that dimension changed, in every grid."""

    def levels(entry: Any, depth: int) -> Any:
        if not isinstance(entry, list | dict) or (isinstance(entry, dict) and "value" in entry):
            return entry
        if not depth:
            return change(entry)
        if isinstance(entry, list):
            return [levels(each, depth - 1) for each in entry]
        return {key: levels(each, depth - 1) for key, each in entry.items()}

    def grids(part: Any) -> Any:
        if not isinstance(part, dict):
            return part
        if not isinstance(by := part.get("by"), list) or "values" not in part:
            return {key: grids(each) for key, each in part.items()}
        if dimension not in by:
            return part
        part = part | {"values": levels(part["values"], by.index(dimension))}
        family = part.get("distribution")
        if isinstance(family, dict) and "size" in family and family.get("over") != dimension:
            size, others = family["size"], [name for name in by if name != family.get("over")]
            is_grid = isinstance(size, dict) and size.keys() == {"by", "values"}
            size = grids(size) if is_grid else levels(size, others.index(dimension))
            part["distribution"] = family | {"size": size}
        return part

    return document | {key: grids(document[key]) for key in HOLD_GRIDS if key in document}
