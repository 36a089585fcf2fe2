"""The questions that come before a model's inputs, and which of its variants cannot go together."""

from typing import Any

from core.editing.clashes import clashes
from core.model.model import Model
from core.scenario.dimensions import OVERALL
from core.scenario.presentation import Option
from reports.words.labels import Labels

MOST_OFFERED = 100


def choices_of(model: Model) -> dict[str, dict[str, Option]]:
    """The scenario's own; then one of groups and one of comparisons, unless it has asked about those."""
    shown, label = model.scenario.presentation, Labels(model)
    options = [option for each in shown.choices.values() for option in each.values()]
    choices = {
        question: {text: _described(model, each) for text, each in answers.items()}
        for question, answers in shown.choices.items()
    }
    if 1 < len(model.groups) <= MOST_OFFERED and not any(each.group for each in options):
        groups = sorted(model.groups, key=lambda each: (each != shown.group, each != OVERALL))
        choices["Report on"] = {label.of("group", each): Option(group=each) for each in groups}
    if len(model.comparisons) > 1 and not any(each.comparison for each in options):
        choices["Which comparison?"] = {
            label.of("comparison", each): Option(comparison=each) for each in model.comparisons
        }
    return choices


def _described(model: Model, option: Option) -> Option:
    variants = model.scenario.variants
    texts = (variants[name].description for name in option.variants if name in variants)
    return option.model_copy(
        update={"description": option.description or " ".join(filter(None, texts)) or None}
    )


def variant_details(model: Model) -> dict[str, dict[str, Any]]:
    variants = model.scenario.variants
    found: dict[str, dict[str, Any]] = {}
    for name, variant in variants.items():
        groups = variant.patch.get("groups")
        dropped = (
            [group for group, each in groups.items() if each is None]
            if isinstance(groups, dict)
            else []
        )
        found[name] = {"description": variant.description, "excludes": [], "drops_groups": dropped}
    for one, other, _ in clashes(
        {name: each.patch for name, each in list(variants.items())[:MOST_OFFERED]}
    ):
        found[one]["excludes"].append(other)
        found[other]["excludes"].append(one)
    return found
