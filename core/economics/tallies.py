"""Try every threshold on every draw in one compiled loop, where NumPy takes a dozen passes for each."""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Indices, aligned
from core.economics.ties import slack
from core.machine_code.assembly import LANES, Assembly, Vector
from core.machine_code.compiling import MachineCode, machine_code

MOST_STRATEGIES = 16


class Lot(NamedTuple):
    """Some draws to try some thresholds on."""

    cost: Sequence[Floats]
    gain: Sequence[Floats]
    """These two have a row for each strategy."""
    thresholds: Floats
    chosen: Indices
    """The strategy that is taken at each threshold."""


class Tally(NamedTuple):
    """Each is by threshold."""

    near: Floats
    """For each strategy, the draws in which it is within a tie of the best."""
    ahead: Floats
    """Those in which it surely beats the first."""
    lost: Floats
    """The net benefit that is lost in all by taking the one that is chosen."""


def tallies(lots: Sequence[Lot]) -> list[Tally]:
    """The lots have as many strategies as each other, and whole vectors of draws.

    They take one call, so that other threads have Python to themselves for a good while.
    """
    strategies, sizes = len(lots[0].cost), [len(lot.thresholds) for lot in lots]
    rows = [[np.ascontiguousarray(each, float) for each in (*lot.cost, *lot.gain)] for lot in lots]
    prices = np.concatenate([lot.thresholds for lot in lots], dtype=float)
    choices = np.concatenate([lot.chosen for lot in lots], dtype=np.int64)
    is_whole = all(
        len(some) == 2 * strategies
        and len({each.shape for each in some}) == 1
        and _fills_vectors(some[0])
        for some in rows
    )
    are_known = prices.shape == choices.shape and set(choices.tolist()) <= set(range(strategies))
    if not (is_whole and are_known and all(sizes)):
        raise ValueError("These arrays are not of the sizes that the loop steps through.")
    spans = list(pairwise([0, *accumulate(sizes)]))
    entries = [
        [len(some[0]) // LANES, *span, *(each.ctypes.data for each in some)]
        for some, span in zip(rows, spans, strict=True)
    ]
    sums = aligned((len(prices), 2 * strategies + 1, LANES))
    sums.fill(0)
    _loop(strategies).run((np.array(entries, dtype=np.int64), prices, choices, sums), (len(lots),))
    totals = sums.sum(axis=-1)
    parts = (totals[first:stop] for first, stop in spans)
    return [Tally(each[:, :strategies], each[:, strategies:-1], each[:, -1]) for each in parts]


def _fills_vectors(row: Floats) -> bool:
    return row.ndim == 1 and len(row) > 0 and len(row) % LANES == 0


@cache
def _loop(strategies: int) -> MachineCode:
    code = Assembly(("entries", "prices", "choices", "sums"), ("lots",))
    with code.loop(0, "%lots") as lot:
        entry = code.at("%entries", code.dot([(lot, 3 + 2 * strategies)]))
        vectors, first, stop = (code.whole_at(entry, at) for at in range(3))
        with code.loop(0, vectors) as vector:
            _tally_a_vector(code, strategies, code.at(entry, 3), vector, (first, stop))
    return machine_code(code)


def _tally_a_vector(
    code: Assembly, strategies: int, rows: str, vector: str, thresholds: tuple[str, str]
) -> None:
    def figure(row: int | str, after: int = 0) -> Vector:
        address = code.pointer_at(code.at(rows, row), after)
        return code.vector_at(code.at(address, code.dot([(vector, LANES)])))

    costs, gains = ([figure(at, after) for at in range(strategies)] for after in (0, strategies))
    (widest_cost, dearer), (widest_gain, better) = _margins(costs, 1), _margins(gains, -1)
    with code.loop(*thresholds) as step:
        price, chosen = code.number_at(code.at("%prices", step)), code.whole_at("%choices", step)
        benefits = [gain * price - cost for cost, gain in zip(costs, gains, strict=True)]
        best = _highest(benefits)
        least = best - (widest_cost + price * widest_gain)
        wins = [each >= least for each in benefits]
        wins += [one * price > other for one, other in zip(better, dearer, strict=True)]
        lost = best - (figure(chosen, strategies) * price - figure(chosen))
        terms = [*(each.choose(1, 0) for each in wins), lost]
        row = code.at("%sums", code.dot([(step, LANES * len(terms))]))
        for at, term in enumerate(terms):
            place = code.at(row, at * LANES)
            code.store(place, code.vector_at(place) + term)


def _margins(figures: list[Vector], sign: int) -> tuple[Vector, list[Vector]]:
    """The widest tie, and each one's difference from the first with the benefit of the doubt against it."""
    margins = [slack(each, figures[0]) for each in figures]
    doubted = [
        each - figures[0] + margin * sign + margins[0] * sign
        for each, margin in zip(figures, margins, strict=True)
    ]
    return _highest(margins) * 2, doubted


def _highest(values: list[Vector]) -> Vector:
    return reduce(lambda one, other: (one > other).choose(one, other), values)
