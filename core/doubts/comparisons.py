"""Comparisons that may judge by something other than what was meant."""

import re
from collections.abc import Iterator

from core.doubts.wording import words_of
from core.formulas.translate import POPULATION
from core.model.model import Comparison, Model
from core.problems import listing

HARM = re.compile(
    r"\b(dalys?|ylls?|ylds?|deaths?|cases|infections|mortality"
    r"|(years?|qalys?) lost|life lost|disability adjusted life years?)\b"
)
TURNED = re.compile(
    r"\b(averted|avoided|prevented|saved|gained|reduc\w+|fewer|free|survi\w+"
    r"|detected|found|diagnosed|identified|treated|cured|(to|until) death)\b"
)
AVERTED = re.compile(r"\b(averted|avoided|prevented)\b")


def effects_point_right_way(model: Model) -> Iterator[str]:
    records = model.scenario.outcomes
    effects = dict.fromkeys(
        filter(None, (each.record.effect for each in model.comparisons.values()))
    )
    words = {name: words_of(name, records[name]) for name in effects}
    unsaid = (name for name in effects if "better" not in records[name].model_fields_set)
    if names := listing(
        name for name in unsaid if HARM.search(words[name]) and not TURNED.search(words[name])
    ):
        yield (
            f"More of {names} counts as a gain, though it reads like a harm. Mark it "
            '"better": "lower" if it is to be averted, or "higher" if it is not.'
        )
    lower = (name for name in effects if records[name].better == "lower")
    if names := listing(
        name
        for name in lower
        if AVERTED.search(words_of(name, records[name].model_copy(update={"unit": None})))
    ):
        yield f'Less of {names} counts as a gain, though it is already what is averted. Mark it "better": "higher".'
    for name, comparison in model.comparisons.items():
        record = comparison.record
        if record.effect is None and record.threshold is not None:
            yield f"'{name}' has a threshold but no 'effect', so it judges by cost alone. Add one, or remove the other."
        elif record.effect == record.cost:
            yield f"'{name}' has '{record.cost}' as both its cost and its effect. For costs alone, leave 'effect' out."


def totals_against_basis(model: Model, comparison: Comparison) -> Iterator[str]:
    if comparison.record.basis == "person" and model.scope.node(POPULATION).has("strategy"):
        yield (
            f"'{comparison.name}' compares per person, but a plan adds up totals, and the population "
            "varies by strategy, so the two can disagree. Use a comparison with 'basis' 'total'."
        )


def totals_match_basis(model: Model) -> Iterator[str]:
    """For the audit: a model with groups, for which no comparison agrees with a plan's totals."""
    comparisons = list(model.comparisons.values())
    if model.scenario.groups and all(each.record.basis == "person" for each in comparisons):
        for comparison in comparisons[:1]:
            yield from totals_against_basis(model, comparison)
