"""Which workers are alive, what room there is for more, and how the queue is doing."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy import Connection, delete, func, insert, literal, select, union_all

from store.database import Database, take_turns
from store.jobs import MILLISECONDS_RUNNING
from store.queue import is_ready
from store.tables import deleted_jobs, jobs, tasks, workers

SECONDS_ALIVE = 5
MOST_FOR_AN_API = 10


@dataclass(frozen=True)
class JobCount:
    stored: int = 0
    ever: int = 0
    """With those that were deleted after they ended."""
    milliseconds: int = 0
    """From start to end, summed over all of those."""


@dataclass(frozen=True)
class Backlog:
    tasks: int
    oldest_age: float


def api_connections(database: Database) -> int:
    """How many one `averted serve` may open."""
    with database.reading() as connection:
        return _api_share(_connection_limit(connection))


def enlist(database: Database, worker_id: str, choose: Callable[[int], int]) -> int:
    """Book connections for a new worker. `choose` is told how many are free, and says how many.

    Workers that start together do this one at a time. Room is left for two APIs, or one and upkeep.
    """
    booked = select(func.coalesce(func.sum(workers.c.connections), 0))
    with database.writing() as connection:
        take_turns(connection, "workers")
        limit = _connection_limit(connection)
        others = connection.execute(booked.where(workers.c.alive_until > database.now)).scalar_one()
        taken = choose(limit - 2 * _api_share(limit) - others)
        _report(database, connection, worker_id, 0, taken)
        return taken


def report_alive(database: Database, worker_id: str, processes: int, connections: int) -> None:
    """`processes` are those that can take a job."""
    with database.writing() as connection:
        _report(database, connection, worker_id, processes, connections)


def sign_off(database: Database, worker_id: str) -> None:
    stale = workers.c.alive_until < database.now - 3600
    with database.writing() as connection:
        connection.execute(delete(workers).where((workers.c.id == worker_id) | stale))


def count_workers(database: Database) -> int:
    query = select(func.sum(workers.c.processes)).where(workers.c.alive_until > database.now)
    with database.reading() as connection:
        return connection.scalar(query) or 0


def end_stalled_sessions(database: Database) -> int:
    if database.is_sqlite or database.patience is None:
        return 0
    from store import postgres

    with database.reading() as connection:
        return postgres.end_stalled_sessions(connection, database.patience)


def backlog(database: Database) -> Backlog:
    """What waits for a worker: whole jobs, and each part of those that are split."""
    age = func.coalesce(database.now - func.min(jobs.c.created_at), 0.0)
    query = select(func.count(), age).select_from(tasks.join(jobs)).where(is_ready(database))
    with database.reading() as connection:
        return Backlog(*connection.execute(query).one())


def count_jobs(database: Database) -> dict[str, JobCount]:
    """By status. It is one query, so a job that is being deleted counts just once."""
    stored = select(
        jobs.c.status, func.count(), func.count(), func.sum(MILLISECONDS_RUNNING)
    ).group_by(jobs.c.status)
    deleted = select(
        deleted_jobs.c.status, literal(0), deleted_jobs.c.jobs, deleted_jobs.c.milliseconds
    )
    status, *figures = union_all(stored, deleted).subquery().c
    with database.reading() as connection:
        rows = connection.execute(select(status, *map(func.sum, figures)).group_by(status))
        return {row[0]: JobCount(*map(int, row[1:])) for row in rows}


def _report(
    database: Database, connection: Connection, worker_id: str, processes: int, connections: int
) -> None:
    connection.execute(delete(workers).where(workers.c.id == worker_id))
    row = {"id": worker_id, "processes": processes, "connections": connections}
    connection.execute(insert(workers).values(**row, alive_until=database.now + SECONDS_ALIVE))


def _connection_limit(connection: Connection) -> int:
    if connection.dialect.name == "sqlite":
        return sys.maxsize
    from store import postgres

    return postgres.connection_limit(connection)


def _api_share(limit: int) -> int:
    return max(1, min(MOST_FOR_AN_API, limit // 5))
