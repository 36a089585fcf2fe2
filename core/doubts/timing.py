"""Costs that a budget cannot spread over the years, since nothing says when they are paid."""

import re
from collections.abc import Iterator

import numpy as np

from core.doubts.wording import plain_words
from core.evaluation.program import computed
from core.formulas.graph import in_order
from core.model.model import Model

TIME = re.compile(r"\b(t|time|(day|week|month|quarter|year|period|cycle)s?)\b")


def untimed_cost(model: Model, outcome: str) -> Iterator[str]:
    if part := _untimed_part(model, outcome):
        yield (
            f"{part} has no timing, so the budget puts all of it in the year in which people enter. "
            "If it is spent over several years, earn it as a reward in a cohort's cycles."
        )


def costs_timed(model: Model) -> Iterator[str]:
    """For the audit. A model of one year needs no timing, so it looks for signs of a longer one."""
    for outcome in dict.fromkeys(each.record.cost for each in model.comparisons.values()):
        nodes = in_order([model.scope.node(outcome)])
        along = (node.operation.along for node in nodes if node.operation.name == "sum")
        over_time = any(each and TIME.search(plain_words(each.name)) for each in along)
        if over_time or "budget" in model.scenario.analyses:
            yield from untimed_cost(model, outcome)


def _untimed_part(model: Model, outcome: str) -> str:
    node, cohort = model.scope.node(outcome), model.cohort
    earnings = cohort.earnings if cohort and cohort.horizon.cycles else ()
    nothing = {model.scope.node(each.outcome).key: np.zeros((1, 1, 1)) for each in earnings}
    if nothing.keys().isdisjoint(each.key for each in in_order([node])):
        return f"The cost '{outcome}'"
    (left,) = computed([node], nothing)
    return f"The part of '{outcome}' that comes from no reward" if np.nan_to_num(left).any() else ""
