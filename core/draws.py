"""Every draw of a PSA, and the blocks in which they are stored."""

import io
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from core.arrays import Floats, Indices

NUMBERS_IN_A_BLOCK = 500_000


class Piece(Protocol):
    def __getitem__(self, index: tuple[slice, slice], /) -> Floats: ...


@dataclass(frozen=True)
class Draws:
    """A column for each uncertain cell, then one for each `outcome|strategy|group`."""

    columns: list[str]
    numbers: Indices
    """Of the draws, from 1. Those that were dropped leave gaps."""
    pieces: Sequence[Piece]
    """Each is (columns, draws). They are kept apart so that a large PSA is never copied whole."""

    @cached_property
    def values(self) -> Floats:
        """All the numbers, as (columns, draws)."""
        return np.concatenate([piece[:, :] for piece in self.pieces])

    @property
    def block_count(self) -> int:
        return len(self._starts)

    @property
    def _starts(self) -> range:
        return range(0, len(self.numbers), max(1, NUMBERS_IN_A_BLOCK // len(self.columns)))

    def blocks(self, skipped: int = 0) -> Iterator[bytes]:
        """Runs of draws, each a self-contained `.npz` file. Stored results hold this format."""
        names = np.frombuffer(json.dumps(self.columns).encode("ascii"), dtype=np.uint8)
        for first in self._starts[skipped:]:
            run = slice(first, first + self._starts.step)
            values = np.concatenate([piece[:, run] for piece in self.pieces])
            file = io.BytesIO()
            np.savez(file, columns=names, numbers=self.numbers[run], values=values)
            yield file.getvalue()

    @classmethod
    def from_block(cls, block: bytes) -> "Draws":
        with np.load(io.BytesIO(block)) as file:
            return cls(json.loads(file["columns"].tobytes()), file["numbers"], [file["values"]])
