"""Random numbers that depend on the seed, a name and the draw's number, and on nothing else."""

import hashlib
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import SFC64, Generator

from core.arrays import Floats

BLOCK = 5000
"""Each block of this many draws has generators of its own. Changing it changes every PSA."""

Streams = Callable[[str], Generator]
"""Gives the generator of a name, for one seed and block."""


def generator(seed: int, name: str, block: int) -> Generator:
    digest = hashlib.sha256(f"{seed}:{block}:{name}".encode()).digest()
    return Generator(SFC64(np.frombuffer(digest, dtype="<u4")))


def open_uniform(source: Generator, count: int) -> Floats:
    """Uniform numbers strictly between 0 and 1, where every quantile is finite."""
    return (source.integers(0, 2**52, count) + 0.5) / 2**52


def blocks_of(draws: range) -> Iterator[range]:
    """Split a run of draws where one block ends and the next begins."""
    for block in range(draws.start // BLOCK, -(-draws.stop // BLOCK)):
        yield range(max(draws.start, block * BLOCK), min(draws.stop, (block + 1) * BLOCK))
