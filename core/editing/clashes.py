"""Variants that exclude each other, as they set one thing in different ways."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from core.editing.history import is_wording
from core.problems import pointer

Path = tuple[str, ...]


def clashes(patches: Mapping[str, Any]) -> Iterator[tuple[str, str, Path]]:
    """Each such pair of names, in the order given, with a place that both set."""
    for (one, ours), (other, theirs) in combinations(patches.items(), 2):
        if place := next(_set_by_both(ours, theirs, ()), None):
            yield one, other, place


def _set_by_both(ours: Any, theirs: Any, path: Path) -> Iterator[Path]:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in (each for each in ours if each in theirs):
            yield from _set_by_both(ours[key], theirs[key], (*path, key))
    elif ours != theirs and not is_wording({"pointer": pointer(*path), "old": ours, "new": theirs}):
        yield path
