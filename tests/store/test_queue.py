from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from core.draws import Draws
from migrations import migrate
from store import jobs, queue, scenarios
from store.database import Database
from store.tables import metadata
from tests.support.servers import Postgres
from workers import storing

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


def test_draws_stored_ahead_are_those_of_the_attempt_that_succeeds(database):
    (task,) = enqueue(database)
    paused = queue.claim(database, task, LAPSED)
    assert all(queue.store_ahead(database, paused, at, b"stale") for at in range(4))

    successor = queue.claim(database, task, 60)
    for _ in range(2):  # a write whose answer was lost is tried again
        assert queue.store_ahead(database, successor, 0, b"first")
    assert not queue.store_ahead(database, paused, 0, b"stale")
    queue.succeed(database, successor, b"result", [b"last"], ahead=1)
    jobs.cancel(database, task.job_id)  # too late
    assert list(jobs.draws(database, task.job_id)) == [b"first", b"last"]


@pytest.mark.parametrize("is_cancelled", [True, False])
def test_a_job_that_does_not_succeed_keeps_no_draws(database, is_cancelled):
    (task,) = enqueue(database)
    held = queue.claim(database, task, 60)
    assert queue.store_ahead(database, held, 0, b"first")
    if is_cancelled:
        jobs.cancel(database, task.job_id)
    else:
        queue.fail(database, held, {})
    assert not queue.store_ahead(database, held, 1, b"second")
    assert list(jobs.draws(database, task.job_id)) == []


@pytest.mark.parametrize("roomy_turns", [0, 2, 4])
def test_draws_are_stored_whole_and_ahead_while_the_disk_has_room(
    database, monkeypatch, roomy_turns
):
    monkeypatch.setattr("core.draws.NUMBERS_IN_A_BLOCK", 2)
    room = iter([storing.SPARE_BYTES] * roomy_turns + [0])
    monkeypatch.setattr("store.sqlite.free_bytes", lambda _: next(room))
    values = np.arange(9.0)[None]
    draws = Draws(["x"], np.arange(1, 10), [values])
    (task,) = enqueue(database)
    steps = []
    lease = SimpleNamespace(insist=lambda step: steps.append(step) or step())

    result = SimpleNamespace(to_dict=dict, draws=draws)
    storing.store_result(database, queue.claim(database, task, 60), lease, result)
    stored = [Draws.from_block(each).values for each in jobs.draws(database, task.job_id)]
    assert np.hstack(stored).tolist() == values.tolist()
    assert len(steps) == 1 + roomy_turns * database.is_sqlite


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
