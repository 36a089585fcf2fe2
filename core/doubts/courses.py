"""Courses of treatment and one-off costs that a within-cycle correction cuts short or stretches.

A correction weighs the reward at each cycle's two ends, which suits one that changes smoothly.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.doubts.deaths import states_of_death
from core.doubts.measuring import TESTS, on_time, outcomes_behind, title
from core.doubts.probe import Probe
from core.doubts.reach import reach_of
from core.doubts.switches import ROUNDING, jumps, one_off_part, only_grows
from core.dynamics.rewards import Earning
from core.formulas import algebra
from core.formulas.graph import Node
from core.model.model import Model
from core.problems import some_of

STEPS = ("lookup", "floor", "ceil", "min", "max")
MOVED_BY_A_TEST, MOVED_BY_A_STEP, MOVED_FAR = 0.01, 0.05, 0.25
NEARLY_ALL = 0.8


@dataclass(frozen=True)
class _Part:
    """A reward, or a part of it that a running amount beside it could hide."""

    earning: Earning
    name: str
    amount: Node
    allowed: float
    judged: Flags
    """The strategies and groups in which it has the shape of a course."""


def courses_counted_in_full(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None:
        return
    probe, at_the_end = Probe(model, cohort), []
    found = dict(_paid_once(probe))
    for part, now, meant in _moved(probe):
        text = f"under '{part.earning.correction}', {part.name} adds up to {now:,.6g}"
        if meant:
            found[title(part.earning)] = f"{text}, not {meant:,.6g}"
        else:
            at_the_end.append(text)
    if found:
        per_cycle = (
            ", as the amount for one cycle" if cohort.chain.markov.rewards_are_yearly else ""
        )
        yield (
            f"The correction changes what looks like a course or a one-off amount ({some_of(found.values())}). "
            f"To count it in full for all who start a cycle there, move it to 'rewards_at_start'{per_cycle}."
        )
    if at_the_end:
        yield (
            f"An amount falls only as the last cycle ends, so the correction cuts it ({some_of(at_the_end)}). "
            f"The last cycle is 'cycle' {cohort.horizon.cycles - 1}: move the amount to 'rewards_at_end', "
            "or raise 'cycles'."
        )


def _moved(probe: Probe) -> Iterator[tuple[_Part, float, float]]:
    """For each reward, its first part that is moved: with its total, and what that is in full."""
    parts = [part for each in probe.cohort.earnings for part in _parts(probe, each)]
    figures, told = probe.measured([_totals(probe, part) for part in parts]), set()
    for part, (total, cycles, in_full, whole_cycles) in zip(parts, figures, strict=True):
        earning, tests = part.earning, _tests(part.earning)
        if tests and earning.correction == "end" and all(map(_counts_ends, tests)) and total.any():
            continue
        moved = _gap(total, in_full) * part.judged
        if part.amount is not earning.reward:
            moved *= in_full != 0  # a test that turns just as the last cycle ends is no one-off
        # It also rightly moves the time spent in the state, which is no fault of the switch.
        by_the_switch = _gap(total * whole_cycles, in_full * cycles)
        flagged = moved * (
            (moved > part.allowed) & ((by_the_switch > part.allowed) | (moved > MOVED_FAR))
        )
        if flagged.any() and title(earning) not in told:
            told.add(title(earning))
            yield part, total.flat[flagged.argmax()], in_full.flat[flagged.argmax()]


def _parts(probe: Probe, earning: Earning) -> Iterator[_Part]:
    reward, name, tests = earning.reward, title(earning), _tests(earning)
    if (
        not earning.stay
        or earning.correction in ("start", "all")
        or not (tests or on_time(reward, STEPS))
    ):
        return
    written = probe.cohort.chain.states[earning.place].rewards[earning.outcome]
    amount = probe.values(probe.node(written))
    yield _Part(
        earning, name, reward, MOVED_BY_A_TEST if tests else MOVED_BY_A_STEP, ~only_grows(amount)
    )
    if one_off := one_off_part(probe, reward):
        yield _Part(earning, f"the one-off part of {name}", one_off, MOVED_FAR, np.array(True))
    if amount.shape[-3] > 1:
        graph, model = probe.graph, probe.model
        usual = algebra.pick(graph, reward, model.dimensions["strategy"], model.comparator)
        extra = amount - amount[:, [model.comparator]]
        differs = np.ptp(extra, axis=0) > ROUNDING * abs(amount).max(axis=0)
        # Of those who arrive as the last cycle ends, half is rightly counted.
        allowed = MOVED_BY_A_TEST if tests and not reward.has("state_time") else MOVED_BY_A_STEP
        yield _Part(
            earning,
            f"what a strategy adds to {name}",
            algebra.call(graph, "-", reward, usual),
            allowed,
            differs & jumps(extra) & ~only_grows(extra),
        )


def _totals(probe: Probe, part: _Part) -> list[Node]:
    """The part's total and the cycles spent there: under the correction, then as each cycle starts."""
    stay, correction, cohort = part.earning.stay, part.earning.correction, probe.cohort
    assert stay
    assert correction
    scale = cohort.horizon.cycle_years if cohort.chain.markov.rewards_are_yearly else 1
    amount = algebra.multiply(probe.graph, part.amount, probe.graph.number(scale))
    return [
        probe.total(stay.people, amount, correction),
        stay.cycles,
        probe.total(stay.starting, amount, "start"),
        probe.total(stay.starting, probe.graph.number(1), "start"),
    ]


def _paid_once(probe: Probe) -> Iterator[tuple[str, str]]:
    """Costs of a state in which people start, and from which nearly all move on at once."""
    model, chain = probe.model, probe.cohort.chain
    reach = reach_of(chain, probe.cohort.horizon.cycles)
    costs = outcomes_behind(model, (each.record.cost for each in model.comparisons.values()))
    for each in probe.cohort.earnings:
        is_cost = each.outcome in costs and each.reward.literal != 0
        is_cut = each.stay and each.correction not in ("start", "end", "all")
        if not (is_cost and is_cut and each.place in reach.at_first):
            continue
        if each.place not in reach.entered_by or _nearly_all_move_on(probe, each.place):
            share = "about a third" if each.correction == "simpson" else "half"
            who = "nearly all" if each.place in reach.entered_by else "all"
            text = f"under '{each.correction}', {title(each)} counts by {share}, as {who} leave in the first cycle"
            yield title(each), text


def _nearly_all_move_on(probe: Probe, state: str) -> bool:
    """To other living states: a state that is short because it kills has a running cost."""
    chain = probe.cohort.chain
    left_out = {state, *states_of_death(chain)}
    onward = probe.onward(chain.states[state])
    moving = sum(chance[0] for name, chance in onward.items() if name not in left_out)
    starting = probe.onward(chain.start)[state][0]
    return bool(((moving >= NEARLY_ALL) & (starting >= 1 / 2)).any())


def _tests(earning: Earning) -> list[Node]:
    choices = (each for each in on_time(earning.reward, ["if"]) if each.arguments[0].is_timed)
    return on_time(earning.reward, TESTS) or list(choices)


def _counts_ends(test: Node) -> bool:
    """Whether it is like `cycle <= 2`, which under the correction `end` is just two cycles."""
    timed = [each.is_timed for each in test.arguments]
    closed = {"<=": [True, False], ">": [True, False], ">=": [False, True], "<": [False, True]}
    return timed == closed.get(test.operation.name) and not test.has("state_time")


def _gap(one: Floats, other: Floats) -> Floats:
    size = np.where(other == 0, abs(one), abs(other))
    return np.asarray(abs(one - other) / np.where(size == 0, np.inf, size))
