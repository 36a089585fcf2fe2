"""The queue's truth: tasks, their claims and their leases. A broker's message is only a hint.

Whatever changes both a job and its tasks locks the job first, so no two transactions deadlock.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, delete, func, insert, select, update

from store.database import Database
from store.tables import UNFINISHED, Status, draw_blocks, jobs, results, scenarios, tasks

WHOLE = -1
"""The part number of the task that gives the result. It waits for the other parts, if any."""
PARTS_SHARE = 0.9
"""Of a split job's progress."""
FIRST_REMINDER, LONGEST_REMINDER = 2, 30
SWEPT_AT_A_TIME = 200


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

    @property
    def held(self) -> ColumnElement[bool]:
        """False once it is cancelled or taken over: a paused worker cannot undo its successor."""
        return self.task.row & (tasks.c.attempts == self.attempt) & (tasks.c.state == "running")


def enqueue(
    database: Database, connection: Connection, job_id: str, lane: str, parts: int
) -> list[Task]:
    """Add a job's tasks, and return those that can start now."""
    new = insert(tasks).values(job_id=job_id, lane=lane, attempts=0, handed_back=0, publishes=0)
    ready = [Task(job_id, part, lane) for part in (range(parts) if parts > 1 else [WHOLE])]
    connection.execute(new.values(**_queued(database)), [{"part": task.part} for task in ready])
    if parts > 1:
        connection.execute(new.values(state="waiting", part=WHOLE))
    return ready


def count_lost(database: Database, task: Task) -> int:
    """How many attempts at a task that waits again ended with no word from their worker."""
    query = select(tasks.c.attempts - tasks.c.handed_back).where(
        task.row, tasks.c.state == "queued"
    )
    with database.reading() as connection:
        return int(connection.scalar(query) or 0)


def claim(database: Database, task: Task, lease_seconds: float) -> Claim | None:
    """None if it has ended or is another's: the message was a duplicate."""
    lapsed = (tasks.c.state == "running") & (tasks.c.due_at < database.now)
    take = (
        update(tasks)
        .where(task.row, (tasks.c.state == "queued") | lapsed)
        .values(state="running", attempts=tasks.c.attempts + 1, due_at=database.now + lease_seconds)
        .returning(tasks.c.attempts, tasks.c.handed_back)
    )
    with database.writing() as connection:
        _lock(connection, task.job_id)
        if (taken := connection.execute(take).first()) is None:
            return None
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
        text = connection.execute(
            select(scenarios.c.document).where(scenarios.c.id == job.scenario_id)
        )
        lost = taken.attempts - 1 - taken.handed_back
        return Claim(task, taken.attempts, lost, job.request, text.scalar_one())


def renew(database: Database, held: Claim, lease_seconds: float, progress: float) -> bool:
    """Extend the lease and note the job's progress. False if the claim is no longer held."""
    with database.writing() as connection:
        if not _change(connection, held, due_at=database.now + lease_seconds):
            return False
        _advance(connection, held.task.job_id, progress)
        return True


def hand_back(database: Database, held: Claim) -> None:
    """Have the next sweep publish it again. This attempt does not count against the job."""
    with database.writing() as connection:
        changed = _change(
            connection, held, state="queued", due_at=0, handed_back=tasks.c.handed_back + 1
        )
        if changed and held.task.part == WHOLE:
            its_job = update(jobs).where(jobs.c.id == held.task.job_id)
            connection.execute(its_job.values(status="queued"))


def finish_part(database: Database, held: Claim, output: bytes) -> list[Task]:
    """Keep a part's output. After the last part, returns the task that merges them."""
    job_id = held.task.job_id
    parts = select(tasks.c.state).where(tasks.c.job_id == job_id, tasks.c.part != WHOLE)
    with database.writing() as connection:
        if not _change(connection, held, state="done", due_at=None, output=output):
            return []
        done = [state == "done" for state in connection.scalars(parts)]
        _advance(connection, job_id, PARTS_SHARE * sum(done) / len(done))
        if not all(done):
            return []
        merge = Task(job_id, WHOLE, held.task.lane)
        connection.execute(update(tasks).where(merge.row).values(**_queued(database)))
        return [merge]


def count_parts(database: Database, job_id: str) -> int:
    """0 for a job that is not split."""
    with database.reading() as connection:
        query = select(func.count()).where(tasks.c.job_id == job_id, tasks.c.part != WHOLE)
        return connection.execute(query).scalar_one()


def all_parts_have_output(database: Database, job_id: str) -> bool:
    empty = select(tasks.c.part).where(tasks.c.job_id == job_id, func.length(tasks.c.output) == 0)
    with database.reading() as connection:
        return connection.scalar(empty.limit(1)) is None


def part_outputs(database: Database, task: Task, count: int) -> Iterator[bytes]:
    for part in range(count):
        query = select(tasks.c.output).where(Task(task.job_id, part, task.lane).row)
        with database.reading() as connection:
            output = connection.execute(query).scalar_one()
        yield output


def succeed(database: Database, held: Claim, result: bytes, draws: Iterable[bytes]) -> None:
    """The result and the status are written together, or not at all."""
    job_id = held.task.job_id
    with database.writing() as connection:
        if _change(connection, held, state="done"):
            connection.execute(insert(results).values(job_id=job_id, body=result))
            for position, block in enumerate(draws):
                connection.execute(
                    insert(draw_blocks), {"job_id": job_id, "position": position, "body": block}
                )
            end_job(database, connection, job_id, "succeeded", progress=1)


def fail(database: Database, held: Claim, error: str) -> None:
    with database.writing() as connection:
        if _change(connection, held, state="done"):
            end_job(database, connection, held.task.job_id, "failed", error=error)


def end_job(
    database: Database, connection: Connection, job_id: str, status: Status, **columns: Any
) -> None:
    """Harmless on a job that has ended. With its tasks gone, whoever works on it stops."""
    unfinished = update(jobs).where(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED))
    connection.execute(unfinished.values(status=status, finished_at=database.now, **columns))
    connection.execute(delete(tasks).where(tasks.c.job_id == job_id))


def overdue(database: Database) -> list[Task]:
    """The tasks to publish again: unclaimed for a while, or with a lapsed lease."""
    columns = (tasks.c.job_id, tasks.c.part, tasks.c.lane, tasks.c.state, tasks.c.publishes)
    query = select(*columns).where(tasks.c.due_at < database.now).order_by(tasks.c.due_at)
    with database.reading() as connection:
        rows = connection.execute(query.limit(SWEPT_AT_A_TIME)).all()
    found = []
    for job_id, part, lane, state, publishes in rows:
        task = Task(job_id, part, lane)
        reminders = publishes + 1 if state == "queued" else 0
        wait = min(FIRST_REMINDER * 2 ** min(reminders, 10), LONGEST_REMINDER)
        again = update(tasks).where(task.row, tasks.c.due_at < database.now)
        with database.writing() as connection:
            # Of two sweepers, just one changes the row and so publishes.
            requeue = again.values(state="queued", publishes=reminders, due_at=database.now + wait)
            if connection.execute(requeue).rowcount:
                found.append(task)
    return found


def make_all_due(database: Database) -> None:
    """For a process whose queue died with it: what the rows call unfinished is taken up now."""
    with database.writing() as connection:
        connection.execute(update(tasks).where(tasks.c.due_at.is_not(None)).values(due_at=0))


def _queued(database: Database) -> dict[str, Any]:
    return {"state": "queued", "due_at": database.now + FIRST_REMINDER}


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
