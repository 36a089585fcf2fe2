"""Arrays that are written over and over, rather than allocated for each result.

They stay in the cache, and they start on a cache line, which makes NumPy's loops twice as quick.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import Floats, aligned
from core.formulas.undefined import apply_defined

NUMBERS_IN_A_LARGE_BLOCK = 2_000_000

_result_shape = lru_cache(maxsize=1024)(np.broadcast_shapes)


class Buffers:
    """Lends arrays to the keys of nodes. One is taken back only if nothing else can refer to it."""

    def __init__(self) -> None:
        self._free: defaultdict[tuple[int, ...], list[Floats]] = defaultdict(list)
        self._lent: dict[int, Floats] = {}

    def apply(
        self,
        operation: Callable[..., Any],
        key: int,
        operands: Sequence[Any],
        arguments: Iterable[int],
        spent: Iterable[int],
    ) -> Any:
        """The value of `key`. The `arguments` are the operands' keys, and those `spent` are needed no more."""
        if isinstance(operation, np.ufunc):
            self._take_back(spent)  # first, so that an operand can be overwritten
            out = self._lend(key, operands)
            try:
                operation(*operands, out)
            except FloatingPointError:
                out[np.isinf(out)] = np.nan
            return out
        result = apply_defined(operation, operands)
        if result.base is None and id(result) not in map(id, operands):
            self._take_back(spent)
        else:  # it may be a view of one of them
            for each in arguments:
                self._lent.pop(each, None)
        return result

    def _lend(self, key: int, operands: Iterable[Any]) -> Floats:
        shape = _result_shape(*[operand.shape for operand in operands])
        free = self._free[shape]
        array = self._lent[key] = free.pop() if free else aligned(shape)
        return array

    def _take_back(self, keys: Iterable[int]) -> None:
        for key in keys:
            if (array := self._lent.pop(key, None)) is not None:
                self._free[array.shape].append(array)

    def carry_over(self, sources: Mapping[int, int]) -> None:
        """Each key takes over the array of its source, and all others are taken back."""
        carried = {key: self._lent.pop(source, None) for key, source in sources.items()}
        self._take_back(list(self._lent))
        if len(set(sources.values())) == len(sources):
            self._lent = {key: array for key, array in carried.items() if array is not None}


def keep_freed_memory() -> None:
    """Once it has freed one large block, Linux's allocator keeps smaller ones for reuse.

    Until then it hands them back to the system, and each chunk of draws waits for new pages.
    """
    np.empty(NUMBERS_IN_A_LARGE_BLOCK)
