"""Keep a claim alive while its work goes on, and stop the work when the claim is gone."""

import threading
import time
from contextlib import suppress
from typing import Self

from store import queue
from store.database import OUTAGES, Database
from store.queue import Claim
from workers.settings import Settings

LONGEST_BEAT = 0.25


class ClaimLostError(Exception):
    """The job was cancelled or deleted, or another worker has taken it over."""


class StoppingError(Exception):
    """This worker is shutting down."""


class OutOfTimeError(Exception):
    """The job has run for longer than it may."""


class Lease:
    def __init__(
        self, database: Database, claim: Claim, settings: Settings, stopping: threading.Event
    ) -> None:
        self._database, self._claim, self._stopping = database, claim, stopping
        self._seconds = settings.lease_seconds
        self._deadline = time.monotonic() + settings.max_job_seconds
        self._progress, self._lost = 0.0, False
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def report(self, progress: float) -> None:
        """The engine calls this between chunks, which is where work can stop."""
        self._progress = min(progress, 0.99)  # it is 1 only once the result is stored
        if self._lost:
            raise ClaimLostError
        if self._stopping.is_set():
            raise StoppingError
        if time.monotonic() > self._deadline:
            raise OutOfTimeError

    def _beat(self) -> None:
        while not self._lost and not self._ended.wait(min(LONGEST_BEAT, self._seconds / 4)):
            with suppress(*OUTAGES):
                held = queue.renew(self._database, self._claim, self._seconds, self._progress)
                self._lost = not held
