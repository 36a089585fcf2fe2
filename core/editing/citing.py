"""A source belongs to the value that it came with, and not to a later one."""

from collections.abc import Iterable, Iterator
from typing import Any

from core.editing.differences import Difference
from core.scenario.cells import Cell


def with_old_sources(found: Iterable[Difference]) -> set[Cell]:
    """Cells with a new value and the source of the old one."""

    def old_source(each: Difference) -> str | None:
        if each.old:
            return each.old.source
        return each.earlier.record.source if each.earlier else None

    changed = (each for each in found if each.is_in_value and each.new.source)
    return {each.new.cell for each in changed if each.new.source == old_source(each)}


def entered_sources(document: Any, origin: Any) -> dict[str, set[str]]:
    """By parameter, those given since the origin. Against that alone, they would pass for new."""
    old = origin.get("parameters")
    if origin is document or not isinstance(old, dict):
        return {}
    return {
        name: set(_sources(written)).difference(_sources(old.get(name)))
        for name, written in document.get("parameters", {}).items()
    }


def _sources(part: Any) -> Iterator[str]:
    if isinstance(part, dict) and isinstance(part.get("source"), str):
        yield part["source"]
    if isinstance(part, dict | list):
        for each in part.values() if isinstance(part, dict) else part:
            yield from _sources(each)
