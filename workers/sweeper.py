"""Publish again whatever is overdue. Every worker does, and it is safe to do twice."""

import threading
from contextlib import suppress

from store import health, queue
from store.database import OUTAGES, new_id
from workers.logs import log
from workers.runner import Runner

SECONDS_BETWEEN_SWEEPS = 1
SECONDS_ALIVE = 5


def start_sweeper(runner: Runner) -> threading.Thread:
    thread = threading.Thread(
        target=_sweep_until_stopped, args=[runner], name="sweeper", daemon=True
    )
    thread.start()
    return thread


def _sweep_until_stopped(runner: Runner) -> None:
    database, worker_id = runner.database, new_id()
    while not runner.stopping.is_set():
        try:
            health.report_alive(database, worker_id, SECONDS_ALIVE)
            if runner.broker.answers():
                runner.broker.publish(queue.overdue(database))
        except OUTAGES as error:
            log.warning("The database is out: %s", type(error).__name__)
        except Exception:
            log.exception("A sweep failed")  # without a sweeper jobs would be lost, so it goes on
        runner.stopping.wait(min(SECONDS_BETWEEN_SWEEPS, runner.settings.lease_seconds / 2))
    with suppress(*OUTAGES):
        health.report_alive(database, worker_id, 0)
