"""Make variants a part of a scenario, so that it can be saved as it was seen."""

from collections.abc import Collection, Sequence
from typing import Any

from core.editing.clashes import clashes
from core.editing.patching import merge_patch


def built_in(document: Any, stored: Any, names: Sequence[str]) -> Any:
    """`document` is `stored` with these variants. They, and their rivals, are no longer offered."""
    offered = stored.get("variants", {})
    names = [name for name in names if name in offered]
    if not names:
        return document
    shown = document.get("presentation", {})
    answered = {
        question: [*answers.values()]
        for question, answers in shown.get("choices", {}).items()
        if any(set(each.get("variants", ())) & set(names) for each in answers.values())
    }
    gone = {*names, *_rivals(offered, names)}
    gone |= {
        name
        for answers in answered.values()
        for each in answers
        for name in each.get("variants", ())
    }
    view = {
        kind: each[kind]
        for answers in answered.values()
        for each in answers
        if each.get("variants") and set(each["variants"]) <= set(names)
        for kind in ("group", "strategy")
        if each.get(kind)
    }
    labels = {
        offered[name].get("label") or name.replace("_", " "): offered[name].get("description") or ""
        for name in names
    }
    patch = {
        "title": f"{document['title']} [{', '.join(labels)}]",
        "variants": dict.fromkeys(gone),
        "presentation": view
        | {"built_in": labels}
        | _without(shown, gone, answered)
        | _mended(shown, [offered[name] for name in names]),
    }
    # The scenario's own question was about another strategy.
    return merge_patch(document, patch | ({"question": None} if "strategy" in view else {}))


def _mended(shown: dict[str, Any], variants: Sequence[Any]) -> dict[str, Any]:
    """A variant that replaces a note has dealt with its fault, so the caveat for it goes too."""
    caveats: dict[str, str] = {}
    for patch in (each.get("patch", {}) for each in variants):
        own = (patch.get("presentation") or {}).get("study_notes") or {}
        replaced = (
            name for name in patch.get("notes") or () if name in shown.get("study_notes", ())
        )
        caveats |= {name: own.get(name) or "" for name in replaced}
    return {"study_notes": caveats}


def _rivals(offered: dict[str, Any], names: Collection[str]) -> set[str]:
    pairs = clashes({name: each.get("patch", {}) for name, each in offered.items()})
    return {each for *pair, _ in pairs if set(pair) & set(names) for each in map(str, pair)}


def _without(shown: dict[str, Any], gone: set[str], answered: Collection[str]) -> dict[str, Any]:
    """The patch that takes out each answer and panel that needs one of these variants."""

    def needing(parts: dict[str, Any]) -> dict[str, None]:
        return {name: None for name, each in parts.items() if gone & set(each.get("variants", ()))}

    return {
        "choices": {
            question: None if question in answered else needing(answers)
            for question, answers in shown.get("choices", {}).items()
        },
        "tabs": {
            title: {"panels": needing(tab.get("panels", {}))}
            for title, tab in shown.get("tabs", {}).items()
        },
    }
