"""The questions that come before a model's inputs, and which of its variants cannot go together."""

from collections.abc import Mapping
from typing import Annotated

from typing_extensions import TypedDict

from core.editing.clashes import clashes
from core.model.model import Model
from core.results import doc
from core.scenario.dimensions import OVERALL
from core.scenario.presentation import Option
from reports.words.labels import Labels

MOST_OFFERED = 100


class VariantDetails(TypedDict):
    """What a variant changes, and what it cannot go with."""

    label: Annotated[str, doc("Its name for people.")]
    description: Annotated[str | None, doc("The scenario's.")]
    excludes: Annotated[list[str], doc("Variants that set the same thing in another way.")]
    drops_groups: Annotated[list[str], doc("Groups that do not exist under it.")]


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


def other_variants(model: Model, choices: Mapping[str, Mapping[str, Option]]) -> dict[str, str]:
    """Name to label, of those that no choice applies."""
    options = (option for answers in choices.values() for option in answers.values())
    chosen, label = {name for option in options for name in option.variants}, Labels(model)
    return {
        name: label.of("variant", name)
        for name, each in model.scenario.variants.items()
        if each.patch and name not in chosen
    }


def _described(model: Model, option: Option) -> Option:
    variants = model.scenario.variants
    texts = (variants[name].description for name in option.variants if name in variants)
    return option.model_copy(
        update={"description": option.description or " ".join(filter(None, texts)) or None}
    )


def variant_details(model: Model) -> dict[str, VariantDetails]:
    variants, label = model.scenario.variants, Labels(model)
    found: dict[str, VariantDetails] = {}
    for name, variant in variants.items():
        groups = variant.patch.get("groups")
        dropped = (
            [group for group, each in groups.items() if each is None]
            if isinstance(groups, dict)
            else []
        )
        found[name] = {
            "label": label.of("variant", name),
            "description": variant.description,
            "excludes": [],
            "drops_groups": dropped,
        }
    for one, other, _ in clashes(
        {name: each.patch for name, each in list(variants.items())[:MOST_OFFERED]}
    ):
        found[one]["excludes"].append(other)
        found[other]["excludes"].append(one)
    return found
