"""A process that makes one file at a time, and is ended if it takes too long or too much memory."""

import asyncio
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

import psutil

from api.errors import Refusal
from common.logs import log
from common.settings import Settings
from core.problems import AvertedError

Recipe = Callable[[], bytes]
"""Makes a file. It is sent to the other process, so it must pickle."""

SECONDS_BETWEEN_LOOKS = 0.02
SECONDS_TO_LOAD = 30
SECONDS_IDLE = 600
TRIES = 2
MEND = "The same figures are in the CSV files. Or use fewer groups, or raise the limit."


class FileProcess:
    def __init__(self, settings: Settings) -> None:
        self.turn = asyncio.Lock()
        self._settings = settings
        self._running: tuple[BaseProcess, Connection] | None = None

    async def make(self, name: str, recipe: Recipe) -> bytes:
        for _ in range(TRIES):
            try:
                return await self._watched(name, recipe)
            except (EOFError, OSError):
                log.warning("The process that was making a file has died")
        detail = f"The process that makes {name} died twice, most likely by running out of memory."
        raise Refusal(500, f"{detail} The same figures are in the CSV files.")

    def stop(self) -> None:
        if self._running:
            self._running[0].kill()
            self._running = None

    async def _watched(self, name: str, recipe: Recipe) -> bytes:
        process, pipe = self._started()
        longest, most = self._settings.max_file_seconds, self._settings.max_file_memory
        deadline, started = time.monotonic() + SECONDS_TO_LOAD, time.monotonic()

        def exchange() -> bytes | Exception:
            nonlocal deadline
            try:
                pipe.send(recipe)
                pipe.recv()  # it has loaded, which is no time of the file's
                deadline = time.monotonic() + longest
                made: bytes | Exception = pipe.recv()
            except (EOFError, OSError) as death:
                return death
            return made

        making, too_large = asyncio.ensure_future(asyncio.to_thread(exchange)), False
        try:
            while not too_large and not making.done():
                await asyncio.wait([making], timeout=SECONDS_BETWEEN_LOOKS)
                too_large = _memory(process) > most
                if not making.done() and time.monotonic() > deadline:
                    raise _over_limit(name, f"max_file_seconds ({longest:g})")
        finally:
            # Memory is seldom given back, and would count against the next file.
            if not making.done() or _memory(process) > most / 2:
                self.stop()
        if too_large or isinstance(made := making.result(), MemoryError):
            raise _over_limit(name, f"max_file_memory ({most:,} bytes)")
        if isinstance(made, Exception):
            self.stop()
            raise made
        about = {"seconds": round(time.monotonic() - started, 3)}
        log.info("Made %s", name, extra=about)
        return made

    def _started(self) -> tuple[BaseProcess, Connection]:
        if self._running is None or not self._running[0].is_alive():
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_follow_recipes, args=[theirs], daemon=True)
            process.start()
            theirs.close()
            self._running = process, ours
        return self._running


def _memory(process: BaseProcess) -> int:
    """It is watched from outside: the charts' JavaScript engine cannot start under an rlimit."""
    with suppress(psutil.NoSuchProcess):
        return int(psutil.Process(process.pid).memory_info().rss)
    return 0


def _over_limit(name: str, limit: str) -> Refusal:
    detail = f"Making {name} passed the limit {limit}. {MEND}"
    return Refusal(422, detail, type="urn:averted:file-too-large")


def _follow_recipes(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while pipe.poll(SECONDS_IDLE):
            recipe = pipe.recv()
            pipe.send(None)
            pipe.send(_outcome(recipe))
            del recipe


def _outcome(recipe: Recipe) -> bytes | Exception:
    try:
        return recipe()
    except (AvertedError, MemoryError) as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())  # the error itself may not pickle


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
