"""Jobs and their results, as their owners see them. What workers do is in `store.queue`."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, delete, func, insert, select

from store import queue
from store.database import Database, new_id
from store.tables import UNFINISHED, Status, draw_blocks, jobs, results


def add(
    database: Database, connection: Connection, workspace: str, **columns: str | None
) -> Row[Any]:
    statement = insert(jobs).values(
        id=new_id(),
        workspace=workspace,
        status="queued",
        progress=0,
        attempts=0,
        created_at=database.now,
        **columns,
    )
    return connection.execute(statement.returning(jobs)).one()


def count_queued(connection: Connection, workspace: str) -> int:
    queued = (jobs.c.workspace == workspace, jobs.c.status == "queued")
    return connection.execute(select(func.count()).where(*queued)).scalar_one()


def find(database: Database, workspace: str, **equal: str) -> Row[Any] | None:
    """By `id` or by `idempotency_key`."""
    with database.reading() as connection:
        return connection.execute(select(jobs).filter_by(workspace=workspace, **equal)).first()


def page(
    database: Database,
    workspace: str,
    limit: int,
    before: int | None = None,
    status: Status | None = None,
    scenario_id: str | None = None,
) -> Sequence[Row[Any]]:
    """Newest first."""
    filters = {"workspace": workspace, "status": status, "scenario_id": scenario_id}
    query = select(jobs).filter_by(
        **{key: each for key, each in filters.items() if each is not None}
    )
    if before is not None:
        query = query.where(jobs.c.number < before)
    with database.reading() as connection:
        return connection.execute(query.order_by(jobs.c.number.desc()).limit(limit)).all()


def unfinished_among(database: Database, job_ids: Collection[str]) -> set[str]:
    query = select(jobs.c.id).where(jobs.c.id.in_(job_ids), jobs.c.status.in_(UNFINISHED))
    with database.reading() as connection:
        return set(connection.scalars(query))


def cancel(database: Database, job_id: str) -> None:
    with database.writing() as connection:
        queue.end_job(database, connection, job_id, "cancelled")


def remove(database: Database, job_id: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(jobs).where(jobs.c.id == job_id))


def prune(database: Database, older_than_seconds: float) -> int:
    """Delete the jobs that ended that long ago, with their results. Returns how many."""
    old = select(jobs.c.id).where(jobs.c.finished_at < database.now - older_than_seconds).limit(100)
    pruned = 0
    while True:  # a few at a time, so that other writers are not kept waiting
        with database.writing() as connection:
            deleted = connection.execute(delete(jobs).where(jobs.c.id.in_(old))).rowcount
        if not deleted:
            return pruned
        pruned += deleted


def result(database: Database, job_id: str) -> bytes | None:
    """As JSON."""
    with database.reading() as connection:
        return connection.scalar(select(results.c.body).where(results.c.job_id == job_id))


def draws(database: Database, job_id: str) -> Iterator[bytes]:
    """The blocks in order, each read by itself so that a slow download holds no connection."""
    its = draw_blocks.c.job_id == job_id
    with database.reading() as connection:
        count = connection.execute(select(func.count()).where(its)).scalar_one()
    for position in range(count):
        query = select(draw_blocks.c.body).where(its, draw_blocks.c.position == position)
        with database.reading() as connection:
            block = connection.execute(query).scalar_one()
        yield block
