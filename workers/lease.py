"""Keep a claim alive while its work goes on, and stop the work when the claim is gone."""

import threading
import time
from collections.abc import Callable
from typing import Self, TypeVar

from common.background import start_repeating
from common.logs import log
from common.settings import Settings
from store import queue
from store.database import FAILURES, Database, cause, was_cancelled
from store.queue import Claim
from workers.failures import OutOfTimeError, RefusedError, failure_of

LONGEST_BEAT = 0.25
FIRST_PAUSE, LONGEST_PAUSE = 0.5, 4
MOST_REFUSALS, LONGEST_REFUSAL = 5, 6
"""The second is in units of the database's patience: what hangs so long is not tried again."""

Value = TypeVar("Value")


class ClaimLostError(Exception):
    """The job was cancelled or deleted, or another worker has taken it over."""


class StoppingError(Exception):
    """This worker is shutting down."""


class Lease:
    def __init__(
        self, database: Database, claim: Claim, settings: Settings, stopping: threading.Event
    ) -> None:
        self._database, self._claim, self._stopping = database, claim, stopping
        self._seconds, self._longest = settings.lease_seconds, settings.max_job_seconds
        self._deadline = time.monotonic() + self._longest
        self._longest_refusal = LONGEST_REFUSAL * settings.database_seconds
        self._progress, self._lost = 0.0, False
        self._ended = threading.Event()
        self._turn = threading.Lock()
        """The heartbeat and the work take turns at the database, so one connection serves both."""

    def __enter__(self) -> Self:
        pause = min(LONGEST_BEAT, self._seconds / 4)
        start_repeating("a job's heartbeat", self._beat, pause, self._ended, at_once=False)
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def report(self, progress: float) -> None:
        """The engine calls this between chunks, which is where work can stop."""
        self._progress = min(progress, 0.99)  # it is 1 only once the result is stored
        self._stop_if_told()
        if time.monotonic() > self._deadline:
            raise OutOfTimeError(self._longest)

    def insist(self, step: Callable[[], Value]) -> Value:
        """Do a step at the database, keeping the work in hand for as long as that is out.

        Raises RefusedError if it keeps failing this step while it takes the lease's small writes.
        """
        pause, refusals = FIRST_PAUSE, 0
        while True:
            with self._turn:
                started = time.monotonic()
                try:
                    return step()
                except FAILURES as error:
                    about = {"job_id": self._claim.task.job_id}
                    log.warning("The database failed the job: %s", cause(error), extra=about)
                    hung = time.monotonic() - started > self._longest_refusal
                    if self._renews():
                        refusals += MOST_REFUSALS if hung and was_cancelled(error) else 1
                    if refusals >= MOST_REFUSALS:
                        raise RefusedError(cause(error)) from error
                finally:
                    self._deadline += time.monotonic() - started
                self._deadline += pause  # an outage is no time of the job's
            self._stopping.wait(pause)
            self._stop_if_told()
            pause = min(2 * pause, LONGEST_PAUSE)

    def _stop_if_told(self) -> None:
        if self._lost:
            raise ClaimLostError
        if self._stopping.is_set():
            raise StoppingError

    def _beat(self) -> None:
        with self._turn:
            if self._lost or self._ended.is_set():
                return
            if time.monotonic() > self._deadline + self._seconds:
                # The work is stuck in a step that never reports, and its job must end all the same.
                queue.fail(self._database, self._claim, failure_of(OutOfTimeError(self._longest)))
            self._renew()

    def _renew(self) -> None:
        self._lost = not queue.renew(self._database, self._claim, self._seconds, self._progress)

    def _renews(self) -> bool:
        try:
            self._renew()
        except FAILURES:
            return False
        return True
