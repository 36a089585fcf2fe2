"""JSON Merge Patch (RFC 7386), a scenario's own named patches, and the list of what one altered."""

from collections.abc import Iterator, Sequence
from typing import Any

from core.problems import Problem, pointer, refuse, unknown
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


def with_variants(document: Any, names: Sequence[str], at: str = "/variants") -> Any:
    """The document with these of its variants applied in order. `at` is where they were named."""
    offered = document.get("variants") if isinstance(document, dict) else None
    offered = offered if isinstance(offered, dict) else {}
    refuse(
        Problem(f"{at}/{index}", unknown("variant", name, offered))
        for index, name in enumerate(names)
        if name not in offered
    )
    for name in names:
        # A misshapen variant is left for the compiler to report.
        if isinstance(variant := offered[name], dict) and isinstance(variant.get("patch"), dict):
            document = merge_patch(document, variant["patch"])
    return document


def edited(document: Any, variants: Sequence[str], patch: Any) -> Any:
    """As a job has it: the variants first, and then the patch if there is one."""
    return merge_patch(with_variants(document, variants), patch or {})
