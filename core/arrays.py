"""Array types, and arithmetic whose every bit is the same however the draws are chunked."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

SMALL_SLICE = 256
NUMBERS_IN_A_LINE = 8


def aligned(shape: tuple[int, ...]) -> Floats:
    """An empty array that starts on a cache line."""
    size = math.prod(shape)
    block = np.empty(size + NUMBERS_IN_A_LINE)
    start = -block.ctypes.data // block.itemsize % NUMBERS_IN_A_LINE
    return block[start : start + size].reshape(shape)


def along(axis: int, index: int | slice | list[int]) -> Any:
    """An index that applies to one axis, counted from the end (so `axis` is negative)."""
    return (..., index, *[slice(None)] * (-axis - 1))


def stretch(x: Floats, axis: int, length: int) -> Floats:
    """A view of `x` with its full length on an axis along which it may not vary."""
    shape = [1] * (-axis - x.ndim) + list(x.shape)
    shape[axis] = length
    return np.broadcast_to(x, shape)


def side_by_side(parts: Sequence[Floats], axis: int) -> Floats:
    """Joined along an axis that is counted from the end. Along the others they are broadcast."""
    if len(parts) == 1:
        return parts[0]
    shape = np.broadcast_shapes(*{each.take([0], axis).shape for each in parts})
    whole = [
        np.broadcast_to(each, (*shape[:axis], each.shape[axis], *shape[axis:][1:]))
        for each in parts
    ]
    return np.concatenate(whole, axis=axis)


def ordered_sum(x: Floats, axis: int, order: Indices | None = None) -> Floats:
    """The sum along an axis (kept, with length 1), added strictly one after another.

    `np.sum` adds in pairs or in turn according to the array's layout, so its last bits would
    depend on the size of a chunk.
    """
    if x.size <= SMALL_SLICE * x.shape[axis]:
        terms = x if order is None else x.take(order, axis)
        return terms.cumsum(axis).take([-1], axis)
    first, *others = range(x.shape[axis]) if order is None else order.tolist()
    total: Floats = x[along(axis, slice(first, first + 1))].copy()
    for position in others:
        total += x[along(axis, slice(position, position + 1))]
    return total


def accumulate_before(operation: np.ufunc, x: Floats, axis: int) -> Floats:
    """The running sum or product of the elements before each one: the identity at the first."""
    running = np.empty(x.shape)
    running[along(axis, 0)] = operation.identity
    if x.size <= SMALL_SLICE * x.shape[axis]:
        earlier, later = x[along(axis, slice(-1))], running[along(axis, slice(1, None))]
        operation.accumulate(earlier, axis, out=later)
        return running
    # Whole slices at a time are several times quicker than `accumulate` across a strided axis.
    for position in range(1, x.shape[axis]):
        before = along(axis, position - 1)
        operation(running[before], x[before], out=running[along(axis, position)])
    return running
