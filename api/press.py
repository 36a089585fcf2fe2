"""Make files in a process of their own, so that no other request waits, and keep the latest."""

import asyncio
import json
import multiprocessing
import os
import threading
from collections import OrderedDict
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass

import orjson

from api.reports.files import make_file
from api.reports.subject import Subject
from core.draws import Draws
from core.limits import Limits
from core.model.variants import compiled, with_variants
from core.scenario.patching import merge_patch

MOST_BYTES_KEPT = 100_000_000


@dataclass(frozen=True)
class StoredJob:
    """A finished job as the database holds it."""

    request: str
    scenario_id: str
    scenario: str
    result: bytes
    first_draws: bytes | None
    limits: Limits

    def subject(self) -> Subject:
        request = json.loads(self.request)
        document = merge_patch(
            with_variants(json.loads(self.scenario), request["variants"]),
            request["whole_patch"] or {},
        )
        request["scenario_id"] = None if request["study"] else self.scenario_id
        draws = Draws.from_block(self.first_draws) if self.first_draws else None
        return Subject(compiled(document, self.limits), orjson.loads(self.result), request, draws)


class Press:
    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._kept: OrderedDict[tuple[str, str], bytes] = OrderedDict()

    def kept(self, job_id: str, name: str) -> bytes | None:
        return self._kept.get((job_id, name))

    async def make(self, job_id: str, name: str, stored: StoredJob) -> bytes:
        if self._pool is None:
            self._pool = ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), _end_with_parent
            )
        try:
            made = self._kept[job_id, name] = await asyncio.wrap_future(
                self._pool.submit(_make, stored, name)
            )
        except BrokenProcessPool:
            self._pool = None
            raise
        while sum(map(len, self._kept.values())) > MOST_BYTES_KEPT:
            self._kept.popitem(last=False)
        return made


def _make(stored: StoredJob, name: str) -> bytes:
    return make_file(stored.subject(), name)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
