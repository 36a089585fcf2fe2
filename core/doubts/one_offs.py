"""One-off amounts that are paid again and again, or only in part."""

import math
from collections.abc import Iterator

from core.doubts.measuring import on_time
from core.doubts.periods import ONE_OFF, Periods, stated_kind
from core.doubts.probe import Probe
from core.doubts.switches import one_off_part
from core.doubts.years_of_health import is_in_years
from core.formulas.graph import Node, in_order
from core.formulas.parameter_nodes import parameters_in
from core.model.model import Model
from core.problems import some_of

MANY_STAY = 0.2
ONCE = {
    "next": "in 'rewards_at_start' times (state_time == 0), or in an event on the way there",
    "rates": "in an event on the way there",
    "share": "in 'rewards_at_start' times (cycle == 0), or times the share who leave a curve in that cycle",
}


def one_offs_paid_once(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or (cohort.horizon.cycles < 2 and not model.solver):
        return
    probe, length = Probe(model, cohort), cohort.horizon.cycle_years
    if found := some_of(_repeated(probe)):
        yield (
            f"A one-off amount is earned in every cycle that people stay ({found}). To earn it once, put it "
            f"{ONCE[cohort.chain.markov.movement]}."
        )
    is_scaled = cohort.chain.markov.rewards_per == "year" and not math.isclose(length, 1)
    if is_scaled and not model.solver and (found := some_of(_taken_as_yearly(probe))):
        yield (
            f"Rewards are per year, so what looks like a one-off amount is multiplied by {length:.3g} "
            f"({found}). To count it in full, move it to 'rewards_at_start'."
        )


def _repeated(probe: Probe) -> Iterator[str]:
    periods = Periods(probe)
    for name, state in probe.cohort.chain.states.items():
        for parsed in (*state.rewards.values(), *state.rewards_at_start.values()):
            for each in periods.misfits(probe.node(parsed), 1):
                if each.kind == ONE_OFF and (probe.onward(state)[name][0] > MANY_STAY).any():
                    yield f"'{each.source}' in '{name}'"


def _taken_as_yearly(probe: Probe) -> Iterator[str]:
    """A utility for the first month is rightly a yearly figure, so health is left alone."""
    for name, state in probe.cohort.chain.states.items():
        for outcome, parsed in state.rewards.items():
            reward = probe.node(parsed)
            if is_in_years(probe.model, outcome) or _may_be_yearly(probe, reward):
                continue
            part = one_off_part(probe, reward)
            if part and (probe.values(part)[:-1] > 0).any():
                yield f"'{outcome}' in '{name}'"


def _may_be_yearly(probe: Probe, reward: Node) -> bool:
    length = probe.cohort.horizon.cycle_years
    if length > 1 and not on_time(reward, ["=="]):
        return True  # such as `time < 5`, which is five years of it
    for node in in_order([reward]):
        factors = [each.literal for each in node.arguments]
        if node.operation.name == "/" and factors[1] == length:
            return True
        if node.operation.name == "*" and length < 1 and round(1 / length) in factors:
            return True
    kinds = [
        stated_kind(each.name, each.record.label, each.record.unit)
        for each in parameters_in([reward])
        if not any(each in parameters_in([test]) for test in on_time(reward, ["==", "<"]))
    ]
    return bool(kinds) and all(kind == "yearly" for kind in kinds)
