"""Share out the making of files, so that it holds up no other request, and keep the latest."""

import asyncio
from collections import OrderedDict, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from api.errors import Refusal
from api.file_process import FileProcess, Recipe
from common.settings import Settings

MOST_BYTES_KEPT = 100_000_000
LARGE_BYTES = 1_500_000
SECONDS_UNWANTED = 2
"""For which work goes on with nobody waiting, in case a caller on a bad line comes back."""


@dataclass(frozen=True, kw_only=True)
class FileOrder:
    owner_id: str
    """Of the job or scenario, which never changes."""
    name: str
    options: str = ""
    """Whatever else makes one file of that name differ from another."""
    source_bytes: Callable[[], int]
    recipe: Callable[[], Recipe]
    """It reads the database, and is called only once the file's turn has come."""


@dataclass
class _Work:
    task: asyncio.Task[bytes]
    callers: int = 0
    abandoning: asyncio.TimerHandle | None = None


class FileQueue:
    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.max_file_seconds
        self._processes: dict[tuple[bool, bool], FileProcess] = defaultdict(
            lambda: FileProcess(settings)
        )
        self._under_way: dict[tuple[str, str], _Work] = {}
        self._kept: OrderedDict[tuple[str, str], bytes] = OrderedDict()

    async def file(self, request: Request, order: FileOrder) -> bytes:
        key = order.owner_id, f"{order.name}?{order.options}"
        if key in self._kept:
            self._kept.move_to_end(key)
            return self._kept[key]
        work = self._under_way.get(key)
        if work is None or work.task.cancelling():
            work = self._under_way[key] = _Work(asyncio.create_task(self._make(order)))
            work.task.add_done_callback(partial(self._end, key, work))
        if work.abandoning:
            work.abandoning.cancel()
        work.callers += 1
        leaving = asyncio.create_task(_until_gone(request))
        try:
            await asyncio.wait([work.task, leaving], return_when=asyncio.FIRST_COMPLETED)
        finally:
            leaving.cancel()
            work.callers -= 1
            if not work.callers and not work.task.done():
                loop = asyncio.get_running_loop()
                work.abandoning = loop.call_later(SECONDS_UNWANTED, work.task.cancel)
        if not work.task.done():
            raise Refusal(400, "The connection closed before the file was made.")
        return work.task.result()

    def close(self) -> None:
        for process in self._processes.values():
            process.stop()

    async def _make(self, order: FileOrder) -> bytes:
        # Charts and documents, small and large, each have a process: none waits behind a slower kind.
        is_large = await run_in_threadpool(order.source_bytes) > LARGE_BYTES
        process = self._processes[order.name.endswith((".svg", ".png")), is_large]
        try:
            await asyncio.wait_for(process.turn.acquire(), self._seconds)
        except TimeoutError:
            detail = "The service is busy making other files. Try again shortly."
            raise Refusal(503, detail, headers={"Retry-After": "10"}) from None
        try:
            return await process.make(order.name, await run_in_threadpool(order.recipe))
        finally:
            process.turn.release()

    def _end(self, key: tuple[str, str], work: _Work, task: asyncio.Task[bytes]) -> None:
        if self._under_way.get(key) is work:
            del self._under_way[key]
        if not task.cancelled() and task.exception() is None:
            self._kept[key] = task.result()
            while sum(map(len, self._kept.values())) > MOST_BYTES_KEPT:
                self._kept.popitem(last=False)


async def _until_gone(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
