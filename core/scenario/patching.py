"""JSON Merge Patch (RFC 7386), and the list of what a patch altered."""

from collections.abc import Iterator
from typing import Any

from core.problems import pointer
from core.results import Change


def merge_patch(target: Any, patch: Any) -> Any:
    """`target` with `patch` applied. Neither is altered; the result shares parts with both."""
    if not isinstance(patch, dict):
        return patch
    merged = dict(target) if isinstance(target, dict) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge_patch(merged.get(key), value)
    return merged


def changes(old: Any, new: Any, at: str = "") -> Iterator[Change]:
    """Each value that differs. What was added has no `old`, and what was removed no `new`."""
    if old is new or old == new:
        return
    if isinstance(old, int | float) and isinstance(new, dict) and "value" in new:
        old = {"value": old}  # a bare number is short for such a cell
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from changes(old.get(key), new.get(key), at + pointer(key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from changes(*pair, at + pointer(index))
    else:
        yield {"pointer": at, "old": old, "new": new}


def then(first: Any, second: Any) -> Any:
    """One patch that does both, where the second removes nothing."""
    if not (isinstance(first, dict) and isinstance(second, dict)):
        return second
    return first | {key: then(first.get(key), value) for key, value in second.items()}
