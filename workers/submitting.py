"""Store a job with its tasks, then tell the workers."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, Row

from core.runs import Run
from store import jobs, queue
from store.database import Database
from workers.broker import LONG, QUICK, Broker
from workers.settings import Settings

QUICK_WORK = 1e9


class QueueFullError(Exception):
    """The workspace has as many queued jobs as it may."""


def submit(
    settings: Settings,
    database: Database,
    broker: Broker,
    workspace: str,
    run: Run,
    scenario_id: Callable[[Connection], str],
    **columns: str | None,
) -> Row[Any]:
    """`scenario_id` may store the scenario, which then shares the job's transaction."""
    lane = QUICK if run.work <= QUICK_WORK else LONG
    # Threads of one process gain nothing from parts, and would only copy them to disk and back.
    parts = run.part_count if settings.broker_url else 1
    with database.writing() as connection:
        if jobs.count_queued(connection, workspace) >= settings.max_queued_jobs:
            raise QueueFullError
        job = jobs.add(
            database, connection, workspace, scenario_id=scenario_id(connection), **columns
        )
        ready = queue.enqueue(database, connection, job.id, lane, parts)
    broker.publish(ready)
    return job
