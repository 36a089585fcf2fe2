"""Store jobs with their tasks, all or none, then tell the workers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row

from common.settings import Settings
from store import jobs, queue
from store.database import Database, take_turns
from workers.broker import LONG, QUICK, Broker

QUICK_WORK = 1e9


class QueueFullError(Exception):
    """The workspace would have more queued jobs than it may. The argument is how many it has."""


@dataclass(frozen=True, kw_only=True)
class NewJob:
    work: float
    parts: int
    scenario_id: Callable[[Connection], str]
    """It may store the scenario, which then shares the job's transaction."""
    columns: Mapping[str, str | None]


def submit(
    settings: Settings, database: Database, broker: Broker, workspace: str, new: Sequence[NewJob]
) -> list[Row[Any]]:
    with database.writing() as connection:
        take_turns(connection, f"jobs of {workspace}")
        queued = jobs.count_queued(connection, workspace)
        if queued + len(new) > settings.max_queued_jobs:
            raise QueueFullError(queued)
        columns = [{**job.columns, "scenario_id": job.scenario_id(connection)} for job in new]
        rows = jobs.add(database, connection, workspace, columns)
        plans = [_plan(settings, row.id, job) for row, job in zip(rows, new, strict=True)]
        ready = queue.enqueue(database, connection, plans)
    broker.publish([task.lane for task in ready])
    return rows


def _plan(settings: Settings, job_id: str, job: NewJob) -> queue.Plan:
    # Threads of one process gain nothing from parts, and would only copy them to disk and back.
    parts = job.parts if settings.broker_url else 1
    return queue.Plan(job_id, QUICK if job.work <= QUICK_WORK else LONG, parts)
