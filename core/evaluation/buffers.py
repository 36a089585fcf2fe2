"""Arrays that are written over and over, rather than allocated for each result.

They stay in the cache, and they start on a cache line, which makes NumPy's loops twice as quick.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import Floats

NUMBERS_IN_A_LINE = 8

_result_shape = lru_cache(maxsize=1024)(np.broadcast_shapes)


class Buffers:
    """Lends arrays to the keys of nodes. One is taken back only if nothing else can refer to it."""

    def __init__(self) -> None:
        self._free: defaultdict[tuple[int, ...], list[Floats]] = defaultdict(list)
        self._lent: dict[int, Floats] = {}

    def lend(self, key: int, operands: Iterable[Any]) -> Floats:
        shape = _result_shape(*[operand.shape for operand in operands])
        free = self._free[shape]
        array = self._lent[key] = free.pop() if free else aligned(shape)
        return array

    def take_back(self, keys: Iterable[int]) -> None:
        for key in keys:
            if (array := self._lent.pop(key, None)) is not None:
                self._free[array.shape].append(array)

    def give_up(self, keys: Iterable[int]) -> None:
        """For arrays that a result may be a view of."""
        for key in keys:
            self._lent.pop(key, None)

    def carry_over(self, sources: Mapping[int, int]) -> None:
        """Each key takes over the array of its source, and all others are taken back."""
        carried = {key: self._lent.pop(source, None) for key, source in sources.items()}
        self.take_back(list(self._lent))
        if len(set(sources.values())) == len(sources):
            self._lent = {key: array for key, array in carried.items() if array is not None}


def aligned(shape: tuple[int, ...]) -> Floats:
    size = math.prod(shape)
    block = np.empty(size + NUMBERS_IN_A_LINE)
    start = -block.ctypes.data // block.itemsize % NUMBERS_IN_A_LINE
    return block[start : start + size].reshape(shape)
