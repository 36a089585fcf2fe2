"""Try every threshold on every draw in one compiled loop, where NumPy takes a dozen passes for each."""

from collections.abc import Sequence
from functools import cache, reduce

import numpy as np

from core.arrays import Floats, Indices, aligned
from core.economics.ties import TIE
from core.machine_code.assembly import LANES, Assembly, Mask, Vector
from core.machine_code.compiling import MachineCode, machine_code

MOST_STRATEGIES = 16


def tallies(
    cost: Sequence[Floats], gain: Sequence[Floats], thresholds: Floats, chosen: Indices
) -> tuple[Floats, Floats, Floats]:
    """For each threshold: the draws in which each strategy is within a tie of the best; those in which it
    surely beats the first; and the net benefit that is lost in all by taking the one that is `chosen`.

    `cost` and `gain` have a row for each strategy, with whole vectors of draws.
    """
    rows = [np.ascontiguousarray(each, dtype=float) for each in (*cost, *gain)]
    strategies, draws = len(cost), len(rows[0])
    prices, choices = np.array(thresholds, dtype=float), np.array(chosen, dtype=np.int64)
    is_whole = draws and not draws % LANES and {each.shape for each in rows} == {(draws,)}
    are_known = prices.shape == choices.shape and set(choices.tolist()) <= set(range(strategies))
    if not (is_whole and are_known and len(gain) == strategies):
        raise ValueError("These arrays are not of the sizes that the loop steps through.")
    addresses = np.array([each.ctypes.data for each in rows], dtype=np.int64)
    sums = aligned((len(prices), 2 * strategies + 1, LANES))
    sums.fill(0)
    _loop(strategies).run((addresses, prices, choices, sums), (draws // LANES, len(prices)))
    totals = sums.sum(axis=-1)
    return totals[:, :strategies], totals[:, strategies:-1], totals[:, -1]


@cache
def _loop(strategies: int) -> MachineCode:
    code = Assembly(("rows", "prices", "choices", "sums"), ("vectors", "thresholds"))
    with code.loop(0, "%vectors") as vector:

        def figure(row: int | str, after: int = 0) -> Vector:
            address = code.let(f"load ptr, ptr {code.at(code.at('%rows', row), after)}")
            return code.vector_at(code.at(address, code.dot([(vector, LANES)])))

        costs, gains = (
            [figure(at, after) for at in range(strategies)] for after in (0, strategies)
        )
        (widest_cost, dearer), (widest_gain, better) = _margins(costs, 1), _margins(gains, -1)
        with code.loop(0, "%thresholds") as step:
            price, chosen = (
                code.number_at(code.at("%prices", step)),
                code.whole_at("%choices", step),
            )
            benefits = [gain * price - cost for cost, gain in zip(costs, gains, strict=True)]
            best = _highest(benefits)
            least = best - (widest_cost + price * widest_gain)
            terms: list[Mask | Vector] = [each >= least for each in benefits]
            terms += [one * price > other for one, other in zip(better, dearer, strict=True)]
            terms.append(best - (figure(chosen, strategies) * price - figure(chosen)))
            row = code.at("%sums", code.dot([(step, LANES * len(terms))]))
            for at, term in enumerate(terms):
                place = code.at(row, at * LANES)
                code.store(
                    place,
                    code.vector_at(place) + (term.choose(1, 0) if isinstance(term, Mask) else term),
                )
    return machine_code(code)


def _margins(figures: list[Vector], sign: int) -> tuple[Vector, list[Vector]]:
    """The widest tie, and each one's difference from the first with the benefit of the doubt against it."""
    margins = [abs(each) * (TIE / 2) for each in figures]
    doubted = [
        each - figures[0] + margin * sign + margins[0] * sign
        for each, margin in zip(figures, margins, strict=True)
    ]
    return _highest(margins) * 2, doubted


def _highest(values: list[Vector]) -> Vector:
    return reduce(lambda one, other: (one > other).choose(one, other), values)
