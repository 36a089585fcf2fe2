"""`averted worker`: a process for each task at once, each replaced if it dies or freezes.

A process runs one task at a time, so a job that kills it harms no other.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from multiprocessing.connection import Connection, wait
from typing import Any

from common.logs import log, start_logging
from common.settings import Settings
from store import health
from store.database import Database, new_id
from workers.broker import LONG, QUICK, Broker, open_broker
from workers.consumers import SECONDS_TO_STOP, start_consumer
from workers.cores import usable_cores
from workers.runner import Runner
from workers.sweeper import Sweeper

SPAWN = multiprocessing.get_context("spawn")
SECONDS_BETWEEN_LOOKS = 0.1
SECONDS_FOR_THE_BROKER = 10
SECONDS_TO_LOAD = 120
LEASES_OF_SILENCE, LEAST_SILENCE = 3, 5
MOST_FALSE_STARTS = 3
MORE_CONNECTIONS = "raise PostgreSQL's max_connections, and any limit on the role or the database"
OTHER_CONNECTIONS = 2
"""Besides one for each process that takes any job: the quick jobs' process, and the sweeper."""


class CannotStartError(Exception):
    """The message says why."""


def supervise(settings: Settings, concurrency: int | None) -> None:
    """Run `concurrency` processes for any job and one more for quick jobs, until told to stop."""
    stopping = threading.Event()
    _stop_on_signals(stopping)
    database, broker, worker_id = _database(settings), open_broker(settings.broker_url), new_id()
    _await_broker(broker, stopping)
    booked = health.enlist(database, worker_id, lambda free: _connections(concurrency, free))
    # The children stop when this pipe closes, which it also does if this process is killed.
    lifeline, holder = SPAWN.Pipe(duplex=False)
    lanes = [[QUICK], *[[QUICK, LONG]] * (booked - OTHER_CONNECTIONS)]
    children = [_Child(settings, each, lifeline) for each in lanes]

    def count_ready() -> int:
        return sum(child.ready.value for child in children)

    with Sweeper(settings, database, broker, count_ready, worker_id, booked).running():
        try:
            while not stopping.wait(SECONDS_BETWEEN_LOOKS):
                for child in children:
                    child.tend()
        finally:
            holder.close()
            deadline = time.monotonic() + SECONDS_TO_STOP
            for child in children:
                child.process.join(max(0, deadline - time.monotonic()))
                child.process.kill()


def _await_broker(broker: Broker, stopping: threading.Event) -> None:
    """It may have been started at the same moment."""
    deadline = time.monotonic() + SECONDS_FOR_THE_BROKER
    while (trouble := broker.trouble()) and not stopping.wait(0.5):
        if time.monotonic() > deadline:
            raise CannotStartError(f"The broker at AVERTED_BROKER_URL cannot be used: {trouble}.")


def _connections(concurrency: int | None, free: int) -> int:
    room = free - OTHER_CONNECTIONS
    if room < 1:
        raise CannotStartError(
            f"A worker needs {OTHER_CONNECTIONS + 1} connections, but the database has "
            f"{max(free, 0)} to spare. Run fewer workers, or {MORE_CONNECTIONS}."
        )
    wanted = concurrency or usable_cores()
    # Unless it is told how many, it leaves half of the room to the workers that follow.
    taken = min(wanted, room if concurrency else max(1, room // 2))
    if taken < wanted:
        log.warning(
            "Running %d jobs at once, not %d: the database has %d connections to spare. "
            "For more, %s.",
            *(taken, wanted, free, MORE_CONNECTIONS),
        )
    return taken + OTHER_CONNECTIONS


class _Child:
    def __init__(self, settings: Settings, lanes: list[str], lifeline: Connection) -> None:
        self.ready, self._pulse = SPAWN.RawValue("b"), SPAWN.RawValue("b")
        self._arguments = (settings, lanes, lifeline, self.ready, self._pulse)
        self._longest_silence = max(LEASES_OF_SILENCE * settings.lease_seconds, LEAST_SILENCE)
        self._false_starts = 0
        self._start()

    def _start(self) -> None:
        self.ready.value = self._pulse.value = False
        self._time_left: float = SECONDS_TO_LOAD
        self.process = SPAWN.Process(target=_serve_lanes, args=self._arguments)
        self.process.start()

    def tend(self) -> None:
        # Looks are counted, not the clock, which runs on while the whole machine is paused.
        self._time_left -= SECONDS_BETWEEN_LOOKS
        if self._pulse.value:
            self._pulse.value, self._time_left = False, self._longest_silence
        if self._time_left < 0:
            log.warning("Worker %d has frozen, and is stopped", self.process.pid)
            self.process.kill()
        if not self.process.is_alive():
            self._replace()

    def _replace(self) -> None:
        code = self.process.exitcode
        self._false_starts = 0 if self.ready.value else self._false_starts + 1
        if self._false_starts >= MOST_FALSE_STARTS:
            raise CannotStartError(
                f"A worker's process ended {MOST_FALSE_STARTS} times as it started, with the exit "
                f"code {code}. The log above has its reason; with -9, it is short of memory."
            )
        log.warning(
            "Worker %d ended with the exit code %s, and is replaced", self.process.pid, code
        )
        self._start()


def _serve_lanes(
    settings: Settings, lanes: list[str], lifeline: Connection, ready: Any, pulse: Any
) -> None:
    def on_ready() -> None:
        ready.value = pulse.value = True
        log.info("Worker %d takes %s", os.getpid(), " and ".join(lanes))

    start_logging()
    runner = Runner(settings, _database(settings), open_broker(settings.broker_url))
    _stop_on_signals(runner.stopping)
    consumer = start_consumer(runner, lanes, threads=1, on_ready=on_ready)
    while not runner.stopping.is_set() and not wait([lifeline], SECONDS_BETWEEN_LOOKS):
        if not consumer.is_alive():
            sys.exit(1)  # Celery has logged why
        pulse.value = True
    runner.stop(SECONDS_TO_STOP)


def _database(settings: Settings) -> Database:
    return Database(settings.database_address, patience=settings.database_seconds, connections=1)


def _stop_on_signals(stopping: threading.Event) -> None:
    # A handler runs between any two steps of the main thread, which may hold the event's lock.
    def stop(*_: object) -> None:
        threading.Thread(target=stopping.set).start()

    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, stop)
