"""Comparisons that may judge by something other than what was meant."""

import re
from collections.abc import Iterator

from core.doubts.wording import HARM, HEALTH, MONEY, words_of
from core.formulas.translate import POPULATION
from core.model.model import Comparison, Model
from core.problems import listing

MISHAP = re.compile(
    r"\b(hospitali[sz]ations?|(re)?admissions|strokes|pregnancies|died|dead|fractures|attacks|relapses"
    r"|complications|amputations|exacerbations|recurrences|abortions|stillbirths|adverse events)\b"
)
LOSS = re.compile(r"\b(lost|loss|losses|shortfall|for?e?gone|decrements?|burden|gap|disab\w+)\b")
TURNED = re.compile(
    r"\b(averted|avoided|prevented|saved|gained|reduc\w+|fewer|free|survi\w+"
    r"|detected|found|diagnosed|identified|treated|cured|achieved|(clinical|ongoing) pregnancies|(to|until) death)\b"
)
AVERTED = re.compile(r"\b(averted|avoided|prevented)\b")


def effects_point_right_way(model: Model) -> Iterator[str]:
    records = model.scenario.outcomes
    effects = dict.fromkeys(
        filter(None, (each.record.effect for each in model.comparisons.values()))
    )
    words = {name: words_of(name, records[name]) for name in effects}
    swapped = [name for name, each in model.comparisons.items() if _is_swapped(model, each)]
    if names := listing(swapped):
        yield f"{names} has health as its 'cost' and money as its 'effect'. Swap the two."
    unsaid = (name for name in effects if "better" not in records[name].model_fields_set)
    if names := listing(name for name in unsaid if _is_a_harm(words[name])):
        yield (
            f"More of {names} counts as a gain, though it reads like a harm. Mark it "
            '"better": "lower" if it is to be averted, or "higher" if it is not.'
        )
    lower = [name for name in effects if records[name].better == "lower"]
    if names := listing(name for name in lower if _is_health(words[name])):
        yield (
            f'Less of {names} counts as a gain, though it reads like health. Mark it "better": "higher", '
            "or put 'lost' in its label."
        )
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


def _is_a_harm(words: str) -> bool:
    is_bad = HARM.search(words) or (MISHAP.search(words) and not HEALTH.search(words))
    return bool(is_bad) and not TURNED.search(words)


def _is_health(words: str) -> bool:
    return bool(HEALTH.search(words)) and not (HARM.search(words) or LOSS.search(words))


def _is_swapped(model: Model, comparison: Comparison) -> bool:
    if comparison.record.effect is None:
        return False
    cost, effect = (
        words_of(name, model.scenario.outcomes[name])
        for name in (comparison.record.cost, comparison.record.effect)
    )
    is_health = HEALTH.search(cost) or HARM.search(cost)
    return bool(is_health and MONEY.search(effect) and not MONEY.search(cost))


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
