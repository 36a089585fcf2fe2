"""The ticks of the loop: a model's cycles, or the steps of its solver."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from core.arrays import Floats, Indices
from core.dynamics.solver import INSIDE
from core.evaluation.pace import pace_of
from core.evaluation.program import Values
from core.evaluation.switches import base_switches
from core.model.model import Model

LEAST_SHARE = 1 / 8
"""Of a cycle's steps, that a brief pulse gets."""
CROWDING = 6
"""Where a rate is infinite at time 0, the first steps grow with this power, which keeps the method's order."""


@dataclass(frozen=True, eq=False)
class Timeline:
    ticks: int
    marks: Collection[int]
    """The ticks at whose start something is recorded."""
    given: Values = field(default_factory=dict)
    """For each tick and one more: when the solver's step starts, how long it is, and its cycle."""


@dataclass(frozen=True)
class Stepping:
    steps: int
    """To a cycle."""
    halvings: int = 0
    years: int | None = None
    """If given, the ends of so many years are marked, and the cycles are not."""


@lru_cache
def whole_cycles(cycles: int) -> Timeline:
    return Timeline(cycles, range(cycles + 1))


def in_steps(model: Model, stepping: Stepping, switches: Floats | None = None) -> Timeline:
    """Cut wherever a formula switches in the base case, and at the `switches` of a draw."""
    if switches is None and not stepping.halvings:
        return model.once(stepping, lambda: _cut_at(model, stepping, base_switches(model)))
    own = () if switches is None else switches
    return _cut_at(model, stepping, np.append(base_switches(model), own))


def abreast(timelines: Sequence[Timeline]) -> Timeline:
    """One for as many draws, from some that have the same ticks. Its marks are the first one's."""
    first = timelines[0]
    given = {
        key: np.concatenate([each.given[key] for each in timelines], axis=-1) for key in first.given
    }
    return Timeline(first.ticks, first.marks, given)


def _cut_at(model: Model, stepping: Stepping, switches: Floats) -> Timeline:
    assert model.cohort
    assert model.solver
    horizon, solver, steps = model.cohort.horizon, model.solver, stepping.steps
    years, end = horizon.cycle_years, horizon.cycles * horizon.cycle_years
    starts: Floats = years * np.arange(horizon.cycles + 1.0)
    marks: Floats = np.arange(1.0, stepping.years + 1).clip(max=end) if stepping.years else starts
    edges = _with(starts, switches)
    shares = np.maximum(np.diff(edges) / years, LEAST_SHARE)
    times = _with(_divided(edges, np.ceil(steps * shares - 1e-6).astype(int)), marks)
    if pace_of(model).starts_infinite:
        count = 2 * CROWDING * steps
        times = _with(times, years * (np.arange(1, count) / count) ** CROWDING, apart=1e-14)
    if stepping.halvings:
        times = _divided(times, np.full(len(times) - 1, 2**stepping.halvings))
    lengths = np.diff(times)
    cycles = np.append(np.floor((times[:-1] + lengths / 2) / years), horizon.cycles)
    series = {
        solver.start: times,
        solver.length: np.append(lengths, lengths[-1]),
        solver.cycle: cycles,
    }
    given = {node.key: each.reshape(-1, 1, 1, 1) for node, each in series.items()}
    return Timeline(len(lengths), frozenset(_nearest(times, marks).tolist()), given)


def expected_ticks(model: Model) -> int:
    """Known without running the model, to judge a job's size by."""
    if model.cohort is None:
        return 0
    horizon = model.cohort.horizon
    if model.solver is None:
        return horizon.cycles
    fastest = pace_of(model).fastest
    # Accuracy takes about eight steps for the fastest move. One far faster than the rest need only be stable.
    in_a_year = max(fastest, min(8 * fastest, 64))
    return horizon.cycles * (
        model.cohort.chain.markov.steps or max(1, math.ceil(in_a_year * horizon.cycle_years))
    )


def _divided(edges: Floats, counts: Indices) -> Floats:
    """Each span in so many equal parts."""
    places = np.append(0, counts.cumsum())
    return np.interp(np.arange(places[-1] + 1), places, edges)


def _with(times: Floats, more: Floats, apart: float = INSIDE / 2) -> Floats:
    more = np.sort(more)
    is_new = abs(times[_nearest(times, more)] - more) > apart
    is_new[1:] &= more[1:] - more[:-1] > apart
    return np.sort(np.append(times, more[is_new])) if is_new.any() else times


def _nearest(times: Floats, wanted: Floats) -> Indices:
    return ((times[:-1] + times[1:]) / 2).searchsorted(wanted)
