"""Hold requests until their jobs end. They take no thread, and share one query."""

import asyncio
from contextlib import suppress

from starlette.concurrency import run_in_threadpool

from store import jobs
from store.database import OUTAGES, Database

SECONDS_BETWEEN_LOOKS = 0.05


class Waiting:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiters: dict[asyncio.Event, str] = {}
        self._look_now = asyncio.Event()
        self._loop: asyncio.AbstractEventLoop | None = None

    async def until_ended(self, job_id: str, seconds: float) -> None:
        ended = asyncio.Event()
        self._waiters[ended] = job_id
        self._look_now.set()
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), seconds)
        finally:
            del self._waiters[ended]

    def nudge(self) -> None:
        """From any thread: a job may have ended."""
        if self._loop and self._waiters:
            self._loop.call_soon_threadsafe(self._look_now.set)

    async def watch(self) -> None:
        self._loop = asyncio.get_running_loop()
        while True:
            with suppress(TimeoutError):
                pause = SECONDS_BETWEEN_LOOKS if self._waiters else None
                await asyncio.wait_for(self._look_now.wait(), pause)
            self._look_now.clear()
            if waiters := dict(self._waiters):
                with suppress(*OUTAGES):
                    ids = set(waiters.values())
                    unfinished = await run_in_threadpool(jobs.unfinished_among, self._database, ids)
                    for ended, job_id in waiters.items():
                        if job_id not in unfinished:
                            ended.set()
