"""What can be chosen and asked of a model."""

import hashlib
import json
from collections.abc import Mapping
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.editing.history import is_wording
from core.model.model import Model
from core.results import doc
from core.runs import VERSION
from core.scenario.addresses import split_address
from core.scenario.dimensions import OTHERS, OVERALL
from core.scenario.presentation import Option
from core.scenario.units import is_share
from reports.account import own_tabs
from reports.analyses.shared.terms import Terms
from reports.choices import VariantDetails, choices_of, other_variants, variant_details
from reports.steps.draft import Draft
from reports.steps.questions import Question, analyses_of, questions_of
from reports.words.labels import Labels
from reports.words.numbers import in_unit


class Viewed(TypedDict):
    """What an answer would be about."""

    comparison: Annotated[str | None, doc("Null if the scenario has none.")]
    group: Annotated[str, doc("A group, or `overall`.")]
    strategy: Annotated[str | None, doc("Null if it is to be the best.")]
    comparator: Annotated[str, doc("What that is set against.")]


class SetAside(TypedDict):
    """A value for a cell that does not exist under these variants."""

    address: Annotated[str, doc("Its key in `values`.")]
    text: Annotated[str, doc("The cell and its value, for people.")]


class OutlineOption(TypedDict):
    """One answer to a choice."""

    text: Annotated[str, doc("As it is offered.")]
    description: Annotated[str | None, doc("What it changes.")]
    variants: Annotated[list[str], doc("Those that it applies.")]
    comparison: Annotated[str | None, doc("For the view.")]
    group: Annotated[str | None, doc("For the view.")]
    strategy: Annotated[str | None, doc("For the view.")]


class OutlineChoice(TypedDict):
    """A question that comes before the inputs."""

    title: Annotated[str, doc("As it is asked.")]
    options: Annotated[list[OutlineOption], doc("They exclude each other. The first is usual.")]


class Threshold(TypedDict):
    """A comparison's threshold, where no input sets it."""

    value: Annotated[float | None, doc("Null if it has none.")]
    before: Annotated[float | None, doc("What it is without the `patch`.")]
    unit: Annotated[str, doc("Such as `USD per QALY`.")]


class Outline(TypedDict):
    """What can be chosen and asked of a model."""

    title: Annotated[str, doc("The scenario's.")]
    question: Annotated[str | None, doc("The scenario's.")]
    description: Annotated[str | None, doc("The scenario's.")]
    edition: Annotated[str, doc("It changes if the stored scenario or the release does.")]
    choices: Annotated[
        list[OutlineChoice], doc("The scenario's, then any of groups and comparisons.")
    ]
    variants: Annotated[dict[str, VariantDetails], doc("By name.")]
    other_variants: Annotated[list[str], doc("Those that no choice applies.")]
    names: Annotated[dict[str, dict[str, str]], doc("Kind to name to label.")]
    group_noun: Annotated[str, doc("What the groups are, in the plural.")]
    shares: Annotated[list[str], doc("The outcomes that people read in per cent.")]
    view: Annotated[Viewed, doc("The view, with the scenario's own in place of what it lacks.")]
    changed_inputs: Annotated[int, doc("Since the study or first scenario of its line.")]
    changes: Annotated[int, doc("Those, and changes to other parts, such as a threshold.")]
    edits: Annotated[dict[str, str], doc("The label of each of the `values`, by its address.")]
    set_aside: Annotated[list[SetAside], doc("Values that a job would refuse.")]
    overruling: Annotated[list[str], doc("The labels of cells whose value replaces a variant's.")]
    for_other_groups: Annotated[
        list[str], doc("The labels of edited cells that this view does not use.")
    ]
    threshold: Annotated[Threshold | None, doc("Null with no effect, or if inputs set it.")]
    questions: Annotated[list[Question], doc("Those that apply, in this view.")]
    opening: Annotated[str, doc("The id of the one to ask first.")]
    analyses: Annotated[list[str], doc("Every type of analysis that applies.")]
    own_options: Annotated[dict[str, dict[str, Any]], doc("The scenario's `analyses`.")]
    tabs: Annotated[list[str], doc("The titles of the scenario's own tabs in an account.")]


def outline_of(draft: Draft) -> Outline:
    model = draft.revision.model
    subject, scenario, label = draft.unrun(model), model.scenario, Labels(model)
    terms, choices = Terms(subject), choices_of(model)
    questions = questions_of(terms)
    ids = [each["id"] for each in questions]
    kinds = {
        "strategy": model.strategies,
        "group": model.groups,
        "outcome": model.outcomes,
        "comparison": model.comparisons,
    }
    own, history = scenario.presentation.opens_with, draft.revision.history
    return {
        "title": scenario.title,
        "question": scenario.question,
        "description": scenario.description,
        "edition": hashlib.sha256(json.dumps([VERSION, draft.document]).encode()).hexdigest()[:16],
        "choices": [_choice(title, options) for title, options in choices.items()],
        "variants": variant_details(model),
        "other_variants": list(other_variants(model, choices)),
        "names": {
            kind: {name: label.of(kind, name) for name in names} for kind, names in kinds.items()
        },
        "group_noun": terms.group_noun,
        "shares": [name for name, each in model.outcomes.items() if is_share(each.record.unit)],
        "view": {
            "comparison": subject.comparison.name if subject.comparison else None,
            "group": subject.group,
            "strategy": subject.chosen,
            "comparator": subject.comparator,
        },
        "changed_inputs": history.changed_inputs,
        "changes": history.changed_inputs + sum(not is_wording(each) for each in history.others),
        "edits": {each: label.part(*model.inputs.find_keys(each, "")) for each in draft.applicable},
        "set_aside": [
            {"address": address, "text": _edit_in_words(model, address, value)}
            for address, value in draft.values.items()
            if address not in draft.applicable
        ],
        "overruling": _overruling(draft),
        "for_other_groups": _for_other_groups(draft, subject.group),
        "threshold": {
            "value": terms.threshold,
            "before": _threshold_before(draft, terms),
            "unit": terms.ratio_unit,
        }
        if terms.has_effect and not terms.comparison.threshold_uses
        else None,
        "questions": questions,
        "opening": own if own in ids else next(iter(ids), "outcomes"),
        "analyses": analyses_of(terms),
        "own_options": scenario.analyses,
        "tabs": list(own_tabs(model)),
    }


def _threshold_before(draft: Draft, terms: Terms) -> float | None:
    written = (
        draft.revision.base.get("comparisons", {}).get(terms.comparison.name, {}).get("threshold")
    )
    return written if isinstance(written, int | float) else None


def _choice(title: str, options: Mapping[str, Option]) -> OutlineChoice:
    written: list[Any] = [{"text": text, **each.model_dump()} for text, each in options.items()]
    return {"title": title, "options": written}


def _overruling(draft: Draft) -> list[str]:
    revision, label = draft.revision, Labels(draft.revision.model)
    if not (draft.variants and draft.applicable):
        return []
    chosen = revision.differences(revision.stored, revision.base) or []
    cells = {each.new.cell for each in chosen if each.old and each.is_in_value}
    edited = revision.differences(revision.base, revision.document) or []
    return [label.cell(each.new.cell) for each in edited if each.old and each.old.cell in cells]


def _for_other_groups(draft: Draft, group: str) -> list[str]:
    """Of each input that was edited for some groups, but for none that the answer counts."""
    model, groups = draft.unedited, draft.unedited.dimensions["group"]
    counted = {groups.names[at] for at in groups.summed} if group == OVERALL else {group}
    label, found, used = Labels(model), [], set()
    for address in draft.applicable:
        parameter, keys = model.inputs.find_keys(address, "")
        own = dict(zip((each.name for each in parameter.grid.by), keys, strict=False)).get(
            "group", OTHERS
        )
        if own == OTHERS or own in counted:
            used.add(parameter.name)
        else:
            found.append((parameter.name, label.part(parameter, keys)))
    return [text for name, text in found if name not in used]


def _edit_in_words(model: Model, address: str, edit: Any) -> str:
    name, keys = split_address(address) or (address, [])
    parameter, value = model.inputs.parameters.get(name), edit
    if isinstance(edit, dict):
        value = edit.get("value")
    label = Labels(model).part(parameter, keys) if parameter else address
    if value is None:
        return label
    return f"{label}: {in_unit(value, parameter.record.unit if parameter else None, named=True)}"
