"""How many steps to a cycle the solver takes: enough that twice as many change nothing that matters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from core.arrays import Floats, stretch
from core.evaluation.evaluator import Evaluation, Evaluator
from core.evaluation.pace import pace_of
from core.evaluation.solving import solve
from core.evaluation.timeline import Stepping, Timeline, in_steps, whole_cycles
from core.model.model import Model
from core.progress import Progress, no_progress, share_of
from core.sampling.sampler import Sampler

CLOSE, ROUGH = 1e-6, 1e-3
"""What doubling the steps may move: in the base case and some plain draws, and in extreme ones."""
PLAIN_DRAWS, EXTREME_DRAWS, DRAWS_SEARCHED = 7, 24, 5000
MOST_NUMBERS = 10_000_000
ROUNDING = 1e-13
WORK_OF_A_TRIAL, WORK_OF_A_SLOW_TRIAL = 2e9, 2e8
"""Past this it gives up; sooner if a switch keeps the error from falling as it should."""
LEAST_WORK_OF_A_TICK = 4000
RUNS, MOST_DOUBLINGS = 20, 5


@dataclass(frozen=True)
class Settled:
    steps: int
    error: float
    """The most that doubling them moves an outcome or a state, as a share of its largest size."""


def timeline_of(model: Model, progress: Progress = no_progress) -> Timeline:
    if model.solver:
        return in_steps(model, Stepping(settled(model, progress).steps))
    return whole_cycles(model.cohort.horizon.cycles if model.cohort else 0)


def settled(model: Model, progress: Progress = no_progress) -> Settled:
    """It depends on the model alone, so every chunk, part and worker finds the same."""

    def settle() -> Settled:
        with np.errstate(all="ignore"):
            return Settled(*_search(model, share_of(progress, 0, 0)))

    return model.once("steps", settle)


def evaluated(
    evaluator: Evaluator, draws: Floats, progress: Progress, years: int | None = None
) -> Evaluation:
    """For a model of any kind. With `years`, a solver records as each of so many years ends."""
    model = evaluator.model
    if model.solver:
        return solve(evaluator, Stepping(settled(model, progress).steps, 0, years), draws, progress)
    return evaluator.evaluate(timeline_of(model), draws, progress)


def refined(evaluator: Evaluator, points: Floats, progress: Progress) -> Evaluation:
    """For values that an analysis chose, which may lie far from any draw: each takes the steps it needs."""
    model = evaluator.model
    assert model.cohort
    steps, count = settled(model, progress).steps, points.shape[1]
    found = evaluated(evaluator, points, share_of(progress, 0, 0.3))
    if model.cohort.chain.markov.steps or settled(model).error > CLOSE:
        return found
    solved = [not evaluator.schedule.is_before_the_cycles(each) for each in evaluator.wanted]
    doubtful = np.flatnonzero(found.unstable | ~found.invalid)
    for doubling in range(1, MOST_DOUBLINGS + 1):
        if not doubtful.size or not any(solved):
            break
        finer = solve(
            evaluator, Stepping(steps, doubling), points[:, doubtful], share_of(progress, 1, 1)
        )
        coarse = [
            stretch(each, -1, count)[..., doubtful] for each in compress(found.wanted, solved)
        ]
        moved = _moved(coarse, list(compress(finer.wanted, solved)), len(doubtful))
        is_off = found.invalid[doubtful] | finer.invalid | ~(moved <= 10 * CLOSE)
        for at in compress(range(len(solved)), solved):
            whole = found.wanted[at] = found.wanted[at] + np.zeros(
                (*finer.wanted[at].shape[:-1], count)
            )
            whole[..., doubtful] = np.where(is_off, finer.wanted[at], whole[..., doubtful])
        found.invalid[doubtful] = finer.invalid | ((doubling == MOST_DOUBLINGS) & ~(moved <= ROUGH))
        doubtful = doubtful[is_off & (finer.unstable | ~finer.invalid)]
    return found


def _search(model: Model, progress: Progress) -> tuple[int, float]:
    assert model.cohort
    horizon, given = model.cohort.horizon, model.cohort.chain.markov.steps
    sampler, states = Sampler(model.inputs), list(model.cohort.motion.people.values())
    outcomes = [each.nodes[0] for each in model.outcomes.values()]
    evaluator = Evaluator(model, sampler.cells, outcomes, states, runs=RUNS)
    held = evaluator.effort.numbers_held(1) + sum(each.size for each in states) * (
        horizon.cycles + 1
    )
    draws, allowed = _trial_draws(sampler, 1 if given else max(1, MOST_NUMBERS // held))

    def run(steps: int, halvings: int) -> Evaluation:
        return solve(evaluator, Stepping(steps, halvings), draws, progress)

    def is_too_much(steps: int, most: float) -> bool:
        ticks = 2 * steps * horizon.cycles
        work = max(evaluator.effort.work(len(allowed), ticks=ticks), ticks * LEAST_WORK_OF_A_TICK)
        is_expected = ticks <= 16 * evaluator.schedule.ticks
        return work > model.limits.max_work or (work > most and not is_expected)

    steps = given or max(1, math.ceil(pace_of(model).fastest * horizon.cycle_years))
    earlier, earlier_excess = 0, math.inf
    while True:
        errors = _errors(run(steps, 0), run(steps, 1))
        if np.isnan(errors[0]):  # the base case has a fault of its own, which a run will tell
            return given or 2 * steps, 0
        excess, error = np.nanmax(errors / allowed), float(np.nanmax(errors[allowed == CLOSE]))
        if excess <= 1 or given:
            return steps, error
        is_slow = math.isfinite(earlier_excess) and excess > earlier_excess * (earlier / steps) ** 2
        growth = min(1.1 * excess ** (1 / 4), 8) if math.isfinite(excess) and not is_slow else 2
        following = max(steps + 1, math.ceil(steps * growth))
        if is_too_much(
            following, WORK_OF_A_SLOW_TRIAL if is_slow and error < ROUGH else WORK_OF_A_TRIAL
        ):
            return 2 * steps, error
        earlier, earlier_excess, steps = steps, excess, following


def _trial_draws(sampler: Sampler, most: int) -> tuple[Floats, Floats]:
    """The base case, some plain draws, and those in which a cell is highest; and the error allowed in each."""
    base = np.array([cell.value for cell in sampler.cells]).reshape(-1, 1)
    if not sampler.cells:
        return base, np.array([CLOSE])
    count = max(PLAIN_DRAWS, min(DRAWS_SEARCHED, MOST_NUMBERS // len(base) // 10))
    drawn = sampler.sample(0, range(count))
    widest_first = np.argsort(-drawn.max(axis=1) / abs(drawn).mean(axis=1), kind="stable")
    ends = np.concatenate([drawn.argmax(axis=1)[widest_first], drawn.argmin(axis=1)[widest_first]])
    extreme = list(dict.fromkeys(ends.tolist()))[:EXTREME_DRAWS]
    draws = np.hstack([base, drawn[:, :PLAIN_DRAWS], drawn[:, extreme]])
    return draws[:, :most], np.repeat([CLOSE, ROUGH], [1 + PLAIN_DRAWS, len(extreme)])[:most]


def _errors(coarse: Evaluation, fine: Evaluation) -> Floats:
    """For each draw. Infinite if it is unstable, and NaN if no steps would make it valid."""
    count = len(coarse.invalid)
    errors = np.maximum(
        _moved(coarse.wanted, fine.wanted, count), _moved(coarse.recorded, fine.recorded, count)
    )
    errors[coarse.invalid | fine.invalid] = np.inf
    errors[fine.invalid & ~fine.unstable] = np.nan
    return errors


def _moved(coarse: Sequence[Floats], fine: Sequence[Floats], draws: int) -> Floats:
    """For each draw, the largest move of any value, over its largest size in that strategy and group."""

    def largest(values: Floats) -> Floats:
        found = np.fmax.reduce(abs(values).reshape(-1, *values.shape[-3:]), axis=0)
        return np.broadcast_to(found, (*found.shape[:-1], draws))

    sizes, worst = [largest(each) for each in fine], np.zeros(draws)
    noise = ROUNDING * np.fmax.reduce([np.fmax.reduce(each, axis=(0, 1)) for each in sizes])
    for one, other, size in zip(coarse, fine, sizes, strict=True):
        gap = largest(one - other)
        # Where a strategy leaves next to nothing of it, the digits of that remnant do not matter.
        scale = np.fmax(size, np.fmax.reduce(size, axis=0) / 1000)
        worst = np.fmax(
            worst, np.where(gap > noise, gap / np.where(gap > noise, scale, 1), 0).max(axis=(0, 1))
        )
    return worst
