"""Notes that quote a study's own figures, and the caveats that take their place once it is edited."""

from collections.abc import Sequence
from typing import Any


def with_caveats(
    warnings: Sequence[str], origin: Any, document: Any
) -> tuple[list[str], list[str]]:
    """The warnings of an edited model, and the notes that were taken out of them."""
    caveats, own = _inside(document, "presentation", "study_notes"), _inside(origin, "notes")
    patches = [_inside(each, "patch") for each in _inside(origin, "variants").values()]
    instead: dict[str, Any] = {}
    for name in _inside(origin, "presentation", "study_notes"):
        # A variant that replaces a note has dealt with its fault, but may have a caveat of its own.
        texts = [(own.get(name), caveats.get(name)), *(_of_variant(each, name) for each in patches)]
        instead |= {text: caveat for text, caveat in texts if text and isinstance(text, str)}
    quotes = tuple(instead)
    left = (instead.get(each) if each.endswith(quotes) else each for each in warnings)
    return [each for each in left if each], [each for each in warnings if each.endswith(quotes)]


def _of_variant(patch: Any, name: str) -> tuple[Any, str]:
    """Its text for a note, and its caveat."""
    caveat = _inside(patch, "presentation", "study_notes").get(name)
    return _inside(patch, "notes").get(name), caveat if isinstance(caveat, str) else ""


def _inside(part: Any, *keys: str) -> dict[str, Any]:
    """An origin is not checked, so any part of it may be misshapen."""
    for key in keys:
        part = part.get(key) if isinstance(part, dict) else None
    return part if isinstance(part, dict) else {}
