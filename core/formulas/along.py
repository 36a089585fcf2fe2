"""Functions that work along a dimension. Each takes that axis, and keeps it in its result."""

import numpy as np

from core.arrays import Floats, Indices, accumulate_before, along, ordered_sum
from core.formulas.elementwise import TOLERANCE, as_risk, not_negative, undefined_where
from core.scenario.dimensions import Dimension


def total(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return ordered_sum(x, axis, dimension.summed)


def product(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return np.asarray(x.take(dimension.summed, axis).prod(axis, keepdims=True))


def highest(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return np.asarray(x.take(dimension.summed, axis).max(axis, keepdims=True))


def lowest(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return -highest(dimension, axis, -x)


def marked(
    dimension: Dimension, axis: int, x: Floats, mark: Floats, weight: Floats | None = None
) -> Floats:
    """x at the one element whose mark is not 0, which may be a group outside the total.

    If none is marked, the mean of x by `weight`.
    """
    count = (mark != 0).sum(axis, keepdims=True)
    found = np.where(mark != 0, x, 0).sum(axis, keepdims=True)
    if weight is not None and len(dimension.summed):
        mean = total(dimension, axis, x * weight) / total(dimension, axis, weight)
        found, count = np.where(count == 0, mean, found), count.clip(1)
    return undefined_where((count != 1) | np.isnan(mark.sum(axis, keepdims=True)), found)


def gini(dimension: Dimension, axis: int, x: Floats, weight: Floats | None = None) -> Floats:
    """The Gini coefficient, sum of w w' |x - x'| over 2 sum(w) sum(w x).

    With x sorted, each gap between neighbours parts every pair with one member below it and one
    above, so the double sum is twice the sum of gap x weight below x weight above.
    """
    weight = np.ones_like(x) if weight is None else not_negative(weight)
    if dimension.built_in:
        x, weight = x.take(dimension.summed, axis), weight.take(dimension.summed, axis)
    if not (np.diff(x, axis=axis) >= 0).all():
        order = x.argsort(axis, kind="stable")
        x, weight = _in_order(x, order, axis), _in_order(weight, order, axis)
    gaps = np.diff(x, axis=axis, prepend=x[along(axis, slice(1))])
    below = accumulate_before(np.add, weight, axis)
    everyone = below.take([-1], axis) + weight.take([-1], axis)
    below *= everyone - below
    return ordered_sum(gaps * below, axis) / (everyone * ordered_sum(weight * x, axis))


def running_sum(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return accumulate_before(np.add, x, axis)


def running_product(dimension: Dimension, axis: int, x: Floats) -> Floats:
    return accumulate_before(np.multiply, x, axis)


def cascade(
    dimension: Dimension, axis: int, coverage: Floats, rank: Floats | None = None
) -> Floats:
    """The share served by each element when each is offered in turn to those not yet served."""
    if rank is None:
        coverage = as_risk(coverage)
        return coverage * accumulate_before(np.multiply, 1 - coverage, axis)
    order = (-rank).argsort(axis, kind="stable")
    served = cascade(dimension, axis, _in_order(coverage, order, axis))
    unranked = np.isnan(rank.min(axis, keepdims=True))
    return undefined_where(unranked, _in_order(served, order.argsort(axis), axis))


def step_position(keys: Floats, x: Floats) -> Floats:
    """The position of the last key at or below x."""
    position = keys.searchsorted(x + TOLERANCE, side="right").astype(float) - 1
    return undefined_where((position < 0) | np.isnan(x), position)


def linear_position(keys: Floats, x: Floats) -> Floats:
    """The position of x among the keys, with a fraction where it lies between two."""
    position = np.asarray(np.interp(x, keys, np.arange(len(keys))))
    return undefined_where(~(x >= keys[0] - TOLERANCE), position)


def read_table(rows: Floats, position: Floats) -> Floats:
    """The values at positions along the first axis of `rows`, on a line between whole ones."""
    unknown = np.isnan(position)
    position = np.where(unknown, 0, position)
    below = position.astype(np.intp)
    values = _rows_at(rows, below)
    if (fraction := position - below).any():
        values = values + fraction * (_rows_at(rows, below + (fraction > 0)) - values)
    return undefined_where(unknown, values)


def _rows_at(rows: Floats, positions: Indices) -> Floats:
    rank = max(rows.ndim - 1, positions.ndim)
    rows = rows.reshape(len(rows), *[1] * (rank + 1 - rows.ndim), *rows.shape[1:])
    if positions.size == 1:
        return rows[positions.item(), ...]
    return _in_order(rows, positions, -rank - 1).squeeze(0)


def _in_order(x: Floats, order: Indices, axis: int) -> Floats:
    """`take_along_axis` for arrays of unequal rank."""
    rank = max(x.ndim, order.ndim)
    x, order = np.array(x, ndmin=rank, copy=None), np.array(order, ndmin=rank, copy=None)
    if order.shape[-1] > 1:
        return np.take_along_axis(x, order, axis)
    # The same for every draw: move whole runs of draws, which is much quicker than single numbers.
    index: list[Indices] = list(np.indices(x.shape[:-1], sparse=True))
    index[axis + 1] = order[..., 0]
    return x[tuple(index)]
