"""Real servers and workers, killed, paused and restarted under running jobs."""

import json
import random
import threading
import time
from contextlib import ExitStack, suppress

import httpx
import psutil
import pytest

from tests.support.models import dying, long_job, run
from tests.support.servers import Api, Postgres, Redis, Worker, wait_for


@pytest.fixture
def cluster():
    with ExitStack() as stack:
        database, broker = stack.enter_context(Postgres()), stack.enter_context(Redis())
        settings = {"database_url": database.url, "broker_url": broker.url, "lease_seconds": 2}
        yield database, broker, stack.enter_context(Api(**settings))


def submit_until_taken(client, body, key):
    with suppress(httpx.TransportError):
        answer = client.post("/v1/jobs", json=body, headers={"Idempotency-Key": key})
        assert answer.status_code in (202, 503), answer.text
        return answer.is_success and answer.json()


def pause(worker):
    family = worker.family()
    for member in family:
        member.suspend()
    time.sleep(3.5)  # past its lease
    for member in family:
        member.resume()


def test_every_job_ends_once_with_the_undisturbed_tables(cluster, request):
    database, broker, api = cluster
    count, rounds = (200, 4) if request.config.getoption("long") else (24, 1)
    bodies = [long_job(iterations=100_000 + seed) for seed in range(3)] + [long_job(400, 400_000)]
    expected = [run(body["scenario"], **body["analysis"]).tables for body in bodies]
    settings = api.settings | {"max_attempts": 20}
    with Worker(**settings) as first, Worker(**settings) as second:
        faults = [
            first.restart,
            lambda: pause(second),
            broker.restart,
            api.restart,
            database.restart,
        ] * rounds
        random.Random(0).shuffle(faults)
        wait_for(lambda: api.client.get("/readyz").is_success)
        chaos = threading.Thread(target=lambda: [(time.sleep(1), fault()) for fault in faults])
        chaos.start()
        jobs, kinds = [], [3 if number % 8 == 0 else number % 3 for number in range(count)]
        for number, kind in enumerate(kinds):
            jobs.append(wait_for(lambda: submit_until_taken(api.client, bodies[kind], str(number))))  # noqa: B023
            time.sleep(0.3)
        chaos.join()
        wait_for(lambda: api.client.get("/readyz").is_success)

        assert [api.client.result(job)["tables"] for job in jobs] == [
            expected[kind] for kind in kinds
        ]
        assert len(api.client.get("/v1/jobs?limit=500").json()["items"]) == count


def test_outages_are_said_and_mend_themselves(cluster):
    database, broker, api = cluster
    broker.kill()
    job = api.client.submit(scenario=dying())
    assert "No broker and no worker" in api.client.get("/readyz").json()["detail"]
    assert "averted_queue_depth 1.0" in api.client.get("/metrics").text

    database.kill()
    answer = api.client.get("/v1/jobs")
    assert (answer.status_code, answer.headers["retry-after"]) == (503, "5")
    assert api.client.get("/healthz").is_success

    database.start()
    broker.start()
    with Worker(**api.settings):
        assert api.client.job(job, wait=60)["status"] == "succeeded"


def test_a_job_that_keeps_killing_its_worker_fails_and_harms_no_other(cluster):
    api = cluster[2]
    deadly = api.client.submit(
        scenario=dying("0.001 * state_time / 100", 10_000, groups={str(n): {} for n in range(20)}),
        analysis={"type": "psa", "iterations": 1},
    )
    with Worker(**api.settings | {"max_attempts": 2}) as worker:
        for attempt in (1, 2):
            wait_for(lambda: api.client.job(deadly)["attempts"] == attempt)  # noqa: B023
            assert api.client.submit(wait=60, scenario=dying())["attempts"] == 1
            lines = [json.loads(line) for line in worker.log.splitlines() if line.startswith("{")]
            psutil.Process(
                [line["process"] for line in lines if line.get("job_id") == deadly["id"]][-1]
            ).kill()
        assert "out of memory" in api.client.job(deadly, wait=60)["error"]["detail"]


def test_sigterm_hands_work_back_without_waiting_for_the_lease(cluster):
    api = cluster[2]
    job = api.client.submit(**long_job(cycles=5000))
    with Worker(**api.settings | {"lease_seconds": 3600}) as worker:
        wait_for(lambda: api.client.job(job)["status"] == "running")
        worker.process.terminate()
        assert worker.process.wait(30) == 0
        assert "Handed back" in worker.log


def test_a_job_cut_off_by_kill_9_runs_again_after_a_restart():
    with Api(lease_seconds=3600) as api:
        job = api.client.submit(**long_job(cycles=600))
        api.client.until_under_way(job)
        api.restart()
        ended = api.client.job(job, wait=60)
        assert (ended["status"], ended["attempts"]) == ("succeeded", 2)


def test_the_limits_on_time_and_on_queued_jobs():
    with Api(max_job_seconds=2, max_queued_jobs=1) as api:
        jobs = [
            api.client.until_under_way(api.client.submit(**long_job(cycles=9000))) for _ in range(2)
        ]
        api.client.submit(**long_job(cycles=9000))
        refused = api.client.post("/v1/jobs", json={"scenario": dying()})

        assert (refused.status_code, refused.headers["retry-after"]) == (429, "5")
        assert "max_job_seconds" in api.client.job(jobs[0], wait=60)["error"]["detail"]


def test_a_full_disk_gives_503_until_there_is_room():
    """A cap on the size of the server's files stands in for the disk."""
    with Api() as api:
        unlimited = api.process.rlimit(psutil.RLIMIT_FSIZE)
        api.process.rlimit(psutil.RLIMIT_FSIZE, (1, unlimited[1]))
        refused = api.client.post("/v1/jobs", json={"scenario": dying()})
        api.process.rlimit(psutil.RLIMIT_FSIZE, unlimited)

        assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
        assert api.client.submit(wait=60, scenario=dying())["status"] == "succeeded"
        assert len(api.client.get("/v1/jobs").json()["items"]) == 1
