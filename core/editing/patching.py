"""JSON Merge Patch (RFC 7386), and the list of what one altered."""

from collections.abc import Iterable, Iterator
from itertools import chain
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


def changes(
    old: Any, new: Any, at: str = "", whole: tuple[str, ...] = ("/samples/",)
) -> Iterator[Change]:
    """Each value that differs. What was added has no `old`, and what was removed no `new`.

    A list whose pointer starts with one of `whole` is one value.
    """
    if old is new or old == new:
        return
    if isinstance(old, int | float) and isinstance(new, dict) and "value" in new:
        old = {"value": old}  # a bare number is short for such a cell
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from changes(old.get(key), new.get(key), at + pointer(key), whole)
    elif (
        isinstance(old, list)
        and isinstance(new, list)
        and len(old) == len(new)
        and not at.startswith(whole)
    ):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from changes(*pair, at + pointer(index), whole)
    else:
        yield {"pointer": at, "old": old, "new": new}


def difference(old: Any, new: Any) -> Any:
    """The merge patch that turns one into the other. A list that changed is given whole."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    changed = (key for key in old | new if old.get(key) is not new.get(key))
    return {
        key: difference(old.get(key), new.get(key))
        for key in changed
        if old.get(key) != new.get(key)
    }


def one_after_another(*steps: Iterable[Change]) -> list[Change]:
    """A value that two steps alter is listed once."""
    found: dict[str, Change] = {}
    for change in chain(*steps):
        first = found.get(change["pointer"], change)
        found[change["pointer"]] = {**change, "old": first["old"]}
    return [change for change in found.values() if change["old"] != change["new"]]
