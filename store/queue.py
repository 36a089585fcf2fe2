"""The queue's truth: tasks, their claims and their leases. A broker's message is only a hint.

A message says that a lane has work. Which task a worker then takes is settled here: the oldest job's.
Whatever changes both a job and its tasks locks the job first, so no two transactions deadlock.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, delete, func, insert, select, update

from store.database import Database
from store.tables import UNFINISHED, Status, draw_blocks, jobs, results, scenarios, tasks

WHOLE = -1
"""The part number of the task that gives the result. It waits for the other parts, if any."""
PARTS_SHARE = 0.9
"""Of a split job's progress."""
SECONDS_TO_BE_CLAIMED = 2
"""After which the sweeper asks whether its message was lost."""
LARGE_RESULT = 5_000_000


@dataclass(frozen=True)
class Task:
    job_id: str
    part: int
    lane: str

    @property
    def row(self) -> ColumnElement[bool]:
        return (tasks.c.job_id == self.job_id) & (tasks.c.part == self.part)


@dataclass(frozen=True)
class Claim:
    task: Task
    attempt: int
    lost: int
    """How many earlier attempts ended with no word from their worker."""
    request: str
    scenario: str
    ancestor: str | None

    @property
    def held(self) -> ColumnElement[bool]:
        """False once it is cancelled or taken over: a paused worker cannot undo its successor."""
        return self.task.row & (tasks.c.attempts == self.attempt) & (tasks.c.state == "running")


@dataclass(frozen=True)
class Plan:
    """How a job is to be shared out."""

    job_id: str
    lane: str
    parts: int


def enqueue(database: Database, connection: Connection, plans: Sequence[Plan]) -> list[Task]:
    """Add the jobs' tasks, and return those that can start now."""
    ready = [
        Task(plan.job_id, part, plan.lane)
        for plan in plans
        for part in (range(plan.parts) if plan.parts > 1 else [WHOLE])
    ]
    new = insert(tasks).values(attempts=0, handed_back=0)
    connection.execute(new.values(**_queued(database)), list(map(vars, ready)))
    if merges := [Task(plan.job_id, WHOLE, plan.lane) for plan in plans if plan.parts > 1]:
        connection.execute(new.values(state="waiting"), list(map(vars, merges)))
    return ready


def is_ready(database: Database) -> ColumnElement[bool]:
    lapsed = (tasks.c.state == "running") & (tasks.c.due_at < database.now)
    return (tasks.c.state == "queued") | lapsed


def next_ready(
    database: Database, lane: str, passing_over: Collection[str] = ()
) -> tuple[Task, int] | None:
    """The lane's next task, and how many workers it has lost. `passing_over` holds jobs' ids."""
    query = (
        select(tasks.c.job_id, tasks.c.part, tasks.c.attempts - tasks.c.handed_back)
        .select_from(tasks.join(jobs))
        .where(tasks.c.lane == lane, is_ready(database), tasks.c.job_id.not_in(passing_over))
        .order_by(jobs.c.number, tasks.c.part)
    )
    with database.reading() as connection:
        found = connection.execute(query.limit(1)).first()
    return (Task(found.job_id, found.part, lane), found[2]) if found else None


def claim(database: Database, task: Task, lease_seconds: float) -> Claim | None:
    """None if it has ended, is another's, or is locked: a frozen worker must hold up no other."""
    free = select(tasks.c.part).select_from(tasks.join(jobs)).where(task.row, is_ready(database))
    take = (
        update(tasks)
        .where(task.row)
        .values(state="running", attempts=tasks.c.attempts + 1, due_at=database.now + lease_seconds)
        .returning(tasks.c.attempts, tasks.c.handed_back)
    )
    with database.writing() as connection:
        if connection.execute(free.with_for_update(skip_locked=True)).first() is None:
            return None
        taken = connection.execute(take).one()
        start = (
            update(jobs)
            .where(jobs.c.id == task.job_id)
            .values(
                status="running",
                attempts=_at_least(jobs.c.attempts, taken.attempts),
                started_at=func.coalesce(jobs.c.started_at, database.now),
            )
        )
        job = connection.execute(start.returning(jobs.c.request, jobs.c.scenario_id)).one()
        texts = connection.execute(
            select(scenarios.c.document, scenarios.c.ancestor).where(
                scenarios.c.id == job.scenario_id
            )
        ).one()
        lost = taken.attempts - 1 - taken.handed_back
        return Claim(task, taken.attempts, lost, job.request, texts.document, texts.ancestor)


def renew(database: Database, held: Claim, lease_seconds: float, progress: float) -> bool:
    """Extend the lease and note the job's progress. False if the claim is no longer held."""
    with database.writing() as connection:
        if not _change(connection, held, due_at=database.now + lease_seconds):
            return False
        _advance(connection, held.task.job_id, progress)
        return True


def hand_back(database: Database, held: Claim) -> None:
    """Leave it to another worker. This attempt does not count against the job."""
    with database.writing() as connection:
        changed = _change(
            connection, held, state="queued", due_at=0, handed_back=tasks.c.handed_back + 1
        )
        if changed and held.task.part == WHOLE:
            its_job = update(jobs).where(jobs.c.id == held.task.job_id)
            connection.execute(its_job.values(status="queued"))


def finish_part(database: Database, held: Claim, output: bytes) -> Task | None:
    """Keep a part's output. After the last part, returns the task that merges them."""
    job_id = held.task.job_id
    parts = select(tasks.c.state).where(tasks.c.job_id == job_id, tasks.c.part != WHOLE)
    with database.writing(large=True) as connection:
        if not _change(connection, held, state="done", due_at=None, output=output):
            return None
        done = [state == "done" for state in connection.scalars(parts)]
        _advance(connection, job_id, PARTS_SHARE * sum(done) / len(done))
        if not all(done):
            return None
        merge = Task(job_id, WHOLE, held.task.lane)
        connection.execute(update(tasks).where(merge.row).values(**_queued(database)))
        return merge


def count_parts(database: Database, job_id: str) -> int:
    """0 for a job that is not split."""
    with database.reading() as connection:
        query = select(func.count()).where(tasks.c.job_id == job_id, tasks.c.part != WHOLE)
        return connection.execute(query).scalar_one()


def all_parts_have_output(database: Database, job_id: str) -> bool:
    empty = select(tasks.c.part).where(tasks.c.job_id == job_id, func.length(tasks.c.output) == 0)
    with database.reading() as connection:
        return connection.scalar(empty.limit(1)) is None


def part_output(database: Database, part: Task) -> bytes:
    with database.reading() as connection:
        output: bytes = connection.execute(select(tasks.c.output).where(part.row)).scalar_one()
        return output


def store_ahead(database: Database, held: Claim, position: int, block: bytes) -> bool:
    """Keep a block of draws, which nobody reads until the job succeeds. False if the claim is no longer held."""
    with database.writing(large=True) as connection:
        if is_held := _change(connection, held, state="running"):
            _replace_draws(connection, held.task.job_id, position, [block])
        return is_held


def succeed(
    database: Database, held: Claim, result: bytes, draws: Iterable[bytes], ahead: int = 0
) -> None:
    """The result and the status are written together, or not at all. `draws` follow those stored `ahead`."""
    job_id = held.task.job_id
    with database.writing(large=True) as connection:
        if database.is_sqlite and len(result) > LARGE_RESULT:
            connection.detach()  # back in the pool, it would keep its copy of the result
        if _change(connection, held, state="done"):
            connection.execute(insert(results).values(job_id=job_id, body=result))
            _replace_draws(connection, job_id, ahead, draws)
            end_job(database, connection, job_id, "succeeded", progress=1)


def fail(database: Database, held: Claim, error: dict[str, Any]) -> None:
    with database.writing(large=True) as connection:
        if _change(connection, held, state="done"):
            end_job(database, connection, held.task.job_id, "failed", error=json.dumps(error))


def end_job(
    database: Database, connection: Connection, job_id: str, status: Status, **columns: Any
) -> None:
    """Harmless on a job that has ended. With its tasks gone, whoever works on it stops."""
    unfinished = update(jobs).where(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED))
    ending = unfinished.values(status=status, finished_at=database.now, **columns)
    if connection.execute(ending).rowcount and status != "succeeded":
        _replace_draws(connection, job_id, 0, ())
    connection.execute(delete(tasks).where(tasks.c.job_id == job_id))


def count_overdue(database: Database) -> dict[str, int]:
    """By lane: the tasks that have been unclaimed for a while, or whose lease has lapsed."""
    query = select(tasks.c.lane, func.count()).where(tasks.c.due_at < database.now)
    with database.reading() as connection:
        return {row.lane: row[1] for row in connection.execute(query.group_by(tasks.c.lane))}


def make_all_due(database: Database) -> None:
    """For the one process that uses this database: what it left unfinished is taken up now."""
    with database.writing() as connection:
        connection.execute(update(tasks).where(tasks.c.due_at.is_not(None)).values(due_at=0))


def _replace_draws(
    connection: Connection, job_id: str, first: int, blocks: Iterable[bytes]
) -> None:
    """From this position on, where an earlier attempt may have left some."""
    later = (draw_blocks.c.job_id == job_id, draw_blocks.c.position >= first)
    connection.execute(delete(draw_blocks).where(*later))
    for position, block in enumerate(blocks, first):
        connection.execute(
            insert(draw_blocks), {"job_id": job_id, "position": position, "body": block}
        )


def _queued(database: Database) -> dict[str, Any]:
    return {"state": "queued", "due_at": database.now + SECONDS_TO_BE_CLAIMED}


def _lock(connection: Connection, job_id: str) -> None:
    if connection.dialect.name != "sqlite":  # there a writer holds the whole database
        connection.execute(select(jobs.c.id).where(jobs.c.id == job_id).with_for_update())


def _change(connection: Connection, held: Claim, **columns: Any) -> bool:
    _lock(connection, held.task.job_id)
    return bool(connection.execute(update(tasks).where(held.held).values(**columns)).rowcount)


def _advance(connection: Connection, job_id: str, progress: float) -> None:
    behind = (jobs.c.id == job_id, jobs.c.progress < progress)
    connection.execute(update(jobs).where(*behind).values(progress=progress))


def _at_least(column: ColumnElement[int], value: int) -> ColumnElement[int]:
    return case((column < value, value), else_=column)
