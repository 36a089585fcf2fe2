"""Hold requests until their jobs end. They take no thread, and share one query."""

import asyncio
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Header, Request
from starlette.concurrency import run_in_threadpool

from api.manners import add_headers
from common.background import GoingOn
from store import jobs
from store.database import Database

SECONDS_BETWEEN_LOOKS = 0.05
LONGEST_WAIT = 60
WAIT = re.compile(r"(?:^|[,;])\s*wait\s*=\s*\"?(\d+(?:\.\d+)?)", re.IGNORECASE | re.ASCII)


async def _seconds_to_wait(
    request: Request,
    prefer: Annotated[
        str | None,
        Header(
            description=f"`wait=N` waits for the end, for N seconds ({LONGEST_WAIT} at most).",
            openapi_examples={"wait": {"summary": "Wait up to 30 seconds", "value": "wait=30"}},
        ),
    ] = None,
) -> float:
    add_headers(request, {"Vary": "Prefer"})
    found = prefer is not None and WAIT.search(",".join(request.headers.getlist("prefer")))
    if not found:
        return 0
    seconds = min(float(found[1]), LONGEST_WAIT)
    add_headers(request, {"Preference-Applied": f"wait={seconds:g}"})
    return seconds


Wait = Annotated[float, Depends(_seconds_to_wait)]


class Waiting:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiters: dict[asyncio.Event, set[str]] = {}
        self._look_now = asyncio.Event()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._released = False

    async def until_ended(self, job_ids: Iterable[str], seconds: float) -> None:
        if self._released:
            return
        ended = asyncio.Event()
        self._waiters[ended] = set(job_ids)
        self._look_now.set()
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), seconds)
        finally:
            del self._waiters[ended]

    def release_all(self) -> None:
        """The server is stopping: each is answered now, with its jobs as they stand."""
        self._released = True
        for ended in self._waiters:
            ended.set()

    def nudge(self) -> None:
        """From any thread: a job may have ended."""
        if self._loop and self._waiters:
            self._loop.call_soon_threadsafe(self._look_now.set)

    async def watch(self) -> None:
        self._loop, going_on = asyncio.get_running_loop(), GoingOn("the watch on waiting requests")
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(SECONDS_BETWEEN_LOOKS if self._waiters else None):
                    await self._look_now.wait()
            self._look_now.clear()
            if self._waiters:
                with going_on:
                    await self._look(dict(self._waiters))

    async def _look(self, waiters: dict[asyncio.Event, set[str]]) -> None:
        awaited = set[str]().union(*waiters.values())
        unfinished = await run_in_threadpool(jobs.unfinished_among, self._database, awaited)
        for ended, job_ids in waiters.items():
            job_ids &= unfinished
            if not job_ids:
                ended.set()
