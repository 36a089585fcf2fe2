"""Clocks that stop before a formula is done with them, or that count cycles where years are wanted."""

import math
import re
from collections.abc import Iterator

import numpy as np

from core.arrays import Floats
from core.doubts.measuring import TESTS, on_time
from core.doubts.periods import CURVES, pace
from core.doubts.probe import Probe
from core.doubts.wording import plain_words
from core.dynamics.chain import Place
from core.formulas.scope import Parsed
from core.model.model import Model
from core.problems import some_of
from core.scenario.dimensions import Dimension

FEW_LEFT, MUCH_CHANGED = 0.01, 0.1
SHORTER_UNIT = re.compile(r"\b(months?|weeks?|days?|quarters?|cycles?|gestation\w*)\b")
ADULT, OLD, OLDEST = 30, 65, 125


def clocks_keep_time(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or not cohort.horizon.cycles:
        return
    probe = Probe(model, cohort)
    if found := some_of(_stopped_early(probe)):
        yield (
            f"'max_state_time' stops the clock too soon ({found}). Raise it; or if that is meant, "
            "write min(state_time, ...) in the formula too."
        )
    if found := some_of(_years_read_by_cycle(probe)):
        yield (
            f"A cycle is {cohort.horizon.cycle_years:.3g} years, but a table by years moves on by one "
            f"in every cycle ({found}). Read it at 'time', or at state_time * cycle_years."
        )


def _stopped_early(probe: Probe) -> Iterator[str]:
    """To hold a smooth formula is what the stop is for. A switch or a fitted curve needs more."""
    chain, cycles = probe.cohort.chain, probe.cohort.horizon.cycles
    for name, state in chain.states.items():
        stop = chain.markov.states[name].max_state_time
        if stop is None or stop >= cycles - 1 or name not in probe.cohort.motion.tunnels:
            continue
        stopped, running = (_staying(probe, state, each) for each in (stop, None))
        if not (stopped[stop] > FEW_LEFT).any():
            continue
        places = (state, *chain.after(state)[0])
        for place in places:
            for parsed in place.formulas:
                if _misses_a_switch(probe, parsed, stop, parsed in place.branches.values()):
                    yield f"{parsed.origin.name} stays for ever as it is at {stop}"
        branches = (probe.node(each) for place in places for each in place.branches.values())
        change = abs(stopped.sum(axis=0) - running.sum(axis=0)) / (1 + running.sum(axis=0))
        if change.max() > MUCH_CHANGED and any(on_time(each, CURVES) for each in branches):
            yield (
                f"it holds the survival curve of '{name}' at {stop}, which changes the time "
                f"spent there by {change.max():.0%}"
            )


def _staying(probe: Probe, state: Place, stop: int | None) -> Floats:
    """The share of those who enter that is still there after each cycle."""
    chance, cycles = probe.onward(state, stop)[state.name], probe.cohort.horizon.cycles
    return np.asarray(np.broadcast_to(chance[:cycles], (cycles, *chance.shape[1:])).cumprod(axis=0))


def _misses_a_switch(probe: Probe, parsed: Parsed, stop: int, is_branch: bool) -> bool:
    nodes = probe.node(parsed, stop), probe.node(parsed)

    def differ(stopped: Floats, running: Floats) -> bool:
        return bool((abs(stopped - running)[:-1] > 0).any())

    switches = zip(*(on_time(each, (*TESTS, "lookup")) for each in nodes), strict=False)
    stopped, running = map(probe.values, nodes)
    # A reward that is never switched on is told of as one that never counts.
    return (
        (is_branch or bool(stopped.any()))
        and differ(stopped, running)
        and any(differ(*map(probe.values, pair)) for pair in switches)
    )


def _years_read_by_cycle(probe: Probe) -> Iterator[str]:
    chain = probe.cohort.chain
    if math.isclose(probe.cohort.horizon.cycle_years, 1):
        return
    for place in (*chain.states.values(), *chain.events.values()):
        for parsed in place.formulas:
            for node in on_time(probe.node(parsed), ("lookup", "interpolate")):
                keys, (at,) = node.operation.settings, node.arguments
                assert isinstance(keys, Dimension)
                if pace(probe, at) == 1 and _is_in_years(keys, probe.values(at)):
                    yield f"'{keys.name}' in '{place.name}'"


def _is_in_years(keys: Dimension, read_at: Floats) -> bool:
    """A child's age may be in months, so an age must span a life and be read as an adult's or past it."""
    words = plain_words(keys.name).split()
    if SHORTER_UNIT.search(" ".join(words)):
        return False
    if not {"year", "years"}.isdisjoint(words):
        return True
    last = float(keys.elements[-1])
    is_of_a_life = "age" in words and OLD <= last <= OLDEST
    return is_of_a_life and bool(read_at.min() >= ADULT or read_at.max() > 2 * last)
