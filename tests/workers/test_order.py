"""Which task comes next, and how many messages stand for the tasks that wait."""

import time

import redis

from tests.support.models import dying, long_job, split_job
from tests.support.servers import Worker, wait_for
from workers.broker import LONG
from workers.sweeper import SECONDS_BETWEEN_SWEEPS


def test_a_split_job_ends_before_the_next_one_starts(cluster):
    database, _, api = cluster
    jobs = [api.client.submit(**split_job()) for _ in range(2)]
    ((parts,),) = database.sql("SELECT count(*) FROM tasks WHERE part >= 0")
    waiting = api.metrics()
    assert waiting["averted_queue_depth"] == parts > 3
    assert waiting["averted_queue_age_seconds"] > 0

    with Worker(**api.settings):
        first, second = (api.client.job(job, wait=60) for job in jobs)
    assert first["finished_at"] <= second["started_at"]


def test_parts_count_as_waiting_while_their_job_runs_and_each_has_just_one_message(cluster):
    database, broker, api = cluster
    job = api.client.submit(**long_job(cycles=3000))
    with (
        Worker(**api.settings | {"lease_seconds": 600}) as worker,
        redis.from_url(broker.url) as lanes,
    ):
        started = wait_for(
            lambda: [each for each in worker.lines() if each.get("job_id") == job["id"]]
        )
        (busy,) = (each for each in worker.family() if each.pid == started[0]["process"])
        busy.suspend()
        ((waiting,),) = database.sql("SELECT count(*) FROM tasks WHERE state = 'queued'")
        assert api.metrics()["averted_queue_depth"] == waiting > 1

        lanes.flushall()
        wait_for(lambda: lanes.llen(LONG) == waiting)
        time.sleep(3 * SECONDS_BETWEEN_SWEEPS)
        assert lanes.llen(LONG) == waiting


def test_counters_do_not_fall_when_jobs_are_deleted(request, client):
    api = request.getfixturevalue(request.node.callspec.params["client"])
    before = api.metrics()
    done, failed = (
        client.submit(wait=60, scenario=dying(risk)) for risk in (0.2, "0.4 * (cycle + 1)")
    )
    counted = api.metrics()
    client.delete(done["links"]["self"])
    client.delete(failed["links"]["scenario"], params={"with_jobs": True})

    counters = [name for name in counted if "_total" in name or "duration" in name]
    assert {name: api.metrics()[name] for name in counters} == {
        name: counted[name] for name in counters
    }
    for name in ("averted_job_duration_seconds_count", 'averted_jobs_ended_total{status="failed"}'):
        assert counted[name] == before[name] + 1
    assert counted["averted_job_duration_seconds_sum"] > before["averted_job_duration_seconds_sum"]
