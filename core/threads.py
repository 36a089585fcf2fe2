"""Share a job's work among the cores. NumPy and the kernels let go of Python's lock while they compute."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

from core.progress import Progress, share_of

Piece = TypeVar("Piece")
Found = TypeVar("Found")
SECONDS_BETWEEN_REPORTS = 0.05

_CORES = ContextVar("cores", default=1)


class _StoppedError(Exception):
    """The job was cancelled, or an earlier piece failed."""


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    token = _CORES.set(count)
    try:
        yield
    finally:
        _CORES.reset(token)


def for_each(
    pieces: Sequence[Piece],
    work: Callable[[Piece, Progress], Found],
    progress: Progress,
    *,
    fewest_for_a_core: int = 0,
) -> list[Found]:
    """As if in order: the first piece that fails is the one whose error is raised, and this thread alone reports.

    With too few pieces to keep the cores busy, they are left to each piece to share out.
    """
    cores, count = _CORES.get(), len(pieces)
    if min(cores, count) < 2 or count < fewest_for_a_core * cores:
        return [
            work(each, share_of(progress, at / count, (at + 1) / count))
            for at, each in enumerate(pieces)
        ]
    done, stop = [0.0] * count, threading.Event()

    def do(at: int) -> Found:
        def report(share: float) -> None:
            if stop.is_set():
                raise _StoppedError
            done[at] = share

        with using_cores(1):
            report(0)
            found = work(pieces[at], report)
            report(1)
            return found

    with ThreadPoolExecutor(cores) as pool:
        futures, found = [pool.submit(copy_context().run, do, at) for at in range(count)], []
        try:
            for future in futures:
                while not wait([future], SECONDS_BETWEEN_REPORTS).done:
                    progress(sum(done) / count)
                found.append(future.result())
                progress(sum(done) / count)
        finally:
            stop.set()
    return found
