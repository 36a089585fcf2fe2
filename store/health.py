"""Which workers are alive, and how the queue is doing."""

from dataclasses import dataclass

from sqlalchemy import delete, func, insert, select

from store.database import Database
from store.tables import jobs, workers


@dataclass(frozen=True)
class JobCount:
    jobs: int
    seconds_running: float
    """From start to end, summed over those that have ended."""
    oldest_age: float


def report_alive(database: Database, worker_id: str, seconds: float) -> None:
    """With `seconds` of 0 the worker signs off."""
    with database.writing() as connection:
        stale = workers.c.alive_until < database.now - 3600
        connection.execute(delete(workers).where((workers.c.id == worker_id) | stale))
        connection.execute(insert(workers).values(id=worker_id, alive_until=database.now + seconds))


def count_workers(database: Database) -> int:
    query = select(func.count()).where(workers.c.alive_until > database.now)
    with database.reading() as connection:
        return connection.execute(query).scalar_one()


def count_jobs(database: Database) -> dict[str, JobCount]:
    """By status."""
    query = select(
        jobs.c.status,
        func.count(),
        func.coalesce(func.sum(jobs.c.finished_at - jobs.c.started_at), 0.0),
        database.now - func.min(jobs.c.created_at),
    ).group_by(jobs.c.status)
    with database.reading() as connection:
        return {status: JobCount(*figures) for status, *figures in connection.execute(query)}
