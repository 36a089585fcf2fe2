from contextlib import ExitStack

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from migrations import migrate
from store import jobs, queue, scenarios
from store.database import Database
from store.tables import metadata
from tests.support.servers import Postgres

LAPSED = -1


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def database(request, tmp_path_factory):
    with ExitStack() as stack:
        file = tmp_path_factory.mktemp("store") / "averted.db"
        opened = Database(
            f"sqlite:///{file}"
            if request.param == "sqlite"
            else stack.enter_context(Postgres()).url
        )
        migrate(opened)
        yield opened
        opened.engine.dispose()


def enqueue(database, parts=1, lane="lane"):
    with database.writing() as connection:
        scenario = scenarios.add(database, connection, "w", "title", "{}")
        (job,) = jobs.add(
            database, connection, "w", [{"scenario_id": scenario.id, "request": "{}"}]
        )
        return queue.enqueue(database, connection, [queue.Plan(job.id, lane, parts)])


def test_the_migrations_add_up_to_the_tables(database):
    migrate(database)
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_worker_that_was_only_paused_cannot_overwrite_its_successor(database):
    (task,) = enqueue(database)
    paused, successor = queue.claim(database, task, LAPSED), queue.claim(database, task, 60)

    assert queue.claim(database, task, 60) is None
    assert not queue.renew(database, paused, 60, 0.5)
    queue.succeed(database, paused, b"stale", [])
    queue.succeed(database, successor, b"fresh", [])
    queue.fail(database, paused, {})
    job = jobs.find(database, "w", [task.job_id])[task.job_id]
    assert (job.status, job.attempts, jobs.result(database, job.id)) == ("succeeded", 2, b"fresh")


def test_a_large_result_is_stored_whole_and_the_next_job_is_too(database):
    for body in (b"x" * (queue.LARGE_RESULT + 1), b"small"):
        (task,) = enqueue(database)
        queue.succeed(database, queue.claim(database, task, 60), body, [])
        assert jobs.result(database, task.job_id) == body


def test_a_lost_part_is_redone_alone_and_then_all_are_merged_in_order(database):
    first, second = enqueue(database, parts=2, lane="lost")
    queue.claim(database, first, LAPSED)
    assert queue.finish_part(database, queue.claim(database, second, 60), b"2") is None
    assert queue.count_overdue(database)["lost"] == 1
    assert queue.next_ready(database, "lost") == (first, 1)

    assert queue.finish_part(database, queue.claim(database, first, 60), b"1").part == queue.WHOLE
    assert [queue.part_output(database, part) for part in (first, second)] == [b"1", b"2"]


def test_a_merge_that_lost_its_worker_still_comes_before_later_jobs(database):
    parts, (later,) = enqueue(database, 2, "order"), enqueue(database, 1, "order")
    for part in parts:
        assert queue.next_ready(database, "order") == (part, 0)
        merge = queue.finish_part(database, queue.claim(database, part, 60), b"done")
    queue.claim(database, merge, LAPSED)

    assert queue.next_ready(database, "order") == (merge, 1)
    assert queue.next_ready(database, "order", passing_over=[merge.job_id]) == (later, 0)


def test_handing_back_is_no_strike_against_a_job(database):
    (task,) = enqueue(database)
    queue.hand_back(database, queue.claim(database, task, 60))
    assert [queue.claim(database, task, LAPSED).lost for _ in range(3)] == [0, 1, 2]
