"""Variants that exclude each other, as they set one thing in different ways."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from core.editing.history import is_wording
from core.problems import pointer
from core.scenario.presentation import Presentation

Path = tuple[str, ...]


def clashes(patches: Mapping[str, Any]) -> Iterator[tuple[str, str, Path]]:
    """Each such pair of names, in the order given, with a place that both set."""
    for (one, ours), (other, theirs) in combinations(patches.items(), 2):
        if place := next(_set_by_both(ours, theirs, ()), None):
            yield one, other, place


def other_answers(
    names: Sequence[str], presentation: Presentation
) -> Iterator[tuple[str, str, str]]:
    """Each pair that one question offers, but in no answer together; with that question."""
    for question, answers in presentation.choices.items():
        sets = [set(each.variants) for each in answers.values()]
        offered = (name for name in dict.fromkeys(names) if any(name in each for each in sets))
        for one, other in combinations(offered, 2):
            if not any({one, other} <= each for each in sets):
                yield one, other, question


def _set_by_both(ours: Any, theirs: Any, path: Path) -> Iterator[Path]:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in (each for each in ours if each in theirs):
            yield from _set_by_both(ours[key], theirs[key], (*path, key))
    elif ours != theirs and not is_wording({"pointer": pointer(*path), "old": ours, "new": theirs}):
        yield path
