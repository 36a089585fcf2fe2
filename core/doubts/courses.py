"""Courses of treatment and one-off costs that a within-cycle correction cuts short or stretches.

A correction weighs the reward at each cycle's two ends, which suits one that changes smoothly.
"""

from collections.abc import Iterator

import numpy as np

from core.arrays import Floats
from core.doubts.measuring import TESTS, measured, on_time, title, uses_time
from core.doubts.reach import reach_of
from core.doubts.wording import some_of
from core.dynamics.rewards import Earning
from core.formulas.graph import Node, in_order
from core.model.model import CompiledCohort, Model

STEPS = ("lookup", "floor", "ceil", "min", "max")
MOVED_BY_A_TEST, MOVED_BY_A_STEP, MOVED_FAR = 0.01, 0.05, 0.25


def courses_counted_in_full(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    found = dict(_paid_once(model, cohort)) | dict(_switched(model, cohort))
    if found:
        per_cycle = (
            ", as the amount for one cycle" if cohort.chain.markov.rewards_per == "year" else ""
        )
        yield (
            f"The correction changes what looks like a course or a one-off amount ({some_of(found.values())}). "
            f"To count it in full for all who start a cycle there, move it to 'rewards_at_start'{per_cycle}."
        )


def _switched(model: Model, cohort: CompiledCohort) -> Iterator[tuple[str, str]]:
    suspects = [
        (each, [each.undiscounted, stay.cycles, *stay.uncorrected])
        for each in cohort.earnings
        if (stay := each.stay) and stay.uncorrected and each.correction != "start"
        if _tests(each) or on_time(each.reward, STEPS)
    ]
    figures = measured(model, [nodes for _, nodes in suspects])
    for (earning, _), (total, cycles, in_full, whole_cycles) in zip(suspects, figures, strict=True):
        tests = _tests(earning)
        if tests and earning.correction == "end" and all(map(_counts_ends, tests)) and total.any():
            continue
        allowed = MOVED_BY_A_TEST if tests else MOVED_BY_A_STEP
        moved = _gap(total, in_full)
        # It also rightly moves the time spent in the state, which is no fault of the switch.
        by_the_switch = _gap(total * whole_cycles, in_full * cycles)
        flagged = moved * ((moved > allowed) & ((by_the_switch > allowed) | (moved > MOVED_FAR)))
        if flagged.any():
            at = flagged.argmax()
            now, meant = total.flat[at], in_full.flat[at]
            text = f"under '{earning.correction}', {title(earning)} adds up to {now:,.6g}, not {meant:,.6g}"
            yield title(earning), text


def _paid_once(model: Model, cohort: CompiledCohort) -> Iterator[tuple[str, str]]:
    """Costs of a state in which people start, and to which nobody can come back."""
    reach = reach_of(cohort.chain, cohort.horizon.cycles)
    costs = (model.scope.node(each.record.cost) for each in model.comparisons.values())
    in_costs = {node.key for node in in_order(costs)}
    for each in cohort.earnings:
        brief = each.place in reach.at_first and each.place not in reach.entered_by
        is_cost = model.scope.node(each.outcome).key in in_costs and each.reward.literal != 0
        if each.stay and brief and is_cost and each.correction not in ("start", "end"):
            share = "about a third" if each.correction == "simpson" else "half"
            text = f"under '{each.correction}', {title(each)} counts by {share}, as all leave in the first cycle"
            yield title(each), text


def _tests(earning: Earning) -> list[Node]:
    choices = (each for each in on_time(earning.reward, ["if"]) if uses_time(each.arguments[0]))
    return on_time(earning.reward, TESTS) or list(choices)


def _counts_ends(test: Node) -> bool:
    """Whether it is like `cycle <= 2`, which under the correction `end` is just two cycles."""
    timed = [uses_time(each) for each in test.arguments]
    closed = {"<=": [True, False], ">": [True, False], ">=": [False, True], "<": [False, True]}
    return timed == closed.get(test.operation.name) and not test.has("state_time")


def _gap(one: Floats, other: Floats) -> Floats:
    size = np.where(other == 0, abs(one), abs(other))
    return np.asarray(abs(one - other) / np.where(size == 0, np.inf, size))
