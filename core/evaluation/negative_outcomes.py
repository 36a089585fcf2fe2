"""Counts and costs that an edit has turned negative, as shares that sum to over 1 will do."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from core.arrays import Floats
from core.evaluation.outcomes import OutcomeEvaluator
from core.model.model import Model, Outcome
from core.problems import AvertedError, some_of

MAY_BE_NEGATIVE = re.compile(
    r"\b(?:net|avert|avoid|prevent|sav(?:ed|ing)|gain|increment|extra|additional|change|differ|gap"
    r"|benefit|balance|profit|surplus|reduc|increase|excess|opportunity|utilit|quality|[qdh]aly)",
    re.IGNORECASE,
)
"""Differences, and health, which can be worse than death."""
ROUNDING = 1e-9


def turned_negative(before: Model, after: Model) -> Iterator[str]:
    names = [name for name, each in after.outcomes.items() if _is_a_count_or_cost(after, each)]
    now = _totals(after, names)
    negative = [name for name, each in now.items() if name in before.outcomes and _is_below_0(each)]
    then = _totals(before, negative)
    found = (
        f"'{name}' is {_lowest(after, name, now[name])}"
        for name, old in then.items()
        # One that is 0 for the comparator is a difference from it, whatever it is called.
        if not _is_below_0(old) and old[..., before.comparator, :].any()
    )
    if said := some_of(found):
        yield (
            f"The edits turn a count or a cost negative: {said}. "
            "Check their signs, and that shares of one whole do not sum to over 1."
        )


def _is_a_count_or_cost(model: Model, outcome: Outcome) -> bool:
    record = outcome.record
    is_cost = any(each.record.cost == outcome.name for each in model.comparisons.values())
    words = f"{outcome.name} {record.label} {record.unit}".replace("_", " ")
    return record.additive and bool(record.unit or is_cost) and not MAY_BE_NEGATIVE.search(words)


def _totals(model: Model, names: list[str]) -> dict[str, Floats]:
    """Each ends in (strategy, group). Empty if the base case fails, or is too much work."""
    if names:
        outcomes = OutcomeEvaluator(model)
        if outcomes.evaluator.effort.work(1) <= model.limits.max_preview_work:
            with suppress(AvertedError), np.errstate(all="ignore"):
                found = outcomes.base_case()[0]
                additive = (name for name in names if model.outcomes[name].record.additive)
                return {name: found.totals(name)[..., 0] for name in additive}
    return {}


def _is_below_0(totals: Floats) -> bool:
    return bool(totals.min() < -ROUNDING * np.abs(totals).max())


def _lowest(model: Model, name: str, totals: Floats) -> str:
    outcome, lowest = model.outcomes[name], totals.min()
    axes = [*(each.names for each in outcome.by), model.strategies, outcome.groups]
    place = np.unravel_index(totals.argmin(), totals.shape)
    where = ", ".join(names[at] for names, at in zip(axes, place, strict=True))
    return f"{lowest:,.0f} ({where})" if lowest <= -100 else f"{lowest:.3g} ({where})"
