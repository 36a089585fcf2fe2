"""Sum a series and find its interval in one compiled loop, a row at a time, which stays in the cache.

NumPy takes forty calls for this, and threads then spend their time in handing Python's lock to each other.
"""

import math
from functools import cache

import numpy as np

from core.arrays import Floats, Indices, aligned
from core.economics.percentiles import SAMPLE, between, rank_in_the_sample, ranks_of
from core.economics.series import Series, Sums, Term
from core.machine_code.assembly import LANES, Assembly, Index, Vector
from core.machine_code.compiling import MachineCode, machine_code
from core.machine_code.ranking import Row

RANKS, GUESSES, LANE_NUMBERS = 4, 6, 8
"""Where these start among the numbers that the loop is given."""
FOUND = 5
"""For each row, before its sums: the first draw, and the two draws around each end."""


def sums_in_a_loop(series: Series, counts: list[int], level: float | None) -> Sums:
    """With no `level`, the interval is not looked for. No row may be shorter than `SAMPLE`."""
    *shape, draws = series.shape
    edges = np.array([0, *counts], dtype=np.int64)
    are_rising = (np.diff(edges) > 0).all() and edges[-1] == draws
    if not (are_rising and draws >= SAMPLE and len(series.terms) <= 2 and math.prod(shape)):
        raise ValueError("These arrays are not of the sizes that the loop steps through.")
    nothing = np.zeros(draws)
    terms = [*series.terms, Term(nothing, nothing, 0)][:2]
    arrays = [_in_rows(each, draws) for term in terms for each in term[:2]]
    addresses = np.stack([_addresses(each, shape) for each in arrays], axis=-1)
    (below, low_share), (above, high_share) = ranks_of(draws, level or 0.5)
    ranks = [below, max(draws - 2 - above, 0)]  # the upper end is found as the lower one of -x
    guesses = [rank_in_the_sample((rank + 2) / draws) for rank in ranks]
    factors = [*(term.weight for term in terms), series.of_levels, series.of_differences]
    numbers = [*factors, *ranks, *guesses, *range(LANES)]
    found = np.zeros((*shape, FOUND + 2 * len(counts)))
    scratch = [aligned((draws + 2 * LANES,)) for _ in range(2)]
    _loop().run(
        (addresses, np.array(numbers, dtype=float), edges, found, *scratch, np.zeros(1, np.int64)),
        (math.prod(shape), draws, len(counts), level is not None),
    )
    first, lowest, next_lowest, highest, next_highest = np.moveaxis(found[..., :FOUND], -1, 0)
    sums, squares = (found[..., FOUND + at :: 2].cumsum(axis=-1) for at in (0, 1))
    high = between(-next_highest, -highest, high_share) if above < draws - 1 else -highest
    return Sums(first, sums, squares, between(lowest, next_lowest, low_share), high)


def _in_rows(array: Floats, draws: int) -> Floats:
    """With each row's draws side by side in memory."""
    is_ready = (
        array.dtype == float and array.shape[-1] == draws and array.strides[-1] == array.itemsize
    )
    return (
        array
        if is_ready
        else np.ascontiguousarray(np.broadcast_to(array, (*array.shape[:-1], draws)), float)
    )


def _addresses(array: Floats, shape: list[int]) -> Indices:
    strides = np.broadcast_to(array, (*shape, array.shape[-1])).strides[:-1]
    found = np.full(shape, array.ctypes.data, dtype=np.int64)
    for positions, stride in zip(np.indices(shape, sparse=True), strides, strict=True):
        found += positions * stride
    return found


@cache
def _loop() -> MachineCode:
    code = Assembly(
        ("rows", "numbers", "edges", "found", "series", "tail", "counter"),
        ("count", "draws", "runs", "has_level"),
    )
    width = code.dot([("%runs", 2), (FOUND, 1)])
    with code.loop(0, "%count") as at:
        row, found = Row(code, "%series", "%draws"), code.at("%found", code.dot([(at, width)]))
        _work_out(row, code.at("%rows", code.dot([(at, 4)])))
        _sum_up(row, found)
        with code.only_if(code.let("icmp ne i64 %has_level, 0")), code.loop(0, 2) as end:
            _find_the_lower_end(row, end, code.at(found, code.dot([(end, 2), (1, 1)])))
            with code.loop(0, row.vectors) as vector:
                code.store(row.place_of(vector), -code.vector_at(row.place_of(vector)))
            row.close()
    return machine_code(code)


def _number(code: Assembly, place: Index) -> Vector:
    return code.number_at(code.at("%numbers", place))


def _work_out(row: Row, addresses: str) -> None:
    """As `Series.values`. The last vector starts early, so that nothing is read beyond a row's end."""
    code = row.code
    arrays = [code.pointer_at(addresses, at) for at in range(4)]
    one, other, of_levels, of_differences = (_number(code, at) for at in range(RANKS))
    latest = code.let(f"sub i64 %draws, {LANES}")
    with code.loop(0, row.vectors) as vector:
        start = code.least(code.dot([(vector, LANES)]), latest)
        a, b, c, d = (code.vector_at(code.at(each, start)) for each in arrays)
        first, second = one * (a - b), other * (c - d)
        size = abs(one) * (abs(a) + abs(b)) + abs(other) * (abs(c) + abs(d))
        value, tolerance = (
            first + second,
            size * of_levels + (abs(first) + abs(second)) * of_differences,
        )
        code.store(code.at(row.address, start), (abs(value) <= tolerance).choose(0, value))
    row.close()


def _sum_up(row: Row, found: str) -> None:
    """For each run of draws between two edges."""
    code = row.code
    first, lanes = code.number_at(row.address), code.vector_at(code.at("%numbers", LANE_NUMBERS))
    code.store_first(found, first)
    with code.loop(0, "%runs") as run:
        start, stop = (code.whole_at(code.at("%edges", run), at) for at in (0, 1))
        some = Row(code, code.at(row.address, start), code.let(f"sub i64 {stop}, {start}"))
        sums = [code.constant(0), code.constant(0), code.as_numbers(some.length)]
        with code.loop(0, some.vectors, sums) as vector:
            total, squares, left = sums
            x = (lanes < left).choose(code.vector_at(some.place_of(vector)) - first, 0)
            sums[:] = [total + x, squares + x * x, left - LANES]
        for at in (0, 1):
            place = code.at(found, code.dot([(run, 2), (FOUND + at, 1)]))
            code.store_first(place, sums[at].across("fadd"))


def _find_the_lower_end(row: Row, end: str, found: str) -> None:
    """The draw of the wanted rank, and the next."""
    code = row.code
    rank, guess = (_number(code, code.dot([(end, 1), (place, 1)])) for place in (RANKS, GUESSES))
    tail = row.up_to(Row(code, row.address, SAMPLE).of_rank(guess), "%tail", "%counter")
    is_enough = (code.as_numbers(tail.length) > rank + 1).first()
    searched = Row(
        code,
        code.let(f"select i1 {is_enough}, ptr {tail.address}, ptr {row.address}"),
        code.let(f"select i1 {is_enough}, i64 {tail.length}, i64 {row.length}"),
    )
    lower = searched.of_rank(rank)
    count, _, above = searched.split(lower)
    code.store_first(found, lower)
    code.store_first(code.at(found, 1), (count > rank + 1).choose(lower, above))
