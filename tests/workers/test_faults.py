"""Real servers and workers, killed, paused and restarted under running jobs."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial

import httpx
import psutil

from tests.support.models import dying, long_job, run, split_job
from tests.support.servers import Api, Worker, wait_for


def submit_until_taken(client, body, key):
    with suppress(httpx.TransportError):
        answer = client.post("/v1/jobs", json=body, headers={"Idempotency-Key": key})
        assert answer.status_code in (202, 429, 503), answer.text
        return answer.is_success and answer.json()


def pause(worker):
    worker.freeze()
    time.sleep(3.5)  # past its lease
    worker.thaw()


def freeze_for_good(worker, database, chance):
    """At a random moment, at which it holds locks if such a moment comes soon."""
    holding = "SELECT pid FROM pg_stat_activity WHERE backend_xid IS NOT NULL AND state <> 'active'"
    for _ in range(40):
        worker.thaw()
        time.sleep(chance.uniform(0, 0.05))
        worker.freeze()
        if set(database.sql(holding)) & set(database.sql(holding)):
            return True
    return False


def test_every_job_ends_once_with_the_undisturbed_tables(cluster, request):
    database, broker, api = cluster
    count, rounds = (2000, 10) if request.config.getoption("long") else (40, 1)
    bodies = [long_job(iterations=20_000 + seed) for seed in range(3)] + [split_job()]
    expected = [run(body["scenario"], **body["analysis"]).tables for body in bodies]
    settings, chance = api.settings | {"max_attempts": 20}, random.Random(0)
    with ExitStack() as stack, ThreadPoolExecutor(1) as beside:
        workers, with_locks = [stack.enter_context(Worker(**settings)) for _ in range(2)], []

        def freeze_one():
            frozen = workers.pop(chance.randrange(2))
            with_locks.append(freeze_for_good(frozen, database, chance))
            workers.append(stack.enter_context(Worker(**settings)))

        def kill_one():
            chance.choice(workers).restart()

        def pause_one():
            pause(chance.choice(workers))

        def make_trouble():
            faults = [kill_one, pause_one, broker.restart, api.restart, database.restart]
            faults = [*faults, freeze_one] * rounds
            chance.shuffle(faults)
            # The last restart would free every lock, so a freeze comes after it.
            for fault in [*faults, freeze_one]:
                for worker in workers:  # one that starts while a server is down gives up
                    wait_for(worker.processes)
                time.sleep(1)
                fault()

        api.until_ready()
        trouble = beside.submit(make_trouble)
        jobs, kinds = [], [3 if number % 25 == 0 else number % 3 for number in range(count)]
        for number, kind in enumerate(kinds):
            jobs.append(
                wait_for(partial(submit_until_taken, api.client, bodies[kind], str(number)))
            )
            time.sleep(0.15 if rounds > 1 else 0.5)
        trouble.result()
        wait_for(lambda: api.metrics()['averted_jobs{status="queued"}'] == 0, seconds=count + 60)

        print(f"Of {len(with_locks)} frozen workers, {sum(with_locks)} held locks.")
        for job, kind in zip(jobs, kinds, strict=True):
            assert api.client.result(job)["tables"] == expected[kind]
        assert database.sql("SELECT count(*) FROM jobs") == [(count,)]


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


def process_at_work(worker, job):
    lines = wait_for(lambda: [line for line in worker.lines() if line.get("job_id") == job["id"]])
    return lines[-1]["process"]


def test_a_frozen_process_is_replaced_though_no_other_could_take_its_job(cluster):
    api = cluster[2]
    job = api.client.submit(**split_job())
    with Worker(**api.settings) as worker:
        psutil.Process(process_at_work(worker, job)).suspend()

        assert api.client.job(job, wait=60)["status"] == "succeeded"
        assert "has frozen" in worker.log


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
            psutil.Process(process_at_work(worker, deadly)).kill()
        assert "out of memory" in api.client.job(deadly, wait=60)["error"]["detail"]


def test_sigterm_hands_work_back_without_waiting_for_the_lease(cluster):
    api = cluster[2]
    job = api.client.submit(**long_job(cycles=5000))
    with Worker(**api.settings | {"lease_seconds": 3600}) as worker:
        wait_for(lambda: api.client.job(job)["status"] == "running")
        worker.process.terminate()
        assert worker.process.wait(30) == 0
        assert "Handed back" in worker.log


def test_sigterm_answers_a_waiting_post_with_its_job():
    with Api() as api, ThreadPoolExecutor(1) as beside:
        waiting = beside.submit(api.client.submit, wait=60, **long_job(cycles=9000))
        (stored,) = wait_for(lambda: api.client.get("/v1/jobs").json()["items"])
        api.process.terminate()

        assert waiting.result()["id"] == stored["id"]
        assert waiting.result()["status"] in ("queued", "running")


def test_a_job_cut_off_by_kill_9_runs_again_after_a_restart():
    with Api(lease_seconds=3600) as api:
        job = api.client.submit(**split_job())
        api.client.until_under_way(job)
        api.restart()
        ended = api.client.job(job, wait=60)
        assert (ended["status"], ended["attempts"]) == ("succeeded", 2)


def test_the_limit_on_time():
    with Api(max_job_seconds=1) as api:
        job = api.client.submit(wait=60, **long_job(cycles=9000))
        assert "max_job_seconds" in job["error"]["detail"]


def test_the_limit_on_queued_jobs():
    with Api(max_queued_jobs=1) as api:
        for _ in range(2):
            api.client.until_under_way(api.client.submit(**long_job(cycles=9000)))
        api.client.submit(**long_job(cycles=9000))
        refused = api.client.post("/v1/jobs", json={"scenario": dying()})

        assert (refused.status_code, refused.headers["retry-after"]) == (429, "5")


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
