"""PostgreSQL frozen, read-only, locked or refusing: each ends in a result, a reason or a 503.

A request's own timeout is the bound, and is several times what the service should need.
"""

import re
from concurrent.futures import ThreadPoolExecutor

import psycopg

from store.database import Database
from tests.support.models import dying, long_job, split_job
from tests.support.servers import Api, Worker, wait_for

BOUND = 20
REFUSE = """
    CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN RAISE 'could not extend file: No space left on device' USING ERRCODE = 'disk_full'; END $$;
    CREATE TRIGGER refuse BEFORE INSERT ON results EXECUTE FUNCTION refuse()
"""


def frozen_in_a_transaction(database, job):
    """A session with the service's own settings, which locks a job and then says no more."""
    session = Database(database.url, patience=5).engine.raw_connection()
    session.detach()
    session.dbapi_connection.execute("UPDATE jobs SET progress = 0 WHERE id = %s", [job["id"]])
    return session.dbapi_connection


def test_a_worker_frozen_in_a_transaction_loses_its_locks(cluster):
    database, _, api = cluster
    job, other = (api.client.submit(scenario=dying()) for _ in range(2))
    sessions = [frozen_in_a_transaction(database, each) for each in (job, other)]

    assert api.client.post(other["links"]["cancel"], timeout=BOUND).json()["status"] == "cancelled"
    with Worker(**api.settings):
        assert api.client.job(job, wait=60)["status"] == "succeeded"
    for session in sessions:
        session.close()


def test_a_worker_frozen_halfway_through_a_statement_loses_its_locks(cluster):
    """PostgreSQL counts that session as active, so its idle timeout never comes."""
    database, _, api = cluster
    job = api.client.submit(scenario=dying())
    session = frozen_in_a_transaction(database, job)
    session.pgconn.send_query_params(b"SELECT length($1::text)", [b"x" * 50_000_000])

    with Worker(**api.settings | {"database_seconds": 2}) as worker:
        assert api.client.job(job, wait=60)["status"] == "succeeded"
        assert "processes that had frozen" in worker.log
    session.close()


def test_a_job_that_somebody_keeps_locked_holds_up_no_other(cluster):
    database, _, api = cluster
    locked = api.client.submit(scenario=dying())
    with psycopg.connect(database.url) as somebody:
        somebody.execute("SELECT FROM jobs FOR UPDATE")
        with Worker(**api.settings):
            assert api.client.submit(wait=60, scenario=dying())["status"] == "succeeded"
            assert api.client.post(locked["links"]["cancel"], timeout=BOUND).status_code == 503
            assert api.client.get("/readyz").is_success

            somebody.rollback()
            assert api.client.job(locked, wait=60)["status"] == "succeeded"


def test_a_result_that_cannot_be_stored_is_computed_once_and_fails_with_the_cause(cluster):
    database, _, api = cluster
    database.sql(REFUSE)
    with Worker(**api.settings) as worker:
        job = api.client.submit(wait=60, scenario=dying())
        assert (job["status"], job["attempts"]) == ("failed", 1)
        assert job["error"]["type"] == "urn:averted:not-stored"
        assert "No space left on device" in job["error"]["detail"]

        job = api.client.submit(scenario=dying())
        wait_for(
            lambda: any(job["id"] in line and "No space" in line for line in worker.log.split("\n"))
        )
        database.sql("DROP TRIGGER refuse ON results")
        job = api.client.job(job, wait=60)
        assert (job["status"], job["attempts"]) == ("succeeded", 1)


def test_a_write_that_hangs_is_ended_and_fails_the_job(cluster):
    database, _, api = cluster
    database.sql(re.sub("RAISE .*;(?= END)", "PERFORM pg_sleep(600); RETURN new;", REFUSE))
    with Worker(**api.settings | {"database_seconds": 1, "lease_seconds": 60}):
        job = api.client.submit(wait=60, scenario=dying())

    assert (job["status"], job["attempts"]) == ("failed", 1)
    assert "statement timeout" in job["error"]["detail"]
    assert database.sql("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == []


def test_the_watch_and_the_heartbeat_outlive_an_unexpected_error(cluster):
    database, _, api = cluster
    with Worker(**api.settings) as worker, ThreadPoolExecutor(1) as beside:
        job = api.client.until_under_way(api.client.submit(**long_job(cycles=9000)))
        path, prefer = job["links"]["self"], {"Prefer": "wait=60"}
        waiting = beside.submit(api.client.get, path, headers=prefer, timeout=2 * BOUND)
        api.client.job(job, wait=1)  # by when the other is waiting too
        database.sql("ALTER TABLE jobs RENAME TO gone")
        wait_for(lambda: "waiting requests" in api.log and "heartbeat" in worker.log)
        database.sql("ALTER TABLE gone RENAME TO jobs")

        leases = "SELECT part, due_at FROM tasks WHERE state = 'running'"
        seen = {}
        wait_for(
            lambda: any(seen.setdefault(part, due) < due for part, due in database.sql(leases))
        )
        api.client.post(job["links"]["cancel"])
        assert waiting.result().json()["status"] == "cancelled"


def test_a_read_only_database_gives_503_and_is_still_read(cluster):
    database, _, api = cluster
    job = api.client.submit(scenario=dying())
    database.sql("ALTER DATABASE postgres SET default_transaction_read_only = on")
    database.sql(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'averted'"
    )

    refused = api.client.post("/v1/jobs", json={"scenario": dying()}, timeout=BOUND)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
    assert api.client.job(job)["status"] == "queued"

    database.sql("BEGIN READ WRITE; ALTER DATABASE postgres RESET ALL; COMMIT")
    wait_for(lambda: api.client.post("/v1/jobs", json={"scenario": dying()}).status_code == 202)


def test_a_frozen_database_gives_every_caller_503_and_then_mends(cluster):
    database, _, api = cluster
    with Worker(**api.settings), ThreadPoolExecutor(90) as callers:
        job = api.client.until_under_way(api.client.submit(**split_job()))
        database.freeze()
        paths = ["/v1/jobs", "/readyz", "/metrics"] * 30
        answers = callers.map(lambda path: api.client.get(path, timeout=BOUND).status_code, paths)
        assert set(answers) == {503}
        assert api.client.get("/healthz").is_success

        database.thaw()
        wait_for(lambda: api.client.get("/v1/jobs").is_success)
        assert api.client.job(job, wait=60)["status"] == "succeeded"


def test_a_second_server_on_one_database_leaves_the_first_ones_job_alone(cluster):
    alone = {"database_url": cluster[0].url, "lease_seconds": 600}
    with Api(**alone) as first:
        job = first.client.until_under_way(first.client.submit(**long_job(cycles=9000)))
        with Api(**alone) as second:
            assert second.client.submit(wait=60, scenario=dying())["status"] == "succeeded"
            assert second.client.job(job, wait=2)["attempts"] == 1
