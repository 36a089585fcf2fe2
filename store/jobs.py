"""Jobs and their results, as their owners see them. What workers do is in `store.queue`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Row,
    cast,
    delete,
    func,
    insert,
    select,
    update,
)

from store import queue
from store.database import Database, new_id
from store.paging import Window
from store.tables import UNFINISHED, deleted_jobs, draw_blocks, jobs, results, scenarios

IDS_IN_A_QUERY = 1000
PRUNED_AT_A_TIME = 20
MILLISECONDS_RUNNING = func.coalesce(
    cast(func.round(1000 * (jobs.c.finished_at - jobs.c.started_at)), BigInteger), 0
)
"""Whole numbers, whose sum is the same in any order."""


def add(
    database: Database,
    connection: Connection,
    workspace: str,
    columns: Sequence[Mapping[str, str | None]],
) -> list[Row[Any]]:
    """A job for each of `columns`, numbered in that order."""
    new = insert(jobs).values(
        workspace=workspace, status="queued", progress=0, attempts=0, created_at=database.now
    )
    rows = [{**each, "id": new_id()} for each in columns]
    added = {job.id: job for job in connection.execute(new.returning(jobs), rows)}
    return [added[row["id"]] for row in rows]


def count_queued(connection: Connection, workspace: str) -> int:
    queued = (jobs.c.workspace == workspace, jobs.c.status == "queued")
    return connection.execute(select(func.count()).where(*queued)).scalar_one()


def find(database: Database, workspace: str, job_ids: Collection[str]) -> dict[str, Row[Any]]:
    """Those that there are, by id."""
    return {job.id: job for job in _among(database, workspace, jobs.c.id.in_(job_ids))}


def with_keys(database: Database, workspace: str, keys: Collection[str]) -> Sequence[Row[Any]]:
    """Those stored with one of these idempotency keys, oldest first."""
    return _among(database, workspace, jobs.c.idempotency_key.in_(keys))


def page(
    database: Database,
    workspace: str,
    window: Window,
    *,
    among: Collection[str] | None = None,
    **equal: str | None,
) -> Sequence[Row[Any]]:
    """`among` holds ids. `equal` has what a column must hold, or None for anything."""
    given = {column: value for column, value in equal.items() if value is not None}
    query = select(jobs).filter_by(workspace=workspace, **given)
    if among is not None:
        query = query.where(jobs.c.id.in_(among))
    with database.reading() as connection:
        return connection.execute(window.narrow(query, jobs)).all()


def unfinished_among(database: Database, job_ids: Collection[str]) -> set[str]:
    listed, unfinished = list(job_ids), set[str]()
    with database.reading() as connection:
        for first in range(0, len(listed), IDS_IN_A_QUERY):
            among = jobs.c.id.in_(listed[first : first + IDS_IN_A_QUERY])
            query = select(jobs.c.id).where(among, jobs.c.status.in_(UNFINISHED))
            unfinished.update(connection.scalars(query))
    return unfinished


def cancel(database: Database, job_id: str) -> None:
    with database.writing(large=True) as connection:
        queue.end_job(database, connection, job_id, "cancelled")


def remove(database: Database, job_id: str) -> None:
    with database.writing(large=True) as connection:
        remove_where(connection, jobs.c.id == job_id)


def remove_where(connection: Connection, which: ColumnElement[bool]) -> int:
    """Every deletion of jobs comes here, so that the metrics still count them. Returns how many."""
    statement = delete(jobs).where(which).returning(jobs.c.status, MILLISECONDS_RUNNING)
    gone = connection.execute(statement).all()
    for status in sorted({status for status, _ in gone}.difference(UNFINISHED)):
        times = [milliseconds for its_status, milliseconds in gone if its_status == status]
        connection.execute(
            update(deleted_jobs)
            .where(deleted_jobs.c.status == status)
            .values(
                jobs=deleted_jobs.c.jobs + len(times),
                milliseconds=deleted_jobs.c.milliseconds + sum(times),
            )
        )
    return len(gone)


def prune(database: Database, older_than_seconds: float) -> int:
    """Delete the jobs that ended that long ago, with their results. Returns how many."""
    old = select(jobs.c.id).where(jobs.c.finished_at < database.now - older_than_seconds)
    pruned = 0
    while True:  # a few at a time, so that other writers are not kept waiting
        with database.writing(large=True) as connection:
            deleted = remove_where(connection, jobs.c.id.in_(old.limit(PRUNED_AT_A_TIME)))
        if not deleted:
            return pruned
        pruned += deleted


def result(database: Database, job_id: str) -> bytes | None:
    """As JSON."""
    with database.reading() as connection:
        return connection.scalar(select(results.c.body).where(results.c.job_id == job_id))


def stored_size(database: Database, job_id: str) -> int:
    """Of its result and scenario together."""
    size = func.length(results.c.body) + func.length(scenarios.c.document)
    query = select(size).select_from(results.join(jobs).join(scenarios))
    with database.reading() as connection:
        return connection.scalar(query.where(jobs.c.id == job_id)) or 0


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


def _among(database: Database, workspace: str, which: ColumnElement[bool]) -> Sequence[Row[Any]]:
    query = select(jobs).where(jobs.c.workspace == workspace, which)
    with database.reading() as connection:
        return sorted(connection.execute(query), key=lambda job: job.number)
