"""Clocks and counters that cannot do what they seem to be there for."""

from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import TESTS, is_small
from core.evaluation.program import computed
from core.formulas.graph import Node, axis_of, in_order
from core.model.model import CompiledCohort, Model
from core.problems import listing, some_of


def history_is_used(model: Model) -> Iterator[str]:
    if (cohort := model.cohort) is None or not cohort.horizon.cycles:
        return
    markov = cohort.chain.markov
    read = set[str]().union(*cohort.reading.pasts.values())
    if names := listing(name for name in (*markov.clocks, *markov.counters) if name not in read):
        yield f"No state or event uses {names}, so it changes nothing. Use it in a formula, or remove it."
    if found := some_of(
        f"'{name}' in '{state.name}'"
        for name, clock in markov.clocks.items()
        for state in cohort.chain.states.values()
        if state.name not in clock.states and any(name in each.uses for each in state.formulas)
    ):
        yield f"A clock is read in a state where it is always 0 ({found}). Add that state to its 'states'."
    if found := some_of(_stopped_too_soon(model, cohort)):
        yield f"A test can never change, as 'max' stops the count too soon ({found}). Raise 'max'."


def _stopped_too_soon(model: Model, cohort: CompiledCohort) -> Iterator[str]:
    markov = cohort.chain.markov
    stops = {name: each.max for name, each in markov.clocks.items()} | {
        name: each.max for name, each in markov.counters.items()
    }
    tests = [
        each for each in in_order(cohort.reading.nodes.values()) if each.operation.name in TESTS
    ]
    for name, stop in stops.items():
        if stop is None or stop >= cohort.horizon.cycles:
            continue
        for test in tests:
            if test.has(name) and not test.has("cycle") and is_small(test, cohort):
                within, in_all = (
                    _changes(model, test, name, each) for each in (stop, cohort.horizon.cycles)
                )
                if in_all and not within:
                    yield f"'{name}' stops at {stop}, in {test.origin.name}"


def _changes(model: Model, test: Node, name: str, last: int) -> bool:
    counts = np.arange(last + 1.0).reshape(-1, 1, 1, 1)
    (values,) = computed([test], {model.scope.node(name).key: counts})
    axis = axis_of(model.scope.node(name).dimensions[0], test.dimensions)
    return bool((np.diff(values, axis=axis) != 0).any())
