"""When names are replaced, what else in a scenario named the old ones."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from core.editing.scenario_patches import with_variants
from core.limits import Limits
from core.model.cache import compiled
from core.problems import InvalidInput, Problem, listing
from core.revisions import texts_in

Gone = Mapping[str, Collection[str]]
"""By dimension."""


def without_what_names(
    gone: Gone, document: Any, earlier: Any, limits: Limits, warnings: list[str]
) -> Any:
    """Variants, choices and default options that could no longer be used. The parent keeps them."""
    names = {name for each in gone.values() for name in each}
    if not names:
        return document
    broken = [
        name
        for name, variant in document.get("variants", {}).items()
        if _mentions(variant["patch"], names | gone.keys())
        if _runs(earlier, name, limits) and not _runs(document, name, limits)
    ]
    if broken:
        kept = {name: each for name, each in document["variants"].items() if name not in broken}
        document = document | {"variants": kept}
        warnings.append(
            f"These variants were written for the old names, and are left out: {listing(broken)}."
        )
    if options := list(_options_naming(document, names)):
        analyses = {
            kind: {name: each for name, each in own.items() if (kind, name) not in options}
            for kind, own in document["analyses"].items()
        }
        document = document | {"analyses": analyses}
        warnings.append(
            f"The default {listing(f'{kind}.{name}' for kind, name in options)} named what is gone, and is left out."
        )
    if "presentation" in document:
        document = document | {"presentation": _shown(document["presentation"], gone, broken)}
    return document


def explained(problem: Problem, gone: Gone) -> Problem:
    """For a problem in a part of the scenario that no workbook holds."""
    if problem.pointer.startswith("/parameters/") or not problem.pointer.startswith("/"):
        return problem
    for kind, names in gone.items():
        missing = re.match(rf"There is no {kind} '(.*?)'\.", problem.detail)
        if missing and missing[1] in names:
            detail = (
                f"This formula names the {kind} '{missing[1]}', so that name must stay. Keep a row for it in "
                "the sheet, or change the formula in the scenario's JSON."
            )
            return Problem(problem.pointer, detail)
        if problem.detail.startswith(f"No value for {kind} "):
            return Problem(
                problem.pointer,
                f"{problem.detail} This grid is of formulas, so do that in the scenario's JSON.",
            )
    return problem


def _mentions(part: Any, names: Collection[str]) -> bool:
    return any(name in text for text in set(texts_in(part)) for name in names)


def _runs(document: Any, variant: str, limits: Limits) -> bool:
    try:
        compiled(with_variants(document, [variant]), limits)
    except InvalidInput:
        return False
    return True


def _options_naming(document: Any, names: set[str]) -> Iterator[tuple[str, str]]:
    for kind, options in document.get("analyses", {}).items():
        for name, value in options.items():
            words = (
                word.strip(" '") for text in texts_in(value) for word in re.split(r"[\[\],]", text)
            )
            if not names.isdisjoint(words):
                yield kind, name


def _shown(presentation: Any, gone: Gone, broken: Collection[str]) -> Any:
    def is_left(option: Any) -> bool:
        return option.get("group") not in gone.get("group", ()) and not any(
            each in broken for each in option.get("variants", ())
        )

    shown = dict(presentation)
    if "choices" in shown:
        left = {
            question: {answer: option for answer, option in answers.items() if is_left(option)}
            for question, answers in shown["choices"].items()
        }
        shown["choices"] = {
            question: answers for question, answers in left.items() if len(answers) > 1
        }
    if shown.get("group") in gone.get("group", ()):
        del shown["group"]
    if "tabs" in shown:
        names = {*broken, *(name for each in gone.values() for name in each)}
        shown["tabs"] = {
            title: tab
            | {
                "panels": {
                    key: each
                    for key, each in tab.get("panels", {}).items()
                    if names.isdisjoint(texts_in(each))
                }
            }
            for title, tab in shown["tabs"].items()
        }
    if "labels" in shown:
        shown["labels"] = {
            kind: {name: text for name, text in labels.items() if name not in gone.get(kind, ())}
            for kind, labels in shown["labels"].items()
        }
    return shown
