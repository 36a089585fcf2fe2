"""See that every task that waits has a message. Every worker does, and it is safe to do twice."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from common.background import GoingOn, start_repeating
from common.logs import log
from common.settings import Settings
from store import health, queue
from store.database import FAILURES, Database, new_id
from workers.broker import Broker

SECONDS_BETWEEN_SWEEPS = 1
MOST_MESSAGES_WANTED = 200
"""In a lane. More would be no use before the next sweep."""


@dataclass
class Sweeper:
    settings: Settings
    database: Database
    broker: Broker
    live_processes: Callable[[], int]
    worker_id: str = field(default_factory=new_id)
    connections: int = 0
    """Those that this worker has booked."""
    _reporting: GoingOn = field(default_factory=lambda: GoingOn("the worker's sign of life"))

    @contextmanager
    def running(self) -> Iterator[None]:
        ended = threading.Event()
        pause = min(SECONDS_BETWEEN_SWEEPS, self.settings.lease_seconds / 2)
        thread = start_repeating("the sweeper", self.sweep, pause, ended, at_once=True)
        try:
            yield
        finally:
            ended.set()
            thread.join(SECONDS_BETWEEN_SWEEPS)
            with suppress(*FAILURES):
                health.sign_off(self.database, self.worker_id)

    def sweep(self) -> None:
        with self._reporting:
            processes = self.live_processes()
            health.report_alive(self.database, self.worker_id, processes, self.connections)
        if stalled := health.end_stalled_sessions(self.database):
            log.warning("Ended %d database sessions of processes that had frozen", stalled)
        overdue = queue.count_overdue(self.database)
        if overdue and self.broker.trouble() is None:
            for lane, count in overdue.items():
                missing = min(count, MOST_MESSAGES_WANTED) - self.broker.unread(lane)
                self.broker.publish([lane] * missing)
