"""Wall time through real servers, started on loopback for the purpose."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from sqlalchemy import insert

from benchmarks.models import REFERENCE, districts, named
from store.database import Database
from store.tables import jobs
from tests.support.models import dying, long_job
from tests.support.servers import Api, Postgres, Redis, Worker, averted, wait_for

TURNS = 12


def best_of(tries: int, action: Callable[[], Any]) -> float:
    times = []
    for _ in range(tries):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return min(times)


def post_to_result(api: Api, tries: int = 7, **body: Any) -> float:
    def once() -> None:
        api.client.get(api.client.submit(wait=60, **body)["links"]["result"]).raise_for_status()

    return best_of(tries, once)


def embedded(studies: list[str]) -> Iterator[tuple[str, float]]:
    yield "`averted --help`", best_of(3, lambda: averted("--help"))
    with Api() as api:
        yield (
            "`averted serve` to ready",
            best_of(
                3, lambda: (api.restart(), wait_for(lambda: api.client.get("/readyz").is_success))
            ),
        )
        reference = partial(post_to_result, api, 1, scenario=REFERENCE, analysis={"type": "psa"})
        firsts = [(api.restart(), api.until_ready(), reference())[-1] for _ in range(3)]
        yield "reference, 10,000 draws: POST to result, as a new server's first job", min(firsts)
        yield (
            "reference, 10,000 draws: POST to result",
            post_to_result(api, scenario=REFERENCE, analysis={"type": "psa"}),
        )
        for study in studies:
            yield f"{study}, deterministic: POST to result", post_to_result(api, study=study)
        large = [api.client.submit(**long_job(cycles=5000)) for _ in range(3)]
        api.client.until_under_way(large[0])
        yield (
            "a small job beside three of a million draws, worst of 5",
            max(post_to_result(api, 1, scenario=dying()) for _ in range(5)),
        )
        for job in large:
            api.client.post(job["links"]["cancel"])
        _add_jobs(Database(f"sqlite:///{api.settings['data'] / 'averted.db'}"), 100_000)
        yield (
            "a page of jobs, of 100,000",
            best_of(3, lambda: api.client.get("/v1/jobs?status=succeeded&before=50000")),
        )


def on_cores() -> tuple[float, float, list[float]]:
    """The best times on one core and on two, and their ratio in each turn. A server inherits this process's cores."""
    usable = sorted(os.sched_getaffinity(0))
    body = {"scenario": districts(800), "analysis": {"type": "psa"}}
    with ExitStack() as servers:
        actions = []
        for count in (1, 2):
            os.sched_setaffinity(0, usable[:count])
            api = servers.enter_context(Api())
            os.sched_setaffinity(0, usable)
            api.until_ready()
            actions.append(partial(api.client.submit, wait=60, **body))
        # They take turns, so that both meet the machine's quick spells.
        turns = [[best_of(1, each) for each in actions] for _ in range(TURNS)]
    ones, twos = zip(*turns, strict=True)
    return min(ones), min(twos), [one / two for one, two in turns]


def scaling_out() -> Iterator[tuple[str, float]]:
    body = {
        "scenario": named("monthly tunnel"),
        "analysis": {"type": "psa", "iterations": 50_000},
    }
    with Postgres() as database, Redis() as broker:
        urls = {"database_url": database.url, "broker_url": broker.url}
        with Api(**urls) as api, Worker(**urls):
            yield "monthly tunnel, 50,000 draws: one worker", post_to_result(api, 2, **body)
            with Worker(**urls):
                yield "monthly tunnel, 50,000 draws: two workers", post_to_result(api, 3, **body)


def _add_jobs(database: Database, count: int) -> None:
    with database.writing() as connection:
        first = connection.execute(jobs.select().limit(1)).one()._asdict()
        del first["number"]
        connection.execute(insert(jobs), [first | {"id": str(number)} for number in range(count)])
